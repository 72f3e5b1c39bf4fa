// SPDX-License-Identifier: GPL-2.0
/* What the UARTs with registers share: two FIFOs and a receive timeout. */
#include "sim/controllers/tty.h"
#include "sim/controllers/uart-block.h"

void sim_block_init(struct sim_wire *wire, const struct sim_board *board,
		    const struct sim_uart_ops *ops)
{
	struct sim_uart_block *block = to_sim_uart_block(wire);

	sim_uart_init(&block->uart, board, ops);
	INIT_KFIFO(block->tx);
	INIT_KFIFO(block->rx);
	block->timeout = SIM_NEVER;
}

void sim_block_flush_rx(struct sim_uart_block *block)
{
	kfifo_reset(&block->rx);
	block->overrun = false;
	block->timeout = SIM_NEVER;
}

/* Empties both FIFOs, and gives them a depth. */
void sim_block_reset(struct sim_uart_block *block, unsigned int depth)
{
	kfifo_reset(&block->tx);
	sim_block_flush_rx(block);
	block->depth = depth;
}

/* The driver writes a character. A full FIFO loses it. */
void sim_block_send(struct sim_uart_block *block, u8 data)
{
	if (!sim_block_tx_full(block))
		kfifo_put(&block->tx, data);
	sim_uart_start(&block->uart);
}

/* A character has been received. Returns false if the FIFO was full, which loses it. */
bool sim_block_store(struct sim_uart_block *block, u8 data, unsigned int flags)
{
	struct sim_block_char c = { data, flags | (block->overrun ? SIM_UART_OVERRUN : 0) };

	block->timeout = block->uart.wire.now + block->idle_ns;
	block->overrun = sim_block_rx_full(block);
	if (!block->overrun)
		kfifo_put(&block->rx, c);

	return !block->overrun;
}

/* The driver reads a character. Returns false if there is none. */
bool sim_block_take(struct sim_uart_block *block, struct sim_block_char *c)
{
	bool taken = kfifo_get(&block->rx, c);

	if (kfifo_is_empty(&block->rx))
		block->timeout = SIM_NEVER;

	return taken;
}

/* Returns when the transmit FIFO will have fallen to @level, or SIM_NEVER. */
u64 sim_block_tx_forecast(struct sim_uart_block *block, unsigned int level)
{
	unsigned int queued = kfifo_len(&block->tx);

	return queued > level ? sim_uart_tx_forecast(&block->uart, queued - level) : SIM_NEVER;
}

/* Returns the soonest that the receive FIFO can reach @level or time out, or SIM_NEVER. */
u64 sim_block_rx_forecast(struct sim_uart_block *block, unsigned int level)
{
	unsigned int count = kfifo_len(&block->rx);

	return sim_uart_rx_forecast(&block->uart, kfifo_len(&block->tx),
				    count < level ? level - count : 1, block->idle_ns,
				    block->timeout);
}

void sim_block_unplug(struct sim_wire *wire)
{
	struct sim_uart_block *block = to_sim_uart_block(wire);

	sim_soc_remove(&block->soc);

	sim_wire_lock(wire);
	sim_block_reset(block, block->depth);
	sim_wire_unlock(wire);
}

int sim_block_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	return sim_print_tty_name(wire->dev, buf, size);
}

void sim_block_interrupt(struct sim_wire *wire)
{
	sim_irq_deliver(&to_sim_uart_block(wire)->soc.irq, wire);
}
