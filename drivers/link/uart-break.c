// SPDX-License-Identifier: GPL-2.0
/*
 * Breaks on the UART link.
 *
 * A port's break control is quick, but some drivers report success without
 * sending a break, and some take 240 ms. A zero byte at a lower rate makes a break
 * on any port, at the cost of two changes of rate.
 *
 * Rare, long breaks are always zero bytes. Packets get both kinds until a chip
 * answers. Then one request is sent with the break control alone, and its reply
 * shows that the control works.
 */
#include "link/uart-internal.h"

/* A zero byte holds the line low for its start bit and its data bits. */
#define LEDBUS_ZERO_BITS		9
#define LEDBUS_BREAK_TRIALS		3
/* Less than a CH340's 240 ms, and far more than two control transfers on a busy host */
#define LEDBUS_SLOW_BREAK_MS		150
#define LEDBUS_RELEASE_BREAK_MS		100

/* Standard rates, which every port has */
static const u32 ledbus_zero_rates[] = {
	460800, 230400, 115200, 57600, 38400, 19200, 9600, 4800, 2400, 1200,
};

static void ledbus_uart_use_zero_breaks(struct ledbus_uart *uart, const char *reason)
{
	uart->breaks.method = LEDBUS_BREAK_ZERO;
	dev_info(uart->dev, "%s: %s; sending slow zero bytes as breaks, which lowers the frame rate\n",
		 tty_name(uart->port->tty), reason);
}

void ledbus_uart_break_init(struct ledbus_uart *uart)
{
	if (uart->port->is_pty || !uart->variant->break_bits)
		uart->breaks.method = LEDBUS_BREAK_ZERO;
	else if (uart->hw.no_line_break)
		ledbus_uart_use_zero_breaks(uart, uart->hw.no_line_break);
}

/* The fastest rate at which a zero byte lasts @duration_ns, with a quarter to spare */
static u32 ledbus_uart_zero_rate(u32 duration_ns)
{
	u32 limit = div_u64((u64)LEDBUS_ZERO_BITS * NSEC_PER_SEC, duration_ns + duration_ns / 4);
	unsigned int i = 0;

	while (ledbus_zero_rates[i] > limit && i < ARRAY_SIZE(ledbus_zero_rates) - 1)
		i++;
	return ledbus_zero_rates[i];
}

static int ledbus_uart_zero_break(struct ledbus_uart *uart, u32 duration_ns)
{
	static const u8 zero;
	u32 rate = uart->tx.rate;
	int error;

	if (uart->port->is_pty)
		return ledbus_uart_tx_write(uart, &zero, 1);

	ledbus_uart_tx_drain(uart);

	/* A rate that is only roughly right will do, if the byte is long enough. */
	ledbus_uart_tx_configure(uart, ledbus_uart_zero_rate(duration_ns));
	if (uart->tx.char_ns / 10 * LEDBUS_ZERO_BITS >= duration_ns)
		error = ledbus_uart_tx_write(uart, &zero, 1);
	else
		error = -ERANGE;

	ledbus_uart_tx_drain(uart);
	ledbus_uart_tx_set_rate(uart, rate);
	return error;
}

static int ledbus_uart_line_break(struct ledbus_uart *uart, u32 duration_ns)
{
	u32 bit_ns = ledbus_uart_bits_ns(uart, 1);
	struct tty_struct *tty = uart->port->tty;
	int error;

	if (uart->hw.no_line_break)
		return -EOPNOTSUPP;

	/* The port may begin the break only at the next edge of its bit clock. */
	if (uart->hw.min_break_chars)
		duration_ns = max(duration_ns,
				  uart->hw.min_break_chars * uart->tx.char_ns + bit_ns);

	ledbus_uart_tx_drain(uart);
	ledbus_uart_sleep_until(uart->tx.quiet_until);

	error = tty->ops->break_ctl(tty, -1);
	if (error)
		return error;

	ledbus_uart_delay_until(ktime_add_ns(ktime_get(), duration_ns));
	error = tty->ops->break_ctl(tty, 0);

	/* A receiver has to see the line high before the next start bit. */
	ledbus_uart_delay_until(ktime_add_ns(ktime_get(), bit_ns));
	ledbus_uart_tx_mark_idle(uart);
	return error;
}

