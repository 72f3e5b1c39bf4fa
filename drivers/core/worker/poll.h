/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_POLL_H
#define LEDBUS_WORKER_POLL_H

#include <linux/timerqueue.h>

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

#endif
