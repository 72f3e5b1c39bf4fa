// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "attach/description.h"

/* The child stays where it is until @parent gets another. */
struct node *node_add_child(struct node *parent, const char *kind, unsigned int reg,
			    unsigned long line)
{
	struct node *child;

	parent->children = array_grow(parent->children, parent->child_count, sizeof(*child));
	child = &parent->children[parent->child_count++];
	child->name = xasprintf("%s@%x", kind, reg);
	child->line = line;
	node_set_number(child, "reg", reg, line);
	return child;
}

struct property *node_find(const struct node *node, const char *name)
{
	for (size_t i = 0; i < node->property_count; i++)
		if (!strcmp(node->properties[i].name, name))
			return &node->properties[i];
	return NULL;
}

/* Adds a property, or replaces it. */
void node_set(struct node *node, const char *name, const char *value, unsigned long line)
{
	struct property *property = node_find(node, name);

	if (!property) {
		node->properties = array_grow(node->properties, node->property_count,
					      sizeof(*property));
		property = &node->properties[node->property_count++];
		property->name = xstrdup(name);
	}
	free(property->value);
	property->value = xstrdup(value);
	property->line = line;
}

void node_set_number(struct node *node, const char *name, unsigned int value, unsigned long line)
{
	char *text __autofree = xasprintf(" %u", value);

	node_set(node, name, text, line);
}

void node_free(struct node *node)
{
	for (size_t i = 0; i < node->property_count; i++) {
		free(node->properties[i].name);
		free(node->properties[i].value);
	}
	for (size_t i = 0; i < node->child_count; i++)
		node_free(&node->children[i]);
	free(node->name);
	free(node->properties);
	free(node->children);
	*node = (struct node){};
}
