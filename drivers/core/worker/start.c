// SPDX-License-Identifier: GPL-2.0
/*
 * Starting a chip. There is one way to do it, whether the chip is new, got
 * power late, was reset, leaves limp-home or resumes.
 */
#include "core/bus.h"
#include "core/worker/start.h"
#include "core/worker/state.h"

/* For a chip that was answering until now */
#define LEDBUS_START_TRIES	3

/**
 * ledbus_continue_start() - end this call of start(), and ask for another
 * @chip: the chip
 * @when: the earliest time for the next call
 *
 * Return: a value for start() to return.
 */
int ledbus_continue_start(struct ledbus_chip *chip, ktime_t when)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	ledbus_assert_worker(chip->bus);

	chip->verdict = LEDBUS_START_CONTINUES;
	ledbus_timer_set(&bus_of(cp)->poll.timers, &cp->poll.timer, when);
	return -EINPROGRESS;
}
EXPORT_SYMBOL_GPL(ledbus_continue_start);

static void ledbus_start_done(struct ledbus_chip_priv *cp)
{
	struct ledbus_history *history = &cp->history;
	struct ledbus_bus_priv *bp = bus_of(cp);

	if (history->lost)
		ledbus_count(&bp->bus, LEDBUS_RECOVERIES);
	if (history->offline_logged && __ratelimit(&history->log))
		dev_info(&cp->chip.dev, "online\n");
	history->failed_starts = 0;
	history->lost = false;
	history->reset_expected = false;
	history->started_at = ktime_get();
	history->offline_logged = false;
	WRITE_ONCE(history->ever_started, true);

	spin_lock_irq(&bp->lock);
	cp->chip.keep = 0;
	spin_unlock_irq(&bp->lock);

	if (ledbus_is_live(&bp->bus)) {
		ledbus_set_chip_state(cp, ledbus_live_state(bp));
	} else {
		ledbus_set_chip_state(cp, LEDBUS_CHIP_STARTED);
		ledbus_set_mode_phase(bp, LEDBUS_SETTLING);
	}

	ledbus_watchdog_schedule(cp);
	ledbus_poll_schedule(cp);
	ledbus_levels_queue(cp);
}

static void ledbus_start_failed(struct ledbus_chip_priv *cp, int error)
{
	bool was_answering = cp->status.state != LEDBUS_OFFLINE && !cp->history.offline_logged;

	cp->history.short_runs += was_answering;

	/* One failure may be noise, so such a chip gets more tries at once. */
	if (was_answering && cp->chip.verdict != LEDBUS_HELD_IN_LIMP_HOME &&
	    !ledbus_is_flapping(cp) && ++cp->history.failed_starts < LEDBUS_START_TRIES)
		ledbus_set_chip_state(cp, LEDBUS_CHIP_WAITING);
	else
		ledbus_give_up(cp, error);

	/* It may hear us though we cannot hear it. Our tries then keep its watchdog fed. */
	if (ledbus_may_hear(cp))
		ops_of(cp)->send_blind(&cp->chip, false);

	if (was_answering && !ledbus_is_flapping(cp))
		ledbus_reconnect_now(bus_of(cp));
}

/* Calls start() once. */
void ledbus_start_step(struct ledbus_chip_priv *cp)
{
	struct ledbus_chip *chip = &cp->chip;
	ktime_t began = ktime_get();
	bool failed;
	int error;

	if (!chip->stage) {
		ledbus_animate_restart(cp);
		ledbus_levels_lost(chip, ledbus_all_channels(chip));
	}

	chip->verdict = LEDBUS_NO_VERDICT;
	error = ops_of(cp)->start(chip);
	failed = error && chip->verdict != LEDBUS_START_CONTINUES;

	if (failed)
		ledbus_start_failed(cp, error);
	else if (!error)
		ledbus_start_done(cp);

	if (failed || ledbus_is_flapping(cp))
		ledbus_reconnect_charge(bus_of(cp), began);
}
