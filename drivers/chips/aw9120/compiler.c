// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's pattern compiler.
 *
 * The chip has one thread for all its LEDs, and patterns of different periods
 * have no short common timeline. So the program is a scheduler:
 *
 *	set the counters
 *	for ever:
 *		wait for the rest of the tick
 *		for each period:
 *			count the tick, and begin again after the round's last
 *			for each piece of each pattern of that period:
 *				if it begins now, set its levels and start its ramps
 *
 * Instructions take time, and a pass that does something would be longer than
 * one that does not. So each conditional block adds its cycles to RD, and the
 * next wait ends in a loop that is shorter by as many. Every tick then has the
 * same length, and no LED's rhythm depends on the others.
 *
 * A pattern's position changes the program's numbers, but never its size: what
 * fits once also fits when it is loaded again in mid-play. The host starts the
 * pieces that are under way at that moment.
 */
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/minmax.h>

#include "chips/aw9120/pattern.h"

/* The limits keep all arithmetic within 32 bits, and the search for a tick short. */
#define AW9120_MAX_STEPS	256
#define AW9120_MAX_PERIOD_MS	3600000
#define AW9120_MAX_ROUNDS	255

#define AW9120_MIN_TICK_MS	2
/* Loading a pattern delays the others by up to a tick, so longer ticks are tried later. */
#define AW9120_GOOD_TICK_MS	20
#define AW9120_MAX_TICK_MS	500

/* The cycles of one turn of the delay loop, and the most that a signed RD can count */
#define AW9120_SPIN_CYCLES	2
#define AW9120_MAX_SPIN		128

/* The use of RA, RB, RC and RD */
enum aw9120_register {
	AW9120_LOW,
	AW9120_HIGH,
	AW9120_SPARE,
	AW9120_EXTRA,
};

/**
 * struct aw9120_compiler - a program in the making
 * @set: its patterns and words. The length may pass the end of the memory.
 * @cycles: what the present block takes, without the blocks in it
 */
struct aw9120_compiler {
	struct aw9120_pattern_set *set;
	unsigned int cycles;
};

/**
 * struct aw9120_block - an open conditional block
 * @jump: the address of the jump that skips it
 * @outer_cycles: those of the block around it, so far
 */
struct aw9120_block {
	unsigned int jump;
	unsigned int outer_cycles;
};

static void aw9120_emit(struct aw9120_compiler *cc, u16 word)
{
	if (cc->set->length < AW9120_SRAM_WORDS)
		cc->set->words[cc->set->length] = word;
	cc->set->length++;
	cc->cycles++;
}

static void aw9120_emit_op(struct aw9120_compiler *cc, u16 opcode, enum aw9120_register rz, u8 im)
{
	aw9120_emit(cc, opcode | FIELD_PREP(AW9120_RZ, rz) | im);
}

static void aw9120_patch(struct aw9120_compiler *cc, unsigned int address, u16 operand)
{
	if (address < AW9120_SRAM_WORDS)
		cc->set->words[address] |= operand;
}

/* Opens a block that the jump @unless skips, after @rz has been compared with @value. */
static struct aw9120_block aw9120_open(struct aw9120_compiler *cc, u16 unless,
				       enum aw9120_register rz, u8 value)
{
	struct aw9120_block block;

	aw9120_emit_op(cc, AW9120_CMPI, rz, value);
	block.jump = cc->set->length;
	aw9120_emit(cc, unless);

	block.outer_cycles = cc->cycles;
	cc->cycles = 0;
	aw9120_emit_op(cc, AW9120_ADDI, AW9120_EXTRA, 0);
	return block;
}

/* Returns the cycles that the block adds to a pass. */
static unsigned int aw9120_close(struct aw9120_compiler *cc, struct aw9120_block block)
{
	unsigned int cycles = cc->cycles;

	aw9120_patch(cc, block.jump, (u8)cc->set->length);
	aw9120_patch(cc, block.jump + 1, (u8)cycles);
	cc->cycles = block.outer_cycles;
	return cycles;
}

/* Does the same to both bytes of a pattern's count, if it has two. */
static void aw9120_emit_count(struct aw9120_compiler *cc, const struct aw9120_pattern *pattern,
			      u16 opcode, u8 low, u8 high)
{
	aw9120_emit_op(cc, opcode, AW9120_LOW, low);
	if (aw9120_is_long(pattern))
		aw9120_emit_op(cc, opcode, AW9120_HIGH, high);
}

