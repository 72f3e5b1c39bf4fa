// SPDX-License-Identifier: GPL-2.0
/*
 * What the MAX25608's driver puts on the wire, and what it does when packets
 * are lost or damaged.
 *
 * boards: max25608c-3 max25608b-3
 */
#include <sys/wait.h>
#include <unistd.h>

#include "chip.h"

LAMP_FIXTURE(lamp, NULL);

/* Leaves the wire idle, so that the next bytes on it are the test's. */
static void stop_polling(struct lamp *lamp)
{
	put(lamp->dir, "poll_ms", "10000");
	sleep_ms(SETTLE_MS);
	wire_forget(lamp);
}

TEST_F(lamp, a_frame_streams_at_8e2_without_waiting)
{
	unsigned int longest = 0;
	struct duty_packets count;
	struct packet run;
	FILE *log;

	stop_polling(LAMP);
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));

	for (log = wire_open(LAMP); wire_next(log, &run);) {
		bool is_read = !run.from_host || run.data[1] & 1;

		ASSERT_STREQ(is_read && is_half_duplex(LAMP) ? "8E2:576000" : "8E2:950000",
			     run.format);
		if (run.from_host && run.length > longest)
			longest = run.length;
	}
	ASSERT_EQ(LAMP->length * 5, longest);

	/* Acknowledgements confirm a frame. Cluster calls have none, and are read back. */
	count = duty_packets(LAMP);
	ASSERT_EQ(is_half_duplex(LAMP) ? LAMP->length : 0, count.cluster_calls);
	ASSERT_EQ(count.cluster_calls, count.reads);
}

TEST_F(lamp, all_leds_to_one_level_is_one_call_and_one_read_a_chip)
{
	struct duty_packets count;

	stop_polling(LAMP);
	frame_fill(LAMP, &self->frame, 1234);
	lamp_show(LAMP, &self->frame);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));

	count = duty_packets(LAMP);
	ASSERT_EQ(1, count.writes);
	ASSERT_EQ(1, count.global_calls);
	ASSERT_EQ(LAMP->count, count.reads);
}

TEST_F(lamp, a_lost_global_call_is_not_confirmed)
{
	put(lamp_led(LAMP, 0)->dir, "brightness", "1234");
	lamp_sync(LAMP);
	stop_polling(LAMP);

	inject_wire(LAMP, "flip host 01 3");
	frame_fill(LAMP, &self->frame, 1234);
	lamp_show(LAMP, &self->frame);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
}

TEST_F(lamp, chips_that_show_the_same_share_global_calls)
{
	for (unsigned int i = 0; i < LAMP->length; i++)
		self->frame.level[i] = 100 + i % CHANNELS;
	lamp_show(LAMP, &self->frame);

	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
	ASSERT_EQ(CHANNELS, duty_packets(LAMP).writes);
}

TEST_F(lamp, leds_of_one_level_go_as_a_group)
{
	/* Group A for one chip, group B twice for the next, and one LED of the last */
	frame_fill(LAMP, &self->frame, 0);
	for (unsigned int channel = 0; channel < CHANNELS; channel++) {
		self->frame.level[channel] = 500;
		self->frame.level[CHANNELS + channel] = channel % 2 ? 600 : 700;
	}
	self->frame.level[2 * CHANNELS] = 800;
	lamp_show(LAMP, &self->frame);

	ASSERT_TRUE(pins_show(LAMP, &self->frame, 0));
	ASSERT_EQ(4, duty_packets(LAMP).writes);
}

TEST_F(lamp, a_bad_sync_is_followed_by_the_silence)
{
	int64_t last_end = 0, longest = 0;
	struct packet run;
	pid_t load;
	FILE *log;

	stop_polling(LAMP);
	inject_wire(LAMP, "flip host 03");
	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);
	put(LAMP->dir, "poll_ms", "100");

	/* Frames keep the chips deaf for ever, unless the driver holds them back. */
	load = load_start(LAMP, 1);
	sleep_ms(1);
	ASSERT_EQ(1, model_number(CHIP, "deaf"));
	sleep_ms(POLL_MS);
	ASSERT_EQ(0, model_number(CHIP, "deaf"));
	ASSERT_NE(0, pin(CHIP, 0));
	load_stop(load);

	for (log = wire_open(LAMP); wire_next(log, &run); last_end = run.end)
		if (last_end && run.start - last_end > longest)
			longest = run.start - last_end;
	ASSERT_TRUE(within("silence", longest, 35 * MS, 40 * MS));
	ASSERT_EQ(0, lamp_statistic(LAMP, "recoveries"));
}

