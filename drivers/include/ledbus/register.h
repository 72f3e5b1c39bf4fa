/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_REGISTER_H
#define LEDBUS_REGISTER_H

#include <linux/bits.h>
#include <linux/types.h>

#define LEDBUS_REG_READ_ONLY	BIT(0)
#define LEDBUS_REG_WRITE_ONLY	BIT(1)
/* Reading it clears flags, so debugfs leaves it alone. */
#define LEDBUS_REG_PRECIOUS	BIT(2)

/**
 * struct ledbus_register - a register as debugfs shows it
 * @name: its name in the datasheet
 * @address: its address there
 * @bits: its width
 * @flags: LEDBUS_REG_*
 */
struct ledbus_register {
	const char *name;
	u16 address;
	u8 bits;
	u8 flags;
};

#endif
