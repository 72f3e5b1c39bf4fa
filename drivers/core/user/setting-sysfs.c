// SPDX-License-Identifier: GPL-2.0
/*
 * A driver's table of settings, as attributes.
 */
#include <linux/sysfs.h>

#include "core/user/device.h"
#include "core/value.h"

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

	if (!ledbus_is_bus(call->dev))
		first->settings_given |= BIT_ULL(call->setting - bus->type->chip_settings);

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
