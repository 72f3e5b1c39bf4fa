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
#define LEDBUS_MODE_TIMEOUT	(5 * HZ)

/**
 * ledbus_is_live() - tell whether a bus shows what users set
 * @bus: the bus
 *
 * Return: false in limp-home, standby, suspend and shutdown.
 */
bool ledbus_is_live(const struct ledbus *bus)
{
	return to_bus_priv(bus)->mode.target == LEDBUS_MODE_RUN;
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
	return to_bus_priv(bus)->mode.host_stays;
}
EXPORT_SYMBOL_GPL(ledbus_host_stays);

/* The channels that a goal does not turn off */
u32 ledbus_lit_channels(const struct ledbus_chip_priv *cp, enum ledbus_mode goal)
{
	switch (goal) {
	case LEDBUS_MODE_RUN:
	case LEDBUS_MODE_LIMP_HOME:
		return ledbus_all_channels(&cp->chip);
	case LEDBUS_MODE_SUSPEND:
		return cp->retained.suspend;
	case LEDBUS_MODE_SHUTDOWN:
		return cp->retained.shutdown;
	default:
		return 0;
	}
}

static void ledbus_wake(struct ledbus_bus_priv *bp, struct ledbus_chip_priv *cp)
{
	ledbus_chip_stop(cp);
	ledbus_reconnect_now(bp);
}

/* After a resume any chip may have been without power. */
void ledbus_restart_all(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	bp->mode.asleep = false;
	bp->mode.settling = true;
	for_each_chip_priv(cp, bp)
		ledbus_wake(bp, cp);
}

static void ledbus_change_goal(struct ledbus_bus_priv *bp, enum ledbus_mode goal)
{
	struct ledbus_chip_priv *cp;

	if (ledbus_is_live(&bp->bus))
		ledbus_animate_pause(bp);

	if (bp->mode.asleep)
		ledbus_reconnect_now(bp);
	bp->mode.asleep = false;
	bp->mode.settling = true;
	bp->mode.target = goal;

	for_each_chip_priv(cp, bp) {
		/* A start is what ends a routine, and what brings it back. */
		if (cp->chip.parked || cp->levels.claimed)
			ledbus_wake(bp, cp);
		else if (cp->chip.running && goal == LEDBUS_MODE_RUN)
			ledbus_set_state(cp, LEDBUS_ONLINE);

		ledbus_show_again(cp);
	}

	if (goal == LEDBUS_MODE_RUN)
		ledbus_animate_resume(bp);
}

/* Returns when the goal will change by itself. */
ktime_t ledbus_follow_goal(struct ledbus_bus_priv *bp)
{
	ktime_t deadman_at = KTIME_MAX;
	enum ledbus_mode goal;
	u64 asked;

	spin_lock_irq(&bp->lock);
	asked = bp->inbox.mode_asked;
	bp->mode.host_stays = bp->inbox.power == LEDBUS_MODE_RUN;
	goal = bp->inbox.mode;
	if (goal == LEDBUS_MODE_RUN && bp->inbox.deadman_ms) {
		deadman_at = ktime_add_ms(bp->inbox.frame_at, bp->inbox.deadman_ms);
		if (deadman_at <= ktime_get())
			goal = LEDBUS_MODE_LIMP_HOME;
	}

	/* A lamp in limp-home or standby stays so when the system goes down. */
	if (goal == LEDBUS_MODE_RUN ||
	    (bp->inbox.power != LEDBUS_MODE_RUN && bp->inbox.power == bp->mode.target))
		goal = bp->inbox.power;
	spin_unlock_irq(&bp->lock);

	if (asked != bp->mode.ticket) {
		bp->mode.ticket = asked;
		bp->mode.settling = true;
	}

	if (goal != bp->mode.target) {
		/* What was set before the change counts for it, and ends a deadman's limp-home. */
		ledbus_take_frame(bp);
		ledbus_change_goal(bp, goal);
	}
	return goal == LEDBUS_MODE_RUN ? deadman_at : KTIME_MAX;
}

/* Chips share their wire's sleep, so one LED that stays lit keeps all awake. */
static enum ledbus_park ledbus_park_for(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	if (bp->mode.target == LEDBUS_MODE_LIMP_HOME)
		return LEDBUS_PARK_LIMP_HOME;

	for_each_chip_priv(cp, bp)
		if (memchr_inv(cp->chip.levels, 0, sizeof(cp->chip.levels)))
			return LEDBUS_PARK_HOLD;
	return LEDBUS_PARK_STANDBY;
}

