// SPDX-License-Identifier: GPL-2.0
/* The CAN wire: acknowledgment, retransmission, replies and their collisions. */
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

#define SIM_CAN_FOREIGN_ID	0x600

/* The chips follow a host whose rate is no further than this from theirs. */
#define SIM_CAN_RATE_TOLERANCE	(SIM_CAN_BITRATE / 200)

static struct sim_can_message *sim_can_first(struct sim_can *can)
{
	return &can->fifo[can->finished % SIM_CAN_FIFO];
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
	if (!can->collided)
		sim_collision(can->replier, with);
	can->collided = true;
}

static u64 sim_can_foreign_due(const struct sim_can *can)
{
	return can->wire.faults.foreign_ns ? can->wire.faults.foreign_at : SIM_NEVER;
}

u64 sim_can_reply(struct sim_chip *chip, u64 delay_ns, const struct sim_can_frame *frame)
{
	struct sim_can *can = to_sim_can(to_sim_socket(chip)->wire);
	u64 start = sim_now(chip) + delay_ns;
	u64 end = start + sim_can_frame_ns(frame, false, frame->bitrate);

	if (can->other_sending) {
		sim_can_collide(can, "another chip");
		return end;
	}

	can->other_sending = true;
	can->replier = chip;
	can->collided = sim_can_foreign_due(can) <= start;
	can->other = *frame;
	can->other.start = start;
	can->other.end = end;
	can->other.from_chip = true;
	if (can->sending)
		sim_can_collide(can, "the host");

	return end;
}

void sim_can_cancel_replies(struct sim_wire *wire, struct sim_chip *chip)
{
	struct sim_can *can = to_sim_can(wire);

	if (can->replier == chip)
		can->other_sending = false;
}

static void sim_can_begin_frame(struct sim_can *can)
{
	struct sim_can_message *message = sim_can_first(can);
	struct sim_wire *wire = &can->wire;

	if (!can->attempts && sim_wire_transfer_fails(wire)) {
		sim_can_finish(can, false);
		return;
	}

	if (can->other_sending && !wire->faults.cut)
		sim_can_collide(can, "the host");

	can->sending = true;
	message->frame.bitrate = can->config.bitrate;
	message->frame.error_passive = sim_can_state(can) == CAN_STATE_ERROR_PASSIVE;
	message->frame.start = wire->now;
	message->frame.end = wire->now + sim_can_frame_ns(&message->frame, message->remote,
							  can->config.data_bitrate);
	if (abs((int)(can->config.bitrate - SIM_CAN_BITRATE)) <= SIM_CAN_RATE_TOLERANCE)
		message->frame.bitrate = SIM_CAN_BITRATE;
}

static void sim_can_frame_failed(struct sim_can *can, bool damaged)
{
	can->idle += sim_can_bits_ns(can->config.bitrate, SIM_CAN_ERROR_FRAME);

	if (can->config.one_shot)
		sim_can_finish(can, false);
	else if (++can->attempts >= SIM_CAN_EAGER_ATTEMPTS)
		can->retry = sim_can_has_audience(can) ? can->idle + SIM_CAN_SLOW_RETRY_NS :
							 SIM_NEVER;

	/* Silence alone takes a controller to error-passive, and no further. */
	if (damaged || can->tx_errors < SIM_CAN_PASSIVE_ERRORS)
		sim_can_set_errors(can, can->tx_errors + SIM_CAN_ERROR_COST, can->rx_errors);
}

static void sim_can_end_frame(struct sim_can *can)
{
	struct sim_can_message *message = sim_can_first(can);
	struct sim_wire *wire = &can->wire;
	unsigned int mishaps = 0;
	bool acknowledged;

	can->sending = false;
	can->idle = wire->now + sim_can_bits_ns(can->config.bitrate, SIM_CAN_INTERMISSION);

	acknowledged = sim_can_has_audience(can);
	if (acknowledged)
		mishaps = sim_wire_mishap(wire, SIM_FROM_HOST).kinds;

	if (mishaps & BIT(SIM_FLIP))
		acknowledged = false;
	else if (acknowledged && !mishaps && !message->remote)
		acknowledged = sim_can_tell_chips(can, &message->frame, NULL);

	if (acknowledged || !can->attempts)
		sim_can_log(wire, &message->frame, message->remote);

	if (!acknowledged) {
		sim_can_frame_failed(can, mishaps);
		return;
	}

	sim_can_finish(can, true);
	if (can->tx_errors)
		sim_can_set_errors(can, can->tx_errors - 1, can->rx_errors);
}

static void sim_can_tell_host(struct sim_can *can, const struct sim_can_frame *frame)
{
	unsigned int mishaps = 0;

	if (!can->running || can->wire.faults.cut)
		return;

	if (!can->collided)
		mishaps = sim_wire_mishap(&can->wire, SIM_FROM_CHIP).kinds;
	if (!(mishaps & BIT(SIM_LOSE)))
		sim_can_receive(can, frame, can->collided || mishaps);
}

