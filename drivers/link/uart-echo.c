// SPDX-License-Identifier: GPL-2.0
/*
 * Telling the host's own bytes from a chip's reply.
 *
 * Behind a transceiver the host hears its own bytes, and on plain wires it does
 * not. Levels and registers can hold any bytes, so content alone proves nothing:
 *
 * - On a wire that is not known to echo, only the first bytes after a request can
 *   be its echo. They are its echo if they match it and there are more bytes than
 *   a reply has.
 * - On a wire that echoes, the reply follows the first copy of the request. If an
 *   earlier packet holds such a copy too, the request waits until the echo of that
 *   packet has passed.
 *
 * A port may report a break as any number of zeros, including none.
 */
#include "link/uart-internal.h"

/**
 * ledbus_uart_may_echo() - tell whether the host may be hearing its own bytes
 * @bus: the bus
 *
 * Return: false once ledbus_uart_transfer() has shown that it does not.
 */
bool ledbus_uart_may_echo(const struct ledbus *bus)
{
	const struct ledbus_uart *uart = bus->link;

	return uart->echo.state != LEDBUS_ECHO_NO;
}
EXPORT_SYMBOL_GPL(ledbus_uart_may_echo);

/* Records a packet that was sent. Zeros are left out, because breaks add some to the echo. */
void ledbus_uart_echo_record(struct ledbus_uart *uart, const u8 *packet, size_t len)
{
	struct ledbus_uart_echo *echo = &uart->echo;

	if (echo->state != LEDBUS_ECHO_YES)
		return;

	for (; len--; packet++)
		if (*packet)
			echo->history[echo->history_len++ % LEDBUS_UART_HISTORY_SIZE] = *packet;
}

/* Returns whether a copy of @bytes would begin at @start, if they were sent next. */
static bool ledbus_uart_history_matches(const struct ledbus_uart_echo *echo, unsigned int start,
					const u8 *bytes, size_t len)
{
	unsigned int recorded = echo->history_len - start;
	size_t i;

	for (i = 0; i < len; i++) {
		u8 sent = i < recorded ? echo->history[(start + i) % LEDBUS_UART_HISTORY_SIZE] :
					 bytes[i - recorded];

		if (sent != bytes[i])
			return false;
	}
	return true;
}

/* Returns whether the echo of earlier packets could be taken for that of @packet. */
bool ledbus_uart_echo_is_ambiguous(const struct ledbus_uart *uart, const u8 *packet, size_t len)
{
	const struct ledbus_uart_echo *echo = &uart->echo;
	u8 bytes[LEDBUS_UART_MAX_PACKET];
	unsigned int start = 0;
	size_t i, count = 0;

	if (echo->history_len > LEDBUS_UART_HISTORY_SIZE) {
		/* On a very slow port, even the echo of overwritten bytes may still come. */
		if (uart->timeout.latency_ns / uart->tx.char_ns > LEDBUS_UART_HISTORY_SIZE / 2)
			return true;
		start = echo->history_len - LEDBUS_UART_HISTORY_SIZE;
	}

	for (i = 0; i < len && count < sizeof(bytes); i++)
		if (packet[i])
			bytes[count++] = packet[i];

	for (; start != echo->history_len; start++)
		if (ledbus_uart_history_matches(echo, start, bytes, count))
			return true;
	return false;
}

/*
 * Compares what has been received with a request, ignoring the zeros of its break.
 * Returns how many bytes match, or -ENOMSG if one differs.
 */
static int ledbus_uart_match_request(struct ledbus_uart *uart,
				     const struct ledbus_uart_request *request)
{
	u8 heard[LEDBUS_UART_MAX_PACKET];
	size_t count, zeros = 0;

	count = min(ledbus_uart_rx_peek(uart->port, heard, sizeof(heard)), sizeof(heard));
	while (uart->variant->break_bits && zeros < count && !heard[zeros])
		zeros++;

	count = min(count - zeros, request->len);
	return memcmp(heard + zeros, request->packet, count) ? -ENOMSG : count;
}

/*
 * For a wire that is not known to echo. Call this once as many bytes as the reply
 * has were received, or have failed to come. Returns whether they begin an echo.
 */
bool ledbus_uart_echo_detect(struct ledbus_uart *uart, const struct ledbus_uart_request *request,
			     ktime_t deadline)
{
	bool plain = uart->echo.state == LEDBUS_ECHO_NO;
	int matched = ledbus_uart_match_request(uart, request);

	/* Replies of zeros are common, so they are not held up on a wire that has proved plain. */
	if (matched < 0 || (!matched && plain))
		return false;

	/* A plain wire never carries more than the reply. */
	if (ledbus_uart_rx_wait(uart->port, request->reply_len + 1, deadline))
		return ledbus_uart_match_request(uart, request) > 0;

	/*
	 * An exact copy of the request, and nothing else, is either the echo on a wire
	 * whose chip is silent or a very unlikely reply. Earlier requests decide.
	 */
	if (plain && ledbus_uart_rx_peek(uart->port, NULL, 0) == request->reply_len)
		return false;
	return ledbus_uart_match_request(uart, request) == request->len;
}
