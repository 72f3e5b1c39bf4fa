/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_MIX_THERMISTOR_H
#define LEDBUS_MIX_THERMISTOR_H

#include <linux/types.h>

#define LEDBUS_MIN_BETA		1000
#define LEDBUS_MAX_BETA		10000

/**
 * struct ledbus_divider - an NTC thermistor and a resistor in series, with an ADC between them
 * @ohms: the thermistor's resistance at 25 degrees Celsius
 * @beta: its B value, in kelvins
 * @fixed_ohms: the resistor
 * @pulldown: the resistor goes to ground. Otherwise the thermistor does.
 * @supply_mv: the voltage across both
 * @full_scale_mv: the highest voltage that the ADC can measure
 */
struct ledbus_divider {
	u32 ohms;
	u32 beta;
	u32 fixed_ohms;
	bool pulldown;
	u32 supply_mv;
	u32 full_scale_mv;
};

void ledbus_divider_range(const struct ledbus_divider *divider, int *coldest, int *hottest);
int ledbus_divider_temperature(const struct ledbus_divider *divider, long millivolts,
			       long *millicelsius);

#endif
