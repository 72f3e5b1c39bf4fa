// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's settings, its standby, and its messages.
 *
 * boards: aw9120-1 aw9120-1@bcm2835
 */
#include "fixture.h"

TEST_F(lamp, curve_frequency_and_currents_reach_the_chip_and_change_no_level)
{
	static const char *const curves[] = { "log-e", "log-10", "linear" };
	uint16_t currents[CHANNELS];

	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);
	history_forget(LAMP);

	for (unsigned int i = 0; i < COUNT_OF(curves); i++) {
		put(CHIP->dir, "dimming_curve", "%s", curves[i]);
		EXPECT_STREQ(curves[i], model_state(CHIP, "curve"));
		EXPECT_STREQ(i == 2 ? "linear" : "non-linear", get(LAMP->dir, "scale"));
	}

	EXPECT_EQ(244, model_number(CHIP, "pwm_hz"));
	put(CHIP->dir, "pwm_frequency", "130");
	EXPECT_EQ(122, model_number(CHIP, "pwm_hz"));
	EXPECT_EQ(122, get_number(CHIP->dir, "pwm_frequency"));

	put(LED(1), "current_microamp", "24500");
	put(LED(19), "current_microamp", "13999");
	EXPECT_EQ(10500, get_number(LED(19), "current_microamp"));
	EXPECT_NE(0, try_put(LED(0), "current_microamp", "24501"));
	ASSERT_EQ(CHANNELS, get_numbers(CHIP->model, "currents", currents, CHANNELS));
	for (unsigned int i = 0; i < CHANNELS; i++)
		EXPECT_EQ(i == 1 ? 24500 : i == 19 ? 10500 : 3500, currents[i]);
	EXPECT_EQ(1, chip_history(CHIP).count);
}

TEST_F(lamp, the_chip_rests_while_it_is_dark_and_nothing_runs)
{
	EXPECT_STREQ("standby", model_state(CHIP, "mode"));

	put(LED(0), "brightness", "1");
	sleep_ms(2 * POLL_MS);
	EXPECT_STREQ("run", model_state(CHIP, "mode"));
	put(LED(0), "brightness", "0");
	sleep_ms(2 * POLL_MS);
	EXPECT_STREQ("standby", model_state(CHIP, "mode"));
	EXPECT_STREQ("online", get(CHIP->dir, "state"));

	put(LED(1), "trigger", "pattern");
	put(LED(1), "hw_pattern", "0 1000 0 0 9 100 9 0");
	sleep_ms(5 * POLL_MS);
	EXPECT_STREQ("run", model_state(CHIP, "mode"));
	put(LED(1), "trigger", "none");
	sleep_ms(2 * POLL_MS);
	EXPECT_STREQ("standby", model_state(CHIP, "mode"));
	EXPECT_STREQ("none", get(CHIP->dir, "faults_latched"));
}

TEST_F(lamp, a_reset_in_standby_is_noticed)
{
	inject(CHIP, "brownout 2");
	EXPECT_TRUE(gains(CHIP->dir, "faults_latched", "reset", 2 * POLL_MS));
}

TEST_F(lamp, a_frame_is_one_transfer)
{
	static struct packet packet;
	unsigned int count = 0;
	int64_t end = 0;
	FILE *log;

	put(LED(0), "brightness", "255");
	lamp_sync(LAMP);
	wire_forget(LAMP);
	frame_random(LAMP, &self->frame);
	frame_write(LAMP, &self->frame);
	ASSERT_TRUE(pins_show(LAMP, &self->frame, 5));

	/* Between two transfers the wire rests for the controller's latency. */
	for (log = wire_open(LAMP); wire_next(log, &packet); end = packet.end)
		if (packet.data[0] == REG_CMDR && count++)
			EXPECT_EQ(end, packet.start);
	EXPECT_EQ(CHANNELS, count);
}

TEST_F(lamp, one_level_for_all_is_one_command)
{
	put(LED(0), "brightness", "255");
	lamp_sync(LAMP);
	wire_forget(LAMP);
	frame_fill(LAMP, &self->frame, 77);
	lamp_show(LAMP, &self->frame);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_EQ(1, words_written(LAMP));
}

/* The third byte of a command has its channel. */
TEST_F(lamp, a_command_that_reaches_the_wrong_channel_is_mended)
{
	frame_random(LAMP, &self->frame);
	lamp_show(LAMP, &self->frame);

	inject_wire(LAMP, "flip host 04 2");
	put(LED(1), "brightness", "255");
	self->frame.level[1] = 255;
	ASSERT_TRUE(pin_shows(CHIP, 5, 255, 5));
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 50));
	EXPECT_EQ(1, lamp_statistic(LAMP, "checksum_errors"));
}

TEST_F(lamp, a_still_channel_is_mended_while_others_never_pause)
{
	put(LED(19), "brightness", "100");
	lamp_sync(LAMP);

	/* Channel 3's command, the fourth of the frame, goes to channel 19. */
	inject_wire(LAMP, "flip host 10 14");
	frame_fill(LAMP, &self->frame, KEEP);
	for (unsigned int i = 1; i < 70; i++) {
		for (unsigned int channel = 0; channel < 8; channel++)
			self->frame.level[channel] = i + channel;
		frame_write(LAMP, &self->frame);
		sleep_ms(10);
		if (i == 1)
			ASSERT_EQ(4, pin(CHIP, 19));
	}
	EXPECT_EQ(100, pin(CHIP, 19));
}

