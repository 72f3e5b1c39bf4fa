// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "chips/aw9120/protocol.h"
#include "compat/unaligned.h"
#include "lib/clock.h"
#include "lib/sysfs.h"
#include "scan/i2c.h"
#include "selftest/selftest.h"

#define PROGRAM_LIMIT_MS	2000
#define LOOK_EVERY_MS		10

/**
 * struct outcome - what a program left
 * @reg: the register that was asked for
 * @ms: how long it ran
 */
struct outcome {
	struct reg reg;
	double ms;
};

static int await_hold(const struct chip *chip, double *ms)
{
	s64 start = clock_now(), deadline = clock_after_ms(PROGRAM_LIMIT_MS);
	struct reg rmd;
	int error;

	while (!(error = reg_read(chip, "RMD", &rmd)) && rmd.value != AW9120_RMD_HOLD)
		if (clock_now() > deadline || !sleep_until(clock_after_ms(LOOK_EVERY_MS)))
			return -ETIMEDOUT;

	*ms = (double)(clock_now() - start) / NS_PER_MS;
	return error;
}

static int start_program(const struct chip *chip, const char *words, const char *effect)
{
	int error = attr_write(chip->path, "program", words);

	if (error)
		return error;

	error = attr_write(chip->path, "effect", effect);
	return error ? error : chip_settle(chip);
}

/* Runs words that light nothing, to which the driver adds an END. Passes if they got there. */
static enum verdict run_program(struct trial *trial, const char *words, const char *name,
				struct outcome *outcome)
{
	const char *dir = trial->chip->path;
	const struct led *led = idle_led(trial);

	char *channel __autofree = led ? attr_read(led->path, "channels") : NULL;
	char *theirs __autofree = attr_read(dir, "program");
	char *effect __autofree = NULL;
	int error;

	if (!channel || !attr_is(dir, "effect", "none"))
		return conclude(trial, VERDICT_SKIP, "it takes a dark, plain LED, and no effect");

	effect = xasprintf("program channels=%s stay=1", channel);
	error = start_program(trial->chip, words, effect);
	if (!error)
		error = await_hold(trial->chip, &outcome->ms);
	if (!error)
		error = reg_read(trial->chip, name, &outcome->reg);

	attr_write(dir, "effect", "none");
	if (theirs && *theirs)
		attr_write(dir, "program", theirs);

	if (error == -EINVAL)
		return conclude(trial, VERDICT_SKIP, "the driver refuses '%s'; dmesg says why",
				effect);
	if (error == -ETIMEDOUT)
		return holds(trial, false, "%s does not leave RUNMD at hold", words);
	return error ? trial_error(trial, words, error) : VERDICT_PASS;
}

static enum verdict expect(struct trial *trial, const char *words, const char *name,
			   unsigned int expected)
{
	struct outcome outcome = {};
	enum verdict verdict = run_program(trial, words, name, &outcome);

	if (verdict != VERDICT_PASS)
		return verdict;
	return holds(trial, outcome.reg.value == expected, "%s leaves %u in %s, and %u is right",
		     words, outcome.reg.value, name, expected);
}

/* Gives the result of one of the tests that the driver makes when it starts the chip. */
static enum verdict driver_found(struct trial *trial, enum aw9120_feature feature)
{
	char *dir __autofree = debugfs_dir(trial->chip);
	char *missing __autofree = attr_read(dir, "missing_features");

	if (!missing)
		return trial_error(trial, "missing_features", -errno);
	if (strtoul(missing, NULL, 0) & BIT(feature))
		return holds(trial, false, "the driver's test failed, and it does without");
	return holds(trial, true, "the driver's test passed");
}

static enum verdict check_command(struct trial *trial)
{
	return driver_found(trial, AW9120_READS_CMDR);
}

static enum verdict check_repeated_start(struct trial *trial)
{
	return driver_found(trial, AW9120_CHAINS);
}

/* NOP */
static enum verdict check_loading(struct trial *trial)
{
	enum verdict verdict = driver_found(trial, AW9120_READS_WDATA);

