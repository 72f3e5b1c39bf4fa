// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's registers by name, for debugfs.
 */
#include "chips/ind83080/ind83080.h"

#define IND83080_REG(name, flags)	{ #name, IND83080_##name, 32, flags }
#define IND83080_PWMWIDTH(n)	{ "PWMWIDTH" #n, IND83080_WIDTH(2 * (n)), 32 }
#define IND83080_RESULTS(n)	{ "ADC_DATA" #n, IND83080_ADC_DATA(n), 32, LEDBUS_REG_READ_ONLY }
#define IND83080_SRTCH(hex, n)	{ "SRTCH" #hex #n, IND83080_SRTCH##n(0x##hex), 32 }

/* The datasheet has two registers called CTRL, so these bear their block's name too. */
const struct ledbus_register ind83080_registers[] = {
	IND83080_REG(CRGARSTN, 0),
	IND83080_REG(CP_CFG_STS, 0),
	IND83080_REG(WDT_CTRL, 0),
	IND83080_REG(CNTVAL, LEDBUS_REG_READ_ONLY),
	IND83080_REG(PWM_CTRL, 0),
	IND83080_REG(ENA_REQ_STS, 0),
	IND83080_PWMWIDTH(0), IND83080_PWMWIDTH(1), IND83080_PWMWIDTH(2),
	IND83080_PWMWIDTH(3), IND83080_PWMWIDTH(4), IND83080_PWMWIDTH(5),
	IND83080_REG(UPDATE, 0),
	IND83080_REG(SMARTBUSY, LEDBUS_REG_READ_ONLY),
	IND83080_SRTCH(0, 0), IND83080_SRTCH(0, 1), IND83080_SRTCH(1, 0), IND83080_SRTCH(1, 1),
	IND83080_SRTCH(2, 0), IND83080_SRTCH(2, 1), IND83080_SRTCH(3, 0), IND83080_SRTCH(3, 1),
	IND83080_SRTCH(4, 0), IND83080_SRTCH(4, 1), IND83080_SRTCH(5, 0), IND83080_SRTCH(5, 1),
	IND83080_SRTCH(6, 0), IND83080_SRTCH(6, 1), IND83080_SRTCH(7, 0), IND83080_SRTCH(7, 1),
	IND83080_SRTCH(8, 0), IND83080_SRTCH(8, 1), IND83080_SRTCH(9, 0), IND83080_SRTCH(9, 1),
	IND83080_SRTCH(A, 0), IND83080_SRTCH(A, 1), IND83080_SRTCH(B, 0), IND83080_SRTCH(B, 1),
	IND83080_REG(SAR_CTRL, 0),
	IND83080_REG(SAR_CFG, 0),
	IND83080_REG(SAR_CHAN_CONF, 0),
	IND83080_RESULTS(0), IND83080_RESULTS(1), IND83080_RESULTS(2),
	IND83080_RESULTS(3), IND83080_RESULTS(4),
	IND83080_REG(SAR_INT, 0),
	IND83080_REG(SYS_STATUS, LEDBUS_REG_READ_ONLY),
	IND83080_REG(SYS_CFG, 0),
	IND83080_REG(LHM_DEACTIVE, 0),
	IND83080_REG(FLAG_OV_SC, 0),
	IND83080_REG(ASICNAME, LEDBUS_REG_READ_ONLY),
	IND83080_REG(REV, LEDBUS_REG_READ_ONLY),
	IND83080_REG(ELINS_CTRL, 0),
	IND83080_REG(ERROR, LEDBUS_REG_READ_ONLY | LEDBUS_REG_PRECIOUS),
	IND83080_REG(ID, 0),
	IND83080_REG(MTP_CTRL0, 0),
	IND83080_REG(MTP_CTRL2, LEDBUS_REG_WRITE_ONLY),
	IND83080_REG(MTP_ADDR, 0),
	IND83080_REG(MTP_RD, LEDBUS_REG_READ_ONLY),
	IND83080_REG(MTP_STS, LEDBUS_REG_READ_ONLY),
	{ }
};

int ind83080_read_register(struct ledbus_chip *chip, const struct ledbus_register *reg, u32 *value)
{
	return ind83080_get(chip, reg->address, U32_MAX, value);
}

int ind83080_write_register(struct ledbus_chip *chip, const struct ledbus_register *reg, u32 value)
{
	const u32 fixed = IND83080_PRESCAL | IND83080_ACKENA;

	/* This would reach every chip, and cut them off or have them talk into frames. */
	if (reg->address == IND83080_ELINS_CTRL &&
	    (value ^ ind83080_elins_field(chip->bus).value) & fixed) {
		dev_warn_ratelimited(&chip->dev,
				     "PRESCAL and ACKENA have to stay; current-speed sets the rate\n");
		return -EINVAL;
	}
	return ind83080_put(chip, reg->address, U32_MAX, value);
}
