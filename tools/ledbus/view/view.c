// SPDX-License-Identifier: GPL-2.0
/*
 * Where things go in a picture, and how an LED looks at its levels.
 */
#include <math.h>
#include <string.h>

#include "lib/color.h"
#include "view/view.h"

void view_add_led(struct view *view, const struct led *led, int x, int y)
{
	view->leds = array_grow(view->leds, view->led_count, sizeof(*view->leds));
	view->leds[view->led_count++] = (struct view_led){ led, x, y };
	view->width = max(view->width, x + VIEW_LED_WIDTH);
	view->height = max(view->height, y + 1);
}

/* Returns its index. */
size_t view_add_label(struct view *view, int x, int y, const char *text)
{
	view->labels = array_grow(view->labels, view->label_count, sizeof(*view->labels));
	view->labels[view->label_count] = (struct view_label){ xstrdup(text), VIEW_PLAIN, x, y };
	view->width = max(view->width, x + (int)strlen(text));
	view->height = max(view->height, y + 1);
	return view->label_count++;
}

/* The picture does not grow for a longer text. */
void view_set_label(struct view *view, size_t index, u32 rgb, const char *text)
{
	struct view_label *label = &view->labels[index];
	char *copy = xstrdup(text);

	free(label->text);
	label->text = copy;
	label->rgb = rgb;
}

/* Gives each chip its label and its LEDs of @set, as many chips to a line as fit. */
void view_arrange(struct view *view, const struct lamp *lamp, const struct led_set *set, int width)
{
	bool *chosen __autofree = xcalloc(lamp->led_count, sizeof(*chosen));
	int indent = 0, pitch = 0, start = 0, x = 0, y = -1;
	const struct chip *chip = NULL;

	for (size_t i = 0; i < set->count; i++) {
		chosen[set->leds[i] - lamp->leds] = true;
		indent = max(indent, (int)strlen(set->leds[i]->chip->label) + 1);
	}

	for (size_t i = 0; i < lamp->led_count; i++) {
		const struct led *led = &lamp->leds[i];
		const struct bus *bus = led->chip->bus;

		if (!chosen[i])
			continue;
		if (led->chip != chip) {
			pitch = indent + VIEW_LED_WIDTH * bus->channel_count / bus->chip_count + 1;
			start += pitch;
			if (!chip || chip->bus != bus || start + pitch > width) {
				start = 0;
				y++;
			}
			chip = led->chip;
			view_add_label(view, start, y, chip->label);
			x = start + indent;
		}
		view_add_led(view, led, x, y);
		x += VIEW_LED_WIDTH;
	}
}

void view_free(struct view *view)
{
	for (size_t i = 0; i < view->label_count; i++)
		free(view->labels[i].text);
	free(view->labels);
	free(view->leds);
	*view = (struct view){};
}

/* How bright a code seems, from 0 to 1. One that is not known is drawn as half lit. */
static double code_lightness(const struct bus *bus, u16 code)
{
	double share = (double)code / bus->max_brightness;

	if (code == FRAME_UNKNOWN)
		return 0.5;
	if (code > bus->max_brightness)
		return 0;
	if (bus->curve)
		return pow(bus->curve[code] / 1e6, 1 / PERCEPTUAL_GAMMA);
	return bus->linear ? pow(share, 1 / PERCEPTUAL_GAMMA) : share;
}

static void channel_lightness(const struct frames *frames, const struct led *led, double *shares)
{
	u16 codes[LED_MAX_COLORS];

	frames_get(frames, led, codes);
	for (unsigned int i = 0; i < led->count; i++)
		shares[i] = code_lightness(led->chip->bus, codes[i]);
}

double view_lightness(const struct frames *frames, const struct led *led)
{
	double shares[LED_MAX_COLORS], top = 0;

	channel_lightness(frames, led, shares);
	for (unsigned int i = 0; i < led->count; i++)
		top = max(top, shares[i]);
	return min(top, 1.0);
}

u32 view_color(const struct frames *frames, const struct led *led)
{
	double shares[LED_MAX_COLORS], light[3] = {};
	double unlit = (VIEW_UNLIT & 0xff) * (1 - view_lightness(frames, led));
	u32 rgb = 0;

	channel_lightness(frames, led, shares);
	for (unsigned int i = 0; i < led->count; i++) {
		struct color own = color_of_channel(led, i);

		for (int c = 0; c < 3; c++)
			light[c] += own.rgb[c] * shares[i];
	}
	for (int c = 0; c < 3; c++)
		rgb = rgb << 8 | min(lround(unlit + 255 * light[c]), 255);
	return rgb;
}
