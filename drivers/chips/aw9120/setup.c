// SPDX-License-Identifier: GPL-2.0
/*
 * Starting an AW9120, giving it its settings, and parking it.
 */
#include <linux/bitfield.h>
#include <linux/regmap.h>

#include "chips/aw9120/aw9120.h"

#define AW9120_SLOW_PWM_HZ	122
#define AW9120_IMAX_WORDS	(AW9120_IMAX5 - AW9120_IMAX1 + 1)

/* Before a start has ended, regmap's cache says nothing about the chip. */
static int aw9120_set(struct ledbus_chip *chip, u8 reg, u16 value)
{
	struct aw9120_link *link = chip->bus->link;

	if (!ledbus_chip_running(chip))
		return regmap_write(link->regmap, reg, value);
	return regmap_update_bits(link->regmap, reg, U16_MAX, value);
}

/* Sets LER or CTRS, given the first of its two registers. */
int aw9120_set_channels(struct ledbus_chip *chip, u8 reg, u32 channels)
{
	return aw9120_set(chip, reg, channels & GENMASK(AW9120_FIRST_CHANNELS - 1, 0)) ?:
	       aw9120_set(chip, reg + 1, channels >> AW9120_FIRST_CHANNELS);
}

int aw9120_set_awake(struct ledbus_chip *chip, bool awake)
{
	struct aw9120 *aw = chip->priv;

	aw->awake = awake;
	return aw9120_set(chip, AW9120_GCR, awake ? AW9120_LEDE : 0);
}

static int aw9120_set_protection(struct aw9120_link *link, bool protect)
{
	u16 value = protect ? AW9120_WPR_CLOSED : AW9120_WPR_OPEN;

	link->protect = protect;
	return aw9120_write_checked(link, AW9120_WPR, value, value);
}

/* With @lower_only, a channel that has less than its current keeps that. */
static int aw9120_set_currents(struct ledbus_chip *chip, bool lower_only)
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

static int aw9120_apply_settings(struct ledbus_chip *chip, bool lower_only)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	int error = 0;

	if (!ledbus_chip_running(chip) || link->protect != aw->write_protect)
		error = aw9120_set_protection(link, aw->write_protect);

	/*
	 * With LIRMD at 0, reading LISR does not set an ended program going again.
	 * Its power-on value is 2, so this register also shows a reset.
	 */
	return error ?: aw9120_set_currents(chip, lower_only) ?:
	       aw9120_set(chip, AW9120_LCR,
			  AW9120_LIE | FIELD_PREP(AW9120_LOGLIN, aw->curve) |
			  (aw->pwm_hz == AW9120_SLOW_PWM_HZ ? AW9120_FREQ : 0));
}

int aw9120_configure(struct ledbus_chip *chip)
{
	return aw9120_apply_settings(chip, false) ?: aw9120_check_strays(chip);
}

/* Nothing is written to a device that is not an AW9120. */
static int aw9120_identify(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	int error;
	u16 id;

	/* One attempt, so that a chip that is absent costs the wire little */
	error = aw9120_transfer(chip->bus->link, 0, NULL, 0, AW9120_IDRST, &id, 1);
	if (!error && id != AW9120_ID)
		error = aw9120_read_twice(chip->bus->link, AW9120_IDRST, &id, 1);
	if (error)
		return error;

	if (id != AW9120_ID && id != aw->last_id)
		dev_err_ratelimited(&chip->dev,
				    "its ID is 0x%04x, not an AW9120's 0x%04x; check the address\n",
				    id, AW9120_ID);
	aw->last_id = id;
	return id == AW9120_ID ? 0 : ledbus_refuse_chip(chip);
}

static bool aw9120_was_reset(struct ledbus_chip *chip, u16 lcr)
{
	struct aw9120 *aw = chip->priv;

	if (aw->set_up && lcr == AW9120_LCR_DEFAULT) {
		ledbus_report_event(chip, LEDBUS_FAULT_RESET);
		aw->set_up = false;
	}
	return !aw->set_up;
}

/* A chip that may be lit is taken over as it is. Only a dark one can be reset unseen. */
static int aw9120_take_over(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	u16 gcr, lcr;
	int error;

	error = aw9120_identify(chip) ?: aw9120_read_twice(link, AW9120_GCR, &gcr, 1) ?:
		aw9120_read_twice(link, AW9120_LCR, &lcr, 1);
	if (error)
		return error;

	aw->awake = gcr & AW9120_LEDE;
	if (!aw9120_was_reset(chip, lcr) || aw->awake)
		return 0;
	return aw9120_set_protection(link, false) ?: aw9120_reset(link);
}

int aw9120_start(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	bool found_awake;
	int error;

	if (link->shut_down)
		aw9120_power_up(link);

	/* Unless the chip is in standby, a low current may hide any level. */
	error = aw9120_take_over(chip) ?: aw9120_apply_settings(chip, aw->awake);
	if (error)
		return error;
	found_awake = aw->awake;
	aw->set_up = true;
	aw->unchecked = 0;

	error = aw9120_engine_stop(chip) ?: aw9120_set_awake(chip, aw->awake);
	if (error)
		return error;

	/* A program begins anew. Patterns go on from where the host's clock says they are. */
	if (aw->program.state != AW9120_STOPPED)
		aw->lent = 0;
	chip->animations_changed = true;

	error = aw9120_set_channels(chip, AW9120_CTRS1, AW9120_ALL_CHANNELS) ?:
		aw9120_update(chip, false);

	/* Only now that the levels are known may currents rise, and outputs be enabled. */
	if (!error && found_awake)
		error = aw9120_set_currents(chip, false);
	return error ?: aw9120_set_channels(chip, AW9120_LER1, chip->used) ?:
	       aw9120_check_strays(chip);
}

int aw9120_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	switch (how) {
	case LEDBUS_PARK_STANDBY:
		return aw9120_set_awake(chip, false) ? -ESTALE : 0;
	case LEDBUS_PARK_RETAIN:
		return 0;
	default:
		return -EOPNOTSUPP;
	}
}
