// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756 under other readings of its datasheet, beyond giving light.
 *
 * boards: sa33756-2
 */
#include "lib/readings.h"
#include "sa33756/fixture.h"

#define LH_SA_SAME	0x08
#define PARLED_ALL	0x03

static bool stores(const struct chip *chip, const struct image *image)
{
	struct image found;
	int error;

	put(chip->dir, "nvm_unlock", "safe");
	error = write_image(text("/sys/bus/nvmem/devices/%s", basename(chip->dir)), "nvmem", image);
	if (error)
		return note("write: %s", strerror(-error));

	/* A store that is still going on would take in the levels now. */
	sleep_ms(500);
	found = stored(chip);
	return !memcmp(&found, image, sizeof(found)) || note("the memory is not the image");
}

TEST_F(lamp, a_slow_store_takes_in_no_level_however_the_chip_goes_about_it)
{
	static const char *const readings[] = {
		"mtp-store-ms=450", "mtp-store-deaf mtp-store-ms=450",
		"mtp-store-at-end mtp-store-ms=450", "command-registers",
	};
	struct image factory = stored(CHIP), image = factory;

	lamp_light(LAMP, &self->frame);
	for (unsigned int i = 0; i < COUNT_OF(readings); i++) {
		play_readings(LAMP, readings[i]);
		/* MTP matches the image as soon as its first bytes are stored. */
		image.byte[PWMDIV]++;
		EXPECT_TRUE(stores(CHIP, &image));
		EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	}

	play_readings(LAMP, "mtp-store-ms=900");
	put(LAMP->dir, "mtp_store_ms", "1000");
	image.byte[PWMDIV]++;
	EXPECT_TRUE(stores(CHIP, &image));

	play_readings(LAMP, "");
	plant(CHIP, &factory);
}

TEST_F(lamp, a_chip_that_limps_in_silence_is_found_without_parting_its_strings)
{
	struct image factory = stored(CHIP), image = factory;

	image.byte[SYSCFG1] = LH_SA_SAME | PARLED_ALL;
	image.byte[LHTON] = 0x80;
	lamp_unbind(LAMP);
	plant(CHIP, &image);
	inject(CHIP, "brownout 2");
	sleep_ms(1200);
	EXPECT_EQ(0x200, pin(CHIP, 4));

	history_forget(LAMP);
	lamp_bind(LAMP);
	EXPECT_TRUE(lamp_becomes(LAMP, "online", 200));

	struct history history = chip_history(CHIP);

	for (unsigned int i = 0; i < history.count; i++)
		EXPECT_EQ(history.samples[i].level[0], history.samples[i].level[4]);

	/* With PARLED at 0 for a moment, the registers' own values would be the only sign. */
	FILE *log = wire_open(LAMP);
	struct packet run;

	while (wire_next(log, &run))
		EXPECT_FALSE(run.from_host && memmem(run.data, run.length, "\x20\x20\x01\x00", 4));
	plant(CHIP, &factory);
}

TEST_F(lamp, a_start_ends_a_hidden_limp_home_and_does_not_flash_without_one)
{
	play_readings(LAMP, "limp-home-flag-edge");
	put(CHIP->dir, "limp_home_brightness", "1023");
	lamp_light(LAMP, &self->frame);

	history_forget(LAMP);
	put(CHIP->dir, "restart", "1");
	lamp_sync(LAMP);
	EXPECT_TRUE(no_flash(LAMP, ALWAYS(&self->frame)));

	inject(CHIP, "watchdog");
	EXPECT_EQ(TOP, pin(CHIP, 0));
	put(CHIP->dir, "restart", "1");
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 50));
	inject(CHIP, "watchdog");
	EXPECT_EQ(TOP, pin(CHIP, 0));
	play_readings(LAMP, "");
}

TEST_F(lamp, a_short_watchdog_holds_although_only_its_own_packets_feed_it)
{
	long long trips = model_number(last_chip(LAMP), "watchdog_trips");

	play_readings(LAMP, "shared-watchdog");
	for_each_chip(chip, LAMP)
		put(chip->dir, "watchdog_ms", "65");
	put(LAMP->dir, "poll_ms", "5000");
	for (int i = 0; i < 50; i++) {
		put(lamp_led(LAMP, 0)->dir, "brightness", "%d", i);
		sleep_ms(10);
	}
	EXPECT_EQ(trips, model_number(last_chip(LAMP), "watchdog_trips"));
	play_readings(LAMP, "");
}

TEST_F(lamp, strings_in_parallel_get_the_level_and_phase_of_their_leader)
{
	play_readings(LAMP, "parallel");
	put(CHIP->dir, "parallel_strings", "two-pairs");
	put(lamp_led(LAMP, 1)->dir, "brightness", "301");
	put(lamp_led(LAMP, 10)->dir, "brightness", "702");
	put(lamp_led(LAMP, 14)->dir, "brightness", "5");
	lamp_sync(LAMP);

	EXPECT_EQ(301, pin(CHIP, 5));
	EXPECT_EQ(702, pin(CHIP, 14));
	EXPECT_EQ(model_register(CHIP, PS + 1), model_register(CHIP, PS + 6));
	sleep_ms(4000);
	EXPECT_EQ(0, lamp_statistic(LAMP, "retries"));
	play_readings(LAMP, "");
}

TEST_F(lamp, a_dim_led_is_not_called_shorted_below_the_given_level)
{
	const char *led = lamp_led(LAMP, 0)->dir;

	play_readings(LAMP, "dim-led");
	put(led, "brightness", "1");
	EXPECT_TRUE(becomes(led, "faults", "short", 300));
	put(CHIP->dir, "short_min_brightness", "4");
	EXPECT_TRUE(becomes(led, "faults", "unchecked", 500));

	put(led, "brightness", "4");
	inject(CHIP, "short 0");
	EXPECT_TRUE(becomes(led, "faults", "short", 300));
	play_readings(LAMP, "");
}

TEST_F(lamp, the_search_at_other_rates_can_be_turned_off)
{
	for (int search = 1; search >= 0; search--) {
		bool other_rate = false;
		struct packet run;
		FILE *log;

		put(LAMP->dir, "rate_search", "%d", search);
		inject(CHIP, "power off");
		wire_forget(LAMP);
		sleep_ms(4000);
		for (log = wire_open(LAMP); wire_next(log, &run);)
			other_rate |= run.length > 1 && !strstr(run.format, ":1000000");
		EXPECT_EQ(search, other_rate);
	}
}

TEST_F(lamp, the_log_points_to_the_crc_when_no_chip_gives_a_good_reply)
{
	lamp_unbind(LAMP);
	play_readings(LAMP, "crc-reply-header");
	lamp_bind(LAMP);
	sleep_ms(5000);
	EXPECT_TRUE(klog_has("ledbus scan finds the silergy,crc-* properties"));

	put(LAMP->dir, "crc_reply_covers", "header");
	EXPECT_TRUE(lamp_becomes(LAMP, "online", 1000));
	lamp_unbind(LAMP);
	play_readings(LAMP, "");
	lamp_bind(LAMP);
}

TEST_F(lamp, packets_with_a_wrong_crc_are_counted)
{
	sleep_ms(200);
	for (int i = 0; i < 3; i++)
		put(debugfs_of(CHIP), "raw", "20 64 1c ff 00 00 00 03 00 00");
	EXPECT_TRUE(becomes(CHIP->dir, "statistics/crc_errors", "3", 250));
	EXPECT_EQ(0, get_number(last_chip(LAMP)->dir, "statistics/crc_errors"));
	violations_forget(LAMP);
}

TEST_HARNESS_MAIN
