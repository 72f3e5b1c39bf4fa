// SPDX-License-Identifier: GPL-2.0
/*
 * Writing the SA33756's MTP while the lamp is busy, and what the chip makes of it.
 *
 * boards: sa33756-2
 */
#include <sys/wait.h>

#include "fixture.h"

#define LHSW		0x10
#define MULTI_EN	0x20
#define ACKEN		0x40
#define SA_EN		0x04
#define LH_SA_SAME	0x08
#define SA_FLOW_BY_FS	0x40
#define TONINVERT	0x08
#define BAUD_250000	0x52

static int try_program(const struct chip *chip, const char *unlock, const struct image *image)
{
	put(chip->dir, "nvm_unlock", "%s", unlock);
	return write_image(text("/sys/bus/nvmem/devices/%s", basename(chip->dir)), "nvmem", image);
}

static bool program(const struct chip *chip, const char *unlock, const struct image *image)
{
	int error = try_program(chip, unlock, image);
	struct image found = stored(chip);

	if (error)
		return note("write: %s", strerror(-error));
	return !memcmp(&found, image, sizeof(found)) || note("the memory is not the image");
}

/* The longest time without a change of a chip's pins */
static int64_t longest_pause(const struct chip *chip)
{
	struct history history = chip_history(chip);
	int64_t longest = 0;

	for (unsigned int i = 1; i < history.count; i++)
		if (history.samples[i].ns - history.samples[i - 1].ns > longest)
			longest = history.samples[i].ns - history.samples[i - 1].ns;
	return longest;
}

TEST_F(lamp, only_the_image_is_stored_while_frames_and_triggers_run)
{
	struct image factory = stored(CHIP), image = factory;
	pid_t load = load_start(LAMP, 1);

	put(lamp_led(LAMP, 0)->dir, "trigger", "heartbeat");
	put(CHIP->dir, "pwm_frequency", "500");
	sleep_ms(10);
	history_forget(LAMP);

	image.byte[LHTON] = 0x80;
	EXPECT_TRUE(program(CHIP, "safe", &image));
	sleep_ms(20);
	load_stop(load);

	/* The driver leaves a storing chip alone for 500 ms. */
	EXPECT_TRUE(within("its pause", longest_pause(CHIP), 500 * MS, 550 * MS));
	EXPECT_TRUE(within("the other's", longest_pause(last_chip(LAMP)), 0, 8 * MS));

	put(lamp_led(LAMP, 0)->dir, "trigger", "none");
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	EXPECT_EQ(get_number(CHIP->dir, "pwm_frequency"), model_number(CHIP, "pwm_hz"));
	plant(CHIP, &factory);
}

TEST_F(lamp, a_standby_in_the_midst_of_a_store_ends_dark)
{
	struct image factory = stored(CHIP), image = factory;
	struct frame dark = {};
	int status;

	/* The chip shows an image's levels while it stores them. */
	image.byte[TON] = 0x80;
	put(LAMP->dir, "sleep_in_standby", "0");
	if (!fork())
		_exit(!program(CHIP, "force", &image));

	ASSERT_TRUE(pin_shows(CHIP, 0, 0x200, 100));
	interrupt_in(1000);
	EXPECT_EQ(-EINTR, try_put(LAMP->dir, "mode", "standby"));
	EXPECT_TRUE(wait(&status) > 0);
	/* The write has to report its success although the bus then falls asleep. */
	EXPECT_EQ(0, status);
	EXPECT_EQ(0, klog_count("may be damaged"));
	EXPECT_TRUE(pins_show(LAMP, &dark, 100));
	EXPECT_TRUE(lamp_becomes(LAMP, "standby", 100));
	EXPECT_EQ(0x80, stored(CHIP).byte[TON]);
	plant(CHIP, &factory);
}

TEST_F(lamp, a_chip_with_another_rate_in_its_memory_is_found_again)
{
	struct image factory = stored(CHIP), image = factory;

	image.byte[BAUD] = BAUD_250000;
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	EXPECT_TRUE(program(CHIP, "force", &image));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 50));

	inject(CHIP, "power off");
	inject(CHIP, "power on");
	EXPECT_EQ(250000, model_number(CHIP, "baud"));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 500));
	plant(CHIP, &factory);
}

