// SPDX-License-Identifier: GPL-2.0
/*
 * What a description can say of L99LDLH32 chips, and what it may not.
 *
 * boards: tools/selftests/l99ldlh32/described.dts
 */
#include <fcntl.h>

#include "lib/fixture.h"

#define WEAK_CHIP		(&LAMP->chips[2])
#define FTP_CURRENT_IS(value)	"ledbus nvm dump bench.24 | grep -q '^current.0 *= " value "'"

/* In FTP: FS_OUT_EN of channels 0 to 7, and in the next byte DIN_MAP of channels 0 to 3 */
#define FTP_ALWAYS_ON		(1 * 16 + 9)

/* Starts the lamp with these two bytes in a chip's FTP, which lasts until the next start. */
static void boot_with(struct chip *chip, uint8_t always_on, uint8_t din_map)
{
	uint8_t bytes[] = { always_on, din_map }, before[sizeof(bytes)];
	int fd = open_in(chip->model, "nvm", O_RDWR);

	if (pread(fd, before, sizeof(before), FTP_ALWAYS_ON) < 0 ||
	    pwrite(fd, bytes, sizeof(bytes), FTP_ALWAYS_ON) < 0)
		fail("cannot write the model's memory");
	lamp_renew(chip->lamp);
	if (pwrite(fd, before, sizeof(before), FTP_ALWAYS_ON) < 0)
		fail("cannot restore the model's memory");
	close(fd);
}

TEST(wrong_descriptions_are_refused_with_their_cause)
{
	static const char * const refusals[][2] = {
		{ "odd-address", "/odd-address/chip@2: " },
		{ "no-wire", "/no-wire: can-controller or can-interface is missing" },
		{ "no-node", "/no-node: can-controller must refer to a node" },
		{ "bad-name", "/bad-name: can-interface is not the name of an interface" },
		{ "watchdog", "/watchdog: watchdog-timeout-ms cannot be set" },
		{ "blanking", "/blanking: st,blanking-us " },
		{ "taken", "taken: can0 serves another bus" },
	};

	for (unsigned int i = 0; i < COUNT_OF(refusals); i++) {
		EXPECT_TRUE(klog_has(refusals[i][1]));
		EXPECT_FALSE(exists("/sys/bus/platform/drivers/leds-l99ldlh32", refusals[i][0]));
	}
}

LAMP_FIXTURE(lamp, "bench");

TEST_F(lamp, an_odd_count_with_gaps_fills_its_chains)
{
	unsigned int broadcasts = 0, bytes = 0;
	struct packet packet;
	FILE *log;

	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);
	memset(self->frame.level + WEAK_CHIP->first + 1, 0, 30 * sizeof(uint16_t));
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 5));

	for (log = wire_open(LAMP); wire_next(log, &packet);) {
		broadcasts += packet.id >= 0x780;
		bytes += packet.id >= 0x780 ? packet.length : 0;
	}
	EXPECT_EQ(4, broadcasts);
	EXPECT_EQ(5 * 32, bytes);
}

TEST_F(lamp, a_chips_properties_win_over_the_buses)
{
	EXPECT_EQ(1000, model_number(&LAMP->chips[0], "pwm_hz"));
	EXPECT_EQ(400, model_number(&LAMP->chips[1], "pwm_hz"));
	EXPECT_EQ(1, model_register(&LAMP->chips[0], 0x15) >> 19 & 1);
	EXPECT_EQ(2, model_register(&LAMP->chips[0], 0x17) >> 27 & 7);
}

TEST_F(lamp, a_current_never_passes_its_limit_and_a_higher_one_in_ftp_is_told)
{
	lamp_renew(LAMP);
	EXPECT_EQ(1, klog_count("channel 0 has a fail-safe current of 5008 uA, above"));

	/* Its neighbours' broadcasts pass by while it starts again. */
	for (int i = 0; i < 5; i++) {
		inject(WEAK_CHIP, "brownout 2");
		lamp_play(LAMP, &self->frame, 100 + i);
	}
	ASSERT_TRUE(pin_shows(WEAK_CHIP, 0, self->frame.level[WEAK_CHIP->first], 500));
	EXPECT_TRUE(within("current", model_number(WEAK_CHIP, "highest_bus_microamp"), 1945, 2000));
}

