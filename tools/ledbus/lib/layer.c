// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/ioctl.h>

#include "lib/layer.h"

int layer_check_options(const struct layer_options *options)
{
	if (options->ignore_dimmer && !options->priority)
		return fail(STATUS_USAGE, "--ignore-dimmer is for a layer; give --priority too");
	return 0;
}

/* Turns each open frame device into a layer. @name may be any text. */
int frames_make_layers(const struct frames *frames, const struct layer_options *options,
		       const char *name)
{
	struct ledbus_layer_config config = {
		.priority = options->priority,
		.flags = options->ignore_dimmer ? LEDBUS_LAYER_NO_DIMMER : 0,
	};

	for (size_t i = 0; name[i] && i < sizeof(config.name) - 1; i++)
		config.name[i] = iscntrl((unsigned char)name[i]) ? '?' : name[i];

	for_each_open_frame(frame, frames) {
		if (!ioctl(frame->fd, LEDBUS_IOC_MAKE_LAYER, &config))
			continue;
		if (errno == ENOSPC)
			return fail(STATUS_FAILED,
				    "%s has %d layers, which is the limit; see 'ledbus layers'",
				    frame->bus->label, LEDBUS_MAX_LAYERS);
		if (errno == ENOTTY)
			return fail(STATUS_FAILED,
				    "the loaded ledbus module has no layers; load the new one");
		return fail_errno(errno, "cannot make a layer on %s", frame->bus->label);
	}
	return 0;
}

/* Silent; returns 0 or a negative error. @layers starts as {}. */
int layers_read(struct layers *layers, const struct bus *bus)
{
	int fd __autoclose = open(bus->device, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return -errno;

	for (;;) {
		struct layer layer = { .info.index = layers->count };

		layer.levels = xcalloc(bus->channel_count, sizeof(*layer.levels));
		layer.info.levels = (uintptr_t)layer.levels;
		if (ioctl(fd, LEDBUS_IOC_GET_LAYER, &layer.info)) {
			int error = errno;

			free(layer.levels);
			return error == ENOENT ? 0 : -error;
		}
		layers->items = array_grow(layers->items, layers->count, sizeof(layer));
		layers->items[layers->count++] = layer;
	}
}

void layers_free(struct layers *layers)
{
	for (size_t i = 0; i < layers->count; i++)
		free(layers->items[i].levels);
	free(layers->items);
	*layers = (struct layers){};
}
