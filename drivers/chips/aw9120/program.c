// SPDX-License-Identifier: GPL-2.0
/*
 * Running a user's own program on an AW9120.
 */
#include <linux/sysfs.h>

#include "chips/aw9120/aw9120.h"

enum aw9120_argument {
	AW9120_ARG_CHANNELS,
	AW9120_ARG_START,
	AW9120_ARG_HOLD,
	AW9120_ARG_STAY,
};

static bool aw9120_program_is_loaded(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;

	return aw->engine_on && aw->engine_channels & aw9120_program_channels(chip);
}

static void aw9120_set_state(struct ledbus_chip *chip, enum aw9120_program_state state)
{
	struct aw9120 *aw = chip->priv;

	aw->program.step_ends = false;
	if (aw->program.state == state)
		return;

	WRITE_ONCE(aw->program.state, state);
	sysfs_notify(&chip->dev.kobj, NULL, "program_state");
}

/* The next update loads the program for @channels, or stops it if there are none. */
static void aw9120_program_set(struct ledbus_chip *chip, u32 channels,
			       enum aw9120_program_state state)
{
	struct aw9120 *aw = chip->priv;

	aw->stale_ramps |= aw->program.channels;
	aw->engine_channels = 0;
	/* A channel that comes back in mid-fade has to join it again. */
	aw->fades_unsent = aw->fading;
	aw->program.channels = channels;
	aw9120_set_state(chip, state);
	ledbus_levels_claim(chip, channels);
	ledbus_animations_changed(chip);
}

static const char *aw9120_program_run(struct ledbus *bus, struct ledbus_chip *chip, u32 *args)
{
	u32 channels = args[AW9120_ARG_CHANNELS];
	struct aw9120 *aw = chip->priv;
	unsigned int channel;

	if (aw9120_lacks(aw, AW9120_RUNS_PROGRAMS))
		return "the chip's processor failed its test and cannot be loaded";
	if (!aw->program.length)
		return "there is no program; write one to program or program_firmware";
	if (args[AW9120_ARG_START] >= aw->program.length)
		return "start is beyond the program's end";
	if (aw9120_pattern_channels(chip))
		return "the processor plays blinks or patterns; set those LEDs' triggers to none";

	channels = channels == LEDBUS_UNSET ? chip->used : channels;
	if (!channels || channels & ~chip->used)
		return "channels must be some of those that have an LED";
	args[AW9120_ARG_CHANNELS] = channels;

	ledbus_take_each(channel, channels)
		if (chip->top[channel] < AW9120_MAX_LEVEL)
			return "a program could pass an LED's max-brightness; leave that LED out";

	aw->program.start = args[AW9120_ARG_START];
	aw->program.stay = args[AW9120_ARG_STAY];
	aw9120_program_set(chip, args[AW9120_ARG_CHANNELS],
			   args[AW9120_ARG_HOLD] ? AW9120_HELD : AW9120_RUNNING);
	return NULL;
}

static void aw9120_program_stop(struct ledbus *bus, struct ledbus_chip *chip)
{
	aw9120_program_set(chip, 0, AW9120_STOPPED);
}

/* Returns the program's channels to their brightness, and sets the effect to none. */
void aw9120_program_end(struct ledbus_chip *chip)
{
	aw9120_program_stop(chip->bus, chip);
	ledbus_hw_effect_done(chip->bus, chip);
}

static const struct ledbus_setting aw9120_program_params[] = {
	[AW9120_ARG_CHANNELS] = {
		.name = "channels",
		LEDBUS_SET_OF(AW9120_CHANNELS),
		.fallback = LEDBUS_UNSET,
	},
	[AW9120_ARG_START] = { .name = "start", LEDBUS_RANGE(0, AW9120_SRAM_WORDS - 1) },
	[AW9120_ARG_HOLD] = { .name = "hold", .type = LEDBUS_FLAG },
	[AW9120_ARG_STAY] = { .name = "stay", .type = LEDBUS_FLAG },
	{}
};

