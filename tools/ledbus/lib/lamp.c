// SPDX-License-Identifier: GPL-2.0
/*
 * Reads from sysfs which buses, chips and LEDs there are.
 */
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "lib/error.h"
#include "lib/group.h"
#include "lib/lamp.h"
#include "lib/sysfs.h"

#define BUS_CLASS	"/sys/class/ledbus"
#define DEVICES		"/dev"

static void free_bus(struct bus *bus)
{
	free(bus->name);
	free(bus->label);
	free(bus->path);
	free(bus->device);
	free(bus->chip_type);
	free(bus->curve);
}

static void free_led(struct led *led)
{
	free(led->name);
	free(led->path);
	strlist_free(&led->colors);
}

static void load_curve(struct bus *bus)
{
	char *text __autofree = attr_read(bus->path, "curve");
	struct strlist words __cleanup(strlist_free) = {};

	strlist_split(&words, text ?: "", " ");
	if (words.count != bus->max_brightness + 1)
		return;

	bus->curve = xcalloc(words.count, sizeof(*bus->curve));
	for (size_t i = 0; i < words.count; i++)
		bus->curve[i] = strtoul(words.items[i], NULL, 10);
}

/* A bus that is unbound while we read it is left out. So are chips and LEDs. */
static void load_bus(struct lamp *lamp, const char *name)
{
	char *scale __autofree = NULL;
	struct bus bus = {
		.name = xstrdup(name),
		.path = xasprintf(BUS_CLASS "/%s", name),
		.device = xasprintf(DEVICES "/%s", name),
	};

	bus.label = attr_read(bus.path, "label");
	bus.chip_type = attr_read(bus.path, "chip_type");
	scale = attr_read(bus.path, "scale");
	if (!bus.label || !bus.chip_type || !scale ||
	    attr_read_uint(bus.path, "channel_count", &bus.channel_count) ||
	    attr_read_uint(bus.path, "max_brightness", &bus.max_brightness)) {
		free_bus(&bus);
		return;
	}
	bus.linear = !strcmp(scale, "linear");
	if (!bus.linear)
		load_curve(&bus);
	lamp->buses[lamp->bus_count++] = bus;
}

static void load_chips(struct lamp *lamp, struct bus *bus, const struct strlist *names)
{
	size_t length = strlen(bus->name);

	bus->chips = lamp->chips + lamp->chip_count;
	for (size_t i = 0; i < names->count; i++) {
		struct chip *chip = &lamp->chips[lamp->chip_count];
		const char *name = names->items[i];

		if (strncmp(name, bus->name, length) != 0 || name[length] != '.' ||
		    !parse_uint(name + length + 1, &chip->address))
			continue;
		chip->name = xstrdup(name);
		chip->label = xasprintf("%s.%u", bus->label, chip->address);
		chip->path = xasprintf(BUS_CLASS "/%s", name);
		chip->bus = bus;
		bus->chip_count++;
		lamp->chip_count++;
	}
}

static struct chip *parent_chip(const struct lamp *lamp, const char *name)
{
	char *link __autofree = xasprintf(LED_CLASS "/%s/device", name);
	char target[PATH_MAX] = "";
	const char *parent;

	if (readlink(link, target, sizeof(target) - 1) < 0)
		return NULL;
	parent = basename(target);
	for (size_t i = 0; i < lamp->chip_count; i++)
		if (!strcmp(lamp->chips[i].name, parent))
			return &lamp->chips[i];
	return NULL;
}

static bool load_channels(struct led *led)
{
	char *places __autofree = attr_read(led->path, "frame_index");
	char *colors __autofree = attr_read(led->path, "multi_index");
	char *word, *rest = places;

	while ((word = strsep(&rest, " "))) {
		if (led->count == LED_MAX_COLORS ||
		    !parse_uint(word, &led->frame_index[led->count]) ||
		    led->frame_index[led->count++] >= led->chip->bus->channel_count)
			return false;
	}
	strlist_split(&led->colors, colors ?: "", " ");
	return led->count == (led->colors.count ?: 1);
}

static void load_led(struct lamp *lamp, const char *name, struct chip *chip)
{
	struct led led = { .chip = chip };

	led.name = xstrdup(name);
	led.path = xasprintf(LED_CLASS "/%s", name);
	if (load_channels(&led) && !attr_read_uint(led.path, "max_brightness", &led.max_brightness))
		lamp->leds[lamp->led_count++] = led;
	else
		free_led(&led);
}

static int compare_buses(const void *left, const void *right)
{
	const struct bus *a = left, *b = right;

	return strverscmp(a->label, b->label) ?: strverscmp(a->name, b->name);
}

static int compare_leds(const void *left, const void *right)
{
	const struct led *a = left, *b = right;

	if (a->chip != b->chip)
		return a->chip - b->chip;
	return (int)a->frame_index[0] - (int)b->frame_index[0];
}

