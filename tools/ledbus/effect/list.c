// SPDX-License-Identifier: GPL-2.0
/*
 * Lists the effects that are on offer, and those that run.
 */
#include <string.h>

#include "effect/effect.h"
#include "lib/json.h"
#include "lib/sysfs.h"

static void put_effects(struct json_object *all, const char *effects)
{
	struct strlist lines = {};

	strlist_split(&lines, effects, "\n");
	for (size_t i = 0; i < lines.count; i++) {
		char *word, *rest = lines.items[i];
		struct json_object *keys = json_put_object(all, strsep(&rest, " "));

		while ((word = strsep(&rest, " "))) {
			const char *key = strsep(&word, "=");

			json_put_string(keys, key, word);
		}
	}
	strlist_free(&lines);
}

static void print_json(const struct owners *owners)
{
	struct json_object *root = json_put_object(NULL, NULL), *array;

	put_effects(json_put_object(root, "led_effects"), pattern_effects);
	array = json_put_array(root, "engines");
	for (const struct owner *o = owners->items; o < owners->items + owners->count; o++) {
		char *running __autofree = attr_read(o->path, "effect");
		struct json_object *object = json_put_object(array, NULL);

		json_put_string(object, "name", o->label);
		json_put_string(object, "kind", o->chip ? "chip" : "bus");
		json_put_string(object, "running", running);
		put_effects(json_put_object(object, "effects"), o->effects);
	}
	json_print(root);
}

static void print_indented(const char *text)
{
	for (const char *line = text; *line; line += strspn(line, "\n")) {
		int length = strcspn(line, "\n");

		printf("  %.*s\n", length, line);
		line += length;
	}
}

static void print_text(const struct owners *owners)
{
	const struct owner *end = owners->items + owners->count;

	puts("Any LED:");
	print_indented(pattern_effects);
	for (const struct owner *o = owners->items, *first = o; o < end; o++) {
		/* All chips of a bus offer the same effects, so list those once. */
		if (o + 1 < end && o->chip && o[1].bus == o->bus)
			continue;
		printf("%s%s%s (%s%s):\n", first->label, first < o ? " to " : "",
		       first < o ? o->label : "", o->chip ? "" : "the whole bus of ",
		       o->bus->chip_type);
		print_indented(o->effects);
		first = o + 1;
	}
	for (const struct owner *o = owners->items; o < end; o++) {
		char *running __autofree = attr_read(o->path, "effect");

		if (running && strcmp(running, "none") != 0)
			printf("%s runs: %s\n", o->label, running);
	}
}

void owners_print(const struct owners *owners)
{
	if (json_wanted)
		print_json(owners);
	else
		print_text(owners);
}
