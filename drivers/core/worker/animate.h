/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_ANIMATE_H
#define LEDBUS_WORKER_ANIMATE_H

#include <linux/list.h>

#include "core/mix/animation.h"
#include "core/mix/base.h"

struct ledbus_bus_priv;

/**
 * struct ledbus_animate_led - one LED's animation
 * @request: the request that the worker took last
 * @anim: the animation that runs, if its kind is not %LEDBUS_ANIMATION_NONE
 * @blink: the steps of @anim while it is a blink
 * @pattern: what was written to hw_pattern, or NULL
 * @node: in &ledbus_animate.leds while @anim runs
 */
struct ledbus_animate_led {
	struct ledbus_led_request request;
	struct ledbus_animation anim;
	struct led_pattern blink[LEDBUS_BLINK_STEPS];
	struct ledbus_pattern *pattern;
	struct list_head node;
};

/**
 * struct ledbus_animate_chip - one chip's animations
 * @channels: those that have one, on the chip or in the worker
 */
struct ledbus_animate_chip {
	u32 channels;
};

/**
 * struct ledbus_animate - a bus's animations
 * @leds: the LEDs that have one
 * @next_step_at: when one of them needs its next step
 */
struct ledbus_animate {
	struct list_head leds;
	ktime_t next_step_at;
};

void ledbus_animate_request(struct ledbus_led *led, bool from_shown);
void ledbus_animate_step(struct ledbus_bus_priv *bp);
void ledbus_animate_on_host(struct ledbus_chip_priv *cp, u32 channels);
void ledbus_animate_estimate(struct ledbus_chip_priv *cp, u16 *levels);
void ledbus_animate_restart(struct ledbus_chip_priv *cp);
void ledbus_animate_pause(struct ledbus_bus_priv *bp);
void ledbus_animate_resume(struct ledbus_bus_priv *bp);
const char *ledbus_pattern_begin(struct ledbus_led *led, struct ledbus_pattern *pattern);
void ledbus_pattern_end(struct ledbus_led *led);

#endif
