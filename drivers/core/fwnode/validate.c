// SPDX-License-Identifier: GPL-2.0
/*
 * Validating software nodes, as the schemas validate a devicetree. An unknown
 * property is refused. So is one of the wrong type: the kernel does not check
 * that, and would use a number as the address of a string.
 */
#include <linux/property.h>
#include <linux/string.h>

#include "core/fwnode/describe.h"

#define LEDBUS_IN_BUS	BIT(0)
#define LEDBUS_IN_CHIP	BIT(1)
#define LEDBUS_IN_LED	BIT(2)
#define LEDBUS_IN_COLOR	BIT(3)

/**
 * struct ledbus_property - a property that a description may have
 * @name: its name
 * @places: LEDBUS_IN_* for the nodes that take it
 * @text: its values are strings
 */
struct ledbus_property {
	const char *name;
	unsigned int places;
	bool text;
};

static const struct ledbus_property ledbus_properties[] = {
	{ "compatible", LEDBUS_IN_BUS, true },
	{ "can-interface", LEDBUS_IN_BUS, true },
	{ "current-speed", LEDBUS_IN_BUS },
	{ "poll-interval", LEDBUS_IN_BUS },
	{ "reply-timeout-us", LEDBUS_IN_BUS },
	{ "transceiver-supply", LEDBUS_IN_BUS, true },
	{ "vdd-supply", LEDBUS_IN_BUS | LEDBUS_IN_CHIP, true },
	{ "led-supply", LEDBUS_IN_BUS | LEDBUS_IN_CHIP, true },
	{ "label", LEDBUS_IN_BUS | LEDBUS_IN_LED, true },
	{ "limp-home-brightness", LEDBUS_IN_BUS | LEDBUS_IN_CHIP },
	{ "derating-range-celsius", LEDBUS_IN_BUS },
	{ "derating-floor", LEDBUS_IN_BUS },
	{ "derating-sensors", LEDBUS_IN_BUS | LEDBUS_IN_CHIP, true },
	{ "thermistor-inputs", LEDBUS_IN_BUS | LEDBUS_IN_CHIP, true },
	{ "thermistor-ohms", LEDBUS_IN_BUS | LEDBUS_IN_CHIP },
	{ "thermistor-beta", LEDBUS_IN_BUS | LEDBUS_IN_CHIP },
	{ "thermistor-pullup-ohms", LEDBUS_IN_BUS | LEDBUS_IN_CHIP },
	{ "thermistor-pulldown-ohms", LEDBUS_IN_BUS | LEDBUS_IN_CHIP },
	{ "thermistor-divider-millivolt", LEDBUS_IN_BUS | LEDBUS_IN_CHIP },
	{ "reg", LEDBUS_IN_CHIP | LEDBUS_IN_LED | LEDBUS_IN_COLOR },
	{ "color", LEDBUS_IN_LED | LEDBUS_IN_COLOR },
	{ "led-max-microamp", LEDBUS_IN_LED | LEDBUS_IN_COLOR },
	{ "function", LEDBUS_IN_LED, true },
	{ "function-enumerator", LEDBUS_IN_LED },
	{ "default-state", LEDBUS_IN_LED, true },
	{ "linux,default-trigger", LEDBUS_IN_LED, true },
	{ "gain", LEDBUS_IN_LED },
	{ "max-brightness", LEDBUS_IN_LED },
	{ "retain-state-shutdown", LEDBUS_IN_LED },
	{ "retain-state-suspended", LEDBUS_IN_LED },
};

/* A group's node counts as a bus's here, and its children as chips. */
static const struct ledbus_property ledbus_group_properties[] = {
	{ "compatible", LEDBUS_IN_BUS, true },
	{ "label", LEDBUS_IN_BUS, true },
	{ "linux,default-trigger", LEDBUS_IN_BUS, true },
	{ "priority", LEDBUS_IN_BUS },
	{ "sweep-ms", LEDBUS_IN_BUS },
	{ "release-ms", LEDBUS_IN_BUS },
	{ "fade-ms", LEDBUS_IN_BUS },
	{ "ignore-dimmer", LEDBUS_IN_BUS },
	{ "members", LEDBUS_IN_BUS | LEDBUS_IN_CHIP, true },
	{ "shares", LEDBUS_IN_BUS | LEDBUS_IN_CHIP },
	{ }
};

/* Also matches the likely mistakes: the attribute's name, or a missing vendor prefix. */
static bool ledbus_means_setting(const char *name, const struct ledbus_setting *setting)
{
	const char *comma = strchr(setting->property, ',');
	const char *attribute = setting->name;

	if (!strcmp(name, setting->property) || (comma && !strcmp(name, comma + 1)))
		return true;

	while (*name && *name == (*attribute == '_' ? '-' : *attribute)) {
		name++;
		attribute++;
	}
	return !*name && !*attribute;
}

