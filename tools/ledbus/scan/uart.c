// SPDX-License-Identifier: GPL-2.0
/*
 * Waiting out a USB adapter's latency at every address, rate and checksum would
 * take half a minute. So all addresses are first asked in quick succession, and
 * one at a time only if that brought more than an echo.
 */
#include <errno.h>
#include <linux/major.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "lib/clock.h"
#include "scan/uart.h"

#define LATENCY_NS	(30 * NS_PER_MS)
/* Keeps two requests in two USB frames, with room for a reply between them */
#define GAP_NS		(2 * NS_PER_MS)
#define CHAR_BITS	12
#define RATE_TOLERANCE	0.03
#define TRIES		2
#define STREAM_SIZE	1024

struct stream {
	u8 data[STREAM_SIZE];
	size_t len;
};

static void uart_fail(struct uart *uart, const char *what)
{
	uart->status = uart->status ?: fail_errno(errno, "cannot %s %s", what, uart->scan->port);
}

int uart_open(struct uart *uart, struct scan *scan)
{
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
	return 0;
}

void uart_close(struct uart *uart)
{
	/* A port that is stuck would hold close() up. */
	ioctl(uart->fd, TCFLSH, TCIOFLUSH);
	ioctl(uart->fd, TCSETS2, &uart->before);
	close(uart->fd);
}

/* 8N1, or 8E2. Returns whether the port can. */
bool uart_set_format(struct uart *uart, unsigned int rate, bool even_two)
{
	tcflag_t format = even_two ? PARENB | CSTOPB : 0;
	struct termios2 settings = {
		.c_cflag = CS8 | CLOCAL | CREAD | BOTHER | format | (uart->before.c_cflag & HUPCL),
		.c_ispeed = rate,
		.c_ospeed = rate,
		.c_cc[VMIN] = 1,
	};

	if (ioctl(uart->fd, TCSETS2, &settings) || ioctl(uart->fd, TCGETS2, &settings))
		uart_fail(uart, "set up");

	uart->rate = rate;
	return !uart->status && (uart->pty || (settings.c_cflag & format) == format) &&
	       abs((int)settings.c_ospeed - (int)rate) <= rate * RATE_TOLERANCE;
}

static s64 bits_ns(const struct uart *uart, size_t bits)
{
	return bits * NS_PER_S / uart->rate;
}

/* Returns once the packet has had the time to leave: half of one lights a MAX25608. */
void uart_send(struct uart *uart, const u8 *packet, size_t len)
{
	if (!uart->status && write(uart->fd, packet, len) != len)
		uart_fail(uart, "write to");
	sleep_through(clock_now() + bits_ns(uart, (len + 1) * CHAR_BITS));
}

/* Returns whether the port can. */
bool uart_break(struct uart *uart, s64 duration_ns)
{
	if (uart->pty) {
		uart_send(uart, (const u8 *)"", 1);
		return true;
	}
	if (ioctl(uart->fd, TIOCSBRK))
		return false;

	sleep_until(clock_now() + duration_ns);
	ioctl(uart->fd, TIOCCBRK);
	sleep_until(clock_now() + bits_ns(uart, 2));
	return true;
}

/* Waits for bytes and adds them, or drops them if there is no room. Returns whether any came. */
static bool hear(struct uart *uart, struct stream *heard, s64 deadline)
{
	u8 data[STREAM_SIZE];
	ssize_t len;

	if (uart->status || !poll_until(&(struct pollfd){ uart->fd, POLLIN }, 1, deadline))
		return false;

	errno = EIO;
	len = read(uart->fd, data, sizeof(data));
	if (len <= 0) {
		uart_fail(uart, "read from");
		return false;
	}

	len = min_t(size_t, len, STREAM_SIZE - heard->len);
	memcpy(heard->data + heard->len, data, len);
	heard->len += len;
	return true;
}

static void hear_until(struct uart *uart, struct stream *heard, s64 deadline)
{
	while (hear(uart, heard, deadline))
		;
}

