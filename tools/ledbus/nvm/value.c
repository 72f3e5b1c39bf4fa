// SPDX-License-Identifier: GPL-2.0
/*
 * Turns a value as a user writes it into a field's code.
 */
#include <ctype.h>
#include <math.h>

#include "lib/number.h"
#include "nvm/nvm.h"

/* A longer list of choices is given as a range. */
#define MAX_LISTED	32

/* Other spellings of a unit, and its multiples */
static const struct {
	const char *unit;
	const char *spelling;
	double factor;
} spellings[] = {
	{ "Hz", "kHz", 1e3 }, { "kHz", "Hz", 0.001 },
	{ "ms", "s", 1e3 }, { "us", "\u00b5s", 1 }, { "us", "\u03bcs", 1 },
	{ "V", "mV", 0.001 }, { "V/us", "V/\u00b5s", 1 }, { "V/us", "V/\u03bcs", 1 },
	{ "mA", "uA", 0.001 }, { "mA", "\u00b5A", 0.001 }, { "mA", "\u03bcA", 0.001 },
	{ "°C", "C", 1 }, { "°C", "degC", 1 }, { "°C", "\u2103", 1 },
	{ "bit/s", "baud", 1 }, { "bit/s", "kbit/s", 1e3 }, { "bit/s", "Mbit/s", 1e6 },
};

/* Returns what follows the number at the start of @value, or NULL. No unit has a digit. */
static const char *scan_number(const char *value, struct cell_number *number)
{
	char *digits __autofree = NULL;
	size_t length = strlen(value);
	unsigned int whole;

	if (parse_uint(value, &whole)) {
		*number = (struct cell_number){ .value = whole };
		return "";
	}

	while (length && !isdigit((unsigned char)value[length - 1]))
		length--;
	digits = xasprintf("%.*s", (int)length, value);
	return cell_number_parse(digits, "", number) ? value + length : NULL;
}

/* Returns what a number in @given is worth in the field's unit, or 0. */
static double unit_factor(const struct ledbus_nvm_field *field, const char *given)
{
	if (!*given)
		return 1;
	if (!field->unit)
		return 0;
	if (!strcasecmp(given, field->unit))
		return 1;
	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++)
		if (!strcmp(spellings[i].unit, field->unit) &&
		    !strcasecmp(spellings[i].spelling, given))
			return spellings[i].factor;
	return 0;
}

/* Returns what a field takes, to be freed. */
static char *describe(const struct ledbus_nvm_field *field)
{
	char *list __autofree = NULL;
	char first[LEDBUS_NVM_VALUE_LEN], last[LEDBUS_NVM_VALUE_LEN];
	u32 max = ledbus_nvm_max_code(field), least = field->reset, greatest = field->reset;
	unsigned int count = 0;

	for (u32 code = 0; code <= max; code++) {
		s32 value = ledbus_nvm_value(field, code);

		if (!ledbus_nvm_value_names_code(field, code))
			continue;
		if (value < ledbus_nvm_value(field, least))
			least = code;
		if (value > ledbus_nvm_value(field, greatest))
			greatest = code;
		if (++count <= MAX_LISTED) {
			ledbus_nvm_print_meaning(first, field, code);
			xappend(&list, "%s%s", list ? ", " : "", first);
		}
	}

	if (field->type != LEDBUS_NVM_SCALE && count <= MAX_LISTED)
		return xasprintf("one of %s", list);
	ledbus_nvm_print_meaning(first, field, least);
	ledbus_nvm_print_meaning(last, field, greatest);
	if (field->type == LEDBUS_NVM_SCALE)
		return xasprintf("%s to %s", first, last);
	return xasprintf("%s to %s, in %u equal steps", first, last, count - 1);
}

static int refuse(const struct text *text, const struct ledbus_nvm_field *field,
		  const char *value, const char *cause)
{
	char *allowed __autofree = describe(field);

	return fail_at(text->name, text->line, "'%s' %s: %s takes %s", value, cause, field->name,
		       allowed);
}

