// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's sensors, and the faults of the chip itself.
 *
 * boards: ind83080-1
 */
#include "fixture.h"

#define BLOCKS		4
#define NOTICE_MS	250
#define MTP_TS_CFG	0x62

/* A code is 1.53 degrees, and a temperature is the difference of two. */
TEST_F(lamp, each_block_has_its_own_temperature)
{
	static const int celsius[BLOCKS] = { -40, 25, 85, 150 };

	for (unsigned int block = 0; block < BLOCKS; block++)
		inject(CHIP, "block-temp %u %d", block, celsius[block]);

	for (unsigned int block = 0; block < BLOCKS; block++)
		EXPECT_TRUE(within("millidegrees",
				   get_number(chip_hwmon(CHIP), text("temp%u_input", block + 1)),
				   celsius[block] * 1000 - 1530, celsius[block] * 1000 + 1530));
}

TEST_F(lamp, each_input_is_read_in_the_finest_range_that_fits)
{
	static const struct {
		int mv;
		int error;
	} points[] = { { 0, 0 }, { 7, 0 }, { 1200, 0 }, { 1300, 1 }, { 2600, 2 }, { 5000, 2 } };

	for (unsigned int i = 0; i < COUNT_OF(points); i++) {
		unsigned int input = i % 2;

		inject(CHIP, "adc %u %d", input, points[i].mv);
		inject(CHIP, "adc %u 3333", !input);
		EXPECT_TRUE(within("mV", get_number(chip_hwmon(CHIP), text("in%u_input", input)),
				   points[i].mv - points[i].error, points[i].mv + points[i].error));
	}
}

TEST_F(lamp, a_reading_straight_after_an_unseen_reset_is_right)
{
	put(LAMP->dir, "poll_ms", "1000");
	inject(CHIP, "adc 0 1000");
	inject(CHIP, "brownout 2");
	sleep_ms(5);
	EXPECT_EQ(1000, get_number(chip_hwmon(CHIP), "in0_input"));
}

TEST_F(lamp, the_sensors_program_shows_them)
{
	inject(CHIP, "adc 1 1100");
	inject(CHIP, "block-temp 2 170");
	ASSERT_EQ(0, shell("LC_ALL=C sensors -c /dev/null 'ind83080_bench_0-*' >/run/sensors"));

	EXPECT_EQ(0, shell("grep -Eq '^ADC2: +1.10 V' /run/sensors"));
	EXPECT_EQ(0, shell("grep -Eq '^block 0: +.2[456].* = .160.0 C[)] *$' /run/sensors"));
	EXPECT_EQ(0, shell("grep -Eq '^block 2: +.1(69|70|71)[.].*ALARM' /run/sensors"));
}

TEST_F(lamp, one_block_above_the_threshold_in_mtp_gives_a_steady_warning)
{
	/* 100 degrees */
	mtp_program(CHIP, MTP_TS_CFG, self->mtp[MTP_TS_CFG] | 6);
	inject(CHIP, "bor");
	sleep_ms(2 * RECOVERY_MS);
	light_up(LAMP, &self->frame);
	EXPECT_EQ(100000, get_number(chip_hwmon(CHIP), "temp1_max"));

	inject(CHIP, "block-temp 1 99");
	ASSERT_TRUE(stays(CHIP->dir, "faults", "none", NOTICE_MS));
	inject(CHIP, "block-temp 1 101");
	ASSERT_TRUE(becomes(CHIP->dir, "faults", "thermal-warning", NOTICE_MS));
	ASSERT_TRUE(stays(CHIP->dir, "faults", "thermal-warning", NOTICE_MS));
	for (unsigned int block = 0; block < BLOCKS; block++)
		EXPECT_EQ(block == 1,
			  get_number(chip_hwmon(CHIP), text("temp%u_max_alarm", block + 1)));

	inject(CHIP, "block-temp 1 25");
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "none", NOTICE_MS));
	EXPECT_EQ(0, get_number(chip_hwmon(CHIP), "temp2_max_alarm"));
	EXPECT_EQ(1, chip_history(CHIP).count);
}

