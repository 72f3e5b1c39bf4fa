/* SPDX-License-Identifier: GPL-2.0 */
/* What a block of a system on a chip has: registers, an interrupt and a clock. */
#ifndef LEDBUS_SIM_CONTROLLERS_SOC_H
#define LEDBUS_SIM_CONTROLLERS_SOC_H

#include <linux/ioport.h>
#include <linux/sizes.h>

#include "sim/controllers/irq.h"

#define SIM_SOC_SIZE	SZ_4K

/**
 * struct sim_soc_block - one kind of block
 * @driver: the name of the kernel's driver, which its device is named after
 * @clock_hz: the rate of the one clock that the driver gets under any name
 * @read: the driver reads a register; the wire is locked
 * @write: the driver writes a register; the wire is locked
 */
struct sim_soc_block {
	const char *driver;
	unsigned long clock_hz;
	u32 (*read)(struct sim_wire *wire, unsigned int offset);
	void (*write)(struct sim_wire *wire, unsigned int offset, u32 value);
};

/**
 * struct sim_soc - a block that is plugged in
 * @wire: its wire
 * @block: its kind
 * @id: its number among all blocks
 * @name: the name of its device
 * @base: the address of its registers
 * @irq: its interrupt
 * @clock: its clock
 * @lookup: how the driver finds that
 * @pdev: its platform device, if it has one
 */
struct sim_soc {
	struct sim_wire *wire;
	const struct sim_soc_block *block;
	int id;
	char name[20];
	resource_size_t base;
	struct sim_irq irq;
	struct clk_hw *clock;
	struct clk_lookup *lookup;
	struct platform_device *pdev;
};

int sim_soc_add(struct sim_soc *soc, struct sim_wire *wire, const struct sim_soc_block *block);
int sim_soc_add_device(struct sim_soc *soc, const void *data, size_t size);
struct fwnode_handle *sim_soc_get_node(struct sim_soc *soc);
void sim_soc_remove(struct sim_soc *soc);

#endif /* LEDBUS_SIM_CONTROLLERS_SOC_H */
