// SPDX-License-Identifier: GPL-2.0
/*
 * A bus on a pty, whose master a process of ours joins to a simulated wire.
 *
 * boards: empty
 */
#include <asm/termbits.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include <kselftest_harness.h>

#include "lib/util.h"

#define WIRE	"/sys/kernel/config/ledbus-sim/desk"
#define SIM	"/sys/kernel/debug/ledbus-sim/desk"
#define BUS	"/sys/kernel/config/ledbus/lamp"
#define LDISC	29

FIXTURE(pty) {
	int master;
	char slave[32];
	pid_t bridge;
};

FIXTURE_SETUP(pty)
{
	self->master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
	ASSERT_EQ(0, unlockpt(self->master));
	ASSERT_EQ(0, ptsname_r(self->master, self->slave, sizeof(self->slave)));
}

FIXTURE_TEARDOWN(pty)
{
	shell("ledbus detach --all");
	if (self->bridge) {
		kill(self->bridge, SIGKILL);
		waitpid(self->bridge, NULL, 0);
	}
	rmdir(WIRE);
	close(self->master);
}

static _Noreturn void copy_both_ways(int master, int port)
{
	struct pollfd ends[] = { { master, POLLIN }, { port, POLLIN } };
	char data[4096];

	for (;;) {
		poll(ends, 2, -1);
		for (int i = 0; i < 2; i++) {
			ssize_t len = ends[i].revents ? read(ends[i].fd, data, sizeof(data)) : 0;

			/* The master reads an error for as long as nobody has the slave open. */
			if (len < 0)
				sleep_ms(1);
			else if (len && write(ends[!i].fd, data, len) != len)
				_exit(1);
		}
	}
}

static pid_t start_bridge(int master, const char *chips, unsigned int rate, tcflag_t format)
{
	struct termios2 settings = {
		.c_cflag = CS8 | CLOCAL | CREAD | BOTHER | format,
		.c_ispeed = rate,
		.c_ospeed = rate,
		.c_cc[VMIN] = 1,
	};
	pid_t pid;
	int port;

	shell("mkdir " WIRE);
	put(WIRE, "chips", "%s", chips);
	put(WIRE, "live", "1");
	port = open_in("/dev", get(WIRE, "device"), O_RDWR | O_NOCTTY);
	if (ioctl(port, TCSETS2, &settings))
		fail("cannot set the wire's format");

	pid = fork();
	if (!pid)
		copy_both_ways(master, port);
	close(port);
	return pid;
}

static bool lights(const char *slave, const char *type, const char *pins)
{
	return !shell("ledbus attach %s %s --label lamp >/dev/null", slave, type) &&
	       !shell("ledbus set lamp.0::channel-1 55") && becomes(SIM "/0", "outputs", pins, 0);
}

TEST_F(pty, an_sa33756_is_found_and_lights_through_it)
{
	self->bridge = start_bridge(self->master, "sa33756 0", 1000000, 0);
	ASSERT_EQ(0, shell("ledbus scan %s --type sa33756 | grep -q '^.chip 0'", self->slave));
	ASSERT_TRUE(lights(self->slave, "sa33756", "0 55 0 0 0 0 0 0 0 0 0 0 0 0 0 0"));
}

TEST_F(pty, an_sa33756_is_not_put_to_sleep_where_no_break_could_wake_it)
{
	self->bridge = start_bridge(self->master, "sa33756 0", 1000000, 0);
	ASSERT_TRUE(lights(self->slave, "sa33756", "0 55 0 0 0 0 0 0 0 0 0 0 0 0 0 0"));
	put("/sys/class/ledbus/ledbus0", "sleep_in_standby", "1");
	put("/sys/class/ledbus/ledbus0", "mode", "standby");
	sleep_ms(100);
	EXPECT_TRUE(klog_has("could not wake them"));
	put("/sys/class/ledbus/ledbus0", "mode", "run");
	EXPECT_TRUE(becomes(SIM "/0", "outputs", "0 55 0 0 0 0 0 0 0 0 0 0 0 0 0 0", 500));
}

