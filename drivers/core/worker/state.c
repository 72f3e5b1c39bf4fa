// SPDX-License-Identifier: GPL-2.0
/*
 * A chip's state machine. &enum ledbus_chip_state describes the states, and
 * Documentation/architecture.rst has a diagram.
 */
#include "core/bus.h"
#include "core/trace.h"
#include "core/words.h"
#include "core/worker/state.h"

#define FROM(state)	BIT(LEDBUS_CHIP_##state)
#define FROM_DRIVEN	(FROM(STARTED) | FROM(ONLINE) | FROM(SHOWING_LIMP_HOME) | FROM(DARK))
#define FROM_ANY	U32_MAX

/* A state that lasts only a moment leaves the state attribute as it is. */
#define UNCHANGED	-1

static const struct {
	int visible;
	u32 from;
} ledbus_states[] = {
	[LEDBUS_CHIP_OFFLINE]		= { LEDBUS_OFFLINE,	(u32)~FROM(RESERVED) },
	[LEDBUS_CHIP_HELD_IN_LIMP_HOME]	= { LEDBUS_LIMP_HOME,	FROM(STARTING) },
	[LEDBUS_CHIP_WAITING]		= { UNCHANGED,		FROM_ANY },
	[LEDBUS_CHIP_STARTING]		= { UNCHANGED,		FROM_ANY },
	[LEDBUS_CHIP_RESERVED]		= { UNCHANGED,		FROM_DRIVEN },
	[LEDBUS_CHIP_STARTED]		= { UNCHANGED,		FROM(STARTING) },
	[LEDBUS_CHIP_ONLINE]		= { LEDBUS_ONLINE,	FROM(STARTING) | FROM_DRIVEN },
	[LEDBUS_CHIP_SHOWING_LIMP_HOME]	= { LEDBUS_LIMP_HOME,	FROM(STARTING) | FROM_DRIVEN },
	[LEDBUS_CHIP_DARK]		= { LEDBUS_STANDBY,	FROM_DRIVEN },
	[LEDBUS_CHIP_PARKED_LIMP_HOME]	= { LEDBUS_LIMP_HOME,	FROM_DRIVEN },
	[LEDBUS_CHIP_PARKED_STANDBY]	= { LEDBUS_STANDBY,	FROM_DRIVEN },
	[LEDBUS_CHIP_PARKED_RETAINED]	= { UNCHANGED,		FROM_DRIVEN },
};

/* The one place where a chip's state changes, and with it the state attribute */
void ledbus_set_chip_state(struct ledbus_chip_priv *cp, enum ledbus_chip_state state)
{
	int visible = ledbus_states[state].visible;
	bool unobservable = visible == LEDBUS_OFFLINE || visible == LEDBUS_STANDBY;
	struct ledbus_bus_priv *bp = bus_of(cp);
	struct ledbus_chip *chip = &cp->chip;

	ledbus_assert_worker(chip->bus);
	WARN_ONCE(!(ledbus_states[state].from & BIT(chip->state)),
		  "ledbus: no transition from chip state %d to %d\n", chip->state, state);

	bp->reconnect.starting -= chip->state == LEDBUS_CHIP_STARTING;
	bp->reconnect.starting += state == LEDBUS_CHIP_STARTING;
	chip->state = state;
	chip->stage = 0;

	if (!ledbus_chip_running(chip)) {
		cp->history.error_score = 0;
		ledbus_levels_confirmed(chip, ~0);
		cp->levels.awaited = ledbus_all_channels(chip);
	}

	if (state < LEDBUS_CHIP_WAITING || ledbus_chip_running(chip))
		WRITE_ONCE(cp->history.unreachable, !ledbus_chip_running(chip));

	if (state == LEDBUS_CHIP_STARTING)
		ledbus_timer_set(&bp->poll.timers, &cp->poll.timer, ktime_get());
	else if (!ledbus_chip_polled(chip))
		ledbus_timer_set(&bp->poll.timers, &cp->poll.timer, KTIME_MAX);

	if (visible == UNCHANGED || visible == cp->status.state)
		return;

	trace_ledbus_state(chip, ledbus_state_words[visible]);

	spin_lock_irq(&bp->lock);
	WRITE_ONCE(cp->status.state, visible);
	cp->status.pending_events.state = true;
	ledbus_status_notify(cp);
	if (unobservable)
		ledbus_status_set_chip(cp, 0, cp->status.latched);
	spin_unlock_irq(&bp->lock);

	if (unobservable)
		ledbus_diagnose_forget(cp);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_set_chip_state);
