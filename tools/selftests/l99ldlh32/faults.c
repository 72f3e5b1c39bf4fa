// SPDX-License-Identifier: GPL-2.0
/*
 * The L99LDLH32's own faults, its reactions to those of LEDs, and its sensors.
 *
 * boards: l99ldlh32-1
 */
#include "lib/fixture.h"

#define CHIP		(&LAMP->chips[0])
#define LED(n)		(lamp_led(LAMP, n)->dir)
#define NOTICE_MS	250
/* One step of the ADC */
#define STEP_MV		157

static const struct {
	const char *harm;
	const char *cure;
	const char *fault;
	const char *alarm;
} faults[] = {
	{ "temp 145", "temp 25", "thermal-warning", "temp1_max_alarm" },
	{ "temp 180", "temp 25", "thermal-shutdown", "temp1_crit_alarm" },
	{ "supply 3500", "supply 13500", "undervoltage", "in0_lcrit_alarm" },
	{ "adc 1 7000", "adc 1 12000", "regulator", "in1_min_alarm" },
	{ "adc 0 1900", "adc 0 2400", "derating", "in2_min_alarm" },
	{ "adc 0 100", "adc 0 2400", "thermistor", "in2_lcrit_alarm" },
	{ "reference bad", "reference good", "reference" },
	{ "parity 3 bad", "parity 3 good", "memory" },
};

static bool reads_about(struct chip *chip, const char *file, long long value, long long step)
{
	return within(file, get_number(chip_hwmon(chip), file), value - step, value + step);
}

static unsigned int current(const struct chip *chip)
{
	return strtoul(get(chip->model, "currents"), NULL, 10);
}

static void light(struct lamp *lamp, struct frame *frame, unsigned int level)
{
	frame_fill(lamp, frame, level);
	lamp_show(lamp, frame);
}

LAMP_FIXTURE(lamp, NULL);

TEST_F(lamp, each_chip_fault_comes_and_goes_with_its_alarm)
{
	for (unsigned int i = 0; i < COUNT_OF(faults); i++) {
		inject(CHIP, "%s", faults[i].harm);
		EXPECT_TRUE(gains(CHIP->dir, "faults", faults[i].fault, NOTICE_MS));
		if (faults[i].alarm)
			EXPECT_TRUE(becomes(chip_hwmon(CHIP), faults[i].alarm, "1", 0));

		inject(CHIP, "%s", faults[i].cure);
		EXPECT_TRUE(becomes(CHIP->dir, "faults", "none", NOTICE_MS));
		EXPECT_TRUE(gains(CHIP->dir, "faults_latched", faults[i].fault, 0));
		if (faults[i].alarm)
			EXPECT_TRUE(becomes(chip_hwmon(CHIP), faults[i].alarm, "0", 0));
		put(CHIP->dir, "faults_latched", "all");
	}
}

TEST_F(lamp, a_low_pre_regulator_is_restarted_and_leaves_leds_unchecked)
{
	light(LAMP, &self->frame, 200);
	inject(CHIP, "forget");
	inject(CHIP, "adc 1 7000");
	EXPECT_TRUE(gains(CHIP->dir, "faults", "regulator", NOTICE_MS));
	sleep_ms(5);
	EXPECT_LT(0, model_number(CHIP, "vref_restarts"));
	EXPECT_EQ(0, model_register(CHIP, 0x17) & 1 << 22);
	EXPECT_TRUE(stays(LED(0), "faults", "unchecked", 200));

	inject(CHIP, "adc 1 12000");
	EXPECT_TRUE(becomes(LED(0), "faults", "none", 400));
}

TEST_F(lamp, an_led_is_unchecked_exactly_where_the_chip_cannot_test_it)
{
	inject(CHIP, "open 0");
	inject(CHIP, "open 1");
	light(LAMP, &self->frame, 85);
	put(LED(1), "brightness", "86");
	put(LED(2), "brightness", "86");

	EXPECT_TRUE(becomes(LED(1), "faults", "open", NOTICE_MS));
	EXPECT_TRUE(becomes(LED(2), "faults", "none", NOTICE_MS));
	EXPECT_STREQ("unchecked", get(LED(0), "faults"));
}

