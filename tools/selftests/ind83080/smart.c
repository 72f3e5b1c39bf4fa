// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's Smart Mode, at the pins and against the curves in the model's MTP.
 *
 * boards: ind83080-2
 */
#include <math.h>
#include <poll.h>

#include "fixture.h"

/* From the end of the last sequence to the LEDs' own brightness */
#define RETURN_MS	8

struct sequence {
	int curve, start, stop, decimation, step_ms, delay_ms, hold_ms;
};

static const char *request(const char *channels, struct sequence s)
{
	return text("smart channels=%s curve=%d start=%d stop=%d decimation=%d %s", channels,
		    s.curve, s.start, s.stop, s.decimation,
		    text("step_ms=%d delay_ms=%d hold_ms=%d", s.step_ms, s.delay_ms, s.hold_ms));
}

static int curve_level(int curve, double x)
{
	static const double k[][4] = {
		{ 0, 4095, 4095, 0 }, { 4095, -4096, -4096, 0 }, { 0, 0, 47, 16 },
		{ 4095, 0, -47, -16 }, { 0, 0, 4095, -10 }, { 0, 0, 4080, -16 },
		{ 4095, 0, 0, 0 }, { 1024, 0, 0, 0 },
	};
	const double *c = k[curve];

	return floor(c[0] + (c[3] * x * x * x + c[2] * x * x + c[1] * x) / 65536);
}

static int steps_of(struct sequence s)
{
	return (abs(s.stop - s.start) + s.decimation - 1) / s.decimation + 1;
}

static int length_ms(struct sequence s)
{
	return s.delay_ms + steps_of(s) * s.step_ms + s.hold_ms;
}

/* When the last write to a channel's SRTCHx0 had PLAY set */
static int64_t played_at(const struct chip *chip, unsigned int channel)
{
	FILE *log = wire_open(chip->lamp);
	struct packet packet;
	int64_t at = 0;

	while (wire_next(log, &packet))
		if (command_of(&packet) == SINGLE_WRITE && packet.data[2] >> 3 == chip->address &&
		    address_of(&packet) == 0x170 + 8 * channel && packet.data[4] & 1)
			at = packet.end;
	return at;
}

/* Looks at each step just before it ends. A step has to be longer than a PWM period. */
static bool played(const struct chip *chip, unsigned int channel, struct sequence s, int64_t began)
{
	struct history history = pin_history(chip, channel);
	int64_t at = began + s.delay_ms * MS - 100 * US;
	int x = s.start;

	if (s.delay_ms && !within("the level in the delay", level_at(history, channel, at), 0, 0))
		return false;

	for (int i = 1; i <= steps_of(s); i++) {
		int wanted;

		if (i == steps_of(s))
			x = s.stop;
		wanted = curve_level(s.curve, x);
		at += s.step_ms * MS;
		if (!within(text("step %d", x), level_at(history, channel, at), wanted, wanted))
			return false;
		x += s.stop > s.start ? s.decimation : -s.decimation;
	}

	x = curve_level(s.curve, s.stop);
	return within("the held level", level_at(history, channel, at + s.hold_ms * MS), x, x);
}

static unsigned int level_packets(const struct lamp *lamp)
{
	return count_packets(lamp, SINGLE_WRITE, PWMWIDTH0, UPDATE) +
	       count_packets(lamp, BROADCAST_WRITE, PWMWIDTH0, UPDATE);
}

static const struct sequence steady = { 7, 0, 0, 1, 1, 0, 16320 };

TEST_F(lamp, each_channel_plays_its_own_sequence_with_no_level_packets)
{
	static const struct sequence sequences[] = {
		{ 0, 0, 255, 1, 3 },
		{ 1, 10, 200, 7, 10, 0, 300 },
		{ 2, 250, 100, 15, 64, 20 },
		{ 3, 0, 255, 4, 5, 510, 6 },
		{ 4, 200, 200, 1, 20, 100, 100 },
		{ 5, 255, 0, 2, 4 },
		{ 6, 0, 9, 1, 3, 512 },
	};

	put(CHIP->dir, "effect", "%s", request("11", steady));
	for (unsigned int i = 0; i < COUNT_OF(sequences); i++)
		put(CHIP->dir, "effect", "%s", request(text("%u", i), sequences[i]));
	EXPECT_STREQ("0-6,11", get(CHIP->dir, "smart_busy"));
	sleep_ms(900);

	for (unsigned int i = 0; i < COUNT_OF(sequences); i++) {
		int64_t began = played_at(CHIP, i);
		int64_t over = began + length_ms(sequences[i]) * MS + PERIOD;

		EXPECT_TRUE(played(CHIP, i, sequences[i], began))
			note("on channel %u", i);
		EXPECT_EQ(0, level_at(pin_history(CHIP, i), i, over));
	}
	EXPECT_STREQ("11", get(CHIP->dir, "smart_busy"));
	EXPECT_EQ(0, level_packets(LAMP));
}

