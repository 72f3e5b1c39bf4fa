// SPDX-License-Identifier: GPL-2.0
/*
 * The LED-class devices. Setting one stores a request and wakes the worker; it
 * never sleeps and never touches the wire.
 */
#include <linux/of.h>
#include <linux/overflow.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "core/led.h"
#include "core/user/device.h"

#define LEDBUS_DEFAULT_BLINK_MS	500

static bool ledbus_led_is_multicolor(const struct ledbus_led *led)
{
	return IS_REACHABLE(CONFIG_LEDS_CLASS_MULTICOLOR) && led->mc.num_colors;
}

static void ledbus_brightness_set(struct led_classdev *cdev, enum led_brightness brightness)
{
	ledbus_request_brightness(to_led(cdev), brightness);
}

/* Picks the times if both are 0. Returns false for a blink that is left to the class. */
bool ledbus_check_blink(unsigned long *on_ms, unsigned long *off_ms)
{
	if (!*on_ms && !*off_ms) {
		*on_ms = LEDBUS_DEFAULT_BLINK_MS;
		*off_ms = LEDBUS_DEFAULT_BLINK_MS;
	}
	return *on_ms && *off_ms && max(*on_ms, *off_ms) <= LEDBUS_MAX_FADE_MS;
}

static bool ledbus_chip_may_blink(const struct ledbus_led *led)
{
	return ops_of(led->cp)->round_blink && READ_ONCE(led->base.engine) != LEDBUS_ENGINE_HOST &&
	       !READ_ONCE(led->base.start_at);
}

static int ledbus_blink_set(struct led_classdev *cdev, unsigned long *on_ms, unsigned long *off_ms)
{
	struct ledbus_led *led = to_led(cdev);
	unsigned long on, off;
	bool chip_can;

	if (!ledbus_check_blink(on_ms, off_ms)) {
		ledbus_request_blink(led, 0, 0, false);
		return -EINVAL;
	}

	on = *on_ms;
	off = *off_ms;
	chip_can = ledbus_chip_may_blink(led) &&
		   ops_of(led->cp)->round_blink(&led->cp->chip, &on, &off);
	if (chip_can) {
		*on_ms = on;
		*off_ms = off;
	}

	ledbus_request_blink(led, *on_ms, *off_ms, chip_can);
	return 0;
}

static const char *ledbus_pattern_check(const struct led_classdev *cdev,
					const struct led_pattern *steps, u32 count)
{
	u64 total_ms = 0;
	u32 i;

	for (i = 0; i < count; i++) {
		if ((unsigned int)steps[i].brightness > cdev->max_brightness)
			return "a brightness is above max_brightness";
		total_ms += steps[i].delta_t;
	}
	if (!total_ms)
		return "it takes no time";
	if (total_ms > INT_MAX)
		return "it is too long";
	return NULL;
}

/* Checks and copies what the pattern trigger passes. Free the result with kfree(). */
struct ledbus_pattern *ledbus_copy_pattern(struct led_classdev *cdev,
					   const struct led_pattern *steps, u32 count, int repeat)
{
	const char *refusal = ledbus_pattern_check(cdev, steps, count);
	struct ledbus_pattern *pattern;

	if (refusal) {
		dev_warn_ratelimited(cdev->dev, "hw_pattern refused: %s\n", refusal);
		return ERR_PTR(-EINVAL);
	}

	pattern = kmalloc(struct_size(pattern, steps, count), GFP_KERNEL);
	if (!pattern)
		return ERR_PTR(-ENOMEM);

	/* The trigger passes 0 for "for ever" until repeat is written, and then -1. */
	pattern->repeat = max(repeat, 0);
	pattern->count = count;
	memcpy(pattern->steps, steps, flex_array_size(pattern, steps, count));
	return pattern;
}

