// SPDX-License-Identifier: GPL-2.0
/*
 * Layers, light and exact time, on every chip.
 *
 * boards: all
 */
#include <fcntl.h>
#include <sys/ioctl.h>

#include "lib/fixture.h"
#include "lib/layer.h"

#define FIRST		(LAMP->chips)
#define LED		(lamp_led(LAMP, 0)->dir)
#define SHOW_MS		40

LAMP_FIXTURE(mix, NULL);

static unsigned int query(const struct lamp *lamp, unsigned int which, unsigned int place)
{
	static struct frame frame;
	struct ledbus_levels_query query = { (uintptr_t)frame.level, which };

	if (ioctl(lamp->fd, LEDBUS_IOC_GET_LEVELS, &query))
		fail("cannot read the levels");
	return frame.level[place];
}

TEST_F(mix, the_highest_layer_shows_and_what_lies_below_returns_with_no_dark_moment)
{
	int high = layer_open(LAMP, 20, 0, 0), low = layer_open(LAMP, 10, 0, 0);
	int later = layer_open(LAMP, 10, 0, 0);
	struct ledbus_layer_info info = { .levels = (uintptr_t)self->frame.level };

	put(LED, "brightness", "5");
	layer_show(LAMP, later, 0, 7);
	ASSERT_TRUE(pin_shows(FIRST, 0, 7, SETTLE_MS));
	history_forget(LAMP);

	layer_show(LAMP, low, 0, 6);
	layer_show(LAMP, high, 0, 8);
	put(LED, "brightness", "4");
	frame_read(LAMP, &self->frame);
	EXPECT_EQ(4, self->frame.level[0]);
	EXPECT_EQ(4, get_number(LED, "brightness"));
	EXPECT_EQ(8, query(LAMP, LEDBUS_LEVELS_MIXED, 0));

	ASSERT_EQ(0, ioctl(LAMP->fd, LEDBUS_IOC_GET_LAYER, &info));
	EXPECT_EQ(20, info.config.priority);
	EXPECT_EQ(getpid(), info.pid);
	EXPECT_EQ(8, self->frame.level[0]);
	EXPECT_EQ(UNCOVER, self->frame.level[1]);
	sleep_ms(SETTLE_MS);

	close(high);
	ASSERT_TRUE(pin_shows(FIRST, 0, 7, SHOW_MS));
	layer_show(LAMP, later, 0, UNCOVER);
	ASSERT_TRUE(pin_shows(FIRST, 0, 6, SETTLE_MS));
	close(low);
	ASSERT_TRUE(pin_shows(FIRST, 0, 4, SHOW_MS));
	EXPECT_TRUE(pin_went(FIRST, 0, "7 8 7 6 4"));
}

TEST_F(mix, a_layer_times_out_until_its_next_frame_and_the_mode_beats_it)
{
	int layer = layer_open(LAMP, 1, 200, 0);

	put(LED, "brightness", "5");
	layer_show(LAMP, layer, 0, 9);
	sleep_ms(150);
	EXPECT_EQ(9, pin(FIRST, 0));
	EXPECT_TRUE(pin_shows(FIRST, 0, 5, 50 + SHOW_MS));
	layer_show(LAMP, layer, 1, 3);
	EXPECT_TRUE(pin_shows(FIRST, 0, 9, SETTLE_MS));

	put(LAMP->dir, "mode", "standby");
	EXPECT_TRUE(pin_shows(FIRST, 0, 0, SETTLE_MS));
}

TEST_F(mix, a_layer_is_not_blocked_by_an_animation_and_beats_it)
{
	int layer = layer_open(LAMP, 1, 0, 0);
	pid_t load = load_start(LAMP, 10);
	int64_t start;

	sleep_ms(50);
	frame_fill(LAMP, &self->frame, KEEP);
	self->frame.level[0] = 3;
	start = now();
	layer_write(LAMP, layer, &self->frame);
	EXPECT_LT(now() - start, 100 * US);
	EXPECT_TRUE(pin_shows(FIRST, 0, 3, SHOW_MS));

	history_forget(LAMP);
	sleep_ms(100);
	load_stop(load);
	EXPECT_TRUE(pin_went(FIRST, 0, "3"));
}

