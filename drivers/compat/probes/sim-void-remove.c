// SPDX-License-Identifier: GPL-2.0
/* A platform driver's remove() returns nothing since 6.11. */
#include <linux/platform_device.h>

void probe(struct platform_driver *driver, void (*remove)(struct platform_device *pdev))
{
	driver->remove = remove;
}
