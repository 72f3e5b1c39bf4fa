// SPDX-License-Identifier: GPL-2.0
/*
 * What follows the equals sign in a description, and the lists in its headings.
 */
#include <ctype.h>
#include <string.h>

#include "attach/description.h"
#include "lib/ini.h"

#define SEPARATORS	" \t,"

/* By the numbers of the kernel's LED binding, which never change */
static const char *const colors[] = {
	"white", "red", "green", "blue", "amber", "violet", "yellow", "ir", "multicolor", "rgb",
	"purple", "orange", "pink", "cyan", "lime",
};

static const char no_color[] = {
	"the colors are white, red, green, blue, amber, violet, yellow, ir, purple, orange, pink, cyan and lime"
};

static const char *list_add_range(struct number_list *list, char *word)
{
	char *second = strchr(word, '-');
	unsigned int from, to;

	if (second)
		*second++ = '\0';
	if (!parse_uint(word, &from) || !parse_uint(second ?: word, &to))
		return "write whole numbers without units, or ranges such as 0-7";

	for (;; from += from < to ? 1 : -1) {
		if (list->count == LIST_MAX)
			return "the list is longer than 128";
		list->items[list->count++] = from;
		if (from == to)
			return NULL;
	}
}

/* Numbers and ranges, as in "0-3, 8 0x2c". A range may fall. */
const char *list_parse(const char *text, struct number_list *list)
{
	char *copy __autofree = xstrdup(text);
	const char *wrong = NULL;
	char *word, *out = copy;

	/* Spaces may stand around a hyphen. */
	for (const char *in = text; *in; in++)
		if (*in != ' ' || (in[strspn(in, " ")] != '-' && (out == copy || out[-1] != '-')))
			*out++ = *in;
	*out = '\0';

	list->count = 0;
	for (out = copy; !wrong && (word = strsep(&out, SEPARATORS));)
		if (*word)
			wrong = list_add_range(list, word);
	if (!wrong && !list->count)
		return "a number is missing";
	return wrong;
}

/* Formats a rising list as list_parse() reads it. The caller frees the text. */
char *list_format(const struct number_list *list)
{
	char *text = xstrdup("");

	for (size_t first = 0, last; first < list->count; first = last + 1) {
		for (last = first; last + 1 < list->count; last++)
			if (list->items[last + 1] != list->items[last] + 1)
				break;
		xappend(&text, "%s%u", first ? "," : "", list->items[first]);
		if (last > first)
			xappend(&text, "-%u", list->items[last]);
	}
	return text;
}

static const char *parse_numbers(const char *text, char **value)
{
	struct number_list list;
	const char *wrong = list_parse(text, &list);

	for (size_t i = 0; !wrong && i < list.count; i++)
		xappend(value, " %u", list.items[i]);
	return wrong;
}

static const char *parse_color(const char *word, char **value)
{
	unsigned int color = 0;

	if (!parse_uint(word, &color))
		while (color < ARRAY_SIZE(colors) && strcmp(word, colors[color]))
			color++;
	if (color >= ARRAY_SIZE(colors))
		return no_color;
	xappend(value, " %u", color);
	return NULL;
}

static const char *parse_words(char *text, bool are_colors, char **value)
{
	const char *wrong = NULL;
	size_t count = 0;
	char *word;

	for (char *c = text; *c; c++)
		*c = tolower((unsigned char)*c);

	while (!wrong && (word = strsep(&text, SEPARATORS))) {
		if (!*word)
			continue;
		wrong = ++count > LIST_MAX ? "the list is longer than 128" : ini_unquote(&word);
		if (!wrong && are_colors)
			wrong = parse_color(word, value);
		else if (!wrong)
			xappend(value, " \"%s\"", word);
	}
	if (!wrong && !count)
		return "a value is missing";
	return wrong;
}

static const char *parse_text(char *text, char **value)
{
	const char *wrong = ini_unquote(&text);

	if (!wrong)
		xappend(value, " \"%s\"", text);
	return wrong;
}

/* Names of LEDs keep their letter case. One that holds a space or a comma is in quotes. */
static const char *parse_members(char *text, char **value)
{
	while (*(text += strspn(text, SEPARATORS))) {
		const char *quote = strchr("\"'", *text) ? strchr(text + 1, *text) : NULL;
		size_t length = quote ? quote + 1 - text : strcspn(text, SEPARATORS);

		char *name __autofree = xasprintf("%.*s", (int)length, text);
		const char *wrong = parse_text(name, value);

		if (wrong)
			return wrong;
		if (!quote && strchr(name, '['))
			return "members know only * and ?; put a name with brackets in quotes";
		text += length;
	}
	return **value ? NULL : "a value is missing";
}

static const char *parse_gpio(char *text, char **value)
{
	static const char active_low[] = "active-low";
	char *last = strrchr(text, ' ');
	const char *wrong;

	if (!last || strcasecmp(last + 1, active_low))
		return parse_text(text, value);

	*last = '\0';
	wrong = parse_text(text_trim(text), value);
	xappend(value, " \"%s\"", active_low);
	return wrong;
}

static bool is_one_of(const char *word, const char *first, const char *second)
{
	return !strcasecmp(word, first) || !strcasecmp(word, second);
}

/**
 * value_parse() - turn a property's value into what configfs takes
 * @name: the property
 * @text: its value, trimmed; it is modified
 * @value: the result, to be freed even after an error
 *
 * Return: what is wrong, or NULL.
 */
const char *value_parse(const char *name, char *text, char **value)
{
	const char *suffix = strrchr(name, '-');

	*value = xstrdup("");
	if (!*text)
		return "a value is missing";
	if (is_one_of(name, "label", "function") || is_one_of(name, "chip", "port") ||
	    !strcmp(name, "linux,default-trigger"))
		return parse_text(text, value);
	if (!strcmp(name, "members"))
		return parse_members(text, value);
	if (suffix && !strcmp(suffix, "-gpios"))
		return parse_gpio(text, value);

	/* Some editors quote every value. Several quoted words are left to parse_words(). */
	if (*text == '"' && strchr(text + 1, '"') == strchr(text, '\0') - 1 && ini_unquote(&text))
		return "a value is missing, or too long";

	if (is_one_of(name, "color", "colors"))
		return parse_words(text, true, value);
	if (is_one_of(text, "yes", "true"))
		return parse_numbers("1", value);
	if (is_one_of(text, "no", "false"))
		return parse_numbers("0", value);
	if (isdigit((unsigned char)*text) || *text == '-')
		return parse_numbers(text, value);
	return parse_words(text, false, value);
}
