// SPDX-License-Identifier: GPL-2.0
/*
 * Reads a description, line by line.
 */
#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "attach/description.h"
#include "lib/ini.h"

#define MAX_FILE	(1 << 20)
#define MAX_LINE	2048
#define MAX_NAME	64
/* With MAX_LINE, this bounds the memory that a file can claim. */
#define MAX_SECTION	4000
#define NAME_CHARACTERS	"abcdefghijklmnopqrstuvwxyz0123456789,.+-"

/**
 * struct parser - how far a file has been read
 * @description: the result so far
 * @overrides: lines that replace the file's, before its first heading
 * @section: the section that is being read
 * @size: of its properties, in configfs
 * @first_chip: the first of those in the last [chip] heading
 * @line: the number of this line; 0 is the command line
 */
struct parser {
	struct description *description;
	const struct strlist *overrides;
	struct section section;
	size_t size;
	size_t first_chip;
	unsigned long line;
};

#define parser_fail(parser, ...) \
	description_fail((parser)->description, (parser)->line, __VA_ARGS__)

int description_fail(const struct description *description, unsigned long line,
		     const char *format, ...)
{
	char message[512];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	if (line && description->source)
		return fail_at(description->source, line, "%s", message);
	return fail(STATUS_USAGE, "%s", message);
}

static char *fold_name(char *name)
{
	for (char *c = name; *c; c++)
		*c = *c == '_' ? '-' : tolower((unsigned char)*c);
	return name;
}

static int check_name(struct parser *parser, const char *name)
{
	const struct property *other = node_find(&parser->section.node, name);

	if (!*name || name[strspn(name, NAME_CHARACTERS)] || strlen(name) > MAX_NAME)
		return parser_fail(parser, "'%s' is neither 'name = value' nor a [heading]", name);
	if (other && parser->line)
		return parser_fail(parser, "%s is given twice, first in line %lu", name,
				   other->line);
	if (!strcmp(name, "reg"))
		return parser_fail(parser,
				   "leave reg out; the heading gives addresses and channels");
	if (!strcmp(name, "compatible") || !strcmp(name, "can-interface"))
		return parser_fail(parser, "leave %s out; 'chip =' and 'port =' say it", name);
	if (parser->section.kind != SECTION_BUS && (!strcmp(name, "chip") || !strcmp(name, "port")))
		return parser_fail(parser,
				   "%s belongs before the first heading; a file has one bus", name);
	return 0;
}

static bool type_has_gpio(const struct chip_type *type, const char *name)
{
	static const char *const supplies[] = {
		"transceiver-gpios", "vdd-gpios", "enable-gpios", "led-gpios",
	};

	if (!strcmp(name, "fault-gpios"))
		return true;

	/* A driver that has a line of its own also switches its supplies itself. */
	if (type->own_gpio)
		return !strcmp(name, type->own_gpio);

	for (size_t i = 0; i < ARRAY_SIZE(supplies); i++)
		if (!strcmp(name, supplies[i]))
			return true;
	return false;
}

/* Refuses GPIOs that the chip does not have. The kernel would ignore them silently. */
static int check_gpios(const struct parser *parser)
{
	const struct chip_type *type = parser->description->type;
	const struct node *node = &parser->section.node;

	for (size_t i = 0; i < node->property_count; i++) {
		const struct property *property = &node->properties[i];
		const char *suffix = strrchr(property->name, '-');

		if (!suffix || strcmp(suffix, "-gpios"))
			continue;
		if (parser->section.kind > SECTION_CHIP)
			return description_fail(parser->description, property->line,
						"%s belongs to a chip, not to an LED",
						property->name);
		if (!type_has_gpio(type, property->name))
			return description_fail(parser->description, property->line,
						"the %s has no %s", type->name, property->name);
	}
	return 0;
}

static int parse_property(struct parser *parser, char *line)
{
	const char *name = fold_name(text_trim(strsep(&line, "=")));
	char *text = line ? text_trim(line) : NULL;

	char *original __autofree = xstrdup(text ?: "");
	char *value __autofree = NULL, *format_error __autofree = NULL;
	const char *wrong;
	int status;

	status = check_name(parser, name);
	if (status)
		return status;

	wrong = text ? value_parse(name, text, &value) : NULL;
	if (wrong)
		return parser_fail(parser, "%s = %.80s: %s", name, original, wrong);

	if (!strcmp(name, "format"))
		format_error = ini_check_format(value ?: "", DESCRIPTION_FORMAT);
	if (format_error)
		return parser_fail(parser, "%s", format_error);

	parser->size += strlen(name) + strlen(value ?: "") + 1;
	if (parser->size > MAX_SECTION)
		return parser_fail(parser, "the section is longer than %d bytes", MAX_SECTION);

	node_set(&parser->section.node, name, value ?: "", parser->line);
	return 0;
}

