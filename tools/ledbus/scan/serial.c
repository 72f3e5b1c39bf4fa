// SPDX-License-Identifier: GPL-2.0
/*
 * A serial port, as a scan uses it. Like the kernel's link, this does not rely on
 * a port's break control, or on its knowing when it is empty.
 */
#include <errno.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "lib/clock.h"
#include "scan/serial.h"

#define RATE_TOLERANCE	0.03
/* A USB adapter may hold bytes for a frame before it sends them. */
#define START_DELAY_NS	(1200 * 1000LL)
#define QUEUE_POLL_NS	(100 * 1000LL)
#define STUCK_NS	NS_PER_S
/* A zero byte holds the line low for its start bit and its data bits. */
#define ZERO_BITS	9
/* More than any adapter buffers */
#define WARM_UP_BYTES	4096
#define MEASURE_NS	(200 * NS_PER_MS)

static const struct {
	tcflag_t flags;
	unsigned int bits;
} formats[UART_FORMATS] = {
	[UART_8N1] = { 0, 10 },
	[UART_8E2] = { PARENB | CSTOPB, 12 },
};

static void uart_fail(struct uart *uart, const char *what)
{
	if (!uart->status)
		uart->status = fail_errno(errno, "cannot %s %s", what, uart->scan->port);
}

int uart_open(struct uart *uart, struct scan *scan)
{
	struct serial_struct serial;
	struct stat info;
	int status;

	*uart = (struct uart){ .scan = scan };
	status = port_open_tty(scan->port, &uart->fd);
	if (!status && (fstat(uart->fd, &info) || ioctl(uart->fd, TCGETS2, &uart->before)))
		status = fail_errno(errno, "cannot read the settings of %s", scan->port);
	if (status) {
		close_indirect(&uart->fd);
		return status;
	}

	uart->pty = major(info.st_rdev) - UNIX98_PTY_SLAVE_MAJOR < UNIX98_PTY_MAJOR_COUNT;
	uart->has_fifo = !ioctl(uart->fd, TIOCGSERIAL, &serial) && serial.xmit_fifo_size;
	return 0;
}

void uart_close(struct uart *uart)
{
	/* A port that is stuck would hold close() up. */
	ioctl(uart->fd, TCFLSH, TCIOFLUSH);
	ioctl(uart->fd, TCSETS2, &uart->before);
	close(uart->fd);
}

/* Returns the rate that the port reports, or 0 if it lacks the format. */
static unsigned int configure(struct uart *uart, unsigned int rate, enum uart_format format)
{
	tcflag_t flags = formats[format].flags;
	struct termios2 settings = {
		.c_cflag = CS8 | CLOCAL | CREAD | BOTHER | flags | (uart->before.c_cflag & HUPCL),
		.c_ispeed = rate,
		.c_ospeed = rate,
		.c_cc[VMIN] = 1,
	};

	if (ioctl(uart->fd, TCSETS2, &settings) || ioctl(uart->fd, TCGETS2, &settings))
		uart_fail(uart, "set up");

	uart->rate = rate;
	uart->format = format;
	if (uart->status || (!uart->pty && (settings.c_cflag & flags) != flags))
		return 0;
	return settings.c_ospeed;
}

/* Returns whether the port can. */
bool uart_set_format(struct uart *uart, unsigned int rate, enum uart_format format)
{
	if (abs((int)configure(uart, rate, format) - (int)rate) > rate * RATE_TOLERANCE)
		return false;

	uart->fastest[format] = max(uart->fastest[format], rate);
	return true;
}

s64 uart_bits_ns(const struct uart *uart, size_t bits)
{
	return (s64)bits * NS_PER_S / uart->rate;
}

/* Waits until the port has taken all bytes out of the kernel's buffer. */
static void wait_until_taken(struct uart *uart)
{
	s64 limit = clock_now() + STUCK_NS;
	int queued;

	while (!uart->status && !ioctl(uart->fd, TIOCOUTQ, &queued) && queued) {
		errno = ETIMEDOUT;
		if (clock_now() > limit)
			uart_fail(uart, "write to");
		sleep_through(clock_now() + QUEUE_POLL_NS);
	}
}

static bool is_sending(const struct uart *uart)
{
	unsigned int status;

	return uart->has_fifo && !ioctl(uart->fd, TIOCSERGETLSR, &status) &&
	       !(status & TIOCSER_TEMT);
}

