// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's properties.
 *
 * boards: tools/selftests/sa33756/described.dts
 */
#include "fixture.h"

TEST_F(lamp, every_property_reaches_the_chips_and_a_chips_own_wins)
{
	for_each_chip(chip, LAMP) {
		EXPECT_EQ(125000, model_number(chip, "baud"));
		EXPECT_EQ(131, model_number(chip, "watchdog_ms"));
	}
	EXPECT_TRUE(within("Hz", model_number(CHIP, "pwm_hz"), 475, 525));
	EXPECT_TRUE(within("Hz", model_number(last_chip(LAMP), "pwm_hz"), 95, 105));
	EXPECT_STREQ("input", model_state(last_chip(LAMP), "sync"));
	EXPECT_EQ(0x55, model_register(last_chip(LAMP), SLEW));

	frame_fill(LAMP, &self->frame, 7);
	lamp_show(LAMP, &self->frame);
	EXPECT_STREQ("7 7 0 0 0 0 0 0 0 0 0 0 0 0 0 7", get(last_chip(LAMP)->model, "outputs"));
}

TEST_F(lamp, a_chip_that_was_reset_is_moved_to_the_wires_rate_and_no_other_notices)
{
	struct chip *other = last_chip(LAMP);

	frame_fill(LAMP, &self->frame, 7);
	lamp_show(LAMP, &self->frame);
	history_forget(LAMP);

	inject(CHIP, "brownout 2");
	sleep_ms(3);
	EXPECT_EQ(1000000, model_number(CHIP, "baud"));
	EXPECT_TRUE(pin_shows(CHIP, 0, 7, 500));
	sleep_ms(300);
	EXPECT_EQ(1, chip_history(other).count);
	EXPECT_STREQ("none", get(other->dir, "faults_latched"));
}

TEST_F(lamp, a_flow_spends_no_step_on_a_channel_without_an_led)
{
	int64_t first, last;

	put(CHIP->dir, "effect", "flow step_us=1000");
	EXPECT_TRUE(becomes(CHIP->dir, "effect", "none", 50));
	ASSERT_EQ(1, pin_rises(CHIP, 0, TOP, &first, 1));
	ASSERT_EQ(1, pin_rises(CHIP, 9, TOP, &last, 1));
	EXPECT_EQ(2 * MS, last - first);
	EXPECT_TRUE(pin_went(CHIP, 1, "0"));
}

TEST_F(lamp, an_led_that_on_off_mode_holds_dark_is_kept_dark)
{
	struct image factory = stored(CHIP), image = factory;

	/* Channels 5 and 9 have an on-time of 512, and 9 is switched off. */
	image.byte[TON + 6] = 0x80;
	image.byte[TON + 11] = 0x80;
	image.byte[LEDONOFF + 1] = 0xfd;
	boot_with(CHIP, &image);
	EXPECT_STREQ("0 0 0 0 0 512 0 0 0 0 0 0 0 0 0 0", get(CHIP->model, "outputs"));
	plant(CHIP, &factory);
}

TEST_F(lamp, an_led_that_waits_for_a_flow_is_kept_dark)
{
	struct image factory = stored(CHIP), image = factory;

	/* A flow is enabled, and nothing starts it. */
	image.byte[TON + 6] = 0x80;
	image.byte[FLOW_SET] |= 0x05;
	boot_with(CHIP, &image);
	EXPECT_EQ(0, pin(CHIP, 5));
	plant(CHIP, &factory);
}

TEST_HARNESS_MAIN
