// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/bitfield.h>
#include <string.h>

#include "chips/sa33756/nvm-fields.h"
#include "chips/sa33756/protocol.h"
#include "lib/clock.h"
#include "lib/sysfs.h"
#include "scan/uart.h"
#include "selftest/selftest.h"

/* A short takes ten to show. */
#define SHORT_PERIODS	12
/* At the slowest slew and the fastest PWM, an LED takes 113 counts to reach 1.7 V. */
#define BRIGHTEST_FALSE_SHORT	128

static enum verdict check_reset_marker(struct trial *trial)
{
	const struct chip *chip = trial->chip;
	const struct ledbus_crc16 crc = bus_crc(chip);
	u8 packet[SA33756_READ_LEN], stored[1 + SA33756_CRC_LEN];
	size_t len = sa33756_encode_read(packet, &crc, chip->address, SA33756_IN_MTP,
					 SA33756_SYSCFG2, 1);
	int error = raw_transfer(chip, packet, len, stored, sizeof(stored));
	struct reg live;

	if (error >= 0)
		error = ledbus_crc16_reply_ok(&crc, packet, len, stored, error) ?
			reg_read(chip, "SYSCFG2", &live) : -EBADMSG;
	if (error)
		return trial_error(trial, "reading SYSCFG2", error);

	return holds(trial, (live.value ^ stored[0]) & SA33756_CAL_STOP_BIT,
		     "SYSCFG2 is %s, and 0x%02x in MTP", live.text, stored[0]);
}

/* Returns 1 if the LED reads as shorted at @level, 0 if not, or a negative errno. */
static int looks_shorted(const struct chip *chip, const struct led *led, unsigned int level)
{
	char *faults __autofree = NULL;
	unsigned int hz = 1;
	int error;

	attr_read_uint(chip->path, "pwm_frequency", &hz);
	error = led_show(led, level);
	if (error)
		return error;

	sleep_until(clock_after_ms(SHORT_PERIODS * 1000.0 / (hz ?: 1)));
	wait_for_polls(chip);
	faults = attr_read(led->path, "faults");
	return faults ? !!strstr(faults, "short") : -ENODEV;
}

static enum verdict check_dim_led(struct trial *trial)
{
	const struct led *led = idle_led(trial);
	unsigned int lowest = 1, level;
	int shorted;

	if (!led)
		return conclude(trial, VERDICT_SKIP, "it takes a plain LED that is dark and sound");

	attr_read_uint(trial->chip->path, "short_min_brightness", &lowest);
	for (level = lowest; ; level *= 2) {
		shorted = looks_shorted(trial->chip, led, level);
		if (shorted <= 0 || level >= BRIGHTEST_FALSE_SHORT)
			break;
	}
	led_show(led, 0);

	if (shorted < 0)
		return trial_error(trial, led->name, shorted);
	if (shorted)
		return holds(trial, false, "%s reads short up to level %u; is it shorted?",
			     led->name, level);
	if (level == lowest)
		return holds(trial, true, "at level %u, %s does not read short", level, led->name);
	return holds(trial, false,
		     "%s reads short below level %u; add to the description:\nsilergy,short-min-brightness = %u",
		     led->name, level, level);
}

