// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the description of a group. Its node and each child can name members.
 */
#include <linux/property.h>
#include <linux/slab.h>

#include "core/fwnode/describe.h"
#include "core/user/group.h"

#define LEDBUS_DEFAULT_PRIORITY	100

static int ledbus_count_names(const struct fwnode_handle *node)
{
	return max(fwnode_property_string_array_count(node, "members"), 0);
}

static int ledbus_describe_names(struct device *dev, const struct fwnode_handle *node,
				 struct ledbus_group *group)
{
	int i, error, count = ledbus_count_names(node);
	u32 shares[LEDBUS_MAX_COLORS];
	const char **globs;

	error = ledbus_read_shares(dev, node, "shares", shares, 0);
	if (error)
		return error;
	if (!count)
		return node == dev_fwnode(dev) ? 0 : ledbus_refuse(dev, node, "members is missing");

	globs = devm_kcalloc(dev, count, sizeof(*globs), GFP_KERNEL);
	if (!globs)
		return -ENOMEM;
	fwnode_property_read_string_array(node, "members", globs, count);

	for (i = 0; i < count; i++) {
		struct ledbus_member_name *name = &group->names[group->name_count++];

		if (!globs[i] || !globs[i][0])
			return ledbus_refuse(dev, node, "members has an empty name");
		name->glob = globs[i];
		memcpy(name->shares, shares, sizeof(shares));
	}
	return 0;
}

static int ledbus_describe_members(struct device *dev, struct ledbus_group *group)
{
	unsigned int count = ledbus_count_names(dev_fwnode(dev));
	struct fwnode_handle *child;
	int error;

	device_for_each_child_node(dev, child)
		count += ledbus_count_names(child);
	if (!count)
		return ledbus_refuse(dev, dev_fwnode(dev), "no members; give the names of LEDs");

	group->names = devm_kcalloc(dev, count, sizeof(*group->names), GFP_KERNEL);
	if (!group->names)
		return -ENOMEM;

	error = ledbus_describe_names(dev, dev_fwnode(dev), group);
	device_for_each_child_node(dev, child)
		if (!error)
			error = ledbus_describe_names(dev, child, group);
	return error;
}

int ledbus_describe_group(struct device *dev, struct ledbus_group *group)
{
	const struct {
		const char *name;
		u32 min, max, *value;
	} numbers[] = {
		{ "priority", 1, LEDBUS_MAX_PRIORITY, &group->priority },
		{ "sweep-ms", 0, LEDBUS_MAX_FADE_MS, &group->sweep_ms },
		{ "release-ms", 0, LEDBUS_MAX_FADE_MS, &group->release_ms },
		{ "fade-ms", 0, LEDBUS_MAX_FADE_MS, &group->fade_ms },
	};
	struct fwnode_handle *node = dev_fwnode(dev);
	struct led_classdev *cdev = &group->cdev;
	unsigned int i;
	int error;

	error = ledbus_validate_group(dev);
	if (error)
		return error;

	if (device_property_read_string(dev, "label", &cdev->name))
		cdev->name = fwnode_get_name(node);
	error = ledbus_check_led_name(dev, node, cdev->name, strlen(cdev->name));
	if (error)
		return error;

	group->priority = LEDBUS_DEFAULT_PRIORITY;
	for (i = 0; i < ARRAY_SIZE(numbers); i++) {
		error = ledbus_read_u32(dev, node, numbers[i].name, numbers[i].min, numbers[i].max,
					numbers[i].value);
		if (error)
			return error;
	}

	/* A description file gives a flag as 0 or 1. */
	if (device_property_read_u32(dev, "ignore-dimmer", &group->ignore_dimmer))
		group->ignore_dimmer = device_property_present(dev, "ignore-dimmer");
	group->ignore_dimmer = !!group->ignore_dimmer;

	device_property_read_string(dev, "linux,default-trigger", &cdev->default_trigger);
	return ledbus_describe_members(dev, group);
}
