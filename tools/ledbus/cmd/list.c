// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/columns.h"
#include "lib/json.h"
#include "lib/leds.h"
#include "lib/sysfs.h"

static bool names_only;

static void put_numbers(struct json_object *object, const struct led *led, const char *name)
{
	char *text __autofree = attr_read(led->path, name);
	struct json_object *array = text ? json_put_array(object, name) : NULL;
	char *next = text;

	for (unsigned int i = 0; array && i < led->count; i++)
		json_put_int(array, NULL, strtol(next, &next, 10));
}

static void put_led(struct json_object *array, const struct led *led)
{
	char *trigger __autofree = led_trigger(led);
	struct json_object *object = json_put_object(array, NULL), *colors;
	unsigned int brightness = 0;

	attr_read_uint(led->path, "brightness", &brightness);
	json_put_string(object, "name", led->name);
	json_put_bool(object, "group", !led->chip);
	if (led->chip) {
		json_put_string(object, "bus", led->chip->bus->label);
		json_put_string(object, "chip", led->chip->label);
		json_put_string(object, "chip_type", led->chip->bus->chip_type);
	}
	put_numbers(object, led, "channels");
	put_numbers(object, led, "frame_index");
	json_put_int(object, "brightness", brightness);
	json_put_int(object, "max_brightness", led->max_brightness);
	json_put_string(object, "trigger", trigger);
	if (!led->colors.count)
		return;
	colors = json_put_array(object, "multi_index");
	for (size_t i = 0; i < led->colors.count; i++)
		json_put_string(colors, NULL, led->colors.items[i]);
	put_numbers(object, led, "multi_intensity");
}

static void add_row(struct strlist *rows, const struct led *led)
{
	char *brightness __autofree = attr_read(led->path, "brightness");
	char *channels __autofree = attr_read(led->path, "channels");
	char *trigger __autofree = led_trigger(led);

	for (char *space = channels; space && (space = strchr(space, ' '));)
		*space = ',';
	columns_add(rows, "%s\t%s\t%s\t%s\t%s/%u\t%s", led->name,
		    led->chip ? led->chip->label : "-",
		    led->chip ? led->chip->bus->chip_type : "group", channels ?: "-",
		    brightness ?: "-", led->max_brightness, trigger);
}

static int list_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct targets targets __targets = {};
	const struct led_set *set = &targets.all;
	struct strlist rows = {};
	int status;

	status = lamp_load_targets(&lamp, argc, argv, &targets);
	if (status)
		return status;

	if (json_wanted) {
		struct json_object *root = json_put_object(NULL, NULL);
		struct json_object *array = json_put_array(root, "leds");

		for (size_t i = 0; i < set->count; i++)
			put_led(array, set->leds[i]);
		json_print(root);
	} else if (names_only) {
		for (size_t i = 0; i < set->count; i++)
			puts(set->leds[i]->name);
	} else {
		columns_add(&rows, "LED\tCHIP\tTYPE\tCHANNELS\tBRIGHTNESS\tTRIGGER");
		for (size_t i = 0; i < set->count; i++)
			add_row(&rows, set->leds[i]);
		columns_print(&rows);
	}
	return STATUS_OK;
}

static struct command list_command = {
	.name = "list",
	.args = "[LED]...",
	.summary = "list LEDs",
	.description =
		"Lists the given LEDs, or all, with their chips, channels, brightness and triggers. 'ledbus status' lists the buses and chips, and 'ledbus group list' the groups.",
	.options = (const struct command_option[]){
		OPT_FLAG('1', "names", &names_only, "print the names alone"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus list '*:amber:*'", "See which LEDs a glob stands for." },
		{ "ledbus list -1 headlamp | paste -s", "Make the headings for a table." },
		{}
	},
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_LEDS | COMPLETE_GROUPS,
	.run = list_run,
};

REGISTER_COMMAND(list_command)
