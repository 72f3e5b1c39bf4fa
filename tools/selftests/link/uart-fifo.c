// SPDX-License-Identifier: GPL-2.0
/*
 * The UART link behind a FIFO of 16 bytes, and a driver that starts from its interrupt.
 *
 * boards: sa33756-2@16550a sa33756-2@pl011-16 ind83080-2@16550a max25608-2@16550a
 */
#include "lib/fixture.h"

LAMP_FIXTURE(lamp, NULL);

/* The fixture fails the case if a packet has a pause in it. */
TEST_F(lamp, a_late_interrupt_spoils_no_packet)
{
	long long timeouts = lamp_statistic(LAMP, "timeouts");

	inject_wire(LAMP, "latency 150");
	put(LAMP->chips[0].dir, "restart", "1");
	lamp_play(LAMP, &self->frame, 100);
	lamp_sync(LAMP);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	ASSERT_EQ(timeouts, lamp_statistic(LAMP, "timeouts"));
}

TEST_F(lamp, a_late_start_costs_no_jiffy)
{
	struct packet packet;
	int64_t last_end = 0;
	FILE *log;

	lamp_play(LAMP, &self->frame, 10);
	wire_forget(LAMP);
	lamp_play(LAMP, &self->frame, 50);

	/* The longest pause by design is the iND83080's PWM period. */
	log = wire_open(LAMP);
	while (wire_next(log, &packet)) {
		if (last_end)
			ASSERT_TRUE(within("idle ns", packet.start - last_end, -SECOND, 3 * MS));
		last_end = packet.end;
	}
	ASSERT_NE(0, last_end);
}

TEST_HARNESS_MAIN
