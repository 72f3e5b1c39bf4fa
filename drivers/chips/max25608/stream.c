// SPDX-License-Identifier: GPL-2.0
/*
 * Packets to a MAX25608 back to back.
 *
 * On a full-duplex wire the responses are counted as they come. On a half-duplex
 * one, reads go one at a time, and writes as cluster calls, which have no response.
 */
#include "chips/max25608/max25608.h"

static void max25608_lose_step(struct ledbus *bus)
{
	max25608_beware(bus);
	ledbus_uart_discard(bus);
	max25608_end_rx_timeout(bus);
}

/* Replies do not say what they answer, so they count only if all of them come. */
static bool max25608_read_burst(struct ledbus_chip *chip, const u8 *regs, unsigned int count,
				u16 *values)
{
	u8 packet[MAX25608_READ_SIZE], replies[MAX25608_MAX_READS * MAX25608_REPLY_SIZE + 1];
	size_t len = count * MAX25608_REPLY_SIZE;
	struct ledbus *bus = chip->bus;
	unsigned int i;
	bool good;

	for (i = 0; i < count; i++) {
		max25608_encode_read(packet, chip->address, regs[i]);
		if (max25608_send(bus, packet, sizeof(packet)))
			return false;
	}

	if (!ledbus_uart_await(bus, len,
			       max25608_bits_ns(bus, MAX25608_REPLY_SIZE * MAX25608_CHAR_BITS)))
		return false;

	good = ledbus_uart_read(bus, replies, len + 1) == len;
	for (i = 0; good && i < count; i++)
		good = max25608_decode(bus, &replies[i * MAX25608_REPLY_SIZE], &values[i]);
	if (!good)
		ledbus_count(bus, LEDBUS_CHECKSUM_ERRORS);
	return good;
}

int max25608_read_many(struct ledbus_chip *chip, const u8 *regs, unsigned int count, u16 *values)
{
	struct max25608 *state = chip->priv;
	unsigned int i;
	int error = 0;

	if (count > 1 && state->present && !max25608_variant(chip->bus)->half_duplex) {
		if (max25608_read_burst(chip, regs, count, values))
			return 0;

		max25608_lose_step(chip->bus);
		ledbus_count(chip->bus, LEDBUS_RETRIES);
	}

	for (i = 0; !error && i < count; i++)
		error = max25608_read(chip, regs[i], &values[i]);
	return error;
}

static void max25608_count_acks(struct ledbus *bus)
{
	struct max25608_bus *wire = bus->priv;
	u8 bytes[32];
	size_t len;

	len = ledbus_uart_read(bus, bytes, sizeof(bytes));
	if (len > wire->owed || memchr_inv(bytes, MAX25608_ACK, len))
		wire->garbled = true;
	wire->owed -= min_t(size_t, len, wire->owed);
}

/* Only within a frame, which ends with max25608_settle(). */
int max25608_stream(struct ledbus_chip *chip, u8 reg, u16 value)
{
	struct max25608_bus *wire = chip->bus->priv;
	struct ledbus *bus = chip->bus;
	int error;

	if (max25608_variant(bus)->half_duplex)
		return max25608_send_write(bus, MAX25608_CLUSTER(max25608_cid(chip)), reg, value);

	error = max25608_send_write(bus, chip->address, reg, value);
	if (error)
		return error;

	wire->last = chip;
	wire->owed++;
	max25608_count_acks(bus);
	return 0;
}

/*
 * Returns whether acknowledgements prove that all streamed writes have arrived.
 * They are all alike, so if one is missing they prove nothing. Nor do they on a
 * noisy wire, where a damaged packet may have passed for a good one.
 */
bool max25608_settle(struct ledbus *bus)
{
	struct max25608_bus *wire = bus->priv;
	struct ledbus_chip *last = wire->last;
	bool whole;

	if (!last)
		return false;

	whole = ledbus_uart_await(bus, wire->owed, max25608_bits_ns(bus, MAX25608_CHAR_BITS));
	while (whole && wire->owed && !wire->garbled)
		max25608_count_acks(bus);
	if (wire->garbled)
		ledbus_count(bus, LEDBUS_CHECKSUM_ERRORS);

	whole &= !wire->garbled;
	wire->last = NULL;
	wire->owed = 0;
	wire->garbled = false;
	if (whole)
		return !max25608_is_wary(bus);

	/* If the chips have fallen deaf, this keeps the silence before more frames are lost. */
	max25608_lose_step(bus);
	max25608_identify(last);
	return false;
}
