// SPDX-License-Identifier: GPL-2.0
/*
 * Turning the GPIO properties of folders into a lookup table.
 */
#include <linux/slab.h>
#include <linux/string.h>

#include "attach/attach.h"

/* Returns the length of the name before "-gpios", or 0 for any other property. */
size_t attach_gpio_name_len(const struct property_entry *entry)
{
	const char *suffix = strrchr(entry->name, '-');

	return suffix && !strcmp(suffix, "-gpios") ? suffix - entry->name : 0;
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

	if (top == &bus->folder) {
		attach_for_each_child(chip, top)
			if (!error && attach_read_reg(chip, &address))
				error = attach_gpios_fill(bus, chip, address + 1, &next);
	} else if (!error) {
		error = attach_gpios_fill(bus, &bus->folder, 0, &next);
	}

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
