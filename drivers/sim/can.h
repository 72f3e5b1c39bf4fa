/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The emulated CAN FD wire, and the protocol engine that every CAN controller has.
 *
 * The engine sends the frames of its FIFO in order, repeats those that nobody
 * acknowledges, counts errors, and records what happens as events. A controller
 * embeds a struct sim_can as its first member, and adds the interface that its
 * driver sees. All but the functions of can-setup.c need the wire's lock.
 */
#ifndef LEDBUS_SIM_CAN_H
#define LEDBUS_SIM_CAN_H

#include <linux/can/netlink.h>

#include "sim/bench.h"

struct net_device;

#define SIM_CAN_BITRATE		1000000
#define SIM_CAN_FIFO		32
#define SIM_CAN_EVENTS		128

/**
 * struct sim_can_config - how a controller has been set up
 * @bitrate: its nominal rate
 * @data_bitrate: its rate after a bit-rate switch
 * @jump_permille: its synchronization jump width, as a share of a nominal bit
 * @fd: it understands FD frames
 * @one_shot: it sends no frame twice
 * @early_echo: it reports a frame as sent when it takes it, and says no more of it
 */
struct sim_can_config {
	u32 bitrate;
	u32 data_bitrate;
	unsigned int jump_permille;
	bool fd;
	bool one_shot;
	bool early_echo;
};

/**
 * struct sim_can_message - a frame, as a controller sees it
 * @frame: the frame; the engine fills in its times and its rate
 * @remote: it is a remote request, which the models never see
 * @tag: the controller's own number for it
 */
struct sim_can_message {
	struct sim_can_frame frame;
	bool remote;
	u32 tag;
};

enum sim_can_event_kind {
	SIM_CAN_SENT,
	SIM_CAN_NOT_SENT,
	SIM_CAN_RECEIVED,
	SIM_CAN_STATE_CHANGED,
};

/**
 * struct sim_can_event - something for the host to learn
 * @at: when it happened, plus any delay that has been injected
 * @kind: what happened
 * @message: the frame that it concerns. For a change of state, see sim_can_state().
 */
struct sim_can_event {
	u64 at;
	enum sim_can_event_kind kind;
	struct sim_can_message message;
};

/**
 * struct sim_can - a CAN wire and the host's protocol engine, under the wire's lock
 * @wire: the wire
 * @config: the controller's setup
 * @running: the engine is started, and not bus-off
 * @tx_errors: its transmit error counter
 * @rx_errors: its receive error counter
 * @state_changed_at: when they last changed its state, or SIM_NEVER once that is reported
 * @fifo: the frames to send
 * @queued: counts the frames that have gone into @fifo
 * @finished: counts those that have left it
 * @sending: the first of them is on the wire
 * @attempts: how often it has been sent in vain
 * @retry: it is not tried again before then
 * @idle: when the wire is free for the next frame
 * @other_sending: @other is on the wire, or about to be
 * @other: a chip's reply, garbage, or a foreign node's frame
 * @replier: its sender, if that is a chip
 * @foreign: otherwise, it is from the foreign node, which the chips hear too
 * @collided: it will reach nobody
 * @events: what the host has yet to learn
 * @event_head: counts what has gone into @events
 * @event_tail: counts what has left it
 * @overruns: received frames that found @events full. The controller zeroes it.
 */
struct sim_can {
	struct sim_wire wire;
	struct sim_can_config config;
	bool running;
	unsigned int tx_errors;
	unsigned int rx_errors;
	u64 state_changed_at;

	struct sim_can_message fifo[SIM_CAN_FIFO];
	unsigned int queued;
	unsigned int finished;
	bool sending;
	unsigned int attempts;
	u64 retry;
	u64 idle;

	bool other_sending;
	struct sim_can_frame other;
	struct sim_chip *replier;
	bool foreign;
	bool collided;

	struct sim_can_event events[SIM_CAN_EVENTS];
	unsigned int event_head;
	unsigned int event_tail;
	unsigned int overruns;
};

#define to_sim_can(w)	container_of(w, struct sim_can, wire)

/* The members of a struct sim_controller that are the same for every CAN controller */
#define SIM_CAN_WIRE_OPS				\
	.bus = SIM_BUS_CAN,				\
	.next_event = sim_can_next_event,		\
	.play = sim_can_play,				\
	.changed = sim_can_changed,			\
	.cancel_replies = sim_can_cancel_replies,	\
	.show_log = sim_can_show_log

static inline bool sim_can_has_room(const struct sim_can *can)
{
	return can->queued - can->finished < SIM_CAN_FIFO;
}

/* can-engine.c: for controllers */
void sim_can_init(struct sim_can *can);
void sim_can_start(struct sim_can *can, const struct sim_can_config *config);
void sim_can_stop(struct sim_can *can);
bool sim_can_send(struct sim_can *can, const struct sim_can_message *message);
u64 sim_can_first_event(const struct sim_can *can);
bool sim_can_take_event(struct sim_can *can, u64 latency_ns, struct sim_can_event *event);
enum can_state sim_can_state(const struct sim_can *can);

/* can-engine.c: for the wire */
void sim_can_finish(struct sim_can *can, bool sent);
void sim_can_receive(struct sim_can *can, const struct sim_can_frame *frame, bool damaged);
void sim_can_set_errors(struct sim_can *can, unsigned int tx_errors, unsigned int rx_errors);

/* can-bus.c */
u64 sim_can_deadline(struct sim_can *can, u64 latency_ns);
u64 sim_can_next_event(struct sim_wire *wire);
void sim_can_play(struct sim_wire *wire);
void sim_can_changed(struct sim_wire *wire);
void sim_can_cancel_replies(struct sim_wire *wire, struct sim_chip *chip);

/* can-frame.c */
u64 sim_can_bits_ns(u32 bitrate, unsigned int bits);
u64 sim_can_frame_ns(const struct sim_can_frame *frame, bool remote, u32 data_bitrate);
void sim_can_log(struct sim_wire *wire, const struct sim_can_frame *frame, bool remote);
void sim_can_show_log(struct seq_file *s, const void *record, size_t size);

/* can-setup.c: these may sleep. @parent is the device that the interface's driver is bound to. */
int sim_can_bring_up(struct sim_wire *wire, struct device *parent);
int sim_can_print_name(struct device *parent, char *buf, size_t size);

/* ISO 11898-1, fault confinement */
#define SIM_CAN_WARNING_ERRORS	96
#define SIM_CAN_PASSIVE_ERRORS	128
#define SIM_CAN_BUS_OFF_ERRORS	256

#endif /* LEDBUS_SIM_CAN_H */
