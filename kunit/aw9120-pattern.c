// SPDX-License-Identifier: GPL-2.0
/*
 * A compiled pattern plays what was asked. Programs run on a small processor
 * that counts cycles, and its levels are held against the patterns' own lines.
 */
#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

/* The driver exports nothing, so a module brings its own copy. */
#ifdef MODULE
#include "chips/aw9120/compiler.c"
#include "chips/aw9120/protocol.c"
#include "chips/aw9120/timeline.c"
#else
#include "chips/aw9120/pattern.h"
#endif

#define CYCLES_PER_MS	32
#define MAX_STEPS	8

struct pwm {
	int level;
	int steps;
	u32 step_cycles;
	u32 since;
};

struct rig {
	struct aw9120_pattern_set set;
	struct led_pattern steps[AW9120_CHANNELS][MAX_STEPS];
	struct rnd_state random;

	u32 cycle;
	u8 pc, flags, reg[4];
	u16 data[AW9120_DATA_REGISTERS];
	struct pwm pwm[AW9120_CHANNELS];
};

static int level_of(const struct pwm *pwm, u32 cycle)
{
	int moved = pwm->steps ? min_t(int, (cycle - pwm->since) / pwm->step_cycles,
				       abs(pwm->steps)) : 0;

	return pwm->level + (pwm->steps < 0 ? -moved : moved);
}

static void obey(struct rig *rig, u16 word)
{
	struct pwm *pwm = &rig->pwm[word >> 8 & 0x1f];

	if (word < 0xa000) {
		pwm->step_cycles = ((word & 0x3f) + 1) * (word & 0x80 ? 512 : 16);
	} else if (word < 0xc000) {
		pwm->level = word & 0xff;
		pwm->steps = 0;
	} else {
		pwm->steps = word < 0xe000 ? -(word & 0xff) : word & 0xff;
		pwm->since = rig->cycle;
	}
}

static void execute(struct kunit *test, struct rig *rig)
{
	u16 word = rig->set.words[rig->pc];
	u8 *rz = &rig->reg[word >> 8 & 3], im = word;

	if (rig->pc++ >= rig->set.length)
		KUNIT_ASSERT_TRUE_MSG(test, false, "ran off the program");
	rig->cycle++;

	switch (word >> 8) {
	case 0x00:
		rig->pc = im;
		break;
	case 0x04 ... 0x05:
		rig->pc = !rig->flags == (word >> 8 == 0x04) ? im : rig->pc;
		break;
	case 0x06:
		rig->pc = rig->flags & 0x80 ? im : rig->pc;
		break;
	case 0x08 ... 0x0b:
		*rz = im;
		break;
	case 0x0c ... 0x0f:
		rig->flags = *rz - im;
		break;
	case 0x18 ... 0x1b:
		*rz = rig->data[im];
		break;
	case 0x1c ... 0x1f:
		rig->data[im] = *rz;
		break;
	case 0x20 ... 0x27:
		*rz += word & 0x0400 ? -im : im;
		rig->flags = *rz;
		break;
	case 0x38 ... 0x3b:
		rig->cycle += (word & 0x3ff) * 16 - 1;
		break;
	default:
		if (word < 0x8000)
			KUNIT_ASSERT_TRUE_MSG(test, false, "unexpected word %04x", word);
		obey(rig, word);
	}
}

static void run_a_pass(struct kunit *test, struct rig *rig)
{
	do
		execute(test, rig);
	while (rig->pc != rig->set.wait_address);
}

static bool has(const struct aw9120_pattern *pattern, unsigned int channel)
{
	return pattern->channels & BIT(channel);
}

/* Does what the driver does around a program's start, and takes that for time 0. */
static void start(struct kunit *test, struct rig *rig)
{
	const struct aw9120_pattern *pattern;
	u16 commands[AW9120_RAMP_COMMANDS];
	unsigned int channel, i, count;
	struct aw9120_ramp ramp;

	rig->pc = 0;
	run_a_pass(test, rig);
	rig->cycle = 0;

	aw9120_for_each_pattern(pattern, &rig->set) {
		for (channel = __ffs(pattern->channels); has(pattern, channel); channel++) {
			count = aw9120_pattern_ramp(pattern, channel, rig->set.tick_ms, &ramp);
			count = aw9120_ramp_commands(&ramp, channel, count, commands);
			for (i = 0; i < count; i++)
				obey(rig, commands[i]);
		}
	}
}

/* The level that was asked for at @ms, and in @span the rise or fall of that step */
static int asked_level(const struct aw9120_pattern *pattern, unsigned int channel, int ms,
		       int *span)
{
	const struct led_pattern *step = pattern->steps;
	int from, to;

	for (; ms >= step->delta_t; step++)
		ms -= step->delta_t;

	from = step->brightness * pattern->peak[channel] / 255;
	to = pattern->steps[(step - pattern->steps + 1) % pattern->step_count].brightness *
	     pattern->peak[channel] / 255;
	*span = abs(to - from);
	return from + (to - from) * ms / (int)step->delta_t;
}