TEST_F(lamp, registers_that_change_behind_the_drivers_back_are_restored)
{
	static const char *const strays[] = {
		"GCR 0", "LER2 0", "CTRS1 0", "IMAX3 0x7777", "LCR 0x0c", "PMD 2", "WPR 0",
	};

	for (unsigned int i = 0; i < COUNT_OF(strays); i++) {
		put(LED(0), "brightness", "255");
		lamp_sync(LAMP);
		put(debugfs(LAMP), "register", "%s", strays[i]);
		frame_random(LAMP, &self->frame);
		frame_write(LAMP, &self->frame);
		sleep_ms(2 * POLL_MS);

		EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
		EXPECT_EQ(0x1111, model_register(CHIP, 0x59));
		EXPECT_STREQ("linear", model_state(CHIP, "curve"));
		EXPECT_EQ(i + 1, lamp_statistic(LAMP, "recoveries"));
	}
	/* Commands went to a chip that the driver could not know to be closed or asleep. */
	violations_forget(LAMP);
}

/* As a boot loader leaves it that lights one LED, with a command to all and one current */
TEST_F(lamp, a_level_that_a_current_of_0_hides_never_shows)
{
	put(LED(5), "brightness", "9");
	lamp_sync(LAMP);
	postpone_poll(LAMP, POLL_MS);
	put(debugfs(LAMP), "register", "IMAX1 0");
	put(debugfs(LAMP), "register", "CMDR 0xa0ff");
	sleep_ms(2 * POLL_MS);

	EXPECT_EQ(0x1111, model_register(CHIP, 0x57));
	EXPECT_TRUE(pin_went(CHIP, 0, "0"));
	EXPECT_TRUE(pin_went(CHIP, 5, "0 9"));
}

/* The place of the first write to @reg since wire_forget() */
static unsigned int place_of(const struct lamp *lamp, uint8_t reg)
{
	struct write writes[64];
	unsigned int count = find_writes(lamp, writes, COUNT_OF(writes));

	for (unsigned int i = 0; i < count && i < COUNT_OF(writes); i++)
		if (writes[i].reg == reg)
			return writes[i].place;
	fail("nothing was written to 0x%02x", reg);
}

/* With bit 3 flipped, each of these registers is an IMAX. A first pass finds the write. */
TEST_F(lamp, a_write_that_strays_to_a_current_is_undone_without_a_poll)
{
	const struct {
		const char *dir, *file, *from, *to;
		uint8_t reg;
	} changes[] = {
		{ CHIP->dir, "effect", "none", "program channels=1 start=2 hold=1", REG_SADDR },
		{ CHIP->dir, "pwm_frequency", "244", "122", REG_LCR },
		{ LAMP->dir, "mode", "standby", "run", REG_LER2 },
	};
	const char *right = strdupa(get(CHIP->model, "currents"));

	put(CHIP->dir, "program", "0100 0100 0100");
	put(LED(0), "brightness", "1");
	postpone_poll(LAMP, 10000);

	for (unsigned int i = 0; i < COUNT_OF(changes); i++) {
		unsigned int place = 0;

		for (unsigned int pass = 0; pass < 2; pass++) {
			put(changes[i].dir, changes[i].file, "%s", changes[i].from);
			sleep_ms(50);
			wire_forget(LAMP);
			put(CHIP->model, "currents_peak", "0");
			if (place)
				inject_wire(LAMP, "flip host 08 %u", place);
			put(changes[i].dir, changes[i].file, "%s", changes[i].to);
			sleep_ms(50);
			place = place_of(LAMP, changes[i].reg);
		}
		EXPECT_STRNE(right, get(CHIP->model, "currents_peak"));
		EXPECT_STREQ(right, get(CHIP->model, "currents"));
	}
	/* The stray words had 1s in reserved bits. */
	violations_forget(LAMP);
}

TEST_F(lamp, write_protection_is_open_only_for_the_drivers_own_writes)
{
	put(CHIP->dir, "write_protect", "1");
	EXPECT_EQ(0, model_register(CHIP, REG_WPR));

	put(LED(0), "trigger", "timer");
	frame_random(LAMP, &self->frame);
	self->frame.level[0] = KEEP;
	lamp_show(LAMP, &self->frame);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 0));
	EXPECT_STREQ("running", model_state(CHIP, "program"));
	EXPECT_EQ(0, model_register(CHIP, REG_WPR));

	/* The next driver finds it closed. */
	lamp_unbind(LAMP);
	lamp_bind(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 100));
	EXPECT_EQ(0x5500, model_register(CHIP, REG_WPR));
}

TEST_F(lamp, a_device_with_another_id_is_never_written_to)
{
	lamp_unbind(LAMP);
	wire_forget(LAMP);
	inject_wire(LAMP, "flood 2000 12 34");
	lamp_bind(LAMP);
	EXPECT_TRUE(stays(CHIP->dir, "state", "offline", 1900));
	EXPECT_EQ(1, klog_count("its ID is 0x1234, not an AW9120's 0xb223"));
	EXPECT_EQ(0, words_written(LAMP));
	EXPECT_TRUE(lamp_becomes(LAMP, "online", 1000));
}

TEST_F(lamp, an_id_of_0_is_named_too_and_not_blamed_on_the_wiring)
{
	lamp_unbind(LAMP);
	inject_wire(LAMP, "flood 100 00");
	lamp_bind(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
	EXPECT_EQ(1, klog_count("its ID is 0x0000"));
	EXPECT_EQ(0, klog_count("check its power"));
}

TEST_HARNESS_MAIN
