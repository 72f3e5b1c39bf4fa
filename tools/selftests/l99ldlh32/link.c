// SPDX-License-Identifier: GPL-2.0
/*
 * The CAN link: an interface that is wrong, goes away or is shared.
 *
 * boards: l99ldlh32-2
 */
#include <sys/wait.h>

#include "l99ldlh32/can.h"

/* After @harm the log has one message, whose command is the cure. */
static bool is_explained(struct lamp *lamp, struct frame *frame, const char *harm,
			 const char *message)
{
	bool told;

	lamp_light(lamp, frame);
	run(harm);
	told = lamp_becomes(lamp, "offline", OFFLINE_MS);
	sleep_ms(3000);
	told &= within(message, klog_count(text("can0 %s; run: " ADVICE, message)), 1, 1) &&
		within("messages", klog_count("ledbus0."), 0, 0);

	run(ADVICE);
	return is_back(lamp, frame) && told;
}

/* Whether the host sent a frame with a reply's ID between two requests for @command */
static bool came_between_tries(const struct lamp *lamp, canid_t id, uint8_t command)
{
	unsigned int tries[2] = {};
	struct packet packet;
	bool came = false;

	for (FILE *log = wire_open(lamp); wire_next(log, &packet);) {
		came |= packet.from_host && packet.id == id;
		tries[came] += packet.id == id - 0x200 && packet.length && *packet.data == command;
	}
	return tries[0] && tries[1];
}

LAMP_FIXTURE(lamp, NULL);

TEST_F(lamp, an_interface_that_is_down_is_explained)
{
	EXPECT_TRUE(is_explained(LAMP, &self->frame, "ip link set can0 down", "is down"));
}

TEST_F(lamp, an_interface_without_fd_is_explained)
{
	EXPECT_TRUE(is_explained(LAMP, &self->frame,
				 "ip link set can0 down; ip link set can0 up type can fd off",
				 "is not in CAN FD mode"));
}

TEST_F(lamp, a_wrong_rate_is_explained)
{
	EXPECT_TRUE(is_explained(LAMP, &self->frame,
				 "ip link set can0 down; ip link set can0 up type can bitrate 500000",
				 "has the wrong bit rate"));
}

TEST_F(lamp, bus_off_under_load_heals_by_itself)
{
	lamp_play(LAMP, &self->frame, 20);
	inject_wire(LAMP, "bus-off");
	lamp_play(LAMP, &self->frame, 80);
	EXPECT_TRUE(lamp_becomes(LAMP, "offline", 0));
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

/* After so long the kernel has taken the queue away, and gives it back later than the carrier. */
TEST_F(lamp, a_restart_after_bus_off_does_not_take_the_interface_down)
{
	struct canfd_frame frame;
	int fd;

	run("ip link set can0 down; ip link set can0 up type can restart-ms 1500");
	ASSERT_TRUE(lamp_becomes(LAMP, "online", BACK_MS));
	fd = open_can();
	inject_wire(LAMP, "bus-off");
	EXPECT_TRUE(lamp_becomes(LAMP, "offline", OFFLINE_MS));
	EXPECT_TRUE(lamp_becomes(LAMP, "online", 1500 + BACK_MS));
	EXPECT_EQ(sizeof(frame), recv(fd, &frame, sizeof(frame), MSG_DONTWAIT));
	run(ADVICE " restart-ms 100");
}

TEST_F(lamp, a_renamed_interface_is_followed)
{
	lamp_light(LAMP, &self->frame);
	run("ip link set can0 down; ip link set can0 name lamp");
	EXPECT_TRUE(lamp_becomes(LAMP, "offline", OFFLINE_MS));
	run("ip link set lamp up");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
	run("ip link set lamp down; ip link set lamp name can0 up");
}

TEST_F(lamp, an_interface_can_be_unplugged_under_load)
{
	lamp_play(LAMP, &self->frame, 20);
	inject_wire(LAMP, "unplug");
	lamp_play(LAMP, &self->frame, 200);
	EXPECT_TRUE(lamp_becomes(LAMP, "offline", OFFLINE_MS));
	EXPECT_EQ(1, klog_count("is missing"));
	inject_wire(LAMP, "plug");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

TEST_F(lamp, an_interface_can_come_after_the_probe)
{
	lamp_unbind(LAMP);
	inject_wire(LAMP, "unplug");
	lamp_bind(LAMP);
	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);
	sleep_ms(3000);
	EXPECT_EQ(1, klog_count("is missing"));
	inject_wire(LAMP, "plug");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

TEST_F(lamp, no_stale_frame_plays_when_acknowledgements_return)
{
	struct frame dark;

	lamp_play(LAMP, &self->frame, 20);
	inject_wire(LAMP, "no-ack");
	lamp_play(LAMP, &self->frame, 300);
	EXPECT_TRUE(lamp_becomes(LAMP, "offline", 0));
	sleep_ms(3000);
	EXPECT_EQ(1, klog_count("nobody acknowledges on can0"));

	history_forget(LAMP);
	inject_wire(LAMP, "heal");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
	frame_fill(LAMP, &dark, 0);
	EXPECT_TRUE(pins_kept_to(LAMP, (const struct frame *[]){ &dark, &self->frame, NULL }));
}

/* A request that was stuck is answered when the wire heals, and nothing may cut into that. */
TEST_F(lamp, a_break_of_any_length_ends_without_a_collision)
{
	lamp_light(LAMP, &self->frame);
	for (int ms = 3; ms < 80; ms += 4) {
		inject_wire(LAMP, "no-ack");
		sleep_ms(ms);
		inject_wire(LAMP, "heal");
		sleep_ms(100);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 400));
	}
	EXPECT_TRUE(replies_were_respected(LAMP));
}

