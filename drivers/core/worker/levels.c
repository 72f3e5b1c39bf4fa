// SPDX-License-Identifier: GPL-2.0
/*
 * What each channel is to show, and whether the chip is known to show it.
 *
 * A level passes through four arrays. Users write "wanted". The worker copies
 * that to "target", and applies animations to get "shown". Layers, light and the
 * bus's mode make the chip's "levels" of that. A channel whose level has changed
 * is dirty until it is sent, and then unconfirmed until it is read back.
 */
#include "core/led.h"

/* The channels whose levels come from the host, and not from the chip's engine */
static u32 ledbus_host_channels(const struct ledbus_chip_priv *cp)
{
	u32 claimed = ledbus_is_live(cp->chip.bus) ? cp->levels.claimed : 0;

	return ledbus_all_channels(&cp->chip) & ~(cp->chip.playing | claimed);
}

/* Puts a chip into the next frame, if it has anything to be sent. */
void ledbus_levels_queue(struct ledbus_chip_priv *cp)
{
	u32 host = ledbus_host_channels(cp);

	cp->chip.dirty &= host;
	if (cp->levels.unconfirmed & ~host)
		ledbus_levels_confirmed(&cp->chip, ~host);

	if (ledbus_has_levels_to_send(&cp->chip) && list_empty(&cp->levels.send_node))
		list_add_tail(&cp->levels.send_node, &bus_of(cp)->levels.to_send);
}

/* Returns the channels on which the base does not show. */
u32 ledbus_covered_channels(const struct ledbus_chip_priv *cp)
{
	return bus_of(cp)->mode.base_limps ? cp->chip.used : cp->levels.cover.channels;
}

/* Returns the channels on which the base would be scaled. */
u32 ledbus_scaled_channels(const struct ledbus_chip_priv *cp)
{
	const struct ledbus_levels *levels = &bus_of(cp)->levels;
	u32 channels = cp->chip.used, scaled = 0;
	unsigned int channel;

	if (levels->dimmer < LEDBUS_UNITY || levels->derating < LEDBUS_UNITY)
		return channels;

	ledbus_take_each(channel, channels)
		if (cp->levels.gain[channel] < LEDBUS_UNITY)
			scaled |= BIT(channel);
	return scaled;
}

u32 ledbus_overridden_channels(const struct ledbus_chip_priv *cp)
{
	return ledbus_covered_channels(cp) | ledbus_scaled_channels(cp);
}

u16 ledbus_mixed_level(const struct ledbus_chip_priv *cp, unsigned int channel)
{
	if (cp->levels.cover.channels & BIT(channel))
		return min(cp->levels.cover.levels[channel], cp->chip.top[channel]);
	if (bus_of(cp)->mode.base_limps)
		return cp->chip.limp_home[channel];
	return cp->levels.shown[channel];
}

static u16 ledbus_scaled_level(const struct ledbus_chip_priv *cp, unsigned int channel)
{
	const u32 unity = LEDBUS_UNITY * LEDBUS_UNITY * LEDBUS_UNITY;
	const struct ledbus_cover *cover = &cp->levels.cover;
	const struct ledbus_bus_priv *bp = bus_of(cp);
	u16 level = ledbus_mixed_level(cp, channel);
	u32 factor = bp->levels.derating;

	factor *= cover->no_gain & BIT(channel) ? LEDBUS_UNITY : cp->levels.gain[channel];
	factor *= cover->no_dimmer & BIT(channel) ? LEDBUS_UNITY : bp->levels.dimmer;

	/* Limp-home levels are never scaled. */
	if (factor == unity || (bp->mode.base_limps && !(cover->channels & BIT(channel))))
		return level;
	return ledbus_scale(ledbus_curve_of(&bp->bus), level, factor, unity);
}

static u16 ledbus_output(const struct ledbus_chip_priv *cp, unsigned int channel)
{
	u16 level = ledbus_scaled_level(cp, channel);

	switch (bus_of(cp)->mode.target) {
	case LEDBUS_MODE_RUN:
		return level;
	case LEDBUS_MODE_LIMP_HOME:
		return cp->chip.limp_home[channel];
	case LEDBUS_MODE_SUSPEND:
		return cp->lit_in_suspend & BIT(channel) ? level : 0;
	case LEDBUS_MODE_SHUTDOWN:
		return cp->lit_in_shutdown & BIT(channel) ? level : 0;
	default:
		return 0;
	}
}

static void ledbus_update_output(struct ledbus_chip_priv *cp, unsigned int channel)
{
	u16 level = ledbus_output(cp, channel);

	if (cp->chip.levels[channel] != level) {
		cp->chip.levels[channel] = level;
		cp->chip.dirty |= BIT(channel);
	}
}

/* Sets what a channel shows while the bus runs. Follow this with ledbus_levels_queue(). */
void ledbus_levels_show(struct ledbus_chip_priv *cp, unsigned int channel, u16 level)
{
	cp->levels.shown[channel] = level;
	if (ledbus_is_live(cp->chip.bus))
		ledbus_update_output(cp, channel);
}

/* Works out all of a chip's levels again, and queues those that differ. */
void ledbus_levels_refresh(struct ledbus_chip_priv *cp)
{
	unsigned int channel;

	for (channel = 0; channel < cp->chip.bus->type->channels; channel++)
		ledbus_update_output(cp, channel);
	ledbus_levels_queue(cp);
}

