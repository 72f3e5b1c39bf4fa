// SPDX-License-Identifier: GPL-2.0
/*
 * Sending a MAX25608 its levels in the fewest packets.
 *
 * Group A is always the channels that have an LED, so one packet sets a whole
 * chip, and one global call a whole lamp. Group B is chosen anew for each use.
 */
#include "chips/max25608/max25608.h"

static void max25608_unconfirm(struct max25608 *state, u32 channels)
{
	state->confirmed &= ~channels;
	state->sampled &= state->sample & channels ? 0 : ~channels;
}

/* Notes what is about to be sent to a channel's PWM register. */
void max25608_set_duty(struct ledbus_chip *chip, unsigned int channel, u16 value)
{
	struct max25608 *state = chip->priv;

	state->regs[MAX25608_PWM(channel)] = value;
	state->fades.from[channel] = value;
	max25608_unconfirm(state, BIT(channel));
}

static u32 max25608_channels_at(const struct max25608 *state, u16 value)
{
	unsigned int channel;
	u32 channels = 0;

	for (channel = 0; channel < MAX25608_CHANNELS; channel++)
		if (state->regs[MAX25608_PWM(channel)] == value)
			channels |= BIT(channel);
	return channels;
}

static int max25608_send_group_b(struct ledbus_chip *chip, u32 channels, u16 value)
{
	struct max25608 *state = chip->priv;
	int error;

	/* If the first packet is lost, the second sets the group's old members. */
	state->at_risk |= state->regs[MAX25608_CNFG_GROUPB];
	state->regs[MAX25608_CNFG_GROUPB] = channels;

	error = max25608_stream(chip, MAX25608_CNFG_GROUPB, channels);
	return error ? error : max25608_stream(chip, MAX25608_PWM_GRPB_DUTY, value);
}

/* Streams what the PWM registers of some channels are to hold. */
int max25608_send_duties(struct ledbus_chip *chip, u32 channels)
{
	struct max25608 *state = chip->priv;
	int error = 0;

	while (channels && !error) {
		unsigned int first = __ffs(channels);
		u16 value = state->regs[MAX25608_PWM(first)];
		u32 alike = max25608_channels_at(state, value);
		/* A group write may leave FADE as it is: assumption "group-fade". */
		u32 groupable = value & MAX25608_FADE ? state->fade_bits : ~state->fade_bits;
		u32 sent = groupable & BIT(first) ? channels & alike & groupable : 0;

		if (!(state->driven & ~alike) && hweight32(sent & state->driven) > 1) {
			sent &= state->driven;
			error = max25608_stream(chip, MAX25608_PWM_GRPA_DUTY, value);
		} else if (hweight32(sent) > 2 || sent & state->paralleled) {
			/* Switches in parallel change together, so neither has all the current. */
			error = max25608_send_group_b(chip, sent, value);
		} else {
			sent = BIT(first);
			error = max25608_stream(chip, MAX25608_PWM(first), value);
			state->fade_bits &= ~sent;
			state->fade_bits |= value & MAX25608_FADE ? sent : 0;
		}
		channels &= ~sent;
	}
	return error;
}

static u32 max25608_reached(const struct ledbus_chip *chip, u8 reg)
{
	const struct max25608 *state = chip->priv;

	return reg == MAX25608_PWM_GRPA_DUTY ? state->driven : BIT(reg - MAX25608_PWM(0));
}

static void max25608_note_global(struct ledbus_chip *chip, u32 reached, u16 level)
{
	struct max25608 *state = chip->priv;
	u32 changed = reached & state->confirmed & ~max25608_channels_at(state, level);
	unsigned int channel;

	max25608_for_each_channel(channel, reached)
		max25608_set_duty(chip, channel, level);
	state->fade_bits &= ~reached;
	ledbus_levels_sent(chip, reached & chip->dirty);

	/* One packet set all these channels, so reading one that changed confirms them all. */
	if (changed && hweight32(reached) > 1) {
		state->sample = BIT(__ffs(changed));
		state->sampled = reached;
	}
}

/*
 * Sends a global call to a duty register if several chips need it and every channel
 * that it sets wants the same level. That includes chips that are not running.
 */
