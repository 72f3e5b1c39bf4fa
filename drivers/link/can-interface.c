// SPDX-License-Identifier: GPL-2.0
/*
 * Finding a bus's CAN interface, following it, and saying what is wrong with it.
 *
 * The interface is the administrator's to set up, and may come and go at any
 * time. Its absence does not fail the probe: the chips are offline meanwhile.
 */
#include <linux/can/can-ml.h>
#include <linux/can/core.h>
#include <linux/can/dev.h>
#include <linux/can/error.h>
#include <linux/can/skb.h>
#include <linux/if_arp.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/rtnetlink.h>
#include <net/sch_generic.h>

#include "link/can-internal.h"

#define LEDBUS_CAN_GRACE_US	1000
#define LEDBUS_CAN_LOG_INTERVAL	(60 * HZ)
#define LEDBUS_CAN_LOG_BURST	10

#define LEDBUS_CAN_ERRORS	(CAN_ERR_FLAG | CAN_ERR_BUSOFF | CAN_ERR_RESTARTED)
#define LEDBUS_CAN_BAD_MODES	(CAN_CTRLMODE_LISTENONLY | CAN_CTRLMODE_LOOPBACK | \
				 CAN_CTRLMODE_ONE_SHOT | CAN_CTRLMODE_FD_NON_ISO)

/* The links that have an interface. Protected by the RTNL. */
static LIST_HEAD(ledbus_can_links);

static enum ledbus_can_trouble ledbus_can_examine(struct ledbus_can *can)
{
	struct net_device *netdev = can->netdev;
	const struct can_priv *priv;

	lockdep_assert_held(&can->netdev_lock);

	if (!netdev)
		return LEDBUS_CAN_MISSING;
	if (!(READ_ONCE(netdev->flags) & IFF_UP))
		return LEDBUS_CAN_DOWN;
	if (READ_ONCE(netdev->mtu) < CANFD_MTU)
		return LEDBUS_CAN_NOT_FD;

	/* A virtual interface has no controller, and some controllers do not tell their rate. */
	priv = safe_candev_priv(netdev);
	if (priv && priv->bittiming.bitrate && priv->bittiming.bitrate != can->bitrate)
		return LEDBUS_CAN_WRONG_RATE;
	if (priv && priv->ctrlmode & LEDBUS_CAN_BAD_MODES)
		return LEDBUS_CAN_WRONG_MODE;
	return netif_carrier_ok(netdev) ? LEDBUS_CAN_WELL : LEDBUS_CAN_BUS_OFF;
}

static void ledbus_can_advise(struct ledbus_can *can, const char *name, const char *what,
			      const char *options)
{
	dev_warn(can->dev,
		 "%s %s: ip link set %s down; ip link set %s up type can bitrate %u dbitrate %u fd on restart-ms 100%s\n",
		 name, what, name, name, can->bitrate, can->bitrate, options);
}

static void ledbus_can_explain(struct ledbus_can *can, enum ledbus_can_trouble trouble)
{
	static const char * const problems[] = {
		[LEDBUS_CAN_MISSING] = "is missing; plug it in or load its driver, then run",
		[LEDBUS_CAN_DOWN] = "is down; run",
		[LEDBUS_CAN_NOT_FD] = "is not in CAN FD mode; run",
		[LEDBUS_CAN_WRONG_RATE] = "has the wrong bit rate; run",
		[LEDBUS_CAN_WRONG_MODE] = "is listen-only, loopback, one-shot or non-ISO; run",
		[LEDBUS_CAN_BUS_OFF] = "is bus-off, and stays so until restart-ms is set; run",
	};
	const struct can_priv *priv = can->netdev ? safe_candev_priv(can->netdev) : NULL;
	const char *name = can->netdev ? can->netdev->name : can->name;

	if (trouble == LEDBUS_CAN_UNHEARD)
		dev_warn(can->dev,
			 "nobody acknowledges on %s: check the lamp's power, wiring and termination\n",
			 name);
	else if (trouble == LEDBUS_CAN_BUS_OFF && (!priv || priv->restart_ms))
		dev_warn(can->dev, "%s is bus-off: check the wiring and termination\n", name);
	else
		ledbus_can_advise(can, name, problems[trouble], trouble != LEDBUS_CAN_WRONG_MODE ?
				  "" : " listen-only off loopback off one-shot off fd-non-iso off");
}

/* Logs a trouble once, however long it lasts. */
void ledbus_can_tell(struct ledbus_can *can, enum ledbus_can_trouble trouble)
{
	if (trouble == LEDBUS_CAN_WELL)
		can->told = trouble;
	if (trouble == can->told || !__ratelimit(&can->log))
		return;

	can->told = trouble;
	mutex_lock(&can->netdev_lock);
	ledbus_can_explain(can, trouble);
	mutex_unlock(&can->netdev_lock);
}

