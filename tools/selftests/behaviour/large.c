// SPDX-License-Identifier: GPL-2.0
/*
 * What has to hold on a full wire, and under a full load of frames.
 *
 * boards: largest
 */
#include <glob.h>

#include <poll.h>

#include "lib/fixture.h"

#define NOTICE_MS	250

LAMP_FIXTURE(large, NULL);

TEST_F(large, faults_show_within_250_ms_under_load)
{
	static const char *const harms[][2] = {
		{ "open", "open" }, { "short", "short" }, { "ground", "short-to-ground" },
	};
	struct chip *last = last_chip(LAMP);
	pid_t load;

	NEEDS("open");
	load = load_start(LAMP, LAMP->max / 2);
	sleep_ms(150);

	/* Each strikes another chip, at another point between two of its polls. */
	for (unsigned int i = 0; i < 6; i++) {
		const char *const *harm = harms[i % COUNT_OF(harms)];
		struct chip *chip = last - i * (LAMP->count - 1) / 5;
		struct led *led = lamp_led(LAMP, chip->first + 2 * i);
		int faults;

		if (!lamp_can(LAMP, harm[0]))
			continue;
		faults = notice_open(led->dir, "faults");
		inject(chip, "%s %u", harm[0], led->channel);
		ASSERT_TRUE(notice_comes(faults, harm[1], NOTICE_MS));
	}

	if (lamp_can(LAMP, "hot")) {
		inject(last, "temp %ld", lamp_trait_number(LAMP, "hot", 0));
		ASSERT_TRUE(gains(last->dir, "faults", "thermal-warning", NOTICE_MS));
	}
	load_stop(load);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 0));
	ASSERT_EQ(0, lamp_statistic(LAMP, "recoveries"));
}

TEST_F(large, a_dead_chip_costs_the_others_under_a_tenth_of_their_frames)
{
	struct chip *dead = &LAMP->chips[LAMP->count / 2];
	unsigned int frames;
	int64_t frame_time;
	pid_t load;

	if (LAMP->count == 1)
		SKIP(return, "the bus has one chip");

	frame_time = lamp_frame_time(LAMP);
	load = load_start(LAMP, 1);
	inject(dead, "power off");
	ASSERT_TRUE(becomes(dead->dir, "state", "offline", 500));

	history_forget(LAMP);
	sleep_ms(800);
	frames = pin_history(LAMP->chips, 0).count - 1;
	ASSERT_GE(frames, 800 * MS / frame_time * 9 / 10);

	inject(dead, "power on");
	ASSERT_TRUE(becomes(dead->dir, "state", "online", 1000));
	load_stop(load);
	lamp_light(LAMP, &self->frame);
	ASSERT_EQ(1, lamp_statistic(LAMP, "recoveries"));
}

TEST_F(large, a_lamp_recovers_from_noise_and_from_a_brown_out_of_all_its_chips)
{
	put(LAMP->wire, "noise_ppm", "2000");
	lamp_play(LAMP, &self->frame, 300);
	put(LAMP->wire, "noise_ppm", "0");
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 2000));
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
	lamp_sync(LAMP);

	history_forget(LAMP);
	inject_all(LAMP, "brownout 2");
	sleep_ms(500);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), DARK_FOR(500)));
}

TEST_F(large, restarting_every_chip_at_once_trips_no_watchdog)
{
	long long trips[MAX_CHIPS];

	NEEDS("watchdog");
	lamp_light(LAMP, &self->frame);
	for_each_chip(chip, LAMP)
		trips[chip - LAMP->chips] = model_number(chip, "watchdog_trips");
	for_each_chip(chip, LAMP)
		put(chip->dir, "restart", "1");
	sleep_ms(1000);

	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
	for_each_chip(chip, LAMP)
		ASSERT_EQ(trips[chip - LAMP->chips], model_number(chip, "watchdog_trips"));
}

static bool named_by_place(struct lamp *lamp)
{
	bool right;
	glob_t found;

	if (glob("/sys/class/leds/bench.*", GLOB_NOSORT, NULL, &found))
		return note("there are no LEDs");
	right = within("the number of LEDs", found.gl_pathc, lamp->length, lamp->length);
	globfree(&found);

	for (unsigned int i = 0; right && i < lamp->length; i += 7)
		right = becomes(text("/sys/class/leds/bench.%u::channel-%u",
				     lamp->chips[i / lamp->channels].address, i % lamp->channels),
				"frame_index", text("%u", i), 0);
	return right;
}

TEST_F(large, dead_chips_unbind_within_a_second_and_names_stay)
{
	int64_t start;

	ASSERT_TRUE(named_by_place(LAMP));
	lamp_light(LAMP, &self->frame);
	inject_all(LAMP, "power off");

	start = now();
	lamp_unbind(LAMP);
	ASSERT_TRUE(within("the unbinding in ms", (now() - start) / MS, 0, 1000));

	lamp_bind(LAMP);
	ASSERT_TRUE(named_by_place(LAMP));
	sleep_ms(500);
	inject_all(LAMP, "power on");
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
}

/* Only on a long bus is the last chip's turn still to come when the brightness is written. */
TEST_F(large, a_frame_that_replaces_a_brightness_does_not_overtake_the_frame_before_it)
{
	struct led *led = lamp_led(LAMP, LAMP->length - 1);
	struct frame next;
	int64_t rise;

	frame_random(LAMP, &self->frame);
	frame_fill(LAMP, &next, 1);
	self->frame.level[LAMP->length - 1] = LAMP->max;

	frame_write(LAMP, &self->frame);
	/* Room for another frame shows that this one is on its way. */
	ASSERT_EQ(1, poll(&(struct pollfd){ .fd = LAMP->fd, .events = POLLOUT }, 1, 100));
	put(led->dir, "brightness", "2");
	lamp_show(LAMP, &next);
	sleep_ms(SETTLE_MS);
	ASSERT_EQ(1, pin_rises(led->chip, led->channel, LAMP->max, &rise, 1));
}

TEST_HARNESS_MAIN