static void max25608_send_global(struct ledbus *bus, u8 reg)
{
	bool group = reg == MAX25608_PWM_GRPA_DUTY;
	unsigned int channel, served = 0;
	struct ledbus_chip *chip;
	int level = -1;

	ledbus_for_each_chip(chip, bus) {
		const struct max25608 *state = chip->priv;
		u32 reached = max25608_reached(chip, reg);

		/* Group A may not clear FADE, and one register is only half of a parallel pair. */
		if (reached & (group ? state->fade_bits : state->paralleled))
			return;
		if (reached & (chip->playing | chip->keep | max25608_group(chip)))
			return;

		max25608_for_each_channel(channel, reached) {
			if (level >= 0 && level != max25608_level(chip, channel))
				return;
			level = max25608_level(chip, channel);
		}
		served += ledbus_chip_running(chip) && chip->dirty & reached;
	}

	if (served < 2 || max25608_send_write(bus, MAX25608_GLOBAL, reg, level))
		return;

	ledbus_for_each_chip(chip, bus)
		if (ledbus_chip_running(chip))
			max25608_note_global(chip, max25608_reached(chip, reg), level);
}

void max25608_begin_frame(struct ledbus *bus)
{
	unsigned int channel;

	max25608_send_global(bus, MAX25608_PWM_GRPA_DUTY);
	for (channel = 0; channel < MAX25608_CHANNELS; channel++)
		max25608_send_global(bus, MAX25608_PWM(channel));
}

int max25608_send_levels(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	u32 channels = chip->dirty;
	unsigned int channel;
	int error;

	max25608_for_each_channel(channel, state->paralleled)
		if (chip->dirty & BIT(max25608_leader(chip, channel)))
			channels |= BIT(channel);

	max25608_for_each_channel(channel, channels)
		max25608_set_duty(chip, channel, max25608_level(chip, channel));

	error = max25608_send_duties(chip, channels);
	if (error)
		return error;

	if (max25608_responds_in_stream(chip))
		state->streamed |= channels;
	ledbus_levels_sent(chip, channels);
	return chip->animations_changed ? max25608_send_fades(chip) : 0;
}

/* ACK frames confirm levels. The core reads back those that they do not. */
ktime_t max25608_end_frame(struct ledbus *bus)
{
	bool arrived = max25608_collect_acks(bus);
	struct ledbus_chip *chip;

	ledbus_for_each_chip(chip, bus) {
		struct max25608 *state = chip->priv;

		if (arrived && state->streamed) {
			state->confirmed |= state->streamed;
			ledbus_levels_confirmed(chip, state->streamed);
		} else if (!arrived && state->at_risk && ledbus_chip_running(chip)) {
			max25608_unconfirm(state, state->at_risk);
			ledbus_levels_sent(chip, state->at_risk & ~chip->dirty);
		}
		state->streamed = 0;
		state->at_risk = 0;
	}
	return 0;
}

/* The level to report to the core for a register that holds @value */
static u16 max25608_level_of(const struct ledbus_chip *chip, unsigned int channel, u16 value)
{
	const struct max25608 *state = chip->priv;

	if (max25608_leader(chip, channel) == channel)
		return value;

	/* A follower is right if it holds what was sent: its leader's level. */
	return value == state->regs[MAX25608_PWM(channel)] ? chip->levels[channel] : U16_MAX;
}

/* Does not mask FADE, so that a bit set by noise counts as a wrong level. */
static int max25608_read_duties(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	struct max25608 *state = chip->priv;
	unsigned int channel, count = 0;
	u16 values[MAX25608_CHANNELS];
	u8 regs[MAX25608_CHANNELS];
	int error;

	max25608_for_each_channel(channel, channels)
		regs[count++] = MAX25608_PWM(channel);

	error = max25608_read_many(chip, regs, count, values);
	while (!error && count--) {
		channel = regs[count] - MAX25608_PWM(0);
		levels[channel] = max25608_level_of(chip, channel, values[count]);
		if (values[count] & MAX25608_FADE)
			state->fade_bits |= BIT(channel);
		if (values[count] == state->regs[regs[count]])
			state->confirmed |= BIT(channel);
	}
	return error;
}

int max25608_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	struct max25608 *state = chip->priv;
	u32 sampled = state->sampled;
	unsigned int channel;
	int error;

	state->sampled = 0;
	if (!(channels & sampled) || max25608_is_noisy(chip->bus))
		return max25608_read_duties(chip, channels, levels);

	error = max25608_read_duties(chip, state->sample, levels);
	if (error)
		return error;

	if (state->confirmed & state->sample) {
		max25608_for_each_channel(channel, sampled)
			levels[channel] = max25608_level_of(chip, channel,
							    state->regs[MAX25608_PWM(channel)]);
		state->confirmed |= sampled;
		channels &= ~sampled;
	}
	return max25608_read_duties(chip, channels, levels);
}
