// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's properties, pins and supply.
 *
 * boards: tools/selftests/aw9120/described.dts
 */
#include "fixture.h"

TEST(wrong_descriptions_are_refused_with_their_cause)
{
	EXPECT_TRUE(klog_has("awinic,dimming-curve must be"));
	EXPECT_TRUE(klog_has("led-max-microamp 3000 is below the chip's lowest current, 3500"));
	EXPECT_TRUE(klog_has("address 0x2e is out of range"));
	EXPECT_TRUE(klog_has("the adapter's clock-frequency is 1000000"));
	EXPECT_EQ(0, shell("grep -q 'cannot interrupt' /sys/kernel/debug/devices_deferred"));
	EXPECT_EQ(0, shell("test $(ls /dev/ledbus* | wc -l) = 2"));
}

/* WAITI 1 5, END 1 0 */
TEST(an_interrupt_serves_as_well_as_a_gpio)
{
	static struct lamp lamp;

	lamp_open(&lamp, "supplied");
	put(lamp.chips->dir, "program", "3c05 3402");
	put(lamp.chips->dir, "effect", "program channels=0");
	EXPECT_TRUE(stays(lamp.chips->dir, "program_state", "running", 75));
	EXPECT_TRUE(becomes(lamp.chips->dir, "program_state", "stopped", 25));
}

TEST(the_supply_comes_before_pdn_and_goes_with_the_driver)
{
	static struct lamp lamp;

	lamp_open(&lamp, "supplied");
	for (unsigned int i = 0; i < 2; i++) {
		if (i)
			lamp_bind(&lamp);
		put(lamp_led(&lamp, 0)->dir, "brightness", "9");
		ASSERT_TRUE(pin_shows(&lamp.chips[0], 0, 9, 50));
		lamp_unbind(&lamp);
		EXPECT_STREQ("off", model_state(&lamp.chips[0], "power"));
	}
	EXPECT_TRUE(no_violations(&lamp));

	/* It holds a line of the bench, which could not be unloaded. */
	put("/sys/bus/platform/drivers/reg-fixed-voltage", "unbind", "regulator-vbat");
}

TEST_F(lamp, every_property_reaches_the_chip_at_the_other_address)
{
	EXPECT_EQ(0x2d, CHIP->address);
	EXPECT_EQ(122, model_number(CHIP, "pwm_hz"));
	EXPECT_STREQ("log-10", model_state(CHIP, "curve"));
	EXPECT_EQ(0, model_register(CHIP, REG_WPR));
	EXPECT_EQ(255, pin(CHIP, 2));

	EXPECT_EQ(-EINVAL, try_put(LED(0), "current_microamp", "21000"));
	EXPECT_STREQ("17500 3500 3500 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0",
		     get(CHIP->model, "currents_peak"));
}

TEST_F(lamp, standby_shuts_the_chip_down_and_its_return_is_no_fault)
{
	put(LAMP->dir, "mode", "standby");
	EXPECT_EQ(0, model_number(CHIP, "pin_pdn"));
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(pin_shows(CHIP, 2, 255, 30));
	EXPECT_STREQ("none", get(CHIP->dir, "faults_latched"));
}

TEST_F(lamp, a_chip_whose_supply_came_with_pdn_high_is_reset_by_the_pin)
{
	long long resets = model_number(CHIP, "resets");

	inject(CHIP, "brownout 2");
	ASSERT_TRUE(gains(CHIP->dir, "faults_latched", "reset", 600));
	EXPECT_TRUE(pin_shows(CHIP, 2, 255, 30));
	EXPECT_EQ(resets + 2, model_number(CHIP, "resets"));
	EXPECT_EQ(0, shell("! grep -q ' w 00 55 aa' %s/log", LAMP->wire));
}

TEST_F(lamp, a_retained_led_does_not_flicker_between_two_drivers)
{
	lamp_unbind(LAMP);
	sleep_ms(100);
	lamp_bind(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 100));
	EXPECT_EQ(255, pin(CHIP, 2));
	EXPECT_EQ(1, chip_history(CHIP).count);
}

/* WAITI 1 5, END 1 0 */
TEST_F(lamp, the_interrupt_tells_of_an_end_long_before_the_next_poll)
{
	put(CHIP->dir, "program", "3c05 3402");
	for (unsigned int i = 0; i < 2; i++) {
		put(CHIP->dir, "effect", "program channels=0");
		EXPECT_TRUE(stays(CHIP->dir, "program_state", "running", 75));
		EXPECT_TRUE(becomes(CHIP->dir, "program_state", "stopped", 25));
		EXPECT_EQ(1, model_number(CHIP, "pin_fault"));
	}
}

TEST_F(lamp, a_program_gets_no_channel_with_a_limit_or_without_an_led)
{
	put(CHIP->dir, "program", "bfff 0001");
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "program"));
	EXPECT_TRUE(klog_has("a program could pass an LED's max-brightness"));
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "program channels=3"));

	put(CHIP->dir, "effect", "program channels=0");
	sleep_ms(20);
	EXPECT_STREQ("255 0 255 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0", get(CHIP->model, "outputs"));
}

/* LD RA 0x77, then WDR RA to IMAX1's address, or to each that the processor has */
TEST_F(lamp, no_program_changes_a_current)
{
	const char *before = strdupa(get(CHIP->model, "currents_peak"));

	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "program", "0877 1c57"));
	EXPECT_TRUE(klog_has("names a data register that does not exist"));

	put(CHIP->dir, "program",
	    "0877 1c00 1c01 1c02 1c03 1c04 1c05 1c06 1c07 1c0d 1c0e 1c0f bfff");
	put(CHIP->dir, "effect", "program channels=0 stay=1");
	ASSERT_TRUE(pin_shows(CHIP, 0, 255, 30));
	EXPECT_STREQ(before, get(CHIP->model, "currents_peak"));
}

/* The level 0x77 gives channels 0 and 1 the highest current if it lands in IMAX1. */
TEST_F(lamp, a_current_above_the_limit_is_lowered_within_a_millisecond)
{
	const char *right = strdupa(get(CHIP->model, "currents"));

	put(CHIP->dir, "write_protect", "0");
	lamp_sync(LAMP);
	postpone_poll(LAMP, 10000);
	inject_wire(LAMP, "flip host %02x 1", REG_CMDR ^ REG_IMAX1);
	put(LED(0), "brightness", "%u", 0x77);
	sleep_ms(1);
	EXPECT_STREQ(right, get(CHIP->model, "currents"));
	EXPECT_EQ(24500, strtol(get(CHIP->model, "currents_peak"), NULL, 10));

	violations_forget(LAMP);
	put(CHIP->model, "currents_peak", "0");
}

TEST_F(lamp, pdn_stays_low_long_enough_for_a_slow_reset)
{
	long long resets = model_number(CHIP, "resets");

	put(CHIP->model, "readings", "reset-pulse");
	put(LAMP->dir, "mode", "standby");
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(pin_shows(CHIP, 2, 255, 30));
	put(CHIP->model, "readings", "\n");
	EXPECT_EQ(resets + 2, model_number(CHIP, "resets"));
}

TEST_HARNESS_MAIN
