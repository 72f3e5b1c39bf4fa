// SPDX-License-Identifier: GPL-2.0
#include <glob.h>
#include <string.h>

#include "lib/control.h"
#include "lib/error.h"
#include "lib/group.h"
#include "lib/layer.h"
#include "lib/sync.h"
#include "lib/sysfs.h"

#define GROUP_DRIVER	"/sys/bus/platform/drivers/leds-group"

static int compare_groups(const void *left, const void *right)
{
	const struct led *a = left, *b = right;

	return strverscmp(a->name, b->name);
}

void groups_load(struct lamp *lamp)
{
	glob_t found = {};

	glob(GROUP_DRIVER "/*/leds/*", GLOB_NOSORT, NULL, &found);
	lamp->groups = xcalloc(found.gl_pathc, sizeof(*lamp->groups));
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct led group = { .count = 1 };

		if (attr_read_uint(found.gl_pathv[i], "max_brightness", &group.max_brightness))
			continue;
		group.name = xstrdup(basename(found.gl_pathv[i]));
		group.path = xasprintf(LED_CLASS "/%s", group.name);
		lamp->groups[lamp->group_count++] = group;
	}
	qsort(lamp->groups, lamp->group_count, sizeof(*lamp->groups), compare_groups);
	globfree(&found);
}

/* Letter case matters only between groups that differ in nothing else. */
struct led *group_find(const struct lamp *lamp, const char *name)
{
	struct led *similar = NULL;

	for (size_t i = 0; i < lamp->group_count; i++) {
		if (!strcmp(lamp->groups[i].name, name))
			return &lamp->groups[i];
		if (!strcasecmp(lamp->groups[i].name, name))
			similar = &lamp->groups[i];
	}
	return similar;
}

/* Sorts arguments into groups and others. A bus or chip wins over a group of its name. */
void groups_take(const struct lamp *lamp, int argc, char **argv, struct led_set *groups,
		 struct strlist *others)
{
	for (int i = 0; i < argc; i++) {
		struct led *group = group_find(lamp, argv[i]);

		if (!group || lamp_has_chip(lamp, argv[i]))
			strlist_add(others, argv[i]);
		else if (!led_set_has(groups, group))
			led_set_add(groups, group);
	}
}

/* Returns false if there are more members than the kernel has room to list. */
bool group_members(const struct led *group, struct strlist *names)
{
	char *text __autofree = attr_read(group->path, "members");
	char *last = text ? strrchr(text, '\n') : NULL;
	bool cut = last && !strcmp(last, "\n...");

	if (cut)
		*last = '\0';
	strlist_split(names, text ?: "", "\n");
	return !cut;
}

static bool has_members_on(const struct bus *bus, const struct led_set *groups)
{
	struct layers layers __layers = {};

	layers_read(&layers, bus);
	for (size_t i = 0; i < layers.count; i++)
		for (size_t g = 0; g < groups->count; g++)
			if (layers.items[i].info.config.flags & LEDBUS_LAYER_GROUP &&
			    !strcmp(layers.items[i].info.config.name, groups->leds[g]->name))
				return true;
	return false;
}

/* Waits for the groups' buses. Only a member that cannot be reached fails it. */
int groups_sync(const struct lamp *lamp, const struct led_set *groups)
{
	int status = 0;

	for (size_t b = 0; groups->count && b < lamp->bus_count; b++) {
		const struct bus *bus = &lamp->buses[b];
		struct ledbus_sync_chips sync = {};

		if (!has_members_on(bus, groups))
			continue;
		bus_warn_of_mode(bus);
		for (size_t i = 0; i < bus->chip_count; i++)
			sync_add(&sync, &bus->chips[i]);
		sync_try(bus, &sync);
	}

	for (size_t i = 0; i < groups->count; i++) {
		char *faults __autofree = attr_read(groups->leds[i]->path, "faults");

		if (faults && strstr(faults, "offline"))
			status = fail(STATUS_UNWELL,
				      "some members of %s are missing or offline, and follow when they come; see 'ledbus status'",
				      groups->leds[i]->name);
	}
	return status;
}
