/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TOOL_SENSORS_H
#define TOOL_SENSORS_H

#include "lib/json.h"
#include "lib/lamp.h"

bool sensor_read(const struct chip *chip, const char *name, double *value);
void sensors_put(struct json_object *array, const struct chip *chip);

#endif
