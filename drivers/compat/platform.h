/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_PLATFORM_H
#define LEDBUS_COMPAT_PLATFORM_H

#include <linux/platform_device.h>

#include "compat/probes.h"

/* Registers a driver for another module. A module name would only add a link in sysfs. */
static inline int ledbus_platform_driver_register(struct platform_driver *driver,
						  struct module *owner)
{
#ifdef LEDBUS_HAVE_PLATFORM_MOD_NAME
	return __platform_driver_register(driver, owner, NULL);
#else
	return __platform_driver_register(driver, owner);
#endif
}

#endif
