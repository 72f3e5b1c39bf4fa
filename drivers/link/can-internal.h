/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_CAN_INTERNAL_H
#define LEDBUS_CAN_INTERNAL_H

#include <linux/mutex.h>
#include <linux/netdevice.h>
#include <linux/ratelimit.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "link/can.h"

/* The most frames on their way: well below the usual queue of ten */
#define LEDBUS_CAN_WINDOW	4

enum ledbus_can_trouble {
	LEDBUS_CAN_WELL,
	LEDBUS_CAN_MISSING,
	LEDBUS_CAN_DOWN,
	LEDBUS_CAN_NOT_FD,
	LEDBUS_CAN_WRONG_RATE,
	LEDBUS_CAN_WRONG_MODE,
	LEDBUS_CAN_BUS_OFF,
	LEDBUS_CAN_UNHEARD,
};

/**
 * struct ledbus_can - one bus's use of a CAN interface
 * @dev: the device that describes the bus
 * @controller: the node of the interface's controller, if that names it
 * @name: the interface's name, otherwise
 * @bitrate: the rate that the chips need
 * @grace_us: how much later than its request's echo the host may learn of a reply
 * @notifier: follows the interface as it comes, changes and goes
 * @node: in the list of links that have an interface, under the RTNL
 * @attach_error: why the interface could not be taken, under the RTNL
 * @unanswered: a request got stuck, and its reply may yet come; the worker's
 * @told: the trouble that was logged last; the worker's
 * @log: limits those messages
 * @netdev_lock: protects @netdev, and keeps it registered. Changes need the RTNL too.
 * @netdev: the interface, while it exists
 * @lock: protects all that follows, against the receiver's soft interrupt
 * @bus: the bus, once it is registered
 * @flight: the frames that have not been echoed yet, oldest first
 * @in_flight: how many
 * @moved_at: when the oldest of them got to be the oldest
 * @heard_at: when the last echo came
 * @lag_us: how late echoes have been of late, at worst
 * @stalled: it has been so for too long
 * @calling: they are all wake frames
 * @overdue: a reply was given up, and may yet be reported before the next echo
 * @request: the request whose reply is awaited
 * @reply_len: the length of that reply, or negative until it comes
 * @replied: it has come, and is sure to be this request's
 * @wake_at: with no @request, the worker waits for this many frames in flight
 * @wait: where it does so
 *
 * The RTNL is taken before either lock, and the core's lock after @lock.
 */
struct ledbus_can {
	struct device *dev;
	struct fwnode_handle *controller;
	const char *name;
	u32 bitrate;
	u32 grace_us;
	struct notifier_block notifier;
	struct list_head node;
	int attach_error;
	bool unanswered;
	enum ledbus_can_trouble told;
	struct ratelimit_state log;

	struct mutex netdev_lock;	/* see above */
	struct net_device *netdev;

	spinlock_t lock;		/* see above */
	struct ledbus *bus;
	struct canfd_frame flight[LEDBUS_CAN_WINDOW];
	unsigned int in_flight;
	ktime_t moved_at;
	ktime_t heard_at;
	unsigned int lag_us;
	bool stalled;
	bool calling;
	bool overdue;
	const struct ledbus_can_request *request;
	int reply_len;
	bool replied;
	unsigned int wake_at;
	wait_queue_head_t wait;
};

/* can-interface.c */
int ledbus_can_transmit(struct ledbus_can *can, const struct canfd_frame *frame);
void ledbus_can_tell(struct ledbus_can *can, enum ledbus_can_trouble trouble);
bool ledbus_can_has_room(struct ledbus_can *can);
void ledbus_can_reopen(struct ledbus_can *can);

/* can-transfer.c */
void ledbus_can_receive(struct sk_buff *skb, void *data);
void ledbus_can_changed(struct ledbus_can *can, bool emptied);

#endif
