// SPDX-License-Identifier: GPL-2.0
/*
 * Prints how a description was read, and how the attached buses are.
 */
#include <string.h>

#include "attach/configfs.h"
#include "attach/report.h"
#include "lib/columns.h"
#include "lib/json.h"
#include "lib/sysfs.h"

static void print_node(const struct node *node, int depth)
{
	for (size_t i = 0; i < node->property_count; i++)
		printf("%*s%s%s\n", 2 * depth, "", node->properties[i].name,
		       node->properties[i].value);
	for (size_t i = 0; i < node->child_count; i++) {
		printf("%*s%s\n", 2 * depth, "", node->children[i].name);
		print_node(&node->children[i], depth + 1);
	}
}

/* A value holds either numbers or quoted strings. No string is empty or contains a quote. */
static void put_value(struct json_object *array, const char *value)
{
	struct strlist words __cleanup(strlist_free) = {};
	bool strings = strchr(value, '"');

	strlist_split(&words, value, strings ? "\"" : " ");
	for (size_t i = 0; i < words.count; i++) {
		if (!strings)
			json_put_int(array, NULL, strtoll(words.items[i], NULL, 10));
		else if (i % 2)
			json_put_string(array, NULL, words.items[i]);
	}
}

static void put_node(struct json_object *object, const struct node *node)
{
	struct json_object *properties = json_put_object(object, "properties");
	struct json_object *children = json_put_object(object, "children");

	for (size_t i = 0; i < node->property_count; i++)
		put_value(json_put_array(properties, node->properties[i].name),
			  node->properties[i].value);
	for (size_t i = 0; i < node->child_count; i++)
		put_node(json_put_object(children, node->children[i].name), &node->children[i]);
}

int description_print(const struct description *description)
{
	const struct node *groups = &description->groups;
	struct json_object *root, *object;

	if (!json_wanted) {
		if (description->type)
			printf("%s: %s on %s\n", description->label, description->type->name,
			       description->port);
		print_node(&description->bus, 1);
		for (size_t i = 0; i < groups->child_count; i++) {
			printf("%s: group\n", groups->children[i].name);
			print_node(&groups->children[i], 1);
		}
		return STATUS_OK;
	}

	root = json_put_object(NULL, NULL);
	json_put_string(root, "label", description->label);
	json_put_string(root, "chip_type", description->type ? description->type->name : NULL);
	json_put_string(root, "port", description->port);
	put_node(root, &description->bus);
	object = json_put_object(root, "groups");
	for (size_t i = 0; i < groups->child_count; i++)
		put_node(json_put_object(object, groups->children[i].name), &groups->children[i]);
	json_print(root);
	return STATUS_OK;
}

/* Sorts the addresses on the bus called @name into online and offline. */
static void sort_chips(const struct lamp *lamp, const char *name, struct number_list *online,
		       struct number_list *offline)
{
	online->count = 0;
	offline->count = 0;
	for (size_t i = 0; i < lamp->chip_count; i++) {
		char *state __autofree = NULL;
		const struct chip *chip = &lamp->chips[i];
		struct number_list *list;

		if (strcmp(chip->bus->label, name))
			continue;
		state = attr_read(chip->path, "state");
		list = state && strcmp(state, "offline") ? online : offline;
		if (list->count < LIST_MAX)
			list->items[list->count++] = chip->address;
	}
}

static void put_list(struct json_object *object, const char *key, const struct number_list *list)
{
	struct json_object *array = json_put_array(object, key);

	for (size_t i = 0; i < list->count; i++)
		json_put_int(array, NULL, list->items[i]);
}

/* Adds a bus to @rows and to @array, and returns whether all its chips answer. */
static bool report_bus(const struct lamp *lamp, const char *name, struct strlist *rows,
		       struct json_object *array)
{
	char *compatible __autofree = configfs_read(name, "compatible");
	char *its_port __autofree = configfs_read(name, "port");
	char *on __autofree = NULL, *off __autofree = NULL;
	struct json_object *object = json_put_object(array, NULL);
	const struct chip_type *type = chip_type_find(compatible ?: "");
	bool live = configfs_is_live(name);
	struct number_list online, offline;
	const char *missing;

	sort_chips(lamp, name, &online, &offline);
	on = list_format(&online);
	off = list_format(&offline);
	missing = *off ? off : "-";
	columns_add(rows, "%s\t%s\t%s\t%s\t%s", name, type ? type->name : "-", its_port ?: "-",
		    *on ? on : "-", live ? missing : "the port is gone");

	json_put_string(object, "label", name);
	json_put_string(object, "chip_type", type ? type->name : NULL);
	json_put_string(object, "port", its_port);
	json_put_bool(object, "live", live);
	put_list(object, "online", &online);
	put_list(object, "offline", &offline);
	return live && !offline.count;
}

int attached_report(const struct strlist *labels)
{
	struct json_object *root, *array;
	struct lamp lamp __lamp = {};
	struct strlist rows = {};
	int status = lamp_load(&lamp, 0);
	bool well = true;

	if (status)
		return status;

	root = json_put_object(NULL, NULL);
	array = json_put_array(root, "buses");
	columns_add(&rows, "BUS\tTYPE\tPORT\tONLINE\tOFFLINE");
	for (size_t i = 0; i < labels->count; i++)
		well &= report_bus(&lamp, labels->items[i], &rows, array);

	if (json_wanted) {
		json_print(root);
		strlist_free(&rows);
	} else {
		columns_print(&rows);
		json_object_put(root);
	}
	fflush(stdout);
	return well ? STATUS_OK : STATUS_UNWELL;
}

int attached_report_all(void)
{
	struct strlist labels = {};
	int status;

	status = configfs_list(&labels);
	if (!status)
		status = attached_report(&labels);
	if (!status && !labels.count && !json_wanted)
		puts("Nothing is attached. See 'ledbus help attach'.");
	strlist_free(&labels);
	return status;
}

bool attached_chips_answer(const struct lamp *lamp, const char *label)
{
	struct number_list online, offline;

	sort_chips(lamp, label, &online, &offline);
	return !offline.count;
}
