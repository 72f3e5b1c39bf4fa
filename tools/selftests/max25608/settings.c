// SPDX-License-Identifier: GPL-2.0
/*
 * Each setting of the MAX25608 reaches the chip, and each fault and sensor the user.
 *
 * boards: max25608-3
 */
#include "chip.h"

LAMP_FIXTURE(lamp, NULL);

#define LED(n)	(lamp_led(LAMP, n)->dir)

static void light(struct lamp *lamp, struct frame *frame)
{
	frame_fill(lamp, frame, 2000);
	lamp_show(lamp, frame);
}

TEST_F(lamp, the_pwm_frequency_is_rounded_and_only_darkens_for_a_moment)
{
	struct history history;

	light(LAMP, &self->frame);
	history_forget(LAMP);
	set(CHIP, "pwm_frequency", "600");
	ASSERT_EQ(500, get_number(CHIP->dir, "pwm_frequency"));
	ASSERT_EQ(500, model_number(CHIP, "pwm_hz"));

	history = pin_history(CHIP, 0);
	ASSERT_EQ(3, history.count);
	ASSERT_EQ(0, history.samples[1].level[0]);
	ASSERT_TRUE(within("darkness", history.samples[2].ns - history.samples[1].ns, 0, 4 * MS));
	ASSERT_EQ(1, pin_history(last_chip(LAMP), 0).count);
}

TEST_F(lamp, settings_that_need_no_restart_leave_the_light_alone)
{
	light(LAMP, &self->frame);
	history_forget(LAMP);

	set(CHIP, "phase_shift", "0 1 2 3 4 5 6 7 8 9 10 255");
	ASSERT_EQ(1, model_register(CHIP, PSFT_1 + 1));
	ASSERT_EQ(255, model_register(CHIP, PSFT_1 + 11));
	set(CHIP, "watchdog_ms", "180");
	ASSERT_EQ(200, get_number(CHIP->dir, "watchdog_ms"));
	ASSERT_EQ(200000, model_number(CHIP, "watchdog_us"));
	set(CHIP, "limp_home_brightness", "4095 0 3000 1000 0 0 0 0 0 0 0 0");
	ASSERT_EQ(0xffa, model_register(CHIP, CNFG_WATCHDOG));

	ASSERT_EQ(1, chip_history(CHIP).count);
}

TEST_F(lamp, each_mask_has_its_own_bit)
{
	static const char * const masks[] = {
		"mask_thermal_warning", "mask_reference", "mask_charge_pump", "mask_short",
		"mask_open", NULL, "mask_communication",
	};

	for (unsigned int bit = 0; bit < COUNT_OF(masks); bit++) {
		if (!masks[bit])
			continue;
		set(CHIP, masks[bit], "1");
		ASSERT_EQ(1 << bit, model_register(CHIP, CNFG_MSK_GEN));
		set(CHIP, masks[bit], "0");
	}
	set(CHIP, "mask_channels", "1,10-11");
	ASSERT_EQ(0xc02, model_register(CHIP, CNFG_MSK_LED));
}

TEST_F(lamp, a_restart_cures_a_cold_crank)
{
	static const char * const cranks[] = { "cold-crank", "brownout 2", "supply 3000" };
	const char *thresholds = "1400 3600 4000 5500 6000 6600 7200 7700 1400 1400 1400 3600";

	set(CHIP, "slew_us", "26");
	set(CHIP, "open_threshold_mv", "9330");
	set(CHIP, "short_threshold_mv", thresholds);

	for (unsigned int i = 0; i < COUNT_OF(cranks); i++) {
		inject(CHIP, "%s", cranks[i]);
		ASSERT_EQ(14000, model_number(CHIP, "open_mv"));

		/* Only the first leaves no trace. */
		if (!i)
			put(CHIP->dir, "restart", "1");
		sleep_ms(POLL_MS);
		inject(CHIP, "supply 5000");
		sleep_ms(2 * POLL_MS);

		ASSERT_STREQ("none", model_state(CHIP, "cold_crank"));
		ASSERT_EQ(3, model_number(CHIP, "slew"));
		ASSERT_EQ(9330, model_number(CHIP, "open_mv"));
		ASSERT_STREQ(thresholds, model_state(CHIP, "short_mv"));
	}
}

TEST_F(lamp, chained_chips_start_their_pwm_together)
{
	struct chip *next = CHIP + 1;

	set(CHIP, "clock_output", "1");
	set(next, "clock_input_hz", "16384000");
	ASSERT_EQ(1, model_number(CHIP, "clkout"));
	ASSERT_STREQ("external", model_state(next, "clock"));
	ASSERT_EQ(model_number(CHIP, "pwm_epoch_ns"), model_number(next, "pwm_epoch_ns"));

	inject(next, "brownout 2");
	sleep_ms(3 * POLL_MS);
	ASSERT_STREQ("run", model_state(next, "mode"));
	ASSERT_EQ(model_number(CHIP, "pwm_epoch_ns"), model_number(next, "pwm_epoch_ns"));
}

