// SPDX-License-Identifier: GPL-2.0
/*
 * Reading one property, and saying what is wrong with a description.
 */
#include <linux/property.h>
#include <ledbus/ledbus.h>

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
