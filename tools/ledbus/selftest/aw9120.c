// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "lib/sysfs.h"
#include "selftest/selftest.h"

#define PROGRAM_LIMIT_MS	2000

/* Runs words that light nothing, to which the driver adds an END, and reads one register. */
static enum verdict run_program(struct trial *trial, const char *words, const char *name,
				unsigned int expected)
{
	const char *dir = trial->chip->path;
	const struct led *led = idle_led(trial);
	char *channel __autofree = led ? attr_read(led->path, "channels") : NULL;
	char *theirs __autofree = attr_read(dir, "program");
	char *effect __autofree = NULL;
	struct reg reg;
	int error;

	if (!channel || !attr_is(dir, "effect", "none"))
		return conclude(trial, VERDICT_SKIP, "it takes a dark, plain LED, and no effect");

	effect = xasprintf("program channels=%s stay=1", channel);
	error = attr_write(dir, "program", words) ?: attr_write(dir, "effect", effect);
	if (!error && await_attr(dir, "program_state", "ended",
				 PROGRAM_LIMIT_MS + bus_number(trial->chip, "poll_ms")) < 0)
		error = -ETIMEDOUT;
	error = error ?: reg_read(trial->chip, name, &reg);

	attr_write(dir, "effect", "none");
	if (theirs && *theirs)
		attr_write(dir, "program", theirs);

	if (error == -EINVAL)
		return conclude(trial, VERDICT_SKIP, "the driver refuses '%s'; dmesg says why", effect);
	if (error)
		return trial_error(trial, words, error);
	return holds(trial, reg.value == expected, "%s leaves %u in %s, and should leave %u", words,
		     reg.value, name, expected);
}

/* LD RA 9; LD RB 4; SUBR RA RA RB */
static enum verdict check_subr(struct trial *trial)
{
	return run_program(trial, "0809 0904 2c01", "RA", 9 - 4);
}

/* LD RA 9; LD RB 4; LD RC 64; ADDR RC RA RB */
static enum verdict check_operands(struct trial *trial)
{
	return run_program(trial, "0809 0904 0a40 2a01", "RC", 9 + 4);
}

/* LD RA 1; SUBI RA 1; LD RB 7; JPZ end; LD RB 238 */
static enum verdict check_jumps(struct trial *trial)
{
	return run_program(trial, "0801 2401 0907 0405 09ee", "RB", 7);
}

const struct check aw9120_checks[] = {
	{ "subr", "SUBR is 0x2Cxx.", check_subr },
	{ "operands", "ADDR and SUBR give Rz = Rx +- Ry.", check_operands },
	{ "jumps", "A conditional jump tests the last computation.", check_jumps },
	{ "prescaler", "The step prescaler is bit 7.", .how = "time a fade of 5 s" },
	{}
};
