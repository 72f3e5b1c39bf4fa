// SPDX-License-Identifier: GPL-2.0
/*
 * Single packets to a MAX25608, and recovery when one is lost.
 *
 * A chip that misses a SYNC frame is deaf until the wire has been silent for 35 ms.
 * So a chip that stops answering gets such a silence before it counts as missing.
 */
#include <linux/delay.h>

#include "chips/max25608/max25608.h"

/* The chip times its deafness with an oscillator of unstated tolerance. */
#define MAX25608_SILENCE_MS	(MAX25608_DEAF_MS + 3)
#define MAX25608_SILENCE_SLACK_US	100
#define MAX25608_SILENCES	3
#define MAX25608_TRIES		5
#define MAX25608_NOISY_MS	1000
/* A receiver reports a character before its stop bits end, and one more bit has to pass. */
#define MAX25608_TURNAROUND_BITS	3

static u32 max25608_read_rate(const struct ledbus *bus)
{
	return min(ledbus_uart_described_rate(bus), max25608_variant(bus)->max_read_rate);
}

u32 max25608_bits_ns(const struct ledbus *bus, unsigned int bits)
{
	return bits * (u32)DIV_ROUND_UP(NSEC_PER_SEC, max25608_read_rate(bus));
}

void max25608_note_line_error(struct ledbus *bus)
{
	struct max25608_bus *max_bus = bus->priv;

	max_bus->line_errors++;
	max_bus->noisy_until = ktime_add_ms(ktime_get(), MAX25608_NOISY_MS);
}

bool max25608_is_noisy(const struct ledbus *bus)
{
	const struct max25608_bus *max_bus = bus->priv;

	return ktime_get() < max_bus->noisy_until;
}

int max25608_send(struct ledbus *bus, const u8 *packet, size_t len)
{
	int error = ledbus_uart_set_rate(bus, ledbus_uart_described_rate(bus));

	return error ? error : ledbus_uart_send(bus, packet, len);
}

/* Converts a value to or from the chip's sense of FADE: assumption "fade-bit". */
static u16 max25608_wire_value(const struct ledbus *bus, u8 reg, u16 value)
{
	const struct max25608_bus *max_bus = bus->priv;

	if (max_bus->fade_bit_inverted && reg >= MAX25608_PWM_GRPA_DUTY)
		return value ^ MAX25608_FADE;
	return value;
}

int max25608_send_write(struct ledbus *bus, u8 target, u8 reg, u16 value)
{
	u8 packet[MAX25608_WRITE_SIZE];
	int error;

	max25608_encode_write(packet, target, reg, max25608_wire_value(bus, reg, value));
	error = max25608_send(bus, packet, sizeof(packet));

	/* Only a global call is sure to feed every chip: assumption "shared-watchdog". */
	if (!error && target == MAX25608_GLOBAL)
		ledbus_watchdogs_fed(bus);
	return error;
}

/* Writes to one chip and ignores its ACK frame. The caller discards those. */
void max25608_write_blind(struct ledbus_chip *chip, u8 reg, u16 value)
{
	const unsigned int ack_bits = MAX25608_CHAR_BITS + 2 * MAX25608_TURNAROUND_BITS;

	max25608_send_write(chip->bus, chip->address, reg, value);
	if (max25608_variant(chip->bus)->half_duplex)
		ledbus_uart_pause(chip->bus, max25608_bits_ns(chip->bus, ack_bits));
}

/* Writing 0 to STAT_UART is a valid command for every chip, and changes nothing. */
int max25608_feed(struct ledbus_chip *chip)
{
	return max25608_send_write(chip->bus, MAX25608_GLOBAL, MAX25608_STAT_UART, 0);
}

/* After an incomplete packet, every chip shows its limp-home levels until this is sent. */
int max25608_end_rx_timeout(struct ledbus *bus)
{
	return max25608_send_write(bus, MAX25608_GLOBAL, MAX25608_STAT_UART,
				   MAX25608_RX_TIMEOUT_ERR);
}

/* Sleeps instead of delaying the next packet, so that the core accounts for the time. */
void max25608_keep_silence(struct ledbus *bus)
{
	ktime_t end = ktime_add_ms(ledbus_uart_idle_at(bus), MAX25608_SILENCE_MS);
	s64 left_us = ktime_us_delta(end, ktime_get());

	if (left_us > 0)
		usleep_range(left_us, left_us + MAX25608_SILENCE_SLACK_US);
}

