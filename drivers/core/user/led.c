// SPDX-License-Identifier: GPL-2.0
/*
 * The LED-class devices. Setting one stores a wish and wakes the worker; it
 * never sleeps and never touches the wire.
 */
#include <linux/of.h>
#include <linux/overflow.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "core/internal.h"

#define LEDBUS_DEFAULT_BLINK_MS	500

static bool ledbus_led_is_multicolor(const struct ledbus_led *led)
{
	return IS_REACHABLE(CONFIG_LEDS_CLASS_MULTICOLOR) && led->mc.num_colors;
}

bool ledbus_led_has_trigger(const struct ledbus_led *led)
{
#ifdef CONFIG_LEDS_TRIGGERS
	return READ_ONCE(led->mc.led_cdev.trigger);
#else
	return false;
#endif
}

/* Before Linux 7.3 an intensity can be anything that fits an int, negative included. */
u16 ledbus_led_level(const struct ledbus_led *led, unsigned int color, unsigned int brightness)
{
	int top = led->mc.led_cdev.max_brightness;
	int intensity = clamp((int)READ_ONCE(led->colors[color].intensity), 0, top);

	return DIV_ROUND_CLOSEST(brightness * intensity, top);
}

/*
 * Makes the LED's attributes tell the given levels, which are by channel and
 * within its limit. Needs the lock.
 */
void ledbus_led_assume(struct ledbus_led *led, const u16 *levels)
{
	struct led_classdev *cdev = &led->mc.led_cdev;
	unsigned int i, lit = 0;

	led->base.request.kind = LEDBUS_LED_SET;
	for (i = 0; i < led->animate.anim.count; i++)
		lit |= levels[led->animate.anim.channels[i]];

	if (!led->mc.num_colors || !lit) {
		cdev->brightness = lit;
		return;
	}

	for (i = 0; i < led->animate.anim.count; i++)
		WRITE_ONCE(led->colors[i].intensity, levels[led->animate.anim.channels[i]]);
	cdev->brightness = cdev->max_brightness;
}

/* Needs the lock. */
static void ledbus_led_request(struct ledbus_led *led, unsigned int brightness)
{
	struct ledbus_chip_priv *cp = led->cp;
	bool plain_waiting = cp->base.changed & ~cp->base.needs_animation & led->mask;
	unsigned int i;

	for (i = 0; i < led->animate.anim.count; i++) {
		unsigned int channel = led->animate.anim.channels[i];

		if (plain_waiting)
			cp->base.fade_origin[channel] = cp->base.wanted[channel];
		cp->base.wanted[channel] = ledbus_led_level(led, i, brightness);
	}

	/* A frame may have come since the class stored this. */
	led->mc.led_cdev.brightness = brightness;

	if (led->base.request.kind == LEDBUS_LED_SET) {
		cp->base.needs_animation &= ~led->mask;
	} else {
		cp->base.needs_animation |= led->mask;
		if (plain_waiting)
			cp->base.fade_origin_valid |= led->mask;
	}
	cp->base.set_by_brightness |= led->mask;
	ledbus_want(cp, led->mask);
	ledbus_hurry(cp);
}

static void ledbus_brightness_set(struct led_classdev *cdev, enum led_brightness brightness)
{
	struct ledbus_led *led = to_led(cdev);
	struct ledbus_bus_priv *bp = bus_of(led->cp);
	bool triggered = ledbus_led_has_trigger(led);
	unsigned int fade_ms = READ_ONCE(led->fade_ms);
	unsigned long flags;

	spin_lock_irqsave(&bp->lock, flags);

	/* The class turns an LED off after it has taken the trigger away. */
	if (triggered || (led->base.triggered && !brightness))
		fade_ms = 0;
	led->base.triggered = triggered;

	/* Only 0 ends a blink or a pattern. Another brightness plays it anew. */
	if (!brightness || led->base.request.kind < LEDBUS_LED_BLINK) {
		led->base.request.kind = fade_ms ? LEDBUS_LED_FADE : LEDBUS_LED_SET;
		led->base.request.ms = fade_ms;
	}

	ledbus_led_request(led, brightness);
	spin_unlock_irqrestore(&bp->lock, flags);
}

