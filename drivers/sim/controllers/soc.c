// SPDX-License-Identifier: GPL-2.0
/*
 * What a block of a system on a chip has: registers, an interrupt and a clock.
 *
 * User Mode Linux turns a driver's readl() and writel() into calls of whoever
 * has registered the address with logic_iomem.
 */
#include <linux/clk-provider.h>
#include <linux/clkdev.h>
#include <linux/logic_iomem.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/xarray.h>

#include "sim/controllers/soc.h"

#define SIM_SOC_BASE	0xe0000000
#define SIM_SOC_BLOCKS	16

/* The blocks, by their IDs */
static DEFINE_XARRAY_ALLOC(sim_soc_blocks);

/* Protects sim_soc_region, and is held while a block is added or removed. */
static DEFINE_MUTEX(sim_soc_lock);
static struct resource *sim_soc_region;

static unsigned long sim_soc_read(void *priv, unsigned int offset, int size)
{
	struct sim_soc *soc = priv;
	u32 value;

	sim_wire_lock(soc->wire);
	value = soc->block->read(soc->wire, offset);
	sim_wire_unlock(soc->wire);

	return value;
}

static void sim_soc_write(void *priv, unsigned int offset, int size, unsigned long value)
{
	struct sim_soc *soc = priv;

	sim_wire_lock(soc->wire);
	soc->block->write(soc->wire, offset, value);
	sim_wire_unlock(soc->wire);
}

static const struct logic_iomem_ops sim_soc_ops = {
	.read = sim_soc_read,
	.write = sim_soc_write,
};

static long sim_soc_map(unsigned long offset, size_t size, const struct logic_iomem_ops **ops,
			void **priv)
{
	*priv = xa_load(&sim_soc_blocks, offset / SIM_SOC_SIZE);
	if (!*priv)
		return -ENODEV;

	*ops = &sim_soc_ops;

	return offset % SIM_SOC_SIZE;
}

static const struct logic_iomem_region_ops sim_soc_region_ops = {
	.map = sim_soc_map,
};

static int sim_soc_open_region(void)
{
	struct resource *region = kzalloc(sizeof(*region), GFP_KERNEL);
	int err;

	if (!region)
		return -ENOMEM;

	region->flags = IORESOURCE_MEM;
	region->start = SIM_SOC_BASE;
	region->end = SIM_SOC_BASE + SIM_SOC_BLOCKS * SIM_SOC_SIZE - 1;
	err = logic_iomem_add_region(region, &sim_soc_region_ops);
	if (err) {
		kfree(region);
		return err;
	}

	/* The devices and their drivers claim these addresses themselves. */
	release_resource(region);
	sim_soc_region = region;

	return 0;
}

/*
 * logic_iomem keeps a region for ever, and this module can be unloaded. So the
 * resource is left to it, with a range that no address matches.
 */
static void sim_soc_close_region(void)
{
	sim_soc_region->start = 1;
	sim_soc_region->end = 0;
	sim_soc_region = NULL;
}

static int sim_soc_add_registers(struct sim_soc *soc)
{
	u32 id;
	int err;

	mutex_lock(&sim_soc_lock);
	err = sim_soc_region ? 0 : sim_soc_open_region();
	if (!err)
		err = xa_alloc(&sim_soc_blocks, &id, soc, XA_LIMIT(0, SIM_SOC_BLOCKS - 1),
			       GFP_KERNEL);
	if (sim_soc_region && xa_empty(&sim_soc_blocks))
		sim_soc_close_region();
	mutex_unlock(&sim_soc_lock);
	if (err)
		return dev_err_probe(soc->wire->dev, err,
				     "cannot add registers; at most %d controllers can have them\n",
				     SIM_SOC_BLOCKS);

	soc->id = id;
	soc->base = SIM_SOC_BASE + id * SIM_SOC_SIZE;

	return 0;
}

