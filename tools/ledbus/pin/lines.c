// SPDX-License-Identifier: GPL-2.0
/*
 * Finds GPIO lines by name or glob, and takes hold of them.
 */
#include <errno.h>
#include <string.h>

#include "lib/error.h"
#include "lib/lamp.h"
#include "lib/sysfs.h"
#include "pin/gpio.h"

/* A line without a name gets one from its place, as in gpiochip0:17. */
void gpio_lines_add(struct gpio_lines *lines, const char *device, unsigned int offset,
		    const char *name, const char *user, bool output)
{
	lines->items = array_grow(lines->items, lines->count, sizeof(*lines->items));
	lines->items[lines->count++] = (struct gpio_line){
		.name = name ? xstrdup(name) : xasprintf("%s:%u", basename(device), offset),
		.device = xstrdup(device),
		.offset = offset,
		.user = user ? xstrdup(*user ? user : "the kernel") : NULL,
		.output = output,
	};
}

void gpio_lines_free(struct gpio_lines *lines)
{
	for_each_line(line, lines) {
		gpio_release(line);
		free(line->name);
		free(line->device);
		free(line->user);
	}
	free(lines->items);
	*lines = (struct gpio_lines){};
}

/* Returns the error of a chip that would not open, which matters only if a line is missing. */
static int scan(struct gpio_lines *all)
{
	struct strlist names = {};
	int error = 0;

	dir_list("/dev", "gpiochip[0-9]*", &names);
	for (size_t i = 0; i < names.count; i++) {
		char *device __autofree = xasprintf("/dev/%s", names.items[i]);

		error = gpio_scan_chip(device, all) ?: error;
	}
	strlist_free(&names);
	return error;
}

static bool line_matches(const struct gpio_line *line, const char *pattern)
{
	char *place __autofree = xasprintf("%s:%u", basename(line->device), line->offset);

	return name_matches(pattern, line->name) || !strcmp(pattern, place);
}

static int choose(struct gpio_lines *lines, const struct gpio_lines *all, bool *taken,
		  const char *pattern, int scan_error)
{
	size_t found = 0;

	for_each_line(line, all) {
		if (!line_matches(line, pattern))
			continue;
		if (found++ && !strpbrk(pattern, "*?["))
			return fail(STATUS_USAGE, "several lines are named '%s'; give one as %s:%u",
				    pattern, basename(line->device), line->offset);
		if (!taken[line - all->items])
			gpio_lines_add(lines, line->device, line->offset, line->name, line->user,
				       line->output);
		taken[line - all->items] = true;
	}
	if (found)
		return 0;
	if (scan_error == -EACCES)
		return fail(STATUS_PERMISSION, "cannot open /dev/gpiochip*; %s",
			    "join the group that owns them, often gpio, or use sudo");
	if (!all->count)
		return fail(STATUS_NOT_FOUND, "this machine has no GPIO lines");
	return fail(STATUS_NOT_FOUND, "no line matches '%s'; see 'ledbus pin list'", pattern);
}

/* No pattern means all. Returns a status. */
int gpio_lines_find(struct gpio_lines *lines, int argc, char **argv)
{
	struct gpio_lines all __gpio_lines = {};
	bool *taken __autofree = NULL;
	int error = scan(&all), status = 0;

	taken = xcalloc(all.count, sizeof(*taken));
	for (int i = 0; i < max(argc, 1) && !status; i++)
		status = choose(lines, &all, taken, argc ? argv[i] : "*", error);
	return status;
}

/* Requests the lines, or none of them if one is already in use. Returns a status. */
int gpio_lines_take(struct gpio_lines *lines, enum gpio_mode mode)
{
	static const char *const verbs[] = {
		[GPIO_READ] = "read", [GPIO_EDGES] = "watch",
		[GPIO_DRIVE_LOW] = "drive", [GPIO_DRIVE_HIGH] = "drive",
	};

	for_each_line(line, lines)
		if (line->user)
			return fail(STATUS_FAILED, "%s is held by %s; %s", line->name, line->user,
				    "end that program, or take the line out of that driver's description");
	for_each_line(line, lines) {
		int error = gpio_request(line, mode);

		if (error)
			return fail(STATUS_FAILED, "cannot %s %s: %s", verbs[mode], line->name,
				    strerror(-error));
	}
	return 0;
}

/* Adds every line's name, for completion. */
void gpio_suggest(struct strlist *words, int argc, char **argv)
{
	struct gpio_lines all __gpio_lines = {};

	scan(&all);
	for_each_line(line, &all)
		strlist_add(words, line->name);
}
