// SPDX-License-Identifier: GPL-2.0
/*
 * The driver of groups, which are platform devices.
 */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "core/fwnode/describe.h"
#include "core/group.h"
#include "core/user/group.h"

static void ledbus_group_release(void *group)
{
	ledbus_group_remove(group);
}

static int ledbus_group_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct ledbus_group *group;
	int error, added;

	if (!dev_fwnode(dev))
		return -ENODEV;

	group = devm_kzalloc(dev, sizeof(*group), GFP_KERNEL);
	if (!group)
		return -ENOMEM;

	error = ledbus_group_init(dev, group);
	if (error)
		return error;

	error = ledbus_describe_group(dev, group);
	if (error)
		return error;

	error = devm_led_classdev_register(dev, &group->cdev);
	if (error)
		return error;

	/* On a clash the class picks another name, which would depend on probe order. */
	if (strcmp(dev_name(group->cdev.dev), group->cdev.name))
		return ledbus_refuse(dev, dev_fwnode(dev),
				     "the name \"%s\" is taken; change the label",
				     group->cdev.name);

	added = ledbus_group_add(group);
	error = devm_add_action_or_reset(dev, ledbus_group_release, group);
	return error ?: added;
}

static const struct of_device_id ledbus_group_ids[] = {
	{ .compatible = "ledbus,group" },
	{ }
};
MODULE_DEVICE_TABLE(of, ledbus_group_ids);

struct platform_driver ledbus_group_driver = {
	.driver = {
		.name = "leds-group",
		.groups = ledbus_driver_groups,
		.of_match_table = ledbus_group_ids,
	},
	.probe = ledbus_group_probe,
};
