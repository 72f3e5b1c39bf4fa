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
void ledbus_want(struct ledbus_chip_priv *cp, u32 channels)
{
	struct ledbus_bus_priv *bp = bus_of(cp);

	if (!channels || bp->inbox.closed)
		return;

	if (list_empty(&bp->base.changed))
		ledbus_kick(bp);
	if (!cp->base.changed)
		list_add_tail(&cp->base.node, &bp->base.changed);

	cp->base.changed |= channels;
	cp->chip.keep &= ~channels;
}

/*
 * Among frames, a brightness could wait for the rest of one, then for chores,
 * and then for all of the next. So its chip goes first. Needs the lock.
 */
void ledbus_hurry(struct ledbus_chip_priv *cp)
{
	struct ledbus_bus_priv *bp = bus_of(cp);

	if (bp->base.frame_waiting && cp->base.changed) {
		list_move(&cp->base.node, &bp->base.changed);
		WRITE_ONCE(bp->base.urgent, true);
	}
}

/* The channels that take their levels from the host */
static u32 ledbus_host_channels(const struct ledbus_chip_priv *cp)
{
	u32 claimed = ledbus_is_live(cp->chip.bus) ? cp->levels.claimed : 0;

	return ledbus_all_channels(&cp->chip) & ~(cp->chip.playing | claimed);
}

static bool ledbus_has_news(const struct ledbus_chip_priv *cp)
{
	return ledbus_chip_driven(cp) && (cp->chip.dirty || cp->chip.animations_changed);
}

void ledbus_queue_levels(struct ledbus_chip_priv *cp)
{
	u32 host = ledbus_host_channels(cp);

	cp->chip.dirty &= host;
	if (cp->levels.unconfirmed & ~host)
		ledbus_levels_confirmed(&cp->chip, ~host);

	if (ledbus_has_news(cp) && list_empty(&cp->levels.send_node))
		list_add_tail(&cp->levels.send_node, &bus_of(cp)->levels.to_send);
}

static void ledbus_set_level(struct ledbus_chip_priv *cp, unsigned int channel, u16 level)
{
	if (cp->chip.levels[channel] != level) {
		cp->chip.levels[channel] = level;
		cp->chip.dirty |= BIT(channel);
	}
}

/* Follow this with ledbus_queue_levels(). */
void ledbus_show(struct ledbus_chip_priv *cp, unsigned int channel, u16 level)
{
	cp->levels.shown[channel] = level;
	if (ledbus_is_live(cp->chip.bus))
		ledbus_set_level(cp, channel, level);
}

/* Works out a chip's levels anew, after a change of goal or of its limp-home levels. */
void ledbus_show_again(struct ledbus_chip_priv *cp)
{
	enum ledbus_mode goal = bus_of(cp)->mode.target;
	u32 channels = ledbus_all_channels(&cp->chip);
	const u16 *levels = goal == LEDBUS_MODE_LIMP_HOME ? cp->chip.limp_home : cp->levels.shown;
	u32 lit = ledbus_lit_channels(cp, goal);
	unsigned int channel;

	ledbus_take_each(channel, channels)
		ledbus_set_level(cp, channel, lit & BIT(channel) ? levels[channel] : 0);
	ledbus_queue_levels(cp);
}

/**
 * ledbus_levels_sent() - tell that levels are on their way to a chip
 * @chip: the chip
 * @channels: which; they are no longer dirty, and will be checked
 */
void ledbus_levels_sent(struct ledbus_chip *chip, u32 channels)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	channels &= ledbus_host_channels(cp);
	chip->dirty &= ~channels;
	ledbus_expect(cp, channels);
	ledbus_track_coverage(cp, channels);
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
	ledbus_queue_levels(to_chip_priv(chip));
}
EXPORT_SYMBOL_GPL(ledbus_levels_lost);

/**
 * ledbus_levels_hold() - keep the next frame back
 * @bus: the bus
 * @until: the earliest time for it. Chores have the wire meanwhile.
 */
void ledbus_levels_hold(struct ledbus *bus, ktime_t until)
{
	to_bus_priv(bus)->levels.next_frame_at = until;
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
	struct ledbus_chip_priv *cp = to_chip_priv(chip);
	u32 released = cp->levels.claimed & ~channels;

	WRITE_ONCE(cp->levels.claimed, channels);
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
	struct ledbus_chip_priv *cp = to_chip_priv(chip);
	struct ledbus_bus_priv *bp = bus_of(cp);
	struct ledbus_led *led;
	unsigned int channel;
	u32 channels;

	spin_lock_irq(&bp->lock);
	channels = chip->keep;
	ledbus_take_each(channel, channels) {
		cp->base.wanted[channel] = min(levels[channel], chip->top[channel]);
		cp->levels.target[channel] = cp->base.wanted[channel];
		cp->levels.shown[channel] = cp->base.wanted[channel];
	}
	take_each_led(led, cp, chip->keep)
		ledbus_led_assume(led, cp->base.wanted);
	spin_unlock_irq(&bp->lock);

	ledbus_show_again(cp);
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
	ledbus_show_again(to_chip_priv(chip));
}
EXPORT_SYMBOL_GPL(ledbus_report_limp_home);

