// SPDX-License-Identifier: GPL-2.0
/*
 * Reads the text form of a memory: lines of "name = value".
 */
#include <ctype.h>

#include "lib/ini.h"
#include "nvm/nvm.h"

#define RESERVED	"reserved."
#define HEX_DIGITS	"0123456789abcdefABCDEF"

static int take_format(const struct text *text, const char *value)
{
	char *wrong __autofree = ini_check_format(value, NVM_FORMAT);

	return wrong ? fail_at(text->name, text->line, "%s", wrong) : 0;
}

static int take_chip(struct nvm *nvm, const struct text *text, const char *value,
		     const struct ledbus_nvm_map *expected)
{
	expected = expected ?: nvm->map;
	nvm->map = nvm_map(value);
	if (expected && nvm->map != expected)
		return fail_at(text->name, text->line, "the file is for another chip: %s, not %s",
			       value, expected->chip);
	if (!nvm->map)
		return fail_at(text->name, text->line, "'%s' is not a type of chip with a memory",
			       value);
	return 0;
}

/* Records that this line sets @bit, and fails if an earlier line did. */
static int claim(struct nvm *nvm, const struct text *text, const char *name, unsigned int bit)
{
	if (nvm->lines[bit])
		return fail_at(text->name, text->line, "%s is given twice, first on line %u",
			       name, nvm->lines[bit]);
	nvm->lines[bit] = text->line;
	return 0;
}

static int take_reserved_byte(struct nvm *nvm, const struct text *text, const char *name,
			      const char *word, unsigned int at, u8 mask)
{
	u8 byte = strtoul(word, NULL, 16);

	if (!strcmp(word, "??"))
		return 0;
	if (strlen(word) != 2 || strspn(word, HEX_DIGITS) != 2)
		return fail_at(text->name, text->line, "'%s' is not a byte of two hex digits",
			       word);
	if (byte & ~mask)
		return fail_at(text->name, text->line,
			       "%s is out of range: the reserved bits of byte 0x%02x are %02x",
			       word, at, mask);

	nvm->image.data[at] |= byte;
	nvm->image.known[at] |= mask;
	return mask ? claim(nvm, text, name, at * 8 + __builtin_ctz(mask)) : 0;
}

static int take_reserved(struct nvm *nvm, const struct text *text, const char *name, char *value)
{
	const char *address = name + strlen(RESERVED);
	u8 reserved[LEDBUS_NVM_MAX_SIZE];
	unsigned long at;
	char *end, *word;

	at = strtoul(address, &end, 16);
	if (strncasecmp(address, "0x", 2) != 0 || *end)
		return fail_at(text->name, text->line, "%s should end in an address such as 0x13",
			       name);
	if (!strcasecmp(value, "unknown"))
		return 0;

	ledbus_nvm_reserved(nvm->map, reserved);
	for (word = strtok_r(value, " \t", &end); word; word = strtok_r(NULL, " \t", &end), at++) {
		int status;

		if (at >= nvm->map->size)
			return fail_at(text->name, text->line,
				       "%s goes past the memory's last byte, 0x%02x", name,
				       nvm->map->size - 1);
		status = take_reserved_byte(nvm, text, name, word, at, reserved[at]);
		if (status)
			return status;
	}
	return 0;
}

static size_t common_length(const char *a, const char *b)
{
	size_t length = 0;

	while (a[length] && tolower((unsigned char)a[length]) == tolower((unsigned char)b[length]))
		length++;
	return length;
}

static int refuse_name(const struct nvm *nvm, const struct text *text, const char *name)
{
	const struct ledbus_nvm_field *field, *likely = nvm->map->fields;

	ledbus_nvm_for_each_field(field, nvm->map)
		if (common_length(name, field->name) > common_length(name, likely->name))
			likely = field;

	if (common_length(name, likely->name) >= 4)
		return fail_at(text->name, text->line,
			       "unknown field '%s' for the %s; the nearest is %s",
			       name, nvm->map->chip, likely->name);
	return fail_at(text->name, text->line,
		       "unknown field '%s'; 'ledbus nvm dump --type %s' lists them",
		       name, nvm->map->chip);
}

static int take_field(struct nvm *nvm, const struct text *text, const char *name,
		      const char *value)
{
	const struct ledbus_nvm_field *field;
	u32 code = 0;
	int status;

	ledbus_nvm_for_each_field(field, nvm->map)
		if (!strcasecmp(name, field->name))
			break;
	if (!field->name)
		return refuse_name(nvm, text, name);

	status = claim(nvm, text, field->name, field->low.first);
	if (status || !strcasecmp(value, "unknown"))
		return status;

	status = nvm_parse_value(text, field, value, &code);
	if (!status)
		ledbus_nvm_set(&nvm->image, field, code);
	return status;
}

static int take_line(struct nvm *nvm, const struct text *text, char *line,
		     const struct ledbus_nvm_map *expected)
{
	const char *wrong;
	char *name, *value;

	*strchrnul(line, '#') = '\0';
	value = ini_clean(line);
	if (!*value)
		return 0;

	name = text_trim(strsep(&value, "="));
	if (!value)
		return fail_at(text->name, text->line,
			       "'%.60s' is not 'name = value'; a comment starts with #", name);
	value = text_trim(value);
	if (!*value)
		return fail_at(text->name, text->line, "%.60s has no value", name);

	wrong = *value == '"' || *value == '\'' ? ini_unquote(&value) : NULL;
	if (wrong)
		return fail_at(text->name, text->line, "the value of %.60s: %s", name, wrong);

	if (!strcasecmp(name, "format"))
		return take_format(text, value);
	if (!strcasecmp(name, "chip"))
		return take_chip(nvm, text, value, expected);
	if (!nvm->map)
		return fail_at(text->name, text->line, "'chip = %s' has to come before any field",
			       expected ? expected->chip : "TYPE");
	if (!strncasecmp(name, RESERVED, strlen(RESERVED)))
		return take_reserved(nvm, text, name, value);
	return take_field(nvm, text, name, value);
}

/**
 * nvm_parse() - read a text file of fields
 * @nvm: gets them
 * @text: the open file, whose name has to last as long as @nvm
 * @expected: the memory that it must be for, or NULL for any
 *
 * Return: a status.
 */
int nvm_parse(struct nvm *nvm, struct text *text, const struct ledbus_nvm_map *expected)
{
	char *line;

	*nvm = (struct nvm){ .name = text->name };
	while ((line = text_line(text))) {
		int status = take_line(nvm, text, line, expected);

		if (status)
			return status;
	}
	if (text->status)
		return text->status;
	if (!nvm->map)
		return fail(STATUS_USAGE, "%s names no chip and gives no field", text->name);
	return 0;
}
