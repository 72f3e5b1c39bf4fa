/* SPDX-License-Identifier: GPL-2.0 */
/*
 * GPIO lines, alike through libgpiod 1.6 and 2.x. Functions that return an int
 * give a negative error when they fail.
 */
#ifndef TOOL_GPIO_H
#define TOOL_GPIO_H

#include "lib/util.h"

#define GPIO_CONSUMER	"ledbus"

enum gpio_mode {
	/* Leaves the direction alone, so that reading an output does not let it go */
	GPIO_READ,
	GPIO_EDGES,
	GPIO_DRIVE_LOW,
	GPIO_DRIVE_HIGH,
};

/**
 * struct gpio_line - one line
 * @name: its own, or its chip and offset
 * @device: its GPIO chip, in /dev
 * @offset: on that chip
 * @user: who holds it, or NULL
 * @output: its direction
 * @request: the library's, while we hold it
 */
struct gpio_line {
	char *name;
	char *device;
	unsigned int offset;
	char *user;
	bool output;
	void *request;
};

struct gpio_lines {
	struct gpio_line *items;
	size_t count;
};

struct gpio_edge {
	bool rising;
	s64 ns;
};

/* gpio-v1.c or gpio-v2.c */
int gpio_scan_chip(const char *device, struct gpio_lines *lines);
int gpio_request(struct gpio_line *line, enum gpio_mode mode);
void gpio_release(struct gpio_line *line);
int gpio_get(const struct gpio_line *line);
int gpio_set(const struct gpio_line *line, bool high);
int gpio_edge_fd(const struct gpio_line *line);
int gpio_read_edge(const struct gpio_line *line, struct gpio_edge *edge);

/* lines.c */
void gpio_lines_add(struct gpio_lines *lines, const char *device, unsigned int offset,
		    const char *name, const char *user, bool output);
void gpio_lines_free(struct gpio_lines *lines);
int gpio_lines_find(struct gpio_lines *lines, int argc, char **argv);
int gpio_lines_take(struct gpio_lines *lines, enum gpio_mode mode);
void gpio_suggest(struct strlist *words, int argc, char **argv);

#define __gpio_lines	__cleanup(gpio_lines_free)

#define for_each_line(line, lines) \
	for (struct gpio_line *(line) = (lines)->items; \
	     (line) != (lines)->items + (lines)->count; (line)++)

#endif
