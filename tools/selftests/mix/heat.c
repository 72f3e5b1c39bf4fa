// SPDX-License-Identifier: GPL-2.0
/*
 * Thermistors and derating, on each chip that has sensors.
 *
 * boards: tools/selftests/mix/heat.dts
 */
#include <math.h>

#include "lib/fixture.h"

/* The board derates from 60 to 100 degrees, down to this. */
#define FLOOR		904
/* A round of readings, and the whole way down or up */
#define ROUND_MS	1200
#define FALL_MS		(ROUND_MS + 2600)
#define RISE_MS		(ROUND_MS + 10500)

#define OPEN		1e12
#define SHORTED		0

/* The chip with the thermistor, and the one whose pin is watched */
#define SENSING		last_chip(LAMP)
#define WATCHED		(LAMP->chips)

FIXTURE(heat) {
	struct lamp lamp;
	struct frame frame;
};

FIXTURE_VARIANT(heat) {
	const char *label;
	const char *pin;
	const char *channel;	/* in hwmon */
	unsigned int adc;	/* in the model */
	double fixed_ohms;	/* negative for a pull-down */
	double supply_mv;
};

FIXTURE_VARIANT_ADD(heat, sa33756) { "sa33756", "adc2", "temp2", 1, 33000, 5000 };
FIXTURE_VARIANT_ADD(heat, ind83080) { "ind83080", "adc1", "temp5", 0, -4700, 4600 };
FIXTURE_VARIANT_ADD(heat, max25608) { "max25608", "rtemp", "temp2", 0, 3300, 1800 };
FIXTURE_VARIANT_ADD(heat, l99ldlh32) { "l99ldlh32", "ntc", "temp2", 0, 2200, 3300 };

LAMP_FIXTURE_STEPS(heat, variant->label);

static void set_ohms(struct lamp *lamp, const FIXTURE_VARIANT(heat) * const variant, double ohms)
{
	double fixed = fabs(variant->fixed_ohms);
	double share = (variant->fixed_ohms < 0 ? fixed : ohms) / (fixed + ohms);

	/* The iND83080's regulator is 8% low, which a ratiometric reading does not see. */
	if (!strcmp(variant->label, "ind83080"))
		inject(last_chip(lamp), "vdd %.0f", variant->supply_mv);
	inject(last_chip(lamp), "adc %u %.0f", variant->adc, share * variant->supply_mv);
}

#define SET_OHMS(ohms)	set_ohms(LAMP, variant, ohms)
#define SET_CELSIUS(c)	SET_OHMS(10000 * exp(3434 * (1 / (273.15 + (c)) - 1 / 298.15)))

static void light_up(struct lamp *lamp, struct frame *frame)
{
	frame_fill(lamp, frame, lamp->max);
	lamp_show(lamp, frame);
	sleep_ms(SETTLE_MS);
	history_forget(lamp);
}

/* The level that has these thousandths of full light, by the bus's curve */
static unsigned int level_for(const struct lamp *lamp, unsigned int factor)
{
	const char *curve = get(lamp->dir, "curve");
	long light, below = 0, wanted = factor * 1000L;
	char *end;

	if (!strcmp(curve, "linear"))
		return lround(lamp->max * factor / 1000.0);

	for (unsigned int level = 0; level <= lamp->max; level++, curve = end, below = light) {
		light = strtol(curve, &end, 10);
		if (light >= wanted)
			return light - wanted < wanted - below ? level : level - 1;
	}
	fail("the curve does not reach full light");
}

/* Whether the factor comes to this, with a wake-up of poll(), and shows on the first pin */
static bool derates_to(struct lamp *lamp, unsigned int factor, unsigned int ms)
{
	int fd = notice_open(lamp->dir, "derating");
	char wanted[16];
	bool came;

	snprintf(wanted, sizeof(wanted), "%u", factor);
	came = notice_comes(fd, wanted, ms);
	close(fd);
	return came && pin_shows(lamp->chips, 0, level_for(lamp, factor), 50);
}