TEST_F(lamp, a_stand_alone_chip_obeys_its_pin_and_not_the_wire)
{
	struct image factory = stored(CHIP), image = factory;

	image.byte[SYSCFG1] |= SA_EN | SA_FLOW_BY_FS;
	EXPECT_TRUE(program(CHIP, "force", &image));
	inject(CHIP, "brownout 2");
	EXPECT_TRUE(becomes(CHIP->dir, "state", "offline", 500));

	EXPECT_EQ(0, pin(CHIP, 5));
	inject(CHIP, "pin fs 1");
	EXPECT_EQ(TOP, pin(CHIP, 5));
	inject(CHIP, "pin fs 0");
	plant(CHIP, &factory);
}

TEST_F(lamp, an_image_that_turns_acknowledgements_on_is_stored)
{
	struct image factory = stored(CHIP), image = factory;

	image.byte[SYSCFG0] |= ACKEN;
	EXPECT_TRUE(program(CHIP, "safe", &image));
	lamp_light(LAMP, &self->frame);
	EXPECT_EQ(0, model_register(CHIP, SYSCFG0) & ACKEN);
	EXPECT_EQ(0, lamp_statistic(LAMP, "timeouts"));
	plant(CHIP, &factory);
}

TEST_F(lamp, storing_the_same_image_mends_a_memory_error_and_takes_in_no_level)
{
	struct image factory = stored(CHIP);

	lamp_light(LAMP, &self->frame);
	inject(CHIP, "mtp ecc-warning");
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "memory", 250));

	EXPECT_TRUE(program(CHIP, "safe", &factory));
	sleep_ms(20);
	EXPECT_EQ(0, memcmp(stored(CHIP).byte, factory.byte, MTP_SIZE));
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "none", 250));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	plant(CHIP, &factory);
}

TEST_F(lamp, the_other_chips_are_fed_through_a_long_store_at_another_rate)
{
	struct image factory = stored(CHIP), image = factory;
	struct chip *other = last_chip(LAMP);
	long long trips = model_number(other, "watchdog_trips");

	put(other->dir, "watchdog_ms", "65");
	put(LAMP->dir, "poll_ms", "5000");
	image.byte[BAUD] = BAUD_250000;
	inject(CHIP, "mtp fail");
	EXPECT_EQ(-EIO, try_program(CHIP, "force", &image));
	EXPECT_EQ(trips, model_number(other, "watchdog_trips"));
	plant(CHIP, &factory);
}

TEST_F(lamp, a_write_that_could_not_be_checked_is_refused_with_the_reason)
{
	long long writes = model_number(CHIP, "nvm_writes");
	struct image image = stored(CHIP);

	image.byte[SYSCFG0] |= LHSW;
	image.byte[SYSCFG1] |= LH_SA_SAME;
	EXPECT_EQ(-EINVAL, try_program(CHIP, "force", &image));
	EXPECT_TRUE(klog_has("LHSW with LH_SA_SAME"));

	image.byte[SYSCFG0] &= ~LHSW;
	put(LAMP->dir, "mode", "limp-home");
	EXPECT_EQ(-EBUSY, try_program(CHIP, "force", &image));
	EXPECT_TRUE(klog_has("its bus's mode is run"));
	EXPECT_EQ(writes, model_number(CHIP, "nvm_writes"));
}

TEST_F(lamp, the_register_file_reloads_the_memory_but_does_not_store_it)
{
	long long writes = model_number(CHIP, "nvm_writes");

	lamp_light(LAMP, &self->frame);
	EXPECT_EQ(-EPERM, try_put(debugfs_of(CHIP), "register", "MTP 0x96"));
	put(debugfs_of(CHIP), "register", "MTP 0x69");
	EXPECT_TRUE(pin_shows(CHIP, 0, 0, 1));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 250));
	EXPECT_EQ(writes, model_number(CHIP, "nvm_writes"));
}

