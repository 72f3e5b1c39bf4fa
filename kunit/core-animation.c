// SPDX-License-Identifier: GPL-2.0
/*
 * The arithmetic of fades and patterns.
 */
#include <kunit/test.h>
#include <linux/module.h>

#include <ledbus/animation.h>

static u16 level_at(const struct ledbus_animation *anim, s64 ms)
{
	u16 levels[LEDBUS_MAX_COLORS];

	ledbus_animation_sample(anim, anim->started + ms * NSEC_PER_MSEC, levels);
	return levels[anim->count - 1];
}

static void a_fade_is_straight_and_ends_on_its_target(struct kunit *test)
{
	const struct ledbus_animation fade = {
		.kind = LEDBUS_ANIMATION_FADE,
		.count = 2,
		.from = { 0, 4095 },
		.to = { 9, 95 },
		.duration_ms = 3600000,
		.started = NSEC_PER_SEC,
	};

	KUNIT_EXPECT_EQ(test, level_at(&fade, -5), 4095);
	KUNIT_EXPECT_EQ(test, level_at(&fade, 900000), 3095);
	KUNIT_EXPECT_EQ(test, level_at(&fade, 3600000), 95);
	KUNIT_EXPECT_EQ(test, level_at(&fade, 9000000), 95);
	KUNIT_EXPECT_EQ(test, ledbus_animation_end(&fade), 3601LL * NSEC_PER_SEC);
}

/* Up in 100 ms, on for 50, off at once and for 200 */
static const struct led_pattern steps[] = {
	{ .brightness = 0, .delta_t = 100 },
	{ .brightness = 200, .delta_t = 50 },
	{ .brightness = 200, .delta_t = 0 },
	{ .brightness = 20, .delta_t = 200 },
	{ .brightness = 20, .delta_t = 0 },
};

static const struct ledbus_animation half_bright_pattern = {
	.kind = LEDBUS_ANIMATION_PATTERN,
	.count = 1,
	.to = { 100 },
	.full = 200,
	.steps = steps,
	.step_count = ARRAY_SIZE(steps),
	.duration_ms = 350,
};

static void a_pattern_ramps_holds_and_wraps(struct kunit *test)
{
	const struct ledbus_animation *pattern = &half_bright_pattern;
	u16 level;

	KUNIT_EXPECT_EQ(test, level_at(pattern, 25), 25);
	KUNIT_EXPECT_EQ(test, level_at(pattern, 149), 100);
	KUNIT_EXPECT_EQ(test, level_at(pattern, 150), 10);
	KUNIT_EXPECT_EQ(test, level_at(pattern, 350 * 1000000LL + 75), 75);
	KUNIT_EXPECT_EQ(test, ledbus_animation_end(pattern), KTIME_MAX);

	KUNIT_EXPECT_EQ(test, ledbus_animation_sample(pattern, ms_to_ktime(40), &level),
			ms_to_ktime(40));
	KUNIT_EXPECT_EQ(test, ledbus_animation_sample(pattern, ms_to_ktime(160), &level),
			ms_to_ktime(350));
}

static void a_pattern_ends_with_its_last_step_that_takes_time(struct kunit *test)
{
	struct ledbus_animation pattern = half_bright_pattern;

	pattern.repeat = 3;
	KUNIT_EXPECT_EQ(test, ledbus_animation_end(&pattern), ms_to_ktime(1050));
	KUNIT_EXPECT_EQ(test, level_at(&pattern, 750), 50);
	KUNIT_EXPECT_EQ(test, level_at(&pattern, 1100), 10);

	pattern.repeat = INT_MAX;
	pattern.duration_ms = INT_MAX;
	KUNIT_EXPECT_EQ(test, ledbus_animation_end(&pattern), KTIME_MAX);
}

static struct kunit_case ledbus_animation_cases[] = {
	KUNIT_CASE(a_fade_is_straight_and_ends_on_its_target),
	KUNIT_CASE(a_pattern_ramps_holds_and_wraps),
	KUNIT_CASE(a_pattern_ends_with_its_last_step_that_takes_time),
	{ }
};

static struct kunit_suite ledbus_animation_suite = {
	.name = "ledbus-animation",
	.test_cases = ledbus_animation_cases,
};

kunit_test_suite(ledbus_animation_suite);

MODULE_DESCRIPTION("KUnit tests of ledbus fades and patterns");
MODULE_LICENSE("GPL");
