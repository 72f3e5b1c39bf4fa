// SPDX-License-Identifier: GPL-2.0
/*
 * Reading and writing an SA33756's registers.
 *
 * Acknowledgements stay off, as waiting for each would idle the wire. Settings
 * are read back instead, which proves more.
 */
#include "chips/sa33756/sa33756.h"
#include "link/uart.h"

/* The most data in one packet. A reply of this much and its request's echo fit a 32-byte FIFO. */
#define SA33756_CHUNK		25
#define SA33756_WRITE_TRIES	3
/* A character at the slowest rate, and then the 51 us that end a packet */
#define SA33756_RESYNC_NS	(150 * NSEC_PER_USEC)
#define SA33756_CALIBRATE_MS	10000
/* 65 ms, less the oscillator's tolerance */
#define SA33756_SHORTEST_WATCHDOG_MS	61

/* The most data for one write. A pause of 51 us ends a packet, so it has to fit the FIFO. */
size_t sa33756_max_write(const struct ledbus *bus)
{
	size_t room = ledbus_uart_max_packet(bus) - SA33756_HEADER_LEN - SA33756_CRC_LEN;

	return min_t(size_t, room, SA33756_CHUNK);
}

int sa33756_send(struct ledbus *bus, unsigned int address, u8 reg, const u8 *data, size_t len)
{
	u8 packet[SA33756_MAX_PACKET];

	len = sa33756_encode_write(packet, &to_sa33756_bus(bus)->crc, address, reg, data, len);
	return ledbus_uart_send(bus, packet, len);
}

int sa33756_send_byte(struct ledbus *bus, unsigned int address, u8 reg, u8 value)
{
	return sa33756_send(bus, address, reg, &value, 1);
}

static bool sa33756_check_reply(const struct ledbus_chip *chip,
				const struct ledbus_uart_request *request)
{
	return ledbus_crc16_reply_ok(&to_sa33756_bus(chip->bus)->crc, request->packet, request->len,
				     request->reply, request->reply_len);
}

/* A chip may not flag a watchdog trip (assumption "limp-home-flag"), so time the silences. */
static void sa33756_note_reply(struct ledbus *bus)
{
	struct sa33756_bus *sa_bus = to_sa33756_bus(bus);
	ktime_t now = ktime_get();
	s64 silent_ms = ktime_ms_delta(now, sa_bus->answered_at);
	struct ledbus_chip *chip;

	sa_bus->answered_at = now;
	if (silent_ms < SA33756_SHORTEST_WATCHDOG_MS)
		return;

	ledbus_for_each_chip(chip, bus) {
		u32 timeout_ms = sa33756_watchdog_ms(chip);

		if (timeout_ms && silent_ms >= timeout_ms - timeout_ms / 16)
			to_sa33756(chip)->maybe_tripped = true;
	}
}

/* Commands may read as anything: assumption "command-registers". */
static void sa33756_mask_commands(u8 reg, u8 *data, size_t len)
{
	for (; len; len--, reg++, data++) {
		if (reg == SA33756_SSYNC || reg == SA33756_SLEEP)
			*data = 0;
		else if (reg == SA33756_FLOW_CTRL)
			*data &= ~SA33756_FLOW_ONCE;
	}
}

int sa33756_read(struct ledbus_chip *chip, enum sa33756_space space, u8 reg, u8 *data, size_t len)
{
	u8 packet[SA33756_READ_LEN], reply[SA33756_CHUNK + SA33756_CRC_LEN];
	struct ledbus_uart_request request = {
		.packet = packet,
		.reply = reply,
		.check = sa33756_check_reply,
	};

	while (len) {
		size_t room = ledbus_uart_max_reply(chip->bus, SA33756_READ_LEN) - SA33756_CRC_LEN;
		size_t part = min(len, min_t(size_t, room, SA33756_CHUNK));
		int error;

		request.len = sa33756_encode_read(packet, &to_sa33756_bus(chip->bus)->crc,
						  chip->address, space, reg, part);
		request.reply_len = part + SA33756_CRC_LEN;
		error = ledbus_uart_transfer(chip, &request);
		if (error) {
			dev_dbg(&chip->dev, "reading %s 0x%02x failed: %pe\n",
				space == SA33756_IN_MTP ? "MTP" : "register", reg, ERR_PTR(error));
			return error;
		}

		sa33756_note_reply(chip->bus);
		memcpy(data, reply, part);
		sa33756_mask_commands(reg, data, part);
		data += part;
		reg += part;
		len -= part;
	}
	return 0;
}

