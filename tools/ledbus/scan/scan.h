/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Looking for chips on a port. The packets come from the drivers' own protocol.c.
 */
#ifndef TOOL_SCAN_H
#define TOOL_SCAN_H

#include "attach/port.h"

/* What came back that was no chip's reply; each says more than the one before. */
enum heard {
	HEARD_SILENCE,
	HEARD_ECHO,
	HEARD_GARBAGE,
};

/**
 * struct found - a chip that answered
 * @address: its address
 * @rate: at which it did, or 0 if it follows the host's
 */
struct found {
	unsigned int address;
	unsigned int rate;
};

/**
 * struct scan - one search, and its result
 * @port: as the kernel calls it
 * @only: the one type to look for, or NULL
 * @crc_starts: the start values to try
 * @type: what was found, or NULL
 * @chips: by rising address
 * @chip_count: how many
 * @properties: what the bus needs beyond its defaults, as "NAME = VALUE"
 * @notes: what else the user should know, as sentences
 * @heard: the most telling of all else that came back
 * @sample: some of the garbage, to be freed, or NULL
 */
struct scan {
	const char *port;
	const struct chip_type *only;
	struct number_list crc_starts;

	const struct chip_type *type;
	struct found chips[LIST_MAX];
	size_t chip_count;
	struct strlist properties;
	struct strlist notes;
	enum heard heard;
	char *sample;
};

void scan_found(struct scan *scan, const char *type, unsigned int address, unsigned int rate);
void scan_heard_garbage(struct scan *scan, const u8 *data, size_t len);
void scan_forget_garbage(struct scan *scan);
__printf(2, 3) void scan_add(struct strlist *list, const char *format, ...);
const struct chip_type *scan_next_type(const struct scan *scan, enum link link,
				       const struct chip_type *previous);

/* The types to look for on a link, in their scan_order, until chips have been found */
#define for_each_type_to_scan(t, scan, link)					\
	for (const struct chip_type *(t) = scan_next_type(scan, link, NULL); t;	\
	     t = scan_next_type(scan, link, t))

/* These return a status; finding nothing is no failure. */
int scan_tty(struct scan *scan);
int scan_can(struct scan *scan);
int scan_i2c(struct scan *scan);

#endif
