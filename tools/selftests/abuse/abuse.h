/* SPDX-License-Identifier: GPL-2.0 */
/* What the abuse tests share. "make soak" runs them at length, by setting LEDBUS_SOAK. */
#ifndef SELFTEST_ABUSE_H
#define SELFTEST_ABUSE_H

#include <errno.h>
#include <fcntl.h>
#include <sys/prctl.h>

#include "lib/fixture.h"

/* For TEST_F_TIMEOUT(), in simulated seconds */
#define FOR_DAYS	(3 * 24 * 3600)

#define ONE_OF(array)	((array)[random_below(COUNT_OF(array))])

static inline unsigned int scaled(unsigned int quick, unsigned int soak)
{
	return getenv("LEDBUS_SOAK") ? soak : quick;
}

/* Like fork(), for a child that has random numbers of its own and ends with its parent */
static inline pid_t spawn(void)
{
	unsigned int seed = random_below(1U << 30);
	pid_t child = fork();

	if (child < 0)
		fail("cannot fork: %m");
	if (!child) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		random_seed(seed);
	}
	return child;
}

#endif
