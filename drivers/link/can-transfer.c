// SPDX-License-Identifier: GPL-2.0
/*
 * Sending frames, waiting for replies, and freeing a controller that is blocked.
 *
 * A controller repeats a frame that nobody acknowledges for ever, and all others
 * wait behind it. That happens when the lamp is asleep or off, and when another
 * program sends a frame that the chips cannot read, such as a classic one. The
 * link then reopens the interface, which drops them all.
 */
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/hrtimer.h>
#include <linux/rtnetlink.h>
#include <linux/sched.h>

#include "link/can-internal.h"

/* Long enough for other senders' frames to go first, or for a sleeping bus to wake */
#define LEDBUS_CAN_STALL_US	10000
/* With no report of errors, a shorter stall may only be a busy host. */
#define LEDBUS_CAN_STUCK_MS	30
/*
 * The frames of an error-passive controller are marked, and the chips may ignore
 * them. So a wake frame that nobody takes is renewed, though not so often that
 * the interface is of no use to others.
 */
#define LEDBUS_CAN_RENEW_MS	2000
/* At first it is renewed at once: chips may have taken it just before they fell asleep. */
#define LEDBUS_CAN_QUICK_WAKES	3
/* How often a request is sent while other senders destroy its reply */
#define LEDBUS_CAN_COLLISIONS	10
/* About as long as a full frame takes */
#define LEDBUS_CAN_FULL_US	600

/* Needs the lock, and drops it meanwhile. */
static void ledbus_can_sleep(struct ledbus_can *can, ktime_t until)
{
	DEFINE_WAIT(wait);

	prepare_to_wait(&can->wait, &wait, TASK_IDLE);
	spin_unlock_bh(&can->lock);
	schedule_hrtimeout(&until, HRTIMER_MODE_ABS);
	finish_wait(&can->wait, &wait);
	spin_lock_bh(&can->lock);
}

static ktime_t ledbus_can_stalls_at(const struct ledbus_can *can)
{
	return ktime_add_us(can->moved_at, LEDBUS_CAN_STALL_US + can->grace_us);
}

/* Needs the lock. */
static bool ledbus_can_is_blocked(struct ledbus_can *can)
{
	if (can->queued && ktime_get() >= ledbus_can_stalls_at(can))
		can->stalled = true;
	return can->stalled || can->passive;
}

/* Needs the lock. */
static bool ledbus_can_blocks_traffic(struct ledbus_can *can)
{
	return can->passive && can->working;
}

/* Needs the lock. */
static bool ledbus_can_blocks_wake(struct ledbus_can *can)
{
	return can->passive ||
	       (can->stalled && ktime_ms_delta(ktime_get(), can->moved_at) >= LEDBUS_CAN_STUCK_MS);
}

/* Needs the lock. Returns whether the controller is repeating a wake frame, and may go on. */
static bool ledbus_can_repeats_wake(struct ledbus_can *can)
{
	return can->passive && can->waking && can->unheard_wakes >= LEDBUS_CAN_QUICK_WAKES &&
	       ktime_ms_delta(ktime_get(), can->interface.reopened_at) < LEDBUS_CAN_RENEW_MS;
}

static bool ledbus_can_test(struct ledbus_can *can, bool (*condition)(struct ledbus_can *can))
{
	bool result;

	spin_lock_bh(&can->lock);
	result = condition(can);
	spin_unlock_bh(&can->lock);
	return result;
}

/* Empties the controller if @is_needed says so, and returns whether it did. */
static bool ledbus_can_unblock(struct ledbus_can *can, bool (*is_needed)(struct ledbus_can *can))
{
	bool needed;

	if (!ledbus_can_test(can, is_needed))
		return false;

	/* The wire may heal meanwhile, or whoever has the RTNL may be restarting the interface. */
	rtnl_lock();
	needed = ledbus_can_test(can, is_needed);
	if (needed)
		ledbus_can_reopen(&can->interface);
	rtnl_unlock();
	return needed;
}

/*
 * If the chips have been answering, their watchdogs are running, so the controller
 * is emptied at once. If that does not help, the next wake frame empties it again.
 */
static int ledbus_can_fail(struct ledbus_can *can)
{
	ledbus_can_unblock(can, ledbus_can_blocks_traffic);
	return -ECOMM;
}

