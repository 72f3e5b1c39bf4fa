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
static void ledbus_post(struct ledbus_slot *slot)
{
	if (!slot_core(slot)->closed)
		schedule_work(&slot->notify);
}

/* Needs the lock. */
static void ledbus_update_led(struct ledbus_led *led, u8 faults, u8 latched)
{
	struct ledbus_slot *slot = led->slot;

	latched |= faults & ~LEDBUS_UNCHECKED;
	if (faults == led->faults && latched == led->latched)
		return;

	if ((faults ^ led->faults) & ~LEDBUS_UNCHECKED || latched != led->latched) {
		trace_ledbus_fault(&slot->chip, led->name, ledbus_led_fault_words, faults, latched);
		slot->news.leds |= led->mask;
	} else {
		slot->news.coverage |= led->mask;
	}

	WRITE_ONCE(led->faults, faults);
	WRITE_ONCE(led->latched, latched);
	ledbus_post(slot);
}

/* Needs the lock. */
static void ledbus_update_chip(struct ledbus_slot *slot, u32 faults, u32 latched)
{
	latched |= faults;
	if (faults == slot->faults && latched == slot->latched)
		return;

	trace_ledbus_fault(&slot->chip, "chip", ledbus_chip_fault_words, faults, latched);
	WRITE_ONCE(slot->faults, faults);
	WRITE_ONCE(slot->latched, latched);
	slot->news.faults = true;
	ledbus_post(slot);
}

static void ledbus_update_leds(struct ledbus_slot *slot, u32 unchecked)
{
	struct ledbus_core *core = slot_core(slot);
	u32 channels = slot->chip.used;
	struct ledbus_led *led;
	unsigned int kind;

	spin_lock_irq(&core->lock);
	take_each_led(led, slot, channels) {
		u8 faults = 0;

		for (kind = 0; kind < LEDBUS_LED_FAULTS; kind++)
			if (slot->flagged[kind] & led->mask)
				faults |= BIT(kind);
		if (!faults && unchecked & led->mask)
			faults = LEDBUS_UNCHECKED;

		ledbus_update_led(led, faults, led->latched);
	}
	spin_unlock_irq(&core->lock);
}

/* Notes which of the given channels, whose levels are new, can be tested. */
void ledbus_track_coverage(struct ledbus_slot *slot, u32 channels)
{
	const struct ledbus_chip *chip = &slot->chip;
	const struct ledbus_coverage *coverage = &chip->coverage;
	u32 was_blind = slot->blind, blind = 0;
	u32 left = channels, sighted;
	unsigned int channel;
	ktime_t now;

	ledbus_take_each(channel, left)
		if (chip->levels[channel] < coverage->min_level ||
		    chip->levels[channel] > coverage->max_level)
			blind |= BIT(channel);
	blind |= channels & (~coverage->channels | chip->playing | slot->claimed);

	slot->blind = (was_blind & ~channels) | blind;
	sighted = was_blind & ~slot->blind;
	if (!sighted)
		return;

	now = ktime_get();
	ledbus_take_each(channel, sighted)
		slot->blind_at[channel] = now;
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
	struct ledbus_slot *slot = to_slot(chip);
	u32 channels = chip->used, recent = 0, seen = 0, unchecked;
	ktime_t now = ktime_get();
	ktime_t settled = ktime_sub_us(now, chip->coverage.settle_us);
	unsigned int channel, kind;

	for (kind = 0; kind < LEDBUS_LED_FAULTS; kind++)
		seen |= flagged[kind];

	ledbus_track_coverage(slot, chip->used & ~chip->dirty);
	unchecked = slot->blind;

	ledbus_take_each(channel, channels) {
		if (seen & BIT(channel))
			slot->flagged_at[channel] = now;
		else if (slot->flagged_at[channel] > settled)
			recent |= BIT(channel);
		if (slot->blind_at[channel] > settled)
			unchecked |= BIT(channel);
	}

	for (kind = 0; kind < LEDBUS_LED_FAULTS; kind++)
		slot->flagged[kind] = flagged[kind] | (slot->flagged[kind] & recent);
	ledbus_update_leds(slot, unchecked);
}
EXPORT_SYMBOL_GPL(ledbus_report_leds);

/**
 * ledbus_report_faults() - tell all that is wrong with a chip now
 * @chip: the chip
 * @faults: LEDBUS_FAULT_*
 */
void ledbus_report_faults(struct ledbus_chip *chip, u32 faults)
{
	struct ledbus_slot *slot = to_slot(chip);
	struct ledbus_core *core = slot_core(slot);

	spin_lock_irq(&core->lock);
	ledbus_update_chip(slot, faults, slot->latched);
	spin_unlock_irq(&core->lock);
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
	struct ledbus_slot *slot = to_slot(chip);
	struct ledbus_core *core = slot_core(slot);

	if (!slot->started)
		faults &= ~LEDBUS_POWER_ON_FAULTS;

	spin_lock_irq(&core->lock);
	ledbus_update_chip(slot, slot->faults, slot->latched | faults);
	spin_unlock_irq(&core->lock);

	if (faults & LEDBUS_FAULT_WATCHDOG && ledbus_slot_driven(slot))
		ledbus_set_state(slot, LEDBUS_LIMP_HOME);
}
EXPORT_SYMBOL_GPL(ledbus_report_event);

void ledbus_set_state(struct ledbus_slot *slot, enum ledbus_state state)
{
	struct ledbus_core *core = slot_core(slot);
	bool unseen = state == LEDBUS_OFFLINE || state == LEDBUS_STANDBY;

	if (state == slot->state)
		return;

	trace_ledbus_state(&slot->chip, ledbus_state_words[state]);

	spin_lock_irq(&core->lock);
	WRITE_ONCE(slot->state, state);
	slot->news.state = true;
	ledbus_post(slot);
	if (unseen)
		ledbus_update_chip(slot, 0, slot->latched);
	spin_unlock_irq(&core->lock);

	if (unseen) {
		memset(slot->flagged, 0, sizeof(slot->flagged));
		slot->blind = ledbus_all_channels(&slot->chip);
		ledbus_update_leds(slot, slot->blind);
	}
}

/* A fault that is still present stays latched. */
void ledbus_clear_led_faults(struct ledbus_led *led, u32 faults)
{
	struct ledbus_core *core = slot_core(led->slot);

	spin_lock_irq(&core->lock);
	ledbus_update_led(led, led->faults, led->latched & ~faults);
	spin_unlock_irq(&core->lock);
}

void ledbus_clear_chip_faults(struct ledbus_slot *slot, u32 faults)
{
	struct ledbus_core *core = slot_core(slot);

	spin_lock_irq(&core->lock);
	ledbus_update_chip(slot, slot->faults, slot->latched & ~faults);
	spin_unlock_irq(&core->lock);
}
