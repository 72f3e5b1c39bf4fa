// SPDX-License-Identifier: GPL-2.0
/*
 * When each chip is polled. The polls are spread over their period, so that
 * they delay all frames by about the same time.
 */
#include "core/bus.h"
#include "core/worker/state.h"

/**
 * ledbus_poll_at() - have a chip polled no later than at a given time
 * @chip: the chip. Nothing happens if it is not being polled.
 * @when: the time
 */
void ledbus_poll_at(struct ledbus_chip *chip, ktime_t when)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	ledbus_assert_worker(chip->bus);

	if (ledbus_chip_polled(chip) && when < cp->poll.timer.expires)
		ledbus_timer_set(&bus_of(cp)->poll.timers, &cp->poll.timer, when);
}
EXPORT_SYMBOL_GPL(ledbus_poll_at);

static u64 ledbus_poll_period(const struct ledbus *bus)
{
	return (u64)READ_ONCE(bus->poll_ms) * NSEC_PER_MSEC;
}

/* Schedules a chip's next regular poll. An early or a late poll does not move it. */
void ledbus_poll_schedule(struct ledbus_chip_priv *cp)
{
	u64 period = ledbus_poll_period(cp->chip.bus);
	struct ledbus_poll_chip *poll = &cp->poll;
	ktime_t now = ktime_get();

	if (poll->regular_at <= now)
		poll->regular_at += (div64_u64(now - poll->regular_at, period) + 1) * period;
	ledbus_timer_set(&bus_of(cp)->poll.timers, &poll->timer, poll->regular_at);
}

void ledbus_poll_spread(struct ledbus_bus_priv *bp)
{
	u64 step = div_u64(ledbus_poll_period(&bp->bus), bp->bus.chip_count);
	struct ledbus_chip_priv *cp;
	ktime_t now = ktime_get();

	for_each_chip_priv(cp, bp) {
		cp->poll.regular_at = now + step * (cp->chip.index + 1);
		if (ledbus_chip_polled(&cp->chip))
			ledbus_poll_schedule(cp);
	}
}
