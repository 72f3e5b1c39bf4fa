// SPDX-License-Identifier: GPL-2.0
/*
 * What is known of each chip's state and faults, and of its LEDs' faults.
 *
 * Many flags clear when they are read, and take some PWM periods to rise again.
 * So a fault is present until it has been missing for longer than that, and an
 * LED is sound only when it has been testable for as long.
 */
#include "core/internal.h"
#include "core/trace.h"

/* These describe the past of a chip that is started for the first time. */
#define LEDBUS_POWER_ON_FAULTS	(LEDBUS_FAULT_RESET | LEDBUS_FAULT_WATCHDOG)

/* Needs the lock. */
static void ledbus_post(struct ledbus_chip_priv *cp)
{
	if (!bus_of(cp)->inbox.closed)
		schedule_work(&cp->status.notify);
}

/* Needs the lock. */
static void ledbus_update_led(struct ledbus_led *led, u8 faults, u8 latched)
{
	struct ledbus_chip_priv *cp = led->cp;

	latched |= faults & ~LEDBUS_UNCHECKED;
	if (faults == led->status.faults && latched == led->status.latched)
		return;

	if ((faults ^ led->status.faults) & ~LEDBUS_UNCHECKED || latched != led->status.latched) {
		trace_ledbus_fault(&cp->chip, led->name, ledbus_led_fault_words, faults, latched);
		cp->status.pending_events.leds |= led->mask;
	} else {
		cp->status.pending_events.coverage |= led->mask;
	}

	WRITE_ONCE(led->status.faults, faults);
	WRITE_ONCE(led->status.latched, latched);
	ledbus_post(cp);
}

/* Needs the lock. */
static void ledbus_update_chip(struct ledbus_chip_priv *cp, u32 faults, u32 latched)
{
	latched |= faults;
	if (faults == cp->status.faults && latched == cp->status.latched)
		return;

	trace_ledbus_fault(&cp->chip, "chip", ledbus_chip_fault_words, faults, latched);
	WRITE_ONCE(cp->status.faults, faults);
	WRITE_ONCE(cp->status.latched, latched);
	cp->status.pending_events.faults = true;
	ledbus_post(cp);
}

static void ledbus_update_leds(struct ledbus_chip_priv *cp, u32 unchecked)
{
	struct ledbus_bus_priv *bp = bus_of(cp);
	u32 channels = cp->chip.used;
	struct ledbus_led *led;
	unsigned int kind;

	spin_lock_irq(&bp->lock);
	take_each_led(led, cp, channels) {
		u8 faults = 0;

		for (kind = 0; kind < LEDBUS_LED_FAULTS; kind++)
			if (cp->diagnosis.flagged[kind] & led->mask)
				faults |= BIT(kind);
		if (!faults && unchecked & led->mask)
			faults = LEDBUS_UNCHECKED;

		ledbus_update_led(led, faults, led->status.latched);
	}
	spin_unlock_irq(&bp->lock);
}

/* Notes which of the given channels, whose levels are new, can be tested. */
void ledbus_track_coverage(struct ledbus_chip_priv *cp, u32 channels)
{
	const struct ledbus_chip *chip = &cp->chip;
	const struct ledbus_coverage *coverage = &chip->coverage;
	u32 was_blind = cp->diagnosis.untestable, blind = 0;
	u32 left = channels, sighted;
	unsigned int channel;
	ktime_t now;

	ledbus_take_each(channel, left)
		if (chip->levels[channel] < coverage->min_level ||
		    chip->levels[channel] > coverage->max_level)
			blind |= BIT(channel);
	blind |= channels & (~coverage->channels | chip->playing | cp->levels.claimed);

	cp->diagnosis.untestable = (was_blind & ~channels) | blind;
	sighted = was_blind & ~cp->diagnosis.untestable;
	if (!sighted)
		return;

	now = ktime_get();
	ledbus_take_each(channel, sighted)
		cp->diagnosis.untestable_at[channel] = now;
}

/**
 * ledbus_report_leds() - tell which LED fault flags a look has found set
 * @chip: the chip
 * @flagged: the channels, for each &enum ledbus_led_fault
 *
 * The driver clears the flags as it likes; see &struct ledbus_coverage.
 */
