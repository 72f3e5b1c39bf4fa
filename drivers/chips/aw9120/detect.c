// SPDX-License-Identifier: GPL-2.0
/*
 * Finding out what an AW9120 can do, where the datasheet leaves a doubt. The
 * driver does without a feature that fails its test.
 *
 * Noise can make a test fail but hardly pass. So a feature that has failed is tested
 * at every start, and one that has passed only after a start has failed its checks.
 * No test lights anything.
 */
#include <linux/delay.h>

#include "chips/aw9120/aw9120.h"

/* Sets channel 0's step time, which no ramp relies on. */
#define AW9120_TEST_WORD	(AW9120_SETSTEPTMRI | 0x15)

#define AW9120_TEST_RUN_US	1000
#define AW9120_TEST_RESULT	0x5a

#define AW9120_ON(opcode, rz, im)	(AW9120_##opcode | (rz) << 8 | (im))

static int aw9120_expect(struct aw9120_link *link, u8 reg, u16 expected)
{
	u16 found;
	int error;

	error = aw9120_read(link, reg, &found, 1);
	if (error)
		return error;
	return found == expected ? 0 : -EBADMSG;
}

/* Assumption "command" */
static int aw9120_test_cmdr(struct ledbus_chip *chip)
{
	return aw9120_write_once(chip->bus->link, AW9120_CMDR, AW9120_TEST_WORD);
}

/* Assumption "loading" */
static int aw9120_test_wdata(struct ledbus_chip *chip)
{
	static const u16 writes[][2] = {
		{ AW9120_WADDR, 0 }, { AW9120_WDATA, AW9120_TEST_WORD }, { AW9120_WADDR, 0 },
	};
	unsigned int i;
	int error;

	for (i = 0; i < ARRAY_SIZE(writes); i++) {
		error = aw9120_write(chip->bus->link, writes[i][0], writes[i][1]);
		if (error)
			return error;
	}
	return aw9120_expect(chip->bus->link, AW9120_WDATA, AW9120_TEST_WORD);
}

/* Assumption "repeated-start": WADDR counts the words of a transfer as long as a frame's. */
static int aw9120_test_chain(struct ledbus_chip *chip)
{
	static const u16 words[AW9120_CHANNELS] = { [0 ... AW9120_CHANNELS - 1] = AW9120_NOP };
	struct aw9120_link *link = chip->bus->link;
	u16 count;
	int error;

	error = aw9120_write_checked(link, AW9120_WADDR, 0);
	if (error)
		return error;

	link->chain = true;
	error = aw9120_transfer(link, AW9120_WDATA, words, ARRAY_SIZE(words), AW9120_WADDR, &count,
				1);
	if (!error && count != ARRAY_SIZE(words))
		error = -EBADMSG;
	if (error)
		link->chain = false;
	return error;
}

/* Runs a program that ends in an endless loop, and checks a register that it sets. */
static int aw9120_test_run(struct ledbus_chip *chip, const u16 *words, unsigned int length, u8 reg,
			   u16 expected)
{
	int error, stop_error;

	error = aw9120_engine_load(chip, words, length, 0, true);
	if (!error) {
		fsleep(AW9120_TEST_RUN_US);
		error = aw9120_expect(chip->bus->link, reg, expected);
	}

	stop_error = aw9120_engine_stop(chip);
	return error ? error : stop_error;
}

/* Only the loading is tested. What its instructions do is up to the user's program. */
static int aw9120_test_programs(struct ledbus_chip *chip)
{
	static const u16 words[] = { AW9120_JP | 0 };

	return aw9120_test_run(chip, words, ARRAY_SIZE(words), AW9120_RMD, AW9120_RMD_RUN);
}

/*
 * Assumption "jumps": tries each instruction that the patterns' program needs.
 * The datasheet gives JPS both senses, so each attempt tries the other opcode.
 */
static int aw9120_test_patterns(struct ledbus_chip *chip)
{
	enum { RA, RB, NEGATIVE = 10, DONE = 14 };
	struct aw9120 *aw = chip->priv;
	u16 jump = aw->jump_if_negative == AW9120_JPS ? AW9120_JPNS : AW9120_JPS;
	const u16 words[] = {
		AW9120_ON(LD, RA, 3),
		AW9120_ON(WDR, RA, 0),
		AW9120_ON(RDR, RB, 0),
		AW9120_ON(CMPI, RB, 3),
		AW9120_JPNZ | DONE,
		AW9120_ON(CMPI, RB, 2),
		AW9120_JPZ | DONE,
		AW9120_ON(SUBI, RB, 4),
		jump | NEGATIVE,
		AW9120_JP | DONE,
		[NEGATIVE] = AW9120_ON(ADDI, RB, 1),
		jump | DONE,
		AW9120_ON(ADDI, RB, AW9120_TEST_RESULT),
		AW9120_ON(WDR, RB, 0),
		[DONE] = AW9120_JP | DONE,
	};

	aw->jump_if_negative = jump;
	return aw9120_test_run(chip, words, ARRAY_SIZE(words), AW9120_R1, AW9120_TEST_RESULT);
}

/* In the order of the tests, each of which may depend on those before */
static const struct {
	int (*test)(struct ledbus_chip *chip);
	const char *if_missing;
} aw9120_features[] = {
	[AW9120_READS_CMDR] = { aw9120_test_cmdr,
		"CMDR does not read back, so levels go unchecked and are refreshed at each poll" },
	[AW9120_READS_WDATA] = { aw9120_test_wdata,
		"WDATA does not read back, so programs are loaded unchecked" },
	[AW9120_CHAINS] = { aw9120_test_chain,
		"writes joined by repeated starts get lost, so each has a transfer of its own" },
	[AW9120_RUNS_PROGRAMS] = { aw9120_test_programs,
		"its processor cannot be loaded, so programs are refused" },
	[AW9120_RUNS_PATTERNS] = { aw9120_test_patterns,
		"its processor fails the driver's test program, so the host plays blinks" },
};

static int aw9120_detect_feature(struct ledbus_chip *chip, enum aw9120_feature feature)
{
	struct aw9120 *aw = chip->priv;
	unsigned int tries;
	int error;

	for (tries = 0; tries < AW9120_TRIES; tries++) {
		if (!aw9120_features[feature].test(chip)) {
			aw->present |= BIT(feature);
			aw->missing &= ~BIT(feature);
			return 0;
		}

		/* A chip that has gone or been reset proves nothing. */
		error = aw9120_check_reset(chip);
		if (error)
			return error;
	}

	if (!aw9120_lacks(aw, feature))
		dev_warn(&chip->dev, "%s\n", aw9120_features[feature].if_missing);
	aw->missing |= BIT(feature);
	return 0;
}

/* The processor must be stopped. A chip in standby is woken for the tests. */
int aw9120_detect(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	bool was_awake = aw->awake;
	unsigned int feature;
	int error;

	if (aw->present == GENMASK(AW9120_FEATURES - 1, 0))
		return 0;

	error = aw9120_set_awake(chip, true);
	for (feature = 0; feature < AW9120_FEATURES && !error; feature++)
		if (!(aw->present & BIT(feature)))
			error = aw9120_detect_feature(chip, feature);
	if (error)
		return error;

	return aw9120_set_awake(chip, was_awake);
}

/* For a chip that answers but fails its checks: it may have been replaced by one that differs. */
void aw9120_detect_again(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;

	aw->present &= ~(BIT(AW9120_READS_CMDR) | BIT(AW9120_READS_WDATA) | BIT(AW9120_CHAINS));
	link->chain = false;
}
