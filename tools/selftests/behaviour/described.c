// SPDX-License-Identifier: GPL-2.0
/*
 * The common LED properties and multicolor LEDs, on one chip of each kind.
 *
 * boards: tools/selftests/behaviour/described.dts
 */
#include "lib/fixture.h"

enum channel {
	INDICATOR, OWN_NAME, LIMITED, TRIGGERED, RED, GREEN, BLUE, KEPT, VIGIL, ROW, DISABLED,
	UNUSED,
};

#define LIMIT		100
#define LIMIT_UA	7500
#define CHIP		(LAMP->chips)
#define LED(channel)	lamp_led(LAMP, channel)

FIXTURE(described) {
	struct lamp lamp;
	struct frame frame;
};

/* The board gives a watchdog's time, and full limp-home levels, to the chips that take both. */
FIXTURE_VARIANT(described) {
	const char *label;
	unsigned int watchdog_ms;
};

FIXTURE_VARIANT_ADD(described, sa33756) { "sa33756", 260 };
FIXTURE_VARIANT_ADD(described, ind83080) { "ind83080" };
FIXTURE_VARIANT_ADD(described, max25608) { "max25608", 200 };
FIXTURE_VARIANT_ADD(described, l99ldlh32) { "l99ldlh32" };
FIXTURE_VARIANT_ADD(described, aw9120) { "aw9120" };

LAMP_FIXTURE_STEPS(described, variant->label);

static bool colors_show(struct chip *chip, unsigned int red, unsigned int green, unsigned int blue)
{
	lamp_sync(chip->lamp);
	sleep_ms(SETTLE_MS);
	return pin_shows(chip, RED, red, 0) && pin_shows(chip, GREEN, green, 0) &&
	       pin_shows(chip, BLUE, blue, 0);
}

TEST_F(described, leds_have_their_names_states_and_limits)
{
	char prefix[128];

	snprintf(prefix, sizeof(prefix), "%s.%u", LAMP->label, CHIP->address);
	EXPECT_STREQ(text("%s:amber:indicator", prefix), basename(LED(INDICATOR)->dir));
	EXPECT_STREQ(text("%s-own-name", LAMP->label), basename(LED(OWN_NAME)->dir));
	EXPECT_STREQ(text("%s:rgb:accent", prefix), basename(LED(RED)->dir));
	EXPECT_STREQ(text("%s::row-12", prefix), basename(LED(ROW)->dir));
	EXPECT_FALSE(exists(CHIP->dir, text("%s::absent", prefix)));
	EXPECT_FALSE(exists(CHIP->dir, text("%s::channel-%u", prefix, UNUSED)));

	EXPECT_EQ(LIMIT, LED(LIMITED)->max);
	EXPECT_TRUE(gains(LED(TRIGGERED)->dir, "trigger", "[default-on]", 0));
	self->frame.level[LIMITED] = LIMIT;
	self->frame.level[TRIGGERED] = LAMP->max;
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));

	/* A frame passes no limit, and lights no channel that has no LED. */
	frame_fill(LAMP, &self->frame, LAMP->max);
	lamp_show(LAMP, &self->frame);
	self->frame.level[LIMITED] = LIMIT;
	for (unsigned int i = DISABLED; i < LAMP->length; i++)
		self->frame.level[i] = 0;
	sleep_ms(SETTLE_MS);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));

	if (exists(CHIP->model, "currents")) {
		uint16_t currents[MAX_CHANNELS];

		EXPECT_EQ(-EINVAL, try_put(LED(ROW)->dir, "current_microamp", "%u", 2 * LIMIT_UA));
		get_numbers(CHIP->model, "currents", currents, MAX_CHANNELS);
		EXPECT_TRUE(within("the current", currents[ROW], LIMIT_UA * 3 / 4, LIMIT_UA));
		EXPECT_LE(llabs(get_number(LED(ROW)->dir, "current_microamp") - currents[ROW]), 1);
	}
}

TEST_F(described, each_color_reaches_its_own_pin)
{
	struct led *led = LED(RED);
	unsigned int max = led->max;

	ASSERT_STREQ("blue red green", get(led->dir, "multi_index"));
	ASSERT_STREQ("6 4 5", get(led->dir, "channels"));

	/* Brightness alone lights a new one. */
	put(led->dir, "brightness", "%u", max);
	ASSERT_TRUE(colors_show(CHIP, max, max, max));

	put(led->dir, "multi_intensity", "30 60 90");
	ASSERT_TRUE(colors_show(CHIP, 60, 90, 30));
	put(led->dir, "brightness", "%u", max / 3);
	ASSERT_TRUE(colors_show(CHIP, 20, 30, 10));

	/* Whether the class takes these depends on the kernel. Nothing may wrap around. */
	put(led->dir, "brightness", "%u", max);
	if (try_put(led->dir, "multi_intensity", "-1 70000 5")) {
		ASSERT_TRUE(colors_show(CHIP, 60, 90, 30));
	} else {
		lamp_sync(LAMP);
		sleep_ms(SETTLE_MS);
		ASSERT_TRUE(pin(CHIP, BLUE) == 0 || pin(CHIP, BLUE) == max);
		ASSERT_TRUE(colors_show(CHIP, max, 5, pin(CHIP, BLUE)));
	}
}

