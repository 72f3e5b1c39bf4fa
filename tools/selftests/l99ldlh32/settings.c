// SPDX-License-Identifier: GPL-2.0
/*
 * The L99LDLH32's settings, its DIN pin, its fail-safe mode and its raw access.
 *
 * boards: l99ldlh32-1
 */
#include <errno.h>
#include <fcntl.h>

#include "lib/fixture.h"

#define CHIP		(&LAMP->chips[0])

/* Datasheet 7.1 */
#define CONFIG_1	0x15
#define CONFIG_2	0x16
#define CONFIG_3	0x17

/* Bytes of FTP: FS_OUT_EN of channels 0 to 7, and the one with PWM_FREQ_DIN at its top */
#define FTP_ALWAYS_ON	(1 * 16 + 9)
#define FTP_FREQUENCY	(12 * 16 + 8)

/* Each value differs from the default. */
static const struct setting {
	const char *name;
	const char *value;
	unsigned int address;
	unsigned long mask;
	unsigned long bits;
} settings[] = {
	{ "global_dimming", "127", 0x01, 0xff, 0x7f },
	{ "din_channels", "0,15", 0x12, 0xffffffff, 0x40000001 },
	{ "unmapped_fault_reaction", "group-off", CONFIG_1, 1 << 26, 0 },
	{ "fault_reaction", "group-off", CONFIG_1, 1 << 24, 0 },
	{ "output_delay", "1", CONFIG_1, 1 << 20, 1 << 20 },
	{ "sync_direction", "input", CONFIG_1, 1 << 19, 1 << 19 },
	{ "pwm_frequency", "1200", CONFIG_1, 7 << 8, 6 << 8 },
	{ "unmapped_short_threshold_mv", "5024", CONFIG_1, 0xf, 0xf },
	{ "short_threshold_mv", "942", CONFIG_2, 0xf << 16, 2 << 16 },
	{ "power_good_mv", "10039", CONFIG_2, 0xff, 0x40 },
	{ "dithering_permille", "78", CONFIG_3, 7 << 27, 5 << 27 },
	{ "derating_start_celsius", "70", CONFIG_3, 7 << 24, 3 << 24 },
	{ "pre_regulator_reference", "off", CONFIG_3, 1 << 22, 1 << 22 },
	{ "din_override", "1", CONFIG_3, 1 << 18, 1 << 18 },
	{ "open_to_fault_pin", "0", CONFIG_3, 1 << 16, 0 },
	{ "blanking_us", "150", CONFIG_3, 3 << 10, 2 << 10 },
	{ "unmapped_blanking_us", "100", CONFIG_3, 3 << 8, 1 << 8 },
	{ "short_detection", "0", CONFIG_3, 1 << 6, 0 },
	{ "short_to_fault_pin", "0", CONFIG_3, 1 << 4, 0 },
	{ "unmapped_short_turns_off", "1", CONFIG_3, 1 << 2, 1 << 2 },
	{ "short_turns_off", "1", CONFIG_3, 1 << 0, 1 << 0 },
};

static bool holds(const struct chip *chip, const struct setting *setting)
{
	return (model_register(chip, setting->address) & setting->mask) == setting->bits;
}

/* As the vendor's programmer would. It counts from the next power-on. */
static void program(struct chip *chip, unsigned int offset, uint8_t value)
{
	int fd = open_in(chip->model, "nvm", O_WRONLY);

	if (pwrite(fd, &value, 1, offset) != 1)
		fail("cannot write the model's memory");
	close(fd);
}

static const char *debugfs(const struct chip *chip)
{
	return text("/sys/kernel/debug/ledbus/%s.%u", chip->lamp->name, chip->address);
}

static const char *raw(const struct chip *chip, const char *request)
{
	int fd = open_in(debugfs(chip), "raw", O_RDWR);
	char reply[64] = "";

	if (write(fd, request, strlen(request)) < 0 || read(fd, reply, sizeof(reply) - 1) < 0)
		snprintf(reply, sizeof(reply), "%s", strerrorname_np(errno));
	close(fd);
	return text("%s", reply);
}

