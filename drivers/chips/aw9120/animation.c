// SPDX-License-Identifier: GPL-2.0
/*
 * Fades, blinks and patterns on the AW9120.
 *
 * A fade is a ramp that the host commands. Blinks and patterns share the one
 * program, so a new one has the others paused, compiled again from where they
 * are, and continued.
 */
#include <linux/bitops.h>
#include <linux/delay.h>

#include "chips/aw9120/aw9120.h"

/* A fade may miss its time by one part in this many. The rest of the 10% is for the wire. */
#define AW9120_FADE_TOLERANCE	11
/* The shortest tick. A blink whose times are multiples of it is exact on its own. */
#define AW9120_BLINK_STEP_MS	2
/* Attempts to hold the program at its wait, and how long it runs on between them */
#define AW9120_HOLD_TRIES	8
#define AW9120_HOLD_PAUSE_US	500

/* In the chip's units of 0.5 ms */
u32 aw9120_fade_age(const struct ledbus_animation *anim)
{
	return ktime_divns(ktime_get() - anim->started, NSEC_PER_MSEC / AW9120_UNITS_PER_MS);
}

static u32 aw9120_animation_channels(const struct ledbus_animation *anim)
{
	u32 channels = 0;
	unsigned int i;

	for (i = 0; i < anim->count; i++)
		channels |= BIT(anim->channels[i]);
	return channels;
}

static const char *aw9120_plan_fade(struct ledbus_chip *chip, struct ledbus_animation *anim)
{
	u32 asked = anim->duration_ms * AW9120_UNITS_PER_MS;
	u32 channels = aw9120_animation_channels(anim);
	struct aw9120 *aw = chip->priv;
	u32 units, longest = 0;
	unsigned int i;

	if (channels & aw9120_program_channels(chip))
		return "a program drives this LED";

	for (i = 0; i < anim->count; i++) {
		struct aw9120_ramp *ramp = &aw->ramps[anim->channels[i]];

		ramp->from = anim->from[i];
		ramp->to = anim->to[i];
		units = aw9120_ramp_fit(ramp, asked);
		if (units && !aw9120_is_near(units, asked, AW9120_FADE_TOLERANCE))
			return "the chip has no step time that fits";
		longest = max(longest, units);
	}

	anim->duration_ms = DIV_ROUND_UP(longest, AW9120_UNITS_PER_MS);
	aw->fading |= channels;
	aw->fades_unsent |= channels;
	return NULL;
}

static void aw9120_draft_add(struct aw9120_pattern_set *draft, const struct ledbus_animation *anim)
{
	struct aw9120_pattern *pattern = &draft->patterns[draft->count++];
	unsigned int i;

	*pattern = (struct aw9120_pattern){
		.steps = anim->steps,
		.step_count = anim->step_count,
		.period_ms = anim->duration_ms,
		.channels = aw9120_animation_channels(anim),
		.full = anim->full,
		.rounds = anim->repeat,
	};
	for (i = 0; i < anim->count; i++)
		pattern->peak[anim->channels[i]] = anim->to[i];
}

/* Makes a draft of the patterns that the chip has accepted, each at its beginning. */
static void aw9120_draft_begin(struct ledbus_chip *chip)
{
	u32 channels = aw9120_pattern_channels(chip);
	struct aw9120 *aw = chip->priv;
	unsigned int channel;

	aw->draft.count = 0;
	aw->draft.jump_if_negative = aw->jump_if_negative;
	ledbus_take_each(channel, channels) {
		const struct ledbus_animation *anim = ledbus_animation_on(chip, channel);

		aw9120_draft_add(&aw->draft, anim);
		channels &= ~aw9120_animation_channels(anim);
	}
}

const char *aw9120_plan_animation(struct ledbus_chip *chip, struct ledbus_animation *anim)
{
	struct aw9120 *aw = chip->priv;

	if (anim->kind == LEDBUS_ANIMATION_FADE)
		return aw9120_plan_fade(chip, anim);
	if (aw9120_lacks(aw, AW9120_RUNS_PATTERNS))
		return "the chip's processor failed its test; use the pattern attribute instead";
	if (aw->program.state != AW9120_STOPPED)
		return "the chip runs a user's program; write none to its effect first";

	aw9120_draft_begin(chip);
	aw9120_draft_add(&aw->draft, anim);
	return aw9120_compile(&aw->draft);
}

