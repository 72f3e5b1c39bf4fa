/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_SYNC_H
#define LEDBUS_WORKER_SYNC_H

#include <linux/types.h>

struct ledbus_bus_priv;

/**
 * struct ledbus_sync_chip - the calls of fsync() that concern one chip
 * @asked: the ticket of the last call, under the bus's lock
 * @taken: the last ticket whose levels the worker has taken
 * @done: the last ticket that is complete for this chip, under the bus's lock
 */
struct ledbus_sync_chip {
	u64 asked;
	u64 taken;
	u64 done;
};

/**
 * struct ledbus_sync - the calls of fsync() on a bus
 * @active: how many chips have a ticket that is taken and not done
 * @next: the place of the chip to be served first
 */
struct ledbus_sync {
	unsigned int active;
	unsigned int next;
};

void ledbus_sync_take(struct ledbus_bus_priv *bp);
bool ledbus_serve_sync(struct ledbus_bus_priv *bp);
int ledbus_sync_wait(struct ledbus_bus_priv *bp, unsigned long *chips, u64 ticket);

#endif
