/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A picture of a lamp: LEDs and text on a grid of characters, which can be
 * drawn in a terminal or recorded as SVG.
 */
#ifndef TOOL_VIEW_H
#define TOOL_VIEW_H

#include <stdio.h>

#include "lib/frames.h"

#define VIEW_WIDTH	80
#define VIEW_LED_WIDTH	2

/* Colours are 0xrrggbb. This one is the terminal's own. */
#define VIEW_PLAIN	0xd0d0d0
#define VIEW_UNLIT	0x303030

struct view_led {
	const struct led *led;
	int x;
	int y;
};

/* Labels lie over LEDs. */
struct view_label {
	char *text;
	u32 rgb;
	int x;
	int y;
};

struct view {
	struct view_led *leds;
	size_t led_count;
	struct view_label *labels;
	size_t label_count;
	int width;
	int height;
};

void view_add_led(struct view *view, const struct led *led, int x, int y);
size_t view_add_label(struct view *view, int x, int y, const char *text);
void view_set_label(struct view *view, size_t index, u32 rgb, const char *text);
void view_arrange(struct view *view, const struct lamp *lamp, const struct led_set *set, int width);
void view_free(struct view *view);
double view_lightness(const struct frames *frames, const struct led *led);
u32 view_color(const struct frames *frames, const struct led *led);

#define __view	__cleanup(view_free)

bool terminal_has_color(void);
int terminal_width(void);
void terminal_print(const struct view *view, const struct frames *frames);
void terminal_enter(void);
void terminal_redraw(const struct view *view, const struct frames *frames);
void terminal_leave(void);

struct recording;

int recording_start(struct recording **recording, const struct view *view, const char *path);
void recording_add(struct recording *recording, const struct frames *frames, double ms);
int recording_finish(struct recording *recording);

#endif
