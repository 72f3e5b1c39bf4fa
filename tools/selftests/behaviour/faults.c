// SPDX-License-Identifier: GPL-2.0
/*
 * The lamp tells what is wrong with its LEDs and chips, and what its sensors read.
 *
 * boards: all l99ldlh32-2@gs-usb max25608b-2@imx
 */
#include <fcntl.h>

#include "lib/fixture.h"

#define NOTICE_MS	250
/* Long enough for any chip to flag a fault */
#define GLITCH_MS	120

FIXTURE(led) {
	struct lamp lamp;
	struct frame frame;
};

FIXTURE_VARIANT(led) {
	const char *harm;
	const char *word;
};

FIXTURE_VARIANT_ADD(led, open) { "open", "open" };
FIXTURE_VARIANT_ADD(led, shorted) { "short", "short" };
FIXTURE_VARIANT_ADD(led, grounded) { "ground", "short-to-ground" };

LAMP_FIXTURE_STEPS(led, NULL);
LAMP_FIXTURE(lamp, NULL);

/* Lights all LEDs at a level at which every chip can test them, and picks one. */
static struct led *light_for_testing(struct lamp *lamp, struct frame *frame)
{
	struct led *led = lamp_led(lamp, last_chip(lamp)->first + 9);

	frame_fill(lamp, frame, lamp->max * 3 / 4);
	lamp_show(lamp, frame);
	if (lamp_can(lamp, "open") && !becomes(led->dir, "faults", "none", 2 * NOTICE_MS))
		fail("a sound LED is not known to be so");
	return led;
}

TEST_F(led, a_fault_shows_on_its_led_alone_for_as_long_as_it_lasts)
{
	struct led *led;

	NEEDS(variant->harm);
	led = light_for_testing(LAMP, &self->frame);
	history_forget(LAMP);

	inject(led->chip, "%s %u", variant->harm, led->channel);
	ASSERT_TRUE(becomes(led->dir, "faults", variant->word, NOTICE_MS));
	put(LAMP->dir, "poll_ms", "10");
	ASSERT_TRUE(stays(led->dir, "faults", variant->word, 300));
	put(LAMP->dir, "poll_ms", "100");
	ASSERT_TRUE(stays(led->dir, "faults", variant->word, 300));

	put(led->dir, "faults_latched", "all");
	ASSERT_STREQ(variant->word, get(led->dir, "faults_latched"));
	for (unsigned int i = 0; i < LAMP->length; i++)
		if (i != led->index[0])
			ASSERT_STREQ("none", get(lamp_led(LAMP, i)->dir, "faults_latched"));

	self->frame.level[led->index[0]] = KEEP;
	ASSERT_TRUE(pins_kept_to(LAMP, (const struct frame *[]){ &self->frame, NULL }));

	inject(led->chip, "heal %u", led->channel);
	ASSERT_TRUE(becomes(led->dir, "faults", "none", 2 * NOTICE_MS));
	ASSERT_TRUE(pin_shows(led->chip, led->channel, LAMP->max * 3 / 4, SETTLE_MS));
	ASSERT_STREQ(variant->word, get(led->dir, "faults_latched"));
	put(led->dir, "faults_latched", "%s", variant->word);
	ASSERT_TRUE(stays(led->dir, "faults_latched", "none", NOTICE_MS));
}

TEST_F(led, a_fault_between_two_looks_is_latched_in_spite_of_a_register_dump)
{
	struct led *led;
	char dump[4096];
	ssize_t length;
	int fd;

	NEEDS(variant->harm);
	led = light_for_testing(LAMP, &self->frame);
	put(LAMP->dir, "poll_ms", "10000");

	inject(led->chip, "%s %u", variant->harm, led->channel);
	sleep_ms(GLITCH_MS);
	inject(led->chip, "heal %u", led->channel);

	fd = open_in("/sys/kernel/debug/ledbus", text("%s/registers", basename(led->chip->dir)),
		     O_RDONLY);
	ASSERT_GT(read(fd, dump, sizeof(dump)), 0);
	while ((length = read(fd, dump, sizeof(dump))))
		ASSERT_GT(length, 0);

	put(LAMP->dir, "poll_ms", "100");
	ASSERT_TRUE(becomes(led->dir, "faults_latched", variant->word, NOTICE_MS));
	ASSERT_TRUE(becomes(led->dir, "faults", "none", 2 * NOTICE_MS));
	ASSERT_STREQ(variant->word, get(led->dir, "faults_latched"));
}

TEST_F(lamp, each_channels_fault_is_its_own)
{
	NEEDS("open");
	light_for_testing(LAMP, &self->frame);

	/* Each round breaks the channels that have one bit of their number set. */
	for (unsigned int bit = 1; bit < LAMP->channels; bit *= 2) {
		const char *harm = bit & 0xa && lamp_can(LAMP, "short") ? "short" : "open";

		for (unsigned int i = 0; i < LAMP->channels; i++)
			inject(LAMP->chips, "%s %u", i & bit ? harm : "heal", i);
		sleep_ms(2 * NOTICE_MS);
		for (unsigned int i = 0; i < LAMP->channels; i++)
			ASSERT_TRUE(becomes(lamp_led(LAMP, i)->dir, "faults",
					    i & bit ? harm : "none", 0));
	}
}

