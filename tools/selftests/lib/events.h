/* SPDX-License-Identifier: GPL-2.0 */
/* The ways in which the kernel tells of a change, and the system's sleep. */
#ifndef SELFTEST_EVENTS_H
#define SELFTEST_EVENTS_H

#include "lib/util.h"

/* Whether poll() on a file from notice_open() wakes, and it reads as @wanted, within @ms */
int notice_open(const char *dir, const char *file);
bool notice_comes(int fd, const char *wanted, unsigned int ms);

/* The next uevent, with a line for each variable, or NULL if none comes by @until */
int uevent_open(void);
const char *uevent_next(int fd, int64_t until);
/* Whether the device of a folder sends a "change" with this "KEY=value" within @ms */
bool uevent_comes(int fd, const char *dir, const char *variable, unsigned int ms);

/* Empties the trace, and records only the given tracepoint of ledbus from now on. */
void trace_start(const char *event);
/* Stops recording, and looks for @part. */
bool trace_has(const char *part);

/* Suspends the system until an alarm wakes it. now() stands still meanwhile. */
void suspend_for(unsigned int seconds);

#endif
