// SPDX-License-Identifier: GPL-2.0
/*
 * A group as an LED-class device. Each operation only changes the group's timeline.
 */
#include <linux/slab.h>

#include "core/user/device.h"
#include "core/user/group.h"

#define to_group(c)	container_of(c, struct ledbus_group, cdev)

static u16 ledbus_group_level(unsigned int brightness)
{
	return brightness * (LEDBUS_GROUP_FULL / LEDBUS_GROUP_MAX);
}

static bool ledbus_group_plays(const struct ledbus_group *group,
			       const struct ledbus_pattern *pattern)
{
	return pattern && group->line.anim.kind == LEDBUS_ANIMATION_PATTERN &&
	       group->line.anim.steps == pattern->steps;
}

/* Stops the group where it is, so that it no longer refers to any steps. */
static u16 ledbus_group_freeze(struct ledbus_group *group, ktime_t now)
{
	struct ledbus_moment moment;

	ledbus_timeline_sample(&group->line, now, &moment);
	ledbus_timeline_fade(&group->line, now, moment.level, 0);
	return moment.level;
}

static void ledbus_group_brightness_set(struct led_classdev *cdev, enum led_brightness brightness)
{
	struct ledbus_group *group = to_group(cdev);
	bool triggered = ledbus_has_trigger(cdev);
	u32 fade_ms = READ_ONCE(group->fade_ms);
	unsigned long flags;

	spin_lock_irqsave(&group->lock, flags);

	/* As on an LED, triggers do not fade, and only 0 ends a blink. */
	if (triggered || (group->triggered && !brightness))
		fade_ms = 0;
	group->triggered = triggered;

	if (brightness && ledbus_group_plays(group, group->blink))
		group->line.anim.to[0] = ledbus_group_level(brightness);
	else
		ledbus_timeline_fade(&group->line, ktime_get(), ledbus_group_level(brightness),
				     fade_ms);

	ledbus_group_changed(group);
	spin_unlock_irqrestore(&group->lock, flags);
}

static void ledbus_group_play(struct ledbus_group *group, ktime_t now, unsigned int brightness,
			      const struct ledbus_pattern *pattern)
{
	ledbus_timeline_play(&group->line, now, group->start_at ?: now,
			     ledbus_group_level(brightness), pattern);
	group->cdev.brightness = brightness;
	group->triggered = true;
}

static int ledbus_group_blink_set(struct led_classdev *cdev, unsigned long *on_ms,
				  unsigned long *off_ms)
{
	struct ledbus_group *group = to_group(cdev);
	bool playable = ledbus_check_blink(on_ms, off_ms);
	unsigned long flags;
	ktime_t now;

	spin_lock_irqsave(&group->lock, flags);
	now = ktime_get();
	ledbus_group_freeze(group, now);
	if (playable) {
		ledbus_blink_steps(group->blink->steps, LEDBUS_GROUP_MAX, *on_ms, *off_ms);
		ledbus_group_play(group, now, cdev->brightness ?: LEDBUS_GROUP_MAX, group->blink);
	}
	ledbus_group_changed(group);
	spin_unlock_irqrestore(&group->lock, flags);

	return playable ? 0 : -EINVAL;
}

static void ledbus_group_replace_pattern(struct ledbus_group *group, struct ledbus_pattern *pattern)
{
	ktime_t now;

	spin_lock_irq(&group->lock);
	now = ktime_get();
	if (pattern)
		ledbus_group_play(group, now, LEDBUS_GROUP_MAX, pattern);
	else if (ledbus_group_plays(group, group->pattern))
		group->cdev.brightness = DIV_ROUND_UP(ledbus_group_freeze(group, now),
						      ledbus_group_level(1));
	swap(group->pattern, pattern);
	ledbus_group_changed(group);
	spin_unlock_irq(&group->lock);

	kfree(pattern);
}

static int ledbus_group_pattern_set(struct led_classdev *cdev, struct led_pattern *steps, u32 count,
				    int repeat)
{
	struct ledbus_pattern *pattern = ledbus_copy_pattern(cdev, steps, count, repeat);

	if (IS_ERR(pattern))
		return PTR_ERR(pattern);

	ledbus_group_replace_pattern(to_group(cdev), pattern);
	return 0;
}

static int ledbus_group_pattern_clear(struct led_classdev *cdev)
{
	ledbus_group_replace_pattern(to_group(cdev), NULL);
	return 0;
}

/* Readies a zeroed group, which lives as long as @dev is bound. */
int ledbus_group_init(struct device *dev, struct ledbus_group *group)
{
	struct led_classdev *cdev = &group->cdev;

	group->blink = devm_kzalloc(dev, struct_size(group->blink, steps, LEDBUS_BLINK_STEPS),
				    GFP_KERNEL);
	if (!group->blink)
		return -ENOMEM;

	group->blink->count = LEDBUS_BLINK_STEPS;
	group->serial = ledbus_layer_serial();
	group->faults = LEDBUS_GROUP_OFFLINE;
	spin_lock_init(&group->lock);
	INIT_LIST_HEAD(&group->parts);
	ledbus_timeline_init(&group->line);

	cdev->max_brightness = LEDBUS_GROUP_MAX;
	cdev->brightness_set = ledbus_group_brightness_set;
	cdev->blink_set = ledbus_group_blink_set;
	cdev->pattern_set = ledbus_group_pattern_set;
	cdev->pattern_clear = ledbus_group_pattern_clear;
	cdev->groups = ledbus_group_attr_groups;
	return 0;
}
