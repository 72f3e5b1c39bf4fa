// SPDX-License-Identifier: GPL-2.0
/*
 * Streaming levels to the SA33756, and learning those that it has.
 */
#include "chips/sa33756/sa33756.h"

/* Notes a chip's dirty levels as held. */
static void sa33756_stage_levels(struct ledbus_chip *chip)
{
	unsigned long dirty = chip->dirty;
	unsigned int channel;

	for_each_set_bit(channel, &dirty, SA33756_CHANNELS)
		sa33756_pack(to_sa33756(chip)->held + SA33756_TON, channel, chip->levels[channel]);
}

static int sa33756_send_span(struct ledbus_chip *chip, unsigned int address, u32 channels)
{
	unsigned int first;
	size_t len = sa33756_span(channels, &first);

	return sa33756_send(chip->bus, address, SA33756_TON + first,
			    to_sa33756(chip)->held + SA33756_TON + first, len);
}

/*
 * Sends one packet, even for two distant channels, so that a chip never shows two
 * frames at once. If that does not fit the port's FIFO, sends one for each half.
 */
static int sa33756_send_channels(struct ledbus_chip *chip, unsigned int address, u32 channels)
{
	const u32 low_half = GENMASK(SA33756_CHANNELS / 2 - 1, 0);
	unsigned int first;
	int error;

	sa33756_stage_levels(chip);
	if (sa33756_span(channels, &first) <= sa33756_max_write(chip->bus))
		return sa33756_send_span(chip, address, channels);

	error = sa33756_send_span(chip, address, channels & low_half);
	if (error)
		return error;

	return sa33756_send_span(chip, address, channels & ~low_half);
}

int sa33756_send_levels(struct ledbus_chip *chip)
{
	int error = sa33756_send_channels(chip, chip->address, chip->dirty);

	if (!error)
		ledbus_levels_sent(chip, chip->dirty);
	return error;
}

/* A broadcast reaches every address, so it serves only a full wire of like chips. */
void sa33756_begin_frame(struct ledbus *bus)
{
	struct ledbus_chip *chip, *first = bus->chips[0];
	unsigned int changed = 0;
	u32 channels = 0;

	if (bus->chip_count <= SA33756_MAX_ADDRESS)
		return;

	ledbus_for_each_chip(chip, bus) {
		if (!ledbus_chip_driven(chip) || to_sa33756(chip)->flow.select ||
		    memcmp(chip->levels, first->levels, SA33756_CHANNELS * sizeof(*chip->levels)))
			return;
		channels |= chip->dirty;
		changed += !!chip->dirty;
	}

	if (changed < 2 || sa33756_send_channels(first, SA33756_BROADCAST, channels))
		return;

	ledbus_for_each_chip(chip, bus) {
		sa33756_stage_levels(chip);
		ledbus_levels_sent(chip, chip->dirty);
	}
}

int sa33756_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	struct sa33756 *sa = to_sa33756(chip);
	u8 bank[SA33756_BANK_LEN] = {};
	unsigned int first;
	size_t len = sa33756_span(channels, &first);
	int error;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_TON + first, bank + first, len);
	if (error)
		return error;

	/* A reset may be the cause, so the poll that follows looks for one. */
	if (memcmp(bank + first, sa->held + SA33756_TON + first, len))
		sa->verify_at = 0;
	sa33756_unpack_all(bank, levels);
	return 0;
}

/* The levels that match a bank of @registers, whichever way its on-times count, or darkness */
static void sa33756_match(const struct ledbus_chip *chip, const u8 *registers, u8 bank, u16 lit,
			  u16 *levels)
{
	unsigned int channel;

	sa33756_unpack_all(registers + bank, levels);
	for (channel = 0; channel < SA33756_CHANNELS; channel++) {
		u16 on = levels[channel];

		if (!(lit & BIT(channel)))
			on = 0;
		else if (registers[SA33756_SYSCFG2] & SA33756_TONINVERT)
			on = SA33756_MAX_LEVEL - on;
		levels[channel] = to_sa33756(chip)->set.pwm_invert ? SA33756_MAX_LEVEL - on : on;
	}
}

/* Tells the core what a chip is showing. An on-time that something gates off does not count. */
void sa33756_adopt_levels(struct ledbus_chip *chip)
{
	const u8 *held = to_sa33756(chip)->held;
	bool limping = held[SA33756_SYSCFG0] & SA33756_LHSW;
	u16 lit = limping ? U16_MAX : sa33756_channels_on(held);
	u16 levels[SA33756_CHANNELS];

	if (sa33756_pwm_is_stopped(held) || (!limping && sa33756_flow_is_enabled(held)))
		lit = 0;

	sa33756_match(chip, held, limping ? SA33756_LHTON : SA33756_TON, lit, levels);
	ledbus_levels_adopt(chip, levels);
}

/* Limp-home is to give the light that MTP means, whatever pwm_invert says. */
void sa33756_inherit_limp_home(struct ledbus_chip *chip)
{
	u16 levels[SA33756_CHANNELS];

	sa33756_match(chip, to_sa33756(chip)->mtp, SA33756_LHTON, U16_MAX, levels);
	ledbus_report_limp_home(chip, levels);
}