/* Tells where the loaded pattern of some channels is, or returns false if they have none. */
static bool aw9120_locate(struct aw9120 *aw, u32 channels, const u16 *data,
			  struct aw9120_pattern *now)
{
	unsigned int i;

	if (aw->program.state != AW9120_STOPPED)
		return false;

	for (i = 0; i < aw->loaded.count; i++) {
		if (aw->loaded.patterns[i].channels & channels & aw->engine_channels) {
			*now = aw->loaded.patterns[i];
			aw9120_pattern_advance(now, aw->loaded.tick_ms,
					       ktime_ms_delta(ktime_get(), aw->loaded_at), data);
			return true;
		}
	}
	return false;
}

void aw9120_drop_animation(struct ledbus_chip *chip, const struct ledbus_animation *anim,
			   u16 *levels)
{
	u32 age, channels = aw9120_animation_channels(anim);
	struct aw9120 *aw = chip->priv;
	struct aw9120_pattern pattern;
	struct aw9120_ramp ramp;
	unsigned int i;

	aw->stale_ramps |= channels;
	if (anim->kind == LEDBUS_ANIMATION_FADE) {
		for (i = 0; i < anim->count; i++)
			levels[i] = aw9120_ramp_level(&aw->ramps[anim->channels[i]],
						      aw9120_fade_age(anim));
		aw->fading &= ~channels;
		aw->fades_unsent &= ~channels;
	} else if (aw9120_locate(aw, channels, NULL, &pattern)) {
		for (i = 0; i < anim->count; i++) {
			age = aw9120_pattern_ramp(&pattern, anim->channels[i], aw->loaded.tick_ms,
						  &ramp);
			levels[i] = aw9120_ramp_level(&ramp, age);
		}
		aw->engine_channels &= ~channels;
	}
}

bool aw9120_round_blink(const struct ledbus_chip *chip, unsigned long *on_ms, unsigned long *off_ms)
{
	*on_ms = roundup(*on_ms, AW9120_BLINK_STEP_MS);
	*off_ms = roundup(*off_ms, AW9120_BLINK_STEP_MS);
	return true;
}

/* Holds the program between two ticks, and reads its counters. */
static int aw9120_hold_at_wait(struct ledbus_chip *chip, u16 *data)
{
	struct aw9120_link *link = chip->bus->link;
	struct aw9120 *aw = chip->priv;
	unsigned int tries;
	int error;
	u16 pc;

	for (tries = 0; tries < AW9120_HOLD_TRIES; tries++) {
		error = aw9120_write_checked(link, AW9120_RMD, AW9120_RMD_HOLD);
		if (error)
			return error;

		error = aw9120_read(link, AW9120_PCR, &pc, 1);
		if (error)
			return error;

		/* A wait runs out even while the program is held. */
		if (pc == aw->loaded.wait_address || pc == aw->loaded.wait_address + 1)
			return aw9120_read_twice(link, AW9120_R1, data, AW9120_DATA_REGISTERS);

		error = aw9120_write(link, AW9120_RMD, AW9120_RMD_RUN);
		if (error)
			return error;
		fsleep(AW9120_HOLD_PAUSE_US);
	}
	return -EBUSY;
}

/* Stops the program, and gives each pattern of the draft the position that it had reached. */
static int aw9120_pause(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	u16 data[AW9120_DATA_REGISTERS];
	struct aw9120_pattern now;
	unsigned int i;
	bool counted;

	/* If the counters cannot be read, go by the host's clock. */
	counted = aw->engine_on && !aw9120_hold_at_wait(chip, data);

	for (i = 0; i < aw->draft.count; i++) {
		struct aw9120_pattern *pattern = &aw->draft.patterns[i];

		if (aw9120_locate(aw, pattern->channels, counted ? data : NULL, &now)) {
			pattern->rounds = now.rounds;
			pattern->position_ms = now.position_ms;
		}
	}
	return aw9120_engine_assign(chip, 0);
}

/*
 * Sends @channels their levels at the draft's position and, with @ramps, starts
 * their ramps. Those in @level_sent are skipped unless they have a ramp.
 */
