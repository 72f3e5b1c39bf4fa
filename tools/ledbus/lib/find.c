// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses buses, chips and LEDs by name or glob.
 */
#include <ctype.h>
#include <fnmatch.h>
#include <string.h>

#include "lib/error.h"
#include "lib/group.h"
#include "lib/lamp.h"
#include "lib/utf8.h"

void led_set_free(struct led_set *set)
{
	free(set->leds);
	*set = (struct led_set){};
}

void chip_set_free(struct chip_set *set)
{
	free(set->chips);
	*set = (struct chip_set){};
}

void targets_free(struct targets *targets)
{
	led_set_free(&targets->leds);
	led_set_free(&targets->groups);
	led_set_free(&targets->all);
}

/* Tries a plain comparison first, so that a name with brackets matches itself. */
static bool glob_matches(const char *pattern, const char *name)
{
	return !strcasecmp(pattern, name) ||
	       (strpbrk(pattern, "*?[") && !fnmatch(pattern, name, FNM_CASEFOLD));
}

/* A name that is not UTF-8 also matches in the form that our JSON gives it. */
bool name_matches(const char *pattern, const char *name)
{
	char *repaired __autofree = NULL;
	const char *c = name;

	if (glob_matches(pattern, name))
		return true;

	while (*c && isascii(*c))
		c++;
	if (!*c)
		return false;
	repaired = utf8_repair(name);
	return glob_matches(pattern, repaired);
}

bool bus_matches(const struct bus *bus, const char *pattern)
{
	return name_matches(pattern, bus->label) || name_matches(pattern, bus->name) ||
	       !strcmp(pattern, bus->device);
}

/* A pattern that matches a bus also matches each of its chips. */
bool chip_matches(const struct chip *chip, const char *pattern)
{
	return name_matches(pattern, chip->label) || name_matches(pattern, chip->name) ||
	       bus_matches(chip->bus, pattern);
}

bool lamp_has_chip(const struct lamp *lamp, const char *pattern)
{
	for (size_t i = 0; i < lamp->chip_count; i++)
		if (chip_matches(&lamp->chips[i], pattern))
			return true;
	return false;
}

static bool is_named(const char *pattern, const struct led *led)
{
	return !strcmp(pattern, led->name);
}

static bool matches_name(const char *pattern, const struct led *led)
{
	return name_matches(pattern, led->name);
}

static bool matches_chip(const char *pattern, const struct led *led)
{
	return chip_matches(led->chip, pattern);
}

void led_set_add(struct led_set *set, struct led *led)
{
	set->leds = array_grow(set->leds, set->count, sizeof(struct led *));
	set->leds[set->count++] = led;
}

bool led_set_has(const struct led_set *set, const struct led *led)
{
	for (size_t i = 0; i < set->count; i++)
		if (set->leds[i] == led)
			return true;
	return false;
}

bool led_set_has_bus(const struct led_set *set, const struct bus *bus)
{
	for (size_t i = 0; i < set->count; i++)
		if (set->leds[i]->chip->bus == bus)
			return true;
	return false;
}

/**
 * lamp_match_leds() - add the LEDs that a pattern stands for, in frame order
 * @lamp: loaded with %LAMP_LEDS
 * @pattern: tried as an exact name, then as a glob over LEDs, then as one over
 *	chips and buses; the first of these that matches is used
 * @set: the LEDs are appended to it, even if it has them already
 *
 * Return: how many there are.
 */
size_t lamp_match_leds(const struct lamp *lamp, const char *pattern, struct led_set *set)
{
	static bool (*const tests[])(const char *, const struct led *) = {
		is_named, matches_name, matches_chip,
	};
	size_t before = set->count;

	for (size_t t = 0; t < ARRAY_SIZE(tests) && set->count == before; t++)
		for (size_t i = 0; i < lamp->led_count; i++)
			if (tests[t](pattern, &lamp->leds[i]))
				led_set_add(set, &lamp->leds[i]);
	return set->count - before;
}

/* Each LED comes once, in the order of the patterns. No pattern means all. */
int lamp_find_leds(const struct lamp *lamp, int argc, char **argv, struct led_set *set)
{
	bool *taken __autofree = xcalloc(lamp->led_count, sizeof(*taken));
	struct led_set found __led_set = {};

	if (!argc)
		lamp_match_leds(lamp, "*", &found);
	for (int i = 0; i < argc; i++) {
		if (lamp_match_leds(lamp, argv[i], &found))
			continue;
		if (group_find(lamp, argv[i]))
			return fail(STATUS_USAGE,
				    "%s is a group, and this takes single LEDs; 'ledbus group list --json' names its members",
				    argv[i]);
		return fail(STATUS_NOT_FOUND, "no LED matches '%s'; see 'ledbus list'", argv[i]);
	}

	for (size_t i = 0; i < found.count; i++) {
		if (!taken[found.leds[i] - lamp->leds])
			led_set_add(set, found.leds[i]);
		taken[found.leds[i] - lamp->leds] = true;
	}
	return 0;
}

/* Each chip comes once, in the lamp's order. No pattern means all. */
int lamp_find_chips(const struct lamp *lamp, int argc, char **argv, struct chip_set *set)
{
	bool *used __autofree = xcalloc(argc, sizeof(*used));

	for (size_t c = 0; c < lamp->chip_count; c++) {
		struct chip *chip = &lamp->chips[c];
		bool wanted = !argc;

		for (int i = 0; i < argc; i++) {
			if (chip_matches(chip, argv[i])) {
				used[i] = true;
				wanted = true;
			}
		}
		if (!wanted)
			continue;
		set->chips = array_grow(set->chips, set->count, sizeof(struct chip *));
		set->chips[set->count++] = chip;
	}

	for (int i = 0; i < argc; i++)
		if (!used[i])
			return fail(STATUS_NOT_FOUND,
				    "no bus or chip matches '%s'; see 'ledbus status'", argv[i]);
	return 0;
}

/* Exactly one chip must match. */
int lamp_find_chip(const struct lamp *lamp, const char *pattern, struct chip **chip)
{
	char *copy __autofree = xstrdup(pattern);
	struct chip_set set __chip_set = {};
	int status = lamp_find_chips(lamp, 1, &copy, &set);

	if (status)
		return status;
	if (set.count != 1)
		return fail(STATUS_USAGE, "'%s' is %zu chips; name one, as in %s",
			    pattern, set.count, set.count ? set.chips[0]->label : "ledbus0.0");
	*chip = set.chips[0];
	return 0;
}

/* Exactly one bus must match. */
int lamp_find_bus(const struct lamp *lamp, const char *pattern, struct bus **bus)
{
	*bus = NULL;
	for (size_t i = 0; i < lamp->bus_count; i++) {
		if (!bus_matches(&lamp->buses[i], pattern))
			continue;
		if (*bus)
			return fail(STATUS_USAGE, "'%s' is several buses; name one, as in %s",
				    pattern, (*bus)->name);
		*bus = &lamp->buses[i];
	}
	if (!*bus)
		return fail(STATUS_NOT_FOUND, "no bus matches '%s'; see 'ledbus status'", pattern);
	return 0;
}
