// SPDX-License-Identifier: GPL-2.0
/*
 * The host's UART, after the PL011: two FIFOs that interrupt at half level, and
 * a receiver that also interrupts after 32 idle bit times.
 *
 * The interrupt handler's work on the FIFOs is an event of the wire, one
 * latency after the interrupt. So they run dry or over when that latency says
 * so, and never because the machine that runs the bench is busy.
 */
#include "sim/uart.h"

#define SIM_UART_HALF		(SIM_UART_FIFO / 2)
#define SIM_UART_IDLE_BITS	32

/* What a full-speed FTDI adapter fits in one packet */
#define SIM_USB_PAYLOAD		62

void sim_uart_set_format(struct sim_uart *uart, const struct sim_uart_format *format)
{
	uart->format = *format;
	uart->char_ns = sim_uart_char_ns(format);
	uart->idle_ns = sim_uart_bits_ns(format, SIM_UART_IDLE_BITS);
}

static void sim_uart_shift(struct sim_uart *uart, u64 start)
{
	struct sim_uart_tx *tx = &uart->tx;
	u8 data;

	tx->busy = kfifo_get(&tx->fifo, &data);
	if (!tx->busy)
		return;

	tx->shifting.start = start;
	tx->shifting.end = start + uart->char_ns;
	tx->shifting.format = uart->format;
	tx->shifting.data = data & GENMASK(uart->format.data_bits - 1, 0);
	tx->swallowed = tx->breaking;

	if (kfifo_len(&tx->fifo) <= SIM_UART_HALF && tx->backlog_pos < tx->backlog_len &&
	    tx->refill == SIM_NEVER)
		tx->refill = start + sim_wire_latency(&uart->wire);
}

static void sim_uart_top_up(struct sim_uart_tx *tx)
{
	tx->backlog_pos += kfifo_in(&tx->fifo, tx->backlog + tx->backlog_pos,
				    tx->backlog_len - tx->backlog_pos);
}

/* Moves as much of the backlog as fits into the transmitter. */
void sim_uart_fill(struct sim_uart *uart)
{
	struct sim_uart_tx *tx = &uart->tx;

	sim_uart_top_up(tx);
	if (!tx->busy && !kfifo_is_empty(&tx->fifo)) {
		tx->failing = sim_wire_transfer_fails(&uart->wire);
		sim_uart_shift(uart, uart->wire.now);
		sim_uart_top_up(tx);
	}
	tx->refill = SIM_NEVER;
}

static void sim_uart_end_char(struct sim_uart *uart)
{
	struct sim_uart_tx *tx = &uart->tx;
	u64 stall_ns = 0;

	if (!tx->swallowed)
		sim_uart_host_sent(uart, &tx->shifting, &stall_ns);

	tx->last_end = uart->wire.now;
	sim_uart_shift(uart, uart->wire.now + stall_ns);
	if (tx->busy && tx->swallowed)
		tx->break_cut++;
	if (!tx->busy)
		tx->failing = false;
}

/* A break pulls the line low at once, over whatever is still being sent. */
void sim_uart_set_break(struct sim_uart *uart, bool on)
{
	struct sim_uart_tx *tx = &uart->tx;
	struct sim_uart_char c = {
		.start = tx->break_start,
		.end = uart->wire.now,
		.format = uart->format,
		.is_break = true,
	};
	u64 stall_ns;

	if (on == tx->breaking)
		return;

	tx->breaking = on;
	if (on) {
		tx->break_start = uart->wire.now;
		tx->break_cut = tx->busy;
		tx->swallowed = true;
		return;
	}

	if (tx->break_cut)
		sim_wire_violation(&uart->wire, "a break destroyed %u unsent characters",
				   tx->break_cut);
	if (c.end > c.start)
		sim_uart_host_sent(uart, &c, &stall_ns);
	tx->last_end = c.end;
}

/* Takes a character that ends now into the host's receiver. */
void sim_uart_receive(struct sim_uart *uart, const struct sim_uart_char *c)
{
	struct sim_uart_rx *rx = &uart->rx;
	u64 now = uart->wire.now;
	u64 latency;

	if (!rx->enabled)
		return;

	if (rx->count == SIM_UART_FIFO) {
		rx->fifo[SIM_UART_FIFO - 1].flags |= SIM_UART_OVERRUN;
		return;
	}

	rx->fifo[rx->count].flags = sim_uart_sample(c, &uart->format, &rx->fifo[rx->count].data);
	rx->count++;

	latency = sim_wire_latency(&uart->wire);
	if (rx->raised || rx->drain <= now + latency) {
		rx->raised = true;
		return;
	}

	rx->raised = rx->count >= SIM_UART_HALF;
	rx->drain = now + latency + (rx->raised ? 0 : uart->idle_ns);
}

