/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_REQUEST_H
#define LEDBUS_WORKER_REQUEST_H

#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/wait.h>

#include "core/worker/mode.h"

/* Events for the worker to handle, in &ledbus_inbox.alerts */
#define LEDBUS_ALERT_LINK	BIT(0)
#define LEDBUS_ALERT_FAULT_LINE	BIT(1)
#define LEDBUS_ALERT_POLL_MS	BIT(2)
#define LEDBUS_ALERT_RESUME	BIT(3)

/**
 * struct ledbus_inbox - requests to the worker, and its answers
 * @closed: the worker has ended, or will never begin
 * @kicked: something has changed since the worker last looked
 * @alerts: LEDBUS_ALERT_*
 * @calls: functions that wait to be run by the worker
 * @frame_at: when the last frame came
 * @deadman_ms: how long the bus may go without a frame, or 0
 * @mode: the mode that users ask for
 * @power: the mode that the system asks for: run, suspend or shutdown
 * @mode_asked: counts the changes of @mode and @power
 * @mode_done: the last of those changes that the chips have followed
 * @sync_asked: counts the calls of fsync()
 * @sync_done: the last of those calls that is complete
 * @work: the worker sleeps here
 * @progress: users wait here for room for a frame, for fsync() and for a mode
 *
 * The bus's lock protects all of it.
 */
struct ledbus_inbox {
	bool closed;
	bool kicked;
	unsigned int alerts;
	struct list_head calls;
	ktime_t frame_at;
	unsigned int deadman_ms;
	enum ledbus_mode mode;
	enum ledbus_mode power;
	u64 mode_asked;
	u64 mode_done;
	u64 sync_asked;
	u64 sync_done;
	wait_queue_head_t work;
	wait_queue_head_t progress;
};

#endif
