// SPDX-License-Identifier: GPL-2.0
/*
 * Fades, blinks and patterns, on whichever engine plays them.
 *
 * boards: all
 */
#include "lib/fixture.h"

#define FADE_MS		600
#define RESTORED_MS	500
#define MOST_STEPS	32

LAMP_FIXTURE(fade, NULL);
LAMP_FIXTURE(engine, NULL);

/* Whether the pin went one way only and without a leap, and arrived in @ms, give or take 10% */
static bool faded(const struct led *led, unsigned int to, int64_t start, unsigned int ms)
{
	struct history history = pin_history(led->chip, led->channel);
	struct sample *last = history.samples + history.count - 1;
	int way = to > history.samples->level[led->channel] ? 1 : -1;

	for (struct sample *s = history.samples; s < last; s++)
		if (!within("a step", way * (s[1].level[led->channel] - s->level[led->channel]), 1,
			    led->max / 8))
			return false;
	return within("the last level", last->level[led->channel], to, to) &&
	       within("the fade's time in ms", (last->ns - start) / MS, ms - ms / 10,
		      ms + ms / 10 + SETTLE_MS);
}

/* Starts a fade with an empty history, and returns when. */
static int64_t fade_to(struct led *led, unsigned int level, unsigned int ms)
{
	history_forget(led->chip->lamp);
	put(led->dir, "fade_ms", "%u", ms);
	put(led->dir, "brightness", "%u", level);
	return now();
}

TEST_F(fade, a_fade_is_smooth_and_ends_on_its_target_in_time)
{
	const unsigned int targets[] = { LAMP->max, LAMP->max / 3, LAMP->max - 7, 0 };
	struct led *led = lamp_led(LAMP, LAMP->length - 2);

	ASSERT_STREQ("none", get(led->dir, "engine"));
	for (unsigned int i = 0; i < COUNT_OF(targets); i++) {
		unsigned int ms = FADE_MS - 100 * i;
		int64_t start = fade_to(led, targets[i], ms);
		bool by_host;

		ASSERT_EQ(targets[i], get_number(led->dir, "brightness"));
		sleep_ms(ms / 2);
		ASSERT_TRUE(has_word("host chip", get(led->dir, "engine")));
		by_host = !strcmp(get(led->dir, "engine"), "host");

		sleep_ms(ms);
		ASSERT_TRUE(faded(led, targets[i], start, ms));
		ASSERT_STREQ("none", get(led->dir, "engine"));
		if (by_host)
			ASSERT_GE(pin_history(led->chip, led->channel).count, ms / 10);
	}
}

TEST_F(fade, the_chip_fades_by_itself_where_it_can_meet_the_time)
{
	unsigned int ms = lamp_trait_number(LAMP, "fade", 0);
	struct led *led = lamp_led(LAMP, 1);
	unsigned long idle, bytes;
	int64_t start;

	NEEDS("fade");
	idle = wire_load(LAMP);
	start = fade_to(led, led->max, ms);
	sleep_ms(ms / 10);
	ASSERT_STREQ("chip", get(led->dir, "engine"));

	wire_forget(LAMP);
	sleep_ms(ms * 3 / 4);
	bytes = wire_host_bytes(LAMP);
	ASSERT_TRUE(as_idle(bytes, idle * (ms * 3 / 4 + 100) / 1000));

	sleep_ms(ms / 2);
	ASSERT_TRUE(faded(led, led->max, start, ms));
}

TEST_F(fade, a_new_value_in_mid_fade_goes_on_from_the_present_level)
{
	unsigned int ms = lamp_trait_number(LAMP, "fade", FADE_MS);
	struct led *led = lamp_led(LAMP, 2);
	struct history history;

	fade_to(led, led->max, ms);
	sleep_ms(ms * 3 / 4);
	ASSERT_TRUE(within("the level", pin(led->chip, led->channel), 8, led->max * 7 / 8));
	put(led->dir, "brightness", "1");
	sleep_ms(ms * 5 / 4);
	ASSERT_EQ(1, pin(led->chip, led->channel));

	history = pin_history(led->chip, led->channel);
	for (struct sample *s = history.samples + 1; s < history.samples + history.count; s++)
		ASSERT_LE(abs(s->level[led->channel] - s[-1].level[led->channel]), led->max / 16);
}

TEST_F(fade, all_leds_fade_together)
{
	int64_t start;

	for (unsigned int i = 0; i < LAMP->length; i++)
		put(lamp_led(LAMP, i)->dir, "fade_ms", "%u", FADE_MS);
	start = now();
	for (unsigned int i = 0; i < LAMP->length; i++)
		put(lamp_led(LAMP, i)->dir, "brightness", "%u", LAMP->max - i);
	sleep_ms(FADE_MS * 5 / 4);

	for (unsigned int i = 0; i < LAMP->length; i += 5)
		ASSERT_TRUE(faded(lamp_led(LAMP, i), LAMP->max - i, start, FADE_MS));
}