TEST_F(lamp, a_dead_last_chip_does_not_leave_the_others_out_of_step)
{
	long long epoch;

	set(CHIP + 1, "clock_input_hz", "16384000");
	put(LAMP->dir, "mode", "standby");
	inject(last_chip(LAMP), "power off");
	put(LAMP->dir, "mode", "run");
	sleep_ms(4 * POLL_MS);

	ASSERT_STREQ("run", model_state(CHIP, "mode"));
	ASSERT_EQ(model_number(CHIP, "pwm_epoch_ns"), model_number(CHIP + 1, "pwm_epoch_ns"));

	/* Looking for the dead one must not darken them again and again. */
	epoch = model_number(CHIP, "pwm_epoch_ns");
	sleep_ms(1000);
	ASSERT_EQ(epoch, model_number(CHIP, "pwm_epoch_ns"));
}

TEST_F(lamp, a_clock_that_is_too_slow_is_refused_with_the_cause)
{
	ASSERT_EQ(-EINVAL, try_put(CHIP->dir, "clock_input_hz", "400000"));
	ASSERT_TRUE(klog_has("below 819200 Hz"));
	ASSERT_EQ(0, get_number(CHIP->dir, "clock_input_hz"));
}

TEST_F(lamp, each_chip_fault_comes_and_goes)
{
	static const char * const faults[][3] = {
		{ "temp 145", "thermal-warning", "temp 25" },
		{ "temp 170", "thermal-warning thermal-shutdown", "temp 25" },
		{ "charge-pump bad", "charge-pump", "charge-pump good" },
		{ "clkin 0", "clock", "clkin 16384000" },
		{ "otp bad", "memory", "otp good" },
		{ "rgrade 0", "reference", "rgrade 1050" },
		{ "raddr open", "reference", "raddr good" },
	};

	set(CHIP, "clock_input_hz", "16384000");
	for (unsigned int i = 0; i < COUNT_OF(faults); i++) {
		inject(CHIP, "%s", faults[i][0]);
		EXPECT_TRUE(becomes(CHIP->dir, "faults", faults[i][1], POLL_MS));
		EXPECT_TRUE(stays(CHIP->dir, "faults", faults[i][1], POLL_MS));
		inject(CHIP, "%s", faults[i][2]);
		ASSERT_TRUE(becomes(CHIP->dir, "faults", "none", POLL_MS));
		ASSERT_STREQ(faults[i][1], get(CHIP->dir, "faults_latched"));
		put(CHIP->dir, "faults_latched", "all");
	}

	inject(CHIP, "uart-error 0x40");
	ASSERT_TRUE(becomes(CHIP->dir, "faults_latched", "communication", POLL_MS));
}

TEST_F(lamp, a_chip_stays_dark_until_its_charge_pump_is_up)
{
	light(LAMP, &self->frame);
	inject(CHIP, "charge-pump bad");
	put(CHIP->dir, "restart", "1");
	sleep_ms(POLL_MS);
	EXPECT_STREQ("standby", model_state(CHIP, "mode"));
	EXPECT_STREQ("unchecked", get(LED(0), "faults"));

	inject(CHIP, "charge-pump good");
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 2 * POLL_MS));
}

/* A warm chip has its status read once more, after the start has decided to leave it dark. */
TEST_F(lamp, a_charge_pump_that_comes_up_at_any_moment_of_a_start_is_noticed)
{
	light(LAMP, &self->frame);
	inject(CHIP, "temp 145");

	/* A start that has waited for the pump ends after about 11 ms. */
	for (int64_t delay = 8 * MS; delay < 13 * MS; delay += 400 * US) {
		inject(CHIP, "charge-pump bad");
		put(CHIP->dir, "restart", "1");
		sleep_until(now() + delay);
		inject(CHIP, "charge-pump good");
		sleep_ms(POLL_MS + SETTLE_MS);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 0))
			TH_LOG("the pump came up after %lld us", delay / US);
	}
}

TEST_F(lamp, a_register_is_written_through_debugfs_and_put_back)
{
	const char *dir = text("/sys/kernel/debug/ledbus/%s.0", LAMP->name);

	put(dir, "register", "PWM12 0xabc");
	ASSERT_EQ(0xabc, pin(CHIP, 11));
	ASSERT_EQ(0, shell("grep -qx 'PWM12 0x4d 0x0abc' %s/registers", dir));
	ASSERT_TRUE(pin_shows(CHIP, 11, 0, 14 * POLL_MS));
}

