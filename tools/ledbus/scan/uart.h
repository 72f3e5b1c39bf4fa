/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Calling the roll on a serial port.
 */
#ifndef TOOL_SCAN_UART_H
#define TOOL_SCAN_UART_H

#include <asm/termbits.h>

#include "scan/scan.h"

#define UART_MAX_REQUEST	8

/**
 * struct uart - an open port
 * @scan: the search
 * @fd: the port
 * @before: its settings as they were
 * @pty: it has no format and no breaks, and a 0 stands for one
 * @rate: the present rate
 * @echoes: the last request came back
 * @status: not 0 once an error has been reported, after which nothing is sent
 */
struct uart {
	struct scan *scan;
	int fd;
	struct termios2 before;
	bool pty;
	unsigned int rate;
	bool echoes;
	int status;
};

/**
 * struct roll_call - how to ask one type of chip whether it is there
 * @type: its name
 * @max_address: the last address
 * @break_bits: the break before each request, or 0
 * @quiet_ms: the silence that a chip needs after anything that it did not expect
 * @any_rate: the chips follow the host's rate
 * @reply_len: the length of a reply
 * @encode: makes a read of registers that are not all 0, and that reading does
 *	not change; returns its length
 * @is_reply: tells whether that many bytes are a good one
 */
struct roll_call {
	const char *type;
	unsigned int max_address;
	unsigned int break_bits;
	unsigned int quiet_ms;
	bool any_rate;
	size_t reply_len;
	size_t (*encode)(u8 *packet, unsigned int address, u16 crc_start);
	bool (*is_reply)(struct uart *uart, const u8 *reply, u16 crc_start);
};

int uart_open(struct uart *uart, struct scan *scan);
void uart_close(struct uart *uart);
bool uart_set_format(struct uart *uart, unsigned int rate, bool even_two);
bool uart_break(struct uart *uart, s64 duration_ns);
void uart_send(struct uart *uart, const u8 *packet, size_t len);
bool uart_call_roll(struct uart *uart, const struct roll_call *call, u16 crc_start);

/* tty.c */
bool uart_is_blank(const u8 *reply, size_t len);
int uart_try_rates(struct uart *uart, const struct roll_call *call, const unsigned int *rates,
		   size_t count);

#endif