/* Waits until the controller has no more than @most full frames left to send. */
static int ledbus_can_wait_for_room(struct ledbus_can *can, unsigned int most)
{
	bool blocked;

	spin_lock_bh(&can->lock);
	can->wake_at = most;
	for (;;) {
		ktime_t until = ledbus_can_stalls_at(can);

		/* An early echo comes while its frame is still waiting. */
		if (can->queued <= most)
			until = ktime_sub_us(can->timing.echoed_until,
					     (most - can->queued) * LEDBUS_CAN_FULL_US);

		blocked = ledbus_can_is_blocked(can);
		if (blocked || (can->queued <= most && ktime_get() >= until))
			break;
		ledbus_can_sleep(can, until);
	}
	spin_unlock_bh(&can->lock);

	return blocked ? ledbus_can_fail(can) : 0;
}

/* A request that was stuck goes out when the wire heals, and its reply needs the wire too. */
static int ledbus_can_make_room(struct ledbus_can *can, unsigned int most)
{
	int error = ledbus_can_wait_for_room(can, can->request_stuck ? 0 : most);

	if (!error && can->request_stuck) {
		fsleep(ledbus_can_longest_us(&can->timing, CANFD_MAX_DLEN));
		can->request_stuck = false;

		spin_lock_bh(&can->lock);
		can->reply_overdue = true;
		spin_unlock_bh(&can->lock);
	}
	return error;
}

static int ledbus_can_enqueue_once(struct ledbus_can *can, struct ledbus_can_queued *queued)
{
	ktime_t earliest_idle;
	int error;

	/* The echo can come before the transmission returns. */
	spin_lock_bh(&can->lock);
	if (!can->queued)
		can->moved_at = ktime_get();
	earliest_idle = can->timing.earliest_idle;
	ledbus_can_time_queued(&can->timing, queued);
	can->queue[can->queued++] = *queued;
	spin_unlock_bh(&can->lock);

	error = ledbus_can_transmit(&can->interface, &queued->frame);
	if (!error)
		return 0;

	spin_lock_bh(&can->lock);
	if (can->queued)
		can->queued--;
	can->timing.earliest_idle = min(can->timing.earliest_idle, earliest_idle);
	spin_unlock_bh(&can->lock);
	return error;
}

/* Needs room in the window. */
static int ledbus_can_enqueue(struct ledbus *bus, canid_t id, const u8 *data, size_t len)
{
	struct ledbus_can_queued queued = { { .can_id = id, .len = len, .flags = CANFD_FDF } };
	ktime_t deadline = ktime_add_us(ktime_get(), LEDBUS_CAN_STALL_US);
	struct ledbus_can *can = bus->link;
	bool blocked;
	int error;

	if (len)
		memcpy(queued.frame.data, data, len);
	queued.ns = ledbus_can_frame_ns(&can->timing, &queued.frame);

	/* Other senders may have filled the queue. A place comes free with each frame. */
	while ((error = ledbus_can_enqueue_once(can, &queued)) == -ENOBUFS) {
		spin_lock_bh(&can->lock);
		can->stalled |= ktime_get() > deadline;
		blocked = ledbus_can_is_blocked(can);
		spin_unlock_bh(&can->lock);
		if (blocked)
			return ledbus_can_fail(can);

		fsleep(ledbus_can_longest_us(&can->timing, 0));
	}

	if (!error)
		ledbus_trace_packet(bus, true, id, data, len);
	return error;
}

/**
 * ledbus_can_send() - queue a frame that has no reply
 * @bus: the bus
 * @id: its identifier
 * @data: its bytes
 * @len: how many; a length that CAN FD has
 *
 * Return: 0, or an error.
 */
int ledbus_can_send(struct ledbus *bus, canid_t id, const u8 *data, size_t len)
{
	int error = ledbus_can_make_room(bus->link, LEDBUS_CAN_WINDOW - 1);

	if (error)
		return error;
	return ledbus_can_enqueue(bus, id, data, len);
}
EXPORT_SYMBOL_GPL(ledbus_can_send);

/**
 * ledbus_can_turnaround_us() - tell how much the host adds to a request and its reply
 * @bus: the bus
 *
 * Return: the average of the recent requests, or 0 before the first reply.
 */
unsigned int ledbus_can_turnaround_us(struct ledbus *bus)
{
	struct ledbus_can *can = bus->link;

	return READ_ONCE(can->timing.turnaround_ns) / NSEC_PER_USEC;
}
EXPORT_SYMBOL_GPL(ledbus_can_turnaround_us);

