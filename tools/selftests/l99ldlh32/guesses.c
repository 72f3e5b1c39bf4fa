// SPDX-License-Identifier: GPL-2.0
/*
 * What an L99LDLH32 reports when its FTP, or the reading of its datasheet, is not the usual one.
 * The test "readings" checks that it gives light under each reading.
 *
 * boards: l99ldlh32-1
 */
#include "lib/fixture.h"

#define CHIP		(&LAMP->chips[0])

/* Datasheet 7.1 */
#define CURR_SET_CH0_3	0x0a
#define CONFIG_2	0x16

FIXTURE(lamp) {
	struct lamp lamp;
	struct frame frame;
};

FIXTURE_SETUP(lamp)
{
	lamp_begin_case(LAMP, NULL);
}

FIXTURE_TEARDOWN_PARENT(lamp)
{
	put(CHIP->model, "readings", "\n");
	inject(CHIP, "swap");
	inject(CHIP, "adc 1 12000");
	inject(CHIP, "forward 8 6000");
	EXPECT_TRUE(lamp_end_case(LAMP));
}

static void start_with(struct lamp *lamp, const char *readings)
{
	put(lamp->chips[0].model, "readings", "%s", readings);
	lamp_renew(lamp);
}

/* FTP maps channels 0 to 7 to DIN with a threshold of 5024 mV, and gives the rest 942 mV. */
TEST_F(lamp, a_sound_led_is_not_judged_by_another_groups_threshold)
{
	struct led *led;

	inject(CHIP, "swap 1c 2 1d f");
	lamp_renew(LAMP);
	inject(CHIP, "forward 8 2100");
	led = lamp_led(LAMP, 8);
	put(led->dir, "brightness", "255");
	sleep_ms(500);
	EXPECT_STREQ("none", get(led->dir, "faults"));
	EXPECT_EQ(1, klog_count("short_threshold_mv is 942"));

	inject(CHIP, "forward 8 900");
	EXPECT_TRUE(gains(led->dir, "faults", "short", 500));
}

/* The new unit has 700 Hz, a short threshold of 942 mV, and 1 mA on channel 0. */
TEST_F(lamp, what_the_user_has_not_set_follows_another_units_memory)
{
	put(CHIP->dir, "short_threshold_mv", "3140");
	lamp_light(LAMP, &self->frame);
	inject(CHIP, "swap c8 80 1c 2 1d 2 10 0");
	sleep_ms(500);

	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_EQ(700, model_number(CHIP, "pwm_hz"));
	EXPECT_EQ(0, model_register(CHIP, CURR_SET_CH0_3) & 0xff);
	EXPECT_EQ(9, model_register(CHIP, CONFIG_2) >> 16 & 0xf);
}

TEST_F(lamp, a_blank_chip_is_named_and_gives_light)
{
	put(CHIP->model, "readings", "blank");
	inject(CHIP, "swap");
	lamp_renew(LAMP);
	lamp_light(LAMP, &self->frame);
	EXPECT_EQ(1, klog_count("its FTP is blank"));
}

TEST_F(lamp, bursts_are_read_right_in_either_order_and_length)
{
	start_with(LAMP, "burst-order burst-short");
	put(lamp_led(LAMP, 1)->dir, "brightness", "255");
	put(lamp_led(LAMP, 30)->dir, "brightness", "255");
	inject(CHIP, "ground 30");
	EXPECT_TRUE(gains(lamp_led(LAMP, 30)->dir, "faults", "short-to-ground", 500));

	put(lamp_led(LAMP, 30)->dir, "brightness", "0");
	sleep_ms(20);
	EXPECT_STREQ("1", get(CHIP->dir, "active_channels"));
	EXPECT_STREQ("50", get(CHIP->dir, "watchdog_ms"));
	EXPECT_TRUE(within("supply", get_number(chip_hwmon(CHIP), "in0_input"), 13300, 13700));
}

TEST_F(lamp, the_regulator_is_reported_right_whatever_the_sense_of_its_flag)
{
	start_with(LAMP, "power-good");
	inject(CHIP, "temp 150");
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "thermal-warning", 500));
	EXPECT_EQ(0, get_number(chip_hwmon(CHIP), "in1_min_alarm"));

	inject(CHIP, "adc 1 5000");
	EXPECT_TRUE(gains(CHIP->dir, "faults", "regulator", 500));
	EXPECT_EQ(1, get_number(chip_hwmon(CHIP), "in1_min_alarm"));
}

TEST_HARNESS_MAIN
