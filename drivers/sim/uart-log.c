// SPDX-License-Identifier: GPL-2.0
/* Gathers UART characters into the lines of the log. */
#include <linux/build_bug.h>

#include "sim/uart.h"

/* The most that the kernel's printf shows as hex at once */
#define SIM_HEX_CHUNK	64

static_assert(sizeof(struct sim_uart_run_head) + SIM_UART_MAX_RUN <= SIM_RING_MAX_RECORD);

void sim_uart_show_log(struct seq_file *s, const void *record, size_t size)
{
	const struct sim_uart_run_head *head = record;
	const struct sim_uart_format *format = &head->format;
	size_t at;

	seq_printf(s, "%llu %llu %s %u%c%u:%u%s", head->start, head->end,
		   sim_sender_name(head->sender), format->data_bits, "NEO"[format->parity],
		   format->stop_bits, format->baud, head->has_break ? " BRK" : "");
	for (at = sizeof(*head); at < size; at += SIM_HEX_CHUNK)
		seq_printf(s, " %*ph", min_t(int, size - at, SIM_HEX_CHUNK), record + at);
	seq_putc(s, '\n');
}

static void sim_uart_close_run(struct sim_uart *uart, struct sim_uart_run *run)
{
	void *record = sim_ring_add(&uart->wire.log, sizeof(run->head) + run->len);

	run->open = false;
	if (!record)
		return;

	memcpy(record, &run->head, sizeof(run->head));
	memcpy(record + sizeof(run->head), run->data, run->len);
}

/* A break needs some idle line after it, which does not count as a pause. */
static bool sim_uart_run_goes_on(struct sim_uart *uart, const struct sim_uart_run *run, u64 start)
{
	return start == run->head.end || (!run->len && start - run->head.end < uart->char_ns);
}

static void sim_uart_close_if_over(struct sim_uart *uart, enum sim_sender sender)
{
	struct sim_uart_run *run = &uart->runs[sender];
	struct sim_uart_reply *reply;
	u64 next = uart->wire.now;

	if (!run->open)
		return;

	if (sender == SIM_FROM_CHIP) {
		reply = sim_uart_first_reply(uart);
		next = reply ? reply->start : SIM_NEVER;
	} else if (uart->tx.busy) {
		next = uart->tx.shifting.start;
	}

	if (!sim_uart_run_goes_on(uart, run, next))
		sim_uart_close_run(uart, run);
}

void sim_uart_flush_log(struct sim_ring *ring)
{
	struct sim_uart *uart = to_sim_uart(ring->wire);
	bool host_first = uart->runs[SIM_FROM_HOST].head.end <= uart->runs[SIM_FROM_CHIP].head.end;

	sim_uart_close_if_over(uart, host_first ? SIM_FROM_HOST : SIM_FROM_CHIP);
	sim_uart_close_if_over(uart, host_first ? SIM_FROM_CHIP : SIM_FROM_HOST);
}

/* Adds a character that has just ended, as it was sent. */
void sim_uart_log(struct sim_uart *uart, enum sim_sender sender, const struct sim_uart_char *c)
{
	struct sim_uart_run *run = &uart->runs[sender];

	if (run->open && (c->is_break || run->len == SIM_UART_MAX_RUN ||
			  !sim_uart_run_goes_on(uart, run, c->start) ||
			  !sim_uart_same_format(&run->head.format, &c->format)))
		sim_uart_close_run(uart, run);

	sim_uart_close_if_over(uart, sender == SIM_FROM_HOST ? SIM_FROM_CHIP : SIM_FROM_HOST);

	if (!run->open) {
		run->open = true;
		run->len = 0;
		run->head.start = c->start;
		run->head.format = c->format;
		run->head.sender = sender;
		run->head.has_break = c->is_break;
	}

	run->head.end = c->end;
	if (!c->is_break)
		run->data[run->len++] = c->data;
}
