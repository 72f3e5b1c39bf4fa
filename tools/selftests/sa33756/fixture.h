/* SPDX-License-Identifier: GPL-2.0 */
/* What the SA33756's own tests share. The registers are from the datasheet's map. */
#ifndef SELFTEST_SA33756_H
#define SELFTEST_SA33756_H

#include <errno.h>

#include "lib/fixture.h"

#define CHIP		(&LAMP->chips[0])
#define CHANNELS	16
#define TOP		1023

enum {
	SYSCFG0, SYSCFG1, SYSCFG2, SYSCFG3, PWMDIV, SLEW, SYNC_CTRL,
	BAUD = 0x09,
	LED1_2START = 0x14,
	LH_CONFIG = 0x44,
	MTP_SIZE = 0x59,
};

LAMP_FIXTURE(lamp, NULL);

#endif
