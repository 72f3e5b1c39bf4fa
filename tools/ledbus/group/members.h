/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TOOL_MEMBERS_H
#define TOOL_MEMBERS_H

#include "attach/description.h"
#include "lib/lamp.h"

int members_add(struct node *group, const struct lamp *lamp, const char *argument,
		const char *default_level);

#endif