LAMP_FIXTURE(lamp, NULL);

TEST_F(lamp, each_setting_reaches_its_bits_and_outlives_a_reset)
{
	for (const struct setting *s = settings; s < settings + COUNT_OF(settings); s++) {
		EXPECT_FALSE(holds(CHIP, s))
			TH_LOG("%s", s->name);
		put(CHIP->dir, s->name, "%s", s->value);
		EXPECT_TRUE(holds(CHIP, s))
			TH_LOG("%s", s->name);
		EXPECT_STREQ(s->value, get(CHIP->dir, s->name));
	}

	inject(CHIP, "brownout 2");
	sleep_ms(500);
	for (const struct setting *s = settings; s < settings + COUNT_OF(settings); s++) {
		EXPECT_TRUE(holds(CHIP, s))
			TH_LOG("%s", s->name);
	}
}

TEST_F(lamp, settings_that_are_not_given_come_from_ftp)
{
	program(CHIP, FTP_FREQUENCY, 4 << 5);
	lamp_renew(LAMP);
	program(CHIP, FTP_FREQUENCY, 0);

	EXPECT_EQ(700, get_number(CHIP->dir, "pwm_frequency"));
	EXPECT_EQ(700, model_number(CHIP, "pwm_hz"));
	EXPECT_EQ(1570, get_number(CHIP->dir, "short_threshold_mv"));
	EXPECT_EQ(50, get_number(CHIP->dir, "watchdog_ms"));
	EXPECT_EQ(0, get_number(CHIP->dir, "sync_phase_us"));
}

TEST_F(lamp, each_channel_has_its_own_current)
{
	uint16_t currents[MAX_CHANNELS];

	for (int i = 0; i < 32; i++)
		put(lamp_led(LAMP, i)->dir, "current_microamp", "%d", 1000 + 450 * i);

	get_numbers(CHIP->model, "currents", currents, 32);
	for (int i = 0; i < 32; i++) {
		long long reading = get_number(lamp_led(LAMP, i)->dir, "current_microamp");

		EXPECT_TRUE(within("current", currents[i], 1000 + 450 * i - 56, 1000 + 450 * i));
		EXPECT_TRUE(within("reading", reading, currents[i], currents[i] + 1));
	}
}

TEST_F(lamp, global_dimming_scales_the_mapped_channels)
{
	frame_fill(LAMP, &self->frame, 200);
	lamp_show(LAMP, &self->frame);
	put(CHIP->dir, "din_channels", "16-31");
	put(CHIP->dir, "global_dimming", "129");

	/* Half the duty cycle is 25 steps of the exponential scale. */
	EXPECT_EQ(200, pin(CHIP, 15));
	EXPECT_EQ(175, pin(CHIP, 16));
}

TEST_F(lamp, din_takes_over_only_when_allowed)
{
	put(CHIP->dir, "din_channels", "3");
	EXPECT_STREQ("0", get(CHIP->dir, "din"));
	inject(CHIP, "pin din 1");
	sleep_ms(1);
	EXPECT_STREQ("1", get(CHIP->dir, "din"));
	EXPECT_STREQ("none", get(CHIP->dir, "active_channels"));

	put(CHIP->dir, "din_override", "1");
	EXPECT_EQ(255, pin(CHIP, 3));
	EXPECT_STREQ("3", get(CHIP->dir, "active_channels"));

	inject(CHIP, "pin din 0");
	EXPECT_TRUE(pin_shows(CHIP, 3, 0, 15));
}

TEST_F(lamp, pwm_sync_restarts_the_period_once)
{
	long long before = model_number(CHIP, "pwm_syncs");

	put(CHIP->dir, "pwm_sync", "1");
	put(CHIP->dir, "output_delay", "1");
	EXPECT_EQ(before + 1, model_number(CHIP, "pwm_syncs"));
}

