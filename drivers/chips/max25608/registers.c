// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping a MAX25608's registers equal to the driver's copy of them.
 *
 * A damaged write can pass the CRC and be acknowledged, so read each one back.
 */
#include "chips/max25608/max25608.h"

#define MAX25608_WRITE_TRIES	3

#define MAX25608_EACH(reg)						\
	reg(0), reg(1), reg(2), reg(3), reg(4), reg(5),			\
	reg(6), reg(7), reg(8), reg(9), reg(10), reg(11)

/* The registers that set the outputs. SW_GO has to be the first. */
const u8 max25608_level_regs[] = {
	MAX25608_SW_GO, MAX25608_CNFG_OPEN_OVRD, MAX25608_EACH(MAX25608_PWM),
};

/*
 * The other audited registers. Not listed: CNFG_UART, which is read more often;
 * those that are locked while SW_GO_EN is set; and those written before each use.
 */
const u8 max25608_setting_regs[] = {
	MAX25608_CNFG_WATCHDOG, MAX25608_CNFG_GROUPA, MAX25608_CNFG_MSK_GEN, MAX25608_CNFG_MSK_LED,
	MAX25608_LOW_DUTY_TH, MAX25608_EACH(MAX25608_PSFT),
};

static_assert(ARRAY_SIZE(max25608_setting_regs) <= MAX25608_MAX_READS);

/* Gives a register the value that it is to hold. */
int max25608_restore(struct ledbus_chip *chip, u8 reg)
{
	struct max25608 *state = chip->priv;
	unsigned int tries;
	u16 value;
	int error;

	for (tries = 0; tries < MAX25608_WRITE_TRIES; tries++) {
		error = max25608_write(chip, reg, state->regs[reg]);
		if (!error)
			error = max25608_read(chip, reg, &value);
		if (error || value == state->regs[reg])
			return error;
		ledbus_count(chip->bus, LEDBUS_RETRIES);
	}

	dev_dbg(&chip->dev, "register 0x%02x reads 0x%04x, not 0x%04x\n", reg, value,
		state->regs[reg]);
	return -EBADMSG;
}

int max25608_set(struct ledbus_chip *chip, u8 reg, u16 value)
{
	struct max25608 *state = chip->priv;

	state->regs[reg] = value;
	return max25608_restore(chip, reg);
}

int max25608_restore_many(struct ledbus_chip *chip, const u8 *regs, unsigned int count)
{
	struct max25608 *state = chip->priv;
	u16 values[MAX25608_MAX_READS];
	unsigned int i;
	int error;

	error = max25608_read_many(chip, regs, count, values);
	for (i = 0; !error && i < count; i++)
		if (values[i] != state->regs[regs[i]])
			error = max25608_restore(chip, regs[i]);
	return error;
}

/* CNFG_UART starts the watchdog, so write the limp-home levels first. */
int max25608_restore_watchdog(struct ledbus_chip *chip)
{
	int error = max25608_restore(chip, MAX25608_CNFG_WATCHDOG);

	return error ? error : max25608_restore(chip, MAX25608_CNFG_UART);
}

int max25608_restore_settings(struct ledbus_chip *chip)
{
	return max25608_restore_many(chip, max25608_setting_regs,
				     ARRAY_SIZE(max25608_setting_regs));
}

/* Returns -ESTALE if a reset or a damaged write has changed the chip's cluster ID. */
int max25608_check_state(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	u16 config, expected = state->regs[MAX25608_CNFG_UART];
	int error;

	error = max25608_read_stable(chip, MAX25608_CNFG_UART, expected, &config);
	return !error && config != expected ? -ESTALE : error;
}