TEST_F(lamp, the_chips_other_leds_are_dark_until_the_last_sequence_ends)
{
	const struct sequence rise = { 0, 0, 255, 5, 4 };
	struct pollfd effect = { open_in(CHIP->dir, "effect", O_RDONLY), POLLPRI };
	char line[256];
	int64_t end;

	light_up(LAMP, &self->frame);
	put(LAMP->dir, "poll_ms", "1000");
	put(CHIP->dir, "effect", "%s", request("0-2", rise));
	end = played_at(CHIP, 2) + length_ms(rise) * MS;
	ASSERT_TRUE(pin_shows(CHIP, 5, 0, SETTLE_MS));

	/* What is set meanwhile is kept for later, and the neighbour shows it at once. */
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	EXPECT_TRUE(pin_shows(last_chip(LAMP), 5, self->frame.level[CHANNELS + 5], SETTLE_MS));

	ASSERT_LT(0, read(effect.fd, line, sizeof(line)));
	ASSERT_EQ(1, poll(&effect, 1, 1000));
	sleep_until(end + RETURN_MS * MS);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_EQ(0, level_at(pin_history(CHIP, 5), 5, end));
	EXPECT_EQ(3, pin_history(CHIP, 5).count);
	EXPECT_STREQ("none", get(CHIP->dir, "effect"));
	EXPECT_STREQ("none", get(CHIP->dir, "smart_busy"));
	EXPECT_STREQ("direct", model_state(CHIP, "work_mode"));
}

TEST_F(lamp, lit_leds_go_into_a_curve_and_out_of_its_hold_with_no_blink)
{
	const struct sequence full = { 6, 0, 0, 1, 1, 0, 1000 };

	frame_fill(LAMP, &self->frame, FULL);
	lamp_show(LAMP, &self->frame);
	history_forget(LAMP);

	/* From every part of a PWM period */
	for (unsigned int i = 0; i < 8; i++) {
		sleep_until((now() / PERIOD + 2) * PERIOD + i * PERIOD / 8);
		put(CHIP->dir, "effect", "%s", request("0-11", full));
		sleep_ms(SETTLE_MS);
		ASSERT_EQ(0xfff, model_number(CHIP, "smart_busy"));
		put(CHIP->dir, "effect", "none");
		ASSERT_STREQ("direct", model_state(CHIP, "work_mode"));
	}
	EXPECT_EQ(1, chip_history(CHIP).count);
}

TEST_F(lamp, next_follows_without_a_gap_and_takes_no_third)
{
	const struct sequence rise = { 0, 0, 255, 5, 4 }, fall = { 1, 0, 255, 3, 3, 0, 10 };
	int64_t began;

	put(CHIP->dir, "effect", "%s", request("3", rise));
	began = played_at(CHIP, 3);
	put(CHIP->dir, "effect", "%s when=next", request("3", fall));
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "%s when=next", request("3", rise)));
	EXPECT_TRUE(klog_has("has a sequence queued"));

	/* Once the second has begun, there is room again. */
	sleep_ms(length_ms(rise) + 10);
	put(CHIP->dir, "effect", "%s when=next", request("3", rise));
	ASSERT_TRUE(becomes(CHIP->dir, "effect", "none", 1000));

	EXPECT_TRUE(played(CHIP, 3, rise, began));
	began += length_ms(rise) * MS;
	EXPECT_TRUE(played(CHIP, 3, fall, began));
	EXPECT_TRUE(played(CHIP, 3, rise, began + length_ms(fall) * MS));
}

