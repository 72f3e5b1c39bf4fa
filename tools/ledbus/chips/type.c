// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "attach/description.h"

const char *const link_names[] = { [LINK_TTY] = "tty", [LINK_CAN] = "can", [LINK_I2C] = "i2c" };

const struct chip_type chip_types[] = {
	{ "aw9120", "awinic", LINK_I2C, 0x2c, "enable-gpios" },
	{ "ind83080", "indie", LINK_TTY },
	{ "l99ldlh32", "st", LINK_CAN },
	{ "max25608", "maxim", LINK_TTY },
	{ "max25608b", "maxim", LINK_TTY },
	{ "max25608c", "maxim", LINK_TTY },
	{ "sa33756", "silergy", LINK_TTY },
	{}
};

/* Takes the compatible too. */
const struct chip_type *chip_type_find(const char *name)
{
	for (const struct chip_type *type = chip_types; type->name; type++) {
		char *compatible __autofree = xasprintf("%s,%s", type->vendor, type->name);

		if (!strcasecmp(name, type->name) || !strcasecmp(name, compatible))
			return type;
	}
	return NULL;
}

/* For a message; to be freed */
char *chip_type_names(void)
{
	char *names = xstrdup(chip_types->name);

	for (const struct chip_type *type = chip_types + 1; type->name; type++)
		xappend(&names, "%s %s", type[1].name ? "," : " or", type->name);
	return names;
}
