/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Waits that Ctrl-C can end. Times are nanoseconds on CLOCK_MONOTONIC.
 */
#ifndef TOOL_CLOCK_H
#define TOOL_CLOCK_H

#include <linux/types.h>
#include <poll.h>
#include <stdint.h>

#define NS_PER_MS	1000000LL
#define NS_PER_S	1000000000LL
#define NEVER		INT64_MAX

s64 clock_now(void);
s64 clock_after_ms(double ms);
void interrupts_catch(void);
void interrupts_hold(bool hold);
void interrupts_defer(bool defer);
bool interrupted(void);
void interrupts_pass_on(void);
bool poll_until(struct pollfd *fds, size_t count, s64 deadline);
bool sleep_until(s64 deadline);
void sleep_through(s64 deadline);

#endif
