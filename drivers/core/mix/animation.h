/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_MIX_ANIMATION_H
#define LEDBUS_MIX_ANIMATION_H

#include <ledbus/animation.h>

/* The host moves a fade or a ramp 125 times a second. */
#define LEDBUS_STEP_MS		8
#define LEDBUS_BLINK_STEPS	4

/**
 * struct ledbus_pattern - a copy of what was written to hw_pattern
 * @repeat: 0 is for ever
 * @count: the length of @steps
 * @steps: brightness and time
 */
struct ledbus_pattern {
	unsigned int repeat;
	unsigned int count;
	struct led_pattern steps[];
};

void ledbus_blink_steps(struct led_pattern *steps, int brightness, u32 on_ms, u32 off_ms);
void ledbus_animation_set_steps(struct ledbus_animation *anim, const struct led_pattern *steps,
				unsigned int count, unsigned int repeat);

/* Takes what ledbus_animation_sample() has returned for @now. */
static inline ktime_t ledbus_next_step_at(ktime_t steady_until, ktime_t now)
{
	return steady_until > now ? steady_until : ktime_add_ms(now, LEDBUS_STEP_MS);
}

#endif
