// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/ledbusN, and what its frames cost on the wire.
 *
 * boards: all aw9120-1@bcm2835 ind83080-2@pl011 l99ldlh32-2@mcp251xfd sa33756-2@ftdi
 */
#include <fcntl.h>
#include <limits.h>
#include <poll.h>

#include "lib/fixture.h"

#define FILM_FRAMES	40
#define MIX_ROUNDS	8
#define MIX_STEPS	60

LAMP_FIXTURE(frames, NULL);

static short events_within(int fd, short events, int ms)
{
	struct pollfd waiter = { .fd = fd, .events = events };

	return poll(&waiter, 1, ms) == 1 ? waiter.revents : 0;
}

TEST_F(frames, a_frame_sets_every_pin_and_every_brightness)
{
	struct frame read;

	lamp_light(LAMP, &self->frame);
	frame_read(LAMP, &read);
	ASSERT_TRUE(frames_equal(LAMP, &read, &self->frame));
	for (unsigned int i = 0; i < LAMP->length; i += 5)
		ASSERT_EQ(self->frame.level[i], get_number(lamp_led(LAMP, i)->dir, "brightness"));

	frame_fill(LAMP, &self->frame, LAMP->max);
	lamp_show(LAMP, &self->frame);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	ASSERT_EQ(2, lamp_statistic(LAMP, "frames"));
}

TEST_F(frames, ffff_leaves_a_channel_as_it_is)
{
	struct frame sparse;

	lamp_light(LAMP, &self->frame);
	for (unsigned int every = 2; every < 8; every++) {
		frame_random(LAMP, &sparse);
		for (unsigned int i = 0; i < LAMP->length; i++)
			if (i % every)
				sparse.level[i] = KEEP;
			else
				self->frame.level[i] = sparse.level[i];
		lamp_show(LAMP, &sparse);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	}
}

TEST_F(frames, a_wrong_frame_is_refused_and_changes_nothing)
{
	size_t size = LAMP->length * sizeof(uint16_t);
	const size_t wrong[] = { 1, size - 2, size - 1, size + 1, size + 2 };
	struct frame other = {};

	lamp_light(LAMP, &self->frame);
	frame_random(LAMP, &other);
	for (unsigned int i = 0; i < COUNT_OF(wrong); i++) {
		ASSERT_EQ(-1, write(LAMP->fd, other.level, wrong[i]));
		ASSERT_EQ(EINVAL, errno);
	}
	other.level[LAMP->length - 1] = LAMP->max + 1;
	ASSERT_EQ(-EINVAL, try_frame_write(LAMP, &other));
	other.level[LAMP->length - 1] = KEEP - 1;
	ASSERT_EQ(-EINVAL, try_frame_write(LAMP, &other));
	ASSERT_EQ(-1, read(LAMP->fd, other.level, size - 1));
	ASSERT_EQ(EINVAL, errno);

	lamp_sync(LAMP);
	sleep_ms(SETTLE_MS);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
	ASSERT_EQ(1, lamp_statistic(LAMP, "frames"));
}

/* Whether @width channels from @first on showed each frame of the film, and nothing between */
static bool shows_film(const struct chip *chip, unsigned int first, unsigned int width,
		       const struct frame *film)
{
	struct history history = chip_history(chip);
	size_t size = width * sizeof(uint16_t);
	unsigned int next = 0;

	for (struct sample *s = history.samples + 1; s < history.samples + history.count; s++) {
		if (!memcmp(s->level + first, s[-1].level + first, size))
			continue;
		if (next == FILM_FRAMES ||
		    memcmp(s->level + first, film[next].level + chip->first + first, size) != 0)
			return note("channels %u to %u of chip %u missed all or part of frame %u",
				    first, first + width - 1, chip->address, next);
		next++;
	}
	return within("the frames shown", next, FILM_FRAMES, FILM_FRAMES);
}

