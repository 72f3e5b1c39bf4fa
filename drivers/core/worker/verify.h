/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_VERIFY_H
#define LEDBUS_WORKER_VERIFY_H

#include <linux/ktime.h>

/* Levels count as still after this long, which is more than a frame at 50 Hz. */
#define LEDBUS_STILL_MS		25

struct ledbus_bus_priv;
struct ledbus_chip_priv;

void ledbus_verify_levels(struct ledbus_chip_priv *cp);
void ledbus_verify_now(struct ledbus_chip_priv *cp);
ktime_t ledbus_verify_due(struct ledbus_bus_priv *bp);
bool ledbus_serve_verify(struct ledbus_bus_priv *bp);

#endif
