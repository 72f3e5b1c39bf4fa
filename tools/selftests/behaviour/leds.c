// SPDX-License-Identifier: GPL-2.0
/*
 * Every channel is an ordinary LED, on which the kernel's triggers work.
 *
 * boards: all max25608-2@cdc-acm sa33756-2@16550a
 */
#include <fcntl.h>
#include <limits.h>
#include <sched.h>

#include "lib/fixture.h"

/* The kernel's triggers count in jiffies. */
#define JIFFY_MS	10
#define SLACK_MS	(2 * JIFFY_MS + SETTLE_MS)

LAMP_FIXTURE(leds, NULL);

TEST_F(leds, the_bus_describes_itself)
{
	uint16_t pins[MAX_CHANNELS];

	EXPECT_EQ(0, strncmp(LAMP->type, model_state(LAMP->chips, "model"), strlen(LAMP->type)));
	EXPECT_EQ(LAMP->length,
		  LAMP->count * get_numbers(LAMP->chips->model, "outputs", pins, MAX_CHANNELS));
	EXPECT_STREQ("bench", LAMP->label);
	EXPECT_TRUE(has_word("linear non-linear", get(LAMP->dir, "scale")));
	EXPECT_STREQ("run", get(LAMP->dir, "mode"));
	EXPECT_EQ(100, get_number(LAMP->dir, "poll_ms"));
	EXPECT_EQ(0, get_number(LAMP->dir, "deadman_ms"));

	/* A dark chip may rest. */
	lamp_light(LAMP, &self->frame);
	for_each_chip(chip, LAMP) {
		long long hz = model_number(chip, "pwm_hz");

		EXPECT_STREQ("online", get(chip->dir, "state"));
		EXPECT_STREQ("run", model_state(chip, "mode"));
		EXPECT_STREQ("none", get(chip->dir, "faults_latched"));
		EXPECT_TRUE(within("pwm_frequency", get_number(chip->dir, "pwm_frequency"), hz - 1,
				   hz + 1));
	}
}

TEST_F(leds, each_channel_is_an_led_that_drives_its_own_pin)
{
	frame_fill(LAMP, &self->frame, 0);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));

	for (unsigned int i = 0; i < LAMP->length; i++) {
		struct led *led = lamp_led(LAMP, i);

		ASSERT_STREQ(text("/sys/class/leds/bench.%u::channel-%u", led->chip->address,
				  i % LAMP->channels), led->dir);
		ASSERT_EQ(LAMP->max, led->max);
		ASSERT_EQ(i % LAMP->channels, get_number(led->dir, "channels"));

		self->frame.level[i] = LAMP->max - i;
		put(led->dir, "brightness", "%u", self->frame.level[i]);
	}
	lamp_sync(LAMP);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
}

TEST_F(leds, each_bit_of_a_level_arrives)
{
	struct led *led = lamp_led(LAMP, LAMP->length - 1);

	for (unsigned int bit = 1; bit < LAMP->max; bit *= 2) {
		put(led->dir, "brightness", "%u", bit);
		ASSERT_TRUE(pin_shows(led->chip, led->channel, bit, 50));
	}
	put(led->dir, "brightness", "%u", LAMP->max + 1);
	ASSERT_TRUE(pin_shows(led->chip, led->channel, LAMP->max, 50));
	put(led->dir, "brightness", "0");
	ASSERT_TRUE(pin_shows(led->chip, led->channel, 0, 50));
}

TEST_F(leds, brightness_reads_back_at_once_even_with_the_wire_cut)
{
	struct led *led = lamp_led(LAMP, 1);
	int64_t start = now();

	inject_wire(LAMP, "cut");
	for (unsigned int level = 1; level < 20; level++) {
		put(led->dir, "brightness", "%u", level);
		ASSERT_EQ(level, get_number(led->dir, "brightness"));
	}
	ASSERT_LT(now() - start, 2 * MS);
}

TEST_F(leds, ten_thousand_quick_writes_leave_no_backlog)
{
	long frames = 2 * lamp_trait_number(LAMP, "slow", 1) + lamp_trait_number(LAMP, "ahead", 0);
	unsigned long idle = wire_load(LAMP);
	int64_t frame_time = lamp_frame_time(LAMP);
	struct led *led = lamp_led(LAMP, 2);
	int fd = open_in(led->dir, "brightness", O_WRONLY);

	for (unsigned int i = 1; i < 10000; i++) {
		const char *level = text("%u", i % LAMP->max);

		ASSERT_EQ(strlen(level), write(fd, level, strlen(level)));
		if (i % 100 == 0)
			sleep_until(now() + 200 * US);
	}
	put(led->dir, "brightness", "%u", LAMP->max);
	sleep_until(now() + frames * frame_time);
	ASSERT_EQ(LAMP->max, pin(led->chip, led->channel));

	lamp_sync(LAMP);
	history_forget(LAMP);
	ASSERT_TRUE(as_idle(wire_load(LAMP), idle));
	ASSERT_EQ(1, chip_history(led->chip).count);
}

/* Lights each LED the moment that it is announced, and reads all that it has. */
static void pounce(int uevents, unsigned int count)
{
	static const char *const files[] = {
		"max_brightness", "trigger", "channels", "frame_index", "faults", "faults_latched",
		"fade_ms", "engine", "../state", "../faults",
	};
	const struct sched_param urgent = { .sched_priority = 90 };
	const char *event;
	char dir[256];

	if (sched_setscheduler(0, SCHED_FIFO, &urgent))
		fail("cannot run ahead of the probe: %m");

	while (count && (event = uevent_next(uevents, now() + SECOND))) {
		if (!strstr(event, "\nSUBSYSTEM=leds\n") || sscanf(event, "add@/%255s", dir) != 1)
			continue;
		for (unsigned int i = 0; i < COUNT_OF(files); i++)
			get(text("/sys/%s", dir), files[i]);
		put(text("/sys/%s", dir), "brightness", "77");
		count--;
	}
	_exit(count);
}

