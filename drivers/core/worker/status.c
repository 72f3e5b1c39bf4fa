// SPDX-License-Identifier: GPL-2.0
/*
 * The faults that users read, and noting which changes they must be told of.
 */
#include "core/led.h"
#include "core/trace.h"
#include "core/words.h"

/* Has the pending events delivered. */
void ledbus_status_notify(struct ledbus_chip_priv *cp)
{
	lockdep_assert_held(&bus_of(cp)->lock);

	if (!bus_of(cp)->inbox.closed)
		schedule_work(&cp->status.notify);
}

/* A fault that is present is always latched too. */
void ledbus_status_set_led(struct ledbus_led *led, u8 faults, u8 latched)
{
	struct ledbus_events *events = &led->cp->status.pending_events;
	struct ledbus_status_led *status = &led->status;

	latched |= faults & ~LEDBUS_UNCHECKED;
	if (faults == status->faults && latched == status->latched)
		return;

	if ((faults ^ status->faults) & ~LEDBUS_UNCHECKED || latched != status->latched) {
		trace_ledbus_fault(&led->cp->chip, led->name, ledbus_led_fault_words, faults,
				   latched);
		events->leds |= led->mask;
	} else {
		events->coverage |= led->mask;
	}

	WRITE_ONCE(status->faults, faults);
	WRITE_ONCE(status->latched, latched);
	if (faults != LEDBUS_UNCHECKED)
		WRITE_ONCE(status->verdict, faults);
	ledbus_status_notify(led->cp);
}

void ledbus_status_set_chip(struct ledbus_chip_priv *cp, u32 faults, u32 latched)
{
	struct ledbus_status *status = &cp->status;

	latched |= faults;
	if (faults == status->faults && latched == status->latched)
		return;

	trace_ledbus_fault(&cp->chip, "chip", ledbus_chip_fault_words, faults, latched);
	WRITE_ONCE(status->faults, faults);
	WRITE_ONCE(status->latched, latched);
	status->pending_events.faults = true;
	ledbus_status_notify(cp);
}

/**
 * ledbus_report_faults() - tell all that is wrong with a chip now
 * @chip: the chip
 * @faults: LEDBUS_FAULT_*
 */
void ledbus_report_faults(struct ledbus_chip *chip, u32 faults)
{
	struct ledbus_chip_priv *cp = to_chip_priv(chip);

	ledbus_assert_worker(chip->bus);

	spin_lock_irq(&bus_of(cp)->lock);
	ledbus_status_set_chip(cp, faults, cp->status.latched);
	spin_unlock_irq(&bus_of(cp)->lock);
}
EXPORT_SYMBOL_GPL(ledbus_report_faults);