TEST_F(lamp, settings_left_unsaid_come_from_the_memory)
{
	struct image factory = stored(CHIP), image = factory;

	image.byte[SYNC_CTRL] = 0x53;
	image.byte[LH_CONFIG] = 0x0a;
	boot_with(CHIP, &image);

	EXPECT_STREQ("output", get(CHIP->dir, "sync_pin"));
	EXPECT_STREQ("6", get(CHIP->dir, "sync_tolerance"));
	EXPECT_STREQ("dual-flash", get(CHIP->dir, "limp_home_effect"));
	EXPECT_EQ(0x53, model_register(CHIP, SYNC_CTRL));
	EXPECT_EQ(0x0a, model_register(CHIP, LH_CONFIG));
	plant(CHIP, &factory);
}

TEST_F(lamp, a_stored_inversion_turns_neither_brightness_nor_limp_home_round)
{
	struct image factory = stored(CHIP), image = factory;

	image.byte[SYSCFG2] |= TONINVERT;
	image.byte[LHTON] = 0xc0;
	boot_with(CHIP, &image);
	EXPECT_EQ(0, pin(CHIP, 0));
	lamp_light(LAMP, &self->frame);

	for (int invert = 0; invert < 2; invert++) {
		put(CHIP->dir, "pwm_invert", "%d", invert);
		inject(CHIP, "watchdog");
		EXPECT_EQ(TOP - 0x300, pin(CHIP, 0));
		EXPECT_EQ(TOP, pin(CHIP, 1));
		sleep_ms(300);
	}
	plant(CHIP, &factory);
}

/* With MULTI_EN stored, only SYSCFG2 tells of the reset, and the setting writes it. */
TEST_F(lamp, a_setting_written_just_after_a_reset_does_not_hide_it)
{
	struct image factory = stored(CHIP), image = factory;

	image.byte[SYSCFG0] |= MULTI_EN;
	boot_with(CHIP, &image);
	lamp_light(LAMP, &self->frame);

	inject(CHIP, "power off");
	inject(CHIP, "power on");
	put(CHIP->dir, "phase_edge", "turn-off");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 250));
	EXPECT_TRUE(gains(CHIP->dir, "faults_latched", "reset", 0));
	plant(CHIP, &factory);
}

TEST_F(lamp, a_chip_swapped_for_one_with_another_rate_is_found)
{
	struct image factory = stored(CHIP), image = factory;

	lamp_light(LAMP, &self->frame);
	image.byte[BAUD] = BAUD_250000;
	inject(CHIP, "power off");
	plant(CHIP, &image);
	inject(CHIP, "power on");
	EXPECT_TRUE(becomes(CHIP->dir, "state", "offline", 500));
	EXPECT_TRUE(becomes(CHIP->dir, "state", "online", 4000));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	plant(CHIP, &factory);
}

TEST_F(lamp, only_settings_that_the_user_has_not_made_follow_a_new_memory)
{
	struct image factory = stored(CHIP), image = factory;

	/* Both are what the memory holds now, so only the writes set them apart. */
	put(CHIP->dir, "pwm_frequency", "%s", get(CHIP->dir, "pwm_frequency"));
	put(chip_hwmon(CHIP), "temp1_crit", "160000");

	image.byte[SYSCFG0] = 0x03;
	image.byte[SYSCFG3] |= 0x18;
	image.byte[PWMDIV] = 0x20;
	EXPECT_TRUE(program(CHIP, "safe", &image));
	inject(CHIP, "brownout 2");
	sleep_ms(300);
	EXPECT_EQ(131, model_number(CHIP, "watchdog_ms"));
	EXPECT_EQ(131, get_number(CHIP->dir, "watchdog_ms"));
	EXPECT_EQ(factory.byte[PWMDIV], model_register(CHIP, PWMDIV));
	EXPECT_EQ(factory.byte[SYSCFG3], model_register(CHIP, SYSCFG3));

	inject(CHIP, "swap %d 0x05 %d 0x00", SYSCFG0, SLEW);
	sleep_ms(300);
	EXPECT_EQ(262, model_number(CHIP, "watchdog_ms"));
	EXPECT_EQ(0, model_register(CHIP, SLEW));
	plant(CHIP, &factory);
}

TEST_HARNESS_MAIN
