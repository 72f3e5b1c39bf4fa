// SPDX-License-Identifier: GPL-2.0
/*
 * Requests and their replies on the UART link.
 *
 * Behind a transceiver the host hears its own bytes, and on plain wires it does
 * not. The link finds out from each request: a reply either follows the echo of
 * its request, or comes with none. It learns in the same way how late the port
 * delivers, so that a silent chip costs a fast port little and a slow port
 * still works.
 */
#include "link/uart-internal.h"

#define LEDBUS_UART_TRIES	3
/* A PL011 reports the last bytes of a reply after 32 idle bit times. */
#define LEDBUS_UART_IDLE_CHARS	4

/* How long and how often the link waits beyond its usual latency for a late reply */
#define LEDBUS_UART_PATIENCE_MS	25
#define LEDBUS_UART_PATIENT_MS	200
#define LEDBUS_UART_MAX_LATENCY_NS	(100 * NSEC_PER_MSEC)

/* When bytes that end @after_ns after the last packet have to be here */
ktime_t ledbus_uart_deadline(const struct ledbus_uart *uart, u64 after_ns)
{
	return ktime_add_ns(uart->idle_at,
			    after_ns + LEDBUS_UART_IDLE_CHARS * uart->char_ns + uart->latency_ns);
}

/**
 * ledbus_uart_may_echo() - tell whether the host may be hearing its own bytes
 * @bus: the bus
 *
 * Return: false once ledbus_uart_transfer() has shown that it does not.
 */
bool ledbus_uart_may_echo(const struct ledbus *bus)
{
	const struct ledbus_uart *uart = bus->link;

	return uart->echo != LEDBUS_ECHO_NO;
}
EXPORT_SYMBOL_GPL(ledbus_uart_may_echo);

/*
 * Waiting long holds up frames. It is worth it for a chip that answered last
 * time, or when no chip answers in time at all.
 */
static bool ledbus_uart_may_linger(struct ledbus_uart *uart, const struct ledbus_chip *chip)
{
	ktime_t now = ktime_get();
	ktime_t lately = ktime_sub_ms(now, LEDBUS_UART_PATIENT_MS);

	if (uart->patient_at > lately || (!chip->answering && uart->answered_at > lately))
		return false;

	uart->patient_at = now;
	return true;
}

static void ledbus_uart_learn_latency(struct ledbus_uart *uart, s64 late_ns)
{
	uart->latency_ns = clamp_t(s64, late_ns + late_ns / 2, uart->latency_ns,
				   uart->least_latency_ns + LEDBUS_UART_MAX_LATENCY_NS);
}

/* Waits on past a deadline. If the bytes come, the port is allowed that long from now on. */
static bool ledbus_uart_linger(struct ledbus_chip *chip, size_t len, ktime_t deadline)
{
	struct ledbus_uart *uart = chip->bus->link;

	if (!ledbus_uart_may_linger(uart, chip) ||
	    !ledbus_uart_wait(uart->port, len, ktime_add_ms(deadline, LEDBUS_UART_PATIENCE_MS)))
		return false;

	ledbus_uart_learn_latency(uart, uart->latency_ns + ktime_get() - deadline);
	return true;
}

/* Notes that a reply may yet come, unless the chip is known to be dead on a prompt port. */
static void ledbus_uart_give_up(struct ledbus_chip *chip, u64 after_ns)
{
	struct ledbus_uart *uart = chip->bus->link;

	if (uart->prompt && !chip->answering)
		return;

	if (ktime_get() >= uart->owed_until)
		uart->owed_since = min(uart->idle_at, ktime_get());
	uart->owed_until = ktime_add_ms(ledbus_uart_deadline(uart, after_ns),
					LEDBUS_UART_PATIENCE_MS);
	uart->prompt = false;
}

/*
 * A reply does not say which request it is for. If the one just read was owed to
 * an earlier request, the right one follows it, and is no later than that was.
 */
static bool ledbus_uart_reply_was_owed(struct ledbus_uart *uart, u64 after_ns)
{
	s64 late_ns = min_t(s64, ktime_get() - uart->owed_since,
			    LEDBUS_UART_PATIENCE_MS * NSEC_PER_MSEC);
	bool owed = uart->idle_at < uart->owed_until &&
		    ledbus_uart_wait(uart->port, 1, ledbus_uart_deadline(uart, after_ns + late_ns));

	if (owed)
		ledbus_uart_learn_latency(uart, late_ns);
	uart->owed_until = 0;
	uart->prompt = !owed;
	return owed;
}

static bool ledbus_uart_wait_reply(struct ledbus_chip *chip, size_t len, u64 after_ns, bool hasty)
{
	struct ledbus_uart *uart = chip->bus->link;
	ktime_t deadline = ledbus_uart_deadline(uart, after_ns);

	if (!ledbus_uart_wait(uart->port, len, deadline))
		return !hasty && ledbus_uart_linger(chip, len, deadline);

	/* Creep back while replies come in the first half of the time allowed. */
	if (deadline - ktime_get() > uart->latency_ns / 2)
		uart->latency_ns -= (uart->latency_ns - uart->least_latency_ns) / 16;
	return true;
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
	ktime_t deadline = ledbus_uart_deadline(uart, after_ns);

	if (!len || ledbus_uart_wait(uart->port, len, deadline))
		return true;

	/* On a port that has been prompt, what is missing was lost. */
	if (uart->latency_ns - uart->least_latency_ns > NSEC_PER_USEC &&
	    ledbus_uart_linger(chip, len, deadline))
		return true;

	ledbus_count(chip->bus, LEDBUS_TIMEOUTS);
	uart->in_step = false;
	return false;
}
EXPORT_SYMBOL_GPL(ledbus_uart_await);

