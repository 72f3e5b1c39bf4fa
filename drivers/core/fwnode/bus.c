// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the description of a bus and its chips, from a devicetree or from
 * software nodes.
 */
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <uapi/linux/ledbus.h>

#include "core/fwnode/describe.h"
#include "core/user/device.h"

#define LEDBUS_DEFAULT_POLL_MS	100

static int ledbus_add_chip(struct ledbus_bus_priv *bp, struct fwnode_handle *node,
			   unsigned int address)
{
	struct ledbus_chip_priv *cp = ledbus_chip_create(bp, node, address);

	if (!cp)
		return -ENOMEM;

	ledbus_worker_init_chip(cp);
	cp->chip.index = bp->bus.chip_count++;
	bp->bus.chips[cp->chip.index] = &cp->chip;
	return ledbus_describe_leds(cp);
}

static int ledbus_describe_chip(struct ledbus_bus_priv *bp, struct fwnode_handle *node)
{
	const struct ledbus_type *type = bp->bus.type;
	struct device *dev = bp->bus.parent;
	u32 address;

	if (fwnode_property_read_u32(node, "reg", &address))
		return ledbus_refuse(dev, node, "reg is missing; it gives the chip's address");
	if (address > type->max_address)
		return ledbus_refuse(dev, node, "address %u is out of range (0 to %u)", address,
				     type->max_address);
	if (type->address_step && address % type->address_step)
		return ledbus_refuse(dev, node, "address %u is not a multiple of %u", address,
				     type->address_step);

	return ledbus_add_chip(bp, node, address);
}

static int ledbus_by_address(const void *a, const void *b)
{
	const struct ledbus_chip *first = *(struct ledbus_chip * const *)a;
	const struct ledbus_chip *second = *(struct ledbus_chip * const *)b;

	return (int)first->address - (int)second->address;
}

static int ledbus_order_chips(struct ledbus *bus)
{
	unsigned int i;

	sort(bus->chips, bus->chip_count, sizeof(*bus->chips), ledbus_by_address, NULL);
	for (i = 0; i < bus->chip_count; i++)
		bus->chips[i]->index = i;

	for (i = 1; i < bus->chip_count; i++)
		if (bus->chips[i]->address == bus->chips[i - 1]->address)
			return ledbus_refuse(bus->parent, bus->chips[i]->node,
					     "address %u is used twice", bus->chips[i]->address);
	return 0;
}

/* A serdev client's name depends on probe order, so use the name of its UART. */
static const char *ledbus_default_label(struct device *dev)
{
	struct device *above;

	if (dev->bus && !strcmp(dev->bus->name, "serial"))
		for (above = dev->parent; above; above = above->parent)
			if (above->bus && strncmp(above->bus->name, "serial", strlen("serial")))
				return dev_name(above);
	return dev_name(dev);
}

int ledbus_describe_bus(struct ledbus_bus_priv *bp, const unsigned int *only_address)
{
	struct ledbus *bus = &bp->bus;
	struct device *dev = bus->parent;
	struct fwnode_handle *node = dev_fwnode(dev);
	struct fwnode_handle *child;
	unsigned int count;
	int error;

	if (device_property_read_string(dev, "label", &bus->label))
		bus->label = ledbus_default_label(dev);

	bus->poll_ms = LEDBUS_DEFAULT_POLL_MS;
	error = ledbus_read_u32(dev, node, "poll-interval", LEDBUS_MIN_POLL_MS, LEDBUS_MAX_POLL_MS,
				&bus->poll_ms);
	if (error)
		return error;

	count = only_address ? 1 : device_get_child_node_count(dev);
	if (!count)
		return ledbus_refuse(dev, node,
				     "no chips; give each a child node with its address in reg");
	if (count > LEDBUS_MAX_CHIPS)
		return ledbus_refuse(dev, node, "%u chips are too many; %u is the limit", count,
				     LEDBUS_MAX_CHIPS);

	bus->chips = kcalloc(count, sizeof(*bus->chips), GFP_KERNEL);
	if (!bus->chips)
		return -ENOMEM;

	if (only_address)
		return ledbus_add_chip(bp, node, *only_address);

	device_for_each_child_node(dev, child) {
		error = ledbus_describe_chip(bp, child);
		if (error) {
			fwnode_handle_put(child);
			return error;
		}
	}
	return ledbus_order_chips(bus);
}
