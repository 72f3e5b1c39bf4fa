// SPDX-License-Identifier: GPL-2.0
/*
 * Sending LED commands through the AW9120's CMDR, which reads back the last one.
 *
 * A damaged command can reach any channel, or another register. So after a failed
 * check, or a command without one, every channel counts as unverified until it
 * has been sent again with a check.
 */
#include "chips/aw9120/aw9120.h"

static void aw9120_mark_unverified(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;

	aw->unverified = chip->used;
	aw->settings_unverified = true;
	aw9120_guard_currents(chip);
}

void aw9120_check_last_command(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	u16 found;
	int error;

	if (!aw->last_command)
		return;

	error = aw9120_read(chip->bus->link, AW9120_CMDR, &found, 1);
	if (!error && found != aw->last_command)
		error = aw9120_damaged(chip->bus->link);
	if (error)
		aw9120_mark_unverified(chip);
	aw->last_command = 0;
}

/* The check waits for the next command or an idle wire, so it does not delay this one. */
int aw9120_command_check_later(struct ledbus_chip *chip, u16 command)
{
	struct aw9120 *aw = chip->priv;
	int error;

	aw9120_check_last_command(chip);
	if (aw9120_lacks(aw, AW9120_READS_CMDR))
		aw->settings_unverified = true;
	else
		aw->last_command = command;

	error = aw9120_transfer(chip->bus->link, AW9120_CMDR, &command, 1, 0, NULL, 0);
	aw9120_guard_currents(chip);
	return error;
}

/* Sends commands that belong together, until all have arrived undamaged in one attempt. */
int aw9120_command_checked(struct ledbus_chip *chip, const u16 *commands, unsigned int count)
{
	struct aw9120_link *link = chip->bus->link;
	unsigned int i, tries = 0;
	int error;

	aw9120_check_last_command(chip);
	do {
		for (i = 0, error = 0; i < count && !error; i++) {
			if (aw9120_lacks(chip->priv, AW9120_READS_CMDR))
				error = aw9120_command_check_later(chip, commands[i]);
			else
				error = aw9120_write_once(link, AW9120_CMDR, commands[i]);
		}
		if (error)
			aw9120_mark_unverified(chip);
	} while (aw9120_retry(link, error, &tries));

	/* A chip that answers but does not obey may have had WPR closed by noise. */
	return error == -EBADMSG ? -ESTALE : error;
}

/* For frames, whose time checks would more than double */
int aw9120_command_unchecked(struct ledbus_chip *chip, const u16 *commands, unsigned int count)
{
	struct aw9120 *aw = chip->priv;
	int error;

	aw->last_command = 0;
	error = aw9120_transfer(chip->bus->link, AW9120_CMDR, commands, count, 0, NULL, 0);
	aw9120_mark_unverified(chip);
	return error;
}
