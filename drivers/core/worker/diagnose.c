// SPDX-License-Identifier: GPL-2.0
/*
 * Turning a chip's fault flags into a verdict on each LED.
 *
 * Many flags clear when they are read, and take some PWM periods to rise again.
 * So a fault counts as present until its flag has stayed clear for that long.
 * An LED counts as sound only after it has been testable for that long.
 */
#include "core/led.h"

static void ledbus_publish_verdicts(struct ledbus_chip_priv *cp, u32 unchecked)
{
	u32 channels = cp->chip.used;
	struct ledbus_led *led;
	unsigned int kind;

	spin_lock_irq(&bus_of(cp)->lock);
	take_each_led(led, cp, channels) {
		u8 faults = 0;

		for (kind = 0; kind < LEDBUS_LED_FAULTS; kind++)
			if (cp->diagnosis.flagged[kind] & led->mask)
				faults |= BIT(kind);
		if (!faults && unchecked & led->mask)
			faults = LEDBUS_UNCHECKED;

		ledbus_status_set_led(led, faults, led->status.latched);
	}
	spin_unlock_irq(&bus_of(cp)->lock);
}

/* Notes which of @channels can be tested at the levels that the chip now has. */
void ledbus_diagnose_new_levels(struct ledbus_chip_priv *cp, u32 channels)
{
	struct ledbus_diagnosis *diagnosis = &cp->diagnosis;
	const struct ledbus_chip *chip = &cp->chip;
	u32 untestable = ~chip->coverage.channels | chip->playing | cp->levels.claimed;
	u32 left = channels, became_testable;
	unsigned int channel;
	ktime_t now;

	ledbus_take_each(channel, left)
		if (chip->levels[channel] < chip->coverage.min_level ||
		    chip->levels[channel] > chip->coverage.max_level)
			untestable |= BIT(channel);

	became_testable = diagnosis->untestable & channels & ~untestable;
	diagnosis->untestable = (diagnosis->untestable & ~channels) | (untestable & channels);
	if (!became_testable)
		return;

	now = ktime_get();
	ledbus_take_each(channel, became_testable)
		diagnosis->untestable_at[channel] = now;
}

/* For a chip that cannot be asked: all its LEDs read "unchecked". */
void ledbus_diagnose_forget(struct ledbus_chip_priv *cp)
{
	memset(cp->diagnosis.flagged, 0, sizeof(cp->diagnosis.flagged));
	cp->diagnosis.untestable = ledbus_all_channels(&cp->chip);
	ledbus_publish_verdicts(cp, cp->diagnosis.untestable);
}

/**
 * ledbus_report_leds() - tell which of a chip's LED fault flags were found set
 * @chip: the chip
 * @flagged: the channels, for each &enum ledbus_led_fault
 *
 * The driver may clear the flags whenever it likes; see &struct ledbus_coverage.
 */
void ledbus_report_leds(struct ledbus_chip *chip, const u32 flagged[LEDBUS_LED_FAULTS])
{
	struct ledbus_diagnosis *diagnosis = &to_chip_priv(chip)->diagnosis;
	u32 channels = chip->used, recent = 0, seen = 0, unchecked;
	ktime_t now = ktime_get();
	ktime_t settled = ktime_sub_us(now, chip->coverage.settle_us);
	unsigned int channel, kind;
	bool had_current;

	ledbus_assert_worker(chip->bus);

	/* Without current every lit LED looks shorted, and its flag stays until it is read. */
	had_current = diagnosis->looked_at >= to_bus_priv(chip->bus)->supplies.leds_on_at;
	diagnosis->looked_at = now;
	if (!had_current) {
		ledbus_diagnose_forget(to_chip_priv(chip));
		return;
	}

	for (kind = 0; kind < LEDBUS_LED_FAULTS; kind++)
		seen |= flagged[kind];

	ledbus_diagnose_new_levels(to_chip_priv(chip), chip->used & ~chip->dirty);
	unchecked = diagnosis->untestable;

	ledbus_take_each(channel, channels) {
		if (seen & BIT(channel))
			diagnosis->flagged_at[channel] = now;
		else if (diagnosis->flagged_at[channel] > settled)
			recent |= BIT(channel);
		if (diagnosis->untestable_at[channel] > settled)
			unchecked |= BIT(channel);
	}

	for (kind = 0; kind < LEDBUS_LED_FAULTS; kind++)
		diagnosis->flagged[kind] = flagged[kind] | (diagnosis->flagged[kind] & recent);
	ledbus_publish_verdicts(to_chip_priv(chip), unchecked);
}
EXPORT_SYMBOL_GPL(ledbus_report_leds);
