// SPDX-License-Identifier: GPL-2.0
/*
 * Reaching the iND83080's registers over ELINS.
 *
 * Acknowledgements stay off. The wire is half duplex, so each would hold up the
 * packet after it. What has to arrive is read back instead.
 */
#include "chips/ind83080/ind83080.h"
#include "compat/unaligned.h"

/* The datasheet puts no figure on "the time for preparing read data". */
#define IND83080_PREPARE_US	50

const u32 ind83080_rates[IND83080_RATE_COUNT] = IND83080_RATES;

u32 ind83080_bits_ns(const struct ledbus *bus, unsigned int bits)
{
	return bits * (NSEC_PER_SEC / ledbus_uart_described_rate(bus));
}

/* Keeps the next packet back until @when, which is at most a few PWM periods away. */
void ind83080_quiet_until(struct ledbus *bus, ktime_t when)
{
	ktime_t idle_at = ledbus_uart_idle_at(bus);

	if (when > max(idle_at, ktime_get()))
		ledbus_uart_pause(bus, when - idle_at);
}

/*
 * The rest of the driver sees little-endian registers. For a big-endian chip, these
 * two mirror an access. It either lies within one register or begins with one.
 */
static u16 ind83080_wire_address(const struct ledbus *bus, u16 address, unsigned int len)
{
	const struct ind83080_bus *ind_bus = bus->priv;

	if (!ind_bus->big_endian || len >= 4)
		return address;
	return round_down(address, 4) + 4 - address % 4 - len;
}

static void ind83080_wire_order(const struct ledbus *bus, u8 *data, unsigned int len)
{
	const struct ind83080_bus *ind_bus = bus->priv;
	unsigned int size = min(len, 4U), i;

	for (; ind_bus->big_endian && len >= size; len -= size, data += size)
		for (i = 0; i < size / 2; i++)
			swap(data[i], data[size - 1 - i]);
}

static int ind83080_send(struct ledbus *bus, struct ind83080_access access, const u8 *data)
{
	u8 packet[IND83080_MAX_PACKET], ordered[IND83080_MAX_DATA];
	const struct ind83080_bus *ind_bus = bus->priv;
	int len;

	memcpy(ordered, data, access.len);
	ind83080_wire_order(bus, ordered, access.len);
	access.address = ind83080_wire_address(bus, access.address, access.len);

	len = ind83080_encode(packet, &ind_bus->crc, &access, ordered);
	return len < 0 ? len : ledbus_uart_send(bus, packet, len);
}

/* Any good packet feeds every chip's watchdog, whatever its address (datasheet 5.9). */
static int ind83080_note_traffic(struct ledbus *bus, int error)
{
	if (!error)
		ledbus_watchdogs_fed(bus);
	return error;
}

int ind83080_broadcast(struct ledbus *bus, u16 address, const u8 *data, unsigned int len)
{
	const struct ind83080_access access = { IND83080_BROADCAST, 0, address, len };

	return ind83080_note_traffic(bus, ind83080_send(bus, access, data));
}

int ind83080_write(struct ledbus_chip *chip, u16 address, const u8 *data, unsigned int len)
{
	const struct ind83080_access access = { IND83080_WRITE, chip->address, address, len };

	/* A write to one chip cannot reach PRESCAL and ACKENA. */
	if (address == IND83080_ELINS_CTRL)
		return ind83080_broadcast(chip->bus, address, data, len);
	return ind83080_note_traffic(chip->bus, ind83080_send(chip->bus, access, data));
}

static bool ind83080_check_reply(const struct ledbus_chip *chip,
				 const struct ledbus_uart_request *request)
{
	const struct ind83080_bus *ind_bus = chip->bus->priv;

	return ledbus_crc16_reply_ok(&ind_bus->crc, request->packet + 1, request->len - 1,
				     request->reply, request->reply_len);
}

