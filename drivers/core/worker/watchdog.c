// SPDX-License-Identifier: GPL-2.0
/*
 * Serving the chips' watchdogs, earliest deadline first.
 */
#include "core/internal.h"

/* How soon a feed that failed is tried again */
#define LEDBUS_FEED_RETRY_NS	(2 * NSEC_PER_MSEC)

static ktime_t ledbus_hungry_at(const struct ledbus_slot *slot)
{
	if (!slot->feed_ns || !ledbus_slot_driven(slot))
		return KTIME_MAX;
	return ktime_add_ns(max(slot->fed_at, slot_core(slot)->fed_at), slot->feed_ns);
}

void ledbus_schedule_feed(struct ledbus_slot *slot)
{
	ledbus_schedule(&slot_core(slot)->feeds, &slot->feed, ledbus_hungry_at(slot));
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
	to_slot(chip)->feed_ns = (u64)interval_us * NSEC_PER_USEC;
	ledbus_schedule_feed(to_slot(chip));
}
EXPORT_SYMBOL_GPL(ledbus_set_watchdog);

/**
 * ledbus_watchdog_fed() - tell that other traffic has just fed a chip's watchdog
 * @chip: the chip
 */
void ledbus_watchdog_fed(struct ledbus_chip *chip)
{
	to_slot(chip)->fed_at = ktime_get();
}
EXPORT_SYMBOL_GPL(ledbus_watchdog_fed);

/**
 * ledbus_watchdogs_fed() - tell that traffic has just fed every watchdog
 * @bus: the bus
 */
void ledbus_watchdogs_fed(struct ledbus *bus)
{
	to_core(bus)->fed_at = ktime_get();
}
EXPORT_SYMBOL_GPL(ledbus_watchdogs_fed);

static struct ledbus_slot *ledbus_hungriest(struct ledbus_core *core)
{
	struct timerqueue_node *first;

	/* Traffic only notes its time. The queue catches up here, when it matters. */
	while ((first = timerqueue_getnext(&core->feeds))) {
		struct ledbus_slot *slot = container_of(first, struct ledbus_slot, feed);

		if (ledbus_hungry_at(slot) <= first->expires)
			return slot;
		ledbus_schedule_feed(slot);
	}
	return NULL;
}

ktime_t ledbus_feed_due(struct ledbus_core *core)
{
	struct ledbus_slot *slot = ledbus_hungriest(core);

	return slot ? slot->feed.expires : KTIME_MAX;
}

static void ledbus_feed(struct ledbus_slot *slot)
{
	ktime_t began = ktime_get();
	int error = slot_ops(slot)->feed(&slot->chip);

	if (error) {
		ledbus_schedule(&slot_core(slot)->feeds, &slot->feed,
				ktime_add_ns(ktime_get(), LEDBUS_FEED_RETRY_NS));
	} else {
		slot->fed_at = max(slot->fed_at, began);
		ledbus_schedule_feed(slot);
	}
	ledbus_chip_outcome(slot, error);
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
	struct ledbus_core *core = to_core(bus);
	enum ledbus_task interrupted = core->task;
	unsigned int budget = bus->chip_count;

	if (interrupted == LEDBUS_TASK_WATCHDOG)
		return;

	/* One turn each at most, so that an overloaded wire still does other things. */
	core->task = LEDBUS_TASK_WATCHDOG;
	while (budget-- && ledbus_first_due(&core->feeds) <= ktime_get()) {
		struct ledbus_slot *slot = ledbus_hungriest(core);

		if (!slot || slot->feed.expires > ktime_get())
			break;
		ledbus_feed(slot);
	}
	core->task = interrupted;
}
EXPORT_SYMBOL_GPL(ledbus_serve_watchdogs);
