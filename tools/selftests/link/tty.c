// SPDX-License-Identifier: GPL-2.0
/*
 * Other programs that open a bus's tty cannot wedge the bus.
 *
 * boards: empty
 */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include <kselftest_harness.h>

#include "lib/util.h"

#define WIRE	"/sys/kernel/config/ledbus-sim/desk"
#define MODEL	"/sys/kernel/debug/ledbus-sim/desk/0"
#define LED	"/sys/class/leds/lamp.0::channel-0"
#define NOBODY	65534

FIXTURE(tty) {
	char path[32];
};

FIXTURE_SETUP(tty)
{
	ASSERT_EQ(0, mkdir(WIRE, 0755));
	put(WIRE, "chips", "sa33756 0");
	put(WIRE, "live", "1");
	snprintf(self->path, sizeof(self->path), "/dev/%s", get(WIRE, "device"));
	ASSERT_EQ(0, chmod(self->path, 0666));
}

FIXTURE_TEARDOWN(tty)
{
	shell("ledbus detach --all");
	rmdir(WIRE);
}

static bool add_bus(const char *path)
{
	return !shell("ledbus attach %s sa33756 --label lamp >/dev/null", path);
}

static bool lights(unsigned int level)
{
	put(LED, "brightness", "%u", level);
	return becomes(MODEL, "outputs", text("%u 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0", level), 1000);
}

/* Returns a descriptor, or a negative errno. */
static int open_as_nobody(const char *path)
{
	int fd;

	if (seteuid(NOBODY))
		fail("cannot become nobody: %m");
	fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
	if (fd < 0)
		fd = -errno;
	if (seteuid(0))
		fail("cannot become root again: %m");
	return fd;
}

TEST_F(tty, a_user_cannot_open_it_until_the_bus_is_detached)
{
	int root = open_in("", self->path, O_RDWR | O_NOCTTY);
	int fd;

	ASSERT_TRUE(add_bus(self->path));
	ASSERT_EQ(-EBUSY, open_as_nobody(self->path));

	ASSERT_EQ(0, shell("ledbus detach lamp"));
	fd = open_as_nobody(self->path);
	ASSERT_LE(0, fd);
	close(fd);
	close(root);
}

TEST_F(tty, a_user_who_had_it_open_is_hung_up)
{
	int fd = open_as_nobody(self->path);

	ASSERT_LE(0, fd);
	ASSERT_TRUE(add_bus(self->path));
	EXPECT_EQ(-1, ioctl(fd, TIOCSBRK));
	EXPECT_EQ(-1, ioctl(fd, TIOCSETD, &(int){ 0 }));
	ASSERT_TRUE(lights(55));
	close(fd);
}

TEST_F(tty, a_break_that_root_leaves_on_is_ended)
{
	int fd;

	ASSERT_TRUE(add_bus(self->path));
	fd = open_in("", self->path, O_RDWR | O_NOCTTY);
	ASSERT_EQ(0, ioctl(fd, TIOCSBRK));
	close(fd);
	ASSERT_TRUE(lights(55));
}

TEST_HARNESS_MAIN
