// SPDX-License-Identifier: GPL-2.0
/*
 * Every writable attribute of ours refuses nonsense, and stays as it was.
 *
 * boards: car
 */
#include <glob.h>
#include <sys/stat.h>

#include "abuse.h"

/* NULL stands for nearly a page of digits. */
static const char * const nonsense[] = {
	"\n", " ", "-1000000", "4294967296", "18446744073709551617", "1e3", "0.5", "fish",
	"1 fish", "%n%s", "\xff\xfe", NULL,
};

/* The kernel's own, and those that take any bytes */
static const char * const others = "uevent brightness trigger multi_intensity program raw";

FIXTURE(lamp) {
	struct lamp lamp;
	struct frame frame;
};

FIXTURE_VARIANT(lamp) {
	const char *label;
};

FIXTURE_VARIANT_ADD(lamp, sa33756) { "headlamp" };
FIXTURE_VARIANT_ADD(lamp, ind83080) { "matrix" };
FIXTURE_VARIANT_ADD(lamp, max25608) { "fog" };
FIXTURE_VARIANT_ADD(lamp, l99ldlh32) { "tail" };
FIXTURE_VARIANT_ADD(lamp, aw9120) { "cabin" };

LAMP_FIXTURE_STEPS(lamp, variant->label);

static bool refuses(const char *dir, const char *file, const char *value)
{
	char digits[4000], *before = strdupa(try_get(dir, file) ? "" : get(dir, file));
	int fd = open_in(dir, file, O_WRONLY);
	ssize_t written;

	memset(digits, '9', sizeof(digits));
	written = value ? write(fd, value, strlen(value)) : write(fd, digits, sizeof(digits));
	close(fd);

	if (written >= 0)
		return note("%s/%s took \"%s\"", dir, file, value ?: "999...");
	return !*before || becomes(dir, file, before, 0);
}

/* A time has 64 bits. */
static bool makes_sense(const char *file, const char *value)
{
	return value && !strcmp(file, "start_time_ns") && !strcmp(value, "4294967296");
}

/* Returns how many attributes there were, or -1 if any took nonsense. */
static int try_folder(const char *dir)
{
	bool sound = true;
	int count = 0;
	struct stat info;
	glob_t found;

	dir = strdupa(dir);
	if (glob(text("%s/*", dir), 0, NULL, &found))
		fail("%s is empty", dir);

	for (char **path = found.gl_pathv; *path; path++) {
		if (lstat(*path, &info) || !S_ISREG(info.st_mode) || !(info.st_mode & 0200) ||
		    has_word(others, basename(*path)))
			continue;

		for (size_t i = 0; i < COUNT_OF(nonsense); i++)
			sound &= makes_sense(basename(*path), nonsense[i]) ||
				 refuses(dir, basename(*path), nonsense[i]);
		count++;
	}
	globfree(&found);
	return sound ? count : -1;
}

TEST_F(lamp, nonsense_is_an_error_and_changes_nothing)
{
	struct chip *chip = &LAMP->chips[0];

	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	sleep_ms(300);
	history_forget(LAMP);

	EXPECT_GE(try_folder(LAMP->dir), 3);
	EXPECT_GE(try_folder(chip->dir), 3);
	EXPECT_GE(try_folder(lamp_led(LAMP, 0)->dir), 2);
	EXPECT_GE(try_folder(text("/sys/kernel/debug/ledbus/%s", basename(chip->dir))), 1);
	if (lamp_can(LAMP, "sensors"))
		EXPECT_GE(try_folder(chip_hwmon(chip)), 0);

	sleep_ms(50);
	EXPECT_EQ(1, chip_history(chip).count);
}

TEST_F(lamp, a_raw_request_that_is_not_whole_bytes_and_a_length_is_refused)
{
	static const char * const requests[] = {
		"\n", "fish", "5", "55 a", "55 +", "55 +fish", "55 +4000", "55 -1", "+4", NULL,
	};
	const char *dir = strdupa(text("/sys/kernel/debug/ledbus/%s", basename(LAMP->chips->dir)));

	if (!exists(dir, "raw"))
		SKIP(return, "i2ctransfer is this chip's raw access");

	for (size_t i = 0; i < COUNT_OF(requests); i++)
		EXPECT_TRUE(refuses(dir, "raw", requests[i]));
}

TEST_HARNESS_MAIN
