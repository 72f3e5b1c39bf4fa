// SPDX-License-Identifier: GPL-2.0
/*
 * Long buses of L99LDLH32: chains, watchdogs, and the time that a start takes.
 * A bus of thousands of LEDs is slow to bind, so the cases share one.
 *
 * boards: l99ldlh32-32 l99ldlh32-128
 */
#include <kselftest_harness.h>

#include "lib/bench.h"

static struct lamp lamp;
static struct frame frame;

TEST(a_frame_is_two_full_broadcasts_for_four_chips)
{
	unsigned int broadcasts = 0;
	struct packet packet;
	FILE *log;

	lamp_open(&lamp, NULL);
	wire_forget(&lamp);
	frame_random(&lamp, &frame);
	frame_write(&lamp, &frame);
	ASSERT_TRUE(pins_show(&lamp, &frame, lamp.count));

	for (log = wire_open(&lamp); wire_next(log, &packet);)
		broadcasts += packet.id >= 0x780;
	EXPECT_EQ(lamp.count / 2, broadcasts);
	EXPECT_EQ(0, lamp_statistic(&lamp, "retries"));
	EXPECT_TRUE(no_violations(&lamp));
}

/* The models keep the longest gap from their starts on, so this covers those too. */
TEST(watchdogs_are_served_in_two_thirds_of_their_time_under_load)
{
	pid_t load;

	lamp_open(&lamp, NULL);
	load = load_start(&lamp, 1);
	for (int64_t end = now() + 400 * MS; now() < end;) {
		get(lamp.chips[random_below(lamp.count)].dir, "active_channels");
		put(last_chip(&lamp)->dir, "output_delay", "%u", random_below(2));
	}
	load_stop(load);

	for_each_chip(chip, &lamp)
		ASSERT_TRUE(within("gap", model_number(chip, "watchdog_longest_gap_us"), 1,
				   (model_number(chip, "watchdog_ms") - 5) * 1000 * 2 / 3));
	EXPECT_TRUE(no_violations(&lamp));
}

TEST_HARNESS_MAIN
