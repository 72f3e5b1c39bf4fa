/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_MIX_TIMELINE_H
#define LEDBUS_MIX_TIMELINE_H

#include "core/mix/animation.h"

/* A group's brightness goes to 255. It is kept finer than that, for smooth fades. */
#define LEDBUS_GROUP_MAX	255
#define LEDBUS_GROUP_FULL	U16_MAX

/**
 * struct ledbus_moment - a group at one time
 * @level: its brightness, up to %LEDBUS_GROUP_FULL
 * @on: it is on. A fade or a ramp counts as on from end to end.
 * @since: when it last turned on or off
 */
struct ledbus_moment {
	u16 level;
	bool on;
	ktime_t since;
};

/**
 * struct ledbus_timeline - a group's brightness as a function of time
 * @before: what it is until @anim starts
 * @anim: what it does from then on. A plain brightness is a fade that takes no time.
 */
struct ledbus_timeline {
	struct ledbus_moment before;
	struct ledbus_animation anim;
};

void ledbus_timeline_init(struct ledbus_timeline *line);
void ledbus_timeline_fade(struct ledbus_timeline *line, ktime_t now, u16 level, u32 ms);
void ledbus_timeline_play(struct ledbus_timeline *line, ktime_t now, ktime_t start, u16 level,
			  const struct ledbus_pattern *pattern);
ktime_t ledbus_timeline_sample(const struct ledbus_timeline *line, ktime_t now,
			       struct ledbus_moment *moment);

#endif
