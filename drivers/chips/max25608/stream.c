// SPDX-License-Identifier: GPL-2.0
/*
 * Packets to a MAX25608 back to back.
 *
 * On a full-duplex wire the responses are counted as they come. On a half-duplex
 * one, reads go one at a time, and writes as cluster calls, which have no response.
 */
#include "chips/max25608/max25608.h"

/* A missing response stops the bus for 38 ms, so ask for none from a chip that seems gone. */
bool max25608_responds_in_stream(const struct ledbus_chip *chip)
{
	const struct max25608 *state = chip->priv;

	return state->present && !max25608_variant(chip->bus)->half_duplex;
}

/* Returns whether the responses to streamed packets have come, the last of them @chip's. */
static bool max25608_await(struct ledbus_chip *chip, size_t len, size_t last_len)
{
	struct ledbus *bus = chip->bus;

	if (ledbus_uart_await(chip, len, max25608_bits_ns(bus, last_len * MAX25608_CHAR_BITS)))
		return true;

	max25608_note_line_error(bus);
	max25608_end_rx_timeout(bus);
	max25608_resync(chip);
	return false;
}

static void max25608_drop_garbage(struct ledbus *bus)
{
	ledbus_count(bus, LEDBUS_CHECKSUM_ERRORS);
	max25608_note_line_error(bus);
	ledbus_uart_discard(bus);
}

/* Replies carry no register address, so they are valid only if all of them arrive. */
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

	if (!max25608_await(chip, len, MAX25608_REPLY_SIZE))
		return false;

	good = ledbus_uart_read(bus, replies, len + 1) == len;
	for (i = 0; good && i < count; i++)
		good = max25608_decode(bus, regs[i], &replies[i * MAX25608_REPLY_SIZE],
				       &values[i]);
	if (!good)
		max25608_drop_garbage(bus);
	return good;
}

int max25608_read_many(struct ledbus_chip *chip, const u8 *regs, unsigned int count, u16 *values)
{
	unsigned int i;
	int error = 0;

	if (count > 1 && max25608_responds_in_stream(chip)) {
		if (max25608_read_burst(chip, regs, count, values))
			return 0;
		ledbus_count(chip->bus, LEDBUS_RETRIES);
	}

	for (i = 0; !error && i < count; i++)
		error = max25608_read(chip, regs[i], &values[i]);
	return error;
}

static void max25608_count_acks(struct ledbus *bus)
{
	struct max25608_bus *max_bus = bus->priv;
	u8 bytes[32];
	size_t len;

	len = ledbus_uart_read(bus, bytes, sizeof(bytes));
	if (len > max_bus->acks_pending || memchr_inv(bytes, MAX25608_ACK, len))
		max_bus->acks_damaged = true;
	max_bus->acks_pending -= min_t(size_t, len, max_bus->acks_pending);
}

/* Only within a frame, which ends with max25608_collect_acks(). */
int max25608_stream(struct ledbus_chip *chip, u8 reg, u16 value)
{
	struct max25608_bus *max_bus = chip->bus->priv;
	struct ledbus *bus = chip->bus;
	int error;

	if (!max25608_responds_in_stream(chip))
		return max25608_send_write(bus, MAX25608_CLUSTER(max25608_cid(chip)), reg, value);

	error = max25608_send_write(bus, chip->address, reg, value);
	if (error)
		return error;

	max_bus->last = chip;
	max_bus->acks_pending++;
	max25608_count_acks(bus);
	return 0;
}

/*
 * Returns whether the ACK frames confirm all streamed writes. They are identical,
 * so one missing leaves every write in doubt. So does a noisy wire, where a damaged
 * packet may pass the CRC.
 */
bool max25608_collect_acks(struct ledbus *bus)
{
	struct max25608_bus *max_bus = bus->priv;
	struct ledbus_chip *last = max_bus->last;
	bool whole;

	if (!last)
		return false;

	whole = max25608_await(last, max_bus->acks_pending, 1);
	while (whole && max_bus->acks_pending && !max_bus->acks_damaged)
		max25608_count_acks(bus);
	if (max_bus->acks_damaged)
		max25608_drop_garbage(bus);

	max_bus->last = NULL;
	max_bus->acks_pending = 0;
	max_bus->acks_damaged = false;
	return whole && !max25608_is_noisy(bus);
}
