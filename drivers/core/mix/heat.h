/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_MIX_HEAT_H
#define LEDBUS_MIX_HEAT_H

#include <linux/types.h>

/* In millidegrees. It is above two steps of the coarsest die sensor. */
#define LEDBUS_HEAT_HYSTERESIS	5000

/* The factor takes one step in this time. */
#define LEDBUS_HEAT_STEP_MS	100

/**
 * struct ledbus_heat_limits - how much light heat leaves
 * @start: up to this temperature, in millidegrees Celsius, all of it
 * @end: from this one on, only @floor. The line between the two is straight.
 * @floor: in thousandths
 */
struct ledbus_heat_limits {
	int start;
	int end;
	u32 floor;
};

/**
 * struct ledbus_heat - what is known of one sensor. All zero is a cool one.
 * @temperature: the temperature that counts, in millidegrees Celsius
 * @failed: its last reading gave no temperature
 * @paused: it has not been read for a while, because its chip did not run
 */
struct ledbus_heat {
	int temperature;
	bool failed;
	bool paused;
};

void ledbus_heat_update(struct ledbus_heat *heat, int error, long millicelsius);
u32 ledbus_heat_target(const struct ledbus_heat_limits *limits, int temperature);
u32 ledbus_heat_step(u32 factor, u32 target);

#endif
