// SPDX-License-Identifier: GPL-2.0
/*
 * Taking what users have changed, and sending it to the chips as one frame.
 */
#include "core/led.h"
#include "core/worker/verify.h"

/* Frames that reach no chip are taken at this pace, or their writer would spin. */
#define LEDBUS_UNSENT_FRAME_NS	(4 * NSEC_PER_MSEC)

/* Copies some of a chip's changed levels to the worker's side. */
static void ledbus_take(struct ledbus_chip_priv *cp, u32 channels)
{
	struct ledbus_base_chip *base = &cp->base;
	u32 from_origin = channels & base->needs_animation & base->fade_origin_valid;
	u32 animated = channels & (base->needs_animation | cp->animate.channels);
	struct ledbus_led *led;
	unsigned int channel;

	cp->taken.channels |= channels;
	cp->taken.animated |= animated;
	cp->taken.from_origin |= from_origin;
	ledbus_base_mark_taken(cp, channels);

	ledbus_take_each(channel, channels)
		cp->levels.target[channel] = base->wanted[channel];
	ledbus_take_each(channel, from_origin)
		cp->levels.shown[channel] = base->fade_origin[channel];
	take_each_led(led, cp, animated)
		led->animate.request = led->base.request;
}

/* Acts on what was taken. Planning an animation takes too long to do under the lock. */
static void ledbus_apply(struct ledbus_chip_priv *cp)
{
	struct ledbus_taken *taken = &cp->taken;
	struct ledbus_led *led;
	unsigned int channel;

	taken->channels &= ~taken->animated;
	ledbus_take_each(channel, taken->channels)
		ledbus_levels_show(cp, channel, cp->levels.target[channel]);

	take_each_led(led, cp, taken->animated)
		ledbus_animate_request(led, taken->from_origin & led->mask);
	taken->from_origin = 0;

	ledbus_levels_queue(cp);
}

/* Takes the first chip of a list. The lock is held for one chip at a time. */
static struct ledbus_chip_priv *ledbus_take_next(struct ledbus_bus_priv *bp,
						 struct list_head *changed)
{
	struct ledbus_chip_priv *cp;

	spin_lock_irq(&bp->lock);
	cp = list_first_entry_or_null(changed, struct ledbus_chip_priv, base.node);
	if (cp)
		ledbus_take(cp, cp->base.changed);
	spin_unlock_irq(&bp->lock);
	return cp;
}

static bool ledbus_frames_reach_a_chip(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip *chip;

	ledbus_for_each_chip(chip, &bp->bus)
		if (ledbus_chip_driven(chip))
			return ledbus_is_live(&bp->bus);
	return false;
}

/* Takes all that users have changed. That makes room for their next frames. */
void ledbus_take_changes(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;
	LIST_HEAD(changed);
	ktime_t thawed_at;
	bool was_frame;

	rt_mutex_lock(&bp->mixer.lock);

	spin_lock_irq(&bp->lock);
	list_splice_init(&bp->base.changed, &changed);
	was_frame = bp->base.frame_waiting;
	bp->base.frame_waiting = false;
	bp->base.urgent = false;
	bp->mixer.changed = false;
	if (was_frame)
		bp->inbox.frame_at = ktime_get();
	thawed_at = bp->inbox.thawed_at;
	ledbus_sync_take(bp);
	spin_unlock_irq(&bp->lock);

	was_frame |= ledbus_take_layers(bp, thawed_at);
	while ((cp = ledbus_take_next(bp, &changed)))
		ledbus_apply(cp);

	rt_mutex_unlock(&bp->mixer.lock);

	if (was_frame) {
		if (!ledbus_frames_reach_a_chip(bp))
			bp->levels.next_frame_at = ktime_get() + LEDBUS_UNSENT_FRAME_NS;
		wake_up_all(&bp->inbox.progress);
	}
	ledbus_review_hw_effects(bp);
}

