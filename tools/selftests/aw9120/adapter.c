// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120 on adapters with limits, and on a stuck bus.
 *
 * boards: aw9120-1
 */
#include "fixture.h"

FIXTURE(adapter) {
	struct lamp lamp;
	struct frame frame;
};

FIXTURE_VARIANT(adapter) {
	const char *option;
};

FIXTURE_VARIANT_ADD(adapter, single_message) { "single-message" };
FIXTURE_VARIANT_ADD(adapter, smbus_words) { "smbus-word-only" };
FIXTURE_VARIANT_ADD(adapter, undeclared_limits) { "undeclared-limits" };

FIXTURE_SETUP(adapter)
{
	lamp_begin_case(LAMP, NULL);
	lamp_unbind(LAMP);
	inject_wire(LAMP, "%s on", variant->option);
	lamp_bind(LAMP);
}

FIXTURE_TEARDOWN_PARENT(adapter)
{
	inject_wire(LAMP, "%s off", variant->option);
	EXPECT_TRUE(lamp_end_case(LAMP));
}

TEST_F(adapter, carries_frames_patterns_and_recovery)
{
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 100));
	put(LED(0), "trigger", "timer");
	put(LED(1), "trigger", "timer");
	frame_random(LAMP, &self->frame);
	self->frame.level[0] = KEEP;
	self->frame.level[1] = KEEP;
	lamp_show(LAMP, &self->frame);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_TRUE(pin_shows(CHIP, 1, 255, 0));
	EXPECT_TRUE(pin_shows(CHIP, 1, 0, 510));
	EXPECT_EQ(0, lamp_statistic(LAMP, "retries"));

	inject(CHIP, "brownout 2");
	sleep_ms(2 * POLL_MS);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_TRUE(pin_shows(CHIP, 1, 255, 500));
}

TEST_F(lamp, limits_that_an_adapter_does_not_declare_cost_no_frame_and_are_logged_once)
{
	lamp_light(LAMP, &self->frame);
	inject_wire(LAMP, "undeclared-limits on");
	for (unsigned int i = 0; i < 3; i++) {
		frame_random(LAMP, &self->frame);
		frame_write(LAMP, &self->frame);
		EXPECT_TRUE(pins_show(LAMP, &self->frame, 5));
	}
	inject_wire(LAMP, "undeclared-limits off");
	EXPECT_EQ(0, lamp_statistic(LAMP, "timeouts"));
	EXPECT_EQ(1, klog_count("sending them one by one"));
}

TEST_F(lamp, a_stuck_bus_is_named_and_not_taken_for_limp_home)
{
	lamp_light(LAMP, &self->frame);
	inject_wire(LAMP, "stuck-bus on");
	EXPECT_TRUE(becomes(CHIP->dir, "state", "offline", 2 * POLL_MS));
	EXPECT_TRUE(stays(CHIP->dir, "state", "offline", 1000));
	EXPECT_EQ(1, klog_count("the I2C bus is stuck"));
	EXPECT_EQ(0, klog_count("limp-home"));
	EXPECT_EQ(0, klog_count("check its power"));

	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);
	inject_wire(LAMP, "stuck-bus off");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 1000));
}

TEST_HARNESS_MAIN
