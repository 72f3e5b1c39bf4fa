// SPDX-License-Identifier: GPL-2.0
/*
 * Failing chips do not disturb the others of a long bus, and a slow bus is no failure.
 *
 * boards: max25608-16 max25608b-16 l99ldlh32-32
 */
#include "lib/fixture.h"

LAMP_FIXTURE(neighbours, NULL);

static long long trips(const struct lamp *lamp, unsigned int first, unsigned int end)
{
	long long sum = 0;

	for (unsigned int i = first; i < end; i++)
		sum += model_number(&lamp->chips[i], "watchdog_trips");
	return sum;
}

TEST_F(neighbours, half_the_chips_die_together_and_the_others_play_on)
{
	unsigned int half = LAMP->count / 2;
	long long before = trips(LAMP, half, LAMP->count);
	pid_t load;

	frame_fill(LAMP, &self->frame, 5);
	lamp_show(LAMP, &self->frame);
	history_forget(LAMP);
	put(LAMP->dir, "deadman_ms", "100");

	load = load_start(LAMP, 1);
	sleep_ms(50);
	for (unsigned int i = 0; i < half; i++)
		inject(&LAMP->chips[i], "power off");
	sleep_ms(700);
	put(LAMP->dir, "deadman_ms", "0");
	load_stop(load);

	EXPECT_EQ(before, trips(LAMP, half, LAMP->count));
	for (unsigned int i = half; i < LAMP->count; i++) {
		struct history history = pin_history(&LAMP->chips[i], 0);

		for (unsigned int n = 0; n < history.count; n++)
			ASSERT_TRUE(within("a level", history.samples[n].level[0], 1,
					   LAMP->max - 1));
	}
}

TEST_F(neighbours, a_chip_that_flaps_leaves_the_others_three_quarters_of_their_frames)
{
	int64_t frame_time = lamp_frame_time(LAMP);
	pid_t load = load_start(LAMP, 1);
	long long frames = 0;

	/* The first second is for finding out that it flaps. */
	for (unsigned int i = 0; i < 60; i++) {
		if (i == 20)
			frames = lamp_statistic(LAMP, "frames");
		inject(LAMP->chips, "brownout 2");
		sleep_ms(50);
	}
	frames = lamp_statistic(LAMP, "frames") - frames;
	load_stop(load);

	EXPECT_GE(frames, 2 * SECOND / frame_time * 3 / 4);
	EXPECT_TRUE(lamp_becomes(LAMP, "online", 1500));
}

TEST_F(neighbours, fsync_outlasts_a_slow_port_and_another_programs_frames)
{
	int64_t start;
	pid_t load;

	NEEDS("uart");
	inject_wire(LAMP, "usb 16");
	sleep_ms(500);
	load = load_start(LAMP, 1);
	sleep_ms(100);

	start = now();
	EXPECT_EQ(0, try_lamp_sync(LAMP));
	note("it took %lld ms", (now() - start) / MS);
	load_stop(load);
}

TEST_HARNESS_MAIN