static int ledbus_blink_set(struct led_classdev *cdev, unsigned long *on_ms, unsigned long *off_ms)
{
	struct ledbus_led *led = to_led(cdev);
	struct ledbus_bus_priv *bp = bus_of(led->cp);
	unsigned long on = *on_ms, off = *off_ms, flags;
	bool playable;

	if (!on && !off) {
		on = LEDBUS_DEFAULT_BLINK_MS;
		off = LEDBUS_DEFAULT_BLINK_MS;
	}
	playable = on && off && max(on, off) <= LEDBUS_MAX_FADE_MS &&
		   ops_of(led->cp)->round_blink(&led->cp->chip, &on, &off);

	spin_lock_irqsave(&bp->lock, flags);
	if (playable) {
		led->base.request = (struct ledbus_led_request){ LEDBUS_LED_BLINK, on, off };
		led->base.triggered = ledbus_led_has_trigger(led);
		ledbus_led_request(led, cdev->brightness ?: cdev->max_brightness);
	} else if (led->base.request.kind == LEDBUS_LED_BLINK) {
		/* The class takes over, and its next brightness has to end ours. */
		led->base.request.kind = LEDBUS_LED_SET;
	}
	spin_unlock_irqrestore(&bp->lock, flags);

	if (!playable)
		return -EINVAL;

	*on_ms = on;
	*off_ms = off;
	return 0;
}

struct ledbus_pattern_call {
	struct ledbus_led *led;
	struct ledbus_pattern *pattern;
	const char *refusal;
};

static int ledbus_pattern_call(struct ledbus_chip *chip, void *data)
{
	struct ledbus_pattern_call *call = data;

	ledbus_pattern_end(call->led);
	if (call->pattern)
		call->refusal = ledbus_pattern_begin(call->led, call->pattern);
	return call->refusal ? -EINVAL : 0;
}

static const char *ledbus_pattern_check(const struct ledbus_led *led,
					const struct led_pattern *steps, u32 count)
{
	u64 total_ms = 0;
	u32 i;

	if (!ops_of(led->cp)->plan_animation)
		return "this chip plays none; write it to the pattern file instead";

	for (i = 0; i < count; i++) {
		if ((unsigned int)steps[i].brightness > led->mc.led_cdev.max_brightness)
			return "a brightness is above max_brightness";
		total_ms += steps[i].delta_t;
	}
	if (!total_ms)
		return "it takes no time";
	if (total_ms > INT_MAX)
		return "it is too long";
	return NULL;
}

static int ledbus_pattern_set(struct led_classdev *cdev, struct led_pattern *steps, u32 count,
			      int repeat)
{
	struct ledbus_pattern_call call = { .led = to_led(cdev) };
	int error = -EINVAL;

	call.refusal = ledbus_pattern_check(call.led, steps, count);
	if (!call.refusal) {
		call.pattern = kmalloc(struct_size(call.pattern, steps, count), GFP_KERNEL);
		if (!call.pattern)
			return -ENOMEM;

		/* The trigger says "for ever" with 0 until repeat is written, then with -1. */
		call.pattern->repeat = max(repeat, 0);
		call.pattern->count = count;
		memcpy(call.pattern->steps, steps, flex_array_size(call.pattern, steps, count));

		error = ledbus_call(&call.led->cp->chip, ledbus_pattern_call, &call);
		if (error)
			kfree(call.pattern);
	}

	if (call.refusal)
		dev_warn_ratelimited(cdev->dev, "hw_pattern refused: %s\n", call.refusal);
	return error;
}

static int ledbus_pattern_clear(struct led_classdev *cdev)
{
	struct ledbus_pattern_call call = { .led = to_led(cdev) };

	/* The trigger serialises this with the above, the only thing that sets one. */
	if (!READ_ONCE(call.led->animate.pattern))
		return 0;
	return ledbus_call(&call.led->cp->chip, ledbus_pattern_call, &call);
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
	led->mc.num_colors = colors;
	led->mc.subled_info = led->colors;
	INIT_LIST_HEAD(&led->animate.node);

	cdev = &led->mc.led_cdev;
	cdev->name = led->name;
	cdev->brightness_set = ledbus_brightness_set;
	cdev->pattern_set = ledbus_pattern_set;
	cdev->pattern_clear = ledbus_pattern_clear;
	if (ops_of(cp)->round_blink)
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

/* The multicolor class puts its own groups in place of ours, so ours come after. */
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

	/* The class would carry on under a name that depends on probe order. */
	if (strcmp(dev_name(cdev->dev), led->name))
		return ledbus_refuse(chip->bus->parent, led->node ?: chip->node,
				     "the name \"%s\" is taken; change the label, function or function-enumerator",
				     led->name);

	/*
	 * Triggers and consumers look for an LED's node. A software node stays
	 * off the device, which would drop a reference that it never took.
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

/* The bus is closed, so what the class sets on the way out reaches no chip. */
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
