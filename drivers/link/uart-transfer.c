// SPDX-License-Identifier: GPL-2.0
/*
 * Packets, requests and replies on the UART link.
 */
#include "link/uart-internal.h"

#define LEDBUS_UART_TRIES	3

/**
 * ledbus_uart_send() - send a packet, with its break if the chips need one
 * @bus: the bus
 * @packet: the bytes
 * @len: how many
 *
 * Returns as soon as the port has taken the packet. The previous packet may
 * still be on the wire then.
 *
 * Return: 0, or an error if the port is stuck or gone.
 */
int ledbus_uart_send(struct ledbus *bus, const u8 *packet, size_t len)
{
	struct ledbus_uart *uart = bus->link;
	int error;

	error = ledbus_uart_packet_break(uart);
	if (error)
		return error;

	error = ledbus_uart_tx_write(uart, packet, len);
	if (error)
		return error;

	ledbus_uart_echo_record(uart, packet, len);
	ledbus_trace_packet(bus, true, 0, packet, len);
	return 0;
}
EXPORT_SYMBOL_GPL(ledbus_uart_send);

/**
 * ledbus_uart_discard() - wait for all bytes that are on their way, and drop them
 * @bus: the bus
 */
void ledbus_uart_discard(struct ledbus *bus)
{
	struct ledbus_uart *uart = bus->link;

	ledbus_uart_sleep_until(ledbus_uart_deadline(uart, 0));
	ledbus_uart_rx_clear(uart->port);
	uart->echo.history_len = 0;
	uart->stray_bytes = false;
}
EXPORT_SYMBOL_GPL(ledbus_uart_discard);

/**
 * ledbus_uart_max_reply() - the longest reply that a late interrupt cannot overrun
 * @bus: the bus
 * @request_len: the length of the request, whose echo shares the FIFO with it
 *
 * Return: the length, including any checksum.
 */
size_t ledbus_uart_max_reply(const struct ledbus *bus, size_t request_len)
{
	return ledbus_uart_max_packet(bus) - (ledbus_uart_may_echo(bus) ? request_len : 0);
}
EXPORT_SYMBOL_GPL(ledbus_uart_max_reply);

/* The time from the end of a request to the end of its reply */
static u64 ledbus_uart_reply_ns(const struct ledbus_uart *uart,
				const struct ledbus_uart_request *request)
{
	return (u64)request->delay_us * NSEC_PER_USEC + request->reply_len * uart->tx.char_ns;
}

/*
 * Waits until the ring begins with the reply, and notes whether an echo came first.
 * Returns whether the reply has its full length.
 */
static bool ledbus_uart_wait_past_echo(struct ledbus_chip *chip,
				       const struct ledbus_uart_request *request)
{
	struct ledbus_uart *uart = chip->bus->link;
	u64 after_ns = ledbus_uart_reply_ns(uart, request);
	bool wait_long = !request->no_long_wait;
	bool complete;

	if (uart->echo.state != LEDBUS_ECHO_YES) {
		complete = ledbus_uart_wait_reply(chip, request->reply_len, after_ns, wait_long);
		if (!ledbus_uart_echo_detect(uart, request, ledbus_uart_deadline(uart, after_ns)))
			return complete;
	}

	ledbus_uart_rx_expect_echo(uart->port, request->packet, request->len);
	complete = ledbus_uart_wait_reply(chip, request->reply_len, after_ns, wait_long);
	if (ledbus_uart_rx_end_echo(uart->port))
		uart->echo.state = LEDBUS_ECHO_YES;
	else
		uart->echo.state = LEDBUS_ECHO_UNKNOWN;
	return complete;
}

/*
 * Returns whether more bytes follow a reply, which was then only part of somebody
 * else's traffic. One repeated byte can pass for a reply: zeros have a CRC of zero.
 * So on a wire with @recent_trouble, such a reply must be followed by silence.
 */
static bool ledbus_uart_has_surplus(struct ledbus_uart *uart,
				    const struct ledbus_uart_request *request, bool recent_trouble)
{
	ktime_t deadline = ledbus_uart_deadline(uart, ledbus_uart_reply_ns(uart, request));

	if (recent_trouble && !memchr_inv(request->reply, request->reply[0], request->reply_len))
		return ledbus_uart_rx_wait(uart->port, 1, deadline);
	return ledbus_uart_rx_peek(uart->port, NULL, 0);
}

static int ledbus_uart_receive(struct ledbus_chip *chip, const struct ledbus_uart_request *request,
			       bool recent_trouble)
{
	struct ledbus_uart *uart = chip->bus->link;
	u64 after_ns = ledbus_uart_reply_ns(uart, request);
	bool complete = ledbus_uart_wait_past_echo(chip, request);
	size_t count = ledbus_uart_read(chip->bus, request->reply, request->reply_len);

	if (!complete) {
		ledbus_uart_note_missing_reply(chip, after_ns);
		return count ? -EBADMSG : -ETIMEDOUT;
	}

	if (ledbus_uart_reply_is_stale(uart, after_ns))
		return -EBADMSG;
	if (!request->check)
		return 0;
	if (!request->check(chip, request))
		return -EBADMSG;
	return ledbus_uart_has_surplus(uart, request, recent_trouble) ? -EBADMSG : 0;
}

