// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's properties, on a slow wire with an echo and 3-bit addresses.
 *
 * boards: tools/selftests/ind83080/described.dts
 */
#include "fixture.h"

TEST(wrong_descriptions_are_refused_with_their_cause)
{
	EXPECT_TRUE(klog_has("current-speed 115200 is not a rate of the ind83080"));
	EXPECT_TRUE(klog_has("address 32 is out of range (0 to 31)"));
	EXPECT_TRUE(klog_has("indie,phase-shift-counts must be"));
	EXPECT_TRUE(klog_has("the watchdog could trip within a packet"));
	EXPECT_TRUE(klog_has("limp-home-brightness cannot be set"));
	EXPECT_EQ(0, shell("test $(ls /dev/ledbus* | wc -l) = 1"));
}

TEST_F(lamp, every_property_reaches_the_chips_and_a_chips_own_wins)
{
	for_each_chip(chip, LAMP) {
		EXPECT_EQ(125000, model_number(chip, "baud"));
		EXPECT_EQ(262, model_number(chip, "watchdog_ms"));
		EXPECT_EQ(7, model_register(chip, 0x404) >> 4 & 7);
		EXPECT_EQ(3, model_register(chip, 0x340) >> 29);
		EXPECT_EQ(chip->address ? 244 : 610, model_number(chip, "pwm_hz"));
		EXPECT_EQ(chip->address ? 64 : 341, model_number(chip, "phase_shift"));
	}

	put(lamp_led(LAMP, 2 * CHANNELS - 1)->dir, "brightness", "77");
	EXPECT_TRUE(pin_shows(last_chip(LAMP), CHANNELS - 1, 77, SETTLE_MS));
}

TEST_F(lamp, a_takeover_keeps_a_limp_home_level_and_darkens_no_led_that_is_to_be_on)
{
	boot_slowly(LAMP);
	lamp_bind(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));

	EXPECT_STREQ("273 4095 0 0 0 0 0 0 0 0 0 0", get(CHIP->model, "outputs"));
	EXPECT_EQ(2, chip_history(CHIP).count);
	EXPECT_EQ(273, get_number(lamp_led(LAMP, 0)->dir, "brightness"));
}

TEST_F(lamp, smart_mode_keeps_within_max_brightness_and_to_channels_with_an_led)
{
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "smart channels=2 curve=0 stop=133"));
	EXPECT_TRUE(klog_has("the curve passes an LED's max-brightness"));
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "smart channels=4"));

	put(CHIP->dir, "effect", "smart curve=0 stop=132 hold_ms=1000");
	sleep_ms(150);
	EXPECT_STREQ("1096 1096 1096 1096 0 0 0 0 0 0 0 0", get(CHIP->model, "outputs"));
}

TEST_F(lamp, a_limited_led_plays_no_curve_that_cannot_be_read)
{
	inject(CHIP, "ecc 0x10 2");
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "smart channels=2 curve=0 stop=9"));
	EXPECT_TRUE(klog_has("the curve is damaged in MTP"));
	inject(CHIP, "ecc 0x10 0");

	/* A reset without the load code, which no poll has followed yet */
	put(LAMP->dir, "poll_ms", "10000");
	mtp_program(CHIP, 0x02, 0);
	inject(CHIP, "bor");
	put(CHIP->dir, "restart", "1");
	ASSERT_TRUE(gains(CHIP->dir, "faults_latched", "reset", WATCHDOG_MS));
	sleep_ms(RECOVERY_MS);
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "smart channels=2"));
	EXPECT_TRUE(klog_has("passes an LED's max-brightness"));
	EXPECT_STREQ("direct", model_state(CHIP, "work_mode"));
}

TEST_F(lamp, a_retained_led_stays_lit_until_the_watchdog_trips)
{
	put(lamp_led(LAMP, 3)->dir, "brightness", "2000");
	lamp_unbind(LAMP);
	sleep_ms(200);
	EXPECT_STREQ("0 0 0 2000 0 0 0 0 0 0 0 0", get(CHIP->model, "outputs"));
	EXPECT_TRUE(pin_shows(CHIP, 3, 4 * 273, 100));
}

TEST_HARNESS_MAIN