static void aw9120_emit_store(struct aw9120_compiler *cc, unsigned int address, u8 value)
{
	aw9120_emit_op(cc, AW9120_LD, AW9120_SPARE, value);
	aw9120_emit_op(cc, AW9120_WDR, AW9120_SPARE, address);
}

static void aw9120_emit_store_count(struct aw9120_compiler *cc,
				    const struct aw9120_pattern *pattern, u32 count)
{
	aw9120_emit_store(cc, pattern->counter, count);
	if (aw9120_is_long(pattern))
		aw9120_emit_store(cc, pattern->counter + 1, count >> 8);
}

static void aw9120_emit_rewind(struct aw9120_compiler *cc, const struct aw9120_pattern *pattern)
{
	aw9120_emit_count(cc, pattern, AW9120_LD, 0, 0);
	aw9120_emit_count(cc, pattern, AW9120_WDR, pattern->counter, pattern->counter + 1);
}

/* After its last round a pattern's count stays at the end, where no piece begins. */
static unsigned int aw9120_emit_round_end(struct aw9120_compiler *cc,
					  const struct aw9120_pattern *pattern)
{
	struct aw9120_block more;

	if (!pattern->rounds) {
		aw9120_emit_rewind(cc, pattern);
		return 0;
	}

	aw9120_emit_store_count(cc, pattern, pattern->ticks - 1);
	aw9120_emit_op(cc, AW9120_RDR, AW9120_SPARE, aw9120_rounds_register(pattern));
	more = aw9120_open(cc, AW9120_JPZ, AW9120_SPARE, 1);
	aw9120_emit_op(cc, AW9120_SUBI, AW9120_SPARE, 1);
	aw9120_emit_op(cc, AW9120_WDR, AW9120_SPARE, aw9120_rounds_register(pattern));
	aw9120_emit_rewind(cc, pattern);
	return aw9120_close(cc, more);
}

/* Leaves the new count in RA and RB. Returns the most cycles that its blocks add. */
static unsigned int aw9120_emit_counter(struct aw9120_compiler *cc,
					const struct aw9120_pattern *pattern)
{
	bool is_long = aw9120_is_long(pattern);
	struct aw9120_block low, high;
	unsigned int extra = 0;

	aw9120_emit_count(cc, pattern, AW9120_RDR, pattern->counter, pattern->counter + 1);
	aw9120_emit_op(cc, AW9120_ADDI, AW9120_LOW, 1);
	if (is_long) {
		low = aw9120_open(cc, AW9120_JPNZ, AW9120_LOW, 0);
		aw9120_emit_op(cc, AW9120_ADDI, AW9120_HIGH, 1);
		extra += aw9120_close(cc, low);
	}
	aw9120_emit_count(cc, pattern, AW9120_WDR, pattern->counter, pattern->counter + 1);

	low = aw9120_open(cc, AW9120_JPNZ, AW9120_LOW, pattern->ticks);
	if (is_long) {
		high = aw9120_open(cc, AW9120_JPNZ, AW9120_HIGH, pattern->ticks >> 8);
		extra += aw9120_emit_round_end(cc, pattern);
		extra += aw9120_close(cc, high);
	} else {
		extra += aw9120_emit_round_end(cc, pattern);
	}
	return extra + aw9120_close(cc, low);
}

/**
 * struct aw9120_event - what an LED does in one tick
 * @commands: those of each channel on which a piece begins
 * @count: how many there are
 * @next: the next tick in which one does
 */
struct aw9120_event {
	u16 commands[AW9120_CHANNELS * AW9120_RAMP_COMMANDS];
	unsigned int count;
	u32 next;
};

/* Returns false if the ticks are too long for a slope. */
static bool aw9120_find_event(const struct aw9120_pattern *pattern, u32 tick_ms, u32 tick,
			      struct aw9120_event *event)
{
	struct aw9120_piece piece, before;
	unsigned int channel;

	event->count = 0;
	event->next = pattern->ticks;

	for (channel = 0; channel < AW9120_CHANNELS; channel++) {
		if (!(pattern->channels & BIT(channel)))
			continue;

		piece = aw9120_piece_at(pattern, channel, tick_ms, tick);
		if (!piece.accurate)
			return false;
		event->next = min(event->next, piece.end);
		if (piece.first != tick)
			continue;

		/* Even a level that stays is set once a round, to repair what noise did. */
		if (tick && !aw9120_ramp_span(&piece.ramp)) {
			before = aw9120_piece_at(pattern, channel, tick_ms, tick - 1);
			if (!aw9120_ramp_span(&before.ramp) && before.ramp.to == piece.ramp.to)
				continue;
		}
		event->count += aw9120_ramp_commands(&piece.ramp, channel, 0,
						     event->commands + event->count);
	}
	return true;
}