/* Makes sure that no earlier byte can be taken for the request's echo or its reply. */
static void ledbus_uart_clear_way(struct ledbus *bus, const struct ledbus_uart_request *request)
{
	struct ledbus_uart *uart = bus->link;

	if (uart->stray_bytes || uart->echo.state == LEDBUS_ECHO_UNKNOWN ||
	    ledbus_uart_echo_is_ambiguous(uart, request->packet, request->len))
		ledbus_uart_discard(bus);
	else
		ledbus_uart_rx_clear(uart->port);
}

static void ledbus_uart_note_good_reply(struct ledbus_uart *uart)
{
	if (uart->echo.state == LEDBUS_ECHO_UNKNOWN)
		uart->echo.state = LEDBUS_ECHO_NO;
	uart->echo.history_len = 0;
	uart->timeout.last_reply_at = ktime_get();
	uart->explain_at = KTIME_MAX;
	ledbus_uart_tx_mark_idle(uart);
}

static void ledbus_uart_note_bad_reply(struct ledbus_uart *uart,
				       const struct ledbus_uart_request *request)
{
	/* If other bytes were taken for the reply, the real one has yet to begin. */
	ledbus_uart_tx_yield(uart, ledbus_uart_reply_ns(uart, request) + uart->tx.char_ns);
	uart->stray_bytes = true;
	uart->heard_garbage = true;
}

/* Sends a request once. */
static int ledbus_uart_try(struct ledbus_chip *chip, const struct ledbus_uart_request *request)
{
	struct ledbus_uart *uart = chip->bus->link;
	ktime_t last_long_wait_at = uart->timeout.last_long_wait_at;
	bool recent_trouble = uart->stray_bytes;
	int error;

	ledbus_uart_clear_way(chip->bus, request);
	error = ledbus_uart_send(chip->bus, request->packet, request->len);
	if (error)
		return error;

	error = ledbus_uart_receive(chip, request, recent_trouble);
	if (!error) {
		/* Only long waits that bring nothing count against the limit on them. */
		uart->timeout.last_long_wait_at = last_long_wait_at;
		ledbus_uart_note_good_reply(uart);
		return 0;
	}

	if (error == -EBADMSG)
		ledbus_uart_note_bad_reply(uart, request);
	ledbus_uart_release_break(uart);
	return error;
}

/* The core logs each chip that is offline. If none has ever answered, the port may be at fault. */
static void ledbus_uart_explain_silence(struct ledbus_uart *uart)
{
	const char *heard = "nothing";

	if (ktime_get() < uart->explain_at)
		return;
	uart->explain_at = KTIME_MAX;

	if (uart->heard_garbage)
		heard = "only garbage";
	else if (uart->echo.state == LEDBUS_ECHO_YES)
		heard = "only its own echo";

	dev_warn(uart->dev,
		 "no chip has answered at %u bit/s, and %s has received %s. If power and wiring are right, the port may not use the rate or format that it reports; check it with 'ledbus scan', or try another\n",
		 uart->described_rate, tty_name(uart->port->tty), heard);
}

/**
 * ledbus_uart_transfer() - send a request and wait for its reply
 * @chip: the chip that is to answer
 * @request: the request. Replies to packets before it must have been read.
 *
 * Unless the request is marked to go once, it is sent again after a damaged
 * reply, and after silence from a chip that answered the last request.
 *
 * Return: 0, -EBADMSG, -ETIMEDOUT, or the port's error.
 */
int ledbus_uart_transfer(struct ledbus_chip *chip, const struct ledbus_uart_request *request)
{
	unsigned int tries = request->once ? 1 : LEDBUS_UART_TRIES;
	struct ledbus_uart *uart = chip->bus->link;
	int error;

	if (chip->answering && !request->once)
		ledbus_uart_begin_break_trial(uart);

	for (;;) {
		error = ledbus_uart_try(chip, request);
		ledbus_uart_end_break_trial(uart, !error);

		if (error == -EBADMSG)
			ledbus_count(chip->bus, LEDBUS_CHECKSUM_ERRORS);
		else if (error == -ETIMEDOUT)
			ledbus_count(chip->bus, LEDBUS_TIMEOUTS);
		else
			break;

		if (!--tries || (error == -ETIMEDOUT && !chip->answering))
			break;
		ledbus_count(chip->bus, LEDBUS_RETRIES);
	}

	if (error)
		ledbus_uart_explain_silence(uart);

	/* A damaged reply, or one that was not waited for long, does not show that it is gone. */
	if (!error || (error != -EBADMSG && !request->no_long_wait))
		chip->answering = !error;
	return error;
}
EXPORT_SYMBOL_GPL(ledbus_uart_transfer);

/**
 * ledbus_uart_raw() - &ledbus_ops.raw for a chip on a UART
 * @chip: the chip
 * @packet: the bytes to send, checksum and all
 * @len: how many
 * @reply: where the reply goes, unchecked
 * @reply_len: its length, or 0
 *
 * Return: @reply_len, or an error.
 */
int ledbus_uart_raw(struct ledbus_chip *chip, const u8 *packet, size_t len, u8 *reply,
		    size_t reply_len)
{
	const struct ledbus_uart_request request = {
		.packet = packet,
		.len = len,
		.reply = reply,
		.reply_len = reply_len,
		.delay_us = LEDBUS_UART_LONG_WAIT_MS * USEC_PER_MSEC,
		.once = true,
	};
	int error;

	if (reply_len)
		error = ledbus_uart_transfer(chip, &request);
	else
		error = ledbus_uart_send(chip->bus, packet, len);

	/* The reply may be longer than the user expected. */
	ledbus_uart_discard(chip->bus);
	return error ?: reply_len;
}
EXPORT_SYMBOL_GPL(ledbus_uart_raw);