/* Copies some of a chip's changed levels to the worker's side. Needs the lock. */
static void ledbus_take(struct ledbus_chip_priv *cp, u32 channels)
{
	u32 effects = channels & (cp->base.needs_animation | cp->animate.channels);
	u32 copied = channels;
	struct ledbus_led *led;
	unsigned int channel;

	ledbus_take_each(channel, copied) {
		cp->levels.target[channel] = cp->base.wanted[channel];
		if (cp->base.fade_origin_valid & cp->base.needs_animation & BIT(channel))
			cp->levels.shown[channel] = cp->base.fade_origin[channel];
	}

	cp->taken.channels |= channels;
	cp->taken.animated |= effects;
	cp->taken.from_origin |= channels & cp->base.fade_origin_valid & cp->base.needs_animation;
	take_each_led(led, cp, effects)
		led->animate.request = led->base.request;

	cp->base.changed &= ~channels;
	cp->base.set_by_brightness &= ~channels;
	cp->base.needs_animation &= ~channels;
	cp->base.fade_origin_valid &= ~channels;
	if (!cp->base.changed)
		list_del_init(&cp->base.node);
}

/* Acts on what was taken. Planning an effect is too much work to do under the lock. */
static void ledbus_apply(struct ledbus_chip_priv *cp)
{
	struct ledbus_led *led;
	unsigned int channel;

	cp->taken.channels &= ~cp->taken.animated;
	ledbus_take_each(channel, cp->taken.channels)
		ledbus_show(cp, channel, cp->levels.target[channel]);

	take_each_led(led, cp, cp->taken.animated)
		ledbus_animate(led, cp->taken.from_origin & led->mask);
	cp->taken.from_origin = 0;

	ledbus_queue_levels(cp);
}

void ledbus_take_frame(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp, *next;
	bool was_frame, seen = false;
	LIST_HEAD(taken);
	u64 sync_asked;

	spin_lock_irq(&bp->lock);
	list_for_each_entry_safe(cp, next, &bp->base.changed, base.node) {
		ledbus_take(cp, cp->base.changed);
		list_add_tail(&cp->taken.node, &taken);
	}
	was_frame = bp->base.frame_waiting;
	bp->base.frame_waiting = false;
	bp->base.urgent = false;
	sync_asked = bp->inbox.sync_asked;
	spin_unlock_irq(&bp->lock);

	list_for_each_entry(cp, &taken, taken.node) {
		ledbus_apply(cp);
		seen |= ledbus_chip_driven(cp);
	}
	ledbus_sync_begin(bp, sync_asked);

	if (!was_frame)
		return;

	if (!seen || !ledbus_is_live(&bp->bus))
		bp->levels.next_frame_at = ktime_add_ns(ktime_get(), LEDBUS_BLIND_FRAME_NS);
	wake_up_all(&bp->inbox.progress);
}

/*
 * A brightness written while a frame goes out joins that frame if its chip is
 * still to come. That halves the longest wait on a busy wire.
 */
void ledbus_take_latecomers(struct ledbus_chip_priv *cp)
{
	struct ledbus_bus_priv *bp = bus_of(cp);

	if (!READ_ONCE(cp->base.set_by_brightness))
		return;

	spin_lock_irq(&bp->lock);
	ledbus_take(cp, cp->base.set_by_brightness & cp->base.changed);
	spin_unlock_irq(&bp->lock);

	ledbus_apply(cp);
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
	ledbus_take_latecomers(to_chip_priv(chip));
	list_del_init(&to_chip_priv(chip)->levels.send_node);
}
EXPORT_SYMBOL_GPL(ledbus_levels_bring_along);

ktime_t ledbus_levels_due(struct ledbus_bus_priv *bp)
{
	bool waiting;

	spin_lock_irq(&bp->lock);
	waiting = !list_empty(&bp->base.changed) || bp->base.frame_waiting ||
		  (bp->sync.ticket == bp->inbox.sync_done && bp->inbox.sync_asked != bp->sync.ticket);
	spin_unlock_irq(&bp->lock);

	if (waiting || !list_empty(&bp->levels.to_send))
		return bp->levels.next_frame_at;
	return ledbus_is_live(&bp->bus) ? max(bp->levels.next_frame_at, bp->animate.next_step_at) : KTIME_MAX;
}

/* After a failure the levels stay dirty, and go again when the chip next answers. */
static void ledbus_send_chip(struct ledbus_chip_priv *cp)
{
	struct ledbus_chip *chip = &cp->chip;
	int error = 0;

	ledbus_take_latecomers(cp);

	while (!error && ledbus_has_news(cp)) {
		bool animations_changed = chip->animations_changed;
		u32 dirty = chip->dirty;

		error = ops_of(cp)->send_levels(chip);
		ledbus_serve_watchdogs(chip->bus);

		/* What it sent was lost at once. The next frame will have it. */
		if (chip->dirty == dirty && chip->animations_changed == animations_changed)
			break;
	}

	list_del_init(&cp->levels.send_node);
	if (error)
		ledbus_chip_outcome(cp, error);
	else
		ledbus_queue_levels(cp);
}

void ledbus_send_frame(struct ledbus_bus_priv *bp)
{
	const struct ledbus_ops *ops = bp->bus.type->ops;
	LIST_HEAD(frame);

	ledbus_take_frame(bp);
	ledbus_animate_step(bp);
	if (list_empty(&bp->levels.to_send))
		return;

	list_splice_init(&bp->levels.to_send, &frame);
	if (ops->begin_frame)
		ops->begin_frame(&bp->bus);

	while (!list_empty(&frame))
		ledbus_send_chip(list_first_entry(&frame, struct ledbus_chip_priv, levels.send_node));

	if (ops->end_frame)
		ops->end_frame(&bp->bus);
	bp->levels.sent_at = ktime_get();
}