/* Tells whether the bytes that ended a wait may be an echo, after a break's 0. */
static bool ledbus_uart_echo_begins(struct ledbus_uart *uart, const u8 *packet, size_t len)
{
	size_t skip = uart->variant->break_bits ? 1 : 0;
	u8 heard[LEDBUS_UART_MAX_PACKET];
	size_t count;

	count = ledbus_uart_peek(uart->port, heard, sizeof(heard));

	/* Another CPU may have completed it since, which empties the ring. */
	if (ledbus_uart_echo_seen(uart->port))
		return true;

	if (count >= len + skip || (skip && heard[0]))
		return false;
	return !memcmp(heard + skip, packet, count - skip);
}

static int ledbus_uart_receive(struct ledbus_chip *chip, const struct ledbus_uart_request *request)
{
	struct ledbus_uart *uart = chip->bus->link;
	struct ledbus_uart_port *port = uart->port;
	u64 after_ns = (u64)request->delay_us * NSEC_PER_USEC + request->reply_len * uart->char_ns;
	bool whole = ledbus_uart_wait_reply(chip, request->reply_len, after_ns, request->hasty);
	size_t count;

	/* If it is an echo after all, the ring empties when that ends, and the reply follows. */
	if (whole && uart->echo != LEDBUS_ECHO_YES &&
	    ledbus_uart_echo_begins(uart, request->packet, request->len)) {
		ledbus_uart_require_echo(port, true);
		ledbus_uart_wait(port, request->reply_len, ledbus_uart_deadline(uart, after_ns));
	}

	count = ledbus_uart_read(chip->bus, request->reply, request->reply_len);
	if (!whole || count < request->reply_len) {
		ledbus_uart_give_up(chip, after_ns);
		/* A damaged echo says nothing about the chip, but part of a reply does. */
		return count ? -EBADMSG : -ETIMEDOUT;
	}

	if (ledbus_uart_reply_was_owed(uart, after_ns))
		return -EBADMSG;
	return !request->check || request->check(chip, request) ? 0 : -EBADMSG;
}

static int ledbus_uart_try(struct ledbus_chip *chip, const struct ledbus_uart_request *request)
{
	struct ledbus *bus = chip->bus;
	struct ledbus_uart *uart = bus->link;
	ktime_t patient_at = uart->patient_at;
	bool echoed;
	int error;

	/* Only a known echo tells where the stream before a request ends. */
	if (!uart->in_step || uart->echo == LEDBUS_ECHO_UNKNOWN)
		ledbus_uart_discard(bus);

	ledbus_uart_watch_echo(uart->port, request->packet, request->len);
	ledbus_uart_require_echo(uart->port, uart->echo == LEDBUS_ECHO_YES);
	error = ledbus_uart_send(bus, request->packet, request->len) ?:
		ledbus_uart_receive(chip, request);
	echoed = ledbus_uart_echo_seen(uart->port);
	ledbus_uart_watch_echo(uart->port, NULL, 0);

	if (echoed)
		uart->echo = LEDBUS_ECHO_YES;
	else if (!error)
		uart->echo = LEDBUS_ECHO_NO;
	else if (error == -EBADMSG || uart->echo == LEDBUS_ECHO_YES)
		uart->echo = LEDBUS_ECHO_UNKNOWN;

	if (!error) {
		/* A long wait that paid does not count, as the next reply may be later still. */
		uart->patient_at = patient_at;
		uart->answered_at = ktime_get();
		uart->idle_at = uart->answered_at;
		uart->drained = true;
	} else if (error == -EBADMSG) {
		/* If old bytes were taken for it, the reply has yet to begin. */
		uart->idle_at = ktime_add_ns(max(uart->idle_at, ktime_get()),
					     (u64)request->delay_us * NSEC_PER_USEC +
					     (request->reply_len + 1) * uart->char_ns);
		ledbus_uart_pause(bus, 0);
		uart->in_step = false;
	}
	return error;
}

/**
 * ledbus_uart_transfer() - send a request and wait for its reply
 * @chip: the chip that is to answer
 * @request: the request. Replies to packets before it must have been read.
 *
 * The request is sent again after a damaged reply, and after silence from a
 * chip that answered the last one, unless it is marked to go once.
 *
 * Return: 0, -EBADMSG, -ETIMEDOUT, or the port's error.
 */
int ledbus_uart_transfer(struct ledbus_chip *chip, const struct ledbus_uart_request *request)
{
	unsigned int tries = request->once ? 1 : LEDBUS_UART_TRIES;
	int error;

	for (;;) {
		error = ledbus_uart_try(chip, request);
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

	if (!error || (error != -EBADMSG && !request->hasty))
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
		.delay_us = LEDBUS_UART_PATIENCE_MS * USEC_PER_MSEC,
		.once = true,
	};
	int error;

	if (reply_len)
		error = ledbus_uart_transfer(chip, &request);
	else
		error = ledbus_uart_send(chip->bus, packet, len);

	/* The chip may have more to say than the user knew. */
	ledbus_uart_discard(chip->bus);
	return error ?: reply_len;
}
EXPORT_SYMBOL_GPL(ledbus_uart_raw);
