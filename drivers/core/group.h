/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_CORE_GROUP_H
#define LEDBUS_CORE_GROUP_H

#include <linux/platform_device.h>

extern struct platform_driver ledbus_group_driver;

#endif
