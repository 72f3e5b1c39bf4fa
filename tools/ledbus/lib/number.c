// SPDX-License-Identifier: GPL-2.0
/*
 * Numbers as the world's spreadsheets write them: 1234.5, 1.234,5, 1 234,5, 1.2E+03.
 */
#include <ctype.h>
#include <string.h>

#include "lib/number.h"
#include "lib/text.h"

#define DIGITS		"0123456789"
#define MAX_LENGTH	64

/* Returns the length of a mark that can only group thousands, or 0. */
static size_t plain_separator(const char *text)
{
	static const char *const marks[] = { " ", "'", "\u00a0", "\u2009", "\u2019", "\u202f" };

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		if (!strncmp(text, marks[i], strlen(marks[i])))
			return strlen(marks[i]);
	return 0;
}

/* The last point or comma is the decimal mark, unless it is there twice. */
static const char *find_decimal_mark(const char *text)
{
	const char *last = NULL;

	for (const char *c = text; *c; c++)
		if (*c == '.' || *c == ',')
			last = c;
	return last && strchr(text, *last) == last ? last : NULL;
}

/* Copies @text in the form that strtod() reads. Fails unless digits are grouped in threes. */
static bool to_c_number(const char *text, const char *mark, char *plain)
{
	for (const char *c = text; *c;) {
		size_t skip = *c == '.' || *c == ',' ? 1 : plain_separator(c);

		if (c == mark || !skip) {
			*plain++ = c == mark ? '.' : *c;
			c++;
			continue;
		}
		if (c == text || (mark && c > mark) || strspn(c + skip, DIGITS) != 3)
			return false;
		c += skip;
	}
	*plain = '\0';
	return true;
}

/* @cell must be trimmed. If it ends in @unit, that is cut off in place. */
bool cell_number_parse(char *cell, const char *unit, struct cell_number *number)
{
	size_t length = strlen(cell), unit_length = strlen(unit), whole;
	char plain[MAX_LENGTH];
	const char *mark;

	if (length > unit_length && !strcasecmp(cell + length - unit_length, unit)) {
		cell[length - unit_length] = '\0';
		cell = text_trim(cell);
	}

	*number = (struct cell_number){};
	for (whole = 0; isdigit((unsigned char)cell[whole]) && whole < 15; whole++)
		number->value = 10 * number->value + (cell[whole] - '0');
	if (!cell[whole])
		return whole;

	mark = find_decimal_mark(cell);
	if (length >= MAX_LENGTH || !to_c_number(cell, mark, plain) ||
	    plain[strspn(plain, DIGITS ".+-eE")] || !parse_number(plain, &number->value))
		return false;
	if (mark) {
		number->mark = *mark;
		number->ambiguous = mark == cell + whole && whole >= 1 && whole <= 3 &&
				   *cell != '0' && strspn(mark + 1, DIGITS) == 3 && !mark[4];
	}
	return true;
}
