// SPDX-License-Identifier: GPL-2.0
/* The controllers that a wire can have. */
#include <linux/string.h>

#include "sim/bench.h"

#define SIM_CONTROLLER(name) &sim_##name##_controller,

static const struct sim_controller *const sim_controllers[] = {
	&sim_uart_controller,
#if IS_ENABLED(CONFIG_CAN_DEV)
	&sim_can_controller,
#endif
#if IS_ENABLED(CONFIG_I2C)
	&sim_i2c_controller,
#endif
	SIM_CONTROLLERS
};

/**
 * sim_find_controller() - find a controller for a wire
 * @name: its name, or NULL for the bench's own
 * @bus: the kind of wire
 *
 * Return: the controller, or NULL if this build has none such.
 */
const struct sim_controller *sim_find_controller(const char *name, enum sim_bus bus)
{
	const struct sim_controller *controller;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sim_controllers); i++) {
		controller = sim_controllers[i];
		if (controller->bus == bus && !strcmp(controller->name ?: "", name ?: ""))
			return controller;
	}

	return NULL;
}
