// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "chips/ind83080/nvm-fields.h"
#include "chips/ind83080/protocol.h"
#include "lib/clock.h"
#include "lib/sysfs.h"
#include "scan/uart.h"
#include "selftest/selftest.h"

/* The longest PWM period is under 7 ms. */
#define UPDATE_MS		20
#define COLDEST			(-40)
#define HOTTEST			150
/* Each sensor is good to 10 degrees, and a lit block is warmer. */
#define WIDEST_SPREAD		40
#define SEQUENCE_LIMIT_MS	3000

static int read_bytes(const struct chip *chip, u16 address, u8 *data, u8 len)
{
	const struct ind83080_access access = { IND83080_READ, chip->address, address, len };
	u8 packet[IND83080_MAX_PACKET], reply[IND83080_MAX_DATA + IND83080_CRC_LEN];
	const struct ledbus_crc16 crc = bus_crc(chip);
	int got = raw_transfer(chip, packet, ind83080_encode(packet, &crc, &access, NULL),
			       reply, len + IND83080_CRC_LEN);

	if (got < 0)
		return got;
	if (got != len + IND83080_CRC_LEN ||
	    !ledbus_crc16_reply_ok(&crc, packet + 1, IND83080_HEADER_LEN + 1, reply, got))
		return -EBADMSG;
	memcpy(data, reply, len);
	return 0;
}

static enum verdict check_byte_order(struct trial *trial)
{
	u8 word[4], alone;
	int error = read_bytes(trial->chip, IND83080_REV, word, sizeof(word)) ?:
		    read_bytes(trial->chip, IND83080_REV + 1, &alone, 1);

	if (error)
		return trial_error(trial, "reading REV", error);
	return holds(trial, isdigit(word[0]) && isalpha(word[1]) && alone == word[1],
		     "REV reads %02x %02x %02x %02x, and its second byte alone %02x", word[0],
		     word[1], word[2], word[3], alone);
}

static enum verdict check_unlisted(struct trial *trial)
{
	u8 data[IND83080_WIDTHS_LEN];
	int error = read_bytes(trial->chip, IND83080_MTP_ADDR, data, sizeof(data));

	if (error)
		return trial_error(trial, "reading 25 bytes from MTP_ADDR", error);
	return holds(trial, true, "25 bytes from MTP_ADDR came whole");
}

/* The widths that this releases are those that show already. */
static enum verdict check_update(struct trial *trial)
{
	int error = reg_write(trial->chip, "UPDATE", IND83080_UPDATE_PENDING);
	struct reg update;

	sleep_until(clock_after_ms(UPDATE_MS));
	error = error ?: reg_read(trial->chip, "UPDATE", &update);
	if (error)
		return trial_error(trial, "UPDATE", error);
	return holds(trial, !(update.value & IND83080_UPDATE_PENDING),
		     "%d ms after it was set, UPDATE is %s", UPDATE_MS, update.text);
}

static enum verdict check_temperatures(struct trial *trial)
{
	double lowest = INFINITY, highest = -INFINITY;

	for (int block = 1; block <= IND83080_BLOCKS; block++) {
		char *name __autofree = xasprintf("temp%d_input", block);
		double celsius;

		if (!sensor_read(trial->chip, name, &celsius))
			return conclude(trial, VERDICT_SKIP, "hwmon gives no %s", name);
		lowest = fmin(lowest, celsius);
		highest = fmax(highest, celsius);
	}
	return holds(trial,
		     lowest >= COLDEST && highest <= HOTTEST && highest - lowest <= WIDEST_SPREAD,
		     "the blocks read %.1f to %.1f C; compare that with the room", lowest, highest);
}

/* Plays one sequence and perhaps one behind it, and times them by the chip's busy bits. */
static enum verdict time_sequences(struct trial *trial, const char *first, const char *second,
				   double expected_ms)
{
	const char *dir = trial->chip->path;
	const struct led *led = idle_led(trial);

	char *channel __autofree = led ? attr_read(led->path, "channels") : NULL;
	char *now __autofree = NULL, *next __autofree = NULL;
	double ms = -1;
	s64 start;
	int error;

	if (!channel || !attr_is(dir, "effect", "none"))
		return conclude(trial, VERDICT_SKIP, "it takes a dark, plain LED, and no effect");

	now = xasprintf("smart channels=%s %s", channel, first);
	next = xasprintf("smart channels=%s when=next %s", channel, second ?: "");
	error = attr_write(dir, "effect", now);
	if (error == -EINVAL)
		return conclude(trial, VERDICT_SKIP, "the driver refuses '%s'; dmesg says why",
				now);

	if (!error && await_attr(dir, "smart_busy", channel, SEQUENCE_LIMIT_MS) >= 0) {
		start = clock_now();
		error = second ? attr_write(dir, "effect", next) : 0;
		if (await_attr(dir, "smart_busy", "none", SEQUENCE_LIMIT_MS) >= 0)
			ms = (double)(clock_now() - start) / NS_PER_MS;
	}
	attr_write(dir, "effect", "none");

	if (error)
		return trial_error(trial, "effect", error);
	if (ms < 0)
		return holds(trial, false, "it did not start and end within %d ms",
			     SEQUENCE_LIMIT_MS);
	return holds(trial, is_about(ms, expected_ms), "it took %.0f ms, and should take %.0f", ms,
		     expected_ms);
}

