// SPDX-License-Identifier: GPL-2.0
/*
 * UART chips that hear the host while the host hears nothing of them, and chips that
 * answer as if all were well while their pins are wrong.
 *
 * boards: sa33756-2 ind83080-2 max25608-2 max25608b-2
 */
#include <errno.h>
#include <string.h>

#include "lib/fixture.h"

/* The promise is a second. Standby has to outlast every watchdog. */
#define FOLLOW_MS	1000
#define STANDBY_MS	2500

LAMP_FIXTURE(lamp, NULL);

static const char *const breaks[] = { "cut chip", "late 1000000" };
static const struct frame dark;

static bool go_unheard(struct lamp *lamp, const char *how)
{
	inject_wire(lamp, "%s", how);
	return lamp_becomes(lamp, "offline", 2000);
}

TEST_F(lamp, levels_and_modes_reach_chips_that_cannot_be_heard)
{
	struct frame limp_home;

	frame_limp_home(LAMP, &limp_home);
	for (unsigned int i = 0; i < COUNT_OF(breaks); i++) {
		lamp_light(LAMP, &self->frame);
		ASSERT_TRUE(go_unheard(LAMP, breaks[i]));
		/* The attempts to reconnect have slowed down by then. */
		sleep_ms(2000);

		frame_random(LAMP, &self->frame);
		frame_write(LAMP, &self->frame);
		EXPECT_TRUE(pins_show(LAMP, &self->frame, FOLLOW_MS));
		EXPECT_EQ(-EIO, try_lamp_sync(LAMP));

		put(LAMP->dir, "mode", "limp-home");
		EXPECT_TRUE(pins_show(LAMP, &limp_home, FOLLOW_MS));
		put(LAMP->dir, "mode", "standby");
		EXPECT_TRUE(pins_show(LAMP, &dark, FOLLOW_MS));
		put(LAMP->dir, "mode", "run");
		EXPECT_TRUE(pins_show(LAMP, &self->frame, FOLLOW_MS));

		inject_wire(LAMP, "heal");
		ASSERT_TRUE(lamp_becomes(LAMP, "online", 3000));
	}
}

TEST_F(lamp, chips_that_go_unheard_in_standby_light_again)
{
	lamp_light(LAMP, &self->frame);
	put(LAMP->dir, "mode", "standby");
	sleep_ms(STANDBY_MS);
	inject_wire(LAMP, "cut chip");

	history_forget(LAMP);
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, FOLLOW_MS));
	EXPECT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), ALWAYS(&dark)));
}

TEST_F(lamp, chips_that_cannot_be_heard_stay_dark_once_the_driver_has_left)
{
	for_each_chip(chip, LAMP) {
		put(chip->dir, "watchdog_ms", "500");
		if (!strcmp(LAMP->type, "sa33756"))
			put(chip->dir, "limp_home_brightness", "%u", LAMP->max);
	}
	lamp_light(LAMP, &self->frame);
	ASSERT_TRUE(go_unheard(LAMP, "cut chip"));

	lamp_unbind(LAMP);
	sleep_ms(STANDBY_MS);
	EXPECT_TRUE(pins_show(LAMP, &dark, 0));
	lamp_bind(LAMP);
}

TEST_F(lamp, fsync_notices_a_trip_or_a_reset_although_no_level_has_changed)
{
	put(LAMP->dir, "poll_ms", "10000");
	lamp_light(LAMP, &self->frame);
	for (unsigned int i = 0; i < 2; i++) {
		sleep_ms(400);
		inject(last_chip(LAMP), "%s", i ? "brownout 2" : lamp_trait(LAMP, "trip"));
		sleep_ms(20);
		EXPECT_EQ(0, try_lamp_sync(LAMP));
		EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	}
}

/* A later step of the start must not erase the signs of a reset during an earlier one. */
TEST_F(lamp, fsync_notices_a_reset_in_the_midst_of_a_start)
{
	struct chip *chip = LAMP->chips;

	lamp_light(LAMP, &self->frame);
	for (unsigned int after_ms = 1; after_ms < 12; after_ms++) {
		inject(chip, "brownout 2 %u", after_ms);
		put(chip->dir, "restart", "1");
		sleep_ms(20);
		EXPECT_EQ(0, try_lamp_sync(LAMP));
		EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS)) TH_LOG("at %u ms", after_ms);
		/* Resets in quick succession would have the chip count as flapping. */
		sleep_ms(400);
	}
}

TEST_HARNESS_MAIN
