// SPDX-License-Identifier: GPL-2.0
/*
 * Writing the SA33756's MTP while the lamp is busy, and what the chip makes of it.
 *
 * boards: sa33756-2
 */
#include <fcntl.h>

#include "sa33756/fixture.h"

#define SA_EN		0x04
#define SA_FLOW_BY_FS	0x40
#define LHTON_1		0x45

struct image {
	uint8_t byte[MTP_SIZE];
};

static struct image stored(const struct chip *chip)
{
	int fd = open_in(chip->model, "nvm", O_RDONLY);
	struct image image;

	if (read(fd, &image, sizeof(image)) != sizeof(image))
		fail("cannot read the model's memory: %m");
	close(fd);
	return image;
}

static bool write_image(const char *dir, const char *file, const struct image *image)
{
	int fd = open_in(dir, file, O_WRONLY);
	bool whole = write(fd, image, sizeof(*image)) == sizeof(*image) || note("write: %m");

	close(fd);
	return whole;
}

static bool program(const struct chip *chip, const char *unlock, const struct image *image)
{
	struct image found;

	put(chip->dir, "nvm_unlock", "%s", unlock);
	if (!write_image(text("/sys/bus/nvmem/devices/%s", basename(chip->dir)), "nvmem", image))
		return false;

	found = stored(chip);
	return !memcmp(&found, image, sizeof(found)) || note("the memory is not the image");
}

/* The longest time without a change of a chip's pins */
static int64_t longest_pause(const struct chip *chip)
{
	struct history history = chip_history(chip);
	int64_t longest = 0;

	for (unsigned int i = 1; i < history.count; i++)
		if (history.samples[i].ns - history.samples[i - 1].ns > longest)
			longest = history.samples[i].ns - history.samples[i - 1].ns;
	return longest;
}

TEST_F(lamp, only_the_image_is_stored_while_frames_and_triggers_run)
{
	struct image factory = stored(CHIP), image = factory;
	pid_t load = load_start(LAMP, 1);

	put(lamp_led(LAMP, 0)->dir, "trigger", "heartbeat");
	put(CHIP->dir, "pwm_frequency", "500");
	sleep_ms(10);
	history_forget(LAMP);

	image.byte[LHTON_1] = 0x80;
	EXPECT_TRUE(program(CHIP, "safe", &image));
	sleep_ms(20);
	load_stop(load);

	/* The model's store takes 10 ms. */
	EXPECT_TRUE(within("its pause", longest_pause(CHIP), 10 * MS, 30 * MS));
	EXPECT_TRUE(within("the other's", longest_pause(last_chip(LAMP)), 0, 8 * MS));

	put(lamp_led(LAMP, 0)->dir, "trigger", "none");
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	EXPECT_EQ(get_number(CHIP->dir, "pwm_frequency"), model_number(CHIP, "pwm_hz"));
	write_image(CHIP->model, "nvm", &factory);
}

TEST_F(lamp, a_chip_with_another_rate_in_its_memory_is_found_again)
{
	struct image factory = stored(CHIP), image = factory;

	image.byte[BAUD] |= 0x52;
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	EXPECT_TRUE(program(CHIP, "force", &image));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 50));

	inject(CHIP, "power off");
	inject(CHIP, "power on");
	EXPECT_EQ(250000, model_number(CHIP, "baud"));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 500));
	write_image(CHIP->model, "nvm", &factory);
}

TEST_F(lamp, a_stand_alone_chip_obeys_its_pin_and_not_the_wire)
{
	struct image factory = stored(CHIP), image = factory;

	image.byte[SYSCFG1] |= SA_EN | SA_FLOW_BY_FS;
	EXPECT_TRUE(program(CHIP, "force", &image));
	inject(CHIP, "brownout 2");
	EXPECT_TRUE(becomes(CHIP->dir, "state", "offline", 500));

	EXPECT_EQ(0, pin(CHIP, 5));
	inject(CHIP, "pin fs 1");
	EXPECT_EQ(TOP, pin(CHIP, 5));
	inject(CHIP, "pin fs 0");
	write_image(CHIP->model, "nvm", &factory);
}

TEST_HARNESS_MAIN
