// SPDX-License-Identifier: GPL-2.0
/*
 * Fades and patterns on the AW9120's own engine, judged by its pins.
 *
 * boards: aw9120-1
 */
#include <math.h>

#include "fixture.h"

#define MAX_STEPS	6
/* The longest tick that a pattern of these tests gets */
#define TICK_MS		20

struct pattern {
	unsigned int count;
	struct {
		int level;
		int ms;
	} steps[MAX_STEPS];
};

static const struct pattern breath = { 2, { { 0, 1000 }, { 250, 1000 } } };
static const struct pattern quick_saw = { 2, { { 10, 200 }, { 255, 0 } } };
static const struct pattern flash = { 4, { { 200, 70 }, { 200, 0 }, { 5, 260 }, { 5, 0 } } };

static int period_ms(const struct pattern *pattern)
{
	int ms = 0;

	for (unsigned int i = 0; i < pattern->count; i++)
		ms += pattern->steps[i].ms;
	return ms;
}

static int try_play(const char *led, const struct pattern *pattern, int repeat)
{
	const char *pairs = "";

	for (unsigned int i = 0; i < pattern->count; i++)
		pairs = text("%s%d %d ", pairs, pattern->steps[i].level, pattern->steps[i].ms);

	put(led, "engine_choice", "chip");
	put(led, "trigger", "pattern");
	put(led, "repeat", "%d", repeat);
	return try_put(led, "hw_pattern", "%s", pairs);
}

/* Whether the pattern's line comes near @level within @slack_ms of @ms */
static bool passes(const struct pattern *pattern, int ms, int slack_ms, int level)
{
	int period = period_ms(pattern), low = 255, high = 0;

	for (int at = ms - slack_ms; at <= ms + slack_ms; at++) {
		int left = (at + period) % period, i = 0, from, rise, asked;

		for (; left >= pattern->steps[i].ms; i++)
			left -= pattern->steps[i].ms;
		from = pattern->steps[i].level;
		rise = pattern->steps[(i + 1) % pattern->count].level - from;
		asked = from + rise * left / pattern->steps[i].ms;
		low = fmin(low, asked - (rise ? abs(rise) / 16 + 2 : 0));
		high = fmax(high, asked + (rise ? abs(rise) / 16 + 2 : 0));
	}
	return level >= low && level <= high;
}

/* Whether a pin has kept to a pattern from @since to now, which was @from_ms into it then */
static bool follows(struct history history, unsigned int channel, const struct pattern *pattern,
		    int64_t since, int from_ms)
{
	for (int ms = 0; since + ms * MS < now(); ms += 3)
		if (!passes(pattern, from_ms + ms, 4, level_at(history, channel, since + ms * MS)))
			return false;
	return true;
}

/* The same, for a pattern that was held up by each one that was loaded after it */
static bool follows_from_somewhere(const struct chip *chip, unsigned int channel,
				   const struct pattern *pattern, int64_t since, int latest_ms)
{
	struct history history = pin_history(chip, channel);

	for (int ms = 0; ms <= latest_ms; ms++)
		if (follows(history, channel, pattern, since, ms))
			return true;
	return note("channel %u has left its pattern", channel);
}

TEST_F(lamp, patterns_of_different_periods_play_together_without_the_host)
{
	const struct pattern *patterns[] = { &breath, &quick_saw, &flash };
	int64_t since;

	for (unsigned int i = 0; i < COUNT_OF(patterns); i++)
		ASSERT_EQ(0, try_play(LED(i), patterns[i], -1));
	lamp_sync(LAMP);
	since = now();

	put(LED(3), "brightness", "33");
	ASSERT_TRUE(pin_shows(CHIP, 3, 33, 2));
	lamp_sync(LAMP);
	wire_forget(LAMP);
	sleep_ms(10000);

	EXPECT_EQ(0, words_written(LAMP));
	for (unsigned int i = 0; i < COUNT_OF(patterns); i++) {
		EXPECT_STREQ("chip", get(LED(i), "engine"));
		EXPECT_TRUE(follows_from_somewhere(CHIP, i, patterns[i], since, TICK_MS));
	}
}

