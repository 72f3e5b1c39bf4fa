// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's registers by name. Where the datasheet gives several registers
 * one name, each gets the numbers of its LEDs.
 */
#include "chips/sa33756/sa33756.h"

#define SA33756_REG(name, address, flags)	{ name, address, 8, flags }
#define SA33756_NAMED(name, flags)		SA33756_REG(#name, SA33756_##name, flags)
#define SA33756_CLEARS				(LEDBUS_REG_READ_ONLY | LEDBUS_REG_PRECIOUS)

#define SA33756_FOUR(name, at, a, b, c, d)						\
	SA33756_REG(name #a, at, 0), SA33756_REG(name #b, (at) + 1, 0),			\
	SA33756_REG(name #c, (at) + 2, 0), SA33756_REG(name #d, (at) + 3, 0),		\
	SA33756_REG(name #a "_" #d, (at) + 4, 0)

#define SA33756_BANK(name)								\
	SA33756_FOUR(#name, SA33756_##name, 1, 2, 3, 4),				\
	SA33756_FOUR(#name, SA33756_##name + 5, 5, 6, 7, 8),				\
	SA33756_FOUR(#name, SA33756_##name + 10, 9, 10, 11, 12),			\
	SA33756_FOUR(#name, SA33756_##name + 15, 13, 14, 15, 16)

#define SA33756_HALVES(name, flags)							\
	SA33756_REG(#name "1_8", SA33756_##name, flags),				\
	SA33756_REG(#name "9_16", SA33756_##name + 1, flags)

#define SA33756_STARTS(a, b)	SA33756_REG("LEDSTART" #a "_" #b, SA33756_LEDSTART + (a) / 2, 0)

const struct ledbus_register sa33756_registers[] = {
	SA33756_NAMED(SYSCFG0, 0),
	SA33756_NAMED(SYSCFG1, 0),
	SA33756_NAMED(SYSCFG2, 0),
	SA33756_NAMED(SYSCFG3, 0),
	SA33756_NAMED(PWMDIV, 0),
	SA33756_NAMED(SLEW, 0),
	SA33756_NAMED(SYNC_CTRL, 0),
	SA33756_NAMED(TWSET, 0),
	SA33756_NAMED(BAUD, 0),
	SA33756_NAMED(SSYNC, LEDBUS_REG_WRITE_ONLY),
	SA33756_NAMED(SLEEP, LEDBUS_REG_WRITE_ONLY),
	SA33756_NAMED(FLOW_CTRL, 0),
	SA33756_NAMED(FLOW_SET, 0),
	SA33756_HALVES(LEDONOFF, 0),
	SA33756_NAMED(FLOWDIV, 0),
	SA33756_NAMED(DELAY_BF, 0),
	SA33756_NAMED(DELAY_AF, 0),
	SA33756_STARTS(1, 2), SA33756_STARTS(3, 4), SA33756_STARTS(5, 6), SA33756_STARTS(7, 8),
	SA33756_STARTS(9, 10), SA33756_STARTS(11, 12), SA33756_STARTS(13, 14),
	SA33756_STARTS(15, 16),
	SA33756_BANK(TON),
	SA33756_BANK(PS),
	SA33756_NAMED(LH_CONFIG, 0),
	SA33756_BANK(LHTON),
	SA33756_NAMED(STATUS1, SA33756_CLEARS),
	SA33756_NAMED(STATUS2, SA33756_CLEARS),
	SA33756_NAMED(ADC1, LEDBUS_REG_READ_ONLY),
	SA33756_NAMED(ADC2, LEDBUS_REG_READ_ONLY),
	SA33756_NAMED(TEMP, LEDBUS_REG_READ_ONLY),
	SA33756_NAMED(ADC, LEDBUS_REG_READ_ONLY),
	SA33756_HALVES(LEDOPEN, SA33756_CLEARS),
	SA33756_HALVES(LEDSHORT, SA33756_CLEARS),
	SA33756_NAMED(ICID, LEDBUS_REG_READ_ONLY),
	SA33756_NAMED(MTP, LEDBUS_REG_WRITE_ONLY),
	{ }
};

int sa33756_read_register(struct ledbus_chip *chip, const struct ledbus_register *reg, u32 *value)
{
	u8 byte = 0;
	int error = sa33756_read(chip, SA33756_IN_REGISTERS, reg->address, &byte, 1);

	*value = byte;
	return error;
}

int sa33756_write_register(struct ledbus_chip *chip, const struct ledbus_register *reg, u32 value)
{
	u8 *cached = to_sa33756(chip)->cached;

	/* This would store the present levels too. Only nvmem may write MTP. */
	if (reg->address == SA33756_MTP && value != SA33756_MTP_RELOAD)
		return -EPERM;

	/* Update the cache, or the audit would undo this write. */
	if (reg->address == SA33756_FLOW_CTRL)
		cached[reg->address] = value & ~SA33756_FLOW_ONCE;
	else if (reg->address >= SA33756_SYSCFG3 && reg->address < SA33756_IMAGE_LEN &&
		 !(reg->flags & LEDBUS_REG_WRITE_ONLY))
		cached[reg->address] = value;

	return sa33756_send_byte(chip->bus, chip->address, reg->address, value);
}
