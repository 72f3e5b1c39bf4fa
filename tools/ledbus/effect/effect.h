/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Effects that go on by themselves: patterns on any LED, and a chip's hardware effects.
 */
#ifndef TOOL_EFFECT_H
#define TOOL_EFFECT_H

#include "lib/lamp.h"

enum engine {
	ENGINE_AUTO,
	ENGINE_CHIP,
	ENGINE_HOST,
};

extern const char *const engine_names[];

/* One command line: TARGET... NAME KEY=VALUE... */
struct effect_request {
	char **targets;
	int target_count;
	const char *name;
	char **params;
	int param_count;
	unsigned int engine;
	bool wait;
	double timeout_ms;
};

/* A bus or chip that offers hardware effects; @chip is NULL for a bus. */
struct owner {
	const char *label;
	const char *path;
	const struct bus *bus;
	const struct chip *chip;
	char *effects;
};

struct owners {
	struct owner *items;
	size_t count;
};

/* hw-effect.c */
void owners_find(struct owners *owners, const struct lamp *lamp, int argc, char **argv);
void owners_free(struct owners *owners);
bool effects_have(const char *effects, const char *name);
int hw_effect_start(const struct owners *all, const struct effect_request *request);

/* list.c */
void owners_print(const struct owners *owners);

/* pattern.c. Each effect's name and keys, one to a line, as in a chip's effects attribute */
extern const char pattern_effects[];

int pattern_start(const struct lamp *lamp, const struct targets *targets,
		  const struct effect_request *request);

#endif
