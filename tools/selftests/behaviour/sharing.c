// SPDX-License-Identifier: GPL-2.0
/*
 * What fsync() promises, what the deadman counts, and programs that share a bus.
 *
 * boards: all
 */
#include <fcntl.h>
#include <linux/ledbus.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "lib/fixture.h"

#define DEADMAN_MS	100

LAMP_FIXTURE(sharing, NULL);

TEST_F(sharing, fsync_just_after_a_brownout_succeeds_only_if_the_pins_are_right)
{
	lamp_light(LAMP, &self->frame);

	for (unsigned int i = 0; i < 4; i++) {
		sleep_ms(330);
		inject(last_chip(LAMP), "brownout 2");
		sleep_ms(20);
		if (i % 2) {
			frame_random(LAMP, &self->frame);
			frame_write(LAMP, &self->frame);
		}
		ASSERT_EQ(0, try_lamp_sync(LAMP));
		ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	}
}

TEST_F(sharing, fsync_just_after_a_chip_has_died_fails_in_time)
{
	int64_t start;

	lamp_light(LAMP, &self->frame);
	inject(last_chip(LAMP), "power off");
	start = now();
	ASSERT_EQ(-EIO, try_lamp_sync(LAMP));
	ASSERT_TRUE(within("ms", (now() - start) / MS, 850, 900));
}

TEST_F(sharing, a_program_can_wait_for_some_chips_and_learns_which_failed)
{
	struct ledbus_sync_chips sync = { .chips = { 1ULL << LAMP->count } };
	int64_t start;

	ASSERT_EQ(-1, ioctl(LAMP->fd, LEDBUS_IOC_SYNC_CHIPS, &sync));
	ASSERT_EQ(EINVAL, errno);

	inject(last_chip(LAMP), "power off");
	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);

	sync.chips[0] = (1 << LAMP->count) - 1;
	ASSERT_EQ(-1, ioctl(LAMP->fd, LEDBUS_IOC_SYNC_CHIPS, &sync));
	ASSERT_EQ(EIO, errno);
	ASSERT_EQ(1 << (LAMP->count - 1), sync.unconfirmed[0]);

	put(lamp_led(LAMP, 0)->dir, "brightness", "7");
	sync.chips[0] &= ~sync.unconfirmed[0];
	start = now();
	ASSERT_EQ(0, ioctl(LAMP->fd, LEDBUS_IOC_SYNC_CHIPS, &sync));
	ASSERT_LT(now() - start, 150 * MS);
	ASSERT_TRUE(LAMP->count == 1 || pin_shows(LAMP->chips, 0, 7, SETTLE_MS));
}

/* Whether the first chip's first pin has kept its level */
static bool first_pin_stood_still(const struct lamp *lamp)
{
	return within("the pin's changes", pin_history(lamp->chips, 0).count - 1, 0, 0);
}

TEST_F(sharing, the_deadman_does_not_count_a_wait_for_a_dead_chip)
{
	if (LAMP->count < 2)
		SKIP(return, "it has one chip");

	frame_fill(LAMP, &self->frame, 5);
	lamp_show(LAMP, &self->frame);
	history_forget(LAMP);
	put(LAMP->dir, "deadman_ms", "%u", DEADMAN_MS);

	inject(last_chip(LAMP), "power off");
	frame_write(LAMP, &self->frame);
	ASSERT_EQ(-EIO, try_lamp_sync(LAMP));
	sleep_ms(DEADMAN_MS / 2);
	ASSERT_TRUE(first_pin_stood_still(LAMP));
	ASSERT_TRUE(becomes(LAMP->chips->dir, "state", "limp-home", DEADMAN_MS + 200));
}

TEST_F(sharing, the_deadman_does_not_count_the_time_in_which_programs_are_frozen)
{
	if (lamp_can(LAMP, "watchdog"))
		SKIP(return, "the kernel's delay is a busy wait, which trips a watchdog");

	frame_fill(LAMP, &self->frame, 5);
	lamp_show(LAMP, &self->frame);
	history_forget(LAMP);

	/* A suspend that freezes programs for a second, and goes no further */
	put("/sys/module/suspend/parameters", "pm_test_delay", "1");
	put("/sys/power", "pm_test", "freezer");
	put(LAMP->dir, "deadman_ms", "%u", DEADMAN_MS);
	EXPECT_EQ(0, try_put("/sys/power", "state", "mem"));
	put("/sys/power", "pm_test", "none");

	sleep_ms(DEADMAN_MS / 2);
	ASSERT_TRUE(first_pin_stood_still(LAMP));
	ASSERT_TRUE(becomes(LAMP->chips->dir, "state", "limp-home", DEADMAN_MS + 200));
}

TEST_F(sharing, a_writer_gets_its_turns_beside_one_that_never_pauses)
{
	int64_t start, frame_time = lamp_frame_time(LAMP);
	int blocking = open_in("/dev", LAMP->name, O_WRONLY);
	struct pollfd polling = { open_in("/dev", LAMP->name, O_WRONLY | O_NONBLOCK), POLLOUT };
	size_t size = LAMP->length * sizeof(uint16_t);
	pid_t load = load_start(LAMP, 1);

	sleep_ms(20);
	start = now();
	for (unsigned int i = 0; i < 10; i++) {
		EXPECT_EQ(size, write(blocking, &self->frame, size));
		EXPECT_EQ(1, poll(&polling, 1, 1000));
		EXPECT_EQ(size, write(polling.fd, &self->frame, size));
	}
	EXPECT_LT(now() - start, 20 * 4 * frame_time);

	/* One that asks for a turn and does not use it costs the others a moment, once. */
	start = lamp_statistic(LAMP, "frames");
	for (unsigned int i = 0; i < 10; i++) {
		poll(&polling, 1, 0);
		sleep_ms(20);
	}
	EXPECT_GT(lamp_statistic(LAMP, "frames") - start, 140 * MS / frame_time);
	load_stop(load);
}

TEST_HARNESS_MAIN