TEST_F(heat, a_thermistor_is_a_temperature_unless_open_or_shorted)
{
	char hwmon[MAX_DIR], input[32];

	snprintf(hwmon, sizeof(hwmon), "%s", chip_hwmon(SENSING));
	snprintf(input, sizeof(input), "%s_input", variant->channel);
	EXPECT_STREQ(variant->pin, get(hwmon, text("%s_label", variant->channel)));
	EXPECT_STRNE(variant->pin, get(hwmon, "temp1_label"));
	EXPECT_FALSE(exists(chip_hwmon(WATCHED), input));

	for (int celsius = 40; celsius <= 120; celsius += 20) {
		SET_CELSIUS(celsius);
		sleep_ms(SETTLE_MS);
		EXPECT_TRUE(within(input, get_number(hwmon, input), celsius * 1000 - 1500,
				   celsius * 1000 + 1500));
	}

	SET_OHMS(OPEN);
	sleep_ms(SETTLE_MS);
	EXPECT_EQ(-ENODATA, try_get(hwmon, input));
	SET_OHMS(SHORTED);
	sleep_ms(SETTLE_MS);
	EXPECT_EQ(-ENODATA, try_get(hwmon, input));
}

TEST_F(heat, light_falls_smoothly_to_the_floor_and_returns)
{
	struct history history;

	light_up(LAMP, &self->frame);
	SET_CELSIUS(110);
	ASSERT_TRUE(derates_to(LAMP, FLOOR, FALL_MS));
	ASSERT_TRUE(stays(LAMP->dir, "derating", "904", 300));
	SET_CELSIUS(50);
	ASSERT_TRUE(derates_to(LAMP, 1000, RISE_MS));

	history = pin_history(WATCHED, 0);
	ASSERT_GT(history.count, 4);
	for (unsigned int i = 1; i < history.count; i++)
		ASSERT_LE(abs(history.samples[i].level[0] - history.samples[i - 1].level[0]),
			  LAMP->max * 4 / 1000 + 1);
}

TEST_F(heat, the_hottest_die_counts_too)
{
	NEEDS("temp");
	light_up(LAMP, &self->frame);
	SET_CELSIUS(50);
	inject(SENSING, "temp 110");
	ASSERT_TRUE(derates_to(LAMP, FLOOR, FALL_MS));
}

TEST_F(heat, a_sensor_that_jitters_moves_nothing)
{
	long long factor;

	light_up(LAMP, &self->frame);
	SET_CELSIUS(81);
	sleep_ms(FALL_MS);
	factor = get_number(LAMP->dir, "derating");
	ASSERT_TRUE(within("derating", factor, 946, 953));

	/* Two degrees are at least one step of each ADC. */
	history_forget(LAMP);
	for (int i = 0; i < 4; i++) {
		SET_CELSIUS(i % 2 ? 81 : 79);
		sleep_ms(ROUND_MS);
		ASSERT_EQ(factor, get_number(LAMP->dir, "derating"));
	}
	EXPECT_TRUE(pin_went(WATCHED, 0, text("%u", level_for(LAMP, factor))));
}

TEST_F(heat, a_sensor_that_fails_gives_no_light_back)
{
	light_up(LAMP, &self->frame);
	SET_CELSIUS(110);
	ASSERT_TRUE(derates_to(LAMP, FLOOR, FALL_MS));

	klog_forget();
	SET_OHMS(OPEN);
	sleep_ms(2 * ROUND_MS);
	EXPECT_EQ(1, klog_count(text("the thermistor on %s is open or shorted", variant->pin)));
	SET_OHMS(SHORTED);
	sleep_ms(ROUND_MS);
	inject(SENSING, "power off");
	sleep_ms(2 * ROUND_MS);
	EXPECT_EQ(FLOOR, get_number(LAMP->dir, "derating"));
	EXPECT_TRUE(pin_shows(WATCHED, 0, level_for(LAMP, FLOOR), 0));
}

TEST_F(heat, limp_home_levels_are_not_scaled)
{
	if (try_put(WATCHED->dir, "limp_home_brightness", "%u", LAMP->max))
		SKIP(return, "its limp-home levels come from its memory");

	light_up(LAMP, &self->frame);
	SET_CELSIUS(110);
	ASSERT_TRUE(derates_to(LAMP, FLOOR, FALL_MS));
	put(LAMP->dir, "mode", "limp-home");
	EXPECT_TRUE(pin_shows(WATCHED, 0, LAMP->max, 50));
}

TEST_F(heat, standby_is_silent_and_the_lamp_may_cool_in_it)
{
	NEEDS("sleeps");
	light_up(LAMP, &self->frame);
	SET_CELSIUS(70);
	sleep_ms(2 * ROUND_MS);
	ASSERT_LT(get_number(LAMP->dir, "derating"), 980);

	put(LAMP->dir, "mode", "standby");
	EXPECT_EQ(0, wire_load(LAMP));

	/* That is beyond the range of the L99LDLH32's input. */
	SET_CELSIUS(20);
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(derates_to(LAMP, 1000, RISE_MS));
}

TEST_HARNESS_MAIN