static int parse_code(const struct text *text, const struct ledbus_nvm_field *field,
		      const char *value, u32 *code)
{
	bool hex = !strncasecmp(value, "0x", 2);
	unsigned long long number;
	char *end;

	number = strtoull(value, &end, hex ? 16 : 10);
	if (!isdigit((unsigned char)*value) || *end || number > ledbus_nvm_max_code(field))
		return fail_at(text->name, text->line,
			       "'%s' is out of range: %s has the codes 0 to 0x%x", value,
			       field->name, ledbus_nvm_max_code(field));
	*code = number;
	return 0;
}

static const char *as_switch(const char *value)
{
	static const char *const words[] = { "0", "1", "no", "yes", "false", "true" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcasecmp(value, words[i]))
			return ledbus_nvm_off_on[i % 2];
	return value;
}

static int parse_word(const struct text *text, const struct ledbus_nvm_field *field,
		      const char *value, u32 *code)
{
	/* Where code 0 means on, a bare 0 could be either. */
	const char *word = strcmp(field->words[0], "off") ? value : as_switch(value);

	for (*code = 0; *code < field->count; ++*code)
		if (!strcasecmp(word, field->words[*code]))
			return 0;
	return refuse(text, field, value, "is not a choice");
}

static bool is_in_range(const struct ledbus_nvm_field *field, double wanted)
{
	bool below = false, above = false;

	for (u32 code = 0; code <= ledbus_nvm_max_code(field); code++) {
		s32 has = ledbus_nvm_value(field, code);

		below |= has != LEDBUS_NVM_UNDEFINED && has <= wanted;
		above |= has != LEDBUS_NVM_UNDEFINED && has >= wanted;
	}
	return below && above;
}

/* Gives the nearest code, and returns how far it is off. */
static double find_nearest(const struct ledbus_nvm_field *field, double wanted, u32 *code)
{
	double miss = INFINITY;

	for (u32 each = 0; each <= ledbus_nvm_max_code(field); each++) {
		s32 has = ledbus_nvm_value(field, each);

		if (has != LEDBUS_NVM_UNDEFINED && fabs(has - wanted) < miss) {
			miss = fabs(has - wanted);
			*code = each;
		}
	}
	return miss;
}

static int parse_quantity(const struct text *text, const struct ledbus_nvm_field *field,
			  const char *value, u32 *code)
{
	char *unit __autofree = NULL;
	char nearest[LEDBUS_NVM_VALUE_LEN];
	struct cell_number number;
	const char *rest = scan_number(value, &number);
	double wanted, factor;

	if (!rest)
		return refuse(text, field, value, "is not a plain number");

	unit = xstrdup(rest);
	factor = unit_factor(field, text_trim(unit));
	if (!factor)
		return refuse(text, field, value, "is not a number in the right unit");

	/* Read "1,000" as 1 or as 1000, whichever is in range. A dump's points are decimal. */
	wanted = number.value * factor * pow(10, field->decimals);
	if (number.ambiguous && !(number.mark == '.' && field->decimals) &&
	    is_in_range(field, round(1000 * wanted))) {
		if (is_in_range(field, wanted))
			return refuse(text, field, value,
				      "may be thousands or decimals; leave out the mark, or add a 0");
		wanted *= 1000;
	}

	/* Accept a value that differs only beyond the decimals that a dump prints. */
	if (find_nearest(field, wanted, code) < (field->decimals ? 0.5 : 0.000001))
		return 0;
	if (!is_in_range(field, wanted))
		return refuse(text, field, value, "is out of range");
	if (field->type == LEDBUS_NVM_CHOICE)
		return refuse(text, field, value, "is not a choice");

	ledbus_nvm_print_meaning(nearest, field, *code);
	warning("%s:%lu: %s cannot be exactly %s, and becomes %s", text->name, text->line,
		field->name, value, nearest);
	return 0;
}

/* @text is for messages. */
int nvm_parse_value(const struct text *text, const struct ledbus_nvm_field *field,
		    const char *value, u32 *code)
{
	if (!strncasecmp(value, "code", 4))
		return parse_code(text, field, value + 4 + strspn(value + 4, " \t"), code);
	if (field->type == LEDBUS_NVM_HEX)
		return parse_code(text, field, value, code);
	if (field->type == LEDBUS_NVM_WORD)
		return parse_word(text, field, value, code);
	return parse_quantity(text, field, value, code);
}