static void sim_can_end_other(struct sim_can *can)
{
	struct sim_can_frame frame = can->other;
	struct sim_wire *wire = &can->wire;

	can->other_sending = false;
	can->idle = max(can->idle,
			wire->now + sim_can_bits_ns(frame.bitrate, SIM_CAN_INTERMISSION));
	sim_can_log(wire, &frame, false);
	sim_can_tell_host(can, &frame);
	if (can->collided)
		return;

	if (can->replier) {
		sim_can_tell_chips(can, &frame, can->replier);
	} else if (can->foreign) {
		/* The node has a crystal, so the chips synchronize on it as on the host. */
		frame.from_chip = false;
		sim_can_tell_chips(can, &frame, NULL);
	}
}

static void sim_can_begin_other(struct sim_can *can, bool foreign)
{
	struct sim_can_frame *frame = &can->other;

	frame->start = can->wire.now;
	frame->end = frame->start + sim_can_frame_ns(frame, false, frame->bitrate);
	frame->from_chip = true;

	can->other_sending = true;
	can->replier = NULL;
	can->foreign = foreign;
	can->collided = false;
}

/* The foreign node wins the arbitration against the host. It skips what it had no time for. */
static void sim_can_begin_foreign(struct sim_can *can)
{
	struct sim_faults *faults = &can->wire.faults;

	faults->foreign_at = max(faults->foreign_at + faults->foreign_ns, can->wire.now);
	can->other = (struct sim_can_frame){
		.bitrate = SIM_CAN_BITRATE,
		.id = SIM_CAN_FOREIGN_ID,
		.fd = !faults->foreign_classic,
		.len = CAN_MAX_DLEN,
	};
	sim_can_begin_other(can, true);
	sim_wire_disturb(&can->wire);
}

/* Garbage comes from a node that only the host hears, and that yields to all others. */
static void sim_can_begin_garbage(struct sim_can *can)
{
	static const u8 lengths[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64 };
	unsigned int choices = can->config.fd ? ARRAY_SIZE(lengths) : CAN_MAX_DLEN + 1;
	struct sim_can_frame *frame = &can->other;
	struct sim_wire *wire = &can->wire;
	u32 dice = prandom_u32_state(&wire->random);

	if (!sim_wire_take_garbage(wire)) {
		wire->faults.flood_until = 0;
		return;
	}

	*frame = (struct sim_can_frame){
		.bitrate = can->config.bitrate,
		.id = dice & CAN_SFF_MASK,
		.fd = can->config.fd,
		.len = lengths[(dice >> 16) % choices],
	};
	prandom_bytes_state(&wire->random, frame->data, frame->len);
	sim_can_begin_other(can, false);
}

/* When the host's next frame starts or ends */
static u64 sim_can_host_event(struct sim_can *can)
{
	if (can->sending)
		return sim_can_first(can)->frame.end;
	if (can->finished == can->queued || (can->other_sending && !can->replier))
		return SIM_NEVER;

	return max3(can->wire.now, can->idle, can->retry);
}

/* When another node's frame ends or starts */
static u64 sim_can_other_event(struct sim_can *can)
{
	const struct sim_faults *faults = &can->wire.faults;
	u64 due = faults->garbage || faults->flood_until ? 0 : sim_can_foreign_due(can);

	if (can->other_sending)
		return can->other.end;

	return can->sending ? SIM_NEVER : max3(can->wire.now, can->idle, due);
}

static bool sim_can_foreign_starts(struct sim_can *can)
{
	return !can->sending && !can->other_sending &&
	       max(sim_can_foreign_due(can), can->idle) <= can->wire.now;
}

u64 sim_can_next_event(struct sim_wire *wire)
{
	struct sim_can *can = to_sim_can(wire);

	return min(sim_can_host_event(can), sim_can_other_event(can));
}

void sim_can_play(struct sim_wire *wire)
{
	struct sim_can *can = to_sim_can(wire);

	if (can->other_sending && can->other.end <= wire->now)
		sim_can_end_other(can);
	else if (sim_can_foreign_starts(can))
		sim_can_begin_foreign(can);
	else if (sim_can_host_event(can) > wire->now)
		sim_can_begin_garbage(can);
	else if (can->sending)
		sim_can_end_frame(can);
	else
		sim_can_begin_frame(can);
}

/**
 * sim_can_deadline() - the soonest that sim_can_take_event() could have something
 * @can: the wire
 * @latency_ns: how long after an event the host learns of it
 *
 * Return: that time, or SIM_NEVER.
 */
u64 sim_can_deadline(struct sim_can *can, u64 latency_ns)
{
	u64 event;

	/* Start a frame that is due at once, so that the wake-up can wait for its end. */
	if (!can->sending && !sim_can_foreign_starts(can) &&
	    sim_can_host_event(can) <= can->wire.now)
		sim_can_begin_frame(can);

	event = min(sim_can_next_event(&can->wire), sim_can_first_event(can));

	return event == SIM_NEVER ? event : event + latency_ns;
}

void sim_can_changed(struct sim_wire *wire)
{
	struct sim_can *can = to_sim_can(wire);

	can->retry = 0;
	if (wire->faults.bus_off && can->running)
		sim_can_set_errors(can, SIM_CAN_BUS_OFF_ERRORS, can->rx_errors);
	wire->faults.bus_off = false;
}
