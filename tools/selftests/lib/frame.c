// SPDX-License-Identifier: GPL-2.0
/* Frames, and /dev/ledbusN. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/bench.h"

void frame_fill(const struct lamp *lamp, struct frame *frame, unsigned int level)
{
	for (unsigned int i = 0; i < lamp->length; i++)
		frame->level[i] = level;
}

static void frame_random_from(const struct lamp *lamp, struct frame *frame, unsigned int lowest)
{
	for (unsigned int i = 0; i < lamp->length; i++)
		frame->level[i] = lowest + random_below(lamp->max - lowest);
}

void frame_random(const struct lamp *lamp, struct frame *frame)
{
	frame_random_from(lamp, frame, 1);
}

void frame_limp_home(const struct lamp *lamp, struct frame *frame)
{
	for (unsigned int i = 0; i < lamp->count; i++)
		get_numbers(lamp->chips[i].dir, "limp_home_brightness",
			    frame->level + lamp->chips[i].first, lamp->channels);
}

static size_t frame_size(const struct lamp *lamp)
{
	return lamp->length * sizeof(uint16_t);
}

int try_frame_write(const struct lamp *lamp, const struct frame *frame)
{
	ssize_t length = write(lamp->fd, frame->level, frame_size(lamp));

	if (length >= 0 && length != frame_size(lamp))
		fail("%s took %zd bytes of a frame", lamp->name, length);
	return length < 0 ? -errno : 0;
}

void frame_write(const struct lamp *lamp, const struct frame *frame)
{
	if (try_frame_write(lamp, frame))
		fail("cannot write a frame to %s: %m", lamp->name);
}

void frame_read(const struct lamp *lamp, struct frame *frame)
{
	if (read(lamp->fd, frame->level, frame_size(lamp)) != frame_size(lamp))
		fail("cannot read a frame from %s: %m", lamp->name);
}

/* Any level equals a KEEP in @wanted. */
bool frames_equal(const struct lamp *lamp, const struct frame *found, const struct frame *wanted)
{
	for (unsigned int i = 0; i < lamp->length; i++)
		if (found->level[i] != wanted->level[i] && wanted->level[i] != KEEP)
			return note("channel %u of chip %u is %u, not %u", i % lamp->channels,
				    lamp->chips[i / lamp->channels].address, found->level[i],
				    wanted->level[i]);
	return true;
}

int try_lamp_sync(const struct lamp *lamp)
{
	return fsync(lamp->fd) ? -errno : 0;
}

void lamp_sync(const struct lamp *lamp)
{
	if (try_lamp_sync(lamp))
		fail("cannot sync %s: %m", lamp->name);
}

void lamp_show(const struct lamp *lamp, const struct frame *frame)
{
	frame_write(lamp, frame);
	lamp_sync(lamp);
}

void lamp_light(const struct lamp *lamp, struct frame *frame)
{
	frame_random(lamp, frame);
	lamp_show(lamp, frame);
	if (!pins_show(lamp, frame, SETTLE_MS))
		fail("a confirmed frame does not show");
}

unsigned int lamp_play(const struct lamp *lamp, struct frame *frame, unsigned int ms)
{
	int64_t end = now() + ms * MS;
	unsigned int count = 0;

	do {
		frame_random(lamp, frame);
		frame_write(lamp, frame);
		count++;
	} while (now() < end);
	return count;
}

int64_t lamp_frame_time(const struct lamp *lamp)
{
	struct frame frame;
	unsigned int count;
	int64_t time;

	/* Fill the queue first. The time is a whole number of polls at the default rate. */
	lamp_play(lamp, &frame, 20);
	time = now();
	count = lamp_play(lamp, &frame, 200);
	time = now() - time;
	lamp_sync(lamp);
	return time / count;
}

pid_t load_start(const struct lamp *lamp, unsigned int lowest)
{
	pid_t load = fork();
	struct frame frame;

	if (load < 0)
		fail("cannot fork: %m");
	if (load)
		return load;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	do
		frame_random_from(lamp, &frame, lowest);
	while (!try_frame_write(lamp, &frame));
	_exit(errno);
}

void load_stop(pid_t load)
{
	int status;

	if (kill(load, SIGKILL) || waitpid(load, &status, 0) != load)
		fail("cannot stop the load: %m");
	if (WIFEXITED(status))
		fail("the load ended by itself: %s", strerror(WEXITSTATUS(status)));
}
