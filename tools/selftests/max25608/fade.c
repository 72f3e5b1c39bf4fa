// SPDX-License-Identifier: GPL-2.0
/*
 * The MAX25608's fade engine, seen at the pins.
 *
 * boards: max25608-2 max25608b-2
 */
#include <math.h>

#include "chip.h"

LAMP_FIXTURE(lamp, NULL);

#define LED		(lamp_led(LAMP, 4)->dir)
#define CHANNEL		4
#define PERIOD		(500 * US)

/* Takes the LED to @from at once and starts a fade. Returns when. */
static int64_t fade(struct lamp *lamp, unsigned int from, unsigned int to, unsigned int ms)
{
	const char *led = lamp_led(lamp, CHANNEL)->dir;

	put(led, "fade_ms", "0");
	put(led, "brightness", "%u", from);
	lamp_sync(lamp);
	history_forget(lamp);
	put(led, "fade_ms", "%u", ms);
	put(led, "brightness", "%u", to);
	return now();
}

/* Whether no step is more than @steps of the engine's, allowing for truncation */
static bool is_smooth(struct history history, unsigned int steps)
{
	for (unsigned int i = 1; i < history.count; i++) {
		double a = history.samples[i - 1].level[CHANNEL];
		double b = history.samples[i].level[CHANNEL];

		if (fmax(a, b) > fmin(a, b) * pow(16.0 / 15, steps) + 2)
			return note("a jump from %.0f to %.0f", a, b);
	}
	return true;
}

TEST_F(lamp, the_datasheets_example_plays_on_the_chip)
{
	struct history history;

	/* 10% to 20% is twelve steps, here of four periods. */
	fade(LAMP, 409, 819, 24);
	sleep_ms(5);
	ASSERT_STREQ("chip", get(LED, "engine"));
	sleep_ms(40);

	history = pin_history(CHIP, CHANNEL);
	ASSERT_EQ(13, history.count);
	ASSERT_EQ(409, history.samples[0].level[CHANNEL]);
	ASSERT_EQ(434, history.samples[1].level[CHANNEL]);
	ASSERT_EQ(461, history.samples[2].level[CHANNEL]);
	ASSERT_EQ(819, history.samples[12].level[CHANNEL]);
	ASSERT_EQ(4 * PERIOD, history.samples[2].ns - history.samples[1].ns);
}

TEST_F(lamp, whole_fades_take_the_datasheets_steps_and_no_packets)
{
	static const unsigned int fades[][3] = { { 1, TOP, 146 }, { TOP, 1, 123 } };

	for (unsigned int i = 0; i < COUNT_OF(fades); i++) {
		unsigned int to = fades[i][1], ms = fades[i][2] * 4;
		int64_t end = fade(LAMP, fades[i][0], to, ms) + ms * MS;
		struct history history;

		sleep_ms(1);
		wire_forget(LAMP);
		sleep_until(end);
		ASSERT_EQ(0, duty_packets(LAMP).writes);
		sleep_ms(SETTLE_MS);

		history = pin_history(CHIP, CHANNEL);
		ASSERT_TRUE(is_smooth(history, 1));
		ASSERT_EQ(to, history.samples[history.count - 1].level[CHANNEL]);
		ASSERT_TRUE(within("end", history.samples[history.count - 1].ns, end - PERIOD,
				   end + PERIOD));
	}
}

TEST_F(lamp, a_time_that_no_step_gives_is_left_to_the_host)
{
	int64_t start = fade(LAMP, 0, TOP, 420);

	sleep_until(start + 210 * MS);
	ASSERT_STREQ("host", get(LED, "engine"));
	ASSERT_TRUE(within("half way", pin(CHIP, CHANNEL), 1900, 2100));
	ASSERT_TRUE(pin_shows(CHIP, CHANNEL, TOP, 220));
}

TEST_F(lamp, the_step_time_follows_the_pwm_frequency)
{
	struct history history;
	int64_t start;

	set(CHIP, "pwm_frequency", "250");
	start = fade(LAMP, 0, TOP, 4700);
	sleep_ms(4600);
	ASSERT_STREQ("chip", get(LED, "engine"));
	sleep_ms(200);

	history = pin_history(CHIP, CHANNEL);
	ASSERT_TRUE(is_smooth(history, 1));
	ASSERT_TRUE(within("time", history.samples[history.count - 1].ns - start, 4700 * MS,
			   4705 * MS));
}

