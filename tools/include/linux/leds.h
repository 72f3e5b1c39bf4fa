/* SPDX-License-Identifier: GPL-2.0 */
/* Stands in for the kernel's header in user space */
#ifndef TOOLS_LINUX_LEDS_H
#define TOOLS_LINUX_LEDS_H

#include <linux/types.h>

struct led_pattern {
	u32 delta_t;
	int brightness;
};

#endif
