// SPDX-License-Identifier: GPL-2.0
/*
 * fsync().
 *
 * Each call gets a ticket, and each chip works through the tickets by itself, so
 * a dead chip delays only those who wait for it. A chip completes a ticket in two
 * steps. First it confirms the levels that were set before the call. Then it
 * proves that its outputs follow them: a chip that was reset a moment ago may
 * store levels and stay dark.
 */
#include "core/bus.h"
#include "core/worker/verify.h"

/* The longest that fsync() waits for a chip that does not answer */
#define LEDBUS_SYNC_MS		900
#define LEDBUS_SYNC_RECHECK_MS	20
/* It also gives up if no chip confirms for this long, as on a wire that is all noise. */
#define LEDBUS_SYNC_STALL_MS	5000

static bool ledbus_sync_is_active(const struct ledbus_chip_priv *cp)
{
	return cp->sync.taken != cp->sync.done;
}

/*
 * Takes the new tickets, together with the levels that were set before them. A
 * chip finishes its ticket first, so that a stream of calls cannot delay that.
 */
void ledbus_sync_take(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	lockdep_assert_held(&bp->lock);

	if (!bp->inbox.sync_waiting)
		return;
	bp->inbox.sync_waiting = false;

	for_each_chip_priv(cp, bp) {
		if (cp->sync.asked == cp->sync.taken)
			continue;

		/* An offline chip may just have got power. */
		if (cp->chip.state == LEDBUS_CHIP_OFFLINE)
			ledbus_reconnect_soon(bp);
		if (ledbus_sync_is_active(cp))
			continue;

		cp->sync.taken = cp->sync.asked;
		cp->levels.awaited = ledbus_all_channels(&cp->chip);
		bp->sync.active++;
	}
}

static void ledbus_sync_complete(struct ledbus_chip_priv *cp)
{
	struct ledbus_bus_priv *bp = bus_of(cp);

	bp->sync.active--;

	spin_lock_irq(&bp->lock);
	cp->sync.done = cp->sync.taken;
	bp->inbox.sync_waiting |= cp->sync.asked != cp->sync.done;
	spin_unlock_irq(&bp->lock);
	wake_up_all(&bp->inbox.synced);
}

static int ledbus_prove_state(struct ledbus_chip *chip)
{
	const struct ledbus_ops *ops = chip->bus->type->ops;

	if (ops->verify)
		return ops->verify(chip);

	chip->alerted = true;
	return ops->poll(chip);
}

/* Returns false if the chip has to wait for something else first. */
static bool ledbus_sync_step(struct ledbus_chip_priv *cp)
{
	struct ledbus_chip *chip = &cp->chip;
	int error;

	if (!ledbus_chip_running(chip))
		return false;

	/* A parked chip has confirmed its mode's levels, and takes no others. */
	if (ledbus_chip_parked(chip)) {
		ledbus_sync_complete(cp);
		return true;
	}

	cp->levels.awaited &= cp->levels.unconfirmed | chip->dirty;
	if (cp->levels.awaited & cp->levels.unconfirmed) {
		ledbus_verify_levels(cp);
		return true;
	}
	if (cp->levels.awaited || chip->animations_changed)
		return false;

	error = ledbus_prove_state(chip);
	ledbus_handle_result(cp, error);
	if (!error && ledbus_chip_running(chip))
		ledbus_sync_complete(cp);
	return true;
}

bool ledbus_serve_sync(struct ledbus_bus_priv *bp)
{
	unsigned int i, count = bp->bus.chip_count;

	/* While the mode changes, chips are about to get other levels or to be woken. */
	if (!bp->sync.active || bp->mode.phase == LEDBUS_SETTLING)
		return false;

	for (i = 0; i < count; i++) {
		struct ledbus_chip_priv *cp = ledbus_chip_at(bp, (bp->sync.next + i) % count);

		if (!ledbus_sync_is_active(cp) || !ledbus_sync_step(cp))
			continue;

		/* Stay with a chip until it is done, unless it fails. */
		bp->sync.next = cp->chip.index + !!cp->history.error_score;
		return true;
	}
	return false;
}

/* Removes the chips that have completed @ticket from @chips. Returns how many are left. */
static unsigned int ledbus_sync_left(struct ledbus_bus_priv *bp, unsigned long *chips, u64 ticket)
{
	unsigned int index;

	if (bp->inbox.closed)
		return 0;

	for_each_set_bit(index, chips, LEDBUS_MAX_CHIPS)
		if (ledbus_chip_at(bp, index)->sync.done >= ticket)
			__clear_bit(index, chips);
	return bitmap_weight(chips, LEDBUS_MAX_CHIPS);
}

static bool ledbus_any_unreachable(struct ledbus_bus_priv *bp, const unsigned long *chips)
{
	unsigned int index;

	for_each_set_bit(index, chips, LEDBUS_MAX_CHIPS)
		if (READ_ONCE(ledbus_chip_at(bp, index)->history.unreachable))
			return true;
	return false;
}

/* A short sleep, because the timer wheel makes a long one up to an eighth late */
static long ledbus_sync_sleep(struct ledbus_bus_priv *bp, unsigned long *chips, u64 ticket)
{
	long timeout = msecs_to_jiffies(LEDBUS_SYNC_RECHECK_MS);

	return wait_event_interruptible_lock_irq_timeout(bp->inbox.synced,
							 !ledbus_sync_left(bp, chips, ticket),
							 bp->lock, timeout);
}

/* The caller's side. A slow wire may need seconds, so it waits for as long as chips answer. */
int ledbus_sync_wait(struct ledbus_bus_priv *bp, unsigned long *chips, u64 ticket)
{
	ktime_t began = ktime_get(), progress_at = began;
	unsigned int left, left_before = UINT_MAX;
	long result;

	lockdep_assert_held(&bp->lock);

	while ((left = ledbus_sync_left(bp, chips, ticket))) {
		ktime_t now = ktime_get();

		if (left != left_before)
			progress_at = now;
		left_before = left;

		if (ktime_ms_delta(now, began) >= LEDBUS_SYNC_MS - 2 * LEDBUS_SYNC_RECHECK_MS &&
		    ledbus_any_unreachable(bp, chips))
			return -EIO;
		if (ktime_ms_delta(now, progress_at) >= LEDBUS_SYNC_STALL_MS)
			return -EIO;

		result = ledbus_sync_sleep(bp, chips, ticket);
		if (result < 0)
			return result;
	}
	return bp->inbox.closed ? -ENODEV : 0;
}
