// SPDX-License-Identifier: GPL-2.0
/*
 * Settings as text: reading a value, writing one, and telling which are allowed.
 */
#include <linux/bitmap.h>
#include <linux/export.h>
#include <linux/kstrtox.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include <ledbus/ledbus.h>

#include "core/value.h"

static u32 ledbus_distance(u32 a, u32 b)
{
	return a > b ? a - b : b - a;
}

/**
 * ledbus_nearest() - find the member of a list that is nearest to a number
 * @values: the list, in any order
 * @count: its length
 * @value: the number
 *
 * Return: the member's index; of equally near ones, the first.
 */
unsigned int ledbus_nearest(const u32 *values, unsigned int count, u32 value)
{
	unsigned int i, best = 0;

	for (i = 1; i < count; i++)
		if (ledbus_distance(values[i], value) < ledbus_distance(values[best], value))
			best = i;
	return best;
}
EXPORT_SYMBOL_GPL(ledbus_nearest);

/* Returns the bit of &ledbus_chip.settings_given for the setting that @member belongs to. */
static u64 ledbus_setting_bit(const struct ledbus_chip *chip, const u32 *member)
{
	const struct ledbus_setting *setting, *table = chip->bus->type->chip_settings;

	for_each_setting(setting, table) {
		const u32 *first = chip->priv + setting->offset;

		if (member >= first && member < first + ledbus_value_count(chip->bus, setting))
			return BIT_ULL(setting - table);
	}
	return 0;
}

/**
 * ledbus_setting_inherit() - take a setting from the chip's memory, unless the user has set it
 * @chip: the chip
 * @member: where the driver keeps the value
 * @value: what the memory holds
 *
 * Call this whenever the memory may have changed: it may be another unit's.
 */
void ledbus_setting_inherit(struct ledbus_chip *chip, u32 *member, u32 value)
{
	if (!(chip->settings_given & ledbus_setting_bit(chip, member)))
		WRITE_ONCE(*member, value);
}
EXPORT_SYMBOL_GPL(ledbus_setting_inherit);

/**
 * ledbus_setting_give() - store a setting that the user has made another way, as by hwmon
 * @chip: the chip
 * @member: where the driver keeps the value
 * @value: the user's value
 */
void ledbus_setting_give(struct ledbus_chip *chip, u32 *member, u32 value)
{
	chip->settings_given |= ledbus_setting_bit(chip, member);
	WRITE_ONCE(*member, value);
}
EXPORT_SYMBOL_GPL(ledbus_setting_give);

static u32 ledbus_round(const struct ledbus_setting *setting, u32 value)
{
	return setting->values[ledbus_nearest(setting->values, setting->count, value)];
}

/* Checks a value against its setting's range, and rounds it if the setting does. */
int ledbus_accept_value(const struct ledbus_setting *setting, u32 *value)
{
	bool good = false;

	switch (setting->type) {
	case LEDBUS_NUMBER:
		good = *value >= setting->min && *value <= setting->max;
		break;
	case LEDBUS_CHOICE:
		good = *value == ledbus_round(setting, *value);
		break;
	case LEDBUS_NEAREST:
		good = *value >= ledbus_round(setting, 0) &&
		       *value <= ledbus_round(setting, U32_MAX);
		*value = ledbus_round(setting, *value);
		break;
	case LEDBUS_FLAG:
		good = *value <= 1;
		break;
	case LEDBUS_WORD:
		good = *value < setting->count;
		break;
	case LEDBUS_SET:
		good = !(*value & ~GENMASK(setting->max, 0));
		break;
	}
	return good ? 0 : -EINVAL;
}

static int ledbus_parse_set(const char *text, u32 *value)
{
	unsigned long members = 0;

	/* Accept only numbers and ranges, though bitmap_parselist() knows more. */
	if (strcmp(text, "none") && (text[strspn(text, "0123456789,-")] ||
				     bitmap_parselist(text, &members, 32) || !members))
		return -EINVAL;

	*value = members;
	return 0;
}

/* @text is one word, with no space around it. */
int ledbus_parse_value(const struct ledbus_setting *setting, const char *text, u32 *value)
{
	bool hex = !strncasecmp(text, "0x", 2);
	int result;

	if (setting->type == LEDBUS_WORD) {
		result = match_string(setting->words, setting->count, text);
		*value = result;
	} else if (setting->type == LEDBUS_SET) {
		result = ledbus_parse_set(text, value);
	} else {
		result = kstrtou32(text, hex ? 16 : 10, value);
	}
	return result < 0 ? -EINVAL : ledbus_accept_value(setting, value);
}

/* Reads @count values with space between them, or one that stands for all. */
int ledbus_parse_values(const struct ledbus_setting *setting, const char *text, u32 *values,
			unsigned int count)
{
	char word[LEDBUS_VALUE_SIZE];
	unsigned int found = 0;
	int error;

	for (text = skip_spaces(text); *text; text = skip_spaces(text)) {
		size_t len = strcspn(text, " \t\r\n");

		if (found == count || len >= sizeof(word))
			return -EINVAL;

		strscpy(word, text, len + 1);
		error = ledbus_parse_value(setting, word, &values[found++]);
		if (error)
			return error;
		text += len;
	}

	if (found == 1)
		memset32(values, values[0], count);
	return found == 1 || found == count ? 0 : -EINVAL;
}

int ledbus_parse_number(const char *text, u32 min, u32 max, u32 *value)
{
	const struct ledbus_setting range = { LEDBUS_RANGE(min, max) };

	return ledbus_parse_values(&range, text, value, 1);
}

int ledbus_format_value(const struct ledbus_setting *setting, char *buf, size_t size, u32 value)
{
	unsigned long members = value;

	if (setting->type == LEDBUS_WORD)
		return scnprintf(buf, size, "%s", setting->words[value]);
	if (setting->type != LEDBUS_SET)
		return scnprintf(buf, size, "%u", value);
	if (!members)
		return scnprintf(buf, size, "none");
	return scnprintf(buf, size, "%*pbl", 32, &members);
}

/* As "1..8", "a|b|c", or "{0..15}" for a set */
int ledbus_format_range(const struct ledbus_setting *setting, char *buf, size_t size)
{
	unsigned int i;
	int len = 0;

	switch (setting->type) {
	case LEDBUS_NUMBER:
		return scnprintf(buf, size, "%u..%u", setting->min, setting->max);
	case LEDBUS_NEAREST:
		return scnprintf(buf, size, "%u..%u", ledbus_round(setting, 0),
				 ledbus_round(setting, U32_MAX));
	case LEDBUS_FLAG:
		return scnprintf(buf, size, "0|1");
	case LEDBUS_SET:
		return scnprintf(buf, size, "{0..%u}", setting->max);
	default:
		break;
	}

	for (i = 0; i < setting->count; i++) {
		if (i)
			len += scnprintf(buf + len, size - len, "|");
		len += ledbus_format_value(setting, buf + len, size - len,
					   setting->values ? setting->values[i] : i);
	}
	return len;
}

ssize_t ledbus_emit_numbers(char *buf, const u32 *numbers, unsigned int count)
{
	unsigned int i;
	int len = 0;

	for (i = 0; i < count; i++)
		len += sysfs_emit_at(buf, len, "%u%c", numbers[i], i + 1 < count ? ' ' : '\n');
	return len;
}
