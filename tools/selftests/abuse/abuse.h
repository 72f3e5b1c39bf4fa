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

#define FAILSLAB	"/sys/kernel/debug/failslab"

#define ONE_OF(array)	((array)[random_below(COUNT_OF(array))])

static inline unsigned int scaled(unsigned int quick, unsigned int soak)
{
	return getenv("LEDBUS_SOAK") ? soak : quick;
}

/* Writes @text to @fd while the @nth allocation fails. Returns whether the kernel came as far. */
static inline bool write_failing(int fd, const char *text, unsigned int nth, int *error)
{
	int counter = open_in("/proc/self", "fail-nth", O_RDWR);
	char left[16] = {};
	bool reached;

	dprintf(counter, "%u", nth);
	*error = write(fd, text, strlen(text)) < 0 ? errno : 0;

	/* A failure that is still to come may strike either of these, which also ends it. */
	reached = pread(counter, left, sizeof(left) - 1, 0) > 0 && !strtoul(left, NULL, 10);
	if (write(counter, "0", 1) < 0 && errno != EFAULT)
		fail("cannot use fail-nth: %m");
	close(counter);
	return reached;
}

#endif