TEST_F(lamp, limp_home_keeps_a_channel_that_is_always_on_to_its_limit)
{
	uint16_t currents[MAX_CHANNELS];

	boot_with(WEAK_CHIP, 0x01, 0x00);
	put(WEAK_CHIP->model, "currents_peak", "0");
	put(LAMP->dir, "mode", "limp-home");
	sleep_ms(300);

	EXPECT_STREQ("limp-home", get(WEAK_CHIP->dir, "state"));
	EXPECT_EQ(255, pin(WEAK_CHIP, 0));
	get_numbers(WEAK_CHIP->model, "currents_peak", currents, 32);
	EXPECT_TRUE(within("current", currents[0], 1945, 2000));
}

TEST_F(lamp, limp_home_keeps_din_from_a_channel_with_too_much_current_in_ftp)
{
	put(LAMP->dir, "deadman_ms", "20");
	ASSERT_TRUE(lamp_becomes(LAMP, "limp-home", 200));
	inject_all(LAMP, "pin din 1");
	sleep_ms(5);
	EXPECT_EQ(0, pin(WEAK_CHIP, 0));
	EXPECT_EQ(255, pin(&LAMP->chips[0], 0));
	inject_all(LAMP, "pin din 0");
}

TEST_F(lamp, a_chip_that_would_wake_too_bright_sleeps_only_when_the_host_goes)
{
	uint16_t currents[MAX_CHANNELS];
	long long trips;

	boot_with(WEAK_CHIP, 0x01, 0x00);
	trips = model_number(WEAK_CHIP, "watchdog_trips");
	put(WEAK_CHIP->model, "currents_peak", "0");
	put(LAMP->dir, "mode", "standby");
	EXPECT_TRUE(lamp_becomes(LAMP, "standby", 0));
	sleep_ms(300);
	EXPECT_EQ(0, pin(WEAK_CHIP, 0));
	put(LAMP->dir, "mode", "run");
	EXPECT_TRUE(pin_shows(WEAK_CHIP, 0, 255, 100));
	get_numbers(WEAK_CHIP->model, "currents_peak", currents, 32);
	EXPECT_TRUE(within("current", currents[0], 1945, 2000));

	put(LAMP->dir, "mode", "standby");
	lamp_unbind(LAMP);
	sleep_ms(300);
	EXPECT_STREQ("standby", model_state(WEAK_CHIP, "mode"));
	EXPECT_EQ(trips, model_number(WEAK_CHIP, "watchdog_trips"));
}

TEST_F(lamp, a_limit_on_a_channel_that_stays_dark_does_not_bar_fail_safe)
{
	boot_with(WEAK_CHIP, 0x02, 0x54);
	put(LAMP->dir, "mode", "limp-home");
	EXPECT_STREQ("limp-home", model_state(WEAK_CHIP, "mode"));
}

TEST_F(lamp, a_chip_found_in_bus_mode_keeps_its_level_and_hides_its_ftp)
{
	inject(WEAK_CHIP, "ftp-watchdog 200");
	lamp_renew(LAMP);
	inject(WEAK_CHIP, "ftp-watchdog 50");
	EXPECT_EQ(0, shell(FTP_CURRENT_IS("5.01 mA")));

	put(lamp_led_named(LAMP, "kept")->dir, "brightness", "77");
	lamp_sync(LAMP);
	history_forget(LAMP);
	lamp_unbind(LAMP);
	lamp_bind(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 200));

	EXPECT_EQ(77, get_number(lamp_led_named(LAMP, "kept")->dir, "brightness"));
	EXPECT_TRUE(pin_went(WEAK_CHIP, 31, "77"));
	EXPECT_EQ(0, shell(FTP_CURRENT_IS("unknown")));

	/* So its fail-safe currents may be too high. */
	put(LAMP->dir, "mode", "limp-home");
	EXPECT_STREQ("run", model_state(WEAK_CHIP, "mode"));
}

TEST_F(lamp, the_fault_pin_tells_sooner_than_a_feed)
{
	struct chip *chip = &LAMP->chips[0];

	put(LAMP->dir, "poll_ms", "10000");
	for (int i = 0; i < 4; i++) {
		inject(chip, "temp 180");
		sleep_ms(3);
		ASSERT_TRUE(gains(chip->dir, "faults", "thermal-shutdown", 0));
		inject(chip, "temp 25");
		ASSERT_TRUE(becomes(chip->dir, "faults", "none", 250));
		sleep_ms(110);
	}
}

TEST_HARNESS_MAIN
