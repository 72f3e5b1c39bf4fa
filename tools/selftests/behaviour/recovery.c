// SPDX-License-Identifier: GPL-2.0
/*
 * The lamp heals itself, and adds no flash, whatever befalls its chips or its wire.
 *
 * boards: all sa33756-2@pl011
 */
#include "lib/fixture.h"

#define RESTORED_MS	500
#define OFFLINE_MS	lamp_ms(LAMP, 500)
#define BACK_MS		1000
#define REPAIRED_MS	2000

LAMP_FIXTURE(chips, NULL);
LAMP_FIXTURE(wire, NULL);

/* Moves a setting away from its default, and returns how the model has it then. */
static long long change_pwm(const struct chip *chip)
{
	long long before = model_number(chip, "pwm_hz");

	put(chip->dir, "pwm_frequency", "%lld", before > 400 || before < 240 ? 300 : before / 2);
	lamp_sync(chip->lamp);
	sleep_ms(50);
	if (model_number(chip, "pwm_hz") == before)
		fail("pwm_frequency did not reach the chip");
	return model_number(chip, "pwm_hz");
}

static void upset_chip(struct __test_metadata *_metadata, struct lamp *lamp, const char *how,
		       const char *fault, struct allowance meanwhile)
{
	struct chip *chip = last_chip(lamp);
	long long hz = change_pwm(chip);
	struct frame frame;

	lamp_light(lamp, &frame);
	/* Each round strikes at another point between two polls. */
	for (unsigned int round = 1; round <= 4; round++) {
		sleep_ms(23 * round);
		history_forget(lamp);
		put(chip->dir, "faults_latched", "all");

		inject(chip, "%s", how);
		sleep_ms(RESTORED_MS);
		ASSERT_GT(chip_history(chip).count, 1);
		ASSERT_TRUE(pins_show(lamp, &frame, 0));
		ASSERT_EQ(hz, model_number(chip, "pwm_hz"));
		ASSERT_STREQ("run", model_state(chip, "mode"));
		ASSERT_TRUE(no_flash(lamp, ALWAYS(&frame), meanwhile, START_BLANKING(lamp)));
		if (lamp->count > 1)
			ASSERT_EQ(1, chip_history(lamp->chips).count);

		ASSERT_TRUE(lamp_becomes(lamp, "online", 0));
		ASSERT_TRUE(gains(chip->dir, "faults_latched", fault, 0));
		ASSERT_GE(lamp_statistic(lamp, "recoveries"), round);
	}
}

TEST_F(chips, a_brown_out_on_an_idle_bus_is_mended_in_half_a_second)
{
	upset_chip(_metadata, LAMP, "brownout 2", "reset",
		   (struct allowance)DARK_FOR(RESTORED_MS));
}

TEST_F(chips, so_is_a_watchdog_trip)
{
	char how[64];

	NEEDS("trip");
	snprintf(how, sizeof(how), "%s", lamp_trait(LAMP, "trip"));
	upset_chip(_metadata, LAMP, how, "watchdog", (struct allowance)LIMP_HOME_FOR(RESTORED_MS));
}

TEST_F(chips, frames_do_not_hide_a_brown_out)
{
	struct chip *chip = last_chip(LAMP);
	long long hz = change_pwm(chip);

	lamp_play(LAMP, &self->frame, 30);
	inject(chip, "brownout 2");
	lamp_play(LAMP, &self->frame, RESTORED_MS);
	ASSERT_EQ(hz, model_number(chip, "pwm_hz"));
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 50));
}

TEST_F(chips, a_restart_on_request_adds_no_flash)
{
	long long packets;

	lamp_light(LAMP, &self->frame);
	history_forget(LAMP);
	put(LAMP->dir, "poll_ms", "10000");
	packets = lamp_statistic(LAMP, "packets");
	put(LAMP->chips->dir, "restart", "1");
	lamp_sync(LAMP);
	ASSERT_GT(lamp_statistic(LAMP, "packets"), packets + 2);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), START_BLANKING(LAMP)));
}

