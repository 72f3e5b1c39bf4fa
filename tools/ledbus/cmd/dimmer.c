// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/color.h"
#include "lib/columns.h"
#include "lib/json.h"
#include "lib/sysfs.h"

static bool starts_bus(const struct chip_set *set, size_t index)
{
	return !index || set->chips[index]->bus != set->chips[index - 1]->bus;
}

static int report_bus(const struct bus *bus, struct strlist *rows, struct json_object *array)
{
	struct json_object *object;
	unsigned int dimmer, derating;
	int error;

	error = attr_read_uint(bus->path, "dimmer", &dimmer);
	if (!error)
		error = attr_read_uint(bus->path, "derating", &derating);
	if (error)
		return fail_errno(error, "cannot read the dimmer of %s", bus->label);

	object = json_put_object(array, NULL);
	json_put_string(object, "label", bus->label);
	json_put_int(object, "dimmer", dimmer);
	json_put_int(object, "derating", derating);
	columns_add(rows, "%s\t%g%%\t%g%%", bus->label, dimmer / 10.0, derating / 10.0);
	return 0;
}

static int report_dimmers(const struct chip_set *set)
{
	struct json_object *root = json_put_object(NULL, NULL);
	struct json_object *array = json_put_array(root, "buses");
	struct strlist rows __cleanup(strlist_free) = {};
	int status = 0;

	columns_add(&rows, "BUS\tDIMMER\tDERATING");
	for (size_t i = 0; i < set->count && !status; i++)
		if (starts_bus(set, i))
			status = report_bus(set->chips[i]->bus, &rows, array);

	if (!status && json_wanted)
		json_print(json_object_get(root));
	else if (!status)
		columns_print(&rows);
	json_object_put(root);
	return status;
}

static int dimmer_run(int argc, char **argv)
{
	const char *percent = argc && strchr(argv[argc - 1], '%') ? argv[--argc] : NULL;
	struct chip_set set __chip_set = {};
	struct lamp lamp __lamp = {};
	struct level level = {};
	int status;

	status = percent ? level_parse(percent, &level) : 0;
	if (!status)
		status = lamp_load(&lamp, LAMP_NEEDED);
	if (status)
		return status;

	for (int i = 0; i < argc; i++) {
		bool found = false;

		for (size_t b = 0; b < lamp.bus_count; b++)
			found |= bus_matches(&lamp.buses[b], argv[i]);
		if (!found)
			return fail(STATUS_NOT_FOUND,
				    "'%s' is neither a bus nor a percentage such as 30%%", argv[i]);
	}
	status = lamp_find_chips(&lamp, argc, argv, &set);

	for (size_t i = 0; percent && i < set.count && !status; i++)
		if (starts_bus(&set, i))
			status = attr_set(set.chips[i]->bus->path, "dimmer", "%u",
					  share_in_thousandths(level.color.rgb[0]));
	if (status || (percent && !json_wanted))
		return status;
	return report_dimmers(&set);
}

static struct command dimmer_command = {
	.name = "dimmer",
	.args = "[BUS]... [PERCENT]",
	.summary = "dim whole buses, or show their dimmers",
	.description =
		"Scales the light of the given buses, or all, whichever program drives them. 50% is half the light on every chip. Layers and groups that ignore the dimmer stay as they are. Without PERCENT it shows each bus's dimmer, and its derating: the share of light that heat leaves.",
	.options = (const struct command_option[]){
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus dimmer cabin 30%", "Dim the cabin for the night." },
		{}
	},
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_BUSES,
	.run = dimmer_run,
};

REGISTER_COMMAND(dimmer_command)