/**
 * ledbus_can_pace() - wait until it is time to choose the next frame
 * @bus: the bus
 *
 * That is as late as it can be without leaving a gap on the wire.
 *
 * Return: 0, or an error.
 */
int ledbus_can_pace(struct ledbus *bus)
{
	unsigned int frames = 1 + ledbus_can_turnaround_us(bus) / LEDBUS_CAN_FULL_US;

	return ledbus_can_wait_for_room(bus->link, min(frames, LEDBUS_CAN_WINDOW - 1U));
}
EXPORT_SYMBOL_GPL(ledbus_can_pace);

/**
 * ledbus_can_drain() - wait until every frame has been sent
 * @bus: the bus
 *
 * Return: 0, or an error.
 */
int ledbus_can_drain(struct ledbus *bus)
{
	return ledbus_can_wait_for_room(bus->link, 0);
}
EXPORT_SYMBOL_GPL(ledbus_can_drain);

static bool ledbus_can_has_echo(struct ledbus_can *can)
{
	return ktime_us_delta(ktime_get(), can->echo_at) < LEDBUS_CAN_STALL_US;
}

/**
 * ledbus_can_is_heard() - tell whether somebody has just acknowledged a frame
 * @bus: the bus
 *
 * Return: true if so, which makes it likely that the next is acknowledged too.
 */
bool ledbus_can_is_heard(struct ledbus *bus)
{
	return ledbus_can_test(bus->link, ledbus_can_has_echo);
}
EXPORT_SYMBOL_GPL(ledbus_can_is_heard);

/**
 * ledbus_can_check() - tell whether the interface is usable
 * @bus: the bus
 *
 * Return: 0, or -ENETDOWN. The cure has then been logged, once.
 */
int ledbus_can_check(struct ledbus *bus)
{
	struct ledbus_can *can = bus->link;
	int bitrate = ledbus_can_examine(&can->interface);

	if (bitrate < 0)
		return bitrate;

	spin_lock_bh(&can->lock);
	can->timing.bitrate = bitrate;
	spin_unlock_bh(&can->lock);
	return 0;
}
EXPORT_SYMBOL_GPL(ledbus_can_check);

/**
 * ledbus_can_rx_errors() - read the controller's receive error counter
 * @bus: the bus
 *
 * A damaged frame raises it, and a good one lowers it.
 *
 * Return: the counter, or an error if the controller does not tell it now.
 */
int ledbus_can_rx_errors(struct ledbus *bus)
{
	struct ledbus_can *can = bus->link;

	return ledbus_can_read_rx_errors(&can->interface);
}
EXPORT_SYMBOL_GPL(ledbus_can_rx_errors);

/* Sends a frame to its end, after dropping any that are stuck and would keep it from the wire. */
static int ledbus_can_send_first(struct ledbus *bus, canid_t id, const u8 *data, size_t len,
				 bool wakes)
{
	struct ledbus_can *can = bus->link;
	bool emptied = ledbus_can_unblock(can, ledbus_can_blocks_wake);
	int error;

	/* Only in an empty controller is the frame sure to be the first. */
	spin_lock_bh(&can->lock);
	if (emptied && wakes) {
		can->waking = true;
		can->waking_at = ktime_get();
		can->unheard_wakes++;
	}
	spin_unlock_bh(&can->lock);

	error = ledbus_can_send(bus, id, data, len);
	if (error)
		return error;
	return ledbus_can_drain(bus);
}

static void ledbus_can_log_silence(struct ledbus_can *can)
{
	bool too_slow, waking;

	spin_lock_bh(&can->lock);
	too_slow = can->late_echo && !can->passive;
	waking = can->waking;
	spin_unlock_bh(&can->lock);

	if (too_slow)
		ledbus_can_log(&can->interface, LEDBUS_CAN_TOO_SLOW);
	else if (waking)
		ledbus_can_log(&can->interface, LEDBUS_CAN_NO_ACK);
}

/**
 * ledbus_can_wake() - send a frame to a bus on which all may be asleep or off
 * @bus: the bus
 * @id: its identifier
 * @data: its bytes
 * @len: how many
 * @probe_id: that of an empty frame which does nothing
 *
 * The chips may wake without acknowledging the frame, so if nobody does, the probe
 * is tried. If nobody acknowledges that either, the wake frame stays in the
 * controller until somebody does, which is reported with ledbus_link_changed().
 *
 * Return: 0 if the chips are waking, or an error. The cause of one that lasts is logged.
 */
