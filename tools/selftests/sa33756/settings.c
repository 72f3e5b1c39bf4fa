// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's settings, sensors and faults of its own.
 *
 * boards: sa33756-2
 */
#include "fixture.h"

static const struct {
	const char *name;
	const char *value;
	unsigned int reg, mask, bits;
} settings[] = {
	{ "error_replies", "1", SYSCFG1, 0x10, 0x10 },
	{ "parallel_strings", "two-pairs", SYSCFG1, 0x03, 0x02 },
	{ "phase_edge", "turn-off", SYSCFG2, 0x04, 0x00 },
	{ "pwm_start", "charge-pump", SYSCFG2, 0x03, 0x02 },
	{ "overheat_celsius", "170", SYSCFG3, 0x18, 0x10 },
	{ "overheat_full_on", "1", SYSCFG3, 0x04, 0x04 },
	{ "open_detection", "0", SYSCFG3, 0x02, 0x00 },
	{ "short_detection", "0", SYSCFG3, 0x01, 0x00 },
	{ "slew_mv_per_us", "75 75 75 75 250 250 250 250 500 500 500 500 1000 1000 1000 1000",
	  SLEW, 0xff, 0xe4 },
	{ "sync_pin", "output", SYNC_CTRL, 0x03, 0x03 },
	{ "sync_clock", "1", SYNC_CTRL, 0x04, 0x04 },
	{ "sync_pwm", "1", SYNC_CTRL, 0x08, 0x08 },
	{ "sync_tolerance", "6", SYNC_CTRL, 0x70, 0x50 },
	{ "watchdog_ms", "262", SYSCFG0, 0x0f, 0x05 },
	{ "limp_home_effect", "dual-flash", LH_CONFIG, 0x0b, 0x0a },
	{ "flow_order", "7 3 0 0 0 0 0 0 0 0 0 0 0 0 0 0", LED1_2START, 0xff, 0x37 },
	/* The high eight bits of the first channel's */
	{ "phase", "1020 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0", PS, 0xff, 0xff },
};

static bool holds_setting(const struct chip *chip, size_t i)
{
	return (model_register(chip, settings[i].reg) & settings[i].mask) == settings[i].bits;
}

TEST_F(lamp, each_setting_reaches_its_register_and_returns_after_a_power_cut)
{
	for (size_t i = 0; i < COUNT_OF(settings); i++) {
		EXPECT_FALSE(holds_setting(CHIP, i)) TH_LOG("%s", settings[i].name);
		put(CHIP->dir, settings[i].name, "%s", settings[i].value);
		EXPECT_TRUE(holds_setting(CHIP, i)) TH_LOG("%s", settings[i].name);
		EXPECT_STREQ(settings[i].value, get(CHIP->dir, settings[i].name));
	}

	inject(CHIP, "brownout 2");
	sleep_ms(500);
	for (size_t i = 0; i < COUNT_OF(settings); i++) {
		EXPECT_TRUE(holds_setting(CHIP, i)) TH_LOG("%s", settings[i].name);
		EXPECT_FALSE(holds_setting(last_chip(LAMP), i)) TH_LOG("%s", settings[i].name);
	}
}

TEST_F(lamp, pwm_frequency_reads_back_what_the_chip_achieves)
{
	static const unsigned int asked[] = { 4883, 2000, 1000, 400, 100, 20 };

	for (size_t i = 0; i < COUNT_OF(asked); i++) {
		put(CHIP->dir, "pwm_frequency", "%u", asked[i]);
		EXPECT_EQ(model_number(CHIP, "pwm_hz"), get_number(CHIP->dir, "pwm_frequency"));
		EXPECT_TRUE(within("Hz", model_number(CHIP, "pwm_hz"), asked[i] * 9 / 10,
				   asked[i] * 11 / 10));
	}
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "pwm_frequency", "4884"));
}

TEST_F(lamp, settings_that_do_not_go_together_are_refused_with_the_reason)
{
	unsigned long slew = model_register(CHIP, SLEW);

	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "slew_mv_per_us",
				   "75 250 75 75 75 75 75 75 75 75 75 75 75 75 75 75"));
	EXPECT_TRUE(klog_has("share one slew rate"));
	EXPECT_EQ(slew, model_register(CHIP, SLEW));

	put(CHIP->dir, "sync_pin", "output");
	EXPECT_EQ(-EINVAL, try_put(last_chip(LAMP)->dir, "sync_pin", "output"));
	EXPECT_TRUE(klog_has("drives the SYNC line already"));
	EXPECT_STREQ("off", model_state(last_chip(LAMP), "sync"));
}