TEST_F(lamp, a_chip_lit_in_fail_safe_goes_straight_to_its_levels)
{
	struct history history;

	program(CHIP, FTP_ALWAYS_ON, 0x02);
	lamp_renew(LAMP);
	program(CHIP, FTP_ALWAYS_ON, 0);
	EXPECT_EQ(0, strncmp("0 255 0 0 ", get(CHIP->dir, "limp_home_brightness"), 10));

	frame_fill(LAMP, &self->frame, 100);
	lamp_show(LAMP, &self->frame);
	history_forget(LAMP);
	put(LAMP->dir, "mode", "limp-home");
	sleep_ms(300);
	EXPECT_STREQ("limp-home", model_state(CHIP, "mode"));
	put(LAMP->dir, "mode", "run");
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 100));

	history = pin_history(CHIP, 1);
	ASSERT_EQ(3, history.count);
	EXPECT_EQ(255, history.samples[1].level[1]);
}

/* Section 5.1 says to ignore that reply. The first two bytes fail their own check. */
TEST_F(lamp, a_chip_that_dozed_off_starts_at_once_whatever_its_first_reply_says)
{
	static const uint8_t statuses[] = { 0x00, 0xff, 0x01, 0x41, 0x80 };

	lamp_light(LAMP, &self->frame);
	for (unsigned int i = 0; i < COUNT_OF(statuses); i++) {
		inject(CHIP, "false-status %x", statuses[i]);
		inject(CHIP, "forget");
		put(LAMP->dir, "mode", "limp-home");
		sleep_ms(50);
		EXPECT_STREQ("standby", model_state(CHIP, "mode"));
		EXPECT_EQ(-EIO, try_get(CHIP->dir, "active_channels"));

		put(LAMP->dir, "mode", "run");
		EXPECT_TRUE(pins_show(LAMP, &self->frame, 100));
		EXPECT_EQ(1, model_number(CHIP, "wakeups"));
	}
}

TEST_F(lamp, a_register_can_be_written_by_name)
{
	put(debugfs(CHIP), "register", "PWM_DUTY_CH4_7 0x2a00");
	EXPECT_EQ(42, pin(CHIP, 5));
	EXPECT_EQ(-EROFS, try_put(debugfs(CHIP), "register", "WD_TRIG 1"));
}

TEST_F(lamp, raw_frames_reach_the_chip)
{
	EXPECT_STREQ("80 00 00 00 01\n", raw(CHIP, "0000 58 00000000 +5"));
	EXPECT_STREQ("", raw(CHIP, "0780 00000000 00000000 00000000 0000002a"));
	EXPECT_EQ(42, pin(CHIP, 0));

	/* Another chip's ID, a length that CAN FD lacks, and an ID of twelve bits */
	EXPECT_STREQ("EINVAL", raw(CHIP, "0004 +1"));
	EXPECT_STREQ("EINVAL", raw(CHIP, "0780 00000000 00000000 00"));
	EXPECT_STREQ("EINVAL", raw(CHIP, "0800"));
}

TEST_F(lamp, registers_changed_behind_the_driver_are_put_back)
{
	frame_fill(LAMP, &self->frame, 200);
	lamp_show(LAMP, &self->frame);

	EXPECT_STREQ("80\n", raw(CHIP, "0000 09 ffffffff +1"));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 2000));

	raw(CHIP, "0000 01 00000010 +1");
	EXPECT_NE(self->frame.level[0], pin(CHIP, 0));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 2000));

	/* Responder 1 moves to chain 9. */
	raw(CHIP, "0580 120001");
	EXPECT_NE(0x0400, model_register(CHIP, 0x1a));
	sleep_ms(2000);
	EXPECT_EQ(0x0400, model_register(CHIP, 0x1a));
}

TEST_HARNESS_MAIN
