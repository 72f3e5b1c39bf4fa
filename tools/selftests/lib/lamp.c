// SPDX-License-Identifier: GPL-2.0
/* Finds buses, chips and LEDs, and binds and unbinds their drivers. */
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/lamp.h"

#define CLASS		"/sys/class/ledbus"
#define BENCH		"/sys/kernel/debug/ledbus-sim"
#define MAX_BUSES	64

#define SET(array, ...)	set_string(array, sizeof(array), text(__VA_ARGS__))

static void set_string(char *to, size_t size, const char *from)
{
	if (strlen(from) >= size)
		fail("%s is too long", from);
	memcpy(to, from, strlen(from) + 1);
}

static const char *resolve(const char *dir, const char *link)
{
	char path[PATH_MAX];

	if (!realpath(text("%s/%s", dir, link), path))
		fail("cannot follow %s/%s: %m", dir, link);
	return text("%s", path);
}

static int by_address(const void *a, const void *b)
{
	return (int)((const struct chip *)a)->address - (int)((const struct chip *)b)->address;
}

static void find_chips(struct lamp *lamp)
{
	glob_t found;

	if (glob(text("%s.*", lamp->dir), 0, NULL, &found) || found.gl_pathc > MAX_CHIPS)
		fail("%s has no chips, or too many", lamp->name);

	lamp->count = found.gl_pathc;
	lamp->channels = lamp->length / lamp->count;
	for_each_chip(chip, lamp) {
		const char *dir = found.gl_pathv[chip - lamp->chips];

		*chip = (struct chip){ .lamp = lamp };
		chip->address = strtoul(strrchr(dir, '.') + 1, NULL, 10);
		SET(chip->dir, "%s", dir);
		SET(chip->model, "%s/%u", lamp->wire, chip->address);
	}
	globfree(&found);

	qsort(lamp->chips, lamp->count, sizeof(*lamp->chips), by_address);
	for_each_chip(chip, lamp)
		chip->first = (chip - lamp->chips) * lamp->channels;
}

bool lamp_open_number(struct lamp *lamp, unsigned int number)
{
	if (!exists(CLASS, text("ledbus%u", number)))
		return false;

	SET(lamp->name, "ledbus%u", number);
	SET(lamp->dir, CLASS "/%s", lamp->name);
	SET(lamp->label, "%s", get(lamp->dir, "label"));
	SET(lamp->type, "%s", get(lamp->dir, "chip_type"));
	SET(lamp->wire, BENCH "/%s", lamp->label);
	SET(lamp->device, "%s", resolve(lamp->dir, "device"));
	SET(lamp->driver, "%s",
	    exists(lamp->device, "driver") ? resolve(lamp->device, "driver") : "");
	lamp->max = get_number(lamp->dir, "max_brightness");
	lamp->length = get_number(lamp->dir, "channel_count");
	lamp->fd = open_in("/dev", lamp->name, O_RDWR);
	find_chips(lamp);
	return true;
}

void lamp_open(struct lamp *lamp, const char *label)
{
	for (unsigned int number = 0; number < MAX_BUSES; number++) {
		const char *dir = text(CLASS "/ledbus%u", number);

		if (exists(dir, "label") && (!label || !strcmp(get(dir, "label"), label)) &&
		    lamp_open_number(lamp, number))
			return;
	}
	fail("there is no bus %s", label ?: "at all");
}

void lamp_close(struct lamp *lamp)
{
	if (lamp->fd >= 0)
		close(lamp->fd);
	lamp->fd = -1;
}

void lamp_reopen(struct lamp *lamp)
{
	static struct chip before[MAX_CHIPS];
	glob_t found;

	if (glob(text("%s/ledbus/ledbus*", lamp->device), 0, NULL, &found))
		fail("%s has no bus", lamp->device);

	memcpy(before, lamp->chips, lamp->count * sizeof(*before));
	lamp_close(lamp);
	lamp_open_number(lamp, strtoul(basename(found.gl_pathv[0]) + strlen("ledbus"), NULL, 10));
	for_each_chip(chip, lamp)
		chip->bench = before[chip - lamp->chips].bench;
	globfree(&found);
}

void lamp_unbind(struct lamp *lamp)
{
	put(lamp->driver, "unbind", "%s", basename(lamp->device));
}

void lamp_bind(struct lamp *lamp)
{
	put(lamp->driver, "bind", "%s", basename(lamp->device));
	lamp_reopen(lamp);
}

struct chip *last_chip(struct lamp *lamp)
{
	return &lamp->chips[lamp->count - 1];
}

/* An LED stays allocated, so that a test can hold on to it while it binds again. */
static struct led *add_led(struct chip *chip, const char *name)
{
	struct led *led = calloc(1, sizeof(*led));

	if (!led)
		fail("out of memory");

	SET(led->dir, "/sys/class/leds/%s", name);
	led->chip = chip;
	led->max = get_number(led->dir, "max_brightness");
	led->count = get_numbers(led->dir, "frame_index", led->index, MAX_COLORS);
	led->channel = led->index[0] - chip->first;
	if (!led->count)
		fail("%s has no frame_index", led->dir);

	for (unsigned int i = 0; i < led->count; i++) {
		if (led->index[i] - chip->first >= chip->lamp->channels)
			fail("%s has the frame_index of another chip", led->dir);
		chip->leds[led->index[i] - chip->first] = led;
	}
	return led;
}

/* A chip's folder holds those of its LEDs. */
static struct led *find_leds(struct chip *chip, const char *pattern)
{
	struct led *led = NULL;
	glob_t found;

	if (glob(text("%s/%s/frame_index", chip->dir, pattern), 0, NULL, &found))
		return NULL;
	for (size_t i = 0; i < found.gl_pathc; i++) {
		*strrchr(found.gl_pathv[i], '/') = '\0';
		led = add_led(chip, basename(found.gl_pathv[i]));
	}
	globfree(&found);
	return led;
}

struct led *lamp_led(struct lamp *lamp, unsigned int index)
{
	struct chip *chip = &lamp->chips[index / lamp->channels];
	unsigned int channel = index % lamp->channels;

	if (index >= lamp->length)
		fail("%s has no channel %u", lamp->name, index);

	/* Its default name saves opening all the others. */
	if (!chip->leds[channel])
		find_leds(chip, text("%s.%u::channel-%u", lamp->label, chip->address, channel));
	if (!chip->leds[channel])
		find_leds(chip, "*");
	if (!chip->leds[channel])
		fail("channel %u of %s has no LED", channel, chip->dir);
	return chip->leds[channel];
}

struct led *lamp_led_named(struct lamp *lamp, const char *ending)
{
	for_each_chip(chip, lamp) {
		struct led *led = find_leds(chip, text("*%s", ending));

		if (led)
			return led;
	}
	fail("%s has no LED whose name ends in %s", lamp->label, ending);
}

const char *chip_hwmon(const struct chip *chip)
{
	const char *dir;
	glob_t found;

	if (glob(text("%s/hwmon[0-9]*", chip->dir), 0, NULL, &found))
		return NULL;
	dir = text("%s", found.gl_pathv[0]);
	globfree(&found);
	return dir;
}

bool lamp_becomes(struct lamp *lamp, const char *state, unsigned int ms)
{
	int64_t end = now() + ms * MS;

	for_each_chip(chip, lamp) {
		int64_t left = end - now();

		if (!becomes(chip->dir, "state", state, left > 0 ? left / MS : 0))
			return false;
	}
	return true;
}

long long lamp_statistic(const struct lamp *lamp, const char *name)
{
	return get_number(lamp->dir, text("statistics/%s", name));
}
