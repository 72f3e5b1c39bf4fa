// SPDX-License-Identifier: GPL-2.0
/*
 * The arithmetic of fades and patterns.
 */
#include <linux/export.h>
#include <linux/math64.h>

#include <ledbus/effect.h>

/* The level of one of an LED's channels at the brightness of a pattern's step */
static u16 ledbus_effect_level(const struct ledbus_effect *effect, unsigned int color,
			       unsigned int brightness)
{
	return DIV_ROUND_CLOSEST(effect->to[color] * brightness, effect->full);
}

/**
 * ledbus_effect_end() - when an effect is over
 * @effect: the effect
 *
 * Return: the time, or KTIME_MAX.
 */
ktime_t ledbus_effect_end(const struct ledbus_effect *effect)
{
	u64 rounds = effect->kind == LEDBUS_EFFECT_FADE ? 1 : effect->repeat;
	u64 ms = rounds * effect->duration_ms;

	if (!ms && effect->kind == LEDBUS_EFFECT_PATTERN)
		return KTIME_MAX;
	if (ms > KTIME_MAX / 2 / NSEC_PER_MSEC)
		return KTIME_MAX;
	return ktime_add_ms(effect->started, ms);
}
EXPORT_SYMBOL_GPL(ledbus_effect_end);

static u16 ledbus_between(u16 from, u16 to, u64 elapsed_us, u64 duration_us)
{
	u16 moved;

	if (elapsed_us >= duration_us)
		return to;

	moved = DIV64_U64_ROUND_CLOSEST(abs(to - from) * elapsed_us, duration_us);
	return to > from ? from + moved : from - moved;
}

static ktime_t ledbus_sample_pattern(const struct ledbus_effect *effect, ktime_t now,
				     u64 elapsed_us, u16 *levels)
{
	u64 round_us = (u64)effect->duration_ms * USEC_PER_MSEC;
	const struct led_pattern *step = effect->steps, *next;
	bool over = now >= ledbus_effect_end(effect);
	unsigned int color;
	u64 step_us;

	/* A pattern ends where its last step that takes time does. */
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
	next = step + 1 < effect->steps + effect->step_count ? step + 1 : effect->steps;

	for (color = 0; color < effect->count; color++)
		levels[color] = ledbus_between(ledbus_effect_level(effect, color, step->brightness),
					       ledbus_effect_level(effect, color, next->brightness),
					       over ? step_us : elapsed_us, step_us);

	return step->brightness == next->brightness ? ktime_add_us(now, step_us - elapsed_us) : now;
}

/**
 * ledbus_effect_sample() - where an effect is at some time
 * @effect: the effect
 * @now: the time
 * @levels: the result, one for each of the LED's channels
 *
 * Return: until when the levels stay so; @now if they are moving.
 */
ktime_t ledbus_effect_sample(const struct ledbus_effect *effect, ktime_t now, u16 *levels)
{
	u64 elapsed_us = max_t(s64, ktime_us_delta(now, effect->started), 0);
	unsigned int color;

	if (effect->kind == LEDBUS_EFFECT_PATTERN)
		return ledbus_sample_pattern(effect, now, elapsed_us, levels);

	for (color = 0; color < effect->count; color++)
		levels[color] = ledbus_between(effect->from[color], effect->to[color], elapsed_us,
					       (u64)effect->duration_ms * USEC_PER_MSEC);
	return now;
}
EXPORT_SYMBOL_GPL(ledbus_effect_sample);
