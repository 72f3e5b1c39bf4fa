// SPDX-License-Identifier: GPL-2.0
/* The CAN bus: acknowledgment, retransmission, replies and their collisions. */
#include <linux/can.h>

#include "sim/can.h"

#define SIM_CAN_INTERMISSION	3
#define SIM_CAN_ERROR_FRAME	14
#define SIM_CAN_ERROR_COST	8

/*
 * A real controller repeats an unacknowledged frame back to back for ever. To
 * save CPU this one slows down after a while, and waits while nobody can hear.
 */
#define SIM_CAN_EAGER_ATTEMPTS	32
#define SIM_CAN_SLOW_RETRY_NS	(2 * NSEC_PER_MSEC)

static struct sim_can_slot *sim_can_slot(struct sim_can *can)
{
	return &can->slots[can->finished % SIM_CAN_TX_SLOTS];
}

static struct sim_can_news *sim_can_add_news(struct sim_can *can, enum sim_can_news_kind kind)
{
	struct sim_can_news *news = &can->news[can->news_head++ % SIM_CAN_NEWS];
	struct sim_wire *wire = &can->wire;

	news->kind = kind;
	news->due = sim_wire_delivery(wire, wire->now + sim_wire_latency(wire));
	if (wire->faults.late_ns || wire->faults.merge_ns)
		sim_wire_disturb(wire);

	return news;
}

static unsigned int sim_can_error_level(unsigned int errors)
{
	return (errors >= SIM_CAN_WARNING_ERRORS) + (errors >= SIM_CAN_PASSIVE_ERRORS) +
	       (errors >= SIM_CAN_BUS_OFF_ERRORS);
}

/* Takes the controller off the bus, and forgets its frames. */
void sim_can_halt(struct sim_can *can)
{
	can->running = false;
	can->sending = false;
	can->attempts = 0;
	can->retry = 0;
	can->finished = can->queued;
	can->reported = can->queued;
	can->news_tail = can->news_head;
}

static void sim_can_set_errors(struct sim_can *can, unsigned int errors)
{
	if (sim_can_error_level(errors) != sim_can_error_level(can->errors))
		can->errors_due = min(can->errors_due,
				      can->wire.now + sim_wire_latency(&can->wire));

	can->errors = errors;
	if (errors >= SIM_CAN_BUS_OFF_ERRORS)
		sim_can_halt(can);
}

/* Returns whether any chip acknowledges. */
static bool sim_can_tell_chips(struct sim_can *can, const struct sim_can_frame *frame,
			       struct sim_chip *sender)
{
	struct sim_socket *socket;
	bool acknowledged = false;

	sim_for_each_socket(socket, &can->wire)
		if (socket->chip.powered && &socket->chip != sender)
			acknowledged |= socket->chip.model->ops->can_rx(&socket->chip, frame);

	return acknowledged;
}

static bool sim_can_has_audience(struct sim_can *can)
{
	struct sim_socket *socket;

	sim_for_each_socket(socket, &can->wire)
		if (socket->chip.powered)
			return !can->wire.faults.cut;

	return false;
}

static void sim_can_collide(struct sim_can *can, const char *with)
{
	if (!can->reply_collided)
		sim_collision(can->replier, with);
	can->reply_collided = true;
}

u64 sim_can_reply(struct sim_chip *chip, u64 delay_ns, const struct sim_can_frame *frame)
{
	struct sim_can *can = to_sim_can(to_sim_socket(chip)->wire);
	u64 start = sim_now(chip) + delay_ns;
	u64 end = start + sim_can_frame_ns(frame, false, frame->bitrate);

	if (can->replying) {
		sim_can_collide(can, "another chip");
		return end;
	}

	can->replying = true;
	can->replier = chip;
	can->reply_collided = false;
	can->reply = *frame;
	can->reply.start = start;
	can->reply.end = end;
	can->reply.from_chip = true;
	if (can->sending)
		sim_can_collide(can, "the host");

	return end;
}

void sim_can_cancel_replies(struct sim_wire *wire, struct sim_chip *chip)
{
	struct sim_can *can = to_sim_can(wire);

	if (can->replier == chip)
		can->replying = false;
}

static void sim_can_finish(struct sim_can *can, enum sim_can_news_kind kind)
{
	sim_can_add_news(can, kind);
	can->finished++;
	can->attempts = 0;
	can->retry = 0;
}

static void sim_can_begin_frame(struct sim_can *can)
{
	struct sim_can_slot *slot = sim_can_slot(can);
	struct sim_wire *wire = &can->wire;

	if (!can->attempts && sim_wire_transfer_fails(wire)) {
		sim_can_finish(can, SIM_CAN_NOT_SENT);
		return;
	}

	if (can->replying && !wire->faults.cut)
		sim_can_collide(can, "the host");

	can->sending = true;
	slot->frame.bitrate = can->bitrate;
	slot->frame.start = wire->now;
	slot->frame.end = wire->now + sim_can_frame_ns(&slot->frame, slot->remote,
						       can->data_bitrate);
}

static void sim_can_frame_failed(struct sim_can *can, bool damaged)
{
	can->idle += sim_can_bits_ns(can->bitrate, SIM_CAN_ERROR_FRAME);

	if (can->one_shot)
		sim_can_finish(can, SIM_CAN_NOT_SENT);
	else if (++can->attempts >= SIM_CAN_EAGER_ATTEMPTS)
		can->retry = sim_can_has_audience(can) ? can->idle + SIM_CAN_SLOW_RETRY_NS :
							 SIM_NEVER;

	/* Silence alone takes a controller to error-passive, and no further. */
	if (damaged || can->errors < SIM_CAN_PASSIVE_ERRORS)
		sim_can_set_errors(can, can->errors + SIM_CAN_ERROR_COST);
}

