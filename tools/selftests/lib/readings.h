/* SPDX-License-Identifier: GPL-2.0 */
/* Having a lamp's models play other readings of their datasheet. */
#ifndef SELFTEST_READINGS_H
#define SELFTEST_READINGS_H

#include "lib/bench.h"

/* Sets exactly these readings, as in "unlisted blank". A case ends with "". */
static inline void play_readings(struct lamp *lamp, const char *readings)
{
	for_each_chip(chip, lamp)
		put(chip->model, "readings", "%s\n", readings);
}

/* The same with new units, which the driver then meets for the first time */
static inline bool boot_with_readings(struct lamp *lamp, const char *readings)
{
	lamp_unbind(lamp);
	play_readings(lamp, readings);
	inject_all(lamp, "swap");
	sleep_ms(10);
	lamp_bind(lamp);
	return lamp_becomes(lamp, "online", 1000);
}

#endif