/* Whether the line passes @level within a tick of @ms after the program's start */
static bool is_on_line(const struct aw9120_pattern *pattern, unsigned int channel, int tick_ms,
		       int ms, int level)
{
	int round_ms = pattern->ticks * tick_ms, low = INT_MAX, high = INT_MIN;
	int at, asked, span;

	ms += aw9120_pattern_tick(pattern, tick_ms) * tick_ms;
	for (at = max(ms - tick_ms, 0); at <= ms + tick_ms; at++) {
		bool over = pattern->rounds && at >= pattern->rounds * round_ms;
		int in_round = min_t(int, over ? INT_MAX : at % round_ms, pattern->period_ms - 1);

		asked = asked_level(pattern, channel, in_round, &span);
		low = min(low, asked - span / 16 - 3);
		high = max(high, asked + span / 16 + 3);
		if (level >= low && level <= high)
			return true;
	}
	return false;
}

static void look(struct kunit *test, struct rig *rig, const struct aw9120_pattern *pattern,
		 u32 cycle)
{
	unsigned int channel, ms = cycle / CYCLES_PER_MS;

	for (channel = __ffs(pattern->channels); has(pattern, channel); channel++) {
		int level = level_of(&rig->pwm[channel], cycle);

		if (!is_on_line(pattern, channel, rig->set.tick_ms, ms, level))
			KUNIT_ASSERT_TRUE_MSG(test, false, "channel %u shows %d at %u ms", channel,
					      level, ms);
	}
}

/* Plays for @ms, and looks at every channel in the middle of each tick. */
static void play(struct kunit *test, struct rig *rig, unsigned int ms)
{
	u32 tick_ms = rig->set.tick_ms, pass;
	const struct aw9120_pattern *pattern;

	start(test, rig);
	for (pass = 0; pass * tick_ms < ms; pass++) {
		u32 cycle = max(rig->cycle, (2 * pass + 1) * tick_ms * CYCLES_PER_MS / 2);

		/* A pass that did much ends late, but the next makes up for it. */
		if (rig->cycle - pass * tick_ms * CYCLES_PER_MS >= 128)
			KUNIT_ASSERT_EQ(test, rig->cycle, pass * tick_ms * CYCLES_PER_MS);

		aw9120_for_each_pattern(pattern, &rig->set)
			look(test, rig, pattern, cycle);
		run_a_pass(test, rig);
	}
}

/* Adds an LED on the next @colors channels. */
static struct aw9120_pattern *add(struct rig *rig, const struct led_pattern *steps,
				  unsigned int count, unsigned int colors)
{
	struct aw9120_pattern *pattern = &rig->set.patterns[rig->set.count];
	unsigned int i, first = rig->set.count ? fls(pattern[-1].channels) : 0;

	*pattern = (struct aw9120_pattern){
		.steps = memcpy(rig->steps[rig->set.count++], steps, count * sizeof(*steps)),
		.step_count = count,
		.channels = GENMASK(first + colors - 1, first),
		.full = 255,
	};
	for (i = 0; i < count; i++)
		pattern->period_ms += steps[i].delta_t;
	for (i = 0; i < colors; i++)
		pattern->peak[first + i] = 255 >> i;
	return pattern;
}

static struct aw9120_pattern *add_blink(struct rig *rig, u32 on_ms, u32 off_ms)
{
	const struct led_pattern steps[] = { { on_ms, 255 }, { 0, 255 }, { off_ms, 0 }, { 0, 0 } };

	return add(rig, steps, ARRAY_SIZE(steps), 1);
}

static u32 below(struct rig *rig, u32 limit)
{
	return prandom_u32_state(&rig->random) % limit;
}

static void add_random(struct rig *rig, u32 grid_ms)
{
	unsigned int i, count = 2 + below(rig, 4);
	struct led_pattern steps[MAX_STEPS];
	struct aw9120_pattern *pattern;

	for (i = 0; i < count; i++) {
		steps[i].brightness = i && !below(rig, 3) ? steps[i - 1].brightness :
							    below(rig, 256);
		steps[i].delta_t = i && !below(rig, 3) ? 0 : roundup(20 + below(rig, 600), grid_ms);
	}

	pattern = add(rig, steps, count, below(rig, 4) ? 1 : 3);
	pattern->rounds = below(rig, 3) ? 0 : 1 + below(rig, 3);
	pattern->position_ms = below(rig, 2) ? 0 : below(rig, pattern->period_ms);
}

static void random_patterns_play_what_was_asked(struct kunit *test)
{
	static const u32 grids_ms[] = { 1, 10, 50 };
	struct rig *rig = test->priv;
	unsigned int i, count, played = 0;

	for (i = 0; i < 150; i++) {
		rig->set.count = 0;
		for (count = 1 + below(rig, 4); count--;)
			add_random(rig, grids_ms[i % ARRAY_SIZE(grids_ms)]);

		if (!aw9120_compile(&rig->set)) {
			play(test, rig, 3000);
			played++;
		}
	}
	KUNIT_EXPECT_GE(test, played, 100);
}

