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
 * ledbus_visit_at() - ask for the next call of start() or poll()
 * @chip: the chip
 * @when: the time for it. A poll may come sooner.
 */
void ledbus_visit_at(struct ledbus_chip *chip, ktime_t when)
{
	struct ledbus_slot *slot = to_slot(chip);

	if (slot->starting)
		ledbus_schedule(&slot_core(slot)->visits, &slot->visit, when);
	else
		ledbus_poll_by(slot, when);
}
EXPORT_SYMBOL_GPL(ledbus_visit_at);

static bool ledbus_is_polled(const struct ledbus_slot *slot)
{
	return slot->chip.running && slot->chip.parked <= LEDBUS_PARK_LIMP_HOME;
}

void ledbus_poll_by(struct ledbus_slot *slot, ktime_t when)
{
	if (ledbus_is_polled(slot) && when < slot->visit.expires)
		ledbus_schedule(&slot_core(slot)->visits, &slot->visit, when);
}

/* A chip keeps its place in the round of polls, however late or early the last one was. */
static void ledbus_schedule_poll(struct ledbus_slot *slot)
{
	u64 period = (u64)READ_ONCE(slot->chip.bus->poll_ms) * NSEC_PER_MSEC;
	ktime_t now = ktime_get();

	if (slot->poll_at <= now)
		slot->poll_at += (div64_u64(now - slot->poll_at, period) + 1) * period;
	ledbus_schedule(&slot_core(slot)->visits, &slot->visit, slot->poll_at);
}

void ledbus_spread_polls(struct ledbus_core *core)
{
	u64 step = div_u64((u64)READ_ONCE(core->bus.poll_ms) * NSEC_PER_MSEC, core->bus.chip_count);
	ktime_t now = ktime_get();
	struct ledbus_slot *slot;

	for_each_slot(slot, core) {
		slot->poll_at = now + step * (slot->chip.index + 1);
		if (ledbus_is_polled(slot))
			ledbus_schedule_poll(slot);
	}
}

static void ledbus_set_starting(struct ledbus_slot *slot, bool starting)
{
	slot_core(slot)->rescue.starting += starting - slot->starting;
	slot->starting = starting;
	slot->chip.stage = 0;
}

/* Takes a chip off every list of things to do. */
void ledbus_chip_stop(struct ledbus_slot *slot)
{
	slot->chip.running = false;
	slot->chip.parked = LEDBUS_PARK_NONE;
	slot->strikes = 0;
	ledbus_set_starting(slot, false);
	ledbus_levels_confirmed(&slot->chip, ~0);
	ledbus_schedule(&slot_core(slot)->visits, &slot->visit, KTIME_MAX);
	ledbus_schedule_feed(slot);
}

void ledbus_begin_start(struct ledbus_slot *slot)
{
	ledbus_chip_stop(slot);
	ledbus_set_starting(slot, true);
	ledbus_visit_at(&slot->chip, ktime_get());
}

/**
 * ledbus_chip_restart() - have a chip started again
 * @chip: the chip
 *
 * It does not run from now until start() has succeeded.
 */
void ledbus_chip_restart(struct ledbus_chip *chip)
{
	struct ledbus_slot *slot = to_slot(chip);

	/* Both end in a start anyway. */
	if (!slot->held && !slot_core(slot)->asleep)
		ledbus_begin_start(slot);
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
	to_slot(chip)->held = true;
	ledbus_chip_stop(to_slot(chip));
}
EXPORT_SYMBOL_GPL(ledbus_chip_hold);

/**
 * ledbus_chip_release() - give a chip back to the core, which starts it again
 * @chip: the chip
 */
void ledbus_chip_release(struct ledbus_chip *chip)
{
	to_slot(chip)->held = false;
	ledbus_chip_restart(chip);
}
EXPORT_SYMBOL_GPL(ledbus_chip_release);

static void ledbus_give_up(struct ledbus_slot *slot, int error)
{
	enum ledbus_state state = error == -EBUSY ? LEDBUS_LIMP_HOME : LEDBUS_OFFLINE;
	/* The driver or the link says what is wrong, or the wire is being taken away. */
	bool explained = error == -ECANCELED || error == -ENETDOWN ||
			 slot_core(slot)->goal == LEDBUS_GOAL_SHUTDOWN;

	ledbus_chip_stop(slot);

	if (!slot->missed && !explained && __ratelimit(&slot->log)) {
		if (state == LEDBUS_LIMP_HOME)
			dev_warn(&slot->chip.dev, "held in limp-home by a pin or by its memory\n");
		else
			dev_warn(&slot->chip.dev,
				 "offline (%pe): check its power, address and wiring; it joins when it answers\n",
				 ERR_PTR(error));
	}
	slot->missed = true;
	ledbus_set_state(slot, state);
}

