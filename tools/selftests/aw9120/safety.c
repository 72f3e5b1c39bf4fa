// SPDX-License-Identifier: GPL-2.0
/*
 * What the AW9120's driver guarantees in noise, after a reset, and to other users
 * of its adapter.
 *
 * boards: aw9120-1 aw9120-1@bcm2835
 */
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "fixture.h"

/* Of a frame's bytes, this one is the first command's register. */
#define FIRST_REGISTER	1

TEST_F(lamp, another_user_of_the_adapter_waits_for_one_frame_at_most)
{
	int fd = open(text("/dev/%s", get(LAMP->wire, "device")), O_RDWR);
	int64_t frame_ns = lamp_frame_time(LAMP);
	pid_t load = load_start(LAMP, 1);
	uint8_t byte;

	ASSERT_EQ(0, ioctl(fd, I2C_SLAVE, 0x50));
	for (unsigned int i = 0; i < 20; i++) {
		int64_t began;

		sleep_ms(7);
		began = now();
		/* No device has that address, so this is over after one byte. */
		EXPECT_EQ(-1, read(fd, &byte, 1));
		ASSERT_LT(now() - began, frame_ns * 3 / 2);
	}
	load_stop(load);
	close(fd);
}

/* Sends a frame whose first command goes to @reg, with no poll to follow. */
static void misdirect_frame(struct lamp *lamp, struct frame *frame, uint8_t reg,
			    unsigned int bytes_before)
{
	postpone_poll(lamp, 10000);
	frame_random(lamp, frame);
	inject_wire(lamp, "flip host %02x %u", REG_CMDR ^ reg, bytes_before + FIRST_REGISTER);
	frame_write(lamp, frame);
}

static bool a_stray_current_is_undone(struct lamp *lamp, struct frame *frame,
				      unsigned int bytes_before)
{
	const char *model = lamp->chips[0].model;
	const char *right = strdupa(get(model, "currents"));

	put(model, "currents_peak", "0");
	misdirect_frame(lamp, frame, REG_IMAX1, bytes_before);
	sleep_ms(4);

	/* The stray word had 1s in reserved bits. */
	violations_forget(lamp);
	return strcmp(right, get(model, "currents_peak")) && !strcmp(right, get(model, "currents"));
}

TEST_F(lamp, once_noise_has_been_seen_a_stray_current_lasts_for_one_frame)
{
	lamp_light(LAMP, &self->frame);
	inject_wire(LAMP, "lose host");
	lamp_light(LAMP, &self->frame);
	EXPECT_TRUE(a_stray_current_is_undone(LAMP, &self->frame, 0));
}

TEST_F(lamp, with_write_protection_even_the_first_stray_current_lasts_for_one_frame)
{
	put(CHIP->dir, "write_protect", "1");
	lamp_light(LAMP, &self->frame);
	/* The address and three bytes open WPR. */
	EXPECT_TRUE(a_stray_current_is_undone(LAMP, &self->frame, 4));
}

TEST_F(lamp, fsync_repairs_a_setting_that_a_frame_has_damaged)
{
	static const uint8_t regs[] = { REG_GCR, REG_LER1, REG_CTRS1, REG_IMAX1 };

	for (unsigned int i = 0; i < COUNT_OF(regs); i++) {
		lamp_light(LAMP, &self->frame);
		misdirect_frame(LAMP, &self->frame, regs[i], 0);
		lamp_sync(LAMP);
		EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	}
	violations_forget(LAMP);
}

TEST_F(lamp, fsync_after_a_brownout_waits_until_the_pins_are_right)
{
	postpone_poll(LAMP, 10000);
	for (unsigned int ms = 0; ms <= 20; ms += 2) {
		lamp_light(LAMP, &self->frame);
		inject(CHIP, "brownout 2");
		sleep_ms(ms);
		/* Every other time there is nothing new to send. */
		if (ms % 4)
			frame_random(LAMP, &self->frame);
		lamp_show(LAMP, &self->frame);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
	}
}

TEST_HARNESS_MAIN
