// SPDX-License-Identifier: GPL-2.0
/*
 * Watchdogs, limp-home, standby, suspend and unbinding.
 *
 * boards: all max25608-2@pl011-16
 */
#include <sys/stat.h>

#include "lib/fixture.h"

#define WAKE_MS		500
#define BACK_MS		1000
/* From a request to run until the last chip shows its levels */
#define START_MS	lamp_ms(LAMP, 150)
#define DEADMAN_MS	300

LAMP_FIXTURE(power, NULL);

static bool writable(const char *dir, const char *file)
{
	struct stat status;

	return !stat(text("%s/%s", dir, file), &status) && status.st_mode & 0200;
}

/* Gives the chips limp-home levels if they take any, and tells which they have. */
static void set_limp_home(struct lamp *lamp, struct frame *limp_home)
{
	for_each_chip(chip, lamp) {
		char levels[MAX_CHANNELS * 6];
		int length = 0;

		if (!writable(chip->dir, "limp_home_brightness"))
			continue;
		for (unsigned int i = 0; i < lamp->channels; i++)
			length += sprintf(levels + length, "%u ", i % 3 ? lamp->max - i : 0);
		put(chip->dir, "limp_home_brightness", "%s", levels);
	}
	lamp_sync(lamp);

	frame_limp_home(lamp, limp_home);
	if (writable(lamp->chips->dir, "limp_home_brightness") &&
	    (limp_home->level[0] || limp_home->level[1] < lamp->max / 2))
		fail("limp_home_brightness does not read as it was written");
}

/* Makes the watchdogs quick where it can, and returns their time. */
static unsigned int set_watchdog(struct lamp *lamp)
{
	if (!lamp_can(lamp, "watchdog"))
		return 0;

	for_each_chip(chip, lamp)
		if (writable(chip->dir, "watchdog_ms"))
			put(chip->dir, "watchdog_ms", "200");
	lamp_sync(lamp);
	return get_number(lamp->chips->dir, "watchdog_ms");
}

static void light_and_watch(struct lamp *lamp, struct frame *frame, struct frame *limp_home)
{
	set_limp_home(lamp, limp_home);
	lamp_light(lamp, frame);
	history_forget(lamp);
}

static bool is_dark(const struct lamp *lamp)
{
	struct frame dark;

	frame_fill(lamp, &dark, 0);
	return pins_show(lamp, &dark, SETTLE_MS);
}

static bool stands_still(struct lamp *lamp, unsigned int ms)
{
	history_forget(lamp);
	sleep_ms(ms);
	for_each_chip(chip, lamp)
		if (!within("the changes at the pins", chip_history(chip).count - 1, 0, 0))
			return false;
	return true;
}

/* Darkness and the given levels: not even limp-home's */
static bool only_dark_or(const struct lamp *lamp, const struct frame *levels)
{
	struct frame dark;

	frame_fill(lamp, &dark, 0);
	return pins_kept_to(lamp, (const struct frame *[]){ &dark, levels, NULL });
}

TEST_F(power, an_idle_bus_feeds_its_watchdogs_however_rare_the_polls)
{
	struct frame limp_home;
	long long trips;
	unsigned int ms;

	NEEDS("watchdog");
	ms = set_watchdog(LAMP);
	ASSERT_GT(ms, 0);
	set_limp_home(LAMP, &limp_home);
	lamp_light(LAMP, &self->frame);

	trips = model_number(last_chip(LAMP), "watchdog_trips");
	put(LAMP->dir, "poll_ms", "10000");
	ASSERT_TRUE(stands_still(LAMP, 1000 + 4 * ms));
	ASSERT_EQ(trips, model_number(last_chip(LAMP), "watchdog_trips"));
}

TEST_F(power, when_the_host_stops_the_pins_show_the_limp_home_levels)
{
	struct frame limp_home;
	unsigned int ms;

	NEEDS("watchdog");
	ms = set_watchdog(LAMP);
	light_and_watch(LAMP, &self->frame, &limp_home);

	inject_wire(LAMP, "cut");
	sleep_ms(ms + ms / 10 + SETTLE_MS);
	ASSERT_TRUE(pins_show(LAMP, &limp_home, 0));
	ASSERT_TRUE(lamp_becomes(LAMP, "offline", WAKE_MS));

	inject_wire(LAMP, "heal");
	ASSERT_TRUE(lamp_becomes(LAMP, "online", BACK_MS));
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), LIMP_HOME_FOR(WAKE_MS + BACK_MS),
			     START_BLANKING(LAMP)));
}