TEST_F(mix, a_tripped_deadman_does_not_hide_a_layer)
{
	int layer = layer_open(LAMP, 1, 0, 0);
	struct frame limp_home;

	lamp_light(LAMP, &self->frame);
	frame_limp_home(LAMP, &limp_home);
	put(LAMP->dir, "deadman_ms", "50");
	ASSERT_TRUE(lamp_becomes(LAMP, "limp-home", 300));

	layer_show(LAMP, layer, 0, 9);
	self->frame = limp_home;
	self->frame.level[0] = 9;
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	ASSERT_TRUE(lamp_becomes(LAMP, "limp-home", 0));

	close(layer);
	ASSERT_TRUE(pins_show(LAMP, &limp_home, SHOW_MS));
	sleep_ms(2200);
	ASSERT_TRUE(pins_show(LAMP, &limp_home, 0));
	if (lamp_can(LAMP, "limp-home"))
		EXPECT_TRUE(has_word("limp-home standby", model_state(FIRST, "mode")));

	put(LAMP->dir, "deadman_ms", "0");
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 300));
}

TEST_F(mix, a_fade_keeps_its_time_under_a_layer)
{
	int layer = layer_open(LAMP, 1, 0, 0);
	unsigned int ms = lamp_trait_number(LAMP, "fade", 500);
	int64_t start = now();

	put(LED, "fade_ms", "%u", ms);
	put(LED, "brightness", "%u", LAMP->max);
	sleep_ms(ms / 4);
	EXPECT_TRUE(within("the level", query(LAMP, LEDBUS_LEVELS_OUTPUT, 0), LAMP->max / 8,
			   LAMP->max / 3));

	layer_show(LAMP, layer, 0, 2);
	sleep_until(start + ms * MS * 3 / 4);
	EXPECT_EQ(2, pin(FIRST, 0));
	close(layer);
	sleep_ms(SHOW_MS);
	EXPECT_TRUE(within("the level", pin(FIRST, 0), LAMP->max * 2 / 3, LAMP->max - 1));
	EXPECT_TRUE(pin_shows(FIRST, 0, LAMP->max, ms / 2));
}

TEST_F(mix, a_chips_effect_gives_way_to_a_layer_and_returns_and_cannot_be_dimmed)
{
	const char *effect = lamp_trait(LAMP, "effect");
	int layer = layer_open(LAMP, 1, 0, 0);

	NEEDS("effect");
	put(FIRST->dir, "effect", "%s", effect);
	layer_show(LAMP, layer, 0, 9);
	sleep_ms(SETTLE_MS);
	history_forget(LAMP);
	sleep_ms(1000);
	EXPECT_TRUE(pin_went(FIRST, 0, "9"));
	EXPECT_STRNE("none", get(FIRST->dir, "effect"));

	close(layer);
	sleep_ms(1000);
	EXPECT_GT(pin_rises(FIRST, 0, LAMP->max / 2, NULL, 0), 0);

	put(LAMP->dir, "dimmer", "999");
	EXPECT_TRUE(becomes(FIRST->dir, "effect", "none", SHOW_MS));
	EXPECT_EQ(-EINVAL, try_put(FIRST->dir, "effect", "%s", lamp_trait(LAMP, "effect")));
	EXPECT_TRUE(klog_has("cannot be scaled"));
}

/* Whether a pin has that many thousandths of the top code's light, within a step of 3% */
static bool has_light(const struct lamp *lamp, unsigned int channel, unsigned int share)
{
	const char *curve;
	long long ppm;

	lamp_sync(lamp);
	sleep_ms(SETTLE_MS);
	ppm = 1000000LL * pin(lamp->chips, channel) / lamp->max;

	curve = get(lamp->dir, "curve");
	if (strcmp(curve, "linear")) {
		for (unsigned int level = pin(lamp->chips, channel); level; level--)
			curve = strchr(curve, ' ') + 1;
		ppm = strtol(curve, NULL, 10);
	}
	return within("the light in ppm", ppm, share * 970, share * 1030);
}

