// SPDX-License-Identifier: GPL-2.0
/*
 * group add, group remove and group list.
 */
#include <linux/ledbus.h>
#include <math.h>
#include <string.h>

#include "attach/configfs.h"
#include "group/members.h"
#include "lib/clock.h"
#include "lib/columns.h"
#include "lib/group.h"
#include "lib/json.h"
#include "lib/leds.h"
#include "lib/sysfs.h"

static double sweep_ms, release_ms, fade_ms;
static const char *default_level = "on";
static unsigned int priority;
static bool ignore_dimmer;

static int describe_settings(struct node *group)
{
	const struct {
		const char *property;
		double ms;
	} times[] = {
		{ "sweep-ms", sweep_ms }, { "release-ms", release_ms }, { "fade-ms", fade_ms },
	};

	for (size_t i = 0; i < ARRAY_SIZE(times); i++) {
		if (times[i].ms > MAX_GROUP_MS)
			return fail(STATUS_USAGE, "--%.*s is 1h at the most",
				    (int)strcspn(times[i].property, "-"), times[i].property);
		node_set_number(group, times[i].property, lround(times[i].ms), 0);
	}
	if (priority)
		node_set_number(group, "priority", priority, 0);
	node_set_number(group, "ignore-dimmer", ignore_dimmer, 0);
	return 0;
}

static int add_run(int argc, char **argv)
{
	struct description description __description = {};
	struct lamp lamp __lamp = {};
	struct node *group;
	int status;

	status = description_add_group(&description, argv[0], 0, &group);
	if (!status)
		status = describe_settings(group);
	if (!status)
		status = lamp_load(&lamp, LAMP_LEDS);
	for (int i = 1; i < argc && !status; i++)
		status = members_add(group, &lamp, argv[i], default_level);
	if (status)
		return status;

	interrupts_catch();
	status = configfs_attach(&description);
	interrupts_pass_on();
	return status;
}

static int find_groups(const struct lamp *lamp, int argc, char **argv, struct led_set *groups)
{
	for (int i = 0; i < argc; i++) {
		struct led *group = group_find(lamp, argv[i]);

		if (!group)
			return fail(STATUS_NOT_FOUND,
				    "there is no group '%s'; see 'ledbus group list'", argv[i]);
		if (!led_set_has(groups, group))
			led_set_add(groups, group);
	}
	for (size_t i = 0; !argc && i < lamp->group_count; i++)
		led_set_add(groups, &lamp->groups[i]);
	return 0;
}

static int remove_run(int argc, char **argv)
{
	struct led_set groups __led_set = {};
	struct lamp lamp __lamp = {};
	int status;

	status = lamp_load(&lamp, 0);
	if (!status)
		status = find_groups(&lamp, argc, argv, &groups);
	for (size_t i = 0; i < groups.count && !status; i++)
		if (!configfs_is_live(groups.leds[i]->name))
			return fail(STATUS_USAGE, "%s comes from the devicetree; take it out there",
				    groups.leds[i]->name);
	for (size_t i = 0; i < groups.count && !status; i++)
		status = configfs_remove_group(groups.leds[i]->name);
	return status;
}

static unsigned int number_of(const struct led *group, const char *name)
{
	unsigned int value = 0;

	attr_read_uint(group->path, name, &value);
	return value;
}

static void report_group(const struct led *group, struct strlist *rows, struct json_object *array)
{
	static const char *const numbers[] = {
		"priority", "brightness", "sweep_ms", "release_ms", "fade_ms",
	};
	char *faults __autofree = attr_read(group->path, "faults");
	struct json_object *object = json_put_object(array, NULL), *names;
	struct strlist members __cleanup(strlist_free) = {};
	char *trigger __autofree = led_trigger(group);
	bool complete = group_members(group, &members);

	json_put_string(object, "name", group->name);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		json_put_int(object, numbers[i], number_of(group, numbers[i]));
	json_put_bool(object, "ignore_dimmer", number_of(group, "ignore_dimmer"));
	json_put_string(object, "trigger", trigger);
	json_put_words(object, "faults", faults ?: "none");
	json_put_bool(object, "members_complete", complete);
	names = json_put_array(object, "members");
	for (size_t i = 0; i < members.count; i++)
		json_put_string(names, NULL, members.items[i]);

	columns_add(rows, "%s\t%u\t%s%zu\t%u/%u\t%s\t%s", group->name, number_of(group, "priority"),
		    complete ? "" : "over ", members.count, number_of(group, "brightness"),
		    group->max_brightness, trigger, faults ?: "-");
}