TEST_F(power, limp_home_on_request_keeps_what_is_set_for_later)
{
	unsigned int ms = set_watchdog(LAMP);
	struct frame limp_home, later;

	light_and_watch(LAMP, &self->frame, &limp_home);

	put(LAMP->dir, "mode", "limp-home");
	ASSERT_TRUE(pins_show(LAMP, &limp_home, SETTLE_MS));
	ASSERT_TRUE(lamp_becomes(LAMP, "limp-home", 0));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), ALWAYS(&limp_home)));
	if (lamp_can(LAMP, "limp-home"))
		ASSERT_STREQ("limp-home", model_state(last_chip(LAMP), "mode"));

	lamp_play(LAMP, &later, 20);
	ASSERT_TRUE(stands_still(LAMP, 300 + 2 * ms));
	ASSERT_TRUE(lamp_becomes(LAMP, "limp-home", 0));

	put(LAMP->dir, "mode", "run");
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 0));
	ASSERT_TRUE(pins_show(LAMP, &later, 50));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&later), LIMP_HOME_FOR(300 + 2 * ms + START_MS)));
}

static void limp_and_watch(struct lamp *lamp, struct frame *frame, struct frame *limp_home)
{
	light_and_watch(lamp, frame, limp_home);
	put(lamp->dir, "mode", "limp-home");
	sleep_ms(SETTLE_MS);
	history_forget(lamp);
}

TEST_F(power, a_chip_that_is_reset_in_limp_home_returns_to_it)
{
	struct frame limp_home;

	limp_and_watch(LAMP, &self->frame, &limp_home);

	inject(last_chip(LAMP), "brownout 2");
	sleep_ms(WAKE_MS);
	ASSERT_TRUE(pins_show(LAMP, &limp_home, 0));
	ASSERT_TRUE(only_dark_or(LAMP, &limp_home));
	ASSERT_TRUE(lamp_becomes(LAMP, "limp-home", 0));
}

TEST_F(power, the_deadman_limps_home_until_the_next_frame)
{
	struct frame limp_home;

	set_limp_home(LAMP, &limp_home);
	put(LAMP->dir, "deadman_ms", "%u", DEADMAN_MS);
	for (unsigned int i = 0; i < 3; i++) {
		int64_t end = now() + (DEADMAN_MS - 25) * MS;

		lamp_light(LAMP, &self->frame);
		ASSERT_TRUE(stands_still(LAMP, (end - now()) / MS));
	}
	ASSERT_TRUE(pins_show(LAMP, &limp_home, 25 + lamp_ms(LAMP, 50)));
	ASSERT_TRUE(lamp_becomes(LAMP, "limp-home", lamp_ms(LAMP, 50)));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), ALWAYS(&limp_home)));
	ASSERT_STREQ("run", get(LAMP->dir, "mode"));

	history_forget(LAMP);
	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, DEADMAN_MS / 2));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), LIMP_HOME_FOR(START_MS)));

	put(LAMP->dir, "deadman_ms", "0");
	ASSERT_TRUE(stands_still(LAMP, 2 * DEADMAN_MS));
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 0));
}

TEST_F(power, standby_is_dark_and_stays_so)
{
	unsigned int ms = set_watchdog(LAMP);
	struct frame limp_home, later;

	light_and_watch(LAMP, &self->frame, &limp_home);

	put(LAMP->dir, "mode", "standby");
	ASSERT_TRUE(is_dark(LAMP));
	ASSERT_TRUE(lamp_becomes(LAMP, "standby", 0));
	lamp_play(LAMP, &later, 20);
	if (lamp_can(LAMP, "sleeps")) {
		ASSERT_EQ(0, wire_load(LAMP));
		for_each_chip(chip, LAMP)
			ASSERT_TRUE(has_word("standby off", model_state(chip, "mode")));
	}
	sleep_ms(2 * ms);
	ASSERT_TRUE(only_dark_or(LAMP, &self->frame));

	history_forget(LAMP);
	put(LAMP->dir, "mode", "run");
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 0));
	ASSERT_TRUE(pins_show(LAMP, &later, 50));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&later), DARK_FOR(START_MS)));
}

TEST_F(power, each_mode_follows_each_other)
{
	static const char *const modes[] = {
		"limp-home", "standby", "limp-home", "run", "standby", "standby", "run", "run",
	};
	struct frame limp_home, dark = {};

	set_limp_home(LAMP, &limp_home);
	lamp_light(LAMP, &self->frame);
	for (unsigned int i = 0; i < COUNT_OF(modes); i++) {
		char mode = modes[i][0];

		put(LAMP->dir, "mode", "%s", modes[i]);
		ASSERT_TRUE(lamp_becomes(LAMP, mode == 'r' ? "online" : modes[i], 0));
		ASSERT_TRUE(pins_show(LAMP, mode == 'r' ? &self->frame :
					    mode == 's' ? &dark : &limp_home, 50));
	}
}