static bool ledbus_find_setting(const struct ledbus_setting *setting, const char *name,
				unsigned int places, struct ledbus_property *found)
{
	for (; setting && setting->name; setting++) {
		if (!setting->property || !ledbus_means_setting(name, setting))
			continue;

		*found = (struct ledbus_property){
			setting->property, places, setting->type == LEDBUS_WORD
		};
		return true;
	}
	return false;
}

static bool ledbus_find_property(const struct ledbus_type *type, const char *name,
				 struct ledbus_property *found)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ledbus_properties); i++) {
		*found = ledbus_properties[i];
		if (!strcmp(found->name, name))
			return true;
	}

	return ledbus_find_setting(type->bus_settings, name, LEDBUS_IN_BUS, found) ||
	       ledbus_find_setting(type->chip_settings, name, LEDBUS_IN_BUS | LEDBUS_IN_CHIP,
				   found);
}

static int ledbus_validate_property(struct ledbus *bus, struct fwnode_handle *node,
				    unsigned int place, const struct property_entry *entry)
{
	static const char * const owners[] = { "the bus", "a chip", "an LED" };
	bool is_text = entry->type == DEV_PROP_STRING;
	struct device *dev = bus->parent;
	struct ledbus_property known;

	/* Whoever follows a reference checks its type. */
	if (entry->type == DEV_PROP_REF)
		return 0;

	if (!ledbus_find_property(bus->type, entry->name, &known))
		return ledbus_refuse(dev, node,
				     "%s is not a property of the %s; see its manual page",
				     entry->name, bus->type->name);
	if (strcmp(known.name, entry->name))
		return ledbus_refuse(dev, node, "%s is not a property; write %s", entry->name,
				     known.name);
	if (!(known.places & place))
		return ledbus_refuse(dev, node, "%s does not belong here, but to %s", entry->name,
				     owners[min(__fls(known.places), ARRAY_SIZE(owners) - 1)]);
	if (place == (LEDBUS_IN_BUS | LEDBUS_IN_CHIP) && strstr(known.name, "-supply"))
		return ledbus_refuse(dev, node, "the %s takes no %s; see its manual page",
				     bus->type->name, entry->name);
	if (known.text != is_text)
		return ledbus_refuse(dev, node, "%s takes %s", entry->name,
				     known.text ? "a word" : "numbers, not words");
	return 0;
}

static int ledbus_validate_node(struct ledbus *bus, struct fwnode_handle *node, unsigned int place)
{
	const struct property_entry *entry = to_software_node(node)->properties;
	struct fwnode_handle *child;
	int error = 0;

	if (place > LEDBUS_IN_COLOR)
		return ledbus_refuse(bus->parent, node, "the color of an LED has no children");

	for (; !error && entry && entry->name; entry++)
		error = ledbus_validate_property(bus, node, place, entry);

	fwnode_for_each_child_node(node, child)
		if (!error)
			error = ledbus_validate_node(bus, child, BIT(fls(place)));
	return error;
}

/* With @single, the bus's node also describes its one chip. */
int ledbus_validate_description(struct ledbus *bus, bool single)
{
	struct fwnode_handle *node = dev_fwnode(bus->parent);

	if (!is_software_node(node))
		return 0;

	return ledbus_validate_node(bus, node, LEDBUS_IN_BUS | (single ? LEDBUS_IN_CHIP : 0));
}

static int ledbus_validate_group_node(struct device *dev, struct fwnode_handle *node,
				      unsigned int place)
{
	const struct property_entry *entry = to_software_node(node)->properties;
	const struct ledbus_property *known;
	struct fwnode_handle *child;
	int error = 0;

	if (place > LEDBUS_IN_CHIP)
		return ledbus_refuse(dev, node, "a group's members have no children");

	for (; entry && entry->name; entry++) {
		bool is_text = entry->type == DEV_PROP_STRING;

		for (known = ledbus_group_properties; known->name; known++)
			if (known->places & place && !strcmp(known->name, entry->name))
				break;

		if (!known->name)
			return ledbus_refuse(dev, node, "%s is not a property of a group%s",
					     entry->name,
					     place == LEDBUS_IN_BUS ? "" : "'s members");
		if (known->text != is_text)
			return ledbus_refuse(dev, node, "%s takes %s", entry->name,
					     known->text ? "words" : "numbers, not words");
	}

	fwnode_for_each_child_node(node, child)
		if (!error)
			error = ledbus_validate_group_node(dev, child, place << 1);
	return error;
}

int ledbus_validate_group(struct device *dev)
{
	if (!is_software_node(dev_fwnode(dev)))
		return 0;

	return ledbus_validate_group_node(dev, dev_fwnode(dev), LEDBUS_IN_BUS);
}
