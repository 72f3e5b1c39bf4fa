/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The description of a bus: a text file, and the tree of nodes that it stands
 * for. Which properties a chip takes is the kernel's to say.
 */
#ifndef TOOL_DESCRIPTION_H
#define TOOL_DESCRIPTION_H

#include "chips/type.h"
#include "lib/text.h"

#define DESCRIPTION_FORMAT	1

/**
 * struct property - one property
 * @name: in lower case, with hyphens
 * @value: numbers or quoted strings, each after a space, as configfs takes them
 * @line: where it stands; 0 is the command line
 */
struct property {
	char *name;
	char *value;
	unsigned long line;
};

/**
 * struct node - the bus, a chip, an LED, or one colour of an LED
 * @name: as in a devicetree
 * @line: where its heading stands
 * @properties: its properties
 * @property_count: how many
 * @children: the nodes below it
 * @child_count: how many
 */
struct node {
	char *name;
	unsigned long line;
	struct property *properties;
	size_t property_count;
	struct node *children;
	size_t child_count;
};

/**
 * struct description - one bus
 * @source: the file's name, for messages
 * @type: its chips
 * @port: as the user wrote it
 * @label: its name
 * @bus: its node
 */
struct description {
	char *source;
	const struct chip_type *type;
	char *port;
	char *label;
	struct node bus;
};

/* Both take a zeroed description, report any error, and return a status. */
int description_parse(struct description *description, struct text *text,
		      const struct strlist *overrides);
int description_load(struct description *description, const char *path,
		     const struct strlist *overrides);
void description_free(struct description *description);

#define __description	__cleanup(description_free)

__printf(3, 4) int description_fail(const struct description *description, unsigned long line,
				    const char *format, ...);

/* node.c */
struct node *node_add_child(struct node *parent, const char *kind, unsigned int reg,
			    unsigned long line);
struct property *node_find(const struct node *node, const char *name);
void node_set(struct node *node, const char *name, const char *value, unsigned long line);
void node_set_number(struct node *node, const char *name, unsigned int value, unsigned long line);
void node_free(struct node *node);

/* value.c; these return what is wrong, or NULL. */
#define LIST_MAX	128

struct number_list {
	unsigned int items[LIST_MAX];
	size_t count;
};

const char *list_parse(const char *text, struct number_list *list);
char *list_format(const struct number_list *list);
const char *value_parse(const char *name, char *text, char **value);

/* section.c */
enum section_kind {
	SECTION_BUS,
	SECTION_CHIP,
	SECTION_LED,
	SECTION_MULTI_LED,
};

/**
 * struct section - a heading and the lines below it
 * @kind: what the heading says
 * @list: its addresses or channels
 * @node: its properties
 */
struct section {
	enum section_kind kind;
	struct number_list list;
	struct node node;
};

int section_add_chips(struct description *description, const struct section *section);
int section_add_leds(struct description *description, const struct section *section,
		     size_t first_chip);

#endif
