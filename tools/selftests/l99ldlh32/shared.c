// SPDX-License-Identifier: GPL-2.0
/*
 * Other senders on the lamp's CAN wire, and a wire that is broken in one direction.
 *
 * boards: l99ldlh32-8 l99ldlh32-8@mcp251xfd
 */
#include <signal.h>
#include <sys/wait.h>

#include "l99ldlh32/can.h"

#define FOREIGN_ID	0x600

static pid_t send_every(unsigned int ms)
{
	const struct canfd_frame frame = { .can_id = FOREIGN_ID, .len = 8 };
	int fd = open_can();
	pid_t pid = fork();

	if (pid)
		return pid;

	for (int64_t next = now();; next += ms * MS) {
		sleep_until(next);
		/* The first call may only report that the interface was down. */
		if (send(fd, &frame, sizeof(frame), MSG_DONTWAIT) < 0)
			send(fd, &frame, sizeof(frame), MSG_DONTWAIT);
	}
}

static void stop(pid_t sender)
{
	kill(sender, SIGKILL);
	waitpid(sender, NULL, 0);
}

static unsigned int foreign_frames(const struct lamp *lamp)
{
	unsigned int count = 0;
	struct packet packet;

	for (FILE *log = wire_open(lamp); wire_next(log, &packet);)
		count += packet.id == FOREIGN_ID;
	return count;
}

/* Leaves the lamp idle, and then keeps it busy. That takes about 600 ms. */
static bool carries_on(struct lamp *lamp, struct frame *frame)
{
	inject_all(lamp, "forget");
	sleep_ms(300);
	lamp_play(lamp, frame, 300);
	lamp_sync(lamp);
	return pins_show(lamp, frame, 0) && within("trips", watchdog_trips(lamp), 0, 0) &&
	       within("recoveries", lamp_statistic(lamp, "recoveries"), 0, 0);
}

LAMP_FIXTURE(lamp, NULL);

TEST_F(lamp, frames_that_fill_the_queue_in_standby_do_not_keep_the_lamp_asleep)
{
	const struct canfd_frame other = { .can_id = FOREIGN_ID, .len = 8 };
	int fd;

	lamp_light(LAMP, &self->frame);
	put(LAMP->dir, "mode", "standby");
	sleep_ms(10);
	fd = open_can();
	for (int i = 0; i < 30; i++)
		send(fd, &other, sizeof(other), MSG_DONTWAIT);
	EXPECT_EQ(ENOBUFS, errno);
	close(fd);
	sleep_ms(100);

	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

/* The chips do not acknowledge it, so it blocks the controller. */
TEST_F(lamp, a_classic_frame_trips_no_watchdog)
{
	const struct can_frame classic = { .can_id = FOREIGN_ID, .len = 8 };

	lamp_light(LAMP, &self->frame);
	inject_all(LAMP, "forget");
	for (int i = 0; i < 8; i++) {
		int fd = open_can();

		ASSERT_EQ(sizeof(classic), send(fd, &classic, sizeof(classic), 0));
		close(fd);
		if (i % 2)
			lamp_play(LAMP, &self->frame, 61);
		else
			sleep_ms(61);
	}

	lamp_sync(LAMP);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_EQ(0, watchdog_trips(LAMP));
	EXPECT_EQ(0, lamp_statistic(LAMP, "recoveries"));
	violations_forget(LAMP);
}

TEST_F(lamp, a_thousand_frames_a_second_from_a_program_trip_no_watchdog)
{
	pid_t sender = send_every(1);

	EXPECT_TRUE(carries_on(LAMP, &self->frame));
	stop(sender);
	EXPECT_TRUE(within("its frames", foreign_frames(LAMP), 590, 800));

	/* The program knows nothing of replies, so it sends over some. */
	sleep_ms(10);
	violations_forget(LAMP);
}

TEST_F(lamp, a_thousand_frames_a_second_from_a_node_trip_no_watchdog)
{
	inject_wire(LAMP, "traffic 1000");
	EXPECT_TRUE(carries_on(LAMP, &self->frame));
	EXPECT_TRUE(within("its frames", foreign_frames(LAMP), 590, 800));
}

TEST_F(lamp, classic_frames_from_a_node_trip_no_watchdog)
{
	inject_wire(LAMP, "traffic 1000 classic");
	EXPECT_TRUE(carries_on(LAMP, &self->frame));
}

TEST_F(lamp, a_wire_broken_in_one_direction_leaves_no_stale_level)
{
	static const char *const breaks[] = { "cut chip", "cut host", "late 1000000" };
	struct frame limp_home;

	frame_limp_home(LAMP, &limp_home);
	for (size_t i = 0; i < COUNT_OF(breaks); i++) {
		lamp_light(LAMP, &self->frame);
		inject_wire(LAMP, "%s", breaks[i]);
		EXPECT_TRUE(pins_show(LAMP, &limp_home, 200));

		history_forget(LAMP);
		sleep_ms(1000);
		EXPECT_TRUE(lamp_becomes(LAMP, "offline", 0));
		EXPECT_TRUE(pins_kept_to(LAMP, (const struct frame *[]){ &limp_home, NULL }));

		inject_wire(LAMP, "heal");
		ASSERT_TRUE(lamp_becomes(LAMP, "online", 2 * BACK_MS));
	}
}

/* Its frames get stuck whenever the chips sleep, which must not pass for a lamp without power. */
TEST_F(lamp, a_program_does_not_delay_the_return_of_a_wire_that_was_broken)
{
	pid_t sender = send_every(50);

	lamp_light(LAMP, &self->frame);
	inject_wire(LAMP, "cut chip");
	sleep_ms(1000);
	inject_wire(LAMP, "heal");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
	EXPECT_EQ(0, klog_count("nobody acknowledges"));

	stop(sender);
	sleep_ms(10);
	violations_forget(LAMP);
}

TEST_HARNESS_MAIN
