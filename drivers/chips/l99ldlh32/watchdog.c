// SPDX-License-Identifier: GPL-2.0
/*
 * Serving each chip's watchdog, and deciding whether the wire has time for that.
 *
 * Every chip has a fixed place in its period. Feeds that drifted together would
 * keep a level waiting for the whole row of them.
 */
#include <linux/math64.h>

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
	return -ECANCELED;
}

/* The watchdog has just been served or started: the next feed is at the chip's next place. */
void l99ldlh32_plan_feed(struct ledbus_chip *chip)
{
	u32 period_us = l99ldlh32_feed_period_us(l99ldlh32_timeout_ms(chip));
	u32 place_us = period_us * chip->index / chip->bus->chip_count;
	struct l99ldlh32 *l99 = chip->priv;
	ktime_t now = ktime_get();
	u32 past_us;

	div_u64_rem(ktime_to_us(now) + period_us - place_us, period_us, &past_us);
	l99->feed_at = ktime_add_us(now, period_us - past_us);

	ledbus_watchdog_fed(chip);
	ledbus_set_watchdog(chip, period_us - past_us);
}

/*
 * After a lost reply the same value goes again. Whichever of the two writes
 * changed the bit, the watchdog has been served and its bit is known.
 */
int l99ldlh32_feed(struct ledbus_chip *chip)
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

/* Whether a chip is due for a feed, and by all that is known still in bus mode */
static bool l99ldlh32_is_hungry(const struct ledbus_chip *chip)
{
	const struct l99ldlh32 *l99 = chip->priv;
	ktime_t now = ktime_get();

	return chip->answering && l99->driving && l99->trigger_known && !l99ldlh32_is_lost(l99) &&
	       l99->feed_at <= now &&
	       ktime_ms_delta(now, l99->status_at) < l99ldlh32_timeout_ms(chip);
}

/*
 * The core feeds only the chips that run. But a start can be long, and a chip
 * that is restarted in bus mode may have to wait for the starts of many others.
 */
void l99ldlh32_serve_watchdogs(struct ledbus *bus)
{
	struct ledbus_chip *chip;

	ledbus_serve_watchdogs(bus);

	/* The chip's start finds out what a failure means. */
	ledbus_for_each_chip(chip, bus)
		if (!ledbus_chip_running(chip) && l99ldlh32_is_hungry(chip))
			l99ldlh32_feed(chip);
}
