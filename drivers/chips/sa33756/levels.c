// SPDX-License-Identifier: GPL-2.0
/*
 * Sending levels to the SA33756, and reading them back.
 */
#include "chips/sa33756/sa33756.h"

/* Puts the levels of @channels into the cache. Returns them and the channels that follow them. */
static u32 sa33756_cache_levels(struct ledbus_chip *chip, u32 channels)
{
	u8 *bank = to_sa33756(chip)->cached + SA33756_TON;
	unsigned int channel;

	for (channel = 0; channel < SA33756_CHANNELS; channel++) {
		unsigned int leader = sa33756_leader(chip, channel);

		if (channels & (BIT(channel) | BIT(leader))) {
			sa33756_pack(bank, channel, chip->levels[leader]);
			channels |= BIT(channel);
		}
	}
	return channels;
}

static int sa33756_send_span(struct ledbus_chip *chip, unsigned int address, u32 channels)
{
	unsigned int first;
	size_t len = sa33756_span(channels, &first);

	return sa33756_send(chip->bus, address, SA33756_TON + first,
			    to_sa33756(chip)->cached + SA33756_TON + first, len);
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

	channels = sa33756_cache_levels(chip, channels);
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

/* Broadcasts levels that all chips share, but only if no address can have an unknown chip. */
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
		if (to_sa33756(chip)->set.parallel_strings !=
		    to_sa33756(first)->set.parallel_strings)
			return;
		channels |= chip->dirty;
		changed += !!chip->dirty;
	}

	if (changed < 2 || sa33756_send_channels(first, SA33756_BROADCAST, channels))
		return;

	ledbus_for_each_chip(chip, bus) {
		sa33756_cache_levels(chip, chip->dirty);
		ledbus_levels_sent(chip, chip->dirty);
	}
}

int sa33756_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	struct sa33756 *sa = to_sa33756(chip);
	u8 bank[SA33756_BANK_LEN] = {};
	unsigned int channel, first;
	size_t len = sa33756_span(channels, &first);
	int error;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_TON + first, bank + first, len);
	if (error)
		return error;

	/* A reset may be the cause, so have the next poll check for one. */
	if (memcmp(bank + first, sa->cached + SA33756_TON + first, len))
		sa->verify_at = 0;
	sa33756_unpack_all(bank, levels);

	/* A follower's register is right if it holds what was sent: its leader's level. */
	ledbus_take_each(channel, channels) {
		if (sa33756_leader(chip, channel) == channel)
			continue;
		if (levels[channel] == sa33756_unpack(sa->cached + SA33756_TON, channel))
			levels[channel] = chip->levels[channel];
		else
			levels[channel] = U16_MAX;
	}
	return 0;
}

/* Makes a chip show its levels if it can hear us, from any state and without a reply. */
void sa33756_send_blind(struct ledbus_chip *chip, bool last)
{
	const u8 output_bits = SA33756_TONINVERT | SA33756_PWM_START | SA33756_START_SEL;
	u8 syscfg0 = sa33756_syscfg0(chip), syscfg2 = sa33756_syscfg2(chip);
	const struct sa33756 *sa = to_sa33756(chip);
	struct ledbus *bus = chip->bus;

	sa33756_send_channels(chip, chip->address, ledbus_all_channels(chip));
	sa33756_send_byte(bus, chip->address, SA33756_FLOW_SET,
			  (sa->mtp[SA33756_FLOW_SET] & SA33756_LED_NUM_SET) | SA33756_ONOFF_EN);

	/* This write hides a reset, so skip it if a reset cannot change the outputs. */
	if (!sa->mtp_known || (syscfg2 ^ sa->mtp[SA33756_SYSCFG2]) & output_bits)
		sa33756_send_byte(bus, chip->address, SA33756_SYSCFG2, syscfg2);

	if (last)
		syscfg0 &= ~SA33756_CMWEN;

	/* This ends limp-home, so it comes last. It also sets MULTI_EN. */
	sa33756_send_byte(bus, chip->address, SA33756_SYSCFG0, syscfg0);
}

/* Converts a bank of on-times to levels, allowing for inversion. Channels not in @lit are dark. */
static void sa33756_bank_to_levels(const struct ledbus_chip *chip, const u8 *registers, u8 bank,
				   u16 lit, u16 *levels)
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

/* Tells the core what a chip is showing. A channel that is switched off counts as dark. */
void sa33756_adopt_levels(struct ledbus_chip *chip)
{
	const u8 *cached = to_sa33756(chip)->cached;
	bool limping = cached[SA33756_SYSCFG0] & SA33756_LHSW;
	u16 lit = limping ? U16_MAX : sa33756_channels_on(cached);
	u16 levels[SA33756_CHANNELS];

	if (sa33756_pwm_is_stopped(cached) || (!limping && sa33756_flow_is_enabled(cached)))
		lit = 0;

	sa33756_bank_to_levels(chip, cached, limping ? SA33756_LHTON : SA33756_TON, lit, levels);
	ledbus_levels_adopt(chip, levels);
}

/* Takes the limp-home levels from MTP, so that they give the same light under any pwm_invert. */
void sa33756_inherit_limp_home(struct ledbus_chip *chip)
{
	u16 levels[SA33756_CHANNELS];

	sa33756_bank_to_levels(chip, to_sa33756(chip)->mtp, SA33756_LHTON, U16_MAX, levels);
	ledbus_report_limp_home(chip, levels);
}
