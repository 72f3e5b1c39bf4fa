// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the description of a bus's derating, and finding the sensors that it follows.
 */
#include <linux/property.h>
#include <linux/string.h>

#include "core/fwnode/describe.h"

#define LEDBUS_CELSIUS		"derating-range-celsius"
#define LEDBUS_FLOOR		"derating-floor"
#define LEDBUS_SENSORS		"derating-sensors"

#define LEDBUS_MAX_CELSIUS	175

/*
 * Thousandths for each degree. On a steeper line, one step of a sensor can change the
 * light by enough to move the temperature past the hysteresis, and the loop never rests.
 */
#define LEDBUS_MAX_SLOPE	45

static bool ledbus_is_die(const struct ledbus_sensor *sensor)
{
	return sensor->type == hwmon_temp && sensor->attrs & HWMON_T_INPUT;
}

static unsigned int ledbus_count_dies(const struct ledbus_type *type)
{
	const struct ledbus_sensor *sensor;
	unsigned int count = 0;

	for (sensor = type->sensors; sensor && sensor->label; sensor++)
		count += ledbus_is_die(sensor);
	return count;
}

static int ledbus_read_limits(struct device *dev, struct ledbus_heat_limits *limits)
{
	struct fwnode_handle *node = dev_fwnode(dev);
	u32 range[2], least_span;
	int error;

	if (fwnode_property_count_u32(node, LEDBUS_CELSIUS) != ARRAY_SIZE(range) ||
	    fwnode_property_read_u32_array(node, LEDBUS_CELSIUS, range, ARRAY_SIZE(range)) ||
	    range[0] >= range[1] || range[1] > LEDBUS_MAX_CELSIUS)
		return ledbus_refuse(dev, node, "%s must be a start and a higher end, from 0 to %u",
				     LEDBUS_CELSIUS, LEDBUS_MAX_CELSIUS);
	if (!fwnode_property_present(node, LEDBUS_FLOOR))
		return ledbus_refuse(dev, node,
				     "%s is missing; it gives the thousandths of light that heat always leaves",
				     LEDBUS_FLOOR);

	error = ledbus_read_u32(dev, node, LEDBUS_FLOOR, 0, LEDBUS_UNITY - 1, &limits->floor);
	if (error)
		return error;

	least_span = DIV_ROUND_UP(LEDBUS_UNITY - limits->floor, LEDBUS_MAX_SLOPE);
	if (range[1] - range[0] < least_span)
		return ledbus_refuse(dev, node,
				     "so steep a derating would hunt; widen %s to %u degrees, or raise %s",
				     LEDBUS_CELSIUS, least_span, LEDBUS_FLOOR);

	limits->start = range[0] * 1000;
	limits->end = range[1] * 1000;
	return 0;
}

static void ledbus_follow_die(struct ledbus_chip_priv *cp)
{
	struct ledbus_derating *derating = &bus_of(cp)->derating;
	const struct ledbus_sensor *sensor;

	for (sensor = cp->chip.bus->type->sensors; sensor && sensor->label; sensor++)
		if (ledbus_is_die(sensor))
			derating->sensors[derating->count++] =
				(struct ledbus_followed){ .chip = &cp->chip, .die = sensor };
}

static int ledbus_follow_thermistor(struct ledbus_chip_priv *cp,
				    const struct ledbus_thermistor *thermistor)
{
	struct ledbus_derating *derating = &bus_of(cp)->derating;
	int released = derating->limits.start - LEDBUS_HEAT_HYSTERESIS;
	int coldest, hottest;

	/* Otherwise the light would never reach its floor, or never return in full. */
	ledbus_divider_range(&thermistor->divider, &coldest, &hottest);
	if (coldest > released || hottest < derating->limits.end)
		return ledbus_refuse(cp->chip.bus->parent, cp->chip.node,
				     "the divider on %s measures from %d to %d C, but derating needs %d to %d; change its resistor or %s",
				     thermistor->input->pin, coldest / 1000, hottest / 1000,
				     released / 1000, derating->limits.end / 1000, LEDBUS_CELSIUS);

	derating->sensors[derating->count++] =
		(struct ledbus_followed){ .chip = &cp->chip, .thermistor = thermistor };
	return 0;
}

static bool ledbus_has_sensor(const struct ledbus_chip_priv *cp, const char *name)
{
	unsigned int i;

	for (i = 0; i < cp->thermistors.count; i++)
		if (!strcmp(name, cp->thermistors.list[i].input->pin))
			return true;
	return !strcmp(name, "die") && ledbus_count_dies(cp->chip.bus->type);
}

static int ledbus_follow_chip(struct ledbus_chip_priv *cp)
{
	struct fwnode_handle *node = ledbus_node_with(&cp->chip, LEDBUS_SENSORS);
	const char *names[LEDBUS_MAX_THERMISTORS + 1];
	struct device *dev = cp->chip.bus->parent;
	int i, count = 0, error = 0;

	if (node)
		count = ledbus_read_names(dev, node, LEDBUS_SENSORS, names, ARRAY_SIZE(names));
	if (count < 0)
		return count;
	if (count == 1 && !strcmp(names[0], "none"))
		return 0;

	for (i = 0; i < count; i++)
		if (!ledbus_has_sensor(cp, names[i]))
			return ledbus_refuse(dev, cp->chip.node,
					     "this chip has no temperature \"%s\"; give it %s of its own, with %sits thermistor-inputs or none",
					     names[i], LEDBUS_SENSORS,
					     ledbus_has_sensor(cp, "die") ? "die, " : "");

	if (!node || match_string(names, count, "die") >= 0)
		ledbus_follow_die(cp);

	for (i = 0; !error && i < cp->thermistors.count; i++) {
		const struct ledbus_thermistor *thermistor = &cp->thermistors.list[i];

		if (!node || match_string(names, count, thermistor->input->pin) >= 0)
			error = ledbus_follow_thermistor(cp, thermistor);
	}
	return error;
}

static bool ledbus_mentions_derating(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip *chip;

	ledbus_for_each_chip(chip, &bp->bus)
		if (ledbus_node_with(chip, LEDBUS_SENSORS))
			return true;
	return device_property_present(bp->bus.parent, LEDBUS_CELSIUS) ||
	       device_property_present(bp->bus.parent, LEDBUS_FLOOR);
}

/* The thermistors have been read. */
int ledbus_describe_derating(struct ledbus_bus_priv *bp)
{
	unsigned int per_chip = ledbus_count_dies(bp->bus.type) + LEDBUS_MAX_THERMISTORS;
	struct ledbus_derating *derating = &bp->derating;
	struct device *dev = bp->bus.parent;
	struct ledbus_chip_priv *cp;
	int error;

	if (!ledbus_mentions_derating(bp))
		return 0;

	error = ledbus_read_limits(dev, &derating->limits);
	if (error)
		return error;

	derating->target = LEDBUS_UNITY;
	derating->sensors = devm_kcalloc(dev, bp->bus.chip_count * per_chip,
					 sizeof(*derating->sensors), GFP_KERNEL);
	if (!derating->sensors)
		return -ENOMEM;

	for_each_chip_priv(cp, bp) {
		error = ledbus_follow_chip(cp);
		if (error)
			return error;
	}

	if (!derating->count)
		return ledbus_refuse(dev, dev_fwnode(dev),
				     "derating has no temperature to follow; describe a thermistor, or leave out %s",
				     LEDBUS_CELSIUS);
	return 0;
}
