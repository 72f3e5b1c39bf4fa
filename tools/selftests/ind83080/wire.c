// SPDX-License-Identifier: GPL-2.0
/*
 * What the iND83080's frames cost, and how the driver takes a chip over.
 *
 * boards: ind83080-2
 */
#include "fixture.h"

#define MTP_SPEEDS	0x0f

TEST_F(lamp, a_break_costs_microseconds_and_not_a_jiffy)
{
	unsigned int widths = 0;
	int64_t last_end = 0;
	struct packet packet;
	FILE *log;

	lamp_play(LAMP, &self->frame, 50);
	lamp_sync(LAMP);

	log = wire_open(LAMP);
	while (wire_next(log, &packet)) {
		if (!packet.from_host || !packet.length)
			continue;

		ASSERT_TRUE(packet.has_break);
		if (command_of(&packet) == SINGLE_WRITE && address_of(&packet) == PWMWIDTH0)
			widths++;
		if (command_of(&packet) == BROADCAST_WRITE)
			ASSERT_TRUE(within("idle ns", packet.start - last_end, 0, 20 * US));
		last_end = packet.end;
	}
	ASSERT_GT(widths, 30);
}

/* A check needs an UPDATE of its own only if the period ends within the first one's 75 us. */
TEST_F(lamp, one_changed_level_is_one_packet_and_the_update)
{
	const unsigned int changes = 20;

	put(LAMP->dir, "poll_ms", "10000");
	for (unsigned int i = 0; i < changes; i++) {
		sleep_until((now() / PERIOD + 20) * PERIOD + i * PERIOD / changes);
		put(lamp_led(LAMP, i)->dir, "brightness", "%u", 100 + i);
	}
	ASSERT_TRUE(pin_shows(last_chip(LAMP), changes - 1 - CHANNELS, 99 + changes, SETTLE_MS));
	sleep_ms(100);

	EXPECT_EQ(changes, count_packets(LAMP, SINGLE_WRITE, PWMWIDTH0, UPDATE));
	EXPECT_EQ(changes, count_packets(LAMP, BROADCAST_WRITE, 0, UPDATE + 1));
	EXPECT_GE(1, count_packets(LAMP, SINGLE_WRITE, UPDATE, UPDATE + 1));
}

TEST_F(lamp, one_level_for_all_is_one_broadcast_and_the_update)
{
	frame_fill(LAMP, &self->frame, 1234);
	frame_write(LAMP, &self->frame);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));

	EXPECT_EQ(0, count_packets(LAMP, SINGLE_WRITE, PWMWIDTH0, UPDATE + 1));
	EXPECT_EQ(1, count_packets(LAMP, BROADCAST_WRITE, PWMWIDTH0, UPDATE));
	EXPECT_EQ(1, count_packets(LAMP, BROADCAST_WRITE, UPDATE, UPDATE + 1));
}

TEST_F(lamp, no_frame_is_lost_or_torn_at_the_slowest_pwm)
{
	unsigned int frames;

	put(CHIP->dir, "pwm_frequency", "153");
	sleep_ms(SETTLE_MS);
	history_forget(LAMP);
	frames = lamp_play(LAMP, &self->frame, 150);
	lamp_sync(LAMP);

	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
	for_each_chip(chip, LAMP) {
		EXPECT_EQ(frames, chip_history(chip).count - 1);
		EXPECT_EQ(0, model_number(chip, "torn_updates"));
	}
}

/* The widths read back right, so only the driver's account of UPDATEs can tell. */
TEST_F(lamp, a_lost_update_is_made_up_for)
{
	/* Past two packets of widths, and into the UPDATE */
	inject_wire(LAMP, "flip host 10 %u", 2 * 31 + 5);
	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);
	sleep_ms(SETTLE_MS);
	ASSERT_EQ(0, pin(CHIP, 0));
	ASSERT_EQ(self->frame.level[0], model_register(CHIP, PWMWIDTH0) & FULL);

	ASSERT_TRUE(pins_show(LAMP, &self->frame, 50));
}