/* Writes a run of registers, and reads it back. */
static int sa33756_write_run(struct ledbus_chip *chip, u8 reg, const u8 *values, size_t len)
{
	u8 *cached = to_sa33756(chip)->cached + reg;
	unsigned int try;
	int error;

	for (try = 0; memcmp(cached, values, len); try++) {
		if (try == SA33756_WRITE_TRIES) {
			dev_dbg(&chip->dev, "registers from 0x%02x read %*ph, not %*ph\n", reg,
				(int)len, cached, (int)len, values);
			return -EIO;
		}
		if (try)
			ledbus_count(chip->bus, LEDBUS_RETRIES);

		error = sa33756_send(chip->bus, chip->address, reg, values, len);
		if (!error)
			error = sa33756_read(chip, SA33756_IN_REGISTERS, reg, cached, len);
		if (error)
			return error;
	}
	return 0;
}

int sa33756_change(struct ledbus_chip *chip, u8 reg, u8 clear, u8 set)
{
	u8 value = (to_sa33756(chip)->cached[reg] & ~clear) | set;

	return sa33756_write_run(chip, reg, &value, 1);
}

/* Writes the registers from @reg to @end - 1 that differ from @image. None may be a command. */
static int sa33756_update(struct ledbus_chip *chip, const u8 *image, u8 reg, u8 end)
{
	const u8 *cached = to_sa33756(chip)->cached;

	while (reg < end) {
		size_t len = min_t(size_t, end - reg, sa33756_max_write(chip->bus));
		int error;

		if (cached[reg] == image[reg]) {
			reg++;
			continue;
		}

		/* A level's high and low bits must arrive in the same packet. */
		if (reg + len > SA33756_TON && reg + len < SA33756_TON + SA33756_BANK_LEN)
			len -= (reg + len - SA33756_TON) % SA33756_GROUP_LEN;

		while (cached[reg + len - 1] == image[reg + len - 1])
			len--;

		error = sa33756_write_run(chip, reg, image + reg, len);
		if (error)
			return error;
		reg += len;
	}
	return 0;
}

/* LEDONOFF is writable only while ONOFF_EN is set, and an image may have that clear. */
static int sa33756_set_channels_on(struct ledbus_chip *chip, u16 channels)
{
	const u8 values[] = { channels & 0xff, channels >> 8 };
	int error;

	if (channels == sa33756_channels_on(to_sa33756(chip)->cached))
		return 0;

	error = sa33756_change(chip, SA33756_FLOW_SET, 0, SA33756_ONOFF_EN);
	return error ? error : sa33756_write_run(chip, SA33756_LEDONOFF, values, sizeof(values));
}

static int sa33756_update_flow(struct ledbus_chip *chip, const u8 *image)
{
	int error = sa33756_update(chip, image, SA33756_FLOWDIV, SA33756_TON);

	return error ? error : sa33756_update(chip, image, SA33756_FLOW_SET, SA33756_LEDONOFF);
}

