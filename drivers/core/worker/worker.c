// SPDX-License-Identifier: GPL-2.0
/*
 * The thread that owns a bus's wire, and the order in which it does things.
 *
 * Watchdogs that are due come first, then changed levels, then background jobs:
 * calls, starts, polls, read-backs, derating and parking. After each frame one
 * due job runs, and more may begin for half as long as the frame took. So frames
 * and jobs cannot starve each other. The kinds of job take turns.
 */
#include <linux/hrtimer.h>
#include <linux/kthread.h>

#include "core/bus.h"
#include "core/worker/fault-line.h"
#include "core/worker/start.h"
#include "core/worker/verify.h"

/* At most this many messages about a chip in this time */
#define LEDBUS_LOG_BURST	4
#define LEDBUS_LOG_INTERVAL	(60 * HZ)

void ledbus_worker_init(struct ledbus_bus_priv *bp)
{
	unsigned int kind;

	spin_lock_init(&bp->lock);
	mutex_init(&bp->worker.pm_lock);
	rt_mutex_init(&bp->mixer.lock);
	INIT_LIST_HEAD(&bp->mixer.layers.list);
	INIT_LIST_HEAD(&bp->base.changed);
	INIT_LIST_HEAD(&bp->inbox.calls);
	init_waitqueue_head(&bp->inbox.work);
	init_waitqueue_head(&bp->inbox.progress);
	init_waitqueue_head(&bp->inbox.synced);
	INIT_LIST_HEAD(&bp->levels.to_send);
	INIT_LIST_HEAD(&bp->levels.to_verify);
	INIT_LIST_HEAD(&bp->animate.leds);
	timerqueue_init_head(&bp->poll.timers);
	timerqueue_init_head(&bp->watchdog.timers);
	for (kind = 0; kind < LEDBUS_SUPPLY_KINDS; kind++)
		INIT_LIST_HEAD(&bp->supplies.lists[kind]);

	bp->bus.live = true;
	bp->mode.phase = LEDBUS_SETTLING;
	bp->mixer.due_at = KTIME_MAX;
	bp->levels.dimmer = LEDBUS_UNITY;
	bp->levels.derating = LEDBUS_UNITY;
	bp->animate.next_step_at = KTIME_MAX;
	ledbus_reconnect_now(bp);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_worker_init);

void ledbus_worker_init_chip(struct ledbus_chip_priv *cp)
{
	bus_of(cp)->mixer.layers.chips++;
	bus_of(cp)->mixer.layers.channels = cp->chip.bus->type->channels;

	memset32(cp->levels.gain, LEDBUS_UNITY, ARRAY_SIZE(cp->levels.gain));
	INIT_LIST_HEAD(&cp->base.node);
	INIT_LIST_HEAD(&cp->levels.send_node);
	INIT_LIST_HEAD(&cp->levels.verify_node);
	timerqueue_init(&cp->poll.timer);
	timerqueue_init(&cp->watchdog.timer);
	ratelimit_state_init(&cp->history.log, LEDBUS_LOG_INTERVAL, LEDBUS_LOG_BURST);
	ratelimit_set_flags(&cp->history.log, RATELIMIT_MSG_ON_RELEASE);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_worker_init_chip);

static void ledbus_serve_alerts(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip *chip;
	unsigned int alerts;

	spin_lock_irq(&bp->lock);
	alerts = bp->inbox.alerts;
	bp->inbox.alerts = 0;
	bp->inbox.kicked = false;
	spin_unlock_irq(&bp->lock);

	if (alerts & LEDBUS_ALERT_RESUME)
		ledbus_restart_all(bp);
	if (alerts & LEDBUS_ALERT_POLL_MS)
		ledbus_poll_spread(bp);
	if (alerts & LEDBUS_ALERT_FAULT_LINE)
		ledbus_serve_fault_lines(bp);
	if (alerts & LEDBUS_ALERT_LINK) {
		ledbus_reconnect_now(bp);
		ledbus_for_each_chip(chip, &bp->bus)
			ledbus_poll_at(chip, ktime_get());
	}
}

/* Polls the chip whose timer is due, or goes on with its start. */
static bool ledbus_serve_chip(struct ledbus_bus_priv *bp)
{
	struct timerqueue_node *timer = timerqueue_getnext(&bp->poll.timers);
	struct ledbus_chip_priv *cp;

	if (!timer || timer->expires > ktime_get())
		return false;

	cp = container_of(timer, struct ledbus_chip_priv, poll.timer);
	if (cp->chip.state == LEDBUS_CHIP_STARTING) {
		bp->worker.task = LEDBUS_TASK_START;
		ledbus_start_step(cp);
	} else {
		ledbus_poll_schedule(cp);
		ledbus_handle_result(cp, ops_of(cp)->poll(&cp->chip));
	}
	return true;
}

/* Each function does one job of its kind, or returns false if none is due. */
static const struct {
	bool (*serve)(struct ledbus_bus_priv *bp);
	enum ledbus_task task;
} ledbus_jobs[] = {
	{ ledbus_serve_call, LEDBUS_TASK_REQUEST },
	{ ledbus_serve_reconnect, LEDBUS_TASK_START },
	{ ledbus_serve_chip, LEDBUS_TASK_POLL },
	{ ledbus_serve_sync, LEDBUS_TASK_CHECK },
	{ ledbus_serve_verify, LEDBUS_TASK_CHECK },
	{ ledbus_serve_derating, LEDBUS_TASK_POLL },
	{ ledbus_serve_mode, LEDBUS_TASK_PARK },
};