TEST_F(lamp, a_new_target_goes_on_without_a_jump)
{
	/* The way back, from about 1000, suits the chip in 400 ms and the host in 3 s. */
	static const struct {
		unsigned int ms;
		const char *engine;
	} turns[] = { { 400, "chip" }, { 3000, "host" } };

	for (unsigned int i = 0; i < COUNT_OF(turns); i++) {
		fade(LAMP, 0, TOP, 588);
		sleep_ms(494);
		put(LED, "fade_ms", "%u", turns[i].ms);
		put(LED, "brightness", "1");
		sleep_ms(100);
		ASSERT_STREQ(turns[i].engine, get(LED, "engine"));
		ASSERT_TRUE(is_smooth(pin_history(CHIP, CHANNEL), 1));
		ASSERT_TRUE(pin_shows(CHIP, CHANNEL, 1, turns[i].ms));
	}
}

TEST_F(lamp, a_fade_ends_on_time_through_a_reset)
{
	int64_t start = fade(LAMP, 0, TOP, 1176);

	sleep_ms(300);
	inject(CHIP, "brownout 2");
	sleep_until(start + 1000 * MS);
	ASSERT_TRUE(within("level", pin(CHIP, CHANNEL), 1, TOP - 1));
	ASSERT_TRUE(pin_shows(CHIP, CHANNEL, TOP, 200));
}

TEST_F(lamp, a_fade_goes_on_from_its_level_through_a_new_pwm_frequency)
{
	unsigned int reached;

	fade(LAMP, 0, TOP, 1176);
	sleep_ms(1000);
	reached = pin(CHIP, CHANNEL);
	set(CHIP, "pwm_frequency", "250");
	ASSERT_TRUE(within("level", pin(CHIP, CHANNEL), reached, reached * 3 / 2));
	ASSERT_TRUE(pin_shows(CHIP, CHANNEL, TOP, 200));
}

TEST_F(lamp, a_fade_that_standby_overtakes_never_begins)
{
	fade(LAMP, 409, 409, 152);

	/* The silences for a chip that has died keep the fade from the wire. */
	inject(last_chip(LAMP), "power off");
	put(LAMP->dir, "poll_ms", "20");
	sleep_ms(40);
	put(LED, "brightness", "%u", TOP);
	put(LAMP->dir, "mode", "standby");
	ASSERT_TRUE(pin_went(CHIP, CHANNEL, "409 0"));

	put(LAMP->dir, "mode", "run");
	ASSERT_TRUE(pin_went(CHIP, CHANNEL, "409 0 4095"));
}

TEST_F(lamp, a_fade_to_below_the_low_duty_threshold_hides_a_short)
{
	put(LAMP->dir, "poll_ms", "10000");
	fade(LAMP, TOP, 0, 124);
	sleep_ms(SETTLE_MS);
	inject(CHIP, "short %u", CHANNEL);
	sleep_ms(SETTLE_MS);
	ASSERT_EQ(0, model_register(CHIP, STAT_SHORT_LED));

	fade(LAMP, 409, TOP, 152);
	sleep_ms(SETTLE_MS);
	ASSERT_EQ(1 << CHANNEL, model_register(CHIP, STAT_SHORT_LED));
}

TEST_F(lamp, a_group_fades_in_step_from_one_packet)
{
	frame_fill(LAMP, &self->frame, 409);
	lamp_show(LAMP, &self->frame);
	history_forget(LAMP);
	wire_forget(LAMP);

	put(CHIP->dir, "effect", "fade channels=2-4,9 brightness=819 step_periods=32");
	sleep_ms(16 * 2 + 2);
	for (unsigned int channel = 0; channel < CHANNELS; channel++)
		ASSERT_EQ(0x21c & 1 << channel ? 461 : 409, pin(CHIP, channel));

	ASSERT_TRUE(pin_shows(CHIP, 9, 819, 16 * 10));
	ASSERT_EQ(13, chip_history(CHIP).count);
	/* Each channel gets its FADE bit beforehand. */
	ASSERT_EQ(4 + 1, duty_packets(LAMP).writes);

	inject(CHIP, "brownout 2");
	ASSERT_TRUE(pin_shows(CHIP, 9, 819, 500));

	put(CHIP->dir, "effect", "none");
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
}

TEST_F(lamp, a_pattern_is_refused_with_the_reason)
{
	put(LED, "engine_choice", "chip");
	put(LED, "trigger", "pattern");
	ASSERT_EQ(-EINVAL, try_put(LED, "hw_pattern", "0 100 4095 100"));
	ASSERT_TRUE(klog_has("plays only fades"));
}

TEST_HARNESS_MAIN
