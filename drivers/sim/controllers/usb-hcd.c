// SPDX-License-Identifier: GPL-2.0
/* The USB host controller as the USB core sees it: URBs, and a root hub with one port. */
#include <linux/delay.h>
#include <linux/slab.h>

#include "compat/unaligned.h"
#include "sim/controllers/usb.h"

#define SIM_USB_PORT		1
#define SIM_USB_FRAME_MASK	0x7ff

/* How long transfers fail after the adapter is pulled out, before a hub reports that */
#define SIM_USB_NOTICE_MS	12

/* How often, and for how long, to look whether the USB core has followed a change */
#define SIM_USB_POLL_MS		20
#define SIM_USB_TIMEOUT_MS	10000

static struct sim_usb *sim_usb_of(struct usb_hcd *hcd)
{
	return *(struct sim_usb **)hcd->hcd_priv;
}

static int sim_usb_enqueue(struct usb_hcd *hcd, struct urb *urb, gfp_t flags)
{
	struct sim_usb *usb = sim_usb_of(hcd);
	struct sim_usb_transfer *transfer;
	int err;

	if (usb_pipeendpoint(urb->pipe) >= SIM_USB_ENDPOINTS)
		return -ENOENT;

	transfer = kzalloc(sizeof(*transfer), flags);
	if (!transfer)
		return -ENOMEM;
	transfer->urb = urb;

	sim_wire_lock(usb->wire);
	err = usb_hcd_link_urb_to_ep(hcd, urb);
	if (!err) {
		urb->hcpriv = transfer;
		sim_usb_submit(usb, transfer);
	}
	sim_wire_unlock(usb->wire);

	if (err)
		kfree(transfer);

	return err;
}

static int sim_usb_dequeue(struct usb_hcd *hcd, struct urb *urb, int status)
{
	struct sim_usb *usb = sim_usb_of(hcd);
	int err;

	sim_wire_lock(usb->wire);
	err = usb_hcd_check_unlink_urb(hcd, urb, status);
	if (!err) {
		struct sim_usb_transfer *transfer = urb->hcpriv;

		if (!transfer->finished)
			sim_usb_finish(usb, transfer, status);
	}
	sim_wire_unlock(usb->wire);

	return err;
}

/* Gives back the URBs that are due. */
void sim_usb_interrupt(struct sim_wire *wire)
{
	struct sim_usb_transfer *transfer, *next;
	struct sim_usb *usb = wire->usb;
	struct usb_hcd *hcd;

	sim_wire_lock(usb->wire);
	list_for_each_entry_safe(transfer, next, &usb->finished, node) {
		if (transfer->due > usb->wire->now)
			break;

		/* With HCD_BH the completion runs later, so the lock can stay held. */
		hcd = bus_to_hcd(transfer->urb->dev->bus);
		usb_hcd_unlink_urb_from_ep(hcd, transfer->urb);
		usb_hcd_giveback_urb(hcd, transfer->urb, transfer->status);
		list_del(&transfer->node);
		kfree(transfer);
	}
	sim_wire_unlock(usb->wire);
}

static int sim_usb_get_frame_number(struct usb_hcd *hcd)
{
	return div_u64(ktime_get_ns(), NSEC_PER_MSEC) & SIM_USB_FRAME_MASK;
}

/* The adapter's power has come or gone. Either way it is reset, and the port is disabled. */
static void sim_usb_power_changed(struct sim_usb *usb)
{
	u16 was_connected = usb->port_status & USB_PORT_STAT_CONNECTION;

	usb->port_status &= USB_PORT_STAT_POWER;
	if (usb->plugged && usb->port_status)
		usb->port_status |= USB_PORT_STAT_CONNECTION;
	if (was_connected || usb->port_status & USB_PORT_STAT_CONNECTION)
		usb->port_change |= USB_PORT_STAT_C_CONNECTION;

	sim_usb_reset_device(usb);
}

static void sim_usb_suspend_device(struct sim_usb *usb)
{
	if (usb->ops->suspend)
		usb->ops->suspend(usb);
}

/* The USB core itself waits for as long as a reset or a resume takes, so both end at once. */
static int sim_usb_set_port_feature(struct sim_usb *usb, u16 feature)
{
	switch (feature) {
	case USB_PORT_FEAT_POWER:
		if (usb->port_status & USB_PORT_STAT_POWER)
			return 0;
		usb->port_status |= USB_PORT_STAT_POWER;
		sim_usb_power_changed(usb);
		return 0;
	case USB_PORT_FEAT_RESET:
		usb->port_change |= USB_PORT_STAT_C_RESET;
		if (!(usb->port_status & USB_PORT_STAT_CONNECTION))
			return 0;
		usb->port_status &= ~USB_PORT_STAT_SUSPEND;
		usb->port_status |= USB_PORT_STAT_ENABLE;
		if (usb->high_speed)
			usb->port_status |= USB_PORT_STAT_HIGH_SPEED;
		sim_usb_reset_device(usb);
		return 0;
	case USB_PORT_FEAT_SUSPEND:
		if (!(usb->port_status & USB_PORT_STAT_ENABLE))
			return 0;
		usb->port_status |= USB_PORT_STAT_SUSPEND;
		sim_usb_suspend_device(usb);
		return 0;
	default:
		return -EPIPE;
	}
}