TEST_F(lamp, a_slow_host_that_hears_itself_still_reads_the_longest_replies)
{
	lamp_unbind(LAMP);
	inject_wire(LAMP, "echo on");
	inject_wire(LAMP, "latency 250");
	lamp_bind(LAMP);

	EXPECT_TRUE(lamp_becomes(LAMP, "online", 500));
	lamp_play(LAMP, &self->frame, 50);
	EXPECT_EQ(0, try_lamp_sync(LAMP));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_EQ(0, try_get(chip_hwmon(CHIP), "temp4_input"));

	lamp_unbind(LAMP);
	inject_wire(LAMP, "echo off");
}

TEST_F(lamp, a_chip_in_limp_home_is_taken_over_without_a_fault)
{
	struct frame limp, dark = {};
	const struct frame *allowed[] = { &limp, &dark, &self->frame, NULL };

	boot_slowly(LAMP);
	ASSERT_STREQ("limp-home", model_state(CHIP, "mode"));

	lamp_bind(LAMP);
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);

	frame_defwidths(LAMP, &limp);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, SETTLE_MS));
	EXPECT_TRUE(pins_kept_to(LAMP, allowed));
	EXPECT_STREQ("run", model_state(CHIP, "mode"));
	EXPECT_STREQ("none", get(CHIP->dir, "faults_latched"));
}

TEST_F(lamp, after_a_watchdog_trip_the_levels_return_with_no_dark_moment)
{
	struct frame limp;

	light_up(LAMP, &self->frame);
	frame_defwidths(LAMP, &limp);
	inject_wire(LAMP, "cut");
	ASSERT_TRUE(pins_show(LAMP, &limp, WATCHDOG_MS + 10));
	inject_wire(LAMP, "heal");

	ASSERT_TRUE(pins_show(LAMP, &self->frame, 1000));
	EXPECT_TRUE(pins_kept_to(LAMP, (const struct frame *[]){ &limp, &self->frame, NULL }));
	EXPECT_TRUE(gains(CHIP->dir, "faults_latched", "watchdog", 0));
}

TEST_F(lamp, a_chip_that_wakes_at_any_other_rate_is_called_over)
{
	light_up(LAMP, &self->frame);

	for (unsigned int prescal = 1; prescal <= 5; prescal++) {
		mtp_program(CHIP, MTP_SPEEDS, prescal << 4 | 4);
		inject(CHIP, "brownout 2");
		sleep_ms(3);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 500));
		ASSERT_EQ(1000000, model_number(CHIP, "baud"));
		ASSERT_TRUE(becomes(CHIP->dir, "state", "online", RECOVERY_MS));
	}

	/* Its neighbour has heard all those rates. */
	EXPECT_EQ(1, chip_history(last_chip(LAMP)).count);
	EXPECT_TRUE(stays(last_chip(LAMP)->dir, "faults_latched", "none", 1300));
}

TEST_F(lamp, standby_stays_dark_beyond_the_watchdog_and_ends_with_no_flash)
{
	long long trips = model_number(CHIP, "watchdog_trips");
	struct frame dark = {};

	light_up(LAMP, &self->frame);
	put(LAMP->dir, "mode", "standby");
	sleep_ms(WATCHDOG_MS + 10);
	ASSERT_EQ(trips + 1, model_number(CHIP, "watchdog_trips"));
	ASSERT_TRUE(pins_show(LAMP, &dark, 0));

	put(LAMP->dir, "mode", "run");
	ASSERT_TRUE(pins_show(LAMP, &self->frame, RECOVERY_MS));
	EXPECT_TRUE(pins_kept_to(LAMP, (const struct frame *[]){ &dark, &self->frame, NULL }));
	EXPECT_STREQ("none", get(CHIP->dir, "faults_latched"));
}

TEST_F(lamp, acknowledgements_that_an_earlier_host_left_on_go_off)
{
	const char *debugfs = text("/sys/kernel/debug/ledbus/%s", basename(CHIP->dir));
	const unsigned int elins_ctrl = 0x404;

	EXPECT_EQ(-EINVAL, try_put(debugfs, "register", "ELINS_CTRL 0x01010021"));

	/* A broadcast of ACKENA, while the driver is silent */
	put(LAMP->dir, "mode", "standby");
	put(debugfs, "raw", "55 c4 04 04 21 be 29");
	sleep_ms(1);
	ASSERT_EQ(1, model_register(CHIP, elins_ctrl) & 1);

	put(LAMP->dir, "mode", "run");
	light_up(LAMP, &self->frame);
	EXPECT_EQ(0, model_register(CHIP, elins_ctrl) & 1);
}

TEST_HARNESS_MAIN
