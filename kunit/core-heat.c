// SPDX-License-Identifier: GPL-2.0
/*
 * The arithmetic of thermistors and of derating.
 */
#include <kunit/test.h>
#include <linux/module.h>

#include "core/mix/heat.h"
#include "core/mix/thermistor.h"

#define STEPS_PER_SECOND	(1000 / LEDBUS_HEAT_STEP_MS)

/* The circuit of the L99LDLH32's table 78, with the B value for 25 to 85 degrees */
static const struct ledbus_divider table_78 = { 10000, 3434, 2200, false, 3300, 2500 };

static void expect_temperature(struct kunit *test, const struct ledbus_divider *divider, int mv,
			       long wanted, long tolerance)
{
	long found = 0;

	KUNIT_EXPECT_EQ(test, ledbus_divider_temperature(divider, mv, &found), 0);
	KUNIT_EXPECT_LE_MSG(test, abs(found - wanted), tolerance, "%d mV gave %ld", mv, found);
}

static void a_thermistor_follows_the_b_equation(struct kunit *test)
{
	/* Worked out in floating point */
	static const struct {
		struct ledbus_divider divider;
		int mv;
		long millicelsius;
	} points[] = {
		{ { 10000, 3380, 10000, false, 1800, 1800 }, 900, 25000 },
		{ { 10000, 3380, 10000, false, 1800, 1800 }, 1700, -34614 },
		{ { 10000, 3380, 10000, false, 1800, 1800 }, 167, 100067 },
		{ { 10000, 3380, 10000, false, 1800, 1800 }, 60, 150979 },
		{ { 10000, 3380, 10000, true, 5000, 5000 }, 300, -33231 },
		{ { 10000, 3380, 10000, true, 5000, 5000 }, 4535, 99958 },
		{ { 100000, 4250, 470000, false, 5000, 1200 }, 1100, 19218 },
		{ { 100000, 4250, 470000, false, 5000, 1200 }, 40, 113852 },
		{ { 10000000, 10000, 100, true, 60000, 5500 }, 2000, 120636 },
		{ { 100, 1000, 100, false, 3300, 5500 }, 2000, -8935 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(points); i++)
		expect_temperature(test, &points[i].divider, points[i].mv, points[i].millicelsius,
				   2);
}

static void a_real_thermistor_is_within_a_degree(struct kunit *test)
{
	static const int mv[] = { 2034, 1908, 1783, 1660, 1423, 1207, 1106, 1013 };
	static const int celsius[] = { 55, 60, 65, 70, 80, 90, 95, 100 };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(mv); i++)
		expect_temperature(test, &table_78, mv[i], celsius[i] * 1000, 1000);
}

static void an_open_or_a_short_is_no_temperature(struct kunit *test)
{
	static const int rails[] = { -3, 0, 21, 1779, 1800, 5000 };
	struct ledbus_divider divider = { 10000, 3380, 10000, false, 1800, 1800 };
	unsigned int i;
	long found;

	for (i = 0; i < 2 * ARRAY_SIZE(rails); i++) {
		divider.pulldown = i & 1;
		KUNIT_EXPECT_EQ(test, ledbus_divider_temperature(&divider, rails[i / 2], &found),
				-ENODATA);
	}

	/* This circuit leaves the ADC's range below 36 degrees. */
	KUNIT_EXPECT_EQ(test, ledbus_divider_temperature(&table_78, 2500, &found), -ERANGE);
	KUNIT_EXPECT_EQ(test, ledbus_divider_temperature(&table_78, 30, &found), -ENODATA);
}

static void the_target_falls_in_a_straight_line(struct kunit *test)
{
	const struct ledbus_heat_limits limits = { 80000, 120000, 200 };

	KUNIT_EXPECT_EQ(test, ledbus_heat_target(&limits, -40000), 1000);
	KUNIT_EXPECT_EQ(test, ledbus_heat_target(&limits, 80000), 1000);
	KUNIT_EXPECT_EQ(test, ledbus_heat_target(&limits, 90000), 800);
	KUNIT_EXPECT_EQ(test, ledbus_heat_target(&limits, 120000), 200);
	KUNIT_EXPECT_EQ(test, ledbus_heat_target(&limits, 200000), 200);
}

