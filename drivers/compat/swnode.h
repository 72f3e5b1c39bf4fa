/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_SWNODE_H
#define LEDBUS_COMPAT_SWNODE_H

#include <linux/device.h>
#include <linux/property.h>
#include <linux/sysfs.h>

/*
 * For a device with a software node that has just been added. If there was no
 * memory for the links between the two, the kernel has taken no reference on the
 * node, but drops one when the device goes. On a kernel where that is mended
 * this leaks the node, in that case alone.
 */
static inline void ledbus_swnode_balance(struct device *dev)
{
	struct kernfs_node *link = sysfs_get_dirent(dev->kobj.sd, "software_node");

	if (link)
		sysfs_put(link);
	else
		fwnode_handle_get(dev_fwnode(dev));
}

#endif