/**
 * ledbus_can_check() - tell whether the interface is usable
 * @bus: the bus
 *
 * Return: 0, or -ENETDOWN. The command that mends it has been logged, once.
 */
int ledbus_can_check(struct ledbus *bus)
{
	struct ledbus_can *can = bus->link;
	enum ledbus_can_trouble trouble;

	mutex_lock(&can->netdev_lock);
	trouble = ledbus_can_examine(can);
	mutex_unlock(&can->netdev_lock);

	if (trouble == LEDBUS_CAN_WELL)
		return 0;

	ledbus_can_tell(can, trouble);
	return -ENETDOWN;
}
EXPORT_SYMBOL_GPL(ledbus_can_check);

int ledbus_can_transmit(struct ledbus_can *can, const struct canfd_frame *frame)
{
	struct canfd_frame *payload;
	struct sk_buff *skb;
	int error = -ENETDOWN;

	/*
	 * An interface that comes up or restarts looks well before it has its
	 * queue back, and drops frames without an error until then. The notifier
	 * is called after that.
	 */
	mutex_lock(&can->netdev_lock);
	if (ledbus_can_examine(can) != LEDBUS_CAN_WELL || qdisc_tx_is_noop(can->netdev))
		goto unlock;

	error = -ENOMEM;
	skb = alloc_canfd_skb(can->netdev, &payload);
	if (!skb)
		goto unlock;

	*payload = *frame;
	error = can_send(skb, true);
unlock:
	mutex_unlock(&can->netdev_lock);
	return error;
}

/* Whether the controller would take a frame now, so that it would not wait in the queue */
bool ledbus_can_has_room(struct ledbus_can *can)
{
	bool room;

	mutex_lock(&can->netdev_lock);
	room = can->netdev && !netif_queue_stopped(can->netdev);
	mutex_unlock(&can->netdev_lock);
	return room;
}

/*
 * A controller repeats a frame that nobody acknowledges for ever, and closing
 * the interface is the only way that SocketCAN has to take it back.
 */
void ledbus_can_reopen(struct ledbus_can *can)
{
	ASSERT_RTNL();

	if (can->netdev && netif_running(can->netdev) && netif_device_present(can->netdev)) {
		dev_close(can->netdev);
		/* After a failure it is down, which the next check reports. */
		dev_open(can->netdev, NULL);
	}
}

static void ledbus_can_receive_error(struct sk_buff *skb, void *data)
{
	ledbus_can_changed(data, true);
}

static bool ledbus_can_matches(const struct ledbus_can *can, struct net_device *netdev)
{
	struct device *parent = netdev->dev.parent;

	if (netdev->type != ARPHRD_CAN || !can_get_ml_priv(netdev))
		return false;
	if (can->controller)
		return parent && device_match_fwnode(parent, can->controller);
	return net_eq(dev_net(netdev), &init_net) && !strcmp(netdev->name, can->name);
}

static bool ledbus_can_is_taken(const struct net_device *netdev)
{
	const struct ledbus_can *other;

	list_for_each_entry(other, &ledbus_can_links, node)
		if (other->netdev == netdev)
			return true;
	return false;
}

static void ledbus_can_set_netdev(struct ledbus_can *can, struct net_device *netdev)
{
	mutex_lock(&can->netdev_lock);
	can->netdev = netdev;
	mutex_unlock(&can->netdev_lock);
	ledbus_can_changed(can, true);
}

static int ledbus_can_attach(struct ledbus_can *can, struct net_device *netdev)
{
	struct net *net = dev_net(netdev);
	int error;

	if (ledbus_can_is_taken(netdev)) {
		dev_err(can->dev, "%s serves another bus; describe all its chips in one\n",
			netdev->name);
		return -EBUSY;
	}

	error = can_rx_register(net, netdev, 0, 0, ledbus_can_receive, can, "ledbus", NULL);
	if (error)
		return error;

	error = can_rx_register(net, netdev, 0, LEDBUS_CAN_ERRORS, ledbus_can_receive_error, can,
				"ledbus", NULL);
	if (error) {
		can_rx_unregister(net, netdev, 0, 0, ledbus_can_receive, can);
		return error;
	}

	/* The controller is not our parent, yet has to be awake when the chips are parked. */
	if (netdev->dev.parent && !device_link_add(can->dev, netdev->dev.parent, DL_FLAG_STATELESS))
		dev_warn(can->dev, "%s may suspend before the lamp is dark; set mode to standby first\n",
			 netdev->name);

	list_add(&can->node, &ledbus_can_links);
	ledbus_can_set_netdev(can, netdev);
	return 0;
}

