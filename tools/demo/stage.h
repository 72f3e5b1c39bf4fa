/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the demo's script is written in. The stage draws the models' pins
 * whenever it waits. After a failure or Ctrl-C every call does nothing, and
 * stage_close() tells.
 */
#ifndef DEMO_STAGE_H
#define DEMO_STAGE_H

#include "view/view.h"

#define SIM_DIR		"/sys/kernel/debug/ledbus-sim"
#define LOG_LINES	3

/* The car on the screen; the indexes are those of labels in @view. */
struct car {
	struct lamp lamp;
	struct view view;
	struct frames pins;
	int *outputs;
	size_t caption;
	size_t action;
	size_t log;
	size_t mark;
};

enum light { LIGHT_DARK, LIGHT_DIM, LIGHT_FULL };

int car_load(struct car *car);
int car_read_pins(struct car *car);
bool car_shows(const struct car *car, const char *leds, enum light light);
void car_mark(struct car *car, const char *led, const char *text);
void car_free(struct car *car);

struct stage *stage_open(const char *record_path, int *status);
int stage_close(struct stage *stage);

void stage_say(struct stage *stage, const char *caption);
void stage_start(struct stage *stage, const char *command);
void stage_join(struct stage *stage);
void stage_run(struct stage *stage, const char *command);
void stage_pause(struct stage *stage, unsigned int ms);
void stage_snapshot(struct stage *stage);
void stage_write(struct stage *stage, const char *led, const char *attribute, const char *value);
void stage_inject(struct stage *stage, const char *model, const char *words);
void stage_expect(struct stage *stage, const char *event);
void stage_expect_light(struct stage *stage, const char *leds, enum light light, unsigned int ms);
void stage_mark(struct stage *stage, const char *led, const char *text);
void stage_remember_pins(struct stage *stage);
void stage_expect_pins(struct stage *stage, bool same);

#endif
