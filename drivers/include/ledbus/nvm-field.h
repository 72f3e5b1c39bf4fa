/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How the fields of a non-volatile memory are described, and what follows from
 * a description: a field's code, its value in a real unit, and its risks.
 *
 * The kernel and the ledbus tool both compile this file and each chip's
 * nvm-fields.h, so the two cannot disagree about an image.
 */
#ifndef LEDBUS_NVM_FIELD_H
#define LEDBUS_NVM_FIELD_H

#include <linux/types.h>

#ifdef __KERNEL__
#include <linux/kernel.h>
#include <linux/string.h>
#else
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#endif

#define LEDBUS_NVM_MAX_SIZE	256

/* The value of a code to which the datasheet gives no meaning */
#define LEDBUS_NVM_UNDEFINED	(-0x7fffffff)

/* Enough for any value, and for any field's line, as text */
#define LEDBUS_NVM_VALUE_LEN	40
#define LEDBUS_NVM_LINE_LEN	200

/**
 * struct ledbus_nvm_image - a memory's content, as far as it is known
 * @data: its bytes; 0 in every bit that is not known
 * @known: 1 in every bit of @data that is known
 */
struct ledbus_nvm_image {
	__u8 data[LEDBUS_NVM_MAX_SIZE];
	__u8 known[LEDBUS_NVM_MAX_SIZE];
};

/**
 * struct ledbus_nvm_bits - neighbouring bits of an image
 * @first: the lowest. Bit 8 is the lowest bit of byte 1.
 * @width: how many
 */
struct ledbus_nvm_bits {
	__u16 first;
	__u8 width;
};

/**
 * enum ledbus_nvm_type - how a field's code becomes a value
 * @LEDBUS_NVM_SCALE: (code * mul + add) / div, or what a function makes of it.
 *	A value between two codes is rounded.
 * @LEDBUS_NVM_CHOICE: a number from a list or a function. No other will do.
 * @LEDBUS_NVM_WORD: a word from a list
 * @LEDBUS_NVM_HEX: the code itself
 */
enum ledbus_nvm_type {
	LEDBUS_NVM_SCALE,
	LEDBUS_NVM_CHOICE,
	LEDBUS_NVM_WORD,
	LEDBUS_NVM_HEX,
};

/**
 * enum ledbus_nvm_risk - the harm in a value other than the field's default
 * @LEDBUS_NVM_HARMLESS: none
 * @LEDBUS_NVM_SILENCES: the host may never hear the chip again
 * @LEDBUS_NVM_LIGHTS: LEDs light while the chip stores the image
 * @LEDBUS_NVM_LOCKS: it cannot be taken back
 */
enum ledbus_nvm_risk {
	LEDBUS_NVM_HARMLESS,
	LEDBUS_NVM_SILENCES,
	LEDBUS_NVM_LIGHTS,
	LEDBUS_NVM_LOCKS,
};

/**
 * struct ledbus_nvm_field - one setting in a memory
 * @name: its name in users' files, so never to be changed
 * @symbol: its name in the datasheet
 * @heading: in the first field of a group, what the group is about
 * @low: its bits, 24 at most
 * @high: more significant bits that lie elsewhere, if it has any
 * @reset: its default code
 * @risk: the harm in another value
 * @type: how its code becomes a value
 * @unit: of the value, if it has one
 * @decimals: the value counts in steps of 10^-@decimals of @unit
 * @is_signed: the code of a scale is in two's complement
 * @mul: of a scale
 * @add: of a scale
 * @div: of a scale
 * @decode: gives the value where neither a straight line nor a list does
 * @values: the value of each code
 * @words: the word for each code
 * @count: the length of either list
 * @loads: for a load code, the first and last of the bytes that the chip
 *	ignores unless this field holds @reset
 */