static void sim_soc_remove_registers(struct sim_soc *soc)
{
	mutex_lock(&sim_soc_lock);
	xa_erase(&sim_soc_blocks, soc->id);
	if (xa_empty(&sim_soc_blocks))
		sim_soc_close_region();
	mutex_unlock(&sim_soc_lock);
}

static int sim_soc_add_clock(struct sim_soc *soc)
{
	/* With no device, a driver that holds the clock does not pin this module. */
	soc->clock = clk_hw_register_fixed_rate(NULL, soc->name, NULL, 0, soc->block->clock_hz);
	if (IS_ERR(soc->clock))
		return PTR_ERR(soc->clock);

	soc->lookup = clkdev_hw_create(soc->clock, NULL, "%s", soc->name);
	if (!soc->lookup) {
		clk_hw_unregister_fixed_rate(soc->clock);
		return -ENOMEM;
	}

	return 0;
}

/**
 * sim_soc_add() - make a block's registers, interrupt and clock
 * @soc: the block
 * @wire: its wire
 * @block: its kind
 *
 * The caller then adds the device, as a rule with sim_soc_add_device().
 *
 * Return: 0 or a negative error.
 */
int sim_soc_add(struct sim_soc *soc, struct sim_wire *wire, const struct sim_soc_block *block)
{
	int err;

	soc->wire = wire;
	soc->block = block;
	err = sim_soc_add_registers(soc);
	if (err)
		return err;

	snprintf(soc->name, sizeof(soc->name), "%s.%d", block->driver, soc->id);
	err = sim_irq_add(&soc->irq, wire);
	if (err)
		goto remove_registers;

	err = sim_soc_add_clock(soc);
	if (err)
		goto remove_irq;

	return 0;

remove_irq:
	sim_irq_remove(&soc->irq);
remove_registers:
	sim_soc_remove_registers(soc);
	return err;
}

/**
 * sim_soc_get_node() - find the devicetree node for a block's device
 * @soc: the block
 *
 * The device shares the wire's node, and so finds the same clients there. For a
 * driver that needs a node of its own, tools/vm/board moves the clients into a
 * child called "controller".
 *
 * Return: a reference to the node, or NULL for a wire from configfs.
 */
struct fwnode_handle *sim_soc_get_node(struct sim_soc *soc)
{
	struct device *dev = soc->wire->dev;

	return device_get_named_child_node(dev, "controller") ?: fwnode_handle_get(dev_fwnode(dev));
}

/**
 * sim_soc_add_device() - add a block's platform device, for its driver to bind to
 * @soc: the block, after sim_soc_add()
 * @data: platform data, which is copied, or NULL
 * @size: its size
 *
 * Return: 0, or a negative error after calling sim_soc_remove().
 */
int sim_soc_add_device(struct sim_soc *soc, const void *data, size_t size)
{
	struct fwnode_handle *node = sim_soc_get_node(soc);
	const struct resource resources[] = {
		DEFINE_RES_MEM(soc->base, SIM_SOC_SIZE),
		DEFINE_RES_IRQ(soc->irq.number),
	};
	const struct platform_device_info info = {
		.parent = soc->wire->dev,
		.fwnode = node,
		.of_node_reused = node == dev_fwnode(soc->wire->dev),
		.name = soc->block->driver,
		.id = soc->id,
		.res = resources,
		.num_res = ARRAY_SIZE(resources),
		.data = data,
		.size_data = size,
	};
	struct platform_device *pdev = platform_device_register_full(&info);

	fwnode_handle_put(node);
	if (IS_ERR(pdev)) {
		sim_soc_remove(soc);
		return PTR_ERR(pdev);
	}
	soc->pdev = pdev;

	return 0;
}

/**
 * sim_soc_remove() - undo sim_soc_add_device() and sim_soc_add()
 * @soc: the block
 */
void sim_soc_remove(struct sim_soc *soc)
{
	platform_device_unregister(soc->pdev);
	soc->pdev = NULL;

	clkdev_drop(soc->lookup);
	clk_hw_unregister_fixed_rate(soc->clock);
	sim_irq_remove(&soc->irq);
	sim_soc_remove_registers(soc);
}
