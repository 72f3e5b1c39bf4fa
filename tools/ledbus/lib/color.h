/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Levels and colours as users write them, and what they mean for an LED's channels.
 */
#ifndef TOOL_COLOR_H
#define TOOL_COLOR_H

#include "lib/lamp.h"

/* The exponent from perceived brightness to light */
#define PERCEPTUAL_GAMMA	2.2

#define LEVEL_HELP \
	"A LEVEL is a percentage such as 50%, a code from 0 to the LED's max_brightness, on or " \
	"off. A multicolor LED keeps its hue, or takes '#rrggbb' or a colour's name, such as amber."

/* Shares of red, green and blue light, from 0 to 1. A plain level is a grey. */
struct color {
	float rgb[3];
};

struct level {
	const char *text;
	enum { LEVEL_CODE, LEVEL_SHARE, LEVEL_COLOR } kind;
	unsigned int code;
	struct color color;
};

static inline struct color color_grey(float level)
{
	return (struct color){ { level, level, level } };
}

bool color_parse(const char *text, struct color *color);
struct color color_of_channel(const struct led *led, unsigned int channel);
float color_share(const struct led *led, unsigned int channel, struct color color);
unsigned int share_in_thousandths(double share);
void color_to_codes(const struct led *led, struct color color, double level, double gamma,
		    u16 *codes);

int level_parse(const char *text, struct level *level);
int level_check(const struct level *level, const struct led_set *set);
unsigned int level_brightness(const struct level *level, const struct led *led);
void level_hue(const struct level *level, const struct led *led, u16 *intensities);
int level_write_hue(const struct level *level, const struct led *led);

#endif
