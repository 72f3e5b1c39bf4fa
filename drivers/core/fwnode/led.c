// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the description of a chip's LEDs.
 *
 * The LED class could read some of these properties and compose a name, but
 * which ones, and what becomes of a long name, differs from kernel to kernel.
 */
#include <dt-bindings/leds/common.h>
#include <linux/ctype.h>
#include <linux/property.h>
#include <linux/string.h>

#include "core/fwnode/describe.h"
#include "core/led.h"
#include "core/user/device.h"

/* By the numbers of the LED binding, which never change */
static const char * const ledbus_color_words[] = {
	"white", "red", "green", "blue", "amber", "violet", "yellow", "ir", "multicolor", "rgb",
	"purple", "orange", "pink", "cyan", "lime",
};

#define LEDBUS_NO_COLOR	U32_MAX

static struct device *ledbus_led_parent(const struct ledbus_led *led)
{
	return led->cp->chip.bus->parent;
}

static int ledbus_name_led(struct ledbus_led *led, u32 color)
{
	const struct ledbus_chip *chip = &led->cp->chip;
	struct fwnode_handle *node = led->node ?: chip->node;
	char function[LED_MAX_NAME_SIZE];
	const char *text;
	u32 number;
	int len;

	if (fwnode_property_read_string(led->node, "function", &text))
		snprintf(function, sizeof(function), "channel-%u", led->colors[0].channel);
	else if (fwnode_property_read_u32(led->node, "function-enumerator", &number))
		strscpy(function, text, sizeof(function));
	else
		snprintf(function, sizeof(function), "%s-%u", text, number);

	if (!fwnode_property_read_string(led->node, "label", &text))
		len = snprintf(led->name, sizeof(led->name), "%s", text);
	else
		len = snprintf(led->name, sizeof(led->name), "%s.%u:%s:%s", chip->bus->label,
			       chip->address,
			       color == LEDBUS_NO_COLOR ? "" : ledbus_color_words[color], function);

	return ledbus_check_led_name(ledbus_led_parent(led), node, led->name, len);
}

static void ledbus_give_channel(struct ledbus_led *led, unsigned int channel)
{
	led->colors[led->count].channel = channel;
	led->animate.anim.channels[led->count] = channel;
	led->animate.anim.count = ++led->count;
	led->mask |= BIT(channel);
	led->cp->leds[channel] = led;
	led->cp->chip.used |= BIT(channel);
}

/* Lowers @limit to a node's led-max-microamp. That of a multicolor LED is for each channel. */
static int ledbus_describe_limit(struct ledbus_chip *chip, struct fwnode_handle *node, u32 *limit)
{
	const struct ledbus_type *type = chip->bus->type;
	u32 microamp = U32_MAX;
	int error;

	error = ledbus_read_u32(chip->bus->parent, node, "led-max-microamp", 0, U32_MAX, &microamp);
	if (error)
		return error;
	if (microamp < type->min_ua)
		return ledbus_refuse(chip->bus->parent, node,
				     "led-max-microamp %u is below the chip's lowest current, %u",
				     microamp, type->min_ua);

	*limit = min(*limit, microamp);
	return 0;
}

static int ledbus_describe_channel(struct ledbus_led *led, struct fwnode_handle *node, u32 limit)
{
	struct ledbus_chip *chip = &led->cp->chip;
	const struct ledbus_type *type = chip->bus->type;
	struct device *dev = chip->bus->parent;
	u32 channel;
	int error;

	if (fwnode_property_read_u32(node, "reg", &channel))
		return ledbus_refuse(dev, node, "reg is missing; it gives the channel");
	if (channel >= type->channels)
		return ledbus_refuse(dev, node, "channel %u is out of range (0 to %u)", channel,
				     type->channels - 1);
	if (chip->used & BIT(channel))
		return ledbus_refuse(dev, node, "channel %u is used twice", channel);

	error = ledbus_describe_limit(chip, node, &limit);
	if (error)
		return error;

	if (type->max_ua && limit != U32_MAX) {
		chip->limit_ua[channel] = limit;
		chip->current_ua[channel] =
			type->ops->round_current(chip, min(limit, type->max_ua));
	}

	ledbus_give_channel(led, channel);
	return 0;
}

static int ledbus_describe_color(struct ledbus_led *led, struct fwnode_handle *node, u32 limit)
{
	struct device *dev = ledbus_led_parent(led);
	u32 color = LEDBUS_NO_COLOR;
	int error;

	error = ledbus_read_u32(dev, node, "color", 0, LED_COLOR_ID_MAX - 1, &color);
	if (error)
		return error;
	if (color == LEDBUS_NO_COLOR || color == LED_COLOR_ID_MULTI || color == LED_COLOR_ID_RGB)
		return ledbus_refuse(dev, node,
				     "each channel of a multicolor LED needs a plain color");

	led->colors[led->count].color_index = color;
	return ledbus_describe_channel(led, node, limit);
}

