// SPDX-License-Identifier: GPL-2.0
/*
 * What the iND83080's MTP decides, and what happens when it is damaged.
 *
 * boards: ind83080-2
 */
#include "fixture.h"

#define MTP_LOAD1	0x02
#define MTP_SPEEDS	0x0f
#define MTP_CURVE(n)	(0x10 + 8 * (n))
#define MTP_DEFWIDTH	0x5c
#define MTP_SEL_PWM_SW	0x65
#define MTP_SAM		0x70

/* The chip loads its MTP, and the driver reads what it needs of it. */
static void reload(struct chip *chip)
{
	inject(chip, "bor");
	sleep_ms(2 * RECOVERY_MS);
}

static bool nvmem_holds(const struct chip *chip, const uint8_t *wanted)
{
	int fd = open_in(text("/sys/bus/nvmem/devices/%s", basename(chip->dir)), "nvmem", O_RDONLY);
	uint8_t found[MTP_SIZE];
	ssize_t length = read(fd, found, sizeof(found));

	close(fd);
	if (length != MTP_SIZE)
		return note("nvmem gave %zd bytes: %m", length);
	for (unsigned int i = 0; i < MTP_SIZE; i++)
		if (found[i] != wanted[i])
			return note("byte %#x is %#x, not %#x", i, found[i], wanted[i]);
	return true;
}

/* The freezer sends one too, and on a busy and noisy wire these reads take seconds. */
TEST_F(lamp, a_signal_ends_a_long_read)
{
	const char *name = basename(CHIP->dir);

	interrupt_in(1000);
	EXPECT_EQ(-EINTR, try_get(text("/sys/bus/nvmem/devices/%s", name), "nvmem"));
	interrupt_in(1000);
	EXPECT_EQ(-EINTR, try_get(text("/sys/kernel/debug/ledbus/%s", name), "registers"));
	interrupt_in(1000);
	EXPECT_EQ(-EINTR, try_get(CHIP->dir, "smart_curves"));
}

TEST_F(lamp, the_limp_home_levels_are_those_in_mtp)
{
	mtp_program(CHIP, MTP_DEFWIDTH, 0xf0);
	reload(CHIP);
	EXPECT_STREQ("0 4095 819 1092 1365 1638 1911 2184 2457 2730 3003 3276",
		     get(CHIP->dir, "limp_home_brightness"));
	EXPECT_GT(0, try_put(CHIP->dir, "limp_home_brightness", "0"));

	inject_wire(LAMP, "cut");
	sleep_ms(WATCHDOG_MS + 10);
	EXPECT_STREQ(get(CHIP->model, "outputs"), get(CHIP->dir, "limp_home_brightness"));
}

TEST_F(lamp, a_chip_keeps_the_frequency_in_its_mtp)
{
	mtp_program(CHIP, MTP_SPEEDS, 9);
	boot_slowly(LAMP);
	lamp_bind(LAMP);
	light_up(LAMP, &self->frame);

	EXPECT_EQ(244, model_number(CHIP, "pwm_hz"));
	EXPECT_EQ(244, get_number(CHIP->dir, "pwm_frequency"));
	EXPECT_EQ(488, get_number(last_chip(LAMP)->dir, "pwm_frequency"));
}

TEST_F(lamp, without_its_load_code_a_chip_has_no_curves_and_limps_dark)
{
	mtp_program(CHIP, MTP_LOAD1, 0);
	reload(CHIP);

	EXPECT_STREQ("0 0 0 0 0 0 0 0 0 0 0 0", get(CHIP->dir, "limp_home_brightness"));
	EXPECT_STREQ("none", get(CHIP->dir, "smart_curves"));
	EXPECT_EQ(0, try_put(CHIP->dir, "effect", "smart"));
	EXPECT_TRUE(klog_has("has no load code for the curves"));
	EXPECT_EQ(0, shell("ledbus nvm curves bench.0 2>&1 | grep -q 'has dark ones'"));
}

TEST_F(lamp, the_curves_follow_a_reset_before_any_poll_has_read_the_memory)
{
	put(LAMP->dir, "poll_ms", "10000");
	mtp_program(CHIP, MTP_LOAD1, 0);
	inject(CHIP, "bor");
	sleep_ms(SETTLE_MS);

	put(CHIP->dir, "restart", "1");
	ASSERT_TRUE(gains(CHIP->dir, "faults_latched", "reset", WATCHDOG_MS));
	EXPECT_STREQ("none", get(CHIP->dir, "smart_curves"));
}

TEST_F(lamp, a_block_in_parallel_follows_its_source_and_reads_unchecked)
{
	/* Block 1 takes the PWM of block 0. */
	mtp_program(CHIP, MTP_SEL_PWM_SW, 0xe0);
	reload(CHIP);
	frame_fill(LAMP, &self->frame, 2000);
	self->frame.level[1] = 3000;
	lamp_show(LAMP, &self->frame);

	EXPECT_TRUE(pin_shows(CHIP, 4, 3000, SETTLE_MS));
	EXPECT_TRUE(becomes(lamp_led(LAMP, 1)->dir, "faults", "none", 250));
	EXPECT_STREQ("unchecked", get(lamp_led(LAMP, 4)->dir, "faults"));
	EXPECT_STREQ("273 546 819 273 546 819 1911 2184 2457 2730 3003 3276",
		     get(CHIP->dir, "limp_home_brightness"));
}

