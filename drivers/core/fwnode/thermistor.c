// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the description of the thermistors on the chips' ADC inputs.
 */
#include <linux/property.h>
#include <linux/string.h>

#include "core/fwnode/describe.h"

#define LEDBUS_INPUTS	"thermistor-inputs"

enum { LEDBUS_OHMS, LEDBUS_BETA, LEDBUS_PULLUP, LEDBUS_PULLDOWN, LEDBUS_SUPPLY, LEDBUS_NUMBERS };

static const struct {
	const char *property;
	u32 min;
	u32 max;
	bool required;
} ledbus_numbers[LEDBUS_NUMBERS] = {
	[LEDBUS_OHMS] = { "thermistor-ohms", 100, 10000000, true },
	[LEDBUS_BETA] = { "thermistor-beta", LEDBUS_MIN_BETA, LEDBUS_MAX_BETA, true },
	[LEDBUS_PULLUP] = { "thermistor-pullup-ohms", 100, 10000000 },
	[LEDBUS_PULLDOWN] = { "thermistor-pulldown-ohms", 100, 10000000 },
	[LEDBUS_SUPPLY] = { "thermistor-divider-millivolt", 500, 60000 },
};

/* Reads one number of the thermistor at @index. It is 0 if it is left out. */
static int ledbus_read_number(struct ledbus_chip_priv *cp, unsigned int which, unsigned int index,
			      u32 *number)
{
	const char *property = ledbus_numbers[which].property;
	u32 min = ledbus_numbers[which].min, max = ledbus_numbers[which].max;
	struct fwnode_handle *node = ledbus_node_with(&cp->chip, property);
	struct device *dev = cp->chip.bus->parent;
	u32 numbers[LEDBUS_MAX_THERMISTORS];
	int count;

	*number = 0;
	if (!node && ledbus_numbers[which].required)
		return ledbus_refuse(dev, cp->chip.node,
				     "%s is missing; see the thermistor's datasheet", property);
	if (!node)
		return 0;

	count = fwnode_property_count_u32(node, property);
	if ((count != 1 && count != cp->thermistors.count) ||
	    fwnode_property_read_u32_array(node, property, numbers, count))
		return ledbus_refuse(dev, node, "%s must be one number, or one for each input",
				     property);

	*number = numbers[count == 1 ? 0 : index];
	if (*number < min || *number > max)
		return ledbus_refuse(dev, node, "%s %u is out of range (%u to %u)", property,
				     *number, min, max);
	return 0;
}

static const struct ledbus_sensor *ledbus_find_input(const struct ledbus_type *type,
						     const char *pin, bool ratiometric)
{
	const struct ledbus_sensor *sensor;

	for (sensor = type->sensors; sensor && sensor->label; sensor++)
		if (sensor->pin && !strcmp(sensor->pin, pin) && sensor->ratiometric == ratiometric)
			return sensor;
	return NULL;
}

static int ledbus_refuse_input(struct ledbus_chip *chip, const char *pin)
{
	const struct ledbus_type *type = chip->bus->type;
	const char *supply = ledbus_numbers[LEDBUS_SUPPLY].property;
	struct device *dev = chip->bus->parent;
	const struct ledbus_sensor *sensor;
	char pins[32] = "";

	if (ledbus_find_input(type, pin, false))
		return ledbus_refuse(dev, chip->node,
				     "%s is missing; the %s measures %s against a fixed reference",
				     supply, type->name, pin);
	if (ledbus_find_input(type, pin, true))
		return ledbus_refuse(dev, chip->node,
				     "the %s measures %s against its own supply; feed the divider from that, and leave out %s",
				     type->name, pin, supply);

	for (sensor = type->sensors; sensor && sensor->label; sensor++) {
		if (sensor->pin && !strstr(pins, sensor->pin)) {
			strlcat(pins, " ", sizeof(pins));
			strlcat(pins, sensor->pin, sizeof(pins));
		}
	}
	return ledbus_refuse(dev, ledbus_node_with(chip, LEDBUS_INPUTS),
			     "the %s has no thermistor input \"%s\"; it has%s", type->name, pin,
			     *pins ? pins : " none");
}

static int ledbus_describe_thermistor(struct ledbus_chip_priv *cp, unsigned int index,
				      const char *pin)
{
	struct ledbus_thermistor *thermistor = &cp->thermistors.list[index];
	struct ledbus_chip *chip = &cp->chip;
	const struct ledbus_sensor *input;
	u32 numbers[LEDBUS_NUMBERS];
	unsigned int i;
	int error;

	for (i = 0; i < LEDBUS_NUMBERS; i++) {
		error = ledbus_read_number(cp, i, index, &numbers[i]);
		if (error)
			return error;
	}

	if (!numbers[LEDBUS_PULLUP] == !numbers[LEDBUS_PULLDOWN])
		return ledbus_refuse(chip->bus->parent, chip->node, "give either %s or %s",
				     ledbus_numbers[LEDBUS_PULLUP].property,
				     ledbus_numbers[LEDBUS_PULLDOWN].property);

	input = ledbus_find_input(chip->bus->type, pin, !numbers[LEDBUS_SUPPLY]);
	if (!input)
		return ledbus_refuse_input(chip, pin);

	for (i = 0; i < index; i++)
		if (cp->thermistors.list[i].input == input)
			return ledbus_refuse(chip->bus->parent, chip->node, "%s names %s twice",
					     LEDBUS_INPUTS, pin);

	thermistor->input = input;
	thermistor->divider = (struct ledbus_divider){
		.ohms = numbers[LEDBUS_OHMS],
		.beta = numbers[LEDBUS_BETA],
		.fixed_ohms = max(numbers[LEDBUS_PULLUP], numbers[LEDBUS_PULLDOWN]),
		.pulldown = numbers[LEDBUS_PULLDOWN],
		.supply_mv = input->ratiometric ? input->full_scale_mv : numbers[LEDBUS_SUPPLY],
		.full_scale_mv = input->full_scale_mv,
	};
	return 0;
}

/* For a node whose numbers no thermistor would use */
static int ledbus_refuse_numbers(struct device *dev, const struct fwnode_handle *node)
{
	unsigned int i;

	for (i = 0; i < LEDBUS_NUMBERS; i++)
		if (fwnode_property_present(node, ledbus_numbers[i].property))
			return ledbus_refuse(dev, node, "%s needs %s, to say where it is wired",
					     ledbus_numbers[i].property, LEDBUS_INPUTS);
	return 0;
}

static int ledbus_describe_inputs(struct ledbus_chip_priv *cp)
{
	struct fwnode_handle *node = ledbus_node_with(&cp->chip, LEDBUS_INPUTS);
	struct device *dev = cp->chip.bus->parent;
	const char *pins[LEDBUS_MAX_THERMISTORS];
	int i, count, error = 0;

	if (!node)
		return ledbus_refuse_numbers(dev, cp->chip.node);

	count = ledbus_read_names(dev, node, LEDBUS_INPUTS, pins, ARRAY_SIZE(pins));
	if (count < 0)
		return count;

	cp->thermistors.count = count;
	for (i = 0; !error && i < count; i++)
		error = ledbus_describe_thermistor(cp, i, pins[i]);
	return error;
}

int ledbus_describe_thermistors(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;
	unsigned int count = 0;
	int error;

	for_each_chip_priv(cp, bp) {
		error = ledbus_describe_inputs(cp);
		if (error)
			return error;
		count += cp->thermistors.count;
	}
	return count ? 0 : ledbus_refuse_numbers(bp->bus.parent, dev_fwnode(bp->bus.parent));
}
