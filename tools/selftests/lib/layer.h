/* SPDX-License-Identifier: GPL-2.0 */
/* Layers and groups, as a user makes them. */
#ifndef SELFTEST_LAYER_H
#define SELFTEST_LAYER_H

#include <linux/ledbus.h>

#include "lib/lamp.h"

/* In a layer's frame: give this channel back. */
#define UNCOVER		LEDBUS_LEVEL_UNCOVERED

/* Returns the descriptor of a new layer, whose name is "test". */
int layer_open(const struct lamp *lamp, unsigned int priority, unsigned int timeout_ms,
	       unsigned int flags);
void layer_write(const struct lamp *lamp, int layer, const struct frame *frame);
/* Writes a frame that changes one place only, and syncs. */
void layer_show(const struct lamp *lamp, int layer, unsigned int place, unsigned int level);

/* Makes a group from configfs properties, one on each line. Returns its LED's folder. */
PRINTF(2) const char *group_add(const char *name, const char *fmt, ...);
PRINTF(2) int try_group_add(const char *name, const char *fmt, ...);
/* Does nothing if there is no such group. */
void group_remove(const char *name);

#endif