TEST_F(lamp, inversion_strings_and_on_off_mode_show_on_the_pins)
{
	for (unsigned int i = 0; i < LAMP->length; i++)
		self->frame.level[i] = i + 1;
	lamp_show(LAMP, &self->frame);

	put(CHIP->dir, "channels_on", "0-2,15");
	EXPECT_STREQ("1 2 3 0 0 0 0 0 0 0 0 0 0 0 0 16", get(CHIP->model, "outputs"));
	put(CHIP->dir, "channels_on", "0-15");
	put(CHIP->dir, "parallel_strings", "all");
	EXPECT_STREQ("1 2 3 4 1 2 3 4 1 2 3 4 1 2 3 4", get(CHIP->model, "outputs"));
	put(CHIP->dir, "pwm_invert", "1");
	EXPECT_EQ(TOP - 2, pin(CHIP, 1));
	put(CHIP->dir, "pwm_start", "off");
	EXPECT_EQ(0, pin(CHIP, 1));
}

/* A chip comes out of reset with its PWM running, every channel on and no strings joined. */
TEST_F(lamp, what_a_setting_keeps_dark_does_not_flash_after_a_reset)
{
	static const char * const darkeners[][3] = {
		{ "channels_on", "0-3", "0-15" },
		{ "pwm_start", "off", "on" },
		{ "parallel_strings", "one-pair", "none" },
	};

	put(lamp_led(LAMP, 4)->dir, "brightness", "%u", TOP);
	lamp_sync(LAMP);

	for (size_t i = 0; i < COUNT_OF(darkeners); i++) {
		put(CHIP->dir, darkeners[i][0], "%s", darkeners[i][1]);
		history_forget(LAMP);
		inject(CHIP, "brownout 2");
		sleep_ms(300);
		EXPECT_TRUE(pin_went(CHIP, 4, "0")) TH_LOG("%s", darkeners[i][0]);
		EXPECT_STREQ("unchecked", get(lamp_led(LAMP, 4)->dir, "faults"));

		put(CHIP->dir, darkeners[i][0], "%s", darkeners[i][2]);
		EXPECT_EQ(TOP, pin(CHIP, 4));
	}
}

TEST_F_TIMEOUT(lamp, a_second_reset_at_any_point_of_the_start_is_mended_too, 120)
{
	lamp_light(LAMP, &self->frame);

	for (int64_t delay = 2 * MS; delay < 6 * MS; delay += 50 * US) {
		/* Without a pause the chip would count as flapping, and be started later. */
		sleep_ms(310);
		inject(CHIP, "power off");
		inject(CHIP, "power on");
		/* Any setting has the driver look at the chip now. */
		put(CHIP->dir, "error_replies", "0");
		sleep_until(now() + delay);
		inject(CHIP, "power off");
		inject(CHIP, "power on");
		sleep_ms(5);
		EXPECT_TRUE(pins_show(LAMP, &self->frame, 300))
			TH_LOG("at %d us", (int)(delay / US));
	}
}

TEST_F(lamp, a_stray_write_is_undone_but_one_through_debugfs_stays)
{
	const char *debugfs = strdupa(debugfs_of(CHIP));

	put(debugfs, "register", "SLEW 0x55");
	put(debugfs, "register", "FLOW_CTRL 0x02");
	sleep_ms(5000);
	EXPECT_EQ(0x55, model_register(CHIP, SLEW));

	/* Good packets for chip 0: 0xff to TON1, and then to LHTON1 */
	put(debugfs, "raw", "20 20 1c ff 42 8a");
	EXPECT_TRUE(pin_shows(CHIP, 0, 1020, 1));
	sleep_ms(6000);
	EXPECT_EQ(0, pin(CHIP, 0));

	put(debugfs, "raw", "20 20 45 ff 78 da");
	sleep_ms(1);
	EXPECT_EQ(0xff, model_register(CHIP, LHTON));
	sleep_ms(6000);
	EXPECT_EQ(0, model_register(CHIP, LHTON));
}

TEST_F(lamp, a_stray_write_does_not_spoil_an_effect_for_good)
{
	put(CHIP->dir, "effect", "dual-flash repeat=forever");

	/* Good packets for chip 0: 0 to FLOW_CTRL, and then to TON1 */
	put(debugfs_of(CHIP), "raw", "20 20 0c 00 0f 0a");
	sleep_ms(1);
	EXPECT_EQ(0, model_number(CHIP, "flow_running"));
	sleep_ms(7000);
	EXPECT_EQ(1, model_number(CHIP, "flow_running"));

	put(debugfs_of(CHIP), "raw", "20 20 1c 00 02 ca");
	sleep_ms(1);
	EXPECT_EQ(0, model_register(CHIP, TON));
	sleep_ms(7000);
	EXPECT_EQ(0xff, model_register(CHIP, TON));
}