TEST_F(lamp, an_led_that_cannot_be_tested_is_unchecked)
{
	struct led *led = lamp_led(LAMP, 2);
	bool tests = lamp_can(LAMP, "open");

	ASSERT_TRUE(stays(led->dir, "faults", "unchecked", NOTICE_MS));
	light_for_testing(LAMP, &self->frame);
	ASSERT_TRUE(becomes(led->dir, "faults", tests ? "none" : "unchecked", NOTICE_MS));

	put(led->dir, "brightness", "0");
	ASSERT_TRUE(becomes(led->dir, "faults", "unchecked", NOTICE_MS));

	put(led->dir, "brightness", "%u", LAMP->max * 3 / 4);
	ASSERT_TRUE(becomes(led->dir, "faults", tests ? "none" : "unchecked", 2 * NOTICE_MS));
	inject(led->chip, "power off");
	ASSERT_TRUE(becomes(led->dir, "faults", "unchecked", lamp_ms(LAMP, 2 * NOTICE_MS)));
	ASSERT_STREQ("none", get(led->dir, "faults_latched"));
}

TEST_F(lamp, an_led_fault_wakes_poll_and_sends_a_uevent_and_is_traced)
{
	int present, latched, uevents;
	struct led *led;

	NEEDS("open");
	led = light_for_testing(LAMP, &self->frame);
	present = notice_open(led->dir, "faults");
	latched = notice_open(led->dir, "faults_latched");
	uevents = uevent_open();
	trace_start("ledbus/ledbus_fault");

	inject(led->chip, "open %u", led->channel);
	EXPECT_TRUE(notice_comes(present, "open", NOTICE_MS));
	EXPECT_TRUE(notice_comes(latched, "open", 1));
	EXPECT_TRUE(uevent_comes(uevents, led->dir, "LEDBUS_FAULTS=open", 1));
	EXPECT_TRUE(trace_has(text("%s: open", basename(led->dir))));

	/* A lasting fault is news once. */
	EXPECT_EQ(NULL, uevent_next(uevents, now() + 2 * NOTICE_MS * MS));

	inject(led->chip, "heal %u", led->channel);
	EXPECT_TRUE(notice_comes(present, "none", 2 * NOTICE_MS));
	EXPECT_TRUE(uevent_comes(uevents, led->dir, "LEDBUS_FAULTS=none", 1));
}

TEST_F(lamp, a_hot_chip_says_so_until_it_cools)
{
	struct chip *chip = last_chip(LAMP);
	int present, uevents;

	NEEDS("hot");
	present = notice_open(chip->dir, "faults");
	uevents = uevent_open();
	trace_start("ledbus/ledbus_fault");

	inject(chip, "temp %ld", lamp_trait_number(LAMP, "hot", 0));
	EXPECT_TRUE(notice_comes(present, "thermal-warning", NOTICE_MS));
	EXPECT_TRUE(uevent_comes(uevents, chip->dir,
				 text("LEDBUS_FAULTS=%s", get(chip->dir, "faults")), 1));
	EXPECT_TRUE(trace_has(text("%s chip: thermal-warning", basename(chip->dir))));
	EXPECT_TRUE(stays(chip->dir, "faults", get(chip->dir, "faults"), 2 * NOTICE_MS));
	if (LAMP->count > 1)
		EXPECT_STREQ("none", get(LAMP->chips->dir, "faults_latched"));

	inject(chip, "temp 25");
	ASSERT_TRUE(becomes(chip->dir, "faults", "none", 2 * NOTICE_MS));
	ASSERT_TRUE(gains(chip->dir, "faults_latched", "thermal-warning", 0));
	put(chip->dir, "faults_latched", "all");
	ASSERT_TRUE(stays(chip->dir, "faults_latched", "none", NOTICE_MS));
}

TEST_F(lamp, a_change_of_state_wakes_poll_and_sends_a_uevent_and_is_traced)
{
	struct chip *chip = last_chip(LAMP);
	int state = notice_open(chip->dir, "state"), uevents = uevent_open();

	trace_start("ledbus/ledbus_state");
	inject(chip, "power off");
	EXPECT_TRUE(notice_comes(state, "offline", 500));
	EXPECT_TRUE(uevent_comes(uevents, chip->dir, "LEDBUS_STATE=offline", 1));

	inject(chip, "power on");
	EXPECT_TRUE(notice_comes(state, "online", 1000));
	EXPECT_TRUE(uevent_comes(uevents, chip->dir, "LEDBUS_STATE=online", 1));
	EXPECT_TRUE(trace_has(text("%s offline", basename(chip->dir))));
}

TEST_F(lamp, sensors_shows_each_chip_under_its_own_name)
{
	NEEDS("sensors");
	for_each_chip(chip, LAMP) {
		const char *name = text("%s_bench_%u", LAMP->type, chip->address);
		long celsius = 60 + 25 * (chip - LAMP->chips) % 50;
		const char *shown, *temp;

		ASSERT_NE(NULL, chip_hwmon(chip));
		inject(chip, "temp %ld", celsius);
		sleep_ms(NOTICE_MS);
		ASSERT_EQ(0, shell("sensors -u '%s-*' >/run/sensors 2>&1", name));

		shown = get("/run", "sensors");
		temp = strstr(shown, "temp1_input: ");
		ASSERT_TRUE(strstr(shown, "_input: ") && !strstr(shown, "ERROR"))
			note("%s", shown);
		if (lamp_can(LAMP, "temp"))
			ASSERT_TRUE(temp && within("temp1", strtol(strchr(temp, ' '), NULL, 10),
						   celsius - 4, celsius + 4));
	}
}

TEST_F(lamp, a_dead_chip_has_no_stale_temperature)
{
	struct chip *chip = last_chip(LAMP);

	NEEDS("temp");
	ASSERT_EQ(0, try_get(chip_hwmon(chip), "temp1_input"));
	inject(chip, "power off");
	ASSERT_TRUE(becomes(chip->dir, "state", "offline", 500));
	ASSERT_EQ(-EIO, try_get(chip_hwmon(chip), "temp1_input"));
}

TEST_HARNESS_MAIN
