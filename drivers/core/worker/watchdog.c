// SPDX-License-Identifier: GPL-2.0
/*
 * Serving the chips' watchdogs, earliest deadline first.
 */
#include "core/internal.h"

/* How soon a feed that failed is tried again */
#define LEDBUS_FEED_RETRY_NS	(2 * NSEC_PER_MSEC)

static ktime_t ledbus_hungry_at(const struct ledbus_chip_priv *cp)
{
	if (!cp->watchdog.interval_ns || !ledbus_chip_driven(cp))
		return KTIME_MAX;
	return ktime_add_ns(max(cp->watchdog.fed_at, bus_of(cp)->watchdog.fed_at), cp->watchdog.interval_ns);
}

void ledbus_schedule_feed(struct ledbus_chip_priv *cp)
{
	ledbus_schedule(&bus_of(cp)->watchdog.timers, &cp->watchdog.timer, ledbus_hungry_at(cp));
}

/**
 * ledbus_set_watchdog() - say how often a chip's watchdog is to be served
 * @chip: the chip
 * @interval_us: the time from one feed to the next, or 0 for no feeds. A feed
 *	can be late by the longest stretch between two ledbus_serve_watchdogs().
 *
 * Feeds come while the chip runs and is not parked. Its start counts as one.
 */
void ledbus_set_watchdog(struct ledbus_chip *chip, unsigned int interval_us)
{
	to_chip_priv(chip)->watchdog.interval_ns = (u64)interval_us * NSEC_PER_USEC;
	ledbus_schedule_feed(to_chip_priv(chip));
}
EXPORT_SYMBOL_GPL(ledbus_set_watchdog);

/**
 * ledbus_watchdog_fed() - tell that other traffic has just fed a chip's watchdog
 * @chip: the chip
 */
void ledbus_watchdog_fed(struct ledbus_chip *chip)
{
	to_chip_priv(chip)->watchdog.fed_at = ktime_get();
}
EXPORT_SYMBOL_GPL(ledbus_watchdog_fed);

/**
 * ledbus_watchdogs_fed() - tell that traffic has just fed every watchdog
 * @bus: the bus
 */
void ledbus_watchdogs_fed(struct ledbus *bus)
{
	to_bus_priv(bus)->watchdog.fed_at = ktime_get();
}
EXPORT_SYMBOL_GPL(ledbus_watchdogs_fed);

static struct ledbus_chip_priv *ledbus_hungriest(struct ledbus_bus_priv *bp)
{
	struct timerqueue_node *first;

	/* Traffic only notes its time. The queue catches up here, when it matters. */
	while ((first = timerqueue_getnext(&bp->watchdog.timers))) {
		struct ledbus_chip_priv *cp = container_of(first, struct ledbus_chip_priv, watchdog.timer);

		if (ledbus_hungry_at(cp) <= first->expires)
			return cp;
		ledbus_schedule_feed(cp);
	}
	return NULL;
}

ktime_t ledbus_feed_due(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp = ledbus_hungriest(bp);

	return cp ? cp->watchdog.timer.expires : KTIME_MAX;
}

static void ledbus_feed(struct ledbus_chip_priv *cp)
{
	ktime_t began = ktime_get();
	int error = ops_of(cp)->feed(&cp->chip);

	if (error) {
		ledbus_schedule(&bus_of(cp)->watchdog.timers, &cp->watchdog.timer,
				ktime_add_ns(ktime_get(), LEDBUS_FEED_RETRY_NS));
	} else {
		cp->watchdog.fed_at = max(cp->watchdog.fed_at, began);
		ledbus_schedule_feed(cp);
	}
	ledbus_chip_outcome(cp, error);
}

/**
 * ledbus_serve_watchdogs() - feed the chips that are due
 * @bus: the bus
 *
 * The core calls this between any two operations. One that keeps the wire for
 * long calls it too, between its transactions; a chip may have stopped running
 * when it returns.
 */
void ledbus_serve_watchdogs(struct ledbus *bus)
{
	struct ledbus_bus_priv *bp = to_bus_priv(bus);
	enum ledbus_task interrupted = bp->worker.task;
	unsigned int budget = bus->chip_count;

	if (interrupted == LEDBUS_TASK_WATCHDOG)
		return;

	/* One turn each at most, so that an overloaded wire still does other things. */
	bp->worker.task = LEDBUS_TASK_WATCHDOG;
	while (budget-- && ledbus_first_due(&bp->watchdog.timers) <= ktime_get()) {
		struct ledbus_chip_priv *cp = ledbus_hungriest(bp);

		if (!cp || cp->watchdog.timer.expires > ktime_get())
			break;
		ledbus_feed(cp);
	}
	bp->worker.task = interrupted;
}
EXPORT_SYMBOL_GPL(ledbus_serve_watchdogs);
