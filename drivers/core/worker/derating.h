/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_DERATING_H
#define LEDBUS_WORKER_DERATING_H

#include <linux/ktime.h>

#include "core/mix/heat.h"
#include "core/worker/thermistor.h"

struct ledbus_bus_priv;

/**
 * struct ledbus_followed - a sensor that derating follows
 * @chip: its chip
 * @die: the sensor, if it is the chip's own
 * @thermistor: the sensor otherwise
 * @heat: what is known of it
 */
struct ledbus_followed {
	struct ledbus_chip *chip;
	const struct ledbus_sensor *die;
	const struct ledbus_thermistor *thermistor;
	struct ledbus_heat heat;
};

/**
 * struct ledbus_derating - how a bus's light follows its heat
 * @limits: from its description
 * @sensors: those that it follows
 * @count: the length of @sensors; 0 on a bus without derating
 * @next: the index of the sensor that is read next
 * @read_at: when that is
 * @target: the factor that the hottest sensor asks for
 * @step_at: the earliest time for the factor's next step towards @target
 * @paused: the bus is not live, and its sensors have been marked as paused
 */
struct ledbus_derating {
	struct ledbus_heat_limits limits;
	struct ledbus_followed *sensors;
	unsigned int count;
	unsigned int next;
	ktime_t read_at;
	u32 target;
	ktime_t step_at;
	bool paused;
};

ktime_t ledbus_derating_due(const struct ledbus_bus_priv *bp);
bool ledbus_serve_derating(struct ledbus_bus_priv *bp);

#endif