/* The first channels are told in time, and have played it before the last is told. */
TEST_F(lamp, a_short_sequence_that_is_queued_at_the_last_moment_plays_once)
{
	const struct sequence glow = { 7, 0, 0, 1, 1, 0, 100 }, flash = { 6, 0, 0, 1, 3 };
	int64_t rises[2];

	put(LAMP->dir, "poll_ms", "10000");
	put(CHIP->dir, "effect", "%s", request("0-11", glow));
	sleep_until(played_at(CHIP, 0) + (length_ms(glow) - 4) * MS);
	put(CHIP->dir, "effect", "%s when=next", request("0-11", flash));
	ASSERT_TRUE(becomes(CHIP->dir, "effect", "none", 100));

	for (unsigned int channel = 0; channel < CHANNELS; channel++)
		EXPECT_EQ(1, pin_rises(CHIP, channel, FULL, rises, COUNT_OF(rises)));
	EXPECT_TRUE(pin_went(CHIP, 0, "0 1024 4095 0"));
	EXPECT_TRUE(pin_went(CHIP, CHANNELS - 1, "0 1024 0 4095 0"));
}

TEST_F(lamp, now_replaces_a_sequence_and_next_starts_an_idle_channel)
{
	const struct sequence fall = { 3, 0, 255, 8, 5 };

	put(CHIP->dir, "effect", "%s", request("0-1", steady));
	sleep_ms(50);
	put(CHIP->dir, "effect", "%s when=now", request("0", fall));
	put(CHIP->dir, "effect", "%s when=next", request("2", fall));
	sleep_ms(length_ms(fall) + SETTLE_MS);

	EXPECT_TRUE(played(CHIP, 0, fall, played_at(CHIP, 0)));
	EXPECT_TRUE(played(CHIP, 2, fall, played_at(CHIP, 2)));
	EXPECT_EQ(1024, pin(CHIP, 1));
	EXPECT_STREQ("1", get(CHIP->dir, "smart_busy"));
}

TEST_F(lamp, a_reset_plays_it_again_from_its_beginning)
{
	const struct sequence rise = { 2, 100, 255, 2, 4 };

	light_up(LAMP, &self->frame);
	put(LAMP->dir, "poll_ms", "2000");
	put(CHIP->dir, "effect", "%s", request("4", rise));
	sleep_ms(100);
	inject(CHIP, "brownout 2");
	wire_forget(LAMP);

	/* The look at its end finds the reset, and the second end is not left to a poll either. */
	ASSERT_TRUE(becomes(CHIP->dir, "effect", "none", 2 * length_ms(rise)));
	EXPECT_TRUE(played(CHIP, 4, rise, played_at(CHIP, 4)));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
}

TEST_F(lamp, a_request_that_finds_a_reset_brings_the_other_sequences_back)
{
	put(LAMP->dir, "poll_ms", "10000");
	put(CHIP->dir, "effect", "%s", request("0", steady));
	inject(CHIP, "brownout 2");
	sleep_ms(5);
	put(CHIP->dir, "effect", "%s", request("1", steady));

	EXPECT_TRUE(pin_shows(CHIP, 0, 1024, 50));
	EXPECT_TRUE(pin_shows(CHIP, 1, 1024, SETTLE_MS));
}

/* Leaves the chip playing, with widths in its registers that are no longer wanted. */
static void play_over_old_widths(struct lamp *lamp, struct frame *frame)
{
	put(lamp->dir, "poll_ms", "10000");
	frame_fill(lamp, frame, FULL);
	lamp_show(lamp, frame);
	put(lamp->chips->dir, "effect", "%s", request("0-11", steady));
	frame_fill(lamp, frame, 77);
	lamp_show(lamp, frame);
	sleep_ms(SETTLE_MS);
	history_forget(lamp);
}

TEST_F(lamp, old_widths_do_not_show_when_the_new_ones_are_lost_on_the_way_out)
{
	play_over_old_widths(LAMP, &self->frame);
	inject_wire(LAMP, "flip host 10 8");
	put(CHIP->dir, "effect", "none");
	sleep_ms(SETTLE_MS);

	EXPECT_TRUE(pin_went(CHIP, 0, "1024 77"));
	EXPECT_EQ(1, lamp_statistic(LAMP, "retries"));
}

TEST_F(lamp, a_stop_on_a_cut_wire_is_made_up_for_with_no_dark_moment)
{
	play_over_old_widths(LAMP, &self->frame);
	inject_wire(LAMP, "cut");
	put(CHIP->dir, "effect", "none");
	ASSERT_TRUE(pin_shows(CHIP, 0, 273, WATCHDOG_MS));
	inject_wire(LAMP, "heal");

	ASSERT_TRUE(pins_show(LAMP, &self->frame, 1000));
	EXPECT_TRUE(pin_went(CHIP, 0, "1024 273 77"));
}

