// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's flow and dual flash, and its broadcasts.
 *
 * boards: sa33756-16
 */
#include "fixture.h"

/* A write of 20 data bytes, with its header and CRC */
#define LEVEL_PACKET_BYTES	25

/* When a pin rose from darkness for the @nth time */
static int64_t rise(struct lamp *lamp, unsigned int index, unsigned int nth)
{
	unsigned int channel = index % CHANNELS;
	struct history history = pin_history(&lamp->chips[index / CHANNELS], channel);

	for (unsigned int i = 1; i < history.count; i++)
		if (!history.samples[i - 1].level[channel] && !--nth)
			return history.samples[i].ns;
	fail("pin %u has not risen so often", index);
}

static int64_t step_of(const char *dir)
{
	return strtol(strstr(get(dir, "effect"), "step_us=") + strlen("step_us="), NULL, 10) * US;
}

/* Whether @count pins light one step apart, from @first on */
static bool sweeps(struct lamp *lamp, int first, int direction, int count, int64_t step, int nth)
{
	int64_t start = rise(lamp, first, nth);

	for (int i = 1; i < count; i++)
		if (!within(text("the start of LED %d", i),
			    rise(lamp, first + i * direction, nth) - start, i * step - 100 * US,
			    i * step + 100 * US))
			return false;
	return true;
}

/* Polls and the start of a pass are short; any packet of levels for a whole chip is not. */
static bool no_levels_sent(const struct lamp *lamp)
{
	FILE *log = wire_open(lamp);
	unsigned int longest = 0;
	struct packet packet;

	while (wire_next(log, &packet))
		if (packet.from_host && packet.length > longest)
			longest = packet.length;
	return within("the longest run of bytes", longest, 5, 11);
}

TEST_F(lamp, a_flow_lights_one_led_a_step_and_then_gives_the_leds_back)
{
	int64_t step;

	put(CHIP->dir, "effect", "flow step_us=10000 brightness=700");
	step = step_of(CHIP->dir);
	wire_forget(LAMP);
	put(lamp_led(LAMP, 3)->dir, "brightness", "9");
	sleep_until(now() + 15 * step + step / 2);

	EXPECT_TRUE(within("the step", step, 9 * MS, 11 * MS));
	EXPECT_TRUE(sweeps(LAMP, 0, 1, CHANNELS, step, 1));
	EXPECT_EQ(700, pin(CHIP, 3));
	EXPECT_TRUE(no_levels_sent(LAMP));

	EXPECT_TRUE(becomes(CHIP->dir, "effect", "none", 50));
	EXPECT_STREQ("0 0 0 9 0 0 0 0 0 0 0 0 0 0 0 0", get(CHIP->model, "outputs"));
}

TEST_F(lamp, a_custom_order_is_followed)
{
	put(CHIP->dir, "flow_order", "3 2 1 0 4 4 4 4 4 4 4 4 4 4 4 4");
	put(CHIP->dir, "effect", "flow step_us=1000 order=custom");
	sleep_ms(20);
	EXPECT_TRUE(sweeps(LAMP, 3, -1, 4, MS, 1));
	EXPECT_EQ(rise(LAMP, 4, 1), rise(LAMP, 15, 1));
}

TEST_F(lamp, one_request_sweeps_across_eight_chips_again_and_again)
{
	put(LAMP->dir, "effect", "flow chips=2-9 step_us=1000 repeat=forever");
	wire_forget(LAMP);
	sleep_ms(280);

	EXPECT_TRUE(sweeps(LAMP, 2 * CHANNELS, 1, 8 * CHANNELS, MS, 1));
	EXPECT_TRUE(sweeps(LAMP, 2 * CHANNELS, 1, 8 * CHANNELS, MS, 2));
	EXPECT_TRUE(no_levels_sent(LAMP));
	EXPECT_EQ(1, chip_history(&LAMP->chips[10]).count);

	put(LAMP->dir, "effect", "none");
	frame_fill(LAMP, &self->frame, 0);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
}

