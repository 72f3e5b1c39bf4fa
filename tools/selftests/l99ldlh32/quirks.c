// SPDX-License-Identifier: GPL-2.0
/*
 * CAN controllers that echo early, cannot restart, round their rate or are slow.
 *
 * boards: l99ldlh32-4
 */
#include "l99ldlh32/can.h"

static const char *const quirks[] = { "early-echo", "no-restart", "rounded-rate", "wrong-clock" };

/* Plugs in a controller with this quirk alone, or with none for NULL. */
static void replug(struct lamp *lamp, const char *quirk)
{
	inject_wire(lamp, "unplug");
	for (size_t i = 0; i < COUNT_OF(quirks); i++)
		inject_wire(lamp, "%s off", quirks[i]);
	if (quirk)
		inject_wire(lamp, "%s on", quirk);
	inject_wire(lamp, "plug");
}

static bool works_with(struct lamp *lamp, const char *quirk, struct frame *frame)
{
	replug(lamp, quirk);
	sleep_ms(200);
	if (!lamp_becomes(lamp, "online", BACK_MS))
		return false;

	lamp_light(lamp, frame);
	inject_all(lamp, "forget");
	klog_forget();
	wire_forget(lamp);
	return true;
}

FIXTURE(lamp) {
	struct lamp lamp;
	struct frame frame;
};

FIXTURE_SETUP(lamp)
{
	lamp_begin_case(LAMP, NULL);
}

FIXTURE_TEARDOWN_PARENT(lamp)
{
	replug(LAMP, NULL);
	EXPECT_TRUE(lamp_end_case(LAMP));
}

TEST_F(lamp, early_echoes_cost_no_reply_and_no_watchdog)
{
	long long timeouts;

	ASSERT_TRUE(works_with(LAMP, "early-echo", &self->frame));
	timeouts = lamp_statistic(LAMP, "timeouts");
	lamp_play(LAMP, &self->frame, 200);
	lamp_sync(LAMP);

	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_TRUE(replies_were_respected(LAMP));
	EXPECT_EQ(timeouts, lamp_statistic(LAMP, "timeouts"));
	EXPECT_EQ(0, watchdog_trips(LAMP));
}

TEST_F(lamp, early_echoes_do_not_hide_a_lamp_without_power)
{
	ASSERT_TRUE(works_with(LAMP, "early-echo", &self->frame));
	inject_all(LAMP, "power off");
	lamp_play(LAMP, &self->frame, 50);
	sleep_ms(1000);
	EXPECT_EQ(1, klog_count("nobody acknowledges on can0"));

	inject_all(LAMP, "power on");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

TEST_F(lamp, the_advice_works_on_a_controller_that_cannot_restart)
{
	ASSERT_TRUE(works_with(LAMP, "no-restart", &self->frame));
	run("ip link set can0 down");
	ASSERT_TRUE(lamp_becomes(LAMP, "offline", OFFLINE_MS));
	follow_advice("is down");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

TEST_F(lamp, bus_off_ends_on_a_controller_that_cannot_restart)
{
	ASSERT_TRUE(works_with(LAMP, "no-restart", &self->frame));
	inject_wire(LAMP, "bus-off");
	sleep_ms(200);
	EXPECT_TRUE(is_back(LAMP, &self->frame));
	EXPECT_EQ(1, klog_count("can0 is bus-off: check the wiring"));
}

TEST_F(lamp, a_slightly_rounded_rate_is_accepted)
{
	ASSERT_TRUE(works_with(LAMP, "rounded-rate", &self->frame));
	EXPECT_EQ(0, shell("ip -d link show can0 | grep -q 'bitrate 1002506'"));
}

TEST_F(lamp, a_clock_that_cannot_make_the_rate_is_named)
{
	replug(LAMP, "wrong-clock");
	sleep_ms(1000);
	EXPECT_TRUE(lamp_becomes(LAMP, "offline", 0));
	EXPECT_EQ(1, klog_count("cannot make 1000000 bit/s from its clock of 24576000 Hz"));
	EXPECT_EQ(0, klog_count("wrong bit rate"));
}

TEST_F(lamp, a_jump_width_that_loses_replies_is_explained)
{
	lamp_light(LAMP, &self->frame);
	run(ADVICE " sjw 1");
	ASSERT_TRUE(lamp_becomes(LAMP, "offline", OFFLINE_MS));
	EXPECT_EQ(1, klog_count("too narrow a jump width"));
	follow_advice("jump width");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

/* Each of these fails at another step of a start. */
TEST_F(lamp, a_controller_that_is_too_slow_is_named)
{
	static const unsigned int latencies_us[] = { 4000, 7000, 20000 };

	for (size_t i = 0; i < COUNT_OF(latencies_us); i++) {
		lamp_unbind(LAMP);
		klog_forget();
		inject_wire(LAMP, "latency %u", latencies_us[i]);
		lamp_bind(LAMP);
		sleep_ms(1000);
		EXPECT_TRUE(lamp_becomes(LAMP, "offline", 0));
		EXPECT_TRUE(within(text("messages at %u us", latencies_us[i]),
				   klog_count("use a faster controller"), 1, 1));
	}
}

TEST_HARNESS_MAIN
