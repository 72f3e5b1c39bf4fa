/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The AW9120's words. Pure code, which also builds in user space.
 */
#ifndef AW9120_PROTOCOL_H
#define AW9120_PROTOCOL_H

#include <linux/types.h>

#include "chips/aw9120/registers.h"

#define AW9120_RAMP_COMMANDS	3

/* What the datasheet leaves in doubt. These are the bits of missing_features in debugfs. */
enum aw9120_feature {
	AW9120_READS_CMDR,
	AW9120_READS_WDATA,
	AW9120_CHAINS,
	AW9120_RUNS_PROGRAMS,
	AW9120_RUNS_PATTERNS,
	AW9120_FEATURES
};

/**
 * struct aw9120_ramp - one channel's way from a level to another
 * @from: the first level
 * @to: the last, which may be the same
 * @step: the time for one level, as the Pre and Im bits of SETSTEPTMRI
 */
struct aw9120_ramp {
	u8 from;
	u8 to;
	u8 step;
};

static inline u32 aw9120_distance(u32 a, u32 b)
{
	return a > b ? a - b : b - a;
}

/* Whether @value misses @asked by one part in @tolerance at most */
static inline bool aw9120_is_near(u32 value, u32 asked, unsigned int tolerance)
{
	return aw9120_distance(value, asked) <= asked / tolerance;
}

static inline unsigned int aw9120_ramp_span(const struct aw9120_ramp *ramp)
{
	return aw9120_distance(ramp->from, ramp->to);
}

static inline bool aw9120_is_end(u16 word)
{
	return (word & AW9120_OPCODE) == AW9120_END;
}

u16 aw9120_level_command(unsigned int channel, u8 level);
u16 aw9120_stop_command(unsigned int channel);
u16 aw9120_imax(const u32 *microamps);
u16 aw9120_imax_lower(u16 one, u16 other);

u32 aw9120_ramp_fit(struct aw9120_ramp *ramp, u32 units);
u8 aw9120_ramp_level(const struct aw9120_ramp *ramp, u32 units);
unsigned int aw9120_ramp_commands(const struct aw9120_ramp *ramp, unsigned int channel, u32 units,
				  u16 *commands);

const char *aw9120_check_word(u16 word, unsigned int length);

#endif