TEST_F(lamp, a_cascade_runs_in_reverse)
{
	put(LAMP->dir, "effect", "flow chips=0-2 step_us=1000 order=reverse");
	sleep_ms(60);
	EXPECT_TRUE(sweeps(LAMP, 3 * CHANNELS - 1, -1, 3 * CHANNELS, MS, 1));
}

TEST_F(lamp, what_the_chips_cannot_do_is_refused_with_the_reason)
{
	EXPECT_EQ(-EINVAL, try_put(LAMP->dir, "effect", "flow chips=0-8"));
	EXPECT_TRUE(klog_has("over 127 steps"));
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "flow step_us=900000"));
	EXPECT_TRUE(klog_has("step_us must be near"));

	put(CHIP->dir, "pwm_frequency", "500");
	EXPECT_EQ(-EINVAL, try_put(LAMP->dir, "effect", "flow chips=0-1 step_us=20000"));
	EXPECT_TRUE(klog_has("cannot keep step"));
	EXPECT_EQ(-EINVAL, try_put(LAMP->dir, "effect", "flow chips=none"));
	EXPECT_TRUE(klog_has("must name addresses"));

	put(LAMP->dir, "effect", "flow chips=1-2 repeat=forever");
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "effect", "flow"));
	EXPECT_TRUE(klog_has("the bus has an effect"));
	EXPECT_EQ(1, chip_history(CHIP).count);
}

TEST_F(lamp, a_dual_flash_on_the_bus_lights_every_chip_at_once)
{
	put(LAMP->dir, "effect", "dual-flash step_us=1000");
	EXPECT_TRUE(becomes(LAMP->dir, "effect", "none", 100));
	EXPECT_EQ(rise(LAMP, 0, 1), rise(LAMP, LAMP->length - 1, 1));
	EXPECT_TRUE(pin_went(last_chip(LAMP), 0, "0 1023 0"));
}

TEST_F(lamp, the_pwm_frequency_is_fixed_while_an_effect_counts_its_periods)
{
	put(CHIP->dir, "effect", "flow step_us=20000 repeat=forever");
	EXPECT_EQ(-EINVAL, try_put(CHIP->dir, "pwm_frequency", "500"));
	EXPECT_TRUE(klog_has("counts PWM periods"));
	EXPECT_EQ(step_of(CHIP->dir), model_number(CHIP, "flow_clock_ns"));

	put(CHIP->dir, "effect", "flow step_us=1000 repeat=forever");
	EXPECT_EQ(0, try_put(CHIP->dir, "pwm_frequency", "500"));
}

TEST_F(lamp, a_dual_flash_repeats_on_the_chip_and_survives_a_reset)
{
	int64_t start;

	put(CHIP->dir, "effect", "dual-flash step_us=1500 on=10 after=30 repeat=forever");
	inject(CHIP, "brownout 2");
	sleep_ms(500);
	history_forget(LAMP);
	wire_forget(LAMP);
	sleep_ms(200);

	start = rise(LAMP, 0, 1);
	EXPECT_EQ(start + 60 * MS, rise(LAMP, 0, 2));
	EXPECT_EQ(TOP, level_at(chip_history(CHIP), 15, start + 14 * MS));
	EXPECT_EQ(0, level_at(chip_history(CHIP), 15, start + 16 * MS));
	EXPECT_TRUE(no_levels_sent(LAMP));
}

TEST_F(lamp, one_level_for_every_led_is_one_broadcast)
{
	frame_fill(LAMP, &self->frame, 333);
	wire_forget(LAMP);
	frame_write(LAMP, &self->frame);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 1));
	EXPECT_TRUE(within("bytes", wire_host_bytes(LAMP), LEVEL_PACKET_BYTES,
			   2 * LEVEL_PACKET_BYTES - 1));
}

TEST_HARNESS_MAIN
