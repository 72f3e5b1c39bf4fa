/* SPDX-License-Identifier: GPL-2.0 */
/* What the AW9120's tests share. */
#ifndef SELFTEST_AW9120_FIXTURE_H
#define SELFTEST_AW9120_FIXTURE_H

#include <errno.h>

#include "lib/fixture.h"

#define CHIP		(&LAMP->chips[0])
#define LED(channel)	(lamp_led(LAMP, channel)->dir)
#define CHANNELS	20
#define POLL_MS		100

#define REG_CMDR	0x61
#define REG_WPR		0x7d

LAMP_FIXTURE(lamp, "bench");

/* The chip's folder in debugfs */
static inline const char *debugfs(const struct lamp *lamp)
{
	return text("/sys/kernel/debug/ledbus/%s.%u", lamp->name, lamp->chips[0].address);
}

/* Setting the period begins it anew, so the next poll comes in @ms. */
static inline void postpone_poll(const struct lamp *lamp, unsigned int ms)
{
	put(lamp->dir, "poll_ms", "%u", ms);
}

/* The words that the host has written since wire_forget(). A poll writes none. */
static inline unsigned int words_written(const struct lamp *lamp)
{
	FILE *log = wire_open(lamp);
	static struct packet packet;
	unsigned int count = 0;

	while (wire_next(log, &packet))
		count += !packet.is_read && packet.length == 3;
	return count;
}

#endif
