// SPDX-License-Identifier: GPL-2.0
/* The actors of a storm: writers, a neighbour on the wire, and those that strike. */
#include <fcntl.h>
#include <linux/can/raw.h>
#include <linux/i2c-dev.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/storm.h"

#define WRITE_EVERY_MS		60
/* Now and then a writer goes at full speed, for longer than a neighbour may wait. */
#define BURST_MS		50
#define BURST_FRAMES		32
#define NEIGHBOUR_EVERY_MS	50
#define NEIGHBOUR_CAN_ID	0x600
#define NEIGHBOUR_I2C_ADDRESS	0x50
/* Longer than a chip may show a stale level, so that the test can see one that does */
#define ONE_WAY_MS		1400

bool storm_pause(const struct storm *storm, unsigned int ms)
{
	int64_t end = now() + ms * MS;

	while (!storm->over && end - now() > 100 * MS)
		sleep_ms(100);
	if (!storm->over)
		sleep_until(end);
	return !storm->over;
}

struct upset *storm_log(struct storm *storm, enum upset_kind kind, const struct chip *chip,
			const char *what)
{
	unsigned int index = storm->upset_count++;
	struct upset *upset = &storm->upsets[index];

	if (index >= MAX_UPSETS)
		fail("the storm has too many upsets");
	*upset = (struct upset){ kind, chip, now(), FOR_EVER };
	snprintf(upset->text, sizeof(upset->text), "%s", what);
	return upset;
}

/*
 * Makes the levels look like packets. The bytes are those that start a packet or
 * acknowledge one on some wire. A chip's trait "lookalike" gives an exact copy.
 */
static void disguise(const struct lamp *lamp, struct frame *frame)
{
	static const uint8_t bytes[] = { 0x55, 0x79, 0x7f, 0xc3, 0xaa, 0x3c };
	const char *exact = lamp_trait(lamp, "lookalike");
	unsigned int level = bytes[random_below(COUNT_OF(bytes))] * 0x101 & lamp->max;

	frame_fill(lamp, frame, level);
	for (unsigned int channel = 0; exact && *exact; channel++) {
		level = strtoul(exact, (char **)&exact, 10);
		for (unsigned int i = channel; i < lamp->length; i += lamp->channels)
			frame->level[i] = level;
	}
}

static struct written *write_one(struct storm *storm, unsigned int writer)
{
	const struct lamp *lamp = storm->lamp;
	struct written *written;

	if (storm->writers[writer].count == MAX_WRITES)
		fail("the storm has too many frames");
	written = &storm->writers[writer].writes[storm->writers[writer].count++];

	if (random_below(4))
		frame_random(lamp, &written->frame);
	else
		disguise(lamp, &written->frame);
	for (unsigned int i = 0; i < lamp->length; i++)
		if (writer_of(lamp, i) != writer)
			written->frame.level[i] = KEEP;

	written->start = now();
	frame_write(lamp, &written->frame);
	written->end = now();
	return written;
}

static void write_burst(struct storm *storm, unsigned int writer)
{
	int64_t end = now() + BURST_MS * MS;

	for (unsigned int i = 0; i < BURST_FRAMES && now() < end; i++)
		write_one(storm, writer);
}

/* Each writer has a descriptor of its own. Only the first waits for the chips. */
static void write_frames(struct storm *storm, unsigned int writer)
{
	storm->lamp->fd = open_in("/dev", storm->lamp->name, O_RDWR);

	while (storm_pause(storm, random_below(2 * WRITE_EVERY_MS))) {
		struct written *written = write_one(storm, writer);

		if (writer && !random_below(8)) {
			write_burst(storm, writer);
		} else if (!writer && !random_below(2)) {
			written->sync_error = try_lamp_sync(storm->lamp);
			written->synced = now();
			sleep_ms(SETTLE_MS + 1);
		}
	}
}

