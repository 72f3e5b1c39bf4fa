/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_LEVELS_H
#define LEDBUS_WORKER_LEVELS_H

#include <linux/list.h>

#include "core/mix/layer.h"
#include "core/mix/light.h"

struct ledbus_chip_priv;

/**
 * struct ledbus_levels_chip - one chip's levels on their way to the wire
 * @target: the worker's copy of the wanted levels
 * @shown: the same with animations applied
 * @cover: what the layers make of it
 * @gain: each channel's, in thousandths
 * @claimed: the channels that a hw_effect drives
 * @send_node: in &ledbus_levels.to_send while there is something to send
 * @unconfirmed: the channels that were sent and have not been read back
 * @unconfirmed_at: when the first of them was sent
 * @verify_node: in &ledbus_levels.to_verify while @unconfirmed is not empty
 * @awaited: the channels that fsync() is waiting for
 */
struct ledbus_levels_chip {
	u16 target[LEDBUS_MAX_CHANNELS];
	u16 shown[LEDBUS_MAX_CHANNELS];
	struct ledbus_cover cover;
	u32 gain[LEDBUS_MAX_CHANNELS];
	u32 claimed;
	struct list_head send_node;
	u32 unconfirmed;
	ktime_t unconfirmed_at;
	struct list_head verify_node;
	u32 awaited;
};

/**
 * struct ledbus_levels - a bus's levels on their way to the wire
 * @dimmer: its attribute of that name
 * @derating: likewise
 * @to_send: the chips with something to send
 * @to_verify: the chips with levels to read back, oldest first
 * @next_frame_at: the earliest time for the next frame
 * @sent_at: when the last frame ended
 * @next_verify_at: the earliest time for the next read-back on a busy wire
 */
struct ledbus_levels {
	u32 dimmer;
	u32 derating;
	struct list_head to_send;
	struct list_head to_verify;
	ktime_t next_frame_at;
	ktime_t sent_at;
	ktime_t next_verify_at;
};

u32 ledbus_covered_channels(const struct ledbus_chip_priv *cp);
u32 ledbus_scaled_channels(const struct ledbus_chip_priv *cp);
u32 ledbus_overridden_channels(const struct ledbus_chip_priv *cp);
u16 ledbus_mixed_level(const struct ledbus_chip_priv *cp, unsigned int channel);
void ledbus_levels_show(struct ledbus_chip_priv *cp, unsigned int channel, u16 level);
void ledbus_levels_queue(struct ledbus_chip_priv *cp);
void ledbus_levels_refresh(struct ledbus_chip_priv *cp);
void ledbus_levels_set_limp_home(struct ledbus_chip *chip, const u32 *levels);

static inline bool ledbus_has_levels_to_send(const struct ledbus_chip *chip)
{
	return ledbus_chip_driven(chip) && (chip->dirty || chip->animations_changed);
}

#endif
