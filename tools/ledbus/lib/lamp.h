/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The buses, chips and LEDs of this machine, and finding them by name or glob.
 */
#ifndef TOOL_LAMP_H
#define TOOL_LAMP_H

#include "lib/util.h"

#define LED_CLASS	"/sys/class/leds"
#define LED_MAX_COLORS	10

/**
 * struct bus - one wire
 * @name: ledbusN
 * @label: what users call it
 * @path: its folder in sysfs
 * @device: its frame device
 * @chip_type: as in "sa33756"
 * @channel_count: the length of a frame
 * @max_brightness: the top code
 * @linear: light is in proportion to the code
 * @curve: if not, the light of each code in millionths; may be NULL
 * @chips: by rising address; part of the lamp's array
 * @chip_count: how many
 */
struct bus {
	char *name;
	char *label;
	char *path;
	char *device;
	char *chip_type;
	unsigned int channel_count;
	unsigned int max_brightness;
	bool linear;
	u32 *curve;
	struct chip *chips;
	size_t chip_count;
};

/**
 * struct chip - one chip
 * @name: ledbusN.A, which also names it in debugfs and nvmem
 * @label: its bus's label and its address
 * @path: its folder in sysfs
 * @address: on its bus
 * @bus: its bus
 */
struct chip {
	char *name;
	char *label;
	char *path;
	unsigned int address;
	struct bus *bus;
};

/**
 * struct led - one device of the LED class
 * @name: its name in /sys/class/leds
 * @path: its folder in sysfs
 * @chip: its chip, or NULL for a group
 * @max_brightness: its own limit
 * @count: how many channels it has
 * @frame_index: their places in a frame
 * @colors: their colours, if it is a multicolor LED; empty if not
 */
struct led {
	char *name;
	char *path;
	struct chip *chip;
	unsigned int max_brightness;
	unsigned int count;
	unsigned int frame_index[LED_MAX_COLORS];
	struct strlist colors;
};

/* Buses are in the order of their labels; chips and LEDs follow in frame order. */
struct lamp {
	struct bus *buses;
	size_t bus_count;
	struct chip *chips;
	size_t chip_count;
	struct led *leds;
	size_t led_count;
	struct led *groups;
	size_t group_count;
};

/* Start empty, and free the array. */
struct led_set {
	struct led **leds;
	size_t count;
};

struct chip_set {
	struct chip **chips;
	size_t count;
};

/* What a command line names. @all has the single LEDs, and then the groups. */
struct targets {
	struct led_set leds;
	struct led_set groups;
	struct led_set all;
};

/* Read the LEDs too, which takes a few files for each */
#define LAMP_LEDS	1
/* Having no bus at all is an error */
#define LAMP_NEEDED	2

int lamp_load(struct lamp *lamp, unsigned int flags);
int lamp_load_named(struct lamp *lamp, int argc, char **argv, struct led_set *set);
int lamp_load_targets(struct lamp *lamp, int argc, char **argv, struct targets *targets);
void lamp_free(struct lamp *lamp);
void led_set_free(struct led_set *set);
void chip_set_free(struct chip_set *set);
void targets_free(struct targets *targets);

/* On a variable that starts as {}: free it when it goes out of scope */
#define __lamp		__cleanup(lamp_free)
#define __led_set	__cleanup(led_set_free)
#define __chip_set	__cleanup(chip_set_free)
#define __targets	__cleanup(targets_free)

void led_set_add(struct led_set *set, struct led *led);
bool led_set_has(const struct led_set *set, const struct led *led);
bool led_set_has_bus(const struct led_set *set, const struct bus *bus);
bool name_matches(const char *pattern, const char *name);
bool bus_matches(const struct bus *bus, const char *pattern);
bool chip_matches(const struct chip *chip, const char *pattern);
bool lamp_has_chip(const struct lamp *lamp, const char *pattern);
size_t lamp_match_leds(const struct lamp *lamp, const char *pattern, struct led_set *set);

/* These report what they do not find, and return a status. */
int lamp_find_bus(const struct lamp *lamp, const char *pattern, struct bus **bus);
int lamp_find_chip(const struct lamp *lamp, const char *pattern, struct chip **chip);
int lamp_find_chips(const struct lamp *lamp, int argc, char **argv, struct chip_set *set);
int lamp_find_leds(const struct lamp *lamp, int argc, char **argv, struct led_set *set);

#endif
