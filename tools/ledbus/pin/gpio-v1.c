// SPDX-License-Identifier: GPL-2.0
/*
 * Lines through libgpiod 1.6. A request is a struct gpiod_line, with a chip of its own.
 */
#include <errno.h>
#include <gpiod.h>

#include "lib/clock.h"
#include "pin/gpio.h"

#ifndef HAVE_GPIOD_V2

int gpio_scan_chip(const char *device, struct gpio_lines *lines)
{
	struct gpiod_chip *chip = gpiod_chip_open(device);

	if (!chip)
		return -errno;
	for (unsigned int offset = 0; offset < gpiod_chip_num_lines(chip); offset++) {
		struct gpiod_line *line = gpiod_chip_get_line(chip, offset);

		if (line)
			gpio_lines_add(lines, device, offset, gpiod_line_name(line),
				       gpiod_line_is_used(line) ? gpiod_line_consumer(line) ?: "" :
								  NULL,
				       gpiod_line_direction(line) == GPIOD_LINE_DIRECTION_OUTPUT);
	}
	gpiod_chip_close(chip);
	return 0;
}

int gpio_request(struct gpio_line *line, enum gpio_mode mode)
{
	static const int types[] = {
		[GPIO_READ] = GPIOD_LINE_REQUEST_DIRECTION_AS_IS,
		[GPIO_EDGES] = GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES,
		[GPIO_DRIVE_LOW] = GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
		[GPIO_DRIVE_HIGH] = GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
	};
	struct gpiod_line_request_config config = { GPIO_CONSUMER, types[mode] };
	struct gpiod_chip *chip = gpiod_chip_open(line->device);
	struct gpiod_line *request = chip ? gpiod_chip_get_line(chip, line->offset) : NULL;
	int error;

	if (request && !gpiod_line_request(request, &config, mode == GPIO_DRIVE_HIGH)) {
		line->request = request;
		return 0;
	}
	error = -errno;
	if (chip)
		gpiod_chip_close(chip);
	return error;
}

void gpio_release(struct gpio_line *line)
{
	if (line->request)
		gpiod_line_close_chip(line->request);
	line->request = NULL;
}

int gpio_get(const struct gpio_line *line)
{
	int value = gpiod_line_get_value(line->request);

	return value < 0 ? -errno : value;
}

int gpio_set(const struct gpio_line *line, bool high)
{
	return gpiod_line_set_value(line->request, high) ? -errno : 0;
}

int gpio_edge_fd(const struct gpio_line *line)
{
	return gpiod_line_event_get_fd(line->request);
}

int gpio_read_edge(const struct gpio_line *line, struct gpio_edge *edge)
{
	struct gpiod_line_event event;

	if (gpiod_line_event_read(line->request, &event))
		return -errno;
	edge->rising = event.event_type == GPIOD_LINE_EVENT_RISING_EDGE;
	edge->ns = event.ts.tv_sec * NS_PER_S + event.ts.tv_nsec;
	return 0;
}

#endif
