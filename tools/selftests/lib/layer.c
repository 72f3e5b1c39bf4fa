// SPDX-License-Identifier: GPL-2.0
/* Making layers and groups. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/layer.h"

#define CONFIGFS	"/sys/kernel/config/ledbus"

int layer_open(const struct lamp *lamp, unsigned int priority, unsigned int timeout_ms,
	       unsigned int flags)
{
	struct ledbus_layer_config config = { "test", priority, timeout_ms, flags };
	int layer = open_in("/dev", lamp->name, O_RDWR);

	if (ioctl(layer, LEDBUS_IOC_MAKE_LAYER, &config))
		fail("cannot make a layer: %s", strerror(errno));
	return layer;
}

void layer_write(const struct lamp *lamp, int layer, const struct frame *frame)
{
	if (write(layer, frame->level, lamp->length * sizeof(*frame->level)) < 0)
		fail("cannot write a layer's frame: %s", strerror(errno));
}

void layer_show(const struct lamp *lamp, int layer, unsigned int place, unsigned int level)
{
	struct frame frame;

	frame_fill(lamp, &frame, KEEP);
	frame.level[place] = level;
	layer_write(lamp, layer, &frame);
	if (fsync(layer))
		fail("cannot sync a layer: %s", strerror(errno));
}

void group_remove(const char *name)
{
	if (rmdir(text(CONFIGFS "/%s", name)) && errno != ENOENT)
		fail("cannot remove the group %s: %s", name, strerror(errno));
}

static __attribute__((format(printf, 2, 0))) int make_group(const char *name, const char *fmt,
							    va_list args)
{
	char dir[MAX_DIR], properties[1024];
	int error;

	vsnprintf(properties, sizeof(properties), fmt, args);
	snprintf(dir, sizeof(dir), CONFIGFS "/%s", name);
	if (mkdir(dir, 0755))
		fail("cannot make %s: %s", dir, strerror(errno));

	put(dir, "compatible", "ledbus,group");
	put(dir, "properties", "%s", properties);
	error = try_put(dir, "live", "1");
	if (error)
		group_remove(name);
	return error;
}

int try_group_add(const char *name, const char *fmt, ...)
{
	va_list args;
	int error;

	va_start(args, fmt);
	error = make_group(name, fmt, args);
	va_end(args);
	return error;
}

const char *group_add(const char *name, const char *fmt, ...)
{
	static char dirs[8][MAX_DIR];
	static unsigned int next;
	char *dir = dirs[next++ % COUNT_OF(dirs)];
	va_list args;
	int error;

	va_start(args, fmt);
	error = make_group(name, fmt, args);
	va_end(args);
	if (error)
		fail("cannot make the group %s: %s", name, strerror(-error));

	snprintf(dir, MAX_DIR, "/sys/class/leds/%s", name);
	return dir;
}
