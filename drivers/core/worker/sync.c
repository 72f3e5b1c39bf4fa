// SPDX-License-Identifier: GPL-2.0
/*
 * Finding out when a call of fsync() is complete.
 */
#include "core/bus.h"

static bool ledbus_sync_active(const struct ledbus_bus_priv *bp)
{
	return bp->sync.ticket != bp->inbox.sync_done;
}

/* Returns whether fsync() waits for a chip that answers. */
bool ledbus_sync_waits(const struct ledbus_bus_priv *bp)
{
	return ledbus_sync_active(bp) && !bp->sync.stalled;
}

/* Calls are served in batches, so that a stream of new ones cannot delay the first. */
void ledbus_sync_begin(struct ledbus_bus_priv *bp, u64 ticket)
{
	struct ledbus_chip_priv *cp;

	if (ledbus_sync_active(bp) || ticket == bp->sync.ticket)
		return;

	bp->sync.ticket = ticket;
	for_each_chip_priv(cp, bp)
		cp->levels.awaited = ledbus_all_channels(&cp->chip);

	/* An offline chip may just have got power. */
	if (bp->reconnect.next_at != KTIME_MAX)
		ledbus_reconnect_soon(bp);
}

void ledbus_sync_update(struct ledbus_bus_priv *bp)
{
	bool absent = false, pending = bp->mode.phase == LEDBUS_SETTLING;
	struct ledbus_chip_priv *cp;

	if (!ledbus_sync_active(bp))
		return;

	for_each_chip_priv(cp, bp) {
		if (!ledbus_chip_running(&cp->chip)) {
			cp->levels.awaited = ledbus_all_channels(&cp->chip);
			absent = true;
		} else if (!ledbus_chip_parked(&cp->chip)) {
			cp->levels.awaited &= cp->levels.unconfirmed | cp->chip.dirty;
			pending |= cp->levels.awaited || cp->chip.animations_changed;
		}
	}

	bp->sync.stalled = absent && !pending;
	if (absent || pending)
		return;

	spin_lock_irq(&bp->lock);
	bp->inbox.sync_done = bp->sync.ticket;
	spin_unlock_irq(&bp->lock);
	wake_up_all(&bp->inbox.progress);
}
