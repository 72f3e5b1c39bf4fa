// SPDX-License-Identifier: GPL-2.0
/*
 * Ports whose divisor would round the MAX25608's top rates up, and not say so.
 *
 * boards: max25608-2@pl011 max25608b-2@ftdi
 */
#include "lib/fixture.h"

#define TOP_RATE	950000

LAMP_FIXTURE(lamp, NULL);

/* The fixture fails the case if a read of the MAX25608B is too fast. */
TEST_F(lamp, the_wire_runs_just_below_the_top_rate)
{
	struct packet packet;
	long fastest = 0;
	FILE *log;

	lamp_light(LAMP, &self->frame);

	log = wire_open(LAMP);
	while (wire_next(log, &packet)) {
		long rate = strtol(strchr(packet.format, ':') + 1, NULL, 10);

		if (rate > fastest)
			fastest = rate;
	}
	ASSERT_TRUE(within("bit/s", fastest, TOP_RATE * 96 / 100, TOP_RATE));
}

TEST_HARNESS_MAIN