struct ledbus_nvm_field {
	const char *name;
	const char *symbol;
	const char *heading;
	struct ledbus_nvm_bits low;
	struct ledbus_nvm_bits high;
	__u32 reset;
	enum ledbus_nvm_risk risk;
	enum ledbus_nvm_type type;
	const char *unit;
	__u8 decimals;
	bool is_signed;
	__s32 mul;
	__s32 add;
	__s32 div;
	__s32 (*decode)(__u32 code);
	const __s32 *values;
	const char * const *words;
	__u8 count;
	__u8 loads[2];
};

/**
 * struct ledbus_nvm_map - a kind of memory
 * @chip: the chip type, as in sysfs
 * @size: of an image, in bytes
 * @fields: ends with an empty entry. Bits in no field are reserved.
 * @holes: the reserved bits that have no memory cell; ends with an empty entry
 * @read_only: why the memory cannot be written, or NULL if it can
 */
struct ledbus_nvm_map {
	const char *chip;
	unsigned int size;
	const struct ledbus_nvm_field *fields;
	const struct ledbus_nvm_bits *holes;
	const char *read_only;
};

/* Initialisers for a field. Its bits are given as a datasheet does: from high to low. */
#define NVM_LENGTH(list)	(sizeof(list) / sizeof(*(list)))
#define NVM_BITS(byte, high, low)	{ (byte) * 8 + (low), (high) - (low) + 1 }
#define NVM_FIELD(_name, _symbol, byte, high, _low)					\
	.name = (_name), .symbol = (_symbol), .low = NVM_BITS(byte, high, _low)
#define NVM_UNIT(_unit, _decimals)	.unit = (_unit), .decimals = (_decimals)
#define NVM_SCALE(_mul, _add, _div)							\
	.type = LEDBUS_NVM_SCALE, .mul = (_mul), .add = (_add), .div = (_div)
#define NVM_NUMBER		NVM_SCALE(1, 0, 1)
#define NVM_FROM_1		NVM_SCALE(1, 1, 1)
#define NVM_SCALE_BY(fn)	.type = LEDBUS_NVM_SCALE, .decode = (fn)
#define NVM_CHOICE(list) \
	.type = LEDBUS_NVM_CHOICE, .values = (list), .count = NVM_LENGTH(list)
#define NVM_CHOICE_BY(fn)	.type = LEDBUS_NVM_CHOICE, .decode = (fn)
#define NVM_WORDS(list) \
	.type = LEDBUS_NVM_WORD, .words = (list), .count = NVM_LENGTH(list)
#define NVM_FLAG		NVM_WORDS(ledbus_nvm_off_on)
#define NVM_HEX			.type = LEDBUS_NVM_HEX

static const char * const ledbus_nvm_off_on[] __maybe_unused = { "off", "on" };

#define ledbus_nvm_for_each_field(field, map) \
	for (field = (map)->fields; field->name; field++)

static inline __u32 ledbus_nvm_get_bits(const __u8 *bytes, struct ledbus_nvm_bits bits)
{
	unsigned int at = bits.first + bits.width;
	__u32 code = 0;

	while (at-- > bits.first)
		code = code << 1 | (bytes[at / 8] >> at % 8 & 1);
	return code;
}

static inline void ledbus_nvm_put_bits(__u8 *bytes, struct ledbus_nvm_bits bits, __u32 code)
{
	unsigned int at, end = bits.first + bits.width;

	for (at = bits.first; at < end; at++, code >>= 1)
		bytes[at / 8] = (bytes[at / 8] & ~(1U << at % 8)) | (code & 1) << at % 8;
}

static inline __u32 ledbus_nvm_max_code(const struct ledbus_nvm_field *field)
{
	return (1U << (field->low.width + field->high.width)) - 1;
}

static inline __u32 ledbus_nvm_get(const __u8 *bytes, const struct ledbus_nvm_field *field)
{
	return ledbus_nvm_get_bits(bytes, field->high) << field->low.width |
	       ledbus_nvm_get_bits(bytes, field->low);
}

static inline void ledbus_nvm_put(__u8 *bytes, const struct ledbus_nvm_field *field, __u32 code)
{
	ledbus_nvm_put_bits(bytes, field->low, code);
	ledbus_nvm_put_bits(bytes, field->high, code >> field->low.width);
}