bool max25608_decode(const struct ledbus *bus, u8 reg, const u8 *reply, u16 *value)
{
	const struct max25608_bus *max_bus = bus->priv;
	int error = max25608_decode_reply(reply, value);

	*value = max25608_wire_value(bus, reg, *value);
	return !error || (error == -EBADMSG && max_bus->ignore_reply_crc);
}

static bool max25608_is_ack(const struct ledbus_chip *chip,
			    const struct ledbus_uart_request *request)
{
	return request->reply[0] == MAX25608_ACK;
}

static bool max25608_is_value(const struct ledbus_chip *chip,
			      const struct ledbus_uart_request *request)
{
	u16 value;

	return max25608_decode(chip->bus, MAX25608_NO_OP, request->reply, &value);
}

/* A full-duplex chip takes each response that it hears for a bad SYNC frame. */
static int max25608_refuse_echo(struct ledbus_chip *chip)
{
	struct max25608_bus *max_bus = chip->bus->priv;
	struct ledbus *bus = chip->bus;

	if (!max_bus->echo_reported)
		dev_err(&bus->dev,
			"the wire echoes, which makes a %s deaf; wire RX and TX apart, or fit and describe the maxim,max25608b\n",
			bus->type->name);
	max_bus->echo_reported = true;
	return ledbus_refuse_chip(chip);
}

static int max25608_try(struct ledbus_chip *chip, const u8 *packet, size_t len, u8 *reply,
			bool no_long_wait)
{
	bool read = len == MAX25608_READ_SIZE;
	const struct ledbus_uart_request request = {
		.packet = packet,
		.len = len,
		.reply = reply,
		.reply_len = read ? MAX25608_REPLY_SIZE : 1,
		.check = read ? max25608_is_value : max25608_is_ack,
		.once = true,
		.no_long_wait = no_long_wait,
	};
	struct max25608 *state = chip->priv;
	struct ledbus *bus = chip->bus;
	int error;

	error = ledbus_uart_set_rate(bus, max25608_read_rate(bus));
	if (!error)
		error = ledbus_uart_transfer(chip, &request);
	if (error == -ETIMEDOUT)
		max25608_end_rx_timeout(bus);
	if (error)
		return error;

	state->present = true;
	if (max25608_variant(bus)->half_duplex)
		ledbus_uart_pause(bus, max25608_bits_ns(bus, MAX25608_TURNAROUND_BITS));
	else if (ledbus_uart_may_echo(bus))
		return max25608_refuse_echo(chip);
	return 0;
}

static bool max25608_is_silent(struct ledbus_chip *chip)
{
	u8 packet[MAX25608_READ_SIZE], reply[MAX25608_REPLY_SIZE];

	max25608_encode_read(packet, chip->address, MAX25608_NO_OP);
	return max25608_try(chip, packet, sizeof(packet), reply, false) == -ETIMEDOUT;
}

/*
 * Keeps the wire silent, and returns whether the chip then answers. The silence
 * also lets late replies arrive, from which the link learns to wait longer.
 *
 * If the first silence does not help, a shared supply may have failed. So ask all
 * chips after the next ones, or each dead chip would stop the wire in its turn.
 */
bool max25608_resync(struct ledbus_chip *chip)
{
	u32 missing = GENMASK(chip->bus->chip_count - 1, 0);
	struct ledbus_chip *other;
	struct max25608 *state;
	unsigned int silences;

	for (silences = 0; silences < MAX25608_SILENCES; silences++) {
		max25608_keep_silence(chip->bus);
		if (!max25608_is_silent(chip)) {
			/* Clear RX_TIMEOUT_ERR again: deaf chips ignored the first call. */
			max25608_end_rx_timeout(chip->bus);
			return true;
		}
		if (!silences)
			continue;

		ledbus_for_each_chip(other, chip->bus) {
			state = other->priv;
			if (other != chip && state->present && missing & BIT(other->index) &&
			    !max25608_is_silent(other))
				missing &= ~BIT(other->index);
		}
	}

	ledbus_for_each_chip(other, chip->bus) {
		state = other->priv;
		if (missing & BIT(other->index))
			state->present = false;
	}
	return false;
}

