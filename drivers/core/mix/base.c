// SPDX-License-Identifier: GPL-2.0
/*
 * The base: the levels that users set through brightness, triggers and frames.
 *
 * The last value wins. Each chip has one wanted level for each channel, and a
 * mask of those that the worker has yet to take, so no backlog can form.
 */
#include <uapi/linux/ledbus.h>

#include "core/led.h"

/* Returns the level of one of an LED's channels at a brightness. */
u16 ledbus_led_level(const struct ledbus_led *led, unsigned int color, unsigned int brightness)
{
	int top = led->mc.led_cdev.max_brightness;
	/* Before Linux 7.3 the class accepts any int as an intensity. */
	int intensity = clamp((int)READ_ONCE(led->colors[color].intensity), 0, top);

	return DIV_ROUND_CLOSEST(brightness * intensity, top);
}

static void ledbus_base_mark_changed(struct ledbus_chip_priv *cp, u32 channels)
{
	lockdep_assert_held(&bus_of(cp)->lock);

	if (channels && !cp->base.changed)
		list_add_tail(&cp->base.node, &bus_of(cp)->base.changed);

	cp->base.changed |= channels;
	cp->chip.keep &= ~channels;
}

void ledbus_base_mark_taken(struct ledbus_chip_priv *cp, u32 channels)
{
	struct ledbus_base_chip *base = &cp->base;

	lockdep_assert_held(&bus_of(cp)->lock);

	base->changed &= ~channels;
	base->set_by_brightness &= ~channels;
	base->needs_animation &= ~channels;
	base->fade_origin_valid &= ~channels;
	if (!base->changed)
		list_del_init(&base->node);
}

/* Sets an LED's wanted levels. Its request says how they are to be reached. */
void ledbus_base_set_led(struct ledbus_led *led, unsigned int brightness)
{
	struct ledbus_base *bus_base = &bus_of(led->cp)->base;
	struct ledbus_base_chip *base = &led->cp->base;
	bool level_waiting = base->changed & ~base->needs_animation & led->mask;
	unsigned int i;

	for (i = 0; i < led->count; i++) {
		unsigned int channel = led->colors[i].channel;

		if (level_waiting)
			base->fade_origin[channel] = base->wanted[channel];
		base->wanted[channel] = ledbus_led_level(led, i, brightness);
	}

	/* The class has stored this already, but a frame may have overwritten it. */
	led->mc.led_cdev.brightness = brightness;

	if (led->base.request.kind == LEDBUS_LED_SET) {
		base->needs_animation &= ~led->mask;
	} else {
		base->needs_animation |= led->mask;
		if (level_waiting)
			base->fade_origin_valid |= led->mask;
	}
	base->set_by_brightness |= led->mask;
	ledbus_base_mark_changed(led->cp, led->mask);

	/* Send this chip first, so that the brightness does not wait for a whole frame. */
	if (bus_base->frame_waiting) {
		list_move(&base->node, &bus_base->changed);
		WRITE_ONCE(bus_base->urgent, true);
	}
}

/* Makes an LED's brightness and intensities match its wanted levels. */
void ledbus_base_update_class(struct ledbus_led *led)
{
	struct led_classdev *cdev = &led->mc.led_cdev;
	const u16 *wanted = led->cp->base.wanted;
	unsigned int i, lit = 0;

	lockdep_assert_held(&bus_of(led->cp)->lock);

	led->base.request.kind = LEDBUS_LED_SET;
	for (i = 0; i < led->count; i++)
		lit |= wanted[led->colors[i].channel];

	if (!led->mc.num_colors || !lit) {
		cdev->brightness = lit;
		return;
	}

	for (i = 0; i < led->count; i++)
		WRITE_ONCE(led->colors[i].intensity, wanted[led->colors[i].channel]);
	cdev->brightness = cdev->max_brightness;
}

/* Applies one chip's part of a frame. LEDs that have a trigger are left out. */
void ledbus_base_set_chip(struct ledbus_chip_priv *cp, const u16 *levels)
{
	u32 channels = cp->chip.used, changed = 0;
	struct ledbus_led *led;

	take_each_led(led, cp, channels) {
		unsigned int i;

		if (ledbus_has_trigger(&led->mc.led_cdev))
			continue;

		for (i = 0; i < led->count; i++) {
			unsigned int channel = led->colors[i].channel;

			if (levels[channel] == LEDBUS_LEVEL_UNCHANGED)
				continue;

			cp->base.wanted[channel] = min(levels[channel], cp->chip.top[channel]);
			changed |= led->mask;
		}

		if (changed & led->mask)
			ledbus_base_update_class(led);
	}

	cp->base.set_by_brightness &= ~changed;
	cp->base.needs_animation &= ~changed;
	ledbus_base_mark_changed(cp, changed);
}
