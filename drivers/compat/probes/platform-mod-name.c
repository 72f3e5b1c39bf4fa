// SPDX-License-Identifier: GPL-2.0
/* The newest kernels want a built-in platform driver's module name. */
#include <linux/platform_device.h>

int probe(struct platform_driver *driver)
{
	return __platform_driver_register(driver, NULL, "name");
}
