// SPDX-License-Identifier: GPL-2.0
/*
 * Searching a serial port: first for each type of chip as it is assumed to be, then
 * with other CRCs. If nothing answers, the port itself is checked.
 */
#include "lib/clock.h"
#include "scan/uart.h"

int scan_tty(struct scan *scan)
{
	struct uart uart;
	int status = uart_open(&uart, scan);

	if (status)
		return status;

	for_each_type_to_scan(type, scan, LINK_TTY)
		if (!uart.status)
			type->scan_uart(&uart);

	for_each_type_to_scan(type, scan, LINK_TTY)
		if (!uart.status && type->crc_search)
			uart_search_crcs(&uart, type->crc_search);

	for (enum uart_format format = 0; format < UART_FORMATS; format++)
		if (!scan->chip_count && !uart.status && !interrupted())
			uart_check_speed(&uart, format);

	uart_close(&uart);
	return uart.status;
}
