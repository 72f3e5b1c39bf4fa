// SPDX-License-Identifier: GPL-2.0
/*
 * The UART link on ports with the flaws of real ones.
 *
 * boards: sa33756-2 ind83080-2 max25608b-2
 */
#include "lib/fixture.h"

#define START_MS	2000

FIXTURE(port) {
	struct lamp lamp;
	struct frame frame;
	const char *option;
};

FIXTURE_SETUP(port)
{
	lamp_begin_case(LAMP, NULL);
}

FIXTURE_TEARDOWN_PARENT(port)
{
	if (self->option)
		inject_wire(LAMP, "%s off", self->option);
	if (!lamp_can(LAMP, "half-duplex"))
		inject_wire(LAMP, "echo off");
	EXPECT_TRUE(lamp_end_case(LAMP));
}

/* Binds the driver anew, to a port that has had the flaw from the start. */
static void bind_with(FIXTURE_DATA(port) * self, const char *option)
{
	lamp_unbind(LAMP);
	self->option = option;
	inject_wire(LAMP, "%s on", option);
	klog_forget();
	lamp_bind(LAMP);
}

/* Whether the chips come online, and then take at least @least frames in 100 ms without an error */
static bool plays(FIXTURE_DATA(port) * self, unsigned int least)
{
	long long errors;

	if (!lamp_becomes(LAMP, "online", START_MS))
		return false;

	errors = lamp_statistic(LAMP, "timeouts") + lamp_statistic(LAMP, "checksum_errors");
	if (!within("frames", lamp_play(LAMP, &self->frame, 100), least, 1000))
		return false;

	lamp_sync(LAMP);
	return pins_show(LAMP, &self->frame, SETTLE_MS) &&
	       within("errors", lamp_statistic(LAMP, "timeouts") +
		      lamp_statistic(LAMP, "checksum_errors"), errors, errors);
}

static bool wakes_from_standby(FIXTURE_DATA(port) * self)
{
	int64_t since;

	if (!lamp_becomes(LAMP, "online", START_MS))
		return false;

	put(LAMP->dir, "sleep_in_standby", "1");
	lamp_light(LAMP, &self->frame);
	put(LAMP->dir, "mode", "standby");
	sleep_ms(50);
	if (strcmp(model_state(LAMP->chips, "mode"), "standby"))
		return note("the chip is not asleep");

	since = now();
	put(LAMP->dir, "mode", "run");
	return pins_show(LAMP, &self->frame, 100) && within("ns", now() - since, 0, 100 * MS);
}

/* The iND83080 needs a break before each packet, and the SA33756 one to wake up. */
static void check_breaks(struct __test_metadata *_metadata, FIXTURE_DATA(port) * self,
			 const char *option, const char *reason)
{
	if (lamp_can(LAMP, "half-duplex"))
		SKIP(return, "this chip needs no breaks");

	bind_with(self, option);
	if (!strcmp(LAMP->type, "sa33756")) {
		ASSERT_TRUE(wakes_from_standby(self));
	} else {
		ASSERT_TRUE(plays(self, 25));
		ASSERT_EQ(1, klog_count(reason));
	}
}

TEST_F(port, a_driver_may_have_no_breaks)
{
	check_breaks(_metadata, self, "no-break", "cannot send breaks");
}

TEST_F(port, breaks_may_not_reach_the_wire)
{
	check_breaks(_metadata, self, "lost-break", "breaks do not reach the chips");
}

TEST_F(port, a_break_may_take_240_ms)
{
	check_breaks(_metadata, self, "slow-break", "breaks take too long");
}

TEST_F(port, the_echo_of_a_break_may_be_two_zeros_and_come_in_pieces)
{
	if (strcmp(LAMP->type, "ind83080"))
		SKIP(return, "no break precedes this chip's requests");

	inject_wire(LAMP, "echo on");
	inject_wire(LAMP, "split 20");
	bind_with(self, "double-break-echo");
	ASSERT_TRUE(plays(self, 20));
	ASSERT_EQ(0, lamp_statistic(LAMP, "checksum_errors"));
}

/* The fixture fails the case if a break or a change of rate cuts a packet. */
TEST_F(port, a_port_may_start_late_and_always_claim_to_be_empty)
{
	bind_with(self, "always-empty");
	ASSERT_TRUE(plays(self, 5));
	ASSERT_EQ(0, lamp_statistic(LAMP, "timeouts"));
}

TEST_F(port, a_busy_host_does_not_delay_replies)
{
	unsigned int usual = lamp_play(LAMP, &self->frame, 100);

	bind_with(self, "busy-host");
	ASSERT_TRUE(plays(self, usual * 3 / 4));
	ASSERT_EQ(0, lamp_statistic(LAMP, "timeouts"));
}

/* The MAX25608 follows the host's rate, and the others need no parity. */
TEST_F(port, a_hidden_error_of_rate_or_format_is_named_in_the_log)
{
	bind_with(self, lamp_can(LAMP, "half-duplex") ? "ignored-format" : "wrong-rate");
	sleep_ms(START_MS);
	ASSERT_TRUE(lamp_becomes(LAMP, "offline", 0));
	ASSERT_EQ(1, klog_count("may not use the rate or format that it reports"));
	violations_forget(LAMP);

	/* The port is set up again at the next binding. */
	lamp_unbind(LAMP);
	inject_wire(LAMP, "%s off", self->option);
	lamp_bind(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", START_MS));
	violations_forget(LAMP);
}

TEST_HARNESS_MAIN