/* Gives a field a code, and marks it as known. */
static inline void ledbus_nvm_set(struct ledbus_nvm_image *image,
				  const struct ledbus_nvm_field *field, __u32 code)
{
	ledbus_nvm_put(image->data, field, code);
	ledbus_nvm_put(image->known, field, ~0U);
}

static inline bool ledbus_nvm_is_known(const struct ledbus_nvm_image *image,
				       const struct ledbus_nvm_field *field)
{
	return ledbus_nvm_get(image->known, field) == ledbus_nvm_max_code(field);
}

static inline const struct ledbus_nvm_field *ledbus_nvm_find(const struct ledbus_nvm_map *map,
							     const char *name)
{
	const struct ledbus_nvm_field *field;

	ledbus_nvm_for_each_field(field, map)
		if (!strcmp(field->name, name))
			return field;
	return NULL;
}

/* Sets the bits that belong to no field, and clears the others. */
static inline void ledbus_nvm_reserved(const struct ledbus_nvm_map *map, __u8 *mask)
{
	const struct ledbus_nvm_field *field;

	memset(mask, 0xff, map->size);
	ledbus_nvm_for_each_field(field, map)
		ledbus_nvm_put(mask, field, 0);
}

/* The first byte that sets a bit for which the chip has no cell, or -1 */
static inline int ledbus_nvm_filled_hole(const struct ledbus_nvm_map *map, const __u8 *bytes)
{
	const struct ledbus_nvm_bits *hole;

	for (hole = map->holes; hole && hole->width; hole++)
		if (ledbus_nvm_get_bits(bytes, *hole))
			return hole->first / 8;
	return -1;
}

/* The first byte in which two images differ in a reserved bit, or -1 */
static inline int ledbus_nvm_reserved_change(const struct ledbus_nvm_map *map,
					     const __u8 *before, const __u8 *after)
{
	__u8 reserved[LEDBUS_NVM_MAX_SIZE];
	unsigned int i;

	ledbus_nvm_reserved(map, reserved);
	for (i = 0; i < map->size; i++)
		if ((before[i] ^ after[i]) & reserved[i])
			return (int)i;
	return -1;
}

/* What a code stands for. For a word, that is the first code with that word. */
static inline __s32 ledbus_nvm_value(const struct ledbus_nvm_field *field, __u32 code)
{
	__u32 max = ledbus_nvm_max_code(field);
	__s32 value = (__s32)code;

	if (field->decode)
		return field->decode(code);
	if (field->count && code >= field->count)
		return LEDBUS_NVM_UNDEFINED;

	switch (field->type) {
	case LEDBUS_NVM_SCALE:
		if (field->is_signed && code > max / 2)
			value -= (__s32)max + 1;
		value = value * field->mul + field->add;
		return (value + (value < 0 ? -field->div : field->div) / 2) / field->div;
	case LEDBUS_NVM_CHOICE:
		return field->values[code];
	case LEDBUS_NVM_WORD:
		value = 0;
		while (strcmp(field->words[value], field->words[code]) != 0)
			value++;
		return value;
	default:
		return value;
	}
}

/* Where several codes have one value, the value in a file means the lowest. */
static inline bool ledbus_nvm_value_names_code(const struct ledbus_nvm_field *field, __u32 code)
{
	__s32 value = ledbus_nvm_value(field, code);

	if (value == LEDBUS_NVM_UNDEFINED)
		return false;
	if (field->decode || field->count)
		while (code--)
			if (ledbus_nvm_value(field, code) == value)
				return false;
	return true;
}

/* The harm in a field's present value, as the end of a sentence, or NULL */
static inline const char *ledbus_nvm_harm(const struct ledbus_nvm_field *field, const __u8 *bytes)
{
	if (ledbus_nvm_value(field, ledbus_nvm_get(bytes, field)) ==
	    ledbus_nvm_value(field, field->reset))
		return NULL;

	switch (field->risk) {
	case LEDBUS_NVM_SILENCES:
		return "can cut communication with the chip";
	case LEDBUS_NVM_LIGHTS:
		return "lights LEDs while the image is stored";
	case LEDBUS_NVM_LOCKS:
		return "is a one-time lock that can never be undone";
	default:
		return NULL;
	}
}

