/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_DIAGNOSE_H
#define LEDBUS_WORKER_DIAGNOSE_H

#include <ledbus/ledbus.h>

struct ledbus_chip_priv;

/**
 * struct ledbus_diagnosis - the results of a chip's LED tests
 * @flagged: the channels that have each kind of fault
 * @untestable: the channels that cannot be tested at their present level
 * @looked_at: when the flags were last read
 * @flagged_at: when each channel's fault was last seen
 * @untestable_at: when each channel was last untestable
 */
struct ledbus_diagnosis {
	u32 flagged[LEDBUS_LED_FAULTS];
	u32 untestable;
	ktime_t looked_at;
	ktime_t flagged_at[LEDBUS_MAX_CHANNELS];
	ktime_t untestable_at[LEDBUS_MAX_CHANNELS];
};

void ledbus_diagnose_new_levels(struct ledbus_chip_priv *cp, u32 channels);
void ledbus_diagnose_forget(struct ledbus_chip_priv *cp);

#endif