/* Returns false if it is to be tried again. */
static bool ledbus_park(struct ledbus_chip_priv *cp, enum ledbus_park how)
{
	const struct ledbus_ops *ops = ops_of(cp);
	int error = ops->park ? ops->park(&cp->chip, how) : -EOPNOTSUPP;

	if (error && error != -EOPNOTSUPP) {
		ledbus_chip_outcome(cp, error);
		return !cp->chip.running;
	}

	if (!error) {
		cp->chip.parked = how;
		ledbus_schedule_feed(cp);
	}

	if (how == LEDBUS_PARK_LIMP_HOME)
		ledbus_set_state(cp, LEDBUS_LIMP_HOME);
	else if (how == LEDBUS_PARK_STANDBY)
		ledbus_set_state(cp, LEDBUS_STANDBY);
	return true;
}

/* Returns whether every running chip is parked. */
static bool ledbus_park_all(struct ledbus_bus_priv *bp)
{
	const struct ledbus_ops *ops = bp->bus.type->ops;
	enum ledbus_park how = ledbus_park_for(bp);
	bool done = true, silent = false;
	struct ledbus_chip_priv *cp;

	for_each_chip_priv(cp, bp) {
		ledbus_serve_watchdogs(&bp->bus);
		if (ledbus_chip_driven(cp))
			done &= ledbus_park(cp, how);
		silent |= cp->chip.parked > LEDBUS_PARK_LIMP_HOME;
	}

	if (!done || bp->reconnect.starting)
		return false;

	if (silent && !bp->mode.asleep && how == LEDBUS_PARK_STANDBY && ops->sleep)
		ops->sleep(&bp->bus);
	bp->mode.asleep = silent;
	return true;
}

/* A chip that its driver holds has yet to get its levels. */
static bool ledbus_levels_stand(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	for_each_chip_priv(cp, bp) {
		if (cp->held)
			return false;
		if (ledbus_chip_driven(cp) &&
		    (cp->chip.dirty || cp->levels.unconfirmed || cp->chip.animations_changed))
			return false;
	}
	return true;
}

bool ledbus_serve_goal(struct ledbus_bus_priv *bp)
{
	if (!bp->mode.settling || bp->reconnect.starting || ledbus_reconnect_due(bp) <= ktime_get())
		return false;

	if (!ledbus_is_live(&bp->bus)) {
		if (!ledbus_levels_stand(bp))
			return false;
		if (!ledbus_park_all(bp))
			return true;
	}

	bp->mode.settling = false;
	spin_lock_irq(&bp->lock);
	bp->inbox.mode_done = bp->mode.ticket;
	spin_unlock_irq(&bp->lock);
	wake_up_all(&bp->inbox.progress);
	return true;
}

static bool ledbus_goal_met(const struct ledbus_bus_priv *bp, u64 ticket)
{
	return bp->inbox.closed || bp->inbox.mode_done >= ticket;
}

/*
 * Sets @what, which is the bus's mode or power, and waits until the chips that
 * answer have followed. A signal ends the wait for a mode, but not the change.
 */
int ledbus_ask_goal(struct ledbus_bus_priv *bp, enum ledbus_mode *what, enum ledbus_mode goal)
{
	long left;
	u64 ticket;

	spin_lock_irq(&bp->lock);
	*what = goal;
	ticket = ++bp->inbox.mode_asked;
	ledbus_kick(bp);
	if (what == &bp->inbox.mode)
		left = wait_event_interruptible_lock_irq_timeout(bp->inbox.progress,
								 ledbus_goal_met(bp, ticket),
								 bp->lock, LEDBUS_MODE_TIMEOUT);
	else
		left = wait_event_lock_irq_timeout(bp->inbox.progress, ledbus_goal_met(bp, ticket),
						   bp->lock, LEDBUS_MODE_TIMEOUT);
	if (bp->inbox.closed)
		left = -ENODEV;
	spin_unlock_irq(&bp->lock);

	if (!left)
		return -ETIMEDOUT;
	return min(left, 0L);
}
