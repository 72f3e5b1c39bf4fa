/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The UART link, as the code that gets hold of a port sees it.
 */
#ifndef LEDBUS_UART_PORT_H
#define LEDBUS_UART_PORT_H

#include <linux/spinlock.h>
#include <linux/tty.h>
#include <linux/wait.h>

#include "link/uart.h"

/* Must hold the echo of all that can be on its way, and a reply. A power of two. */
#define LEDBUS_UART_RX_SIZE	1024

/* An interrupt's delay on a busy board. The link waits longer if it has to. */
#define LEDBUS_UART_LATENCY_US	1000

/**
 * struct ledbus_uart_port - a serial port that is ours
 * @tty: its tty, through which its format is set and its breaks are sent
 * @write: queues bytes without sleeping, and returns how many
 * @latency_us: how late its received bytes may usually come
 * @window: how many bytes may wait in it. 0 means the size of its FIFO.
 * @bytes_only: it is a pty. The format is for its far end to set, and a break
 *	goes as the 0 that a receiver reads for one.
 * @lock: protects the rest, which is the receiver's
 * @rx: the last bytes received
 * @head: how many bytes were ever received
 * @tail: how many of them are used up
 * @echo: the packet whose echo is looked for, until it has come
 * @echo_len: its length
 * @echo_required: no bytes count before it
 * @awaited: how many bytes the worker waits for, or 0
 * @arrival: where it waits
 */
struct ledbus_uart_port {
	struct tty_struct *tty;
	int (*write)(struct ledbus_uart_port *port, const u8 *data, size_t len);
	unsigned int latency_us;
	unsigned int window;
	bool bytes_only;

	spinlock_t lock;	/* see above */
	u8 rx[LEDBUS_UART_RX_SIZE];
	unsigned int head;
	unsigned int tail;
	const u8 *echo;
	size_t echo_len;
	bool echo_required;
	size_t awaited;
	wait_queue_head_t arrival;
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
