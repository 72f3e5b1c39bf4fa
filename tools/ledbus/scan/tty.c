// SPDX-License-Identifier: GPL-2.0
/*
 * The three chips on a UART. Each is asked for registers that are not all 0,
 * and which reading does not change.
 */
#include <errno.h>
#include <linux/bitfield.h>
#include <string.h>

#include "chips/ind83080/protocol.h"
#include "chips/max25608/protocol.h"
#include "chips/sa33756/protocol.h"
#include "lib/clock.h"
#include "scan/uart.h"

/* Any port has it, and neither of the other chips, so they hear noise. */
#define MAX25608_SCAN_RATE	115200
#define SA33756_WAKE_NS		(1200 * 1000)
#define SA33756_AWAKE_NS	(5 * NS_PER_MS)
#define SA33756_CONFIG_LEN	(SA33756_BAUD + 1)
#define IND83080_NAME_LEN	4

static const unsigned int sa33756_rates[] = { 1000000, 500000, 250000, 125000 };
static const unsigned int ind83080_rates[] = IND83080_RATES;

/* A line that is stuck low gives zeros, and those pass a CRC that starts at 0. */
static bool is_blank(const u8 *reply, size_t len)
{
	return !*reply && !memcmp(reply, reply + 1, len - 1);
}

static size_t max25608_ask(u8 *packet, unsigned int address, u16 crc_start)
{
	max25608_encode_read(packet, address, MAX25608_NO_OP);
	return MAX25608_READ_SIZE;
}

static bool max25608_answers(struct uart *uart, const u8 *reply, u16 crc_start)
{
	struct scan *scan = uart->scan;
	u16 value;
	int error = max25608_decode_reply(reply, &value);

	if (error == -EPROTO || FIELD_GET(MAX25608_CONSTANT_TEST, value) != MAX25608_TEST_PATTERN)
		return false;

	if (error) {
		scan_add(&scan->properties, "maxim,ignore-reply-crc = yes");
		scan_add(&scan->notes, "Replies fail the assumed CRC. Please report that.");
	}
	return true;
}

static size_t sa33756_ask(u8 *packet, unsigned int address, u16 crc_start)
{
	return sa33756_encode_read(packet, crc_start, address, SA33756_IN_REGISTERS,
				   SA33756_SYSCFG0, SA33756_CONFIG_LEN);
}

static bool sa33756_answers(struct uart *uart, const u8 *reply, u16 crc_start)
{
	return !is_blank(reply, SA33756_CONFIG_LEN + SA33756_CRC_LEN) &&
	       sa33756_reply_is_good(reply, SA33756_CONFIG_LEN + SA33756_CRC_LEN, crc_start);
}

static size_t ind83080_ask(u8 *packet, unsigned int address, u16 crc_start)
{
	const struct ind83080_access read = {
		IND83080_READ, address, IND83080_ASICNAME, IND83080_NAME_LEN
	};

	return ind83080_encode(packet, crc_start, &read, NULL);
}

static bool ind83080_answers(struct uart *uart, const u8 *reply, u16 crc_start)
{
	return !is_blank(reply, IND83080_NAME_LEN) &&
	       ind83080_reply_ok(reply, IND83080_NAME_LEN + IND83080_CRC_LEN, crc_start);
}

static const struct roll_call max25608_call = {
	.type = "max25608",
	.max_address = MAX25608_MAX_ADDRESS,
	.quiet_ms = MAX25608_DEAF_MS + 3,
	.any_rate = true,
	.reply_len = MAX25608_REPLY_SIZE,
	.encode = max25608_ask,
	.is_reply = max25608_answers,
};

static const struct roll_call sa33756_call = {
	.type = "sa33756",
	.max_address = SA33756_MAX_ADDRESS,
	.reply_len = SA33756_CONFIG_LEN + SA33756_CRC_LEN,
	.encode = sa33756_ask,
	.is_reply = sa33756_answers,
};

static const struct roll_call ind83080_call = {
	.type = "ind83080",
	.max_address = IND83080_MAX_ID,
	.break_bits = IND83080_BREAK_BITS,
	.reply_len = IND83080_NAME_LEN + IND83080_CRC_LEN,
	.encode = ind83080_ask,
	.is_reply = ind83080_answers,
};

