// SPDX-License-Identifier: GPL-2.0
/*
 * A driver's table of settings, as properties and as attributes.
 */
#include <linux/overflow.h>
#include <linux/property.h>
#include <linux/sysfs.h>

#include "core/internal.h"
#include "core/value.h"

#define for_each_setting(setting, table) \
	for (setting = (table); setting && setting->name; setting++)

/* Room for the longest list of choices */
#define LEDBUS_RANGE_SIZE	256

static unsigned int ledbus_value_count(const struct ledbus *bus,
				       const struct ledbus_setting *setting)
{
	return setting->per_channel ? bus->type->channels : 1;
}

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
				 const struct ledbus_setting *table, void *priv)
{
	const struct ledbus_setting *setting;
	int result;

	for_each_setting(setting, table) {
		result = ledbus_describe_setting(bus, node, setting, priv + setting->offset);
		if (result < 0)
			return result;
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

	ledbus_give_limp_home(chip, levels);
	return 0;
}

/* Limp-home levels are bound by an LED's limit like any others. */
void ledbus_give_limp_home(struct ledbus_chip *chip, const u32 *levels)
{
	const struct ledbus_ops *ops = chip->bus->type->ops;
	unsigned int channel;

	for (channel = 0; channel < chip->bus->type->channels; channel++) {
		u16 asked = min_t(u32, levels[channel], chip->top[channel]);
		u16 level = ops->round_limp_home(chip, asked);

		/* A coarse chip may round up past the limit. */
		while (level > chip->top[channel] && asked)
			level = ops->round_limp_home(chip, --asked);
		WRITE_ONCE(chip->limp_home[channel], level);
	}
	chip->limp_home_given = true;
}

static const char *ledbus_check_settings(struct ledbus_chip *chip)
{
	const struct ledbus_ops *ops = chip->bus->type->ops;

	return ops->check_settings ? ops->check_settings(chip) : NULL;
}

int ledbus_settings_describe(struct ledbus_core *core)
{
	struct ledbus *bus = &core->bus;
	const struct ledbus_type *type = bus->type;
	struct ledbus_chip *chip;
	int error;

	error = ledbus_describe_table(bus, dev_fwnode(bus->parent), type->bus_settings, bus->priv);

	ledbus_for_each_chip(chip, bus)
		error = error ?:
			ledbus_describe_table(bus, chip->node, type->chip_settings, chip->priv);
	if (!error && type->ops->init)
		error = type->ops->init(bus);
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

struct ledbus_setting_attribute {
	struct device_attribute attr;
	const struct ledbus_setting *setting;
};

static const struct ledbus_setting *ledbus_attr_setting(struct device_attribute *attr)
{
	return container_of(attr, struct ledbus_setting_attribute, attr)->setting;
}

static u32 *ledbus_setting_values(struct device *dev, const struct ledbus_setting *setting)
{
	void *priv = ledbus_is_bus(dev) ? to_ledbus(dev)->priv : to_ledbus_chip(dev)->priv;

	return priv + setting->offset;
}

static ssize_t ledbus_setting_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct ledbus_setting *setting = ledbus_attr_setting(attr);
	const u32 *values = ledbus_setting_values(dev, setting);
	struct ledbus_chip *chip = ledbus_chip_of(dev);
	unsigned int i, count = ledbus_value_count(chip->bus, setting);
	int len = 0;

	for (i = 0; i < count; i++) {
		u32 value = READ_ONCE(values[i]);

		/* A set of all 32 channels has the same bits. */
		if (value == LEDBUS_UNSET && !(setting->type == LEDBUS_SET && setting->max == 31))
			return -ENODATA;
		if (setting->achieved)
			value = setting->achieved(chip, value);

		len += ledbus_format_value(setting, buf + len, PAGE_SIZE - len, value);
		len += sysfs_emit_at(buf, len, "%c", i + 1 < count ? ' ' : '\n');
	}
	return len;
}

struct ledbus_setting_call {
	struct device *dev;
	const struct ledbus_setting *setting;
	u32 values[LEDBUS_MAX_CHANNELS];
	const char *conflict;
};

static void ledbus_swap_values(struct ledbus *bus, struct ledbus_setting_call *call)
{
	u32 *values = ledbus_setting_values(call->dev, call->setting);
	unsigned int i;

	for (i = 0; i < ledbus_value_count(bus, call->setting); i++) {
		u32 old = values[i];

		WRITE_ONCE(values[i], call->values[i]);
		call->values[i] = old;
	}
}

static int ledbus_change_setting(struct ledbus_chip *first, void *data)
{
	struct ledbus_setting_call *call = data;
	struct ledbus *bus = first->bus;
	unsigned int i, end = ledbus_is_bus(call->dev) ? bus->chip_count : first->index + 1;

	ledbus_swap_values(bus, call);

	for (i = first->index; i < end; i++) {
		call->conflict = ledbus_check_settings(bus->chips[i]);
		if (call->conflict) {
			ledbus_swap_values(bus, call);
			return -EINVAL;
		}
	}

	for (i = first->index; i < end; i++) {
		ledbus_serve_watchdogs(bus);
		ledbus_chip_reconfigure(bus->chips[i]);
	}
	return 0;
}

static ssize_t ledbus_setting_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct ledbus_setting_call call = { .dev = dev, .setting = ledbus_attr_setting(attr) };
	struct ledbus_chip *chip = ledbus_chip_of(dev);
	char range[LEDBUS_RANGE_SIZE];
	int error;

	error = ledbus_parse_values(call.setting, buf, call.values,
				    ledbus_value_count(chip->bus, call.setting));
	if (error) {
		ledbus_format_range(call.setting, range, sizeof(range));
		dev_warn_ratelimited(dev, "%s must be %s\n", call.setting->name, range);
		return error;
	}

	error = ledbus_call(chip, ledbus_change_setting, &call);
	if (call.conflict)
		dev_warn_ratelimited(dev, "%s is unchanged: %s\n", call.setting->name,
				     call.conflict);
	return error ?: count;
}

/* The group lives as long as @owner is bound. */
const struct attribute_group *ledbus_settings_group(struct device *owner,
						    const struct ledbus_setting *table)
{
	struct ledbus_setting_attribute *attrs;
	const struct ledbus_setting *setting;
	struct attribute_group *group;
	unsigned int i, count = 0;

	for_each_setting(setting, table)
		count++;

	group = devm_kzalloc(owner, sizeof(*group), GFP_KERNEL);
	attrs = devm_kcalloc(owner, count, sizeof(*attrs), GFP_KERNEL);
	if (!group || !attrs)
		return NULL;

	group->attrs = devm_kcalloc(owner, count + 1, sizeof(*group->attrs), GFP_KERNEL);
	if (!group->attrs)
		return NULL;

	for (i = 0; i < count; i++) {
		struct device_attribute *attr = &attrs[i].attr;

		attrs[i].setting = &table[i];
		sysfs_attr_init(&attr->attr);
		attr->attr.name = table[i].name;
		attr->attr.mode = table[i].read_only ? 0444 : 0644;
		attr->show = ledbus_setting_show;
		attr->store = table[i].read_only ? NULL : ledbus_setting_store;
		group->attrs[i] = &attr->attr;
	}
	return group;
}
