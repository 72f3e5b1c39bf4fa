/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Waiting until chips have confirmed all that was set. Only the chips that a
 * command is about are waited for, so a dead one on the same bus does not fail it.
 */
#ifndef TOOL_SYNC_H
#define TOOL_SYNC_H

#include <linux/ledbus.h>

#include "lib/lamp.h"

/* @sync starts as {}. All its chips must be on one bus. */
void sync_add(struct ledbus_sync_chips *sync, const struct chip *chip);

/* Silent; returns 0 or a negative error. */
int sync_try(const struct bus *bus, struct ledbus_sync_chips *sync);

/* These name the chips that do not answer, and return a status. */
int sync_chips(const struct bus *bus, struct ledbus_sync_chips *sync);
int sync_leds(const struct lamp *lamp, const struct led_set *set);
int sync_targets(const struct lamp *lamp, const struct targets *targets);

#endif
