// SPDX-License-Identifier: GPL-2.0
/*
 * Garbage, floods and endless replies from the wire.
 *
 * boards: all
 */
#include "abuse.h"

#define FOR_EVER_MS	3600000

LAMP_FIXTURE(lamp, NULL);

/* Random bytes; a line that is held low; and what the chips acknowledge with */
static const char * const floods[] = { "", "00", "7f", "c3" };

static bool is_quick(const char *what, int64_t since)
{
	return within(what, now() - since, 0, SECOND);
}

TEST_F_TIMEOUT(lamp, calls_return_during_a_flood_and_the_lamp_is_right_after_it, FOR_DAYS)
{
	for (unsigned int i = 0; i < scaled(2, 40); i++) {
		const char *bytes = lamp_can(LAMP, "uart") ? floods[i * 3 % COUNT_OF(floods)] : "";
		int64_t since;

		inject_wire(LAMP, "flood %d %s", FOR_EVER_MS, bytes);
		sleep_ms(scaled(150, 3000));

		since = now();
		lamp_play(LAMP, &self->frame, 20);
		EXPECT_TRUE(is_quick("frames", since));

		since = now();
		try_put(LAMP->chips[0].dir, "pwm_frequency", "%d", i % 2 ? 300 : 500);
		EXPECT_TRUE(is_quick("a setting", since));

		inject_wire(LAMP, "heal");
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 2000));
		ASSERT_TRUE(lamp_becomes(LAMP, "online", 2000));
	}
}

TEST_F(lamp, a_flood_makes_the_drivers_keep_no_memory)
{
	trace_start("kmem/kmalloc");
	inject_wire(LAMP, "flood 200");
	sleep_ms(200);
	fclose(trace_stop());

	/* Opening a file allocates, which shows that the trace works. */
	EXPECT_EQ(0, shell("grep -q kmalloc " TRACING "/trace"));
	EXPECT_EQ(1, shell("grep -E '\\[(ledbus|ledbus_uart|ledbus_can|leds_.*)\\]' "
			   TRACING "/trace"));
}

TEST_F(lamp, a_bus_can_be_unbound_in_a_flood)
{
	int64_t since;

	lamp_light(LAMP, &self->frame);
	inject_wire(LAMP, "flood %d", FOR_EVER_MS);
	sleep_ms(20);

	since = now();
	lamp_unbind(LAMP);
	EXPECT_TRUE(is_quick("unbinding", since));
}

TEST_F_TIMEOUT(lamp, garbage_among_frames_leaves_no_trace, FOR_DAYS)
{
	for (unsigned int i = 0; i < scaled(20, 2000); i++) {
		inject_wire(LAMP, "garbage %u", 1 + random_below(200));
		lamp_play(LAMP, &self->frame, 10);
	}
	inject_wire(LAMP, "heal");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 2000));
	EXPECT_TRUE(lamp_becomes(LAMP, "online", 2000));
}

TEST_HARNESS_MAIN