const struct ledbus_hw_effect aw9120_hw_effects[] = {
	{
		.name = "program",
		.params = aw9120_program_params,
		.run = aw9120_program_run,
		.stop = aw9120_program_stop,
	},
	{}
};

int aw9120_program_load(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	struct aw9120_program *program = &aw->program;
	bool run = program->state != AW9120_HELD;
	unsigned int length = program->length;
	int error;

	/* Whatever the program does, it cannot get to a word that was not loaded. */
	if (length < AW9120_SRAM_WORDS)
		program->words[length++] = AW9120_END | AW9120_END_INT | AW9120_END_RST;

	error = aw9120_engine_assign(chip, program->channels);
	if (error)
		return error;

	error = aw9120_engine_load(chip, program->words, length, program->start, run);
	if (error)
		return error;

	aw->engine_channels = program->channels;

	/* After a restart, an ended program runs again to bring back its levels. */
	aw9120_set_state(chip, run ? AW9120_RUNNING : AW9120_HELD);
	return 0;
}

/* Notices the program's end, which sets RUNMD to hold: assumption "end". */
int aw9120_program_poll(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	struct aw9120_program *program = &aw->program;
	u16 rmd, lisr;
	int error;

	if (!aw9120_program_is_loaded(chip) ||
	    (program->state != AW9120_RUNNING && !program->step_ends))
		return 0;

	error = aw9120_read(link, AW9120_LISR, &lisr, 1);
	if (error)
		return error;

	error = aw9120_read_twice(link, AW9120_RMD, &rmd, 1);
	if (error || rmd != AW9120_RMD_HOLD)
		return error;

	/* The END may have come after the first look at LISR. */
	error = aw9120_read(link, AW9120_LISR, &lisr, 1);
	if (error)
		return error;

	error = aw9120_read(link, AW9120_PCR, program->cpu, AW9120_CPU_WORDS);
	if (error)
		return error;

	if (program->stay)
		aw9120_set_state(chip, AW9120_ENDED);
	else
		aw9120_program_end(chip);
	return 0;
}

static int aw9120_program_step(struct ledbus_chip *chip, unsigned int runmd)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	u16 rmd, pc;
	int error;

	error = aw9120_read_twice(link, AW9120_RMD, &rmd, 1);
	if (error)
		return error;

	error = aw9120_read_twice(link, AW9120_PCR, &pc, 1);
	if (error)
		return error;
	if (rmd != AW9120_RMD_HOLD)
		return -EBUSY;

	error = aw9120_write(link, AW9120_RMD, runmd);
	if (error)
		return error;

	aw9120_set_state(chip, AW9120_HELD);
	aw->program.step_ends = aw9120_is_end(aw->program.words[pc % AW9120_SRAM_WORDS]);
	return aw9120_program_poll(chip);
}

/* Runs, holds or steps the program, as a value of RUNMD says. */
int aw9120_program_control(struct ledbus_chip *chip, unsigned int runmd)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	int error;

	if (aw->program.state == AW9120_STOPPED)
		return -ESRCH;
	if (!ledbus_chip_running(chip) || !aw9120_program_is_loaded(chip))
		return -EIO;

	/* RUNMD reads "hold" after a reset and after an END too, so look for those first. */
	error = aw9120_check_reset(chip);
	if (error)
		return error;

	error = aw9120_program_poll(chip);
	if (error)
		return error;
	if (aw->program.state == AW9120_STOPPED)
		return -ESRCH;

	switch (runmd) {
	case AW9120_RMD_HOLD:
		error = aw9120_write_checked(link, AW9120_RMD, runmd);
		if (!error && aw->program.state == AW9120_RUNNING)
			aw9120_set_state(chip, AW9120_HELD);
		return error;
	case AW9120_RMD_RUN:
		error = aw9120_write(link, AW9120_RMD, runmd);
		if (!error)
			aw9120_set_state(chip, AW9120_RUNNING);
		return error;
	default:
		return aw9120_program_step(chip, runmd);
	}
}
