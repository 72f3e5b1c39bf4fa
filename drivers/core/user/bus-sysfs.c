// SPDX-License-Identifier: GPL-2.0
/*
 * The attributes of a bus.
 */
#include <linux/sched.h>
#include <linux/sysfs.h>

#include "core/user/device.h"
#include "core/value.h"

#define LEDBUS_MAX_DEADMAN_MS	3600000

static const char * const ledbus_mode_words[] = {
	[LEDBUS_MODE_RUN] = "run",
	[LEDBUS_MODE_LIMP_HOME] = "limp-home",
	[LEDBUS_MODE_STANDBY] = "standby",
};

static struct ledbus_bus_priv *dev_to_bus_priv(struct device *dev)
{
	return to_bus_priv(to_ledbus(dev));
}

static ssize_t chip_type_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_ledbus(dev)->type->name);
}
static DEVICE_ATTR_RO(chip_type);

static ssize_t label_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_ledbus(dev)->label);
}
static DEVICE_ATTR_RO(label);

static ssize_t channel_count_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", to_bus_device(to_ledbus(dev))->frame_length);
}
static DEVICE_ATTR_RO(channel_count);

static ssize_t max_brightness_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", to_ledbus(dev)->type->max_level);
}
static DEVICE_ATTR_RO(max_brightness);

static ssize_t scale_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	bool linear = !ledbus_curve_of(to_ledbus(dev)).ratio_ppm;

	return sysfs_emit(buf, "%s\n", linear ? "linear" : "non-linear");
}
static DEVICE_ATTR_RO(scale);

static ssize_t curve_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_curve curve = ledbus_curve_of(to_ledbus(dev));
	unsigned int level;
	int len = 0;

	if (!curve.ratio_ppm)
		return sysfs_emit(buf, "linear\n");

	for (level = 0; level <= curve.max_level; level++)
		len += sysfs_emit_at(buf, len, "%llu%c",
				     1000000ULL * ledbus_light_of(curve, level) / LEDBUS_FULL_LIGHT,
				     level < curve.max_level ? ' ' : '\n');
	return len;
}
static DEVICE_ATTR_RO(curve);

static ssize_t dimmer_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(dev_to_bus_priv(dev)->levels.dimmer));
}

static ssize_t dimmer_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	u32 dimmer;
	int error;

	error = ledbus_parse_number(buf, 0, LEDBUS_UNITY, &dimmer);
	if (error)
		return error;
	return ledbus_request_dimmer(dev_to_bus_priv(dev), dimmer) ?: count;
}
static DEVICE_ATTR_RW(dimmer);

static ssize_t derating_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(dev_to_bus_priv(dev)->levels.derating));
}
static DEVICE_ATTR_RO(derating);

static ssize_t poll_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_ledbus(dev)->poll_ms));
}

static ssize_t poll_ms_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	u32 ms;
	int error;

	error = ledbus_parse_number(buf, LEDBUS_MIN_POLL_MS, LEDBUS_MAX_POLL_MS, &ms);
	if (error)
		return error;

	WRITE_ONCE(to_ledbus(dev)->poll_ms, ms);
	ledbus_alert(dev_to_bus_priv(dev), LEDBUS_ALERT_POLL_MS);
	return count;
}
static DEVICE_ATTR_RW(poll_ms);

static ssize_t mode_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	enum ledbus_mode mode = READ_ONCE(dev_to_bus_priv(dev)->inbox.mode);

	return sysfs_emit(buf, "%s\n", ledbus_mode_words[mode]);
}

static ssize_t mode_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	int mode = sysfs_match_string(ledbus_mode_words, buf);

	if (mode < 0)
		return mode;
	return ledbus_request_mode(dev_to_bus_priv(dev), mode) ?: count;
}
static DEVICE_ATTR_RW(mode);

static ssize_t deadman_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(dev_to_bus_priv(dev)->inbox.deadman_ms));
}

static ssize_t deadman_ms_store(struct device *dev, struct device_attribute *attr, const char *buf,
				size_t count)
{
	u32 ms;
	int error;

	error = ledbus_parse_number(buf, 0, LEDBUS_MAX_DEADMAN_MS, &ms);
	if (error)
		return error;

	ledbus_request_deadman(dev_to_bus_priv(dev), ms);
	return count;
}
static DEVICE_ATTR_RW(deadman_ms);

static struct attribute *ledbus_bus_attrs[] = {
	&dev_attr_chip_type.attr,
	&dev_attr_label.attr,
	&dev_attr_channel_count.attr,
	&dev_attr_max_brightness.attr,
	&dev_attr_scale.attr,
	&dev_attr_curve.attr,
	&dev_attr_dimmer.attr,
	&dev_attr_derating.attr,
	&dev_attr_poll_ms.attr,
	&dev_attr_mode.attr,
	&dev_attr_deadman_ms.attr,
	NULL
};

static const struct attribute_group ledbus_bus_group = {
	.attrs = ledbus_bus_attrs,
};

struct ledbus_counter_attribute {
	struct device_attribute attr;
	enum ledbus_counter counter;
};

static ssize_t ledbus_counter_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	enum ledbus_counter counter = container_of(attr, struct ledbus_counter_attribute,
						   attr)->counter;

	return sysfs_emit(buf, "%lld\n", atomic64_read(&dev_to_bus_priv(dev)->counters[counter]));
}

#define LEDBUS_COUNTER_ATTR(name, counter)					\
	struct ledbus_counter_attribute ledbus_counter_##name = {		\
		__ATTR(name, 0444, ledbus_counter_show, NULL), counter		\
	}

static LEDBUS_COUNTER_ATTR(frames, LEDBUS_FRAMES);
static LEDBUS_COUNTER_ATTR(packets, LEDBUS_PACKETS);
static LEDBUS_COUNTER_ATTR(retries, LEDBUS_RETRIES);
static LEDBUS_COUNTER_ATTR(timeouts, LEDBUS_TIMEOUTS);
static LEDBUS_COUNTER_ATTR(checksum_errors, LEDBUS_CHECKSUM_ERRORS);
static LEDBUS_COUNTER_ATTR(recoveries, LEDBUS_RECOVERIES);

/* The scheduler's count, which includes the sleeps in links and drivers */
static ssize_t wakeups_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_bus_priv *bp = dev_to_bus_priv(dev);
	unsigned long wakeups;

	spin_lock_irq(&bp->lock);
	wakeups = bp->worker.thread ? READ_ONCE(bp->worker.thread->nvcsw) : 0;
	spin_unlock_irq(&bp->lock);
	return sysfs_emit(buf, "%lu\n", wakeups);
}
static DEVICE_ATTR_RO(wakeups);

static struct attribute *ledbus_statistics_attrs[] = {
	&ledbus_counter_frames.attr.attr,
	&ledbus_counter_packets.attr.attr,
	&ledbus_counter_retries.attr.attr,
	&ledbus_counter_timeouts.attr.attr,
	&ledbus_counter_checksum_errors.attr.attr,
	&ledbus_counter_recoveries.attr.attr,
	&dev_attr_wakeups.attr,
	NULL
};

static const struct attribute_group ledbus_statistics_group = {
	.name = "statistics",
	.attrs = ledbus_statistics_attrs,
};

const struct attribute_group *ledbus_bus_groups[] = {
	&ledbus_bus_group,
	&ledbus_statistics_group,
	&ledbus_hw_effect_group,
	NULL
};
