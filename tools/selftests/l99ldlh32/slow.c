// SPDX-License-Identifier: GPL-2.0
/*
 * A long bus of L99LDLH32 on a host that is slow to turn round.
 *
 * boards: l99ldlh32-32@mcp251xfd
 */
#include "l99ldlh32/can.h"

static struct lamp lamp;
static struct frame frame;

TEST(frames_on_a_can_hat_trip_no_watchdog)
{
	lamp_open(&lamp, NULL);
	lamp_play(&lamp, &frame, 200);
	lamp_sync(&lamp);
	EXPECT_TRUE(pins_show(&lamp, &frame, 0));
	EXPECT_EQ(0, watchdog_trips(&lamp));
	EXPECT_TRUE(no_violations(&lamp));
}

TEST(a_host_that_turns_too_slow_is_refused_with_the_measured_time)
{
	lamp_open(&lamp, NULL);
	klog_forget();
	inject_wire(&lamp, "latency 1500");
	sleep_ms(1500);
	EXPECT_EQ(1, klog_count("refused: 32 chips"));
	EXPECT_TRUE(klog_has("use a faster controller"));
	EXPECT_EQ(0, klog_count("check its power"));
}

TEST_HARNESS_MAIN