static unsigned int aw9120_emit_commands(struct aw9120_compiler *cc, struct aw9120_block block,
					 const struct aw9120_event *event)
{
	unsigned int i;

	for (i = 0; i < event->count; i++)
		aw9120_emit(cc, event->commands[i]);
	return aw9120_close(cc, block);
}

/* Adds to @extra the most cycles that the pattern adds to a pass. */
static bool aw9120_emit_pattern(struct aw9120_compiler *cc, const struct aw9120_pattern *pattern,
				unsigned int *extra)
{
	struct aw9120_block block, low;
	struct aw9120_event event;
	unsigned int longest = 0;
	u32 tick, count;

	for (tick = 0; tick < pattern->ticks && cc->set->length <= AW9120_SRAM_WORDS;
	     tick = event.next) {
		if (!aw9120_find_event(pattern, cc->set->tick_ms, tick, &event))
			return false;
		if (!event.count)
			continue;

		count = (tick + pattern->ticks - pattern->lead) % pattern->ticks;
		low = aw9120_open(cc, AW9120_JPNZ, AW9120_LOW, count);
		block = aw9120_is_long(pattern) ?
			aw9120_open(cc, AW9120_JPNZ, AW9120_HIGH, count >> 8) : low;
		longest = max(longest, aw9120_emit_commands(cc, block, &event));
		if (aw9120_is_long(pattern))
			*extra += aw9120_close(cc, low);
	}

	*extra += longest;
	return true;
}

/* Endless patterns of one length share the count of the first. */
static struct aw9120_pattern *aw9120_leader(struct aw9120_pattern_set *set,
					    struct aw9120_pattern *pattern)
{
	struct aw9120_pattern *other;

	for (other = set->patterns; other < pattern; other++)
		if (!other->rounds && !pattern->rounds && other->ticks == pattern->ticks)
			break;
	return other;
}

/* Gives each pattern its counter, and emits what sets them. Returns the registers taken. */
static unsigned int aw9120_emit_prologue(struct aw9120_compiler *cc)
{
	struct aw9120_pattern_set *set = cc->set;
	struct aw9120_pattern *pattern, *leader;
	unsigned int registers = 0;

	aw9120_for_each_pattern(pattern, set) {
		u32 tick = aw9120_pattern_tick(pattern, set->tick_ms);

		leader = aw9120_leader(set, pattern);
		pattern->lead = tick + pattern->ticks - aw9120_pattern_tick(leader, set->tick_ms);
		pattern->lead %= pattern->ticks;
		if (leader != pattern) {
			pattern->counter = leader->counter;
			continue;
		}

		pattern->counter = registers;
		registers = aw9120_rounds_register(pattern) + !!pattern->rounds;
		aw9120_emit_store_count(cc, pattern, tick);
		if (pattern->rounds)
			aw9120_emit_store(cc, aw9120_rounds_register(pattern), pattern->rounds);
	}

	aw9120_emit_op(cc, AW9120_LD, AW9120_EXTRA, 0);
	return registers;
}

/* Why a tick length fails. The later the reason, the nearer it came to success. */
enum aw9120_verdict {
	AW9120_TOO_FINE,
	AW9120_TOO_MANY_PERIODS,
	AW9120_TOO_LONG,
	AW9120_FITS,
};

static const char * const aw9120_reasons[] = {
	[AW9120_TOO_FINE] = "a step is too short or too steep for the chip to time",
	[AW9120_TOO_MANY_PERIODS] = "the chip has no counter left; give more LEDs the same period",
	[AW9120_TOO_LONG] = "the chip's 256 words are full; use fewer steps, or fewer patterns",
	[AW9120_FITS] = NULL,
};

/* Divides the part of a tick that instructions do not use between the wait and the loop. */
static bool aw9120_balance(struct aw9120_compiler *cc, unsigned int extra)
{
	u32 tick = cc->set->tick_ms * AW9120_UNITS_PER_MS * AW9120_CYCLES_PER_UNIT;
	u32 spin = extra + AW9120_SPIN_CYCLES;
	u32 units;

	if (tick < cc->cycles + spin + AW9120_CYCLES_PER_UNIT)
		return false;

	units = (tick - cc->cycles - spin) / AW9120_CYCLES_PER_UNIT;
	spin = tick - cc->cycles - units * AW9120_CYCLES_PER_UNIT;
	aw9120_patch(cc, cc->set->wait_address, units);
	aw9120_patch(cc, cc->set->wait_address + 1, spin);
	return true;
}

