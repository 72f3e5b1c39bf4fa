// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "chips/type.h"

const char *const link_names[] = { [LINK_TTY] = "tty", [LINK_CAN] = "can", [LINK_I2C] = "i2c" };

struct chip_type *chip_types;

static void insert_by_name(struct chip_type *type)
{
	struct chip_type **place = &chip_types;

	while (*place && strcmp((*place)->name, type->name) < 0)
		place = &(*place)->next;
	type->next = *place;
	*place = type;
}

/* Each variant is registered as a copy of @type with another name. */
void chip_type_register(struct chip_type *type)
{
	type->base = type;
	insert_by_name(type);

	for (const char *const *name = type->variants; name && *name; name++) {
		struct chip_type *variant = xcalloc(1, sizeof(*variant));

		*variant = *type;
		variant->name = *name;
		insert_by_name(variant);
	}
}

/* @name may also be the whole compatible. Returns NULL if there is no such type. */
const struct chip_type *chip_type_find(const char *name)
{
	for_each_chip_type(type) {
		char *compatible __autofree = xasprintf("%s,%s", type->vendor, type->name);

		if (!strcasecmp(name, type->name) || !strcasecmp(name, compatible))
			return type;
	}
	return NULL;
}

/* Returns "a, b or c", for a message. The caller frees it. */
char *chip_type_names(void)
{
	char *names = xstrdup(chip_types->name);

	for (const struct chip_type *type = chip_types->next; type; type = type->next)
		xappend(&names, "%s %s", type->next ? "," : " or", type->name);
	return names;
}
