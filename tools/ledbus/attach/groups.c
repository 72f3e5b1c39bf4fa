// SPDX-License-Identifier: GPL-2.0
/*
 * The groups of a description: its [group] and [members] sections.
 */
#include <ctype.h>
#include <linux/ledbus.h>
#include <string.h>

#include "attach/description.h"
#include "lib/lamp.h"

#define MAX_GROUPS	256
#define MAX_NAME	63

/* @most is how many numbers it takes, or 0 for text. */
static const struct group_property {
	const char *name;
	bool of_members;
	unsigned int most, min, max;
} group_properties[] = {
	{ "members", true },
	{ "shares", true, LED_MAX_COLORS, 0, 1000 },
	{ "priority", false, 1, 1, LEDBUS_MAX_PRIORITY },
	{ "sweep-ms", false, 1, 0, MAX_GROUP_MS },
	{ "release-ms", false, 1, 0, MAX_GROUP_MS },
	{ "fade-ms", false, 1, 0, MAX_GROUP_MS },
	{ "ignore-dimmer", false, 1, 0, 1 },
	{ "linux,default-trigger" },
};

static struct node *add_node(struct node *parent, char *name, unsigned long line)
{
	struct node *child;

	parent->children = array_grow(parent->children, parent->child_count, sizeof(*child));
	child = &parent->children[parent->child_count++];
	*child = (struct node){ .name = name, .line = line };
	return child;
}

/* Adds a child node, for members with shares of their own. */
struct node *group_add_members(struct node *group, unsigned long line)
{
	return add_node(group, xasprintf("members@%zx", group->child_count), line);
}

static bool is_group_name(const char *name)
{
	for (const char *c = name; *c; c++)
		if (iscntrl((unsigned char)*c))
			return false;
	return !strchr(".-", *name) && strlen(name) <= MAX_NAME && !strpbrk(name, "/=*?[]\"");
}

/* Gives the new group's node in @group. Returns a status. */
int description_add_group(struct description *description, const char *name, unsigned long line,
			  struct node **group)
{
	struct node *groups = &description->groups;

	if (!is_group_name(name))
		return description_fail(description, line,
					"'%.80s' cannot name a group; give 1 to %d bytes without / = * ? [ ] \", and no dot or dash first",
					name, MAX_NAME);
	if (description->type && !strcasecmp(name, description->label))
		return description_fail(description, line,
					"%s is the bus's name; give the group another", name);
	if (groups->child_count == MAX_GROUPS)
		return description_fail(description, line, "a file takes %d groups at most",
					MAX_GROUPS);
	for (size_t i = 0; i < groups->child_count; i++)
		if (!strcasecmp(groups->children[i].name, name))
			return description_fail(description, line,
						"group %s is described twice, first in line %lu",
						name, groups->children[i].line);

	*group = add_node(groups, xstrdup(name), line);
	return 0;
}

static bool takes_value(const struct group_property *known, const char *value)
{
	struct number_list list;

	if (!known->most)
		return *value;
	/* A flag may stand alone. */
	if (!*value)
		return known->max == 1;
	if (list_parse(value, &list) || list.count > known->most)
		return false;
	for (size_t i = 0; i < list.count; i++)
		if (list.items[i] < known->min || list.items[i] > known->max)
			return false;
	return true;
}

static int check_property(const struct description *description, const struct section *section,
			  const struct property *property)
{
	const struct group_property *known = NULL;
	const char *name = property->name;
	unsigned long line = property->line;

	for (size_t i = 0; i < ARRAY_SIZE(group_properties); i++)
		if (!strcmp(name, group_properties[i].name))
			known = &group_properties[i];

	if (!known)
		return description_fail(description, line,
					"%s is not a property of a group; there are members, shares, priority, sweep-ms, release-ms, fade-ms, ignore-dimmer and linux,default-trigger",
					name);
	if (section->kind == SECTION_MEMBERS && !known->of_members)
		return description_fail(description, line,
					"%s belongs under [group], not under [members]", name);
	if (takes_value(known, property->value))
		return 0;
	if (!known->most)
		return description_fail(description, line, "%s needs a value", name);
	return description_fail(description, line, "%s takes a number from %u to %u%s", name,
				known->min, known->max,
				known->most > 1 ? ", or one for each channel" : "");
}

/* Gives a [group] or [members] section to the last group. Returns a status. */
int section_fill_group(struct description *description, const struct section *section)
{
	struct node *node = &description->groups.children[description->groups.child_count - 1];

	if (section->kind == SECTION_MEMBERS)
		node = group_add_members(node, section->node.line);

	for (size_t i = 0; i < section->node.property_count; i++) {
		const struct property *property = &section->node.properties[i];
		int status = check_property(description, section, property);

		if (status)
			return status;
		node_set(node, property->name, property->value, property->line);
	}

	if (!node_find(node, "members"))
		return description_fail(description, section->node.line,
					"'members =' is missing; give the names of LEDs");
	return 0;
}