int ledbus_can_wake(struct ledbus *bus, canid_t id, const u8 *data, size_t len, canid_t probe_id)
{
	struct ledbus_can *can = bus->link;
	int error;

	error = ledbus_can_check(bus);
	if (error)
		return error;

	if (ledbus_can_test(can, ledbus_can_repeats_wake)) {
		ledbus_can_log_silence(can);
		return -ECOMM;
	}

	error = ledbus_can_send_first(bus, id, data, len, true);
	if (error == -ECOMM)
		error = ledbus_can_send_first(bus, probe_id, NULL, 0, false);
	if (error == -ECOMM)
		error = ledbus_can_send_first(bus, id, data, len, true);
	if (error == -ECOMM)
		ledbus_can_log_silence(can);
	return error;
}
EXPORT_SYMBOL_GPL(ledbus_can_wake);

/*
 * Needs the lock. The time for a reply runs from the request's echo, which is
 * as late as the reply on a slow adapter. Echoes do not wake the worker here, so
 * until that one is in, it looks again when the reply could first be overdue.
 */
static int ledbus_can_wait_for_reply(struct ledbus_can *can)
{
	const struct ledbus_can_timing *timing = &can->timing;
	u32 patience_us = ledbus_can_longest_us(timing, can->request->reply_len) + can->grace_us;

	while (can->outcome == LEDBUS_CAN_WAITING) {
		ktime_t now = ktime_get();
		ktime_t sent = max(can->queued ? now : can->moved_at, timing->echoed_until);
		ktime_t until = ktime_add_us(sent, patience_us + ledbus_can_slack_us(timing));

		if (ledbus_can_is_blocked(can)) {
			can->request_stuck = true;
			return -ECOMM;
		}
		if (now >= until)
			break;
		ledbus_can_sleep(can, until);
	}

	if (can->reply_len >= 0)
		return can->reply_len;
	can->reply_overdue = true;
	return can->outcome == LEDBUS_CAN_COLLIDED ? -EAGAIN : -ETIMEDOUT;
}

static int ledbus_can_transfer_once(struct ledbus *bus, const struct ledbus_can_request *request)
{
	struct ledbus_can *can = bus->link;
	bool shared;
	int result;

	/*
	 * Whatever another program sends while the request waits in the queue
	 * lands on the reply. So on a shared interface, the queue is emptied first.
	 */
	spin_lock_bh(&can->lock);
	shared = ledbus_can_is_shared(can);
	spin_unlock_bh(&can->lock);
	result = ledbus_can_make_room(can, shared ? 0 : LEDBUS_CAN_WINDOW - 1);
	if (result)
		return result;

	spin_lock_bh(&can->lock);
	can->request = request;
	can->reply_len = -1;
	can->outcome = LEDBUS_CAN_WAITING;
	spin_unlock_bh(&can->lock);

	result = ledbus_can_enqueue(bus, request->id, request->data, request->len);

	spin_lock_bh(&can->lock);
	if (!result)
		result = ledbus_can_wait_for_reply(can);
	can->request = NULL;
	spin_unlock_bh(&can->lock);

	return result == -ECOMM ? ledbus_can_fail(can) : result;
}

/**
 * ledbus_can_transfer() - send a request, and keep the wire free for its reply
 * @chip: the chip that is asked
 * @request: the request. It is repeated if another sender destroys the reply.
 *
 * Return: the length of the reply, which may be more than was kept, or an error.
 */
int ledbus_can_transfer(struct ledbus_chip *chip, const struct ledbus_can_request *request)
{
	unsigned int tries = LEDBUS_CAN_COLLISIONS;
	struct ledbus *bus = chip->bus;
	struct ledbus_can *can = bus->link;
	int result;

	while ((result = ledbus_can_transfer_once(bus, request)) == -EAGAIN && --tries)
		ledbus_count(bus, LEDBUS_RETRIES);

	chip->answering = result >= 0;
	if (chip->answering) {
		ledbus_can_log(&can->interface, LEDBUS_CAN_OK);
		ledbus_trace_packet(bus, false, request->reply_id, request->reply,
				    min_t(size_t, result, request->reply_len));
	} else if (result == -ETIMEDOUT || result == -EAGAIN) {
		ledbus_count(bus, LEDBUS_TIMEOUTS);
		result = -ETIMEDOUT;
	}
	return result;
}
EXPORT_SYMBOL_GPL(ledbus_can_transfer);
