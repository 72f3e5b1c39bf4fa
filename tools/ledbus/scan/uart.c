// SPDX-License-Identifier: GPL-2.0
/*
 * Asking every address on a serial port whether a chip is there.
 *
 * Waiting out a USB adapter's latency after every request would take minutes. So
 * requests are first sent in quick succession, and one at a time only if that
 * brought more than their echo.
 */
#include <string.h>

#include "lib/clock.h"
#include "scan/uart.h"

#define LATENCY_NS	(30 * NS_PER_MS)
/* The longest that a chip may take to begin its reply */
#define TURN_BITS	32
#define TURN_NS		(100 * 1000LL)
#define SETTLE_NS	(2 * NS_PER_MS)
#define TRIES		2

static void send_packet(struct uart *uart, const struct roll_call *call, const u8 *packet,
			size_t len)
{
	if (call->break_bits)
		uart_break(uart, uart_bits_ns(uart, call->break_bits));
	uart_send(uart, packet, len);
}

/* Sends the broadcast that the chips need before they can answer, under each of some CRCs. */
void uart_prepare(struct uart *uart, const struct roll_call *call, const struct ledbus_crc16 *crcs,
		  size_t count)
{
	struct stream echo = {};
	u8 packet[UART_MAX_REQUEST];

	if (!call->prepare)
		return;

	for (size_t i = 0; i < count && !interrupted(); i++)
		send_packet(uart, call, packet, call->prepare(packet, &crcs[i]));
	uart_hear_until(uart, &echo, clock_now() + LATENCY_NS);
}

/* Sends a request, adds it to @sent, and leaves the wire free for as long as its reply takes. */
static void send_request(struct uart *uart, const struct roll_call *call, unsigned int address,
			 const struct ledbus_crc16 *crc, struct stream *sent)
{
	size_t len = call->encode(sent->data + sent->len, address, crc);

	send_packet(uart, call, sent->data + sent->len, len);
	sent->len += len;
	sleep_until(clock_now() + TURN_NS +
		    uart_bits_ns(uart, TURN_BITS + call->reply_len * UART_CHAR_BITS));
}

static void keep_quiet(struct uart *uart, const struct roll_call *call)
{
	struct stream dropped = {};

	uart_hear_until(uart, &dropped, clock_now() + call->quiet_ms * NS_PER_MS + SETTLE_NS);
}

/* Skips zeros, of which a break's echo has any number, and the byte @ignored. */
static size_t next_significant(const struct stream *stream, size_t index, u8 ignored)
{
	while (index < stream->len && (!stream->data[index] || stream->data[index] == ignored))
		index++;
	return index;
}

static bool is_echo(const struct stream *heard, const struct stream *sent, u8 ignored)
{
	for (size_t h = 0, s = 0;; h++, s++) {
		h = next_significant(heard, h, ignored);
		s = next_significant(sent, s, ignored);
		if (h == heard->len || s == sent->len)
			return h == heard->len && s == sent->len;
		if (heard->data[h] != sent->data[s])
			return false;
	}
}

static bool is_more_than_echo(struct uart *uart, const struct stream *heard,
			      const struct stream *sent)
{
	if (!heard->len)
		return false;
	if (!is_echo(heard, sent, 0))
		return true;

	uart->scan->heard = max(uart->scan->heard, HEARD_ECHO);
	return false;
}

/* Asks one address under each of some CRCs. Returns whether any brought more than an error. */
bool uart_any_answer(struct uart *uart, const struct roll_call *call, unsigned int address,
		     const struct ledbus_crc16 *crcs, size_t count)
{
	struct stream heard = {}, sent = {};

	keep_quiet(uart, call);
	for (size_t i = 0; i < count && !uart->status && !interrupted(); i++)
		send_request(uart, call, address, &crcs[i], &sent);
	uart_hear_until(uart, &heard, clock_now() + LATENCY_NS);

	return next_significant(&heard, 0, call->error_reply) < heard.len &&
	       !is_echo(&heard, &sent, call->error_reply);
}

/* A line that is stuck gives one byte over and over, and zeros pass a CRC that starts at 0. */
static bool is_blank(const u8 *reply, size_t len)
{
	return !memcmp(reply, reply + 1, len - 1);
}

/* Returns the reply in what was heard, if that has just the length of one, or else NULL. */
static const u8 *find_reply(struct uart *uart, const struct roll_call *call,
			    const struct stream *heard, const struct stream *sent)
{
	const u8 *echo = memmem(heard->data, heard->len, sent->data, sent->len);
	size_t before = heard->len - call->reply_len;

	if (heard->len < call->reply_len)
		return NULL;

	/* Go by the length first, because a reply may hold the bytes of its request. */
	uart->echoes = before > 0;
	if (uart->echoes && (!echo || echo + sent->len != heard->data + before))
		return NULL;
	return heard->data + before;
}

static bool is_good_reply(struct uart *uart, const struct roll_call *call,
			  const struct ledbus_crc16 *crc, const struct stream *sent,
			  const u8 *reply)
{
	if (!crc)
		return call->is_reply(uart, reply);

	return !is_blank(reply, call->reply_len) &&
	       ledbus_crc16_reply_ok(crc, sent->data + call->crc_offset,
				     sent->len - call->crc_offset, reply, call->reply_len);
}

/* Returns whether the chip at one address gives a good reply. @crc is NULL if it has none. */
bool uart_ask(struct uart *uart, const struct roll_call *call, unsigned int address,
	      const struct ledbus_crc16 *crc)
{
	/* With no CRC to check, a reply counts only if nothing follows it. */
	bool unchecked = crc && crc->reply_covers == LEDBUS_CRC16_UNCHECKED;

	for (int try = 0; try < TRIES; try++) {
		struct stream heard = {}, sent = {};
		s64 deadline;

		keep_quiet(uart, call);
		send_request(uart, call, address, crc, &sent);
		deadline = clock_now() + LATENCY_NS;
		while (uart_hear(uart, &heard, deadline)) {
			const u8 *reply;

			if (unchecked)
				uart_hear_until(uart, &heard, deadline);
			reply = find_reply(uart, call, &heard, &sent);
			if (reply && !is_echo(&heard, &sent, 0) &&
			    is_good_reply(uart, call, crc, &sent, reply))
				return true;
		}

		if (!is_more_than_echo(uart, &heard, &sent))
			break;
		scan_heard_garbage(uart->scan, heard.data, heard.len);
	}
	return false;
}

/* Adds the chips that answer at the present rate, and returns whether there were any. */
bool uart_call_roll(struct uart *uart, const struct roll_call *call,
		    const struct ledbus_crc16 *crc)
{
	struct stream heard = {}, sent = {};
	bool any = false;

	uart_prepare(uart, call, crc, 1);
	keep_quiet(uart, call);
	for (unsigned int address = 0; address <= call->max_address && !interrupted(); address++)
		send_request(uart, call, address, crc, &sent);

	uart_hear_until(uart, &heard, clock_now() + LATENCY_NS);
	if (!is_more_than_echo(uart, &heard, &sent))
		return false;

	for (unsigned int address = 0; address <= call->max_address && !interrupted(); address++) {
		if (!uart_ask(uart, call, address, crc))
			continue;
		scan_found(uart->scan, call->type, address, call->rates ? uart->rate : 0);
		any = true;
	}

	if (!any)
		scan_heard_garbage(uart->scan, heard.data, heard.len);
	return any;
}
