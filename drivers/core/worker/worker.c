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
	bool (*serve)(struct ledbus_core *core);
	enum ledbus_task task;
} ledbus_chores[] = {
	{ ledbus_serve_request, LEDBUS_TASK_REQUEST },
	{ ledbus_serve_rescue, LEDBUS_TASK_START },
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
void ledbus_kick(struct ledbus_core *core)
{
	if (!core->kicked) {
		WRITE_ONCE(core->kicked, true);
		wake_up(&core->work);
	}
}

void ledbus_alert(struct ledbus_core *core, unsigned int alerts)
{
	unsigned long flags;

	spin_lock_irqsave(&core->lock, flags);
	core->alerts |= alerts;
	ledbus_kick(core);
	spin_unlock_irqrestore(&core->lock, flags);
}

/**
 * ledbus_link_changed() - tell that a link has come, gone or changed
 * @bus: its bus
 *
 * Every chip is polled or started without delay.
 */
void ledbus_link_changed(struct ledbus *bus)
{
	ledbus_alert(to_core(bus), LEDBUS_ALERT_LINK);
}
EXPORT_SYMBOL_GPL(ledbus_link_changed);

static void ledbus_serve_alerts(struct ledbus_core *core)
{
	struct ledbus_slot *slot;
	unsigned int alerts;

	spin_lock_irq(&core->lock);
	alerts = core->alerts;
	core->alerts = 0;
	core->kicked = false;
	spin_unlock_irq(&core->lock);

	if (alerts & LEDBUS_ALERT_RESUME)
		ledbus_restart_all(core);
	if (alerts & LEDBUS_ALERT_POLL_MS)
		ledbus_spread_polls(core);
	if (alerts & LEDBUS_ALERT_PIN)
		ledbus_pins_serve(core);
	if (alerts & LEDBUS_ALERT_LINK) {
		ledbus_rescue_now(core);
		for_each_slot(slot, core)
			ledbus_poll_by(slot, ktime_get());
	}
}

static bool ledbus_serve_chore(struct ledbus_core *core)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ledbus_chores); i++) {
		unsigned int kind = (core->next_chore + i) % ARRAY_SIZE(ledbus_chores);

		core->task = ledbus_chores[kind].task;
		if (ledbus_chores[kind].serve(core)) {
			core->next_chore = kind + 1;
			return true;
		}
	}
	core->next_chore = 0;
	return false;
}

/* Does one thing, and returns when there will be another. */
static ktime_t ledbus_work(struct ledbus_core *core)
{
	ktime_t goal_due, levels_due, now;
	bool busy;

	ledbus_serve_alerts(core);
	goal_due = ledbus_follow_goal(core);
	ledbus_serve_watchdogs(&core->bus);
	ledbus_sync_progress(core);

	levels_due = ledbus_levels_due(core);
	now = ktime_get();
	if (levels_due <= now && !core->chore_owed && now >= core->chores_until) {
		core->task = LEDBUS_TASK_LEVELS;
		ledbus_send_frame(core);

		/* Chores stand back for a brightness, but never twice running. */
		core->hurried = !core->hurried && READ_ONCE(core->urgent);
		core->chore_owed = !core->hurried;
		if (core->chore_owed)
			core->chores_until = ktime_get() + (ktime_get() - now) / 2;
		return 0;
	}

	busy = ledbus_serve_chore(core);
	core->chore_owed = false;
	if (busy)
		return 0;

	core->chores_until = 0;
	return min3(min(goal_due, levels_due), min(ledbus_feed_due(core), ledbus_check_due(core)),
		    min(ledbus_first_due(&core->visits), ledbus_rescue_due(core)));
}

static void ledbus_idle(struct ledbus_core *core, ktime_t until)
{
	DEFINE_WAIT(wait);

	prepare_to_wait(&core->work, &wait, TASK_IDLE);
	if (!READ_ONCE(core->kicked) && !kthread_should_stop() && !kthread_should_park())
		schedule_hrtimeout(until == KTIME_MAX ? NULL : &until, HRTIMER_MODE_ABS);
	finish_wait(&core->work, &wait);
}

static int ledbus_worker(void *data)
{
	struct ledbus_core *core = data;

	ledbus_spread_polls(core);
	ledbus_rescue_now(core);

	while (!kthread_should_stop()) {
		ktime_t next;

		if (kthread_should_park())
			kthread_parkme();

		next = ledbus_work(core);
		if (next > ktime_get())
			ledbus_idle(core, next);
		else
			cond_resched();
	}
	return 0;
}

int ledbus_worker_start(struct ledbus_core *core)
{
	struct task_struct *worker;

	worker = kthread_create(ledbus_worker, core, "%s", dev_name(&core->bus.dev));
	if (IS_ERR(worker))
		return PTR_ERR(worker);

	/* Watchdogs cannot wait for a busy host, but our link's interrupt threads go first. */
	sched_set_fifo_low(worker);

	spin_lock_irq(&core->lock);
	core->worker = worker;
	spin_unlock_irq(&core->lock);

	wake_up_process(worker);
	return 0;
}

/* Leaves the chips as shutdown and unbinding should, and closes the bus. */
void ledbus_worker_stop(struct ledbus_core *core)
{
	struct task_struct *worker = core->worker;

	if (!worker)
		return;

	ledbus_ask_goal(core, &core->power, LEDBUS_GOAL_SHUTDOWN);

	spin_lock_irq(&core->lock);
	core->worker = NULL;
	spin_unlock_irq(&core->lock);

	kthread_stop(worker);
	ledbus_close(core);
}
