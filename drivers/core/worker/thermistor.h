/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_THERMISTOR_H
#define LEDBUS_WORKER_THERMISTOR_H

#include <ledbus/ledbus.h>

#include "core/mix/thermistor.h"

#define LEDBUS_MAX_THERMISTORS	2

/**
 * struct ledbus_thermistor - a thermistor on one of a chip's ADC inputs
 * @input: the sensor that measures its divider
 * @divider: how it is wired
 */
struct ledbus_thermistor {
	const struct ledbus_sensor *input;
	struct ledbus_divider divider;
};

/**
 * struct ledbus_thermistors - a chip's thermistors, fixed at probe
 * @list: in the order of the description
 * @count: how many there are
 */
struct ledbus_thermistors {
	struct ledbus_thermistor list[LEDBUS_MAX_THERMISTORS];
	unsigned int count;
};

/* Returns the error of the wire, or what ledbus_divider_temperature() does. */
static inline int ledbus_read_thermistor(struct ledbus_chip *chip,
					 const struct ledbus_thermistor *thermistor,
					 long *millicelsius)
{
	long mv;
	int error;

	error = chip->bus->type->ops->read_sensor(chip, thermistor->input, hwmon_in_input, &mv);
	if (error)
		return error;
	return ledbus_divider_temperature(&thermistor->divider, mv, millicelsius);
}

#endif
