// SPDX-License-Identifier: GPL-2.0
/*
 * The UARTs with registers keep their real limits, seen through the kernel's drivers.
 *
 * boards: tools/selftests/bench/bare.dts@pl011 tools/selftests/bench/bare.dts@pl011-16
 * boards: tools/selftests/bench/bare.dts@16550a tools/selftests/bench/bare.dts@imx
 * vm: --skip leds-*
 */
#include <asm/termbits.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "lib/fixture.h"

#define BAUD		1000000
#define CHAR_NS		(10 * US)
#define LATENCY_NS	(50 * US)
#define BURST		200

static const struct device {
	const char *name;
	unsigned int fifo;
	unsigned int for_950000;	/* the rate that it gives when asked for that */
	unsigned int timeout_bits;
	bool pauses;			/* it runs dry before a timely interrupt refills it */
	bool spoils_breaks;
} devices[] = {
	{ "pl011", 32, 950495, 32, .spoils_breaks = true },
	{ "pl011-16", 16, 950495, 32, .spoils_breaks = true },
	{ "16550a", 16, 1000000, 40, .pauses = true },
	{ "imx", 32, 950000, 80 },
};

FIXTURE(uart) {
	const struct device *device;
	struct lamp bare;
	int fd;
};

#define WIRE	(&self->bare)

static void set_rate(int fd, unsigned int baud)
{
	struct termios2 settings = {
		.c_cflag = BOTHER | CS8 | CREAD | CLOCAL,
		.c_ispeed = baud,
		.c_ospeed = baud,
	};

	if (ioctl(fd, TCSETS2, &settings))
		fail("cannot set the rate: %m");
}

static int open_port(const struct lamp *bare)
{
	int fd = open_in("/dev", get(bare->wire, "device"), O_RDWR | O_NOCTTY | O_NONBLOCK);

	set_rate(fd, BAUD);
	return fd;
}

FIXTURE_SETUP(uart)
{
	const char *name = getenv("LEDBUS_CONTROLLER") ?: "";

	for (unsigned int i = 0; i < COUNT_OF(devices); i++)
		if (!strcmp(devices[i].name, name))
			self->device = &devices[i];
	ASSERT_NE(NULL, self->device);

	strcpy(WIRE->wire, "/sys/kernel/debug/ledbus-sim/bare");
	inject_wire(WIRE, "heal");
	inject_wire(WIRE, "echo off");
	self->fd = open_port(WIRE);
	wire_forget(WIRE);
	violations_forget(WIRE);
}

FIXTURE_TEARDOWN(uart)
{
	close(self->fd);
}

/* Sends @count bytes. Returns how many runs the line shows, and the first of them. */
static unsigned int send_bytes(int fd, const struct lamp *bare, size_t count, struct packet *first)
{
	static const uint8_t bytes[BURST];
	static struct packet packet;
	unsigned int runs = 0;
	size_t sent = 0;

	if (write(fd, bytes, count) != count)
		fail("cannot write: %m");
	sleep_ms(50);

	for (FILE *log = wire_open(bare); wire_next(log, &packet); sent += packet.length)
		if (!runs++)
			*first = packet;
	if (sent != count)
		fail("%zu of %zu bytes were sent", sent, count);
	return runs;
}

TEST_F(uart, the_line_has_the_rate_that_the_divisor_gives)
{
	struct packet first;

	set_rate(self->fd, 950000);
	send_bytes(self->fd, WIRE, 1, &first);
	ASSERT_STREQ(text("8N1:%u", self->device->for_950000), first.format);
}

TEST_F(uart, timely_interrupts_keep_all_but_a_16550a_sending)
{
	struct packet first;
	unsigned int runs = send_bytes(self->fd, WIRE, BURST, &first);

	ASSERT_EQ(self->device->pauses ? BURST / self->device->fifo + 1 : 1, runs);
}

TEST_F(uart, a_late_interrupt_leaves_a_pause_after_one_fifo)
{
	unsigned int fifo = self->device->fifo;
	struct packet first;

	inject_wire(WIRE, "latency 400");
	ASSERT_GT(send_bytes(self->fd, WIRE, BURST, &first), 1);
	/* The shift register holds one more. */
	ASSERT_TRUE(within("the first run", first.length, fifo, fifo + 1));
}

TEST_F(uart, a_lone_byte_arrives_after_the_receive_timeout)
{
	int64_t due = CHAR_NS + self->device->timeout_bits * SECOND / BAUD + LATENCY_NS;
	struct pollfd waiter = { .fd = self->fd, .events = POLLIN };
	int64_t start;

	inject_wire(WIRE, "garbage 1 55");
	start = now();
	ASSERT_EQ(1, poll(&waiter, 1, 10));
	ASSERT_TRUE(within("the wait in ns", now() - start, due - 5 * US, due + 5 * US));
}

TEST_F(uart, a_late_interrupt_loses_what_the_fifo_cannot_hold)
{
	uint8_t bytes[BURST];

	inject_wire(WIRE, "garbage %u 55", BURST);
	sleep_ms(10);
	ASSERT_EQ(BURST, read(self->fd, bytes, sizeof(bytes)));

	inject_wire(WIRE, "latency 5000");
	inject_wire(WIRE, "garbage %u 55", BURST);
	sleep_ms(10);
	/* A driver may add a zero to mark the loss. */
	ASSERT_TRUE(within("the bytes read", read(self->fd, bytes, sizeof(bytes)),
			   self->device->fifo, self->device->fifo + 1));
}

/* Returns how long the line was low. */
static int64_t send_break(int fd, const struct lamp *bare, int64_t ns)
{
	static struct packet packet;
	int64_t low = 0;

	wire_forget(bare);
	ioctl(fd, TIOCSBRK);
	sleep_until(now() + ns);
	ioctl(fd, TIOCCBRK);
	sleep_ms(10);

	for (FILE *log = wire_open(bare); wire_next(log, &packet);)
		if (packet.has_break)
			low += packet.end - packet.start;
	return low;
}

TEST_F(uart, a_pl011_spoils_a_break_of_less_than_two_characters)
{
	/* At this rate a character takes 1 ms, which dwarfs the time of a system call. */
	set_rate(self->fd, 10000);
	/* The bench records no violation just after it has disturbed the wire. */
	sleep_ms(150);

	ASSERT_TRUE(within("a long break", send_break(self->fd, WIRE, 2 * MS), 2 * MS, 2100 * US));
	ASSERT_TRUE(no_violations(WIRE));

	if (self->device->spoils_breaks) {
		ASSERT_EQ(100 * US, send_break(self->fd, WIRE, 1800 * US));
		ASSERT_NE(NULL, strstr(get(WIRE->wire, "violations"), "a PL011 needs"));
	} else {
		ASSERT_GE(send_break(self->fd, WIRE, 1800 * US), 1800 * US);
	}
}

TEST_F(uart, it_can_be_unplugged_while_open_and_plugged_in_again)
{
	struct packet first;

	inject_wire(WIRE, "unplug");
	ASSERT_EQ(-1, write(self->fd, "", 1));
	close(self->fd);
	sleep_ms(10);

	inject_wire(WIRE, "plug");
	sleep_ms(10);
	self->fd = open_port(WIRE);
	ASSERT_EQ(1, send_bytes(self->fd, WIRE, 4, &first));
}

TEST_HARNESS_MAIN
