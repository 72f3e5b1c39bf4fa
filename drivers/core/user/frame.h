/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_USER_FRAME_H
#define LEDBUS_USER_FRAME_H

#include <linux/mutex.h>

#include "core/user/device.h"

/**
 * struct ledbus_file - an open frame device
 * @device: its bus
 * @writer: its place among the programs that write plain frames
 * @has_written: it has written a plain frame
 * @layer: the layer that it has become, or NULL. It is set once, under @lock.
 * @lock: protects @frame
 * @frame: a frame on its way from or to user space
 */
struct ledbus_file {
	struct ledbus_bus_device *device;
	struct ledbus_writer writer;
	bool has_written;
	struct ledbus_layer *layer;
	struct mutex lock;	/* see above */
	u16 frame[];
};

static inline size_t ledbus_frame_size(const struct ledbus_file *file)
{
	return file->device->frame_length * sizeof(u16);
}

/* ioctl.c */
long ledbus_frame_ioctl(struct file *filp, unsigned int command, unsigned long arg);
void ledbus_file_end_layer(struct ledbus_file *file);

#endif
