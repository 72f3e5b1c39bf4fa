/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Working in a layer, and reading the layers of a bus.
 */
#ifndef TOOL_LAYER_H
#define TOOL_LAYER_H

#include <linux/ledbus.h>

#include "lib/command.h"
#include "lib/frames.h"

/* A priority of 0 is the base. */
struct layer_options {
	unsigned int priority;
	bool ignore_dimmer;
};

#define OPT_LAYER(options)								\
	OPT_UINT('P', "priority", &(options).priority, "N", 1, LEDBUS_MAX_PRIORITY,	\
		 "work in a layer of this priority, which ends with the command"),	\
	OPT_FLAG(0, "ignore-dimmer", &(options).ignore_dimmer,				\
		 "exempt the layer from the dimmer")

/* These report a failure, and return a status. */
int layer_check_options(const struct layer_options *options);
int frames_make_layers(const struct frames *frames, const struct layer_options *options,
		       const char *name);

struct layer {
	struct ledbus_layer_info info;
	u16 *levels;
};

/* The highest comes first. */
struct layers {
	struct layer *items;
	size_t count;
};

int layers_read(struct layers *layers, const struct bus *bus);
void layers_free(struct layers *layers);

#define __layers	__cleanup(layers_free)

#endif
