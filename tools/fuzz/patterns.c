// SPDX-License-Identifier: GPL-2.0
/* The AW9120's pattern compiler. What it does not refuse is a program that the chip can hold. */
#include "chips/aw9120/pattern.h"
#include "fuzz.h"

#define MAX_STEPS	12

struct input {
	const u8 *data;
	size_t left;
};

static unsigned int take(struct input *input)
{
	if (!input->left)
		return 0;
	input->left--;
	return *input->data++;
}

/* Only what the core lets through: brightness within range, and a round that takes time */
static void make_pattern(struct input *input, struct aw9120_pattern *pattern,
			 struct led_pattern *steps, unsigned int channel)
{
	pattern->steps = steps;
	pattern->step_count = 1 + take(input) % MAX_STEPS;
	pattern->full = 1 + take(input) % 255;
	pattern->rounds = take(input);
	pattern->channels = BIT(channel);
	pattern->peak[channel] = take(input);

	for (unsigned int i = 0; i < pattern->step_count; i++) {
		steps[i].brightness = (int)(take(input) % (pattern->full + 1));
		steps[i].delta_t = take(input);
		steps[i].delta_t <<= take(input) % 16;
		steps[i].delta_t += !i && !steps[i].delta_t;
		pattern->period_ms += steps[i].delta_t;
	}
	pattern->position_ms = (u64)pattern->period_ms * take(input) / 256;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct led_pattern steps[AW9120_CHANNELS][MAX_STEPS];
	struct input input = { data, size };
	struct aw9120_pattern_set set = {};

	do {
		make_pattern(&input, &set.patterns[set.count], steps[set.count], set.count);
	} while (++set.count < AW9120_CHANNELS && input.left);

	if (aw9120_compile(&set))
		return 0;

	assert(set.wait_address < set.length && set.length <= AW9120_SRAM_WORDS);
	for (unsigned int i = 0; i < set.length; i++)
		assert(!aw9120_check_word(set.words[i], set.length));
	return 0;
}
