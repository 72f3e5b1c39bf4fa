// SPDX-License-Identifier: GPL-2.0
/*
 * What follows when an operation on a running chip fails: another try, a
 * restart, or going offline.
 */
#include "core/bus.h"
#include "core/worker/state.h"

/* A chip goes offline after four missing replies in a row, or twelve damaged ones. */
#define LEDBUS_SCORE_LIMIT	12
#define LEDBUS_SCORE_SILENT	3
#define LEDBUS_SCORE_DAMAGED	1
#define LEDBUS_RETRY_MS		2

/* A chip flaps if it fails this many times in a row, in a restart or soon after a start. */
#define LEDBUS_FLAP_LIMIT	4
#define LEDBUS_SHORT_RUN_MS	300
/* It stops flapping when it has run for this long. */
#define LEDBUS_STEADY_RUN_MS	1000

/* The starts of such a chip wait for a round, so that they do not take the others' time. */
bool ledbus_is_flapping(const struct ledbus_chip_priv *cp)
{
	return cp->history.short_runs >= LEDBUS_FLAP_LIMIT;
}

/* Returns whether a chip that does not answer is to be sent its levels all the same. */
bool ledbus_may_hear(const struct ledbus_chip_priv *cp)
{
	const struct ledbus_chip *chip = &cp->chip;

	/* Levels that are still to be adopted from the chip must not be overwritten. */
	return chip->state == LEDBUS_CHIP_OFFLINE && chip->verdict == LEDBUS_NO_VERDICT &&
	       ops_of(cp)->send_blind && !READ_ONCE(chip->keep);
}

/**
 * ledbus_chip_restart() - have a chip started again
 * @chip: the chip
 *
 * It does not run from now until start() has succeeded.
 */
void ledbus_chip_restart(struct ledbus_chip *chip)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	/* A reserved chip restarts when it is released, and a silent bus when it wakes. */
	if (chip->state != LEDBUS_CHIP_RESERVED && bus_of(cp)->mode.phase != LEDBUS_SILENT)
		ledbus_set_chip_state(cp, LEDBUS_CHIP_STARTING);
}
EXPORT_SYMBOL_GPL(ledbus_chip_restart);

/**
 * ledbus_chip_reconfigure() - give a chip its changed settings
 * @chip: the chip, in any state
 *
 * A chip that is not running gets them at its next start.
 */
void ledbus_chip_reconfigure(struct ledbus_chip *chip)
{
	const struct ledbus_ops *ops = chip->bus->type->ops;

	ledbus_assert_worker(chip->bus);

	if (ledbus_chip_needs_start(chip))
		return;

	if (!ledbus_chip_driven(chip) || !ops->configure || ops->configure(chip))
		ledbus_chip_restart(chip);
}
EXPORT_SYMBOL_GPL(ledbus_chip_reconfigure);

/**
 * ledbus_report_event() - latch faults that a chip has had, and has no longer
 * @chip: the chip
 * @faults: LEDBUS_FAULT_*. A reset or a watchdog trip from before the chip's
 *	first start, or from while the host had its supply off, is left out.
 */
void ledbus_report_event(struct ledbus_chip *chip, u32 faults)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	ledbus_assert_worker(chip->bus);

	if (!cp->history.ever_started || cp->history.reset_expected)
		faults &= ~(LEDBUS_FAULT_RESET | LEDBUS_FAULT_WATCHDOG);

	spin_lock_irq(&bus_of(cp)->lock);
	ledbus_status_set_chip(cp, cp->status.faults, cp->status.latched | faults);
	spin_unlock_irq(&bus_of(cp)->lock);

	if (faults & LEDBUS_FAULT_WATCHDOG && ledbus_chip_driven(chip))
		ledbus_set_chip_state(cp, LEDBUS_CHIP_SHOWING_LIMP_HOME);
}
EXPORT_SYMBOL_GPL(ledbus_report_event);

/* Stops trying a chip until the next round of starts, and logs why the first time. */
void ledbus_give_up(struct ledbus_chip_priv *cp, int error)
{
	struct ledbus_history *history = &cp->history;
	struct ledbus_chip *chip = &cp->chip;
	bool held = chip->verdict == LEDBUS_HELD_IN_LIMP_HOME;
	/* The driver or the link has logged the cause, or the wire is being removed. */
	bool explained = chip->verdict == LEDBUS_REFUSED || error == -ENETDOWN ||
			 bus_of(cp)->mode.target == LEDBUS_MODE_SHUTDOWN;

	if (!history->offline_logged && !explained && __ratelimit(&history->log)) {
		if (held)
			dev_warn(&chip->dev, "held in limp-home by a pin or by its memory\n");
		else if (error == -ESTALE && ledbus_is_flapping(cp))
			dev_warn(&chip->dev, "offline: it keeps losing its state; check its supply\n");
		else
			dev_warn(&chip->dev,
				 "offline (%pe): check its power, address and wiring; it joins when it answers\n",
				 ERR_PTR(error));
	}
	history->offline_logged = true;
	ledbus_set_chip_state(cp, held ? LEDBUS_CHIP_HELD_IN_LIMP_HOME : LEDBUS_CHIP_OFFLINE);
}

static void ledbus_chip_lost(struct ledbus_chip_priv *cp, int error)
{
	struct ledbus_history *history = &cp->history;
	s64 ran_ms = ktime_ms_delta(ktime_get(), history->started_at);

	history->lost = true;
	if (ran_ms < (ledbus_is_flapping(cp) ? LEDBUS_STEADY_RUN_MS : LEDBUS_SHORT_RUN_MS))
		history->short_runs++;
	else
		history->short_runs = 0;

	if (ledbus_is_flapping(cp)) {
		ledbus_give_up(cp, error);
		ledbus_reconnect_soon(bus_of(cp));
	} else if (error == -ESTALE) {
		ledbus_chip_restart(&cp->chip);
	} else {
		ledbus_give_up(cp, error);
		ledbus_reconnect_now(bus_of(cp));
	}
}

/* Acts on the result of an operation on a running chip. */
void ledbus_handle_result(struct ledbus_chip_priv *cp, int error)
{
	struct ledbus_history *history = &cp->history;
	struct ledbus_chip *chip = &cp->chip;

	if (!ledbus_chip_running(chip))
		return;

	if (!error) {
		history->error_score = 0;
		chip->verdict = LEDBUS_NO_VERDICT;
		ledbus_levels_queue(cp);
		return;
	}

	history->error_score += error == -EBADMSG ? LEDBUS_SCORE_DAMAGED : LEDBUS_SCORE_SILENT;
	if (error == -ESTALE || history->error_score >= LEDBUS_SCORE_LIMIT)
		ledbus_chip_lost(cp, error);
	else
		ledbus_poll_at(chip, ktime_add_ms(ktime_get(), LEDBUS_RETRY_MS));
}
