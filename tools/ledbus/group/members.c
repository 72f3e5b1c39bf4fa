// SPDX-License-Identifier: GPL-2.0
/*
 * Turns LEDs as the command line names them into members as the kernel takes them.
 * The kernel knows only * and ?, minds letter case, and knows no buses or chips.
 */
#include <fnmatch.h>
#include <string.h>

#include "group/members.h"
#include "lib/color.h"
#include "lib/group.h"

/* A node's properties must fit into one write to configfs. */
#define MAX_NAMES_SIZE	3000

/* Returns the value of "shares" for @led, to be freed. NULL stands for an RGB LED. */
static char *shares_of(const struct level *level, const struct led *led)
{
	char *shares = NULL;

	if (level->kind != LEVEL_COLOR)
		return xasprintf(" %u", share_in_thousandths(level->color.rgb[0]));

	for (unsigned int i = 0; i < (led ? led->count : 3); i++) {
		float share = led ? color_share(led, i, level->color) : level->color.rgb[i];

		xappend(&shares, " %u", share_in_thousandths(share));
	}
	return shares;
}

static void add_name(struct node *group, const char *name, const char *shares)
{
	char *plain __autofree = xstrdup(name);
	struct node *last = group->child_count ? &group->children[group->child_count - 1] : NULL;
	struct property *members;

	/* configfs cannot take these characters in a string. */
	for (char *c = plain; (c = strpbrk(c, "\"\n"));)
		*c = '?';

	if (!last || strcmp(node_find(last, "shares")->value, shares) != 0 ||
	    strlen(node_find(last, "members")->value) > MAX_NAMES_SIZE) {
		last = group_add_members(group, 0);
		node_set(last, "shares", shares, 0);
		node_set(last, "members", "", 0);
	}
	members = node_find(last, "members");
	xappend(&members->value, " \"%s\"", plain);
}

/* Whether the kernel would find just the LEDs of @set with @glob */
static bool kernel_finds(const struct lamp *lamp, const char *glob, const struct led_set *set)
{
	size_t count = 0;

	if (strchr(glob, '['))
		return false;
	for (size_t i = 0; i < set->count; i++)
		if (fnmatch(glob, set->leds[i]->name, FNM_NOESCAPE))
			return false;
	for (size_t i = 0; i < lamp->led_count; i++)
		count += !fnmatch(glob, lamp->leds[i].name, FNM_NOESCAPE);
	return count == set->count;
}

/* Adds one glob for all of @set, if there is one and they all have the same shares. */
static bool add_as_glob(struct node *group, const struct lamp *lamp, const char *pattern,
			const struct led_set *set, const struct level *level)
{
	/* As it is, as a bus, and as a chip */
	static const char *const endings[] = { "", ".*", ":*" };

	char *shares __autofree = shares_of(level, set->leds[0]);

	for (size_t i = 1; i < set->count; i++) {
		char *other __autofree = shares_of(level, set->leds[i]);

		if (strcmp(shares, other) != 0)
			return false;
	}

	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		char *glob __autofree = xasprintf("%s%s", pattern, endings[i]);

		if (kernel_finds(lamp, glob, set)) {
			add_name(group, glob, shares);
			return true;
		}
	}
	return false;
}

static int add_absent(struct node *group, const struct lamp *lamp, const char *pattern,
		      const struct level *level)
{
	char *shares __autofree = shares_of(level, NULL);

	if (group_find(lamp, pattern))
		return fail(STATUS_USAGE, "%s is a group; members are single LEDs", pattern);
	if (!strpbrk(pattern, "*?") || strchr(pattern, '[') || strlen(pattern) > MAX_MEMBER_NAME)
		return fail(STATUS_NOT_FOUND,
			    "no LED matches '%s'; see 'ledbus list'. For LEDs that come later, give a glob with * or ?",
			    pattern);

	warning("no LED matches '%s' yet; the group reads offline until one does", pattern);
	add_name(group, pattern, shares);
	return 0;
}

/* Adds the members that @argument, LED or LED=LEVEL, stands for. Returns a status. */
int members_add(struct node *group, const struct lamp *lamp, const char *argument,
		const char *default_level)
{
	char *pattern __autofree = xstrdup(argument);
	char *equals = strrchr(pattern, '=');
	struct led_set set __led_set = {};
	struct level level;
	int status;

	if (equals)
		*equals = '\0';
	status = level_parse(equals ? equals + 1 : default_level, &level);
	if (status)
		return status;
	if (level.kind == LEVEL_CODE && level.code)
		return fail(STATUS_USAGE,
			    "a member takes a percentage such as 30%% or a colour, not '%s'",
			    level.text);

	if (!lamp_match_leds(lamp, pattern, &set))
		return add_absent(group, lamp, pattern, &level);
	status = level_check(&level, &set);
	if (status || add_as_glob(group, lamp, pattern, &set, &level))
		return status;

	for (size_t i = 0; i < set.count; i++) {
		char *shares __autofree = shares_of(&level, set.leds[i]);

		add_name(group, set.leds[i]->name, shares);
	}
	return 0;
}
