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

#define REG_GCR		0x01
#define REG_LER1	0x50
#define REG_LER2	0x51
#define REG_LCR		0x52
#define REG_CTRS1	0x55
#define REG_IMAX1	0x57
#define REG_SADDR	0x5f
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

/* @place is the number of the host's bytes before @reg, as "flip host" counts them. */
struct write {
	uint8_t reg;
	unsigned int place;
};

/* The words that the host has written since wire_forget(). Returns how many, even beyond @most. */
static inline unsigned int find_writes(const struct lamp *lamp, struct write *writes,
				       unsigned int most)
{
	unsigned int count = 0, bytes = 0;
	FILE *log = wire_open(lamp);
	static struct packet packet;

	while (wire_next(log, &packet)) {
		if (!packet.is_read && packet.length == 3 && count++ < most)
			writes[count - 1] = (struct write){ packet.data[0], bytes + 1 };
		bytes += 1 + (packet.is_read ? 0 : packet.length);
	}
	return count;
}

/* A poll writes none. */
static inline unsigned int words_written(const struct lamp *lamp)
{
	return find_writes(lamp, NULL, 0);
}

#endif