/* If the second's settings bent the first, both would be short. */
static enum verdict check_queue(struct trial *trial)
{
	return time_sequences(trial, "stop=49 step_ms=12", "stop=49 step_ms=4", 50 * 12 + 50 * 4);
}

/* If any of the three is wrong, the time is off by half or more. */
static enum verdict check_steps(struct trial *trial)
{
	return time_sequences(trial, "start=254 stop=0 decimation=2 step_ms=2", NULL, 128 * 2);
}

static const struct check checks[] = {
	{ "crc", "CRC-16-IBM is reflected and starts at 0.", check_crc },
	{ "byte-order", "Registers are little-endian, and their bytes have addresses.",
	  check_byte_order },
	{ "unlisted", "Unlisted addresses may be read along with listed ones.", check_unlisted },
	{ "update", "UPDATE is consumed within a PWM period.", check_update },
	{ "tearing", "A packet acts once its CRC has come.",
	  .how = "alternate two frames, and compare the first and last chip on a scope" },
	{ "other-rates", "A chip ignores packets at another rate.",
	  .how = "describe a chip that is absent, and watch statistics/recoveries" },
	{ "force-inactive", "FORCE_INACTIVE keeps a chip dark in limp-home too.",
	  .how = "set the bus's mode' to 'standby, and watch the lamp for two seconds" },
	{ "limp-home", "Registers take writes in limp-home.",
	  .how = "power the lamp two seconds before the driver binds, and see that it joins" },
	{ "work-mode", "WORK_MODE and ENA_REQ take effect when the PWM period ends.",
	  .how = "start a curve on a lit LED, and look for a dark moment on a scope" },
	{ "update-shadow", "WORK_MODE needs no UPDATE_SHADOW.", .how = "nothing depends on it" },
	{ "mtp", "MTP is read a line at a time, and has the assumed layout.",
	  .how = "compare 'ledbus nvm dump' with the vendor's programmer" },
	{ "load-codes", "The load codes are at lines 0, 2, 4 and 6, high byte first.",
	  .how = "compare limp_home_brightness with the light after a watchdog trip" },
	{ "adc", "ADC results come in the sequence's order, and at the assumed scale.",
	  check_temperatures },
	{ "continuous-adc", "CONT converts for ever.", .how = "nothing depends on it" },
	{ "queue", "A sequence's settings are copied when it starts.",
	  check_queue, .lights = true },
	{ "steps", "STEP_PRD counts from 1 ms, and steps can run backwards and be decimated.",
	  check_steps, .lights = true },
	{}
};

#define IND83080_NAME_LEN	4

static const unsigned int ind83080_rates[] = IND83080_RATES;

static size_t ind83080_ask(u8 *packet, unsigned int address, const struct ledbus_crc16 *crc)
{
	const struct ind83080_access read = {
		IND83080_READ, address, IND83080_ASICNAME, IND83080_NAME_LEN
	};

	return ind83080_encode(packet, crc, &read, NULL);
}

static const struct roll_call ind83080_call = {
	.type = "ind83080",
	.max_address = IND83080_MAX_ID,
	.rates = ind83080_rates,
	.rate_count = ARRAY_SIZE(ind83080_rates),
	.break_bits = IND83080_BREAK_BITS,
	/* The sync byte */
	.crc_offset = 1,
	.reply_len = IND83080_NAME_LEN + IND83080_CRC_LEN,
	.encode = ind83080_ask,
};

static void find_ind83080(struct uart *uart)
{
	uart_try_usual_crcs(uart, &ind83080_call);
}

static struct chip_type ind83080 = {
	.name = "ind83080",
	.vendor = "indie",
	.link = LINK_TTY,
	.effects_take_whole_chip = true,
	.nvm_map = &ind83080_nvm_map,
	.checks = checks,
	.scan_uart = find_ind83080,
	.crc_search = &ind83080_call,
	/* Last: the break before each request could wake a sleeping chip of another type. */
	.scan_order = 1,
};

REGISTER_CHIP_TYPE(ind83080)
