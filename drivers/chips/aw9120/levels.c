// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's levels and fades, as commands through CMDR.
 *
 * CMDR reads back the last command. So a few commands are each checked at once,
 * and a lone one can wait for that until the wire is idle or another follows.
 *
 * A frame is streamed, since checks would more than double its time. A damaged
 * command can reach any channel, so all are suspect from then until each has
 * been sent again with its check: when the frames pause, on fsync(), and a few
 * at each poll.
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

	return chip->used &
	       ~(aw->lent | aw9120_pattern_channels(chip) | aw9120_program_channels(chip));
}

static void aw9120_check_last(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	u16 found;

	if (!aw->unchecked)
		return;

	if (aw9120_read(chip->bus->link, AW9120_CMDR, &found, 1)) {
		aw->suspect = chip->used;
	} else if (found != aw->unchecked) {
		ledbus_count(chip->bus, LEDBUS_CHECKSUM_ERRORS);
		aw->suspect = chip->used;
	}
	aw->unchecked = 0;
}

static int aw9120_send_lone(struct ledbus_chip *chip, u16 command)
{
	struct aw9120 *aw = chip->priv;

	aw9120_check_last(chip);
	aw->unchecked = command;
	return aw9120_transfer(chip->bus->link, AW9120_CMDR, &command, 1, 0, NULL, 0);
}

/* Sends commands that belong together, until all have arrived unharmed in one attempt. */
int aw9120_command(struct ledbus_chip *chip, const u16 *commands, unsigned int count)
{
	struct aw9120 *aw = chip->priv;
	unsigned int i = 0, tries = 0;
	int error;

	aw9120_check_last(chip);
	while (i < count) {
		error = aw9120_write_once(chip->bus->link, AW9120_CMDR, commands[i], commands[i]);
		i++;
		if (!error)
			continue;

		aw->suspect = chip->used;
		/* A chip that answers but does not obey may have had WPR closed by noise. */
		if (++tries == AW9120_TRIES)
			return error == -EBADMSG ? -ESTALE : error;

		ledbus_count(chip->bus, LEDBUS_RETRIES);
		i = 0;
	}
	return 0;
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

	aw->suspect &= ~BIT(channel);
	return aw9120_command(chip, commands, count);
}

/* Whether one command to all that the host has is right for each */
static bool aw9120_are_alike(struct ledbus_chip *chip, u32 host)
{
	struct aw9120 *aw = chip->priv;
	unsigned int channel, first = __ffs(host);

	if (aw->fading || host != (chip->used & ~(aw->engine_on ? aw->lent : 0)))
		return false;

	ledbus_take_each(channel, host)
		if (chip->levels[channel] != chip->levels[first])
			return false;
	return true;
}

static int aw9120_send_checked(struct ledbus_chip *chip, u32 channels)
{
	struct aw9120 *aw = chip->priv;
	unsigned int channel;
	int error = 0;

	ledbus_take_each(channel, channels)
		error = error ?: aw9120_send_channel(chip, channel);

	aw->suspect &= aw9120_host_channels(chip);
	return error;
}

static int aw9120_stream(struct ledbus_chip *chip, u32 channels)
{
	struct aw9120 *aw = chip->priv;
	unsigned int channel, count = 0;
	u16 commands[AW9120_CHANNELS];

	aw->suspect = chip->used;
	aw->streamed |= channels;
	aw->unchecked = 0;

	ledbus_take_each(channel, channels)
		commands[count++] = aw9120_level_command(channel, chip->levels[channel]);
	return aw9120_transfer(chip->bus->link, AW9120_CMDR, commands, count, 0, NULL, 0);
}

static int aw9120_send_dirty(struct ledbus_chip *chip, bool may_stream)
{
	u32 host = aw9120_host_channels(chip);
	u32 channels = chip->dirty & host;
	struct aw9120 *aw = chip->priv;
	u16 command;

	if (hweight32(channels) > 1 && aw9120_are_alike(chip, host)) {
		command = aw9120_level_command(AW9120_CH_ALL, chip->levels[__ffs(host)]);
		aw->suspect = 0;
		aw->unchecked = 0;
		return aw9120_command(chip, &command, 1);
	}

	if (may_stream && hweight32(channels) == 1 && !(channels & aw->fading)) {
		command = aw9120_level_command(__ffs(channels), chip->levels[__ffs(channels)]);
		return aw9120_send_lone(chip, command);
	}

	if (may_stream && hweight32(channels) > AW9120_FEW)
		return aw9120_stream(chip, channels);
	return aw9120_send_checked(chip, channels);
}

static int aw9120_begin_effects(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	u32 playing = aw->engine_on ? aw->lent : 0;
	int error;

	error = aw9120_send_checked(chip, aw->fades_due & aw9120_host_channels(chip));
	if (error)
		return error;
	aw->fades_due = 0;

	if (aw9120_program_channels(chip) & ~playing)
		return aw9120_program_load(chip);
	if (aw9120_pattern_channels(chip) & ~playing)
		return aw9120_patterns_load(chip);
	return 0;
}

/*
 * Sends the dirty levels and changed effects. After a failure in anything but
 * a level, what the chip does is unknown, and only a start will put it right.
 */
int aw9120_update(struct ledbus_chip *chip, bool may_stream)
{
	struct aw9120 *aw = chip->priv;
	int error;

	if (!aw->awake && !aw9120_is_dark(chip) && aw9120_set_awake(chip, true))
		return -ESTALE;

	if (aw->awake) {
		if (chip->animations_changed && aw->engine_on && aw9120_engine_lend(chip, aw->lent))
			return -ESTALE;

		error = aw9120_send_dirty(chip, may_stream);
		if (error)
			return error;

		if (chip->animations_changed && aw9120_begin_effects(chip))
			return -ESTALE;
	}

	ledbus_levels_sent(chip, chip->dirty);
	chip->animations_changed = false;
	return 0;
}

int aw9120_send_levels(struct ledbus_chip *chip)
{
	return aw9120_update(chip, true) ?: aw9120_check_strays(chip);
}

/* The levels cannot be read, but they can be made certain. */
int aw9120_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	struct aw9120 *aw = chip->priv;
	int error;

	error = aw9120_check_setup(chip, false);
	if (!error && aw->awake) {
		aw9120_check_last(chip);
		error = aw9120_send_checked(chip, aw->suspect & aw9120_host_channels(chip));
	}
	if (error)
		return error;
	if (aw->awake && aw->suspect)
		return -EBADMSG;

	memcpy(levels, chip->levels, sizeof(chip->levels));
	return 0;
}

/* Channels that frames keep overwriting need no mending, so a full animation pays nothing. */
int aw9120_mend_some(struct ledbus_chip *chip)
{
	struct aw9120 *aw = chip->priv;
	u32 still = ~aw->streamed & aw9120_host_channels(chip);
	unsigned int i;
	u32 some = 0;

	aw->streamed = 0;
	if (!aw->awake)
		return 0;

	aw9120_check_last(chip);
	for (i = 0; i < AW9120_CHANNELS && hweight32(some) < AW9120_FEW; i++) {
		some |= aw->suspect & still & BIT(aw->next_suspect);
		aw->next_suspect = (aw->next_suspect + 1) % AW9120_CHANNELS;
	}
	return aw9120_send_checked(chip, some);
}
