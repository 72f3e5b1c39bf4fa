/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_STATE_H
#define LEDBUS_WORKER_STATE_H

#include <ledbus/ledbus.h>

struct ledbus_chip_priv;

void ledbus_set_chip_state(struct ledbus_chip_priv *cp, enum ledbus_chip_state state);

/* Returns whether a chip waits for the next round of starts. */
static inline bool ledbus_chip_needs_start(const struct ledbus_chip *chip)
{
	return chip->state < LEDBUS_CHIP_STARTING;
}

static inline bool ledbus_chip_polled(const struct ledbus_chip *chip)
{
	return ledbus_chip_driven(chip) || chip->state == LEDBUS_CHIP_PARKED_LIMP_HOME;
}

#endif
