// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/bitfield.h>

#include "chips/max25608/protocol.h"
#include "scan/uart.h"
#include "selftest/selftest.h"

/* Three bits pass by chance too often for one reply to prove anything. */
static enum verdict check_reply_crc(struct trial *trial)
{
	static const u8 regs[] = {
		MAX25608_NO_OP, MAX25608_SW_GO, MAX25608_CNFG_GEN_1, MAX25608_CNFG_UART,
		MAX25608_CNFG_MSK_GEN, MAX25608_RTEMP, MAX25608_STAT_RES_CODE, MAX25608_PSFT(5),
	};
	u8 packet[MAX25608_READ_SIZE], reply[MAX25608_REPLY_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(regs); i++) {
		u16 value;
		int got;

		max25608_encode_read(packet, trial->chip->address, regs[i]);
		got = raw_transfer(trial->chip, packet, sizeof(packet), reply, sizeof(reply));
		if (got != sizeof(reply))
			return trial_error(trial, "a raw read", got < 0 ? got : -EBADMSG);
		if (max25608_decode_reply(reply, &value))
			return holds(trial, false, "register 0x%02x reads %02x %02x %02x", regs[i],
				     reply[0], reply[1], reply[2]);
	}
	return holds(trial, true, "%zu replies pass it", ARRAY_SIZE(regs));
}

static const struct check checks[] = {
	{ "reply-crc", "A reply's CRC covers its 13 data bits alone.", check_reply_crc },
	{ "config-time", "CONFIG_NOT_DONE ends soon after each write.",
	  .how = "write 1 to restart, and time the dark moment on a scope" },
	{ "fade-bit", "FADE = 1 fades.",
	  .how = "the effect 'fade step_periods=32' is slow, and brightness is not" },
	{ "group-fade", "A group write copies FADE.", .how = "nothing depends on it" },
	{ "fade-steps", "A fade keeps four bits of fraction.",
	  .how = "time that fade from 0 to 4095: 2.35 s at 2000 Hz" },
	{ "shared-watchdog", "Packets for other chips feed a chip's watchdog.",
	  .how = "with the driver unbound, talk to one chip only and watch another" },
	{ "rx-timeout", "A packet that breaks off shows the limp-home levels, watchdog or not.",
	  .how = "with watchdog_ms' at 0, write '79 00' to 'raw in debugfs" },
	{ "default-slew", "LED_SLEW's power-on code is too fast to hide a short.",
	  .how = "short an LED at level 16 with slew_us at 0" },
	{ "crank", "A cold crank leaves the short thresholds at their power-on value.",
	  .how = "dip the supply, write 1 to restart', and read the LEDs' 'faults" },
	{ "open-clears", "Clearing an open's flag frees its switch.",
	  .how = "open an LED and mend it" },
	{ "shutdown", "Thermal shutdown is at 165 C.", .how = "heat a chip" },
	{ "rtemp", "RTEMP's full scale is a VDD of 1.8 V.", .how = "measure VDD" },
	{}
};

/* Every port has this rate. No other type of chip has it, so they hear only noise. */
#define MAX25608_SCAN_RATE	115200

static size_t max25608_ask(u8 *packet, unsigned int address, const struct ledbus_crc16 *unused)
{
	max25608_encode_read(packet, address, MAX25608_NO_OP);
	return MAX25608_READ_SIZE;
}

static bool max25608_answers(struct uart *uart, const u8 *reply)
{
	struct scan *scan = uart->scan;
	u16 value;
	int error = max25608_decode_reply(reply, &value);

	if (error == -EPROTO || FIELD_GET(MAX25608_CONSTANT_TEST, value) != MAX25608_TEST_PATTERN)
		return false;

	if (error) {
		scan_add(&scan->properties, "maxim,ignore-reply-crc = yes");
		scan_add(&scan->notes, "Replies fail the assumed CRC. Please report that.");
	}
	return true;
}

static const struct roll_call max25608_call = {
	.type = "max25608",
	.max_address = MAX25608_MAX_ADDRESS,
	.quiet_ms = MAX25608_DEAF_MS + 3,
	.reply_len = MAX25608_REPLY_SIZE,
	.encode = max25608_ask,
	.is_reply = max25608_answers,
};

static void find_max25608(struct uart *uart)
{
	struct scan *scan = uart->scan;

	if (!uart_set_format(uart, MAX25608_SCAN_RATE, UART_8E2)) {
		scan_add(&scan->notes, "The port lacks the parity or two stop bits of a max25608.");
		return;
	}
	if (!uart_call_roll(uart, &max25608_call, NULL))
		return;

	scan_add(&scan->notes, "These chips follow the host's rate.");
	if (scan->only)
		scan->type = scan->only;
	else if (uart->echoes)
		scan->type = chip_type_find("max25608b");
	else
		scan_add(&scan->notes, "A max25608c answers alike: see the package.");
	if (uart->echoes)
		scan_add(&scan->notes, "The wire echoes, which only the max25608b bears.");
}

static struct chip_type max25608 = {
	.name = "max25608",
	.vendor = "maxim",
	.variants = (const char *const []){ "max25608b", "max25608c", NULL },
	.link = LINK_TTY,
	.endless_effect = "fade",
	.checks = checks,
	.scan_uart = find_max25608,
	/* First: this chip takes other traffic for a broken packet, and then lights up. */
	.scan_order = -1,
};

REGISTER_CHIP_TYPE(max25608)
