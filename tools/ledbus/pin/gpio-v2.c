// SPDX-License-Identifier: GPL-2.0
/*
 * Lines through libgpiod 2.x. A request is a struct gpiod_line_request of one line.
 */
#include <errno.h>
#include <gpiod.h>

#include "pin/gpio.h"

#ifdef HAVE_GPIOD_V2

static void add_line(struct gpio_lines *lines, const char *device, struct gpiod_line_info *info)
{
	const char *user = gpiod_line_info_get_consumer(info) ?: "";

	gpio_lines_add(lines, device, gpiod_line_info_get_offset(info),
		       gpiod_line_info_get_name(info), gpiod_line_info_is_used(info) ? user : NULL,
		       gpiod_line_info_get_direction(info) == GPIOD_LINE_DIRECTION_OUTPUT);
}

int gpio_scan_chip(const char *device, struct gpio_lines *lines)
{
	struct gpiod_chip *chip = gpiod_chip_open(device);
	struct gpiod_line_info *info;

	if (!chip)
		return -errno;
	for (unsigned int offset = 0; (info = gpiod_chip_get_line_info(chip, offset)); offset++) {
		add_line(lines, device, info);
		gpiod_line_info_free(info);
	}
	gpiod_chip_close(chip);
	return 0;
}

static int describe_mode(struct gpiod_line_settings *settings, enum gpio_mode mode)
{
	int error;

	if (mode == GPIO_READ)
		return gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_AS_IS);
	if (mode == GPIO_EDGES) {
		error = gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
		if (error)
			return error;
		return gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH);
	}
	error = gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
	if (error)
		return error;
	return gpiod_line_settings_set_output_value(settings, mode == GPIO_DRIVE_HIGH);
}

int gpio_request(struct gpio_line *line, enum gpio_mode mode)
{
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_request_config *request = gpiod_request_config_new();
	struct gpiod_line_config *config = gpiod_line_config_new();
	struct gpiod_chip *chip = gpiod_chip_open(line->device);
	int error;

	if (settings && request && config && chip && !describe_mode(settings, mode) &&
	    !gpiod_line_config_add_line_settings(config, &line->offset, 1, settings)) {
		gpiod_request_config_set_consumer(request, GPIO_CONSUMER);
		line->request = gpiod_chip_request_lines(chip, request, config);
	}
	error = line->request ? 0 : -errno;
	gpiod_chip_close(chip);
	gpiod_line_config_free(config);
	gpiod_request_config_free(request);
	gpiod_line_settings_free(settings);
	return error;
}

void gpio_release(struct gpio_line *line)
{
	gpiod_line_request_release(line->request);
	line->request = NULL;
}

int gpio_get(const struct gpio_line *line)
{
	int value = gpiod_line_request_get_value(line->request, line->offset);

	return value < 0 ? -errno : value;
}

int gpio_set(const struct gpio_line *line, bool high)
{
	return gpiod_line_request_set_value(line->request, line->offset, high) ? -errno : 0;
}

int gpio_edge_fd(const struct gpio_line *line)
{
	return gpiod_line_request_get_fd(line->request);
}

int gpio_read_edge(const struct gpio_line *line, struct gpio_edge *edge)
{
	struct gpiod_edge_event_buffer *buffer = gpiod_edge_event_buffer_new(1);
	int error = 0;

	if (buffer && gpiod_line_request_read_edge_events(line->request, buffer, 1) == 1) {
		struct gpiod_edge_event *event = gpiod_edge_event_buffer_get_event(buffer, 0);

		edge->rising = gpiod_edge_event_get_event_type(event) ==
			       GPIOD_EDGE_EVENT_RISING_EDGE;
		edge->ns = gpiod_edge_event_get_timestamp_ns(event);
	} else {
		error = -errno;
	}
	gpiod_edge_event_buffer_free(buffer);
	return error;
}

#endif
