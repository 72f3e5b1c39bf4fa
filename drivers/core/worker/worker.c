// SPDX-License-Identifier: GPL-2.0
/*
 * The thread that owns a bus's wire, and the order in which it does things.
 *
 * Watchdogs that are due come first, then changed levels, then chores:
 * requests, starts, polls and checks. So that a stream of frames starves no
 * chore, each frame is followed by those that are due, for up to half as long
 * as the frame took. So that no kind of chore starves another, they take turns.
 */
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/sched.h>

#include "core/internal.h"

const char * const ledbus_task_words[] = {
	[LEDBUS_TASK_LEVELS] = "levels",
	[LEDBUS_TASK_WATCHDOG] = "watchdog",
	[LEDBUS_TASK_POLL] = "poll",
	[LEDBUS_TASK_CHECK] = "check",
	[LEDBUS_TASK_START] = "start",
	[LEDBUS_TASK_PARK] = "park",
	[LEDBUS_TASK_REQUEST] = "request",
};

static const struct {
	bool (*serve)(struct ledbus_bus_priv *bp);
	enum ledbus_task task;
} ledbus_chores[] = {
	{ ledbus_serve_request, LEDBUS_TASK_REQUEST },
	{ ledbus_serve_reconnect, LEDBUS_TASK_START },
	{ ledbus_serve_visit, LEDBUS_TASK_POLL },
	{ ledbus_serve_check, LEDBUS_TASK_CHECK },
	{ ledbus_serve_goal, LEDBUS_TASK_PARK },
};

/* Puts a node into a queue, or moves it there. KTIME_MAX takes it out. */
void ledbus_schedule(struct timerqueue_head *queue, struct timerqueue_node *node, ktime_t when)
{
	if (!RB_EMPTY_NODE(&node->node))
		timerqueue_del(queue, node);

	node->expires = when;
	if (when != KTIME_MAX)
		timerqueue_add(queue, node);
}

ktime_t ledbus_first_due(struct timerqueue_head *queue)
{
	struct timerqueue_node *first = timerqueue_getnext(queue);

	return first ? first->expires : KTIME_MAX;
}

/* Needs the lock. */
void ledbus_kick(struct ledbus_bus_priv *bp)
{
	if (!bp->inbox.kicked) {
		WRITE_ONCE(bp->inbox.kicked, true);
		wake_up(&bp->inbox.work);
	}
}

void ledbus_alert(struct ledbus_bus_priv *bp, unsigned int alerts)
{
	unsigned long flags;

	spin_lock_irqsave(&bp->lock, flags);
	bp->inbox.alerts |= alerts;
	ledbus_kick(bp);
	spin_unlock_irqrestore(&bp->lock, flags);
}

/**
 * ledbus_link_changed() - tell that a link has come, gone or changed
 * @bus: its bus
 *
 * Every chip is polled or started without delay.
 */
void ledbus_link_changed(struct ledbus *bus)
{
	ledbus_alert(to_bus_priv(bus), LEDBUS_ALERT_LINK);
}
EXPORT_SYMBOL_GPL(ledbus_link_changed);

static void ledbus_serve_alerts(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;
	unsigned int alerts;

	spin_lock_irq(&bp->lock);
	alerts = bp->inbox.alerts;
	bp->inbox.alerts = 0;
	bp->inbox.kicked = false;
	spin_unlock_irq(&bp->lock);

	if (alerts & LEDBUS_ALERT_RESUME)
		ledbus_restart_all(bp);
	if (alerts & LEDBUS_ALERT_POLL_MS)
		ledbus_spread_polls(bp);
	if (alerts & LEDBUS_ALERT_FAULT_LINE)
		ledbus_pins_serve(bp);
	if (alerts & LEDBUS_ALERT_LINK) {
		ledbus_reconnect_now(bp);
		for_each_chip_priv(cp, bp)
			ledbus_poll_by(cp, ktime_get());
	}
}

