/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A serial port, as a scan uses it: formats, packets, breaks and received bytes.
 */
#ifndef TOOL_SCAN_SERIAL_H
#define TOOL_SCAN_SERIAL_H

#include <asm/termbits.h>

#include "link/crc16.h"
#include "scan/scan.h"

/* The longest character: 8E2 */
#define UART_CHAR_BITS		12
/* Holds the echo of one request under every CRC */
#define UART_STREAM_SIZE	4096

enum uart_format {
	UART_8N1,
	UART_8E2,
	UART_FORMATS
};

/**
 * struct uart - an open port
 * @scan: the search
 * @fd: the port
 * @before: its settings as they were
 * @pty: it has no format and no breaks, and a 0 stands for one
 * @has_fifo: it is a UART of the host's own, whose line status is up to date
 * @rate: the present rate
 * @format: the present format
 * @fastest: for each format, the highest rate that was set
 * @echoes: the last request came back
 * @crc: the CRC-16 with which chips have answered
 * @status: not 0 once an error has been reported, after which nothing is sent
 */
struct uart {
	struct scan *scan;
	int fd;
	struct termios2 before;
	bool pty;
	bool has_fifo;
	unsigned int rate;
	enum uart_format format;
	unsigned int fastest[UART_FORMATS];
	bool echoes;
	struct ledbus_crc16 crc;
	int status;
};

struct stream {
	u8 data[UART_STREAM_SIZE];
	size_t len;
};

int uart_open(struct uart *uart, struct scan *scan);
void uart_close(struct uart *uart);
bool uart_set_format(struct uart *uart, unsigned int rate, enum uart_format format);
s64 uart_bits_ns(const struct uart *uart, size_t bits);
void uart_send(struct uart *uart, const u8 *packet, size_t len);
bool uart_break(struct uart *uart, s64 duration_ns);
bool uart_hear(struct uart *uart, struct stream *heard, s64 deadline);
void uart_hear_until(struct uart *uart, struct stream *heard, s64 deadline);
void uart_check_speed(struct uart *uart, enum uart_format format);

#endif
