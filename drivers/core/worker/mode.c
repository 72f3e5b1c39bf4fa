// SPDX-License-Identifier: GPL-2.0
/*
 * A bus's state machine: running, limp-home, standby, suspend and shutdown.
 *
 * Each mode is first reached with ordinary levels. The chips are parked only
 * when they have confirmed those. So parking changes no light, and a chip that
 * has no command for a mode still shows the right thing.
 */
#include "core/bus.h"
#include "core/worker/state.h"

/* After a deadman's trip, a blinking group must not have the chips parked at each blink. */
#define LEDBUS_LAYERS_LINGER_MS	2000

/* Returns the state of a running chip on a live bus. */
enum ledbus_chip_state ledbus_live_state(const struct ledbus_bus_priv *bp)
{
	return bp->mode.base_limps ? LEDBUS_CHIP_SHOWING_LIMP_HOME : LEDBUS_CHIP_ONLINE;
}

/* The one place where the phase changes. Leaving %LEDBUS_SETTLING answers the request. */
void ledbus_set_mode_phase(struct ledbus_bus_priv *bp, enum ledbus_mode_phase phase)
{
	ledbus_assert_worker(&bp->bus);

	if (bp->mode.phase == LEDBUS_SILENT && phase != LEDBUS_SILENT)
		ledbus_reconnect_now(bp);

	bp->mode.phase = phase;
	if (phase == LEDBUS_SETTLING)
		return;

	spin_lock_irq(&bp->lock);
	bp->inbox.mode_done = bp->mode.ticket;
	spin_unlock_irq(&bp->lock);
	wake_up_all(&bp->inbox.progress);
}

/* Has a chip started in a round, so that prepare() can wake the wire first. */
static void ledbus_wake_chip(struct ledbus_chip_priv *cp)
{
	if (cp->chip.state != LEDBUS_CHIP_RESERVED)
		ledbus_set_chip_state(cp, LEDBUS_CHIP_WAITING);
	ledbus_reconnect_now(bus_of(cp));
}

/* For a resume: any chip may have been without power. */
void ledbus_restart_all(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	ledbus_set_mode_phase(bp, LEDBUS_SETTLING);
	for_each_chip_priv(cp, bp)
		ledbus_wake_chip(cp);
}

static void ledbus_enter_mode(struct ledbus_bus_priv *bp, enum ledbus_mode mode)
{
	struct ledbus_chip_priv *cp;

	/* Levels that were set before the change count for it. */
	ledbus_take_changes(bp);
	if (ledbus_is_live(&bp->bus))
		ledbus_animate_pause(bp);

	bp->mode.target = mode;
	bp->bus.live = mode == LEDBUS_MODE_RUN;
	ledbus_set_mode_phase(bp, LEDBUS_SETTLING);

	for_each_chip_priv(cp, bp) {
		/* Only start() unparks a chip, or stops or resumes its hw_effect. */
		if (ledbus_chip_parked(&cp->chip) || cp->levels.claimed)
			ledbus_wake_chip(cp);
		else if (ledbus_chip_running(&cp->chip) && ledbus_is_live(&bp->bus))
			ledbus_set_chip_state(cp, ledbus_live_state(bp));
		else if (ledbus_may_hear(cp))
			ledbus_reconnect_now(bp);

		ledbus_levels_refresh(cp);
	}

	if (ledbus_is_live(&bp->bus))
		ledbus_animate_resume(bp);
}

static ktime_t ledbus_deadman_at(const struct ledbus_bus_priv *bp)
{
	const struct ledbus_inbox *inbox = &bp->inbox;

	lockdep_assert_held(&bp->lock);

	/* The time for which we keep a program waiting does not count against it. */
	if (!inbox->deadman_ms || bp->base.frame_waiting || inbox->writers_syncing ||
	    inbox->thawed_at == KTIME_MAX)
		return KTIME_MAX;
	return ktime_add_ms(inbox->frame_at, inbox->deadman_ms);
}

static enum ledbus_mode ledbus_wanted_mode(const struct ledbus_bus_priv *bp)
{
	const struct ledbus_inbox *inbox = &bp->inbox;

	/* Once the system has put the bus to rest, only the system wakes it. */
	if (inbox->power != LEDBUS_MODE_RUN && inbox->power == bp->mode.target)
		return inbox->power;

	/* A bus in limp-home or standby stays so when the system goes down. */
	if (inbox->mode != LEDBUS_MODE_RUN)
		return inbox->mode;
	if (!inbox->deadman_tripped)
		return inbox->power;

	/* A crashed animation must not hide a brake light. */
	if (inbox->power == LEDBUS_MODE_RUN && ktime_get() < bp->mode.layers_until)
		return LEDBUS_MODE_RUN;
	return LEDBUS_MODE_LIMP_HOME;
}

static void ledbus_set_base_limps(struct ledbus_bus_priv *bp, bool limps)
{
	struct ledbus_chip_priv *cp;

	if (limps == bp->mode.base_limps)
		return;

	bp->mode.base_limps = limps;
	ledbus_apply_overrides(bp);

	for_each_chip_priv(cp, bp)
		if (ledbus_is_live(&bp->bus) && ledbus_chip_driven(&cp->chip))
			ledbus_set_chip_state(cp, ledbus_live_state(bp));
}

