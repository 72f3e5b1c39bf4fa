/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_MIX_LIGHT_H
#define LEDBUS_MIX_LIGHT_H

#include <ledbus/ledbus.h>

/* The light of the top code */
#define LEDBUS_FULL_LIGHT	0x40000000U

/* Gain, dimmer, derating and a group's shares are in thousandths. */
#define LEDBUS_UNITY		1000U

/**
 * struct ledbus_curve - how light follows a chip's levels
 * @max_level: the top code
 * @ratio_ppm: a level's light in millionths of the next one's, or 0 if it is linear
 */
struct ledbus_curve {
	u16 max_level;
	u32 ratio_ppm;
};

static inline struct ledbus_curve ledbus_curve_of(const struct ledbus *bus)
{
	const struct ledbus_type *type = bus->type;

	return (struct ledbus_curve){
		type->max_level, type->ops->dimming_ratio ? type->ops->dimming_ratio(bus) : 0
	};
}

u32 ledbus_light_of(struct ledbus_curve curve, u16 level);
u16 ledbus_scale(struct ledbus_curve curve, u16 level, u32 numerator, u32 denominator);

#endif