static bool ledbus_serve_job(struct ledbus_bus_priv *bp)
{
	struct ledbus_worker *worker = &bp->worker;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ledbus_jobs); i++) {
		unsigned int kind = (worker->next_job + i) % ARRAY_SIZE(ledbus_jobs);

		worker->task = ledbus_jobs[kind].task;
		if (ledbus_jobs[kind].serve(bp)) {
			worker->next_job = kind + 1;
			return true;
		}
	}
	worker->next_job = 0;
	return false;
}

/* Sends one frame or does one job. Returns when there will be more to do. */
ktime_t ledbus_work(struct ledbus_bus_priv *bp)
{
	struct ledbus_worker *worker = &bp->worker;
	ktime_t deadman_at, frame_at, now;
	bool served;

	ledbus_serve_alerts(bp);
	deadman_at = ledbus_follow_mode(bp);
	ledbus_serve_watchdogs(&bp->bus);

	frame_at = ledbus_frame_due(bp);
	now = ktime_get();
	if (frame_at <= now && !worker->job_due && now >= worker->jobs_until) {
		worker->task = LEDBUS_TASK_LEVELS;
		ledbus_send_frame(bp);

		/* If a brightness or a layer waits, skip the jobs. Never skip twice in a row. */
		worker->jobs_skipped = !worker->jobs_skipped && READ_ONCE(bp->base.urgent);
		worker->job_due = !worker->jobs_skipped;
		if (worker->job_due)
			worker->jobs_until = ktime_get() + (ktime_get() - now) / 2;
		return 0;
	}

	served = ledbus_serve_job(bp);
	worker->job_due = false;
	if (served)
		return 0;

	worker->jobs_until = 0;
	return min3(min(deadman_at, frame_at), min(ledbus_watchdog_due(bp), ledbus_verify_due(bp)),
		    min3(ledbus_timer_first(&bp->poll.timers), ledbus_reconnect_due(bp),
			 ledbus_derating_due(bp)));
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_work);

static void ledbus_sleep_until(struct ledbus_bus_priv *bp, ktime_t until)
{
	DEFINE_WAIT(wait);

	prepare_to_wait(&bp->inbox.work, &wait, TASK_IDLE);
	if (!READ_ONCE(bp->inbox.kicked) && !kthread_should_stop() && !kthread_should_park())
		schedule_hrtimeout(until == KTIME_MAX ? NULL : &until, HRTIMER_MODE_ABS);
	finish_wait(&bp->inbox.work, &wait);
}

static int ledbus_worker_thread(void *data)
{
	struct ledbus_bus_priv *bp = data;

	ledbus_poll_spread(bp);

	while (!kthread_should_stop()) {
		ktime_t next;

		if (kthread_should_park()) {
			kthread_parkme();
			continue;
		}

		next = ledbus_work(bp);
		if (next > ktime_get())
			ledbus_sleep_until(bp, next);
		else
			cond_resched();
	}
	return 0;
}

static void ledbus_set_thread(struct ledbus_bus_priv *bp, struct task_struct *thread)
{
	spin_lock_irq(&bp->lock);
	WRITE_ONCE(bp->worker.thread, thread);
	spin_unlock_irq(&bp->lock);
}

int ledbus_worker_start(struct ledbus_bus_priv *bp)
{
	struct task_struct *thread;

	thread = kthread_create(ledbus_worker_thread, bp, "%s", dev_name(&bp->bus.dev));
	if (IS_ERR(thread))
		return PTR_ERR(thread);

	/* Above ordinary tasks, for the watchdogs' sake, but below interrupt threads */
	sched_set_fifo_low(thread);
	ledbus_set_thread(bp, thread);
	wake_up_process(thread);
	return 0;
}

int ledbus_worker_suspend(struct ledbus_bus_priv *bp)
{
	struct ledbus_worker *worker = &bp->worker;
	int error = 0;

	mutex_lock(&worker->pm_lock);
	if (worker->thread) {
		ledbus_request_power(bp, LEDBUS_MODE_SUSPEND);
		error = kthread_park(worker->thread);
		worker->parked = !error;
	}
	mutex_unlock(&worker->pm_lock);
	return error;
}

void ledbus_worker_resume(struct ledbus_bus_priv *bp)
{
	struct ledbus_worker *worker = &bp->worker;

	mutex_lock(&worker->pm_lock);
	if (worker->parked) {
		ledbus_request_resume(bp);
		kthread_unpark(worker->thread);
		worker->parked = false;
	}
	mutex_unlock(&worker->pm_lock);
}

/* Leaves the chips as shutdown and unbinding should, and closes the bus. */
void ledbus_worker_stop(struct ledbus_bus_priv *bp)
{
	struct ledbus_worker *worker = &bp->worker;
	struct task_struct *thread;

	mutex_lock(&worker->pm_lock);
	thread = worker->thread;
	if (thread) {
		/* After a suspend the chips are parked already, and the port is asleep or gone. */
		if (!worker->parked)
			ledbus_request_power(bp, LEDBUS_MODE_SHUTDOWN);
		worker->parked = false;
		ledbus_set_thread(bp, NULL);
		kthread_stop(thread);
	}
	mutex_unlock(&worker->pm_lock);
	ledbus_close(bp);
}