static bool ledbus_serve_chore(struct ledbus_bus_priv *bp)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ledbus_chores); i++) {
		unsigned int kind = (bp->worker.next_job + i) % ARRAY_SIZE(ledbus_chores);

		bp->worker.task = ledbus_chores[kind].task;
		if (ledbus_chores[kind].serve(bp)) {
			bp->worker.next_job = kind + 1;
			return true;
		}
	}
	bp->worker.next_job = 0;
	return false;
}

/* Does one thing, and returns when there will be another. */
static ktime_t ledbus_work(struct ledbus_bus_priv *bp)
{
	ktime_t goal_due, levels_due, now;
	bool busy;

	ledbus_serve_alerts(bp);
	goal_due = ledbus_follow_goal(bp);
	ledbus_serve_watchdogs(&bp->bus);
	ledbus_sync_progress(bp);

	levels_due = ledbus_levels_due(bp);
	now = ktime_get();
	if (levels_due <= now && !bp->worker.job_due && now >= bp->worker.jobs_until) {
		bp->worker.task = LEDBUS_TASK_LEVELS;
		ledbus_send_frame(bp);

		/* Chores stand back for a brightness, but never twice running. */
		bp->worker.jobs_skipped = !bp->worker.jobs_skipped && READ_ONCE(bp->base.urgent);
		bp->worker.job_due = !bp->worker.jobs_skipped;
		if (bp->worker.job_due)
			bp->worker.jobs_until = ktime_get() + (ktime_get() - now) / 2;
		return 0;
	}

	busy = ledbus_serve_chore(bp);
	bp->worker.job_due = false;
	if (busy)
		return 0;

	bp->worker.jobs_until = 0;
	return min3(min(goal_due, levels_due), min(ledbus_feed_due(bp), ledbus_check_due(bp)),
		    min(ledbus_first_due(&bp->poll.timers), ledbus_reconnect_due(bp)));
}

static void ledbus_idle(struct ledbus_bus_priv *bp, ktime_t until)
{
	DEFINE_WAIT(wait);

	prepare_to_wait(&bp->inbox.work, &wait, TASK_IDLE);
	if (!READ_ONCE(bp->inbox.kicked) && !kthread_should_stop() && !kthread_should_park())
		schedule_hrtimeout(until == KTIME_MAX ? NULL : &until, HRTIMER_MODE_ABS);
	finish_wait(&bp->inbox.work, &wait);
}

static int ledbus_worker(void *data)
{
	struct ledbus_bus_priv *bp = data;

	ledbus_spread_polls(bp);
	ledbus_reconnect_now(bp);

	while (!kthread_should_stop()) {
		ktime_t next;

		if (kthread_should_park())
			kthread_parkme();

		next = ledbus_work(bp);
		if (next > ktime_get())
			ledbus_idle(bp, next);
		else
			cond_resched();
	}
	return 0;
}

int ledbus_worker_start(struct ledbus_bus_priv *bp)
{
	struct task_struct *worker;

	worker = kthread_create(ledbus_worker, bp, "%s", dev_name(&bp->bus.dev));
	if (IS_ERR(worker))
		return PTR_ERR(worker);

	/* Watchdogs cannot wait for a busy host, but our link's interrupt threads go first. */
	sched_set_fifo_low(worker);

	spin_lock_irq(&bp->lock);
	bp->worker.thread = worker;
	spin_unlock_irq(&bp->lock);

	wake_up_process(worker);
	return 0;
}

/* Leaves the chips as shutdown and unbinding should, and closes the bus. */
void ledbus_worker_stop(struct ledbus_bus_priv *bp)
{
	struct task_struct *worker = bp->worker.thread;

	if (!worker)
		return;

	ledbus_ask_goal(bp, &bp->inbox.power, LEDBUS_MODE_SHUTDOWN);

	spin_lock_irq(&bp->lock);
	bp->worker.thread = NULL;
	spin_unlock_irq(&bp->lock);

	kthread_stop(worker);
	ledbus_close(bp);
}
