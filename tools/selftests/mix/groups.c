// SPDX-License-Identifier: GPL-2.0
/*
 * Groups, whose members are on the car's headlamp and on its tail lamp.
 *
 * boards: car
 */
#include <fcntl.h>
#include <poll.h>

#include "lib/fixture.h"
#include "lib/layer.h"

#define SHOW_MS		40
#define SIGNAL		"members \"headlamp.*:indicator-*\" \"tail.*:indicator-*\"\n"
/* Each has 16 indicators: the first from channel 0, and the second from channel 16. */
#define FRONT		(&LAMP->chips[13])
#define REAR		(&self->tail.chips[1])

FIXTURE(car) {
	struct lamp lamp;
	struct lamp tail;
};

FIXTURE_SETUP(car)
{
	lamp_begin_case(&self->tail, "tail");
	lamp_begin_case(LAMP, "headlamp");
}

FIXTURE_TEARDOWN_PARENT(car)
{
	group_remove("signal");
	group_remove("other");
	EXPECT_TRUE(lamp_end_case(&self->tail));
	EXPECT_TRUE(lamp_end_case(LAMP));
}

static int64_t first_rise(const struct chip *chip, unsigned int channel)
{
	int64_t time;

	if (!pin_rises(chip, channel, chip->lamp->max, &time, 1))
		fail("channel %u never lit", channel);
	return time;
}

TEST_F(car, a_turn_signal_sweeps_on_both_lamps_and_keeps_the_running_light_off)
{
	const char *group = group_add("signal", SIGNAL "sweep-ms 150\nrelease-ms 400");
	const char *below = lamp_led(LAMP, FRONT->first + 15)->dir;
	int64_t start;

	put(below, "brightness", "77");
	ASSERT_TRUE(pin_shows(FRONT, 15, 77, SHOW_MS));
	history_forget(LAMP);

	start = now() + 20 * MS;
	put(group, "start_time_ns", "%lld", (long long)start);
	put(group, "trigger", "timer");
	put(group, "delay_on", "300");
	put(group, "delay_off", "300");
	sleep_until(start + 1000 * MS);
	put(group, "trigger", "none");
	sleep_until(start + 1290 * MS);
	EXPECT_TRUE(pin_went(FRONT, 15, "77 0 1023 0 1023 0"));
	EXPECT_TRUE(pin_shows(FRONT, 15, 77, 10 + SHOW_MS));

	/* The tenth follows the ninth, as their numbers say. */
	for (unsigned int i = 0; i < 16; i++) {
		EXPECT_TRUE(within("us late", (first_rise(FRONT, i) - start) / US - i * 10000, 0,
				   6000));
		EXPECT_TRUE(within("us late", (first_rise(REAR, 16 + i) - start) / US - i * 10000,
				   0, 6000));
	}
}

TEST_F(car, brightness_and_shares_are_light_and_the_higher_group_wins)
{
	const char *group = group_add("signal", SIGNAL "shares 500");
	const char *other = group_add("other",
				      "members \"%s\" \"%s\"\nshares 1000 250 0\npriority 50",
				      "headlamp.14:rgb:accent-0", "headlamp.13:amber:indicator-0");

	EXPECT_STREQ("headlamp.14:rgb:accent-0\nheadlamp.13:amber:indicator-0",
		     get(other, "members"));
	put(group, "brightness", "255");
	put(other, "brightness", "255");
	EXPECT_TRUE(pin_shows(FRONT, 0, 512, SHOW_MS));
	EXPECT_TRUE(pin_shows(&LAMP->chips[14], 1, 256, SHOW_MS));
	/* Half the light is 25.5 steps down. */
	sleep_ms(SHOW_MS);
	EXPECT_TRUE(within("the level", pin(REAR, 16), 229, 230));

	put(other, "priority", "101");
	EXPECT_TRUE(pin_shows(FRONT, 0, 1023, SHOW_MS));
	put(LAMP->dir, "dimmer", "100");
	EXPECT_TRUE(pin_shows(FRONT, 0, 102, SHOW_MS));
	put(other, "ignore_dimmer", "1");
	EXPECT_TRUE(pin_shows(FRONT, 0, 1023, SHOW_MS));

	group_remove("other");
	EXPECT_TRUE(pin_shows(FRONT, 0, 51, SHOW_MS));
}

