// SPDX-License-Identifier: GPL-2.0
/*
 * Turning folders into software nodes.
 *
 * The nodes are of the nameless kind, which the kernel frees with the last
 * reference: a bus holds its own for as long as its frame device is open.
 */
#include <linux/slab.h>

#include "attach/attach.h"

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
		int error;

		if (IS_ERR(node))
			return PTR_ERR(node);

		error = attach_children_create(child, node);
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