static void send_request(struct uart *uart, const struct roll_call *call, unsigned int address,
			 u16 crc_start, struct stream *sent)
{
	size_t len = call->encode(sent->data + sent->len, address, crc_start);

	if (call->break_bits)
		uart_break(uart, bits_ns(uart, call->break_bits));
	uart_send(uart, sent->data + sent->len, len);
	sent->len += len;
}

/* Whether a break's echo is a 0 depends on the port, so zeros do not count. */
static bool is_echo(const struct stream *heard, const struct stream *sent)
{
	size_t h = 0, s = 0;

	for (;; h++, s++) {
		while (h < heard->len && !heard->data[h])
			h++;
		while (s < sent->len && !sent->data[s])
			s++;
		if (h == heard->len || s == sent->len)
			return h == heard->len && s == sent->len;
		if (heard->data[h] != sent->data[s])
			return false;
	}
}

/* Returns whether more than an echo came back. */
static bool judge(struct uart *uart, const struct stream *heard, const struct stream *sent)
{
	if (!heard->len)
		return false;
	if (is_echo(heard, sent)) {
		uart->scan->heard = max(uart->scan->heard, HEARD_ECHO);
		return false;
	}
	return true;
}

static bool ask_all(struct uart *uart, const struct roll_call *call, u16 crc_start,
		    struct stream *heard)
{
	s64 gap_ns = bits_ns(uart, call->reply_len * CHAR_BITS) + GAP_NS;
	struct stream sent = {};

	for (unsigned int address = 0; address <= call->max_address && !interrupted(); address++) {
		send_request(uart, call, address, crc_start, &sent);
		sleep_until(clock_now() + gap_ns);
	}
	hear_until(uart, heard, clock_now() + LATENCY_NS);
	return judge(uart, heard, &sent);
}

static bool ends_in_reply(struct uart *uart, const struct roll_call *call, u16 crc_start,
			  const struct stream *heard, const struct stream *sent)
{
	const u8 *echo = memmem(heard->data, heard->len, sent->data, sent->len);
	const u8 *reply = echo ? echo + sent->len : heard->data;

	uart->echoes = echo;
	return heard->data + heard->len - reply == call->reply_len &&
	       call->is_reply(uart, reply, crc_start);
}

static void keep_quiet(struct uart *uart, s64 duration_ns)
{
	struct stream dropped = {};

	hear_until(uart, &dropped, clock_now() + duration_ns);
}

static bool ask_one(struct uart *uart, const struct roll_call *call, unsigned int address,
		    u16 crc_start)
{
	for (int try = 0; try < TRIES; try++) {
		struct stream heard = {}, sent = {};
		s64 deadline;

		keep_quiet(uart, call->quiet_ms * NS_PER_MS + GAP_NS);
		send_request(uart, call, address, crc_start, &sent);
		deadline = clock_now() + bits_ns(uart, call->reply_len * CHAR_BITS) + LATENCY_NS;
		while (hear(uart, &heard, deadline))
			if (ends_in_reply(uart, call, crc_start, &heard, &sent))
				return true;

		if (!judge(uart, &heard, &sent))
			break;
		scan_heard_garbage(uart->scan, heard.data, heard.len);
	}
	return false;
}

/* Adds the chips that answer at the present rate, and returns whether there were any. */
bool uart_call_roll(struct uart *uart, const struct roll_call *call, u16 crc_start)
{
	struct stream heard = {};
	bool any = false;

	keep_quiet(uart, call->quiet_ms * NS_PER_MS + GAP_NS);
	if (!ask_all(uart, call, crc_start, &heard))
		return false;

	for (unsigned int address = 0; address <= call->max_address && !interrupted(); address++) {
		if (!ask_one(uart, call, address, crc_start))
			continue;
		scan_found(uart->scan, call->type, address, call->any_rate ? 0 : uart->rate);
		any = true;
	}

	if (!any)
		scan_heard_garbage(uart->scan, heard.data, heard.len);
	return any;
}
