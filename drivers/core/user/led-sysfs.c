// SPDX-License-Identifier: GPL-2.0
/*
 * The attributes that an LED has beyond those of its class.
 */
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "core/led.h"
#include "core/user/device.h"
#include "core/value.h"
#include "core/words.h"

static struct ledbus_led *dev_to_led(struct device *dev)
{
	struct led_classdev *cdev = dev_get_drvdata(dev);

	return to_led(cdev);
}

static ssize_t ledbus_emit_channels(const struct ledbus_led *led, char *buf, unsigned int first)
{
	u32 numbers[LEDBUS_MAX_COLORS];
	unsigned int i;

	for (i = 0; i < led->count; i++)
		numbers[i] = first + led->colors[i].channel;
	return ledbus_emit_numbers(buf, numbers, led->count);
}

static ssize_t channels_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledbus_emit_channels(dev_to_led(dev), buf, 0);
}
static DEVICE_ATTR_RO(channels);

static ssize_t frame_index_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_led *led = dev_to_led(dev);
	struct ledbus_chip *chip = &led->cp->chip;

	return ledbus_emit_channels(led, buf, chip->index * chip->bus->type->channels);
}
static DEVICE_ATTR_RO(frame_index);

static ssize_t faults_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledbus_emit_words(buf, ledbus_led_fault_words,
				 READ_ONCE(dev_to_led(dev)->status.faults));
}
static DEVICE_ATTR_RO(faults);

static ssize_t faults_latched_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledbus_emit_words(buf, ledbus_led_fault_words,
				 READ_ONCE(dev_to_led(dev)->status.latched));
}

static ssize_t faults_latched_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	u32 faults;
	int error;

	error = ledbus_parse_words(buf, ledbus_led_fault_words, &faults);
	if (error)
		return error;

	ledbus_clear_led_faults(dev_to_led(dev), faults);
	return count;
}
static DEVICE_ATTR_RW(faults_latched);

static ssize_t fade_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(dev_to_led(dev)->fade_ms));
}

static ssize_t fade_ms_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	u32 ms;
	int error;

	error = ledbus_parse_number(buf, 0, LEDBUS_MAX_FADE_MS, &ms);
	if (error)
		return error;

	WRITE_ONCE(dev_to_led(dev)->fade_ms, ms);
	return count;
}
static DEVICE_ATTR_RW(fade_ms);

static ssize_t engine_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_led *led = dev_to_led(dev);
	struct ledbus_chip_priv *cp = led->cp;
	const char *engine = "none";

	if ((READ_ONCE(cp->chip.playing) | READ_ONCE(cp->levels.claimed)) & led->mask)
		engine = "chip";
	else if (READ_ONCE(cp->animate.channels) & led->mask ||
		 test_bit(LED_BLINK_SW, &led->mc.led_cdev.work_flags))
		engine = "host";

	return sysfs_emit(buf, "%s\n", engine);
}
static DEVICE_ATTR_RO(engine);

static const char * const ledbus_engine_words[] = {
	[LEDBUS_ENGINE_AUTO] = "auto",
	[LEDBUS_ENGINE_HOST] = "host",
	[LEDBUS_ENGINE_CHIP] = "chip",
};

static ssize_t engine_choice_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	enum ledbus_engine engine = READ_ONCE(dev_to_led(dev)->base.engine);

	return sysfs_emit(buf, "%s\n", ledbus_engine_words[engine]);
}

static ssize_t engine_choice_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	int engine = sysfs_match_string(ledbus_engine_words, buf);

	if (engine < 0)
		return engine;

	WRITE_ONCE(dev_to_led(dev)->base.engine, engine);
	return count;
}
static DEVICE_ATTR_RW(engine_choice);

ssize_t ledbus_emit_time(char *buf, const ktime_t *time, spinlock_t *lock)
{
	ktime_t value;

	spin_lock_irq(lock);
	value = *time;
	spin_unlock_irq(lock);
	return sysfs_emit(buf, "%lld\n", value);
}

int ledbus_store_time(const char *buf, ktime_t *time, spinlock_t *lock)
{
	ktime_t value;

	/* The limit keeps the sum with any pattern's length from overflowing. */
	if (kstrtos64(buf, 10, &value) || value < 0 || value > KTIME_MAX / 4)
		return -EINVAL;

	spin_lock_irq(lock);
	*time = value;
	spin_unlock_irq(lock);
	return 0;
}

