/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One frame for each bus of a lamp, and the devices of the buses in use.
 */
#ifndef TOOL_FRAMES_H
#define TOOL_FRAMES_H

#include "lib/lamp.h"

/* Leaves a channel as it is */
#define FRAME_KEEP	0xffff
/* From frames_read_lit(): a chip's own effect drives the channel */
#define FRAME_UNKNOWN	0xfffd

struct frame {
	const struct bus *bus;
	u16 *levels;
	int fd;
};

/* In the order of the lamp's buses */
struct frames {
	const struct lamp *lamp;
	struct frame *of_bus;
};

#define for_each_open_frame(f, frames)						\
	for (struct frame *(f) = frames_next(frames, NULL); f; f = frames_next(frames, f))

void frames_init(struct frames *frames, const struct lamp *lamp);
int frames_open(struct frames *frames, const struct lamp *lamp, const struct led_set *set,
		int flags);
void frames_free(struct frames *frames);
struct frame *frames_next(const struct frames *frames, struct frame *frame);
void frames_get(const struct frames *frames, const struct led *led, u16 *codes);
void frames_put(struct frames *frames, const struct led *led, const u16 *codes);
int frames_read(struct frames *frames);
int frames_read_lit(struct frames *frames);
int frames_write(const struct frames *frames);
int frame_try_write(const struct frame *frame, bool *taken);

#define __frames	__cleanup(frames_free)

#endif