static void sim_can_end_frame(struct sim_can *can)
{
	struct sim_can_slot *slot = sim_can_slot(can);
	struct sim_wire *wire = &can->wire;
	unsigned int mishaps = 0;
	bool acknowledged;

	can->sending = false;
	can->idle = wire->now + sim_can_bits_ns(can->bitrate, SIM_CAN_INTERMISSION);

	acknowledged = sim_can_has_audience(can);
	if (acknowledged)
		mishaps = sim_wire_mishap(wire, SIM_FROM_HOST).kinds;

	if (mishaps & BIT(SIM_FLIP))
		acknowledged = false;
	else if (acknowledged && !mishaps && !slot->remote)
		acknowledged = sim_can_tell_chips(can, &slot->frame, NULL);

	if (acknowledged || !can->attempts)
		sim_can_log(wire, &slot->frame, slot->remote);

	if (!acknowledged) {
		sim_can_frame_failed(can, mishaps);
		return;
	}

	sim_can_finish(can, SIM_CAN_SENT);
	if (can->errors)
		sim_can_set_errors(can, can->errors - 1);
}

static void sim_can_tell_host(struct sim_can *can, const struct sim_can_frame *frame)
{
	if (!can->running || can->wire.faults.cut || frame->bitrate != can->bitrate ||
	    (frame->fd && !can->fd) || sim_wire_mishap(&can->wire, SIM_FROM_CHIP).kinds)
		return;

	/* The fate of each transmit slot must always fit. */
	if (can->news_head - can->news_tail >= SIM_CAN_NEWS - SIM_CAN_TX_SLOTS)
		can->overruns++;
	else
		sim_can_add_news(can, SIM_CAN_RECEIVED)->frame = *frame;
}

static void sim_can_end_reply(struct sim_can *can)
{
	struct sim_can_frame frame = can->reply;
	struct sim_wire *wire = &can->wire;

	can->replying = false;
	can->idle = max(can->idle,
			wire->now + sim_can_bits_ns(frame.bitrate, SIM_CAN_INTERMISSION));
	sim_can_log(wire, &frame, false);
	if (can->reply_collided)
		return;

	sim_can_tell_host(can, &frame);
	if (can->replier)
		sim_can_tell_chips(can, &frame, can->replier);
}

/* Garbage is a foreign node that only the host hears, and that yields to all others. */
static void sim_can_begin_garbage(struct sim_can *can)
{
	static const u8 lengths[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64 };
	struct sim_can_frame *frame = &can->reply;
	struct sim_wire *wire = &can->wire;
	u32 dice = prandom_u32_state(&wire->random);

	if (!sim_wire_take_garbage(wire)) {
		wire->faults.flood_until = 0;
		return;
	}

	*frame = (struct sim_can_frame){
		.start = wire->now,
		.bitrate = can->bitrate,
		.id = dice & CAN_SFF_MASK,
		.fd = can->fd,
		.from_chip = true,
		.len = lengths[(dice >> 16) % (can->fd ? ARRAY_SIZE(lengths) : CAN_MAX_DLEN + 1)],
	};
	prandom_bytes_state(&wire->random, frame->data, frame->len);
	frame->end = wire->now + sim_can_frame_ns(frame, false, frame->bitrate);

	can->replying = true;
	can->replier = NULL;
	can->reply_collided = false;
}

/* When the host's next frame starts or ends */
static u64 sim_can_host_event(struct sim_can *can)
{
	if (can->sending)
		return sim_can_slot(can)->frame.end;
	if (can->finished == can->queued || (can->replying && !can->replier))
		return SIM_NEVER;

	return max3(can->wire.now, can->idle, can->retry);
}

/* When another node's frame ends, or garbage starts */
static u64 sim_can_other_event(struct sim_can *can)
{
	const struct sim_faults *faults = &can->wire.faults;

	if (can->replying)
		return can->reply.end;
	if (can->sending || (!faults->garbage && !faults->flood_until))
		return SIM_NEVER;

	return max(can->wire.now, can->idle);
}

u64 sim_can_next_event(struct sim_wire *wire)
{
	struct sim_can *can = to_sim_can(wire);

	return min(sim_can_host_event(can), sim_can_other_event(can));
}

void sim_can_play(struct sim_wire *wire)
{
	struct sim_can *can = to_sim_can(wire);

	if (can->replying && can->reply.end <= wire->now)
		sim_can_end_reply(can);
	else if (sim_can_host_event(can) > wire->now)
		sim_can_begin_garbage(can);
	else if (can->sending)
		sim_can_end_frame(can);
	else
		sim_can_begin_frame(can);
}

u64 sim_can_deadline(struct sim_wire *wire)
{
	struct sim_can *can = to_sim_can(wire);
	u64 deadline, event;

	/* Start a frame that is due at once, so that the wake-up can wait for its end. */
	if (!can->sending && sim_can_host_event(can) <= wire->now)
		sim_can_begin_frame(can);

	event = sim_can_next_event(wire);
	deadline = event == SIM_NEVER ? event : event + sim_wire_latency(wire);
	if (can->news_head != can->news_tail)
		deadline = min(deadline, can->news[can->news_tail % SIM_CAN_NEWS].due);

	return min(deadline, can->errors_due);
}

void sim_can_changed(struct sim_wire *wire)
{
	struct sim_can *can = to_sim_can(wire);

	can->retry = 0;
	if (wire->faults.bus_off && can->running)
		sim_can_set_errors(can, SIM_CAN_BUS_OFF_ERRORS);
	wire->faults.bus_off = false;
}