static ssize_t start_time_ns_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_led *led = dev_to_led(dev);

	return ledbus_emit_time(buf, &led->base.start_at, &bus_of(led->cp)->lock);
}

static ssize_t start_time_ns_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct ledbus_led *led = dev_to_led(dev);

	return ledbus_store_time(buf, &led->base.start_at, &bus_of(led->cp)->lock) ?: count;
}
static DEVICE_ATTR_RW(start_time_ns);

static ssize_t gain_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_led *led = dev_to_led(dev);
	u32 gains[LEDBUS_MAX_COLORS];
	unsigned int i;

	for (i = 0; i < led->count; i++)
		gains[i] = READ_ONCE(led->cp->levels.gain[led->colors[i].channel]);
	return ledbus_emit_numbers(buf, gains, led->count);
}

static ssize_t gain_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	const struct ledbus_setting range = { LEDBUS_RANGE(0, LEDBUS_UNITY) };
	struct ledbus_led *led = dev_to_led(dev);
	u32 gains[LEDBUS_MAX_COLORS];
	int error;

	error = ledbus_parse_values(&range, buf, gains, led->count);
	if (error)
		return error;
	return ledbus_request_gain(led, gains) ?: count;
}
static DEVICE_ATTR_RW(gain);

static ssize_t current_microamp_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_led *led = dev_to_led(dev);
	u32 microamps[LEDBUS_MAX_COLORS];
	unsigned int i;

	for (i = 0; i < led->count; i++)
		microamps[i] = READ_ONCE(led->cp->chip.current_ua[led->colors[i].channel]);
	return ledbus_emit_numbers(buf, microamps, led->count);
}

struct ledbus_current_call {
	const struct ledbus_led *led;
	u32 microamps[LEDBUS_MAX_COLORS];
};

static int ledbus_set_currents(struct ledbus_chip *chip, void *data)
{
	const struct ledbus_current_call *call = data;
	unsigned int i;

	for (i = 0; i < call->led->count; i++)
		WRITE_ONCE(chip->current_ua[call->led->colors[i].channel],
			   chip->bus->type->ops->round_current(chip, call->microamps[i]));

	ledbus_chip_reconfigure(chip);
	return 0;
}

static ssize_t current_microamp_store(struct device *dev, struct device_attribute *attr,
				      const char *buf, size_t count)
{
	struct ledbus_current_call call = { .led = dev_to_led(dev) };
	struct ledbus_chip *chip = &call.led->cp->chip;
	const struct ledbus_type *type = chip->bus->type;
	const struct ledbus_setting range = { LEDBUS_RANGE(type->min_ua, type->max_ua) };
	unsigned int i;
	int error;

	error = ledbus_parse_values(&range, buf, call.microamps, call.led->count);
	if (error)
		return error;

	for (i = 0; i < call.led->count; i++) {
		u32 limit = chip->limit_ua[call.led->colors[i].channel];

		if (limit && call.microamps[i] > limit) {
			dev_warn_ratelimited(dev, "%u uA is above led-max-microamp, %u\n",
					     call.microamps[i], limit);
			return -EINVAL;
		}
	}
	return ledbus_call(chip, ledbus_set_currents, &call) ?: count;
}
static DEVICE_ATTR_RW(current_microamp);

static struct attribute *ledbus_led_attrs[] = {
	&dev_attr_channels.attr,
	&dev_attr_frame_index.attr,
	&dev_attr_faults.attr,
	&dev_attr_faults_latched.attr,
	&dev_attr_fade_ms.attr,
	&dev_attr_engine.attr,
	&dev_attr_engine_choice.attr,
	&dev_attr_start_time_ns.attr,
	&dev_attr_gain.attr,
	&dev_attr_current_microamp.attr,
	NULL
};

static umode_t ledbus_led_attr_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	const struct ledbus *bus = dev_to_led(kobj_to_dev(kobj))->cp->chip.bus;

	if (attr == &dev_attr_current_microamp.attr && !bus->type->max_ua)
		return 0;
	return attr->mode;
}

const struct attribute_group ledbus_led_group = {
	.attrs = ledbus_led_attrs,
	.is_visible = ledbus_led_attr_mode,
};
