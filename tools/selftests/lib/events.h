/* SPDX-License-Identifier: GPL-2.0 */
/* The ways in which the kernel tells of a change, and the system's sleep. */
#ifndef SELFTEST_EVENTS_H
#define SELFTEST_EVENTS_H

#include <stdio.h>

#include "lib/util.h"

/* Whether poll() on a file from notice_open() wakes, and it reads as @wanted, within @ms */
int notice_open(const char *dir, const char *file);
bool notice_comes(int fd, const char *wanted, unsigned int ms);

/* The next uevent, with a line for each variable, or NULL if none comes by @until */
int uevent_open(void);
const char *uevent_next(int fd, int64_t until);
/* Whether the device of a folder sends a "change" with this "KEY=value" within @ms */
bool uevent_comes(int fd, const char *dir, const char *variable, unsigned int ms);

/* Stops and empties the trace, and picks its events, as in "kmem/kmalloc kmem/kfree". */
void trace_choose(const char *events);
/* The same, and then records them */
void trace_start(const char *events);
/* Both stop recording. The first opens the trace, and the second looks for @part in it. */
FILE *trace_stop(void);
bool trace_has(const char *part);

/* Has a signal interrupt whatever this process waits for after @us. */
void interrupt_in(unsigned int us);

/* Suspends the system until an alarm wakes it. now() stands still meanwhile. */
void suspend_for(unsigned int seconds);

#endif
