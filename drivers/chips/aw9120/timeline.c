// SPDX-License-Identifier: GPL-2.0
/*
 * A pattern as the AW9120 plays it: on a grid of ticks, in pieces that one ramp
 * each can play.
 */
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/minmax.h>

#include "chips/aw9120/pattern.h"

/* What the grid may change, as one part in so many: a step's time, and a round's */
#define AW9120_STEP_TOLERANCE	10
#define AW9120_ROUND_TOLERANCE	100
/* How far a ramp may stray from its line, as one part of the step's rise or fall */
#define AW9120_LEVEL_TOLERANCE	16
#define AW9120_MAX_TICKS	0xffff

/* Sets a pattern's length in ticks, and tells whether its times stay within tolerance. */
bool aw9120_pattern_fit(struct aw9120_pattern *pattern, u32 tick_ms)
{
	u32 ms = 0, first, end = 0;
	unsigned int i;

	for (i = 0; i < pattern->step_count; i++) {
		first = end;
		ms += pattern->steps[i].delta_t;
		end = DIV_ROUND_CLOSEST(ms, tick_ms);
		if (!aw9120_is_near((end - first) * tick_ms, pattern->steps[i].delta_t,
				    AW9120_STEP_TOLERANCE))
			return false;
	}

	pattern->ticks = end;
	return end <= AW9120_MAX_TICKS && aw9120_is_near(end * tick_ms, ms, AW9120_ROUND_TOLERANCE);
}

/* The tick in which a pattern's position lies */
u32 aw9120_pattern_tick(const struct aw9120_pattern *pattern, u32 tick_ms)
{
	return min(pattern->position_ms / tick_ms, pattern->ticks - 1);
}

static u8 aw9120_step_level(const struct aw9120_pattern *pattern, unsigned int channel,
			    unsigned int step)
{
	u32 brightness = pattern->steps[step % pattern->step_count].brightness;

	return DIV_ROUND_CLOSEST(pattern->peak[channel] * brightness, pattern->full);
}

static u8 aw9120_on_line(const struct aw9120_piece *line, u32 tick)
{
	u32 moved = DIV_ROUND_CLOSEST(aw9120_ramp_span(&line->ramp) * (tick - line->first),
				      line->end - line->first);

	return line->ramp.to > line->ramp.from ? line->ramp.from + moved : line->ramp.from - moved;
}

/* The part of @line from @first to @end, with the ramp that suits it best */
static struct aw9120_piece aw9120_cut(const struct aw9120_piece *line, u32 first, u32 end,
				      u32 tick_ms)
{
	struct aw9120_piece piece = {
		.first = first,
		.end = end,
		.ramp = { aw9120_on_line(line, first), aw9120_on_line(line, end) },
	};
	u32 units = (end - first) * tick_ms * AW9120_UNITS_PER_MS;
	u32 taken = aw9120_ramp_fit(&piece.ramp, units);
	u32 span = aw9120_ramp_span(&piece.ramp);

	/* It is furthest from the line when the faster of the two arrives. */
	u32 stray = span - span * min(taken, units) / max(taken, units);

	piece.accurate = stray <= 1 ||
			    stray <= aw9120_ramp_span(&line->ramp) / AW9120_LEVEL_TOLERANCE;
	return piece;
}

/*
 * The chip has few step times, so a ramp is too fast or too slow for most lines.
 * A line is halved, and each half begun at its true level, until that no longer
 * shows. Halves also make the colors of one LED change in the same ticks.
 */
struct aw9120_piece aw9120_piece_at(const struct aw9120_pattern *pattern, unsigned int channel,
				    u32 tick_ms, u32 tick)
{
	struct aw9120_piece line = {}, piece;
	unsigned int step;
	u32 ms = 0;

	for (step = 0; line.end <= tick; step++) {
		line.first = line.end;
		ms += pattern->steps[step].delta_t;
		line.end = DIV_ROUND_CLOSEST(ms, tick_ms);
	}
	line.ramp.from = aw9120_step_level(pattern, channel, step - 1);
	line.ramp.to = aw9120_step_level(pattern, channel, step);

	piece = aw9120_cut(&line, line.first, line.end, tick_ms);
	while (!piece.accurate && piece.end - piece.first > 1) {
		u32 middle = (piece.first + piece.end) / 2;

		piece = tick < middle ? aw9120_cut(&line, piece.first, middle, tick_ms) :
					aw9120_cut(&line, middle, piece.end, tick_ms);
	}
	return piece;
}

/* Finds a channel's ramp at the pattern's position, and returns its age in units of 0.5 ms. */
u32 aw9120_pattern_ramp(const struct aw9120_pattern *pattern, unsigned int channel, u32 tick_ms,
			struct aw9120_ramp *ramp)
{
	struct aw9120_piece piece;

	piece = aw9120_piece_at(pattern, channel, tick_ms, aw9120_pattern_tick(pattern, tick_ms));
	*ramp = piece.ramp;
	return (pattern->position_ms - piece.first * tick_ms) * AW9120_UNITS_PER_MS;
}

/* Takes the tick from the chip's counter, and the time within it from the host's clock. */
static void aw9120_follow_count(struct aw9120_pattern *pattern, u32 tick_ms, const u16 *data)
{
	u32 round_ms = pattern->ticks * tick_ms;
	u32 count = (u8)data[pattern->counter];
	u32 first_ms, ahead_ms;

	if (aw9120_is_long(pattern))
		count |= (u8)data[pattern->counter + 1] << 8;
	if (pattern->rounds)
		pattern->rounds = max_t(u8, data[aw9120_rounds_register(pattern)], 1);

	first_ms = (count + pattern->lead) % pattern->ticks * tick_ms;
	ahead_ms = (pattern->position_ms + round_ms - first_ms) % round_ms;
	if (ahead_ms >= tick_ms)
		pattern->position_ms = first_ms + (ahead_ms < round_ms / 2 ? tick_ms - 1 : 0);
}

/*
 * Moves a compiled pattern on to where it is when its program has run for
 * @elapsed_ms. The chip's clock is good to 7.5% only, so its own count prevails
 * if @data, which is R1 to R8 while the program waits, is given.
 */
void aw9120_pattern_advance(struct aw9120_pattern *pattern, u32 tick_ms, u32 elapsed_ms,
			    const u16 *data)
{
	u32 tick = aw9120_pattern_tick(pattern, tick_ms);
	u32 piece_end_ms = aw9120_piece_at(pattern, __ffs(pattern->channels), tick_ms, tick).end *
			   tick_ms;
	u32 head_start_ms = pattern->position_ms - tick * tick_ms;
	u32 round_ms = pattern->ticks * tick_ms;
	u32 ms = tick * tick_ms + elapsed_ms % round_ms;
	u32 done = elapsed_ms / round_ms + ms / round_ms;

	pattern->position_ms = ms % round_ms;
	if (pattern->rounds > done) {
		pattern->rounds -= done;
	} else if (pattern->rounds) {
		pattern->rounds = 1;
		pattern->position_ms = round_ms - 1;
	}
	if (data)
		aw9120_follow_count(pattern, tick_ms, data);

	/* The counter started at the tick's beginning, but the first ramp in mid-tick. */
	if (!done && pattern->position_ms < piece_end_ms)
		pattern->position_ms = min(pattern->position_ms + head_start_ms, piece_end_ms - 1);
}
