/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The parts of the CAN link. Each calls only those below it:
 *
 *	can-probe.c	reads the description, and follows the interface as it comes and goes
 *	can-transfer.c	sends frames, waits for replies, and frees a blocked controller
 *	can-events.c	takes in echoes, replies and error frames
 *	can-netdev.c	uses the interface, and says what is wrong with it
 *	can-timing.c	works out the times of frames
 */
#ifndef LEDBUS_CAN_INTERNAL_H
#define LEDBUS_CAN_INTERNAL_H

#include <linux/mutex.h>
#include <linux/netdevice.h>
#include <linux/ratelimit.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "link/can-timing.h"
#include "link/can.h"

/* The most frames that wait for their echoes: well below the usual queue of ten */
#define LEDBUS_CAN_WINDOW	4
/* For this long after another sender's frame, more are expected. */
#define LEDBUS_CAN_SHARED_MS	50

enum ledbus_can_problem {
	LEDBUS_CAN_OK,
	LEDBUS_CAN_MISSING,
	LEDBUS_CAN_DOWN,
	LEDBUS_CAN_NOT_FD,
	LEDBUS_CAN_WRONG_CLOCK,
	LEDBUS_CAN_WRONG_RATE,
	LEDBUS_CAN_WRONG_MODE,
	LEDBUS_CAN_BUS_OFF,
	LEDBUS_CAN_NO_ACK,
	LEDBUS_CAN_TOO_SLOW,
};

/**
 * struct ledbus_can_interface - the network interface
 * @dev: the device that describes the bus, for messages
 * @name: the interface's name, for messages while it is missing
 * @bitrate: the rate that the chips need
 * @logged: the problem that was logged last; the worker's
 * @jump_logged: so has the warning about the jump width; the worker's
 * @log: limits those messages
 * @reopened_at: when the link last took it down and up; the worker's
 * @lock: protects @netdev, and keeps it registered. Changes need the RTNL too.
 * @netdev: the interface, while it exists
 */
struct ledbus_can_interface {
	struct device *dev;
	const char *name;
	u32 bitrate;
	enum ledbus_can_problem logged;
	bool jump_logged;
	struct ratelimit_state log;
	ktime_t reopened_at;

	struct mutex lock;	/* see above */
	struct net_device *netdev;
};

enum ledbus_can_outcome {
	LEDBUS_CAN_WAITING,
	LEDBUS_CAN_REPLIED,
	LEDBUS_CAN_COLLIDED,
};

/**
 * struct ledbus_can - one bus's use of a CAN interface
 * @interface: the interface
 * @controller: the node of its controller, if the description gives that and not its name
 * @channel: which of that controller's interfaces it is
 * @grace_us: how much later than its request's echo the host may learn of a reply
 * @notifier: follows the interface
 * @node: in the list of links that have an interface, under the RTNL
 * @attach_error: why the interface could not be taken, under the RTNL
 * @request_stuck: a request got stuck, so a reply may follow it at any time; the worker's
 * @lock: protects all that follows, against the receiver's soft interrupt
 * @bus: the bus, once it is registered
 * @timing: the controller's timing
 * @queue: the frames that have not been echoed yet, oldest first
 * @queued: how many
 * @moved_at: when the oldest of them became the oldest
 * @echo_at: when the last echo came
 * @foreign_at: when another sender's frame last came
 * @stalled: the controller has taken or echoed nothing for too long
 * @passive: it is error-passive, which means that nobody acknowledges its first frame
 * @late_echo: since the last reply, an echo has ended a stall in which there were no errors
 * @waking: a wake frame was the first that it got when emptied, and nobody has answered since
 * @waking_at: when it got that frame
 * @unheard_wakes: how many times in a row that has happened
 * @working: a reply has come since it was last emptied
 * @reply_overdue: a reply was given up, and may yet be reported before the next echo
 * @request: the request whose reply is awaited
 * @reply_len: the length of that reply, or negative until one comes
 * @outcome: whether that wait is over
 * @wake_at: with no @request, the worker waits for @queued to fall to this
 * @wait: where it does so
 *
 * The RTNL is taken before either lock, and the core's lock after @lock.
 */
struct ledbus_can {
	struct ledbus_can_interface interface;
	struct fwnode_handle *controller;
	u32 channel;
	u32 grace_us;
	struct notifier_block notifier;
	struct list_head node;
	int attach_error;
	bool request_stuck;

	spinlock_t lock;	/* see above */
	struct ledbus *bus;
	struct ledbus_can_timing timing;
	struct ledbus_can_queued queue[LEDBUS_CAN_WINDOW];
	unsigned int queued;
	ktime_t moved_at;
	ktime_t echo_at;
	ktime_t foreign_at;
	bool stalled;
	bool passive;
	bool late_echo;
	bool waking;
	ktime_t waking_at;
	unsigned int unheard_wakes;
	bool working;
	bool reply_overdue;
	const struct ledbus_can_request *request;
	int reply_len;
	enum ledbus_can_outcome outcome;
	unsigned int wake_at;
	wait_queue_head_t wait;
};

static inline bool ledbus_can_is_shared(const struct ledbus_can *can)
{
	return can->foreign_at &&
	       ktime_ms_delta(ktime_get(), can->foreign_at) < LEDBUS_CAN_SHARED_MS;
}

/* can-events.c */
void ledbus_can_receive(struct sk_buff *skb, void *data);
void ledbus_can_receive_error(struct sk_buff *skb, void *data);
void ledbus_can_changed(struct ledbus_can *can, bool emptied);

/* can-netdev.c */
int ledbus_can_examine(struct ledbus_can_interface *interface);
void ledbus_can_log(struct ledbus_can_interface *interface, enum ledbus_can_problem problem);
int ledbus_can_transmit(struct ledbus_can_interface *interface, const struct canfd_frame *frame);
void ledbus_can_reopen(struct ledbus_can_interface *interface);
int ledbus_can_read_rx_errors(struct ledbus_can_interface *interface);

#endif