/**
 * ledbus_levels_sent() - tell that levels are on their way to a chip
 * @chip: the chip
 * @channels: which. They are no longer dirty, and will be read back.
 */
void ledbus_levels_sent(struct ledbus_chip *chip, u32 channels)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	ledbus_assert_worker(chip->bus);

	channels &= ledbus_host_channels(cp);
	chip->dirty &= ~channels;
	ledbus_diagnose_new_levels(cp, channels);

	if (!channels || !ops_of(cp)->read_levels)
		return;

	if (!cp->levels.unconfirmed) {
		cp->levels.unconfirmed_at = ktime_get();
		list_add_tail(&cp->levels.verify_node, &bus_of(cp)->levels.to_verify);
	}
	cp->levels.unconfirmed |= channels;
}
EXPORT_SYMBOL_GPL(ledbus_levels_sent);

/**
 * ledbus_levels_confirmed() - tell that a chip is known to have its levels
 * @chip: the chip
 * @channels: those that need not be read back
 */
void ledbus_levels_confirmed(struct ledbus_chip *chip, u32 channels)
{
	struct ledbus_levels_chip *levels = &to_chip_priv(chip)->levels;

	ledbus_assert_worker(chip->bus);

	levels->unconfirmed &= ~channels;
	levels->awaited &= ~channels | chip->dirty;
	if (!levels->unconfirmed)
		list_del_init(&levels->verify_node);
}
EXPORT_SYMBOL_GPL(ledbus_levels_confirmed);

/**
 * ledbus_levels_lost() - have levels sent again
 * @chip: the chip
 * @channels: those that did not arrive, or may not have
 */
void ledbus_levels_lost(struct ledbus_chip *chip, u32 channels)
{
	ledbus_assert_worker(chip->bus);

	chip->dirty |= channels;
	ledbus_levels_queue(to_chip_priv(chip));
}
EXPORT_SYMBOL_GPL(ledbus_levels_lost);

/**
 * ledbus_levels_claim() - tell which channels a chip's hw_effect drives
 * @chip: the chip
 * @channels: all of them. While the bus is live they are never dirty. A channel
 *	that is no longer claimed is sent its level again.
 */
void ledbus_levels_claim(struct ledbus_chip *chip, u32 channels)
{
	struct ledbus_levels_chip *levels = &to_chip_priv(chip)->levels;
	u32 released = levels->claimed & ~channels;

	WRITE_ONCE(levels->claimed, channels);
	ledbus_levels_lost(chip, released);
}
EXPORT_SYMBOL_GPL(ledbus_levels_claim);

/**
 * ledbus_levels_adopt() - take over what a chip is showing
 * @chip: the chip, from within its start()
 * @levels: one for each channel. Only those in &ledbus_chip.keep are used.
 */
void ledbus_levels_adopt(struct ledbus_chip *chip, const u16 *levels)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);
	struct ledbus_led *led;
	unsigned int channel;
	u32 channels;

	ledbus_assert_worker(chip->bus);

	spin_lock_irq(&bus_of(cp)->lock);
	channels = chip->keep;
	ledbus_take_each(channel, channels) {
		/* Gain will be applied to it again. */
		u16 level = ledbus_scale(ledbus_curve_of(chip->bus), levels[channel], LEDBUS_UNITY,
					 max(cp->levels.gain[channel], 1U));

		level = min(level, chip->top[channel]);
		cp->base.wanted[channel] = level;
		cp->levels.target[channel] = level;
		cp->levels.shown[channel] = level;
	}
	take_each_led(led, cp, chip->keep)
		ledbus_base_update_class(led);
	spin_unlock_irq(&bus_of(cp)->lock);

	ledbus_levels_refresh(cp);
}
EXPORT_SYMBOL_GPL(ledbus_levels_adopt);

/**
 * ledbus_report_limp_home() - tell what a chip will show in limp-home
 * @chip: the chip
 * @levels: one for each channel
 */
void ledbus_report_limp_home(struct ledbus_chip *chip, const u16 *levels)
{
	ledbus_assert_worker(chip->bus);

	memcpy(chip->limp_home, levels, chip->bus->type->channels * sizeof(*levels));
	ledbus_levels_refresh(to_chip_priv(chip));
}
EXPORT_SYMBOL_GPL(ledbus_report_limp_home);

/* Sets the limp-home levels that a user gives, within each LED's max_brightness. */
void ledbus_levels_set_limp_home(struct ledbus_chip *chip, const u32 *levels)
{
	const struct ledbus_ops *ops = chip->bus->type->ops;
	unsigned int channel;

	for (channel = 0; channel < chip->bus->type->channels; channel++) {
		u16 asked = min_t(u32, levels[channel], chip->top[channel]);
		u16 level = ops->round_limp_home(chip, asked);

		/* A chip with coarse steps may round up past the limit. */
		while (level > chip->top[channel] && asked)
			level = ops->round_limp_home(chip, --asked);
		WRITE_ONCE(chip->limp_home[channel], level);
	}
	chip->limp_home_given = true;
	ledbus_levels_refresh(to_chip_priv(chip));
}