/* Returns the text of one of the bus's own keys, to be freed, or NULL. */
static char *bus_text(const struct parser *parser, const char *name)
{
	const struct property *property = node_find(&parser->section.node, name);
	char *text;

	if (!property || !*property->value)
		return NULL;
	text = xstrdup(property->value + strlen(" \""));
	text[strlen(text) - 1] = '\0';
	return text;
}

static int check_label(const struct parser *parser)
{
	const struct property *property = node_find(&parser->section.node, "label");
	const char *label = parser->description->label;

	if (!label || strchr(".", *label) || strchr(label, '/'))
		return description_fail(parser->description,
					property ? property->line : parser->line,
					"give a label that has no slash and starts with no dot");
	return 0;
}

/* A file of groups alone is called after the file, unless it has a label. */
static int check_keys_without_bus(struct parser *parser)
{
	struct description *description = parser->description;
	const char *file = basename(description->source ?: "groups");

	if (description->bus.property_count)
		return description_fail(description, description->bus.properties[0].line,
					"%s needs a bus; give 'chip =' and 'port =', or move it below a [group]",
					description->bus.properties[0].name);

	if (node_find(&parser->section.node, "label"))
		description->label = bus_text(parser, "label");
	else
		description->label = xasprintf("%.*s", (int)strcspn(file, "."), file);
	return check_label(parser);
}

static int check_bus_keys(struct parser *parser, enum section_kind next)
{
	char *names __autofree = chip_type_names();
	char *chip __autofree = bus_text(parser, "chip");
	struct description *description = parser->description;
	const struct node *node = &parser->section.node;
	const struct property *label = node_find(node, "label");

	if (!node_find(node, "format"))
		return parser_fail(parser, "a description starts with 'format = %d'",
				   DESCRIPTION_FORMAT);
	if (next == SECTION_GROUP && !node_find(node, "chip") && !node_find(node, "port"))
		return check_keys_without_bus(parser);
	if (!chip)
		return parser_fail(parser, "'chip =' has to come first; it takes %s", names);

	description->type = chip_type_find(chip);
	if (!description->type)
		return description_fail(description, node_find(node, "chip")->line,
					"'%s' is not a chip; there are %s", chip, names);

	description->port = bus_text(parser, "port");
	if (!description->port)
		return parser_fail(parser,
				   "'port =' has to come first, as in /dev/ttyUSB0, can0 or i2c-1");

	description->label = label ? bus_text(parser, "label") :
				     xstrdup(basename(description->port));
	return check_label(parser);
}

static int finish_bus(struct parser *parser, enum section_kind next)
{
	static const char *const own_keys[] = { "format", "chip", "port", "label" };
	const struct node *node = &parser->section.node;
	unsigned long line = parser->line;
	int status = 0;

	parser->line = 0;
	for (size_t i = 0; parser->overrides && !status && i < parser->overrides->count; i++) {
		char *copy __autofree = xstrdup(parser->overrides->items[i]);

		status = parse_property(parser, copy);
	}
	parser->line = line;

	for (size_t i = 0; i < node->property_count; i++) {
		const struct property *property = &node->properties[i];
		bool own = false;

		for (size_t k = 0; k < ARRAY_SIZE(own_keys); k++)
			own |= !strcmp(property->name, own_keys[k]);
		if (!own)
			node_set(&parser->description->bus, property->name, property->value,
				 property->line);
	}
	if (status)
		return status;
	return check_bus_keys(parser, next);
}

/* @next is the kind of the heading that follows, or %SECTION_BUS at the end of the file. */
static int finish_section(struct parser *parser, enum section_kind next)
{
	struct description *description = parser->description;
	struct section *section = &parser->section;
	int status = section->kind == SECTION_BUS ? finish_bus(parser, next) : 0;

	if (section->kind >= SECTION_GROUP)
		status = section_fill_group(description, section);
	else if (!status && description->type)
		status = check_gpios(parser);

	if (!status && section->kind == SECTION_CHIP) {
		parser->first_chip = description->bus.child_count;
		status = section_add_chips(description, section);
	} else if (!status && section->kind > SECTION_CHIP && section->kind < SECTION_GROUP) {
		status = section_add_leds(description, section, parser->first_chip);
	}

	node_free(&section->node);
	parser->size = 0;
	return status;
}