static void a_sensor_that_fails_keeps_its_temperature(struct kunit *test)
{
	static const int errors[] = { -ETIMEDOUT, -ENODATA, -ERANGE };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(errors); i++) {
		struct ledbus_heat heat = { .temperature = 100000 };

		ledbus_heat_update(&heat, errors[i], 0);
		heat.paused = true;
		ledbus_heat_update(&heat, errors[i], 0);
		KUNIT_EXPECT_EQ(test, heat.temperature, 100000);
	}
}

static void a_thermistor_can_cool_out_of_range_in_a_pause(struct kunit *test)
{
	struct ledbus_heat heat = { .temperature = 100000, .paused = true };

	ledbus_heat_update(&heat, -ERANGE, 0);
	KUNIT_EXPECT_EQ(test, heat.temperature, 0);
}

/*
 * A lamp at 60 degrees, which full light would heat by 80 more. Its sensor lags by 2 s,
 * has steps of 1.5 degrees and jitters by one. Returns how far the factor ranges in the
 * last 5 of 20 minutes, and leaves it in @factor.
 */
static u32 run_loop(const struct ledbus_heat_limits *limits, int lamp_seconds, u32 *factor)
{
	int lamp = 60000000, sensor = lamp;	/* in millionths of a degree */
	u32 target = 1000, low = 1000, high = 0;
	struct ledbus_heat heat = {};
	unsigned int step;

	*factor = 1000;
	for (step = 0; step < 1200 * STEPS_PER_SECOND; step++) {
		lamp += (60000000 + 80000 * (int)*factor - lamp) / lamp_seconds / STEPS_PER_SECOND;
		sensor += (lamp - sensor) / 2 / STEPS_PER_SECOND;

		if (step % STEPS_PER_SECOND == 0) {
			ledbus_heat_update(&heat, 0, (sensor / 1500000 + !(step % 7)) * 1500);
			target = ledbus_heat_target(limits, heat.temperature);
		}
		*factor = ledbus_heat_step(*factor, target);

		if (step >= 900 * STEPS_PER_SECOND) {
			low = min(low, *factor);
			high = max(high, *factor);
		}
	}
	return high - low;
}

static void a_thermal_loop_comes_to_rest(struct kunit *test)
{
	static const int lamp_seconds[] = { 1, 5, 20, 100 };
	/* The first gives the steepest line that a description may have. */
	static const int spans[] = { 20000, 30000, 40000 };
	unsigned int i, j;
	u32 factor;

	for (i = 0; i < ARRAY_SIZE(lamp_seconds); i++) {
		for (j = 0; j < ARRAY_SIZE(spans); j++) {
			struct ledbus_heat_limits limits = { 90000, 90000 + spans[j], 100 };
			u32 swing = run_loop(&limits, lamp_seconds[i], &factor);
			int settled = 60000 + 80 * factor;

			KUNIT_EXPECT_EQ_MSG(test, swing, 0, "lamp of %d s, span %d",
					    lamp_seconds[i], spans[j]);
			KUNIT_EXPECT_GE(test, settled, limits.start - LEDBUS_HEAT_HYSTERESIS);
			KUNIT_EXPECT_LE(test, settled, limits.end);
		}
	}
}

static struct kunit_case ledbus_heat_cases[] = {
	KUNIT_CASE(a_thermistor_follows_the_b_equation),
	KUNIT_CASE(a_real_thermistor_is_within_a_degree),
	KUNIT_CASE(an_open_or_a_short_is_no_temperature),
	KUNIT_CASE(the_target_falls_in_a_straight_line),
	KUNIT_CASE(a_sensor_that_fails_keeps_its_temperature),
	KUNIT_CASE(a_thermistor_can_cool_out_of_range_in_a_pause),
	KUNIT_CASE(a_thermal_loop_comes_to_rest),
	{ }
};

static struct kunit_suite ledbus_heat_suite = {
	.name = "ledbus-heat",
	.test_cases = ledbus_heat_cases,
};

kunit_test_suite(ledbus_heat_suite);

MODULE_DESCRIPTION("KUnit tests of ledbus thermistors and derating");
MODULE_LICENSE("GPL");
