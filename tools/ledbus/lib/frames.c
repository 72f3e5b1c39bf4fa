// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/ledbus.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/error.h"
#include "lib/frames.h"

static int bus_open(const struct bus *bus, int flags, int *fd)
{
	*fd = open(bus->device, flags | O_CLOEXEC);
	return *fd < 0 ? fail_errno(errno, "cannot open %s (%s)", bus->device, bus->label) : 0;
}

static size_t frame_size(const struct frame *frame)
{
	return frame->bus->channel_count * sizeof(*frame->levels);
}

static struct frame *frame_of(const struct frames *frames, const struct led *led)
{
	return &frames->of_bus[led->chip->bus - frames->lamp->buses];
}

/* Every level starts as %FRAME_KEEP. */
void frames_init(struct frames *frames, const struct lamp *lamp)
{
	frames->lamp = lamp;
	frames->of_bus = xcalloc(lamp->bus_count, sizeof(*frames->of_bus));
	for (size_t i = 0; i < lamp->bus_count; i++) {
		struct frame *frame = &frames->of_bus[i];

		*frame = (struct frame){ .bus = &lamp->buses[i], .fd = -1 };
		frame->levels = xcalloc(frame_size(frame), 1);
		memset(frame->levels, 0xff, frame_size(frame));
	}
}

/* Like frames_init(), and opens the device of each bus that has an LED in @set. */
int frames_open(struct frames *frames, const struct lamp *lamp, const struct led_set *set,
		int flags)
{
	int status = 0;

	frames_init(frames, lamp);
	for (size_t i = 0; i < set->count && !status; i++) {
		struct frame *frame = frame_of(frames, set->leds[i]);

		if (frame->fd < 0)
			status = bus_open(frame->bus, flags | O_NONBLOCK, &frame->fd);
	}
	return status;
}

void frames_free(struct frames *frames)
{
	for (size_t i = 0; frames->lamp && i < frames->lamp->bus_count; i++) {
		if (frames->of_bus[i].fd >= 0)
			close(frames->of_bus[i].fd);
		free(frames->of_bus[i].levels);
	}
	free(frames->of_bus);
	*frames = (struct frames){};
}

struct frame *frames_next(const struct frames *frames, struct frame *frame)
{
	for (size_t i = frame ? frame - frames->of_bus + 1 : 0; i < frames->lamp->bus_count; i++)
		if (frames->of_bus[i].fd >= 0)
			return &frames->of_bus[i];
	return NULL;
}

void frames_get(const struct frames *frames, const struct led *led, u16 *codes)
{
	for (unsigned int i = 0; i < led->count; i++)
		codes[i] = frame_of(frames, led)->levels[led->frame_index[i]];
}

void frames_put(struct frames *frames, const struct led *led, const u16 *codes)
{
	for (unsigned int i = 0; i < led->count; i++)
		frame_of(frames, led)->levels[led->frame_index[i]] = codes[i];
}

/* Fetches the wanted levels. */
int frames_read(struct frames *frames)
{
	for_each_open_frame(frame, frames) {
		ssize_t got = read(frame->fd, frame->levels, frame_size(frame));

		if (got != frame_size(frame))
			return fail_errno(got < 0 ? errno : EPROTO, "cannot read %s (%s)",
					  frame->bus->device, frame->bus->label);
	}
	return 0;
}

/* Fetches what is lit: after fades, layers, gain, dimmer and the bus's mode. */
int frames_read_lit(struct frames *frames)
{
	for_each_open_frame(frame, frames) {
		struct ledbus_levels_query query = {
			.levels = (uintptr_t)frame->levels,
			.which = LEDBUS_LEVELS_OUTPUT,
		};

		if (ioctl(frame->fd, LEDBUS_IOC_GET_LEVELS, &query)) {
			/* A module that is older than the tool has only the wanted levels. */
			if (errno == ENOTTY)
				return frames_read(frames);
			return fail_errno(errno, "cannot read %s (%s)", frame->bus->device,
					  frame->bus->label);
		}
		for (unsigned int i = 0; i < frame->bus->channel_count; i++)
			if (frame->levels[i] == LEDBUS_LEVEL_UNCHANGED)
				frame->levels[i] = FRAME_UNKNOWN;
	}
	return 0;
}

/* Writes the frame if the bus has room for it now. */
int frame_try_write(const struct frame *frame, bool *taken)
{
	*taken = write(frame->fd, frame->levels, frame_size(frame)) >= 0;
	if (*taken || errno == EAGAIN)
		return 0;
	return fail_errno(errno, "cannot write to %s (%s)", frame->bus->device, frame->bus->label);
}

/*
 * Blocks in write() rather than in poll(). That puts us in the queue of writers,
 * where a program that writes all the time cannot take every turn.
 */
static int frame_write(const struct frame *frame)
{
	int flags = fcntl(frame->fd, F_GETFL), status;
	bool taken;

	fcntl(frame->fd, F_SETFL, flags & ~O_NONBLOCK);
	status = frame_try_write(frame, &taken);
	fcntl(frame->fd, F_SETFL, flags);
	return status;
}

/* Waits for room. A bus that fails does not keep the others from their frames. */
int frames_write(const struct frames *frames)
{
	int first = 0;

	for_each_open_frame(frame, frames) {
		int status = frame_write(frame);

		first = first ?: status;
	}
	return first;
}