static int open_neighbour(const struct lamp *lamp)
{
	const char *device = get(lamp->wire, "device");
	struct sockaddr_can address = { AF_CAN, if_nametoindex(device) };
	int fd, on = 1;

	if (lamp_can(lamp, "i2c")) {
		fd = open_in("/dev", device, O_RDWR);
		if (ioctl(fd, I2C_SLAVE, NEIGHBOUR_I2C_ADDRESS))
			fail("cannot address a neighbour on %s: %m", device);
		return fd;
	}

	fd = socket(AF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW);
	if (setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, &on, sizeof(on)) ||
	    setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FILTER, NULL, 0) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)))
		fail("cannot open %s: %m", device);
	return fd;
}

/*
 * Another program uses the adapter. On I2C it reads from an address where nothing
 * answers, which has to wait for the adapter all the same. On CAN it sends frames,
 * and waits while the interface's queue is full.
 */
static void be_a_neighbour(struct storm *storm, unsigned int unused)
{
	struct canfd_frame frame = { .can_id = NEIGHBOUR_CAN_ID, .len = 8 };
	bool i2c = lamp_can(storm->lamp, "i2c");
	int fd = open_neighbour(storm->lamp);

	while (storm_pause(storm, random_below(2 * NEIGHBOUR_EVERY_MS))) {
		int64_t start = now();

		if (i2c && read(fd, frame.data, 1) >= 0)
			fail("a neighbour has answered");
		while (!i2c && write(fd, &frame, sizeof(frame)) < 0 && storm_pause(storm, 5))
			;

		if (!storm_wire_upset(storm, start, now()) && now() - start > storm->neighbour_wait)
			storm->neighbour_wait = now() - start;
	}
}

static void brown_out(struct storm *storm, struct chip *chip, unsigned int ms)
{
	struct upset *upset = storm_log(storm, UPSET_POWER, chip, text("brownout %u", ms));

	inject(chip, "%s", upset->text);
	upset->end = now() + ms * MS;
}

static void swap(struct storm *storm, struct chip *chip)
{
	struct upset *upset = storm_log(storm, UPSET_POWER, chip, "swap");

	inject(chip, "power off");
	storm_pause(storm, random_below(200));
	inject(chip, "swap");
	inject(chip, "power on");
	upset->end = now();
}

/* Takes the kinds in turn, so that even a short storm has them all. */
static void strike_chips(struct storm *storm, unsigned int unused)
{
	struct lamp *lamp = storm->lamp;
	unsigned int first = storm->victims % lamp->count;
	unsigned int count = (lamp->count - first + 1) / 2;

	for (unsigned int turn = 0; storm_pause(storm, 100 + random_below(200)); turn++) {
		struct chip *chip = &lamp->chips[first + 2 * random_below(count)];
		unsigned int ms = 2 + random_below(400);

		switch (turn % 4) {
		case 0:
			brown_out(storm, chip, 2);
			break;
		case 1:
			/* They all die together. */
			for (unsigned int i = 0; i < count; i++)
				brown_out(storm, &lamp->chips[first + 2 * i], ms);
			sleep_ms(ms + 1);
			break;
		case 2:
			/* It flaps. */
			for (unsigned int i = 0; i < 8 && storm_pause(storm, 50); i++)
				brown_out(storm, chip, 2);
			break;
		default:
			swap(storm, chip);
		}
	}
}

static void upset_wire(struct storm *storm, enum upset_kind kind, const char *how, unsigned int ms)
{
	struct upset *upset = storm_log(storm, kind, NULL, how);

	inject_wire(storm->lamp, "%s", how);
	storm_pause(storm, ms);
	inject_wire(storm->lamp, "heal");
	upset->end = now();
}

/* I2C has one data line for both directions. */
static void break_one_way(struct storm *storm, enum upset_kind kind, unsigned int ms)
{
	if (lamp_can(storm->lamp, "i2c"))
		upset_wire(storm, UPSET_DEAF, "cut", ms);
	else
		upset_wire(storm, kind, kind == UPSET_MUTE ? "cut chip" : "cut host", ms);
}