/* Returns whether there is reason to look for this type. */
static bool is_open(const struct uart *uart, const struct roll_call *call)
{
	const struct scan *scan = uart->scan;

	return !uart->status && !interrupted() && !scan->chip_count &&
	       (!scan->only || !strncmp(scan->only->name, call->type, strlen(call->type)));
}

/* Returns the CRC's start value with which chips answered, or -1. */
static int try_rates(struct uart *uart, const struct roll_call *call, const unsigned int *rates,
		     size_t count)
{
	struct scan *scan = uart->scan;
	unsigned int fastest = 0;

	for (size_t c = 0; c < scan->crc_starts.count; c++) {
		unsigned int crc_start = scan->crc_starts.items[c];

		for (size_t r = 0; r < count; r++) {
			if (!uart_set_format(uart, rates[r], false))
				scan_add(&scan->notes, "The port cannot run at %u bit/s.",
					 rates[r]);
			else if (uart_call_roll(uart, call, crc_start))
				fastest = max(fastest, rates[r]);
		}
		if (!fastest)
			continue;

		scan_add(&scan->properties, "current-speed = %u", fastest);
		scan_add(&scan->properties, "%s,crc-start = 0x%04x", scan->type->vendor, crc_start);
		if (crc_start)
			scan_add(&scan->notes,
				 "The CRC does not start at the assumed 0. Please report that.");
		return crc_start;
	}
	return -1;
}

static void find_max25608(struct uart *uart)
{
	struct scan *scan = uart->scan;

	if (!uart_set_format(uart, MAX25608_SCAN_RATE, true)) {
		scan_add(&scan->notes, "The port lacks the parity or two stop bits of a max25608.");
		return;
	}
	if (!uart_call_roll(uart, &max25608_call, 0))
		return;

	scan_add(&scan->notes, "These chips follow the host's rate.");
	if (scan->only)
		scan->type = scan->only;
	else if (uart->echoes)
		scan->type = chip_type_find("max25608b");
	else
		scan_add(&scan->notes, "A max25608c answers alike: see the package.");
	if (uart->echoes)
		scan_add(&scan->notes, "The wire echoes, which only the max25608b bears.");
}

static void put_sa33756_to_sleep(struct uart *uart, u16 crc_start)
{
	const struct scan *scan = uart->scan;
	u8 packet[SA33756_MAX_PACKET];

	for (size_t i = 0; i < scan->chip_count; i++) {
		uart_set_format(uart, scan->chips[i].rate, false);
		uart_send(uart, packet,
			  sa33756_encode_write(packet, crc_start, scan->chips[i].address,
					       SA33756_SLEEP, &(u8){ 1 }, 1));
		sleep_through(clock_now() + SA33756_AWAKE_NS);
	}
}

static void find_sa33756(struct uart *uart)
{
	int crc_start;

	try_rates(uart, &sa33756_call, sa33756_rates, ARRAY_SIZE(sa33756_rates));
	if (!is_open(uart, &sa33756_call) || !uart_break(uart, SA33756_WAKE_NS))
		return;

	sleep_until(clock_now() + SA33756_AWAKE_NS);
	crc_start = try_rates(uart, &sa33756_call, sa33756_rates, ARRAY_SIZE(sa33756_rates));
	if (crc_start < 0)
		return;

	put_sa33756_to_sleep(uart, crc_start);
	scan_add(&uart->scan->notes, "The chips were asleep, and are so again.");
}

/*
 * The order matters. What is meant for the others could break off a packet of a
 * MAX25608's, which then lights up, and an iND83080's breaks could wake an SA33756.
 */
int scan_tty(struct scan *scan)
{
	struct uart uart;
	int status = uart_open(&uart, scan);

	if (status)
		return status;

	if (is_open(&uart, &max25608_call))
		find_max25608(&uart);
	if (is_open(&uart, &sa33756_call))
		find_sa33756(&uart);
	if (is_open(&uart, &ind83080_call))
		try_rates(&uart, &ind83080_call, ind83080_rates, ARRAY_SIZE(ind83080_rates));

	uart_close(&uart);
	return uart.status;
}
