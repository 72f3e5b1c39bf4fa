// SPDX-License-Identifier: GPL-2.0
/*
 * Finding a bus's CAN interface, and following it.
 *
 * The interface is the administrator's to set up, and may come and go at any
 * time. Its absence does not fail the probe: the chips are offline meanwhile.
 */
#include <linux/can/can-ml.h>
#include <linux/can/core.h>
#include <linux/can/error.h>
#include <linux/if_arp.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/rtnetlink.h>

#include "link/can-internal.h"

#define LEDBUS_CAN_GRACE_US	1000
#define LEDBUS_CAN_LOG_INTERVAL	(60 * HZ)
#define LEDBUS_CAN_LOG_BURST	10

#define LEDBUS_CAN_ERRORS	(CAN_ERR_FLAG | CAN_ERR_CRTL | CAN_ERR_BUSOFF | CAN_ERR_RESTARTED)

/* The links that have an interface. Protected by the RTNL. */
static LIST_HEAD(ledbus_can_links);

/* A controller's interfaces are numbered by their driver, or else in the order of their making. */
static unsigned int ledbus_can_channel_of(const struct net_device *netdev)
{
	const struct net_device *other;
	unsigned int channel = 0;

	if (netdev->dev_port)
		return netdev->dev_port;

	for_each_netdev(dev_net(netdev), other)
		if (other->dev.parent == netdev->dev.parent && other->ifindex < netdev->ifindex &&
		    !other->dev_port)
			channel++;
	return channel;
}

static bool ledbus_can_matches(const struct ledbus_can *can, struct net_device *netdev)
{
	struct device *parent = netdev->dev.parent;

	if (netdev->type != ARPHRD_CAN || !can_get_ml_priv(netdev))
		return false;
	if (!can->controller)
		return net_eq(dev_net(netdev), &init_net) &&
		       !strcmp(netdev->name, can->interface.name);

	/* The driver may be bound to a part of the controller, such as a USB interface. */
	while (parent && !dev_fwnode(parent))
		parent = parent->parent;
	return parent && device_match_fwnode(parent, can->controller) &&
	       ledbus_can_channel_of(netdev) == can->channel;
}

static bool ledbus_can_is_taken(const struct net_device *netdev)
{
	const struct ledbus_can *other;

	list_for_each_entry(other, &ledbus_can_links, node)
		if (other->interface.netdev == netdev)
			return true;
	return false;
}

static void ledbus_can_set_netdev(struct ledbus_can *can, struct net_device *netdev)
{
	mutex_lock(&can->interface.lock);
	can->interface.netdev = netdev;
	mutex_unlock(&can->interface.lock);

	/* What was measured holds for the last controller only. */
	spin_lock_bh(&can->lock);
	can->timing = (struct ledbus_can_timing){ .bitrate = can->interface.bitrate };
	spin_unlock_bh(&can->lock);
	ledbus_can_changed(can, true);
}

static int ledbus_can_attach(struct ledbus_can *can, struct net_device *netdev)
{
	struct device *dev = can->interface.dev;
	struct net *net = dev_net(netdev);
	int error;

	if (ledbus_can_is_taken(netdev)) {
		dev_err(dev, "%s serves another bus; describe all its chips in one\n",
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
	if (netdev->dev.parent && !device_link_add(dev, netdev->dev.parent, DL_FLAG_STATELESS))
		dev_warn(dev, "%s may suspend before the lamp is dark; set mode to standby first\n",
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
		device_link_remove(can->interface.dev, netdev->dev.parent);
	can_rx_unregister(net, netdev, 0, LEDBUS_CAN_ERRORS, ledbus_can_receive_error, can);
	can_rx_unregister(net, netdev, 0, 0, ledbus_can_receive, can);
}

/* An interface that has been found stays ours under any name. */
static int ledbus_can_notify(struct notifier_block *notifier, unsigned long event, void *info)
{
	struct ledbus_can *can = container_of(notifier, struct ledbus_can, notifier);
	struct net_device *netdev = netdev_notifier_info_to_dev(info);
	bool appears = event == NETDEV_REGISTER || event == NETDEV_CHANGENAME || event == NETDEV_UP;

	if (!can->interface.netdev && appears && ledbus_can_matches(can, netdev))
		WRITE_ONCE(can->attach_error, ledbus_can_attach(can, netdev));
	if (netdev != can->interface.netdev)
		return NOTIFY_DONE;

	if (event == NETDEV_UNREGISTER)
		ledbus_can_detach(can, netdev);
	else if (event == NETDEV_UP || event == NETDEV_DOWN || event == NETDEV_CHANGE)
		ledbus_can_changed(can, event == NETDEV_DOWN);
	return NOTIFY_DONE;
}

static int ledbus_can_describe(struct ledbus_can *can)
{
	struct device *dev = can->interface.dev;
	struct fwnode_handle *node = dev_fwnode(dev);
	int error;

	can->grace_us = LEDBUS_CAN_GRACE_US;
	error = ledbus_read_u32(dev, node, "reply-timeout-us", 1, USEC_PER_SEC, &can->grace_us);
	if (error)
		return error;

	if (fwnode_property_present(node, "can-controller")) {
		struct fwnode_handle *controller = fwnode_find_reference(node, "can-controller", 0);

		/* A phandle that no node has gives NULL. */
		if (IS_ERR_OR_NULL(controller))
			return ledbus_refuse(dev, node, "can-controller must refer to a node");
		can->controller = controller;
		/* For messages while the controller has no interface */
		can->interface.name = "canN";
		return ledbus_read_u32(dev, node, "can-channel", 0, U16_MAX, &can->channel);
	}

	if (fwnode_property_read_string(node, "can-interface", &can->interface.name))
		return ledbus_refuse(dev, node,
				     "can-controller or can-interface is missing; it names the wire");
	if (!dev_valid_name(can->interface.name))
		return ledbus_refuse(dev, node, "can-interface is not the name of an interface");
	return 0;
}

static void ledbus_can_release(void *data)
{
	struct ledbus_can *can = data;

	/* This calls the notifier with NETDEV_UNREGISTER. A receiver may still run after it. */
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

	can->interface.dev = dev;
	can->interface.bitrate = bitrate;
	can->timing.bitrate = bitrate;
	can->notifier.notifier_call = ledbus_can_notify;
	mutex_init(&can->interface.lock);
	spin_lock_init(&can->lock);
	init_waitqueue_head(&can->wait);
	ratelimit_state_init(&can->interface.log, LEDBUS_CAN_LOG_INTERVAL, LEDBUS_CAN_LOG_BURST);
	ratelimit_set_flags(&can->interface.log, RATELIMIT_MSG_ON_RELEASE);

	error = ledbus_can_describe(can);
	if (!error)
		error = register_netdevice_notifier(&can->notifier);
	if (error) {
		fwnode_handle_put(can->controller);
		return error;
	}

	error = devm_add_action_or_reset(dev, ledbus_can_release, can);
	if (!error)
		error = READ_ONCE(can->attach_error);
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
