/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_REQUEST_H
#define LEDBUS_WORKER_REQUEST_H

#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/wait.h>

#include "core/worker/mode.h"

struct ledbus_bus_priv;
struct ledbus_chip;
struct ledbus_chip_priv;
struct ledbus_effect_call;
struct ledbus_layer;
struct ledbus_layer_info;
struct ledbus_led;
struct ledbus_pattern;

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
 * @frame_at: when the deadman began to count
 * @deadman_ms: how long the bus may go without a frame, or 0
 * @deadman_tripped: it has gone without for that long, and no frame has come since
 * @writers_syncing: how many programs that write frames are waiting in fsync()
 * @thawed_at: when programs were last thawed after a suspend; KTIME_MAX while frozen
 * @mode: the mode that users ask for
 * @power: the mode that the system asks for: run, suspend or shutdown
 * @mode_asked: counts the changes of @mode and @power
 * @mode_done: the last of those changes that the chips have followed
 * @sync_ticket: counts the calls of fsync()
 * @sync_waiting: a chip has a ticket that the worker has not taken
 * @work: the worker sleeps here
 * @progress: users wait here for room for a frame, and for a mode
 * @synced: users wait here in fsync()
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
	bool deadman_tripped;
	unsigned int writers_syncing;
	ktime_t thawed_at;
	enum ledbus_mode mode;
	enum ledbus_mode power;
	u64 mode_asked;
	u64 mode_done;
	u64 sync_ticket;
	bool sync_waiting;
	wait_queue_head_t work;
	wait_queue_head_t progress;
	wait_queue_head_t synced;
};

/* From any context */
void ledbus_alert(struct ledbus_bus_priv *bp, unsigned int alerts);
void ledbus_request_brightness(struct ledbus_led *led, unsigned int brightness);
void ledbus_request_blink(struct ledbus_led *led, u32 on_ms, u32 off_ms, bool chip_can);
void ledbus_request_fill(struct ledbus_bus_priv *bp, struct ledbus_layer *layer);

/* From a process */
int ledbus_request_frame(struct ledbus_bus_priv *bp, const u16 *frame);
int ledbus_request_wanted(struct ledbus_bus_priv *bp, u16 *frame);
int ledbus_request_levels(struct ledbus_bus_priv *bp, unsigned int which, u16 *frame);
int ledbus_request_add_layer(struct ledbus_bus_priv *bp, struct ledbus_layer *layer);
void ledbus_request_remove_layer(struct ledbus_bus_priv *bp, struct ledbus_layer *layer);
void ledbus_request_move_layer(struct ledbus_bus_priv *bp, struct ledbus_layer *layer,
			       u32 priority, u32 flags);
int ledbus_request_layer_frame(struct ledbus_bus_priv *bp, struct ledbus_layer *layer,
			       const u16 *frame);
int ledbus_request_layer_info(struct ledbus_bus_priv *bp, const struct ledbus_layer *own,
			      struct ledbus_layer_info *info, u16 *frame);
int ledbus_request_gain(struct ledbus_led *led, const u32 *gains);
int ledbus_request_dimmer(struct ledbus_bus_priv *bp, u32 dimmer);
int ledbus_request_hw_effect(struct ledbus *bus, struct ledbus_chip *chip,
			     struct ledbus_effect_call *call, const char **refusal);
int ledbus_request_sync(struct ledbus_bus_priv *bp, unsigned long *chips, bool is_writer);
int ledbus_request_pattern(struct ledbus_led *led, struct ledbus_pattern *pattern,
			   const char **refusal);
int ledbus_request_limp_home(struct ledbus_chip *chip, u32 *levels);
int ledbus_request_mode(struct ledbus_bus_priv *bp, enum ledbus_mode mode);
void ledbus_request_power(struct ledbus_bus_priv *bp, enum ledbus_mode power);
void ledbus_request_resume(struct ledbus_bus_priv *bp);
void ledbus_request_deadman(struct ledbus_bus_priv *bp, unsigned int ms);
void ledbus_request_freeze(struct ledbus_bus_priv *bp, bool frozen);
int ledbus_reserve_chip(struct ledbus_chip *chip);
void ledbus_release_chip(struct ledbus_chip *chip);
void ledbus_allow_parking(struct ledbus_chip *chip);
void ledbus_clear_led_faults(struct ledbus_led *led, u32 faults);
void ledbus_clear_chip_faults(struct ledbus_chip_priv *cp, u32 faults);
void ledbus_close(struct ledbus_bus_priv *bp);

/* From the worker */
bool ledbus_serve_call(struct ledbus_bus_priv *bp);

#endif
