// SPDX-License-Identifier: GPL-2.0
/*
 * From levels to light and back, on a linear or an exponential chip.
 */
#include <linux/math64.h>

#include "core/export.h"
#include "core/mix/light.h"

static u32 ledbus_multiply(u32 a, u32 b)
{
	return mul_u32_u32(a, b) / LEDBUS_FULL_LIGHT;
}

u32 ledbus_light_of(struct ledbus_curve curve, u16 level)
{
	unsigned int steps = curve.max_level - level;
	u32 ratio, light = LEDBUS_FULL_LIGHT;

	if (!level || !curve.ratio_ppm)
		return div_u64(mul_u32_u32(LEDBUS_FULL_LIGHT, level), curve.max_level);

	/* The ratio to the power of the steps below the top, by squaring */
	ratio = div_u64(mul_u32_u32(LEDBUS_FULL_LIGHT, curve.ratio_ppm), 1000000);
	for (; steps; steps >>= 1, ratio = ledbus_multiply(ratio, ratio))
		if (steps & 1)
			light = ledbus_multiply(light, ratio);
	return light;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_light_of);

/* Returns the level above 0 whose light is nearest. */
static u16 ledbus_level_of(struct ledbus_curve curve, u32 light)
{
	u16 low = 1, high = curve.max_level;

	if (!curve.ratio_ppm)
		return max(ledbus_multiply(light, 2 * curve.max_level) + 1, 2U) / 2;

	while (high - low > 1) {
		u16 middle = (low + high) / 2;

		if (ledbus_light_of(curve, middle) <= light)
			low = middle;
		else
			high = middle;
	}

	if (light <= (ledbus_light_of(curve, low) + ledbus_light_of(curve, high)) / 2)
		return low;
	return high;
}

/* Scales a level's light by a fraction. Only a numerator of 0 darkens a lit channel. */
u16 ledbus_scale(struct ledbus_curve curve, u16 level, u32 numerator, u32 denominator)
{
	u64 light;

	if (!level || !numerator)
		return 0;
	if (numerator == denominator)
		return level;

	light = div_u64(mul_u32_u32(ledbus_light_of(curve, level), numerator), denominator);
	return ledbus_level_of(curve, min_t(u64, light, LEDBUS_FULL_LIGHT));
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_scale);
