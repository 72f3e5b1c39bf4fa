// SPDX-License-Identifier: GPL-2.0
/*
 * An FTDI serial adapter, for ftdi_sio: an FT232R, or at high speed an FT232H.
 *
 * Each IN packet begins with two bytes of status. One that is not full waits
 * for the latency timer. A new rate, format or break takes effect at once,
 * whatever is still in the transmit buffer.
 */
#include <linux/bitfield.h>

#include "sim/controllers/usb-uart.h"

enum ftdi_request {
	FTDI_RESET		= 0x00,
	FTDI_MODEM_CTRL		= 0x01,
	FTDI_SET_FLOW_CTRL	= 0x02,
	FTDI_SET_BAUD_RATE	= 0x03,
	FTDI_SET_DATA		= 0x04,
	FTDI_GET_MODEM_STATUS	= 0x05,
	FTDI_SET_LATENCY_TIMER	= 0x09,
	FTDI_GET_LATENCY_TIMER	= 0x0a,
	FTDI_READ_EEPROM	= 0x90,
};

/* wValue of FTDI_RESET; 0 purges both buffers */
#define FTDI_PURGE_OUT		1
#define FTDI_PURGE_IN		2

/* wIndex of FTDI_SET_FLOW_CTRL */
#define FTDI_FLOW_RTS_CTS	BIT(8)
#define FTDI_FLOW_DTR_DSR	BIT(9)

/* The divisor of FTDI_SET_BAUD_RATE, which goes on from wValue into wIndex */
#define FTDI_DIVISOR_WHOLE	GENMASK(13, 0)
#define FTDI_DIVISOR_FRACTION	GENMASK(16, 14)
#define FTDI_DIVISOR_FAST_CLOCK	BIT(17)
#define FTDI_BASE_RATE		3000000
#define FTDI_FAST_BASE_RATE	12000000

/* wValue of FTDI_SET_DATA */
#define FTDI_DATA_BITS		GENMASK(7, 0)
#define FTDI_DATA_PARITY	GENMASK(10, 8)
#define FTDI_DATA_STOP_BITS	GENMASK(13, 11)
#define FTDI_DATA_BREAK		BIT(14)
#define FTDI_PARITY_ODD		1
#define FTDI_PARITY_EVEN	2

/* The two bytes of status. No lamp wires the modem inputs, which the first would show. */
#define FTDI_STATUS_LEN		2
#define FTDI_MODEM_IDLE		0x01
#define FTDI_LINE_OE		BIT(1)
#define FTDI_LINE_PE		BIT(2)
#define FTDI_LINE_FE		BIT(3)
#define FTDI_LINE_BI		BIT(4)
#define FTDI_LINE_THRE		BIT(5)
#define FTDI_LINE_TEMT		BIT(6)

#define FTDI_DEFAULT_LATENCY_MS	16

static const struct sim_usb_uart_config ft232r_config = {
	.tx_size = 128,
	.rx_size = 256,
	.header_len = FTDI_STATUS_LEN,
	.errors_end_packet = true,
};

static const struct sim_usb_uart_config ft232h_config = {
	.tx_size = 1024,
	.rx_size = 1024,
	.header_len = FTDI_STATUS_LEN,
	.errors_end_packet = true,
};

static void ftdi_reset(struct sim_usb *usb)
{
	sim_usb_uart_reset(to_sim_usb_uart(usb), usb->high_speed ? &ft232h_config : &ft232r_config,
			   FTDI_DEFAULT_LATENCY_MS * NSEC_PER_MSEC);
}

static void ftdi_purge(struct sim_usb_uart *adapter, u16 which)
{
	if (which != FTDI_PURGE_IN)
		kfifo_reset(&adapter->tx);
	if (which != FTDI_PURGE_OUT)
		sim_usb_uart_purge_rx(adapter);
}

static void ftdi_set_rate(struct sim_usb_uart *adapter, const struct sim_usb_request *request)
{
	static const u8 eighths_of_code[] = { 0, 4, 2, 1, 3, 5, 6, 7 };
	struct sim_uart_format format = adapter->uart.format;
	u32 divisor = request->value, base = FTDI_BASE_RATE;
	unsigned int eighths;

	/* The FT232H has the number of its port in the low byte of wIndex. */
	if (adapter->usb.high_speed)
		divisor |= (request->index >> 8) << 16;
	else
		divisor |= (request->index & 1) << 16;

	if (divisor & FTDI_DIVISOR_FAST_CLOCK)
		base = FTDI_FAST_BASE_RATE;

	eighths = 8 * FIELD_GET(FTDI_DIVISOR_WHOLE, divisor) +
		  eighths_of_code[FIELD_GET(FTDI_DIVISOR_FRACTION, divisor)];

	/* Below 2 there are only two divisors: 0 stands for 1, and 1 for 1.5. */
	if (eighths < 8)
		eighths = 8;
	else if (eighths < 16)
		eighths = 12;

	format.baud = DIV_ROUND_CLOSEST(8 * base, eighths);
	sim_uart_set_format(&adapter->uart, &format);
}

