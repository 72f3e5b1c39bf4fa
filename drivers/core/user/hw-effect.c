// SPDX-License-Identifier: GPL-2.0
/*
 * The effect and effects attributes, through which users run a chip's own
 * engine in the form "name key=value ...".
 */
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "core/user/device.h"
#include "core/value.h"

#define LEDBUS_SPACE	" \t\r\n"

static const struct ledbus_hw_effect *ledbus_hw_effects(struct device *dev)
{
	const struct ledbus_type *type = ledbus_chip_of(dev)->bus->type;

	return ledbus_is_bus(dev) ? type->bus_hw_effects : type->chip_hw_effects;
}

static struct ledbus_chip *ledbus_effect_chip(struct device *dev)
{
	return ledbus_is_bus(dev) ? NULL : to_ledbus_chip(dev);
}

static ssize_t effect_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledbus_bus_priv *bp = to_bus_priv(ledbus_chip_of(dev)->bus);
	struct ledbus_chip *chip = ledbus_effect_chip(dev);
	const struct ledbus_setting *params;
	struct ledbus_effect_call call;
	unsigned int i;
	int len;

	spin_lock_irq(&bp->lock);
	call = chip ? to_chip_priv(chip)->hw_effect.call : bp->hw_effect.call;
	spin_unlock_irq(&bp->lock);

	if (!call.effect)
		return sysfs_emit(buf, "none\n");

	len = sysfs_emit(buf, "%s", call.effect->name);
	params = call.effect->params;
	for (i = 0; params && params[i].name; i++) {
		if (call.args[i] == LEDBUS_UNSET)
			continue;
		len += sysfs_emit_at(buf, len, " %s=", params[i].name);
		len += ledbus_format_value(&params[i], buf + len, PAGE_SIZE - len, call.args[i]);
	}
	return len + sysfs_emit_at(buf, len, "\n");
}

static char *ledbus_next_word(char **text)
{
	char *word;

	do
		word = strsep(text, LEDBUS_SPACE);
	while (word && !*word);
	return word;
}

static int ledbus_parse_argument(struct device *dev, char *word,
				 struct ledbus_effect_call *call)
{
	const struct ledbus_setting *params = call->effect->params;
	const char *key = strsep(&word, "=");
	char range[LEDBUS_RANGE_SIZE];
	unsigned int i;

	for (i = 0; params && params[i].name; i++) {
		if (strcmp(key, params[i].name))
			continue;
		if (word && !ledbus_parse_value(&params[i], word, &call->args[i]))
			return 0;

		ledbus_format_range(&params[i], range, sizeof(range));
		dev_warn_ratelimited(dev, "effect refused: %s must be %s\n", key, range);
		return -EINVAL;
	}

	dev_warn_ratelimited(dev, "effect refused: %s has no such key; effects lists its keys\n",
			     call->effect->name);
	return -EINVAL;
}

static int ledbus_parse_effect(struct device *dev, char *text,
			       struct ledbus_effect_call *call)
{
	const struct ledbus_hw_effect *effect = ledbus_hw_effects(dev);
	char *word = ledbus_next_word(&text);
	unsigned int i;
	int error = 0;

	if (!word)
		return -EINVAL;
	if (!strcmp(word, "none"))
		return ledbus_next_word(&text) ? -EINVAL : 0;

	while (effect->name && strcmp(word, effect->name))
		effect++;
	if (!effect->name) {
		dev_warn_ratelimited(dev, "effect refused: no such effect; effects lists them\n");
		return -EINVAL;
	}

	call->effect = effect;
	for (i = 0; effect->params && effect->params[i].name; i++)
		call->args[i] = effect->params[i].fallback;

	while (!error && (word = ledbus_next_word(&text)))
		error = ledbus_parse_argument(dev, word, call);
	return error;
}

static ssize_t effect_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	char *text = kstrndup(buf, count, GFP_KERNEL);
	struct ledbus_effect_call call = {};
	const char *refusal = NULL;
	int error;

	if (!text)
		return -ENOMEM;

	error = ledbus_parse_effect(dev, text, &call);
	kfree(text);
	if (error)
		return error;

	error = ledbus_request_hw_effect(ledbus_chip_of(dev)->bus, ledbus_effect_chip(dev), &call,
					 &refusal);
	if (refusal)
		dev_warn_ratelimited(dev, "effect refused: %s\n", refusal);
	return error ?: count;
}
static DEVICE_ATTR_RW(effect);

static ssize_t effects_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct ledbus_hw_effect *effect;
	const struct ledbus_setting *param;
	int len = 0;

	for (effect = ledbus_hw_effects(dev); effect->name; effect++) {
		len += sysfs_emit_at(buf, len, "%s", effect->name);
		for (param = effect->params; param && param->name; param++) {
			len += sysfs_emit_at(buf, len, " %s=", param->name);
			len += ledbus_format_range(param, buf + len, PAGE_SIZE - len);
		}
		len += sysfs_emit_at(buf, len, "\n");
	}
	return len;
}
static DEVICE_ATTR_RO(effects);

static struct attribute *ledbus_hw_effect_attrs[] = {
	&dev_attr_effect.attr,
	&dev_attr_effects.attr,
	NULL
};

static umode_t ledbus_hw_effect_attr_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	return ledbus_hw_effects(kobj_to_dev(kobj)) ? attr->mode : 0;
}

const struct attribute_group ledbus_hw_effect_group = {
	.attrs = ledbus_hw_effect_attrs,
	.is_visible = ledbus_hw_effect_attr_mode,
};
