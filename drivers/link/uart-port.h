/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The UART link, as the code that opens a port sees it.
 */
#ifndef LEDBUS_UART_PORT_H
#define LEDBUS_UART_PORT_H

#include <linux/spinlock.h>
#include <linux/tty.h>
#include <linux/wait.h>

#include "link/uart.h"

/* Must hold the echo of a full transmit window, and a reply. A power of two. */
#define LEDBUS_UART_RX_SIZE	1024

/**
 * struct ledbus_uart_rx - received bytes that the worker has not read yet
 * @lock: protects the rest
 * @ring: the bytes. A flood overwrites the oldest.
 * @head: how many bytes were ever received
 * @tail: how many of them were read or dropped
 * @echo: until this packet has been received, no bytes count as waiting; or NULL
 * @echo_len: its length
 * @awaited: how many bytes the worker waits for, or 0
 * @arrival: where it waits
 */
struct ledbus_uart_rx {
	spinlock_t lock;	/* see above */
	u8 ring[LEDBUS_UART_RX_SIZE];
	unsigned int head;
	unsigned int tail;
	const u8 *echo;
	size_t echo_len;
	size_t awaited;
	wait_queue_head_t arrival;
};

/**
 * struct ledbus_uart_port - an open serial port
 * @tty: its tty, through which its format is set and its breaks are sent
 * @write: queues bytes without sleeping, and returns how many
 * @is_pty: the format is for the far end to set, and a break is sent as the 0
 *	that a receiver reads for one
 * @has_node: it has a device node, so a privileged program can still open it
 * @rx: what it has received
 */
struct ledbus_uart_port {
	struct tty_struct *tty;
	int (*write)(struct ledbus_uart_port *port, const u8 *data, size_t len);
	bool is_pty;
	bool has_node;
	struct ledbus_uart_rx rx;
};

void ledbus_uart_port_init(struct ledbus_uart_port *port);
void ledbus_uart_port_receive(struct ledbus_uart_port *port, const u8 *data, size_t len);

/**
 * struct ledbus_uart_platform_data - what a leds-<chip> platform device carries
 * @port: its port, which outlives the device. The device's node names the
 *	variant in its compatible property.
 */
struct ledbus_uart_platform_data {
	struct ledbus_uart_port *port;
};

#endif
