// SPDX-License-Identifier: GPL-2.0
/*
 * From temperatures to the derating factor.
 *
 * Light makes heat, so this closes a loop, in which the sensor lags. Two things keep
 * it from hunting. A temperature counts at once when it rises, but with hysteresis
 * when it falls. And light returns more slowly than it goes, so the overshoot on
 * the way back stays within that hysteresis.
 */
#include <linux/errno.h>
#include <linux/minmax.h>

#include "core/export.h"
#include "core/mix/heat.h"
#include "core/mix/light.h"

/* Thousandths in one step */
#define LEDBUS_HEAT_FALL	4
#define LEDBUS_HEAT_RISE	1

/*
 * Takes a reading, or the @error that came instead. A sensor that fails keeps its
 * temperature, with one exception: a thermistor that worked before a pause, and is too
 * cold to measure after it, has cooled meanwhile.
 */
void ledbus_heat_update(struct ledbus_heat *heat, int error, long millicelsius)
{
	/* A lost reply says nothing about the sensor. */
	if (error && error != -ERANGE && error != -ENODATA)
		return;

	if (!error)
		heat->temperature = clamp_t(long, heat->temperature, millicelsius,
					    millicelsius + LEDBUS_HEAT_HYSTERESIS);
	else if (error == -ERANGE && heat->paused && !heat->failed)
		heat->temperature = 0;

	heat->failed = error;
	heat->paused = false;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_heat_update);

u32 ledbus_heat_target(const struct ledbus_heat_limits *limits, int temperature)
{
	u32 excess = clamp(temperature, limits->start, limits->end) - limits->start;
	u32 span = limits->end - limits->start;

	return LEDBUS_UNITY - (LEDBUS_UNITY - limits->floor) * excess / span;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_heat_target);

/* Returns the factor one step later. */
u32 ledbus_heat_step(u32 factor, u32 target)
{
	return clamp_t(int, target, (int)factor - LEDBUS_HEAT_FALL, factor + LEDBUS_HEAT_RISE);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_heat_step);