TEST_F(leds, an_led_is_complete_before_it_is_visible)
{
	int uevents, status;

	lamp_unbind(LAMP);
	uevents = uevent_open();
	if (!fork())
		pounce(uevents, LAMP->length);
	sleep_ms(1);

	lamp_bind(LAMP);
	ASSERT_GT(wait(&status), 0);
	ASSERT_EQ(0, status);
	frame_fill(LAMP, &self->frame, 77);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 1000));
}

/* Whether the pin's changes, from its first rise on, are these many milliseconds apart */
static bool blinks(const struct led *led, const unsigned int *ms, unsigned int count)
{
	struct history history = pin_history(led->chip, led->channel);
	struct sample *edge = history.samples + (history.samples->level[led->channel] ? 2 : 1);

	if (edge + count >= history.samples + history.count)
		return note("the pin changed only %u times", history.count - 1);

	for (unsigned int i = 0; i < count; i++)
		if (!within("the level", edge[i].level[led->channel], i % 2 ? 0 : led->max,
			    i % 2 ? 0 : led->max) ||
		    !within(text("phase %u in ms", i), (edge[i + 1].ns - edge[i].ns) / MS,
			    ms[i] - SLACK_MS, ms[i] + SLACK_MS))
			return false;
	return true;
}

static bool goes_dark_without_its_trigger(const struct led *led)
{
	put(led->dir, "trigger", "none");
	sleep_ms(50);
	history_forget(led->chip->lamp);
	sleep_ms(1000);
	return within("changes", pin_history(led->chip, led->channel).count - 1, 0, 0) &&
	       pin_shows(led->chip, led->channel, 0, 0);
}

TEST_F(leds, the_timer_trigger_blinks)
{
	struct led *led = lamp_led(LAMP, 3);
	unsigned int on, off;

	put(led->dir, "trigger", "timer");
	put(led->dir, "delay_on", "100");
	put(led->dir, "delay_off", "200");
	on = get_number(led->dir, "delay_on");
	off = get_number(led->dir, "delay_off");
	ASSERT_TRUE(within("delay_on", on, 90, 110) && within("delay_off", off, 180, 220));

	sleep_ms(50);
	history_forget(LAMP);
	sleep_ms(1200);
	ASSERT_TRUE(blinks(led, (unsigned int[]){ on, off, on, off }, 4));
	ASSERT_TRUE(goes_dark_without_its_trigger(led));
}

TEST_F(leds, the_heartbeat_trigger_beats)
{
	struct led *led = lamp_led(LAMP, 4);

	put(led->dir, "trigger", "heartbeat");
	sleep_ms(1500);
	ASSERT_GE(pin_rises(led->chip, led->channel, led->max, NULL, 0), 3);
	ASSERT_TRUE(blinks(led, (unsigned int[]){ 70 }, 1));
	ASSERT_TRUE(goes_dark_without_its_trigger(led));
}

TEST_F(leds, the_oneshot_trigger_flashes_once_for_each_shot)
{
	struct led *led = lamp_led(LAMP, 5);

	put(led->dir, "trigger", "oneshot");
	put(led->dir, "delay_on", "150");
	put(led->dir, "delay_off", "100");
	for (unsigned int shot = 0; shot < 2; shot++) {
		history_forget(LAMP);
		put(led->dir, "shot", "1");
		sleep_ms(600);
		ASSERT_EQ(1, pin_rises(led->chip, led->channel, 1, NULL, 0));
		ASSERT_TRUE(blinks(led, (unsigned int[]){ 150 }, 1));
	}
}

TEST_F(leds, the_pattern_trigger_plays_its_steps)
{
	struct led *led = lamp_led(LAMP, 6);

	put(led->dir, "trigger", "pattern");
	put(led->dir, "pattern", "%1$u 100 %1$u 0 0 200 0 0 %1$u 300 %1$u 0 0 100 0 0", led->max);
	sleep_ms(1000);
	ASSERT_TRUE(blinks(led, (unsigned int[]){ 100, 200, 300, 100, 100 }, 5));
	ASSERT_TRUE(goes_dark_without_its_trigger(led));
}

TEST_F(leds, the_driver_unloads_and_loads_again)
{
	char path[PATH_MAX];
	const char *module;

	ASSERT_NE(NULL, realpath(text("%s/module", LAMP->driver), path));
	module = basename(path);
	lamp_light(LAMP, &self->frame);
	put(lamp_led(LAMP, 0)->dir, "trigger", "timer");
	inject(last_chip(LAMP), "power off");

	ASSERT_EQ(0, shell("rmmod %s", module));
	EXPECT_FALSE(exists(LAMP->dir, "label"));
	EXPECT_EQ(-ENODEV, try_frame_write(LAMP, &self->frame));
	frame_fill(LAMP, &self->frame, 0);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));

	inject(last_chip(LAMP), "power on");
	ASSERT_EQ(0, shell("modprobe %s", module));
	lamp_reopen(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
	lamp_light(LAMP, &self->frame);
}

TEST_HARNESS_MAIN
