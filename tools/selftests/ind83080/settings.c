// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's settings and resets.
 *
 * boards: ind83080-2
 */
#include "fixture.h"

#define FLAG_OV_SC	0x340
#define ELINS_CTRL	0x404

static const struct setting {
	const char *name;
	const char *key;	/* in the model's state */
	unsigned int asked;
	unsigned int achieved;
} settings[] = {
	{ "pwm_frequency", "pwm_hz", 153, 153 },
	{ "pwm_frequency", "pwm_hz", 2441, 2441 },
	{ "pwm_frequency", "pwm_hz", 600, 610 },
	{ "phase_shift_counts", "phase_shift", 64, 64 },
	{ "phase_shift_counts", "phase_shift", 128, 128 },
	{ "phase_shift_counts", "phase_shift", 341, 341 },
	{ "watchdog_ms", "watchdog_ms", 8, 8 },
	{ "watchdog_ms", "watchdog_ms", 500, 524 },
};

TEST_F(lamp, each_setting_reaches_its_chip_alone_with_no_flicker_and_outlasts_a_reset)
{
	light_up(LAMP, &self->frame);

	for (const struct setting *s = settings; s < settings + COUNT_OF(settings); s++) {
		long long before = model_number(last_chip(LAMP), s->key);

		put(CHIP->dir, s->name, "%u", s->asked);
		sleep_ms(2 * SETTLE_MS);
		EXPECT_EQ(s->achieved, get_number(CHIP->dir, s->name));
		EXPECT_EQ(s->achieved, model_number(CHIP, s->key));
		EXPECT_EQ(before, model_number(last_chip(LAMP), s->key));
	}
	EXPECT_EQ(1, chip_history(CHIP).count);

	inject(CHIP, "brownout 2");
	sleep_ms(RECOVERY_MS);
	EXPECT_EQ(610, model_number(CHIP, "pwm_hz"));
	EXPECT_EQ(341, model_number(CHIP, "phase_shift"));
	EXPECT_EQ(524, model_number(CHIP, "watchdog_ms"));
}

TEST_F(lamp, values_that_the_chip_lacks_are_refused)
{
	EXPECT_GT(0, try_put(CHIP->dir, "pwm_frequency", "152"));
	EXPECT_GT(0, try_put(CHIP->dir, "phase_shift_counts", "100"));
	EXPECT_GT(0, try_put(CHIP->dir, "short_deglitch_us", "0"));
	EXPECT_GT(0, try_put(CHIP->dir, "watchdog_ms", "0"));
	EXPECT_GT(0, try_put(LAMP->dir, "reply_delay_bits", "8"));
	EXPECT_GT(0, try_put(CHIP->dir, "soft_reset", "all"));
	EXPECT_TRUE(klog_has("soft_reset must be chip, pwm"));

	sleep_ms(SETTLE_MS);
	EXPECT_EQ(488, model_number(CHIP, "pwm_hz"));
	EXPECT_EQ(256, model_number(CHIP, "phase_shift"));
	EXPECT_EQ(1048, model_number(CHIP, "watchdog_ms"));
}

TEST_F(lamp, the_shortest_watchdog_is_kept_fed_when_idle_and_under_load)
{
	long long trips = model_number(CHIP, "watchdog_trips");

	put(CHIP->dir, "watchdog_ms", "8");
	sleep_ms(200);
	lamp_play(LAMP, &self->frame, 100);
	get(CHIP->dir, "smart_curves");
	get(chip_hwmon(CHIP), "temp1_input");
	EXPECT_EQ(trips, model_number(CHIP, "watchdog_trips"));
}

TEST_F(lamp, the_reply_delay_reaches_every_chip)
{
	for (unsigned int bits = 0; bits <= 7; bits += 7) {
		put(LAMP->dir, "reply_delay_bits", "%u", bits);
		light_up(LAMP, &self->frame);
		for_each_chip(chip, LAMP)
			EXPECT_EQ(bits, model_register(chip, ELINS_CTRL) >> 4 & 7);
	}
	EXPECT_EQ(0, lamp_statistic(LAMP, "checksum_errors"));
}

TEST_F(lamp, chips_with_another_crc_start_join_once_it_is_set)
{
	inject_all(LAMP, "crc-start 0xffff");
	EXPECT_TRUE(lamp_becomes(LAMP, "offline", 500));
	put(LAMP->dir, "crc_start", "65535");
	EXPECT_TRUE(lamp_becomes(LAMP, "online", 1000));

	inject_all(LAMP, "crc-start 0");
	put(LAMP->dir, "crc_start", "0");
	EXPECT_TRUE(lamp_becomes(LAMP, "online", 1000));
	violations_forget(LAMP);
}