TEST_F(described, a_frame_sets_a_color_that_brightness_then_dims)
{
	struct led *led = LED(RED);

	self->frame.level[RED] = 90;
	self->frame.level[BLUE] = 30;
	frame_write(LAMP, &self->frame);
	ASSERT_TRUE(colors_show(CHIP, 90, 0, 30));
	ASSERT_STREQ("30 90 0", get(led->dir, "multi_intensity"));
	ASSERT_EQ(led->max, get_number(led->dir, "brightness"));

	/* A dark frame keeps the color. */
	frame_fill(LAMP, &self->frame, 0);
	frame_write(LAMP, &self->frame);
	ASSERT_TRUE(colors_show(CHIP, 0, 0, 0));
	ASSERT_EQ(0, get_number(led->dir, "brightness"));
	put(led->dir, "brightness", "%u", led->max / 3);
	ASSERT_TRUE(colors_show(CHIP, 30, 0, 10));
}

TEST_F(described, a_multicolor_led_fades_and_blinks_as_one)
{
	struct led *led = LED(RED);
	struct history history;
	int64_t midway;

	put(led->dir, "multi_intensity", "0 %u %u", led->max, led->max / 3);
	put(led->dir, "fade_ms", "400");
	put(led->dir, "brightness", "%u", led->max);
	midway = now() + 340 * MS;
	sleep_ms(440);
	ASSERT_TRUE(colors_show(CHIP, led->max, led->max / 3, 0));

	history = chip_history(CHIP);
	ASSERT_TRUE(within("red", level_at(history, RED, midway), 1, led->max - 1));
	ASSERT_TRUE(within("green", level_at(history, GREEN, midway), 1, led->max / 3 - 1));

	put(led->dir, "trigger", "timer");
	put(led->dir, "delay_on", "64");
	put(led->dir, "delay_off", "64");
	sleep_ms(100);
	history_forget(LAMP);
	sleep_ms(500);
	ASSERT_GE(pin_rises(CHIP, RED, led->max, NULL, 0), 3);
	ASSERT_GE(pin_rises(CHIP, GREEN, led->max / 3, NULL, 0), 3);
	ASSERT_EQ(0, pin_rises(CHIP, GREEN, led->max / 3 + 1, NULL, 0));
	ASSERT_TRUE(pin_went(CHIP, BLUE, "0"));
}

TEST_F(described, a_hardware_pattern_plays_in_the_leds_color)
{
	struct led *led = LED(RED);

	NEEDS("pattern");
	put(led->dir, "multi_intensity", "0 %u %u", led->max, led->max / 3);
	put(led->dir, "trigger", "pattern");
	put(led->dir, "repeat", "3");
	put(led->dir, "hw_pattern", "%s", lamp_pattern(LAMP));
	sleep_ms(5 * pattern_ms(lamp_pattern(LAMP)));

	ASSERT_EQ(3, pin_rises(CHIP, RED, led->max / 2, NULL, 0));
	ASSERT_EQ(3, pin_rises(CHIP, GREEN, led->max / 6, NULL, 0));
	ASSERT_EQ(0, pin_rises(CHIP, GREEN, led->max / 3 + 1, NULL, 0));
	ASSERT_TRUE(pin_went(CHIP, BLUE, "0"));
}

/* What a pin does that is to keep its level while its chip is started */
static const char *through_start(const struct lamp *lamp, unsigned int level)
{
	return lamp_can(lamp, "blanks") ? text("%u 0 %u", level, level) : text("%u", level);
}

TEST_F(described, an_led_that_retains_its_state_stays_lit_through_suspend)
{
	put(LED(INDICATOR)->dir, "brightness", "50");
	put(LED(VIGIL)->dir, "brightness", "60");
	lamp_sync(LAMP);
	sleep_ms(SETTLE_MS);
	history_forget(LAMP);

	suspend_for(3);
	sleep_ms(500);
	ASSERT_EQ(50, pin(CHIP, INDICATOR));
	ASSERT_EQ(60, pin(CHIP, VIGIL));

	/* Any other chip limps home when the wire falls silent. */
	if (lamp_can(LAMP, "holds")) {
		EXPECT_TRUE(pin_went(CHIP, INDICATOR, text("50 0 %s", through_start(LAMP, 50))));
		EXPECT_TRUE(pin_went(CHIP, VIGIL, through_start(LAMP, 60)));
	}
}

TEST_F(described, a_level_that_is_retained_and_kept_outlasts_the_driver)
{
	NEEDS("holds");
	put(LED(INDICATOR)->dir, "brightness", "50");
	put(LED(KEPT)->dir, "brightness", "70");
	lamp_sync(LAMP);
	sleep_ms(SETTLE_MS);
	history_forget(LAMP);

	lamp_unbind(LAMP);
	sleep_ms(1500);
	self->frame.level[KEPT] = 70;
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));

	lamp_bind(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
	lamp_sync(LAMP);
	ASSERT_TRUE(pin_went(CHIP, KEPT,
			     lamp_can(LAMP, "write-only") ? "70 0" : through_start(LAMP, 70)));
	ASSERT_EQ(pin(CHIP, KEPT), get_number(LED(KEPT)->dir, "brightness"));
}

TEST_F(described, the_description_decides_when_and_how_the_lamp_limps_home)
{
	if (!variant->watchdog_ms)
		SKIP(return, "the chip takes no limp-home levels");

	/* The watchdog has just been fed. */
	put(LED(INDICATOR)->dir, "brightness", "50");
	lamp_sync(LAMP);
	inject_wire(LAMP, "cut");
	sleep_ms(variant->watchdog_ms * 3 / 4);
	ASSERT_EQ(50, pin(CHIP, INDICATOR));
	ASSERT_TRUE(pin_shows(CHIP, INDICATOR, LAMP->max, variant->watchdog_ms / 2));
	ASSERT_LE(pin(CHIP, LIMITED), LIMIT);
}

TEST_HARNESS_MAIN
