/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Buses that are described in configfs. A folder stands for a devicetree node.
 * Going live copies the folders into software nodes, and adds the devices that
 * the chips' drivers bind to.
 *
 * The subsystem's su_mutex protects everything here.
 */
#ifndef LEDBUS_ATTACH_H
#define LEDBUS_ATTACH_H

#include <linux/configfs.h>
#include <linux/device.h>
#include <linux/gpio/machine.h>
#include <linux/property.h>

#define ATTACH_DEV_NAME_SIZE	64

/**
 * struct attach_properties - what a properties file holds
 * @text: as it was written
 * @entries: the properties, up to one without a name
 * @count: how many
 * @words: a copy of @text, cut into the names and strings of @entries
 * @strings: their arrays of strings
 * @numbers: their arrays of numbers
 */
struct attach_properties {
	char *text;
	struct property_entry *entries;
	unsigned int count;
	char *words;
	const char **strings;
	u32 *numbers;
};

/* @first may be NULL. */
#define attach_for_each_entry(entry, first) for (entry = (first); entry && entry->name; entry++)

/**
 * struct attach_folder - a bus, a chip, an LED, or a color of an LED
 * @group: as configfs knows it
 * @depth: 0 for a bus
 * @properties: its properties
 */
struct attach_folder {
	struct config_group group;
	unsigned int depth;
	struct attach_properties properties;
};

#define to_attach_folder(item)	container_of(item, struct attach_folder, group.cg_item)

/* In the order in which they were made */
#define attach_for_each_child(child, folder) \
	list_for_each_entry(child, &(folder)->group.cg_children, group.cg_item.ci_entry)

/**
 * struct attach_bus - a folder at the top
 * @folder: what it shares with those below it; its name is the bus's label
 * @compatible: the chips' type, or NULL
 * @link: "tty", "can" or "i2c", or NULL
 * @port: which one of those, or NULL
 * @devices: its devices while it is live: one, or on I2C one for each chip
 */
struct attach_bus {
	struct attach_folder folder;
	char *compatible;
	char *link;
	char *port;
	struct list_head devices;
};

/**
 * struct attach_device - one device, or as much of it as has been made
 * @entry: in &attach_bus.devices
 * @id: of a platform device, or negative
 * @node: its software node
 * @gpios: its GPIOs
 * @dev: a reference to it
 * @del: deletes it, unless its port has gone and taken it along
 */
struct attach_device {
	struct list_head entry;
	int id;
	struct fwnode_handle *node;
	struct gpiod_lookup_table *gpios;
	struct device *dev;
	void (*del)(struct device *dev);
};

static inline const char *attach_label(const struct attach_bus *bus)
{
	return bus->folder.group.cg_item.ci_name;
}

/* Logs what is wrong with a bus, and gives @error. */
#define attach_refuse(bus, error, fmt, ...) \
	(pr_err(KBUILD_MODNAME " %s: " fmt "\n", attach_label(bus), ##__VA_ARGS__), (error))

/* properties.c */
int attach_properties_parse(struct attach_properties *properties, const char *text);
void attach_properties_free(struct attach_properties *properties);
const struct property_entry *attach_find(const struct property_entry *entries, const char *name);
bool attach_read_reg(const struct attach_folder *folder, u32 *reg);

/* nodes.c */
struct fwnode_handle *attach_nodes_create(const struct attach_bus *bus,
					  const struct attach_folder *top,
					  const struct property_entry *supplied);
void attach_nodes_remove(struct fwnode_handle *node);

/* gpios.c */
size_t attach_gpio_name_len(const struct property_entry *entry);
struct gpiod_lookup_table *attach_gpios_add(const struct attach_bus *bus,
					    const struct attach_folder *top, const char *dev_name);
void attach_gpios_remove(struct gpiod_lookup_table *table);

/* devices.c */
const char *attach_model(const struct attach_bus *bus);
int attach_check_driver(const struct attach_bus *bus, const struct bus_type *type);
struct attach_device *attach_device_new(struct attach_bus *bus);
int attach_describe(struct attach_bus *bus, struct attach_device *device,
		    const struct attach_folder *top, const char *dev_name,
		    const char *port_property);
int attach_start(struct attach_bus *bus);
void attach_stop(struct attach_bus *bus);
bool attach_is_live(const struct attach_bus *bus);

/* i2c.c, if the kernel has I2C */
int attach_i2c_start(struct attach_bus *bus);

#endif
