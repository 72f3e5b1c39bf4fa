// SPDX-License-Identifier: GPL-2.0
/*
 * The arithmetic of fades and patterns.
 */
#include <linux/export.h>
#include <linux/math64.h>

#include "core/mix/animation.h"

/* Fills in %LEDBUS_BLINK_STEPS steps. */
void ledbus_blink_steps(struct led_pattern *steps, int brightness, u32 on_ms, u32 off_ms)
{
	steps[0] = (struct led_pattern){ .brightness = brightness, .delta_t = on_ms };
	steps[1] = (struct led_pattern){ .brightness = brightness };
	steps[2] = (struct led_pattern){ .delta_t = off_ms };
	steps[3] = (struct led_pattern){};
}

/* Makes an animation a pattern, which refers to @steps. */
void ledbus_animation_set_steps(struct ledbus_animation *anim, const struct led_pattern *steps,
				unsigned int count, unsigned int repeat)
{
	anim->kind = LEDBUS_ANIMATION_PATTERN;
	anim->steps = steps;
	anim->step_count = count;
	anim->repeat = repeat;
	anim->duration_ms = 0;
	while (count--)
		anim->duration_ms += steps[count].delta_t;
}

/* The level of one of an LED's channels at the brightness of a pattern's step */
static u16 ledbus_step_level(const struct ledbus_animation *anim, unsigned int color,
			     const struct led_pattern *step)
{
	return DIV_ROUND_CLOSEST(anim->to[color] * step->brightness, anim->full);
}

/**
 * ledbus_animation_end() - when an animation is over
 * @anim: the animation
 *
 * Return: the time, or KTIME_MAX.
 */
ktime_t ledbus_animation_end(const struct ledbus_animation *anim)
{
	u64 rounds = anim->kind == LEDBUS_ANIMATION_FADE ? 1 : anim->repeat;
	u64 ms = rounds * anim->duration_ms;

	if (!ms && anim->kind == LEDBUS_ANIMATION_PATTERN)
		return KTIME_MAX;
	if (ms > KTIME_MAX / 2 / NSEC_PER_MSEC)
		return KTIME_MAX;
	return ktime_add_ms(anim->started, ms);
}
EXPORT_SYMBOL_GPL(ledbus_animation_end);

static u16 ledbus_between(u16 from, u16 to, u64 elapsed_us, u64 duration_us)
{
	u16 moved;

	if (elapsed_us >= duration_us)
		return to;

	moved = DIV64_U64_ROUND_CLOSEST(abs(to - from) * elapsed_us, duration_us);
	return to > from ? from + moved : from - moved;
}

static ktime_t ledbus_sample_pattern(const struct ledbus_animation *anim, ktime_t now,
				     u64 elapsed_us, u16 *levels)
{
	u64 round_us = (u64)anim->duration_ms * USEC_PER_MSEC;
	const struct led_pattern *step = anim->steps, *next;
	bool over = now >= ledbus_animation_end(anim);
	unsigned int color;
	u64 step_us;

	/* A pattern ends at the end of its last step that takes time. */
	if (over)
		elapsed_us = round_us - 1;
	else
		div64_u64_rem(elapsed_us, round_us, &elapsed_us);

	for (;; step++) {
		step_us = mul_u32_u32(step->delta_t, USEC_PER_MSEC);
		if (elapsed_us < step_us)
			break;
		elapsed_us -= step_us;
	}
	next = step + 1 < anim->steps + anim->step_count ? step + 1 : anim->steps;

	for (color = 0; color < anim->count; color++)
		levels[color] = ledbus_between(ledbus_step_level(anim, color, step),
					       ledbus_step_level(anim, color, next),
					       over ? step_us : elapsed_us, step_us);

	return step->brightness == next->brightness ? ktime_add_us(now, step_us - elapsed_us) : now;
}

/**
 * ledbus_animation_sample() - where an animation is at some time
 * @anim: the animation
 * @now: the time
 * @levels: the result, one for each of the LED's channels
 *
 * Return: when the levels will next change; @now if they are changing.
 */
ktime_t ledbus_animation_sample(const struct ledbus_animation *anim, ktime_t now, u16 *levels)
{
	u64 elapsed_us = max_t(s64, ktime_us_delta(now, anim->started), 0);
	unsigned int color;

	if (anim->kind == LEDBUS_ANIMATION_PATTERN)
		return ledbus_sample_pattern(anim, now, elapsed_us, levels);

	for (color = 0; color < anim->count; color++)
		levels[color] = ledbus_between(anim->from[color], anim->to[color], elapsed_us,
					       (u64)anim->duration_ms * USEC_PER_MSEC);
	return now;
}
EXPORT_SYMBOL_GPL(ledbus_animation_sample);
