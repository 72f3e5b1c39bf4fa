// SPDX-License-Identifier: GPL-2.0
/*
 * The MAX25608 under other readings of its datasheet, beyond giving light. Also
 * switches in parallel, and the counters of line errors.
 *
 * boards: max25608-2 max25608b-2
 */
#include "lib/readings.h"
#include "max25608/chip.h"

LAMP_FIXTURE(lamp, NULL);

/* Fades channels 0 to 5 up slowly, and then has them jump with the rest of the lamp. */
static bool fades_and_jumps(struct lamp *lamp, struct frame *frame)
{
	struct chip *chip = lamp->chips;

	put(chip->dir, "effect", "fade channels=0-5 brightness=4000 step_periods=8");
	sleep_ms(300);
	for (unsigned int channel = 0; channel < 6; channel++)
		if (!within("a fade's level", pin(chip, channel), 1, 1000))
			return false;

	put(chip->dir, "effect", "none");
	frame_fill(lamp, frame, 3000);
	lamp_show(lamp, frame);
	return pins_show(lamp, frame, 1);
}

TEST_F(lamp, a_group_fades_and_jumps_although_group_writes_leave_the_fade_bit)
{
	play_readings(LAMP, "group-fade");
	EXPECT_TRUE(fades_and_jumps(LAMP, &self->frame));
	play_readings(LAMP, "");
}

TEST_F(lamp, the_fade_bit_can_be_turned_round)
{
	play_readings(LAMP, "fade-bit group-fade");
	put(LAMP->dir, "fade_bit_inverted", "1");
	lamp_sync(LAMP);
	EXPECT_TRUE(fades_and_jumps(LAMP, &self->frame));
	sleep_ms(2000);
	EXPECT_EQ(0, lamp_statistic(LAMP, "retries"));
	play_readings(LAMP, "");
}

TEST_F(lamp, a_restart_cures_a_crank_that_raises_the_short_thresholds)
{
	play_readings(LAMP, "crank");
	put(lamp_led(LAMP, 0)->dir, "brightness", "2000");
	inject(CHIP, "cold-crank");
	EXPECT_TRUE(becomes(lamp_led(LAMP, 0)->dir, "faults", "short", 2 * POLL_MS));
	put(CHIP->dir, "restart", "1");
	EXPECT_TRUE(becomes(lamp_led(LAMP, 0)->dir, "faults", "none", 4 * POLL_MS));
	play_readings(LAMP, "");
}

TEST_F(lamp, a_short_watchdog_holds_although_only_its_own_packets_feed_it)
{
	long long trips = model_number(last_chip(LAMP), "watchdog_trips");

	play_readings(LAMP, "shared-watchdog");
	for_each_chip(chip, LAMP)
		set(chip, "watchdog_ms", "50");
	put(LAMP->dir, "poll_ms", "5000");
	for (int i = 0; i < 50; i++) {
		put(lamp_led(LAMP, 0)->dir, "brightness", "%d", i);
		sleep_ms(10);
	}
	EXPECT_EQ(trips, model_number(last_chip(LAMP), "watchdog_trips"));
	play_readings(LAMP, "");
}

TEST_F(lamp, one_led_across_two_switches_has_both_switch_together)
{
	const char *led = lamp_led(LAMP, 1)->dir;
	long long apart;

	inject(CHIP, "parallel 1 7");
	set(CHIP, "parallel_with", "0 1 2 3 4 5 6 1 8 9 10 11");
	apart = model_number(CHIP, "parallel_apart_ns");

	for (int i = 0; i < 20; i++) {
		frame_random(LAMP, &self->frame);
		lamp_show(LAMP, &self->frame);
		EXPECT_TRUE(pin_shows(CHIP, 7, self->frame.level[1], 1));
	}

	/* A fade that the chip could play on a single switch */
	put(led, "brightness", "0");
	put(led, "fade_ms", "588");
	put(led, "brightness", "4095");
	EXPECT_TRUE(pin_shows(CHIP, 7, TOP, 620));
	sleep_ms(2000);
	EXPECT_EQ(apart, model_number(CHIP, "parallel_apart_ns"));
	EXPECT_EQ(0, lamp_statistic(LAMP, "retries"));

	put(CHIP->dir, "limp_home_brightness", "0 4095 0 0 0 0 0 0 0 0 0 0");
	EXPECT_EQ(0xfff & ~0x82, model_register(CHIP, CNFG_WATCHDOG));
	inject(CHIP, "brownout 2");
	sleep_ms(3);
	EXPECT_TRUE(pin_shows(CHIP, 7, TOP, 3 * POLL_MS));

	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "fade channels=1"));
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "parallel_with", "0 0 1 3 4 5 6 7 8 9 10 11"));
	EXPECT_TRUE(klog_has("has to name itself"));
	inject(CHIP, "parallel 1 1");
}

TEST_F(lamp, each_kind_of_line_error_has_its_counter)
{
	/* By their bit in STAT_UART */
	static const char *const names[] = {
		NULL, "start_bit", "stop_bit", "sync_stop_bit", "parity", "sync_parity", "crc",
		"timeout"
	};

	for (unsigned int bit = 1; bit < COUNT_OF(names); bit++) {
		char file[64];

		snprintf(file, sizeof(file), "statistics/%s_errors", names[bit]);
		EXPECT_EQ(0, get_number(CHIP->dir, file));
		inject(CHIP, "uart-error %u", 1U << bit);
		EXPECT_TRUE(becomes(CHIP->dir, file, "1", POLL_MS));
	}
}

TEST_HARNESS_MAIN