/* The chip compares temperatures only while its ADC runs. */
TEST_F(lamp, overheating_is_still_seen_after_a_reset_of_the_adc)
{
	put(CHIP->dir, "soft_reset", "adc");
	inject(CHIP, "temp 170");
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "thermal-warning", NOTICE_MS));
}

TEST_F(lamp, a_weak_charge_pump_shows_while_it_lasts)
{
	inject(CHIP, "charge-pump 3 1");
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "charge-pump", NOTICE_MS));
	EXPECT_TRUE(stays(CHIP->dir, "faults", "charge-pump", NOTICE_MS));

	inject(CHIP, "charge-pump 3 0");
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "none", NOTICE_MS));
	EXPECT_STREQ("charge-pump", get(CHIP->dir, "faults_latched"));
}

TEST_F(lamp, a_damaged_packet_is_latched_and_a_register_dump_does_not_lose_it)
{
	inject_wire(LAMP, "flip host 01 4");
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	get(text("/sys/kernel/debug/ledbus/%s", basename(CHIP->dir)), "registers");

	EXPECT_TRUE(becomes(CHIP->dir, "faults_latched", "communication", 1300));
	EXPECT_STREQ("none", get(CHIP->dir, "faults"));
}

/* At full width the chip never turns the LED off, and so never tries it again by itself. */
TEST_F(lamp, an_open_led_at_full_width_lights_again_once_mended)
{
	put(lamp_led(LAMP, 7)->dir, "brightness", "%u", FULL);
	inject(CHIP, "open 7");
	ASSERT_TRUE(becomes(lamp_led(LAMP, 7)->dir, "faults", "open", NOTICE_MS));
	sleep_ms(SETTLE_MS);
	ASSERT_EQ(0, pin(CHIP, 7));

	inject(CHIP, "heal 7");
	EXPECT_TRUE(pin_shows(CHIP, 7, FULL, NOTICE_MS));
}

TEST_F(lamp, a_divider_reads_its_ratio_whatever_the_regulator_gives)
{
	inject(CHIP, "divider 0 300000");
	inject(CHIP, "divider 1 900000");
	for (int vdd = 4500; vdd <= 5500; vdd += 500) {
		inject(CHIP, "vdd %d", vdd);
		EXPECT_TRUE(within("ADC1", get_number(chip_hwmon(CHIP), "in0_input"),
				   vdd * 3 / 10 - 3, vdd * 3 / 10 + 3));
		EXPECT_TRUE(within("ratio 1", get_number(chip_hwmon(CHIP), "in2_input"),
				   1497, 1503));
		EXPECT_TRUE(within("ratio 2", get_number(chip_hwmon(CHIP), "in3_input"),
				   4497, 4503));
	}
	inject(CHIP, "vdd 5000");
}

TEST_F(lamp, a_charge_pump_that_failed_between_two_polls_is_named)
{
	EXPECT_STREQ("none", get(CHIP->dir, "failed_charge_pumps"));
	inject(CHIP, "charge-pump 2 1");
	inject(CHIP, "charge-pump 2 0");
	EXPECT_TRUE(gains(CHIP->dir, "faults_latched", "charge-pump", 250));
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "none", 250));
	EXPECT_STREQ("2", get(CHIP->dir, "failed_charge_pumps"));
}

TEST_F(lamp, each_kind_of_line_error_has_its_counter)
{
	/* By their bit in ERROR */
	static const char *const names[] = {
		"stop_bit", "crc", "timeout", "parity", NULL, "start_bit", "frame"
	};

	for (unsigned int bit = 0; bit < COUNT_OF(names); bit++) {
		char file[64];

		if (!names[bit])
			continue;

		snprintf(file, sizeof(file), "statistics/%s_errors", names[bit]);
		EXPECT_EQ(0, get_number(CHIP->dir, file));
		inject(CHIP, "uart-error %u", 1U << bit);
		EXPECT_TRUE(becomes(CHIP->dir, file, "1", 1300));
	}
}

TEST_HARNESS_MAIN