TEST_F(lamp, it_returns_after_limp_home_standby_a_watchdog_trip_and_suspend)
{
	struct frame limp = {}, dark = {};

	frame_defwidths(LAMP, &limp);
	put(CHIP->dir, "effect", "%s", request("6", steady));

	put(LAMP->dir, "mode", "limp-home");
	EXPECT_TRUE(pins_show(LAMP, &limp, SETTLE_MS));
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(pin_shows(CHIP, 6, 1024, SETTLE_MS));

	put(LAMP->dir, "mode", "standby");
	EXPECT_TRUE(pins_show(LAMP, &dark, SETTLE_MS));
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(pin_shows(CHIP, 6, 1024, SETTLE_MS));

	inject(CHIP, "watchdog");
	EXPECT_TRUE(pin_shows(CHIP, 6, limp.level[6], 1));
	EXPECT_TRUE(pin_shows(CHIP, 6, 1024, RECOVERY_MS));

	history_forget(LAMP);
	suspend_for(2);
	EXPECT_TRUE(pin_shows(CHIP, 6, 1024, RECOVERY_MS));
	EXPECT_EQ(3, chip_history(CHIP).count);

	lamp_unbind(LAMP);
	EXPECT_TRUE(pins_show(LAMP, &dark, SETTLE_MS));
}

TEST_F(lamp, every_request_through_noise_plays_exactly_once)
{
	const struct sequence flash = { 6, 0, 0, 1, 1, 0, 100 };

	put(LAMP->wire, "noise_ppm", "5000");
	for (unsigned int i = 0; i < 8; i++) {
		history_forget(LAMP);
		put(CHIP->dir, "effect", "%s", request("0-11", flash));
		ASSERT_TRUE(becomes(CHIP->dir, "effect", "none", 500));
		sleep_ms(SETTLE_MS);
		for (unsigned int channel = 0; channel < CHANNELS; channel++)
			ASSERT_EQ(3, pin_history(CHIP, channel).count);
	}
	EXPECT_LT(0, lamp_statistic(LAMP, "retries"));
}

TEST_F(lamp, a_wrong_request_changes_nothing_and_a_long_wait_reads_rounded)
{
	static const char *const wrong[] = {
		"curve=8", "channels=12", "channels=none", "step_ms=0", "step_ms=65",
		"decimation=16", "stop=256", "hold_ms=16321", "when=later",
	};

	light_up(LAMP, &self->frame);
	for (unsigned int i = 0; i < COUNT_OF(wrong); i++)
		EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "smart %s", wrong[i]));
	sleep_ms(SETTLE_MS);
	EXPECT_EQ(1, chip_history(CHIP).count);

	EXPECT_EQ(0, shell("ledbus effect bench.0 smart curve=7 hold_ms=10001"));
	EXPECT_TRUE(gains(CHIP->dir, "effect", "hold_ms=9984", 0));
	EXPECT_TRUE(pin_shows(CHIP, 11, 1024, SETTLE_MS));
}

TEST_F(lamp, the_buss_effect_starts_all_chips_within_a_period_and_ends_by_itself)
{
	int64_t first = INT64_MAX, last = 0, time;

	light_up(LAMP, &self->frame);
	put(LAMP->dir, "effect", "smart curve=6 stop=99");
	sleep_ms(10);
	for_each_chip(chip, LAMP) {
		EXPECT_EQ(0xfff, model_number(chip, "smart_busy"));
		ASSERT_EQ(1, pin_rises(chip, 0, FULL, &time, 1));
		first = time < first ? time : first;
		last = time > last ? time : last;
	}
	EXPECT_TRUE(within("the chips' starts", last - first, 0, PERIOD));

	put(LAMP->dir, "effect", "smart curve=7 stop=49 when=next");
	for_each_chip(chip, LAMP)
		EXPECT_TRUE(pin_shows(chip, 11, 1024, 110));
	EXPECT_TRUE(becomes(LAMP->dir, "effect", "none", 100));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
}

TEST_F(lamp, the_buss_effect_reaches_a_chip_that_missed_a_broadcast_and_can_be_stopped)
{
	lamp_light(LAMP, &self->frame);
	for (int after = 0; after < 130; after += 9) {
		inject_wire(LAMP, "flip host 10 %d", after);
		put(LAMP->dir, "effect", "smart channels=0-1 curve=6 step_ms=64");
		for_each_chip(chip, LAMP)
			EXPECT_TRUE(pin_shows(chip, 0, FULL, 50) && pin_shows(chip, 1, FULL, 50));

		put(LAMP->dir, "effect", "none");
		EXPECT_TRUE(pins_show(LAMP, &self->frame, 50));
	}
}

TEST_HARNESS_MAIN
