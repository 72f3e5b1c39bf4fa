// SPDX-License-Identifier: GPL-2.0
/* Bus descriptions. No name or value of one that is accepted can break a line for configfs. */
#include "attach/description.h"
#include "fuzz.h"

static void check_node(const struct node *node)
{
	for (size_t i = 0; i < node->property_count; i++) {
		assert(*node->properties[i].name && !strpbrk(node->properties[i].name, "\n "));
		assert(!strchr(node->properties[i].value, '\n'));
	}
	for (size_t i = 0; i < node->child_count; i++)
		check_node(&node->children[i]);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct description description __description = {};
	struct text text __text = {};

	if (text_open_memory(&text, "input", data, size) ||
	    description_parse(&description, &text, NULL))
		return 0;

	assert(description.type ? !!description.port : description.groups.child_count > 0);
	check_node(&description.bus);
	check_node(&description.groups);
	return 0;
}
