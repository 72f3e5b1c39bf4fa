// SPDX-License-Identifier: GPL-2.0
/*
 * Supplies go on and off in an order that shows no flash. On this board a chip
 * without power lights every LED for as long as their current source is on.
 *
 * boards: tools/selftests/supplies/order.dts
 */
#include "lib/fixture.h"

LAMP_FIXTURE(supplies, NULL);

static bool all_in_mode(struct lamp *lamp, const char *mode)
{
	for_each_chip(chip, lamp)
		if (strcmp(model_state(chip, "mode"), mode))
			return note("a chip's mode is %s", model_state(chip, "mode"));
	return true;
}

static void light_and_watch(struct lamp *lamp, struct frame *frame)
{
	lamp_light(lamp, frame);
	history_forget(lamp);
}

TEST_F(supplies, standby_cuts_the_power_and_waking_shows_no_flash_and_no_fault)
{
	EXPECT_STREQ("1", get(LAMP->dir, "sleep_in_standby"));
	light_and_watch(LAMP, &self->frame);

	put(LAMP->dir, "mode", "standby");
	ASSERT_TRUE(all_in_mode(LAMP, "off"));
	sleep_ms(100);
	put(LAMP->dir, "mode", "run");
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	sleep_ms(500);

	EXPECT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), DARK_FOR(250)));
	for_each_chip(chip, LAMP) {
		EXPECT_STREQ("none", get(chip->dir, "faults_latched"));
		EXPECT_STREQ("none", get(lamp_led(LAMP, chip->first)->dir, "faults_latched"));
		EXPECT_STREQ("none", get(lamp_led(LAMP, chip->first)->dir, "faults"));
	}
}

TEST_F(supplies, suspend_and_unbinding_do_the_same)
{
	struct frame dark = {};

	light_and_watch(LAMP, &self->frame);
	suspend_for(3);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 500));
	EXPECT_TRUE(no_flash(LAMP, ALWAYS(&self->frame), DARK_FOR(250)));

	lamp_unbind(LAMP);
	EXPECT_TRUE(all_in_mode(LAMP, "off"));
	EXPECT_TRUE(pins_kept_to(LAMP, (const struct frame *[]){ &dark, &self->frame, NULL }));
}

TEST_F(supplies, limp_home_keeps_them_on_and_turns_them_on_after_standby)
{
	for_each_chip(chip, LAMP)
		put(chip->dir, "limp_home_brightness", "300");
	frame_fill(LAMP, &self->frame, 300);

	put(LAMP->dir, "mode", "standby");
	put(LAMP->dir, "mode", "limp-home");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
}

TEST_F(supplies, standby_darkens_a_lamp_whose_wire_is_cut)
{
	lamp_light(LAMP, &self->frame);
	inject_wire(LAMP, "cut");
	put(LAMP->dir, "mode", "standby");

	frame_fill(LAMP, &self->frame, 0);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
}

static pid_t harness;

/* The regulators hold lines of the bench, which could not be unloaded. */
static void unbind_regulators(void)
{
	if (getpid() != harness)
		return;

	put("/sys/bus/platform/drivers/reg-fixed-voltage", "unbind", "regulator-logic");
	put("/sys/bus/platform/drivers/reg-fixed-voltage", "unbind", "regulator-buck");
}

int main(int argc, char **argv)
{
	harness = getpid();
	atexit(unbind_regulators);
	return test_harness_run(argc, argv);
}