static int ind83080_read_packet(struct ledbus_chip *chip, u16 address, u8 *data, unsigned int len)
{
	const struct ind83080_access access = { IND83080_READ, chip->address, address, len };
	u8 packet[IND83080_HEADER_LEN + IND83080_CRC_LEN];
	u8 reply[IND83080_MAX_DATA + IND83080_CRC_LEN];
	const struct ind83080_bus *ind_bus = chip->bus->priv;
	/* A chip that has not been started may have any TWCMIN. */
	u32 wait_ns = ind83080_bits_ns(chip->bus, FIELD_MAX(IND83080_TWCMIN) + 1);
	const struct ledbus_uart_request request = {
		.packet = packet,
		.len = sizeof(packet),
		.reply = reply,
		.reply_len = len + IND83080_CRC_LEN,
		.delay_us = IND83080_PREPARE_US + wait_ns / NSEC_PER_USEC,
		.check = ind83080_check_reply,
	};
	int error;

	error = ind83080_encode(packet, &ind_bus->crc, &access, NULL);
	if (error < 0)
		return error;

	error = ledbus_uart_transfer(chip, &request);
	if (!error)
		memcpy(data, reply, len);
	return ind83080_note_traffic(chip->bus, error);
}

/*
 * A late interrupt would spoil a reply that does not fit the port's FIFO, so such a
 * read is split. The last part goes first, because the flags that describe the
 * rest are at the end. The first part may overlap the second.
 */
static int ind83080_read_parts(struct ledbus_chip *chip, u16 address, u8 *data, unsigned int len)
{
	/* The echo of a request begins with that of its break. */
	size_t request_len = 1 + IND83080_HEADER_LEN + IND83080_CRC_LEN;
	size_t room = ledbus_uart_max_reply(chip->bus, request_len) - IND83080_CRC_LEN;
	/* ELINS has packets of 1, 2, 3, 4, 12, 16, 25 and 32 bytes. */
	unsigned int part = room >= 12 ? min_t(size_t, rounddown(room, 4), 16) : 4;
	int error;

	if (len <= room)
		return ind83080_read_packet(chip, address, data, len);

	while (len > part) {
		len -= part;
		error = ind83080_read_packet(chip, address + len, data + len, part);
		if (error)
			return error;
	}
	return ind83080_read_packet(chip, address, data, len <= 4 ? len : max(len, 12U));
}

int ind83080_read(struct ledbus_chip *chip, u16 address, u8 *data, unsigned int len)
{
	int error = ind83080_read_parts(chip, ind83080_wire_address(chip->bus, address, len), data,
					len);

	if (!error)
		ind83080_wire_order(chip->bus, data, len);
	else
		dev_dbg(&chip->dev, "reading 0x%03x failed: %pe\n", address, ERR_PTR(error));
	return error;
}

static unsigned int ind83080_first_byte(u32 mask)
{
	return __ffs(mask) / BITS_PER_BYTE;
}

static unsigned int ind83080_byte_count(u32 mask)
{
	return __fls(mask) / BITS_PER_BYTE - ind83080_first_byte(mask) + 1;
}

/*
 * Writes those bytes of a register that contain bits of @mask. That may clear the
 * other bytes (assumption "byte-order"), so @mask has to cover all that matter.
 */
int ind83080_put(struct ledbus_chip *chip, u16 address, u32 mask, u32 value)
{
	unsigned int first = ind83080_first_byte(mask);
	u8 data[sizeof(value)];

	put_unaligned_le32(value, data);
	return ind83080_write(chip, address + first, data + first, ind83080_byte_count(mask));
}

/* The same on all chips */
int ind83080_put_all(struct ledbus *bus, u16 address, u32 mask, u32 value)
{
	unsigned int first = ind83080_first_byte(mask);
	u8 data[sizeof(value)];

	put_unaligned_le32(value, data);
	return ind83080_broadcast(bus, address + first, data + first, ind83080_byte_count(mask));
}

int ind83080_put_field(struct ledbus_chip *chip, struct ind83080_field field)
{
	return ind83080_put(chip, field.address, field.mask | field.extra,
			    field.value | field.extra);
}

/* Reads the bits of a register that are in @mask, and no more bytes than that takes. */
int ind83080_get(struct ledbus_chip *chip, u16 address, u32 mask, u32 *value)
{
	unsigned int first = ind83080_first_byte(mask);
	u8 data[sizeof(*value)] = {};
	int error;

	error = ind83080_read(chip, address + first, data + first, ind83080_byte_count(mask));
	*value = get_unaligned_le32(data) & mask;
	return error;
}

/* REV has 16 bits, so the half of it that reads 0 is the high one. */
int ind83080_find_byte_order(struct ledbus_chip *chip)
{
	struct ind83080_bus *ind_bus = chip->bus->priv;
	u32 rev;
	int error;

	if (ind_bus->order_known)
		return 0;

	error = ind83080_get(chip, IND83080_REV, U32_MAX, &rev);
	if (error || !rev)
		return error;

	ind_bus->order_known = true;
	ind_bus->big_endian = !lower_16_bits(rev);
	if (ind_bus->big_endian)
		dev_info(&chip->bus->dev, "the chips' registers are big-endian\n");
	return 0;
}

