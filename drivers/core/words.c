// SPDX-License-Identifier: GPL-2.0
/*
 * The words for states and faults, in attributes, uevents and tracepoints.
 */
#include <linux/string.h>
#include <linux/sysfs.h>

#include "core/words.h"
#include "core/worker/status.h"
#include "core/worker/worker.h"

const char * const ledbus_task_words[] = {
	[LEDBUS_TASK_LEVELS] = "levels",
	[LEDBUS_TASK_WATCHDOG] = "watchdog",
	[LEDBUS_TASK_POLL] = "poll",
	[LEDBUS_TASK_CHECK] = "check",
	[LEDBUS_TASK_START] = "start",
	[LEDBUS_TASK_PARK] = "park",
	[LEDBUS_TASK_REQUEST] = "request",
};

const char * const ledbus_state_words[] = {
	[LEDBUS_OFFLINE] = "offline",
	[LEDBUS_ONLINE] = "online",
	[LEDBUS_LIMP_HOME] = "limp-home",
	[LEDBUS_STANDBY] = "standby",
};

const char * const ledbus_led_fault_words[] = {
	"open", "short", "short-to-ground", "unchecked", NULL
};

const char * const ledbus_group_fault_words[] = {
	"open", "short", "short-to-ground", "unchecked", "offline", NULL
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

/* Accepts "none" too, so that what was read can be written back. */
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