static int aw9120_send_position(struct ledbus_chip *chip, u32 channels, u32 level_sent, bool ramps)
{
	struct aw9120 *aw = chip->priv;
	u16 commands[AW9120_RAMP_COMMANDS];
	unsigned int i, channel, count;
	struct aw9120_ramp ramp;
	int error;

	for (i = 0; i < aw->draft.count; i++) {
		const struct aw9120_pattern *pattern = &aw->draft.patterns[i];
		u32 age, own = pattern->channels & channels;

		ledbus_take_each(channel, own) {
			age = aw9120_pattern_ramp(pattern, channel, aw->draft.tick_ms, &ramp);
			count = aw9120_ramp_commands(&ramp, channel, age, commands);
			if (count == 1 && level_sent & BIT(channel))
				continue;

			error = aw9120_command_checked(chip, commands, ramps ? count : 1);
			if (error)
				return error;
		}
	}
	return 0;
}

/* The core ends a pattern by the host's clock. Correct its start if that is @slack_ms off. */
static void aw9120_report_time(struct ledbus_chip *chip, const struct aw9120_pattern *pattern,
			       u32 slack_ms)
{
	struct ledbus_animation *anim = ledbus_animation_on(chip, __ffs(pattern->channels));
	struct aw9120 *aw = chip->priv;
	s64 left_ms = ((s64)pattern->rounds * pattern->ticks -
		       aw9120_pattern_tick(pattern, aw->loaded.tick_ms)) * aw->loaded.tick_ms;
	ktime_t started = ktime_get() +
			  (left_ms - (s64)anim->repeat * anim->duration_ms) * NSEC_PER_MSEC;

	if (abs(ktime_ms_delta(started, anim->started)) >= slack_ms)
		anim->started = started;
}

/* Follows finite patterns, so that the core does not cut off a chip whose clock is slow. */
void aw9120_patterns_poll(struct ledbus_chip *chip)
{
	u32 channels = aw9120_pattern_channels(chip), finite = 0;
	struct aw9120 *aw = chip->priv;
	u16 data[AW9120_DATA_REGISTERS], again[AW9120_DATA_REGISTERS];
	struct aw9120_pattern now;
	unsigned int channel;

	ledbus_take_each(channel, channels)
		if (ledbus_animation_on(chip, channel)->repeat)
			finite |= BIT(channel);

	/* Counters in mid-change do not read the same twice. The next poll will do. */
	if (!finite || aw9120_read(chip->bus->link, AW9120_R1, data, ARRAY_SIZE(data)) ||
	    aw9120_read(chip->bus->link, AW9120_R1, again, ARRAY_SIZE(again)) ||
	    memcmp(data, again, sizeof(data)))
		return;

	ledbus_take_each(channel, finite)
		if (aw9120_locate(aw, BIT(channel), data, &now))
			aw9120_report_time(chip, &now, 2 * aw->loaded.tick_ms);
}

int aw9120_patterns_load(struct ledbus_chip *chip)
{
	u32 channels = aw9120_pattern_channels(chip);
	struct aw9120 *aw = chip->priv;
	u32 paused = aw->engine_channels;
	unsigned int i;
	int error;

	aw9120_draft_begin(chip);
	error = aw9120_pause(chip);
	if (error)
		return error;

	/* This cannot fail: these patterns, or a superset, fitted when the last was planned. */
	if (WARN_ON_ONCE(aw9120_compile(&aw->draft)))
		return -EINVAL;

	/* Freeze the paused patterns' ramps while the program is loaded. */
	error = aw9120_send_position(chip, paused, 0, false);
	if (error)
		return error;

	error = aw9120_engine_load(chip, aw->draft.words, aw->draft.length, 0, false);
	if (error)
		return error;

	error = aw9120_send_position(chip, paused, paused, true);
	if (error)
		return error;

	/* New patterns come last, so that their first step is not longer than the others. */
	error = aw9120_send_position(chip, channels & ~paused, 0, true);
	if (error)
		return error;

	error = aw9120_engine_assign(chip, channels);
	if (error)
		return error;

	error = aw9120_write_checked(chip->bus->link, AW9120_RMD, AW9120_RMD_RUN);
	if (error)
		return error;

	aw->loaded = aw->draft;
	aw->loaded_at = ktime_get();
	aw->engine_channels = channels;
	for (i = 0; i < aw->loaded.count; i++)
		aw9120_report_time(chip, &aw->loaded.patterns[i], 0);
	return 0;
}
