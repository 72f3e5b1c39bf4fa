// SPDX-License-Identifier: GPL-2.0
/*
 * A group's brightness, and the time at which it last turned on or off, as pure
 * functions of the time. The worker of each member's bus samples them by itself,
 * so all members run on one clock and a group needs no timer.
 */
#include <linux/math64.h>

#include "core/export.h"
#include "core/mix/timeline.h"

/* Earlier than any release time reaches back */
#define LEDBUS_LONG_AGO	(-KTIME_MAX / 2)

void ledbus_timeline_init(struct ledbus_timeline *line)
{
	*line = (struct ledbus_timeline){
		.before.since = LEDBUS_LONG_AGO,
		.anim = { .kind = LEDBUS_ANIMATION_FADE, .count = 1, .full = LEDBUS_GROUP_MAX },
	};
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_timeline_init);

static void ledbus_timeline_cut(struct ledbus_timeline *line, ktime_t now)
{
	struct ledbus_moment moment;

	ledbus_timeline_sample(line, now, &moment);
	line->before = moment;
}

/* From @now on, the brightness goes to @level in @ms. */
void ledbus_timeline_fade(struct ledbus_timeline *line, ktime_t now, u16 level, u32 ms)
{
	ledbus_timeline_cut(line, now);
	line->anim.kind = LEDBUS_ANIMATION_FADE;
	line->anim.started = now;
	line->anim.from[0] = line->before.level;
	line->anim.to[0] = level;
	line->anim.duration_ms = level == line->before.level ? 0 : ms;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_timeline_fade);

/* From @now on, it plays @pattern, whose first step is at @start and whose top is @level. */
void ledbus_timeline_play(struct ledbus_timeline *line, ktime_t now, ktime_t start, u16 level,
			  const struct ledbus_pattern *pattern)
{
	ledbus_timeline_cut(line, now);
	ledbus_animation_set_steps(&line->anim, pattern->steps, pattern->count, pattern->repeat);
	line->anim.started = start;
	line->anim.to[0] = level;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_timeline_play);

/* For a group that has been as @moment says ever since its animation started */
static ktime_t ledbus_since_start(const struct ledbus_timeline *line,
				  const struct ledbus_moment *moment)
{
	return moment->on == line->before.on ? line->before.since : line->anim.started;
}

static bool ledbus_step_is_on(const struct ledbus_animation *anim, unsigned int index)
{
	return anim->steps[index].brightness ||
	       anim->steps[(index + 1) % anim->step_count].brightness;
}

/* Finds out whether a pattern is on at a time within it, and since when. */
static void ledbus_find_edge(const struct ledbus_timeline *line, ktime_t when,
			     struct ledbus_moment *moment)
{
	const struct ledbus_animation *anim = &line->anim;
	unsigned int index = 0, steps;
	ktime_t began;
	u64 offset;

	div64_u64_rem(when - anim->started, ms_to_ktime(anim->duration_ms), &offset);
	while (offset >= ms_to_ktime(anim->steps[index].delta_t))
		offset -= ms_to_ktime(anim->steps[index++].delta_t);

	moment->on = ledbus_step_is_on(anim, index);
	began = when - offset;

	/* Go back through one round at most, until a step that takes time differs. */
	for (steps = anim->step_count; steps && began > anim->started; steps--) {
		index = (index ?: anim->step_count) - 1;
		if (anim->steps[index].delta_t && ledbus_step_is_on(anim, index) != moment->on) {
			moment->since = began;
			return;
		}
		began -= ms_to_ktime(anim->steps[index].delta_t);
	}
	moment->since = ledbus_since_start(line, moment);
}

/* Fills in @moment. Returns when to sample again. */
ktime_t ledbus_timeline_sample(const struct ledbus_timeline *line, ktime_t now,
			       struct ledbus_moment *moment)
{
	const struct ledbus_animation *anim = &line->anim;
	ktime_t steady_until, end = ledbus_animation_end(anim);

	if (now < anim->started) {
		*moment = line->before;
		return anim->started;
	}

	steady_until = ledbus_animation_sample(anim, now, &moment->level);
	if (anim->kind == LEDBUS_ANIMATION_PATTERN) {
		ledbus_find_edge(line, min(now, end - 1), moment);
	} else {
		moment->on = anim->to[0] || line->before.on;
		moment->since = ledbus_since_start(line, moment);
	}

	if (now < end)
		return min(end, ledbus_next_step_at(steady_until, now));

	if (moment->on && !moment->level) {
		moment->on = false;
		moment->since = end;
	}
	return KTIME_MAX;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_timeline_sample);
