// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <syslog.h>
#include <unistd.h>

#include "lib/klog.h"
#include "lib/util.h"

#define RECORD_SIZE	8192

static int kmsg = -1;

/* Skips all that has been logged so far. Call it just before a write that may be refused. */
void klog_mark(void)
{
	static bool opened;

	if (!opened)
		kmsg = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	opened = true;
	if (kmsg >= 0)
		lseek(kmsg, 0, SEEK_END);
}

/* The log spells backslashes and all that is not ASCII as \xNN. */
static void unescape(char *text)
{
	char *out = text;

	while (*text) {
		bool escaped = !strncmp(text, "\\x", 2) && strnlen(text, 4) == 4;

		*out++ = escaped ? strtoul((char []){ text[2], text[3], '\0' }, NULL, 16) : *text;
		text += escaped ? 4 : 1;
	}
	*out = '\0';
}

/*
 * Returns the next message from an LED driver that is at least as urgent as @level,
 * as "DRIVER DEVICE: MESSAGE", or NULL. It is valid until the next call.
 */
char *klog_next(int level)
{
	static char record[RECORD_SIZE];
	ssize_t length;

	/* EPIPE means that some records have been overwritten. */
	while ((length = read(kmsg, record, RECORD_SIZE - 1)) > 0 ||
	       (length < 0 && errno == EPIPE)) {
		char *text;

		record[max(length, 0)] = '\0';
		record[strcspn(record, "\n")] = '\0';
		text = strchr(record, ';');
		if (!text++ || strtol(record, NULL, 10) > level || !strstr(text, ": "))
			continue;
		if (!strncmp(text, "leds", strlen("leds")) ||
		    !strncmp(text, "ledbus", strlen("ledbus"))) {
			unescape(text);
			return text;
		}
	}
	return NULL;
}

/*
 * Returns what has been logged about a device since klog_mark(). @device is its name
 * or its folder in sysfs. If there is no such message, or we may not read the log,
 * it returns advice instead. The text is valid until the next call.
 */
const char *klog_reason(const char *device)
{
	char *prefix __autofree = xasprintf(" %s: ", basename(device));
	const char *line;

	while ((line = klog_next(LOG_WARNING))) {
		const char *message = strstr(line, prefix), *refused;

		if (!message)
			continue;

		/* The caller has already said what was refused. */
		refused = strstr(message, " refused: ");
		return refused ? refused + strlen(" refused: ") : message + strlen(prefix);
	}
	return kmsg < 0 ? "'sudo dmesg' may say why" : "dmesg may say why";
}
