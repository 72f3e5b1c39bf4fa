// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's words: commands for levels and ramps, currents, and which words
 * are instructions. Times are in the chip's units of 0.5 ms.
 */
#include <linux/bitfield.h>
#include <linux/minmax.h>

#include "chips/aw9120/protocol.h"

u16 aw9120_level_command(unsigned int channel, u8 level)
{
	return AW9120_SETPWMI | FIELD_PREP(AW9120_CH, channel) | level;
}

/* A ramp of no steps */
u16 aw9120_stop_command(unsigned int channel)
{
	return AW9120_RAMPI | FIELD_PREP(AW9120_CH, channel);
}

/* One IMAX register, from its four channels' currents, each rounded down */
u16 aw9120_imax(const u32 *microamps)
{
	unsigned int i;
	u16 value = 0;

	for (i = 0; i < AW9120_IMAX_CHANNELS; i++)
		value |= min_t(u32, microamps[i], AW9120_IMAX_MAX_UA) / AW9120_IMAX_STEP_UA <<
			 i * AW9120_IMAX_BITS;
	return value;
}

/* The IMAX register that gives each channel the lower of two currents */
u16 aw9120_imax_lower(u16 one, u16 other)
{
	u16 mask, value = 0;

	for (mask = GENMASK(AW9120_IMAX_BITS - 1, 0); mask; mask <<= AW9120_IMAX_BITS)
		value |= min(one & mask, other & mask);
	return value;
}

static u32 aw9120_step_units(u8 step)
{
	return ((step & AW9120_STEP_IM) + 1) * (step & AW9120_STEP_PRE ? AW9120_UNITS_PER_PRE : 1);
}

/* The Im with which a ramp comes nearest to @units, if it takes @shortest with 0 */
static u8 aw9120_nearest_im(u32 units, u32 shortest)
{
	return clamp_t(u32, (units + shortest / 2) / shortest, 1, AW9120_STEP_IM + 1) - 1;
}

/* Picks the step with which a ramp comes nearest to @units, and returns the time it then takes. */
u32 aw9120_ramp_fit(struct aw9120_ramp *ramp, u32 units)
{
	unsigned int span = aw9120_ramp_span(ramp);
	u8 fine, coarse;

	ramp->step = 0;
	if (!span)
		return 0;

	fine = aw9120_nearest_im(units, span);
	coarse = aw9120_nearest_im(units, span * AW9120_UNITS_PER_PRE) | AW9120_STEP_PRE;
	ramp->step = aw9120_distance(span * aw9120_step_units(fine), units) <=
		     aw9120_distance(span * aw9120_step_units(coarse), units) ? fine : coarse;

	return span * aw9120_step_units(ramp->step);
}

/* Where a ramp is, @units after its start */
u8 aw9120_ramp_level(const struct aw9120_ramp *ramp, u32 units)
{
	u32 moved = min_t(u32, units / aw9120_step_units(ramp->step), aw9120_ramp_span(ramp));

	return ramp->to > ramp->from ? ramp->from + moved : ramp->from - moved;
}

/*
 * The commands that play a ramp from @units after its start, and their number.
 * RAMPI is relative, so they begin with the level and rely on nothing before.
 */
unsigned int aw9120_ramp_commands(const struct aw9120_ramp *ramp, unsigned int channel, u32 units,
				  u16 *commands)
{
	u8 level = aw9120_ramp_level(ramp, units);

	commands[0] = aw9120_level_command(channel, level);
	if (level == ramp->to)
		return 1;

	commands[1] = AW9120_SETSTEPTMRI | FIELD_PREP(AW9120_CH, channel) | ramp->step;
	/* Assumption "prescaler": set the unused bit beside Pre too, in case they are swapped. */
	if (ramp->step & AW9120_STEP_PRE)
		commands[1] |= AW9120_STEP_SPARE;
	commands[2] = AW9120_RAMPI | (ramp->to > level ? AW9120_RAMP_UP : 0) |
		      FIELD_PREP(AW9120_CH, channel) | aw9120_distance(level, ramp->to);
	return AW9120_RAMP_COMMANDS;
}

/* Returns why @word cannot stand in a program of @length words, or NULL. */
const char *aw9120_check_word(u16 word, unsigned int length)
{
	unsigned int channel = FIELD_GET(AW9120_CH, word);
	unsigned int im = FIELD_GET(AW9120_IM, word);

	switch (word & AW9120_OPCODE) {
	case AW9120_JP:
	case AW9120_JPZ ... AW9120_JPNS:
		/* The driver puts an END after the last word. */
		return im > length ? "jumps beyond the program's end" : NULL;
	case AW9120_RDR ... AW9120_WDR | AW9120_RZ:
		if (im < AW9120_DATA_REGISTERS || (im >= AW9120_GMSK1 && im <= AW9120_GMSK3))
			return NULL;
		return "names a data register that does not exist";
	case AW9120_NOP:
	case AW9120_LD ... AW9120_RDR - 1:
	case AW9120_ADDI ... AW9120_CMPR:
	case AW9120_END:
	case AW9120_INTN_MASKOFF ... AW9120_SETPWMR - 1:
		return NULL;
	case AW9120_SETPWMR ... AW9120_SETSTEPTMRR | BIT(8):
		if (!(word & AW9120_MUST_BE_0))
			return NULL;
		break;
	case AW9120_SETSTEPTMRI ... AW9120_OPCODE:
		if (channel < AW9120_CHANNELS || channel >= AW9120_CH_GROUP)
			return NULL;
		return "names a channel that does not exist";
	}
	return "is no instruction";
}