TEST_F(chips, a_chip_that_is_absent_at_probe_has_leds_and_joins_later)
{
	struct chip *late = last_chip(LAMP);
	struct frame shown;

	lamp_unbind(LAMP);
	inject(late, "power off");
	lamp_bind(LAMP);
	history_forget(LAMP);

	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);
	self->frame.level[late->first] = 33;
	put(lamp_led(LAMP, late->first)->dir, "brightness", "33");
	ASSERT_TRUE(stays(late->dir, "state", "offline", 2000));
	ASSERT_TRUE(klog_has(text("%s: offline", basename(late->dir))));

	shown = self->frame;
	memset(shown.level + late->first, 0, LAMP->channels * sizeof(*shown.level));
	ASSERT_TRUE(pins_show(LAMP, &shown, 0));

	inject(late, "power on");
	ASSERT_TRUE(pins_show(LAMP, &self->frame, BACK_MS));
	ASSERT_TRUE(lamp_becomes(LAMP, "online", lamp_ms(LAMP, 50)));
	frame_fill(LAMP, &shown, KEEP);
	memcpy(shown.level + late->first, self->frame.level + late->first,
	       LAMP->channels * sizeof(*shown.level));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&shown), DARK_FOR(2000 + BACK_MS)));
}

TEST_F(chips, a_dead_chip_is_offline_and_comes_back_with_the_latest_levels_only)
{
	struct chip *dead = last_chip(LAMP);
	int64_t start;

	lamp_light(LAMP, &self->frame);
	inject(dead, "power off");
	ASSERT_TRUE(becomes(dead->dir, "state", "offline", OFFLINE_MS));

	lamp_play(LAMP, &self->frame, 50);
	start = now();
	ASSERT_EQ(-EIO, try_lamp_sync(LAMP));
	ASSERT_LE(now() - start, SECOND);
	ASSERT_GT(lamp_statistic(LAMP, "timeouts"), 0);
	ASSERT_EQ(0, lamp_statistic(LAMP, "recoveries"));
	sleep_ms(2000);

	history_forget(LAMP);
	inject(dead, "power on");
	ASSERT_TRUE(becomes(dead->dir, "state", "online", BACK_MS));
	ASSERT_EQ(0, try_lamp_sync(LAMP));
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	ASSERT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), DARK_FOR(BACK_MS)));
	ASSERT_EQ(1, lamp_statistic(LAMP, "recoveries"));
}

/* Two periods of the log's rate limit show what an hour does. LEDBUS_SOAK waits the hour. */
TEST_F_TIMEOUT(chips, a_chip_that_stays_dead_costs_a_few_log_lines, 4000)
{
	int64_t end = now() + (getenv("LEDBUS_SOAK") ? 3600 : 125) * SECOND;
	struct led *led = lamp_led(LAMP, 0);

	inject_all(LAMP, "power off");
	while (now() < end) {
		put(led->dir, "brightness", "%u", random_below(LAMP->max));
		sleep_ms(1000);
	}
	ASSERT_TRUE(within("log lines", klog_count(""), 1, LAMP->count + 3));
}

TEST_F(chips, so_does_one_that_comes_and_goes)
{
	struct chip *chip = last_chip(LAMP);

	for (unsigned int i = 0; i < 12; i++) {
		inject(chip, "power off");
		ASSERT_TRUE(becomes(chip->dir, "state", "offline", OFFLINE_MS));
		inject(chip, "power on");
		ASSERT_TRUE(becomes(chip->dir, "state", "online", BACK_MS));
	}
	ASSERT_TRUE(within("log lines", klog_count(basename(chip->dir)), 1, 10));
	ASSERT_EQ(12, lamp_statistic(LAMP, "recoveries"));
}

static long long errors(const struct lamp *lamp)
{
	return lamp_statistic(lamp, "timeouts") + lamp_statistic(lamp, "checksum_errors");
}

