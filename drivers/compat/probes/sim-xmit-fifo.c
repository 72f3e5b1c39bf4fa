// SPDX-License-Identifier: GPL-2.0
/* The serial core's transmit buffer became the tty port's kfifo in 6.10. */
#include <linux/serial_core.h>

void probe(struct uart_port *port)
{
	uart_fifo_out(port, NULL, 0);
}
