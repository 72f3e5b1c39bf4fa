// SPDX-License-Identifier: GPL-2.0
/*
 * Searching a serial port for each type of chip, at each rate and CRC.
 */
#include <string.h>

#include "scan/uart.h"

/* A line that is stuck low gives zeros, and those pass a CRC that starts at 0. */
bool uart_is_blank(const u8 *reply, size_t len)
{
	return !*reply && !memcmp(reply, reply + 1, len - 1);
}

/* Returns the CRC's start value with which chips answered, or -1. */
int uart_try_rates(struct uart *uart, const struct roll_call *call, const unsigned int *rates,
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

int scan_tty(struct scan *scan)
{
	struct uart uart;
	int status = uart_open(&uart, scan);

	if (status)
		return status;

	for_each_type_to_scan(type, scan, LINK_TTY)
		if (!uart.status)
			type->scan_uart(&uart);

	uart_close(&uart);
	return uart.status;
}