static int list_run(int argc, char **argv)
{
	struct strlist rows __cleanup(strlist_free) = {};
	struct led_set groups __led_set = {};
	struct lamp lamp __lamp = {};
	struct json_object *root, *array;
	int status;

	status = lamp_load(&lamp, 0);
	if (!status)
		status = find_groups(&lamp, argc, argv, &groups);
	if (status)
		return status;

	root = json_put_object(NULL, NULL);
	array = json_put_array(root, "groups");
	columns_add(&rows, "GROUP\tPRIORITY\tMEMBERS\tBRIGHTNESS\tTRIGGER\tFAULTS");
	for (size_t i = 0; i < groups.count; i++)
		report_group(groups.leds[i], &rows, array);

	if (json_wanted)
		json_print(json_object_get(root));
	else if (groups.count)
		columns_print(&rows);
	else
		puts("There are no groups. See 'ledbus help group'.");
	json_object_put(root);
	return STATUS_OK;
}

static struct command group_family = {
	.name = "group",
	.summary = "make one LED of many, for a lamp function",
	.description =
		"A group is one LED in /sys/class/leds that stands for a lamp function, such as the brake light. Its members are LEDs on any buses. While it is on it covers them, and while it is off they show what lies below. set, fade, effect, list, show, status and watch take a group by its whole name; a glob never matches one.",
};

static struct command add_command = {
	.name = "group add",
	.args = "NAME LED[=LEVEL]...",
	.summary = "make a group",
	.description =
		"Makes a group, which starts off and stays until it is removed. It needs root. LEVEL is a member's light while the group is fully on: a percentage of its full light, or a colour.\n\n"
		"A glob with * and ? also takes LEDs whose bus comes later. If it matches none yet, a colour assumes channels of red, green and blue. A glob with brackets or in the wrong letter case stands for the LEDs that it matches now. Members sweep in the order given, and those of one glob by their numbers.",
	.options = (const struct command_option[]){
		OPT_UINT('P', "priority", &priority, "N", 1, LEDBUS_MAX_PRIORITY,
			 "how high it lies; 100 by default"),
		OPT_TIME('s', "sweep", &sweep_ms, "light the members one by one over this time"),
		OPT_TIME('r', "release", &release_ms,
			 "keep the members dark for this long after it turns off"),
		OPT_TIME('f', "fade", &fade_ms, "how long a change of brightness takes"),
		OPT_STRING('l', "level", &default_level, "LEVEL",
			   "for members that have none of their own"),
		OPT_FLAG(0, "ignore-dimmer", &ignore_dimmer, "exempt it from the dimmer"),
		{}
	},
	.examples = (const struct command_example[]){
		{ "sudo ledbus group add flash '*:indicator-*' -P 60 --sweep 200ms --release 1s",
		  "Sweeping hazard lights, for 'ledbus effect flash blink'." },
		{ "sudo ledbus group add parking '*:beam-*=10%' '*:accent-*=amber'",
		  "Members with a share, and members with a colour." },
		{}
	},
	.min_args = 2,
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_LEDS,
	.run = add_run,
};

static struct command remove_command = {
	.name = "group remove",
	.args = "NAME...",
	.summary = "remove groups",
	.description =
		"Removes groups that 'group add' or a description file made. Their members show what lay below. It needs root.",
	.examples = (const struct command_example[]){
		{ "sudo ledbus group remove parking", "Remove one group." },
		{}
	},
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_GROUPS,
	.run = remove_run,
};

static struct command list_command = {
	.name = "group list",
	.args = "[NAME]...",
	.summary = "list groups",
	.description =
		"Lists the given groups, or all, with their priorities, brightness and faults. --json adds their times and their members' names.",
	.options = (const struct command_option[]){
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus group list", "See which lamp functions there are." },
		{}
	},
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_GROUPS,
	.run = list_run,
};

REGISTER_COMMAND(group_family)
REGISTER_COMMAND(add_command)
REGISTER_COMMAND(remove_command)
REGISTER_COMMAND(list_command)
