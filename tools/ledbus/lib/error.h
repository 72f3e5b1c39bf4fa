/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Errors and exit statuses. The function that finds an error reports it and
 * returns the exit status; its callers pass that on and say no more.
 */
#ifndef TOOL_ERROR_H
#define TOOL_ERROR_H

#include <linux/types.h>
#include <stdio.h>

/* Scripts rely on these numbers. status_meanings[] explains them. */
enum status {
	STATUS_OK,
	STATUS_UNWELL,
	STATUS_USAGE,
	STATUS_NOT_FOUND,
	STATUS_PERMISSION,
	STATUS_FAILED,
	STATUS_TIMEOUT,
	STATUS_COUNT
};

extern const char *const status_meanings[STATUS_COUNT];

__printf(1, 2) void warning(const char *format, ...);
__printf(2, 3) void report(int error, const char *format, ...);
__printf(3, 4) void report_at(const char *file, unsigned long line, const char *format, ...);
int errno_status(int error);
void errors_to(FILE *stream);

/* Each prints one line and gives the status to return. */
#define fail(status, ...)	(report(0, __VA_ARGS__), (status))
#define fail_at(...)		(report_at(__VA_ARGS__), STATUS_USAGE)

/* Adds what @error, of either sign, means and what to do about it. */
#define fail_errno(error, ...) ({			\
	int __error = (error);				\
							\
	report(__error, __VA_ARGS__);			\
	errno_status(__error) ?: STATUS_FAILED;		\
})

#endif