TEST_F(car, a_group_that_fades_to_0_covers_until_the_end_and_plays_patterns)
{
	const char *group = group_add("signal", SIGNAL);

	put(lamp_led(LAMP, FRONT->first)->dir, "brightness", "1000");
	put(group, "brightness", "128");
	put(group, "fade_ms", "200");
	put(group, "brightness", "0");
	sleep_ms(150);
	EXPECT_TRUE(within("the level", pin(FRONT, 0), 100, 180));
	EXPECT_TRUE(pin_shows(FRONT, 0, 1000, 50 + SHOW_MS));

	history_forget(LAMP);
	put(group, "trigger", "pattern");
	put(group, "repeat", "2");
	put(group, "hw_pattern", "51 50 51 0 0 50 0 0");
	sleep_ms(400);
	EXPECT_EQ(2, pin_rises(FRONT, 1, 205, NULL, 0));
}

TEST_F(car, a_failed_bulb_shows_steadily_while_the_group_blinks)
{
	const char *group = group_add("signal", "members \"headlamp.*:indicator-*\"");
	struct pollfd faults = { open_in(group, "faults", O_RDONLY), POLLPRI };
	char word[64];

	put(group, "trigger", "timer");
	ASSERT_TRUE(becomes(group, "faults", "none", 1500));
	ASSERT_TRUE(stays(group, "faults", "none", 1000));
	ASSERT_GT(read(faults.fd, word, sizeof(word)), 0);

	inject(FRONT, "open 3");
	ASSERT_EQ(1, poll(&faults, 1, 1500));
	ASSERT_TRUE(stays(group, "faults", "open", 1500));

	inject(FRONT, "heal 3");
	ASSERT_TRUE(becomes(group, "faults", "none", 2000));
	EXPECT_STREQ("open", get(group, "faults_latched"));
	put(group, "faults_latched", "all");

	inject(FRONT, "power off");
	ASSERT_TRUE(becomes(group, "faults", "offline", 500));
	EXPECT_STREQ("offline", get(group, "faults_latched"));
}

TEST_F(car, a_members_bus_may_go_and_return)
{
	const char *group = group_add("signal", "members \"*:indicator-?\"");

	put(group, "brightness", "255");
	ASSERT_TRUE(pin_shows(REAR, 16, 255, SHOW_MS));
	EXPECT_EQ(0, pin(REAR, 26));

	lamp_unbind(&self->tail);
	EXPECT_TRUE(gains(group, "faults", "offline", 0));
	EXPECT_EQ(1023, pin(FRONT, 0));

	lamp_bind(&self->tail);
	EXPECT_TRUE(pin_shows(REAR, 16, 255, 500));
	sleep_ms(100);
	EXPECT_FALSE(has_word(get(group, "faults"), "offline"));
}

TEST_F(car, a_wrong_description_is_refused_with_its_cause)
{
	static const char *const wrong[][2] = {
		{ "priority 5", "no members" },
		{ "members 1 2", "members takes words" },
		{ SIGNAL "priority 0", "priority 0 is out of range" },
		{ SIGNAL "shares 1001", "shares must be 0..1000" },
		{ SIGNAL "sweep 5", "sweep is not a property of a group" },
	};

	for (unsigned int i = 0; i < COUNT_OF(wrong); i++) {
		EXPECT_NE(0, try_group_add("other", "%s", wrong[i][0]));
		EXPECT_TRUE(klog_has(wrong[i][1]));
	}
	EXPECT_NE(0, try_group_add("tail.4:red:brake-0", SIGNAL));
	EXPECT_TRUE(klog_has("is taken"));
}

TEST_HARNESS_MAIN
