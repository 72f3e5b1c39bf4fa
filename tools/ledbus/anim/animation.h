/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An animation gives each of its LEDs a colour for any point in time. The player
 * samples it once for each frame.
 */
#ifndef TOOL_ANIMATION_H
#define TOOL_ANIMATION_H

#include "anim/keyframes.h"
#include "lib/layer.h"
#include "view/view.h"

extern const char *const decimal_marks[];

#define OPT_DECIMAL(p) OPT_CHOICE(0, "decimal", p, "MARK", decimal_marks, \
	"the decimal mark, for a table that leaves a time such as 1,250 in doubt")

/**
 * struct animation - what can be played
 * @leds: the LEDs that it sets. Of two entries for one LED, the later wins.
 * @duration_ms: of one round
 * @paint: fills in @colors, @levels and @painted for a time within the round
 * @source: for @paint
 * @parts: for @paint, one for each of @leds: which part of the source it shows
 * @colors: one for each of @leds
 * @levels: one for each of @leds: how far its colour is turned up, from 0 to 1
 * @painted: one for each of @leds; false leaves the LED as it is
 */
struct animation {
	struct led_set leds;
	double duration_ms;
	void (*paint)(struct animation *animation, double ms);
	const void *source;
	struct animation_part {
		size_t index;
		size_t of;
	} *parts;
	struct color *colors;
	float *levels;
	bool *painted;
};

/**
 * struct builtin_params - how a built-in effect looks
 * @builtin: the effect
 * @period_ms: of one round, or negative for the effect's own
 * @color: on multicolor LEDs
 * @level: the peak, from 0 to 1
 * @width: of a moving light, in LEDs, or 0 for a share of the row
 * @reverse: the row runs from its last LED to its first
 * @chain: all LEDs are one row, instead of one row for each bus
 */
struct builtin_params {
	const struct builtin *builtin;
	double period_ms;
	struct color color;
	double level;
	unsigned int width;
	bool reverse;
	bool chain;
};

const struct builtin *builtin_find(const char *name);
void builtin_names(struct strlist *names);

void animation_allocate(struct animation *animation);
int animation_of_table(struct animation *animation, const struct keyframes *table,
		       const struct lamp *lamp);
void animation_of_builtin(struct animation *animation, const struct builtin_params *params);
void animation_free(struct animation *animation);

#define __animation	__cleanup(animation_free)

enum ending {
	ENDING_HOLD,
	ENDING_OFF,
	ENDING_RESTORE,
	ENDING_UNCOVER,
};

/**
 * struct player - how to play, and how it went
 * @fps: frames a second
 * @speed: 2 is twice as fast
 * @gamma: for linear chips
 * @length_ms: real time until it ends; may be infinite
 * @at_end: the &enum ending after the last frame
 * @at_interrupt: the &enum ending after a signal or an error
 * @layer: where to play. A layer always ends with %ENDING_UNCOVER.
 * @recording: gets every frame, or NULL
 * @frames: out: how many frames were due, whether sent or not
 * @late: out: those skipped because we woke too late for them
 * @busy: out: for each bus of the lamp, those that it had no room for; to be freed
 * @ending: out: which was applied
 */
struct player {
	double fps;
	double speed;
	double gamma;
	double length_ms;
	unsigned int at_end;
	unsigned int at_interrupt;
	struct layer_options layer;
	struct recording *recording;
	u64 frames;
	u64 late;
	u64 *busy;
	enum ending ending;
};

int player_run(struct player *player, struct animation *animation, struct frames *frames);

#endif
