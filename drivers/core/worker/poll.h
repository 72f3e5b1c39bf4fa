/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_POLL_H
#define LEDBUS_WORKER_POLL_H

#include "core/worker/timer.h"

#define LEDBUS_MIN_POLL_MS	10
#define LEDBUS_MAX_POLL_MS	10000

struct ledbus_bus_priv;
struct ledbus_chip_priv;

/**
 * struct ledbus_poll_chip - when a chip is polled
 * @timer: its next poll or, while it starts, its next call of start()
 * @regular_at: its next place in the round of polls
 */
struct ledbus_poll_chip {
	struct timerqueue_node timer;
	ktime_t regular_at;
};

/**
 * struct ledbus_poll - when a bus's chips are polled
 * @timers: their timers
 */
struct ledbus_poll {
	struct timerqueue_head timers;
};

void ledbus_poll_schedule(struct ledbus_chip_priv *cp);
void ledbus_poll_spread(struct ledbus_bus_priv *bp);

#endif
