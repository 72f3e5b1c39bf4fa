// SPDX-License-Identifier: GPL-2.0
/*
 * The UART link's transmitter: pacing packets, and knowing when they have left.
 *
 * The link estimates when the line will be idle, and sleeps by that estimate. It
 * writes a packet only when the whole packet fits into the FIFO, so a late
 * interrupt causes a pause between packets and never inside one.
 *
 * The estimate is the earliest possible time. Many ports start later: from an
 * interrupt, by DMA or over USB. So the tty's buffer is checked before each write,
 * and the port itself before a break or a change of rate.
 */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/sched.h>

#include "link/uart-internal.h"

/* Shorter waits cost less as a spin than as a sleep. */
#define LEDBUS_UART_SPIN_NS		(25 * NSEC_PER_USEC)
/* Receivers accept a rate that is off by about this much. */
#define LEDBUS_UART_TOLERANCE_PERCENT	3
/* A port that is this far behind the estimate is stuck. */
#define LEDBUS_UART_STUCK_MS		100
#define LEDBUS_UART_BUFFER_POLL_NS	NSEC_PER_MSEC
/* The assumed delay of a port that cannot tell when it is empty: one USB frame */
#define LEDBUS_UART_START_DELAY_NS	NSEC_PER_MSEC
/* The limits of the window on any port */
#define LEDBUS_UART_MAX_WINDOW		512
#define LEDBUS_UART_MIN_USB_WINDOW	64
/*
 * How far to write ahead of a USB adapter. usb-serial has two URBs, and reuses one
 * only at the end of a USB frame, so with less the wire runs dry between them.
 */
#define LEDBUS_UART_USB_WINDOW_NS	(5 * NSEC_PER_MSEC)

void ledbus_uart_sleep_until(ktime_t when)
{
	while (when > ktime_get()) {
		set_current_state(TASK_IDLE);
		schedule_hrtimeout(&when, HRTIMER_MODE_ABS);
	}
}

/* Spins for a short wait, and sleeps for a long one. */
void ledbus_uart_delay_until(ktime_t when)
{
	s64 left;

	if (when - ktime_get() > LEDBUS_UART_SPIN_NS)
		ledbus_uart_sleep_until(when);

	/* ndelay() may be badly calibrated, so check it against the clock. */
	while ((left = when - ktime_get()) > 0)
		ndelay(left);
}

u32 ledbus_uart_bits_ns(const struct ledbus_uart *uart, unsigned int bits)
{
	return DIV_ROUND_UP_ULL((u64)bits * NSEC_PER_SEC, uart->tx.rate);
}

static s64 ledbus_uart_chars_ns(const struct ledbus_uart_tx *tx, unsigned int chars)
{
	return (s64)chars * tx->char_ns;
}

void ledbus_uart_tx_init(struct ledbus_uart *uart)
{
	struct ledbus_uart_tx *tx = &uart->tx;

	if (!uart->hw.state)
		tx->window = LEDBUS_UART_MIN_USB_WINDOW;
	else if (!uart->hw.fifo_size)
		tx->window = LEDBUS_UART_SMALL_FIFO;
	else
		tx->window = min_t(unsigned int, uart->hw.fifo_size, LEDBUS_UART_MAX_WINDOW);

	tx->idle_at = ktime_get();
}

/* Sets the nearest rate that the port has. The transmitter must be empty. */
void ledbus_uart_tx_configure(struct ledbus_uart *uart, u32 rate)
{
	unsigned int bits = 10 + uart->variant->even_parity + uart->variant->two_stop_bits;
	struct ledbus_uart_tx *tx = &uart->tx;

	tx->rate = rate;
	tx->true_rate = ledbus_uart_hw_configure(uart, rate);
	tx->char_ns = DIV_ROUND_UP_ULL((u64)bits * NSEC_PER_SEC, tx->true_rate ?: rate);
	if (!uart->hw.state)
		tx->window = clamp_t(u32, LEDBUS_UART_USB_WINDOW_NS / tx->char_ns,
				     LEDBUS_UART_MIN_USB_WINDOW, LEDBUS_UART_MAX_WINDOW);
}

/*
 * A USB adapter does not tell how it rounds: an FTDI turns 950000 into 960000. But
 * all are close to the standard rates, so one that is just below @limit is safer.
 */
