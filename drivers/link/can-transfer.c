// SPDX-License-Identifier: GPL-2.0
/*
 * Sending frames, following them by their echoes, and waiting for replies.
 */
#include <linux/can/skb.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/hrtimer.h>
#include <linux/rtnetlink.h>
#include <linux/sched.h>

#include "link/can-internal.h"

/* Long enough for other senders' frames to go first, or for a sleeping bus to wake */
#define LEDBUS_CAN_STALL_US	10000
/* A stall of this length is taken to be for good. */
#define LEDBUS_CAN_REOPEN_MS	30
/* The most lag that is allowed for, and the share of it that each frame forgets */
#define LEDBUS_CAN_MAX_LAG_US	3000
#define LEDBUS_CAN_LAG_DECAY	32

/* The most that a frame can take: with every stuff bit, the longer CRC and the pause after it */
static unsigned int ledbus_can_frame_us(const struct ledbus_can *can, size_t len)
{
	unsigned int bits = (22 + len * BITS_PER_BYTE) * 5 / 4 + 32 + 13;

	return DIV_ROUND_UP(bits * USEC_PER_SEC, can->bitrate);
}

/* Needs the lock. */
static void ledbus_can_land(struct ledbus_can *can, unsigned int count)
{
	can->in_flight -= count;
	memmove(can->flight, can->flight + count, can->in_flight * sizeof(*can->flight));
	can->moved_at = ktime_get();
	can->stalled = false;
	can->calling = false;

	if (!can->request && can->in_flight <= can->wake_at)
		wake_up(&can->wait);
}

/* The interface has changed. If it was @emptied, no echo is to come. */
void ledbus_can_changed(struct ledbus_can *can, bool emptied)
{
	spin_lock_bh(&can->lock);
	if (emptied)
		ledbus_can_land(can, can->in_flight);
	if (can->bus)
		ledbus_link_changed(can->bus);
	spin_unlock_bh(&can->lock);
}

/* Needs the lock. An adapter that reports in batches can part a reply from its request's echo. */
static void ledbus_can_note_echo(struct ledbus_can *can, size_t len)
{
	s64 lag_us;

	can->heard_at = ktime_get();
	lag_us = ktime_us_delta(can->heard_at, can->moved_at) - ledbus_can_frame_us(can, len);
	can->lag_us -= DIV_ROUND_UP(can->lag_us, LEDBUS_CAN_LAG_DECAY);
	if (!can->stalled)
		can->lag_us = clamp_t(s64, lag_us, can->lag_us, LEDBUS_CAN_MAX_LAG_US);
}

/* Needs the lock. Frames leave in order, so an echo also stands for any lost before it. */
static void ledbus_can_match_echo(struct ledbus_can *can, const struct canfd_frame *frame)
{
	unsigned int i;

	for (i = 0; i < can->in_flight; i++) {
		const struct canfd_frame *sent = &can->flight[i];

		if (sent->can_id != frame->can_id || sent->len != frame->len ||
		    memcmp(sent->data, frame->data, sent->len))
			continue;

		if (can->stalled && can->bus)
			ledbus_link_changed(can->bus);
		can->overdue = false;
		ledbus_can_note_echo(can, sent->len);
		ledbus_can_land(can, i + 1);
		return;
	}
}

/*
 * Needs the lock. Some controllers report a reply before its request's echo, so
 * that order alone does not discredit it. But after one was given up, it may be
 * that one, and taking it would pair each later reply with the wrong request.
 * It then counts only if no other follows.
 */
static void ledbus_can_take_reply(struct ledbus_can *can, const struct canfd_frame *frame)
{
	const struct ledbus_can_request *request = can->request;

	memcpy(request->reply, frame->data, min_t(size_t, frame->len, request->reply_len));
	can->reply_len = frame->len;
	can->replied = !can->overdue;
	if (can->replied)
		wake_up(&can->wait);
}

void ledbus_can_receive(struct sk_buff *skb, void *data)
{
	const struct canfd_frame *frame = (const struct canfd_frame *)skb->data;
	struct ledbus_can *can = data;

	if (!can_is_canfd_skb(skb))
		return;

	spin_lock(&can->lock);
	if (can->request && !can->replied && frame->can_id == can->request->reply_id)
		ledbus_can_take_reply(can, frame);
	else
		ledbus_can_match_echo(can, frame);
	spin_unlock(&can->lock);
}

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