static enum aw9120_verdict aw9120_compile_for(struct aw9120_pattern_set *set, u32 tick_ms)
{
	struct aw9120_compiler cc = { .set = set };
	struct aw9120_pattern *leader, *pattern;
	unsigned int extra = 0;

	set->tick_ms = tick_ms;
	set->length = 0;

	aw9120_for_each_pattern(pattern, set)
		if (!aw9120_pattern_fit(pattern, tick_ms))
			return AW9120_TOO_FINE;
	if (aw9120_emit_prologue(&cc) > AW9120_DATA_REGISTERS)
		return AW9120_TOO_MANY_PERIODS;

	set->wait_address = set->length;
	aw9120_emit(&cc, AW9120_WAITI);
	aw9120_emit_op(&cc, AW9120_SUBI, AW9120_EXTRA, 0);
	aw9120_emit_op(&cc, AW9120_ADDI, AW9120_EXTRA, AW9120_SPIN_CYCLES);
	aw9120_emit(&cc, set->jump_if_negative | (set->length - 1));
	/* Of these four, only the subtraction is outside the wait and the loop. */
	cc.cycles = 1;

	aw9120_for_each_pattern(leader, set) {
		if (aw9120_leader(set, leader) != leader)
			continue;

		extra += aw9120_emit_counter(&cc, leader);
		aw9120_for_each_pattern(pattern, set)
			if (pattern->counter == leader->counter &&
			    !aw9120_emit_pattern(&cc, pattern, &extra))
				return AW9120_TOO_FINE;
	}
	aw9120_emit(&cc, AW9120_JP | set->wait_address);

	/* The loop also takes what is left over of a unit. */
	if (set->length > AW9120_SRAM_WORDS ||
	    extra + AW9120_SPIN_CYCLES + AW9120_CYCLES_PER_UNIT > AW9120_MAX_SPIN)
		return AW9120_TOO_LONG;
	return aw9120_balance(&cc, extra) ? AW9120_FITS : AW9120_TOO_FINE;
}

static bool aw9120_is_exact(const struct aw9120_pattern_set *set, u32 tick_ms)
{
	const struct aw9120_pattern *pattern;
	unsigned int i;

	aw9120_for_each_pattern(pattern, set)
		for (i = 0; i < pattern->step_count; i++)
			if (pattern->steps[i].delta_t % tick_ms)
				return false;
	return true;
}

static bool aw9120_try(struct aw9120_pattern_set *set, u32 tick_ms, enum aw9120_verdict *best)
{
	enum aw9120_verdict verdict = aw9120_compile_for(set, tick_ms);

	*best = max(*best, verdict);
	return verdict == AW9120_FITS;
}

/*
 * Compiles a set's patterns, each of which has to take some time. Returns the
 * reason if the chip cannot play them together, or NULL.
 */
const char *aw9120_compile(struct aw9120_pattern_set *set)
{
	static const u16 rough_ticks_ms[] = { 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 100, 250, 500 };
	enum aw9120_verdict best = AW9120_TOO_FINE;
	const struct aw9120_pattern *pattern;
	unsigned int i;
	u32 ms;

	aw9120_for_each_pattern(pattern, set) {
		if (pattern->step_count > AW9120_MAX_STEPS)
			return aw9120_reasons[AW9120_TOO_LONG];
		if (pattern->period_ms > AW9120_MAX_PERIOD_MS)
			return "a round takes more than an hour";
		if (pattern->rounds > AW9120_MAX_ROUNDS)
			return "the chip counts up to 255 rounds; lower repeat, or set it to -1";
	}

	for (ms = AW9120_GOOD_TICK_MS; ms >= AW9120_MIN_TICK_MS; ms--)
		if (aw9120_is_exact(set, ms) && aw9120_try(set, ms, &best))
			return NULL;

	for (ms = AW9120_GOOD_TICK_MS + 1; ms <= AW9120_MAX_TICK_MS; ms++)
		if (aw9120_is_exact(set, ms) && aw9120_try(set, ms, &best))
			return NULL;

	for (i = 0; i < ARRAY_SIZE(rough_ticks_ms); i++)
		if (aw9120_try(set, rough_ticks_ms[i], &best))
			return NULL;

	return aw9120_reasons[best];
}