/* Begins a change of mode if one is due. Returns when the deadman will need a look. */
ktime_t ledbus_follow_mode(struct ledbus_bus_priv *bp)
{
	enum ledbus_mode mode;
	ktime_t deadman_at;
	bool asked, tripped;

	spin_lock_irq(&bp->lock);
	deadman_at = ledbus_deadman_at(bp);
	if (deadman_at != KTIME_MAX && deadman_at <= ktime_get())
		bp->inbox.deadman_tripped = true;
	tripped = bp->inbox.deadman_tripped;
	if (!tripped)
		bp->mode.layers_until = 0;
	else if (bp->mixer.covered_chips)
		bp->mode.layers_until = KTIME_MAX;
	else if (bp->mode.layers_until == KTIME_MAX)
		bp->mode.layers_until = ktime_add_ms(ktime_get(), LEDBUS_LAYERS_LINGER_MS);
	mode = ledbus_wanted_mode(bp);
	asked = bp->mode.ticket != bp->inbox.mode_asked;
	bp->mode.ticket = bp->inbox.mode_asked;
	bp->bus.host_leaving = bp->inbox.power != LEDBUS_MODE_RUN;
	spin_unlock_irq(&bp->lock);

	ledbus_set_base_limps(bp, tripped && (mode == LEDBUS_MODE_RUN || bp->mode.base_limps));

	/* Even in the same mode, a chip may agree to be parked now that the host leaves. */
	if (mode != bp->mode.target)
		ledbus_enter_mode(bp, mode);
	else if (asked && bp->mode.phase == LEDBUS_SILENT)
		ledbus_set_mode_phase(bp, LEDBUS_SILENT);
	else if (asked)
		ledbus_set_mode_phase(bp, LEDBUS_SETTLING);

	if (mode != LEDBUS_MODE_RUN)
		return KTIME_MAX;
	return tripped ? bp->mode.layers_until : deadman_at;
}

static enum ledbus_park ledbus_choose_park(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip *chip;

	if (bp->mode.target == LEDBUS_MODE_LIMP_HOME)
		return LEDBUS_PARK_LIMP_HOME;

	/* The chips of a wire sleep together, so one lit LED keeps them all awake. */
	ledbus_for_each_chip(chip, &bp->bus)
		if (memchr_inv(chip->levels, 0, sizeof(chip->levels)))
			return LEDBUS_PARK_RETAIN;
	return LEDBUS_PARK_STANDBY;
}

/* Returns false if the chip still runs and is to be asked again. */
static bool ledbus_park(struct ledbus_chip_priv *cp, enum ledbus_park how)
{
	static const struct {
		enum ledbus_chip_state parked, unsupported;
	} states[] = {
		[LEDBUS_PARK_LIMP_HOME] = {
			LEDBUS_CHIP_PARKED_LIMP_HOME, LEDBUS_CHIP_SHOWING_LIMP_HOME
		},
		[LEDBUS_PARK_STANDBY] = { LEDBUS_CHIP_PARKED_STANDBY, LEDBUS_CHIP_DARK },
		[LEDBUS_PARK_RETAIN] = { LEDBUS_CHIP_PARKED_RETAINED, LEDBUS_CHIP_ONLINE },
	};
	const struct ledbus_ops *ops = ops_of(cp);
	int error = ops->park ? ops->park(&cp->chip, how) : -EOPNOTSUPP;

	if (error && error != -EOPNOTSUPP) {
		ledbus_handle_result(cp, error);
		return !ledbus_chip_running(&cp->chip);
	}

	if (ledbus_chip_driven(&cp->chip))
		ledbus_set_chip_state(cp, error ? states[how].unsupported : states[how].parked);
	return true;
}

/* Returns the phase that the bus has reached. */
static enum ledbus_mode_phase ledbus_park_all(struct ledbus_bus_priv *bp)
{
	const struct ledbus_ops *ops = bp->bus.type->ops;
	enum ledbus_park how = ledbus_choose_park(bp);
	bool done = true, silent = false;
	struct ledbus_chip_priv *cp;

	ledbus_power_leds(bp, how != LEDBUS_PARK_STANDBY);

	for_each_chip_priv(cp, bp) {
		ledbus_serve_watchdogs(&bp->bus);
		if (ledbus_chip_driven(&cp->chip))
			done &= ledbus_park(cp, how);
		silent |= ledbus_chip_parked(&cp->chip) && !ledbus_chip_polled(&cp->chip);
	}

	if (!done || bp->reconnect.starting)
		return LEDBUS_SETTLING;

	if (how != LEDBUS_PARK_LIMP_HOME && (silent || bp->bus.host_leaving))
		for_each_chip_priv(cp, bp)
			if (ledbus_may_hear(cp))
				ops->send_blind(&cp->chip, true);
	if (!silent)
		return LEDBUS_SETTLED;

	if (how == LEDBUS_PARK_STANDBY) {
		if (ops->sleep)
			ops->sleep(&bp->bus);
		ledbus_power_down(bp);
	}
	return LEDBUS_SILENT;
}

static bool ledbus_ready_to_park(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	for_each_chip_priv(cp, bp) {
		if (ledbus_has_levels_to_send(&cp->chip))
			return false;
		if (ledbus_chip_driven(&cp->chip) && cp->levels.unconfirmed)
			return false;
	}
	return !bp->mode.keep_awake;
}

bool ledbus_serve_mode(struct ledbus_bus_priv *bp)
{
	if (bp->mode.phase != LEDBUS_SETTLING || bp->reconnect.starting ||
	    ledbus_reconnect_due(bp) <= ktime_get())
		return false;

	if (ledbus_is_live(&bp->bus)) {
		ledbus_power_leds(bp, true);
		ledbus_set_mode_phase(bp, LEDBUS_SETTLED);
		return true;
	}

	if (!ledbus_ready_to_park(bp))
		return false;

	ledbus_set_mode_phase(bp, ledbus_park_all(bp));
	return true;
}
