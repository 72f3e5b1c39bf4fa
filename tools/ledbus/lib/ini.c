// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <string.h>

#include "lib/ini.h"

#define MAX_TEXT	255

/* Replaces typographic quotes, dashes and spaces with their ASCII forms. */
static void make_plain(char *line)
{
	static const struct {
		const char *fancy;
		char plain;
	} forms[] = {
		{ "\u201c", '"' }, { "\u201d", '"' }, { "\u201e", '"' }, { "\u2018", '\'' },
		{ "\u2019", '\'' }, { "\u2010", '-' }, { "\u2011", '-' }, { "\u2013", '-' },
		{ "\u2212", '-' }, { "\u00a0", ' ' }, { "\u202f", ' ' }, { "\t", ' ' },
	};
	char *out = line;

	while (*line) {
		size_t i = 0;

		while (i < ARRAY_SIZE(forms) &&
		       strncmp(line, forms[i].fancy, strlen(forms[i].fancy)))
			i++;
		*out++ = i < ARRAY_SIZE(forms) ? forms[i].plain : *line;
		line += i < ARRAY_SIZE(forms) ? strlen(forms[i].fancy) : 1;
	}
	*out = '\0';
}

/* Trims the line and cuts off its comment: an unquoted # or ; at the start of a word. */
char *ini_clean(char *line)
{
	bool quoted = false;

	make_plain(line);
	line = text_trim(line);
	for (char *c = line; *c; c++) {
		quoted ^= *c == '"';
		if (!quoted && strchr("#;", *c) && (c == line || c[-1] == ' ')) {
			*c = '\0';
			break;
		}
	}
	return text_trim(line);
}

/* Takes the quotes off one piece of text, in place. Returns what is wrong, or NULL. */
const char *ini_unquote(char **text)
{
	size_t length = strlen(*text);

	if (length > 1 && strchr("\"'", **text) && (*text)[length - 1] == **text) {
		(*text)[length - 1] = '\0';
		++*text;
	}
	if (!**text)
		return "it is empty";
	if (length > MAX_TEXT)
		return "it is longer than 255 bytes";
	for (const char *c = *text; *c; c++)
		if (*c == '"' || iscntrl((unsigned char)*c))
			return "it has a stray quote, a tab or another control character";
	return NULL;
}

/* Returns what is wrong with the value of "format", to be freed, or NULL. */
char *ini_check_format(const char *value, unsigned int newest)
{
	unsigned int format;

	if (!parse_uint(value + strspn(value, " "), &format) || !format)
		return xasprintf("the format should be %u", newest);
	if (format > newest)
		return xasprintf("format %u needs a newer ledbus; this one reads up to %u", format,
				 newest);
	return NULL;
}
