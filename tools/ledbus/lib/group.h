/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Groups. The tool knows one as a struct led without a chip, and by its whole name.
 */
#ifndef TOOL_GROUP_H
#define TOOL_GROUP_H

#include "lib/lamp.h"

void groups_load(struct lamp *lamp);
struct led *group_find(const struct lamp *lamp, const char *name);
void groups_take(const struct lamp *lamp, int argc, char **argv, struct led_set *groups,
		 struct strlist *others);
bool group_members(const struct led *group, struct strlist *names);
int groups_sync(const struct lamp *lamp, const struct led_set *groups);

#endif
