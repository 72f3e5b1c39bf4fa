// SPDX-License-Identifier: GPL-2.0
/*
 * What the checks of several chips need.
 */
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "lib/clock.h"
#include "lib/leds.h"
#include "lib/sync.h"
#include "lib/sysfs.h"
#include "selftest/selftest.h"

#define LOOK_EVERY_MS	10
/* Allow for the chip's oscillator, and for a few reads through a USB adapter. */
#define TIME_TOLERANCE	0.15
#define TIME_SLACK_MS	60

enum verdict conclude(struct trial *trial, enum verdict verdict, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(trial->detail, sizeof(trial->detail), format, args);
	va_end(args);
	return verdict;
}

enum verdict trial_error(struct trial *trial, const char *what, int error)
{
	return conclude(trial, VERDICT_FAIL, "%s: %s", what, strerror(-error));
}

bool attr_is(const char *dir, const char *name, const char *value)
{
	char *text __autofree = attr_read(dir, name);

	return text && !strcmp(text, value);
}

/* Returns how many milliseconds it took, or -1. */
double await_attr(const char *dir, const char *name, const char *value, double limit_ms)
{
	s64 start = clock_now(), deadline = clock_after_ms(limit_ms);

	while (!attr_is(dir, name, value))
		if (clock_now() > deadline || !sleep_until(clock_after_ms(LOOK_EVERY_MS)))
			return -1;
	return (double)(clock_now() - start) / NS_PER_MS;
}

bool is_about(double measured_ms, double expected_ms)
{
	return fabs(measured_ms - expected_ms) <= expected_ms * TIME_TOLERANCE + TIME_SLACK_MS;
}

/* An attribute of the chip's bus, or 0 */
unsigned int bus_number(const struct chip *chip, const char *name)
{
	unsigned int value = 0;

	attr_read_uint(chip->bus->path, name, &value);
	return value;
}

/* Returns a plain LED of the chip that is dark and sound, and that nothing drives; or NULL. */
const struct led *idle_led(const struct trial *trial)
{
	for (size_t i = 0; i < trial->lamp->led_count; i++) {
		const struct led *led = &trial->lamp->leds[i];

		char *trigger __autofree = led->chip == trial->chip ? led_trigger(led) : NULL;

		if (trigger && !strcmp(trigger, "none") && !led->colors.count &&
		    attr_is(led->path, "brightness", "0") && attr_is(led->path, "fade_ms", "0") &&
		    attr_is(led->path, "faults_latched", "none"))
			return led;
	}
	return NULL;
}

/* Waits until the chip has confirmed all that was set. Returns 0 or a negative error. */
int chip_settle(const struct chip *chip)
{
	struct ledbus_sync_chips sync = {};

	sync_add(&sync, chip);
	return sync_try(chip->bus, &sync);
}

int led_show(const struct led *led, unsigned int brightness)
{
	char *text __autofree = xasprintf("%u", brightness);
	int error;

	error = attr_write(led->path, "brightness", text);
	if (error)
		return error;
	return chip_settle(led->chip);
}

/* Waits three poll periods, so that the driver has read every chip's flags. */
void wait_for_polls(const struct chip *chip)
{
	sleep_until(clock_after_ms(3 * bus_number(chip, "poll_ms")));
}

static unsigned int error_count(const struct chip *chip)
{
	return bus_number(chip, "statistics/retries") +
	       bus_number(chip, "statistics/checksum_errors");
}

/* Timeouts are not counted, because an absent chip on the same wire causes them. */
enum verdict check_wire(struct trial *trial)
{
	unsigned int before = error_count(trial->chip), after;
	struct reg *regs __autofree = NULL;
	size_t count = 0;
	int error = reg_read_all(trial->chip, &regs, &count);

	if (error)
		return trial_error(trial, "reading its registers", error);

	after = error_count(trial->chip);
	return holds(trial, after == before,
		     "%u retries and damaged replies in reading %zu registers", after - before,
		     count);
}

/* The CRC that the chip's bus is set to */
struct ledbus_crc16 bus_crc(const struct chip *chip)
{
	struct ledbus_crc16 crc = {
		.polynomial = bus_number(chip, "crc_polynomial"),
		.start = bus_number(chip, "crc_start"),
		.reflected = bus_number(chip, "crc_reflected"),
		.final_xor = bus_number(chip, "crc_final_xor"),
		.high_byte_first = bus_number(chip, "crc_high_byte_first"),
	};

	for (size_t i = 0; i < ARRAY_SIZE(ledbus_crc16_coverages); i++)
		if (attr_is(chip->bus->path, "crc_reply_covers", ledbus_crc16_coverages[i]))
			crc.reply_covers = i;
	return crc;
}

/* The chip is online, so its CRC is the one that the bus is set to. */
enum verdict check_crc(struct trial *trial)
{
	const struct ledbus_crc16 crc = bus_crc(trial->chip), assumed = LEDBUS_CRC16_ARC;

	return holds(trial, !memcmp(&crc, &assumed, sizeof(crc)),
		     "it answers with a start value of 0x%04x, polynomial 0x%04x%s, final XOR 0x%04x, %s byte first, and replies that cover: %s",
		     crc.start, crc.polynomial, crc.reflected ? " reflected" : "", crc.final_xor,
		     crc.high_byte_first ? "high" : "low",
		     ledbus_crc16_coverages[crc.reply_covers]);
}
