// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/error.h"

#define WARNING_PREFIX	"warning: "

const char *const status_meanings[STATUS_COUNT] = {
	[STATUS_OK] = "All is well.",
	[STATUS_UNWELL] = "The command ran and found a fault, an offline chip or a difference.",
	[STATUS_USAGE] = "The command line or an input file is wrong.",
	[STATUS_NOT_FOUND] = "There is no such bus, chip, LED, line or file.",
	[STATUS_PERMISSION] = "A permission is missing.",
	[STATUS_FAILED] = "A chip or the system did not do what was asked.",
	[STATUS_TIMEOUT] = "What was waited for did not come in time.",
};

static FILE *destination;

/* Tests and fuzzers send messages elsewhere than standard error. */
void errors_to(FILE *stream)
{
	destination = stream;
}

static const char *advice(int error)
{
	if (error == EACCES && geteuid())
		return "; use sudo, or for LEDs join the leds group and log in again";
	if (error == EPERM && geteuid())
		return "; try again with sudo";
	if (error == ENODEV)
		return "; see whether 'ledbus list' still shows it";
	if (error == EIO)
		return "; check power and wiring, and see 'ledbus status'";
	return "";
}

static __printf(3, 0) void emit(const char *prefix, int error, const char *format, va_list args)
{
	FILE *stream = destination ?: stderr;
	char message[1024];

	vsnprintf(message, sizeof(message), format, args);
	/* Messages quote users' files. Keep escape sequences away from the terminal. */
	for (char *c = message; *c; c++)
		if (iscntrl((unsigned char)*c) && *c != '\n' && *c != '\t')
			*c = '?';

	fflush(stdout);
	fprintf(stream, "ledbus: %s%s%s%s%s\n", prefix, message, error ? ": " : "",
		error ? strerror(error) : "", advice(error));
}

void warning(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	emit(WARNING_PREFIX, 0, format, args);
	va_end(args);
}

void report(int error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	emit("", abs(error), format, args);
	va_end(args);
}

void report_at(const char *file, unsigned long line, const char *format, ...)
{
	char prefix[512];
	va_list args;

	snprintf(prefix, sizeof(prefix), "%s:%lu: ", file, line);
	va_start(args, format);
	emit(prefix, 0, format, args);
	va_end(args);
}

int errno_status(int error)
{
	switch (abs(error)) {
	case EINVAL:
	case ERANGE:
	case EISDIR:
		return STATUS_USAGE;
	case ENOENT:
	case ENODEV:
		return STATUS_NOT_FOUND;
	case EACCES:
	case EPERM:
		return STATUS_PERMISSION;
	case ETIMEDOUT:
		return STATUS_TIMEOUT;
	default:
		return STATUS_FAILED;
	}
}
