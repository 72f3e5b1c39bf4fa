/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The worker keeps its deadlines in timer queues, and sleeps until the first.
 */
#ifndef LEDBUS_WORKER_TIMER_H
#define LEDBUS_WORKER_TIMER_H

#include <linux/timerqueue.h>

/* Adds a timer to a queue, or moves it there. KTIME_MAX removes it. */
static inline void ledbus_timer_set(struct timerqueue_head *queue, struct timerqueue_node *timer,
				    ktime_t when)
{
	if (!RB_EMPTY_NODE(&timer->node))
		timerqueue_del(queue, timer);

	timer->expires = when;
	if (when != KTIME_MAX)
		timerqueue_add(queue, timer);
}

static inline ktime_t ledbus_timer_first(struct timerqueue_head *queue)
{
	struct timerqueue_node *first = timerqueue_getnext(queue);

	return first ? first->expires : KTIME_MAX;
}

#endif
