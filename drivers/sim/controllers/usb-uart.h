/* SPDX-License-Identifier: GPL-2.0 */
/* What USB serial adapters have in common: a UART with a buffer for each direction. */
#ifndef LEDBUS_SIM_USB_UART_H
#define LEDBUS_SIM_USB_UART_H

#include <linux/kfifo.h>

#include "sim/controllers/usb.h"
#include "sim/uart.h"

#define SIM_USB_UART_MAX_BUFFER	1024

/* A received character, with the flags of sim_uart_sample() */
struct sim_usb_uart_char {
	u8 data;
	u8 flags;
};

/**
 * struct sim_usb_uart_config - what differs between adapters
 * @tx_size: how many bytes it can hold for the line
 * @rx_size: how many for the host
 * @header_len: the bytes of status that begin each IN packet
 * @errors_end_packet: a damaged character or a break is sent at once, as its packet's last
 */
struct sim_usb_uart_config {
	unsigned int tx_size;
	unsigned int rx_size;
	unsigned int header_len;
	bool errors_end_packet;
};

/**
 * struct sim_usb_uart - a USB serial adapter, under its wire's lock
 * @uart: the line
 * @usb: the bus
 * @config: its buffers and packets
 * @tx: what waits for the line
 * @tx_stopped: flow control holds that back
 * @rx: what waits for the host
 * @rx_errors: how many characters in @rx have flags
 * @overrun: characters were lost since the last IN packet
 * @latency_ns: the period of the timer at which it sends a packet that is not full
 * @last_packet: when it last sent one, which restarts that timer
 * @flush: when the timer next finds something to send, or SIM_NEVER
 */
struct sim_usb_uart {
	struct sim_uart uart;
	struct sim_usb usb;
	const struct sim_usb_uart_config *config;
	DECLARE_KFIFO(tx, u8, SIM_USB_UART_MAX_BUFFER);
	bool tx_stopped;
	DECLARE_KFIFO(rx, struct sim_usb_uart_char, SIM_USB_UART_MAX_BUFFER);
	unsigned int rx_errors;
	bool overrun;
	u32 latency_ns;
	u64 last_packet;
	u64 flush;
};

#define to_sim_usb_uart(u)	container_of(u, struct sim_usb_uart, usb)

void sim_usb_uart_init(struct sim_wire *wire, const struct sim_board *board,
		       const struct sim_usb_ops *usb_ops);
void sim_usb_uart_reset(struct sim_usb_uart *adapter, const struct sim_usb_uart_config *config,
			u32 latency_ns);
void sim_usb_uart_purge_rx(struct sim_usb_uart *adapter);
void sim_usb_uart_set_latency(struct sim_usb_uart *adapter, u32 latency_ns);
unsigned int sim_usb_uart_take(struct sim_usb_uart *adapter, u8 *data, unsigned int *flags);

/* For the bulk endpoints, in a struct sim_usb_ops */
u64 sim_usb_uart_ready(struct sim_usb *usb, enum sim_usb_endpoint endpoint);
void sim_usb_uart_out(struct sim_usb *usb, const u8 *packet, unsigned int len);

/* The members of a struct sim_controller that are the same for every adapter */
#define SIM_USB_UART_OPS			\
	SIM_UART_WIRE_OPS,			\
	.plug = sim_usb_plug,			\
	.unplug = sim_usb_unplug,		\
	.print_name = sim_usb_print_name,	\
	.deadline = sim_usb_deadline,		\
	.interrupt = sim_usb_interrupt

#endif /* LEDBUS_SIM_USB_UART_H */
