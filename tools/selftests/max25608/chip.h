/* SPDX-License-Identifier: GPL-2.0 */
/* What the MAX25608's tests share. The numbers are the datasheet's, not the driver's. */
#ifndef SELFTEST_MAX25608_CHIP_H
#define SELFTEST_MAX25608_CHIP_H

#include <errno.h>
#include <string.h>

#include "lib/fixture.h"

#define CHIP		(&LAMP->chips[0])
#define CHANNELS	12
#define TOP		4095
/* The default time between polls, and what one may be late by */
#define POLL_MS		120

#define SW_GO		0x01
#define CNFG_UART	0x07
#define CNFG_WATCHDOG	0x08
#define CNFG_OPEN_OVRD	0x09
#define CNFG_GROUPA	0x0a
#define CNFG_MSK_GEN	0x0c
#define CNFG_MSK_LED	0x0d
#define STAT_SHORT_LED	0x12
#define LOW_DUTY_TH	0x16
#define PSFT_1		0x21
#define PWM_GRPA_DUTY	0x40
#define PWM1		0x42

/* The host's packets to the duty registers since wire_forget() */
struct duty_packets {
	unsigned int writes;
	unsigned int cluster_calls;
	unsigned int global_calls;
	unsigned int reads;
};

static inline struct duty_packets duty_packets(const struct lamp *lamp)
{
	struct duty_packets count = {};
	FILE *log = wire_open(lamp);
	struct packet run;

	while (wire_next(log, &run)) {
		for (unsigned int at = 0; run.from_host && at + 4 <= run.length;) {
			uint8_t address = run.data[at + 1], reg = run.data[at + 2];

			at += address & 1 ? 4 : 5;
			if (reg < PWM_GRPA_DUTY)
				continue;

			count.reads += address & 1;
			count.writes += !(address & 1);
			count.cluster_calls += address > 0x80;
			count.global_calls += address == 0x80;
		}
	}
	return count;
}

static inline bool is_half_duplex(const struct lamp *lamp)
{
	return !strcmp(get(lamp->dir, "chip_type"), "max25608b");
}

/* Returns when a setting has reached its chip, even one that takes a restart. */
static inline void set(struct chip *chip, const char *setting, const char *value)
{
	put(chip->dir, setting, "%s", value);
	lamp_sync(chip->lamp);
}

#endif