/* The line has no mark or space parity, so those are refused. */
static int ftdi_set_data(struct sim_usb_uart *adapter, u16 value)
{
	unsigned int parity = FIELD_GET(FTDI_DATA_PARITY, value);
	struct sim_uart_format format = adapter->uart.format;

	if (parity > FTDI_PARITY_EVEN)
		return -EPIPE;

	format.data_bits = FIELD_GET(FTDI_DATA_BITS, value) == 7 ? 7 : 8;
	format.stop_bits = FIELD_GET(FTDI_DATA_STOP_BITS, value) ? 2 : 1;
	format.parity = SIM_PARITY_NONE;
	if (parity)
		format.parity = parity == FTDI_PARITY_ODD ? SIM_PARITY_ODD : SIM_PARITY_EVEN;

	sim_uart_set_format(&adapter->uart, &format);
	sim_uart_set_break(&adapter->uart, value & FTDI_DATA_BREAK);

	return 0;
}

/* Fills in the two bytes of status, with the @flags of the characters that follow them. */
static void ftdi_status(struct sim_usb_uart *adapter, unsigned int flags, u8 *status)
{
	u8 line = 0;

	if (flags & SIM_UART_OVERRUN)
		line |= FTDI_LINE_OE;
	if (flags & SIM_UART_PARITY)
		line |= FTDI_LINE_PE;
	if (flags & SIM_UART_FRAMING)
		line |= FTDI_LINE_FE;
	if (flags & SIM_UART_BREAK)
		line |= FTDI_LINE_BI;

	if (kfifo_is_empty(&adapter->tx)) {
		line |= FTDI_LINE_THRE;
		if (!adapter->uart.tx.busy)
			line |= FTDI_LINE_TEMT;
	}

	status[0] = FTDI_MODEM_IDLE;
	status[1] = line;
}

static int ftdi_control(struct sim_usb *usb, const struct sim_usb_request *request)
{
	struct sim_usb_uart *adapter = to_sim_usb_uart(usb);
	u8 answer[FTDI_STATUS_LEN] = {};

	switch (request->request) {
	case FTDI_RESET:
		ftdi_purge(adapter, request->value);
		return 0;
	case FTDI_MODEM_CTRL:
		return 0;
	case FTDI_SET_FLOW_CTRL:
		adapter->tx_stopped = request->index & (FTDI_FLOW_RTS_CTS | FTDI_FLOW_DTR_DSR);
		sim_uart_start(&adapter->uart);
		return 0;
	case FTDI_SET_BAUD_RATE:
		ftdi_set_rate(adapter, request);
		return 0;
	case FTDI_SET_DATA:
		return ftdi_set_data(adapter, request->value);
	case FTDI_GET_MODEM_STATUS:
		ftdi_status(adapter, 0, answer);
		return sim_usb_answer(request, answer, FTDI_STATUS_LEN);
	case FTDI_SET_LATENCY_TIMER:
		sim_usb_uart_set_latency(adapter, max(request->value & 0xff, 1) * NSEC_PER_MSEC);
		return 0;
	case FTDI_GET_LATENCY_TIMER:
		answer[0] = adapter->latency_ns / NSEC_PER_MSEC;
		return sim_usb_answer(request, answer, 1);
	case FTDI_READ_EEPROM:
		/* The driver looks for CBUS pins that are GPIOs, and with zeros none is. */
		return sim_usb_answer(request, answer, sizeof(u16));
	default:
		return -EPIPE;
	}
}

static unsigned int ftdi_in(struct sim_usb *usb, enum sim_usb_endpoint endpoint, u8 *packet)
{
	struct sim_usb_uart *adapter = to_sim_usb_uart(usb);
	unsigned int flags, len;

	len = sim_usb_uart_take(adapter, packet + FTDI_STATUS_LEN, &flags);
	ftdi_status(adapter, flags, packet);

	return FTDI_STATUS_LEN + len;
}

static const u8 ftdi_interfaces[] = {
	SIM_USB_INTERFACE(0, 2, USB_CLASS_VENDOR_SPEC, USB_SUBCLASS_VENDOR_SPEC, 0xff),
	SIM_USB_BULK_ENDPOINTS,
};

static const struct sim_usb_ops ftdi_ops = {
	.name = "Emulated FT232",
	.driver = "ftdi_sio",
	.vendor = 0x0403,
	.product = 0x6001,
	.release = 0x0600,
	.high_speed_product = 0x6014,
	.high_speed_release = 0x0900,
	.interfaces = ftdi_interfaces,
	.interfaces_size = sizeof(ftdi_interfaces),
	.reset = ftdi_reset,
	.control = ftdi_control,
	.ready = sim_usb_uart_ready,
	.in = ftdi_in,
	.out = sim_usb_uart_out,
};

static void ftdi_init(struct sim_wire *wire, const struct sim_board *board)
{
	sim_usb_uart_init(wire, board, &ftdi_ops);
}

const struct sim_controller sim_ftdi_controller = {
	SIM_USB_UART_OPS,
	.name = "ftdi",
	.size = sizeof(struct sim_usb_uart),
	.init = ftdi_init,
};
