// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "lib/color.h"
#include "lib/error.h"
#include "lib/sysfs.h"

/* The kernel's colour names, without infrared */
static const struct {
	const char *name;
	u32 rgb;
} named_colors[] = {
	{ "white", 0xffffff }, { "red", 0xff0000 }, { "green", 0x00ff00 }, { "blue", 0x0000ff },
	{ "amber", 0xffa000 }, { "violet", 0x8000ff }, { "yellow", 0xffff00 },
	{ "purple", 0xc000ff }, { "orange", 0xff6000 }, { "pink", 0xff60a0 }, { "cyan", 0x00ffff },
	{ "lime", 0x80ff00 },
};

static bool unpack(u32 rgb, struct color *color)
{
	for (int i = 0; i < 3; i++)
		color->rgb[i] = (rgb >> (16 - 8 * i) & 0xff) / 255.0F;
	return true;
}

/* #rrggbb or a name. Anything else leaves @color as it is. */
bool color_parse(const char *text, struct color *color)
{
	if (*text == '#' && strspn(text + 1, "0123456789abcdefABCDEF") == 6 && !text[7])
		return unpack(strtoul(text + 1, NULL, 16), color);
	for (size_t i = 0; i < ARRAY_SIZE(named_colors); i++)
		if (!strcasecmp(text, named_colors[i].name))
			return unpack(named_colors[i].rgb, color);
	return false;
}

/* The light of one channel. A plain LED has its colour in its name, or counts as white. */
struct color color_of_channel(const struct led *led, unsigned int channel)
{
	struct color color = color_grey(1);
	char name[16] = "";

	if (led->colors.count)
		color_parse(led->colors.items[channel], &color);
	else if (sscanf(led->name, "%*[^:]:%15[^:]", name) == 1)
		color_parse(name, &color);
	return color;
}

static float strongest(struct color color)
{
	return max3(color.rgb[0], color.rgb[1], color.rgb[2]);
}

/*
 * Returns how far to turn on one channel: the largest share at which it exceeds
 * @color in none of red, green and blue. A grey lights all channels equally.
 */
float color_share(const struct led *led, unsigned int channel, struct color color)
{
	float share = strongest(color);
	struct color own;

	if (!led->colors.count)
		return share;
	own = color_of_channel(led, channel);
	for (int i = 0; i < 3; i++)
		if (own.rgb[i] > 0)
			share = min(share, color.rgb[i] / own.rgb[i]);
	return share;
}

/* As the kernel takes a share. Only 0 gives 0. */
unsigned int share_in_thousandths(double share)
{
	return share > 0 ? max(lround(1000 * share), 1L) : 0;
}

static const u32 *curve_of(const struct led *led)
{
	return led->chip ? led->chip->bus->curve : NULL;
}

/* Returns the code that gives @share of the light of the code @full. */
static unsigned int code_for_share(const struct led *led, double full, double share)
{
	const u32 *curve = curve_of(led);
	unsigned int low = 0, high = lround(full);
	double light;

	if (!curve || share >= 1)
		return lround(full * share);

	light = curve[high] * share;
	while (high - low > 1) {
		unsigned int middle = (low + high) / 2;

		if (curve[middle] < light)
			low = middle;
		else
			high = middle;
	}
	return light - curve[low] <= curve[high] - light ? low : high;
}

/**
 * color_to_codes() - work out one code for each channel
 * @led: the LED
 * @color: its parts are shares of light, on every chip
 * @level: dims the colour. It is a share of the top code, from 0 to 1.
 * @gamma: bends the brightness where the chip is linear, and leaves the hue alone
 * @codes: the result
 */
void color_to_codes(const struct led *led, struct color color, double level, double gamma,
		    u16 *codes)
{
	double shares[LED_MAX_COLORS], top = 0;

	for (unsigned int i = 0; i < led->count; i++) {
		shares[i] = clamp(color_share(led, i, color), 0.0F, 1.0F);
		top = max(top, shares[i]);
	}

	level = clamp(level, 0.0, 1.0);
	if (gamma != 1 && top > 0 && led->chip->bus->linear)
		level = pow(level * top, gamma) / top;
	for (unsigned int i = 0; i < led->count; i++)
		codes[i] = code_for_share(led, level * led->max_brightness, shares[i]);
}

