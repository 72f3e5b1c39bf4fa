// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <string.h>

#include "lib/columns.h"
#include "lib/json.h"
#include "lib/layer.h"
#include "lib/sysfs.h"

static bool layer_covers(const struct layer *layer, const struct led *led)
{
	if (layer->info.config.flags & LEDBUS_LAYER_EXPIRED)
		return false;
	for (unsigned int i = 0; i < led->count; i++)
		if (layer->levels[led->frame_index[i]] != LEDBUS_LEVEL_UNCOVERED)
			return true;
	return false;
}

/* Returns the name of the layer's program, to be freed, or NULL. */
static char *program_of(const struct layer *layer)
{
	char *dir __autofree = xasprintf("/proc/%d", layer->info.pid);
	char *name = attr_read(dir, "comm");

	for (char *c = name; c && *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = '?';
	return name;
}

static void put_layer(struct json_object *array, const struct bus *bus, const struct layer *layer,
		      const struct led_set *covered)
{
	char *program __autofree = program_of(layer);
	const struct ledbus_layer_config *config = &layer->info.config;
	struct json_object *object = json_put_object(array, NULL), *names;

	json_put_string(object, "bus", bus->label);
	json_put_string(object, "name", config->name);
	json_put_int(object, "priority", config->priority);
	json_put_bool(object, "group", config->flags & LEDBUS_LAYER_GROUP);
	json_put_int(object, "pid", layer->info.pid);
	json_put_string(object, "program", program);
	json_put_int(object, "timeout_ms", config->timeout_ms);
	json_put_bool(object, "expired", config->flags & LEDBUS_LAYER_EXPIRED);
	json_put_bool(object, "ignore_dimmer", config->flags & LEDBUS_LAYER_NO_DIMMER);
	json_put_bool(object, "test", config->flags & LEDBUS_LAYER_TEST);
	names = json_put_array(object, "covers");
	for (size_t i = 0; i < covered->count; i++)
		json_put_string(names, NULL, covered->leds[i]->name);
}

static void add_row(struct strlist *rows, const struct bus *bus, const struct layer *layer,
		    const struct led_set *covered)
{
	char *program __autofree = program_of(layer);
	char *owner __autofree = NULL, *covers __autofree = NULL;
	const struct ledbus_layer_config *config = &layer->info.config;

	if (config->flags & LEDBUS_LAYER_GROUP)
		xappend(&owner, "group");
	else
		xappend(&owner, "%s[%d]", program ?: "?", layer->info.pid);

	xappend(&covers, "%s", covered->count ? covered->leds[0]->name : "nothing");
	if (covered->count > 1)
		xappend(&covers, " and %zu more", covered->count - 1);
	if (config->flags & LEDBUS_LAYER_EXPIRED)
		xappend(&covers, " (timed out)");
	if (config->flags & LEDBUS_LAYER_NO_DIMMER)
		xappend(&covers, " (ignores the dimmer)");
	if (config->flags & LEDBUS_LAYER_TEST)
		xappend(&covers, " (a test, above all others)");
	columns_add(rows, "%s\t%u\t%s\t%s\t%s", bus->label, config->priority, config->name, owner,
		    covers);
}

static int report_bus(const struct lamp *lamp, const struct bus *bus, struct strlist *rows,
		      struct json_object *array)
{
	struct layers layers __layers = {};
	int error = layers_read(&layers, bus);

	if (error)
		return fail_errno(error, "cannot read the layers of %s (%s)", bus->device,
				  bus->label);

	for (const struct layer *layer = layers.items; layer < layers.items + layers.count;
	     layer++) {
		struct led_set covered __led_set = {};

		for (size_t i = 0; i < lamp->led_count; i++)
			if (lamp->leds[i].chip->bus == bus && layer_covers(layer, &lamp->leds[i]))
				led_set_add(&covered, &lamp->leds[i]);
		put_layer(array, bus, layer, &covered);
		add_row(rows, bus, layer, &covered);
	}
	return 0;
}

static int layers_run(int argc, char **argv)
{
	struct strlist rows __cleanup(strlist_free) = {};
	struct chip_set set __chip_set = {};
	struct lamp lamp __lamp = {};
	struct json_object *root, *array;
	int status;

	status = lamp_load(&lamp, LAMP_LEDS | LAMP_NEEDED);
	if (!status)
		status = lamp_find_chips(&lamp, argc, argv, &set);
	if (status)
		return status;

	root = json_put_object(NULL, NULL);
	array = json_put_array(root, "layers");
	columns_add(&rows, "BUS\tPRIORITY\tLAYER\tOWNER\tCOVERS");
	for (size_t i = 0; i < set.count && !status; i++)
		if (!i || set.chips[i]->bus != set.chips[i - 1]->bus)
			status = report_bus(&lamp, set.chips[i]->bus, &rows, array);

	if (!status && json_wanted)
		json_print(json_object_get(root));
	else if (!status && rows.count == 1)
		puts("There are no layers.");
	else if (!status)
		columns_print(&rows);
	json_object_put(root);
	return status;
}

static struct command layers_command = {
	.name = "layers",
	.args = "[BUS]...",
	.summary = "list the layers and groups, and what they cover",
	.description =
		"Lists the layers and groups of the given buses, or all, from the highest down. Each has its priority, the program that owns it, and the LEDs that it covers now. On each LED the first that covers it shows. --json names every LED.",
	.options = (const struct command_option[]){
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus layers tail", "Find out why a level does not show." },
		{}
	},
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_BUSES,
	.run = layers_run,
};

REGISTER_COMMAND(layers_command)
