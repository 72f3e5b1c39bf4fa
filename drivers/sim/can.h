/* SPDX-License-Identifier: GPL-2.0 */
/* The emulated CAN FD bus and its controller. */
#ifndef LEDBUS_SIM_CAN_H
#define LEDBUS_SIM_CAN_H

#include "sim/bench.h"

#define SIM_CAN_BITRATE		1000000
#define SIM_CAN_TX_SLOTS	4
#define SIM_CAN_NEWS		128

/* ISO 11898-1, fault confinement */
#define SIM_CAN_WARNING_ERRORS	96
#define SIM_CAN_PASSIVE_ERRORS	128
#define SIM_CAN_BUS_OFF_ERRORS	256

enum sim_can_news_kind {
	SIM_CAN_SENT,
	SIM_CAN_NOT_SENT,
	SIM_CAN_RECEIVED,
};

/* Something for the host to learn when it is due */
struct sim_can_news {
	u64 due;
	enum sim_can_news_kind kind;
	struct sim_can_frame frame;
};

/* A frame of the host's. The models never see a remote request. */
struct sim_can_slot {
	struct sim_can_frame frame;
	bool remote;
};

/**
 * struct sim_can - a CAN wire; from @netdev on it is under the wire's lock
 * @wire: the wire
 * @plugged: the interface, while it is plugged in; under the plug lock
 * @netdev: the same, while it is up
 * @running: the controller is up, and not bus-off
 * @bitrate: its nominal rate
 * @data_bitrate: its rate after a bit-rate switch
 * @fd: it understands FD frames
 * @one_shot: it sends no frame twice
 * @errors: its transmit error counter
 * @errors_due: when the host learns of a change of state, or SIM_NEVER
 * @slots: its transmit FIFO
 * @queued: counts the frames that have gone into @slots
 * @finished: counts those that the bus is done with
 * @reported: counts those of which the host knows that
 * @sending: the first unfinished slot is on the bus
 * @attempts: how often it has been sent in vain
 * @retry: it is not tried again before then
 * @idle: when the bus is free for the next frame
 * @replying: @reply is on the bus, or about to be
 * @reply: a chip's frame, or garbage
 * @replier: its sender, or NULL for garbage
 * @reply_collided: it will reach nobody
 * @news: what the host has yet to learn
 * @news_head: counts what has gone into @news
 * @news_tail: counts what has left it
 * @overruns: frames that found @news full, until the host is told
 */
struct sim_can {
	struct sim_wire wire;
	struct net_device *plugged;
	struct net_device *netdev;
	bool running;
	u32 bitrate;
	u32 data_bitrate;
	bool fd;
	bool one_shot;
	unsigned int errors;
	u64 errors_due;
	struct sim_can_slot slots[SIM_CAN_TX_SLOTS];
	unsigned int queued;
	unsigned int finished;
	unsigned int reported;
	bool sending;
	unsigned int attempts;
	u64 retry;
	u64 idle;
	bool replying;
	struct sim_can_frame reply;
	struct sim_chip *replier;
	bool reply_collided;
	struct sim_can_news news[SIM_CAN_NEWS];
	unsigned int news_head;
	unsigned int news_tail;
	unsigned int overruns;
};

#define to_sim_can(w)	container_of(w, struct sim_can, wire)

/* can-frame.c */
u64 sim_can_bits_ns(u32 bitrate, unsigned int bits);
u64 sim_can_frame_ns(const struct sim_can_frame *frame, bool remote, u32 data_bitrate);
void sim_can_log(struct sim_wire *wire, const struct sim_can_frame *frame, bool remote);
void sim_can_show_log(struct seq_file *s, const void *record, size_t size);

/* can-bus.c */
void sim_can_halt(struct sim_can *can);
u64 sim_can_next_event(struct sim_wire *wire);
void sim_can_play(struct sim_wire *wire);
u64 sim_can_deadline(struct sim_wire *wire);
void sim_can_changed(struct sim_wire *wire);
void sim_can_cancel_replies(struct sim_wire *wire, struct sim_chip *chip);

#endif /* LEDBUS_SIM_CAN_H */
