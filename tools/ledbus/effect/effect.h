/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Effects that go on by themselves: patterns on any LED, and a chip's own routines.
 */
#ifndef TOOL_EFFECT_H
#define TOOL_EFFECT_H

#include "lib/lamp.h"

enum engine {
	ENGINE_AUTO,
	ENGINE_CHIP,
	ENGINE_HOST,
};

/* One command line: TARGET... NAME KEY=VALUE... */
struct effect_request {
	char **targets;
	int target_count;
	const char *name;
	char **params;
	int param_count;
	unsigned int engine;
	bool wait;
};

/* Each effect's name and keys, one to a line, as in a chip's effects attribute */
extern const char pattern_effects[];

int pattern_start(const struct lamp *lamp, const struct led_set *set,
		  const struct effect_request *request);

#endif