static void break_each_way(struct storm *storm, unsigned int unused)
{
	while (storm_pause(storm, 100 + random_below(100))) {
		break_one_way(storm, UPSET_MUTE, ONE_WAY_MS);
		if (storm_pause(storm, ONE_WAY_MS))
			break_one_way(storm, UPSET_DEAF, 300);
		storm_pause(storm, ONE_WAY_MS);
	}
}

static void make_noise(struct storm *storm, unsigned int ms)
{
	unsigned int ppm = 1 + random_below(20000);
	struct upset *upset = storm_log(storm, UPSET_NOISE, NULL, text("noise_ppm %u", ppm));

	put(storm->lamp->wire, "noise_ppm", "%u", ppm);
	storm_pause(storm, ms);
	put(storm->lamp->wire, "noise_ppm", "0");
	upset->end = now();
}

static void strike_wire(struct storm *storm, unsigned int unused)
{
	unsigned int turn = random_below(4);

	while (storm_pause(storm, random_below(300))) {
		unsigned int ms = 20 + random_below(400);

		switch (turn++ % 4) {
		case 0:
			break_one_way(storm, UPSET_MUTE, ms);
			break;
		case 1:
			make_noise(storm, ms);
			break;
		case 2:
			break_one_way(storm, UPSET_DEAF, ms);
			break;
		default:
			if (lamp_can(storm->lamp, "can"))
				upset_wire(storm, UPSET_NOISE, "traffic 500", ms);
			else if (lamp_can(storm->lamp, "uart"))
				upset_wire(storm, UPSET_NOISE, "foreign 5 55 79 00 c3", ms);
		}
	}
}

static void start_actor(struct storm *storm, void (*act)(struct storm *storm, unsigned int number),
			unsigned int number)
{
	pid_t child = spawn();

	if (!child) {
		act(storm, number);
		_exit(0);
	}
	storm->actors[storm->actor_count++] = child;
}

struct storm *storm_prepare(struct lamp *lamp)
{
	struct storm *storm = mmap(NULL, sizeof(*storm), PROT_READ | PROT_WRITE,
				   MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (storm == MAP_FAILED)
		fail("out of memory");
	storm->lamp = lamp;
	storm->victims = random_below(2);

	for (unsigned int writer = 0; writer < STORM_WRITERS; writer++)
		write_one(storm, writer);
	lamp_sync(lamp);
	frame_read(lamp, &storm->used);
	sleep_ms(SETTLE_MS);
	return storm;
}

void storm_begin(struct storm *storm, unsigned int strikes)
{
	struct lamp *lamp = storm->lamp;

	for (unsigned int i = 0; i < lamp->count && lamp_can(lamp, "watchdog"); i++)
		storm->trips[i] = model_number(&lamp->chips[i], "watchdog_trips");
	storm->start = now();
	history_forget(lamp);

	for (unsigned int writer = 0; writer < STORM_WRITERS; writer++)
		start_actor(storm, write_frames, writer);
	if (strikes & STORM_NEIGHBOUR && !lamp_can(lamp, "uart"))
		start_actor(storm, be_a_neighbour, 0);
	if (strikes & STORM_LAYERS) {
		start_actor(storm, storm_run_layers, 0);
		start_actor(storm, storm_blink_group, 0);
	}
	if (strikes & STORM_CHIPS)
		start_actor(storm, strike_chips, 0);
	if (strikes & STORM_ONE_WAY)
		start_actor(storm, break_each_way, 0);
	if (strikes & STORM_WIRE)
		start_actor(storm, strike_wire, 0);
}

void storm_calm(struct storm *storm)
{
	storm->over = true;
}

void storm_end(struct storm *storm)
{
	for (unsigned int i = 0; i < storm->actor_count; i++) {
		int status;

		if (waitpid(storm->actors[i], &status, 0) < 0 || status)
			fail("an actor of the storm on %s has failed", storm->lamp->label);
	}
}

void storm_free(struct storm *storm)
{
	munmap(storm, sizeof(*storm));
}
