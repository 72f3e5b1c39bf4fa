// SPDX-License-Identifier: GPL-2.0
/*
 * The words for states and faults, and telling user space when they change.
 */
#include <linux/string.h>
#include <linux/sysfs.h>

#include "core/internal.h"

/* Room for a variable's name and every fault word at once */
#define LEDBUS_UEVENT_SIZE	224

const char * const ledbus_state_words[] = {
	[LEDBUS_OFFLINE] = "offline",
	[LEDBUS_ONLINE] = "online",
	[LEDBUS_LIMP_HOME] = "limp-home",
	[LEDBUS_STANDBY] = "standby",
};

const char * const ledbus_led_fault_words[] = {
	"open", "short", "short-to-ground", "unchecked", NULL
};

/* In the order of the LEDBUS_FAULT_* bits */
const char * const ledbus_chip_fault_words[] = {
	"thermal-warning", "thermal-shutdown", "undervoltage", "overvoltage", "reset", "watchdog",
	"charge-pump", "clock", "memory", "communication", "reference", "derating", "regulator",
	"thermistor", NULL
};

int ledbus_format_words(char *buf, size_t size, const char * const *words, u32 bits)
{
	unsigned int i;
	int len = 0;

	for (i = 0; words[i]; i++)
		if (bits & BIT(i))
			len += scnprintf(buf + len, size - len, "%s%s", len ? " " : "", words[i]);

	return len ?: scnprintf(buf, size, "none");
}

ssize_t ledbus_emit_words(char *buf, const char * const *words, u32 bits)
{
	int len = ledbus_format_words(buf, PAGE_SIZE, words, bits);

	return len + sysfs_emit_at(buf, len, "\n");
}

static bool ledbus_is_word(const char *text, size_t len, const char *word)
{
	return strlen(word) == len && !strncmp(text, word, len);
}

/* Takes "none" too, so that what was read can be written back. */
int ledbus_parse_words(const char *buf, const char * const *words, u32 *bits)
{
	*bits = 0;
	buf = skip_spaces(buf);

	do {
		size_t len = strcspn(buf, " \t\r\n");
		unsigned int i = 0;

		while (words[i] && !ledbus_is_word(buf, len, words[i]))
			i++;

		if (words[i])
			*bits |= BIT(i);
		else if (ledbus_is_word(buf, len, "all"))
			*bits = U32_MAX;
		else if (!ledbus_is_word(buf, len, "none"))
			return -EINVAL;

		buf = skip_spaces(buf + len);
	} while (*buf);
	return 0;
}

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

static void ledbus_wake_fault_readers(struct device *dev)
{
	sysfs_notify(&dev->kobj, NULL, "faults");
	sysfs_notify(&dev->kobj, NULL, "faults_latched");
}

static void ledbus_notify_chip(struct ledbus_chip_priv *cp, const struct ledbus_events *news)
{
	struct device *dev = &cp->chip.dev;
	char state[32];

	if (news->state)
		sysfs_notify(&dev->kobj, NULL, "state");
	if (news->faults)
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
	struct ledbus_events news;
	struct ledbus_led *led;

	spin_lock_irq(&bp->lock);
	news = cp->status.pending_events;
	cp->status.pending_events = (struct ledbus_events){};
	spin_unlock_irq(&bp->lock);

	if (news.state || news.faults)
		ledbus_notify_chip(cp, &news);

	/* An animation takes LEDs in and out of range all the time: no uevents for that. */
	news.coverage &= ~news.leds;
	take_each_led(led, cp, news.coverage)
		sysfs_notify(&led->mc.led_cdev.dev->kobj, NULL, "faults");

	take_each_led(led, cp, news.leds) {
		ledbus_wake_fault_readers(led->mc.led_cdev.dev);
		ledbus_send_uevent(led->mc.led_cdev.dev, ledbus_led_fault_words,
				   READ_ONCE(led->status.faults), READ_ONCE(led->status.latched), NULL);
	}
}
