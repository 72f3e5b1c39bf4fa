// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's processor: stopping it, loading it, and giving it channels.
 */
#include "aw9120.h"

/* Levels stay as they are, and ramps run to their ends. */
int aw9120_engine_stop(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	u16 lisr;

	aw->engine_on = false;

	/* Reading LISR lets go of INTN. */
	return aw9120_write_checked(link, AW9120_RMD, AW9120_RMD_HOLD, AW9120_RMD_HOLD) ?:
	       aw9120_write_checked(link, AW9120_PMD, AW9120_PMD_LOAD, AW9120_PMD_LOAD) ?:
	       aw9120_read(link, AW9120_LISR, &lisr, 1);
}

/*
 * Lets the program drive @channels, and the host the rest. A program's commands
 * for the host's channels do nothing, so taking one back needs no new program.
 */
int aw9120_engine_lend(struct ledbus_chip *chip, u32 channels)
{
	struct aw9120 *aw = chip->priv;
	int error = 0;

	if (!channels && aw->engine_on)
		error = aw9120_engine_stop(chip);
	return error ?: aw9120_set_channels(chip, AW9120_CTRS1, AW9120_ALL_CHANNELS & ~channels);
}

static int aw9120_sram_write(struct aw9120_link *link, const u16 *words, unsigned int first,
			     unsigned int count)
{
	int error = aw9120_write_checked(link, AW9120_WADDR, first, first);

	/* A word that gets lost is found by the comparison. */
	if (!error)
		aw9120_transfer(link, AW9120_WDATA, words + first, count, 0, NULL, 0);
	return error;
}

/* A damaged program would play wrongly for as long as it runs, so each word is read back. */
static int aw9120_sram_verify(struct aw9120_link *link, const u16 *words, unsigned int length)
{
	unsigned int tries = 0, reached = 0;
	u16 address = 0, word;
	int error;

	while (address < length) {
		error = aw9120_transfer(link, AW9120_WADDR, &address, 1, AW9120_WDATA, &word, 1);
		if (!error && word == words[address]) {
			if (++address > reached) {
				reached = address;
				tries = 0;
			}
			continue;
		}

		if (!error)
			ledbus_count(link->bus, LEDBUS_CHECKSUM_ERRORS);
		if (++tries == 2 * AW9120_TRIES)
			return error ?: -EBADMSG;

		ledbus_count(link->bus, LEDBUS_RETRIES);
		error = aw9120_sram_write(link, words, address, 1);
		if (error)
			return error;

		/* WADDR and WDATA are one bit apart, so the word before may have been hit. */
		address -= address > 0;
	}
	return 0;
}

/* Loads a stopped processor, and leaves it held at @start. */
int aw9120_engine_load(struct ledbus_chip *chip, const u16 *words, unsigned int length, u8 start)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	unsigned int first;
	int error = 0;

	for (first = 0; first < length && !error; first += AW9120_CHANNELS)
		error = aw9120_sram_write(link, words, first,
					  min_t(unsigned int, length - first, AW9120_CHANNELS));

	error = error ?: aw9120_sram_verify(link, words, length) ?:
		aw9120_write_checked(link, AW9120_SADDR, start, start) ?:
		aw9120_write_checked(link, AW9120_PMD, AW9120_PMD_RELOAD, AW9120_PMD_RUN);
	aw->engine_on = !error;
	return error;
}
