// SPDX-License-Identifier: GPL-2.0
/*
 * Unbinding and unloading with files held open, calls blocked in them and
 * triggers running. KASAN and kmemleak are most of the judges.
 *
 * boards: all
 */
#include <poll.h>

#include "abuse.h"

LAMP_FIXTURE(lamp, NULL);

/* Each of these goes on until it fails, and tells whether that was for the right reason. */
static bool write_frames(struct lamp *lamp)
{
	struct frame frame;
	int error;

	do {
		frame_random(lamp, &frame);
		error = try_frame_write(lamp, &frame);
	} while (!error);
	return error == -ENODEV;
}

static bool sync_frames(struct lamp *lamp)
{
	while (try_lamp_sync(lamp) != -ENODEV)
		sleep_ms(1);
	return true;
}

static bool poll_frames(struct lamp *lamp)
{
	struct pollfd device = { .fd = lamp->fd };

	return poll(&device, 1, -1) == 1 && device.revents & POLLHUP;
}

static bool keep_reading(const char *dir, const char *file)
{
	dir = strdupa(dir);
	while (exists(dir, file)) {
		try_get(dir, file);
		sleep_ms(2);
	}
	return true;
}

static bool read_registers(struct lamp *lamp)
{
	return keep_reading(text("/sys/kernel/debug/ledbus/%s", basename(lamp->chips[0].dir)),
			    "registers");
}

static bool read_memory(struct lamp *lamp)
{
	return keep_reading(text("/sys/bus/nvmem/devices/%s", basename(lamp->chips[0].dir)),
			    "nvmem");
}

static bool read_sensors(struct lamp *lamp)
{
	return keep_reading(chip_hwmon(&lamp->chips[0]) ?: "/", "temp1_input");
}

static bool change_settings(struct lamp *lamp)
{
	static const char * const modes[] = { "run", "limp-home", "run", "standby" };

	while (exists(lamp->dir, "mode")) {
		try_put(lamp->chips[0].dir, "pwm_frequency", "%u", 240 + random_below(300));
		try_put(lamp->dir, "mode", "%s", ONE_OF(modes));
		sleep_ms(random_below(20));
	}
	return true;
}

static bool (* const users[])(struct lamp *lamp) = {
	write_frames, sync_frames, poll_frames, read_registers, read_memory, read_sensors,
	change_settings,
};

static void start_users(struct lamp *lamp)
{
	struct led *led = lamp_led(lamp, 1);

	put(lamp_led(lamp, 0)->dir, "trigger", "timer");
	put(led->dir, "trigger", "pattern");
	if (try_put(led->dir, "hw_pattern", "9 64 9 0 0 64 0 0"))
		put(led->dir, "pattern", "9 5 0 5");
	put(lamp_led(lamp, 2)->dir, "fade_ms", "588");
	put(lamp_led(lamp, 2)->dir, "brightness", "%u", lamp->max);

	for (size_t i = 0; i < COUNT_OF(users); i++)
		if (!spawn())
			_exit(!users[i](lamp));
}

static bool users_end_well(void)
{
	int status;

	while (wait(&status) > 0)
		if (status)
			return note("a user ended with status %#x", status);
	return true;
}

static bool is_dead(int fd)
{
	char byte;
	bool dead = pread(fd, &byte, 1, 0) < 0;

	close(fd);
	return dead;
}

TEST_F_TIMEOUT(lamp, users_are_let_go_whenever_the_bus_goes, FOR_DAYS)
{
	const char *module = basename(realpath(text("%s/module", LAMP->driver), NULL));

	for (unsigned int round = 0; round < scaled(8, 200); round++) {
		int brightness = open_in(lamp_led(LAMP, 0)->dir, "brightness", O_RDONLY);
		int state = open_in(LAMP->chips[0].dir, "state", O_RDONLY);

		start_users(LAMP);
		if (round % 3 == 1)
			inject_wire(LAMP, "cut");
		sleep_until(now() + random_below(60000) * US);

		if (round % 4 != 3)
			lamp_unbind(LAMP);
		else
			ASSERT_EQ(0, shell("rmmod %s", module));

		ASSERT_TRUE(users_end_well()) TH_LOG("in round %u", round);
		ASSERT_TRUE(is_dead(brightness) && is_dead(state));
		inject_wire(LAMP, "heal");

		if (round % 4 == 3) {
			ASSERT_EQ(0, shell("modprobe %s", module));
			lamp_reopen(LAMP);
		} else {
			lamp_bind(LAMP);
		}
		/* The other rounds catch the chips while they start. */
		if (round % 2)
			ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
	}
	lamp_light(LAMP, &self->frame);
}

TEST_HARNESS_MAIN
