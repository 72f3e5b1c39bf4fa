/* SPDX-License-Identifier: GPL-2.0 */
/* The registers and the RAM of a Microchip MCP2518FD, as its SPI commands reach them. */
#ifndef LEDBUS_SIM_CONTROLLERS_MCP2518FD_H
#define LEDBUS_SIM_CONTROLLERS_MCP2518FD_H

#include <linux/sizes.h>

#include "sim/can.h"
#include "sim/controllers/irq.h"

#define SIM_MCP_CLOCK_HZ	40000000
#define SIM_MCP_RAM		0x400
#define SIM_MCP_RAM_SIZE	SZ_2K
#define SIM_MCP_ADDRESSES	SZ_4K
#define SIM_MCP_FIFOS		32

/**
 * struct sim_mcp_fifo - a ring of message objects in the RAM
 * @base: the address of its first object
 * @size: that of an object
 * @depth: how many it has
 * @head: counts the objects that have gone in
 * @tail: counts those that have come out
 * @requested: for a transmit FIFO, counts those that the protocol engine has
 * @overflowed: one was lost
 */
struct sim_mcp_fifo {
	unsigned int base;
	unsigned int size;
	unsigned int depth;
	unsigned int head;
	unsigned int tail;
	unsigned int requested;
	bool overflowed;
};

/**
 * struct sim_mcp - the chip, under its wire's lock
 * @can: its wire and protocol engine
 * @irq: its INT pin
 * @mode: its operating mode
 * @oscillator_at: when its oscillator is stable
 * @counter_start: when its time base was started
 * @fifos: the transmit event FIFO, and then FIFOs 1 to 31
 * @used_fifos: how many of them the driver has set up
 * @memory: what was written to each address
 */
struct sim_mcp {
	struct sim_can can;
	struct sim_irq irq;
	unsigned int mode;
	u64 oscillator_at;
	u64 counter_start;
	struct sim_mcp_fifo fifos[SIM_MCP_FIFOS];
	unsigned int used_fifos;
	u8 memory[SIM_MCP_ADDRESSES];
};

static inline bool sim_mcp_is_ram(unsigned int address)
{
	return address - SIM_MCP_RAM < SIM_MCP_RAM_SIZE;
}

void sim_mcp_reset(struct sim_mcp *mcp);
void sim_mcp_select(struct sim_mcp *mcp);
void sim_mcp_read(struct sim_mcp *mcp, unsigned int address, u8 *data, size_t len);
void sim_mcp_write(struct sim_mcp *mcp, unsigned int address, const u8 *data, size_t len);
void sim_mcp_take_events(struct sim_mcp *mcp);

#endif /* LEDBUS_SIM_CONTROLLERS_MCP2518FD_H */
