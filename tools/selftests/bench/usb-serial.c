// SPDX-License-Identifier: GPL-2.0
/*
 * The bench's USB serial adapters keep the limits of real ones. No lamp is attached.
 *
 * boards: empty
 */
#include <asm/termbits.h>
#include <fcntl.h>
#include <kselftest_harness.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "lib/bench.h"

#define CONFIG		"/sys/kernel/config/ledbus-sim/adapter"
#define WIRE		"/sys/kernel/debug/ledbus-sim/adapter"
#define RATE		1000000
#define CHAR_NS		10000

FIXTURE(adapter) {
	struct lamp lamp;	/* only its wire is set, for the log */
	int fd;
};

FIXTURE_VARIANT(adapter) {
	const char *name;
	bool is_ftdi;
	unsigned int latency_ms;	/* of a packet that is not full */
	unsigned int tx_size;
	const char *rounded_format;	/* when asked for 1,900,000 bit/s */
};

FIXTURE_VARIANT_ADD(adapter, ftdi) { "ftdi", true, 16, 128, "8N1:2000000" };
FIXTURE_VARIANT_ADD(adapter, cdc_acm) { "cdc-acm", false, 1, 256, "8N1:1920000" };

static void set_rate(int fd, unsigned int rate)
{
	struct termios2 termios = {
		.c_cflag = BOTHER | CS8 | CLOCAL | CREAD,
		.c_ispeed = rate,
		.c_ospeed = rate,
		.c_cc[VMIN] = 1,
	};

	if (ioctl(fd, TCSETS2, &termios))
		fail("cannot set the rate: %m");
}

static void send_bytes(int fd, size_t count)
{
	uint8_t bytes[2048];

	for (size_t i = 0; i < count; i++)
		bytes[i] = i % 251;
	if (write(fd, bytes, count) != (ssize_t)count)
		fail("cannot write: %m");
}

/* Whether the bytes of send_bytes() come back */
static bool echo_comes(int fd, size_t count)
{
	struct pollfd waiter = { .fd = fd, .events = POLLIN };
	uint8_t bytes[2048];

	for (size_t done = 0; done < count;) {
		ssize_t length = poll(&waiter, 1, 100) == 1 ? read(fd, bytes, count - done) : 0;

		if (length <= 0)
			return note("only %zu of %zu bytes came", done, count);
		for (ssize_t i = 0; i < length; i++, done++)
			if (bytes[i] != done % 251)
				return note("byte %zu is wrong", done);
	}
	return true;
}

/* The time for one byte to come back, just after the last has restarted the latency timer */
static int64_t round_trip(int fd)
{
	int64_t start = 0;

	for (unsigned int i = 0; i < 3; i++) {
		start = now();
		send_bytes(fd, 1);
		if (!echo_comes(fd, 1))
			fail("no echo");
	}
	return now() - start;
}

static struct packet *first_packet(const struct lamp *lamp)
{
	static struct packet packet;
	FILE *log = wire_open(lamp);

	if (!wire_next(log, &packet))
		fail("the wire's log is empty");
	fclose(log);
	return &packet;
}

FIXTURE_SETUP(adapter)
{
	ASSERT_EQ(0, shell("mkdir " CONFIG));
	put(CONFIG, "chips", "sa33756 0 powered-off");
	put(CONFIG, "options", "echo controller=%s", variant->name);
	put(CONFIG, "live", "1");
	strcpy(self->lamp.wire, WIRE);
	self->fd = open_in("/dev", get(WIRE, "device"), O_RDWR | O_NOCTTY);
	set_rate(self->fd, RATE);
}

FIXTURE_TEARDOWN(adapter)
{
	close(self->fd);
	EXPECT_EQ(0, shell("rmdir " CONFIG));
}

TEST_F(adapter, a_short_reply_waits_for_the_latency_timer)
{
	int64_t timer = variant->latency_ms * MS;

	EXPECT_TRUE(within("the round trip", round_trip(self->fd), timer - 100 * US,
			   timer + MS + 100 * US));

	if (variant->is_ftdi) {
		put(text("/sys/class/tty/%s/device", get(WIRE, "device")), "latency_timer", "2");
		EXPECT_TRUE(within("the round trip", round_trip(self->fd), 1900 * US, 3100 * US));
	}
}

TEST_F(adapter, a_stream_has_no_pause_and_loses_nothing)
{
	struct packet *packet;

	send_bytes(self->fd, 2000);
	ASSERT_TRUE(echo_comes(self->fd, 2000));
	packet = first_packet(&self->lamp);
	EXPECT_EQ(2000, packet->length);
	EXPECT_EQ(2000 * CHAR_NS, packet->end - packet->start);
}

TEST_F(adapter, the_rate_is_that_of_the_nearest_divisor)
{
	set_rate(self->fd, 1900000);
	round_trip(self->fd);
	EXPECT_STREQ(variant->rounded_format, first_packet(&self->lamp)->format);
}

TEST_F(adapter, a_break_lasts_from_one_control_request_to_the_next)
{
	struct packet *packet;

	ASSERT_EQ(0, ioctl(self->fd, TIOCSBRK));
	ASSERT_EQ(0, ioctl(self->fd, TIOCCBRK));
	sleep_ms(1);
	packet = first_packet(&self->lamp);
	EXPECT_TRUE(packet->has_break);
	EXPECT_TRUE(within("the break", packet->end - packet->start, 800 * US, 1200 * US));
}

/* The tty core drains before a break, but only an FTDI adapter can say when it is empty. */
TEST_F(adapter, a_break_destroys_what_the_host_cannot_see_in_the_buffer)
{
	set_rate(self->fd, 9600);
	send_bytes(self->fd, variant->tx_size);
	ASSERT_EQ(0, ioctl(self->fd, TIOCSBRK));
	ASSERT_EQ(0, ioctl(self->fd, TIOCCBRK));
	EXPECT_EQ(!variant->is_ftdi, !!strstr(get(WIRE, "violations"), "a break destroyed"));
}

TEST_F(adapter, the_host_waits_while_the_buffer_is_full)
{
	int unsent;

	set_rate(self->fd, 1200);
	send_bytes(self->fd, variant->tx_size);
	sleep_ms(5);
	ASSERT_EQ(0, ioctl(self->fd, TIOCOUTQ, &unsent));
	EXPECT_EQ(0, unsent);

	send_bytes(self->fd, 64);
	sleep_ms(100);
	ASSERT_EQ(0, ioctl(self->fd, TIOCOUTQ, &unsent));
	EXPECT_GT(unsent, 0);
	set_rate(self->fd, RATE);
}

TEST_HARNESS_MAIN