/* Takes note of how an operation on a running chip went. */
void ledbus_chip_outcome(struct ledbus_slot *slot, int error)
{
	if (!slot->chip.running)
		return;

	if (!error) {
		slot->strikes = 0;
		ledbus_queue_levels(slot);
		return;
	}

	if (error == -ESTALE) {
		slot->lost = true;
		ledbus_chip_restart(&slot->chip);
		return;
	}

	slot->strikes += error == -EBADMSG ? LEDBUS_STRIKE_DAMAGED : LEDBUS_STRIKE_SILENT;
	if (slot->strikes < LEDBUS_STRIKE_LIMIT) {
		ledbus_poll_by(slot, ktime_add_ms(ktime_get(), LEDBUS_RETRY_MS));
		return;
	}

	slot->lost = true;
	ledbus_give_up(slot, error);
	ledbus_rescue_now(slot_core(slot));
}

/**
 * ledbus_chip_reconfigure() - bring a chip in line with changed settings
 * @chip: the chip, in any state
 *
 * One that cannot take them now gets them when it is next started.
 */
void ledbus_chip_reconfigure(struct ledbus_chip *chip)
{
	struct ledbus_slot *slot = to_slot(chip);
	const struct ledbus_ops *ops = slot_ops(slot);

	if (!chip->running && !slot->starting)
		return;

	if (!ledbus_slot_driven(slot) || !ops->configure || ops->configure(chip))
		ledbus_chip_restart(chip);
}
EXPORT_SYMBOL_GPL(ledbus_chip_reconfigure);

static void ledbus_started(struct ledbus_slot *slot)
{
	struct ledbus_core *core = slot_core(slot);

	ledbus_set_starting(slot, false);
	slot->chip.running = true;

	if (slot->lost)
		ledbus_count(&core->bus, LEDBUS_RECOVERIES);
	if (slot->missed && __ratelimit(&slot->log))
		dev_info(&slot->chip.dev, "online\n");
	slot->failed_starts = 0;
	slot->lost = false;
	slot->missed = false;
	slot->started = true;

	spin_lock_irq(&core->lock);
	slot->chip.keep = 0;
	spin_unlock_irq(&core->lock);

	if (ledbus_is_live(&core->bus))
		ledbus_set_state(slot, LEDBUS_ONLINE);
	else
		core->settling = true;

	ledbus_watchdog_fed(&slot->chip);
	ledbus_schedule_feed(slot);
	ledbus_schedule_poll(slot);
	ledbus_queue_levels(slot);
}

static void ledbus_start_failed(struct ledbus_slot *slot, int error)
{
	bool was_there = slot->state != LEDBUS_OFFLINE && !slot->missed;

	/* A chip that was there a moment ago is not given up for one spoilt attempt. */
	if (was_there && error != -EBUSY && ++slot->failed_starts < LEDBUS_START_TRIES)
		ledbus_chip_stop(slot);
	else
		ledbus_give_up(slot, error);

	if (was_there)
		ledbus_rescue_now(slot_core(slot));
}

static void ledbus_start(struct ledbus_slot *slot)
{
	struct ledbus_chip *chip = &slot->chip;
	ktime_t began = ktime_get();
	int error;

	if (!chip->stage) {
		ledbus_animate_restarted(slot);
		ledbus_levels_lost(chip, ledbus_all_channels(chip));
	}

	/* In case the driver wants to go on without a pause */
	ledbus_visit_at(chip, began);

	error = slot_ops(slot)->start(chip);
	if (!error) {
		ledbus_started(slot);
	} else if (error != -EINPROGRESS) {
		ledbus_start_failed(slot, error);
		ledbus_rescue_later(slot_core(slot), began);
	}
}

void ledbus_chip_poll(struct ledbus_slot *slot)
{
	ledbus_chip_outcome(slot, slot_ops(slot)->poll(&slot->chip));
}

bool ledbus_serve_visit(struct ledbus_core *core)
{
	struct ledbus_slot *slot;

	if (ledbus_first_due(&core->visits) > ktime_get())
		return false;

	slot = container_of(timerqueue_getnext(&core->visits), struct ledbus_slot, visit);
	if (slot->starting) {
		core->task = LEDBUS_TASK_START;
		ledbus_start(slot);
	} else if (ledbus_is_polled(slot)) {
		ledbus_schedule_poll(slot);
		ledbus_chip_poll(slot);
	} else {
		ledbus_schedule(&core->visits, &slot->visit, KTIME_MAX);
	}
	return true;
}
