// SPDX-License-Identifier: GPL-2.0
/*
 * The UART link's transmitter: format, pacing and breaks.
 */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/sched.h>
#include <linux/tty.h>

#include "link/uart-internal.h"

/* Shorter waits cost less as a spin than as a sleep. */
#define LEDBUS_UART_SPIN_NS	(20 * NSEC_PER_USEC)
/* Receivers take a rate that is off by about this much, in thousandths. */
#define LEDBUS_UART_TOLERANCE	30
#define LEDBUS_UART_DRIFT_STEP	5
#define LEDBUS_UART_MAX_DRIFT	100
#define LEDBUS_UART_STUCK_MS	100

static u32 ledbus_uart_bits_ns(const struct ledbus_uart *uart, unsigned int bits)
{
	return DIV_ROUND_UP_ULL((u64)bits * NSEC_PER_SEC, uart->rate);
}

static void ledbus_uart_time_characters(struct ledbus_uart *uart)
{
	u32 ns = ledbus_uart_bits_ns(uart, 10 + uart->variant->even_parity +
				     uart->variant->two_stop_bits);

	uart->char_ns = ns + ns / 1000 * uart->drift;
}

void ledbus_uart_sleep_until(ktime_t when)
{
	while (when > ktime_get()) {
		set_current_state(TASK_IDLE);
		schedule_hrtimeout(&when, HRTIMER_MODE_ABS);
	}
}

/* ndelay() is only as good as its calibration, so the clock has the last word. */
static void ledbus_uart_spin_until(ktime_t when)
{
	s64 left;

	while ((left = when - ktime_get()) > 0)
		ndelay(left);
}

static void ledbus_uart_delay(u32 ns)
{
	ktime_t when = ktime_add_ns(ktime_get(), ns);

	if (ns <= LEDBUS_UART_SPIN_NS)
		ledbus_uart_spin_until(when);
	else
		ledbus_uart_sleep_until(when);
}

/*
 * Returns -ERANGE if the port cannot reach the rate, and -EOPNOTSUPP if it
 * lacks the format.
 */
int ledbus_uart_set_format(struct ledbus_uart *uart, u32 rate)
{
	const tcflag_t format_flags = CSIZE | PARENB | PARODD | CMSPAR | CSTOPB;
	struct tty_struct *tty = uart->port->tty;
	struct ktermios termios = tty->termios;
	tcflag_t format = CS8;
	speed_t achieved;

	if (uart->variant->even_parity)
		format |= PARENB;
	if (uart->variant->two_stop_bits)
		format |= CSTOPB;

	termios.c_iflag = 0;
	termios.c_oflag = 0;
	termios.c_lflag = 0;
	termios.c_cflag &= ~(format_flags | CRTSCTS | CBAUD | CIBAUD);
	termios.c_cflag |= format | CLOCAL | CREAD;
	tty_termios_encode_baud_rate(&termios, rate, rate);
	tty_set_termios(tty, &termios);

	uart->rate = rate;
	ledbus_uart_time_characters(uart);

	/* A port tells what it could not do only by leaving it out of its termios. */
	if ((tty->termios.c_cflag & format_flags) != format && !uart->port->bytes_only)
		return -EOPNOTSUPP;

	achieved = tty_termios_baud_rate(&tty->termios);
	if (abs((int)achieved - (int)rate) > rate / 1000 * LEDBUS_UART_TOLERANCE)
		return -ERANGE;
	return 0;
}

void ledbus_uart_finish(void *data)
{
	struct ledbus_uart *uart = data;
	ktime_t expected;

	if (uart->drained)
		return;

	/* A start bit waits for the port's bit clock. */
	ledbus_uart_sleep_until(ktime_add_ns(uart->idle_at, ledbus_uart_bits_ns(uart, 2)));
	expected = ktime_get();

	/* This returns at once, unless our account was short. Then it costs a jiffy. */
	tty_wait_until_sent(uart->port->tty, msecs_to_jiffies(LEDBUS_UART_STUCK_MS));
	uart->drained = true;

	if (ktime_get() - expected < NSEC_PER_MSEC / 2)
		return;

	uart->idle_at = ktime_get();
	uart->drift = min(uart->drift + LEDBUS_UART_DRIFT_STEP, LEDBUS_UART_MAX_DRIFT);
	ledbus_uart_time_characters(uart);
}

/**
 * ledbus_uart_drain() - wait until the last stop bit has left
 * @bus: the bus
 */
