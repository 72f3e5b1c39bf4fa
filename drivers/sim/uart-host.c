// SPDX-License-Identifier: GPL-2.0
/* The host's end of a UART line: the shift registers that every controller has. */
#include "sim/uart.h"

/* Sets the format that the controller really uses, with the rate that its divisor gives. */
void sim_uart_set_format(struct sim_uart *uart, const struct sim_uart_format *format)
{
	uart->format = *format;
	uart->char_ns = sim_uart_char_ns(format);
}

void sim_uart_init(struct sim_uart *uart, const struct sim_board *board,
		   const struct sim_uart_ops *ops)
{
	static const struct sim_uart_format format = { 9600, 8, SIM_PARITY_NONE, 1 };
	unsigned int i;

	uart->ops = ops;
	for (i = 0; i < board->num_chips; i++)
		uart->half_duplex |= board->chips[i].model->shared_line;

	INIT_KFIFO(uart->delayed);
	sim_uart_set_format(uart, &format);
	sim_uart_line_init(uart);
}

static void sim_uart_shift(struct sim_uart *uart, u64 start)
{
	struct sim_uart_tx *tx = &uart->tx;
	u8 data;

	tx->shifting.start = start;
	tx->busy = uart->ops->fetch(uart, &data);
	if (!tx->busy)
		return;

	tx->shifting.end = start + uart->char_ns;
	tx->shifting.format = uart->format;
	tx->shifting.data = data & GENMASK(uart->format.data_bits - 1, 0);
	tx->swallowed = tx->breaking;
}

