// SPDX-License-Identifier: GPL-2.0
/*
 * From wanted levels to the wire.
 *
 * A level passes through four arrays: wanted, which users write; target, the
 * worker's copy; shown, with effects applied; and the chip's levels, which are
 * the same unless the bus's goal overrides them.
 */
#include "core/internal.h"

/* Frames that reach no chip are paced too, or their writer would spin. */
#define LEDBUS_BLIND_FRAME_NS	(4 * NSEC_PER_MSEC)

/* Marks wanted levels as changed. Needs the lock. */
void ledbus_want(struct ledbus_slot *slot, u32 channels)
{
	struct ledbus_core *core = slot_core(slot);

	if (!channels || core->closed)
		return;

	if (list_empty(&core->changed))
		ledbus_kick(core);
	if (!slot->changed)
		list_add_tail(&slot->changed_node, &core->changed);

	slot->changed |= channels;
	slot->chip.keep &= ~channels;
}

/*
 * Among frames, a brightness could wait for the rest of one, then for chores,
 * and then for all of the next. So its chip goes first. Needs the lock.
 */
void ledbus_hurry(struct ledbus_slot *slot)
{
	struct ledbus_core *core = slot_core(slot);

	if (core->frame_waiting && slot->changed) {
		list_move(&slot->changed_node, &core->changed);
		WRITE_ONCE(core->urgent, true);
	}
}

/* The channels that take their levels from the host */
static u32 ledbus_host_channels(const struct ledbus_slot *slot)
{
	u32 claimed = ledbus_is_live(slot->chip.bus) ? slot->claimed : 0;

	return ledbus_all_channels(&slot->chip) & ~(slot->chip.playing | claimed);
}

static bool ledbus_has_news(const struct ledbus_slot *slot)
{
	return ledbus_slot_driven(slot) && (slot->chip.dirty || slot->chip.effects_changed);
}

void ledbus_queue_levels(struct ledbus_slot *slot)
{
	u32 host = ledbus_host_channels(slot);

	slot->chip.dirty &= host;
	if (slot->unconfirmed & ~host)
		ledbus_levels_confirmed(&slot->chip, ~host);

	if (ledbus_has_news(slot) && list_empty(&slot->sending))
		list_add_tail(&slot->sending, &slot_core(slot)->sending);
}

static void ledbus_set_level(struct ledbus_slot *slot, unsigned int channel, u16 level)
{
	if (slot->chip.levels[channel] != level) {
		slot->chip.levels[channel] = level;
		slot->chip.dirty |= BIT(channel);
	}
}

/* Follow this with ledbus_queue_levels(). */
void ledbus_show(struct ledbus_slot *slot, unsigned int channel, u16 level)
{
	slot->shown[channel] = level;
	if (ledbus_is_live(slot->chip.bus))
		ledbus_set_level(slot, channel, level);
}

/* Works out a chip's levels anew, after a change of goal or of its limp-home levels. */
void ledbus_show_again(struct ledbus_slot *slot)
{
	enum ledbus_goal goal = slot_core(slot)->goal;
	u32 channels = ledbus_all_channels(&slot->chip);
	const u16 *levels = goal == LEDBUS_GOAL_LIMP_HOME ? slot->chip.limp_home : slot->shown;
	u32 lit = ledbus_lit_channels(slot, goal);
	unsigned int channel;

	ledbus_take_each(channel, channels)
		ledbus_set_level(slot, channel, lit & BIT(channel) ? levels[channel] : 0);
	ledbus_queue_levels(slot);
}

/**
 * ledbus_levels_sent() - tell that levels are on their way to a chip
 * @chip: the chip
 * @channels: which; they are no longer dirty, and will be checked
 */
void ledbus_levels_sent(struct ledbus_chip *chip, u32 channels)
{
	struct ledbus_slot *slot = to_slot(chip);

	channels &= ledbus_host_channels(slot);
	chip->dirty &= ~channels;
	ledbus_expect(slot, channels);
	ledbus_track_coverage(slot, channels);
}
EXPORT_SYMBOL_GPL(ledbus_levels_sent);

/**
 * ledbus_levels_lost() - have levels sent again
 * @chip: the chip
 * @channels: those that did not arrive, or may not have
 */
