// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's levels and fades.
 *
 * A few changed levels are each checked at once. A frame is streamed without
 * checks, which leaves every channel unverified. Those are sent again with a
 * check when the frames pause, on fsync(), and a few at each poll.
 */
#include <linux/bitops.h>

#include "chips/aw9120/aw9120.h"

/* The most channels that are checked in one go while frames may be waiting */
#define AW9120_FEW		4

/* Whether the chip could be in standby */
bool aw9120_is_dark(struct ledbus_chip *chip)
{
	return !chip->playing && !aw9120_program_channels(chip) &&
	       !memchr_inv(chip->levels, 0, sizeof(chip->levels));
}

/* The channels that get their levels and fades through CMDR */
static u32 aw9120_host_channels(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;

	return chip->used & ~(aw->engine_channels | aw9120_pattern_channels(chip) |
			      aw9120_program_channels(chip));
}

/* The channels that the processor drives at present */
static u32 aw9120_running_channels(const struct aw9120 *aw)
{
	return aw->engine_on ? aw->engine_channels : 0;
}

/* A fade is joined where it is by now, so it ends on time however late this is. */
static int aw9120_send_channel(struct ledbus_chip *chip, unsigned int channel)
{
	struct aw9120 *aw = chip->priv;
	u16 commands[AW9120_RAMP_COMMANDS];
	unsigned int count = 1;

	if (aw->fading & BIT(channel))
		count = aw9120_ramp_commands(&aw->ramps[channel], channel,
					     aw9120_fade_age(ledbus_animation_on(chip, channel)),
					     commands);
	else
		commands[0] = aw9120_level_command(channel, chip->levels[channel]);

	aw->unverified &= ~BIT(channel);
	return aw9120_command_checked(chip, commands, count);
}

static int aw9120_send_checked(struct ledbus_chip *chip, u32 channels)
{
	struct aw9120 *aw = chip->priv;
	unsigned int channel;
	int error;

	ledbus_take_each(channel, channels) {
		error = aw9120_send_channel(chip, channel);
		if (error)
			return error;
	}

	aw->unverified &= aw9120_host_channels(chip);
	return 0;
}

/* Whether one command to all the host's channels is right for each of them */
static bool aw9120_levels_are_equal(struct ledbus_chip *chip, u32 host)
{
	struct aw9120 *aw = chip->priv;
	unsigned int channel, first = __ffs(host);

	if (aw->fading || host != (chip->used & ~aw9120_running_channels(aw)))
		return false;

	ledbus_take_each(channel, host)
		if (chip->levels[channel] != chip->levels[first])
			return false;
	return true;
}

static int aw9120_send_dirty(struct ledbus_chip *chip, bool may_stream)
{
	u32 host = aw9120_host_channels(chip);
	u32 channels = chip->dirty & host;
	unsigned int channel, count = hweight32(channels);
	struct aw9120 *aw = chip->priv;
	u16 commands[AW9120_CHANNELS];

	if (count > 1 && aw9120_levels_are_equal(chip, host)) {
		commands[0] = aw9120_level_command(AW9120_CH_ALL, chip->levels[__ffs(host)]);
		aw->unverified = 0;
		aw->settings_unverified |= aw->last_command;
		aw->last_command = 0;
		return aw9120_command_checked(chip, commands, 1);
	}

	if (may_stream && count == 1 && !(channels & aw->fading)) {
		commands[0] = aw9120_level_command(__ffs(channels), chip->levels[__ffs(channels)]);
		return aw9120_command_check_later(chip, commands[0]);
	}

	if (!may_stream || count <= AW9120_FEW)
		return aw9120_send_checked(chip, channels);

	aw->streamed |= channels;
	count = 0;
	ledbus_take_each(channel, channels)
		commands[count++] = aw9120_level_command(channel, chip->levels[channel]);
	return aw9120_command_unchecked(chip, commands, count);
}