static u32 ledbus_uart_safe_usb_rate(u32 limit)
{
	static const u32 standard[] = { 921600, 576000 };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(standard); i++)
		if (limit >= standard[i] && limit - standard[i] <= limit / 25)
			return standard[i];
	return limit;
}

/*
 * For chips that follow the host's rate. They accept any rate below their limit and
 * none above it, so a port that rounds up is asked for less until it rounds down.
 */
static int ledbus_uart_tx_set_rate_at_most(struct ledbus_uart *uart, u32 limit)
{
	struct ledbus_uart_tx *tx = &uart->tx;
	u32 step = DIV_ROUND_UP(limit, 256);
	u32 first_try = limit;

	if (limit == tx->lowered_from)
		first_try = tx->lowered_to;
	else if (!uart->hw.state && !uart->port->is_pty)
		first_try = ledbus_uart_safe_usb_rate(limit);

	ledbus_uart_tx_configure(uart, first_try);
	for (; tx->true_rate > limit && step <= limit / 2; step *= 2) {
		tx->lowered_from = limit;
		tx->lowered_to = limit - step;
		ledbus_uart_tx_configure(uart, tx->lowered_to);
	}
	tx->rate = limit;

	if (tx->true_rate > limit || tx->true_rate < max(limit / 4 * 3, uart->variant->min_rate))
		return -ERANGE;
	return 0;
}

/* The transmitter must be empty. Returns -ERANGE if the chips cannot follow the port. */
int ledbus_uart_tx_set_rate(struct ledbus_uart *uart, u32 rate)
{
	if (!uart->variant->rates)
		return ledbus_uart_tx_set_rate_at_most(uart, rate);

	ledbus_uart_tx_configure(uart, rate);
	if (abs((int)(uart->tx.true_rate - rate)) > rate / 100 * LEDBUS_UART_TOLERANCE_PERCENT)
		return -ERANGE;
	return 0;
}

/* Notes that all that was written has left, and that the line is idle now. */
void ledbus_uart_tx_mark_idle(struct ledbus_uart *uart)
{
	uart->tx.idle_at = ktime_get();
	uart->tx.in_flight = 0;
}

/* Leaves the line to a chip, which may still send for @duration_ns. */
void ledbus_uart_tx_yield(struct ledbus_uart *uart, u64 duration_ns)
{
	struct ledbus_uart_tx *tx = &uart->tx;

	tx->idle_at = ktime_add_ns(max(tx->idle_at, ktime_get()), duration_ns);
	tx->quiet_until = max(tx->quiet_until, tx->idle_at);
}

/* The estimate, with a margin if the port cannot confirm it */
static ktime_t ledbus_uart_tx_end(const struct ledbus_uart_tx *tx)
{
	if (tx->in_flight && !tx->reports_busy)
		return ktime_add_ns(tx->idle_at, LEDBUS_UART_START_DELAY_NS);
	return tx->idle_at;
}

/*
 * Returns how many bytes wait in the tty's buffer, or 0 if that is not known.
 * cdc-acm, for one, counts a whole URB buffer for each write in flight.
 */
static unsigned int ledbus_uart_tx_backlog(struct ledbus_uart *uart)
{
	unsigned int count = tty_chars_in_buffer(uart->port->tty);
	struct ledbus_uart_tx *tx = &uart->tx;

	if (!count)
		tx->buffered = 0;
	if (count > tx->buffered)
		tx->overcounts = true;
	return tx->overcounts ? 0 : count;
}

/* Some ports always claim to be empty, so a port is believed only once it has said otherwise. */
static void ledbus_uart_tx_learn_busy(struct ledbus_uart *uart)
{
	if (!uart->tx.reports_busy)
		uart->tx.reports_busy = ledbus_uart_hw_busy(&uart->hw);
}

/* A 16550A loads its FIFO from the tty's buffer in one go, so the buffer must fit the FIFO. */
static bool ledbus_uart_tx_fits(struct ledbus_uart *uart, unsigned int backlog, size_t len)
{
	return (!backlog || backlog + len <= uart->tx.window) &&
	       tty_write_room(uart->port->tty) >= len;
}

