/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_RECONNECT_H
#define LEDBUS_WORKER_RECONNECT_H

#include <linux/ktime.h>

struct ledbus_bus_priv;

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

void ledbus_reconnect_now(struct ledbus_bus_priv *bp);
void ledbus_reconnect_soon(struct ledbus_bus_priv *bp);
void ledbus_reconnect_charge(struct ledbus_bus_priv *bp, ktime_t since);
ktime_t ledbus_reconnect_due(const struct ledbus_bus_priv *bp);
bool ledbus_serve_reconnect(struct ledbus_bus_priv *bp);

#endif
