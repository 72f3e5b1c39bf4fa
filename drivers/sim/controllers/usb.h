/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A USB host controller with one port, and the adapter that is plugged into it.
 *
 * usb-hcd.c is what the USB core sees, usb-bus.c moves packets at their true
 * times, and usb-device.c answers the standard requests. An adapter supplies
 * the rest through a struct sim_usb_ops.
 */
#ifndef LEDBUS_SIM_USB_H
#define LEDBUS_SIM_USB_H

#include <linux/usb.h>
#include <linux/usb/hcd.h>

#include "sim/bench.h"

#define SIM_USB_FULL_SPEED_PACKET	64
#define SIM_USB_HIGH_SPEED_PACKET	512

/* Every adapter numbers its endpoints like this. */
enum sim_usb_endpoint {
	SIM_USB_CONTROL,
	SIM_USB_BULK_IN,
	SIM_USB_BULK_OUT,
	SIM_USB_INTERRUPT_IN,
	SIM_USB_ENDPOINTS
};

/* Descriptors as bytes, for struct sim_usb_ops */
#define SIM_USB_INTERFACE(number, endpoints, class, subclass, protocol) \
	USB_DT_INTERFACE_SIZE, USB_DT_INTERFACE, number, 0, endpoints, class, subclass, protocol, 0
#define SIM_USB_ENDPOINT(address, type, size, interval) \
	USB_DT_ENDPOINT_SIZE, USB_DT_ENDPOINT, address, type, size, 0, interval
#define SIM_USB_BULK_ENDPOINTS \
	SIM_USB_ENDPOINT(USB_DIR_IN | SIM_USB_BULK_IN, USB_ENDPOINT_XFER_BULK, 0, 0), \
	SIM_USB_ENDPOINT(USB_DIR_OUT | SIM_USB_BULK_OUT, USB_ENDPOINT_XFER_BULK, 0, 0)

/**
 * struct sim_usb_request - a control request, in the CPU's byte order
 * @type: bmRequestType
 * @request: bRequest
 * @value: wValue
 * @index: wIndex
 * @length: wLength
 * @data: that many bytes, from the host or for it
 */
struct sim_usb_request {
	u8 type;
	u8 request;
	u16 value;
	u16 index;
	u16 length;
	void *data;
};

struct sim_usb;

/**
 * struct sim_usb_ops - one kind of adapter; all calls are under the wire's lock
 * @name: its product string
 * @driver: the kernel's driver for it
 * @vendor: idVendor
 * @product: idProduct
 * @release: bcdDevice
 * @high_speed_product: idProduct at high speed, if that differs
 * @high_speed_release: bcdDevice at high speed, if that differs
 * @class: bDeviceClass
 * @interfaces: the descriptors that follow the configuration's. The size of a
 *		bulk endpoint is filled in to suit the speed.
 * @interfaces_size: their size in bytes
 * @reset: it has been reset or has lost power, and forgets everything
 * @suspend: optional; the bus has been suspended
 * @control: serves a class or vendor request. It returns the length of its
 *	     answer, or -EPIPE to stall.
 * @ready: from when an endpoint has a packet, or room for one; or SIM_NEVER
 * @in: takes the next packet from a ready endpoint, and returns its length
 * @out: gives a packet to the ready bulk endpoint
 */
struct sim_usb_ops {
	const char *name;
	const char *driver;
	u16 vendor;
	u16 product;
	u16 release;
	u16 high_speed_product;
	u16 high_speed_release;
	u8 class;
	const u8 *interfaces;
	size_t interfaces_size;
	void (*reset)(struct sim_usb *usb);
	void (*suspend)(struct sim_usb *usb);
	int (*control)(struct sim_usb *usb, const struct sim_usb_request *request);
	u64 (*ready)(struct sim_usb *usb, enum sim_usb_endpoint endpoint);
	unsigned int (*in)(struct sim_usb *usb, enum sim_usb_endpoint endpoint, u8 *packet);
	void (*out)(struct sim_usb *usb, const u8 *packet, unsigned int len);
};

/**
 * struct sim_usb_transfer - an URB, while the host controller has it
 * @node: in its endpoint's queue, and then in the list of finished transfers
 * @urb: the URB
 * @due: when the controller first sees it; once finished, when the host does
 * @finished: it is in the list of finished transfers
 * @status: its result
 */
struct sim_usb_transfer {
	struct list_head node;
	struct urb *urb;
	u64 due;
	bool finished;
	int status;
};

/**
 * struct sim_usb - a host controller and its adapter
 * @wire: the wire, whose lock protects all from @high_speed on
 * @ops: the kind of adapter
 * @hcd: the host controller, while the wire is plugged; under the plug lock
 * @high_speed: the bus runs at 480 Mbit/s, not at 12
 * @plugged: the adapter is in the port
 * @port_status: the port's wPortStatus
 * @port_change: its wPortChange
 * @address: the adapter's address
 * @configuration: its bConfigurationValue, or 0
 * @queues: the unfinished transfers of each endpoint
 * @finished: the others, until the host learns of them
 * @endpoint: whose transaction is on the bus, or was last
 * @active: the transfer that it belongs to; NULL if that was unlinked
 * @busy_until: when the transaction ends, or 0 if there is none
 * @packet: the data of an IN transaction
 * @packet_len: the length of the transaction's data
 */
struct sim_usb {
	struct sim_wire *wire;
	const struct sim_usb_ops *ops;
	struct usb_hcd *hcd;

	bool high_speed;
	bool plugged;
	u16 port_status;
	u16 port_change;
	u8 address;
	u8 configuration;

	struct list_head queues[SIM_USB_ENDPOINTS];
	struct list_head finished;
	enum sim_usb_endpoint endpoint;
	struct sim_usb_transfer *active;
	u64 busy_until;
	u8 packet[SIM_USB_HIGH_SPEED_PACKET];
	unsigned int packet_len;
};

static inline unsigned int sim_usb_bulk_size(const struct sim_usb *usb)
{
	return usb->high_speed ? SIM_USB_HIGH_SPEED_PACKET : SIM_USB_FULL_SPEED_PACKET;
}

/* usb-hcd.c */
void sim_usb_init(struct sim_usb *usb, struct sim_wire *wire, const struct sim_usb_ops *ops);
int sim_usb_plug(struct sim_wire *wire);
void sim_usb_unplug(struct sim_wire *wire);
struct device *sim_usb_get_class_device(struct sim_wire *wire);
int sim_usb_print_name(struct sim_wire *wire, char *buf, size_t size);
void sim_usb_interrupt(struct sim_wire *wire);

/* usb-bus.c */
void sim_usb_submit(struct sim_usb *usb, struct sim_usb_transfer *transfer);
void sim_usb_finish(struct sim_usb *usb, struct sim_usb_transfer *transfer, int status);
u64 sim_usb_next_event(struct sim_usb *usb);
void sim_usb_play(struct sim_usb *usb);
u64 sim_usb_deadline(struct sim_wire *wire);

/* usb-device.c */
void sim_usb_reset_device(struct sim_usb *usb);
int sim_usb_control(struct sim_usb *usb, struct urb *urb);
int sim_usb_answer(const struct sim_usb_request *request, const void *data, size_t size);

#endif /* LEDBUS_SIM_USB_H */
