/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PL011_CHIP_LINUX_LIST_H
#define PL011_CHIP_LINUX_LIST_H

#include <stdbool.h>

/* The models only ask whether a timer is on the list of those that run. */
struct list_head {
	bool listed;
};

static inline bool list_empty(const struct list_head *node)
{
	return !node->listed;
}

#endif
