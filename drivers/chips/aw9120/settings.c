// SPDX-License-Identifier: GPL-2.0
/*
 * Writing the AW9120's settings, and checking them. The chip flags nothing, so a
 * reset or a damaged write shows only as a register with the wrong value.
 */
#include <linux/bitfield.h>

#include "chips/aw9120/aw9120.h"

#define AW9120_SLOW_PWM_HZ	122
#define AW9120_IMAX_WORDS	(AW9120_IMAX5 - AW9120_IMAX1 + 1)
#define AW9120_SETTING_WORDS	(AW9120_IMAX5 - AW9120_LER1 + 1)

/* Skips a write that changes nothing, except during a start, when the chip's state is unknown. */
static int aw9120_set(struct ledbus_chip *chip, u8 reg, u16 value)
{
	struct aw9120 *aw = chip->priv;

	if (ledbus_chip_running(chip) && aw->settings[reg] == value)
		return 0;

	aw->settings[reg] = value;
	return aw9120_write_checked(chip->bus->link, reg, value);
}

/* Sets LER or CTRS, given the first of its two registers. */
int aw9120_set_channels(struct ledbus_chip *chip, u8 reg, u32 channels)
{
	int error = aw9120_set(chip, reg, channels & GENMASK(AW9120_FIRST_CHANNELS - 1, 0));

	if (error)
		return error;
	return aw9120_set(chip, reg + 1, channels >> AW9120_FIRST_CHANNELS);
}

int aw9120_set_awake(struct ledbus_chip *chip, bool awake)
{
	struct aw9120 *aw = chip->priv;

	aw->awake = awake;
	return aw9120_set(chip, AW9120_GCR, awake ? AW9120_LEDE : 0);
}

int aw9120_set_protection(struct aw9120_link *link, bool protect)
{
	u16 value = protect ? AW9120_WPR_CLOSED : AW9120_WPR_OPEN;

	link->protect = protect;
	return aw9120_write_checked(link, AW9120_WPR, value);
}

/* With @lower_only, no channel's current rises. */
int aw9120_set_currents(struct ledbus_chip *chip, bool lower_only)
{
	u16 imax, found[AW9120_IMAX_WORDS];
	unsigned int i;
	int error = 0;

	if (lower_only)
		error = aw9120_read_twice(chip->bus->link, AW9120_IMAX1, found, ARRAY_SIZE(found));

	for (i = 0; i < AW9120_IMAX_WORDS && !error; i++) {
		imax = aw9120_imax(chip->current_ua + i * AW9120_IMAX_CHANNELS);
		error = aw9120_set(chip, AW9120_IMAX1 + i,
				   lower_only ? aw9120_imax_lower(imax, found[i]) : imax);
	}
	return error;
}

int aw9120_apply_settings(struct ledbus_chip *chip, bool lower_only)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	int error;

	if (!ledbus_chip_running(chip) || link->protect != aw->write_protect) {
		error = aw9120_set_protection(link, aw->write_protect);
		if (error)
			return error;
	}

	error = aw9120_set_currents(chip, lower_only);
	if (error)
		return error;

	/*
	 * With LIRMD at 0, reading LISR does not set an ended program going again.
	 * Its power-on value is 2, so this register also shows a reset.
	 */
	return aw9120_set(chip, AW9120_LCR,
			  AW9120_LIE | FIELD_PREP(AW9120_LOGLIN, aw->curve) |
			  (aw->pwm_hz == AW9120_SLOW_PWM_HZ ? AW9120_FREQ : 0));
}

static bool aw9120_currents_need_guard(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	unsigned int channel;

	for (channel = 0; channel < AW9120_CHANNELS; channel++)
		if (chip->limit_ua[channel] && chip->limit_ua[channel] < AW9120_IMAX_MAX_UA)
			return true;
	return link->protect || ktime_before(ktime_get(), link->noisy_until);
}

/*
 * Noise in a message's register address can send its word to an IMAX, and WPR
 * cannot prevent that, because it is open for the message. So this follows every
 * write that was not read back, and lowers any current that is too high. It costs
 * a sixth of a frame, so it runs only with a current limit, with write protection
 * or on a noisy wire. If it fails, the next poll finds the fault.
 */
void aw9120_guard_currents(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	const u16 *wanted = aw->settings + AW9120_IMAX1;
	u16 found[AW9120_IMAX_WORDS];
	unsigned int i;

	if (link->stuck || !aw9120_currents_need_guard(chip) ||
	    aw9120_read(link, AW9120_IMAX1, found, ARRAY_SIZE(found)))
		return;

	for (i = 0; i < AW9120_IMAX_WORDS; i++) {
		if (aw9120_imax_lower(wanted[i], found[i]) != found[i]) {
			aw9120_damaged(link);
			aw9120_write_checked(link, AW9120_IMAX1 + i, wanted[i]);
		}
	}
}

static bool aw9120_is_right(struct ledbus_chip *chip, u8 reg, u16 value)
{
	struct aw9120 *aw = chip->priv;

	switch (reg) {
	case AW9120_PMD:
		return aw9120_reads_as_written(reg, aw->engine_on ? AW9120_PMD_RELOAD :
								    AW9120_PMD_LOAD, value);
	case AW9120_RMD:
		/* A user's program may stop, but the patterns' program never does. */
		return !(aw->engine_channels & aw9120_pattern_channels(chip)) ||
		       value == AW9120_RMD_RUN;
	default:
		return value == aw->settings[reg];
	}
}

static bool aw9120_are_right(struct ledbus_chip *chip, u8 reg, const u16 *values,
			     unsigned int count)
{
	while (count--)
		if (!aw9120_is_right(chip, reg++, *values++))
			return false;
	return true;
}

static int aw9120_check_registers(struct ledbus_chip *chip, u8 reg, unsigned int count)
{
	u16 values[AW9120_SETTING_WORDS];
	int error;

	error = aw9120_read(chip->bus->link, reg, values, count);
	if (error || aw9120_are_right(chip, reg, values, count))
		return error;

	error = aw9120_read_twice(chip->bus->link, reg, values, count);
	if (error)
		return error;
	if (!aw9120_are_right(chip, reg, values, count))
		return -ESTALE;

	/* Only the first read was damaged. */
	aw9120_damaged(chip->bus->link);
	return 0;
}

/* Returns -ESTALE if the chip has been reset. */
int aw9120_check_reset(struct ledbus_chip *chip)
{
	return aw9120_check_registers(chip, AW9120_LCR, 1);
}

/* Returns -ESTALE if any setting has changed. */
int aw9120_check_settings(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	int error;

	error = aw9120_check_registers(chip, AW9120_GCR, 1);
	if (error)
		return error;

	error = aw9120_check_registers(chip, AW9120_LER1, AW9120_SETTING_WORDS);
	if (error)
		return error;

	link->wrote_setting = false;
	aw->settings_unverified = false;
	return 0;
}

/* Proves that the outputs follow the levels, with the shortest read that can. */
int aw9120_verify(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;

	return aw->settings_unverified ? aw9120_check_settings(chip) : aw9120_check_reset(chip);
}
