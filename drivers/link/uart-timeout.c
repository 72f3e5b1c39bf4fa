// SPDX-License-Identifier: GPL-2.0
/*
 * How long the UART link waits for a reply.
 *
 * The link starts with a latency that suits the kind of port. Now and then it
 * waits longer, and if the reply then comes, it allows that much from then on. So
 * a silent chip costs little on a fast port, and a slow port still works.
 */
#include <linux/property.h>

#include "link/uart-internal.h"

/* An interrupt's delay on a busy board */
#define LEDBUS_UART_LATENCY_US		1000
/* A USB adapter holds received bytes back for up to 16 ms, and each way costs a frame. */
#define LEDBUS_USB_LATENCY_US		20000
#define LEDBUS_UART_MAX_TIMEOUT_US	USEC_PER_SEC
#define LEDBUS_UART_MAX_LEARNT_NS	(100 * NSEC_PER_MSEC)

/* A PL011 reports the last bytes of a reply after 32 idle bit times. */
#define LEDBUS_UART_IDLE_CHARS		4
/* The least time between two long waits that bring nothing */
#define LEDBUS_UART_LONG_WAIT_GAP_MS	200

int ledbus_uart_timeout_init(struct ledbus_uart *uart)
{
	u32 latency_us = uart->hw.state ? LEDBUS_UART_LATENCY_US : LEDBUS_USB_LATENCY_US;
	struct ledbus_uart_timeout *timeout = &uart->timeout;
	int error;

	error = ledbus_read_u32(uart->dev, dev_fwnode(uart->dev), "reply-timeout-us", 1,
				LEDBUS_UART_MAX_TIMEOUT_US, &latency_us);
	if (error)
		return error;

	timeout->min_latency_ns = latency_us * NSEC_PER_USEC;
	timeout->latency_ns = timeout->min_latency_ns;
	timeout->last_long_wait_at = KTIME_MIN;
	timeout->last_reply_at = KTIME_MIN;
	return 0;
}

/* The time by which bytes must be here that end @after_ns after the last packet */
ktime_t ledbus_uart_deadline(const struct ledbus_uart *uart, u64 after_ns)
{
	return ktime_add_ns(uart->tx.idle_at, after_ns + LEDBUS_UART_IDLE_CHARS * uart->tx.char_ns +
			    uart->timeout.latency_ns);
}

static void ledbus_uart_learn_latency(struct ledbus_uart_timeout *timeout, s64 seen_ns)
{
	timeout->latency_ns = clamp_t(s64, seen_ns + seen_ns / 2, timeout->latency_ns,
				      timeout->min_latency_ns + LEDBUS_UART_MAX_LEARNT_NS);
}

/*
 * Waits on past a deadline. That holds up frames, so it is done rarely, and only
 * for a chip that answered last time, or when no chip has answered lately.
 */
static bool ledbus_uart_wait_long(struct ledbus_chip *chip, size_t len, ktime_t deadline)
{
	struct ledbus_uart *uart = chip->bus->link;
	struct ledbus_uart_timeout *timeout = &uart->timeout;
	ktime_t now = ktime_get();
	ktime_t lately = ktime_sub_ms(now, LEDBUS_UART_LONG_WAIT_GAP_MS);

	if (timeout->last_long_wait_at > lately ||
	    (!chip->answering && timeout->last_reply_at > lately))
		return false;

	timeout->last_long_wait_at = now;
	if (!ledbus_uart_rx_wait(uart->port, len, ktime_add_ms(deadline, LEDBUS_UART_LONG_WAIT_MS)))
		return false;

	ledbus_uart_learn_latency(timeout, timeout->latency_ns + ktime_get() - deadline);
	return true;
}

/* Waits for @len bytes that end @after_ns after the last packet. */
bool ledbus_uart_wait_reply(struct ledbus_chip *chip, size_t len, u64 after_ns, bool may_wait_long)
{
	struct ledbus_uart *uart = chip->bus->link;
	struct ledbus_uart_timeout *timeout = &uart->timeout;
	ktime_t deadline = ledbus_uart_deadline(uart, after_ns);

	if (!ledbus_uart_rx_wait(uart->port, len, deadline))
		return may_wait_long && ledbus_uart_wait_long(chip, len, deadline);

	/* Lower the latency again while replies come in the first half of it. */
	if (deadline - ktime_get() > timeout->latency_ns / 2)
		timeout->latency_ns -= (timeout->latency_ns - timeout->min_latency_ns) / 16;
	return true;
}

/* Notes that a reply which has timed out may still come. */
void ledbus_uart_note_missing_reply(struct ledbus_chip *chip, u64 after_ns)
{
	struct ledbus_uart *uart = chip->bus->link;
	struct ledbus_uart_timeout *timeout = &uart->timeout;

	/* If other chips answer on time and this one did not answer before, it is just dead. */
	if (timeout->on_time && !chip->answering)
		return;

	if (ktime_get() >= timeout->missing_until)
		timeout->missing_since = min(uart->tx.idle_at, ktime_get());
	timeout->missing_until = ktime_add_ms(ledbus_uart_deadline(uart, after_ns),
					      LEDBUS_UART_LONG_WAIT_MS);
	timeout->on_time = false;
}

/*
 * Returns whether the reply just read belongs to an earlier request that timed
 * out. Replies do not say what they answer. But if this one is stale, the right one
 * follows it, with no more delay than the stale one had.
 */
bool ledbus_uart_reply_is_stale(struct ledbus_uart *uart, u64 after_ns)
{
	struct ledbus_uart_timeout *timeout = &uart->timeout;
	s64 late_ns = min_t(s64, ktime_get() - timeout->missing_since,
			    LEDBUS_UART_LONG_WAIT_MS * NSEC_PER_MSEC);
	bool stale = false;

	if (uart->tx.idle_at < timeout->missing_until)
		stale = ledbus_uart_rx_wait(uart->port, 1,
					    ledbus_uart_deadline(uart, after_ns + late_ns));
	if (stale)
		ledbus_uart_learn_latency(timeout, late_ns);

	timeout->missing_until = 0;
	timeout->on_time = !stale;
	return stale;
}

/**
 * ledbus_uart_await() - wait for replies to packets that were streamed
 * @chip: the chip whose reply is the last
 * @len: how many bytes ledbus_uart_read() is to find
 * @after_ns: how long after the last packet's end they are complete on the wire
 *
 * Return: whether they came. If not, a timeout has been counted.
 */
bool ledbus_uart_await(struct ledbus_chip *chip, size_t len, unsigned int after_ns)
{
	struct ledbus_uart *uart = chip->bus->link;
	struct ledbus_uart_timeout *timeout = &uart->timeout;
	ktime_t deadline = ledbus_uart_deadline(uart, after_ns);

	if (!len || ledbus_uart_rx_wait(uart->port, len, deadline))
		return true;

	/* Wait longer only on a port that has been late before. Elsewhere the bytes were lost. */
	if (timeout->latency_ns - timeout->min_latency_ns > NSEC_PER_USEC &&
	    ledbus_uart_wait_long(chip, len, deadline))
		return true;

	ledbus_count(chip->bus, LEDBUS_TIMEOUTS);
	uart->stray_bytes = true;
	return false;
}
EXPORT_SYMBOL_GPL(ledbus_uart_await);
