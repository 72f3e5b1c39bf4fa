// SPDX-License-Identifier: GPL-2.0
/*
 * The attributes that a group has beyond those of the LED class.
 */
#include <linux/sysfs.h>

#include "core/user/device.h"
#include "core/user/group.h"
#include "core/value.h"
#include "core/words.h"

static struct ledbus_group *dev_to_group(struct device *dev)
{
	struct led_classdev *cdev = dev_get_drvdata(dev);

	return container_of(cdev, struct ledbus_group, cdev);
}

static ssize_t members_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	ssize_t len;

	mutex_lock(&ledbus_groups_lock);
	len = ledbus_group_emit_members(dev_to_group(dev), buf);
	mutex_unlock(&ledbus_groups_lock);
	return len;
}
static DEVICE_ATTR_RO(members);

struct ledbus_number_attribute {
	struct device_attribute attr;
	size_t offset;
	u32 min;
	u32 max;
};

#define to_number_attribute(a)	container_of(a, struct ledbus_number_attribute, attr)

static u32 *ledbus_group_number(struct device *dev, struct device_attribute *attr)
{
	return (void *)dev_to_group(dev) + to_number_attribute(attr)->offset;
}

static ssize_t ledbus_number_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(*ledbus_group_number(dev, attr)));
}

static ssize_t ledbus_number_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	const struct ledbus_number_attribute *number = to_number_attribute(attr);
	u32 value;
	int error;

	error = ledbus_parse_number(buf, number->min, number->max, &value);
	if (error)
		return error;

	mutex_lock(&ledbus_groups_lock);
	WRITE_ONCE(*ledbus_group_number(dev, attr), value);
	ledbus_group_reconfigure(dev_to_group(dev));
	mutex_unlock(&ledbus_groups_lock);
	return count;
}

#define LEDBUS_NUMBER_ATTR(name, min, max)					\
	struct ledbus_number_attribute ledbus_attr_##name = {			\
		__ATTR(name, 0644, ledbus_number_show, ledbus_number_store),	\
		offsetof(struct ledbus_group, name), min, max			\
	}

static LEDBUS_NUMBER_ATTR(priority, 1, LEDBUS_MAX_PRIORITY);
static LEDBUS_NUMBER_ATTR(sweep_ms, 0, LEDBUS_MAX_FADE_MS);
static LEDBUS_NUMBER_ATTR(release_ms, 0, LEDBUS_MAX_FADE_MS);
static LEDBUS_NUMBER_ATTR(fade_ms, 0, LEDBUS_MAX_FADE_MS);
static LEDBUS_NUMBER_ATTR(ignore_dimmer, 0, 1);

static ssize_t start_time_ns_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_group *group = dev_to_group(dev);

	return ledbus_emit_time(buf, &group->start_at, &group->lock);
}

static ssize_t start_time_ns_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct ledbus_group *group = dev_to_group(dev);

	return ledbus_store_time(buf, &group->start_at, &group->lock) ?: count;
}
static DEVICE_ATTR_RW(start_time_ns);

static ssize_t faults_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledbus_emit_words(buf, ledbus_group_fault_words,
				 READ_ONCE(dev_to_group(dev)->faults));
}
static DEVICE_ATTR_RO(faults);

static ssize_t faults_latched_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledbus_emit_words(buf, ledbus_group_fault_words,
				 READ_ONCE(dev_to_group(dev)->latched));
}

static ssize_t faults_latched_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct ledbus_group *group = dev_to_group(dev);
	u32 faults;
	int error;

	error = ledbus_parse_words(buf, ledbus_group_fault_words, &faults);
	if (error)
		return error;

	/* A fault that is still present stays latched. */
	mutex_lock(&ledbus_groups_lock);
	WRITE_ONCE(group->latched, group->latched & (~faults | group->faults));
	mutex_unlock(&ledbus_groups_lock);

	sysfs_notify(&dev->kobj, NULL, "faults_latched");
	return count;
}
static DEVICE_ATTR_RW(faults_latched);

static struct attribute *ledbus_group_attrs[] = {
	&dev_attr_members.attr,
	&ledbus_attr_priority.attr.attr,
	&ledbus_attr_sweep_ms.attr.attr,
	&ledbus_attr_release_ms.attr.attr,
	&ledbus_attr_fade_ms.attr.attr,
	&ledbus_attr_ignore_dimmer.attr.attr,
	&dev_attr_start_time_ns.attr,
	&dev_attr_faults.attr,
	&dev_attr_faults_latched.attr,
	NULL
};

static const struct attribute_group ledbus_group_attr_group = {
	.attrs = ledbus_group_attrs,
};

const struct attribute_group *ledbus_group_attr_groups[] = { &ledbus_group_attr_group, NULL };