int level_parse(const char *text, struct level *level)
{
	double percent;
	char *end;

	*level = (struct level){ .text = text, .kind = LEVEL_SHARE };
	percent = strtod(text, &end);
	if (end != text && !strcmp(end, "%") && percent >= 0 && percent <= 100)
		level->color = color_grey(percent / 100);
	else if (!strcasecmp(text, "on"))
		level->color = color_grey(1);
	else if (parse_uint(text, &level->code))
		level->kind = LEVEL_CODE;
	else if (color_parse(text, &level->color))
		level->kind = LEVEL_COLOR;
	else if (strcasecmp(text, "off") != 0)
		return fail(STATUS_USAGE, "'%s' is no level; give %s", text,
			    "0% to 100%, a code, on, off, '#rrggbb' or a colour's name");
	return 0;
}

/* Whether every LED of @set can show the level. Returns a status. */
int level_check(const struct level *level, const struct led_set *set)
{
	for (size_t i = 0; i < set->count; i++) {
		const struct led *led = set->leds[i];

		if (level->kind == LEVEL_CODE && level->code > led->max_brightness)
			return fail(STATUS_USAGE, "%s goes up to %u, not %s", led->name,
				    led->max_brightness, level->text);
		if (level->kind == LEVEL_COLOR && !led->colors.count)
			return fail(STATUS_USAGE, "%s has one colour; give it a percentage, not %s",
				    led->name, level->text);
	}
	return 0;
}

/* The code of the LED's brightest channel. */
unsigned int level_brightness(const struct level *level, const struct led *led)
{
	u16 codes[LED_MAX_COLORS];
	unsigned int top = 0;

	if (level->kind == LEVEL_CODE)
		return level->code;
	if (level->kind == LEVEL_SHARE)
		return lround((double)level->color.rgb[0] * led->max_brightness);
	color_to_codes(led, level->color, 1, 1, codes);
	for (unsigned int i = 0; i < led->count; i++)
		top = max(top, codes[i]);
	return top;
}

/* Gives the light of each channel in the LED's present colour, in any unit. */
static void read_hue(const struct led *led, double *lights)
{
	char *text __autofree = led->colors.count ? attr_read(led->path, "multi_intensity") : NULL;
	unsigned int top = led->max_brightness, brightness = 0;
	const u32 *curve = curve_of(led);
	char *next = text;

	/* On a curve, the same intensities are another hue at each brightness. */
	if (text && curve)
		attr_read_uint(led->path, "brightness", &brightness);

	for (unsigned int i = 0; text && i < led->count; i++) {
		lights[i] = clamp(strtod(next, &next), 0.0, top);
		if (curve)
			lights[i] = curve[lround(lights[i] * (brightness ?: top) / max(top, 1U))];
	}
}

/*
 * Gives the intensities for the level's colour or, if it has none, for the LED's
 * present colour. They are scaled so that the brightest channel is at the maximum.
 * A frame leaves its levels in the intensities, so without the scaling an LED that
 * an animation had dimmed would stay dim at 100%.
 */
void level_hue(const struct level *level, const struct led *led, u16 *intensities)
{
	unsigned int full = led->max_brightness, brightness = level_brightness(level, led);
	double shares[LED_MAX_COLORS] = {}, top = 0;

	if (level->kind != LEVEL_COLOR)
		read_hue(led, shares);
	for (unsigned int i = 0; i < led->count; i++) {
		if (level->kind == LEVEL_COLOR)
			shares[i] = color_share(led, i, level->color);
		top = max(top, shares[i]);
	}

	for (unsigned int i = 0; i < led->count; i++) {
		double share = top > 0 ? shares[i] / top : 1;

		/* The LED class multiplies codes, so turn the share of light into one of codes. */
		if (curve_of(led) && brightness)
			share = (double)code_for_share(led, brightness, share) / brightness;
		intensities[i] = lround(share * full);
	}
}

/* Writes a multicolor LED's intensities. The caller then writes level_brightness(). */
int level_write_hue(const struct level *level, const struct led *led)
{
	char text[LED_MAX_COLORS * sizeof(" 65535")], *end = text;
	u16 intensities[LED_MAX_COLORS];

	if (!led->colors.count || !level_brightness(level, led))
		return 0;
	level_hue(level, led, intensities);
	for (unsigned int i = 0; i < led->count; i++)
		end += sprintf(end, "%s%u", i ? " " : "", intensities[i]);
	return attr_set(led->path, "multi_intensity", "%s", text);
}
