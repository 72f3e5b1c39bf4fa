// SPDX-License-Identifier: GPL-2.0
/*
 * Polling an AW9120. It flags nothing, so a reset or a damaged write shows only
 * as a register that no longer holds what it should.
 */
#include <linux/regmap.h>

#include "chips/aw9120/aw9120.h"

#define AW9120_SETUP_WORDS	(AW9120_IMAX5 - AW9120_LER1 + 1)

static bool aw9120_holds(struct ledbus_chip *chip, u8 reg, u16 value)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	unsigned int wanted;

	switch (reg) {
	case AW9120_PMD:
		return value == (aw->engine_on ? AW9120_PMD_RUN : AW9120_PMD_LOAD);
	case AW9120_RMD:
		/* Only the program of the patterns never stops. */
		return !(aw->lent & aw9120_pattern_channels(chip)) || value == AW9120_RMD_RUN;
	default:
		return !regmap_read(link->regmap, reg, &wanted) && value == wanted;
	}
}

static bool aw9120_all_hold(struct ledbus_chip *chip, u8 reg, const u16 *values, unsigned int count)
{
	while (count--)
		if (!aw9120_holds(chip, reg++, *values++))
			return false;
	return true;
}

static int aw9120_check_registers(struct ledbus_chip *chip, u8 reg, unsigned int count)
{
	u16 values[AW9120_SETUP_WORDS];
	int error;

	error = aw9120_read(chip->bus->link, reg, values, count);
	if (error || aw9120_all_hold(chip, reg, values, count))
		return error;

	error = aw9120_read_twice(chip->bus->link, reg, values, count);
	if (error)
		return error;
	if (!aw9120_all_hold(chip, reg, values, count))
		return -ESTALE;

	ledbus_count(chip->bus, LEDBUS_CHECKSUM_ERRORS);
	return 0;
}

/* Returns -ESTALE if the chip has been reset or, with @all, if any setting has changed. */
int aw9120_check_setup(struct ledbus_chip *chip, bool all)
{
	struct aw9120_link *link = chip->bus->link;

	if (!all)
		return aw9120_check_registers(chip, AW9120_LCR, 1);

	link->imax_in_doubt = false;
	return aw9120_check_registers(chip, AW9120_GCR, 1) ?:
	       aw9120_check_registers(chip, AW9120_LER1, AW9120_SETUP_WORDS);
}

/* A current above led-max-microamp must not last until the next poll. */
int aw9120_check_strays(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;

	return link->imax_in_doubt ? aw9120_check_setup(chip, true) : 0;
}

int aw9120_poll(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	int error;

	error = aw9120_check_setup(chip, true) ?: aw9120_program_poll(chip) ?:
		aw9120_mend_some(chip);
	if (error)
		return error;

	aw9120_patterns_poll(chip);
	if (!aw->awake || aw->suspect || chip->dirty || chip->animations_changed ||
	    !aw9120_is_dark(chip))
		return 0;
	return aw9120_set_awake(chip, false) ? -ESTALE : 0;
}
