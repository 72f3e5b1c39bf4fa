// SPDX-License-Identifier: GPL-2.0
/*
 * What a whole bus is to do: run, limp home, stand by, or rest through suspend
 * and shutdown.
 *
 * Every goal is first reached with ordinary levels. Only when the chips have
 * confirmed them are they parked, so parking changes no light, and a chip that
 * has no command for it still shows the right thing.
 */
#include <linux/jiffies.h>

#include "core/internal.h"

/* Only a wire that is both slow and noisy comes near this. */
#define LEDBUS_GOAL_TIMEOUT	(5 * HZ)

/**
 * ledbus_is_live() - tell whether a bus shows what users set
 * @bus: the bus
 *
 * Return: false in limp-home, standby, suspend and shutdown.
 */
bool ledbus_is_live(const struct ledbus *bus)
{
	return to_core(bus)->goal == LEDBUS_GOAL_RUN;
}
EXPORT_SYMBOL_GPL(ledbus_is_live);

/**
 * ledbus_host_stays() - tell whether the host will go on serving a bus
 * @bus: the bus
 *
 * Return: false in suspend and shutdown, whatever mode the bus is in.
 */
bool ledbus_host_stays(const struct ledbus *bus)
{
	return to_core(bus)->host_stays;
}
EXPORT_SYMBOL_GPL(ledbus_host_stays);

/* The channels that a goal does not turn off */
u32 ledbus_lit_channels(const struct ledbus_slot *slot, enum ledbus_goal goal)
{
	switch (goal) {
	case LEDBUS_GOAL_RUN:
	case LEDBUS_GOAL_LIMP_HOME:
		return ledbus_all_channels(&slot->chip);
	case LEDBUS_GOAL_SUSPEND:
		return slot->retained.suspend;
	case LEDBUS_GOAL_SHUTDOWN:
		return slot->retained.shutdown;
	default:
		return 0;
	}
}

static void ledbus_wake(struct ledbus_core *core, struct ledbus_slot *slot)
{
	ledbus_chip_stop(slot);
	ledbus_rescue_now(core);
}

/* After a resume any chip may have been without power. */
void ledbus_restart_all(struct ledbus_core *core)
{
	struct ledbus_slot *slot;

	core->asleep = false;
	core->settling = true;
	for_each_slot(slot, core)
		ledbus_wake(core, slot);
}

static void ledbus_change_goal(struct ledbus_core *core, enum ledbus_goal goal)
{
	struct ledbus_slot *slot;

	if (ledbus_is_live(&core->bus))
		ledbus_animate_pause(core);

	if (core->asleep)
		ledbus_rescue_now(core);
	core->asleep = false;
	core->settling = true;
	core->goal = goal;

	for_each_slot(slot, core) {
		/* A start is what ends a routine, and what brings it back. */
		if (slot->chip.parked || slot->claimed)
			ledbus_wake(core, slot);
		else if (slot->chip.running && goal == LEDBUS_GOAL_RUN)
			ledbus_set_state(slot, LEDBUS_ONLINE);

		ledbus_show_again(slot);
	}

	if (goal == LEDBUS_GOAL_RUN)
		ledbus_animate_resume(core);
}

/* Returns when the goal will change by itself. */
ktime_t ledbus_follow_goal(struct ledbus_core *core)
{
	ktime_t deadman_at = KTIME_MAX;
	enum ledbus_goal goal;
	u64 asked;

	spin_lock_irq(&core->lock);
	asked = core->goal_asked;
	core->host_stays = core->power == LEDBUS_GOAL_RUN;
	goal = core->mode;
	if (goal == LEDBUS_GOAL_RUN && core->deadman_ms) {
		deadman_at = ktime_add_ms(core->frame_at, core->deadman_ms);
		if (deadman_at <= ktime_get())
			goal = LEDBUS_GOAL_LIMP_HOME;
	}

	/* A lamp in limp-home or standby stays so when the system goes down. */
	if (goal == LEDBUS_GOAL_RUN ||
	    (core->power != LEDBUS_GOAL_RUN && core->power == core->goal))
		goal = core->power;
	spin_unlock_irq(&core->lock);

	if (asked != core->goal_taken) {
		core->goal_taken = asked;
		core->settling = true;
	}

	if (goal != core->goal) {
		/* What was set before the change counts for it, and ends a deadman's limp-home. */
		ledbus_take_frame(core);
		ledbus_change_goal(core, goal);
	}
	return goal == LEDBUS_GOAL_RUN ? deadman_at : KTIME_MAX;
}

