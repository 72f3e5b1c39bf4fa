// SPDX-License-Identifier: GPL-2.0
/*
 * Attaching, detaching, unplugging and unloading on each kind of wire, with
 * files held open, calls blocked in them and triggers running. KASAN, lockdep
 * and kmemleak are most of the judges.
 *
 * boards: empty
 */
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "abuse.h"

#define WIRE		"/sys/kernel/config/ledbus-sim/desk"
#define SIM		"/sys/kernel/debug/ledbus-sim/desk"
#define BUS		"/sys/kernel/config/ledbus/lamp"
#define LED		"/sys/class/leds/only"
#define LDISC		29

FIXTURE(wire) {
};

FIXTURE_VARIANT(wire) {
	const char *link;
	const char *vendor;
	const char *chip;
	unsigned int address;
};

FIXTURE_VARIANT_ADD(wire, tty) { "tty", "silergy", "sa33756", 1 };
FIXTURE_VARIANT_ADD(wire, can) { "can", "st", "l99ldlh32", 4 };
FIXTURE_VARIANT_ADD(wire, i2c) { "i2c", "awinic", "aw9120", 44 };

static bool is_tty(void)
{
	return !strcmp(get(BUS, "link"), "tty");
}

static void name_port(void)
{
	put(BUS, "port", "%s%s", is_tty() ? "/dev/" : "", get(WIRE, "device"));
}

FIXTURE_SETUP(wire)
{
	ASSERT_EQ(0, shell("mkdir -p " WIRE " " BUS "/chip/led"));
	put(WIRE, "chips", "%s %u", variant->chip, variant->address);
	put(WIRE, "live", "1");

	put(BUS, "compatible", "%s,%s", variant->vendor, variant->chip);
	put(BUS, "link", "%s", variant->link);
	put(BUS "/chip", "properties", "reg %u", variant->address);
	put(BUS "/chip/led", "properties", "reg 0\nlabel \"only\"");
	name_port();
}

FIXTURE_TEARDOWN(wire)
{
	shell("ledbus detach --all; rmdir " WIRE);
}

/* With @nth, that allocation fails. Returns whether the kernel came as far. */
static bool go_live(unsigned int nth)
{
	int tty = is_tty() ? open_in("", get(BUS, "port"), O_RDWR | O_NOCTTY) : -1;
	int live = open_in(BUS, "live", O_WRONLY);
	bool reached;
	int error;

	if (tty >= 0 && ioctl(tty, TIOCSETD, &(int){ LDISC }))
		fail("cannot set the line discipline: %m");

	reached = write_failing(live, "1", nth, &error);
	if (error && !nth)
		fail("cannot attach: %s", strerror(error));

	close(live);
	if (tty >= 0)
		close(tty);
	return reached;
}

static bool nothing_is_left(void)
{
	return !exists(LED, "brightness") && !exists("/sys/class/ledbus", "ledbus0") &&
	       !exists("/sys/kernel/software_nodes", "node0");
}

static bool lights(unsigned int address)
{
	int64_t end = now() + 2 * SECOND;

	put(LED, "brightness", "42");
	while (strtol(get(text(SIM "/%u", address), "outputs"), NULL, 10) != 42 && now() < end)
		sleep_ms(20);
	return now() < end || note("the level does not reach the pin");
}

/* Each of these goes on until it fails, and tells whether that was for the right reason. */
static bool write_frames(int device)
{
	uint16_t frame[MAX_CHANNELS] = {};
	ssize_t size = read(device, frame, sizeof(frame));

	while (size > 0 && write(device, frame, size) > 0)
		sleep_ms(1);
	return errno == ENODEV;
}

static bool sync_frames(int device)
{
	while (!fsync(device) || errno != ENODEV)
		sleep_ms(5);
	return true;
}

static bool poll_frames(int device)
{
	struct pollfd watched = { .fd = device };

	return poll(&watched, 1, -1) == 1 && watched.revents & POLLHUP;
}

static void start_users(void)
{
	static bool (* const users[])(int device) = { write_frames, sync_frames, poll_frames };
	int device = open_in("/dev", "ledbus0", O_RDWR);

	put(LED, "trigger", "timer");
	for (size_t i = 0; i < COUNT_OF(users); i++)
		if (!spawn())
			_exit(!users[i](device));
	close(device);
}

static bool children_end_well(void)
{
	int status;

	while (wait(&status) > 0)
		if (status)
			return note("a child ended with status %#x", status);
	return true;
}

enum ending { DETACH, UNPLUG, BOTH_AT_ONCE, UNLOAD, ENDINGS };

TEST_F_TIMEOUT(wire, users_are_let_go_however_the_bus_ends, FOR_DAYS)
{
	for (unsigned int round = 0; round < scaled(ENDINGS, 340); round++) {
		enum ending ending = round % ENDINGS;

		go_live(0);
		start_users();
		sleep_until(now() + random_below(60000) * US);

		if (ending == UNPLUG)
			put(SIM, "inject", "unplug");
		if (ending == UNLOAD)
			ASSERT_EQ(0, shell("rmmod leds-%s", variant->chip));
		if (ending == BOTH_AT_ONCE && !spawn()) {
			put(SIM, "inject", "unplug");
			_exit(0);
		}
		if (ending == BOTH_AT_ONCE)
			sleep_until(now() + random_below(2) * random_below(2000) * US);
		put(BUS, "live", "0");

		ASSERT_TRUE(children_end_well()) TH_LOG("in round %u", round);
		ASSERT_TRUE(nothing_is_left()) TH_LOG("in round %u", round);
		if (ending == UNLOAD)
			ASSERT_EQ(0, shell("modprobe leds-%s", variant->chip));
		if (ending == UNPLUG || ending == BOTH_AT_ONCE)
			put(SIM, "inject", "plug");
		name_port();
	}

	go_live(0);
	ASSERT_TRUE(lights(variant->address));
}

TEST_F_TIMEOUT(wire, running_out_of_memory_leaves_nothing_behind, FOR_DAYS)
{
	unsigned int refused = 0;

	put(FAILSLAB, "ignore-gfp-wait", "0");
	put(FAILSLAB, "verbose", "0");
	put("/sys/kernel/debug/fail_page_alloc", "verbose", "0");

	for (unsigned int nth = 1; go_live(nth); nth += 1 + random_below(scaled(nth / 2 + 1, 1))) {
		refused += !get_number(BUS, "live");
		put(BUS, "live", "0");
		ASSERT_TRUE(nothing_is_left()) TH_LOG("allocation %u", nth);
	}
	EXPECT_GT(refused, 3);
	ASSERT_TRUE(lights(variant->address));
}

TEST_HARNESS_MAIN
