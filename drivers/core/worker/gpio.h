/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_GPIO_H
#define LEDBUS_WORKER_GPIO_H

#include <linux/gpio/consumer.h>
#include <linux/property.h>
#include <ledbus/ledbus.h>

/*
 * Gets the line that NAME-gpios gives in the node of a bus or a chip, or NULL.
 * Software nodes have their lines in a lookup table: the bus's has the index 0,
 * and a chip's has its address plus 1.
 */
static inline struct gpio_desc *ledbus_get_gpio(struct ledbus *bus, struct fwnode_handle *node,
						const char *name, enum gpiod_flags flags)
{
	char property[32];
	u32 address;

	snprintf(property, sizeof(property), "%s-gpios", name);
	if (fwnode_property_present(node, property))
		return fwnode_gpiod_get_index(node, name, 0, flags, dev_name(&bus->dev));
	if (!is_software_node(node))
		return NULL;
	if (node == dev_fwnode(bus->parent) || fwnode_property_read_u32(node, "reg", &address))
		return gpiod_get_optional(bus->parent, name, flags);
	return gpiod_get_index_optional(bus->parent, name, address + 1, flags);
}

#endif
