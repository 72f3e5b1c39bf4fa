// SPDX-License-Identifier: GPL-2.0
/*
 * The UART link's receiver: a ring of bytes, which wakes the worker only when
 * all the bytes that it waits for are there.
 */
#include <linux/hrtimer.h>

#include "compat/tty.h"
#include "link/uart-internal.h"

/* How often a waiting worker fetches bytes that the tty's kworker has not delivered */
#define LEDBUS_UART_FETCH_US	500

static u8 *ledbus_uart_rx_at(struct ledbus_uart_rx *rx, unsigned int index)
{
	return &rx->ring[index % LEDBUS_UART_RX_SIZE];
}

/**
 * ledbus_uart_port_init() - prepare a zeroed port to receive
 * @port: the port
 */
void ledbus_uart_port_init(struct ledbus_uart_port *port)
{
	spin_lock_init(&port->rx.lock);
	init_waitqueue_head(&port->rx.arrival);
}

/*
 * If the expected echo ends just before @end, drops it and all bytes before it.
 * Those are the echoes of earlier packets and breaks, whatever noise did to them.
 */
static void ledbus_uart_rx_match_echo(struct ledbus_uart_rx *rx, unsigned int end)
{
	size_t back;

	lockdep_assert_held(&rx->lock);

	if (!rx->echo || end - rx->tail < rx->echo_len)
		return;

	for (back = 1; back <= rx->echo_len; back++)
		if (*ledbus_uart_rx_at(rx, end - back) != rx->echo[rx->echo_len - back])
			return;

	rx->tail = end;
	rx->echo = NULL;
}

static bool ledbus_uart_rx_arrived(struct ledbus_uart_rx *rx)
{
	unsigned long flags;
	bool arrived;

	spin_lock_irqsave(&rx->lock, flags);
	arrived = rx->awaited && !rx->echo && rx->head - rx->tail >= rx->awaited;
	spin_unlock_irqrestore(&rx->lock, flags);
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
	struct ledbus_uart_rx *rx = &port->rx;
	unsigned long flags;

	spin_lock_irqsave(&rx->lock, flags);
	while (len--) {
		if (rx->head - rx->tail == LEDBUS_UART_RX_SIZE)
			rx->tail++;
		*ledbus_uart_rx_at(rx, rx->head++) = *data++;
		ledbus_uart_rx_match_echo(rx, rx->head);
	}
	spin_unlock_irqrestore(&rx->lock, flags);

	if (ledbus_uart_rx_arrived(rx))
		wake_up(&rx->arrival);
}

/* Drops all that has been received. */
void ledbus_uart_rx_clear(struct ledbus_uart_port *port)
{
	struct ledbus_uart_rx *rx = &port->rx;

	ledbus_tty_deliver(port->tty);

	spin_lock_irq(&rx->lock);
	rx->tail = rx->head;
	spin_unlock_irq(&rx->lock);
}

/*
 * Skips all bytes up to the end of the first echo of @packet, which may have come
 * already. @packet must stay valid until ledbus_uart_rx_end_echo().
 */
void ledbus_uart_rx_expect_echo(struct ledbus_uart_port *port, const u8 *packet, size_t len)
{
	struct ledbus_uart_rx *rx = &port->rx;
	unsigned int index;

	spin_lock_irq(&rx->lock);
	rx->echo = packet;
	rx->echo_len = len;
	for (index = rx->tail; rx->echo && index != rx->head; index++)
		ledbus_uart_rx_match_echo(rx, index + 1);
	spin_unlock_irq(&rx->lock);
}

/* Stops looking for the expected echo. Returns whether it has come. */
bool ledbus_uart_rx_end_echo(struct ledbus_uart_port *port)
{
	struct ledbus_uart_rx *rx = &port->rx;
	bool seen;

	spin_lock_irq(&rx->lock);
	seen = !rx->echo;
	rx->echo = NULL;
	spin_unlock_irq(&rx->lock);
	return seen;
}

static void ledbus_uart_rx_set_awaited(struct ledbus_uart_rx *rx, size_t len)
{
	spin_lock_irq(&rx->lock);
	rx->awaited = len;
	spin_unlock_irq(&rx->lock);
}

/* Like wait_event_hrtimeout(), but to an absolute time, and not counted as load. */
static void ledbus_uart_rx_sleep(struct ledbus_uart_rx *rx, ktime_t until)
{
	DEFINE_WAIT(wait);

	prepare_to_wait(&rx->arrival, &wait, TASK_IDLE);
	if (!ledbus_uart_rx_arrived(rx))
		schedule_hrtimeout(&until, HRTIMER_MODE_ABS);
	finish_wait(&rx->arrival, &wait);
}

/* Waits until @len bytes can be read. Returns false if they were not there by @deadline. */
bool ledbus_uart_rx_wait(struct ledbus_uart_port *port, size_t len, ktime_t deadline)
{
	struct ledbus_uart_rx *rx = &port->rx;
	bool arrived, expired;

	ledbus_uart_rx_set_awaited(rx, len);
	do {
		ktime_t fetch_at = ktime_add_us(ktime_get(), LEDBUS_UART_FETCH_US);

		ledbus_uart_rx_sleep(rx, min(fetch_at, deadline));
		expired = ktime_get() >= deadline;
		if (!ledbus_uart_rx_arrived(rx))
			ledbus_tty_deliver(port->tty);
		arrived = ledbus_uart_rx_arrived(rx);
	} while (!arrived && !expired);
	ledbus_uart_rx_set_awaited(rx, 0);

	return arrived;
}

/* Copies up to @len bytes and leaves them in the ring. Returns how many the ring holds. */
size_t ledbus_uart_rx_peek(struct ledbus_uart_port *port, u8 *data, size_t len)
{
	struct ledbus_uart_rx *rx = &port->rx;
	size_t i, count;

	spin_lock_irq(&rx->lock);
	count = rx->head - rx->tail;
	for (i = 0; i < min(len, count); i++)
		data[i] = *ledbus_uart_rx_at(rx, rx->tail + i);
	spin_unlock_irq(&rx->lock);
	return count;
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
	struct ledbus_uart_rx *rx = &uart->port->rx;
	size_t i;

	spin_lock_irq(&rx->lock);
	for (i = 0; i < len && rx->tail != rx->head; i++)
		data[i] = *ledbus_uart_rx_at(rx, rx->tail++);
	spin_unlock_irq(&rx->lock);

	if (i)
		ledbus_trace_packet(bus, false, 0, data, i);
	return i;
}
EXPORT_SYMBOL_GPL(ledbus_uart_read);
