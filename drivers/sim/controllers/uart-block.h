/* SPDX-License-Identifier: GPL-2.0 */
/* What the UARTs with registers share: two FIFOs and a receive timeout. */
#ifndef LEDBUS_SIM_CONTROLLERS_UART_BLOCK_H
#define LEDBUS_SIM_CONTROLLERS_UART_BLOCK_H

#include "sim/controllers/soc.h"
#include "sim/uart.h"

#define SIM_BLOCK_MAX_FIFO	32

/* An entry of the receive FIFO, with the flags of sim_uart_sample() and SIM_UART_OVERRUN */
struct sim_block_char {
	u8 data;
	u8 flags;
};

/**
 * struct sim_uart_block - the start of such a UART's state, under the wire's lock
 * @uart: the wire
 * @soc: the registers, the interrupt and the clock
 * @depth: how many characters each FIFO takes at present
 * @tx: the transmit FIFO
 * @rx: the receive FIFO
 * @overrun: a character has been lost since the last one went into @rx
 * @idle_ns: the silence after which the receiver times out
 * @timeout: when it does, or SIM_NEVER
 */
struct sim_uart_block {
	struct sim_uart uart;
	struct sim_soc soc;
	unsigned int depth;
	DECLARE_KFIFO(tx, u8, SIM_BLOCK_MAX_FIFO);
	DECLARE_KFIFO(rx, struct sim_block_char, SIM_BLOCK_MAX_FIFO);
	bool overrun;
	u64 idle_ns;
	u64 timeout;
};

#define to_sim_uart_block(w)	container_of(w, struct sim_uart_block, uart.wire)

static inline bool sim_block_tx_full(const struct sim_uart_block *block)
{
	return kfifo_len(&block->tx) >= block->depth;
}

static inline bool sim_block_rx_full(const struct sim_uart_block *block)
{
	return kfifo_len(&block->rx) >= block->depth;
}

/* Whether the transmit FIFO and the shift register are both empty */
static inline bool sim_block_tx_done(const struct sim_uart_block *block)
{
	return kfifo_is_empty(&block->tx) && !block->uart.tx.busy;
}

void sim_block_init(struct sim_wire *wire, const struct sim_board *board,
		    const struct sim_uart_ops *ops);
void sim_block_flush_rx(struct sim_uart_block *block);
void sim_block_reset(struct sim_uart_block *block, unsigned int depth);
void sim_block_send(struct sim_uart_block *block, u8 data);
bool sim_block_store(struct sim_uart_block *block, u8 data, unsigned int flags);
bool sim_block_take(struct sim_uart_block *block, struct sim_block_char *c);
u64 sim_block_tx_forecast(struct sim_uart_block *block, unsigned int level);
u64 sim_block_rx_forecast(struct sim_uart_block *block, unsigned int level);

void sim_block_unplug(struct sim_wire *wire);
int sim_block_print_name(struct sim_wire *wire, char *buf, size_t size);
void sim_block_interrupt(struct sim_wire *wire);

/* The members of a struct sim_controller that these UARTs share */
#define SIM_UART_BLOCK_OPS			\
	SIM_UART_WIRE_OPS,			\
	.print_name = sim_block_print_name,	\
	.interrupt = sim_block_interrupt

#endif /* LEDBUS_SIM_CONTROLLERS_UART_BLOCK_H */