TEST_F(lamp, thermal_shutdown_does_to_the_leds_what_was_set)
{
	light(LAMP, &self->frame);
	inject(CHIP, "temp 170");
	ASSERT_EQ(0, pin(CHIP, 0));
	set(CHIP, "thermal_shutdown_leds", "on");
	ASSERT_EQ(TOP, pin(CHIP, 0));
}

TEST_F(lamp, a_short_is_unchecked_where_the_chip_cannot_see_it)
{
	static const struct {
		const char *setting, *value;
		unsigned int hidden, seen;
	} limits[] = {
		{ "short_min_brightness", "16", TOP, TOP - 1 },
		{ "short_min_brightness", "300", 299, 300 },
		{ "slew_us", "160", 1310, 1311 },
	};

	inject(CHIP, "short 2");
	for (unsigned int i = 0; i < COUNT_OF(limits); i++) {
		set(CHIP, limits[i].setting, limits[i].value);
		put(LED(2), "brightness", "%u", limits[i].hidden);
		sleep_ms(2 * POLL_MS);
		ASSERT_STREQ("unchecked", get(LED(2), "faults"));
		put(LED(2), "brightness", "%u", limits[i].seen);
		ASSERT_TRUE(becomes(LED(2), "faults", "short", POLL_MS));
	}
}

TEST_F(lamp, a_bypassed_led_is_dark_and_untested)
{
	light(LAMP, &self->frame);
	inject(CHIP, "open 3");
	ASSERT_TRUE(becomes(LED(3), "faults", "open", POLL_MS));

	set(CHIP, "bypassed_channels", "3-4");
	ASSERT_TRUE(becomes(LED(3), "faults", "unchecked", 2 * POLL_MS));
	ASSERT_EQ(0, pin(CHIP, 4));
	ASSERT_EQ(2000, pin(CHIP, 5));
}

TEST_F(lamp, an_open_that_lasts_until_a_reset_reads_so)
{
	light(LAMP, &self->frame);
	inject(CHIP, "open-latch on");
	inject(CHIP, "open 3");
	sleep_ms(POLL_MS);
	inject(CHIP, "heal 3");
	EXPECT_TRUE(stays(LED(3), "faults", "open", 2 * POLL_MS));

	inject(CHIP, "brownout 2");
	EXPECT_TRUE(becomes(LED(3), "faults", "none", 4 * POLL_MS));
	inject(CHIP, "open-latch off");
}

TEST_F(lamp, the_shortest_watchdog_outlasts_the_silences_for_a_dead_chip)
{
	set(CHIP, "watchdog_ms", "50");
	put(LAMP->dir, "poll_ms", "1000");
	inject(last_chip(LAMP), "power off");
	sleep_ms(3000);

	ASSERT_STREQ("offline", get(last_chip(LAMP)->dir, "state"));
	ASSERT_EQ(0, model_number(CHIP, "watchdog_trips"));
}

TEST_F(lamp, the_binning_resistor_is_read_or_known_to_be_missing)
{
	const char *hwmon;

	inject(CHIP, "rgrade 2150");
	EXPECT_EQ(13, get_number(CHIP->dir, "bin"));
	EXPECT_EQ(2150, get_number(CHIP->dir, "bin_ohms"));

	set(CHIP, "mask_reference", "1");
	inject(CHIP, "rgrade 0");
	EXPECT_EQ(-ENODATA, try_get(CHIP->dir, "bin"));
	EXPECT_TRUE(stays(CHIP->dir, "faults", "none", POLL_MS));
	hwmon = chip_hwmon(CHIP);
	EXPECT_EQ(1, get_number(hwmon, "in1_min_alarm"));
	EXPECT_EQ(0, get_number(hwmon, "in1_max_alarm"));
	inject(CHIP, "rgrade 1050");
}

TEST_F(lamp, the_sensors_program_shows_inputs_and_alarms)
{
	static const char * const lines[] = {
		"rtemp: +450.00 mV", "rgrade: +420.00 mV", "die:.*high = .140.0.*ALARM .HIGH.",
		"crit = .165.0",
	};

	inject(CHIP, "adc 0 450");
	inject(CHIP, "temp 150");
	ASSERT_EQ(0, shell("sensors 'max25608_bench_0-*' >/run/sensors"));
	for (unsigned int i = 0; i < COUNT_OF(lines); i++) {
		ASSERT_EQ(0, shell("grep -Eq '%s' /run/sensors", lines[i]))
			TH_LOG("no %s in %s", lines[i], get("/run", "sensors"));
	}
}

TEST_HARNESS_MAIN
