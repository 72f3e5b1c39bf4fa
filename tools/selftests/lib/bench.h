/* SPDX-License-Identifier: GPL-2.0 */
/* What the bench shows of a lamp, and what it can do to it. */
#ifndef SELFTEST_BENCH_H
#define SELFTEST_BENCH_H

#include <stdio.h>

#include "lib/lamp.h"

PRINTF(2) void inject(struct chip *chip, const char *fmt, ...);
PRINTF(2) void inject_all(struct lamp *lamp, const char *fmt, ...);
PRINTF(2) void inject_wire(const struct lamp *lamp, const char *fmt, ...);

/* A value of the model's "state" file, and one of its "registers" */
const char *model_state(const struct chip *chip, const char *key);
long long model_number(const struct chip *chip, const char *key);
unsigned long model_register(const struct chip *chip, unsigned int address);

/* The levels at the pins */
unsigned int pin(const struct chip *chip, unsigned int channel);
void pins_read(const struct lamp *lamp, struct frame *frame);
/* Whether they are these within @ms. 0 is now, and a KEEP matches any level. */
bool pins_show(const struct lamp *lamp, const struct frame *wanted, unsigned int ms);
bool pin_shows(const struct chip *chip, unsigned int channel, unsigned int level, unsigned int ms);

/* A chip's pins since history_forget(): as they were then, and after each change */
struct history {
	unsigned int count;
	struct sample {
		int64_t ns;
		uint16_t level[MAX_CHANNELS];
	} *samples;
};

void history_forget(struct lamp *lamp);
/* These last until the next call of either. The second keeps the changes of one channel only. */
struct history chip_history(const struct chip *chip);
struct history pin_history(const struct chip *chip, unsigned int channel);
unsigned int level_at(struct history history, unsigned int channel, int64_t ns);
/* Whether no pin has shown anything since but its level in one of the frames; NULL ends them. */
bool pins_kept_to(const struct lamp *lamp, const struct frame *const *allowed);

/*
 * no_flash() checks that each pin has shown only what the arguments allow. A
 * time is the total for one pin since history_forget(). Nothing is allowed by
 * default, not even darkness:
 *
 *	no_flash(lamp, ALWAYS(&frame), DARK_FOR(120))
 */
struct allowance {
	enum { ALLOW_END, ALLOW_FRAME, ALLOW_DARK, ALLOW_LIMP_HOME } kind;
	int64_t ns;
	const struct frame *frame;
};

#define ALWAYS(frame)		{ ALLOW_FRAME, INT64_MAX, frame }
#define FRAME_FOR(frame, ms)	{ ALLOW_FRAME, (ms) * MS, frame }
#define DARK_FOR(ms)		{ ALLOW_DARK, (ms) * MS }
#define LIMP_HOME_FOR(ms)	{ ALLOW_LIMP_HOME, (ms) * MS }
/* The moment of darkness that a start needs on a chip with the trait "blanks" */
#define START_BLANKING(lamp)	DARK_FOR(lamp_trait_number(lamp, "blanks", 0))
#define no_flash(lamp, ...)	pins_kept_within(lamp, (struct allowance []){ __VA_ARGS__, {} })
bool pins_kept_within(const struct lamp *lamp, const struct allowance *allowed);

/* Whether a pin has shown just these levels, as in "50 0 50" */
bool pin_went(const struct chip *chip, unsigned int channel, const char *levels);
/* The times at which a pin rose to @level or above. Returns how many, even beyond @most. */
unsigned int pin_rises(const struct chip *chip, unsigned int channel, unsigned int level,
		       int64_t *times, unsigned int most);

/*
 * A line of the wire's log. @data has a UART's characters, a CAN frame's data,
 * or an I2C message's bytes. @id is the CAN identifier or the I2C address.
 */
struct packet {
	int64_t start;
	int64_t end;
	bool from_host;
	bool has_break;
	bool is_read;
	char format[24];	/* on a UART, as in "8N1:1000000" */
	unsigned int id;
	unsigned int length;
	uint8_t data[4096];
};

void wire_forget(const struct lamp *lamp);
FILE *wire_open(const struct lamp *lamp);
/* At the end, closes @log and returns false. */
bool wire_next(FILE *log, struct packet *packet);
/* The bytes that the host has sent since wire_forget() */
unsigned long wire_host_bytes(const struct lamp *lamp);
/* Those that it sends in the next second */
unsigned long wire_load(const struct lamp *lamp);
/* Whether @bytes are no more than an @idle bus sends in that time, give or take a poll */
bool as_idle(unsigned long bytes, unsigned long idle);

/* Prints the violations and forgets them, as does violations_forget() in silence. */
bool no_violations(const struct lamp *lamp);
void violations_forget(const struct lamp *lamp);

/*
 * Heals the wire and the LEDs, cycles the chips' power, binds the driver anew
 * and waits for the chips. What it cannot undo is left to the test: a wire's
 * options, memories, pins, and all injected values but the temperature.
 */
void lamp_renew(struct lamp *lamp);

#endif
