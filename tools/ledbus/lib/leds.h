/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The LEDs' triggers, and the engines that run their fades and patterns.
 */
#ifndef TOOL_LEDS_H
#define TOOL_LEDS_H

#include "lib/lamp.h"

char *led_trigger(const struct led *led);
int attr_wait_none(const char *dir, const char *name, s64 deadline);
int leds_wait_idle(const struct led_set *set, s64 deadline);
void leds_report_engines(const struct led_set *set);

#endif