/* Whether the new on-times would light the wrong LEDs under the old SYSCFG registers */
static bool sa33756_needs_blanking(const u8 *cached, const u8 *image)
{
	if (sa33756_pwm_is_stopped(image) ||
	    (cached[SA33756_SYSCFG2] ^ image[SA33756_SYSCFG2]) & SA33756_TONINVERT)
		return true;

	return (cached[SA33756_SYSCFG1] ^ image[SA33756_SYSCFG1]) & SA33756_PARLED &&
	       memcmp(cached + SA33756_TON, image + SA33756_TON, SA33756_BANK_LEN);
}

/*
 * Turn LEDs off before writing the on-times, and turn them on afterwards. Then
 * the pins show only the old levels, darkness and the new levels.
 */
static int sa33756_update_all(struct ledbus_chip *chip, const u8 *image)
{
	const u8 *cached = to_sa33756(chip)->cached;
	u16 on = sa33756_channels_on(image);
	int error = 0;

	if (sa33756_needs_blanking(cached, image))
		error = sa33756_change(chip, SA33756_SYSCFG2, SA33756_PWM_START, SA33756_START_SEL);
	if (!error)
		error = sa33756_set_channels_on(chip, on & sa33756_channels_on(cached));
	if (!error && sa33756_flow_is_enabled(image))
		error = sa33756_update_flow(chip, image);
	if (!error)
		error = sa33756_update(chip, image, SA33756_TON, SA33756_IMAGE_LEN);
	if (!error)
		error = sa33756_set_channels_on(chip, on);
	if (!error)
		error = sa33756_update_flow(chip, image);
	if (!error)
		error = sa33756_update(chip, image, SA33756_FLOW_CTRL, SA33756_FLOW_SET);
	if (!error)
		error = sa33756_update(chip, image, SA33756_SYSCFG0, SA33756_BAUD);
	return error;
}

/* Brings all registers but BAUD in line with @image. */
int sa33756_load(struct ledbus_chip *chip, const u8 *image)
{
	struct sa33756 *sa = to_sa33756(chip);
	unsigned int try;
	int error;

	for (try = 0; try < SA33756_WRITE_TRIES; try++) {
		bool may_write_syscfg2 = memcmp(sa->cached, image, SA33756_SYSCFG2 + 1);

		error = sa33756_update_all(chip, image);
		if (error || !may_write_syscfg2)
			return error;

		/* Writing SYSCFG2 hides a reset during the earlier writes, so read all again. */
		error = sa33756_read(chip, SA33756_IN_REGISTERS, 0, sa->cached, sizeof(sa->cached));
		if (error)
			return error;
	}
	return -EBADMSG;
}

static bool sa33756_check_calibrated(const struct ledbus_chip *chip,
				     const struct ledbus_uart_request *request)
{
	return request->reply[0] == SA33756_CALIBRATED;
}

int sa33756_calibrate(struct ledbus_chip *chip)
{
	u8 packet[SA33756_CALIBRATION_LEN], reply;
	const struct ledbus_uart_request request = {
		.packet = packet,
		.len = sa33756_encode_calibration(packet, chip->address),
		.reply = &reply,
		.reply_len = 1,
		.check = sa33756_check_calibrated,
	};

	/* The oscillator drifts with temperature. */
	to_sa33756(chip)->calibrate_at = ktime_add_ms(ktime_get(), SA33756_CALIBRATE_MS);
	return ledbus_uart_transfer(chip, &request);
}

/* A chip at another rate has heard our packets as noise. Pause, so that it discards them. */
int sa33756_switch_rate(struct ledbus *bus, u32 rate)
{
	struct ledbus_chip *chip;

	ledbus_for_each_chip(chip, bus)
		to_sa33756(chip)->heard_wrong_rate = true;

	ledbus_uart_pause(bus, SA33756_RESYNC_NS);
	return ledbus_uart_set_rate(bus, rate);
}

/* Returns the port to the bus's own rate, and passes on @error from the work at another. */
int sa33756_restore_rate(struct ledbus *bus, int error)
{
	int rate_error = sa33756_switch_rate(bus, ledbus_uart_described_rate(bus));

	return rate_error ? rate_error : error;
}
