// SPDX-License-Identifier: GPL-2.0
/*
 * A microcontroller that bridges USB to its UART, for cdc-acm.
 *
 * The class gives the host no way to ask whether the transmitter is empty, or
 * which rate was achieved. A new rate, format or break takes effect at once,
 * whatever is still in the transmit buffer. The UART takes a break for a zero
 * with a framing error: the zero goes out with the data, and errors follow on
 * the interrupt endpoint.
 */
#include <linux/usb/cdc.h>

#include "compat/unaligned.h"
#include "sim/controllers/usb-uart.h"

/* The UART's clock, of which a bit takes a whole number of cycles */
#define ACM_CLOCK_HZ		48000000
#define ACM_MIN_DIVISOR		16
#define ACM_MAX_DIVISOR		0xfffff

/* How often the firmware sends what it has received, if that does not fill a packet */
#define ACM_LATENCY_NS		NSEC_PER_MSEC

#define ACM_NOTIFY_SIZE		16
#define ACM_NOTIFY_INTERVAL	8

/* The data of a SERIAL_STATE notification */
#define ACM_STATE_FRAMING	BIT(4)
#define ACM_STATE_PARITY	BIT(5)
#define ACM_STATE_OVERRUN	BIT(6)

/**
 * struct sim_acm - the adapter
 * @adapter: its UART and buffers
 * @errors: the ACM_STATE_* bits that the host has yet to be told of
 */
struct sim_acm {
	struct sim_usb_uart adapter;
	u16 errors;
};

#define to_sim_acm(u)	container_of(u, struct sim_acm, adapter.usb)

static const struct sim_usb_uart_config acm_config = {
	.tx_size = 256,
	.rx_size = 256,
};

static const struct sim_usb_uart_config acm_high_speed_config = {
	.tx_size = 1024,
	.rx_size = 1024,
};

static void acm_reset(struct sim_usb *usb)
{
	struct sim_acm *acm = to_sim_acm(usb);

	acm->errors = 0;
	sim_usb_uart_reset(&acm->adapter, usb->high_speed ? &acm_high_speed_config : &acm_config,
			   ACM_LATENCY_NS);
}

/* cdc-acm ignores a refusal, so the port then keeps its format with no word to the caller. */
static int acm_set_line_coding(struct sim_acm *acm, const struct sim_usb_request *request)
{
	const struct usb_cdc_line_coding *coding = request->data;
	struct sim_uart_format format = {};
	u32 rate, divisor;

	if (request->length != sizeof(*coding))
		return -EPIPE;

	rate = le32_to_cpu(coding->dwDTERate);
	if (!rate || coding->bDataBits < 7 || coding->bDataBits > 8 ||
	    coding->bParityType > USB_CDC_EVEN_PARITY)
		return -EPIPE;

	divisor = clamp_t(u32, DIV_ROUND_CLOSEST(ACM_CLOCK_HZ, rate), ACM_MIN_DIVISOR,
			  ACM_MAX_DIVISOR);
	format.baud = DIV_ROUND_CLOSEST(ACM_CLOCK_HZ, divisor);
	format.data_bits = coding->bDataBits;
	format.stop_bits = coding->bCharFormat == USB_CDC_1_STOP_BITS ? 1 : 2;
	if (coding->bParityType == USB_CDC_ODD_PARITY)
		format.parity = SIM_PARITY_ODD;
	else if (coding->bParityType == USB_CDC_EVEN_PARITY)
		format.parity = SIM_PARITY_EVEN;
	sim_uart_set_format(&acm->adapter.uart, &format);

	return 0;
}

static int acm_control(struct sim_usb *usb, const struct sim_usb_request *request)
{
	struct sim_acm *acm = to_sim_acm(usb);

	switch (request->request) {
	case USB_CDC_REQ_SET_LINE_CODING:
		return acm_set_line_coding(acm, request);
	case USB_CDC_REQ_SET_CONTROL_LINE_STATE:
		return 0;
	case USB_CDC_REQ_SEND_BREAK:
		/* cdc-acm never asks for a timed break, only for its start and its end. */
		sim_uart_set_break(&acm->adapter.uart, request->value);
		return 0;
	default:
		return -EPIPE;
	}
}

