/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_CORE_LED_H
#define LEDBUS_CORE_LED_H

#include <linux/led-class-multicolor.h>
#include <uapi/linux/uleds.h>

#include "core/bus.h"

#define LEDBUS_MAX_FADE_MS	3600000

/**
 * struct ledbus_led - one LED-class device
 * @mc: the device. An LED that is not multicolor uses only its led_cdev.
 * @cp: its chip
 * @node: its description, or NULL
 * @trigger: the name of its default trigger, or NULL
 * @mask: its channels
 * @count: how many they are
 * @fade_ms: its attribute of that name
 * @base: what users ask of it
 * @animate: its animation
 * @status: its faults
 * @name: its name
 * @colors: each channel's number, color and intensity
 */
struct ledbus_led {
	struct led_classdev_mc mc;
	struct ledbus_chip_priv *cp;
	struct fwnode_handle *node;
	const char *trigger;
	u32 mask;
	unsigned int count;
	unsigned int fade_ms;

	struct ledbus_base_led base;
	struct ledbus_animate_led animate;
	struct ledbus_status_led status;

	char name[LED_MAX_NAME_SIZE];
	struct mc_subled colors[];
};

#define to_led(cdev)	container_of(cdev, struct ledbus_led, mc.led_cdev)

/* Visits each LED that has a channel in the u32 variable @set, and empties the variable. */
#define take_each_led(led, cp, set) \
	for ((set) &= (cp)->chip.used; (set) && ((led) = (cp)->leds[__ffs(set)]); \
	     (set) &= ~(led)->mask)

static inline bool ledbus_has_trigger(const struct led_classdev *cdev)
{
#ifdef CONFIG_LEDS_TRIGGERS
	return READ_ONCE(cdev->trigger);
#else
	return false;
#endif
}

#endif