/* The wrong load code that makes the chip ignore a field, or NULL */
static inline const struct ledbus_nvm_field *
ledbus_nvm_blocked_by(const struct ledbus_nvm_map *map, const struct ledbus_nvm_field *field,
		      const struct ledbus_nvm_image *image)
{
	unsigned int byte = field->low.first / 8;
	const struct ledbus_nvm_field *key;

	ledbus_nvm_for_each_field(key, map)
		if (key->loads[1] && byte >= key->loads[0] && byte <= key->loads[1] &&
		    ledbus_nvm_is_known(image, key) &&
		    ledbus_nvm_get(image->data, key) != key->reset)
			return key;
	return NULL;
}

/* Writes what a code means, with its unit, in %LEDBUS_NVM_VALUE_LEN bytes. */
static inline void ledbus_nvm_print_meaning(char *text, const struct ledbus_nvm_field *field,
					    __u32 code)
{
	const char *unit = field->unit ? field->unit : "";
	const char *space = field->unit ? " " : "";
	__s32 value = ledbus_nvm_value(field, code);
	__s32 size = value < 0 ? -value : value;
	__s32 one = 1;
	int i;

	for (i = 0; i < field->decimals; i++)
		one *= 10;

	if (value == LEDBUS_NVM_UNDEFINED)
		snprintf(text, LEDBUS_NVM_VALUE_LEN, "undefined");
	else if (field->type == LEDBUS_NVM_WORD)
		snprintf(text, LEDBUS_NVM_VALUE_LEN, "%s", field->words[code]);
	else if (field->type == LEDBUS_NVM_HEX)
		snprintf(text, LEDBUS_NVM_VALUE_LEN, "0x%02x", code);
	else if (size % one)
		snprintf(text, LEDBUS_NVM_VALUE_LEN, "%s%d.%0*d%s%s", value < 0 ? "-" : "",
			 size / one, field->decimals % 10, size % one, space, unit);
	else
		snprintf(text, LEDBUS_NVM_VALUE_LEN, "%d%s%s", value / one, space, unit);
}

/* Writes a field's value so that it reads back as the same bits. */
static inline void ledbus_nvm_print_value(char *text, const struct ledbus_nvm_field *field,
					  const struct ledbus_nvm_image *image)
{
	__u32 code = ledbus_nvm_get(image->data, field);

	if (!ledbus_nvm_is_known(image, field))
		snprintf(text, LEDBUS_NVM_VALUE_LEN, "unknown");
	else if (ledbus_nvm_value_names_code(field, code))
		ledbus_nvm_print_meaning(text, field, code);
	else
		snprintf(text, LEDBUS_NVM_VALUE_LEN, "code %u", code);
}

/* Writes a field's line of a dump, without the newline, in %LEDBUS_NVM_LINE_LEN bytes. */
static inline void ledbus_nvm_print_line(char *line, const struct ledbus_nvm_map *map,
					 const struct ledbus_nvm_field *field,
					 const struct ledbus_nvm_image *image)
{
	char value[LEDBUS_NVM_VALUE_LEN], meaning[LEDBUS_NVM_VALUE_LEN] = "";
	__u32 code = ledbus_nvm_get(image->data, field);

	ledbus_nvm_print_value(value, field, image);
	if (ledbus_nvm_is_known(image, field) && !ledbus_nvm_value_names_code(field, code))
		ledbus_nvm_print_meaning(meaning, field, code);

	snprintf(line, LEDBUS_NVM_LINE_LEN, "%-28s = %-14s # %s%s%s%s", field->name, value,
		 field->symbol, *meaning ? ": " : "", meaning,
		 ledbus_nvm_blocked_by(map, field, image) ? " (not loaded)" : "");
}

#endif