static int sim_usb_clear_port_feature(struct sim_usb *usb, u16 feature)
{
	switch (feature) {
	case USB_PORT_FEAT_POWER:
		usb->port_status &= ~USB_PORT_STAT_POWER;
		sim_usb_power_changed(usb);
		return 0;
	case USB_PORT_FEAT_ENABLE:
		usb->port_status &= ~(USB_PORT_STAT_ENABLE | USB_PORT_STAT_SUSPEND);
		return 0;
	case USB_PORT_FEAT_SUSPEND:
		if (usb->port_status & USB_PORT_STAT_SUSPEND)
			usb->port_change |= USB_PORT_STAT_C_SUSPEND;
		usb->port_status &= ~USB_PORT_STAT_SUSPEND;
		return 0;
	case USB_PORT_FEAT_C_CONNECTION ... USB_PORT_FEAT_C_RESET:
		usb->port_change &= ~BIT(feature - USB_PORT_FEAT_C_CONNECTION);
		return 0;
	default:
		return -EPIPE;
	}
}

/* Returns its length. */
static int sim_usb_describe_hub(struct usb_hub_descriptor *hub)
{
	memset(hub, 0, sizeof(*hub));
	hub->bDescLength = USB_DT_HUB_NONVAR_SIZE + 2;
	hub->bDescriptorType = USB_DT_HUB;
	hub->bNbrPorts = 1;
	hub->wHubCharacteristics = cpu_to_le16(HUB_CHAR_INDV_PORT_LPSM | HUB_CHAR_NO_OCPM);
	/* With so few ports, the second byte is PortPwrCtrlMask. */
	hub->u.hs.DeviceRemovable[1] = 0xff;

	return hub->bDescLength;
}

/* The USB core's buffer has room for a hub descriptor, whatever @length is. */
static int sim_usb_hub_control(struct usb_hcd *hcd, u16 request, u16 value, u16 index, char *buf,
			       u16 length)
{
	struct sim_usb *usb = sim_usb_of(hcd);
	int ret = 0;

	if ((request >> 8 & USB_RECIP_MASK) == USB_RECIP_OTHER && index != SIM_USB_PORT)
		return -EPIPE;

	sim_wire_lock(usb->wire);
	switch (request) {
	case GetHubDescriptor:
		ret = sim_usb_describe_hub((struct usb_hub_descriptor *)buf);
		break;
	case GetHubStatus:
		put_unaligned_le32(0, buf);
		break;
	case GetPortStatus:
		put_unaligned_le16(usb->port_status, buf);
		put_unaligned_le16(usb->port_change, buf + 2);
		break;
	case SetPortFeature:
		ret = sim_usb_set_port_feature(usb, value);
		break;
	case ClearPortFeature:
		ret = sim_usb_clear_port_feature(usb, value);
		break;
	default:
		ret = -EPIPE;
	}
	sim_wire_unlock(usb->wire);

	return ret;
}

static int sim_usb_hub_status_data(struct usb_hcd *hcd, char *buf)
{
	struct sim_usb *usb = sim_usb_of(hcd);

	sim_wire_lock(usb->wire);
	*buf = usb->port_change ? BIT(SIM_USB_PORT) : 0;
	sim_wire_unlock(usb->wire);

	return *buf ? 1 : 0;
}

static int sim_usb_bus_suspend(struct usb_hcd *hcd)
{
	struct sim_usb *usb = sim_usb_of(hcd);

	sim_wire_lock(usb->wire);
	sim_usb_suspend_device(usb);
	sim_wire_unlock(usb->wire);

	return 0;
}

static int sim_usb_bus_resume(struct usb_hcd *hcd)
{
	struct sim_usb *usb = sim_usb_of(hcd);
	bool lost_power;

	sim_wire_lock(usb->wire);
	lost_power = sim_wire_has(usb->wire, SIM_OPT_RESET_ON_RESUME);
	if (lost_power) {
		sim_usb_power_changed(usb);
		sim_wire_disturb(usb->wire);
	}
	sim_wire_unlock(usb->wire);

	if (lost_power)
		usb_root_hub_lost_power(hcd->self.root_hub);

	return 0;
}

static int sim_usb_start(struct usb_hcd *hcd)
{
	/* The root hub is not polled: we say when its port has changed. */
	hcd->uses_new_polling = true;

	return 0;
}

static void sim_usb_stop(struct usb_hcd *hcd)
{
}

