/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_SENSOR_H
#define LEDBUS_SENSOR_H

#include <linux/hwmon.h>

/**
 * struct ledbus_sensor - one hwmon channel of a chip
 * @label: what it measures
 * @type: hwmon_temp, hwmon_in or hwmon_curr. Channels of a type are numbered in
 *	the order of the table.
 * @attrs: its HWMON_T_*, HWMON_I_* or HWMON_C_* bits; the label is implied
 * @writable: those of @attrs that can be written
 * @id: for the driver
 * @pin: for an ADC input that can take a thermistor: its name in descriptions. A pin
 *	may have two sensors, of which one is @ratiometric.
 * @full_scale_mv: with @pin: the reading at the top of its range
 * @ratiometric: with @pin: it is measured against the chip's own supply, and reads as
 *	if that were @full_scale_mv
 */
struct ledbus_sensor {
	const char *label;
	enum hwmon_sensor_types type;
	u32 attrs;
	u32 writable;
	unsigned int id;
	const char *pin;
	u16 full_scale_mv;
	bool ratiometric;
};

#endif