/* Succeeds if either kind does, and gives up on a break control that fails or is slow. */
static int ledbus_uart_both_breaks(struct ledbus_uart *uart, u32 duration_ns)
{
	int zero_error = ledbus_uart_zero_break(uart, duration_ns);
	ktime_t start = ktime_get();
	int line_error = ledbus_uart_line_break(uart, duration_ns);

	if (zero_error)
		return line_error;

	if (line_error == -EOPNOTSUPP || line_error == -ENOTTY || line_error == -EPIPE)
		ledbus_uart_use_zero_breaks(uart, "it refuses to send breaks");
	else if (!line_error && ktime_ms_delta(ktime_get(), start) > LEDBUS_SLOW_BREAK_MS)
		ledbus_uart_use_zero_breaks(uart, "its breaks take too long");
	return 0;
}

/* Sends the break that has to precede each packet, if the chips need one. */
int ledbus_uart_packet_break(struct ledbus_uart *uart)
{
	u32 duration_ns;

	if (!uart->variant->break_bits)
		return 0;

	duration_ns = ledbus_uart_bits_ns(uart, uart->variant->break_bits);
	switch (uart->breaks.method) {
	case LEDBUS_BREAK_BOTH:
		return ledbus_uart_both_breaks(uart, duration_ns);
	case LEDBUS_BREAK_ZERO:
		return ledbus_uart_zero_break(uart, duration_ns);
	default:
		return ledbus_uart_line_break(uart, duration_ns);
	}
}

/* Call this before a request to a chip that has answered the last one. */
void ledbus_uart_begin_break_trial(struct ledbus_uart *uart)
{
	if (uart->breaks.method == LEDBUS_BREAK_BOTH)
		uart->breaks.method = LEDBUS_BREAK_TRIAL;
}

/* Noise can spoil a trial too, so it takes several to condemn the break control. */
void ledbus_uart_end_break_trial(struct ledbus_uart *uart, bool answered)
{
	struct ledbus_uart_breaks *breaks = &uart->breaks;

	if (breaks->method != LEDBUS_BREAK_TRIAL)
		return;

	if (answered)
		breaks->method = LEDBUS_BREAK_LINE;
	else if (++breaks->failed_trials < LEDBUS_BREAK_TRIALS)
		breaks->method = LEDBUS_BREAK_BOTH;
	else
		ledbus_uart_use_zero_breaks(uart, "its breaks do not reach the chips");
}

/*
 * Ends a break that another program has begun with TIOCSBRK, which the tty core
 * carries out without asking the line discipline. Call this when a request fails.
 */
void ledbus_uart_release_break(struct ledbus_uart *uart)
{
	struct tty_struct *tty = uart->port->tty;
	ktime_t now = ktime_get();

	if (!uart->port->has_node || !tty->ops->break_ctl ||
	    ktime_ms_delta(now, uart->breaks.released_at) < LEDBUS_RELEASE_BREAK_MS)
		return;

	uart->breaks.released_at = now;
	tty->ops->break_ctl(tty, 0);
}

/**
 * ledbus_uart_break() - hold the line low for a long time, once all is sent
 * @bus: the bus
 * @duration_ns: the least time for it
 *
 * Return: 0, or an error if the port cannot.
 */
int ledbus_uart_break(struct ledbus *bus, unsigned int duration_ns)
{
	struct ledbus_uart *uart = bus->link;
	int error;

	error = ledbus_uart_zero_break(uart, duration_ns);
	if (error == -ERANGE)
		error = ledbus_uart_line_break(uart, duration_ns);

	/* Give the far end of a pty the time to make a break of the zero. */
	if (uart->port->is_pty)
		ledbus_uart_pause(bus, duration_ns);

	uart->breaks.long_break_sent = !error && !uart->port->is_pty;
	return error;
}
EXPORT_SYMBOL_GPL(ledbus_uart_break);

/**
 * ledbus_uart_can_break() - tell whether ledbus_uart_break() can be relied on
 * @bus: the bus
 *
 * A driver must not put chips to sleep that only a break can wake, unless it can.
 *
 * Return: true if the last call has succeeded, on a port that is no pty.
 */
bool ledbus_uart_can_break(const struct ledbus *bus)
{
	const struct ledbus_uart *uart = bus->link;

	return uart->breaks.long_break_sent;
}
EXPORT_SYMBOL_GPL(ledbus_uart_can_break);