TEST_F(fade, frames_and_triggers_do_not_fade)
{
	struct led *led = lamp_led(LAMP, 3);

	fade_to(led, led->max, lamp_trait_number(LAMP, "fade", FADE_MS));
	sleep_ms(100);
	lamp_light(LAMP, &self->frame);
	history_forget(LAMP);
	sleep_ms(FADE_MS);

	put(led->dir, "trigger", "default-on");
	ASSERT_TRUE(pin_shows(led->chip, led->channel, led->max, 30));
	put(led->dir, "trigger", "none");
	ASSERT_TRUE(pin_shows(led->chip, led->channel, 0, 30));
	ASSERT_TRUE(pin_went(led->chip, led->channel,
			     text("%u %u 0", self->frame.level[3], led->max)));
}

TEST_F(fade, a_fade_reaches_its_target_through_a_reset_or_a_suspend)
{
	unsigned int ms = lamp_trait_number(LAMP, "fade", FADE_MS);
	struct led *led = lamp_led(LAMP, 4);

	fade_to(led, led->max - 1, ms);
	sleep_ms(ms / 4);
	inject(led->chip, "brownout 2");
	sleep_ms(ms + RESTORED_MS);
	ASSERT_EQ(led->max - 1, pin(led->chip, led->channel));
	ASSERT_EQ(0, pin_rises(led->chip, led->channel, led->max, NULL, 0));

	fade_to(led, 5, ms);
	sleep_ms(ms / 4);
	suspend_for(3);
	sleep_ms(RESTORED_MS);
	ASSERT_EQ(5, pin(led->chip, led->channel));
}

static unsigned int flashes_in(const struct led *led, unsigned int ms)
{
	history_forget(led->chip->lamp);
	sleep_ms(ms);
	return pin_rises(led->chip, led->channel, led->max / 4, NULL, 0);
}

/* Whether an effect goes on after a reset, a suspend and a standby. It flashes within @ms. */
static bool survives(struct led *led, unsigned int ms)
{
	struct lamp *lamp = led->chip->lamp;

	inject(led->chip, "brownout 2");
	sleep_ms(RESTORED_MS);
	if (flashes_in(led, 2 * ms) < 2)
		return note("it did not survive a reset");

	suspend_for(3);
	sleep_ms(RESTORED_MS);
	if (flashes_in(led, 2 * ms) < 2)
		return note("it did not survive a suspend");

	put(lamp->dir, "mode", "standby");
	sleep_ms(SETTLE_MS);
	if (flashes_in(led, ms) || pin(led->chip, led->channel))
		return note("it went on in standby");
	put(lamp->dir, "mode", "run");
	return flashes_in(led, 2 * ms + 100) >= 2 || note("it did not survive a standby");
}

static bool stops_cleanly(struct led *led, unsigned int ms)
{
	put(led->dir, "trigger", "none");
	sleep_ms(50);
	if (!pin_shows(led->chip, led->channel, 0, 0) || !becomes(led->dir, "engine", "none", 0) ||
	    !within("flashes after the end", flashes_in(led, ms), 0, 0))
		return false;

	put(led->dir, "brightness", "9");
	return pin_shows(led->chip, led->channel, 9, 50);
}

TEST_F(engine, a_blink_runs_on_the_chip_if_it_can_and_survives_anything)
{
	unsigned long idle = wire_load(LAMP);
	struct led *led = lamp_led(LAMP, 5);

	put(led->dir, "trigger", "timer");
	put(led->dir, "delay_on", "64");
	put(led->dir, "delay_off", "64");
	sleep_ms(200);
	if (lamp_can(LAMP, "blink")) {
		ASSERT_STREQ("chip", get(led->dir, "engine"));
		ASSERT_TRUE(as_idle(wire_load(LAMP), idle));
	}

	ASSERT_TRUE(survives(led, 200));
	ASSERT_TRUE(stops_cleanly(led, 200));
}

TEST_F(engine, a_blink_that_loses_its_time_off_stays_lit)
{
	struct led *led = lamp_led(LAMP, 5);

	NEEDS("blink");
	put(led->dir, "trigger", "timer");
	ASSERT_TRUE(becomes(led->dir, "engine", "chip", 200));
	put(led->dir, "delay_off", "0");
	ASSERT_TRUE(becomes(led->dir, "engine", "none", 200));
	ASSERT_TRUE(pin_shows(led->chip, led->channel, led->max, 50));
	ASSERT_TRUE(stays(led->chip->model, "outputs", strdupa(get(led->chip->model, "outputs")),
			  1500));
}