static int ledbus_pattern_set(struct led_classdev *cdev, struct led_pattern *steps, u32 count,
			      int repeat)
{
	struct ledbus_pattern *pattern = ledbus_copy_pattern(cdev, steps, count, repeat);
	const char *refusal = NULL;
	int error;

	if (IS_ERR(pattern))
		return PTR_ERR(pattern);

	error = ledbus_request_pattern(to_led(cdev), pattern, &refusal);
	if (error)
		kfree(pattern);
	if (refusal)
		dev_warn_ratelimited(cdev->dev, "hw_pattern refused: %s\n", refusal);
	return error;
}

static int ledbus_pattern_clear(struct led_classdev *cdev)
{
	/* The trigger's lock keeps ledbus_pattern_set() from running meanwhile. */
	if (!READ_ONCE(to_led(cdev)->animate.pattern))
		return 0;
	return ledbus_request_pattern(to_led(cdev), NULL, NULL);
}

/* @colors is 0 for an LED that is not multicolor. */
struct ledbus_led *ledbus_led_create(struct ledbus_chip_priv *cp, struct fwnode_handle *node,
				     unsigned int colors)
{
	struct led_classdev *cdev;
	struct ledbus_led *led;

	led = kzalloc(struct_size(led, colors, colors ?: 1), GFP_KERNEL);
	if (!led)
		return NULL;

	led->cp = cp;
	led->node = fwnode_handle_get(node);
	led->status.faults = LEDBUS_UNCHECKED;
	led->status.verdict = LEDBUS_UNCHECKED;
	led->mc.num_colors = colors;
	led->mc.subled_info = led->colors;
	INIT_LIST_HEAD(&led->animate.node);

	cdev = &led->mc.led_cdev;
	cdev->name = led->name;
	cdev->brightness_set = ledbus_brightness_set;
	cdev->pattern_set = ledbus_pattern_set;
	cdev->pattern_clear = ledbus_pattern_clear;
	cdev->blink_set = ledbus_blink_set;
	return led;
}

void ledbus_led_free(struct ledbus_led *led)
{
	fwnode_handle_put(led->node);
	kfree(led->animate.pattern);
	kfree(led);
}

static const struct attribute_group *ledbus_led_groups[] = { &ledbus_led_group, NULL };

/* The multicolor class overwrites cdev->groups, so add ours afterwards. */
static int ledbus_led_add_multicolor(struct ledbus_led *led)
{
	struct led_classdev *cdev = &led->mc.led_cdev;
	int error;

	error = led_classdev_multicolor_register(&led->cp->chip.dev, &led->mc);
	if (error)
		return error;

	error = device_add_groups(cdev->dev, ledbus_led_groups);
	if (error)
		return error;

	kobject_uevent(&cdev->dev->kobj, KOBJ_CHANGE);
	return 0;
}

int ledbus_led_register(struct ledbus_led *led)
{
	struct led_classdev *cdev = &led->mc.led_cdev;
	struct ledbus_chip *chip = &led->cp->chip;
	int error;

	cdev->groups = ledbus_led_groups;
	if (ledbus_led_is_multicolor(led))
		error = ledbus_led_add_multicolor(led);
	else
		error = led_classdev_register(&chip->dev, cdev);
	if (error)
		return error;

	/* On a clash the class picks another name, which would depend on probe order. */
	if (strcmp(dev_name(cdev->dev), led->name))
		return -EEXIST;

	/*
	 * Triggers and consumers look for an LED's node. Do not set a software
	 * node: removing the device would drop a reference that it never took.
	 */
	if (is_of_node(led->node))
		device_set_node(cdev->dev, led->node);

	if (led->trigger) {
		mutex_lock(&cdev->led_access);
		cdev->default_trigger = led->trigger;
		led_trigger_set_default(cdev);
		mutex_unlock(&cdev->led_access);
	}
	return 0;
}

/* The class turns each LED off here, but the bus is closed, so no chip sees that. */
void ledbus_leds_destroy(struct ledbus_chip_priv *cp)
{
	u32 channels = cp->chip.used;

	while (channels) {
		struct ledbus_led *led = cp->leds[__ffs(channels)];

		channels &= ~led->mask;
		led_classdev_unregister(&led->mc.led_cdev);
		ledbus_led_free(led);
	}
}