TEST_F(lamp, group_off_darkens_a_group_once_and_spares_the_other)
{
	put(CHIP->dir, "din_channels", "0-15");
	put(CHIP->dir, "fault_reaction", "group-off");
	light(LAMP, &self->frame, 200);
	history_forget(LAMP);

	inject(CHIP, "open 2");
	sleep_ms(1000);
	EXPECT_STREQ("open", get(LED(2), "faults"));
	EXPECT_STREQ("16-31", get(CHIP->dir, "active_channels"));
	EXPECT_EQ(2, pin_history(CHIP, 3).count);

	/* Dark LEDs cannot be tested. */
	EXPECT_STREQ("unchecked", get(LED(3), "faults"));
	EXPECT_STREQ("none", get(LED(16), "faults"));

	inject(CHIP, "heal 2");
	put(CHIP->dir, "fault_reaction", "others-stay-on");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, NOTICE_MS));
}

TEST_F(lamp, the_threshold_decides_what_is_a_short)
{
	light(LAMP, &self->frame, 200);
	inject(CHIP, "forward 7 3000");
	sleep_ms(NOTICE_MS);
	EXPECT_STREQ("none", get(LED(7), "faults"));

	put(CHIP->dir, "short_threshold_mv", "4000");
	EXPECT_TRUE(becomes(LED(7), "faults", "short", NOTICE_MS));
	inject(CHIP, "forward 7 6000");
}

TEST_F(lamp, sensors_follow_the_chips_surroundings)
{
	light(LAMP, &self->frame, 200);
	for (int i = 0; i < 32; i++)
		inject(CHIP, "forward %d %d", i, 2000 + 250 * i);
	inject(CHIP, "temp -20");
	inject(CHIP, "supply 24000");
	inject(CHIP, "adc 0 2200");
	sleep_ms(20);

	EXPECT_TRUE(reads_about(CHIP, "temp1_input", -20000, 1600));
	EXPECT_TRUE(reads_about(CHIP, "in0_input", 24000, STEP_MV));
	EXPECT_TRUE(reads_about(CHIP, "in1_input", 12000, STEP_MV));
	EXPECT_TRUE(reads_about(CHIP, "in2_input", 2200, 10));
	EXPECT_TRUE(reads_about(CHIP, "in3_input", 9750, STEP_MV));
	for (int i = 0; i < 32; i++)
		EXPECT_TRUE(reads_about(CHIP, text("in%d_input", 4 + i), 2000 + 250 * i,
					STEP_MV / 2));

	EXPECT_EQ(0, shell("sensors | grep -qz 'supply: *24.00 V.*junction: *-20\\.'"));

	for (int i = 0; i < 32; i++)
		inject(CHIP, "forward %d 6000", i);
	inject(CHIP, "supply 13500");
	inject(CHIP, "adc 0 2400");
}

TEST_F(lamp, the_power_good_limit_can_be_set_through_hwmon)
{
	put(chip_hwmon(CHIP), "in1_min", "13000");
	EXPECT_TRUE(reads_about(CHIP, "in1_min", 13000, STEP_MV / 2));
	EXPECT_TRUE(gains(CHIP->dir, "faults", "regulator", NOTICE_MS));
}

/* Table 78: 60 degrees are 1908 mV, and 80 are 1423. */
TEST_F(lamp, the_ntc_halves_the_current_over_twenty_degrees)
{
	put(LED(0), "current_microamp", "15000");
	put(CHIP->dir, "derating_start_celsius", "60");
	EXPECT_EQ(1908, get_number(chip_hwmon(CHIP), "in2_min"));

	inject(CHIP, "adc 0 1908");
	EXPECT_EQ(15000, current(CHIP));
	inject(CHIP, "adc 0 1423");
	EXPECT_EQ(7500, current(CHIP));
	inject(CHIP, "adc 0 2400");
}

TEST_HARNESS_MAIN