void ledbus_levels_lost(struct ledbus_chip *chip, u32 channels)
{
	chip->dirty |= channels;
	ledbus_queue_levels(to_slot(chip));
}
EXPORT_SYMBOL_GPL(ledbus_levels_lost);

/**
 * ledbus_levels_hold() - keep the next frame back
 * @bus: the bus
 * @until: the earliest time for it. Chores have the wire meanwhile.
 */
void ledbus_levels_hold(struct ledbus *bus, ktime_t until)
{
	to_core(bus)->levels_at = until;
}
EXPORT_SYMBOL_GPL(ledbus_levels_hold);

/**
 * ledbus_levels_claim() - say which channels a chip's routine drives
 * @chip: the chip
 * @channels: all of them. They are not dirty while the bus is live, and those
 *	that are given back get their levels again.
 */
void ledbus_levels_claim(struct ledbus_chip *chip, u32 channels)
{
	struct ledbus_slot *slot = to_slot(chip);
	u32 released = slot->claimed & ~channels;

	WRITE_ONCE(slot->claimed, channels);
	ledbus_levels_lost(chip, released);
}
EXPORT_SYMBOL_GPL(ledbus_levels_claim);

/**
 * ledbus_levels_adopt() - take over what a chip is showing
 * @chip: the chip, from within its start()
 * @levels: one for each channel. Only those in &ledbus_chip.keep count.
 */
void ledbus_levels_adopt(struct ledbus_chip *chip, const u16 *levels)
{
	struct ledbus_slot *slot = to_slot(chip);
	struct ledbus_core *core = slot_core(slot);
	struct ledbus_led *led;
	unsigned int channel;
	u32 channels;

	spin_lock_irq(&core->lock);
	channels = chip->keep;
	ledbus_take_each(channel, channels) {
		slot->wanted[channel] = min(levels[channel], chip->top[channel]);
		slot->target[channel] = slot->wanted[channel];
		slot->shown[channel] = slot->wanted[channel];
	}
	take_each_led(led, slot, chip->keep)
		ledbus_led_assume(led, slot->wanted);
	spin_unlock_irq(&core->lock);

	ledbus_show_again(slot);
}
EXPORT_SYMBOL_GPL(ledbus_levels_adopt);

/**
 * ledbus_report_limp_home() - tell what a chip will show in limp-home
 * @chip: the chip
 * @levels: one for each channel
 */
void ledbus_report_limp_home(struct ledbus_chip *chip, const u16 *levels)
{
	memcpy(chip->limp_home, levels, chip->bus->type->channels * sizeof(*levels));
	ledbus_show_again(to_slot(chip));
}
EXPORT_SYMBOL_GPL(ledbus_report_limp_home);

/* Copies some of a chip's changed levels to the worker's side. Needs the lock. */
static void ledbus_take(struct ledbus_slot *slot, u32 channels)
{
	u32 effects = channels & (slot->special | slot->animated);
	u32 copied = channels;
	struct ledbus_led *led;
	unsigned int channel;

	ledbus_take_each(channel, copied) {
		slot->target[channel] = slot->wanted[channel];
		if (slot->jumped & slot->special & BIT(channel))
			slot->shown[channel] = slot->origin[channel];
	}

	slot->taken |= channels;
	slot->taken_effects |= effects;
	slot->taken_jumps |= channels & slot->jumped & slot->special;
	take_each_led(led, slot, effects)
		led->taken = led->wish;

	slot->changed &= ~channels;
	slot->single &= ~channels;
	slot->special &= ~channels;
	slot->jumped &= ~channels;
	if (!slot->changed)
		list_del_init(&slot->changed_node);
}

/* Acts on what was taken. Planning an effect is too much work to do under the lock. */
static void ledbus_apply(struct ledbus_slot *slot)
{
	struct ledbus_led *led;
	unsigned int channel;

	slot->taken &= ~slot->taken_effects;
	ledbus_take_each(channel, slot->taken)
		ledbus_show(slot, channel, slot->target[channel]);

	take_each_led(led, slot, slot->taken_effects)
		ledbus_animate(led, slot->taken_jumps & led->mask);
	slot->taken_jumps = 0;

	ledbus_queue_levels(slot);
}