TEST_F(lamp, random_patterns_play_what_was_asked)
{
	unsigned int played = 0;

	for (unsigned int round = 0; round < 8; round++) {
		struct pattern patterns[3];
		bool accepted[3];
		int64_t since;

		for (unsigned int i = 0; i < COUNT_OF(patterns); i++) {
			patterns[i].count = 2 + random_below(3);
			for (unsigned int j = 0; j < patterns[i].count; j++) {
				patterns[i].steps[j].level = random_below(256);
				patterns[i].steps[j].ms = j && !random_below(3) ? 0 :
							  10 * (3 + random_below(50));
			}
			accepted[i] = !try_play(LED(i), &patterns[i], -1);
		}
		lamp_sync(LAMP);
		history_forget(LAMP);
		since = now();
		sleep_ms(2500);

		for (unsigned int i = 0; i < COUNT_OF(patterns); i++) {
			ASSERT_TRUE(!accepted[i] ||
				    follows_from_somewhere(CHIP, i, &patterns[i], since, TICK_MS));
			played += accepted[i];
			put(LED(i), "trigger", "none");
		}
	}
	EXPECT_GE(played, 20);
}

TEST_F(lamp, the_others_pause_while_a_pattern_is_loaded_and_go_on_without_a_flash)
{
	struct history history;
	int64_t began;

	ASSERT_EQ(0, try_play(LED(0), &breath, -1));
	lamp_sync(LAMP);
	began = now();
	for (unsigned int channel = 1; channel <= 4; channel++) {
		sleep_ms(137);
		ASSERT_EQ(0, try_play(LED(channel), &flash, -1));
		lamp_sync(LAMP);
	}
	ASSERT_TRUE(pin_shows(CHIP, 0, 250, 1000));
	EXPECT_TRUE(within("the rise, in ms", (now() - began) / MS, 1040, 1250));

	history = pin_history(CHIP, 0);
	for (unsigned int i = 1; i < history.count; i++)
		ASSERT_TRUE(within("a change", history.samples[i].level[0] -
				   history.samples[i - 1].level[0], -2, 2));
}

TEST_F(lamp, a_pattern_that_goes_does_not_disturb_the_others)
{
	long long loaded;
	int64_t since;

	ASSERT_EQ(0, try_play(LED(0), &flash, -1));
	ASSERT_EQ(0, try_play(LED(1), &quick_saw, -1));
	lamp_sync(LAMP);
	since = now();
	loaded = model_number(CHIP, "sram_writes");

	sleep_ms(450);
	put(LED(1), "trigger", "none");
	sleep_ms(1000);
	EXPECT_EQ(0, pin(CHIP, 1));
	EXPECT_EQ(loaded, model_number(CHIP, "sram_writes"));
	EXPECT_TRUE(follows_from_somewhere(CHIP, 0, &flash, since, TICK_MS));
}

TEST_F(lamp, a_step_that_changes_nothing_takes_no_words)
{
	const struct pattern split = {
		5, { { 200, 30 }, { 200, 40 }, { 200, 0 }, { 5, 260 }, { 5, 0 } }
	};
	long long before = model_number(CHIP, "sram_writes"), words;
	int64_t since;

	ASSERT_EQ(0, try_play(LED(0), &flash, -1));
	lamp_sync(LAMP);
	words = model_number(CHIP, "sram_writes") - before;
	put(LED(0), "trigger", "none");

	ASSERT_EQ(0, try_play(LED(0), &split, -1));
	lamp_sync(LAMP);
	since = now();
	sleep_ms(1000);
	EXPECT_EQ(before + 2 * words, model_number(CHIP, "sram_writes"));
	EXPECT_TRUE(follows_from_somewhere(CHIP, 0, &flash, since, TICK_MS));
}

static unsigned int count_peaks(const struct chip *chip, unsigned int channel, unsigned int level)
{
	struct history history = pin_history(chip, channel);
	unsigned int peaks = 0;

	for (unsigned int i = 0; i < history.count; i++)
		peaks += history.samples[i].level[channel] == level;
	return peaks;
}

TEST_F(lamp, rounds_are_counted_through_a_pause_and_by_the_chip_alone)
{
	ASSERT_EQ(0, try_play(LED(0), &flash, 5));
	sleep_ms(700);
	ASSERT_EQ(0, try_play(LED(1), &flash, 2));
	lamp_sync(LAMP);

	inject_wire(LAMP, "cut");
	sleep_ms(3000);
	EXPECT_EQ(5, count_peaks(CHIP, 0, 200));
	EXPECT_EQ(2, count_peaks(CHIP, 1, 200));
	EXPECT_EQ(5, pin(CHIP, 0));
}

