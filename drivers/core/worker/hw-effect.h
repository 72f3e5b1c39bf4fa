/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_HW_EFFECT_H
#define LEDBUS_WORKER_HW_EFFECT_H

#include <ledbus/animation.h>

struct ledbus_bus_priv;

/**
 * struct ledbus_effect_call - a hw_effect with its arguments
 * @effect: which, or NULL for none
 * @args: one for each of its parameters
 */
struct ledbus_effect_call {
	const struct ledbus_hw_effect *effect;
	u32 args[LEDBUS_MAX_ARGS];
};

/**
 * struct ledbus_effect_slot - the hw_effect of a bus or of a chip
 * @call: what the effect attribute reads. It changes under the bus's lock.
 * @paused: the driver has been told to stop it, because a channel is covered
 * @channels: in a chip's slot, those that its own or its bus's paused effect needs
 * @stale: in a bus's slot: a cover or a factor has changed since the last review
 */
struct ledbus_effect_slot {
	struct ledbus_effect_call call;
	bool paused;
	u32 channels;
	bool stale;
};

const char *ledbus_set_hw_effect(struct ledbus *bus, struct ledbus_chip *chip,
				 struct ledbus_effect_call *call);
void ledbus_review_hw_effects(struct ledbus_bus_priv *bp);

#endif
