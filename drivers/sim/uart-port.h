/* SPDX-License-Identifier: GPL-2.0 */
/* The bench's own UART controller: its FIFOs and its serial-core port. */
#ifndef LEDBUS_SIM_UART_PORT_H
#define LEDBUS_SIM_UART_PORT_H

#include <linux/serial_core.h>
#include <linux/workqueue.h>

#include "sim/uart.h"

#define SIM_UART_FIFO		32
#define SIM_UART_INBOX		4096

/**
 * struct sim_port_tx - what waits to be sent
 * @backlog: a copy of what waits in the serial core's buffer. The interrupt
 *	     handler's refills come from it, at their exact time.
 * @backlog_len: how much that is
 * @backlog_pos: how much of it has gone into @fifo
 * @retired: how much of that the serial core has been told of
 * @refill: when the handler runs, or SIM_NEVER
 * @start: when a transmitter that starts late will do so, or SIM_NEVER
 * @fifo: the FIFO
 */
struct sim_port_tx {
	u8 backlog[UART_XMIT_SIZE];
	unsigned int backlog_len;
	unsigned int backlog_pos;
	unsigned int retired;
	u64 refill;
	u64 start;
	DECLARE_KFIFO(fifo, u8, SIM_UART_FIFO);
};

/**
 * struct sim_port_rx - what has been received
 * @enabled: it listens
 * @fifo: the FIFO
 * @count: how full it is
 * @drain: when the interrupt handler runs, or SIM_NEVER
 * @raised: the interrupt is raised, so more characters do not put @drain off
 * @inbox: what the handler has read, until it is due at the tty
 * @head: counts what has gone into @inbox
 * @tail: counts what has left it
 * @last_due: when the latest entry is due
 */
struct sim_port_rx {
	bool enabled;
	struct sim_uart_received fifo[SIM_UART_FIFO];
	unsigned int count;
	u64 drain;
	bool raised;
	struct sim_uart_received inbox[SIM_UART_INBOX];
	unsigned int head;
	unsigned int tail;
	u64 last_due;
};

/**
 * struct sim_port - the controller
 * @uart: its wire, whose lock protects all but @port, and nests inside the port's
 * @port: the serial-core port
 * @late_push: stands in for the tty's kworker on a busy host
 * @open: the port is started; also read without the lock
 * @idle_ns: the silence after which the receiver interrupts
 * @tx: the transmitter
 * @rx: the receiver
 */
struct sim_port {
	struct sim_uart uart;
	struct uart_port port;
	struct delayed_work late_push;
	bool open;
	u32 idle_ns;
	struct sim_port_tx tx;
	struct sim_port_rx rx;
};

#define to_sim_port(w)	container_of(w, struct sim_port, uart.wire)

/* uart-fifo.c */
extern const struct sim_uart_ops sim_port_ops;
void sim_port_set_format(struct sim_port *host, const struct sim_uart_format *format);
void sim_port_fill(struct sim_port *host);
u64 sim_port_deadline(struct sim_wire *wire);

#endif /* LEDBUS_SIM_UART_PORT_H */