static void sim_uart_drain(struct sim_uart *uart)
{
	struct sim_uart_rx *rx = &uart->rx;
	struct sim_wire *wire = &uart->wire;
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

static u64 sim_uart_reply_event(struct sim_uart *uart)
{
	struct sim_uart_reply *reply = sim_uart_first_reply(uart);

	return reply ? reply->start + reply->char_ns : SIM_NEVER;
}

u64 sim_uart_next_event(struct sim_wire *wire)
{
	struct sim_uart *uart = to_sim_uart(wire);
	u64 next = min(uart->tx.refill, uart->rx.drain);

	if (uart->tx.busy)
		next = min(next, uart->tx.shifting.end);

	return min(next, sim_uart_reply_event(uart));
}

void sim_uart_play(struct sim_wire *wire)
{
	struct sim_uart *uart = to_sim_uart(wire);

	if (uart->tx.refill <= wire->now)
		sim_uart_fill(uart);
	else if (uart->tx.busy && uart->tx.shifting.end <= wire->now)
		sim_uart_end_char(uart);
	else if (sim_uart_reply_event(uart) <= wire->now)
		sim_uart_play_reply(uart);
	else
		sim_uart_drain(uart);
}

/* The soonest that @count characters in a row, of which one ends at @first, can interrupt */
static u64 sim_uart_stream_interrupt(struct sim_uart *uart, u64 first, unsigned int count,
				     u32 char_ns)
{
	unsigned int missing = SIM_UART_HALF - uart->rx.count;

	return first + min((u64)(missing - 1) * char_ns,
			   (u64)(count - 1) * char_ns + uart->idle_ns);
}

/* The soonest that the host's present characters can make any chip answer */
static u64 sim_uart_soonest_reply(struct sim_uart *uart)
{
	const struct sim_uart_audience *audience = &uart->audience;
	u64 skipped = 0;

	if (audience->wanted > audience->number && uart->tx.shifting.start == audience->last_end)
		skipped = min_t(u64, audience->wanted - audience->number,
				kfifo_len(&uart->tx.fifo));

	return uart->tx.shifting.end + (skipped + 1) * uart->char_ns;
}

static u64 sim_uart_rx_deadline(struct sim_uart *uart)
{
	struct sim_uart_reply *reply = sim_uart_first_reply(uart);
	u64 latency = sim_wire_latency(&uart->wire);
	u64 interrupt = SIM_NEVER, certain = SIM_NEVER;
	struct sim_uart_tx *tx = &uart->tx;

	if (uart->rx.raised)
		return uart->rx.drain;

	if (reply) {
		certain = reply->start + reply->char_ns;
		interrupt = sim_uart_stream_interrupt(uart, certain, reply->chip ?
						      reply->len - reply->pos : SIM_UART_HALF,
						      reply->char_ns);
	}

	if (tx->busy && sim_uart_echoes(uart)) {
		certain = min(certain, tx->shifting.end);
		interrupt = min(interrupt,
				sim_uart_stream_interrupt(uart, tx->shifting.end,
							  kfifo_len(&tx->fifo) + 1, uart->char_ns));
	} else if (tx->busy) {
		interrupt = min(interrupt,
				sim_uart_stream_interrupt(uart, sim_uart_soonest_reply(uart), 1,
							  uart->char_ns));
	}

	if (interrupt == SIM_NEVER)
		return uart->rx.drain;

	/* The idle interrupt only comes if no character puts it off. */
	if (certain != SIM_NEVER && certain + latency < uart->rx.drain)
		return interrupt + latency;

	return min(uart->rx.drain, interrupt + latency);
}

static u64 sim_uart_tx_deadline(struct sim_uart *uart)
{
	struct sim_uart_tx *tx = &uart->tx;

	if (tx->retired < tx->backlog_pos)
		return uart->wire.now;
	if (tx->refill != SIM_NEVER || tx->backlog_pos == tx->backlog_len)
		return tx->refill;

	/* While there is a backlog and no interrupt, the FIFO is more than half full. */
	return tx->shifting.end + sim_wire_latency(&uart->wire) +
	       (u64)(kfifo_len(&tx->fifo) - SIM_UART_HALF - 1) * uart->char_ns;
}

u64 sim_uart_deadline(struct sim_wire *wire)
{
	struct sim_uart *uart = to_sim_uart(wire);
	struct sim_uart_rx *rx = &uart->rx;
	u64 deadline = min(sim_uart_tx_deadline(uart), sim_uart_rx_deadline(uart));

	if (rx->head != rx->tail)
		deadline = min(deadline, rx->inbox[rx->tail % SIM_UART_INBOX].due);

	return deadline;
}
