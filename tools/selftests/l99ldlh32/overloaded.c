// SPDX-License-Identifier: GPL-2.0
/*
 * A bus of L99LDLH32 just beyond, and then just within, what its watchdogs allow.
 *
 * boards: tools/selftests/l99ldlh32/overloaded.dts
 * vm: --no-wait --param ledbus-sim.latency_us=70
 */
#include <kselftest_harness.h>

#include "lib/bench.h"

TEST(a_bus_is_refused_with_the_arithmetic_until_it_can_be_served)
{
	static struct lamp lamp;
	struct frame frame;

	lamp_open(&lamp, NULL);
	sleep_ms(1500);
	EXPECT_TRUE(lamp_becomes(&lamp, "offline", 0));
	EXPECT_EQ(1, klog_count("refused: 30 chips"));
	EXPECT_TRUE(klog_has("measured in the host) at least every 12 ms"));
	EXPECT_TRUE(klog_has("need 77% of the wire and the limit is 75%"));

	inject(&lamp.chips[3], "ftp-watchdog 200");
	inject(&lamp.chips[20], "ftp-watchdog 100");
	ASSERT_TRUE(lamp_becomes(&lamp, "online", 4000));
	EXPECT_EQ(100, get_number(lamp.chips[20].dir, "watchdog_ms"));

	lamp_play(&lamp, &frame, 200);
	lamp_sync(&lamp);
	for_each_chip(chip, &lamp) {
		EXPECT_EQ(frame.level[chip->first], pin(chip, 0));
		/* The timeout may be 5 ms short, and repeating a lost feed takes up to 4 ms. */
		EXPECT_TRUE(within("gap", model_number(chip, "watchdog_longest_gap_us"), 1,
				   (model_number(chip, "watchdog_ms") - 5 - 4) * 1000));
	}
	EXPECT_TRUE(no_violations(&lamp));
}

TEST_HARNESS_MAIN