static bool max25608_was_reset(struct ledbus_chip *chip)
{
	u8 packet[MAX25608_READ_SIZE], reply[MAX25608_REPLY_SIZE];
	u16 value;

	max25608_encode_read(packet, chip->address, MAX25608_CNFG_UART);
	return !max25608_try(chip, packet, sizeof(packet), reply, false) &&
	       max25608_decode(chip->bus, MAX25608_CNFG_UART, reply, &value) &&
	       value == MAX25608_RESET_CID;
}

static int max25608_transfer(struct ledbus_chip *chip, const u8 *packet, size_t len, u8 *reply)
{
	struct max25608 *state = chip->priv;
	unsigned int tries;
	int error;

	for (tries = 1; ; tries++) {
		/* Do not wait long: if the request was cut short, the lamp is flashing. */
		error = max25608_try(chip, packet, len, reply, state->present && tries == 1);
		if (error != -EBADMSG && (error != -ETIMEDOUT || !state->present))
			return error;

		max25608_note_line_error(chip->bus);
		if (tries == MAX25608_TRIES)
			return error;

		state->was_deaf |= error == -ETIMEDOUT;
		if (error == -ETIMEDOUT && !max25608_resync(chip))
			return error;
		/* Give up a start that a reset has spoilt, before it costs more silences. */
		if (error == -ETIMEDOUT && state->marked && max25608_was_reset(chip))
			return -ESTALE;
		ledbus_count(chip->bus, LEDBUS_RETRIES);
	}
}

int max25608_write(struct ledbus_chip *chip, u8 reg, u16 value)
{
	u8 packet[MAX25608_WRITE_SIZE], ack;

	max25608_encode_write(packet, chip->address, reg,
			      max25608_wire_value(chip->bus, reg, value));
	return max25608_transfer(chip, packet, sizeof(packet), &ack);
}

int max25608_read(struct ledbus_chip *chip, u8 reg, u16 *value)
{
	u8 packet[MAX25608_READ_SIZE], reply[MAX25608_REPLY_SIZE];
	int error;

	max25608_encode_read(packet, chip->address, reg);
	error = max25608_transfer(chip, packet, sizeof(packet), reply);
	if (!error)
		max25608_decode(chip->bus, reg, reply, value);
	else
		dev_dbg(&chip->dev, "reading register 0x%02x failed: %pe\n", reg, ERR_PTR(error));
	return error;
}

/* Checks that what answers at a chip's address is a MAX25608. */
int max25608_identify(struct ledbus_chip *chip)
{
	u8 packet[MAX25608_READ_SIZE], reply[MAX25608_REPLY_SIZE] = {};
	struct max25608 *state = chip->priv;
	bool matches, bad_crc;
	u16 value;
	int error;

	max25608_encode_read(packet, chip->address, MAX25608_NO_OP);
	error = max25608_transfer(chip, packet, sizeof(packet), reply);
	bad_crc = max25608_decode_reply(reply, &value) == -EBADMSG;
	matches = FIELD_GET(MAX25608_CONSTANT_TEST, value) == MAX25608_TEST_PATTERN;

	if (error == -EBADMSG && bad_crc && matches && !state->crc_reported) {
		dev_warn(&chip->dev,
			 "its replies look right but all fail the assumed CRC; set ignore_reply_crc on the bus (maxim,ignore-reply-crc)\n");
		state->crc_reported = true;
	}
	return !error && !matches ? -ENODEV : error;
}

/*
 * One damaged reply in eight passes the CRC. So if @value is not the @expected
 * one, read the register until it gives the same value twice in a row.
 */
int max25608_reread(struct ledbus_chip *chip, u8 reg, u16 expected, u16 *value)
{
	unsigned int tries;
	int error;

	for (tries = 0; *value != expected; tries++) {
		if (tries == MAX25608_TRIES)
			return -EBADMSG;

		expected = *value;
		error = max25608_read(chip, reg, value);
		if (error)
			return error;
	}
	return 0;
}

int max25608_read_stable(struct ledbus_chip *chip, u8 reg, u16 expected, u16 *value)
{
	int error = max25608_read(chip, reg, value);

	return error ? error : max25608_reread(chip, reg, expected, value);
}

int max25608_raw(struct ledbus_chip *chip, const u8 *request, size_t request_len, u8 *reply,
		 size_t reply_len)
{
	int error = ledbus_uart_set_rate(chip->bus, max25608_read_rate(chip->bus));

	return error ? error : ledbus_uart_raw(chip, request, request_len, reply, reply_len);
}
