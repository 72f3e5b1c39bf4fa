// SPDX-License-Identifier: GPL-2.0
/*
 * Switching the transceiver, the chips and the LEDs' current sources.
 *
 * Each can have a regulator, a GPIO or both, for the whole bus or for each chip.
 * All of one kind are switched together. The LEDs' current goes on last and off
 * first, because a bypass chip that has no power lights all its LEDs.
 */
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>

#include "core/bus.h"
#include "core/worker/gpio.h"

/* The chips need up to 2 ms. The rest is for a supply that a GPIO switches to rise. */
#define LEDBUS_POWER_UP_US	5000

static const struct {
	const char *name;
	const char *property;
} ledbus_supply_kinds[] = {
	[LEDBUS_SUPPLY_TRANSCEIVER] = { "transceiver", "transceiver-supply" },
	[LEDBUS_SUPPLY_CHIP] = { "vdd", "vdd-supply" },
	[LEDBUS_SUPPLY_ENABLE] = { "enable" },
	[LEDBUS_SUPPLY_LEDS] = { "led", "led-supply" },
};

/**
 * struct ledbus_supply - what one node gives for one kind of supply
 * @entry: in &ledbus_supplies.lists
 * @node: that node
 * @gpio: its line, or NULL
 * @regulator: its regulator, or NULL
 * @enabled: @regulator has been enabled
 */
struct ledbus_supply {
	struct list_head entry;
	struct fwnode_handle *node;
	struct gpio_desc *gpio;
	struct regulator *regulator;
	bool enabled;
};

/* Returns NULL if the node names none. */
static struct regulator *ledbus_get_regulator(struct device *dev, struct fwnode_handle *node,
					      enum ledbus_supply_kind kind)
{
	const char *property = ledbus_supply_kinds[kind].property;
	const char *name = ledbus_supply_kinds[kind].name;
	struct device_node *own_node = dev->of_node;
	struct regulator *regulator;

	if (!property || !fwnode_property_present(node, property))
		return NULL;

	/* A software node gives the regulator's name, by which the kernel finds it too. */
	if (is_software_node(node)) {
		fwnode_property_read_string(node, property, &name);
		return regulator_get_optional(dev, name);
	}

	/* Before Linux 6.13, a regulator can be looked up only through a device's own node. */
	dev->of_node = to_of_node(node);
	regulator = regulator_get_optional(dev, name);
	dev->of_node = own_node;
	return regulator;
}

/* Returns 1 if the node has this kind of supply, 0 if not, or an error. */
static int ledbus_describe_supply(struct ledbus_bus_priv *bp, struct fwnode_handle *node,
				  enum ledbus_supply_kind kind)
{
	const char *name = ledbus_supply_kinds[kind].name;
	struct device *dev = bp->bus.parent;
	struct ledbus_supply *supply;
	struct regulator *regulator;
	struct gpio_desc *gpio;

	supply = kzalloc(sizeof(*supply), GFP_KERNEL);
	if (!supply)
		return -ENOMEM;

	supply->node = node;
	list_add_tail(&supply->entry, &bp->supplies.lists[kind]);

	/* Leave the line as it is: the lamp may be lit. */
	gpio = ledbus_get_gpio(&bp->bus, node, name, GPIOD_ASIS);
	if (IS_ERR(gpio))
		return dev_err_probe(dev, PTR_ERR(gpio), "%pfw: cannot get %s-gpios\n", node, name);
	supply->gpio = gpio;

	regulator = ledbus_get_regulator(dev, node, kind);
	if (IS_ERR(regulator))
		return dev_err_probe(dev, PTR_ERR(regulator), "%pfw: cannot get %s-supply\n", node,
				     name);
	supply->regulator = regulator;

	if (gpio || regulator)
		return 1;

	list_del(&supply->entry);
	kfree(supply);
	return 0;
}

int ledbus_describe_supplies(struct ledbus_bus_priv *bp)
{
	struct fwnode_handle *node = dev_fwnode(bp->bus.parent);
	enum ledbus_supply_kind kind;
	struct ledbus_chip *chip;

	for (kind = 0; kind < LEDBUS_SUPPLY_KINDS; kind++) {
		int shared = ledbus_describe_supply(bp, node, kind);
		bool each_chip = true;

		if (shared < 0)
			return shared;

		ledbus_for_each_chip(chip, &bp->bus) {
			int own = ledbus_describe_supply(bp, chip->node, kind);

			if (own < 0)
				return own;
			each_chip &= own;
		}

		if (kind == LEDBUS_SUPPLY_LEDS)
			bp->bus.leds_switched = shared || each_chip;
	}

	if (bp->bus.leds_switched)
		bp->supplies.leds_on_at = KTIME_MAX;
	return 0;
}

