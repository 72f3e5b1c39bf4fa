// SPDX-License-Identifier: GPL-2.0
/*
 * When to try the chips that are not running.
 *
 * They are tried together, in rounds. The rounds back off, and take at most a
 * twelfth of the wire's time unless that would put them over 800 ms apart.
 */
#include "core/bus.h"
#include "core/worker/state.h"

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

/* Brings the next round forward, as far as the rounds' share of the wire allows. */
void ledbus_reconnect_soon(struct ledbus_bus_priv *bp)
{
	struct ledbus_reconnect *round = &bp->reconnect;
	ktime_t pause = min(round->cost * LEDBUS_ROUND_SHARE, ms_to_ktime(LEDBUS_ROUND_LONGEST_MS));

	round->next_at = min(round->next_at, round->began_at + pause);
}

/* Adds the time from @since to now to this round's cost, and schedules the next round. */
void ledbus_reconnect_charge(struct ledbus_bus_priv *bp, ktime_t since)
{
	struct ledbus_reconnect *round = &bp->reconnect;
	ktime_t now = ktime_get();
	ktime_t pause;

	round->cost += now - since;
	pause = clamp(round->cost * LEDBUS_ROUND_SHARE, ms_to_ktime(round->backoff_ms),
		      ms_to_ktime(LEDBUS_ROUND_LONGEST_MS));

	/* Do not postpone a round that ledbus_reconnect_now() has asked for. */
	if (round->next_at)
		round->next_at = max(round->began_at + pause,
				     ktime_add_ms(now, LEDBUS_ROUND_FIRST_MS));
}

ktime_t ledbus_reconnect_due(const struct ledbus_bus_priv *bp)
{
	if (bp->reconnect.starting || bp->mode.phase == LEDBUS_SILENT)
		return KTIME_MAX;
	return bp->reconnect.next_at;
}

static int ledbus_prepare_wire(struct ledbus_bus_priv *bp)
{
	const struct ledbus_type *type = bp->bus.type;
	int error;

	error = ledbus_power_up(bp);
	if (error)
		return error;

	/* Otherwise the LEDs get their current when the round is over. */
	if (type->leds_before_start && bp->mode.target <= LEDBUS_MODE_LIMP_HOME)
		ledbus_power_leds(bp, true);

	return type->ops->prepare ? type->ops->prepare(&bp->bus) : 0;
}

bool ledbus_serve_reconnect(struct ledbus_bus_priv *bp)
{
	struct ledbus_reconnect *round = &bp->reconnect;
	struct ledbus_chip_priv *cp;
	ktime_t now = ktime_get();
	bool needed = false;
	int error;

	if (ledbus_reconnect_due(bp) > now)
		return false;

	round->next_at = KTIME_MAX;
	for_each_chip_priv(cp, bp)
		needed |= ledbus_chip_needs_start(&cp->chip);
	if (!needed)
		return false;

	round->began_at = now;
	round->backoff_ms = min(round->backoff_ms * 2, LEDBUS_ROUND_USUAL_MS);
	round->cost = 0;

	error = ledbus_prepare_wire(bp);
	if (error)
		ledbus_reconnect_charge(bp, now);
	else
		round->cost = ktime_get() - now;

	/* The cause of an error has been logged, once for all chips. */
	for_each_chip_priv(cp, bp)
		if (ledbus_chip_needs_start(&cp->chip))
			ledbus_set_chip_state(cp, error ? LEDBUS_CHIP_OFFLINE :
							  LEDBUS_CHIP_STARTING);
	return true;
}