void ledbus_uart_drain(struct ledbus *bus)
{
	ledbus_uart_finish(bus->link);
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

	if (rate == uart->rate)
		return 0;

	ledbus_uart_drain(bus);
	return ledbus_uart_set_format(uart, rate);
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

	uart->quiet_until = max(uart->quiet_until, ktime_add_ns(uart->idle_at, duration_ns));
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

	return uart->idle_at;
}
EXPORT_SYMBOL_GPL(ledbus_uart_idle_at);

/**
 * ledbus_uart_break() - hold the line low, once all is sent
 * @bus: the bus
 * @duration_ns: the least time for it
 *
 * Return: 0, or an error if the port cannot.
 */
int ledbus_uart_break(struct ledbus *bus, unsigned int duration_ns)
{
	struct ledbus_uart *uart = bus->link;
	struct tty_struct *tty = uart->port->tty;
	int error;

	if (!tty->ops->break_ctl && !uart->port->bytes_only)
		return -EOPNOTSUPP;

	ledbus_uart_drain(bus);
	ledbus_uart_sleep_until(uart->quiet_until);

	if (uart->port->bytes_only) {
		uart->idle_at = ktime_add_ns(ktime_get(), duration_ns);
		return uart->port->write(uart->port, "", 1) == 1 ? 0 : -EIO;
	}

	error = tty->ops->break_ctl(tty, -1);
	if (error)
		return error;

	ledbus_uart_delay(duration_ns);
	error = tty->ops->break_ctl(tty, 0);

	/* A receiver has to see the line high before the next start bit. */
	ledbus_uart_delay(ledbus_uart_bits_ns(uart, 1));
	uart->idle_at = ktime_get();
	return error;
}
EXPORT_SYMBOL_GPL(ledbus_uart_break);

/* Waits until a packet may be written, and sends the break before it. */
static int ledbus_uart_make_room(struct ledbus *bus, size_t len)
{
	struct ledbus_uart *uart = bus->link;
	unsigned int behind = tty_chars_in_buffer(uart->port->tty);
	unsigned int ahead = uart->window - min_t(size_t, len, uart->window);
	ktime_t now = ktime_get();

	if (uart->variant->break_bits)
		return ledbus_uart_break(bus, ledbus_uart_bits_ns(uart, uart->variant->break_bits));

	/* Bytes that have not even reached the FIFO show that the port is behind. */
	if (behind)
		uart->idle_at = max(uart->idle_at, now + (s64)(behind + 1) * uart->char_ns);

	/* A half-duplex wire's turn-round is not worth a sleep. */
	if (uart->quiet_until > now && uart->quiet_until - now <= LEDBUS_UART_SPIN_NS)
		ledbus_uart_spin_until(uart->quiet_until);

	/* Short packets wait for half the window, so that one wake-up sends several. */
	if (uart->idle_at - (s64)ahead * uart->char_ns > now)
		ahead = min(ahead, uart->window / 2);
	ledbus_uart_sleep_until(max(uart->idle_at - (s64)ahead * uart->char_ns, uart->quiet_until));
	return 0;
}

static int ledbus_uart_write(struct ledbus *bus, const u8 *packet, size_t len)
{
	struct ledbus_uart *uart = bus->link;
	struct ledbus_uart_port *port = uart->port;

	/* Old packets that a stuck port let go of later would show stale levels. */
	if (tty_write_room(port->tty) < len ||
	    tty_chars_in_buffer(port->tty) > uart->window + LEDBUS_UART_MAX_PACKET) {
		tty_driver_flush_buffer(port->tty);
		return -EIO;
	}

	if (port->write(port, packet, len) != len)
		return -EIO;

	uart->idle_at = max(uart->idle_at, ktime_get()) + (s64)len * uart->char_ns;
	uart->drained = false;
	ledbus_trace_packet(bus, true, 0, packet, len);
	return 0;
}

/**
 * ledbus_uart_send() - send a packet, with its break if the chips need one
 * @bus: the bus
 * @packet: the bytes
 * @len: how many
 *
 * Returns when the port has taken the packet, which is while the one before it
 * is still going out.
 *
 * Return: 0, or an error if the port is stuck or gone.
 */
int ledbus_uart_send(struct ledbus *bus, const u8 *packet, size_t len)
{
	return ledbus_uart_make_room(bus, len) ?: ledbus_uart_write(bus, packet, len);
}
EXPORT_SYMBOL_GPL(ledbus_uart_send);