static int ledbus_supply_on(struct ledbus_supply *supply)
{
	int error;

	if (supply->regulator && !supply->enabled) {
		error = regulator_enable(supply->regulator);
		if (error)
			return error;
		supply->enabled = true;
	}
	return supply->gpio ? gpiod_direction_output(supply->gpio, 1) : 0;
}

static int ledbus_supply_off(struct ledbus_supply *supply)
{
	int error;

	error = supply->gpio ? gpiod_direction_output(supply->gpio, 0) : 0;
	if (error || !supply->enabled)
		return error;

	error = regulator_disable(supply->regulator);
	supply->enabled = error;
	return error;
}

/* Switches all supplies of a kind. After a failure, the next call tries them again. */
static int ledbus_switch(struct ledbus_bus_priv *bp, enum ledbus_supply_kind kind, bool on)
{
	struct ledbus_supply *supply;
	int error, result = 0;

	ledbus_assert_worker(&bp->bus);

	bp->supplies.on &= ~BIT(kind);
	list_for_each_entry(supply, &bp->supplies.lists[kind], entry) {
		error = on ? ledbus_supply_on(supply) : ledbus_supply_off(supply);
		if (!error)
			continue;

		dev_err_ratelimited(&bp->bus.dev, "%pfw: cannot switch %s %s (%pe)\n", supply->node,
				    ledbus_supply_kinds[kind].name, on ? "on" : "off",
				    ERR_PTR(error));
		result = error;
	}

	if (on && !result)
		bp->supplies.on |= BIT(kind);
	return result;
}

static bool ledbus_is_off(const struct ledbus_bus_priv *bp, enum ledbus_supply_kind kind)
{
	return !list_empty(&bp->supplies.lists[kind]) && !(bp->supplies.on & BIT(kind));
}

/* Switches on all that the wire needs, and waits for it. An error has been logged. */
int ledbus_power_up(struct ledbus_bus_priv *bp)
{
	enum ledbus_supply_kind kind;
	int error;

	for (kind = 0; kind < LEDBUS_SUPPLY_LEDS; kind++) {
		if (!ledbus_is_off(bp, kind))
			continue;

		error = ledbus_switch(bp, kind, true);
		if (error)
			return error;
		fsleep(LEDBUS_POWER_UP_US);
	}
	return 0;
}

/* For a bus whose chips are all dark and parked */
void ledbus_power_down(struct ledbus_bus_priv *bp)
{
	bool would_light = bp->bus.type->bypass && bp->supplies.leds_on_at != KTIME_MAX;
	struct ledbus_chip_priv *cp;

	if (!would_light) {
		unsigned int was_on = bp->supplies.on;

		ledbus_switch(bp, LEDBUS_SUPPLY_ENABLE, false);
		ledbus_switch(bp, LEDBUS_SUPPLY_CHIP, false);
		for_each_chip_priv(cp, bp)
			cp->history.reset_expected |= bp->supplies.on != was_on;
	}
	ledbus_switch(bp, LEDBUS_SUPPLY_TRANSCEIVER, false);
}

void ledbus_power_leds(struct ledbus_bus_priv *bp, bool on)
{
	if (on && ledbus_is_off(bp, LEDBUS_SUPPLY_LEDS)) {
		ledbus_switch(bp, LEDBUS_SUPPLY_LEDS, true);
		bp->supplies.leds_on_at = ktime_add_us(ktime_get(), LEDBUS_POWER_UP_US);
	} else if (!on && !ledbus_switch(bp, LEDBUS_SUPPLY_LEDS, false) && bp->bus.leds_switched) {
		/* Let the current die away before the chips' switches open. */
		if (bp->supplies.leds_on_at != KTIME_MAX)
			fsleep(LEDBUS_POWER_UP_US);
		bp->supplies.leds_on_at = KTIME_MAX;
	}
}

/* The lines keep their levels. A regulator cannot be given back enabled. */
void ledbus_put_supplies(struct ledbus_bus_priv *bp)
{
	struct ledbus_supply *supply, *next;
	int kind;

	for (kind = LEDBUS_SUPPLY_KINDS - 1; kind >= 0; kind--) {
		list_for_each_entry_safe(supply, next, &bp->supplies.lists[kind], entry) {
			if (supply->enabled)
				regulator_disable(supply->regulator);
			regulator_put(supply->regulator);
			if (supply->gpio)
				gpiod_put(supply->gpio);
			kfree(supply);
		}
	}
}