static const char *const section_names[] = {
	[SECTION_CHIP] = "chip", [SECTION_LED] = "led", [SECTION_MULTI_LED] = "multi-led",
	[SECTION_GROUP] = "group", [SECTION_MEMBERS] = "members",
};

static int begin_group(struct parser *parser, char *name)
{
	const char *wrong = ini_unquote(&name);
	struct node *group;

	if (wrong)
		return parser_fail(parser, "[group] needs a name, as in [group brake]: %s", wrong);
	return description_add_group(parser->description, name, parser->line, &group);
}

/* @text is what follows the first word of the heading. */
static int begin_section(struct parser *parser, enum section_kind kind, char *text)
{
	struct section *section = &parser->section;
	bool after_group = section->kind >= SECTION_GROUP;
	const char *wrong;

	section->kind = kind;
	section->node.line = parser->line;
	if (kind == SECTION_GROUP)
		return begin_group(parser, text);
	if (kind == SECTION_MEMBERS && (!after_group || *text))
		return parser_fail(parser, "[members] takes no name, and follows a [group]");
	if (kind == SECTION_MEMBERS)
		return 0;

	if (!parser->description->type)
		return parser_fail(parser, "[%s] needs 'chip =' and 'port =' at the top",
				   section_names[kind]);
	wrong = list_parse(text, &section->list);
	if (wrong)
		return parser_fail(parser, "[%s %.80s]: %s", section_names[kind], text, wrong);
	if (kind != SECTION_CHIP && !parser->description->bus.child_count)
		return parser_fail(parser, "an LED needs a [chip] heading above it");
	return 0;
}

static int parse_heading(struct parser *parser, char *line)
{
	enum section_kind kind = SECTION_CHIP;
	char *end = strchr(line, ']');
	bool closed = end && !end[1];
	const char *word;
	int status;

	if (closed)
		*end = '\0';
	line = text_trim(line + 1);
	word = fold_name(strsep(&line, " "));
	while (kind < ARRAY_SIZE(section_names) && strcmp(word, section_names[kind]))
		kind++;

	status = finish_section(parser, kind);
	if (status)
		return status;
	if (!closed)
		return parser_fail(parser, "a heading ends with ], and has a line of its own");
	if (kind == ARRAY_SIZE(section_names))
		return parser_fail(parser,
				   "[%s] is unknown; write chip, led or multi-led, group or members",
				   word);
	return begin_section(parser, kind, line ? text_trim(line) : end);
}

/* Warns if the encoding was guessed outside a comment: a wrong guess garbles LEDs' names. */
static void warn_of_guess(struct text *text, const char *line)
{
	for (const char *c = line; text->guessed && *c && *c != '#' && *c != ';'; c++) {
		if (isascii(*c))
			continue;
		warning("%s:%lu: this is not UTF-8, and was taken for Windows-1252; see --encoding",
			text->name, text->line);
		break;
	}
	text->guessed = false;
}

static int parse_line(struct parser *parser, char *line)
{
	line = ini_clean(line);
	if (strlen(line) > MAX_LINE)
		return parser_fail(parser, "the line is longer than %d bytes", MAX_LINE);
	if (*line == '[')
		return parse_heading(parser, line);
	return *line ? parse_property(parser, line) : 0;
}

/**
 * description_parse() - read a description
 * @description: the result, which has to be freed even after an error
 * @text: the file, or memory. Without a name, messages give no line.
 * @overrides: "NAME=VALUE" for the bus, in place of what the file says; or NULL
 *
 * Return: a status.
 */
int description_parse(struct description *description, struct text *text,
		      const struct strlist *overrides)
{
	struct parser parser = { .description = description, .overrides = overrides, .line = 1 };
	int status = 0;
	char *line;

	description->source = *text->name ? xstrdup(text->name) : NULL;
	text->max_bytes = MAX_FILE;
	while (!status && (line = text_line(text))) {
		parser.line = text->line;
		warn_of_guess(text, line);
		status = parse_line(&parser, line);
	}

	if (!status)
		status = text->status;
	if (!status)
		status = finish_section(&parser, SECTION_BUS);
	node_free(&parser.section.node);
	if (!status && description->type && !description->bus.child_count)
		return parser_fail(&parser, "there are no chips; add a heading such as [chip %u]",
				   description->type->first_address);
	return status;
}

int description_load(struct description *description, const char *path,
		     const struct strlist *overrides)
{
	struct text text __text = {};
	int status;

	status = text_open(&text, path);
	if (status)
		return status;
	return description_parse(description, &text, overrides);
}

void description_free(struct description *description)
{
	free(description->source);
	free(description->port);
	free(description->label);
	node_free(&description->bus);
	node_free(&description->groups);
	*description = (struct description){};
}