/* Waits until no more than @most frames are in flight. */
static int ledbus_can_settle(struct ledbus_can *can, unsigned int most)
{
	bool stalled;

	spin_lock_bh(&can->lock);
	can->wake_at = most;
	while (!can->stalled && can->in_flight > most) {
		if (ktime_get() < ledbus_can_stalls_at(can))
			ledbus_can_sleep(can, ledbus_can_stalls_at(can));
		else
			can->stalled = true;
	}
	stalled = can->stalled;
	spin_unlock_bh(&can->lock);

	return stalled ? -ECOMM : 0;
}

/* A request that was stuck goes out when the wire heals, and its reply needs the wire too. */
static int ledbus_can_make_room(struct ledbus_can *can)
{
	int error = ledbus_can_settle(can, can->unanswered ? 0 : LEDBUS_CAN_WINDOW - 1);

	if (!error && can->unanswered) {
		fsleep(ledbus_can_frame_us(can, CANFD_MAX_DLEN));
		can->unanswered = false;

		spin_lock_bh(&can->lock);
		can->overdue = true;
		spin_unlock_bh(&can->lock);
	}
	return error;
}

/* Needs room in the window. */
static int ledbus_can_launch(struct ledbus *bus, canid_t id, const u8 *data, size_t len)
{
	struct canfd_frame frame = { .can_id = id, .len = len, .flags = CANFD_FDF };
	struct ledbus_can *can = bus->link;
	int error;

	if (len)
		memcpy(frame.data, data, len);

	/* The echo can come before the transmission returns. */
	spin_lock_bh(&can->lock);
	if (!can->in_flight)
		can->moved_at = ktime_get();
	can->flight[can->in_flight++] = frame;
	spin_unlock_bh(&can->lock);

	error = ledbus_can_transmit(can, &frame);
	if (!error) {
		ledbus_trace_packet(bus, true, id, data, len);
		return 0;
	}

	spin_lock_bh(&can->lock);
	if (can->in_flight)
		can->in_flight--;
	spin_unlock_bh(&can->lock);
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
	struct ledbus_can *can = bus->link;
	ktime_t deadline = ktime_add_us(ktime_get(), LEDBUS_CAN_STALL_US);
	int error = ledbus_can_make_room(can);

	while (!error) {
		error = ledbus_can_launch(bus, id, data, len);
		if (error != -ENOBUFS || ktime_get() > deadline)
			return error;

		/* Other senders have filled the queue. A place comes free with each frame. */
		fsleep(ledbus_can_frame_us(can, 0));
		error = 0;
	}
	return error;
}
EXPORT_SYMBOL_GPL(ledbus_can_send);

/**
 * ledbus_can_pace() - wait until the last frame queued has the wire
 * @bus: the bus
 *
 * The next frame is then chosen as late as it can be without leaving a gap.
 *
 * Return: 0, or an error.
 */
int ledbus_can_pace(struct ledbus *bus)
{
	return ledbus_can_settle(bus->link, 1);
}
EXPORT_SYMBOL_GPL(ledbus_can_pace);

/**
 * ledbus_can_drain() - wait until every frame has been acknowledged
 * @bus: the bus
 *
 * Return: 0, or an error.
 */
int ledbus_can_drain(struct ledbus *bus)
{
	return ledbus_can_settle(bus->link, 0);
}
EXPORT_SYMBOL_GPL(ledbus_can_drain);

/**
 * ledbus_can_is_heard() - tell whether somebody has just acknowledged a frame
 * @bus: the bus
 *
 * Return: true if so, which makes it likely that the next is acknowledged too.
 */
bool ledbus_can_is_heard(struct ledbus *bus)
{
	struct ledbus_can *can = bus->link;
	bool heard;

	spin_lock_bh(&can->lock);
	heard = ktime_us_delta(ktime_get(), can->heard_at) < LEDBUS_CAN_STALL_US;
	spin_unlock_bh(&can->lock);
	return heard;
}
EXPORT_SYMBOL_GPL(ledbus_can_is_heard);

/*
 * Returns whether only wake frames are in flight, and then lets another follow
 * if the controller can take it. It may have dropped them, and more do no harm.
 */
static bool ledbus_can_call_again(struct ledbus_can *can)
{
	bool room = ledbus_can_has_room(can);
	bool calling;

	spin_lock_bh(&can->lock);
	calling = can->calling;
	if (calling && room) {
		can->in_flight = min(can->in_flight, LEDBUS_CAN_WINDOW - 1U);
		can->stalled = false;
		can->moved_at = ktime_get();
	}
	spin_unlock_bh(&can->lock);
	return calling;
}

