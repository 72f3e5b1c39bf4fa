// SPDX-License-Identifier: GPL-2.0
/*
 * Confirming levels that were streamed without acknowledgment, and fsync().
 *
 * While frames keep coming, the next one mends what noise did to the last, so
 * checks can be rare. They come at once when the levels stand still, or when
 * somebody waits for them.
 */
#include <linux/jiffies.h>

#include "core/internal.h"

#define LEDBUS_DEFAULT_CHECK_MS	500
/* Levels stand still when none went out for longer than a frame at 50 Hz. */
#define LEDBUS_STILL_MS		25
#define LEDBUS_SYNC_MS		900

void ledbus_expect(struct ledbus_chip_priv *cp, u32 channels)
{
	if (!channels || !ops_of(cp)->read_levels)
		return;

	if (!cp->levels.unconfirmed) {
		cp->levels.unconfirmed_at = ktime_get();
		list_add_tail(&cp->levels.verify_node, &bus_of(cp)->levels.to_verify);
	}
	cp->levels.unconfirmed |= channels;
}

/**
 * ledbus_levels_confirmed() - tell that a chip is known to have its levels
 * @chip: the chip
 * @channels: those that need no check
 */
void ledbus_levels_confirmed(struct ledbus_chip *chip, u32 channels)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	cp->levels.unconfirmed &= ~channels;
	cp->levels.awaited &= ~channels | chip->dirty;
	if (!cp->levels.unconfirmed)
		list_del_init(&cp->levels.verify_node);
}
EXPORT_SYMBOL_GPL(ledbus_levels_confirmed);

static ktime_t ledbus_check_period(const struct ledbus_bus_priv *bp)
{
	return ms_to_ktime(bp->bus.check_ms ?: LEDBUS_DEFAULT_CHECK_MS);
}

/**
 * ledbus_levels_check_now() - have a chip's levels checked without the usual wait
 * @chip: the chip
 */
void ledbus_levels_check_now(struct ledbus_chip *chip)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);
	struct ledbus_bus_priv *bp = bus_of(cp);

	if (!cp->levels.unconfirmed)
		return;

	cp->levels.unconfirmed_at = ktime_get() - ledbus_check_period(bp);
	bp->levels.next_verify_at = 0;
	list_move(&cp->levels.verify_node, &bp->levels.to_verify);
}
EXPORT_SYMBOL_GPL(ledbus_levels_check_now);

ktime_t ledbus_check_due(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;
	ktime_t overdue, still;

	cp = list_first_entry_or_null(&bp->levels.to_verify, struct ledbus_chip_priv, levels.verify_node);
	if (!cp)
		return KTIME_MAX;
	if (bp->mode.settling || (bp->sync.ticket != bp->inbox.sync_done && !bp->sync.stalled))
		return 0;

	overdue = max(cp->levels.unconfirmed_at + ledbus_check_period(bp), bp->levels.next_verify_at);
	still = ktime_add_ms(max(bp->levels.sent_at, cp->levels.unconfirmed_at), LEDBUS_STILL_MS);
	return min(overdue, still);
}

static void ledbus_check(struct ledbus_chip_priv *cp)
{
	struct ledbus_chip *chip = &cp->chip;
	u32 checked = cp->levels.unconfirmed & ~chip->dirty;
	u32 channels = checked, wrong = 0;
	u16 levels[LEDBUS_MAX_CHANNELS];
	unsigned int channel;
	int error;

	error = checked ? ops_of(cp)->read_levels(chip, checked, levels) : 0;
	if (error) {
		if (cp->levels.unconfirmed)
			list_move_tail(&cp->levels.verify_node, &bus_of(cp)->levels.to_verify);
		ledbus_chip_outcome(cp, error);
		return;
	}

	ledbus_take_each(channel, channels)
		if (levels[channel] != chip->levels[channel])
			wrong |= BIT(channel);

	ledbus_levels_lost(chip, wrong);
	ledbus_levels_confirmed(chip, ~0);

	/* If a reset is the cause, sending the levels again would hide it. */
	if (wrong && ledbus_chip_running(chip)) {
		ledbus_count(chip->bus, LEDBUS_RETRIES);
		ledbus_chip_poll(cp);
	}
}

bool ledbus_serve_check(struct ledbus_bus_priv *bp)
{
	ktime_t now = ktime_get();

	if (ledbus_check_due(bp) > now)
		return false;

	/* Chips fall overdue together. Their checks are spread, to keep frames even. */
	bp->levels.next_verify_at = now + ktime_divns(ledbus_check_period(bp), bp->bus.chip_count);
	ledbus_check(list_first_entry(&bp->levels.to_verify, struct ledbus_chip_priv, levels.verify_node));
	return true;
}

/* Calls are served in batches, so that a stream of new ones cannot hold up the first. */
void ledbus_sync_begin(struct ledbus_bus_priv *bp, u64 ticket)
{
	struct ledbus_chip_priv *cp;

	if (bp->sync.ticket != bp->inbox.sync_done || ticket == bp->sync.ticket)
		return;

	bp->sync.ticket = ticket;
	for_each_chip_priv(cp, bp)
		cp->levels.awaited = ledbus_all_channels(&cp->chip);

	/* A chip that has just got power need not wait for its turn. */
	if (bp->reconnect.next_at != KTIME_MAX)
		ledbus_reconnect_soon(bp);
}

void ledbus_sync_progress(struct ledbus_bus_priv *bp)
{
	bool absent = false, owing = bp->mode.settling;
	struct ledbus_chip_priv *cp;

	if (bp->sync.ticket == bp->inbox.sync_done)
		return;

	for_each_chip_priv(cp, bp) {
		if (!cp->chip.running) {
			cp->levels.awaited = ledbus_all_channels(&cp->chip);
			absent = true;
		} else if (!cp->chip.parked) {
			cp->levels.awaited &= cp->levels.unconfirmed | cp->chip.dirty;
			owing |= cp->levels.awaited || cp->chip.animations_changed;
		}
	}

	/* Hurrying the live chips' checks does nothing for a dead one. */
	bp->sync.stalled = absent && !owing;
	if (absent || owing)
		return;

	spin_lock_irq(&bp->lock);
	bp->inbox.sync_done = bp->sync.ticket;
	spin_unlock_irq(&bp->lock);
	wake_up_all(&bp->inbox.progress);
}

int ledbus_sync(struct ledbus_bus_priv *bp)
{
	long left;
	u64 ticket;

	spin_lock_irq(&bp->lock);
	ticket = ++bp->inbox.sync_asked;
	ledbus_kick(bp);
	left = wait_event_interruptible_lock_irq_timeout(bp->inbox.progress,
							 bp->inbox.closed || bp->inbox.sync_done >= ticket,
							 bp->lock,
							 msecs_to_jiffies(LEDBUS_SYNC_MS));
	if (bp->inbox.closed)
		left = -ENODEV;
	spin_unlock_irq(&bp->lock);

	if (!left)
		return -EIO;
	return min(left, 0L);
}