TEST_F(lamp, a_request_that_breaks_off_shows_limp_home_only_for_a_moment)
{
	struct history history;

	stop_polling(LAMP);
	inject_wire(LAMP, "lose host 3");
	ASSERT_EQ(8, get_number(CHIP->dir, "bin"));

	history = pin_history(last_chip(LAMP), 0);
	ASSERT_EQ(3, history.count);
	ASSERT_EQ(TOP, history.samples[1].level[0]);
	ASSERT_TRUE(within("flash", history.samples[2].ns - history.samples[1].ns, 0, 2 * MS));
}

TEST_F(lamp, one_poll_takes_all_chips_out_of_an_rx_timeout)
{
	int64_t ended = 0;

	inject_all(LAMP, "uart-error 0x80");
	sleep_ms(POLL_MS);

	for_each_chip(chip, LAMP) {
		ASSERT_TRUE(pin_went(chip, 0, "0 4095 0"));
		ended = ended ?: pin_history(chip, 0).samples[2].ns;
		ASSERT_EQ(ended, pin_history(chip, 0).samples[2].ns);
	}
}

TEST_F(lamp, the_last_chip_keeps_moving_in_noise)
{
	put(LAMP->wire, "noise_ppm", "2000");
	lamp_play(LAMP, &self->frame, 1000);
	put(LAMP->wire, "noise_ppm", "0");

	/* A byte in 500 is spoilt, so about 6 ms of frames come between two silences. */
	ASSERT_GE(pin_history(last_chip(LAMP), CHANNELS - 1).count, 25);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 2000));
}

/* Two wrong bits keep the parity, and bits seven apart keep the CRC. */
TEST_F(lamp, a_damaged_level_that_passes_the_crc_is_repaired)
{
	stop_polling(LAMP);
	inject_wire(LAMP, "flip host 81 3");
	put(lamp_led(LAMP, 5)->dir, "brightness", "%u", 0x400);
	ASSERT_TRUE(pin_shows(CHIP, 5, 0x481, SETTLE_MS));

	put(LAMP->dir, "poll_ms", "100");
	ASSERT_TRUE(pin_shows(CHIP, 5, 0x400, 1500));
}

TEST_F(lamp, a_damaged_setting_that_passes_the_crc_is_written_again)
{
	put(lamp_led(LAMP, 0)->dir, "brightness", "77");
	lamp_sync(LAMP);
	stop_polling(LAMP);

	/* One read comes before the write, whose low byte then bypasses channels 0 and 7. */
	inject_wire(LAMP, "flip host 81 7");
	set(CHIP, "bypassed_channels", "4");
	ASSERT_TRUE(pin_went(CHIP, 0, "0 77 0 77"));
	ASSERT_EQ(1 << 4, model_register(CHIP, CNFG_OPEN_OVRD));
}

TEST_F(lamp, a_damaged_reply_that_passes_the_crc_reports_no_fault)
{
	stop_polling(LAMP);
	/* In STAT_GEN, that is two faults. The bytes of an echo count as the chip's. */
	inject_wire(LAMP, "flip chip 81 %d", is_half_duplex(LAMP) ? 5 : 1);
	put(LAMP->dir, "poll_ms", "100");
	sleep_ms(2 * POLL_MS);

	ASSERT_EQ(0, lamp_statistic(LAMP, "checksum_errors") + lamp_statistic(LAMP, "timeouts"));
	for_each_chip(chip, LAMP)
		ASSERT_STREQ("none", get(chip->dir, "faults_latched"));
}

TEST_F(lamp, any_stray_write_leaves_the_pins_right_within_two_seconds)
{
	static const uint16_t strays[][2] = {
		{ SW_GO, 0 }, { CNFG_UART, 0x042 }, { CNFG_OPEN_OVRD, 0x0f0 },
		{ PWM_GRPA_DUTY, 0x123 }, { PWM1 + 11, 0x1000 },
	};

	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);

	for (unsigned int i = 0; i < COUNT_OF(strays); i++) {
		unsigned long good = model_register(CHIP, CNFG_UART);

		inject(CHIP, "stray-write %u %u", strays[i][0], strays[i][1]);
		sleep_ms(1900);
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 0))
			TH_LOG("after a write to register %#x", strays[i][0]);
		ASSERT_EQ(good, model_register(CHIP, CNFG_UART));
	}
}

