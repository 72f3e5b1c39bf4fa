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

static enum verdict check_dim_led(struct trial *trial)
{
	char *faults __autofree = NULL;
	const struct led *led = idle_led(trial);
	unsigned int hz = 1;
	int error;

	if (!led)
		return conclude(trial, VERDICT_SKIP, "it takes a plain LED that is dark and sound");

	attr_read_uint(trial->chip->path, "pwm_frequency", &hz);
	error = led_show(led, 1);
	sleep_until(clock_after_ms(SHORT_PERIODS * 1000.0 / (hz ?: 1)));
	wait_for_polls(trial->chip);
	faults = attr_read(led->path, "faults");
	led_show(led, 0);

	if (error || !faults)
		return trial_error(trial, led->name, error ?: -ENODEV);
	return holds(trial, !strstr(faults, "short"), "at level 1, the faults of %s are: %s",
		     led->name, faults);
}

static const struct check checks[] = {
	{ "crc", "The CRC is CRC-16/ARC from 0.", check_crc },
	{ "flow-registers", "The register map is right where the prose differs.",
	  .how = "time the effect 'flow step_us=50000': 16 LEDs take 0.8 s" },
	{ "flow-prescaler", "The slowest flow prescaler is one PWM period.", .how = "the same" },
	{ "flow-fills", "In a flow, an LED stays lit once its step has come.",
	  .how = "a flow fills a bar, and is no running dot" },
	{ "shared-watchdog", "A good packet for any chip feeds every chip's watchdog.",
	  check_shared_watchdog, .lights = true },
	{ "reset-marker", "CAL_STOP_BIT reads back as written.", check_reset_marker },
	{ "dim-led", "A sound LED is not taken for shorted at the lowest level.", check_dim_led,
	  .lights = true },
	{ "dim-short", "A shorted LED is found at any level.",
	  .how = "short an LED and lower its level" },
	{ "mtp-store", "MTP can be read during a store, which ends within 500 ms.",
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
