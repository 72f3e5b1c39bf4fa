// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "attach/configfs.h"
#include "lib/lamp.h"
#include "lib/save.h"

static bool all;

static bool bus_is_named(const char *label, const char *pattern)
{
	char *port __autofree = configfs_read(label, "port");

	return name_matches(pattern, label) ||
	       (port && (!strcmp(port, pattern) || !strcmp(basename(port), pattern) ||
			 file_is_same(port, pattern)));
}

static int choose(const struct strlist *attached, const char *pattern, struct strlist *chosen)
{
	bool found = false;

	for (size_t i = 0; i < attached->count; i++) {
		if (!bus_is_named(attached->items[i], pattern))
			continue;
		strlist_add(chosen, attached->items[i]);
		found = true;
	}
	if (found)
		return 0;
	return fail(STATUS_NOT_FOUND, "nothing is attached as or on '%s'; see 'ledbus attach'",
		    pattern);
}

/* Adds the labels of files that have only groups, and with --all the groups of no file. */
static void add_groups(struct strlist *labels)
{
	struct strlist folders __cleanup(strlist_free) = {};

	configfs_list_groups(&folders);
	for (size_t i = 0; i < folders.count; i++) {
		char *owner __autofree = configfs_owner_of(folders.items[i]);

		if (*owner && !strlist_has(labels, owner))
			strlist_add(labels, owner);
		else if (!*owner && all)
			strlist_add(labels, folders.items[i]);
	}
}

static int detach_run(int argc, char **argv)
{
	struct strlist attached = {}, chosen = {};
	const struct strlist *labels = all ? &attached : &chosen;
	int status;

	if (all == !!argc)
		return fail(STATUS_USAGE, "give either buses or --all");

	status = configfs_list(&attached);
	add_groups(&attached);
	for (int i = 0; !status && i < argc; i++)
		status = choose(&attached, argv[i], &chosen);
	for (size_t i = 0; !status && i < labels->count; i++)
		status = configfs_detach(labels->items[i]);

	strlist_free(&attached);
	strlist_free(&chosen);
	return status;
}

static void detach_suggest(struct strlist *words, int argc, char **argv)
{
	configfs_list(words);
	add_groups(words);
}

static struct command detach_command = {
	.name = "detach",
	.args = "[BUS | PORT]...",
	.summary = "take attached buses off their ports",
	.description =
		"Undoes 'ledbus attach'. The chips are parked as at shutdown, their LEDs go, and the port is free when the command ends. The groups of a description go with it; a file that has only groups is detached by its label.",
	.options = (const struct command_option[]){
		OPT_FLAG('a', "all", &all, "every attached bus and group"),
		{}
	},
	.examples = (const struct command_example[]){
		{ "sudo ledbus detach headlamp", "By its label." },
		{ "sudo ledbus detach /dev/ttyUSB0", "By its port." },
		{}
	},
	.max_args = ANY_NUMBER,
	.suggest = detach_suggest,
	.run = detach_run,
};

REGISTER_COMMAND(detach_command)