/* Returns whether the tty's buffer can take @len bytes, or with 0 whether it is empty. */
static bool ledbus_uart_tx_buffer_ready(struct ledbus_uart *uart, size_t len)
{
	if (!len)
		return !tty_chars_in_buffer(uart->port->tty);
	return ledbus_uart_tx_fits(uart, ledbus_uart_tx_backlog(uart), len);
}

/* How long from now the port may take to accept or send bytes before it counts as stuck */
static ktime_t ledbus_uart_tx_time_limit(const struct ledbus_uart_tx *tx)
{
	return ktime_add_ms(ledbus_uart_chars_ns(tx, tx->window), LEDBUS_UART_STUCK_MS);
}

/*
 * Waits for ledbus_uart_tx_buffer_ready(), and returns false if the port is stuck. USB
 * drivers leave the wake-up to a kworker, which a busy host delays, so this also polls.
 */
static bool ledbus_uart_tx_wait_buffer(struct ledbus_uart *uart, size_t len)
{
	ktime_t limit = ktime_get() + ledbus_uart_tx_time_limit(&uart->tx);
	int error;

	do {
		error = wait_event_interruptible_hrtimeout(uart->port->tty->write_wait,
							   ledbus_uart_tx_buffer_ready(uart, len),
							   LEDBUS_UART_BUFFER_POLL_NS);
	} while (error == -ETIME && ktime_get() < limit);

	return !error;
}

/* For a port that reports when it is busy. Returns whether it was later than estimated. */
static bool ledbus_uart_tx_poll_empty(struct ledbus_uart *uart)
{
	struct ledbus_uart_tx *tx = &uart->tx;
	ktime_t start, limit;
	bool late = false;

	/* A start bit waits for the port's bit clock. */
	ledbus_uart_sleep_until(ktime_add_ns(tx->idle_at, ledbus_uart_bits_ns(uart, 2)));

	start = ktime_get();
	limit = start + ledbus_uart_tx_time_limit(tx);
	while (ledbus_uart_hw_busy(&uart->hw) && ktime_get() < limit) {
		ktime_t now = ktime_get();

		ledbus_uart_sleep_until(now + tx->char_ns + (now - start) / 4);
		late = true;
	}
	return late;
}

/*
 * For any other port. It has taken all bytes by now, but may still hold a full
 * window of them, and its rate may be an eighth below the one that it reports.
 */
static void ledbus_uart_tx_assume_empty(struct ledbus_uart *uart)
{
	struct ledbus_uart_tx *tx = &uart->tx;
	s64 held_ns = ledbus_uart_chars_ns(tx, min_t(u64, tx->in_flight, tx->window));
	ktime_t end = max(tx->idle_at, ktime_get() + held_ns + held_ns / 8);

	ledbus_uart_sleep_until(ktime_add_ns(end, LEDBUS_UART_START_DELAY_NS));

	/* Some USB adapters can tell. This costs a jiffy only if the margin was too small. */
	tty_wait_until_sent(uart->port->tty, msecs_to_jiffies(LEDBUS_UART_STUCK_MS));
}

/* Waits until the last stop bit has left. */
void ledbus_uart_tx_drain(struct ledbus_uart *uart)
{
	struct ledbus_uart_tx *tx = &uart->tx;
	s64 pause_ns = tx->quiet_until - ledbus_uart_tx_end(tx);
	ktime_t estimate = tx->idle_at;

	if (!tx->in_flight)
		return;

	ledbus_uart_tx_wait_buffer(uart, 0);
	ledbus_uart_tx_learn_busy(uart);

	if (!tx->reports_busy) {
		ledbus_uart_tx_assume_empty(uart);
		tx->idle_at = ktime_get();
	} else if (ledbus_uart_tx_poll_empty(uart)) {
		tx->idle_at = ktime_get();
	}
	tx->in_flight = 0;

	/* A pause that was asked for counts from the true end. */
	if (pause_ns > 0 && tx->idle_at > estimate)
		tx->quiet_until = max(tx->quiet_until, tx->idle_at + pause_ns);
}

/* Waits until the tty's buffer can take @len bytes. Returns false if the port is stuck. */
static bool ledbus_uart_tx_wait_room(struct ledbus_uart *uart, size_t len)
{
	unsigned int backlog = ledbus_uart_tx_backlog(uart);
	struct ledbus_uart_tx *tx = &uart->tx;

	if (!ledbus_uart_tx_fits(uart, backlog, len) && !ledbus_uart_tx_wait_buffer(uart, len))
		return false;

	/* Bytes that were still in the buffer show that the port is behind the estimate. */
	if (backlog)
		tx->idle_at = max(tx->idle_at, ktime_get() + ledbus_uart_chars_ns(tx, backlog));
	return true;
}