TEST_F(mix, gain_and_dimmer_scale_light_and_layers_can_be_exempt)
{
	int exempt = layer_open(LAMP, 9, 0, LEDBUS_LAYER_NO_DIMMER);
	int test = layer_open(LAMP, 1, 0, LEDBUS_LAYER_TEST);
	struct frame limp_home;

	put(LED, "brightness", "%u", LAMP->max);
	put(lamp_led(LAMP, 1)->dir, "brightness", "1");
	put(LED, "gain", "800");
	put(LAMP->dir, "dimmer", "500");
	EXPECT_TRUE(has_light(LAMP, 0, 400));
	EXPECT_EQ(1, pin(FIRST, 1));
	EXPECT_EQ(pin(FIRST, 0), query(LAMP, LEDBUS_LEVELS_OUTPUT, 0));
	EXPECT_EQ(LAMP->max, query(LAMP, LEDBUS_LEVELS_MIXED, 0));

	layer_show(LAMP, exempt, 0, LAMP->max);
	EXPECT_TRUE(has_light(LAMP, 0, 800));
	layer_show(LAMP, test, 0, LAMP->max);
	EXPECT_TRUE(has_light(LAMP, 0, 1000));

	try_put(FIRST->dir, "limp_home_brightness", "%u", LAMP->max);
	put(LAMP->dir, "mode", "limp-home");
	frame_limp_home(LAMP, &limp_home);
	EXPECT_TRUE(pins_show(LAMP, &limp_home, SETTLE_MS));

	EXPECT_EQ(-EINVAL, try_put(LAMP->dir, "dimmer", "1001"));
	EXPECT_EQ(-EINVAL, try_put(LED, "gain", "500 500"));
}

TEST_F(mix, a_blink_and_a_pattern_with_one_start_time_keep_exact_time)
{
	const char *other = lamp_led(LAMP, LAMP->length - 1)->dir;
	int64_t start = now() + 200 * MS, rises[2][16];

	put(LED, "start_time_ns", "%lld", (long long)start);
	put(other, "start_time_ns", "%lld", (long long)start);
	put(LED, "trigger", "timer");
	put(LED, "delay_on", "111");
	put(LED, "delay_off", "112");
	sleep_ms(37);
	put(other, "trigger", "pattern");
	put(other, "hw_pattern", "%u 111 %u 0 0 112 0 0", LAMP->max, LAMP->max);
	sleep_until(start + 2300 * MS);

	EXPECT_STREQ("host", get(LED, "engine"));
	ASSERT_EQ(11, pin_rises(FIRST, 0, LAMP->max, rises[0], 16));
	ASSERT_EQ(11, pin_rises(last_chip(LAMP), LAMP->channels - 1, LAMP->max, rises[1], 16));
	for (unsigned int i = 0; i < 22; i++)
		EXPECT_TRUE(within("us late", (rises[i % 2][i / 2] - start - i / 2 * 223 * MS) / US,
				   0, 12000));
}

TEST_F(mix, wrong_requests_are_refused_and_change_nothing)
{
	static const struct ledbus_layer_config wrong[] = {
		{ "", 1 }, { "a\nb", 1 }, { "a", 0 }, { "a", 1001 }, { "a", 1, 3600001 },
		{ "a", 1, 0, LEDBUS_LAYER_GROUP }, { "a", 1, 0, 0, { 1 } },
	};
	const struct ledbus_layer_config good = { "a", 1 };
	struct ledbus_layer_info info = {};
	int layer = -1;

	for (unsigned int i = 0; i < COUNT_OF(wrong); i++) {
		EXPECT_EQ(-1, ioctl(LAMP->fd, LEDBUS_IOC_MAKE_LAYER, &wrong[i]));
		EXPECT_EQ(EINVAL, errno);
	}
	EXPECT_TRUE(klog_has("layer refused: its priority must be 1 to 1000"));
	EXPECT_EQ(-1, ioctl(open_in("/dev", LAMP->name, O_RDONLY), LEDBUS_IOC_MAKE_LAYER, &good));
	EXPECT_EQ(-1, ioctl(LAMP->fd, LEDBUS_IOC_GET_LAYER, &info));
	EXPECT_EQ(ENOENT, errno);

	frame_fill(LAMP, &self->frame, UNCOVER);
	EXPECT_EQ(-EINVAL, try_frame_write(LAMP, &self->frame));

	for (unsigned int i = 0; i < LEDBUS_MAX_LAYERS; i++)
		layer = layer_open(LAMP, 1, 0, 0);
	EXPECT_EQ(-1, ioctl(layer, LEDBUS_IOC_MAKE_LAYER, &good));
	EXPECT_EQ(EBUSY, errno);
	EXPECT_EQ(-1, ioctl(LAMP->fd, LEDBUS_IOC_MAKE_LAYER, &good));
	EXPECT_EQ(ENOSPC, errno);

	/* The layers outlive their bus. */
	layer_show(LAMP, layer, 0, 9);
	lamp_unbind(LAMP);
	EXPECT_EQ(-1, write(layer, self->frame.level, LAMP->length * sizeof(uint16_t)));
	EXPECT_EQ(ENODEV, errno);
}

TEST_HARNESS_MAIN