TEST_F(frames, frames_arrive_whole_and_in_order_and_none_is_dropped)
{
	unsigned int width = lamp_trait_number(LAMP, "whole", 1);
	static struct frame film[FILM_FRAMES];

	/* Odd and even levels take turns, so that every frame changes every pin. */
	for (unsigned int n = 0; n < FILM_FRAMES; n++) {
		for (unsigned int i = 0; i < LAMP->length; i++)
			film[n].level[i] = 2 + 2 * random_below(LAMP->max / 2) + n % 2;
		frame_write(LAMP, &film[n]);
	}
	lamp_sync(LAMP);
	sleep_ms(SETTLE_MS);

	for_each_chip(chip, LAMP)
		for (unsigned int first = 0; first < LAMP->channels; first += width)
			ASSERT_TRUE(shows_film(chip, first, width, film));
	ASSERT_EQ(FILM_FRAMES, lamp_statistic(LAMP, "frames"));
}

TEST_F(frames, one_frame_waits_while_one_is_sent)
{
	ASSERT_EQ(0, fcntl(LAMP->fd, F_SETFL, O_NONBLOCK));
	ASSERT_EQ(POLLOUT, events_within(LAMP->fd, POLLOUT, 0));

	frame_fill(LAMP, &self->frame, 0);
	for (unsigned int round = 0; round < 5; round++) {
		unsigned int taken = 0;
		struct frame next;
		int error;

		for (;;) {
			frame_random(LAMP, &next);
			error = try_frame_write(LAMP, &next);
			if (error)
				break;
			self->frame = next;
			ASSERT_LE(++taken, 2 + lamp_trait_number(LAMP, "ahead", 0));
		}
		ASSERT_EQ(-EAGAIN, error);
		ASSERT_GE(taken, 1);
		ASSERT_EQ(0, events_within(LAMP->fd, POLLOUT, 0));
		ASSERT_EQ(POLLOUT, events_within(LAMP->fd, POLLOUT, 100));
	}
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 100));
}

/* Raises every second channel to @last, on a descriptor of its own. */
static void raise_half(unsigned int first, unsigned int last)
{
	static struct lamp lamp;
	struct frame frame;

	lamp_open(&lamp, NULL);
	frame_fill(&lamp, &frame, KEEP);
	for (unsigned int level = last - 19; level <= last; level++) {
		for (unsigned int i = first; i < lamp.length; i += 2)
			frame.level[i] = level;
		frame_write(&lamp, &frame);
	}
}

TEST_F(frames, two_programs_share_a_bus)
{
	pid_t other = fork();
	int status;

	ASSERT_GE(other, 0);
	raise_half(!other, other ? 20 : 120);
	if (!other)
		_exit(0);

	ASSERT_EQ(other, wait(&status));
	ASSERT_EQ(0, status);
	lamp_sync(LAMP);
	for (unsigned int i = 0; i < LAMP->length; i++)
		self->frame.level[i] = i % 2 ? 120 : 20;
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	ASSERT_EQ(40, lamp_statistic(LAMP, "frames"));
}

TEST_F(frames, a_frame_leaves_an_led_with_a_trigger_alone)
{
	put(lamp_led(LAMP, 3)->dir, "trigger", "default-on");
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	self->frame.level[3] = LAMP->max;
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
}

/* Whether each pin went through some of the states in @steps, and never back */
static bool follows_in_order(const struct chip *chip, const struct frame *steps)
{
	struct history history = chip_history(chip);

	for (unsigned int i = 0; i < chip->lamp->channels; i++) {
		unsigned int index = chip->first + i, step = 0;

		for (struct sample *s = history.samples; s < history.samples + history.count; s++) {
			while (step < MIX_STEPS && steps[step].level[index] != s->level[i])
				step++;
			if (step == MIX_STEPS)
				return note("channel %u of chip %u showed %u out of turn", i,
					    chip->address, s->level[i]);
		}
	}
	return true;
}

static void write_at_random(struct lamp *lamp, struct frame *wanted)
{
	unsigned int index = random_below(lamp->length), share = 1 + random_below(4);
	struct frame frame;

	if (random_below(3)) {
		wanted->level[index] = random_below(lamp->max + 1);
		put(lamp_led(lamp, index)->dir, "brightness", "%u", wanted->level[index]);
		return;
	}

	frame_fill(lamp, &frame, KEEP);
	for (unsigned int i = 0; i < lamp->length; i++) {
		if (random_below(4) < share) {
			/* Equal levels invite a driver's short cuts. */
			frame.level[i] = index % 4 ? random_below(lamp->max + 1) : index;
			wanted->level[i] = frame.level[i];
		}
	}
	frame_write(lamp, &frame);
}