/* Whether all pins of the last chip have been dark at once */
static bool went_dark(struct lamp *lamp)
{
	struct history history = chip_history(last_chip(lamp));
	const uint16_t dark[MAX_CHANNELS] = {};

	for (struct sample *s = history.samples; s < history.samples + history.count; s++)
		if (!memcmp(s->level, dark, lamp->channels * sizeof(*dark)))
			return true;
	return note("the lamp never went dark");
}

TEST_F(power, suspend_goes_dark_and_resume_brings_the_levels_back)
{
	struct frame limp_home;

	set_watchdog(LAMP);
	light_and_watch(LAMP, &self->frame, &limp_home);

	suspend_for(3);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, WAKE_MS));
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 50));
	ASSERT_TRUE(went_dark(LAMP));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), DARK_FOR(START_MS)));
	for_each_chip(chip, LAMP)
		ASSERT_STREQ("none", get(chip->dir, "faults"));
}

TEST_F(power, a_chip_that_loses_power_during_suspend_returns_with_no_flash)
{
	lamp_light(LAMP, &self->frame);
	history_forget(LAMP);

	inject_all(LAMP, "brownout 0 1500");
	suspend_for(3);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, WAKE_MS));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), DARK_FOR(START_MS)));
	ASSERT_TRUE(stands_still(LAMP, 1500));
}

TEST_F(power, a_lamp_in_standby_that_loses_power_during_suspend_is_put_back_to_sleep)
{
	char mode[16];

	put(LAMP->dir, "mode", "standby");
	sleep_ms(WAKE_MS);
	snprintf(mode, sizeof(mode), "%s", model_state(last_chip(LAMP), "mode"));

	inject_all(LAMP, "brownout 0 1500");
	suspend_for(3);
	sleep_ms(WAKE_MS);
	ASSERT_TRUE(lamp_becomes(LAMP, "standby", 0));
	ASSERT_STREQ(mode, model_state(last_chip(LAMP), "mode"));
	ASSERT_TRUE(is_dark(LAMP));
	ASSERT_TRUE(stands_still(LAMP, 10000));
}

TEST_F(power, a_dead_chip_does_not_hold_up_suspend)
{
	int64_t start;

	lamp_light(LAMP, &self->frame);
	inject(last_chip(LAMP), "power off");
	start = now();
	suspend_for(3);
	ASSERT_LT(now() - start, SECOND);

	inject(last_chip(LAMP), "power on");
	ASSERT_TRUE(pins_show(LAMP, &self->frame, BACK_MS));
}

TEST_F(power, limp_home_lasts_through_suspend_and_unbinding)
{
	struct frame limp_home;

	limp_and_watch(LAMP, &self->frame, &limp_home);

	suspend_for(3);
	sleep_ms(WAKE_MS);
	ASSERT_TRUE(lamp_becomes(LAMP, "limp-home", 0));
	lamp_unbind(LAMP);
	sleep_ms(WAKE_MS);
	ASSERT_TRUE(pins_show(LAMP, &limp_home, 0));
	ASSERT_TRUE(only_dark_or(LAMP, &limp_home));
}

TEST_F(power, unbinding_leaves_the_lamp_dark_for_good_and_binding_wakes_it)
{
	unsigned int ms = set_watchdog(LAMP);
	struct frame limp_home;

	set_limp_home(LAMP, &limp_home);
	lamp_light(LAMP, &self->frame);
	put(lamp_led(LAMP, 0)->dir, "fade_ms", "5000");
	history_forget(LAMP);

	lamp_unbind(LAMP);
	ASSERT_TRUE(is_dark(LAMP));
	sleep_ms(100 + 2 * ms);
	if (lamp_can(LAMP, "sleeps") || lamp_can(LAMP, "holds"))
		ASSERT_TRUE(only_dark_or(LAMP, &self->frame));

	history_forget(LAMP);
	lamp_bind(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", BACK_MS));
	ASSERT_TRUE(is_dark(LAMP));
	ASSERT_TRUE(only_dark_or(LAMP, &limp_home));
	lamp_light(LAMP, &self->frame);
}

TEST_F(power, a_chip_that_falls_silent_as_its_bus_goes_is_not_blamed)
{
	lamp_light(LAMP, &self->frame);
	inject_wire(LAMP, "cut");
	lamp_unbind(LAMP);
	ASSERT_EQ(0, klog_count("check its power"));
}

TEST_HARNESS_MAIN