TEST_F(wire, a_sound_wire_counts_its_packets_and_no_errors)
{
	long long before = errors(LAMP), retries = lamp_statistic(LAMP, "retries"), packets;
	long request = lamp_trait_number(LAMP, "request", 0);
	struct packet packet;
	FILE *log;

	lamp_play(LAMP, &self->frame, 100);
	lamp_sync(LAMP);

	/*
	 * On an idle UART, each request is a line of the log, unless they come back to back.
	 * Its break has a line without data if the port starts sending late.
	 */
	packets = lamp_statistic(LAMP, "packets");
	wire_forget(LAMP);
	sleep_ms(1000);
	packets -= lamp_statistic(LAMP, "packets");
	for (log = wire_open(LAMP); wire_next(log, &packet);) {
		if (!packet.from_host || packet.is_read || (!packet.length && packet.has_break))
			continue;
		packets += request ? packet.length / request : 1;
		packets += packet.length == lamp_trait_number(LAMP, "feed", -1);
	}

	ASSERT_TRUE(within("the packets left uncounted", packets, -2, 2));
	ASSERT_EQ(before, errors(LAMP));
	ASSERT_EQ(retries, lamp_statistic(LAMP, "retries"));
	ASSERT_EQ(0, lamp_statistic(LAMP, "recoveries"));
}

TEST_F(wire, an_animation_goes_on_through_noise_and_ends_right)
{
	unsigned int clean = 300 * MS / lamp_frame_time(LAMP), noisy = 0;

	for (unsigned int round = 0; round < 3; round++) {
		put(LAMP->wire, "noise_ppm", "2000");
		noisy += lamp_play(LAMP, &self->frame, 100);
		sleep_ms(10 * round);
		put(LAMP->wire, "noise_ppm", "0");
		ASSERT_TRUE(pins_show(LAMP, &self->frame, REPAIRED_MS));
	}
	ASSERT_GE(noisy, clean * lamp_trait_number(LAMP, "noisy", 33) / 100);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", BACK_MS));
}

static const char *const mishaps[] = { "lose %s", "flip %s 04", "flip %s 81", "add %s 55" };

static void plan_mishap(struct lamp *lamp, unsigned int n, const char *sender, unsigned int after)
{
	/* Only a UART can gain a byte. */
	n %= COUNT_OF(mishaps) - !lamp_can(lamp, "uart");
	inject_wire(lamp, "%s %u", text(mishaps[n], sender), after);
}

TEST_F_TIMEOUT(wire, levels_are_repaired_after_a_byte_is_lost_or_damaged_or_added, 100)
{
	/* On CAN a mishap befalls a whole frame, of which a lamp's levels are few. */
	unsigned int places = lamp_can(LAMP, "can") ? 2 : 9;

	for (unsigned int n = 0; n < COUNT_OF(mishaps) * places; n++) {
		plan_mishap(LAMP, n, "host", n / COUNT_OF(mishaps));
		frame_random(LAMP, &self->frame);
		frame_write(LAMP, &self->frame);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, REPAIRED_MS))
			note("after mishap %u", n);
		lamp_sync(LAMP);
	}
}

TEST_F(wire, a_spoilt_reply_is_counted_and_believed_by_nobody)
{
	long long before = errors(LAMP);

	if (lamp_can(LAMP, "i2c"))
		SKIP(return, "I2C has no checksum");

	lamp_light(LAMP, &self->frame);
	history_forget(LAMP);
	for (unsigned int n = 0; n < 12; n++) {
		plan_mishap(LAMP, n, "chip", n / COUNT_OF(mishaps));
		sleep_ms(250);
		ASSERT_TRUE(lamp_becomes(LAMP, "online", 0));
	}

	ASSERT_TRUE(within("errors", errors(LAMP) - before, 6, 36));
	ASSERT_TRUE(pins_kept_to(LAMP, (const struct frame *[]){ &self->frame, NULL }));
	for (unsigned int i = 0; i < LAMP->length; i++)
		ASSERT_STREQ("none", get(lamp_led(LAMP, i)->dir, "faults_latched"));
}

/* Whether the lamp works on the wire as it is now, without errors once the link knows it */
static bool copes(struct lamp *lamp)
{
	struct frame frame;
	long long before;

	sleep_ms(300);
	if (!lamp_becomes(lamp, "online", BACK_MS))
		return false;

	lamp_light(lamp, &frame);
	before = errors(lamp);
	lamp_play(lamp, &frame, 50);
	lamp_light(lamp, &frame);
	sleep_ms(200);
	return within("new errors", errors(lamp) - before, 0, 0) && pins_show(lamp, &frame, 0);
}

static bool copes_from_the_start_too(struct lamp *lamp)
{
	if (!copes(lamp))
		return note("when the wire changed");

	lamp_unbind(lamp);
	lamp_bind(lamp);
	return copes(lamp) || note("when the driver was bound");
}

