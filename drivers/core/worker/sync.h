/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_SYNC_H
#define LEDBUS_WORKER_SYNC_H

#include <linux/types.h>

/**
 * struct ledbus_sync - the calls of fsync() that are being served
 * @ticket: the last of them
 * @stalled: they wait only for chips that do not answer
 */
struct ledbus_sync {
	u64 ticket;
	bool stalled;
};

#endif