TEST_F(lamp, soft_sync_aligns_every_chip_after_a_change)
{
	long long before;

	put(LAMP->dir, "soft_sync", "1");
	sleep_ms(200);
	before = model_number(last_chip(LAMP), "soft_syncs");
	put(CHIP->dir, "pwm_frequency", "500");
	sleep_ms(500);
	EXPECT_EQ(before + 1, model_number(last_chip(LAMP), "soft_syncs"));
}

TEST_F(lamp, calibration_follows_a_clock_that_drifts)
{
	put(CHIP->dir, "clock_calibration", "1");
	inject(CHIP, "clock 2");
	EXPECT_EQ(1020000, model_number(CHIP, "baud"));
	sleep_ms(10200);
	EXPECT_EQ(1000000, model_number(CHIP, "baud"));
	inject(CHIP, "clock 0");
}

TEST_F(lamp, calibration_brings_back_a_chip_that_no_longer_understands_the_wire)
{
	put(CHIP->dir, "clock_calibration", "1");
	inject(CHIP, "clock 6");
	sleep_ms(500);

	EXPECT_EQ(1000000, model_number(CHIP, "baud"));
	lamp_light(LAMP, &self->frame);
	inject(CHIP, "clock 0");
}

TEST_F(lamp, standby_can_keep_the_chips_awake_and_dark)
{
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	put(LAMP->dir, "sleep_in_standby", "0");
	put(LAMP->dir, "mode", "standby");
	sleep_ms(3000);

	frame_fill(LAMP, &self->frame, 0);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_STREQ("run", model_state(CHIP, "mode"));
}

TEST_F(lamp, the_sensors_read_what_the_chip_is_given)
{
	const char *hwmon = strdupa(chip_hwmon(CHIP));

	inject(CHIP, "adc 0 300");
	inject(CHIP, "adc 1 1111");
	EXPECT_TRUE(within("ADC1", get_number(hwmon, "in0_input"), 298, 302));
	EXPECT_TRUE(within("ADC2", get_number(hwmon, "in1_input"), 1109, 1113));

	for (int celsius = -40; celsius <= 125; celsius += 55) {
		inject(CHIP, "temp %d", celsius);
		EXPECT_TRUE(within("die", get_number(hwmon, "temp1_input"), celsius * 1000 - 600,
				   celsius * 1000 + 600));
	}
}

TEST_F(lamp, the_thermal_limits_raise_their_faults_and_alarms)
{
	const char *hwmon = strdupa(chip_hwmon(CHIP));

	put(hwmon, "temp1_max", "80000");
	put(hwmon, "temp1_crit", "170000");
	EXPECT_EQ(-EINVAL, try_put(hwmon, "temp1_crit", "150000"));
	EXPECT_EQ(170000, get_number(hwmon, "temp1_crit"));
	EXPECT_TRUE(within("temp1_max", get_number(hwmon, "temp1_max"), 79000, 81000));
	inject(CHIP, "temp 75");
	EXPECT_TRUE(stays(CHIP->dir, "faults", "none", 250));

	inject(CHIP, "temp 165");
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "thermal-warning", 250));
	EXPECT_EQ(1, get_number(hwmon, "temp1_max_alarm"));
	EXPECT_EQ(0, get_number(hwmon, "temp1_crit_alarm"));

	inject(CHIP, "temp 172");
	EXPECT_TRUE(gains(CHIP->dir, "faults", "thermal-shutdown", 250));
	EXPECT_EQ(1, get_number(hwmon, "temp1_crit_alarm"));
}

TEST_F(lamp, a_memory_error_lasts_although_reading_clears_its_flag)
{
	inject(CHIP, "mtp ecc-error");
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "memory", 250));
	EXPECT_TRUE(stays(CHIP->dir, "faults", "memory", 500));
	inject(CHIP, "mtp good");
}

TEST_F(lamp, a_damaged_packet_is_latched_as_a_communication_fault)
{
	sleep_ms(230);
	inject_wire(LAMP, "flip host 10 3");
	put(lamp_led(LAMP, 0)->dir, "brightness", "500");
	EXPECT_TRUE(becomes(CHIP->dir, "faults_latched", "communication", 250));
	EXPECT_TRUE(pin_shows(CHIP, 0, 500, 50));
}

TEST_HARNESS_MAIN
