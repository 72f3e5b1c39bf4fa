// SPDX-License-Identifier: GPL-2.0
/*
 * From a divider's voltage to its thermistor's temperature, by the B equation:
 *
 *	1 / T = 1 / T25 + ln(R / R25) / B
 *
 * Temperatures are in millidegrees Celsius.
 */
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/units.h>

#include "core/export.h"
#include "core/mix/thermistor.h"

#define LEDBUS_T25_MILLIKELVIN	298150

/* No thermistor is rated beyond these, so such a reading is a fault of the wiring. */
#define LEDBUS_COLDEST		(-55000)
#define LEDBUS_HOTTEST		200000

/* The low end of the automotive temperature grades */
#define LEDBUS_COLDEST_LAMP	(-40000)

/* Logarithms have this many bits after the point. */
#define LEDBUS_LOG_BITS		20
#define LEDBUS_LOG_ONE		BIT_ULL(LEDBUS_LOG_BITS)
#define LEDBUS_LN_2		726817

/* Squaring a number doubles its logarithm, which brings the next bit before the point. */
static s32 ledbus_log2(u32 number)
{
	s32 log = __fls(number);
	u64 mantissa = (u64)number << (31 - log);
	unsigned int i;

	for (i = 0; i < LEDBUS_LOG_BITS; i++) {
		mantissa = (mantissa * mantissa) >> 31;
		log <<= 1;
		if (mantissa >> 32) {
			mantissa >>= 1;
			log |= 1;
		}
	}
	return log;
}

/* @mv lies between the rails. The result is within LEDBUS_COLDEST and LEDBUS_HOTTEST. */
static int ledbus_solve(const struct ledbus_divider *divider, u32 mv)
{
	s32 log = ledbus_log2(mv) - ledbus_log2(divider->supply_mv - mv);
	s64 beta = divider->beta * 1000LL * LEDBUS_LOG_ONE;
	s64 ln, divisor, millikelvin;

	/* The two resistances are to each other as the voltages across them. */
	if (divider->pulldown)
		log = -log;
	log += ledbus_log2(divider->fixed_ohms) - ledbus_log2(divider->ohms);
	ln = ((s64)log * LEDBUS_LN_2) >> LEDBUS_LOG_BITS;

	divisor = beta + LEDBUS_T25_MILLIKELVIN * ln;
	if (divisor <= 0)
		return LEDBUS_HOTTEST;

	millikelvin = div64_s64(beta * LEDBUS_T25_MILLIKELVIN, divisor);
	return clamp_t(s64, millikelvin + ABSOLUTE_ZERO_MILLICELSIUS, LEDBUS_COLDEST,
		       LEDBUS_HOTTEST);
}

/*
 * An open or a short puts the input at a rail, give or take the ADC's error of a few
 * codes in 256, and the supply's of 3%. These are the voltages that are clear of that.
 */
static u32 ledbus_lowest_mv(const struct ledbus_divider *divider)
{
	return min(divider->supply_mv, divider->full_scale_mv) / 64;
}

static u32 ledbus_highest_mv(const struct ledbus_divider *divider)
{
	return min(divider->supply_mv * 31 / 32, divider->full_scale_mv * 63 / 64);
}

/* Gives the ends of what a divider can measure. */
void ledbus_divider_range(const struct ledbus_divider *divider, int *coldest, int *hottest)
{
	int low = ledbus_solve(divider, ledbus_lowest_mv(divider));
	int high = ledbus_solve(divider, ledbus_highest_mv(divider));

	*coldest = min(low, high);
	*hottest = max(low, high);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_divider_range);

/*
 * Returns 0, or -ENODATA if the thermistor is open or shorted. Some dividers leave the
 * ADC's range in a lamp that is merely cool. That looks like an open, and gives -ERANGE.
 */
int ledbus_divider_temperature(const struct ledbus_divider *divider, long millivolts,
			       long *millicelsius)
{
	long mv = clamp_t(long, millivolts, ledbus_lowest_mv(divider), ledbus_highest_mv(divider));
	int temperature = ledbus_solve(divider, mv);
	bool on_cold_side = divider->pulldown ? millivolts < mv : millivolts > mv;

	if (on_cold_side && temperature > LEDBUS_COLDEST_LAMP)
		return -ERANGE;
	if (mv != millivolts || temperature == LEDBUS_COLDEST || temperature == LEDBUS_HOTTEST)
		return -ENODATA;

	*millicelsius = temperature;
	return 0;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_divider_temperature);