/* Starts an idle transmitter. It then fetches characters until there are no more. */
void sim_uart_start(struct sim_uart *uart)
{
	struct sim_uart_tx *tx = &uart->tx;

	if (tx->busy)
		return;

	sim_uart_shift(uart, uart->wire.now);
	if (tx->busy)
		tx->failing = sim_wire_transfer_fails(&uart->wire);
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

static bool sim_uart_must_delay(struct sim_uart *uart)
{
	const struct sim_faults *faults = &uart->wire.faults;

	if (uart->ops->delays_itself)
		return false;

	return faults->late_ns || faults->split_ns || faults->merge_ns ||
	       !kfifo_is_empty(&uart->delayed);
}

/* Takes a character that ends now to the host's receiver. */
void sim_uart_receive(struct sim_uart *uart, const struct sim_uart_char *c)
{
	struct sim_wire *wire = &uart->wire;
	struct sim_uart_received entry;

	entry.flags = sim_uart_sample(c, &uart->format, &entry.data);
	if (!sim_uart_must_delay(uart)) {
		uart->ops->receive(uart, entry.data, entry.flags);
		return;
	}

	/* Delayed characters come no faster than the line, so the delay overruns no FIFO. */
	entry.due = max(sim_wire_delivery(wire, wire->now),
			uart->last_due + max_t(u64, wire->faults.split_ns, uart->char_ns));
	if (kfifo_put(&uart->delayed, entry))
		uart->last_due = entry.due;

	/* A host that gave up waiting for it is not to blame for what it sends next. */
	sim_wire_disturb(wire);
}

static u64 sim_uart_delayed_event(struct sim_uart *uart)
{
	struct sim_uart_received entry;

	return kfifo_peek(&uart->delayed, &entry) ? entry.due : SIM_NEVER;
}

static u64 sim_uart_reply_event(struct sim_uart *uart)
{
	struct sim_uart_reply *reply = sim_uart_first_reply(uart);

	return reply ? reply->start + reply->char_ns : SIM_NEVER;
}

u64 sim_uart_next_event(struct sim_wire *wire)
{
	struct sim_uart *uart = to_sim_uart(wire);
	u64 next = min(sim_uart_reply_event(uart), sim_uart_delayed_event(uart));

	if (uart->tx.busy)
		next = min(next, uart->tx.shifting.end);
	if (uart->ops->next_event)
		next = min(next, uart->ops->next_event(uart));

	return next;
}

void sim_uart_play(struct sim_wire *wire)
{
	struct sim_uart *uart = to_sim_uart(wire);
	struct sim_uart_received entry;

	if (uart->tx.busy && uart->tx.shifting.end <= wire->now)
		sim_uart_end_char(uart);
	else if (sim_uart_reply_event(uart) <= wire->now)
		sim_uart_play_reply(uart);
	else if (sim_uart_delayed_event(uart) <= wire->now && kfifo_get(&uart->delayed, &entry))
		uart->ops->receive(uart, entry.data, entry.flags);
	else
		uart->ops->play(uart);
}

/**
 * sim_uart_tx_forecast() - tell when the transmitter will have fetched more characters
 * @uart: the wire
 * @count: how many, at least 1
 *
 * Return: the earliest time, or SIM_NEVER if the transmitter is idle.
 */
u64 sim_uart_tx_forecast(struct sim_uart *uart, unsigned int count)
{
	if (!uart->tx.busy)
		return SIM_NEVER;

	return uart->tx.shifting.end + (u64)(count - 1) * uart->char_ns;
}

/* The soonest that the host's present characters can make any chip answer */
static u64 sim_uart_soonest_reply(struct sim_uart *uart, unsigned int queued)
{
	const struct sim_uart_audience *audience = &uart->audience;
	u64 skipped = 0;

	if (audience->wanted > audience->number && uart->tx.shifting.start == audience->last_end)
		skipped = min_t(u64, audience->wanted - audience->number, queued);

	return uart->tx.shifting.end + (skipped + 1) * uart->char_ns;
}

/* The least number of characters that a reply, or the bench's garbage, has yet to send */
static unsigned int sim_uart_chars_left(struct sim_uart *uart, const struct sim_uart_reply *reply)
{
	if (reply->chip)
		return reply->len - reply->pos;

	return 1 + min_t(u32, uart->wire.faults.garbage, SIM_UART_MAX_REPLY);
}

/* The time from the end of the first of @count characters in a row to the receiver's signal */
static u64 sim_uart_time_to_signal(unsigned int count, u32 char_ns, unsigned int missing,
				   u64 idle_ns)
{
	return min((u64)(missing - 1) * char_ns, (u64)(count - 1) * char_ns + idle_ns);
}

/**
 * sim_uart_rx_forecast() - tell when a receiver can next have something to signal
 * @uart: the wire
 * @queued: how many characters wait in the transmit FIFO
 * @missing: it signals once it has received this many more, at least 1
 * @idle_ns: it also signals when a character is followed by this much silence
 * @timeout: when the present silence will be that long, or SIM_NEVER
 *
 * A controller's deadline() uses this so that it need not wake for each character.
 *
 * Return: the earliest time, or SIM_NEVER.
 */
u64 sim_uart_rx_forecast(struct sim_uart *uart, unsigned int queued, unsigned int missing,
			 u64 idle_ns, u64 timeout)
{
	struct sim_uart_reply *reply = sim_uart_first_reply(uart);
	u64 soonest = sim_uart_delayed_event(uart);
	struct sim_uart_tx *tx = &uart->tx;
	u64 next_char = SIM_NEVER, wait;

	if (reply) {
		wait = sim_uart_time_to_signal(sim_uart_chars_left(uart, reply), reply->char_ns,
					       missing, idle_ns);
		next_char = reply->start + reply->char_ns;
		soonest = min(soonest, next_char + wait);
	}

	if (tx->busy && sim_uart_echoes(uart)) {
		wait = sim_uart_time_to_signal(queued + 1, uart->char_ns, missing, idle_ns);
		next_char = min(next_char, tx->shifting.end);
		soonest = min(soonest, tx->shifting.end + wait);
	} else if (tx->busy) {
		wait = sim_uart_time_to_signal(1, uart->char_ns, missing, idle_ns);
		soonest = min(soonest, sim_uart_soonest_reply(uart, queued) + wait);
	}

	/* The timeout only comes if no character puts it off. */
	return next_char < timeout ? soonest : min(soonest, timeout);
}
