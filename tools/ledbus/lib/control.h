/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Taking control of LEDs. A level that we set does not show while a trigger or a
 * hardware effect drives the LED, or while its bus is not in the mode "run".
 */
#ifndef TOOL_CONTROL_H
#define TOOL_CONTROL_H

#include "lib/lamp.h"

void bus_warn_of_mode(const struct bus *bus);
void leds_warn_of_modes(const struct lamp *lamp, const struct led_set *set);

/* These report a failure, and return a status. */
int leds_stop_triggers(const struct led_set *set, bool *changed);
int leds_check_triggers(const struct led_set *set, const char *ours, bool changed);
int leds_stop_hw_effects(const struct lamp *lamp, const struct led_set *set);

#endif