TEST_F(pty, replies_that_come_16_ms_late_are_no_timeouts)
{
	self->bridge = start_bridge(self->master, "sa33756 0", 1000000, 0);
	put(SIM, "inject", "usb 16");
	ASSERT_TRUE(lights(self->slave, "sa33756", "0 55 0 0 0 0 0 0 0 0 0 0 0 0 0 0"));
	sleep_ms(1000);
	EXPECT_EQ(0, get_number("/sys/class/ledbus/ledbus0/statistics", "timeouts"));
}

TEST_F(pty, a_max25608_needs_no_parity_of_it)
{
	self->bridge = start_bridge(self->master, "max25608 0", 500000, PARENB | CSTOPB);
	ASSERT_TRUE(lights(self->slave, "max25608", "0 55 0 0 0 0 0 0 0 0 0 0"));
}

TEST_F(pty, an_ind83080s_break_is_a_zero_before_the_sync_byte)
{
	unsigned char data[2];

	ASSERT_EQ(0, shell("ledbus attach %s ind83080 --timeout 0 >/dev/null", self->slave));
	sleep_ms(100);
	ASSERT_EQ(sizeof(data), read(self->master, data, sizeof(data)));
	EXPECT_EQ(0x00, data[0]);
	EXPECT_EQ(0x55, data[1]);
}

TEST_F(pty, closing_the_master_in_mid_frame_ends_the_bus)
{
	uint16_t frame[16] = {};
	int device, sent = 0;

	self->bridge = start_bridge(self->master, "sa33756 0", 1000000, 0);
	ASSERT_EQ(0, shell("ledbus attach %s sa33756 --label lamp >/dev/null", self->slave));
	close(self->master);
	self->master = -1;

	device = open_in("/dev", "ledbus0", O_WRONLY);
	for (; write(device, frame, sizeof(frame)) > 0; frame[0] = ++sent % 1000) {
		if (sent == 20)
			kill(self->bridge, SIGKILL);
		ASSERT_LT(sent, 1000);
	}
	EXPECT_EQ(ENODEV, errno);
	EXPECT_GE(sent, 20);
	waitpid(self->bridge, NULL, 0);
	self->bridge = 0;
	EXPECT_STREQ("0", get(BUS, "live"));
}

TEST_F(pty, detaching_gives_the_tty_its_ordinary_discipline_back)
{
	int slave = open_in("", self->slave, O_RDWR | O_NOCTTY), ldisc;

	ASSERT_EQ(0, shell("ledbus attach %s sa33756 --timeout 0 >/dev/null", self->slave));
	ioctl(slave, TIOCGETD, &ldisc);
	ASSERT_EQ(LDISC, ldisc);
	ASSERT_EQ(0, shell("ledbus detach --all"));
	ioctl(slave, TIOCGETD, &ldisc);
	EXPECT_EQ(0, ldisc);
}

TEST_F(pty, another_discipline_ends_the_bus)
{
	int slave = open_in("", self->slave, O_RDWR | O_NOCTTY);

	ASSERT_EQ(0, shell("ledbus attach %s sa33756 -l lamp --timeout 0 >/dev/null", self->slave));
	ASSERT_EQ(0, ioctl(slave, TIOCSETD, &(int){ 0 }));
	EXPECT_TRUE(becomes(BUS, "live", "0", 0));
	EXPECT_FALSE(exists("/sys/class/leds", "lamp.0::channel-0"));
}

TEST_F(pty, the_master_refuses_the_discipline)
{
	ASSERT_EQ(-1, ioctl(self->master, TIOCSETD, &(int){ LDISC }));
	EXPECT_EQ(EOPNOTSUPP, errno);
}

TEST_HARNESS_MAIN
