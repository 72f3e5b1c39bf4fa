// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/bitfield.h>
#include <string.h>

#include "chips/sa33756/protocol.h"
#include "lib/clock.h"
#include "lib/sysfs.h"
#include "selftest/selftest.h"

/* A short takes ten to show. */
#define SHORT_PERIODS	12

static enum verdict check_reset_marker(struct trial *trial)
{
	const struct chip *chip = trial->chip;
	u16 crc_start = bus_number(chip, "crc_start");
	u8 packet[SA33756_READ_LEN], stored[1 + SA33756_CRC_LEN];
	size_t len = sa33756_encode_read(packet, crc_start, chip->address, SA33756_IN_MTP,
					 SA33756_SYSCFG2, 1);
	int error = raw_transfer(chip, packet, len, stored, sizeof(stored));
	struct reg live;

	if (error >= 0)
		error = sa33756_reply_is_good(stored, error, crc_start) ?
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

const struct check sa33756_checks[] = {
	{ "crc", "The CRC is CRC-16/ARC from 0.", check_crc_start },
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