void ledbus_report_leds(struct ledbus_chip *chip, const u32 flagged[LEDBUS_LED_FAULTS])
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);
	u32 channels = chip->used, recent = 0, seen = 0, unchecked;
	ktime_t now = ktime_get();
	ktime_t settled = ktime_sub_us(now, chip->coverage.settle_us);
	unsigned int channel, kind;

	for (kind = 0; kind < LEDBUS_LED_FAULTS; kind++)
		seen |= flagged[kind];

	ledbus_track_coverage(cp, chip->used & ~chip->dirty);
	unchecked = cp->diagnosis.untestable;

	ledbus_take_each(channel, channels) {
		if (seen & BIT(channel))
			cp->diagnosis.flagged_at[channel] = now;
		else if (cp->diagnosis.flagged_at[channel] > settled)
			recent |= BIT(channel);
		if (cp->diagnosis.untestable_at[channel] > settled)
			unchecked |= BIT(channel);
	}

	for (kind = 0; kind < LEDBUS_LED_FAULTS; kind++)
		cp->diagnosis.flagged[kind] = flagged[kind] | (cp->diagnosis.flagged[kind] & recent);
	ledbus_update_leds(cp, unchecked);
}
EXPORT_SYMBOL_GPL(ledbus_report_leds);

/**
 * ledbus_report_faults() - tell all that is wrong with a chip now
 * @chip: the chip
 * @faults: LEDBUS_FAULT_*
 */
void ledbus_report_faults(struct ledbus_chip *chip, u32 faults)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);
	struct ledbus_bus_priv *bp = bus_of(cp);

	spin_lock_irq(&bp->lock);
	ledbus_update_chip(cp, faults, cp->status.latched);
	spin_unlock_irq(&bp->lock);
}
EXPORT_SYMBOL_GPL(ledbus_report_faults);

/**
 * ledbus_report_event() - tell what has happened to a chip and is over
 * @chip: the chip
 * @faults: LEDBUS_FAULT_*, to be latched. A reset or a watchdog trip from before
 *	the chip's first start is expected, and left out.
 */
void ledbus_report_event(struct ledbus_chip *chip, u32 faults)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);
	struct ledbus_bus_priv *bp = bus_of(cp);

	if (!cp->history.ever_started)
		faults &= ~LEDBUS_POWER_ON_FAULTS;

	spin_lock_irq(&bp->lock);
	ledbus_update_chip(cp, cp->status.faults, cp->status.latched | faults);
	spin_unlock_irq(&bp->lock);

	if (faults & LEDBUS_FAULT_WATCHDOG && ledbus_chip_driven(cp))
		ledbus_set_state(cp, LEDBUS_LIMP_HOME);
}
EXPORT_SYMBOL_GPL(ledbus_report_event);

void ledbus_set_state(struct ledbus_chip_priv *cp, enum ledbus_state state)
{
	struct ledbus_bus_priv *bp = bus_of(cp);
	bool unseen = state == LEDBUS_OFFLINE || state == LEDBUS_STANDBY;

	if (state == cp->status.state)
		return;

	trace_ledbus_state(&cp->chip, ledbus_state_words[state]);

	spin_lock_irq(&bp->lock);
	WRITE_ONCE(cp->status.state, state);
	cp->status.pending_events.state = true;
	ledbus_post(cp);
	if (unseen)
		ledbus_update_chip(cp, 0, cp->status.latched);
	spin_unlock_irq(&bp->lock);

	if (unseen) {
		memset(cp->diagnosis.flagged, 0, sizeof(cp->diagnosis.flagged));
		cp->diagnosis.untestable = ledbus_all_channels(&cp->chip);
		ledbus_update_leds(cp, cp->diagnosis.untestable);
	}
}

/* A fault that is still present stays latched. */
void ledbus_clear_led_faults(struct ledbus_led *led, u32 faults)
{
	struct ledbus_bus_priv *bp = bus_of(led->cp);

	spin_lock_irq(&bp->lock);
	ledbus_update_led(led, led->status.faults, led->status.latched & ~faults);
	spin_unlock_irq(&bp->lock);
}

void ledbus_clear_chip_faults(struct ledbus_chip_priv *cp, u32 faults)
{
	struct ledbus_bus_priv *bp = bus_of(cp);

	spin_lock_irq(&bp->lock);
	ledbus_update_chip(cp, cp->status.faults, cp->status.latched & ~faults);
	spin_unlock_irq(&bp->lock);
}
