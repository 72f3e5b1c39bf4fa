// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's processor: stopping it, loading it, and giving it channels.
 */
#include "chips/aw9120/aw9120.h"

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

/*
 * WADDR and WDATA are one bit apart. An address that goes to WDATA spoils the
 * word that was read last, and the read then gives the one after that. Going
 * upwards, this would be just the word that is expected. Going downwards it is
 * two too high, and only where that could pass is WADDR read back as well.
 */
static int aw9120_sram_compare(struct aw9120_link *link, const u16 *words, unsigned int length,
			       u16 address)
{
	u16 word;
	int error;

	if (address + 2 < length && words[address + 2] != words[address])
		error = aw9120_transfer(link, AW9120_WADDR, &address, 1, AW9120_WDATA, &word, 1);
	else
		error = aw9120_write_once(link, AW9120_WADDR, address, address) ?:
			aw9120_read(link, AW9120_WDATA, &word, 1);
	if (error || word == words[address])
		return error;

	ledbus_count(link->bus, LEDBUS_CHECKSUM_ERRORS);
	return -EBADMSG;
}

/* A damaged program would play wrongly for as long as it runs, so each word is read back. */
static int aw9120_sram_verify(struct aw9120_link *link, const u16 *words, unsigned int length)
{
	unsigned int left = length, fewest = length, tries = 0;
	int error;

	while (left) {
		error = aw9120_sram_compare(link, words, length, left - 1);
		if (!error) {
			if (--left < fewest) {
				fewest = left;
				tries = 0;
			}
			continue;
		}

		if (++tries == 2 * AW9120_TRIES)
			return error;

		ledbus_count(link->bus, LEDBUS_RETRIES);
		error = aw9120_sram_write(link, words, left - 1, 1);
		if (error)
			return error;

		/* The word above may have been hit. */
		left = min(left + 1, length);
	}
	return 0;
}

static int aw9120_sram_load(struct aw9120_link *link, const u16 *words, unsigned int length,
			    u8 start)
{
	unsigned int first;
	int error = 0;
	u16 found;

	for (first = 0; first < length && !error; first += AW9120_CHANNELS)
		error = aw9120_sram_write(link, words, first,
					  min_t(unsigned int, length - first, AW9120_CHANNELS));

	/* SADDR too is one bit from WDATA, so each is checked after the other's last write. */
	error = error ?: aw9120_write_checked(link, AW9120_SADDR, start, start) ?:
		aw9120_sram_verify(link, words, length) ?:
		aw9120_read_twice(link, AW9120_SADDR, &found, 1);
	if (error)
		return error;
	return found == start ? 0 : -EBADMSG;
}

/* Loads a stopped processor, and leaves it at @start: with @run running, and otherwise held. */
int aw9120_engine_load(struct ledbus_chip *chip, const u16 *words, unsigned int length, u8 start,
		       bool run)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	int error;

	error = aw9120_sram_load(link, words, length, start);

	/* RMD goes first, as in 9.5.3.5: later, an early END would look like a lost write. */
	if (!error && run)
		error = aw9120_write_checked(link, AW9120_RMD, AW9120_RMD_RUN, AW9120_RMD_RUN);

	error = error ?: aw9120_write_checked(link, AW9120_PMD, AW9120_PMD_RELOAD, AW9120_PMD_RUN);
	aw->engine_on = !error;
	return error;
}