/* Clearing a short writes the byte that holds the deglitch time. */
TEST_F(lamp, the_deglitch_time_decides_what_is_tested_and_outlasts_a_short)
{
	const char *led = lamp_led(LAMP, 4)->dir;

	put(led, "brightness", "100");
	inject(CHIP, "short 4");
	sleep_ms(RECOVERY_MS);
	ASSERT_TRUE(stays(led, "faults", "unchecked", 200));

	put(CHIP->dir, "short_deglitch_us", "32");
	ASSERT_TRUE(becomes(led, "faults", "short", 250));
	ASSERT_TRUE(stays(led, "faults", "short", 200));
	EXPECT_EQ(0, model_register(CHIP, FLAG_OV_SC) >> 29);

	inject(CHIP, "heal 4");
	EXPECT_TRUE(becomes(led, "faults", "none", 250));
	EXPECT_EQ(0, lamp_statistic(LAMP, "recoveries"));
}

TEST_F(lamp, every_soft_reset_ends_with_the_levels_and_settings_back)
{
	static const char *const blocks[] = { "adc", "elins", "mtp", "pwm", "chip" };
	long long resets = model_number(CHIP, "resets");
	struct frame dark = {};
	const struct frame *allowed[] = { &dark, &self->frame, NULL };

	put(CHIP->dir, "phase_shift_counts", "64");
	light_up(LAMP, &self->frame);

	for (unsigned int i = 0; i < COUNT_OF(blocks); i++) {
		/* Only the last two touch the light. */
		unsigned int changes = i < 3 ? 0 : 2;

		history_forget(LAMP);
		put(CHIP->dir, "soft_reset", "%s", blocks[i]);
		sleep_ms(50);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
		EXPECT_TRUE(pins_kept_to(LAMP, allowed));
		EXPECT_EQ(changes, chip_history(CHIP).count - 1);
		EXPECT_EQ(64, model_number(CHIP, "phase_shift"));
	}
	EXPECT_EQ(resets + 1, model_number(CHIP, "resets"));
}

/* It raises no flag, and the round of audits would take up to twelve polls. */
TEST_F(lamp, a_soft_reset_that_the_driver_did_not_ask_for_is_mended_at_the_next_poll)
{
	const char *debugfs = text("/sys/kernel/debug/ledbus/%s", basename(CHIP->dir));

	light_up(LAMP, &self->frame);
	put(debugfs, "register", "CRGARSTN 0x4");
	ASSERT_TRUE(pin_shows(CHIP, 0, 0, 1));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, RECOVERY_MS));
}

TEST_F(lamp, the_cause_of_a_reset_is_told)
{
	inject(CHIP, "bor");
	EXPECT_TRUE(becomes(CHIP->dir, "reset_cause", "brown-out", RECOVERY_MS));
	EXPECT_TRUE(gains(CHIP->dir, "faults_latched", "reset", 0));

	sleep_ms(RECOVERY_MS);
	inject(CHIP, "brownout 2");
	EXPECT_TRUE(becomes(CHIP->dir, "reset_cause", "power-on", RECOVERY_MS));
}

/* As after a damaged packet that passes its CRC */
TEST_F(lamp, registers_that_change_behind_the_drivers_back_are_restored)
{
	static const struct {
		unsigned int address;
		unsigned int wrong;
	} upsets[] = {
		{ 0x100, 0x00000042 },	/* PWM_CTRL: automatic updates */
		{ 0x110, 0x00000ffe },	/* ENA_REQ_STS: one channel off */
		{ 0x118, 0x00010001 },	/* PWMWIDTH1 */
		{ 0x288, 0x00043210 },	/* SAR_CHAN_CONF: no temperatures */
		{ 0x330, 0x07078001 },	/* SYS_CFG: Smart Mode */
	};

	light_up(LAMP, &self->frame);
	put(LAMP->dir, "poll_ms", "10");

	for (unsigned int i = 0; i < COUNT_OF(upsets); i++) {
		unsigned long right = model_register(CHIP, upsets[i].address);

		put(text("/sys/kernel/debug/ledbus/%s", basename(CHIP->dir)), "register", "%#x %#x",
		    upsets[i].address, upsets[i].wrong);
		sleep_until(now() + 150 * US);
		ASSERT_NE(right, model_register(CHIP, upsets[i].address));

		sleep_ms(200);
		ASSERT_EQ(right, model_register(CHIP, upsets[i].address));
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
	}
}

TEST_HARNESS_MAIN
