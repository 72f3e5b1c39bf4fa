// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's words against the datasheet's example and tables.
 */
#include <kunit/test.h>
#include <linux/module.h>

/* The driver exports nothing, so a module brings its own copy. */
#ifdef MODULE
#include "chips/aw9120/protocol.c"
#else
#include "chips/aw9120/protocol.h"
#endif

static void levels_are_setpwmi(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, aw9120_level_command(0, 255), 0xa0ff);
	KUNIT_EXPECT_EQ(test, aw9120_level_command(19, 1), 0xb301);
	KUNIT_EXPECT_EQ(test, aw9120_level_command(AW9120_CH_ALL, 0), 0xbf00);
}

static void currents_round_down_to_their_nibbles(struct kunit *test)
{
	static const u32 steps[] = { 3500, 0, 14000, 24500 };
	static const u32 between[] = { 3499, 6999, 7000, 100000 };

	KUNIT_EXPECT_EQ(test, aw9120_imax(steps), 0x7401);
	KUNIT_EXPECT_EQ(test, aw9120_imax(between), 0x7210);
}

static void each_channel_gets_the_lower_current(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, aw9120_imax_lower(0x7031, 0x1532), 0x1031);
	KUNIT_EXPECT_EQ(test, aw9120_imax_lower(0x1532, 0x7031), 0x1031);
}

/* 128 steps of 2 ms, up and down, as in table 7 */
static void ramps_give_the_words_of_the_example(struct kunit *test)
{
	struct aw9120_ramp up = { 0, 128 }, down = { 128, 0 };
	u16 commands[AW9120_RAMP_COMMANDS];

	KUNIT_EXPECT_EQ(test, aw9120_ramp_fit(&up, 512), 512);
	KUNIT_ASSERT_EQ(test, aw9120_ramp_commands(&up, 0, 0, commands), 3);
	KUNIT_EXPECT_EQ(test, commands[0], 0xa000);
	KUNIT_EXPECT_EQ(test, commands[1], 0x8003);
	KUNIT_EXPECT_EQ(test, commands[2], 0xe080);

	aw9120_ramp_fit(&down, 512);
	KUNIT_ASSERT_EQ(test, aw9120_ramp_commands(&down, 0, 0, commands), 3);
	KUNIT_EXPECT_EQ(test, commands[2], 0xc080);
}

static void a_ramp_can_be_joined_on_its_way(struct kunit *test)
{
	struct aw9120_ramp ramp = { 200, 100 };
	u16 commands[AW9120_RAMP_COMMANDS];

	/* 100 steps of 48 ms, which is three of 16 */
	KUNIT_EXPECT_EQ(test, aw9120_ramp_fit(&ramp, 9600), 9600);
	KUNIT_ASSERT_EQ(test, aw9120_ramp_commands(&ramp, 7, 30 * 96 + 95, commands), 3);
	KUNIT_EXPECT_EQ(test, commands[0], 0xa700 + 170);
	KUNIT_EXPECT_EQ(test, commands[1], 0x87c2);
	KUNIT_EXPECT_EQ(test, commands[2], 0xc700 + 70);

	KUNIT_ASSERT_EQ(test, aw9120_ramp_commands(&ramp, 7, 1000000, commands), 1);
	KUNIT_EXPECT_EQ(test, commands[0], 0xa700 + 100);
}

static void no_step_time_is_nearer_than_the_one_picked(struct kunit *test)
{
	struct aw9120_ramp ramp = {};
	int asked, taken, span, im;

	for (span = 1; span <= 255; span += 23) {
		for (asked = 1; asked < 1000000; asked += asked / 7 + 1) {
			int best = INT_MAX;

			for (im = 1; im <= 64; im++)
				best = min3(best, abs(span * im - asked),
					    abs(span * im * 32 - asked));

			ramp.to = span;
			taken = aw9120_ramp_fit(&ramp, asked);
			KUNIT_ASSERT_EQ(test, abs(taken - asked), best);
		}
	}
}

static void only_instructions_pass_into_a_program(struct kunit *test)
{
	static const u16 good[] = {
		0x0007, 0x0100, 0x0700, 0x0bff, 0x17ff, 0x1807, 0x1f0f, 0x2f0f, 0x300f, 0x3403,
		0x3600, 0x3700, 0x3fff, 0x400f, 0x430f, 0x448f, 0x9f03, 0xb3ff, 0xbe00, 0xffff,
	};
	static const u16 bad[] = {
		0x0008, 0x0200, 0x0300, 0x04ff, 0x1808, 0x1c0c, 0x1f10, 0x3100, 0x3300, 0x3500,
		0x4010, 0x4240, 0x4600, 0x7fff, 0x9400, 0xbd00, 0xf400,
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(good); i++)
		KUNIT_EXPECT_FALSE_MSG(test, aw9120_check_word(good[i], 7), "%04x", good[i]);
	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_TRUE_MSG(test, aw9120_check_word(bad[i], 7), "%04x", bad[i]);
}

static struct kunit_case aw9120_protocol_cases[] = {
	KUNIT_CASE(levels_are_setpwmi),
	KUNIT_CASE(currents_round_down_to_their_nibbles),
	KUNIT_CASE(each_channel_gets_the_lower_current),
	KUNIT_CASE(ramps_give_the_words_of_the_example),
	KUNIT_CASE(a_ramp_can_be_joined_on_its_way),
	KUNIT_CASE(no_step_time_is_nearer_than_the_one_picked),
	KUNIT_CASE(only_instructions_pass_into_a_program),
	{}
};

static struct kunit_suite aw9120_protocol_suite = {
	.name = "ledbus-aw9120-protocol",
	.test_cases = aw9120_protocol_cases,
};

kunit_test_suite(aw9120_protocol_suite);

MODULE_DESCRIPTION("KUnit tests of the AW9120's words");
MODULE_LICENSE("GPL");