static u64 acm_ready(struct sim_usb *usb, enum sim_usb_endpoint endpoint)
{
	if (endpoint == SIM_USB_INTERRUPT_IN)
		return to_sim_acm(usb)->errors ? 0 : SIM_NEVER;

	return sim_usb_uart_ready(usb, endpoint);
}

static unsigned int acm_notify(struct sim_acm *acm, u8 *packet)
{
	const struct usb_cdc_notification header = {
		.bmRequestType = USB_DIR_IN | USB_TYPE_CLASS | USB_RECIP_INTERFACE,
		.bNotificationType = USB_CDC_NOTIFY_SERIAL_STATE,
		.wLength = cpu_to_le16(sizeof(acm->errors)),
	};

	memcpy(packet, &header, sizeof(header));
	put_unaligned_le16(acm->errors, packet + sizeof(header));
	acm->errors = 0;

	return sizeof(header) + sizeof(acm->errors);
}

static unsigned int acm_in(struct sim_usb *usb, enum sim_usb_endpoint endpoint, u8 *packet)
{
	struct sim_acm *acm = to_sim_acm(usb);
	unsigned int flags, len;

	if (endpoint == SIM_USB_INTERRUPT_IN)
		return acm_notify(acm, packet);

	len = sim_usb_uart_take(&acm->adapter, packet, &flags);
	if (flags & SIM_UART_FRAMING)
		acm->errors |= ACM_STATE_FRAMING;
	if (flags & SIM_UART_PARITY)
		acm->errors |= ACM_STATE_PARITY;
	if (flags & SIM_UART_OVERRUN)
		acm->errors |= ACM_STATE_OVERRUN;

	return len;
}

static const u8 acm_interfaces[] = {
	SIM_USB_INTERFACE(0, 1, USB_CLASS_COMM, USB_CDC_SUBCLASS_ACM, USB_CDC_PROTO_NONE),
	5, USB_DT_CS_INTERFACE, USB_CDC_HEADER_TYPE, 0x10, 0x01,
	5, USB_DT_CS_INTERFACE, USB_CDC_CALL_MANAGEMENT_TYPE, 0, 1,
	4, USB_DT_CS_INTERFACE, USB_CDC_ACM_TYPE, USB_CDC_CAP_LINE | USB_CDC_CAP_BRK,
	5, USB_DT_CS_INTERFACE, USB_CDC_UNION_TYPE, 0, 1,
	SIM_USB_ENDPOINT(USB_DIR_IN | SIM_USB_INTERRUPT_IN, USB_ENDPOINT_XFER_INT, ACM_NOTIFY_SIZE,
			 ACM_NOTIFY_INTERVAL),
	SIM_USB_INTERFACE(1, 2, USB_CLASS_CDC_DATA, 0, 0),
	SIM_USB_BULK_ENDPOINTS,
};

/* cdc-acm binds by class. These IDs are the ones that pid.codes keeps for tests. */
static const struct sim_usb_ops acm_ops = {
	.name = "Emulated CDC ACM adapter",
	.driver = "cdc-acm",
	.vendor = 0x1209,
	.product = 0x0001,
	.class = USB_CLASS_COMM,
	.interfaces = acm_interfaces,
	.interfaces_size = sizeof(acm_interfaces),
	.reset = acm_reset,
	.control = acm_control,
	.ready = acm_ready,
	.in = acm_in,
	.out = sim_usb_uart_out,
};

static void acm_init(struct sim_wire *wire, const struct sim_board *board)
{
	sim_usb_uart_init(wire, board, &acm_ops);
}

const struct sim_controller sim_cdc_acm_controller = {
	SIM_USB_UART_OPS,
	.name = "cdc-acm",
	.size = sizeof(struct sim_acm),
	.init = acm_init,
};
