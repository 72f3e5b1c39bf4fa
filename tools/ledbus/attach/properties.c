// SPDX-License-Identifier: GPL-2.0
/*
 * Finds unknown properties without the kernel, for 'ledbus attach --dry-run'. The
 * names come from the devicetree schemas, when the tool is built.
 */
#include <regex.h>
#include <string.h>

#include "attach/description.h"

/* Those that the drivers take from the kernel's own schema for LEDs */
static const char *const led_properties[] = {
	"color", "default-state", "function", "function-enumerator", "label", "led-max-microamp",
	"linux,default-trigger", "max-brightness", "retain-state-shutdown",
	"retain-state-suspended",
};

/* A schema gives either a name, or a regular expression that starts with "^". */
static bool matches(const char *known, const char *name)
{
	regex_t pattern;
	bool matched;

	if (*known != '^' || regcomp(&pattern, known, REG_EXTENDED | REG_NOSUB))
		return !strcmp(name, known);

	matched = !regexec(&pattern, name, 0, NULL, 0);
	regfree(&pattern);
	return matched;
}

static bool is_known(const struct chip_type *type, const char *name)
{
	char *own __autofree = xasprintf("%s,%s", type->vendor, type->base->name);

	for (size_t i = 0; i < ARRAY_SIZE(led_properties); i++)
		if (!strcmp(name, led_properties[i]))
			return true;

	for (const struct schema_property *known = schema_properties; known->name; known++) {
		bool shared = !strncmp(known->schema, "ledbus-", strlen("ledbus-"));

		if ((shared || !strcmp(known->schema, own)) && matches(known->name, name))
			return true;
	}
	return false;
}

static int check_property(const struct description *description, const struct property *property)
{
	const struct chip_type *type = description->type;

	char *with_vendor __autofree = xasprintf("%s,%s", type->vendor, property->name);

	/* The parser has checked the GPIOs. */
	if (is_known(type, property->name) || strstr(property->name, "-gpios"))
		return 0;
	if (is_known(type, with_vendor))
		return description_fail(description, property->line,
					"%s is not a property; write %s", property->name,
					with_vendor);
	return description_fail(description, property->line,
				"%s is not a property of the %s; see its manual page",
				property->name, type->name);
}

/* NOLINTNEXTLINE(misc-no-recursion): a description is four nodes deep */
static int check_node(const struct description *description, const struct node *node)
{
	int status = 0;

	for (size_t i = 0; i < node->property_count && !status; i++)
		status = check_property(description, &node->properties[i]);
	for (size_t i = 0; i < node->child_count && !status; i++)
		status = check_node(description, &node->children[i]);
	return status;
}

/* Reports the first property that the chip does not have. Returns a status. */
int description_check_names(const struct description *description)
{
	return check_node(description, &description->bus);
}
