// SPDX-License-Identifier: GPL-2.0
/*
 * The built-in effects. Each is a function of the time and of an LED's place in its row.
 */
#include <math.h>
#include <string.h>

#include "anim/animation.h"

/**
 * struct spot - one LED at one moment
 * @phase: how far the round has come, from 0 to 1
 * @index: the LED's place in its row
 * @count: the length of the row
 * @width: of a moving light, in LEDs
 */
struct spot {
	double phase;
	double index;
	double count;
	double width;
};

/* An effect with @hue has colours of its own, and @level is for its plain LEDs. */
struct builtin {
	const char *name;
	double period_ms;
	double (*level)(const struct spot *spot);
	struct color (*hue)(const struct spot *spot);
};

static double unit(double value)
{
	return clamp(value, 0.0, 1.0);
}

/* From 0 to 1 while the phase goes from @start to @end */
static double during(const struct spot *spot, double start, double end)
{
	return unit((spot->phase - start) / (end - start));
}

static double wave(double turns)
{
	return (1 - cos(2 * M_PI * turns)) / 2;
}

static double sweep(const struct spot *spot)
{
	if (spot->phase >= 0.6)
		return 0;
	return unit(during(spot, 0, 0.35) * spot->count - spot->index);
}

static double breathe(const struct spot *spot)
{
	return wave(spot->phase);
}

static double chase(const struct spot *spot)
{
	double behind = fmod(spot->phase * spot->count - spot->index + spot->count, spot->count);

	return unit(1 - behind / spot->width);
}

static double rainbow_turns(const struct spot *spot)
{
	return 1 + spot->phase - spot->index / spot->count;
}

static double rainbow_level(const struct spot *spot)
{
	return wave(rainbow_turns(spot));
}

static struct color rainbow_hue(const struct spot *spot)
{
	struct color color;

	for (int i = 0; i < 3; i++)
		color.rgb[i] = unit(fabs(fmod(6 * rainbow_turns(spot) + 4 * i, 6) - 3) - 1);
	return color;
}

/* A spark runs out from the middle, a glow comes back in, and all rises to full. */
static double welcome(const struct spot *spot)
{
	double half = spot->count / 2, out = fabs(spot->index + 0.5 - half);
	double behind = during(spot, 0, 0.4) * (half + spot->width) - out;
	double spark = behind > 0 ? unit(1 - behind / spot->width) : 0;
	double glow = unit((during(spot, 0.35, 0.7) * (half + spot->width) - (half - out)) /
			   spot->width);

	return max(spark, glow * (0.5 + 0.5 * wave(during(spot, 0.7, 1) / 2)));
}

static const struct builtin builtins[] = {
	{ "sweep", 800, sweep },
	{ "breathe", 3000, breathe },
	{ "chase", 1500, chase },
	{ "rainbow", 4000, rainbow_level, rainbow_hue },
	{ "welcome", 3000, welcome },
};

const struct builtin *builtin_find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(builtins); i++)
		if (!strcasecmp(name, builtins[i].name))
			return &builtins[i];
	return NULL;
}

void builtin_names(struct strlist *names)
{
	for (size_t i = 0; i < ARRAY_SIZE(builtins); i++)
		strlist_add(names, builtins[i].name);
}

static void paint_builtin(struct animation *animation, double ms)
{
	const struct builtin_params *params = animation->source;
	const struct builtin *builtin = params->builtin;

	for (size_t i = 0; i < animation->leds.count; i++) {
		const struct animation_part *part = &animation->parts[i];
		bool multicolor = animation->leds.leds[i]->colors.count;
		struct color color = multicolor ? params->color : color_grey(1);
		double level = params->level;
		struct spot spot = {
			.phase = ms / animation->duration_ms,
			.index = params->reverse ? part->of - 1 - part->index : part->index,
			.count = part->of,
			.width = params->width ?: max(part->of / 6.0, 2.0),
		};

		if (multicolor && builtin->hue)
			color = builtin->hue(&spot);
		else
			level *= builtin->level(&spot);
		animation->colors[i] = color;
		animation->levels[i] = level;
		animation->painted[i] = true;
	}
}

/* For an animation that has its LEDs. @params must outlive it. */
void animation_of_builtin(struct animation *animation, const struct builtin_params *params)
{
	const struct led_set *set = &animation->leds;

	animation_allocate(animation);
	for (size_t first = 0; first < set->count; first++) {
		const struct bus *bus = set->leds[first]->chip->bus;
		size_t count = 0;

		/* Each LED that is not yet in a row starts a new row. */
		if (animation->parts[first].of)
			continue;
		for (size_t i = first; i < set->count; i++)
			if (params->chain || set->leds[i]->chip->bus == bus)
				animation->parts[i].index = count++;
		for (size_t i = first; i < set->count; i++)
			if (params->chain || set->leds[i]->chip->bus == bus)
				animation->parts[i].of = count;
	}
	animation->duration_ms = params->period_ms > 0 ? params->period_ms :
							 params->builtin->period_ms;
	animation->paint = paint_builtin;
	animation->source = params;
}