TEST_F(frames, random_mixes_with_single_writes_show_in_the_order_set)
{
	static struct frame steps[MIX_STEPS];

	for (unsigned int round = 0; round < MIX_ROUNDS; round++) {
		history_forget(LAMP);
		steps[0] = self->frame;
		for (unsigned int step = 1; step < MIX_STEPS; step++) {
			write_at_random(LAMP, &self->frame);
			steps[step] = self->frame;
			if (!random_below(4))
				sleep_until(now() + random_below(3000) * US);
		}

		if (round % 2)
			lamp_sync(LAMP);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, round % 2 ? SETTLE_MS : 100));
		for_each_chip(chip, LAMP)
			ASSERT_TRUE(follows_in_order(chip, steps));
	}
}

TEST_F(frames, a_brightness_wins_over_the_frame_that_waits)
{
	struct led *led = lamp_led(LAMP, LAMP->length - 1);

	lamp_play(LAMP, &self->frame, 20);
	put(led->dir, "brightness", "%u", LAMP->max);
	self->frame.level[LAMP->length - 1] = LAMP->max;
	lamp_sync(LAMP);
	sleep_ms(SETTLE_MS);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
}

TEST_F(frames, fsync_waits_for_the_repair_of_a_lost_packet)
{
	for (unsigned int after = 0; after < 4; after++) {
		sleep_ms(130);
		inject_wire(LAMP, "lose host %u", after);
		lamp_light(LAMP, &self->frame);
	}
}

TEST_F(frames, unchanged_frames_send_no_levels)
{
	unsigned long idle;

	lamp_light(LAMP, &self->frame);
	idle = wire_load(LAMP);

	wire_forget(LAMP);
	for (int64_t end = now() + SECOND; now() < end; sleep_ms(5))
		frame_write(LAMP, &self->frame);
	ASSERT_TRUE(as_idle(wire_host_bytes(LAMP), idle));
}

TEST_F(frames, one_changed_level_is_one_packet)
{
	unsigned long whole, bytes = ULONG_MAX;
	long long packets = LLONG_MAX;

	put(LAMP->dir, "poll_ms", "10000");
	frame_random(LAMP, &self->frame);
	wire_forget(LAMP);
	frame_write(LAMP, &self->frame);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 100));
	whole = wire_host_bytes(LAMP);

	/* The least of a few tries is one that met no watchdog. */
	for (unsigned int i = 0; i < 12; i++) {
		long long before;

		sleep_ms(67);
		self->frame.level[i] = 0;
		wire_forget(LAMP);
		before = lamp_statistic(LAMP, "packets");
		frame_write(LAMP, &self->frame);
		sleep_ms(lamp_ms(LAMP, 4));
		if (lamp_statistic(LAMP, "packets") - before <= packets) {
			packets = lamp_statistic(LAMP, "packets") - before;
			if (wire_host_bytes(LAMP) < bytes)
				bytes = wire_host_bytes(LAMP);
		}
		ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	}
	ASSERT_TRUE(within("packets", packets, 1, lamp_trait_number(LAMP, "sparse", 1)));
	ASSERT_TRUE(within("bytes", bytes, 1, whole / LAMP->count));
}

TEST_F(frames, unbinding_ends_every_call_with_enodev)
{
	pid_t writer = fork();
	int status, error;

	ASSERT_GE(writer, 0);
	if (!writer) {
		do {
			frame_random(LAMP, &self->frame);
			error = try_frame_write(LAMP, &self->frame);
		} while (!error);
		_exit(-error);
	}

	sleep_ms(30);
	lamp_unbind(LAMP);
	ASSERT_EQ(writer, wait(&status));
	ASSERT_EQ(ENODEV, WEXITSTATUS(status));
	ASSERT_FALSE(exists("/dev", LAMP->name));

	/* The old descriptor does not come back to life with the bus. */
	put(LAMP->driver, "bind", "%s", basename(LAMP->device));
	ASSERT_EQ(-ENODEV, try_frame_write(LAMP, &self->frame));
	ASSERT_EQ(-ENODEV, try_lamp_sync(LAMP));
	ASSERT_EQ(-1, read(LAMP->fd, &self->frame, sizeof(self->frame)));
	ASSERT_EQ(ENODEV, errno);
	ASSERT_EQ(POLLERR | POLLHUP, events_within(LAMP->fd, POLLOUT, 0));
}

TEST_HARNESS_MAIN
