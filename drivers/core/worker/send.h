/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_SEND_H
#define LEDBUS_WORKER_SEND_H

#include <linux/ktime.h>

struct ledbus_bus_priv;
struct ledbus_chip_priv;

/**
 * struct ledbus_taken - the changes to one chip that were taken and not yet applied
 * @channels: the channels that changed
 * @animated: those of them whose LEDs have an animation, or are to get one
 * @from_origin: those of them that fade from &ledbus_base_chip.fade_origin
 */
struct ledbus_taken {
	u32 channels;
	u32 animated;
	u32 from_origin;
};

void ledbus_take_changes(struct ledbus_bus_priv *bp);
void ledbus_take_brightness(struct ledbus_chip_priv *cp);
ktime_t ledbus_frame_due(struct ledbus_bus_priv *bp);
void ledbus_send_frame(struct ledbus_bus_priv *bp);

#endif
