// SPDX-License-Identifier: GPL-2.0
/* The host's CAN protocol engine: its transmit FIFO, its error counters and its events. */
#include <linux/math.h>

#include "sim/can.h"

/*
 * The chips have no crystal, and their datasheet gives no tolerance. The bench
 * takes their clocks to be this far off, in thousandths.
 */
#define SIM_CAN_CHIP_DRIFT_PERMILLE	5
/* Stuffing gives a receiver an edge to synchronize on at least this often. */
#define SIM_CAN_BITS_BETWEEN_EDGES	10

void sim_can_init(struct sim_can *can)
{
	can->config.bitrate = SIM_CAN_BITRATE;
	can->state_changed_at = SIM_NEVER;
}

/* Takes the engine off the wire, and forgets its frames and events. */
static void sim_can_halt(struct sim_can *can)
{
	can->running = false;
	can->sending = false;
	can->attempts = 0;
	can->retry = 0;
	can->finished = can->queued;
	can->event_tail = can->event_head;
}

/**
 * sim_can_start() - put a controller on the wire, with nothing to send and no errors
 * @can: the wire
 * @config: the controller's setup
 */
void sim_can_start(struct sim_can *can, const struct sim_can_config *config)
{
	sim_can_halt(can);
	can->config = *config;
	can->tx_errors = 0;
	can->rx_errors = 0;
	can->state_changed_at = SIM_NEVER;
	can->running = true;
}

/**
 * sim_can_stop() - take a controller off the wire
 * @can: the wire
 */
void sim_can_stop(struct sim_can *can)
{
	sim_can_halt(can);
	can->state_changed_at = SIM_NEVER;
	sim_wire_disturb(&can->wire);
}

enum can_state sim_can_state(const struct sim_can *can)
{
	unsigned int errors = max(can->tx_errors, can->rx_errors);

	if (can->tx_errors >= SIM_CAN_BUS_OFF_ERRORS)
		return CAN_STATE_BUS_OFF;
	if (errors >= SIM_CAN_PASSIVE_ERRORS)
		return CAN_STATE_ERROR_PASSIVE;
	return errors >= SIM_CAN_WARNING_ERRORS ? CAN_STATE_ERROR_WARNING : CAN_STATE_ERROR_ACTIVE;
}

void sim_can_set_errors(struct sim_can *can, unsigned int tx_errors, unsigned int rx_errors)
{
	enum can_state before = sim_can_state(can);

	can->tx_errors = tx_errors;
	can->rx_errors = rx_errors;
	if (sim_can_state(can) != before)
		can->state_changed_at = min(can->state_changed_at, can->wire.now);
	if (sim_can_state(can) == CAN_STATE_BUS_OFF)
		sim_can_halt(can);
}

static void sim_can_add_event(struct sim_can *can, enum sim_can_event_kind kind,
			      const struct sim_can_message *message)
{
	struct sim_can_event *event = &can->events[can->event_head++ % SIM_CAN_EVENTS];
	struct sim_wire *wire = &can->wire;

	event->kind = kind;
	event->message = *message;
	event->at = sim_wire_delivery(wire, wire->now);
	if (wire->faults.late_ns || wire->faults.merge_ns)
		sim_wire_disturb(wire);
}

/* Returns the time of the oldest event that has not been taken, or SIM_NEVER. */
u64 sim_can_first_event(const struct sim_can *can)
{
	if (can->event_head == can->event_tail)
		return can->state_changed_at;
	return min(can->state_changed_at, can->events[can->event_tail % SIM_CAN_EVENTS].at);
}

/**
 * sim_can_take_event() - get the oldest event that the host can know of by now
 * @can: the wire
 * @latency_ns: how long after an event that is
 * @event: where it goes
 *
 * Return: whether there was one.
 */
bool sim_can_take_event(struct sim_can *can, u64 latency_ns, struct sim_can_event *event)
{
	const struct sim_can_event *oldest = &can->events[can->event_tail % SIM_CAN_EVENTS];
	u64 now = can->wire.now;

	if (can->event_tail != can->event_head && oldest->at + latency_ns <= now) {
		*event = *oldest;
		can->event_tail++;
		return true;
	}

	if (can->state_changed_at == SIM_NEVER || can->state_changed_at + latency_ns > now)
		return false;

	event->kind = SIM_CAN_STATE_CHANGED;
	event->at = can->state_changed_at;
	can->state_changed_at = SIM_NEVER;
	return true;
}

/**
 * sim_can_send() - add a frame to the transmit FIFO
 * @can: the wire
 * @message: the frame, which is copied. Its length is one that CAN FD has.
 *
 * The controller must not have more than SIM_CAN_FIFO frames whose events it has yet to take.
 *
 * Return: false if the FIFO is full, or the engine is stopped or bus-off.
 */
bool sim_can_send(struct sim_can *can, const struct sim_can_message *message)
{
	if (!can->running || !sim_can_has_room(can))
		return false;

	can->fifo[can->queued++ % SIM_CAN_FIFO] = *message;
	if (can->config.early_echo)
		sim_can_add_event(can, SIM_CAN_SENT, message);
	return true;
}

/* The first frame of the FIFO has been sent, or given up. */
void sim_can_finish(struct sim_can *can, bool sent)
{
	const struct sim_can_message *message = &can->fifo[can->finished++ % SIM_CAN_FIFO];

	if (!can->config.early_echo)
		sim_can_add_event(can, sent ? SIM_CAN_SENT : SIM_CAN_NOT_SENT, message);
	can->attempts = 0;
	can->retry = 0;
}

/* A receiver corrects its phase at each edge, but by no more than its jump width. */
static bool sim_can_can_follow(const struct sim_can *can, const struct sim_can_frame *frame)
{
	unsigned int off = abs((int)(frame->bitrate - can->config.bitrate)) /
			   (frame->bitrate / 1000);

	return (off + SIM_CAN_CHIP_DRIFT_PERMILLE) * SIM_CAN_BITS_BETWEEN_EDGES <=
	       can->config.jump_permille;
}

/* Another node's frame has ended. */
void sim_can_receive(struct sim_can *can, const struct sim_can_frame *frame, bool damaged)
{
	if (!can->running)
		return;

	if (damaged || !sim_can_can_follow(can, frame) || (frame->fd && !can->config.fd)) {
		sim_can_set_errors(can, can->tx_errors,
				   min_t(unsigned int, can->rx_errors + 1, SIM_CAN_PASSIVE_ERRORS));
		return;
	}

	if (can->rx_errors)
		sim_can_set_errors(can, can->tx_errors, can->rx_errors - 1);

	/* There must always be room for the event of each frame in the FIFO. */
	if (can->event_head - can->event_tail >= SIM_CAN_EVENTS - SIM_CAN_FIFO)
		can->overruns++;
	else
		sim_can_add_event(can, SIM_CAN_RECEIVED,
				  &(struct sim_can_message){ .frame = *frame });
}