static void vary_delivery(struct __test_metadata *_metadata, struct lamp *lamp, const char *split)
{
	const char *const ways[] = { "late 2000", "merge 2000", split, "usb" };

	for (unsigned int i = 0; i < (lamp_can(lamp, "uart") ? COUNT_OF(ways) : 2); i++) {
		inject_wire(lamp, "%s", ways[i]);
		EXPECT_TRUE(copes(lamp))
			note("with \"%s\"", ways[i]);
		inject_wire(lamp, "heal");
	}
}

TEST_F(wire, replies_may_come_late_or_in_pieces_or_together)
{
	if (lamp_can(LAMP, "i2c"))
		SKIP(return, "on I2C the host clocks the reply");

	vary_delivery(_metadata, LAMP, lamp_can(LAMP, "half-duplex") ? "split 9" : "split 100");
	inject_wire(LAMP, "late 2000");
	ASSERT_TRUE(copes_from_the_start_too(LAMP));
}

static bool only_the_wire_is_blamed(const struct lamp *lamp)
{
	for (unsigned int i = 0; i < lamp->count; i++) {
		const char *faults = get(lamp->chips[i].dir, "faults_latched");

		if (strcmp(faults, "none") && strcmp(faults, "communication"))
			return note("chip %u has latched \"%s\"", i, faults);
	}
	return true;
}

/* The lost reply uses up the link's long wait, so the late ones are asked for again. */
TEST_F_TIMEOUT(wire, replies_that_turn_late_just_after_a_lost_one_are_not_mixed_up, 100)
{
	static const unsigned int late_us[] = { 1200, 2000, 3500, 8000, 16000 };

	NEEDS("uart");
	for (unsigned int round = 0; round < 3 * COUNT_OF(late_us); round++) {
		unsigned int us = late_us[round % COUNT_OF(late_us)];
		long long before;

		/* A new link has yet to learn any latency. */
		lamp_unbind(LAMP);
		lamp_bind(LAMP);
		sleep_ms(300);
		lamp_light(LAMP, &self->frame);
		history_forget(LAMP);
		for (unsigned int i = 0; i < LAMP->count; i++)
			put(LAMP->chips[i].dir, "faults_latched", "all");

		before = errors(LAMP);
		/* Not every lost byte is one that the link waits for. */
		for (unsigned int ms = 0; errors(LAMP) == before; ms++) {
			if (ms % 1000 == 0)
				inject_wire(LAMP, "lose chip");
			sleep_ms(1);
		}
		sleep_ms(45 + 4 * round);

		inject_wire(LAMP, "late %u", us);
		sleep_ms(300);
		EXPECT_TRUE(no_flash(LAMP, ALWAYS(&self->frame)) && copes(LAMP) &&
			    only_the_wire_is_blamed(LAMP))
			note("%u us late, in round %u", us, round);
		inject_wire(LAMP, "heal");
	}
}

TEST_F(wire, the_link_finds_out_whether_it_hears_its_own_bytes)
{
	NEEDS("echo");
	inject_wire(LAMP, "echo on");
	EXPECT_TRUE(copes_from_the_start_too(LAMP));
	/* A port that echoes has to deliver as fast as it sends. */
	vary_delivery(_metadata, LAMP, "split 9");

	inject_wire(LAMP, "echo off");
	EXPECT_TRUE(copes_from_the_start_too(LAMP));
}

TEST_F(wire, a_port_that_falls_behind_its_echoes_causes_no_collision)
{
	NEEDS("echo");
	inject_wire(LAMP, "echo on");
	sleep_ms(300);
	inject_wire(LAMP, "split 100");
	lamp_play(LAMP, &self->frame, 300);
	inject_wire(LAMP, "heal");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, REPAIRED_MS));
	inject_wire(LAMP, "echo off");
}

TEST_F(wire, an_echo_is_no_answer)
{
	NEEDS("echo");
	inject_wire(LAMP, "echo on");
	inject_all(LAMP, "power off");
	EXPECT_TRUE(lamp_becomes(LAMP, "offline", OFFLINE_MS));
	EXPECT_TRUE(stays(LAMP->chips->dir, "state", "offline", BACK_MS));
	inject_wire(LAMP, "echo off");
}

TEST_HARNESS_MAIN
