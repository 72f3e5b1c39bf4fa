// SPDX-License-Identifier: GPL-2.0
/*
 * When to try the chips that are not running.
 *
 * They are tried in rounds, which back off and never take more than a twelfth
 * of the wire for long.
 */
#include "core/internal.h"

#define LEDBUS_ROUND_FIRST_MS	10
#define LEDBUS_ROUND_USUAL_MS	400
/* A chip has to be back within a second of getting power. */
#define LEDBUS_ROUND_LONGEST_MS	800
#define LEDBUS_ROUND_SHARE	12

void ledbus_reconnect_now(struct ledbus_bus_priv *bp)
{
	bp->reconnect.next_at = 0;
	bp->reconnect.backoff_ms = LEDBUS_ROUND_FIRST_MS;
}

/* As soon as the rounds' share of the wire allows */
void ledbus_reconnect_soon(struct ledbus_bus_priv *bp)
{
	bp->reconnect.next_at = min(bp->reconnect.next_at,
			      bp->reconnect.began_at + bp->reconnect.cost * LEDBUS_ROUND_SHARE);
}

/* Charges a failed attempt to the present round, and sets the time of the next. */
void ledbus_reconnect_later(struct ledbus_bus_priv *bp, ktime_t failed_since)
{
	ktime_t now = ktime_get();
	ktime_t pause;

	bp->reconnect.cost += now - failed_since;
	pause = clamp(bp->reconnect.cost * LEDBUS_ROUND_SHARE, ms_to_ktime(bp->reconnect.backoff_ms),
		      ms_to_ktime(LEDBUS_ROUND_LONGEST_MS));

	/* A round that was asked for meanwhile stands. */
	if (bp->reconnect.next_at)
		bp->reconnect.next_at = max(bp->reconnect.began_at + pause,
				      ktime_add_ms(now, LEDBUS_ROUND_FIRST_MS));
}

ktime_t ledbus_reconnect_due(const struct ledbus_bus_priv *bp)
{
	return bp->reconnect.starting || bp->mode.asleep ? KTIME_MAX : bp->reconnect.next_at;
}

static bool ledbus_needs_reconnect(const struct ledbus_chip_priv *cp)
{
	return !cp->chip.running && !cp->held;
}

bool ledbus_serve_reconnect(struct ledbus_bus_priv *bp)
{
	const struct ledbus_ops *ops = bp->bus.type->ops;
	ktime_t now = ktime_get();
	struct ledbus_chip_priv *cp;
	bool needed = false;
	int error;

	if (ledbus_reconnect_due(bp) > now)
		return false;

	bp->reconnect.next_at = KTIME_MAX;
	for_each_chip_priv(cp, bp)
		needed |= ledbus_needs_reconnect(cp);
	if (!needed)
		return false;

	bp->reconnect.began_at = now;
	bp->reconnect.backoff_ms = min(bp->reconnect.backoff_ms * 2, LEDBUS_ROUND_USUAL_MS);

	error = ops->prepare ? ops->prepare(&bp->bus) : 0;
	bp->reconnect.cost = ktime_get() - now;

	for_each_chip_priv(cp, bp) {
		if (!ledbus_needs_reconnect(cp))
			continue;

		if (!error) {
			ledbus_begin_start(cp);
		} else {
			/* The link has said what is wrong, once for all its chips. */
			ledbus_set_state(cp, LEDBUS_OFFLINE);
			ledbus_reconnect_later(bp, ktime_get());
		}
	}
	return true;
}
