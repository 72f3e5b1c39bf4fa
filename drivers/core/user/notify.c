// SPDX-License-Identifier: GPL-2.0
/*
 * Telling user space of changed states and faults, by poll() and uevents.
 */
#include <linux/sysfs.h>

#include "core/led.h"
#include "core/user/device.h"
#include "core/user/group.h"
#include "core/words.h"

/* Room for a variable's name and every fault word at once */
#define LEDBUS_UEVENT_SIZE	224

static void ledbus_format_variable(char *buf, const char *name, const char * const *words, u32 bits)
{
	int len = scnprintf(buf, LEDBUS_UEVENT_SIZE, "%s=", name);

	ledbus_format_words(buf + len, LEDBUS_UEVENT_SIZE - len, words, bits);
}

static void ledbus_send_uevent(struct device *dev, const char * const *words, u32 faults,
			       u32 latched, char *state)
{
	char present[LEDBUS_UEVENT_SIZE], past[LEDBUS_UEVENT_SIZE];
	char *env[4] = { present, past, state };

	ledbus_format_variable(present, "LEDBUS_FAULTS", words, faults);
	ledbus_format_variable(past, "LEDBUS_FAULTS_LATCHED", words, latched);
	kobject_uevent_env(&dev->kobj, KOBJ_CHANGE, env);
}

static void ledbus_notify_chip(struct ledbus_chip_priv *cp, const struct ledbus_events *events)
{
	struct device *dev = &cp->chip.dev;
	char state[32];

	if (events->state)
		sysfs_notify(&dev->kobj, NULL, "state");
	if (events->faults)
		ledbus_wake_fault_readers(dev);

	snprintf(state, sizeof(state), "LEDBUS_STATE=%s",
		 ledbus_state_words[READ_ONCE(cp->status.state)]);
	ledbus_send_uevent(dev, ledbus_chip_fault_words, READ_ONCE(cp->status.faults),
			   READ_ONCE(cp->status.latched), state);
}

void ledbus_notify(struct work_struct *work)
{
	struct ledbus_chip_priv *cp = container_of(work, struct ledbus_chip_priv, status.notify);
	struct ledbus_bus_priv *bp = bus_of(cp);
	struct ledbus_events events;
	struct ledbus_led *led;

	spin_lock_irq(&bp->lock);
	events = cp->status.pending_events;
	cp->status.pending_events = (struct ledbus_events){};
	spin_unlock_irq(&bp->lock);

	ledbus_groups_update_faults(bp);

	if (events.derating)
		sysfs_notify(&bp->bus.dev.kobj, NULL, "derating");
	if (events.state || events.faults)
		ledbus_notify_chip(cp, &events);

	/* No uevent between "none" and "unchecked": an animation would send a flood. */
	events.coverage &= ~events.leds;
	take_each_led(led, cp, events.coverage)
		sysfs_notify(&led->mc.led_cdev.dev->kobj, NULL, "faults");

	take_each_led(led, cp, events.leds) {
		ledbus_wake_fault_readers(led->mc.led_cdev.dev);
		ledbus_send_uevent(led->mc.led_cdev.dev, ledbus_led_fault_words,
				   READ_ONCE(led->status.faults), READ_ONCE(led->status.latched),
				   NULL);
	}
}
