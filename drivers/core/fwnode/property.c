// SPDX-License-Identifier: GPL-2.0
/*
 * Reading one property, and saying what is wrong with a description.
 */
#include <linux/property.h>
#include <uapi/linux/uleds.h>

#include "core/fwnode/describe.h"

/**
 * ledbus_refuse() - say what is wrong with a description
 * @dev: the device that is being probed
 * @node: the node at fault
 * @fmt: the cause, without a newline
 * @...: its arguments
 *
 * Return: -EINVAL.
 */
int ledbus_refuse(struct device *dev, const struct fwnode_handle *node, const char *fmt, ...)
{
	struct va_format cause = { .fmt = fmt };
	va_list args;

	va_start(args, fmt);
	cause.va = &args;
	dev_err(dev, "%pfw: %pV\n", node, &cause);
	va_end(args);
	return -EINVAL;
}
EXPORT_SYMBOL_GPL(ledbus_refuse);

/**
 * ledbus_read_u32() - read an optional number from a description
 * @dev: the device that is being probed
 * @node: the node
 * @property: the property
 * @min: the least value allowed
 * @max: the greatest
 * @value: the result; left alone if the property is absent
 *
 * Return: 0, or -EINVAL with the cause logged.
 */
int ledbus_read_u32(struct device *dev, const struct fwnode_handle *node, const char *property,
		    u32 min, u32 max, u32 *value)
{
	u32 number;

	if (!fwnode_property_present(node, property))
		return 0;

	if (fwnode_property_count_u32(node, property) != 1 ||
	    fwnode_property_read_u32(node, property, &number))
		return ledbus_refuse(dev, node, "%s must be one number", property);
	if (number < min || number > max)
		return ledbus_refuse(dev, node,
				     "%s %u is out of range (%u to %u)", property, number,
				     min, max);

	*value = number;
	return 0;
}
EXPORT_SYMBOL_GPL(ledbus_read_u32);

/*
 * Reads thousandths, once or for each of an LED's @channels, or with 0 for any number
 * of them. Fills in %LEDBUS_MAX_COLORS @shares. Without the property all are 1000.
 */
int ledbus_read_shares(struct device *dev, const struct fwnode_handle *node, const char *property,
		       u32 *shares, unsigned int channels)
{
	int i, count = fwnode_property_count_u32(node, property);
	bool good = count == 1 || (count > 1 && (channels ? count == channels :
							    count <= LEDBUS_MAX_COLORS));

	memset32(shares, LEDBUS_UNITY, LEDBUS_MAX_COLORS);
	if (!fwnode_property_present(node, property))
		return 0;

	good = good && !fwnode_property_read_u32_array(node, property, shares, count);
	for (i = 0; good && i < count; i++)
		good = shares[i] <= LEDBUS_UNITY;
	if (!good)
		return ledbus_refuse(dev, node, "%s must be 0..1000, once or for each channel",
				     property);

	memset32(shares + count, count == 1 ? shares[0] : 0, LEDBUS_MAX_COLORS - count);
	return 0;
}

/* Reads a list of 1 to @most words. Returns their number, or an error. */
int ledbus_read_names(struct device *dev, const struct fwnode_handle *node, const char *property,
		      const char **words, unsigned int most)
{
	int count = fwnode_property_string_array_count(node, property);

	if (count < 1 || count > most ||
	    fwnode_property_read_string_array(node, property, words, count) != count)
		return ledbus_refuse(dev, node, "%s must be 1 to %u words", property, most);
	return count;
}

/* Returns the chip's node if that has a property, or else the bus's if that has, or NULL. */
struct fwnode_handle *ledbus_node_with(const struct ledbus_chip *chip, const char *property)
{
	struct fwnode_handle *bus_node = dev_fwnode(chip->bus->parent);

	if (fwnode_property_present(chip->node, property))
		return chip->node;
	return fwnode_property_present(bus_node, property) ? bus_node : NULL;
}

/* @len is the length of the name before it was cut, if it was. */
int ledbus_check_led_name(struct device *dev, const struct fwnode_handle *node, const char *name,
			  size_t len)
{
	if (len >= LED_MAX_NAME_SIZE)
		return ledbus_refuse(dev, node,
				     "the name \"%.63s...\" is too long; %u characters is the limit",
				     name, LED_MAX_NAME_SIZE - 1);
	if (!len || strchr(name, '/') || !strcmp(name, ".") || !strcmp(name, ".."))
		return ledbus_refuse(dev, node, "the name \"%s\" cannot be that of a file", name);
	return 0;
}
