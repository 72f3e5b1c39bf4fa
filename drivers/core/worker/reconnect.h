/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_RECONNECT_H
#define LEDBUS_WORKER_RECONNECT_H

#include <linux/ktime.h>

/**
 * struct ledbus_reconnect - the rounds in which chips that do not run are tried
 * @starting: how many chips are being started
 * @next_at: when the next round begins; 0 is at once, and KTIME_MAX never
 * @began_at: when the last round began
 * @cost: the wire time that its failed attempts have taken
 * @backoff_ms: the least time from that round to the next
 */
struct ledbus_reconnect {
	unsigned int starting;
	ktime_t next_at;
	ktime_t began_at;
	ktime_t cost;
	unsigned int backoff_ms;
};

#endif
