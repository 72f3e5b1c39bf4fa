// SPDX-License-Identifier: GPL-2.0
/*
 * A chip's life: starting it, polling it, and giving it up.
 *
 * There is one way to start a chip, whether it is new, late, reset, leaving
 * limp-home or resuming.
 */
#include "core/internal.h"

/* Four silences in a row take a chip offline. Noise must do more to be believed. */
#define LEDBUS_STRIKE_LIMIT	12
#define LEDBUS_STRIKE_SILENT	3
#define LEDBUS_STRIKE_DAMAGED	1
#define LEDBUS_RETRY_MS		2
#define LEDBUS_START_TRIES	3

/**
 * ledbus_poll_at() - ask for the next call of start() or poll()
 * @chip: the chip
 * @when: the time for it. A poll may come sooner.
 */
void ledbus_poll_at(struct ledbus_chip *chip, ktime_t when)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	if (cp->starting)
		ledbus_schedule(&bus_of(cp)->poll.timers, &cp->poll.timer, when);
	else
		ledbus_poll_by(cp, when);
}
EXPORT_SYMBOL_GPL(ledbus_poll_at);

static bool ledbus_is_polled(const struct ledbus_chip_priv *cp)
{
	return cp->chip.running && cp->chip.parked <= LEDBUS_PARK_LIMP_HOME;
}

void ledbus_poll_by(struct ledbus_chip_priv *cp, ktime_t when)
{
	if (ledbus_is_polled(cp) && when < cp->poll.timer.expires)
		ledbus_schedule(&bus_of(cp)->poll.timers, &cp->poll.timer, when);
}

/* A chip keeps its place in the round of polls, however late or early the last one was. */
static void ledbus_schedule_poll(struct ledbus_chip_priv *cp)
{
	u64 period = (u64)READ_ONCE(cp->chip.bus->poll_ms) * NSEC_PER_MSEC;
	ktime_t now = ktime_get();

	if (cp->poll.regular_at <= now)
		cp->poll.regular_at += (div64_u64(now - cp->poll.regular_at, period) + 1) * period;
	ledbus_schedule(&bus_of(cp)->poll.timers, &cp->poll.timer, cp->poll.regular_at);
}

void ledbus_spread_polls(struct ledbus_bus_priv *bp)
{
	u64 step = div_u64((u64)READ_ONCE(bp->bus.poll_ms) * NSEC_PER_MSEC, bp->bus.chip_count);
	ktime_t now = ktime_get();
	struct ledbus_chip_priv *cp;

	for_each_chip_priv(cp, bp) {
		cp->poll.regular_at = now + step * (cp->chip.index + 1);
		if (ledbus_is_polled(cp))
			ledbus_schedule_poll(cp);
	}
}

static void ledbus_set_starting(struct ledbus_chip_priv *cp, bool starting)
{
	bus_of(cp)->reconnect.starting += starting - cp->starting;
	cp->starting = starting;
	cp->chip.stage = 0;
}

/* Takes a chip off every list of things to do. */
void ledbus_chip_stop(struct ledbus_chip_priv *cp)
{
	cp->chip.running = false;
	cp->chip.parked = LEDBUS_PARK_NONE;
	cp->history.error_score = 0;
	ledbus_set_starting(cp, false);
	ledbus_levels_confirmed(&cp->chip, ~0);
	ledbus_schedule(&bus_of(cp)->poll.timers, &cp->poll.timer, KTIME_MAX);
	ledbus_schedule_feed(cp);
}

void ledbus_begin_start(struct ledbus_chip_priv *cp)
{
	ledbus_chip_stop(cp);
	ledbus_set_starting(cp, true);
	ledbus_poll_at(&cp->chip, ktime_get());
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

	/* Both end in a start anyway. */
	if (!cp->held && !bus_of(cp)->mode.asleep)
		ledbus_begin_start(cp);
}
EXPORT_SYMBOL_GPL(ledbus_chip_restart);

/**
 * ledbus_chip_hold() - have the core leave a chip alone
 * @chip: the chip
 *
 * It gets no levels, polls or feeds until ledbus_chip_release(), while the
 * other chips carry on. Calls still reach it.
 */
void ledbus_chip_hold(struct ledbus_chip *chip)
{
	to_chip_priv(chip)->held = true;
	ledbus_chip_stop(to_chip_priv(chip));
}
EXPORT_SYMBOL_GPL(ledbus_chip_hold);

/**
 * ledbus_chip_release() - give a chip back to the core, which starts it again
 * @chip: the chip
 */
void ledbus_chip_release(struct ledbus_chip *chip)
{
	to_chip_priv(chip)->held = false;
	ledbus_chip_restart(chip);
}
EXPORT_SYMBOL_GPL(ledbus_chip_release);

