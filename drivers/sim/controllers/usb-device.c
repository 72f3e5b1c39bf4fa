// SPDX-License-Identifier: GPL-2.0
/* What all USB adapters have in common: descriptors and the standard requests. */
#include <linux/string.h>

#include "compat/unaligned.h"
#include "sim/controllers/usb.h"

#define SIM_USB_MAX_DESCRIPTOR	128
#define SIM_USB_CONFIGURATION	1
#define SIM_USB_POWER_MA	100
#define SIM_USB_US_ENGLISH	0x0409

enum sim_usb_string {
	SIM_USB_LANGUAGES,
	SIM_USB_MANUFACTURER,
	SIM_USB_PRODUCT,
	SIM_USB_SERIAL_NUMBER,
};

void sim_usb_reset_device(struct sim_usb *usb)
{
	usb->address = 0;
	usb->configuration = 0;
	usb->ops->reset(usb);
}

/* Gives the host as much of an answer as it asked for, and returns that length. */
int sim_usb_answer(const struct sim_usb_request *request, const void *data, size_t size)
{
	if (!(request->type & USB_DIR_IN))
		return -EPIPE;

	size = min_t(size_t, size, request->length);
	memcpy(request->data, data, size);

	return size;
}

static int sim_usb_get_device(struct sim_usb *usb, const struct sim_usb_request *request)
{
	const struct sim_usb_ops *ops = usb->ops;
	struct usb_device_descriptor device = {
		.bLength = USB_DT_DEVICE_SIZE,
		.bDescriptorType = USB_DT_DEVICE,
		.bcdUSB = cpu_to_le16(0x0200),
		.bDeviceClass = ops->class,
		.bMaxPacketSize0 = SIM_USB_FULL_SPEED_PACKET,
		.idVendor = cpu_to_le16(ops->vendor),
		.idProduct = cpu_to_le16(ops->product),
		.bcdDevice = cpu_to_le16(ops->release),
		.iManufacturer = SIM_USB_MANUFACTURER,
		.iProduct = SIM_USB_PRODUCT,
		.iSerialNumber = SIM_USB_SERIAL_NUMBER,
		.bNumConfigurations = 1,
	};

	if (usb->high_speed && ops->high_speed_product) {
		device.idProduct = cpu_to_le16(ops->high_speed_product);
		device.bcdDevice = cpu_to_le16(ops->high_speed_release);
	}

	return sim_usb_answer(request, &device, sizeof(device));
}

static int sim_usb_get_configuration(struct sim_usb *usb, const struct sim_usb_request *request)
{
	size_t at, size = USB_DT_CONFIG_SIZE + usb->ops->interfaces_size;
	struct usb_config_descriptor config = {
		.bLength = USB_DT_CONFIG_SIZE,
		.bDescriptorType = USB_DT_CONFIG,
		.wTotalLength = cpu_to_le16(size),
		.bConfigurationValue = SIM_USB_CONFIGURATION,
		.bmAttributes = USB_CONFIG_ATT_ONE,
		.bMaxPower = SIM_USB_POWER_MA / 2,
	};
	u8 bytes[SIM_USB_MAX_DESCRIPTOR];

	if (WARN_ON_ONCE(size > sizeof(bytes)))
		return -EPIPE;

	memcpy(bytes + USB_DT_CONFIG_SIZE, usb->ops->interfaces, usb->ops->interfaces_size);
	for (at = USB_DT_CONFIG_SIZE; at < size; at += bytes[at]) {
		struct usb_endpoint_descriptor *endpoint = (void *)(bytes + at);

		if (endpoint->bDescriptorType == USB_DT_INTERFACE)
			config.bNumInterfaces++;
		if (endpoint->bDescriptorType == USB_DT_ENDPOINT &&
		    usb_endpoint_xfer_bulk(endpoint))
			endpoint->wMaxPacketSize = cpu_to_le16(sim_usb_bulk_size(usb));
	}
	memcpy(bytes, &config, USB_DT_CONFIG_SIZE);

	return sim_usb_answer(request, bytes, size);
}

static int sim_usb_get_string(struct sim_usb *usb, const struct sim_usb_request *request)
{
	const char * const strings[] = {
		[SIM_USB_MANUFACTURER] = SIM_DRIVER_NAME,
		[SIM_USB_PRODUCT] = usb->ops->name,
		[SIM_USB_SERIAL_NUMBER] = usb->wire->label,
	};
	unsigned int index = request->value & 0xff;
	u8 bytes[SIM_USB_MAX_DESCRIPTOR];
	size_t size = 2;
	const char *c;

	if (index >= ARRAY_SIZE(strings))
		return -EPIPE;

	if (index == SIM_USB_LANGUAGES) {
		put_unaligned_le16(SIM_USB_US_ENGLISH, bytes + size);
		size += 2;
	} else {
		for (c = strings[index]; *c && size < sizeof(bytes); c++, size += 2)
			put_unaligned_le16((u8)*c, bytes + size);
	}
	bytes[0] = size;
	bytes[1] = USB_DT_STRING;

	return sim_usb_answer(request, bytes, size);
}

static int sim_usb_get_descriptor(struct sim_usb *usb, const struct sim_usb_request *request)
{
	switch (request->value >> 8) {
	case USB_DT_DEVICE:
		return sim_usb_get_device(usb, request);
	case USB_DT_CONFIG:
		return sim_usb_get_configuration(usb, request);
	case USB_DT_STRING:
		return sim_usb_get_string(usb, request);
	default:
		return -EPIPE;
	}
}

static int sim_usb_standard_request(struct sim_usb *usb, const struct sim_usb_request *request)
{
	/* Powered by the bus, with no remote wake-up, and no endpoint ever halts */
	static const __le16 status;

	switch (request->request) {
	case USB_REQ_GET_DESCRIPTOR:
		return sim_usb_get_descriptor(usb, request);
	case USB_REQ_GET_STATUS:
		return sim_usb_answer(request, &status, sizeof(status));
	case USB_REQ_GET_CONFIGURATION:
		return sim_usb_answer(request, &usb->configuration, sizeof(usb->configuration));
	case USB_REQ_SET_ADDRESS:
		usb->address = request->value;
		return 0;
	case USB_REQ_SET_CONFIGURATION:
		if (request->value > SIM_USB_CONFIGURATION)
			return -EPIPE;
		usb->configuration = request->value;
		return 0;
	case USB_REQ_SET_INTERFACE:
		return request->value ? -EPIPE : 0;
	case USB_REQ_CLEAR_FEATURE:
		return 0;
	default:
		return -EPIPE;
	}
}

/* Serves the request in a control URB. Returns the length of the answer, or -EPIPE for a stall. */
int sim_usb_control(struct sim_usb *usb, struct urb *urb)
{
	const struct usb_ctrlrequest *setup = (void *)urb->setup_packet;
	const struct sim_usb_request request = {
		.type = setup->bRequestType,
		.request = setup->bRequest,
		.value = le16_to_cpu(setup->wValue),
		.index = le16_to_cpu(setup->wIndex),
		.length = urb->transfer_buffer_length,
		.data = urb->transfer_buffer,
	};

	if ((request.type & USB_TYPE_MASK) == USB_TYPE_STANDARD)
		return sim_usb_standard_request(usb, &request);

	return usb->ops->control(usb, &request);
}
