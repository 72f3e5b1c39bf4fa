/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_COVER_H
#define LEDBUS_WORKER_COVER_H

#include <linux/rtmutex.h>

#include "core/mix/layer.h"

struct ledbus_bus_priv;

/**
 * struct ledbus_mixer - the layers of a bus, and the worker's view of them
 * @lock: protects @layers and @frame_waiting. It is also held while a plain frame is
 *	put into the base or taken from it, so the worker never sees half of one.
 * @layers: the layers
 * @frame_waiting: a program has given one of them a frame
 * @changed: the worker has to look at them, under the bus's lock
 * @due_at: when one of them changes by itself
 * @ratio_ppm: the curve with which the groups' levels were worked out
 * @covered_chips: how many chips have a covered channel
 */
struct ledbus_mixer {
	struct rt_mutex lock;
	struct ledbus_layers layers;
	bool frame_waiting;
	bool changed;
	ktime_t due_at;
	u32 ratio_ppm;
	unsigned int covered_chips;
};

ktime_t ledbus_layers_due(struct ledbus_bus_priv *bp);
bool ledbus_take_layers(struct ledbus_bus_priv *bp, ktime_t thawed_at);
void ledbus_apply_overrides(struct ledbus_bus_priv *bp);
void ledbus_read_levels(struct ledbus_bus_priv *bp, unsigned int which, u16 *frame);

#endif