static const struct check checks[] = {
	{ "crc", "The CRC is CRC-16/ARC from 0.", check_crc },
	{ "multi-en", "A chip leaves the shared TX line alone even before MULTI_EN is set.",
	  .how = "cut one chip's power for a moment, and watch the others' state" },
	{ "limp-home-flag", "A watchdog trip sets LHSW, and clearing that ends limp-home.",
	  .how = "cut the wire for two seconds, and read faults_latched" },
	{ "shared-watchdog", "A good packet for any chip feeds every chip's watchdog.",
	  .how = "with the driver unbound, talk to one chip only and watch another" },
	{ "reset-marker", "CAL_STOP_BIT reads back as written.", check_reset_marker },
	{ "wake-resets", "A chip keeps its registers while it sleeps.",
	  .how = "go through standby with sleep_in_standby' at 1, and read 'faults_latched" },
	{ "parallel", "A string in parallel copies the first string's level and phase.",
	  .how = "nothing depends on it" },
	{ "onoff", "LEDONOFF gates the LEDs whatever ONOFF_EN holds.",
	  .how = "nothing depends on it" },
	{ "command-registers", "SSYNC, SLEEP and FLOW_ONCE read as 0.",
	  .how = "nothing depends on it" },
	{ "other-rates", "A chip ignores packets at another rate.",
	  .how = "describe a chip that is absent, and watch statistics/recoveries" },
	{ "flow-registers", "The register map is right where the prose differs.",
	  .how = "time the effect 'flow step_us=50000': 16 LEDs take 0.8 s" },
	{ "flow-prescaler", "The slowest flow prescaler is one PWM period.", .how = "the same" },
	{ "flow-fills", "In a flow, an LED stays lit once its step has come.",
	  .how = "watch a flow" },
	{ "dim-led", "A sound LED is not taken for shorted at the lowest level.",
	  check_dim_led, .lights = true },
	{ "dim-short", "A shorted LED is found at any level.",
	  .how = "short an LED and lower its level" },
	{ "mtp-store", "A store ends within 500 ms.",
	  .how = "after 'ledbus nvm write' and a power cycle, run 'ledbus nvm verify'" },
	{}
};

#define SA33756_WAKE_NS		(1200 * 1000)
#define SA33756_AWAKE_NS	(5 * NS_PER_MS)
#define SA33756_ERROR_REPLY	0x55
#define SA33756_CONFIG_LEN	(SA33756_BAUD + 1)

static const unsigned int sa33756_rates[] = { 1000000, 500000, 250000, 125000 };

/*
 * Without MULTI_EN a chip may drive the shared TX line, so that no other is heard.
 * Nothing can be read yet, so the rest of SYSCFG0 is overwritten too. The watchdog
 * is left off: its trip would change the light of a lamp that a host has left lit.
 */
static size_t sa33756_release_tx(u8 *packet, const struct ledbus_crc16 *crc)
{
	const u8 syscfg0 = SA33756_MULTI_EN;

	return sa33756_encode_write(packet, crc, SA33756_BROADCAST, SA33756_SYSCFG0, &syscfg0, 1);
}

static size_t sa33756_ask(u8 *packet, unsigned int address, const struct ledbus_crc16 *crc)
{
	return sa33756_encode_read(packet, crc, address, SA33756_IN_REGISTERS, SA33756_SYSCFG0,
				   SA33756_CONFIG_LEN);
}

static const struct roll_call sa33756_call = {
	.type = "sa33756",
	.max_address = SA33756_MAX_ADDRESS,
	.rates = sa33756_rates,
	.rate_count = ARRAY_SIZE(sa33756_rates),
	.error_reply = SA33756_ERROR_REPLY,
	.reply_len = SA33756_CONFIG_LEN + SA33756_CRC_LEN,
	.prepare = sa33756_release_tx,
	.encode = sa33756_ask,
};

static void put_sa33756_to_sleep(struct uart *uart)
{
	const struct scan *scan = uart->scan;
	u8 packet[SA33756_MAX_PACKET];

	for (size_t i = 0; i < scan->chip_count; i++) {
		uart_set_format(uart, scan->chips[i].rate, UART_8N1);
		uart_send(uart, packet,
			  sa33756_encode_write(packet, &uart->crc, scan->chips[i].address,
					       SA33756_SLEEP, &(u8){ 1 }, 1));
		sleep_through(clock_now() + SA33756_AWAKE_NS);
	}
}

static void find_sa33756(struct uart *uart)
{
	if (uart_try_usual_crcs(uart, &sa33756_call) || uart->status || interrupted())
		return;
	if (!uart_break(uart, SA33756_WAKE_NS))
		return;

	sleep_until(clock_now() + SA33756_AWAKE_NS);
	if (!uart_try_usual_crcs(uart, &sa33756_call))
		return;

	put_sa33756_to_sleep(uart);
	scan_add(&uart->scan->notes, "The chips were asleep, and have been put back to sleep.");
}

static struct chip_type sa33756 = {
	.name = "sa33756",
	.vendor = "silergy",
	.link = LINK_TTY,
	.nvm_map = &sa33756_nvm_map,
	.checks = checks,
	.scan_uart = find_sa33756,
	.crc_search = &sa33756_call,
};

REGISTER_CHIP_TYPE(sa33756)