static int ledbus_describe_colors(struct ledbus_led *led)
{
	struct fwnode_handle *child;
	u32 limit = U32_MAX;
	int error;

	error = ledbus_describe_limit(&led->cp->chip, led->node, &limit);
	if (error)
		return error;

	fwnode_for_each_available_child_node(led->node, child) {
		error = ledbus_describe_color(led, child, limit);
		if (error) {
			fwnode_handle_put(child);
			return error;
		}
	}
	return 0;
}

static int ledbus_describe_behaviour(struct ledbus_led *led)
{
	struct led_classdev *cdev = &led->mc.led_cdev;
	struct device *dev = ledbus_led_parent(led);
	struct ledbus_chip_priv *cp = led->cp;
	u32 gains[LEDBUS_MAX_COLORS];
	u32 top = U32_MAX;
	const char *state;
	unsigned int i;
	int error;

	error = ledbus_read_u32(dev, led->node, "max-brightness", 1, U32_MAX, &top);
	if (error)
		return error;

	error = ledbus_read_shares(dev, led->node, "gain", gains, led->count);
	if (error)
		return error;

	cdev->max_brightness = min_t(u32, top, cp->chip.bus->type->max_level);
	for (i = 0; i < led->count; i++) {
		led->colors[i].intensity = cdev->max_brightness;
		cp->levels.gain[led->colors[i].channel] = gains[i];
		cp->chip.top[led->colors[i].channel] = cdev->max_brightness;
	}

	fwnode_property_read_string(led->node, "linux,default-trigger", &led->trigger);
	if (fwnode_property_present(led->node, "retain-state-suspended"))
		cp->lit_in_suspend |= led->mask;
	if (fwnode_property_present(led->node, "retain-state-shutdown"))
		cp->lit_in_shutdown |= led->mask;

	if (fwnode_property_read_string(led->node, "default-state", &state) ||
	    !strcmp(state, "off"))
		return 0;

	if (!strcmp(state, "on"))
		cdev->brightness_set(cdev, cdev->max_brightness);
	else if (!strcmp(state, "keep"))
		cp->chip.keep |= led->mask;
	else
		return ledbus_refuse(dev, led->node, "default-state \"%s\" is not on, off or keep",
				     state);
	return 0;
}

static unsigned int ledbus_count_children(struct fwnode_handle *node)
{
	struct fwnode_handle *child;
	unsigned int count = 0;

	fwnode_for_each_available_child_node(node, child)
		count++;
	return count;
}

static int ledbus_describe_led(struct ledbus_chip_priv *cp, struct fwnode_handle *node)
{
	unsigned int colors = ledbus_count_children(node);
	struct device *dev = cp->chip.bus->parent;
	u32 color = LEDBUS_NO_COLOR;
	struct ledbus_led *led;
	int error;

	error = ledbus_read_u32(dev, node, "color", 0, ARRAY_SIZE(ledbus_color_words) - 1, &color);
	if (error)
		return error;
	if (colors > LEDBUS_MAX_COLORS)
		return ledbus_refuse(dev, node,
				     "%u channels are too many for one LED; %u is the limit",
				     colors, LEDBUS_MAX_COLORS);
	if (!colors && (color == LED_COLOR_ID_MULTI || color == LED_COLOR_ID_RGB))
		return ledbus_refuse(dev, node,
				     "a multicolor LED needs a child node for each channel");
	if (colors && color == LEDBUS_NO_COLOR)
		color = LED_COLOR_ID_MULTI;

	led = ledbus_led_create(cp, node, colors);
	if (!led)
		return -ENOMEM;

	error = colors ? ledbus_describe_colors(led) : ledbus_describe_channel(led, node, U32_MAX);
	if (error) {
		/* Once an LED has a channel, it is freed with its chip. */
		if (!led->mask)
			ledbus_led_free(led);
		return error;
	}

	error = ledbus_name_led(led, color);
	if (error)
		return error;
	return ledbus_describe_behaviour(led);
}

static int ledbus_default_led(struct ledbus_chip_priv *cp, unsigned int channel)
{
	struct ledbus_led *led = ledbus_led_create(cp, NULL, 0);
	int error;

	if (!led)
		return -ENOMEM;

	ledbus_give_channel(led, channel);
	error = ledbus_name_led(led, LEDBUS_NO_COLOR);
	if (error)
		return error;
	return ledbus_describe_behaviour(led);
}

int ledbus_describe_leds(struct ledbus_chip_priv *cp)
{
	struct fwnode_handle *child;
	unsigned int channel;
	int error = 0;

	/* Only a chip with no child at all gets default LEDs. Disabled children count. */
	child = fwnode_get_next_child_node(cp->chip.node, NULL);
	if (!child) {
		for (channel = 0; !error && channel < cp->chip.bus->type->channels; channel++)
			error = ledbus_default_led(cp, channel);
		return error;
	}
	fwnode_handle_put(child);

	fwnode_for_each_available_child_node(cp->chip.node, child) {
		error = ledbus_describe_led(cp, child);
		if (error) {
			fwnode_handle_put(child);
			break;
		}
	}
	return error;
}
