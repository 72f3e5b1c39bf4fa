/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Asking every address on a serial port whether a chip is there.
 */
#ifndef TOOL_SCAN_UART_H
#define TOOL_SCAN_UART_H

#include "scan/serial.h"

#define UART_MAX_REQUEST	8

/**
 * struct roll_call - how to ask one type of chip whether it is there
 * @type: its name
 * @max_address: the last address
 * @rates: the rates that it can be at, the factory's first; NULL if it follows the host's
 * @rate_count: how many
 * @break_bits: the break before each request, or 0
 * @quiet_ms: the silence that a chip needs after anything that it did not expect
 * @error_reply: the byte with which a chip may answer a wrong CRC, or 0
 * @crc_offset: how many bytes at the start of a request its CRC-16 leaves out
 * @reply_len: the length of a reply
 * @prepare: optional; makes a broadcast that chips need before they can answer,
 *	and returns its length
 * @encode: makes a read of registers that are not all alike, and that reading does
 *	not change; returns its length
 * @is_reply: tells whether that many bytes are a good one; NULL if it ends in a CRC-16
 */
struct roll_call {
	const char *type;
	unsigned int max_address;
	const unsigned int *rates;
	size_t rate_count;
	unsigned int break_bits;
	unsigned int quiet_ms;
	u8 error_reply;
	size_t crc_offset;
	size_t reply_len;
	size_t (*prepare)(u8 *packet, const struct ledbus_crc16 *crc);
	size_t (*encode)(u8 *packet, unsigned int address, const struct ledbus_crc16 *crc);
	bool (*is_reply)(struct uart *uart, const u8 *reply);
};

/* uart.c */
void uart_prepare(struct uart *uart, const struct roll_call *call, const struct ledbus_crc16 *crcs,
		  size_t count);
bool uart_any_answer(struct uart *uart, const struct roll_call *call, unsigned int address,
		     const struct ledbus_crc16 *crcs, size_t count);
bool uart_ask(struct uart *uart, const struct roll_call *call, unsigned int address,
	      const struct ledbus_crc16 *crc);
bool uart_call_roll(struct uart *uart, const struct roll_call *call,
		    const struct ledbus_crc16 *crc);

/* crc.c */
bool uart_try_usual_crcs(struct uart *uart, const struct roll_call *call);
bool uart_search_crcs(struct uart *uart, const struct roll_call *call);

#endif
