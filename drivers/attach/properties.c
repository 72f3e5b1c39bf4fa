// SPDX-License-Identifier: GPL-2.0
/*
 * Reading a properties file. Each line is a name, and then nothing, numbers, or
 * strings in double quotes.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/ctype.h>
#include <linux/kstrtox.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "attach/attach.h"

/**
 * struct attach_parser - where the next values go
 * @strings: in &attach_properties.strings
 * @numbers: in &attach_properties.numbers
 */
struct attach_parser {
	const char **strings;
	u32 *numbers;
};

const struct property_entry *attach_find(const struct property_entry *entries, const char *name)
{
	const struct property_entry *entry;

	attach_for_each_entry(entry, entries)
		if (!strcmp(entry->name, name))
			return entry;
	return NULL;
}

bool attach_read_reg(const struct attach_folder *folder, u32 *reg)
{
	const struct property_entry *entry = attach_find(folder->properties.entries, "reg");

	if (!entry || entry->type != DEV_PROP_U32 || entry->length != sizeof(*reg))
		return false;

	*reg = *(const u32 *)entry->pointer;
	return true;
}

static char *attach_next_word(char **rest)
{
	char *word = strsep(rest, " \t");

	*rest = *rest ? skip_spaces(*rest) : NULL;
	return word;
}

/* These return what is wrong, or NULL. */
static const char *attach_parse_strings(struct attach_parser *parser, struct property_entry *entry,
					char *rest)
{
	const char **first = parser->strings;

	for (; *rest; rest = skip_spaces(rest)) {
		if (*rest++ != '"')
			return "strings and numbers do not mix";

		*parser->strings++ = strsep(&rest, "\"");
		if (!rest)
			return "a closing quote is missing";
	}

	*entry = PROPERTY_ENTRY_STRING_ARRAY_LEN(entry->name, first, parser->strings - first);
	return NULL;
}

static const char *attach_parse_numbers(struct attach_parser *parser, struct property_entry *entry,
					char *rest)
{
	u32 *first = parser->numbers;

	while (rest) {
		const char *word = attach_next_word(&rest);

		/* A leading zero does not mean octal. */
		if (kstrtou32(word, strncasecmp(word, "0x", 2) ? 10 : 16, parser->numbers++))
			return "a value is neither a number of 32 bits nor a string in quotes";
	}

	*entry = PROPERTY_ENTRY_U32_ARRAY_LEN(entry->name, first, parser->numbers - first);
	return NULL;
}

static const char *attach_parse_line(struct attach_parser *parser,
				     struct attach_properties *properties, char *line)
{
	const char *c, *name = attach_next_word(&line);
	struct property_entry *entry;

	for (c = name; *c; c++)
		if (!isalnum(*c) && !strchr(",._+-", *c))
			return "a name takes letters, digits and ,._+- only";
	if (attach_find(properties->entries, name))
		return "the property is given twice";

	entry = &properties->entries[properties->count++];
	*entry = PROPERTY_ENTRY_BOOL(name);
	if (!line)
		return NULL;
	if (*line == '"')
		return attach_parse_strings(parser, entry, line);
	return attach_parse_numbers(parser, entry, line);
}

static int attach_parse_lines(struct attach_properties *properties)
{
	struct attach_parser parser = { properties->strings, properties->numbers };
	char *rest = properties->words;
	unsigned int number;

	for (number = 1; rest; number++) {
		char *line = strim(strsep(&rest, "\n"));
		const char *wrong = *line ? attach_parse_line(&parser, properties, line) : NULL;

		if (wrong) {
			pr_err("properties, line %u: %s\n", number, wrong);
			return -EINVAL;
		}
	}
	return 0;
}

/* Fills in @properties, which has to be freed even after an error. */
int attach_properties_parse(struct attach_properties *properties, const char *text)
{
	/* A value takes two characters at least, with its quotes or the space before it. */
	size_t values = strlen(text) / 2 + 1;
	size_t lines = 1;
	const char *c;

	for (c = text; *c; c++)
		lines += *c == '\n';

	*properties = (struct attach_properties){
		.text = kstrdup(text, GFP_KERNEL),
		.words = kstrdup(text, GFP_KERNEL),
		.entries = kvcalloc(lines + 1, sizeof(*properties->entries), GFP_KERNEL),
		.strings = kcalloc(values, sizeof(*properties->strings), GFP_KERNEL),
		.numbers = kcalloc(values, sizeof(*properties->numbers), GFP_KERNEL),
	};
	if (!properties->text || !properties->words || !properties->entries ||
	    !properties->strings || !properties->numbers)
		return -ENOMEM;

	return attach_parse_lines(properties);
}

void attach_properties_free(struct attach_properties *properties)
{
	kfree(properties->text);
	kfree(properties->words);
	kvfree(properties->entries);
	kfree(properties->strings);
	kfree(properties->numbers);
}
