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

void ledbus_expect(struct ledbus_slot *slot, u32 channels)
{
	if (!channels || !slot_ops(slot)->read_levels)
		return;

	if (!slot->unconfirmed) {
		slot->unconfirmed_at = ktime_get();
		list_add_tail(&slot->checking, &slot_core(slot)->checking);
	}
	slot->unconfirmed |= channels;
}

/**
 * ledbus_levels_confirmed() - tell that a chip is known to have its levels
 * @chip: the chip
 * @channels: those that need no check
 */
void ledbus_levels_confirmed(struct ledbus_chip *chip, u32 channels)
{
	struct ledbus_slot *slot = to_slot(chip);

	slot->unconfirmed &= ~channels;
	slot->owed &= ~channels | chip->dirty;
	if (!slot->unconfirmed)
		list_del_init(&slot->checking);
}
EXPORT_SYMBOL_GPL(ledbus_levels_confirmed);

static ktime_t ledbus_check_period(const struct ledbus_core *core)
{
	return ms_to_ktime(core->bus.check_ms ?: LEDBUS_DEFAULT_CHECK_MS);
}

/**
 * ledbus_levels_check_now() - have a chip's levels checked without the usual wait
 * @chip: the chip
 */
void ledbus_levels_check_now(struct ledbus_chip *chip)
{
	struct ledbus_slot *slot = to_slot(chip);
	struct ledbus_core *core = slot_core(slot);

	if (!slot->unconfirmed)
		return;

	slot->unconfirmed_at = ktime_get() - ledbus_check_period(core);
	core->check_at = 0;
	list_move(&slot->checking, &core->checking);
}
EXPORT_SYMBOL_GPL(ledbus_levels_check_now);

ktime_t ledbus_check_due(struct ledbus_core *core)
{
	struct ledbus_slot *slot;
	ktime_t overdue, still;

	slot = list_first_entry_or_null(&core->checking, struct ledbus_slot, checking);
	if (!slot)
		return KTIME_MAX;
	if (core->settling || (core->sync_taken != core->sync_done && !core->sync_stalled))
		return 0;

	overdue = max(slot->unconfirmed_at + ledbus_check_period(core), core->check_at);
	still = ktime_add_ms(max(core->sent_at, slot->unconfirmed_at), LEDBUS_STILL_MS);
	return min(overdue, still);
}

static void ledbus_check(struct ledbus_slot *slot)
{
	struct ledbus_chip *chip = &slot->chip;
	u32 checked = slot->unconfirmed & ~chip->dirty;
	u32 channels = checked, wrong = 0;
	u16 levels[LEDBUS_MAX_CHANNELS];
	unsigned int channel;
	int error;

	error = checked ? slot_ops(slot)->read_levels(chip, checked, levels) : 0;
	if (error) {
		if (slot->unconfirmed)
			list_move_tail(&slot->checking, &slot_core(slot)->checking);
		ledbus_chip_outcome(slot, error);
		return;
	}

	ledbus_take_each(channel, channels)
		if (levels[channel] != chip->levels[channel])
			wrong |= BIT(channel);

	ledbus_levels_lost(chip, wrong);
	ledbus_levels_confirmed(chip, ~0);

	/* If a reset is the cause, sending the levels again would hide it. */
	if (wrong && chip->running) {
		ledbus_count(chip->bus, LEDBUS_RETRIES);
		ledbus_chip_poll(slot);
	}
}

bool ledbus_serve_check(struct ledbus_core *core)
{
	ktime_t now = ktime_get();

	if (ledbus_check_due(core) > now)
		return false;

	/* Chips fall overdue together. Their checks are spread, to keep frames even. */
	core->check_at = now + ktime_divns(ledbus_check_period(core), core->bus.chip_count);
	ledbus_check(list_first_entry(&core->checking, struct ledbus_slot, checking));
	return true;
}

/* Calls are served in batches, so that a stream of new ones cannot hold up the first. */
void ledbus_sync_begin(struct ledbus_core *core, u64 ticket)
{
	struct ledbus_slot *slot;

	if (core->sync_taken != core->sync_done || ticket == core->sync_taken)
		return;

	core->sync_taken = ticket;
	for_each_slot(slot, core)
		slot->owed = ledbus_all_channels(&slot->chip);

	/* A chip that has just got power need not wait for its turn. */
	if (core->rescue.at != KTIME_MAX)
		ledbus_rescue_soon(core);
}

void ledbus_sync_progress(struct ledbus_core *core)
{
	bool absent = false, owing = core->settling;
	struct ledbus_slot *slot;

	if (core->sync_taken == core->sync_done)
		return;

	for_each_slot(slot, core) {
		if (!slot->chip.running) {
			slot->owed = ledbus_all_channels(&slot->chip);
			absent = true;
		} else if (!slot->chip.parked) {
			slot->owed &= slot->unconfirmed | slot->chip.dirty;
			owing |= slot->owed || slot->chip.effects_changed;
		}
	}

	/* Hurrying the live chips' checks does nothing for a dead one. */
	core->sync_stalled = absent && !owing;
	if (absent || owing)
		return;

	spin_lock_irq(&core->lock);
	core->sync_done = core->sync_taken;
	spin_unlock_irq(&core->lock);
	wake_up_all(&core->progress);
}

int ledbus_sync(struct ledbus_core *core)
{
	long left;
	u64 ticket;

	spin_lock_irq(&core->lock);
	ticket = ++core->sync_asked;
	ledbus_kick(core);
	left = wait_event_interruptible_lock_irq_timeout(core->progress,
							 core->closed || core->sync_done >= ticket,
							 core->lock,
							 msecs_to_jiffies(LEDBUS_SYNC_MS));
	if (core->closed)
		left = -ENODEV;
	spin_unlock_irq(&core->lock);

	if (!left)
		return -EIO;
	return min(left, 0L);
}
