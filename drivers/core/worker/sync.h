/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_SYNC_H
#define LEDBUS_WORKER_SYNC_H

#include <linux/types.h>

struct ledbus_bus_priv;

/**
 * struct ledbus_sync - the calls of fsync() that are being served
 * @ticket: the last of them
 * @stalled: they wait only for chips that do not answer
 */
struct ledbus_sync {
	u64 ticket;
	bool stalled;
};

void ledbus_sync_begin(struct ledbus_bus_priv *bp, u64 ticket);
void ledbus_sync_update(struct ledbus_bus_priv *bp);
bool ledbus_sync_waits(const struct ledbus_bus_priv *bp);

#endif
