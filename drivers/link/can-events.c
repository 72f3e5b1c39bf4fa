// SPDX-License-Identifier: GPL-2.0
/*
 * What the interface reports: echoes, replies, other senders' frames and errors.
 * The static functions need the link's lock.
 */
#include <linux/can/error.h>
#include <linux/can/skb.h>

#include "link/can-internal.h"

/* A wake frame that nobody takes makes the controller error-passive well within this time. */
#define LEDBUS_CAN_PASSIVE_MS	10

static void ledbus_can_tell_core(struct ledbus_can *can)
{
	if (can->bus)
		ledbus_link_changed(can->bus);
}

static void ledbus_can_dequeue(struct ledbus_can *can, unsigned int count)
{
	can->queued -= count;
	memmove(can->queue, can->queue + count, can->queued * sizeof(*can->queue));
	can->moved_at = ktime_get();
	can->stalled = false;

	if (!can->request && can->queued <= can->wake_at)
		wake_up(&can->wait);
}

/* Somebody acknowledges. If nobody did, the chips may have got power. */
static void ledbus_can_acknowledged(struct ledbus_can *can)
{
	if (can->stalled || can->passive)
		ledbus_can_tell_core(can);
	can->passive = false;
	can->waking = false;
	can->late_echo = false;
	can->unheard_wakes = 0;
}

/* The interface has changed. If it was @emptied, no echo is to come. */
void ledbus_can_changed(struct ledbus_can *can, bool emptied)
{
	spin_lock_bh(&can->lock);
	if (emptied) {
		ledbus_can_dequeue(can, can->queued);
		can->timing.earliest_idle = 0;
		can->timing.echoed_until = 0;
		can->passive = false;
		can->waking = false;
		can->working = false;
	}
	ledbus_can_tell_core(can);
	spin_unlock_bh(&can->lock);
}

/* Frames leave in order, so the controller has dropped any that were queued before @index. */
static void ledbus_can_take_echo(struct ledbus_can *can, unsigned int index)
{
	struct ledbus_can_timing *timing = &can->timing;
	struct ledbus_can_queued *echoed = &can->queue[index];
	unsigned int i;

	/* The times of the others allowed for those. */
	for (i = index; index && i < can->queued; i++) {
		can->queue[i].earliest_end = 0;
		timing->earliest_idle = 0;
	}

	can->echo_at = ktime_get();
	can->reply_overdue = false;
	ledbus_can_time_echo(timing, echoed);
	if (!can->stalled && !can->passive)
		ledbus_can_time_lag(timing, ktime_us_delta(can->echo_at, can->moved_at) -
					    ledbus_can_longest_us(timing, echoed->frame.len));

	/* An echo may be early, so only a reply or the error state proves an acknowledgment. */
	if (can->stalled && !can->passive) {
		can->late_echo = true;
		ledbus_can_tell_core(can);
	}
	ledbus_can_dequeue(can, index + 1);
}

static bool ledbus_can_match_echo(struct ledbus_can *can, const struct canfd_frame *frame)
{
	unsigned int i;

	for (i = 0; i < can->queued; i++) {
		const struct canfd_frame *sent = &can->queue[i].frame;

		if (sent->can_id == frame->can_id && sent->len == frame->len &&
		    !memcmp(sent->data, frame->data, sent->len)) {
			ledbus_can_take_echo(can, i);
			return true;
		}
	}
	return false;
}

/*
 * Some controllers report a reply before its request's echo, so that order is
 * accepted. But if an earlier reply is overdue, this may be that one, and taking
 * it would pair every later reply with the wrong request. It is then kept only
 * if no other follows.
 */
static bool ledbus_can_match_reply(struct ledbus_can *can, const struct canfd_frame *frame)
{
	const struct ledbus_can_request *request = can->request;
	struct ledbus_can_timing *timing = &can->timing;

	if (!request || can->outcome == LEDBUS_CAN_REPLIED || frame->can_id != request->reply_id)
		return false;

	memcpy(request->reply, frame->data, min_t(size_t, frame->len, request->reply_len));
	can->reply_len = frame->len;
	if (can->reply_overdue)
		return true;

	ledbus_can_time_reply(timing, frame, can->queued ? ktime_get() : can->echo_at);
	if (timing->earliest_idle && !ledbus_can_is_shared(can))
		ledbus_can_time_turnaround(timing, frame);
	ledbus_can_acknowledged(can);
	can->working = true;
	can->outcome = LEDBUS_CAN_REPLIED;
	wake_up(&can->wait);
	return true;
}

/* The chips do not arbitrate, so a frame that follows a request directly destroys the reply. */
static void ledbus_can_take_foreign(struct ledbus_can *can, const struct canfd_frame *frame)
{
	struct ledbus_can_timing *timing = &can->timing;

	can->foreign_at = ktime_get();
	if (can->request && can->outcome == LEDBUS_CAN_WAITING && !can->queued) {
		s64 after_us = ktime_us_delta(can->foreign_at,
					      max(can->echo_at, timing->echoed_until));

		if (after_us < ledbus_can_longest_us(timing, can->request->reply_len) +
			       ledbus_can_longest_us(timing, frame->len) +
			       ledbus_can_slack_us(timing)) {
			can->outcome = LEDBUS_CAN_COLLIDED;
			wake_up(&can->wait);
		}
	}
	ledbus_can_time_foreign(timing, frame);

	/* The queue was full of such frames, and moves again. */
	if (!can->queued)
		can->stalled = false;
}

void ledbus_can_receive(struct sk_buff *skb, void *data)
{
	const struct canfd_frame *frame = (const struct canfd_frame *)skb->data;
	struct ledbus_can *can = data;

	spin_lock(&can->lock);
	if (can_is_canfd_skb(skb)) {
		if (!ledbus_can_match_reply(can, frame) && !ledbus_can_match_echo(can, frame))
			ledbus_can_take_foreign(can, frame);
	} else if (can_is_can_skb(skb)) {
		ledbus_can_take_foreign(can, frame);
	}
	spin_unlock(&can->lock);
}

void ledbus_can_receive_error(struct sk_buff *skb, void *data)
{
	const struct can_frame *frame = (const struct can_frame *)skb->data;
	struct ledbus_can *can = data;

	if (frame->can_id & (CAN_ERR_BUSOFF | CAN_ERR_RESTARTED)) {
		ledbus_can_changed(can, true);
		return;
	}

	spin_lock(&can->lock);
	if (frame->data[1] & (CAN_ERR_CRTL_TX_PASSIVE | CAN_ERR_CRTL_RX_PASSIVE)) {
		/* If it comes this late, the wake frame was taken and another frame is stuck. */
		if (!can->passive &&
		    ktime_ms_delta(ktime_get(), can->waking_at) >= LEDBUS_CAN_PASSIVE_MS) {
			can->waking = false;
			can->unheard_wakes = 0;
		}
		can->passive = true;
		wake_up(&can->wait);
	} else if (can->passive && frame->data[1] & (CAN_ERR_CRTL_TX_WARNING |
						     CAN_ERR_CRTL_RX_WARNING |
						     CAN_ERR_CRTL_ACTIVE)) {
		ledbus_can_acknowledged(can);
	}
	spin_unlock(&can->lock);
}
