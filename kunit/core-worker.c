// SPDX-License-Identifier: GPL-2.0
/*
 * The worker: a chip's states, a bus's modes, the order of the work, the pending
 * levels, and fsync().
 */
#include "core/worker/state.h"
#include "core-fake.h"

#define FEED_US	100000

#define EXPECT_STATE(fake, n, inner, visible) \
	expect_state(test, &(fake)->chips[n].cp, LEDBUS_CHIP_##inner, LEDBUS_##visible)
#define EXPECT_LOG(fake, text)	KUNIT_EXPECT_STREQ(test, (fake)->log, text)

static void expect_state(struct kunit *test, const struct ledbus_chip_priv *cp, int inner,
			 int visible)
{
	KUNIT_EXPECT_EQ(test, (int)cp->chip.state, inner);
	KUNIT_EXPECT_EQ(test, (int)cp->status.state, visible);
}

/* One step of the worker, with a poll of the chip due */
static void poll_now(struct fake *fake, unsigned int index)
{
	ledbus_poll_at(fake->list[index], 0);
	ledbus_work(&fake->bp);
}

/* These two do what worker/request.c does, without its wait. */
static void ask_mode(struct fake *fake, enum ledbus_mode *which, enum ledbus_mode mode)
{
	*which = mode;
	fake->bp.inbox.mode_asked++;
}

static u64 ask_sync(struct fake *fake, unsigned long chips)
{
	unsigned int index;

	fake->bp.inbox.sync_ticket++;
	fake->bp.inbox.sync_waiting = true;
	for_each_set_bit(index, &chips, CHIPS)
		fake->chips[index].cp.sync.asked = fake->bp.inbox.sync_ticket;
	return fake->bp.inbox.sync_ticket;
}

static void set_mode(struct kunit *test, enum ledbus_mode mode)
{
	struct fake *fake = test->priv;

	ask_mode(fake, &fake->bp.inbox.mode, mode);
	fake_run(fake, 0);
	KUNIT_EXPECT_EQ(test, fake->bp.inbox.mode_done, fake->bp.inbox.mode_asked);
}

static int write_frame(struct fake *fake, u16 level)
{
	u16 frame[CHIPS * CHANNELS];

	memset16(frame, level, ARRAY_SIZE(frame));
	return ledbus_request_frame(&fake->bp, frame);
}

static void set_led(struct fake *fake, unsigned int index, unsigned int brightness)
{
	ledbus_request_brightness(fake->chips[index].cp.leds[0], brightness);
}

static void a_silent_chip_goes_offline_at_the_fourth_miss_and_returns(struct kunit *test)
{
	struct fake *fake = test->priv;
	unsigned int i;

	fake->chips[1].error = -ETIMEDOUT;
	for (i = 0; i < 4; i++) {
		EXPECT_STATE(fake, 1, ONLINE, ONLINE);
		poll_now(fake, 1);
	}
	EXPECT_STATE(fake, 1, OFFLINE, OFFLINE);
	KUNIT_EXPECT_TRUE(test, fake->chips[1].cp.history.unreachable);

	fake->chips[1].error = 0;
	ledbus_work(&fake->bp);
	EXPECT_STATE(fake, 1, STARTING, OFFLINE);
	ledbus_work(&fake->bp);
	EXPECT_STATE(fake, 1, ONLINE, ONLINE);
	KUNIT_EXPECT_FALSE(test, fake->chips[1].cp.history.unreachable);
	KUNIT_EXPECT_EQ(test, atomic64_read(&fake->bp.counters[LEDBUS_RECOVERIES]), 1);
}

static void damaged_replies_count_a_third_and_a_good_one_clears_them(struct kunit *test)
{
	struct fake *fake = test->priv;
	unsigned int i;

	for (i = 0; i < 23; i++) {
		fake->chips[0].error = i == 11 ? 0 : -EBADMSG;
		poll_now(fake, 0);
	}
	EXPECT_STATE(fake, 0, ONLINE, ONLINE);
	poll_now(fake, 0);
	EXPECT_STATE(fake, 0, OFFLINE, OFFLINE);
}

static void a_reset_chip_restarts_without_reading_offline(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->chips[2].reset = true;
	poll_now(fake, 2);
	EXPECT_STATE(fake, 2, STARTING, ONLINE);
	fake_run(fake, 0);
	EXPECT_STATE(fake, 2, ONLINE, ONLINE);
	EXPECT_LOG(fake, "P2S2");
}

static void a_restart_gets_three_tries_and_then_levels_without_a_reply(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->chips[0].error = -ETIMEDOUT;
	ledbus_chip_restart(fake->list[0]);
	ledbus_work(&fake->bp);
	EXPECT_STATE(fake, 0, WAITING, ONLINE);

	while (fake->list[0]->state != LEDBUS_CHIP_OFFLINE)
		ledbus_work(&fake->bp);
	EXPECT_LOG(fake, "S0S0S0B0");
	EXPECT_STATE(fake, 0, OFFLINE, OFFLINE);
}

static int start_in_two_steps(struct ledbus_chip *chip)
{
	return chip->stage++ ? 0 : ledbus_continue_start(chip, ktime_get());
}

static int start_on_a_stuck_bus(struct ledbus_chip *chip)
{
	return -EBUSY;
}

static void only_a_verdict_and_no_error_number_has_a_special_meaning(struct kunit *test)
{
	struct fake *fake = test->priv;
	struct ledbus_chip *chip;

	fake->chips[0].start = ledbus_held_in_limp_home;
	fake->chips[1].start = start_on_a_stuck_bus;
	fake->chips[2].start = ledbus_refuse_chip;
	ledbus_for_each_chip(chip, &fake->bp.bus)
		ledbus_chip_restart(chip);
	fake_run(fake, 0);

	EXPECT_STATE(fake, 0, HELD_IN_LIMP_HOME, LIMP_HOME);
	EXPECT_STATE(fake, 1, OFFLINE, OFFLINE);
	EXPECT_STATE(fake, 2, OFFLINE, OFFLINE);
	KUNIT_EXPECT_NULL(test, strstr(fake->log, "B0"));
	KUNIT_EXPECT_NULL(test, strstr(fake->log, "B2"));

	fake->chips[0].start = start_in_two_steps;
	ledbus_link_changed(&fake->bp.bus);
	fake_run(fake, 0);
	EXPECT_STATE(fake, 0, ONLINE, ONLINE);
}

static void a_tripped_watchdog_reads_limp_home_until_the_restart(struct kunit *test)
{
	struct fake *fake = test->priv;

	ledbus_report_event(fake->list[0], LEDBUS_FAULT_WATCHDOG);
	EXPECT_STATE(fake, 0, SHOWING_LIMP_HOME, LIMP_HOME);
	ledbus_chip_restart(fake->list[0]);
	fake_run(fake, 0);
	EXPECT_STATE(fake, 0, ONLINE, ONLINE);
}

static void a_flapping_chip_waits_for_a_round(struct kunit *test)
{
	struct fake *fake = test->priv;
	unsigned int i;

	for (i = 0; i < 4; i++) {
		fake_run(fake, 0);
		EXPECT_STATE(fake, 0, ONLINE, ONLINE);
		fake->chips[0].reset = true;
		poll_now(fake, 0);
	}
	EXPECT_STATE(fake, 0, OFFLINE, OFFLINE);
	fake_run(fake, 50);
	EXPECT_STATE(fake, 0, ONLINE, ONLINE);
}

static void a_reserved_chip_is_left_alone_and_delays_parking(struct kunit *test)
{
	struct fake *fake = test->priv;

	ledbus_set_chip_state(&fake->chips[1].cp, LEDBUS_CHIP_RESERVED);
	fake->bp.mode.keep_awake++;
	write_frame(fake, 5);
	ledbus_chip_restart(fake->list[1]);
	ask_mode(fake, &fake->bp.inbox.mode, LEDBUS_MODE_STANDBY);
	fake_run(fake, 10);
	EXPECT_STATE(fake, 1, RESERVED, ONLINE);
	KUNIT_EXPECT_NULL(test, strpbrk(fake->log, "1K"));

	ledbus_set_chip_state(&fake->chips[1].cp, LEDBUS_CHIP_STARTING);
	fake_run(fake, 0);
	EXPECT_STATE(fake, 1, STARTED, ONLINE);

	fake->bp.mode.keep_awake--;
	fake_run(fake, 0);
	EXPECT_STATE(fake, 1, PARKED_STANDBY, STANDBY);
}

static void chips_are_parked_only_when_they_have_confirmed_the_modes_levels(struct kunit *test)
{
	struct fake *fake = test->priv;

	set_led(fake, 1, 9);
	fake_run(fake, 0);
	fake_forget(fake);
	fake->chips[1].lose_levels = true;

	set_mode(test, LEDBUS_MODE_STANDBY);
	EXPECT_LOG(fake, "L1R1P1L1R1K0K1K2");
	EXPECT_STATE(fake, 1, PARKED_STANDBY, STANDBY);
	KUNIT_EXPECT_EQ(test, (int)fake->bp.mode.phase, LEDBUS_SILENT);
	KUNIT_EXPECT_EQ(test, ledbus_work(&fake->bp), KTIME_MAX);

	fake_forget(fake);
	set_mode(test, LEDBUS_MODE_STANDBY);
	EXPECT_LOG(fake, "");

	set_mode(test, LEDBUS_MODE_LIMP_HOME);
	EXPECT_STATE(fake, 1, PARKED_LIMP_HOME, LIMP_HOME);
	KUNIT_EXPECT_EQ(test, (int)fake->bp.mode.phase, LEDBUS_SETTLED);

	set_mode(test, LEDBUS_MODE_RUN);
	EXPECT_STATE(fake, 1, ONLINE, ONLINE);
	KUNIT_EXPECT_EQ(test, fake->chips[1].pins[0], 9);
}

static void a_chip_that_cannot_be_parked_shows_each_mode_with_levels(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->park_error = -EOPNOTSUPP;
	fake->list[0]->limp_home[0] = 77;
	set_led(fake, 0, 9);

	set_mode(test, LEDBUS_MODE_LIMP_HOME);
	EXPECT_STATE(fake, 0, SHOWING_LIMP_HOME, LIMP_HOME);
	KUNIT_EXPECT_EQ(test, fake->chips[0].pins[0], 77);

	set_mode(test, LEDBUS_MODE_STANDBY);
	EXPECT_STATE(fake, 0, DARK, STANDBY);
	KUNIT_EXPECT_EQ(test, fake->chips[0].pins[0], 0);

	set_mode(test, LEDBUS_MODE_RUN);
	EXPECT_STATE(fake, 0, ONLINE, ONLINE);
	KUNIT_EXPECT_EQ(test, fake->chips[0].pins[0], 9);
	KUNIT_EXPECT_NULL(test, strchr(fake->log, 'S'));
}

static void a_retained_led_stays_lit_through_suspend_and_resume_restarts_all(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->chips[0].cp.lit_in_suspend = BIT(1);
	write_frame(fake, 9);
	ask_mode(fake, &fake->bp.inbox.power, LEDBUS_MODE_SUSPEND);
	fake_run(fake, 0);
	EXPECT_STATE(fake, 2, PARKED_RETAINED, ONLINE);
	KUNIT_EXPECT_EQ(test, fake->chips[0].pins[0], 0);
	KUNIT_EXPECT_EQ(test, fake->chips[0].pins[1], 9);

	fake_forget(fake);
	ledbus_request_resume(&fake->bp);
	fake_run(fake, 0);
	EXPECT_LOG(fake, "S0S1S2");
	KUNIT_EXPECT_EQ(test, fake->chips[0].pins[0], 9);
}

static void a_layer_is_bound_by_the_limit_and_its_level_is_what_suspend_retains(struct kunit *test)
{
	struct fake *fake = test->priv;
	struct ledbus_layer layer = { .waiting = true };

	KUNIT_ASSERT_EQ(test, ledbus_layer_init(&layer, CHIPS * CHANNELS), 0);
	layer.frame[0] = TOP;
	layer.frame[1] = TOP;
	fake->list[0]->top[1] = 100;
	fake->chips[0].cp.lit_in_suspend = BIT(1);
	ledbus_layers_add(&fake->bp.mixer.layers, &layer);

	ask_mode(fake, &fake->bp.inbox.power, LEDBUS_MODE_SUSPEND);
	fake_run(fake, 0);
	KUNIT_EXPECT_EQ(test, fake->chips[0].pins[0], 0);
	KUNIT_EXPECT_EQ(test, fake->chips[0].pins[1], 100);
	ledbus_layer_destroy(&layer);
}

static void feeds_come_before_levels_and_levels_before_jobs(struct kunit *test)
{
	struct fake *fake = test->priv;

	ledbus_set_watchdog(fake->list[2], FEED_US);
	fsleep(FEED_US);
	ledbus_poll_at(fake->list[0], 0);
	set_led(fake, 1, 9);

	fake_run(fake, 0);
	EXPECT_LOG(fake, "F2L1P0");
}

static void a_chip_that_answers_is_fed_before_one_that_does_not(struct kunit *test)
{
	struct fake *fake = test->priv;
	unsigned int i;

	fake->chips[0].error = -ETIMEDOUT;
	poll_now(fake, 0);
	for (i = 0; i < CHIPS; i++)
		ledbus_set_watchdog(fake->list[i], FEED_US);
	fsleep(FEED_US);

	ledbus_serve_watchdogs(&fake->bp.bus);
	EXPECT_LOG(fake, "P0F1F2F0");
}

static void endless_frames_and_endless_jobs_both_get_the_wire(struct kunit *test)
{
	struct fake *fake = test->priv;
	unsigned int i, frames = 0;
	u64 ticket = 0;

	for (i = 0; i < 60; i++) {
		frames += !write_frame(fake, 1 + i);
		ledbus_poll_at(fake->list[0], 0);
		if (i == 5)
			ticket = ask_sync(fake, BIT(2));
		ledbus_work(&fake->bp);
	}

	KUNIT_EXPECT_GE(test, frames, 15);
	KUNIT_EXPECT_NULL(test, strstr(fake->log, "L2L0"));
	KUNIT_EXPECT_EQ(test, fake->chips[2].cp.sync.done, ticket);
}

static void the_last_value_wins_and_only_changed_chips_are_sent(struct kunit *test)
{
	struct fake *fake = test->priv;

	set_led(fake, 1, 3);
	set_led(fake, 1, 4);
	set_led(fake, 2, 5);
	set_led(fake, 2, 0);
	fake_run(fake, 0);
	EXPECT_LOG(fake, "L1");
	KUNIT_EXPECT_EQ(test, fake->chips[1].pins[0], 4);
}

static void one_frame_can_wait_and_a_later_brightness_beats_it_and_goes_first(struct kunit *test)
{
	struct fake *fake = test->priv;

	KUNIT_EXPECT_EQ(test, write_frame(fake, 1000), 0);
	KUNIT_EXPECT_EQ(test, write_frame(fake, 8), -EAGAIN);
	set_led(fake, 2, 9);
	fake_run(fake, 0);

	EXPECT_LOG(fake, "L2L0L1");
	KUNIT_EXPECT_EQ(test, fake->chips[2].pins[0], 9);
	KUNIT_EXPECT_EQ(test, fake->chips[2].pins[1], TOP);

	KUNIT_EXPECT_EQ(test, write_frame(fake, LEDBUS_LEVEL_UNCHANGED), 0);
	fake_run(fake, 0);
	EXPECT_LOG(fake, "L2L0L1");
}

static void a_fade_begins_at_a_level_that_was_never_sent(struct kunit *test)
{
	struct fake *fake = test->priv;

	set_led(fake, 0, 200);
	fake->chips[0].cp.leds[0]->fade_ms = 1000000;
	set_led(fake, 0, 0);
	fake_run(fake, 0);
	KUNIT_EXPECT_EQ(test, fake->chips[0].pins[0], 200);
}

static void fsync_has_levels_confirmed_and_then_the_state_proved(struct kunit *test)
{
	struct fake *fake = test->priv;
	u64 ticket;

	set_led(fake, 1, 9);
	ticket = ask_sync(fake, BIT(0) | BIT(1));
	fake_run(fake, 0);
	EXPECT_LOG(fake, "L1V0R1V1");
	KUNIT_EXPECT_EQ(test, fake->chips[1].cp.sync.done, ticket);
	KUNIT_EXPECT_EQ(test, fake->bp.sync.active, 0);
}

static void fsync_finds_a_reset_though_no_level_has_changed(struct kunit *test)
{
	struct fake *fake = test->priv;
	u64 ticket = ask_sync(fake, BIT(0));

	fake->chips[0].reset = true;
	fake_run(fake, 0);
	EXPECT_LOG(fake, "V0S0V0");
	KUNIT_EXPECT_EQ(test, fake->chips[0].cp.sync.done, ticket);
}

static void a_dead_chip_delays_no_fsync_of_the_others(struct kunit *test)
{
	struct fake *fake = test->priv;
	u64 ticket;

	fake->chips[0].error = -ETIMEDOUT;
	ask_sync(fake, BIT(0) | BIT(1));
	fake_run(fake, 0);
	ticket = ask_sync(fake, BIT(0) | BIT(1));
	fake_run(fake, 0);
	KUNIT_EXPECT_EQ(test, fake->chips[0].cp.sync.done, 0);
	KUNIT_EXPECT_EQ(test, fake->chips[1].cp.sync.done, ticket);

	fake->chips[0].error = 0;
	ledbus_link_changed(&fake->bp.bus);
	fake_run(fake, 0);
	KUNIT_EXPECT_EQ(test, fake->chips[0].cp.sync.done, ticket);
}

static struct kunit_case ledbus_worker_cases[] = {
	KUNIT_CASE(a_silent_chip_goes_offline_at_the_fourth_miss_and_returns),
	KUNIT_CASE(damaged_replies_count_a_third_and_a_good_one_clears_them),
	KUNIT_CASE(a_reset_chip_restarts_without_reading_offline),
	KUNIT_CASE(a_restart_gets_three_tries_and_then_levels_without_a_reply),
	KUNIT_CASE(only_a_verdict_and_no_error_number_has_a_special_meaning),
	KUNIT_CASE(a_tripped_watchdog_reads_limp_home_until_the_restart),
	KUNIT_CASE(a_flapping_chip_waits_for_a_round),
	KUNIT_CASE(a_reserved_chip_is_left_alone_and_delays_parking),
	KUNIT_CASE(chips_are_parked_only_when_they_have_confirmed_the_modes_levels),
	KUNIT_CASE(a_chip_that_cannot_be_parked_shows_each_mode_with_levels),
	KUNIT_CASE(a_retained_led_stays_lit_through_suspend_and_resume_restarts_all),
	KUNIT_CASE(a_layer_is_bound_by_the_limit_and_its_level_is_what_suspend_retains),
	KUNIT_CASE(feeds_come_before_levels_and_levels_before_jobs),
	KUNIT_CASE(a_chip_that_answers_is_fed_before_one_that_does_not),
	KUNIT_CASE(endless_frames_and_endless_jobs_both_get_the_wire),
	KUNIT_CASE(the_last_value_wins_and_only_changed_chips_are_sent),
	KUNIT_CASE(one_frame_can_wait_and_a_later_brightness_beats_it_and_goes_first),
	KUNIT_CASE(a_fade_begins_at_a_level_that_was_never_sent),
	KUNIT_CASE(fsync_has_levels_confirmed_and_then_the_state_proved),
	KUNIT_CASE(fsync_finds_a_reset_though_no_level_has_changed),
	KUNIT_CASE(a_dead_chip_delays_no_fsync_of_the_others),
	{ }
};

static struct kunit_suite ledbus_worker_suite = {
	.name = "ledbus-worker",
	.init = fake_init,
	.exit = fake_exit,
	.test_cases = ledbus_worker_cases,
};

kunit_test_suite(ledbus_worker_suite);

MODULE_DESCRIPTION("KUnit tests of the ledbus worker");
MODULE_LICENSE("GPL");
