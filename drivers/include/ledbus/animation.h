/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Animations, which are the fades and patterns of one LED, and hw_effects, which
 * a chip's own engine runs when a user writes to the effect attribute.
 */
#ifndef LEDBUS_ANIMATION_H
#define LEDBUS_ANIMATION_H

#include <linux/ktime.h>
#include <linux/leds.h>
#include <linux/types.h>

/* The most channels in one multicolor LED: what the LED class takes on every kernel */
#define LEDBUS_MAX_COLORS	10
#define LEDBUS_MAX_ARGS		12

struct ledbus;
struct ledbus_chip;
struct ledbus_setting;

enum ledbus_animation_kind {
	LEDBUS_ANIMATION_NONE,
	LEDBUS_ANIMATION_FADE,
	LEDBUS_ANIMATION_PATTERN,
};

/**
 * struct ledbus_animation - how one LED's levels move by themselves
 * @kind: a blink is a pattern
 * @count: how many channels the LED has
 * @channels: which they are. The other arrays are in this order.
 * @from: a fade's first levels
 * @to: a fade's last levels; for a pattern, the levels at @full
 * @full: the brightness of a step that shows @to
 * @steps: each goes from its brightness to the next one's, the last to the
 *	first, in a straight line
 * @step_count: the length of @steps
 * @repeat: how many times the steps play; 0 is for ever
 * @duration_ms: of a fade, or of one round of a pattern. A driver that plays
 *	a fade changes it to the time that the chip will really take.
 * @started: when it began. A driver moves this to when the chip began.
 *
 * When an animation is over, the core drops it and sets its last levels.
 */
struct ledbus_animation {
	enum ledbus_animation_kind kind;
	unsigned int count;
	u8 channels[LEDBUS_MAX_COLORS];
	u16 from[LEDBUS_MAX_COLORS];
	u16 to[LEDBUS_MAX_COLORS];
	unsigned int full;
	const struct led_pattern *steps;
	unsigned int step_count;
	unsigned int repeat;
	u32 duration_ms;
	ktime_t started;
};

/**
 * struct ledbus_hw_effect - something that a chip's engine does on request
 * @name: the first word written to the effect attribute
 * @params: the keys that may follow, at most %LEDBUS_MAX_ARGS. Only their name,
 *	type, range and fallback count. One whose fallback is %LEDBUS_UNSET is
 *	passed as that when it is left out.
 * @run: starts the hw_effect in place of any that runs, with one argument for
 *	each of @params. It may round them. The chip is NULL for a hw_effect
 *	of the bus. The chip need not be running: its start() must bring the
 *	hw_effect back if ledbus_is_live(). Returns the reason for a refusal, or
 *	NULL.
 * @stop: stops it
 *
 * The worker calls both.
 */
struct ledbus_hw_effect {
	const char *name;
	const struct ledbus_setting *params;
	const char *(*run)(struct ledbus *bus, struct ledbus_chip *chip, u32 *args);
	void (*stop)(struct ledbus *bus, struct ledbus_chip *chip);
};

/* From any context */
ktime_t ledbus_animation_end(const struct ledbus_animation *anim);
ktime_t ledbus_animation_sample(const struct ledbus_animation *anim, ktime_t now, u16 *levels);

/* From the worker */
struct ledbus_animation *ledbus_animation_on(struct ledbus_chip *chip, unsigned int channel);
void ledbus_animations_changed(struct ledbus_chip *chip);
void ledbus_animations_reject(struct ledbus_chip *chip);
void ledbus_hw_effect_done(struct ledbus *bus, struct ledbus_chip *chip);

#endif