static const struct hc_driver sim_usb_driver = {
	.description = SIM_DRIVER_NAME,
	.product_desc = "Emulated USB host controller",
	.hcd_priv_size = sizeof(struct sim_usb *),
	.flags = HCD_USB2 | HCD_BH,
	.start = sim_usb_start,
	.stop = sim_usb_stop,
	.get_frame_number = sim_usb_get_frame_number,
	.urb_enqueue = sim_usb_enqueue,
	.urb_dequeue = sim_usb_dequeue,
	.hub_status_data = sim_usb_hub_status_data,
	.hub_control = sim_usb_hub_control,
	.bus_suspend = sim_usb_bus_suspend,
	.bus_resume = sim_usb_bus_resume,
};

static int sim_usb_match_class_device(struct device *dev, void *data)
{
	struct device **found = data;

	if (dev->class && (!strcmp(dev->class->name, "tty") || !strcmp(dev->class->name, "net"))) {
		*found = get_device(dev);
		return 1;
	}

	return device_for_each_child(dev, found, sim_usb_match_class_device);
}

/**
 * sim_usb_get_class_device() - find the tty or the network interface of an adapter
 * @wire: its wire
 *
 * Return: the device, which the caller must put, or NULL if no driver is bound.
 */
struct device *sim_usb_get_class_device(struct sim_wire *wire)
{
	struct device *found = NULL;

	sim_usb_match_class_device(wire->dev, &found);

	return found;
}

int sim_usb_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	struct device *dev = sim_usb_get_class_device(wire);
	int len;

	if (!dev)
		return -ENODEV;

	len = scnprintf(buf, size, "%s\n", dev_name(dev));
	put_device(dev);

	return len;
}

/* Waits until the adapter has its tty or interface, or has lost it. Returns whether it did. */
static bool sim_usb_wait_for_driver(struct sim_wire *wire, bool bound)
{
	struct usb_device *root_hub = wire->usb->hcd->self.root_hub;
	struct device *dev;
	unsigned int ms;

	for (ms = 0; ms < SIM_USB_TIMEOUT_MS; ms += SIM_USB_POLL_MS) {
		msleep(SIM_USB_POLL_MS);

		/* The USB core holds this lock until a probe or a disconnect has ended. */
		usb_lock_device(root_hub);
		dev = sim_usb_get_class_device(wire);
		usb_unlock_device(root_hub);

		put_device(dev);
		if (!!dev == bound)
			return true;
	}

	return false;
}

static void sim_usb_remove_hcd(struct sim_usb *usb)
{
	usb_remove_hcd(usb->hcd);
	sim_wire_synchronize(usb->wire);
	usb_put_hcd(usb->hcd);
	usb->hcd = NULL;
}

/**
 * sim_usb_plug() - add the host controller, with the adapter in its port
 * @wire: the wire
 *
 * Return: 0 once the adapter's driver is bound, or a negative error.
 */
int sim_usb_plug(struct sim_wire *wire)
{
	struct sim_usb *usb = wire->usb;
	struct usb_hcd *hcd;
	int err;

	hcd = usb_create_hcd(&sim_usb_driver, wire->dev, dev_name(wire->dev));
	if (!hcd)
		return -ENOMEM;

	/* usb_create_hcd() has overwritten this, though only bus glue would read it. */
	dev_set_drvdata(wire->dev, wire);
	*(struct sim_usb **)hcd->hcd_priv = usb;

	sim_wire_lock(wire);
	usb->high_speed = sim_wire_has(wire, SIM_OPT_HIGH_SPEED);
	usb->plugged = true;
	usb->port_status = 0;
	usb->port_change = 0;
	hcd->speed = usb->high_speed ? HCD_USB2 : HCD_USB11;
	sim_wire_unlock(wire);

	err = usb_add_hcd(hcd, 0, 0);
	if (err) {
		usb_put_hcd(hcd);
		return err;
	}
	usb->hcd = hcd;

	if (!sim_usb_wait_for_driver(wire, true)) {
		sim_usb_remove_hcd(usb);
		return dev_err_probe(wire->dev, -ENODEV, "no driver took the adapter; load %s\n",
				     usb->ops->driver);
	}

	return 0;
}

/* Pulls the adapter out, lets the USB core find that, and removes the host controller. */
void sim_usb_unplug(struct sim_wire *wire)
{
	struct sim_usb *usb = wire->usb;

	sim_wire_lock(wire);
	usb->plugged = false;
	sim_usb_power_changed(usb);
	sim_wire_unlock(wire);

	fsleep(SIM_USB_NOTICE_MS * USEC_PER_MSEC);
	usb_hcd_poll_rh_status(usb->hcd);
	sim_usb_wait_for_driver(wire, false);

	sim_usb_remove_hcd(usb);
}

void sim_usb_init(struct sim_usb *usb, struct sim_wire *wire, const struct sim_usb_ops *ops)
{
	enum sim_usb_endpoint endpoint;

	wire->usb = usb;
	usb->wire = wire;
	usb->ops = ops;
	INIT_LIST_HEAD(&usb->finished);
	for (endpoint = 0; endpoint < SIM_USB_ENDPOINTS; endpoint++)
		INIT_LIST_HEAD(&usb->queues[endpoint]);
}
