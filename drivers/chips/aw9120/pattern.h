/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turning the patterns of several LEDs into one program for the AW9120.
 * Pure code, which also builds in user space.
 */
#ifndef AW9120_PATTERN_H
#define AW9120_PATTERN_H

#include <linux/leds.h>
#include <linux/types.h>

#include "chips/aw9120/protocol.h"

/**
 * struct aw9120_pattern - what one LED is to play
 * @steps: each goes in a straight line to the next, and the last to the first
 * @step_count: the length of @steps
 * @period_ms: the sum of their times
 * @channels: the LED's channels
 * @full: the brightness that shows @peak; no step has more
 * @peak: a level for each of @channels, by channel
 * @rounds: how many are left, the present one included; 0 is for ever
 * @position_ms: how far the present round has come
 * @ticks: from the compiler: the length of a round
 * @counter: from the compiler: the first data register that counts for it
 * @lead: from the compiler: by how many ticks it is ahead of that counter
 */
struct aw9120_pattern {
	const struct led_pattern *steps;
	unsigned int step_count;
	u32 period_ms;
	u32 channels;
	unsigned int full;
	u8 peak[AW9120_CHANNELS];
	unsigned int rounds;
	u32 position_ms;

	u32 ticks;
	unsigned int counter;
	u32 lead;
};

/**
 * struct aw9120_pattern_set - patterns that play together
 * @patterns: one for each LED
 * @count: how many there are
 * @jump_if_negative: the opcode that does so on this chip
 * @tick_ms: from the compiler: the time of one pass through the program
 * @words: from the compiler: the program, which starts at address 0
 * @length: its length
 * @wait_address: the address of its only wait, at which its counters are consistent
 */
struct aw9120_pattern_set {
	struct aw9120_pattern patterns[AW9120_CHANNELS];
	unsigned int count;
	u16 jump_if_negative;

	u32 tick_ms;
	u16 words[AW9120_SRAM_WORDS];
	unsigned int length;
	unsigned int wait_address;
};

#define aw9120_for_each_pattern(pattern, set) \
	for (pattern = (set)->patterns; pattern < (set)->patterns + (set)->count; pattern++)

/**
 * struct aw9120_piece - a stretch of a pattern that one ramp can play
 * @first: its first tick
 * @end: the tick after its last
 * @ramp: what the channel does meanwhile
 * @accurate: @ramp stays near the line that was asked for
 */
struct aw9120_piece {
	u32 first;
	u32 end;
	struct aw9120_ramp ramp;
	bool accurate;
};

/* A round of this many ticks needs a second byte to count them. */
static inline bool aw9120_is_long(const struct aw9120_pattern *pattern)
{
	return pattern->ticks > 0xff;
}

/* The data register that counts a finite pattern's rounds */
static inline unsigned int aw9120_rounds_register(const struct aw9120_pattern *pattern)
{
	return pattern->counter + 1 + aw9120_is_long(pattern);
}

/* timeline.c */
bool aw9120_pattern_fit(struct aw9120_pattern *pattern, u32 tick_ms);
u32 aw9120_pattern_tick(const struct aw9120_pattern *pattern, u32 tick_ms);
struct aw9120_piece aw9120_piece_at(const struct aw9120_pattern *pattern, unsigned int channel,
				    u32 tick_ms, u32 tick);
u32 aw9120_pattern_ramp(const struct aw9120_pattern *pattern, unsigned int channel, u32 tick_ms,
			struct aw9120_ramp *ramp);
void aw9120_pattern_advance(struct aw9120_pattern *pattern, u32 tick_ms, u32 elapsed_ms,
			    const u16 *data);

/* compiler.c */
const char *aw9120_compile(struct aw9120_pattern_set *set);

#endif
