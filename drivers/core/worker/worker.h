/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_WORKER_H
#define LEDBUS_WORKER_WORKER_H

#include <linux/ktime.h>
#include <linux/mutex.h>

struct ledbus_bus_priv;
struct ledbus_chip_priv;

/* What the worker is using the wire for. The packet tracepoint shows it. */
enum ledbus_task {
	LEDBUS_TASK_LEVELS,
	LEDBUS_TASK_WATCHDOG,
	LEDBUS_TASK_POLL,
	LEDBUS_TASK_CHECK,
	LEDBUS_TASK_START,
	LEDBUS_TASK_PARK,
	LEDBUS_TASK_REQUEST,
};

/**
 * struct ledbus_worker - the thread that owns a wire
 * @pm_lock: orders suspend, resume and stop. A USB port can go away during a resume.
 * @parked: the thread is parked for a suspend, under @pm_lock
 * @thread: the thread, or NULL. It changes under the bus's lock.
 * @task: what it is doing
 * @jobs_until: background jobs may keep the next frame waiting until then
 * @job_due: one background job runs before the next frame, even after that time
 * @jobs_skipped: no background job ran after the last frame
 * @next_job: the kind of background job that has the next turn
 */
struct ledbus_worker {
	struct mutex pm_lock;	/* see above */
	bool parked;
	struct task_struct *thread;
	enum ledbus_task task;
	ktime_t jobs_until;
	bool job_due;
	bool jobs_skipped;
	unsigned int next_job;
};

void ledbus_worker_init(struct ledbus_bus_priv *bp);
void ledbus_worker_init_chip(struct ledbus_chip_priv *cp);
ktime_t ledbus_work(struct ledbus_bus_priv *bp);

int ledbus_worker_start(struct ledbus_bus_priv *bp);
int ledbus_worker_suspend(struct ledbus_bus_priv *bp);
void ledbus_worker_resume(struct ledbus_bus_priv *bp);
void ledbus_worker_stop(struct ledbus_bus_priv *bp);

#endif
