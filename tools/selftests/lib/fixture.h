/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fixture of a test on a lamp:
 *
 *	LAMP_FIXTURE(lamp, NULL);
 *
 *	TEST_F(lamp, a_frame_reaches_the_pins)
 *	{
 *		frame_random(LAMP, &self->frame);
 *		lamp_show(LAMP, &self->frame);
 *		ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
 *	}
 *
 *	TEST_HARNESS_MAIN
 *
 * A case starts with a dark lamp that is online, and with empty records. However
 * it ends, the lamp is then renewed, and any violation fails the case. A case
 * may take 30 s of simulated time, unless it uses TEST_F_TIMEOUT().
 */
#ifndef SELFTEST_FIXTURE_H
#define SELFTEST_FIXTURE_H

#include <kselftest_harness.h>

#include "lib/bench.h"
#include "lib/events.h"

#define LAMP		(&self->lamp)

/* Skips a case that asks for something that the chip does not have. */
#define NEEDS(trait)	lamp_needs(_metadata, LAMP, trait)

/* A fixture is in shared memory, so a process that a case forks shares it too. */
#define LAMP_FIXTURE(name, label)						\
	FIXTURE(name) {								\
		struct lamp lamp;						\
		struct frame frame;						\
	};									\
	LAMP_FIXTURE_STEPS(name, label);					\
	struct lamp

/* For a fixture with variants or more members. @label may use "variant". */
#define LAMP_FIXTURE_STEPS(name, label)						\
	FIXTURE_SETUP(name)							\
	{									\
		lamp_begin_case(LAMP, label);					\
	}									\
	FIXTURE_TEARDOWN_PARENT(name)						\
	{									\
		EXPECT_TRUE(lamp_end_case(LAMP));				\
	}									\
	struct lamp

static inline void lamp_needs(struct __test_metadata *_metadata, const struct lamp *lamp,
			      const char *trait)
{
	if (!lamp_can(lamp, trait))
		SKIP(_exit(KSFT_SKIP), "not a trait of this chip: %s", trait);
}

static inline void lamp_begin_case(struct lamp *lamp, const char *label)
{
	const char *seed = getenv("LEDBUS_SEED");

	lamp_open(lamp, label);
	random_seed(1);
	inject_wire(lamp, "seed %s", seed ?: "1");
	/* Another seed also starts the case at another point between two polls. */
	if (seed)
		sleep_until(now() + random_below(100000) * US);
	history_forget(lamp);
	wire_forget(lamp);
	klog_forget();
}

static inline bool lamp_end_case(struct lamp *lamp)
{
	/* The descriptor was that of the case's own process. */
	lamp->fd = -1;
	lamp_renew(lamp);
	return no_violations(lamp);
}

#endif