TEST_F(lamp, all_of_it_is_read_right_through_noise_while_frames_go_on)
{
	long long frames = lamp_statistic(LAMP, "frames");
	uint8_t image[MTP_SIZE];
	pid_t load;

	for (unsigned int i = 0; i < MTP_SIZE; i++)
		image[i] = random_below(256);
	mtp_access(CHIP, O_WRONLY, 0, image, MTP_SIZE);

	load = load_start(LAMP, 1);
	put(LAMP->wire, "noise_ppm", "2000");
	EXPECT_TRUE(nvmem_holds(CHIP, image));
	load_stop(load);
	EXPECT_GT(lamp_statistic(LAMP, "frames"), frames + 50);
}

TEST_F(lamp, a_corrected_bit_is_a_fault_until_all_has_been_read_without_one)
{
	inject(CHIP, "ecc 0x90 1");
	EXPECT_TRUE(nvmem_holds(CHIP, self->mtp));
	EXPECT_STREQ("ecc-corrected", get(CHIP->dir, "nvm_status"));
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "memory", 250));

	inject(CHIP, "ecc 0x90 0");
	EXPECT_TRUE(nvmem_holds(CHIP, self->mtp));
	EXPECT_STREQ("ok", get(CHIP->dir, "nvm_status"));
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "none", 250));
}

TEST_F(lamp, anyone_can_list_and_plot_the_curves_and_a_damaged_one_is_unknown)
{
	const char *as_nobody = "setpriv --reuid=65534 --regid=65534 --clear-groups";

	inject(CHIP, "ecc %u 2", MTP_CURVE(2) + 5);
	EXPECT_STREQ("0 4095 4095 0\n4095 -4096 -4096 0\nunknown\n4095 0 -47 -16\n"
		     "0 0 4095 -10\n0 0 4080 -16\n4095 0 0 0\n1024 0 0 0",
		     get(CHIP->dir, "smart_curves"));

	/* The folder that holds the tool may be closed to others. */
	EXPECT_EQ(0, shell("cp $(command -v ledbus) /run"));
	EXPECT_EQ(0, shell("%s /run/ledbus nvm curves --plot bench.0 >/run/curves", as_nobody));
	EXPECT_EQ(0, shell("grep -Eq '^ +1 +4095 +-0.0625000 +-0.0625000 .* 15$' /run/curves"));
	EXPECT_EQ(0, shell("grep -Eq '^ +2 +unknown' /run/curves"));
	EXPECT_EQ(0, shell("grep -Eq '^ 1092 [|][*]{64}$' /run/curves"));
	inject(CHIP, "ecc %u 0", MTP_CURVE(2) + 5);
}

/* The neighbour goes on, and the memory can still be read to find the cause. */
static bool disobeys(struct lamp *lamp, struct frame *frame)
{
	frame_random(lamp, frame);
	frame_write(lamp, frame);
	return becomes(lamp->chips->dir, "state", "limp-home", 500) &&
	       stays(lamp->chips->dir, "state", "limp-home", 500) &&
	       pin_shows(last_chip(lamp), 0, frame->level[CHANNELS], 0) &&
	       !try_get(lamp->chips->dir, "smart_curves");
}

TEST_F(lamp, a_chip_in_safe_mode_is_reported_and_joins_after_a_good_reset)
{
	inject(CHIP, "ecc %u 2", MTP_SPEEDS);
	reload(CHIP);
	EXPECT_EQ(1, model_number(CHIP, "safe_mode"));
	EXPECT_TRUE(disobeys(LAMP, &self->frame));
	EXPECT_STREQ("memory", get(CHIP->dir, "faults"));
	EXPECT_STREQ(get(CHIP->model, "outputs"), get(CHIP->dir, "limp_home_brightness"));

	inject(CHIP, "ecc %u 0", MTP_SPEEDS);
	inject(CHIP, "bor");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 1000));
	EXPECT_TRUE(becomes(CHIP->dir, "faults", "none", 250));
}

TEST_F(lamp, a_chip_in_standalone_mode_is_reported_and_still_follows_its_pins)
{
	mtp_program(CHIP, MTP_SAM, 0x80);
	reload(CHIP);
	ASSERT_TRUE(disobeys(LAMP, &self->frame));

	inject(CHIP, "pin s_mode1 1");
	EXPECT_TRUE(pin_shows(CHIP, CHANNELS - 1, FULL, 500));
	inject(CHIP, "pin s_mode1 0");

	mtp_program(CHIP, MTP_SAM, 0);
	inject(CHIP, "bor");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 1000));
}

TEST_F(lamp, the_frequency_follows_a_new_memory_unless_the_user_has_set_it)
{
	mtp_program(CHIP, 0x0f, 0x03);
	inject(CHIP, "brownout 2");
	sleep_ms(RECOVERY_MS);
	EXPECT_EQ(610, model_number(CHIP, "pwm_hz"));
	EXPECT_EQ(610, get_number(CHIP->dir, "pwm_frequency"));

	put(CHIP->dir, "pwm_frequency", "610");
	inject(CHIP, "swap 0x0f 0x02");
	sleep_ms(RECOVERY_MS);
	EXPECT_EQ(610, model_number(CHIP, "pwm_hz"));
}

TEST_HARNESS_MAIN