/*
 * Takes a chip's brightness writes, but nothing of a waiting frame. They can
 * then join the frame that is being sent, which halves their longest wait.
 */
void ledbus_take_brightness(struct ledbus_chip_priv *cp)
{
	if (!READ_ONCE(cp->base.set_by_brightness))
		return;

	spin_lock_irq(&bus_of(cp)->lock);
	ledbus_take(cp, cp->base.set_by_brightness & cp->base.changed);
	spin_unlock_irq(&bus_of(cp)->lock);

	ledbus_apply(cp);
}

ktime_t ledbus_frame_due(struct ledbus_bus_priv *bp)
{
	bool waiting;
	ktime_t due;

	spin_lock_irq(&bp->lock);
	waiting = !list_empty(&bp->base.changed) || bp->base.frame_waiting ||
		  bp->inbox.sync_waiting || bp->hw_effect.stale;
	spin_unlock_irq(&bp->lock);

	if (waiting || !list_empty(&bp->levels.to_send))
		return bp->levels.next_frame_at;

	due = ledbus_layers_due(bp);
	if (ledbus_is_live(&bp->bus))
		due = min(due, bp->animate.next_step_at);
	return max(bp->levels.next_frame_at, due);
}

/* Chips that share a packet have one turn in a frame, together. */
static void ledbus_begin_turn(struct ledbus_chip_priv *cp)
{
	unsigned int count = max(cp->chip.bus->type->chips_per_packet, 1U);
	unsigned int index = rounddown(cp->chip.index, count);
	struct ledbus_chip_priv *member;

	while (count-- && (member = ledbus_chip_at(bus_of(cp), index++))) {
		ledbus_take_brightness(member);
		list_del_init(&member->levels.send_node);
	}
}

/* After a failure the levels stay dirty, and are sent when the chip next answers. */
static void ledbus_send_chip(struct ledbus_chip_priv *cp)
{
	struct ledbus_chip *chip = &cp->chip;
	int error = 0;

	/* An earlier packet, or begin_frame(), may have served it. */
	ledbus_take_brightness(cp);
	if (ledbus_has_levels_to_send(chip))
		ledbus_begin_turn(cp);

	while (!error && ledbus_has_levels_to_send(chip)) {
		bool animations_changed = chip->animations_changed;
		u32 dirty = chip->dirty;

		error = ops_of(cp)->send_levels(chip);
		ledbus_serve_watchdogs(chip->bus);

		/* No progress: what was sent was reported lost. Leave it to the next frame. */
		if (chip->dirty == dirty && chip->animations_changed == animations_changed)
			break;
	}

	list_del_init(&cp->levels.send_node);
	if (error)
		ledbus_handle_result(cp, error);
	else
		ledbus_levels_queue(cp);
}

void ledbus_send_frame(struct ledbus_bus_priv *bp)
{
	const struct ledbus_type *type = bp->bus.type;
	struct ledbus_levels *levels = &bp->levels;
	struct ledbus_chip_priv *cp;
	LIST_HEAD(frame);
	bool lone;

	ledbus_take_changes(bp);
	ledbus_animate_step(bp);
	if (list_empty(&levels->to_send))
		return;

	list_splice_init(&levels->to_send, &frame);
	lone = list_is_singular(&frame) &&
	       ktime_ms_delta(ktime_get(), levels->sent_at) >= LEDBUS_STILL_MS;

	if (type->ops->begin_frame)
		type->ops->begin_frame(&bp->bus);

	do {
		cp = list_first_entry(&frame, struct ledbus_chip_priv, levels.send_node);
		ledbus_send_chip(cp);
	} while (!list_empty(&frame));

	if (type->ops->end_frame) {
		ktime_t ready_at = type->ops->end_frame(&bp->bus);

		levels->next_frame_at = max(levels->next_frame_at, ready_at);
	}
	levels->sent_at = ktime_get();

	if (lone && type->verify_early)
		ledbus_verify_now(cp);
}
