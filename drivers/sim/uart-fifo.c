// SPDX-License-Identifier: GPL-2.0
/*
 * The bench's own UART, after the PL011: two FIFOs that interrupt at half level,
 * and a receiver that also interrupts after 32 idle bit times.
 *
 * The interrupt handler's work on the FIFOs is an event of the wire, one
 * latency after the interrupt. So they run dry or over when that latency says
 * so, and never because the machine that runs the bench is busy.
 */
#include "sim/uart-port.h"

#define SIM_UART_HALF		(SIM_UART_FIFO / 2)
#define SIM_UART_IDLE_BITS	32

/* A port that cannot tell when it is empty is a USB adapter, so it also starts late. */
#define SIM_UART_LATE_START_NS	(500 * NSEC_PER_USEC)

/* What a full-speed FTDI adapter fits in one packet */
#define SIM_USB_PAYLOAD		62

void sim_port_set_format(struct sim_port *host, const struct sim_uart_format *format)
{
	sim_uart_set_format(&host->uart, format);
	host->idle_ns = sim_uart_bits_ns(format, SIM_UART_IDLE_BITS);
}

static bool sim_port_fetch(struct sim_uart *uart, u8 *data)
{
	struct sim_port_tx *tx = &to_sim_port(&uart->wire)->tx;

	if (!kfifo_get(&tx->fifo, data))
		return false;

	if (kfifo_len(&tx->fifo) <= SIM_UART_HALF && tx->backlog_pos < tx->backlog_len &&
	    tx->refill == SIM_NEVER)
		tx->refill = uart->tx.shifting.start + sim_wire_latency(&uart->wire);

	return true;
}

static void sim_port_top_up(struct sim_port_tx *tx)
{
	tx->backlog_pos += kfifo_in(&tx->fifo, tx->backlog + tx->backlog_pos,
				    tx->backlog_len - tx->backlog_pos);
}

/* Moves as much of the backlog as fits into the transmitter. */
void sim_port_fill(struct sim_port *host)
{
	struct sim_wire *wire = &host->uart.wire;
	struct sim_port_tx *tx = &host->tx;

	sim_port_top_up(tx);

	if (sim_wire_has(wire, SIM_OPT_ALWAYS_EMPTY) && !host->uart.tx.busy)
		tx->start = min(tx->start, wire->now + SIM_UART_LATE_START_NS);
	if (tx->start == SIM_NEVER || tx->start <= wire->now) {
		tx->start = SIM_NEVER;
		sim_uart_start(&host->uart);
		sim_port_top_up(tx);
	}
	tx->refill = tx->start;
}

static void sim_port_receive(struct sim_uart *uart, u8 data, unsigned int flags)
{
	struct sim_port *host = to_sim_port(&uart->wire);
	struct sim_port_rx *rx = &host->rx;
	u64 now = uart->wire.now;
	u64 latency;

	if (!rx->enabled)
		return;

	if (rx->count == SIM_UART_FIFO) {
		rx->fifo[SIM_UART_FIFO - 1].flags |= SIM_UART_OVERRUN;
		return;
	}

	rx->fifo[rx->count].data = data;
	rx->fifo[rx->count].flags = flags;
	rx->count++;

	/* Receive DMA stores the zero of a break, and the driver then reports the break too. */
	if (flags & SIM_UART_BREAK && sim_wire_has(&uart->wire, SIM_OPT_DOUBLE_BREAK_ECHO))
		sim_port_receive(uart, 0, 0);

	latency = sim_wire_latency(&uart->wire);
	if (rx->raised || rx->drain <= now + latency) {
		rx->raised = true;
		return;
	}

	rx->raised = rx->count >= SIM_UART_HALF;
	rx->drain = now + latency + (rx->raised ? 0 : host->idle_ns);
}

static void sim_port_drain(struct sim_port *host)
{
	struct sim_port_rx *rx = &host->rx;
	struct sim_wire *wire = &host->uart.wire;
	u64 due = sim_wire_delivery(wire, wire->now);
	struct sim_uart_received *entry;
	unsigned int i;

	for (i = 0; i < rx->count; i++) {
		if (rx->head - rx->tail == SIM_UART_INBOX) {
			rx->inbox[(rx->head - 1) % SIM_UART_INBOX].flags |= SIM_UART_OVERRUN;
			break;
		}

		entry = &rx->inbox[rx->head++ % SIM_UART_INBOX];
		*entry = rx->fifo[i];
		entry->due = due;
		if (wire->faults.split_ns)
			entry->due = max(due, rx->last_due + wire->faults.split_ns);
		rx->last_due = entry->due;
	}

	if (wire->faults.usb && rx->head - rx->tail >= SIM_USB_PAYLOAD)
		for (i = 0; i < rounddown(rx->head - rx->tail, SIM_USB_PAYLOAD); i++)
			rx->inbox[(rx->tail + i) % SIM_UART_INBOX].due = wire->now;

	/* A host that gave up waiting for these is not to blame for what it sends next. */
	if (wire->faults.late_ns || wire->faults.split_ns ||
	    (wire->faults.merge_ns && !wire->faults.usb))
		sim_wire_disturb(wire);

	rx->count = 0;
	rx->raised = false;
	rx->drain = SIM_NEVER;
}

static u64 sim_port_next_event(struct sim_uart *uart)
{
	struct sim_port *host = to_sim_port(&uart->wire);

	return min(host->tx.refill, host->rx.drain);
}

static void sim_port_play(struct sim_uart *uart)
{
	struct sim_port *host = to_sim_port(&uart->wire);

	if (host->tx.refill <= uart->wire.now)
		sim_port_fill(host);
	else
		sim_port_drain(host);
}

const struct sim_uart_ops sim_port_ops = {
	.fetch = sim_port_fetch,
	.receive = sim_port_receive,
	.next_event = sim_port_next_event,
	.play = sim_port_play,
	.delays_itself = true,
};

static u64 sim_port_rx_deadline(struct sim_port *host)
{
	u64 latency = sim_wire_latency(&host->uart.wire);
	struct sim_port_rx *rx = &host->rx;
	u64 timeout = SIM_NEVER, interrupt;

	if (rx->raised)
		return rx->drain;

	if (rx->drain != SIM_NEVER)
		timeout = rx->drain - min(rx->drain, latency);
	interrupt = sim_uart_rx_forecast(&host->uart, kfifo_len(&host->tx.fifo),
					 SIM_UART_HALF - rx->count, host->idle_ns, timeout);

	return interrupt == timeout ? rx->drain : interrupt + latency;
}

static u64 sim_port_tx_deadline(struct sim_port *host)
{
	struct sim_port_tx *tx = &host->tx;

	if (tx->retired < tx->backlog_pos)
		return host->uart.wire.now;
	if (tx->refill != SIM_NEVER || tx->backlog_pos == tx->backlog_len)
		return tx->refill;

	/* While there is a backlog and no interrupt, the FIFO is more than half full. */
	return sim_uart_tx_forecast(&host->uart, kfifo_len(&tx->fifo) - SIM_UART_HALF) +
	       sim_wire_latency(&host->uart.wire);
}

u64 sim_port_deadline(struct sim_wire *wire)
{
	struct sim_port *host = to_sim_port(wire);
	struct sim_port_rx *rx = &host->rx;
	u64 deadline = min(sim_port_tx_deadline(host), sim_port_rx_deadline(host));

	if (rx->head != rx->tail)
		deadline = min(deadline, rx->inbox[rx->tail % SIM_UART_INBOX].due);

	return deadline;
}