static void ledbus_can_detach(struct ledbus_can *can, struct net_device *netdev)
{
	struct net *net = dev_net(netdev);

	ledbus_can_set_netdev(can, NULL);
	list_del(&can->node);

	if (netdev->dev.parent)
		device_link_remove(can->dev, netdev->dev.parent);
	can_rx_unregister(net, netdev, 0, LEDBUS_CAN_ERRORS, ledbus_can_receive_error, can);
	can_rx_unregister(net, netdev, 0, 0, ledbus_can_receive, can);
}

/* An interface that has been found stays ours under any name. */
static int ledbus_can_notify(struct notifier_block *notifier, unsigned long event, void *info)
{
	struct ledbus_can *can = container_of(notifier, struct ledbus_can, notifier);
	struct net_device *netdev = netdev_notifier_info_to_dev(info);
	bool appears = event == NETDEV_REGISTER || event == NETDEV_CHANGENAME || event == NETDEV_UP;

	if (!can->netdev && appears && ledbus_can_matches(can, netdev))
		WRITE_ONCE(can->attach_error, ledbus_can_attach(can, netdev));
	if (netdev != can->netdev)
		return NOTIFY_DONE;

	if (event == NETDEV_UNREGISTER)
		ledbus_can_detach(can, netdev);
	else if (event == NETDEV_UP || event == NETDEV_DOWN || event == NETDEV_CHANGE)
		ledbus_can_changed(can, event == NETDEV_DOWN);
	return NOTIFY_DONE;
}

static int ledbus_can_describe(struct ledbus_can *can)
{
	struct fwnode_handle *node = dev_fwnode(can->dev);
	int error;

	can->grace_us = LEDBUS_CAN_GRACE_US;
	error = ledbus_read_u32(can->dev, node, "reply-timeout-us", 1, USEC_PER_SEC,
				&can->grace_us);
	if (error)
		return error;

	if (fwnode_property_present(node, "can-controller")) {
		struct fwnode_handle *controller = fwnode_find_reference(node, "can-controller", 0);

		/* A phandle that no node has gives NULL. */
		if (IS_ERR_OR_NULL(controller))
			return ledbus_refuse(can->dev, node, "can-controller must refer to a node");
		can->controller = controller;
		/* For messages while the controller has no interface */
		can->name = "canN";
		return 0;
	}

	if (fwnode_property_read_string(node, "can-interface", &can->name))
		return ledbus_refuse(can->dev, node,
				     "can-controller or can-interface is missing; it names the wire");
	if (!dev_valid_name(can->name))
		return ledbus_refuse(can->dev, node,
				     "can-interface is not the name of an interface");
	return 0;
}

static void ledbus_can_release(void *data)
{
	struct ledbus_can *can = data;

	/* This plays NETDEV_UNREGISTER to us. A receiver may still be running after that. */
	unregister_netdevice_notifier(&can->notifier);
	synchronize_net();

	if (can->bus)
		put_device(&can->bus->dev);
	fwnode_handle_put(can->controller);
}

/**
 * ledbus_can_probe() - create a bus on the CAN interface that a device names
 * @dev: the device that is being probed, with can-controller or can-interface
 * @type: what the chips are
 * @bitrate: the rate that they need
 *
 * Return: 0, or an error. A wrong description has been logged.
 */
int ledbus_can_probe(struct device *dev, const struct ledbus_type *type, u32 bitrate)
{
	struct ledbus_can *can;
	struct ledbus *bus;
	int error;

	can = devm_kzalloc(dev, sizeof(*can), GFP_KERNEL);
	if (!can)
		return -ENOMEM;

	can->dev = dev;
	can->bitrate = bitrate;
	can->notifier.notifier_call = ledbus_can_notify;
	mutex_init(&can->netdev_lock);
	spin_lock_init(&can->lock);
	init_waitqueue_head(&can->wait);
	ratelimit_state_init(&can->log, LEDBUS_CAN_LOG_INTERVAL, LEDBUS_CAN_LOG_BURST);
	ratelimit_set_flags(&can->log, RATELIMIT_MSG_ON_RELEASE);

	error = ledbus_can_describe(can) ?: register_netdevice_notifier(&can->notifier);
	if (error) {
		fwnode_handle_put(can->controller);
		return error;
	}

	error = devm_add_action_or_reset(dev, ledbus_can_release, can) ?:
		READ_ONCE(can->attach_error);
	if (error)
		return error;

	bus = devm_ledbus_register(dev, type, can);
	if (IS_ERR(bus))
		return PTR_ERR(bus);

	/* The link outlives the bus, whose last frames it carries. */
	get_device(&bus->dev);
	spin_lock_bh(&can->lock);
	can->bus = bus;
	spin_unlock_bh(&can->lock);
	return 0;
}
EXPORT_SYMBOL_GPL(ledbus_can_probe);

MODULE_DESCRIPTION("CAN link for ledbus drivers");
MODULE_LICENSE("GPL");