static void ledbus_give_up(struct ledbus_chip_priv *cp, int error)
{
	enum ledbus_state state = error == -EBUSY ? LEDBUS_LIMP_HOME : LEDBUS_OFFLINE;
	/* The driver or the link says what is wrong, or the wire is being taken away. */
	bool explained = error == -ECANCELED || error == -ENETDOWN ||
			 bus_of(cp)->mode.target == LEDBUS_MODE_SHUTDOWN;

	ledbus_chip_stop(cp);

	if (!cp->history.offline_logged && !explained && __ratelimit(&cp->history.log)) {
		if (state == LEDBUS_LIMP_HOME)
			dev_warn(&cp->chip.dev, "held in limp-home by a pin or by its memory\n");
		else
			dev_warn(&cp->chip.dev,
				 "offline (%pe): check its power, address and wiring; it joins when it answers\n",
				 ERR_PTR(error));
	}
	cp->history.offline_logged = true;
	ledbus_set_state(cp, state);
}

/* Takes note of how an operation on a running chip went. */
void ledbus_chip_outcome(struct ledbus_chip_priv *cp, int error)
{
	if (!cp->chip.running)
		return;

	if (!error) {
		cp->history.error_score = 0;
		ledbus_queue_levels(cp);
		return;
	}

	if (error == -ESTALE) {
		cp->history.lost = true;
		ledbus_chip_restart(&cp->chip);
		return;
	}

	cp->history.error_score += error == -EBADMSG ? LEDBUS_STRIKE_DAMAGED : LEDBUS_STRIKE_SILENT;
	if (cp->history.error_score < LEDBUS_STRIKE_LIMIT) {
		ledbus_poll_by(cp, ktime_add_ms(ktime_get(), LEDBUS_RETRY_MS));
		return;
	}

	cp->history.lost = true;
	ledbus_give_up(cp, error);
	ledbus_reconnect_now(bus_of(cp));
}

/**
 * ledbus_chip_reconfigure() - bring a chip in line with changed settings
 * @chip: the chip, in any state
 *
 * One that cannot take them now gets them when it is next started.
 */
void ledbus_chip_reconfigure(struct ledbus_chip *chip)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);
	const struct ledbus_ops *ops = ops_of(cp);

	if (!ledbus_chip_running(chip) && !cp->starting)
		return;

	if (!ledbus_chip_driven(cp) || !ops->configure || ops->configure(chip))
		ledbus_chip_restart(chip);
}
EXPORT_SYMBOL_GPL(ledbus_chip_reconfigure);

static void ledbus_started(struct ledbus_chip_priv *cp)
{
	struct ledbus_bus_priv *bp = bus_of(cp);

	ledbus_set_starting(cp, false);
	cp->chip.running = true;

	if (cp->history.lost)
		ledbus_count(&bp->bus, LEDBUS_RECOVERIES);
	if (cp->history.offline_logged && __ratelimit(&cp->history.log))
		dev_info(&cp->chip.dev, "online\n");
	cp->history.failed_starts = 0;
	cp->history.lost = false;
	cp->history.offline_logged = false;
	cp->history.ever_started = true;

	spin_lock_irq(&bp->lock);
	cp->chip.keep = 0;
	spin_unlock_irq(&bp->lock);

	if (ledbus_is_live(&bp->bus))
		ledbus_set_state(cp, LEDBUS_ONLINE);
	else
		bp->mode.settling = true;

	ledbus_watchdog_fed(&cp->chip);
	ledbus_schedule_feed(cp);
	ledbus_schedule_poll(cp);
	ledbus_queue_levels(cp);
}

static void ledbus_start_failed(struct ledbus_chip_priv *cp, int error)
{
	bool was_there = cp->status.state != LEDBUS_OFFLINE && !cp->history.offline_logged;

	/* A chip that was there a moment ago is not given up for one spoilt attempt. */
	if (was_there && error != -EBUSY && ++cp->history.failed_starts < LEDBUS_START_TRIES)
		ledbus_chip_stop(cp);
	else
		ledbus_give_up(cp, error);

	if (was_there)
		ledbus_reconnect_now(bus_of(cp));
}

static void ledbus_start(struct ledbus_chip_priv *cp)
{
	struct ledbus_chip *chip = &cp->chip;
	ktime_t began = ktime_get();
	int error;

	if (!chip->stage) {
		ledbus_animate_restarted(cp);
		ledbus_levels_lost(chip, ledbus_all_channels(chip));
	}

	/* In case the driver wants to go on without a pause */
	ledbus_poll_at(chip, began);

	error = ops_of(cp)->start(chip);
	if (!error) {
		ledbus_started(cp);
	} else if (error != -EINPROGRESS) {
		ledbus_start_failed(cp, error);
		ledbus_reconnect_later(bus_of(cp), began);
	}
}

void ledbus_chip_poll(struct ledbus_chip_priv *cp)
{
	ledbus_chip_outcome(cp, ops_of(cp)->poll(&cp->chip));
}

bool ledbus_serve_visit(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	if (ledbus_first_due(&bp->poll.timers) > ktime_get())
		return false;

	cp = container_of(timerqueue_getnext(&bp->poll.timers), struct ledbus_chip_priv, poll.timer);
	if (cp->starting) {
		bp->worker.task = LEDBUS_TASK_START;
		ledbus_start(cp);
	} else if (ledbus_is_polled(cp)) {
		ledbus_schedule_poll(cp);
		ledbus_chip_poll(cp);
	} else {
		ledbus_schedule(&bp->poll.timers, &cp->poll.timer, KTIME_MAX);
	}
	return true;
}