	return verdict == VERDICT_PASS ? expect(trial, "0100", "PMD", AW9120_PMD_RUN) : verdict;
}

/* LD RA 1; SUBI RA 1; LD RB 7; JPZ 5; LD RB 238; SUBI RA 1; LD RC 0; JPS 9; LD RB 238 */
static enum verdict check_jumps(struct trial *trial)
{
	return expect(trial, "0801 2401 0907 0405 09ee 2401 0a00 0609 09ee", "RB", 7);
}

/* LD RA 0; LD RB 16; SUBI RA 1; JPNZ 2; SUBI RB 1; JPNZ 2 */
static enum verdict check_cycles(struct trial *trial)
{
	const double cycles = 16 * (256 * 2 + 2);
	double expected_ms = cycles / (AW9120_CYCLES_PER_UNIT * AW9120_UNITS_PER_MS);
	struct outcome outcome = {};
	enum verdict verdict = run_program(trial, "0800 0910 2401 0502 2501 0502", "RB", &outcome);

	if (verdict != VERDICT_PASS)
		return verdict;
	return holds(trial, is_about(outcome.ms, expected_ms),
		     "%.0f instructions took %.0f ms, and should take %.0f", cycles, outcome.ms,
		     expected_ms);
}

/* END 0 0. After an END with an interrupt, reading LISR would hold the program anyway. */
static enum verdict check_end(struct trial *trial)
{
	return expect(trial, "3400", "RMD", AW9120_RMD_HOLD);
}

/* LD RA 9; LD RB 4; LD RC 64; SUBR RC RA RB */
static enum verdict check_subr(struct trial *trial)
{
	return expect(trial, "0809 0904 0a40 2e01", "RC", 9 - 4);
}

static const struct check checks[] = {
	{ "command", "CMDR reads back what was written.", check_command },
	{ "repeated-start", "A repeated start ends a write as a stop does.", check_repeated_start },
	{ "reset-pulse", "PDN resets the chip if it is low for 5 ms.",
	  .how = "with enable-gpios, a register set through debugfs is 0 after a short standby" },
	{ "loading", "WDATA reads back what was written, and PROGMD reads 2 after a 1.",
	  check_loading },
	{ "jumps", "Conditional jumps test the last result.", check_jumps },
	{ "cycles", "An instruction takes one cycle.", check_cycles },
	{ "prescaler", "Pre is bit 7 of SETSTEPTMRI.",
	  .how = "a fade to 100 in 10 s takes that long" },
	{ "handover", "SETPWMI ends a ramp, and a channel keeps its level when CTRS changes.",
	  .how = "set an LED in mid-fade, and load a pattern on a lit one" },
	{ "end", "END sets RUNMD to hold.", check_end },
	{ "subr", "SUBR is 0x2Cxx, and gives Rz = Rx - Ry.", check_subr },
	{ "group-mask", "A 1 in GMSK leaves a channel out of the group.",
	  .how = "the program 0801 1c0d beff, with stay=1, lights every channel but 0" },
	{}
};

static void ask(struct i2c *i2c, unsigned int address)
{
	u8 id[2];

	if (!i2c_read_word(i2c, address, AW9120_IDRST, id))
		return;

	if (get_unaligned_be16(id) == AW9120_ID)
		scan_found(i2c->scan, "aw9120", address, 0);
	else
		scan_heard_garbage(i2c->scan, id, sizeof(id));
}

/* Touch only this chip's two addresses: some other devices take even a read as a command. */
static void find_aw9120(struct i2c *i2c)
{
	ask(i2c, AW9120_ADDRESS_AD_LOW);
	ask(i2c, AW9120_ADDRESS_AD_HIGH);
}

static struct chip_type aw9120 = {
	.name = "aw9120",
	.vendor = "awinic",
	.link = LINK_I2C,
	.first_address = AW9120_ADDRESS_AD_LOW,
	.own_gpio = "enable-gpios",
	.checks = checks,
	.scan_i2c = find_aw9120,
};

REGISTER_CHIP_TYPE(aw9120)