void ledbus_take_frame(struct ledbus_core *core)
{
	struct ledbus_slot *slot, *next;
	bool was_frame, seen = false;
	LIST_HEAD(taken);
	u64 sync_asked;

	spin_lock_irq(&core->lock);
	list_for_each_entry_safe(slot, next, &core->changed, changed_node) {
		ledbus_take(slot, slot->changed);
		list_add_tail(&slot->taken_node, &taken);
	}
	was_frame = core->frame_waiting;
	core->frame_waiting = false;
	core->urgent = false;
	sync_asked = core->sync_asked;
	spin_unlock_irq(&core->lock);

	list_for_each_entry(slot, &taken, taken_node) {
		ledbus_apply(slot);
		seen |= ledbus_slot_driven(slot);
	}
	ledbus_sync_begin(core, sync_asked);

	if (!was_frame)
		return;

	if (!seen || !ledbus_is_live(&core->bus))
		core->levels_at = ktime_add_ns(ktime_get(), LEDBUS_BLIND_FRAME_NS);
	wake_up_all(&core->progress);
}

/*
 * A brightness written while a frame goes out joins that frame if its chip is
 * still to come. That halves the longest wait on a busy wire.
 */
void ledbus_take_latecomers(struct ledbus_slot *slot)
{
	struct ledbus_core *core = slot_core(slot);

	if (!READ_ONCE(slot->single))
		return;

	spin_lock_irq(&core->lock);
	ledbus_take(slot, slot->single & slot->changed);
	spin_unlock_irq(&core->lock);

	ledbus_apply(slot);
}

/**
 * ledbus_levels_bring_along() - give a chip its turn in a frame, together with another
 * @chip: a chip whose dirty levels the present send_levels() is going to send too
 *
 * Its levels are brought up to date, and it gets no turn of its own. That would
 * cost a packet for whatever has been written in between.
 */
void ledbus_levels_bring_along(struct ledbus_chip *chip)
{
	ledbus_take_latecomers(to_slot(chip));
	list_del_init(&to_slot(chip)->sending);
}
EXPORT_SYMBOL_GPL(ledbus_levels_bring_along);

ktime_t ledbus_levels_due(struct ledbus_core *core)
{
	bool waiting;

	spin_lock_irq(&core->lock);
	waiting = !list_empty(&core->changed) || core->frame_waiting ||
		  (core->sync_taken == core->sync_done && core->sync_asked != core->sync_taken);
	spin_unlock_irq(&core->lock);

	if (waiting || !list_empty(&core->sending))
		return core->levels_at;
	return ledbus_is_live(&core->bus) ? max(core->levels_at, core->effects_at) : KTIME_MAX;
}

/* After a failure the levels stay dirty, and go again when the chip next answers. */
static void ledbus_send_chip(struct ledbus_slot *slot)
{
	struct ledbus_chip *chip = &slot->chip;
	int error = 0;

	ledbus_take_latecomers(slot);

	while (!error && ledbus_has_news(slot)) {
		bool effects_changed = chip->effects_changed;
		u32 dirty = chip->dirty;

		error = slot_ops(slot)->send_levels(chip);
		ledbus_serve_watchdogs(chip->bus);

		/* What it sent was lost at once. The next frame will have it. */
		if (chip->dirty == dirty && chip->effects_changed == effects_changed)
			break;
	}

	list_del_init(&slot->sending);
	if (error)
		ledbus_chip_outcome(slot, error);
	else
		ledbus_queue_levels(slot);
}

void ledbus_send_frame(struct ledbus_core *core)
{
	const struct ledbus_ops *ops = core->bus.type->ops;
	LIST_HEAD(frame);

	ledbus_take_frame(core);
	ledbus_animate_step(core);
	if (list_empty(&core->sending))
		return;

	list_splice_init(&core->sending, &frame);
	if (ops->begin_frame)
		ops->begin_frame(&core->bus);

	while (!list_empty(&frame))
		ledbus_send_chip(list_first_entry(&frame, struct ledbus_slot, sending));

	if (ops->end_frame)
		ops->end_frame(&core->bus);
	core->sent_at = ktime_get();
}
