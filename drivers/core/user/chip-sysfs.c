// SPDX-License-Identifier: GPL-2.0
/*
 * The attributes that every chip has.
 */
#include <linux/sysfs.h>

#include "core/user/device.h"
#include "core/value.h"
#include "core/words.h"

static struct ledbus_status *dev_to_status(struct device *dev)
{
	return &to_chip_priv(to_ledbus_chip(dev))->status;
}

static ssize_t state_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", ledbus_state_words[READ_ONCE(dev_to_status(dev)->state)]);
}
static DEVICE_ATTR_RO(state);

static ssize_t faults_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledbus_emit_words(buf, ledbus_chip_fault_words,
				 READ_ONCE(dev_to_status(dev)->faults));
}
static DEVICE_ATTR_RO(faults);

static ssize_t faults_latched_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledbus_emit_words(buf, ledbus_chip_fault_words,
				 READ_ONCE(dev_to_status(dev)->latched));
}

static ssize_t faults_latched_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	u32 faults;
	int error;

	error = ledbus_parse_words(buf, ledbus_chip_fault_words, &faults);
	if (error)
		return error;

	ledbus_clear_chip_faults(to_chip_priv(to_ledbus_chip(dev)), faults);
	return count;
}
static DEVICE_ATTR_RW(faults_latched);

static ssize_t limp_home_brightness_show(struct device *dev, struct device_attribute *attr,
					 char *buf)
{
	struct ledbus_chip *chip = to_ledbus_chip(dev);
	unsigned int channel, count = chip->bus->type->channels;
	u32 levels[LEDBUS_MAX_CHANNELS];

	if (!READ_ONCE(chip->limp_home_given) &&
	    !READ_ONCE(to_chip_priv(chip)->history.ever_started))
		return -ENODATA;

	for (channel = 0; channel < count; channel++)
		levels[channel] = READ_ONCE(chip->limp_home[channel]);
	return ledbus_emit_numbers(buf, levels, count);
}

static ssize_t limp_home_brightness_store(struct device *dev, struct device_attribute *attr,
					  const char *buf, size_t count)
{
	struct ledbus_chip *chip = to_ledbus_chip(dev);
	const struct ledbus_type *type = chip->bus->type;
	const struct ledbus_setting range = { LEDBUS_RANGE(0, type->max_level) };
	u32 levels[LEDBUS_MAX_CHANNELS];
	int error;

	if (!type->ops->round_limp_home)
		return -EPERM;

	error = ledbus_parse_values(&range, buf, levels, type->channels);
	if (error)
		return error;
	return ledbus_request_limp_home(chip, levels) ?: count;
}
static DEVICE_ATTR_RW(limp_home_brightness);

static int ledbus_restart(struct ledbus_chip *chip, void *unused)
{
	ledbus_chip_restart(chip);
	return 0;
}

static ssize_t restart_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	u32 one;
	int error;

	error = ledbus_parse_number(buf, 1, 1, &one);
	if (error)
		return error;
	return ledbus_call(to_ledbus_chip(dev), ledbus_restart, NULL) ?: count;
}
static DEVICE_ATTR_WO(restart);

static struct attribute *ledbus_chip_attrs[] = {
	&dev_attr_state.attr,
	&dev_attr_faults.attr,
	&dev_attr_faults_latched.attr,
	&dev_attr_limp_home_brightness.attr,
	&dev_attr_restart.attr,
	NULL
};

static umode_t ledbus_chip_attr_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	if (attr == &dev_attr_limp_home_brightness.attr &&
	    !to_ledbus_chip(kobj_to_dev(kobj))->bus->type->ops->round_limp_home)
		return 0444;
	return attr->mode;
}

static const struct attribute_group ledbus_chip_group = {
	.attrs = ledbus_chip_attrs,
	.is_visible = ledbus_chip_attr_mode,
};

const struct attribute_group *ledbus_chip_groups[] = {
	&ledbus_chip_group,
	&ledbus_hw_effect_group,
	NULL
};
