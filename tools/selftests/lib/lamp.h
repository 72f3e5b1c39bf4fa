/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bus with its chips and LEDs, as a user sees them.
 *
 * Each has its folders as strings, for get() and put():
 *
 *	put(lamp_led(lamp, 5)->dir, "brightness", "%u", lamp->max);
 *	ASSERT_TRUE(becomes(lamp->chips[0].dir, "state", "online", 1000));
 */
#ifndef SELFTEST_LAMP_H
#define SELFTEST_LAMP_H

#include <sys/types.h>

#include "lib/util.h"

#define MAX_CHIPS	128
#define MAX_CHANNELS	32
#define MAX_COLORS	10
#define MAX_DIR		192

/* A chip may take a confirmed level to its pin as late as the end of a PWM period. */
#define SETTLE_MS	10

/* In a frame: leave this channel as it is. */
#define KEEP		0xffff

struct frame {
	uint16_t level[MAX_CHIPS * MAX_CHANNELS];
};

struct led {
	char dir[MAX_DIR];		/* under /sys/class/leds */
	struct chip *chip;
	unsigned int max;		/* max_brightness */
	unsigned int count;		/* of its channels */
	uint16_t index[MAX_COLORS];	/* their places in a frame */
	unsigned int channel;		/* the first one, on its chip */
};

struct chip {
	char dir[MAX_DIR];		/* under /sys/class/ledbus */
	char model[MAX_DIR];		/* the bench's controls */
	struct lamp *lamp;
	unsigned int address;
	unsigned int first;		/* the place of its channel 0 in a frame */

	/* The library's own */
	struct led *leds[MAX_CHANNELS];
	struct {
		uint16_t pins_then[MAX_CHANNELS];
		int64_t then;
		bool injected;
	} bench;
};

struct lamp {
	char name[16];			/* ledbusN */
	char label[64];
	char type[32];			/* chip_type */
	char dir[MAX_DIR];		/* under /sys/class/ledbus */
	char wire[MAX_DIR];		/* the bench's controls */
	char device[MAX_DIR];		/* what the driver binds to, under /sys/devices */
	char driver[MAX_DIR];		/* under /sys/bus */
	int fd;				/* /dev/ledbusN, blocking */
	unsigned int max;		/* the top code */
	unsigned int length;		/* of a frame */
	unsigned int channels;		/* of a chip */
	unsigned int count;		/* of chips */
	struct chip chips[MAX_CHIPS];	/* by rising address */
};

#define for_each_chip(c, lamp) \
	for (struct chip *(c) = (lamp)->chips; (c) < (lamp)->chips + (lamp)->count; (c)++)

/*
 * Opens the first bus with this label, or the first of all for NULL. Its wire
 * is taken to have the same label. lamp_open_number() opens ledbusN if it exists.
 */
void lamp_open(struct lamp *lamp, const char *label);
bool lamp_open_number(struct lamp *lamp, unsigned int number);
void lamp_close(struct lamp *lamp);

struct chip *last_chip(struct lamp *lamp);
/* The LED at a place in the frame, or the one whose name ends in @ending */
struct led *lamp_led(struct lamp *lamp, unsigned int index);
struct led *lamp_led_named(struct lamp *lamp, const char *ending);
/* The folder of a chip's sensors, or NULL */
const char *chip_hwmon(const struct chip *chip);

/* Whether every chip's state becomes this within @ms */
bool lamp_becomes(struct lamp *lamp, const char *state, unsigned int ms);
long long lamp_statistic(const struct lamp *lamp, const char *name);

/* Unbinding leaves @lamp->fd open. Binding opens the lamp anew, and waits for no chip. */
void lamp_unbind(struct lamp *lamp);
void lamp_bind(struct lamp *lamp);
/* The same, after somebody else has bound it */
void lamp_reopen(struct lamp *lamp);

/* Random levels are from 1 to one below the top, so neither darkness nor a flash is one. */
void frame_fill(const struct lamp *lamp, struct frame *frame, unsigned int level);
void frame_random(const struct lamp *lamp, struct frame *frame);
/* What the chips say that they show in limp-home */
void frame_limp_home(const struct lamp *lamp, struct frame *frame);
void frame_write(const struct lamp *lamp, const struct frame *frame);
int try_frame_write(const struct lamp *lamp, const struct frame *frame);
void frame_read(const struct lamp *lamp, struct frame *frame);
bool frames_equal(const struct lamp *lamp, const struct frame *found, const struct frame *wanted);
void lamp_sync(const struct lamp *lamp);
int try_lamp_sync(const struct lamp *lamp);
/* Writes a frame, and syncs. */
void lamp_show(const struct lamp *lamp, const struct frame *frame);
/* The same with a random frame, and fails unless the pins then show it */
void lamp_light(const struct lamp *lamp, struct frame *frame);

/* Writes random frames at full speed for @ms. Returns their number, and the last in @frame. */
unsigned int lamp_play(const struct lamp *lamp, struct frame *frame, unsigned int ms);
/* Measures how long one of them takes, and leaves the lamp lit. */
int64_t lamp_frame_time(const struct lamp *lamp);
/* Writes such frames in a process of its own, with levels from @lowest up, until load_stop() */
pid_t load_start(const struct lamp *lamp, unsigned int lowest);
void load_stop(pid_t load);

/* The traits of the lamp's chips: see traits.txt. A value is NULL if it is not there. */
bool lamp_can(const struct lamp *lamp, const char *trait);
const char *lamp_trait(const struct lamp *lamp, const char *key);
long lamp_trait_number(const struct lamp *lamp, const char *key, long otherwise);
/* The time for work that takes @ms where a packet costs only its bytes; see the trait "slow" */
unsigned int lamp_ms(const struct lamp *lamp, unsigned int ms);
/* A hw_pattern with one peak that its chips play, and the time of a pattern's round */
const char *lamp_pattern(const struct lamp *lamp);
unsigned int pattern_ms(const char *pattern);

#endif
