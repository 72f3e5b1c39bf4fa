/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A driver lists its settings in a table. From it the core reads the
 * description, creates the attributes, checks every value and says what is
 * wrong with a bad one.
 */
#ifndef LEDBUS_SETTING_H
#define LEDBUS_SETTING_H

#include <linux/kernel.h>
#include <linux/limits.h>
#include <linux/types.h>

struct ledbus_chip;

/*
 * The fallback of a setting that the chip's own memory decides unless the user
 * does. It reads ENODATA until the driver calls ledbus_setting_inherit().
 */
#define LEDBUS_UNSET	U32_MAX

/**
 * enum ledbus_setting_type - how a setting is spelled
 * @LEDBUS_NUMBER: any number in a range
 * @LEDBUS_CHOICE: one of a list of numbers
 * @LEDBUS_NEAREST: a number, rounded to the nearest of a list whose least and
 *	greatest are its range
 * @LEDBUS_FLAG: 0 or 1; a property without a value means 1
 * @LEDBUS_WORD: one of a list of words, kept as its index
 * @LEDBUS_SET: some of the numbers from 0 to the maximum, which is at most 31,
 *	kept as a mask: "0-3,7" or "none" in sysfs, a list of cells in a property
 */
enum ledbus_setting_type {
	LEDBUS_NUMBER,
	LEDBUS_CHOICE,
	LEDBUS_NEAREST,
	LEDBUS_FLAG,
	LEDBUS_WORD,
	LEDBUS_SET,
};

/**
 * struct ledbus_setting - something that users can set
 * @name: its attribute
 * @property: its property, if it has one. A chip's setting is looked for in
 *	the chip's node and then in the bus's.
 * @type: how it is spelled
 * @min: the least %LEDBUS_NUMBER
 * @max: the greatest %LEDBUS_NUMBER, or member of a %LEDBUS_SET
 * @values: the list of a %LEDBUS_CHOICE or %LEDBUS_NEAREST, in any order
 * @words: the list of a %LEDBUS_WORD
 * @count: the length of either
 * @fallback: its value when nothing is said
 * @offset: of the u32 that holds it in the driver's data
 * @per_channel: it is an array of u32, one for each channel. One value sets all.
 * @read_only: only the description can set it
 * @achieved: what the chip makes of a value, if that can differ; the attribute
 *	reads this. Any context. For a bus's setting it gets the first chip.
 */
struct ledbus_setting {
	const char *name;
	const char *property;
	enum ledbus_setting_type type;
	u32 min;
	u32 max;
	const u32 *values;
	const char * const *words;
	unsigned int count;
	u32 fallback;
	size_t offset;
	bool per_channel;
	bool read_only;
	u32 (*achieved)(const struct ledbus_chip *chip, u32 value);
};

/* Initialisers for the type and range of a &struct ledbus_setting */
#define LEDBUS_RANGE(least, greatest)	.type = LEDBUS_NUMBER, .min = (least), .max = (greatest)
#define LEDBUS_ONE_OF(list)	.type = LEDBUS_CHOICE, .values = (list), .count = ARRAY_SIZE(list)
#define LEDBUS_NEAREST_OF(list)	.type = LEDBUS_NEAREST, .values = (list), .count = ARRAY_SIZE(list)
#define LEDBUS_WORDS(list)	.type = LEDBUS_WORD, .words = (list), .count = ARRAY_SIZE(list)
#define LEDBUS_SET_OF(members)	.type = LEDBUS_SET, .max = (members) - 1

unsigned int ledbus_nearest(const u32 *values, unsigned int count, u32 value);

/* From the worker. @member points into the chip's data, at a value of one of its settings. */
void ledbus_setting_inherit(struct ledbus_chip *chip, u32 *member, u32 value);
void ledbus_setting_give(struct ledbus_chip *chip, u32 *member, u32 value);

#endif