/* Assumption "handover": in case a new level does not end a ramp, replace it by one of 0 steps. */
static int aw9120_stop_stale_ramps(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	u32 channels = aw->stale_ramps & aw9120_host_channels(chip) & ~aw->fades_unsent;
	unsigned int channel;
	u16 command;
	int error;

	if (channels == chip->used)
		channels = BIT(AW9120_CH_ALL);

	ledbus_take_each(channel, channels) {
		command = aw9120_stop_command(channel);
		error = aw9120_command_checked(chip, &command, 1);
		if (error)
			return error;
	}

	aw->stale_ramps = 0;
	return 0;
}

static int aw9120_begin_animations(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	u32 running = aw9120_running_channels(aw);
	int error;

	error = aw9120_send_checked(chip, aw->fades_unsent & aw9120_host_channels(chip));
	if (error)
		return error;
	aw->fades_unsent = 0;

	if (aw9120_program_channels(chip) & ~running)
		return aw9120_program_load(chip);
	if (aw9120_pattern_channels(chip) & ~running)
		return aw9120_patterns_load(chip);
	return 0;
}

/*
 * Sends the dirty levels and changed animations. If anything but a level fails,
 * the chip's state is unknown, so -ESTALE has it started again.
 */
int aw9120_update(struct ledbus_chip *chip, bool may_stream)
{
	struct aw9120 *aw = chip->priv;
	int error;

	if (!aw->awake && !aw9120_is_dark(chip) && aw9120_set_awake(chip, true))
		return -ESTALE;

	if (aw->awake) {
		if (chip->animations_changed && aw->engine_on &&
		    aw9120_engine_assign(chip, aw->engine_channels))
			return -ESTALE;

		error = aw9120_stop_stale_ramps(chip);
		if (error)
			return error;

		error = aw9120_send_dirty(chip, may_stream);
		if (error)
			return error;

		if (chip->animations_changed && aw9120_begin_animations(chip))
			return -ESTALE;
	} else {
		aw->stale_ramps = 0;
	}

	ledbus_levels_sent(chip, chip->dirty);
	chip->animations_changed = false;
	return 0;
}

int aw9120_send_levels(struct ledbus_chip *chip)
{
	struct aw9120_link *link = chip->bus->link;
	int error;

	error = aw9120_update(chip, true);
	if (error || !link->wrote_setting)
		return error;

	/* One wrong bit can send a setting to an IMAX. That must not wait for a poll. */
	return aw9120_check_settings(chip);
}

/* The levels cannot be read. Instead, make sure that the chip has them. */
int aw9120_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	struct aw9120 *aw = chip->priv;
	int error;

	if (aw->awake) {
		aw9120_check_last_command(chip);
		error = aw9120_send_checked(chip, aw->unverified & aw9120_host_channels(chip));
		if (error)
			return error;
	}

	/* This comes last, because CMDR also reads back on a chip that has just been reset. */
	error = aw9120_verify(chip);
	if (error)
		return error;
	if (aw->awake && aw->unverified)
		return -EBADMSG;

	memcpy(levels, chip->levels, sizeof(chip->levels));
	return 0;
}

/* Channels that frames keep overwriting need no repair, so a full animation pays nothing. */
int aw9120_repair_some(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	u32 candidates = ~aw->streamed & aw9120_host_channels(chip);
	unsigned int i;
	u32 some = 0;

	aw->streamed = 0;
	if (!aw->awake)
		return 0;

	aw9120_check_last_command(chip);

	/* Without read-back any level may be wrong. A refresh would delay a fade's next step. */
	candidates &= aw9120_lacks(aw, AW9120_READS_CMDR) ? ~aw->fading | aw->unverified :
							    aw->unverified;

	for (i = 0; i < AW9120_CHANNELS && hweight32(some) < AW9120_FEW; i++) {
		some |= candidates & BIT(aw->next_repair);
		aw->next_repair = (aw->next_repair + 1) % AW9120_CHANNELS;
	}
	return aw9120_send_checked(chip, some);
}
