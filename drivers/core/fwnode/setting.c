// SPDX-License-Identifier: GPL-2.0
/*
 * A driver's table of settings, as properties of the description.
 */
#include <linux/property.h>

#include "core/fwnode/describe.h"
#include "core/value.h"

static int ledbus_read_words(const struct fwnode_handle *node, const struct ledbus_setting *setting,
			     u32 *values, unsigned int most)
{
	const char *words[LEDBUS_MAX_CHANNELS];
	int i, count;

	count = fwnode_property_string_array_count(node, setting->property);
	if (count <= 0 || count > most ||
	    fwnode_property_read_string_array(node, setting->property, words, count) < 0)
		return -EINVAL;

	for (i = 0; i < count; i++)
		values[i] = match_string(setting->words, setting->count, words[i]);
	return count;
}

static int ledbus_read_numbers(const struct fwnode_handle *node,
			       const struct ledbus_setting *setting, u32 *values, unsigned int most)
{
	int count = fwnode_property_count_u32(node, setting->property);

	if (count <= 0)
		return 0;
	if (count > most || fwnode_property_read_u32_array(node, setting->property, values, count))
		return -EINVAL;
	return count;
}

/* Returns how many values the property has. */
static int ledbus_read_property(const struct fwnode_handle *node,
				const struct ledbus_setting *setting, u32 *values,
				unsigned int most)
{
	u32 members[LEDBUS_MAX_CHANNELS];
	int count;

	if (setting->type == LEDBUS_WORD)
		return ledbus_read_words(node, setting, values, most);

	if (setting->type != LEDBUS_SET) {
		count = ledbus_read_numbers(node, setting, values, most);
		if (count || setting->type != LEDBUS_FLAG)
			return count;
		values[0] = 1;
		return 1;
	}

	count = ledbus_read_numbers(node, setting, members, ARRAY_SIZE(members));
	if (count < 0)
		return count;

	for (values[0] = 0; count--; values[0] |= BIT(members[count]))
		if (members[count] > setting->max)
			return -EINVAL;
	return 1;
}

/* Returns 1 if the description gives the setting, 0 if not, or an error that has been logged. */
static int ledbus_describe_setting(struct ledbus *bus, const struct fwnode_handle *node,
				   const struct ledbus_setting *setting, u32 *values)
{
	unsigned int count = ledbus_value_count(bus, setting);
	char range[LEDBUS_RANGE_SIZE];
	int i, found;

	memset32(values, setting->fallback, count);
	if (!setting->property)
		return 0;

	if (!fwnode_property_present(node, setting->property))
		node = dev_fwnode(bus->parent);
	if (!fwnode_property_present(node, setting->property))
		return 0;

	found = ledbus_read_property(node, setting, values, count);
	for (i = 0; i < found; i++)
		if (ledbus_accept_value(setting, &values[i]))
			found = -EINVAL;

	if (found == 1)
		memset32(values, values[0], count);
	if (found == 1 || found == count)
		return 1;

	ledbus_format_range(setting, range, sizeof(range));
	return ledbus_refuse(bus->parent, node, "%s must be %s%s", setting->property, range,
			     setting->per_channel ? ", once or for each channel" : "");
}

static int ledbus_describe_table(struct ledbus *bus, const struct fwnode_handle *node,
				 const struct ledbus_setting *table, void *priv, u64 *given)
{
	const struct ledbus_setting *setting;
	int result;

	for_each_setting(setting, table) {
		result = ledbus_describe_setting(bus, node, setting, priv + setting->offset);
		if (result < 0)
			return result;
		if (result && given)
			*given |= BIT_ULL(setting - table);
	}
	return 0;
}

static int ledbus_describe_limp_home(struct ledbus_chip *chip)
{
	const struct ledbus_setting setting = {
		.property = "limp-home-brightness",
		LEDBUS_RANGE(0, chip->bus->type->max_level),
		.per_channel = true,
	};
	u32 levels[LEDBUS_MAX_CHANNELS];
	int given;

	given = ledbus_describe_setting(chip->bus, chip->node, &setting, levels);
	if (given <= 0)
		return given;

	if (!chip->bus->type->ops->round_limp_home)
		return ledbus_refuse(chip->bus->parent, chip->node,
				     "limp-home-brightness cannot be set; the chip's memory fixes it");

	ledbus_levels_set_limp_home(chip, levels);
	return 0;
}

int ledbus_describe_settings(struct ledbus *bus)
{
	const struct ledbus_type *type = bus->type;
	struct ledbus_chip *chip;
	int error;

	error = ledbus_describe_table(bus, dev_fwnode(bus->parent), type->bus_settings, bus->priv,
				      NULL);
	if (error)
		return error;

	ledbus_for_each_chip(chip, bus) {
		error = ledbus_describe_table(bus, chip->node, type->chip_settings, chip->priv,
					      &chip->settings_given);
		if (error)
			return error;
	}

	error = type->ops->init ? type->ops->init(bus) : 0;
	if (error)
		return error;

	ledbus_for_each_chip(chip, bus) {
		const char *conflict = ledbus_check_settings(chip);

		if (conflict)
			return ledbus_refuse(bus->parent, chip->node, "%s", conflict);

		error = ledbus_describe_limp_home(chip);
		if (error)
			return error;
	}
	return 0;
}
