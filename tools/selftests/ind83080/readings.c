// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080 under other readings of its datasheet, beyond giving light.
 *
 * boards: ind83080-2
 */
#include "ind83080/fixture.h"
#include "lib/readings.h"

/* Curve 7 of a new model is a steady quarter. */
#define QUARTER		1024

TEST_F(lamp, memory_sensors_and_curves_work_under_each_reading)
{
	static const char *const readings[] = {
		"byte-order", "byte-order-whole", "unlisted", "mtp-count", "mtp-counts-up",
		"load-codes-swapped", "load-codes-spread", "adc-pairs", "update-shadow",
		"byte-order byte-order-whole unlisted mtp-count mtp-counts-up adc-pairs",
	};
	struct frame defwidths;

	frame_defwidths(LAMP, &defwidths);
	for (unsigned int i = 0; i < COUNT_OF(readings); i++) {
		note("%s", readings[i]);
		EXPECT_TRUE(boot_with_readings(LAMP, readings[i]));
		frame_limp_home(LAMP, &self->frame);
		EXPECT_TRUE(frames_equal(LAMP, &self->frame, &defwidths));

		inject(CHIP, "block-temp 1 90");
		inject(CHIP, "adc 1 2000");
		EXPECT_TRUE(within("block 0", get_number(chip_hwmon(CHIP), "temp1_input"),
				   22000, 28000));
		EXPECT_TRUE(within("block 1", get_number(chip_hwmon(CHIP), "temp2_input"),
				   87000, 93000));
		EXPECT_TRUE(within("ADC2", get_number(chip_hwmon(CHIP), "in1_input"), 1995, 2005));

		put(CHIP->dir, "effect", "smart channels=3 curve=7 stop=49");
		EXPECT_TRUE(pin_shows(CHIP, 3, QUARTER, 10));
		EXPECT_TRUE(pin_shows(CHIP, 3, 0, 60));
		EXPECT_TRUE(becomes(CHIP->dir, "effect", "none", 20));
		EXPECT_EQ(0, lamp_statistic(LAMP, "timeouts"));
	}
	EXPECT_TRUE(boot_with_readings(LAMP, ""));
}

TEST_F(lamp, a_chip_whose_memory_cannot_be_read_gives_light)
{
	EXPECT_TRUE(boot_with_readings(LAMP, "mtp-busy"));
	EXPECT_TRUE(klog_has("cannot read its MTP"));
	lamp_light(LAMP, &self->frame);
	inject(CHIP, "brownout 2");
	sleep_ms(RECOVERY_MS);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_TRUE(stays(CHIP->dir, "state", "online", 1000));
	EXPECT_TRUE(boot_with_readings(LAMP, ""));
}

TEST_F(lamp, overheating_is_seen_in_time_although_cont_converts_only_once)
{
	play_readings(LAMP, "continuous-adc");
	for (int i = 0; i < 3; i++) {
		inject(CHIP, "temp 170");
		EXPECT_TRUE(becomes(CHIP->dir, "faults", "thermal-warning", 250));
		EXPECT_TRUE(stays(CHIP->dir, "faults", "thermal-warning", 400));
		inject(CHIP, "temp 25");
		EXPECT_TRUE(becomes(CHIP->dir, "faults", "none", 250));
	}
	play_readings(LAMP, "");
}

TEST_F(lamp, standby_can_stay_dark_on_a_chip_that_limp_home_would_light)
{
	struct frame dark = {};

	play_readings(LAMP, "force-inactive");
	put(LAMP->dir, "silent_standby", "0");
	lamp_light(LAMP, &self->frame);
	put(LAMP->dir, "mode", "standby");
	sleep_ms(2 * WATCHDOG_MS);
	EXPECT_TRUE(pins_show(LAMP, &dark, 0));
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	play_readings(LAMP, "");
}

TEST_F(lamp, a_search_at_other_rates_costs_a_running_chip_no_packet_or_is_off)
{
	play_readings(LAMP, "other-rates");
	inject(last_chip(LAMP), "power off");
	EXPECT_TRUE(becomes(last_chip(LAMP)->dir, "state", "offline", 500));

	long long retries = lamp_statistic(LAMP, "retries");

	sleep_ms(2000);
	EXPECT_EQ(retries, lamp_statistic(LAMP, "retries"));

	put(LAMP->dir, "rate_search", "0");
	wire_forget(LAMP);
	sleep_ms(2000);

	FILE *log = wire_open(LAMP);
	struct packet packet;

	while (wire_next(log, &packet))
		EXPECT_NE(NULL, strstr(packet.format, ":1000000"));
	play_readings(LAMP, "");
}

TEST_HARNESS_MAIN
