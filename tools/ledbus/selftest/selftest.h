/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Trying the assumptions in Documentation/chips/ on a chip. Each row of a chip's
 * table there has a check of the same name; the test "assumptions" compares them.
 */
#ifndef TOOL_SELFTEST_H
#define TOOL_SELFTEST_H

#include "link/crc16.h"
#include "chips/type.h"
#include "lib/error.h"
#include "lib/sensors.h"
#include "reg/debugfs.h"

enum verdict {
	VERDICT_PASS,
	VERDICT_FAIL,
	VERDICT_SKIP,
	VERDICT_LOOK,
	VERDICT_COUNT
};

/**
 * struct trial - one check of one chip
 * @lamp: all chips and LEDs
 * @chip: the chip, which is online
 * @detail: what was seen, or why nothing was
 */
struct trial {
	const struct lamp *lamp;
	const struct chip *chip;
	char detail[256];
};

/**
 * struct check - one assumption; a table of them ends with {}
 * @name: the assumption's name, as in the manual
 * @assumed: what is assumed: the start of its row in the manual, word for word
 * @run: tries it, and leaves the chip as it was; NULL if the bus cannot tell
 * @lights: @run changes what the lamp shows
 * @how: without @run, how a person can tell
 */
struct check {
	const char *name;
	const char *assumed;
	enum verdict (*run)(struct trial *trial);
	bool lights;
	const char *how;
};

/* trial.c; the first three also set the trial's detail. */
__printf(3, 4) enum verdict conclude(struct trial *trial, enum verdict verdict,
				     const char *format, ...);
#define holds(trial, condition, ...) \
	conclude(trial, (condition) ? VERDICT_PASS : VERDICT_FAIL, __VA_ARGS__)
enum verdict trial_error(struct trial *trial, const char *what, int error);

bool attr_is(const char *dir, const char *name, const char *value);
double await_attr(const char *dir, const char *name, const char *value, double limit_ms);
bool is_about(double measured_ms, double expected_ms);
unsigned int bus_number(const struct chip *chip, const char *name);
const struct led *idle_led(const struct trial *trial);
void wait_for_polls(const struct chip *chip);
int chip_settle(const struct chip *chip);
int led_show(const struct led *led, unsigned int brightness);

enum verdict check_wire(struct trial *trial);
struct ledbus_crc16 bus_crc(const struct chip *chip);
enum verdict check_crc(struct trial *trial);

#endif