TEST_F(lamp, stray_settings_are_put_back)
{
	static const uint8_t regs[] = {
		CNFG_WATCHDOG, CNFG_GROUPA, CNFG_MSK_GEN, CNFG_MSK_LED, LOW_DUTY_TH, PSFT_1 + 11,
	};

	for (unsigned int i = 0; i < COUNT_OF(regs); i++)
		inject(CHIP, "stray-write %u 5", regs[i]);
	sleep_ms(is_half_duplex(LAMP) ? 3500 : 1800);

	for (unsigned int i = 0; i < COUNT_OF(regs); i++)
		ASSERT_EQ(model_register(last_chip(LAMP), regs[i]), model_register(CHIP, regs[i]));
}

TEST_F(lamp, a_lost_level_is_repaired_while_another_led_keeps_the_wire_busy)
{
	stop_polling(LAMP);
	inject_wire(LAMP, "flip host 01 3");
	put(lamp_led(LAMP, 11)->dir, "brightness", "77");
	put(LAMP->dir, "poll_ms", "100");

	for (unsigned int step = 1; step <= 2 * POLL_MS / 5; step++) {
		put(lamp_led(LAMP, 0)->dir, "brightness", "%u", step);
		sleep_ms(5);
	}
	ASSERT_EQ(77, pin(CHIP, 11));
}

TEST_F(lamp, replies_with_another_crc_are_explained_and_can_be_accepted)
{
	bool explained, joined;

	inject(CHIP, "reply-crc bad");
	explained = becomes(CHIP->dir, "state", "offline", 1000);
	sleep_ms(1000);
	explained &= klog_count("set ignore_reply_crc") == 1;

	put(LAMP->dir, "ignore_reply_crc", "1");
	joined = becomes(CHIP->dir, "state", "online", 1000);
	inject(CHIP, "reply-crc good");

	ASSERT_TRUE(explained);
	ASSERT_TRUE(joined);
}

/* A USB adapter's delay depends on when its timer next fires. */
TEST_F(lamp, a_slow_port_may_be_slower_still_with_a_frames_acknowledgements)
{
	long long timeouts;

	if (is_half_duplex(LAMP))
		SKIP(return, "frames are not acknowledged");

	inject_wire(LAMP, "late 4000");
	sleep_ms(300);
	put(LAMP->dir, "poll_ms", "10000");
	sleep_ms(50);
	timeouts = lamp_statistic(LAMP, "timeouts");

	inject_wire(LAMP, "late 15000");
	lamp_light(LAMP, &self->frame);
	EXPECT_EQ(timeouts, lamp_statistic(LAMP, "timeouts"));
}

TEST_F(lamp, a_fade_that_waits_for_its_turn_is_turned_round_from_where_the_pin_is)
{
	struct chip *last = last_chip(LAMP);
	const char *led = lamp_led(LAMP, last->first)->dir;

	put(led, "brightness", "409");
	stop_polling(LAMP);
	history_forget(LAMP);

	/* All this is written while one packet is out, and so makes one frame. */
	put(lamp_led(LAMP, 0)->dir, "brightness", "1");
	sleep_until(now() + 10 * US);
	for (unsigned int i = 0; i < last->first; i++)
		put(lamp_led(LAMP, i)->dir, "brightness", "%u", 100 + i);
	put(led, "fade_ms", "19");
	put(led, "brightness", "%u", TOP);

	sleep_until(now() + 500 * US);
	ASSERT_STREQ("chip", get(led, "engine"));
	ASSERT_EQ(0, pin(last - 1, CHANNELS - 1));
	put(led, "fade_ms", "3000");
	put(led, "brightness", "1");
	sleep_ms(SETTLE_MS + 2);
	ASSERT_TRUE(pin_went(last, 0, "409 408"));
}

TEST_F(lamp, a_standby_that_fails_half_way_and_is_called_off_leaves_no_chip_dark)
{
	lamp_light(LAMP, &self->frame);

	/* A few lost packets are sent again, and many take the chip offline. Between, it fails. */
	for (unsigned int lost = 1; lost <= 16; lost++) {
		int64_t deadline = now() + SECOND;
		pid_t sleeper = fork();

		if (!sleeper)
			_exit(!!try_put(LAMP->dir, "mode", "standby"));

		/* The chip has stopped its PWM, and has yet to stop its watchdog. */
		while (model_register(CHIP, SW_GO)) {
			ASSERT_LT(now(), deadline);
			sleep_until(now() + 50 * US);
		}
		inject_wire(LAMP, "fail 1 %u", lost);
		put(LAMP->dir, "mode", "run");
		ASSERT_EQ(sleeper, waitpid(sleeper, NULL, 0));
		ASSERT_TRUE(pins_show(LAMP, &self->frame, 1000))
			TH_LOG("%u packets were lost", lost);
		inject_wire(LAMP, "heal");
		ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
	}
}

TEST_HARNESS_MAIN