/* Sleeps until, by the estimate, @len more bytes fit into the window. */
static void ledbus_uart_tx_pace(struct ledbus_uart_tx *tx, size_t len)
{
	unsigned int ahead = tx->window - min_t(size_t, len, tx->window);

	/* Sleep until half the window is free, so that one wake-up sends several short packets. */
	if (tx->idle_at - ledbus_uart_chars_ns(tx, ahead) > ktime_get())
		ledbus_uart_sleep_until(tx->idle_at -
					ledbus_uart_chars_ns(tx, min(ahead, tx->window / 2)));

	ledbus_uart_delay_until(tx->quiet_until);
}

/* Writes bytes as soon as they fit into the port. Returns -EIO if it is stuck or gone. */
int ledbus_uart_tx_write(struct ledbus_uart *uart, const u8 *data, size_t len)
{
	struct ledbus_uart_port *port = uart->port;
	struct ledbus_uart_tx *tx = &uart->tx;

	if (!ledbus_uart_tx_wait_room(uart, len)) {
		/* If the port came back to life, these packets would show stale levels. */
		tty_driver_flush_buffer(port->tty);
		return -EIO;
	}
	ledbus_uart_tx_pace(tx, len);

	if (port->write(port, data, len) != len)
		return -EIO;

	tx->idle_at = max(tx->idle_at, ktime_get()) + ledbus_uart_chars_ns(tx, len);
	tx->in_flight += len;
	tx->buffered += len;
	ledbus_uart_tx_learn_busy(uart);
	return 0;
}

/**
 * ledbus_uart_max_packet() - the longest packet that a late interrupt cannot split
 * @bus: the bus
 *
 * Return: the size of the port's FIFO, but at least 16.
 */
size_t ledbus_uart_max_packet(const struct ledbus *bus)
{
	const struct ledbus_uart *uart = bus->link;

	return max_t(size_t, uart->tx.window, LEDBUS_UART_SMALL_FIFO);
}
EXPORT_SYMBOL_GPL(ledbus_uart_max_packet);

/**
 * ledbus_uart_drain() - wait until the last stop bit has left
 * @bus: the bus
 */
void ledbus_uart_drain(struct ledbus *bus)
{
	ledbus_uart_tx_drain(bus->link);
}
EXPORT_SYMBOL_GPL(ledbus_uart_drain);

/**
 * ledbus_uart_set_rate() - change the port's rate, once all is sent
 * @bus: the bus
 * @rate: in bit/s
 *
 * Return: 0, or -ERANGE if the port cannot do it.
 */
int ledbus_uart_set_rate(struct ledbus *bus, u32 rate)
{
	struct ledbus_uart *uart = bus->link;

	if (rate == uart->tx.rate)
		return 0;

	ledbus_uart_tx_drain(uart);
	return ledbus_uart_tx_set_rate(uart, rate);
}
EXPORT_SYMBOL_GPL(ledbus_uart_set_rate);

/**
 * ledbus_uart_pause() - keep the line idle after what has been sent
 * @bus: the bus
 * @duration_ns: for how long. The next packet waits, not this call.
 */
void ledbus_uart_pause(struct ledbus *bus, unsigned int duration_ns)
{
	struct ledbus_uart *uart = bus->link;
	struct ledbus_uart_tx *tx = &uart->tx;

	tx->quiet_until = max(tx->quiet_until, ktime_add_ns(ledbus_uart_tx_end(tx), duration_ns));
}
EXPORT_SYMBOL_GPL(ledbus_uart_pause);

/**
 * ledbus_uart_idle_at() - when the last byte sent, or the last reply, ends
 * @bus: the bus
 *
 * Return: the time, which may be past.
 */
ktime_t ledbus_uart_idle_at(const struct ledbus *bus)
{
	const struct ledbus_uart *uart = bus->link;

	return ledbus_uart_tx_end(&uart->tx);
}
EXPORT_SYMBOL_GPL(ledbus_uart_idle_at);