/* The chip is given up before its request is withdrawn, so the wake frame is the next. */
TEST_F(lamp, a_sync_frame_follows_a_reply_that_nobody_awaits_any_more)
{
	inject(last_chip(LAMP), "power off");
	sleep_ms(2000);
	inject_wire(LAMP, "no-ack");
	for (int ms = 0; strcmp(get(LAMP->chips[0].dir, "state"), "offline"); ms++) {
		ASSERT_LT(ms, OFFLINE_MS);
		sleep_ms(1);
	}
	inject_wire(LAMP, "heal");
	EXPECT_TRUE(becomes(LAMP->chips[0].dir, "state", "online", BACK_MS));
	EXPECT_TRUE(replies_were_respected(LAMP));
}

/*
 * Were it taken, the true answer would be left over for the next request, whatever that asks.
 * The late reply is this program's, so that its bytes can differ: it says that DIN is high.
 */
TEST_F(lamp, a_reply_that_was_given_up_does_not_answer_the_next_request)
{
	const struct canfd_frame late = { .can_id = 0x200, .len = 5, .data = { 0x80, 0, 0, 4 } };
	unsigned int hits = 0;
	int fd = open_can();

	put(LAMP->dir, "poll_ms", "10000");
	/* Downwards, or the link would learn to wait for it. */
	for (int us = 1600; us > 900; us -= 40) {
		const char *din;

		sleep_ms(20);
		wire_forget(LAMP);
		inject_wire(LAMP, "lose chip");
		if (!fork()) {
			sleep_until(now() + us * US);
			_exit(send(fd, &late, sizeof(late), 0) < 0);
		}
		din = get(LAMP->chips[0].dir, "din");
		wait(NULL);
		sleep_ms(1);

		if (came_between_tries(LAMP, late.can_id, 0x6e)) {
			EXPECT_STREQ("0", din);
			hits++;
		}
	}
	EXPECT_LT(0, hits);
}

TEST_F(lamp, frames_that_the_controller_drops_are_made_good)
{
	for (int i = 1; i < 8; i++) {
		inject_wire(LAMP, "fail %d", i);
		lamp_light(LAMP, &self->frame);
	}
}

/* More of them than the link ever has in flight */
TEST_F(lamp, wake_frames_that_the_controller_drops_are_sent_again)
{
	lamp_light(LAMP, &self->frame);
	put(LAMP->dir, "mode", "standby");
	inject_wire(LAMP, "fail 1 8");
	put(LAMP->dir, "mode", "run");
	sleep_ms(3000);
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

/* The frames that give a chip its chains have no reply. */
TEST_F(lamp, a_start_outlives_the_loss_of_any_of_its_first_frames)
{
	for (int passed = 0; passed < 12; passed++) {
		put(LAMP->dir, "mode", "standby");
		inject_wire(LAMP, "lose host %d", passed);
		put(LAMP->dir, "mode", "run");
		ASSERT_TRUE(lamp_becomes(LAMP, "online", BACK_MS));
		ASSERT_EQ(0x0400, model_register(&LAMP->chips[0], 0x1a));
	}
}

TEST_F(lamp, another_programs_frame_does_not_keep_the_lamp_asleep)
{
	lamp_light(LAMP, &self->frame);
	put(LAMP->dir, "mode", "standby");
	run("cansend can0 600##000");
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

/* Each time, other programs' sockets get ENETDOWN. */
TEST_F(lamp, a_lamp_without_power_leaves_the_interface_up_for_seconds_on_end)
{
	struct canfd_frame frame;
	int fd;

	inject_all(LAMP, "power off");
	sleep_ms(500);
	fd = open_can();
	sleep_ms(1400);
	inject_all(LAMP, "power on");
	EXPECT_TRUE(lamp_becomes(LAMP, "online", 100));
	EXPECT_EQ(sizeof(frame), recv(fd, &frame, sizeof(frame), MSG_DONTWAIT));
}

TEST_F(lamp, candump_sees_requests_and_replies)
{
	EXPECT_EQ(0, shell("candump -L -n 20 can0 | grep -qz '004##.19.*204##.80.*555##'"));
}

TEST_F(lamp, frames_from_other_nodes_do_no_harm)
{
	inject_wire(LAMP, "garbage 300");
	lamp_play(LAMP, &self->frame, 100);
	lamp_sync(LAMP);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_EQ(0, lamp_statistic(LAMP, "recoveries"));
}

TEST_F(lamp, nothing_is_lost_when_another_program_fills_the_queue)
{
	struct canfd_frame other = { .can_id = 0x600, .len = 8 };
	int fd = open_can();

	for (int i = 0; i < 20; i++) {
		while (send(fd, &other, sizeof(other), MSG_DONTWAIT) > 0)
			;
		EXPECT_EQ(ENOBUFS, errno);
		frame_random(LAMP, &self->frame);
		frame_write(LAMP, &self->frame);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 10));
	}
	EXPECT_EQ(0, lamp_statistic(LAMP, "recoveries"));

	/* The program knows nothing of replies, so it may have sent over one. */
	violations_forget(LAMP);
}

TEST_HARNESS_MAIN