/* Reads only the LEDs that a pattern could match, or all if there is no pattern. */
static void load_leds(struct lamp *lamp, int argc, char **argv)
{
	bool *whole __autofree = xcalloc(lamp->chip_count, sizeof(*whole));
	struct strlist names = {};
	bool any_whole = false;

	for (size_t c = 0; c < lamp->chip_count; c++) {
		for (int i = 0; i < argc; i++)
			whole[c] |= chip_matches(&lamp->chips[c], argv[i]);
		any_whole |= whole[c];
	}

	dir_list(LED_CLASS, "*", &names);
	lamp->leds = xcalloc(names.count, sizeof(*lamp->leds));
	for (size_t n = 0; n < names.count; n++) {
		bool named = !argc;
		struct chip *chip;

		for (int i = 0; i < argc; i++)
			named |= name_matches(argv[i], names.items[n]);
		chip = named || any_whole ? parent_chip(lamp, names.items[n]) : NULL;
		if (chip && (named || whole[chip - lamp->chips]))
			load_led(lamp, names.items[n], chip);
	}
	qsort(lamp->leds, lamp->led_count, sizeof(*lamp->leds), compare_leds);
	strlist_free(&names);
}

/**
 * lamp_load() - read the buses, chips and groups, and optionally the LEDs
 * @lamp: starts as {}, and needs lamp_free() whatever happens
 * @flags: %LAMP_LEDS, %LAMP_NEEDED
 *
 * Return: a status.
 */
int lamp_load(struct lamp *lamp, unsigned int flags)
{
	struct strlist names = {};
	int error = dir_list(BUS_CLASS, "ledbus*", &names);

	if (error && error != -ENOENT)
		return fail_errno(error, "cannot read " BUS_CLASS);

	lamp->buses = xcalloc(names.count, sizeof(*lamp->buses));
	lamp->chips = xcalloc(names.count, sizeof(*lamp->chips));
	for (size_t i = 0; i < names.count; i++)
		if (!strchr(names.items[i], '.'))
			load_bus(lamp, names.items[i]);
	qsort(lamp->buses, lamp->bus_count, sizeof(*lamp->buses), compare_buses);
	for (size_t i = 0; i < lamp->bus_count; i++)
		load_chips(lamp, &lamp->buses[i], &names);
	strlist_free(&names);
	groups_load(lamp);

	if (!lamp->bus_count && flags & LAMP_NEEDED)
		return fail(STATUS_NOT_FOUND, "no lamp found%s; %s",
			    error ? ", and the ledbus module is not loaded" : "",
			    "describe one with a devicetree overlay or 'ledbus attach'");
	if (flags & LAMP_LEDS)
		load_leds(lamp, 0, NULL);
	return 0;
}

/**
 * lamp_load_named() - find the LEDs that a command line names, and read no others
 * @lamp: as for lamp_load()
 * @argc: the number of patterns; none means all
 * @argv: the patterns
 * @set: gets the LEDs, as from lamp_find_leds()
 *
 * Return: a status.
 */
int lamp_load_named(struct lamp *lamp, int argc, char **argv, struct led_set *set)
{
	int status = lamp_load(lamp, LAMP_NEEDED);

	if (status)
		return status;
	load_leds(lamp, argc, argv);
	return lamp_find_leds(lamp, argc, argv, set);
}

/* Like lamp_load_named(), for a command that takes groups too. */
int lamp_load_targets(struct lamp *lamp, int argc, char **argv, struct targets *targets)
{
	struct strlist patterns __cleanup(strlist_free) = {};
	int status = lamp_load(lamp, LAMP_NEEDED);

	if (status)
		return status;

	groups_take(lamp, argc, argv, &targets->groups, &patterns);
	if (patterns.count || !argc) {
		load_leds(lamp, patterns.count, patterns.items);
		status = lamp_find_leds(lamp, patterns.count, patterns.items, &targets->leds);
	}

	for (size_t i = 0; i < targets->leds.count; i++)
		led_set_add(&targets->all, targets->leds.leds[i]);
	for (size_t i = 0; i < targets->groups.count; i++)
		led_set_add(&targets->all, targets->groups.leds[i]);
	return status;
}

void lamp_free(struct lamp *lamp)
{
	for (size_t i = 0; i < lamp->bus_count; i++)
		free_bus(&lamp->buses[i]);
	for (size_t i = 0; i < lamp->chip_count; i++) {
		free(lamp->chips[i].name);
		free(lamp->chips[i].label);
		free(lamp->chips[i].path);
	}
	for (size_t i = 0; i < lamp->led_count; i++)
		free_led(&lamp->leds[i]);
	for (size_t i = 0; i < lamp->group_count; i++)
		free_led(&lamp->groups[i]);
	free(lamp->groups);
	free(lamp->buses);
	free(lamp->chips);
	free(lamp->leds);
	*lamp = (struct lamp){};
}
