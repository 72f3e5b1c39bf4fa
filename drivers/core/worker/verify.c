// SPDX-License-Identifier: GPL-2.0
/*
 * Reading back the levels that were streamed without acknowledgment.
 *
 * While frames keep coming, each repairs what noise did to the one before, so
 * levels are read back rarely. They are read at once when they stop changing,
 * or when fsync() or a change of mode waits for them.
 */
#include "core/bus.h"
#include "core/worker/verify.h"

#define LEDBUS_DEFAULT_CHECK_MS	500

static ktime_t ledbus_verify_period(const struct ledbus_bus_priv *bp)
{
	return ms_to_ktime(bp->bus.check_ms ?: LEDBUS_DEFAULT_CHECK_MS);
}

/* Makes a chip's read-back the next one, and due now. */
void ledbus_verify_now(struct ledbus_chip_priv *cp)
{
	struct ledbus_bus_priv *bp = bus_of(cp);

	if (!cp->levels.unconfirmed)
		return;

	cp->levels.unconfirmed_at = ktime_get() - ledbus_verify_period(bp);
	bp->levels.next_verify_at = 0;
	list_move(&cp->levels.verify_node, &bp->levels.to_verify);
}

static struct ledbus_chip_priv *ledbus_first_to_verify(struct ledbus_bus_priv *bp)
{
	return list_first_entry_or_null(&bp->levels.to_verify, struct ledbus_chip_priv,
					levels.verify_node);
}

ktime_t ledbus_verify_due(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp = ledbus_first_to_verify(bp);
	ktime_t overdue, still;

	if (!cp)
		return KTIME_MAX;
	if (bp->mode.phase == LEDBUS_SETTLING)
		return 0;

	overdue = cp->levels.unconfirmed_at + ledbus_verify_period(bp);
	still = ktime_add_ms(max(bp->levels.sent_at, cp->levels.unconfirmed_at), LEDBUS_STILL_MS);
	return min(max(overdue, bp->levels.next_verify_at), still);
}

/* Reads back all of a chip's unconfirmed levels, and has wrong ones sent again. */
void ledbus_verify_levels(struct ledbus_chip_priv *cp)
{
	struct ledbus_chip *chip = &cp->chip;
	u32 channels = cp->levels.unconfirmed & ~chip->dirty, wrong = 0;
	u16 levels[LEDBUS_MAX_CHANNELS];
	unsigned int channel;
	int error;

	error = channels ? ops_of(cp)->read_levels(chip, channels, levels) : 0;
	if (error) {
		if (cp->levels.unconfirmed)
			list_move_tail(&cp->levels.verify_node, &bus_of(cp)->levels.to_verify);
		ledbus_handle_result(cp, error);
		return;
	}

	ledbus_take_each(channel, channels)
		if (levels[channel] != chip->levels[channel])
			wrong |= BIT(channel);

	ledbus_levels_lost(chip, wrong);
	ledbus_levels_confirmed(chip, ~0);

	/* Look for a reset now: once the levels are sent again, it would not show. */
	if (wrong && ledbus_chip_running(chip)) {
		ledbus_count(chip->bus, LEDBUS_RETRIES);
		ledbus_handle_result(cp, ops_of(cp)->poll(chip));
	}
}

bool ledbus_serve_verify(struct ledbus_bus_priv *bp)
{
	ktime_t now = ktime_get();

	if (ledbus_verify_due(bp) > now)
		return false;

	/* On a busy wire all chips become overdue together. Spread them out. */
	bp->levels.next_verify_at = now + ktime_divns(ledbus_verify_period(bp), bp->bus.chip_count);
	ledbus_verify_levels(ledbus_first_to_verify(bp));
	return true;
}
