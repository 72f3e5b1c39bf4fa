// SPDX-License-Identifier: GPL-2.0
/*
 * Feeding the chips' watchdogs, earliest deadline first.
 */
#include <linux/math64.h>

#include "core/bus.h"

/* How soon a feed that failed is tried again */
#define LEDBUS_FEED_RETRY_NS	(2 * NSEC_PER_MSEC)

static bool ledbus_needs_feeds(const struct ledbus_chip *chip)
{
	/* A restart can outlast the watchdog, if the traffic of a start does not feed it. */
	if (chip->state == LEDBUS_CHIP_WAITING || chip->state == LEDBUS_CHIP_STARTING)
		return chip->bus->type->separate_feeds;
	return ledbus_chip_driven(chip);
}

static ktime_t ledbus_next_feed(const struct ledbus_chip_priv *cp)
{
	const struct ledbus_watchdog_chip *watchdog = &cp->watchdog;
	const struct ledbus *bus = cp->chip.bus;
	u64 latest, offset, excess;

	if (!watchdog->interval_ns || !ledbus_needs_feeds(&cp->chip))
		return KTIME_MAX;

	latest = max(watchdog->fed_at, bus_of(cp)->watchdog.fed_at) + watchdog->interval_ns;
	if (!bus->type->separate_feeds)
		return latest;

	/* Give each chip its own offset in the interval, or the feeds would bunch up. */
	offset = div_u64(watchdog->interval_ns * cp->chip.index, bus->chip_count);
	div64_u64_rem(latest - offset, watchdog->interval_ns, &excess);
	return latest - excess;
}

void ledbus_watchdog_schedule(struct ledbus_chip_priv *cp)
{
	ledbus_timer_set(&bus_of(cp)->watchdog.timers, &cp->watchdog.timer, ledbus_next_feed(cp));
}

/**
 * ledbus_set_watchdog() - tell that a chip's watchdog has just been started or fed
 * @chip: the chip
 * @interval_us: the longest time from one feed to the next, or 0 for no feeds. A
 *	feed can be late by the longest time between two ledbus_serve_watchdogs().
 *
 * The core feeds a chip while it runs and is not parked.
 */
void ledbus_set_watchdog(struct ledbus_chip *chip, unsigned int interval_us)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	ledbus_assert_worker(chip->bus);

	cp->watchdog.interval_ns = (u64)interval_us * NSEC_PER_USEC;
	cp->watchdog.fed_at = ktime_get();
	ledbus_watchdog_schedule(cp);
}
EXPORT_SYMBOL_GPL(ledbus_set_watchdog);

/**
 * ledbus_watchdogs_fed() - tell that traffic has just fed every watchdog
 * @bus: the bus
 */
void ledbus_watchdogs_fed(struct ledbus *bus)
{
	ledbus_assert_worker(bus);

	to_bus_priv(bus)->watchdog.fed_at = ktime_get();
}
EXPORT_SYMBOL_GPL(ledbus_watchdogs_fed);

/* Traffic and changes of state do not move the timers. They catch up here. */
static bool ledbus_timer_is_current(struct ledbus_chip_priv *cp)
{
	if (ledbus_next_feed(cp) <= cp->watchdog.timer.expires)
		return true;

	ledbus_watchdog_schedule(cp);
	return false;
}

#define to_fed_chip(node)	container_of(node, struct ledbus_chip_priv, watchdog.timer)

ktime_t ledbus_watchdog_due(struct ledbus_bus_priv *bp)
{
	struct timerqueue_node *first;

	do
		first = timerqueue_getnext(&bp->watchdog.timers);
	while (first && !ledbus_timer_is_current(to_fed_chip(first)));

	return first ? first->expires : KTIME_MAX;
}

/* Of the chips that are due, those that answer go first. A timeout would make them late. */
static struct ledbus_chip_priv *ledbus_next_to_feed(struct ledbus_bus_priv *bp)
{
	struct timerqueue_node *timer = timerqueue_getnext(&bp->watchdog.timers);
	struct ledbus_chip_priv *failing = NULL;
	ktime_t now = ktime_get();

	while (timer && timer->expires <= now) {
		struct ledbus_chip_priv *cp = to_fed_chip(timer);

		timer = timerqueue_iterate_next(timer);
		if (ledbus_next_feed(cp) > now)
			ledbus_watchdog_schedule(cp);
		else if (!cp->history.error_score)
			return cp;
		else if (!failing)
			failing = cp;
	}
	return failing;
}

static void ledbus_feed(struct ledbus_chip_priv *cp)
{
	ktime_t began = ktime_get();
	int error = ops_of(cp)->feed(&cp->chip);

	if (error) {
		ledbus_timer_set(&bus_of(cp)->watchdog.timers, &cp->watchdog.timer,
				 ktime_add_ns(ktime_get(), LEDBUS_FEED_RETRY_NS));
	} else {
		cp->watchdog.fed_at = max(cp->watchdog.fed_at, began);
		ledbus_watchdog_schedule(cp);
	}
	ledbus_handle_result(cp, error);
}

/**
 * ledbus_serve_watchdogs() - feed the chips that are due
 * @bus: the bus
 *
 * The core calls this between any two operations. An operation that takes long
 * calls it too, between its transactions. When it returns, any chip may have
 * stopped running.
 */
void ledbus_serve_watchdogs(struct ledbus *bus)
{
	struct ledbus_bus_priv *bp = to_bus_priv(bus);
	enum ledbus_task interrupted = bp->worker.task;
	unsigned int budget = bus->chip_count;
	struct ledbus_chip_priv *cp;

	ledbus_assert_worker(bus);

	if (interrupted == LEDBUS_TASK_WATCHDOG)
		return;

	/* The budget lets other work through even if feeds fill the wire. */
	bp->worker.task = LEDBUS_TASK_WATCHDOG;
	while (budget-- && (cp = ledbus_next_to_feed(bp)))
		ledbus_feed(cp);
	bp->worker.task = interrupted;
}
EXPORT_SYMBOL_GPL(ledbus_serve_watchdogs);