/* Returns once the packet has left, even after Ctrl-C: half a packet lights a MAX25608. */
void uart_send(struct uart *uart, const u8 *packet, size_t len)
{
	s64 wait_ns = uart_bits_ns(uart, (len + 1) * UART_CHAR_BITS);

	if (uart->status)
		return;
	if (write(uart->fd, packet, len) != len)
		uart_fail(uart, "write to");

	wait_until_taken(uart);
	if (!is_sending(uart))
		wait_ns += START_DELAY_NS;
	sleep_through(clock_now() + wait_ns);
}

/* The fastest standard rate at which a zero byte lasts that long, with a quarter to spare */
static unsigned int zero_rate(s64 duration_ns)
{
	static const unsigned int rates[] = {
		460800, 230400, 115200, 57600, 38400, 19200, 9600, 4800, 2400, 1200,
	};
	size_t i = 0;

	while (ZERO_BITS * NS_PER_S / rates[i] < duration_ns * 5 / 4 && i < ARRAY_SIZE(rates) - 1)
		i++;
	return rates[i];
}

/* Sends a zero byte at a lower rate, which is a break on any port. Returns whether it could. */
bool uart_break(struct uart *uart, s64 duration_ns)
{
	enum uart_format format = uart->format;
	unsigned int rate = uart->rate, low_rate;
	static const u8 zero;
	bool long_enough;

	if (uart->pty) {
		uart_send(uart, &zero, 1);
		return true;
	}

	low_rate = configure(uart, zero_rate(duration_ns), UART_8N1);
	long_enough = low_rate && ZERO_BITS * NS_PER_S / low_rate >= duration_ns;
	if (long_enough)
		uart_send(uart, &zero, 1);
	else
		scan_add(&uart->scan->notes, "The port cannot run at %u bit/s, to send a break.",
			 uart->rate);

	configure(uart, rate, format);
	return long_enough;
}

/* Waits for bytes and adds them, or drops them if there is no room. Returns whether any came. */
bool uart_hear(struct uart *uart, struct stream *heard, s64 deadline)
{
	u8 data[UART_STREAM_SIZE];
	ssize_t len;

	if (uart->status || !poll_until(&(struct pollfd){ uart->fd, POLLIN }, 1, deadline))
		return false;

	errno = EIO;
	len = read(uart->fd, data, sizeof(data));
	if (len <= 0) {
		uart_fail(uart, "read from");
		return false;
	}

	len = min_t(size_t, len, UART_STREAM_SIZE - heard->len);
	memcpy(heard->data + heard->len, data, len);
	heard->len += len;
	return true;
}

void uart_hear_until(struct uart *uart, struct stream *heard, s64 deadline)
{
	while (uart_hear(uart, heard, deadline))
		;
}

/* Sends 0xff, which begins no chip's packet. Returns whether the port has taken it all. */
static bool send_filler(struct uart *uart, size_t count)
{
	u8 filler[1024];

	memset(filler, 0xff, sizeof(filler));
	while (count && !uart->status) {
		ssize_t len;

		if (!poll_until(&(struct pollfd){ uart->fd, POLLOUT }, 1, clock_now() + STUCK_NS))
			return false;

		len = write(uart->fd, filler, min(count, sizeof(filler)));
		if (len > 0)
			count -= len;
		else if (errno != EAGAIN)
			uart_fail(uart, "write to");
	}

	wait_until_taken(uart);
	return !uart->status;
}

/*
 * Some ports report a rate or a format that they do not use. This times a run of
 * bytes at the highest rate that was tried in a format, and adds a note if it is off.
 */
void uart_check_speed(struct uart *uart, enum uart_format format)
{
	unsigned int rate = uart->fastest[format], bits = formats[format].bits;
	size_t count = rate / bits * MEASURE_NS / NS_PER_S;
	double ratio;
	s64 start;

	/* The adapter's own buffer is full at both ends of the timed run, so it cancels out. */
	if (uart->pty || !rate || !uart_set_format(uart, rate, format) ||
	    !send_filler(uart, WARM_UP_BYTES))
		return;

	start = clock_now();
	if (!send_filler(uart, count))
		return;

	ratio = (double)uart_bits_ns(uart, count * bits) / (double)(clock_now() - start);
	if (format == UART_8E2 && ratio > 1 + 2 * RATE_TOLERANCE)
		scan_add(&uart->scan->notes,
			 "The port accepts 8E2 but sends characters of about %.0f bits, not 12. Chips that need parity and two stop bits need another adapter.",
			 bits / ratio);
	else if (format == UART_8N1 && (ratio < 1 - RATE_TOLERANCE || ratio > 1 + RATE_TOLERANCE))
		scan_add(&uart->scan->notes,
			 "The port accepts %u bit/s but sends about %.0f000. Unless it merely pauses between bytes, its rate is wrong, and chips at %u need another port.",
			 rate, rate * ratio / 1000, rate);
}
