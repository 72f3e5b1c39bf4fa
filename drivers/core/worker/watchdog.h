/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_WATCHDOG_H
#define LEDBUS_WORKER_WATCHDOG_H

#include "core/worker/timer.h"

struct ledbus_bus_priv;
struct ledbus_chip_priv;

/**
 * struct ledbus_watchdog_chip - one chip's watchdog
 * @timer: its next feed. Traffic may have made that later since.
 * @interval_ns: the time between two feeds, or 0 for none
 * @fed_at: its last feed
 */
struct ledbus_watchdog_chip {
	struct timerqueue_node timer;
	u64 interval_ns;
	ktime_t fed_at;
};

/**
 * struct ledbus_watchdog - a bus's watchdogs
 * @timers: the chips' timers
 * @fed_at: when traffic last fed every watchdog
 */
struct ledbus_watchdog {
	struct timerqueue_head timers;
	ktime_t fed_at;
};

void ledbus_watchdog_schedule(struct ledbus_chip_priv *cp);
ktime_t ledbus_watchdog_due(struct ledbus_bus_priv *bp);

#endif
