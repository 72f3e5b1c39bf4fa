// SPDX-License-Identifier: GPL-2.0
/*
 * Serving each chip's watchdog, and deciding whether the wire has time for that.
 */
#include "chips/l99ldlh32/l99ldlh32.h"

/* Table 79: a timeout may be this much shorter than its name. */
#define L99LDLH32_TOLERANCE_MS		5
/* How late a feed can be: behind two full broadcasts, or a request that times out */
#define L99LDLH32_LATENESS_US		1700
/* The request, its reply, the host's reaction and the sync frame */
#define L99LDLH32_FEED_US		300
/* With less than the rest of the wire, a chip cannot be started before it sleeps. */
#define L99LDLH32_MAX_LOAD_PERCENT	75

/* Two thirds of the shortest timeout leave time to repeat a feed that was lost. */
unsigned int l99ldlh32_feed_period_us(unsigned int watchdog_ms)
{
	return (watchdog_ms - L99LDLH32_TOLERANCE_MS) * USEC_PER_MSEC * 2 / 3 -
	       L99LDLH32_LATENESS_US;
}

static unsigned int l99ldlh32_timeout_ms(const struct ledbus_chip *chip)
{
	const struct l99ldlh32 *l99 = chip->priv;

	return l99->settings.watchdog_ms;
}

/* Refuses a chip if the bus's feeds would take too much of the wire. */
int l99ldlh32_admit(struct ledbus_chip *chip)
{
	unsigned int load_ppm = 0, shortest_ms = l99ldlh32_timeout_ms(chip);
	struct l99ldlh32_bus *wire = chip->bus->priv;
	struct l99ldlh32 *l99 = chip->priv;
	bool was_refused = l99->refused;
	struct ledbus_chip *other;

	ledbus_for_each_chip(other, chip->bus) {
		unsigned int ms = l99ldlh32_timeout_ms(other);

		/* One that has not answered yet is taken to be like this one. */
		if (ms == LEDBUS_UNSET)
			ms = l99ldlh32_timeout_ms(chip);
		load_ppm += L99LDLH32_FEED_US * USEC_PER_SEC / l99ldlh32_feed_period_us(ms);
		shortest_ms = min(shortest_ms, ms);
	}

	l99->refused = load_ppm > L99LDLH32_MAX_LOAD_PERCENT * 10000;
	if (!l99->refused)
		return 0;

	/* By a chip's second try, all that are there have told their own timeouts. */
	if (was_refused && !wire->told_overload) {
		wire->told_overload = true;
		dev_err(&chip->bus->dev,
			"refused: %u chips, each fed for %u us as often as every %u us (2/3 of a %u ms watchdog, less margins), need %u%% of the wire and the limit is %u%%; program a longer watchdog timeout into their FTP, or split the bus\n",
			chip->bus->chip_count, L99LDLH32_FEED_US,
			l99ldlh32_feed_period_us(shortest_ms), shortest_ms,
			DIV_ROUND_UP(load_ppm, 10000), L99LDLH32_MAX_LOAD_PERCENT);
	}
	return ledbus_refuse_chip(chip);
}

/* The watchdog has just been served or started. */
void l99ldlh32_plan_feed(struct ledbus_chip *chip)
{
	ledbus_set_watchdog(chip, l99ldlh32_feed_period_us(l99ldlh32_timeout_ms(chip)));
}

/*
 * After a lost reply the same value goes again. Whichever of the two writes
 * changed the bit, the watchdog has been served and its bit is known.
 */
int l99ldlh32_toggle_trigger(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	struct l99ldlh32_frame request;
	struct l99ldlh32_reply reply;
	int error;

	l99ldlh32_encode_access(&request, chip->address, L99LDLH32_WRITE, L99LDLH32_WD_TRIG,
				!l99->trigger);
	error = l99ldlh32_finish(chip, l99ldlh32_ask_once(chip, &request, &reply));
	if (error)
		return error;

	l99->trigger = !l99->trigger;
	l99ldlh32_plan_feed(chip);
	return l99ldlh32_heed_status(chip);
}

/* Returns whether a chip that is being restarted is, by all that is known, still in bus mode. */
static bool l99ldlh32_still_in_bus_mode(const struct ledbus_chip *chip)
{
	const struct l99ldlh32 *l99 = chip->priv;

	return chip->answering && l99->driving && l99->trigger_known && !l99ldlh32_is_lost(l99) &&
	       ktime_ms_delta(ktime_get(), l99->status_at) < l99ldlh32_timeout_ms(chip);
}

int l99ldlh32_feed(struct ledbus_chip *chip)
{
	if (!ledbus_chip_running(chip) && !l99ldlh32_still_in_bus_mode(chip))
		return 0;
	return l99ldlh32_toggle_trigger(chip);
}