/* Plays the chip's pattern, and returns the milliseconds of one round. */
static unsigned int play_pattern(struct led *led, int repeat)
{
	const char *pattern = lamp_pattern(led->chip->lamp);

	put(led->dir, "trigger", "none");
	put(led->dir, "trigger", "pattern");
	put(led->dir, "repeat", "%d", repeat);
	sleep_ms(50);
	history_forget(led->chip->lamp);
	put(led->dir, "hw_pattern", "%s", pattern);
	return pattern_ms(pattern);
}

TEST_F(engine, a_hardware_pattern_runs_once_or_three_times_or_for_ever)
{
	struct led *led = lamp_led(LAMP, 6);
	int64_t rises[MOST_STEPS];
	unsigned int round;

	NEEDS("pattern");
	for (unsigned int repeat = 1; repeat <= 3; repeat += 2) {
		round = play_pattern(led, repeat);
		sleep_ms((repeat + 2) * round);
		ASSERT_EQ(repeat, pin_rises(led->chip, led->channel, led->max / 4, NULL, 0));
		ASSERT_EQ(0, pin(led->chip, led->channel));
		ASSERT_STREQ("none", get(led->dir, "engine"));
	}

	round = play_pattern(led, -1);
	sleep_ms(7 * round);
	ASSERT_STREQ("chip", get(led->dir, "engine"));
	ASSERT_GE(pin_rises(led->chip, led->channel, led->max / 4, rises, MOST_STEPS), 6);
	ASSERT_TRUE(within("a round in ms", (rises[5] - rises[0]) / 5 / MS, round * 9 / 10,
			   round * 11 / 10));
}

TEST_F(engine, a_hardware_pattern_needs_no_levels_and_survives_anything)
{
	struct led *led = lamp_led(LAMP, 7);
	unsigned long idle;
	unsigned int round;

	NEEDS("pattern");
	idle = wire_load(LAMP);
	round = play_pattern(led, -1);
	sleep_ms(round / 2);
	ASSERT_TRUE(as_idle(wire_load(LAMP), idle));
	ASSERT_TRUE(survives(led, round + round / 8));
	ASSERT_TRUE(stops_cleanly(led, round));
}

TEST_F(engine, a_hardware_pattern_that_is_set_in_standby_waits_for_the_bus_to_run)
{
	struct led *led = lamp_led(LAMP, 7);
	unsigned int round;

	NEEDS("pattern");
	put(LAMP->dir, "mode", "standby");
	round = play_pattern(led, -1);
	ASSERT_EQ(0, flashes_in(led, 2 * round));
	put(LAMP->dir, "mode", "run");
	ASSERT_GE(flashes_in(led, 3 * round), 2);
}

TEST_F(engine, a_pattern_that_the_chip_cannot_play_is_refused_only_if_the_chip_has_to)
{
	struct led *led = lamp_led(LAMP, 8);
	char pattern[4000];
	int length = 0;

	/* No chip has room for this many different steps. */
	for (unsigned int i = 0; i < 400; i++)
		length += sprintf(pattern + length, "%u %u ", 1 + random_below(250), 100 + i);

	put(led->dir, "engine_choice", "chip");
	put(led->dir, "trigger", "pattern");
	ASSERT_EQ(-EINVAL, try_put(led->dir, "hw_pattern", "%s", pattern));
	ASSERT_TRUE(klog_has(text("%s: hw_pattern refused: ", basename(led->dir))));
	ASSERT_EQ(-EINVAL, try_put(led->dir, "hw_pattern", "1 2000000000 0 2000000000"));
	sleep_ms(500);
	ASSERT_EQ(1, chip_history(led->chip).count);

	put(led->dir, "engine_choice", "auto");
	put(led->dir, "hw_pattern", "%s", pattern);
	sleep_ms(200);
	ASSERT_STREQ("host", get(led->dir, "engine"));
	ASSERT_GT(chip_history(led->chip).count, 2);
}

TEST_F(engine, a_chips_own_effect_needs_no_levels_and_survives_anything)
{
	struct led *led = lamp_led(LAMP, 0);
	unsigned long idle;

	NEEDS("effect");
	idle = wire_load(LAMP);
	put(led->chip->dir, "effect", "%s", lamp_trait(LAMP, "effect"));
	sleep_ms(100);
	ASSERT_TRUE(as_idle(wire_load(LAMP), idle));
	ASSERT_TRUE(survives(led, 1000));

	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);
	put(led->chip->dir, "effect", "none");
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 100));
}

TEST_HARNESS_MAIN
