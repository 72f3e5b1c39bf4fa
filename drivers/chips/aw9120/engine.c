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
	int error;
	u16 lisr;

	aw->engine_on = false;

	error = aw9120_write_checked(link, AW9120_RMD, AW9120_RMD_HOLD);
	if (error)
		return error;

	error = aw9120_write_checked(link, AW9120_PMD, AW9120_PMD_LOAD);
	if (error)
		return error;

	/* Reading LISR releases INTN. */
	return aw9120_read(link, AW9120_LISR, &lisr, 1);
}

/*
 * Lets the program drive @channels, and the host the rest. A program's commands
 * for the host's channels do nothing, so taking one back needs no new program.
 */
int aw9120_engine_assign(struct ledbus_chip *chip, u32 channels)
{
	struct aw9120 *aw = chip->priv;
	int error;

	if (!channels && aw->engine_on) {
		error = aw9120_engine_stop(chip);
		if (error)
			return error;
	}
	return aw9120_set_channels(chip, AW9120_CTRS1, AW9120_ALL_CHANNELS & ~channels);
}

static int aw9120_sram_write(struct ledbus_chip *chip, const u16 *words, unsigned int first,
			     unsigned int count)
{
	struct aw9120_link *link = chip->bus->link;
	unsigned int tries = 0;
	int error;

	do {
		error = aw9120_write_checked(link, AW9120_WADDR, first);
		if (error)
			return error;

		error = aw9120_transfer(link, AW9120_WDATA, words + first, count, 0, NULL, 0);
		aw9120_guard_currents(chip);
	} while (aw9120_retry(link, error, &tries));

	/* Words that noise keeps losing are written one by one when they are verified. */
	return aw9120_lacks(chip->priv, AW9120_READS_WDATA) ? error : 0;
}

/*
 * WADDR and WDATA are one bit apart. If noise sends the address to WDATA, it
 * overwrites the word that was read last, and the read gives the word after that.
 * Words are compared from the top down, so the wrong read gives the word at
 * @address + 2. WADDR is read back only where that word could pass for the right one.
 */
static int aw9120_sram_compare(struct aw9120_link *link, const u16 *words, unsigned int length,
			       u16 address)
{
	u16 word;
	int error;

	if (address + 2 < length && words[address + 2] != words[address]) {
		error = aw9120_transfer(link, AW9120_WADDR, &address, 1, AW9120_WDATA, &word, 1);
	} else {
		error = aw9120_write_once(link, AW9120_WADDR, address);
		if (!error)
			error = aw9120_read(link, AW9120_WDATA, &word, 1);
	}
	if (error || word == words[address])
		return error;
	return aw9120_damaged(link);
}

/* A damaged program would play wrongly for as long as it runs, so each word is read back. */
static int aw9120_sram_verify(struct ledbus_chip *chip, const u16 *words, unsigned int length)
{
	unsigned int left = length, fewest = length, tries = 0;
	int error;

	while (left) {
		error = aw9120_sram_compare(chip->bus->link, words, length, left - 1);
		if (!error) {
			if (--left < fewest) {
				fewest = left;
				tries = 0;
			}
			continue;
		}

		if (++tries == 2 * AW9120_TRIES)
			return error;

		ledbus_count(chip->bus, LEDBUS_RETRIES);
		error = aw9120_sram_write(chip, words, left - 1, 1);
		if (error)
			return error;

		/* The word above may have been overwritten. */
		left = min(left + 1, length);
	}
	return 0;
}

static int aw9120_sram_load(struct ledbus_chip *chip, const u16 *words, unsigned int length,
			    u8 start)
{
	struct aw9120_link *link = chip->bus->link;
	unsigned int first;
	u16 found;
	int error;

	for (first = 0; first < length; first += AW9120_CHANNELS) {
		error = aw9120_sram_write(chip, words, first,
					  min_t(unsigned int, length - first, AW9120_CHANNELS));
		if (error)
			return error;
	}

	/* SADDR too is one bit from WDATA, so each is checked after the other's last write. */
	error = aw9120_write_checked(link, AW9120_SADDR, start);
	if (error || aw9120_lacks(chip->priv, AW9120_READS_WDATA))
		return error;

	error = aw9120_sram_verify(chip, words, length);
	if (error)
		return error;

	error = aw9120_read_twice(link, AW9120_SADDR, &found, 1);
	if (error)
		return error;
	return found == start ? 0 : -EBADMSG;
}

/* Loads a stopped processor, and leaves it at @start: running with @run, and otherwise held. */
int aw9120_engine_load(struct ledbus_chip *chip, const u16 *words, unsigned int length, u8 start,
		       bool run)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	int error;

	error = aw9120_sram_load(chip, words, length, start);
	if (error)
		return error;

	/* RMD goes first, as in 9.5.3.5. After PMD, an early END would look like a lost write. */
	if (run) {
		error = aw9120_write_checked(link, AW9120_RMD, AW9120_RMD_RUN);
		if (error)
			return error;
	}

	error = aw9120_write_checked(link, AW9120_PMD, AW9120_PMD_RELOAD);
	aw->engine_on = !error;
	return error;
}