/* Chips share their wire's sleep, so one LED that stays lit keeps all awake. */
static enum ledbus_park ledbus_park_for(struct ledbus_core *core)
{
	struct ledbus_slot *slot;

	if (core->goal == LEDBUS_GOAL_LIMP_HOME)
		return LEDBUS_PARK_LIMP_HOME;

	for_each_slot(slot, core)
		if (memchr_inv(slot->chip.levels, 0, sizeof(slot->chip.levels)))
			return LEDBUS_PARK_HOLD;
	return LEDBUS_PARK_STANDBY;
}

/* Returns false if it is to be tried again. */
static bool ledbus_park(struct ledbus_slot *slot, enum ledbus_park how)
{
	const struct ledbus_ops *ops = slot_ops(slot);
	int error = ops->park ? ops->park(&slot->chip, how) : -EOPNOTSUPP;

	if (error && error != -EOPNOTSUPP) {
		ledbus_chip_outcome(slot, error);
		return !slot->chip.running;
	}

	if (!error) {
		slot->chip.parked = how;
		ledbus_schedule_feed(slot);
	}

	if (how == LEDBUS_PARK_LIMP_HOME)
		ledbus_set_state(slot, LEDBUS_LIMP_HOME);
	else if (how == LEDBUS_PARK_STANDBY)
		ledbus_set_state(slot, LEDBUS_STANDBY);
	return true;
}

/* Returns whether every running chip is parked. */
static bool ledbus_park_all(struct ledbus_core *core)
{
	const struct ledbus_ops *ops = core->bus.type->ops;
	enum ledbus_park how = ledbus_park_for(core);
	bool done = true, silent = false;
	struct ledbus_slot *slot;

	for_each_slot(slot, core) {
		ledbus_serve_watchdogs(&core->bus);
		if (ledbus_slot_driven(slot))
			done &= ledbus_park(slot, how);
		silent |= slot->chip.parked > LEDBUS_PARK_LIMP_HOME;
	}

	if (!done || core->rescue.starting)
		return false;

	if (silent && !core->asleep && how == LEDBUS_PARK_STANDBY && ops->sleep)
		ops->sleep(&core->bus);
	core->asleep = silent;
	return true;
}

/* A chip that its driver holds has yet to get its levels. */
static bool ledbus_levels_stand(struct ledbus_core *core)
{
	struct ledbus_slot *slot;

	for_each_slot(slot, core) {
		if (slot->held)
			return false;
		if (ledbus_slot_driven(slot) &&
		    (slot->chip.dirty || slot->unconfirmed || slot->chip.effects_changed))
			return false;
	}
	return true;
}

bool ledbus_serve_goal(struct ledbus_core *core)
{
	if (!core->settling || core->rescue.starting || ledbus_rescue_due(core) <= ktime_get())
		return false;

	if (!ledbus_is_live(&core->bus)) {
		if (!ledbus_levels_stand(core))
			return false;
		if (!ledbus_park_all(core))
			return true;
	}

	core->settling = false;
	spin_lock_irq(&core->lock);
	core->goal_done = core->goal_taken;
	spin_unlock_irq(&core->lock);
	wake_up_all(&core->progress);
	return true;
}

static bool ledbus_goal_met(const struct ledbus_core *core, u64 ticket)
{
	return core->closed || core->goal_done >= ticket;
}

/*
 * Sets @what, which is the bus's mode or power, and waits until the chips that
 * answer have followed. A signal ends the wait for a mode, but not the change.
 */
int ledbus_ask_goal(struct ledbus_core *core, enum ledbus_goal *what, enum ledbus_goal goal)
{
	long left;
	u64 ticket;

	spin_lock_irq(&core->lock);
	*what = goal;
	ticket = ++core->goal_asked;
	ledbus_kick(core);
	if (what == &core->mode)
		left = wait_event_interruptible_lock_irq_timeout(core->progress,
								 ledbus_goal_met(core, ticket),
								 core->lock, LEDBUS_GOAL_TIMEOUT);
	else
		left = wait_event_lock_irq_timeout(core->progress, ledbus_goal_met(core, ticket),
						   core->lock, LEDBUS_GOAL_TIMEOUT);
	if (core->closed)
		left = -ENODEV;
	spin_unlock_irq(&core->lock);

	if (!left)
		return -ETIMEDOUT;
	return min(left, 0L);
}
