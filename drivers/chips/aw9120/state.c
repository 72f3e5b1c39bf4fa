// SPDX-License-Identifier: GPL-2.0
/*
 * Starting, configuring, polling and parking an AW9120.
 */
#include "chips/aw9120/aw9120.h"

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

/* Resets a chip that is dark and not set up. One that may be lit is taken over as it is. */
static int aw9120_take_over(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	u16 gcr, lcr;
	int error;

	error = aw9120_read_twice(link, AW9120_GCR, &gcr, 1);
	if (error)
		return error;

	error = aw9120_read_twice(link, AW9120_LCR, &lcr, 1);
	if (error)
		return error;

	if (aw->set_up && lcr == AW9120_LCR_DEFAULT) {
		ledbus_report_event(chip, LEDBUS_FAULT_RESET);
		aw->set_up = false;
	}

	aw->awake = gcr & AW9120_LEDE;
	if (aw->set_up || aw->awake)
		return 0;

	error = aw9120_set_protection(link, false);
	if (error)
		return error;
	return aw9120_reset(link);
}

/* Gives the chip its settings, and the host all channels. No current rises on a lit chip. */
static int aw9120_set_up(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	int error;

	error = aw9120_apply_settings(chip, aw->awake);
	if (error)
		return error;
	aw->set_up = true;
	aw->last_command = 0;

	error = aw9120_engine_stop(chip);
	if (error)
		return error;

	error = aw9120_set_awake(chip, aw->awake);
	if (error)
		return error;

	return aw9120_set_channels(chip, AW9120_CTRS1, AW9120_ALL_CHANNELS);
}

static int aw9120_restore_levels(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;

	if (aw9120_lacks(aw, AW9120_RUNS_PROGRAMS) && aw->program.state != AW9120_STOPPED)
		aw9120_program_end(chip);
	if (aw9120_lacks(aw, AW9120_RUNS_PATTERNS))
		ledbus_animations_reject(chip);

	/* A program begins anew. Patterns go on from where the host's clock says they are. */
	if (aw->program.state != AW9120_STOPPED)
		aw->engine_channels = 0;
	aw->stale_ramps = aw->awake ? chip->used : 0;
	chip->animations_changed = true;
	return aw9120_update(chip, false);
}

static int aw9120_try_start(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	bool found_awake;
	int error;

	if (link->shut_down)
		aw9120_power_up(link);

	error = aw9120_identify(chip);
	if (error)
		return error;

	error = aw9120_take_over(chip);
	if (error)
		return error;
	found_awake = aw->awake;

	error = aw9120_set_up(chip);
	if (error)
		return error;

	error = aw9120_detect(chip);
	if (error)
		return error;

	error = aw9120_restore_levels(chip);
	if (error)
		return error;

	/* A low current or a disabled output may have hidden a level, so these come last. */
	if (found_awake) {
		error = aw9120_set_currents(chip, false);
		if (error)
			return error;
	}

	error = aw9120_set_channels(chip, AW9120_LER1, chip->used);
	if (error)
		return error;
	return aw9120_check_settings(chip);
}

int aw9120_start(struct ledbus_chip *chip)
{
	int error = aw9120_try_start(chip);

	if (error == -EBADMSG || error == -ESTALE)
		aw9120_detect_again(chip);
	return error;
}

int aw9120_configure(struct ledbus_chip *chip)
{
	int error = aw9120_apply_settings(chip, false);

	if (error)
		return error;
	return aw9120_check_settings(chip);
}

static int aw9120_enter_standby(struct ledbus_chip *chip)
{
	return aw9120_set_awake(chip, false) ? -ESTALE : 0;
}

int aw9120_poll(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	int error;

	error = aw9120_check_settings(chip);
	if (error)
		return error;

	error = aw9120_program_poll(chip);
	if (error)
		return error;

	error = aw9120_repair_some(chip);
	if (error)
		return error;

	aw9120_patterns_poll(chip);
	if (aw->awake && !aw->unverified && !chip->dirty && !chip->animations_changed &&
	    aw9120_is_dark(chip))
		return aw9120_enter_standby(chip);
	return 0;
}

int aw9120_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	switch (how) {
	case LEDBUS_PARK_STANDBY:
		return aw9120_enter_standby(chip);
	case LEDBUS_PARK_RETAIN:
		return 0;
	default:
		return -EOPNOTSUPP;
	}
}
