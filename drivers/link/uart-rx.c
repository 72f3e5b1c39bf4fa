// SPDX-License-Identifier: GPL-2.0
/*
 * The UART link's receiver: a ring of bytes, which wakes the worker only when
 * all that it waits for is there. A flood overwrites the oldest.
 */
#include <linux/hrtimer.h>
#include <linux/workqueue.h>

#include "link/uart-internal.h"

#define ledbus_rx_at(port, index)	((port)->rx[(index) % LEDBUS_UART_RX_SIZE])

/**
 * ledbus_uart_port_init() - ready a zeroed port to receive
 * @port: the port
 */
void ledbus_uart_port_init(struct ledbus_uart_port *port)
{
	spin_lock_init(&port->lock);
	init_waitqueue_head(&port->arrival);
}

static bool ledbus_uart_ends_with_echo(const struct ledbus_uart_port *port)
{
	size_t back;

	if (port->head - port->tail < port->echo_len)
		return false;

	for (back = 1; back <= port->echo_len; back++)
		if (ledbus_rx_at(port, port->head - back) != port->echo[port->echo_len - back])
			return false;
	return true;
}

static bool ledbus_uart_arrived(struct ledbus_uart_port *port)
{
	unsigned long flags;
	bool arrived;

	spin_lock_irqsave(&port->lock, flags);
	arrived = port->awaited && !(port->echo && port->echo_required) &&
		  port->head - port->tail >= port->awaited;
	spin_unlock_irqrestore(&port->lock, flags);
	return arrived;
}

/**
 * ledbus_uart_port_receive() - hand over received bytes
 * @port: the port
 * @data: the bytes
 * @len: how many
 */
void ledbus_uart_port_receive(struct ledbus_uart_port *port, const u8 *data, size_t len)
{
	unsigned long flags;

	spin_lock_irqsave(&port->lock, flags);
	while (len--) {
		if (port->head - port->tail == LEDBUS_UART_RX_SIZE)
			port->tail++;
		ledbus_rx_at(port, port->head++) = *data++;

		/* Echoes of earlier packets and breaks go with it, whatever noise did to them. */
		if (port->echo && ledbus_uart_ends_with_echo(port)) {
			port->tail = port->head;
			WRITE_ONCE(port->echo, NULL);
		}
	}
	spin_unlock_irqrestore(&port->lock, flags);

	if (ledbus_uart_arrived(port))
		wake_up(&port->arrival);
}

/* Drops what has been received, and looks out for the echo of a packet, if one is given. */
void ledbus_uart_watch_echo(struct ledbus_uart_port *port, const u8 *packet, size_t len)
{
	spin_lock_irq(&port->lock);
	port->tail = port->head;
	port->echo = packet;
	port->echo_len = len;
	spin_unlock_irq(&port->lock);
}

void ledbus_uart_require_echo(struct ledbus_uart_port *port, bool required)
{
	spin_lock_irq(&port->lock);
	port->echo_required = required;
	spin_unlock_irq(&port->lock);
}

bool ledbus_uart_echo_seen(struct ledbus_uart_port *port)
{
	return !READ_ONCE(port->echo);
}

static void ledbus_uart_set_awaited(struct ledbus_uart_port *port, size_t len)
{
	spin_lock_irq(&port->lock);
	port->awaited = len;
	spin_unlock_irq(&port->lock);
}

/* Waits until @len bytes are there to be read. */
bool ledbus_uart_wait(struct ledbus_uart_port *port, size_t len, ktime_t deadline)
{
	bool arrived, late = false;
	DEFINE_WAIT(wait);

	ledbus_uart_set_awaited(port, len);
	for (;;) {
		prepare_to_wait(&port->arrival, &wait, TASK_IDLE);
		if (ledbus_uart_arrived(port) || late)
			break;
		late = !schedule_hrtimeout(&deadline, HRTIMER_MODE_ABS);
	}
	finish_wait(&port->arrival, &wait);

	/* Bytes reach us through an ordinary kworker, which a busy host may have kept waiting. */
	if (!ledbus_uart_arrived(port))
		flush_work(&port->tty->port->buf.work);

	arrived = ledbus_uart_arrived(port);
	ledbus_uart_set_awaited(port, 0);
	return arrived;
}

/* Returns how many bytes wait in all, of which up to @len are copied and left waiting. */
size_t ledbus_uart_peek(struct ledbus_uart_port *port, u8 *data, size_t len)
{
	size_t i, waiting;

	spin_lock_irq(&port->lock);
	waiting = port->head - port->tail;
	for (i = 0; i < min(len, waiting); i++)
		data[i] = ledbus_rx_at(port, port->tail + i);
	spin_unlock_irq(&port->lock);
	return waiting;
}

/**
 * ledbus_uart_read() - take received bytes, without waiting
 * @bus: the bus
 * @data: where they go
 * @len: how many at most
 *
 * Return: how many were taken.
 */
size_t ledbus_uart_read(struct ledbus *bus, u8 *data, size_t len)
{
	struct ledbus_uart *uart = bus->link;
	struct ledbus_uart_port *port = uart->port;
	size_t i;

	spin_lock_irq(&port->lock);
	for (i = 0; i < len && port->tail != port->head; i++)
		data[i] = ledbus_rx_at(port, port->tail++);
	spin_unlock_irq(&port->lock);

	if (i)
		ledbus_trace_packet(bus, false, 0, data, i);
	return i;
}
EXPORT_SYMBOL_GPL(ledbus_uart_read);

/**
 * ledbus_uart_discard() - let all that is on its way arrive, and drop it
 * @bus: the bus
 */
void ledbus_uart_discard(struct ledbus *bus)
{
	struct ledbus_uart *uart = bus->link;

	ledbus_uart_sleep_until(ledbus_uart_deadline(uart, 0));
	flush_work(&uart->port->tty->port->buf.work);
	ledbus_uart_watch_echo(uart->port, NULL, 0);
	uart->in_step = true;
}
EXPORT_SYMBOL_GPL(ledbus_uart_discard);
