// SPDX-License-Identifier: GPL-2.0
/*
 * The ledbus class, and the lifetime of its devices: buses and chips.
 */
#include <linux/property.h>
#include <linux/slab.h>

#include "core/user/device.h"

struct class ledbus_class = {
	.name = "ledbus",
};

dev_t ledbus_devt;
struct dentry *ledbus_debugfs_root;

static void ledbus_bus_release(struct device *dev)
{
	struct ledbus *bus = to_ledbus(dev);

	kfree(bus->priv);
	kfree(bus->chips);
	kfree(to_bus_device(bus));
}

/* Free the result with put_device(). */
struct ledbus_bus_priv *ledbus_bus_create(struct device *parent, const struct ledbus_type *type)
{
	struct ledbus_bus_device *device = kzalloc(sizeof(*device), GFP_KERNEL);
	struct ledbus *bus;

	if (!device)
		return NULL;

	bus = &device->bp.bus;
	bus->parent = parent;
	bus->type = type;
	device->max_level = type->max_level;
	INIT_LIST_HEAD(&device->turns.queue);
	INIT_LIST_HEAD(&device->groups_entry);
	cdev_init(&device->cdev, &ledbus_frame_fops);
	device->cdev.owner = THIS_MODULE;

	device_initialize(&bus->dev);
	bus->dev.class = &ledbus_class;
	bus->dev.parent = parent;
	bus->dev.release = ledbus_bus_release;
	return &device->bp;
}

static void ledbus_chip_release(struct device *dev)
{
	struct ledbus_chip *chip = to_ledbus_chip(dev);

	fwnode_handle_put(chip->node);
	put_device(&chip->bus->dev);
	kfree(chip->priv);
	kfree(to_chip_device(chip));
}

/* Free the result with put_device(). */
struct ledbus_chip_priv *ledbus_chip_create(struct ledbus_bus_priv *bp, struct fwnode_handle *node,
					    unsigned int address)
{
	struct ledbus_chip_device *device = kzalloc(sizeof(*device), GFP_KERNEL);
	struct ledbus_chip *chip;

	if (!device)
		return NULL;

	chip = &device->cp.chip;
	chip->bus = to_ledbus(get_device(&bp->bus.dev));
	chip->node = fwnode_handle_get(node);
	chip->address = address;
	INIT_WORK(&device->cp.status.notify, ledbus_notify);

	device_initialize(&chip->dev);
	chip->dev.class = &ledbus_class;
	chip->dev.parent = &bp->bus.dev;
	chip->dev.release = ledbus_chip_release;

	chip->priv = kzalloc(bp->bus.type->chip_priv_size, GFP_KERNEL);
	if (!chip->priv || dev_set_name(&chip->dev, "ledbus%d.%u", bp->id, address)) {
		put_device(&chip->dev);
		return NULL;
	}
	return &device->cp;
}
