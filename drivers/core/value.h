/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Settings as text.
 */
#ifndef LEDBUS_VALUE_H
#define LEDBUS_VALUE_H

#include <ledbus/ledbus.h>

/* Room to spell one value, and the longest list of choices */
#define LEDBUS_VALUE_SIZE	128
#define LEDBUS_RANGE_SIZE	256

#define for_each_setting(setting, table) \
	for (setting = (table); setting && setting->name; setting++)

static inline unsigned int ledbus_value_count(const struct ledbus *bus,
					      const struct ledbus_setting *setting)
{
	return setting->per_channel ? bus->type->channels : 1;
}

/* Returns the reason if a chip's settings conflict, or NULL. */
static inline const char *ledbus_check_settings(struct ledbus_chip *chip)
{
	const struct ledbus_ops *ops = chip->bus->type->ops;

	return ops->check_settings ? ops->check_settings(chip) : NULL;
}

int ledbus_accept_value(const struct ledbus_setting *setting, u32 *value);
int ledbus_parse_number(const char *text, u32 min, u32 max, u32 *value);
int ledbus_parse_value(const struct ledbus_setting *setting, const char *text, u32 *value);
int ledbus_parse_values(const struct ledbus_setting *setting, const char *text, u32 *values,
			unsigned int count);

int ledbus_format_value(const struct ledbus_setting *setting, char *buf, size_t size, u32 value);
int ledbus_format_range(const struct ledbus_setting *setting, char *buf, size_t size);
ssize_t ledbus_emit_numbers(char *buf, const u32 *numbers, unsigned int count);

#endif