int ind83080_status(struct ledbus_chip *chip, u32 *status)
{
	return ind83080_get(chip, IND83080_SYS_STATUS, GENMASK(9, 0), status);
}

/* Returns -ESTALE if the chip holds something else. */
int ind83080_verify(struct ledbus_chip *chip, struct ind83080_field field)
{
	u32 value;
	int error;

	error = ind83080_get(chip, field.address, field.mask, &value);
	if (error)
		return error;
	return value == field.value ? 0 : -ESTALE;
}

/* Writes a field if it differs, until it reads back. */
int ind83080_ensure(struct ledbus_chip *chip, struct ind83080_field field)
{
	int error = ind83080_verify(chip, field);
	unsigned int tries;

	for (tries = 0; error == -ESTALE && tries < IND83080_TRIES; tries++) {
		if (tries)
			ledbus_count(chip->bus, LEDBUS_RETRIES);
		error = ind83080_put_field(chip, field);
		if (!error)
			error = ind83080_verify(chip, field);
	}

	if (error)
		dev_dbg(&chip->dev, "setting register 0x%03x failed: %pe\n", field.address,
			ERR_PTR(error));

	/* Do not ask for a restart, which would fail here again. */
	return error == -ESTALE ? -EIO : error;
}

struct ind83080_field ind83080_elins_field(const struct ledbus *bus)
{
	const struct ind83080_bus *ind_bus = bus->priv;
	unsigned int prescal = ledbus_nearest(ind83080_rates, IND83080_RATE_COUNT,
					      ledbus_uart_described_rate(bus));

	return (struct ind83080_field){
		.address = IND83080_ELINS_CTRL,
		.mask = IND83080_TWCMIN | IND83080_PRESCAL | IND83080_ACKENA,
		.value = FIELD_PREP(IND83080_TWCMIN, ind_bus->reply_delay) |
			 FIELD_PREP(IND83080_PRESCAL, prescal),
	};
}

/*
 * Tells the chips that listen at @rate to change to the bus's. A chip may miss the
 * first packet after one at a wrong rate: assumption "other-rates". So send one to
 * spare at the bus's rate, and in every second search also at @rate.
 */
static int ind83080_send_rate_at(struct ledbus *bus, u32 rate)
{
	const struct ind83080_access access = { IND83080_BROADCAST, 0, IND83080_ELINS_CTRL, 1 };
	const struct ind83080_bus *ind_bus = bus->priv;
	u8 ctrl = ind83080_elins_field(bus).value;
	int error;

	/* Skip a rate that the port lacks. A lost packet shows when the chip stays silent. */
	if (!ledbus_uart_set_rate(bus, rate)) {
		ind83080_send(bus, access, &ctrl);
		if (ind_bus->searches % 2)
			ind83080_send(bus, access, &ctrl);
	}

	error = ledbus_uart_set_rate(bus, ledbus_uart_described_rate(bus));
	return error ? error : ind83080_send(bus, access, &ctrl);
}

static bool ind83080_any_silent(struct ledbus *bus)
{
	struct ledbus_chip *chip;
	u32 status;

	ledbus_for_each_chip(chip, bus) {
		const struct ind83080 *ind = chip->priv;

		if (!ledbus_chip_running(chip) &&
		    (ind->failed_starts || ind83080_status(chip, &status)))
			return true;
	}
	return false;
}

/*
 * A reset leaves a chip at the rate in its MTP, and an earlier host may have left
 * it at any rate, so try them all. Running chips ignore packets at another rate.
 */
int ind83080_prepare(struct ledbus *bus)
{
	struct ind83080_bus *ind_bus = bus->priv;
	struct ledbus_chip *chip;
	unsigned int i;
	int error = 0;

	if (!ind_bus->rate_search || !ind83080_any_silent(bus))
		return 0;

	for (i = 0; i < IND83080_RATE_COUNT && !error; i++) {
		if (ind83080_rates[i] == ledbus_uart_described_rate(bus))
			continue;
		error = ind83080_send_rate_at(bus, ind83080_rates[i]);
		ledbus_serve_watchdogs(bus);
	}

	ledbus_for_each_chip(chip, bus) {
		struct ind83080 *ind = chip->priv;

		ind->ignore_line_errors = true;
	}
	ind_bus->searches++;
	return error;
}
