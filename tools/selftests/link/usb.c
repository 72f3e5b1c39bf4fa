// SPDX-License-Identifier: GPL-2.0
/*
 * A lamp behind a USB adapter that is pulled out, loses its power, or runs at high speed.
 *
 * boards: sa33756-2@ftdi sa33756-2@cdc-acm l99ldlh32-2@gs-usb
 */
#include "lib/fixture.h"

#define BACK_MS		2000

LAMP_FIXTURE(usb, NULL);

/* Does what udev does when an adapter appears. The bus on a tty is then a new one. */
static void reconnect(struct lamp *lamp)
{
	if (shell("$LEDBUS_CONNECT"))
		fail("the lamp could not be attached again");
	lamp_close(lamp);
	lamp_open(lamp, NULL);
}

static void replug(struct lamp *lamp)
{
	inject_wire(lamp, "unplug");
	inject_wire(lamp, "plug");
	reconnect(lamp);
}

static bool works(struct lamp *lamp)
{
	struct frame frame;

	if (!lamp_becomes(lamp, "online", BACK_MS))
		return false;
	lamp_play(lamp, &frame, 50);
	return pins_show(lamp, &frame, 100);
}

TEST_F(usb, an_adapter_that_is_reset_during_resume_does_not_hold_it_up)
{
	int64_t start;

	lamp_light(LAMP, &self->frame);
	inject_wire(LAMP, "reset-on-resume on");
	start = now();
	suspend_for(3);

	/* cdc-acm hangs up from a work item, which may outlast the resume. */
	if (lamp_can(LAMP, "uart"))
		while (exists("/dev", LAMP->name) && now() - start < 10 * SECOND)
			sleep_ms(10);
	EXPECT_LT(now() - start, 2 * SECOND);
	EXPECT_TRUE(klog_has("reset full-speed USB device"));

	inject_wire(LAMP, "reset-on-resume off");
	reconnect(LAMP);
	ASSERT_TRUE(works(LAMP));
}

TEST_F(usb, an_adapter_that_is_pulled_out_during_frames_holds_nothing_up)
{
	pid_t writer = fork();
	int64_t start;
	int status;

	ASSERT_GE(writer, 0);
	if (!writer) {
		do
			frame_random(LAMP, &self->frame);
		while (!try_frame_write(LAMP, &self->frame) && !try_lamp_sync(LAMP));
		_exit(0);
	}

	sleep_ms(50);
	start = now();
	inject_wire(LAMP, "unplug");
	ASSERT_EQ(writer, wait(&status));
	EXPECT_LT(now() - start, 2 * SECOND);
	EXPECT_TRUE(lamp_can(LAMP, "uart") ? klog_has("attach again when it is back") :
					     lamp_becomes(LAMP, "offline", BACK_MS));

	inject_wire(LAMP, "plug");
	reconnect(LAMP);
	ASSERT_TRUE(works(LAMP));
}

TEST_F(usb, a_high_speed_adapter_is_no_slower)
{
	int64_t full_speed = lamp_frame_time(LAMP);

	inject_wire(LAMP, "high-speed on");
	replug(LAMP);
	EXPECT_TRUE(klog_has("new high-speed USB device"));
	EXPECT_TRUE(works(LAMP));
	EXPECT_LE(lamp_frame_time(LAMP), full_speed + full_speed / 10);

	inject_wire(LAMP, "high-speed off");
	replug(LAMP);
}

TEST_HARNESS_MAIN
