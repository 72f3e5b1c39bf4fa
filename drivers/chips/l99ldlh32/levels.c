// SPDX-License-Identifier: GPL-2.0
/*
 * Chains, and the levels that are broadcast along them.
 */
#include "chips/l99ldlh32/l99ldlh32.h"
#include "link/can.h"

#define L99LDLH32_CHAIN_TRIES	3

/* The two responders of a chip may not share a frame, and neither frame has a reply. */
int l99ldlh32_join_chains(struct ledbus_chip *chip)
{
	struct l99ldlh32_frame frame;
	unsigned int try, responder;
	int error = 0;
	u32 idpos;

	for (try = 0; try < L99LDLH32_CHAIN_TRIES; try++) {
		for (responder = 0; responder < L99LDLH32_RESPONDERS && !error; responder++) {
			l99ldlh32_encode_chain(&frame, chip->address + responder,
					       l99ldlh32_chain(chip->index, responder),
					       l99ldlh32_place(chip->index));
			error = l99ldlh32_broadcast(chip->bus, &frame);
		}

		error = error ?: l99ldlh32_read(chip, L99LDLH32_CHAIN_IDPOS, &idpos);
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

/* With requests, whose replies confirm the levels */
int l99ldlh32_write_levels(struct ledbus_chip *chip)
{
	struct l99ldlh32_write writes[L99LDLH32_CHANNEL_REGS];
	unsigned int i;
	int error;

	for (i = 0; i < ARRAY_SIZE(writes); i++) {
		writes[i].reg = L99LDLH32_PWM_DUTY + i;
		writes[i].value = l99ldlh32_duty_word(chip, writes[i].reg);
	}

	error = l99ldlh32_write_many(chip, writes, ARRAY_SIZE(writes));
	if (error)
		return error;

	ledbus_levels_sent(chip, ledbus_all_channels(chip));
	ledbus_levels_confirmed(chip, ledbus_all_channels(chip));
	return 0;
}

/* Broadcasts to one responder of each of the chips, up to the last that has news. */
static int l99ldlh32_send_chain(struct ledbus_chip **chain, unsigned int places,
				unsigned int responder)
{
	static const u16 dark[L99LDLH32_CHANNELS];
	unsigned int first = responder * L99LDLH32_RESPONDER_CHANNELS;
	u32 channels = GENMASK(L99LDLH32_RESPONDER_CHANNELS - 1, 0) << first;
	struct ledbus *bus = chain[0]->bus;
	struct l99ldlh32_frame frame;
	unsigned int place;
	int error;

	while (places &&
	       !(ledbus_chip_running(chain[places - 1]) && chain[places - 1]->dirty & channels))
		places--;
	if (!places)
		return 0;

	for (place = 0; place < places; place++) {
		const struct l99ldlh32 *l99 = chain[place]->priv;

		l99ldlh32_encode_duties(&frame, l99ldlh32_chain(chain[0]->index, responder), place,
					(l99->blank ? dark : chain[place]->levels) + first);
	}

	error = l99ldlh32_broadcast(bus, &frame) ?: ledbus_can_pace(bus);
	if (error)
		return error;

	for (place = 0; place < places; place++)
		if (ledbus_chip_running(chain[place]))
			ledbus_levels_sent(chain[place], chain[place]->dirty & channels);
	ledbus_serve_watchdogs(bus);
	return 0;
}

/* Serves all the chips that share this one's two chains. */
int l99ldlh32_send_levels(struct ledbus_chip *chip)
{
	unsigned int head = chip->index - l99ldlh32_place(chip->index);
	unsigned int places = min_t(unsigned int, chip->bus->chip_count - head,
				    L99LDLH32_CHAIN_PLACES);
	struct ledbus_chip **chain = chip->bus->chips + head;
	struct l99ldlh32_bus *wire = chip->bus->priv;

	wire->levels_at = ktime_get();
	return l99ldlh32_send_chain(chain, places, 0) ?: l99ldlh32_send_chain(chain, places, 1);
}

int l99ldlh32_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	u32 words[L99LDLH32_CHANNEL_REGS] = {};
	unsigned int i;
	int error = 0;

	for (i = 0; i < ARRAY_SIZE(words) && !error; i++)
		if (channels & GENMASK(L99LDLH32_REG_CHANNELS - 1, 0) << i * L99LDLH32_REG_CHANNELS)
			error = l99ldlh32_read(chip, L99LDLH32_PWM_DUTY + i, &words[i]) ?:
				l99ldlh32_heed_status(chip);

	for (i = 0; i < L99LDLH32_CHANNELS; i++)
		levels[i] = l99ldlh32_channel_byte(words, i);
	return l99ldlh32_finish(chip, error);
}