static bool ledbus_can_is_stuck(struct ledbus_can *can)
{
	bool stuck;

	spin_lock_bh(&can->lock);
	stuck = can->stalled && ktime_ms_delta(ktime_get(), can->moved_at) >= LEDBUS_CAN_REOPEN_MS;
	spin_unlock_bh(&can->lock);
	return stuck;
}

/* Empties a controller that is stuck, and returns whether it was. */
static bool ledbus_can_clear_way(struct ledbus_can *can)
{
	bool stuck;

	if (!ledbus_can_is_stuck(can))
		return false;

	/* The wire may heal meanwhile, or whoever has the RTNL may be restarting the interface. */
	rtnl_lock();
	stuck = ledbus_can_is_stuck(can);
	if (stuck)
		ledbus_can_reopen(can);
	rtnl_unlock();
	return stuck;
}

/**
 * ledbus_can_wake() - send a frame to a bus on which all may be asleep or off
 * @bus: the bus
 * @id: its identifier
 * @data: its bytes
 * @len: how many
 *
 * What has long been stuck in the controller is dropped: it is stale, and would
 * keep this frame from the wire. This frame then stays there until somebody
 * acknowledges it, which is reported with ledbus_link_changed().
 *
 * Return: 0 once it is acknowledged, or an error, whose cause has been logged.
 */
int ledbus_can_wake(struct ledbus *bus, canid_t id, const u8 *data, size_t len)
{
	struct ledbus_can *can = bus->link;
	bool alone;
	int error;

	error = ledbus_can_check(bus);
	if (error)
		return error;

	/* Until the controller has been emptied, another sender's frame may be ahead of ours. */
	alone = ledbus_can_call_again(can) || ledbus_can_clear_way(can);
	error = ledbus_can_send(bus, id, data, len);
	if (!error) {
		spin_lock_bh(&can->lock);
		can->calling = alone && can->in_flight;
		spin_unlock_bh(&can->lock);
		error = ledbus_can_drain(bus);
	}

	if (!error)
		ledbus_can_tell(can, LEDBUS_CAN_WELL);
	else if (alone && error == -ECOMM)
		ledbus_can_tell(can, LEDBUS_CAN_UNHEARD);
	return error;
}
EXPORT_SYMBOL_GPL(ledbus_can_wake);

/*
 * Needs the lock. The time for a reply runs from the request's echo, which is
 * as late as the reply on a slow adapter. Echoes do not wake us, so until that
 * one is in we look again when the reply could first be overdue.
 */
static int ledbus_can_await(struct ledbus_can *can)
{
	u32 patience_us = ledbus_can_frame_us(can, can->request->reply_len) + can->grace_us;

	while (!can->replied) {
		ktime_t now = ktime_get();
		ktime_t until = ktime_add_us(can->in_flight ? now : can->moved_at,
					     patience_us + can->lag_us);

		if (can->in_flight && now >= ledbus_can_stalls_at(can)) {
			can->stalled = true;
			can->unanswered = true;
			return -ECOMM;
		}
		if (now >= until)
			break;
		ledbus_can_sleep(can, until);
	}

	if (can->reply_len >= 0)
		return can->reply_len;
	can->overdue = true;
	return -ETIMEDOUT;
}

/**
 * ledbus_can_transfer() - send a request, and keep the wire free for its reply
 * @chip: the chip that is asked
 * @request: the request. It is sent once.
 *
 * Return: the length of the reply, which may be more than was kept, or an error.
 */
int ledbus_can_transfer(struct ledbus_chip *chip, const struct ledbus_can_request *request)
{
	struct ledbus *bus = chip->bus;
	struct ledbus_can *can = bus->link;
	int result;

	/* Echoes stop waking us once a request is set, so make room first. */
	result = ledbus_can_make_room(can);

	spin_lock_bh(&can->lock);
	can->request = request;
	can->reply_len = -1;
	can->replied = false;
	spin_unlock_bh(&can->lock);

	if (!result)
		result = ledbus_can_send(bus, request->id, request->data, request->len);

	spin_lock_bh(&can->lock);
	if (!result)
		result = ledbus_can_await(can);
	can->request = NULL;
	spin_unlock_bh(&can->lock);

	chip->answering = result >= 0;
	if (chip->answering)
		ledbus_trace_packet(bus, false, request->reply_id, request->reply,
				    min_t(size_t, result, request->reply_len));
	else if (result == -ETIMEDOUT)
		ledbus_count(bus, LEDBUS_TIMEOUTS);
	return result;
}
EXPORT_SYMBOL_GPL(ledbus_can_transfer);
