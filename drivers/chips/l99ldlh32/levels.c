// SPDX-License-Identifier: GPL-2.0
/*
 * Chains, and the levels that are broadcast along them.
 */
#include "chips/l99ldlh32/l99ldlh32.h"
#include "link/can.h"

static const u16 l99ldlh32_darkness[L99LDLH32_CHANNELS];

/* The two responders of a chip may not share a frame, and neither frame has a reply. */
int l99ldlh32_assign_chains(struct ledbus_chip *chip)
{
	struct l99ldlh32_frame frame;
	unsigned int responder;
	int error = 0;

	for (responder = 0; responder < L99LDLH32_RESPONDERS && !error; responder++) {
		l99ldlh32_encode_chain(&frame, chip->address + responder,
				       l99ldlh32_chain(chip->index, responder),
				       l99ldlh32_place(chip->index));
		error = l99ldlh32_broadcast(chip->bus, &frame);
	}
	return error;
}

/* Assigns the chains until the chip confirms them. */
int l99ldlh32_join_chains(struct ledbus_chip *chip)
{
	unsigned int try;
	u32 idpos;
	int error;

	for (try = 0; try < L99LDLH32_TRIES; try++) {
		error = l99ldlh32_assign_chains(chip);
		if (error)
			return error;

		error = l99ldlh32_read(chip, L99LDLH32_CHAIN_IDPOS, &idpos);
		if (error || (u16)idpos == l99ldlh32_chain_idpos(chip->index))
			return error;
		ledbus_count(chip->bus, LEDBUS_RETRIES);
	}
	return -EBADMSG;
}

/* What a PWM_DUTY register is to hold */
u32 l99ldlh32_duty_word(const struct ledbus_chip *chip, u8 reg)
{
	const u16 *levels = &chip->levels[(reg - L99LDLH32_PWM_DUTY) * L99LDLH32_REG_CHANNELS];

	return (u32)levels[3] << 24 | levels[2] << 16 | levels[1] << 8 | levels[0];
}

static int l99ldlh32_write_duties(struct ledbus_chip *chip, bool dark)
{
	struct l99ldlh32_write writes[L99LDLH32_CHANNEL_REGS];
	struct l99ldlh32 *l99 = chip->priv;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(writes); i++) {
		writes[i].reg = L99LDLH32_PWM_DUTY + i;
		writes[i].value = dark ? 0 : l99ldlh32_duty_word(chip, writes[i].reg);
	}

	l99->sent_short = 0;
	return l99ldlh32_write_many(chip, writes, ARRAY_SIZE(writes));
}

int l99ldlh32_write_darkness(struct ledbus_chip *chip)
{
	return l99ldlh32_write_duties(chip, true);
}

/* Sends the levels in requests, whose replies confirm them. */
int l99ldlh32_write_levels(struct ledbus_chip *chip)
{
	int error = l99ldlh32_write_duties(chip, false);

	if (error)
		return error;

	ledbus_levels_sent(chip, ledbus_all_channels(chip));
	ledbus_levels_confirmed(chip, ledbus_all_channels(chip));
	return 0;
}

/* Returns whether assumption "short-broadcast" has proved wrong. */
static bool l99ldlh32_needs_full_broadcasts(const struct l99ldlh32_bus *wire)
{
	return wire->short_failures >= L99LDLH32_TRIES;
}

/* Broadcasts to one responder of each of the @count chips, up to the last that has changed. */
static int l99ldlh32_send_chain(struct ledbus_chip **chain, unsigned int count,
				unsigned int responder)
{
	unsigned int first = responder * L99LDLH32_RESPONDER_CHANNELS;
	u32 channels = GENMASK(L99LDLH32_RESPONDER_CHANNELS - 1, 0) << first;
	unsigned int place, places = count;
	struct ledbus *bus = chain[0]->bus;
	struct l99ldlh32_frame frame;
	int error;

	while (places &&
	       !(ledbus_chip_running(chain[places - 1]) && chain[places - 1]->dirty & channels))
		places--;
	if (!places)
		return 0;
	if (l99ldlh32_needs_full_broadcasts(bus->priv))
		places = L99LDLH32_CHAIN_PLACES;

	for (place = 0; place < places; place++) {
		struct l99ldlh32 *l99 = place < count ? chain[place]->priv : NULL;
		const u16 *levels = l99 && !l99->keep_dark ? chain[place]->levels :
							     l99ldlh32_darkness;

		l99ldlh32_encode_duties(&frame, l99ldlh32_chain(chain[0]->index, responder), place,
					levels + first);
		if (l99 && places < L99LDLH32_CHAIN_PLACES)
			l99->sent_short |= channels;
		else if (l99)
			l99->sent_short &= ~channels;
	}

	error = l99ldlh32_broadcast(bus, &frame);
	if (!error)
		error = ledbus_can_pace(bus);
	if (error)
		return error;

	for (place = 0; place < min(places, count); place++)
		if (ledbus_chip_running(chain[place]))
			ledbus_levels_sent(chain[place], chain[place]->dirty & channels);
	ledbus_serve_watchdogs(bus);
	return 0;
}

/* Sends the levels of all the chips that share this one's two chains. */
int l99ldlh32_send_levels(struct ledbus_chip *chip)
{
	unsigned int head = chip->index - l99ldlh32_place(chip->index);
	unsigned int places = min_t(unsigned int, chip->bus->chip_count - head,
				    L99LDLH32_CHAIN_PLACES);
	struct ledbus_chip **chain = chip->bus->chips + head;
	struct l99ldlh32_bus *wire = chip->bus->priv;
	unsigned int responder;
	int error = 0;

	wire->levels_at = ktime_get();
	for (responder = 0; responder < L99LDLH32_RESPONDERS && !error; responder++)
		error = l99ldlh32_send_chain(chain, places, responder);
	return error;
}

/* Counts the short broadcasts in a row that a read-back shows not to have arrived. */
static void l99ldlh32_judge_broadcast(struct ledbus_chip *chip, u32 channels, const u16 *levels)
{
	struct l99ldlh32_bus *wire = chip->bus->priv;
	struct l99ldlh32 *l99 = chip->priv;
	unsigned int channel;
	bool arrived = true;

	channels &= l99->sent_short;
	if (!channels || l99ldlh32_needs_full_broadcasts(wire))
		return;

	ledbus_take_each(channel, channels)
		arrived &= levels[channel] == chip->levels[channel];
	wire->short_failures = arrived ? 0 : wire->short_failures + 1;

	if (l99ldlh32_needs_full_broadcasts(wire))
		dev_info(&chip->bus->dev, "short broadcasts do not arrive; sending 64 bytes\n");
}

int l99ldlh32_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	u32 words[L99LDLH32_CHANNEL_REGS] = {};
	unsigned int i;
	int error = 0;

	for (i = 0; i < ARRAY_SIZE(words) && !error; i++) {
		u32 in_register = GENMASK(L99LDLH32_REG_CHANNELS - 1, 0);

		if (!(channels & in_register << i * L99LDLH32_REG_CHANNELS))
			continue;

		error = l99ldlh32_read(chip, L99LDLH32_PWM_DUTY + i, &words[i]);
		if (!error)
			error = l99ldlh32_check_status(chip);
	}

	for (i = 0; i < L99LDLH32_CHANNELS; i++)
		levels[i] = l99ldlh32_channel_byte(words, i);
	if (!error)
		l99ldlh32_judge_broadcast(chip, channels, levels);
	return l99ldlh32_finish(chip, error);
}