/* The datasheet allows from 14.8 to 17.2 MHz. */
TEST_F(lamp, a_chip_with_a_slow_clock_plays_all_its_rounds_and_pauses_where_it_really_is)
{
	unsigned int before, after;

	inject(CHIP, "clock 14800");
	ASSERT_EQ(0, try_play(LED(0), &flash, 30));
	ASSERT_EQ(0, try_play(LED(1), &breath, -1));
	sleep_ms(7000);

	/* By now the host's clock is half a second ahead. */
	before = pin(CHIP, 1);
	ASSERT_EQ(0, try_play(LED(2), &breath, -1));
	lamp_sync(LAMP);
	after = pin(CHIP, 1);

	sleep_ms(4200);
	inject(CHIP, "clock 16000");
	EXPECT_TRUE(within("the level after the pause", after, before - 5, before + 5));
	EXPECT_EQ(30, count_peaks(CHIP, 0, 200));
	EXPECT_STREQ("none", get(LED(0), "engine"));
}

TEST_F(lamp, a_program_that_is_loaded_through_noise_is_whole)
{
	int64_t since;

	put(LAMP->wire, "noise_ppm", "5000");
	ASSERT_EQ(0, try_play(LED(0), &quick_saw, -1));
	ASSERT_EQ(0, try_play(LED(1), &flash, -1));
	sleep_ms(300);
	put(LAMP->wire, "noise_ppm", "0");
	EXPECT_GT(lamp_statistic(LAMP, "retries"), 0);

	sleep_ms(500);
	since = now();
	sleep_ms(1000);
	EXPECT_TRUE(follows_from_somewhere(CHIP, 0, &quick_saw, since, period_ms(&quick_saw)));
	EXPECT_TRUE(follows_from_somewhere(CHIP, 1, &flash, since, period_ms(&flash)));
}

TEST_F(lamp, what_does_not_fit_is_refused_or_left_to_the_host)
{
	const struct pattern too_quick = { 2, { { 0, 1 }, { 255, 900 } } };

	EXPECT_EQ(-EINVAL, try_play(LED(0), &too_quick, -1));
	EXPECT_TRUE(klog_has("a step is too short or too steep"));

	for (unsigned int channel = 0; channel < 9; channel++) {
		put(LED(channel), "trigger", "timer");
		put(LED(channel), "delay_on", "%u", 100 + 20 * channel);
		lamp_sync(LAMP);
		EXPECT_STREQ(channel < 8 ? "chip" : "host", get(LED(channel), "engine"));
	}
	EXPECT_TRUE(pin_shows(CHIP, 8, 0, 800));
	EXPECT_TRUE(pin_shows(CHIP, 8, 255, 800));

	EXPECT_EQ(-EINVAL, try_play(LED(9), &flash, -1));
	EXPECT_TRUE(klog_has("no counter left"));
}

TEST_F(lamp, all_leds_fade_on_the_chip_and_end_on_time)
{
	struct history history;
	int64_t began;

	for (unsigned int channel = 0; channel < CHANNELS; channel++)
		put(LED(channel), "fade_ms", "600");
	began = now();
	for (unsigned int channel = 0; channel < CHANNELS; channel++)
		put(LED(channel), "brightness", "%u", channel % 2 ? 200 : 12);

	sleep_ms(50);
	wire_forget(LAMP);
	sleep_ms(450);
	EXPECT_EQ(0, words_written(LAMP));
	EXPECT_EQ(CHANNELS, model_number(CHIP, "ramps"));

	sleep_until(began + 660 * MS);
	history = chip_history(CHIP);
	for (unsigned int channel = 0; channel < CHANNELS; channel++) {
		unsigned int target = channel % 2 ? 200 : 12;

		EXPECT_EQ(target, pin(CHIP, channel));
		EXPECT_LT(level_at(history, channel, began + 540 * MS), target);
		EXPECT_TRUE(within("the middle", level_at(history, channel, began + 300 * MS),
				   target / 2 - 2, target / 2 + 2));
	}
}

TEST_F(lamp, a_fade_that_no_step_time_fits_is_the_hosts)
{
	put(LED(0), "fade_ms", "190");
	put(LED(0), "brightness", "255");
	sleep_ms(95);
	EXPECT_STREQ("host", get(LED(0), "engine"));
	EXPECT_TRUE(within("the middle", pin(CHIP, 0), 110, 135));
}

TEST_HARNESS_MAIN
