// SPDX-License-Identifier: GPL-2.0
/*
 * The buffers of a USB serial adapter, and its latency timer.
 *
 * A full packet goes to the host at once. Less waits for the timer, which runs
 * all the time and restarts at each packet. A real FTDI adapter sends its status
 * at every expiry. Here an expiry is skipped if it would only repeat the last
 * status, which the driver ignores, so that an idle adapter costs nothing.
 */
#include <linux/math64.h>

#include "sim/controllers/usb-uart.h"

static struct sim_usb_uart *sim_usb_uart_of(struct sim_uart *uart)
{
	return container_of(uart, struct sim_usb_uart, uart);
}

static unsigned int sim_usb_uart_payload(const struct sim_usb_uart *adapter)
{
	return sim_usb_bulk_size(&adapter->usb) - adapter->config->header_len;
}

/* Makes the next expiry of the latency timer send a packet. */
static void sim_usb_uart_want_flush(struct sim_usb_uart *adapter)
{
	u64 periods;

	if (adapter->flush != SIM_NEVER)
		return;

	periods = div_u64(adapter->uart.wire.now - adapter->last_packet, adapter->latency_ns) + 1;
	adapter->flush = adapter->last_packet + periods * adapter->latency_ns;
}

/* Restarts the latency timer with another period. */
void sim_usb_uart_set_latency(struct sim_usb_uart *adapter, u32 latency_ns)
{
	adapter->latency_ns = latency_ns;
	adapter->last_packet = adapter->uart.wire.now;
	if (adapter->flush != SIM_NEVER)
		adapter->flush = adapter->last_packet + latency_ns;
}

static bool sim_usb_uart_fetch(struct sim_uart *uart, u8 *data)
{
	struct sim_usb_uart *adapter = sim_usb_uart_of(uart);

	/* The status tells whether the transmitter is empty. */
	if (adapter->config->header_len)
		sim_usb_uart_want_flush(adapter);

	return !adapter->tx_stopped && kfifo_get(&adapter->tx, data);
}

static void sim_usb_uart_receive(struct sim_uart *uart, u8 data, unsigned int flags)
{
	struct sim_usb_uart *adapter = sim_usb_uart_of(uart);
	struct sim_usb_uart_char c = { data, flags };

	if (!adapter->usb.configuration)
		return;

	if (kfifo_len(&adapter->rx) == adapter->config->rx_size) {
		adapter->overrun = true;
		return;
	}

	kfifo_put(&adapter->rx, c);
	if (flags)
		adapter->rx_errors++;
	sim_usb_uart_want_flush(adapter);
}

u64 sim_usb_uart_ready(struct sim_usb *usb, enum sim_usb_endpoint endpoint)
{
	struct sim_usb_uart *adapter = to_sim_usb_uart(usb);
	const struct sim_usb_uart_config *config = adapter->config;

	if (endpoint == SIM_USB_BULK_OUT) {
		unsigned int room = config->tx_size - kfifo_len(&adapter->tx);

		return room >= sim_usb_bulk_size(usb) ? 0 : SIM_NEVER;
	}

	if (kfifo_len(&adapter->rx) >= sim_usb_uart_payload(adapter) ||
	    (adapter->rx_errors && config->errors_end_packet))
		return 0;

	return adapter->flush;
}

void sim_usb_uart_out(struct sim_usb *usb, const u8 *packet, unsigned int len)
{
	struct sim_usb_uart *adapter = to_sim_usb_uart(usb);

	kfifo_in(&adapter->tx, packet, len);
	sim_uart_start(&adapter->uart);
}

/**
 * sim_usb_uart_take() - take the received characters of the next IN packet
 * @adapter: the adapter
 * @data: where they go
 * @flags: returns their flags together, and SIM_UART_OVERRUN if any were lost
 *
 * Return: how many there are, which may be none.
 */
unsigned int sim_usb_uart_take(struct sim_usb_uart *adapter, u8 *data, unsigned int *flags)
{
	unsigned int len = 0, payload = sim_usb_uart_payload(adapter);
	struct sim_usb_uart_char c;

	*flags = adapter->overrun ? SIM_UART_OVERRUN : 0;
	adapter->overrun = false;

	while (len < payload && kfifo_get(&adapter->rx, &c)) {
		data[len++] = c.data;
		if (!c.flags)
			continue;

		*flags |= c.flags;
		adapter->rx_errors--;
		if (adapter->config->errors_end_packet)
			break;
	}

	adapter->last_packet = adapter->uart.wire.now;
	adapter->flush = SIM_NEVER;

	/* A full packet leaves the host's transfer open, so a shorter one has to follow. */
	if (len == payload || !kfifo_is_empty(&adapter->rx))
		sim_usb_uart_want_flush(adapter);

	return len;
}

void sim_usb_uart_purge_rx(struct sim_usb_uart *adapter)
{
	kfifo_reset(&adapter->rx);
	adapter->rx_errors = 0;
	adapter->overrun = false;
}

/* Empties both buffers, ends a break, and returns to 9600 bit/s and 8N1. */
void sim_usb_uart_reset(struct sim_usb_uart *adapter, const struct sim_usb_uart_config *config,
			u32 latency_ns)
{
	static const struct sim_uart_format format = { 9600, 8, SIM_PARITY_NONE, 1 };

	adapter->config = config;
	adapter->tx_stopped = false;
	adapter->flush = SIM_NEVER;
	kfifo_reset(&adapter->tx);
	sim_usb_uart_purge_rx(adapter);
	sim_usb_uart_set_latency(adapter, latency_ns);
	sim_uart_set_break(&adapter->uart, false);
	sim_uart_set_format(&adapter->uart, &format);

	if (config->header_len)
		sim_usb_uart_want_flush(adapter);
}

static u64 sim_usb_uart_next_event(struct sim_uart *uart)
{
	return sim_usb_next_event(&sim_usb_uart_of(uart)->usb);
}

static void sim_usb_uart_play(struct sim_uart *uart)
{
	sim_usb_play(&sim_usb_uart_of(uart)->usb);
}

static const struct sim_uart_ops sim_usb_uart_ops = {
	.fetch = sim_usb_uart_fetch,
	.receive = sim_usb_uart_receive,
	.next_event = sim_usb_uart_next_event,
	.play = sim_usb_uart_play,
};

void sim_usb_uart_init(struct sim_wire *wire, const struct sim_board *board,
		       const struct sim_usb_ops *usb_ops)
{
	struct sim_usb_uart *adapter = sim_usb_uart_of(to_sim_uart(wire));

	INIT_KFIFO(adapter->tx);
	INIT_KFIFO(adapter->rx);
	sim_uart_init(&adapter->uart, board, &sim_usb_uart_ops);
	sim_usb_init(&adapter->usb, wire, usb_ops);
}
