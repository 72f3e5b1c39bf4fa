// SPDX-License-Identifier: GPL-2.0
/*
 * Turning folders into software nodes, and their GPIOs into a lookup table.
 *
 * The nodes are of the nameless kind, which the kernel frees with the last
 * reference: a bus holds its own for as long as its frame device is open.
 */
#include <linux/slab.h>
#include <linux/string.h>

#include "attach/attach.h"

#define ATTACH_GPIOS	"-gpios"

#define attach_for_each_entry(entry, first) for (entry = (first); entry && entry->name; entry++)

/* Returns the length of the name before "-gpios", or 0 for any other property. */
static size_t attach_gpio_name_len(const struct property_entry *entry)
{
	const char *suffix = strrchr(entry->name, '-');

	return suffix && !strcmp(suffix, ATTACH_GPIOS) ? suffix - entry->name : 0;
}

bool attach_read_reg(const struct attach_folder *folder, u32 *reg)
{
	const struct property_entry *entry = attach_find(folder->properties.entries, "reg");

	if (!entry || entry->type != DEV_PROP_U32 || entry->length != sizeof(*reg))
		return false;

	*reg = *(const u32 *)entry->pointer;
	return true;
}

/* Of two properties with one name, that of the earlier list counts. */
static struct fwnode_handle *attach_node_create(const struct property_entry * const *lists,
						size_t list_count, struct fwnode_handle *parent)
{
	const struct property_entry *entry;
	struct property_entry *merged;
	struct fwnode_handle *node;
	size_t i, count = 0;

	for (i = 0; i < list_count; i++)
		attach_for_each_entry(entry, lists[i])
			count++;

	merged = kcalloc(count + 1, sizeof(*merged), GFP_KERNEL);
	if (!merged)
		return ERR_PTR(-ENOMEM);

	for (count = 0, i = 0; i < list_count; i++)
		attach_for_each_entry(entry, lists[i])
			if (!attach_gpio_name_len(entry) && !attach_find(merged, entry->name))
				merged[count++] = *entry;

	node = fwnode_create_software_node(merged, parent);
	kfree(merged);
	return node;
}

/* The depth of folders is limited, and with it this recursion. */
static int attach_children_create(const struct attach_folder *folder, struct fwnode_handle *parent)
{
	const struct attach_folder *child;

	attach_for_each_child(child, folder) {
		const struct property_entry *entries = child->properties.entries;
		struct fwnode_handle *node = attach_node_create(&entries, 1, parent);
		int error = PTR_ERR_OR_ZERO(node) ?: attach_children_create(child, node);

		if (error)
			return error;
	}
	return 0;
}

void attach_nodes_remove(struct fwnode_handle *node)
{
	struct fwnode_handle *child;

	fwnode_for_each_child_node(node, child)
		attach_nodes_remove(child);
	fwnode_remove_software_node(node);
}

/*
 * Makes the nodes of one device, from @top down. That is the bus's folder, or a
 * chip's, which then inherits from the bus's.
 */
struct fwnode_handle *attach_nodes_create(const struct attach_bus *bus,
					  const struct attach_folder *top,
					  const struct property_entry *supplied)
{
	const struct property_entry *lists[] = {
		supplied, top->properties.entries, bus->folder.properties.entries,
	};
	const struct property_entry *entry;
	struct fwnode_handle *node;
	int error;

	attach_for_each_entry(entry, supplied)
		if (attach_find(lists[1], entry->name) || attach_find(lists[2], entry->name))
			return ERR_PTR(attach_refuse(bus, -EINVAL,
						     "leave out the property %s; the bus has its own",
						     entry->name));

	node = attach_node_create(lists, ARRAY_SIZE(lists), NULL);
	if (IS_ERR(node))
		return node;

	error = attach_children_create(top, node);
	if (error) {
		attach_nodes_remove(node);
		return ERR_PTR(error);
	}
	return node;
}

static int attach_gpio_fill(const struct attach_bus *bus, const struct property_entry *entry,
			    unsigned int index, struct gpiod_lookup *lookup)
{
	const char * const *words = entry->pointer;
	size_t count = entry->length / sizeof(*words);

	if (entry->type != DEV_PROP_STRING || count > 2 ||
	    (count == 2 && strcmp(words[1], "active-low")))
		return attach_refuse(bus, -EINVAL,
				     "%s takes the name of a line, and then perhaps active-low",
				     entry->name);

	lookup->key = kstrdup(words[0], GFP_KERNEL);
	if (!lookup->key)
		return -ENOMEM;

	/* This makes the key the name of a line, not of a chip. */
	lookup->chip_hwnum = U16_MAX;
	lookup->idx = index;
	lookup->flags = count == 2 ? GPIO_ACTIVE_LOW : GPIO_ACTIVE_HIGH;
	lookup->con_id = kstrndup(entry->name, attach_gpio_name_len(entry), GFP_KERNEL);
	return lookup->con_id ? 0 : -ENOMEM;
}

static int attach_gpios_fill(const struct attach_bus *bus, const struct attach_folder *folder,
			     unsigned int index, struct gpiod_lookup **next)
{
	const struct property_entry *entry;
	int error = 0;

	attach_for_each_entry(entry, folder->properties.entries)
		if (!error && attach_gpio_name_len(entry))
			error = attach_gpio_fill(bus, entry, index, (*next)++);
	return error;
}

static void attach_gpios_free(struct gpiod_lookup_table *table)
{
	struct gpiod_lookup *lookup;

	for (lookup = table->table; lookup->key; lookup++) {
		kfree(lookup->key);
		kfree(lookup->con_id);
	}
	kfree(table->dev_id);
	kvfree(table);
}

/*
 * Software nodes cannot refer to a GPIO in the same way on any two of our
 * kernels, but a lookup table can. A line of the device's own node has the index
 * 0, and a line of a chip below that has the chip's address plus 1.
 */
struct gpiod_lookup_table *attach_gpios_add(const struct attach_bus *bus,
					    const struct attach_folder *top, const char *dev_name)
{
	size_t most = top->properties.count + bus->folder.properties.count;
	const struct attach_folder *chip;
	struct gpiod_lookup_table *table;
	struct gpiod_lookup *next;
	u32 address;
	int error;

	attach_for_each_child(chip, top)
		most += chip->properties.count;

	table = kvzalloc(struct_size(table, table, most + 1), GFP_KERNEL);
	if (!table)
		return ERR_PTR(-ENOMEM);

	next = table->table;
	table->dev_id = kstrdup(dev_name, GFP_KERNEL);
	error = table->dev_id ? attach_gpios_fill(bus, top, 0, &next) : -ENOMEM;

	if (top != &bus->folder)
		error = error ?: attach_gpios_fill(bus, &bus->folder, 0, &next);
	else
		attach_for_each_child(chip, top)
			if (!error && attach_read_reg(chip, &address))
				error = attach_gpios_fill(bus, chip, address + 1, &next);

	if (error) {
		attach_gpios_free(table);
		return ERR_PTR(error);
	}

	gpiod_add_lookup_table(table);
	return table;
}

void attach_gpios_remove(struct gpiod_lookup_table *table)
{
	gpiod_remove_lookup_table(table);
	attach_gpios_free(table);
}