static void a_position_changes_neither_size_nor_verdict(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct aw9120_pattern *pattern;
	unsigned int i, count, length;
	const char *verdict;

	for (i = 0; i < 100; i++) {
		rig->set.count = 0;
		for (count = 2 + below(rig, 4); count--;)
			add_random(rig, 10);
		verdict = aw9120_compile(&rig->set);
		length = rig->set.length;

		aw9120_for_each_pattern(pattern, &rig->set)
			pattern->position_ms = below(rig, pattern->period_ms);
		KUNIT_ASSERT_PTR_EQ(test, aw9120_compile(&rig->set), verdict);
		KUNIT_ASSERT_EQ(test, rig->set.length, length);
	}
}

static void the_chips_count_tells_the_position_whatever_the_hosts_clock_says(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct aw9120_pattern *pattern, now;

	add_blink(rig, 500, 500)->position_ms = 200;
	add_blink(rig, 300, 700)->position_ms = 900;
	add_blink(rig, 4000, 4000);
	add_blink(rig, 400, 600)->rounds = 9;
	KUNIT_ASSERT_FALSE(test, aw9120_compile(&rig->set));
	play(test, rig, 6500);

	aw9120_for_each_pattern(pattern, &rig->set) {
		u32 ms = (pattern->position_ms + 6500) % pattern->period_ms;

		now = *pattern;
		aw9120_pattern_advance(&now, rig->set.tick_ms, 6500 * 93 / 100, rig->data);
		KUNIT_EXPECT_EQ(test, now.position_ms / rig->set.tick_ms,
				ms / rig->set.tick_ms);
		KUNIT_EXPECT_EQ(test, now.rounds, pattern->rounds ? 3 : 0);

		now = *pattern;
		aw9120_pattern_advance(&now, rig->set.tick_ms, 6507, NULL);
		KUNIT_EXPECT_EQ(test, now.position_ms, ms + 7);
		KUNIT_EXPECT_EQ(test, now.rounds, pattern->rounds ? 3 : 0);
	}
}

static void twenty_leds_blink_with_one_period(struct kunit *test)
{
	struct rig *rig = test->priv;
	unsigned int i;

	for (i = 1; i <= AW9120_CHANNELS; i++)
		add_blink(rig, 40 * i, 1000 - 40 * i)->position_ms = 20 * i;
	KUNIT_ASSERT_FALSE(test, aw9120_compile(&rig->set));
	play(test, rig, 2500);
}

static void eight_periods_play_and_a_ninth_is_refused(struct kunit *test)
{
	struct rig *rig = test->priv;
	unsigned int i;

	for (i = 1; i <= 8; i++)
		add_blink(rig, 100, 60 * i);
	KUNIT_ASSERT_FALSE(test, aw9120_compile(&rig->set));
	play(test, rig, 2500);

	add_blink(rig, 100, 1000);
	KUNIT_EXPECT_TRUE(test, strstr(aw9120_compile(&rig->set) ?: "", "no counter left"));
}

static void what_cannot_be_played_is_refused_with_its_reason(struct kunit *test)
{
	static const struct {
		u32 on_ms, off_ms, rounds;
		const char *reason;
	} cases[] = {
		{ 1, 500, 0, "too short" },
		{ 3000000, 3000000, 0, "more than an hour" },
		{ 100, 100, 256, "255 rounds" },
	};
	const struct led_pattern saw[] = { { 200, 0 }, { 200, 255 } };
	struct rig *rig = test->priv;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		rig->set.count = 0;
		add_blink(rig, cases[i].on_ms, cases[i].off_ms)->rounds = cases[i].rounds;
		KUNIT_EXPECT_TRUE(test, strstr(aw9120_compile(&rig->set) ?: "", cases[i].reason));
	}

	for (rig->set.count = 0; rig->set.count < AW9120_CHANNELS;)
		add(rig, saw, ARRAY_SIZE(saw), 1);
	KUNIT_EXPECT_TRUE(test, strstr(aw9120_compile(&rig->set) ?: "", "256 words are full"));
}

static int aw9120_pattern_init(struct kunit *test)
{
	struct rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);

	if (!rig)
		return -ENOMEM;

	prandom_seed_state(&rig->random, 1);
	rig->set.jump_if_negative = AW9120_JPS;
	test->priv = rig;
	return 0;
}

static struct kunit_case aw9120_pattern_cases[] = {
	KUNIT_CASE(random_patterns_play_what_was_asked),
	KUNIT_CASE(a_position_changes_neither_size_nor_verdict),
	KUNIT_CASE(the_chips_count_tells_the_position_whatever_the_hosts_clock_says),
	KUNIT_CASE(twenty_leds_blink_with_one_period),
	KUNIT_CASE(eight_periods_play_and_a_ninth_is_refused),
	KUNIT_CASE(what_cannot_be_played_is_refused_with_its_reason),
	{}
};

static struct kunit_suite aw9120_pattern_suite = {
	.name = "ledbus-aw9120-pattern",
	.init = aw9120_pattern_init,
	.test_cases = aw9120_pattern_cases,
};

kunit_test_suite(aw9120_pattern_suite);

MODULE_DESCRIPTION("KUnit tests of the AW9120's pattern compiler");
MODULE_LICENSE("GPL");
