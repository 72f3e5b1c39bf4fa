// SPDX-License-Identifier: GPL-2.0
/*
 * Feeding each chip's watchdog, and deciding whether the wire has time for that.
 *
 * A feed holds the wire until the host has seen the reply, so its cost depends on
 * the controller. The link measures that.
 */
#include "chips/l99ldlh32/l99ldlh32.h"
#include "link/can.h"

/* Table 79: a timeout may be this much shorter than its name. */
#define L99LDLH32_TOLERANCE_MS		5
/* How late a feed can be: behind two full broadcasts, or a request that times out */
#define L99LDLH32_LATENESS_US		1700
/* What the longest period leaves for that lateness, and for repeating one lost feed */
#define L99LDLH32_MARGIN_MS		8
/* The request, its reply and the sync frame */
#define L99LDLH32_FEED_WIRE_US		238
/* Shares of the wire: above the first, feeds use the longest period, until below the second. */
#define L99LDLH32_STRETCH_PERCENT	45
#define L99LDLH32_RELAX_PERCENT		35
/* Above this share, a chip cannot be started before it falls asleep. */
#define L99LDLH32_MAX_PERCENT		75

static unsigned int l99ldlh32_timeout_ms(const struct ledbus_chip *chip)
{
	const struct l99ldlh32 *l99 = chip->priv;

	return l99->settings.watchdog_ms;
}

/* Two thirds of the timeout leave time to repeat a feed several times. */
static unsigned int l99ldlh32_usual_period_us(unsigned int timeout_ms)
{
	return (timeout_ms - L99LDLH32_TOLERANCE_MS) * USEC_PER_MSEC * 2 / 3 -
	       L99LDLH32_LATENESS_US;
}

static unsigned int l99ldlh32_longest_period_us(unsigned int timeout_ms)
{
	return (timeout_ms - L99LDLH32_TOLERANCE_MS - L99LDLH32_MARGIN_MS) * USEC_PER_MSEC;
}

unsigned int l99ldlh32_feed_period_us(const struct ledbus_chip *chip)
{
	const struct l99ldlh32_bus *wire = chip->bus->priv;

	if (wire->stretched)
		return l99ldlh32_longest_period_us(l99ldlh32_timeout_ms(chip));
	return l99ldlh32_usual_period_us(l99ldlh32_timeout_ms(chip));
}

static unsigned int l99ldlh32_feed_us(struct ledbus *bus)
{
	return L99LDLH32_FEED_WIRE_US + ledbus_can_turnaround_us(bus);
}

static unsigned int l99ldlh32_load_percent(struct ledbus *bus, unsigned int feeds_per_second)
{
	return DIV_ROUND_UP_ULL((u64)l99ldlh32_feed_us(bus) * feeds_per_second, USEC_PER_SEC / 100);
}

/* Reads a chip's timeout, and refuses the chip if the bus's feeds would crowd the wire. */
int l99ldlh32_admit(struct ledbus_chip *chip)
{
	unsigned int own_ms, shortest_ms, percent, usual_millihz = 0, least_millihz = 0;
	struct ledbus *bus = chip->bus;
	struct l99ldlh32_bus *wire = bus->priv;
	struct l99ldlh32 *l99 = chip->priv;
	struct ledbus_chip *other;
	u32 ftp_status;
	int error;

	error = l99ldlh32_read(chip, L99LDLH32_FTP_STATUS_1, &ftp_status);
	if (error)
		return error;

	own_ms = l99ldlh32_watchdog_ms(ftp_status);
	WRITE_ONCE(l99->settings.watchdog_ms, own_ms);

	shortest_ms = own_ms;
	ledbus_for_each_chip(other, bus) {
		unsigned int ms = l99ldlh32_timeout_ms(other);

		/* A chip that has not answered yet is taken to be like this one. */
		if (ms == LEDBUS_UNSET)
			ms = own_ms;
		usual_millihz += NSEC_PER_SEC / l99ldlh32_usual_period_us(ms);
		least_millihz += NSEC_PER_SEC / l99ldlh32_longest_period_us(ms);
		shortest_ms = min(shortest_ms, ms);
	}
	wire->usual_feeds_per_second = usual_millihz / 1000;

	percent = l99ldlh32_load_percent(bus, least_millihz / 1000);
	l99->admitted = percent <= L99LDLH32_MAX_PERCENT;
	if (l99->admitted)
		return 0;

	/* Wait for a chip's second try: by then, all that are there have told their timeouts. */
	if (l99->missing && !wire->refusal_logged) {
		wire->refusal_logged = true;
		dev_err(&bus->dev,
			"refused: %u chips, each fed for %u us (%u on the wire, %u measured in the host) at least every %u ms (a %u ms watchdog, less margins), need %u%% of the wire and the limit is %u%%; program a longer watchdog timeout into their FTP, split the bus, or use a faster controller\n",
			bus->chip_count, l99ldlh32_feed_us(bus), L99LDLH32_FEED_WIRE_US,
			ledbus_can_turnaround_us(bus),
			l99ldlh32_longest_period_us(shortest_ms) / 1000, shortest_ms, percent,
			L99LDLH32_MAX_PERCENT);
	}
	return ledbus_refuse_chip(chip);
}

/* Tells the core that the watchdog has just been started or fed. */
void l99ldlh32_plan_feed(struct ledbus_chip *chip)
{
	struct l99ldlh32_bus *wire = chip->bus->priv;
	unsigned int percent = l99ldlh32_load_percent(chip->bus, wire->usual_feeds_per_second);

	wire->stretched = percent > (wire->stretched ? L99LDLH32_RELAX_PERCENT :
						       L99LDLH32_STRETCH_PERCENT);
	ledbus_set_watchdog(chip, l99ldlh32_feed_period_us(chip));
}

/*
 * After a lost reply the same value is written again. Whichever of the two writes
 * changed the bit, the watchdog has then been fed and the bit is known.
 */
int l99ldlh32_toggle_trigger(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	int error;

	error = l99ldlh32_write_once(chip, L99LDLH32_WD_TRIG, !l99->trigger);
	l99ldlh32_finish(chip, error);
	if (error)
		return error;

	l99->trigger = !l99->trigger;
	l99ldlh32_plan_feed(chip);
	return l99ldlh32_check_status(chip);
}

/* Returns whether a chip that is being restarted is still in bus mode, as far as is known. */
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
