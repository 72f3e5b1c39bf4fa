// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's fades, blinks and programs under other readings of its datasheet.
 * The test "readings" covers its levels and recovery.
 *
 * boards: aw9120-1
 */
#include "fixture.h"

FIXTURE(chip) {
	struct lamp lamp;
	struct frame frame;
};

FIXTURE_VARIANT(chip) {
	const char *readings;
	const char *logged;
	const char *blinks_on;
};

FIXTURE_VARIANT_ADD(chip, reads_nothing_back) {
	"command-unreadable loading-unreadable loading-progmd", "does not read back", "chip"
};

FIXTURE_VARIANT_ADD(chip, needs_stops) { "repeated-start", "repeated starts get lost", "chip" };
FIXTURE_VARIANT_ADD(chip, cannot_compare) { "jumps-register", "the host plays blinks", "host" };

FIXTURE_VARIANT_ADD(chip, differs_harmlessly) {
	"jumps-sign cycles-wait prescaler handover-ramp end subr group-mask", NULL, "chip"
};

FIXTURE_SETUP(chip)
{
	lamp_begin_case(LAMP, NULL);
	lamp_unbind(LAMP);
	put(CHIP->model, "readings", "%s", variant->readings);
}

FIXTURE_TEARDOWN_PARENT(chip)
{
	put(CHIP->model, "readings", "\n");
	EXPECT_TRUE(lamp_end_case(LAMP));
}

/* The blink is set before the chip has power, and so before the driver can test it. */
TEST_F(chip, blinks_fades_and_runs_a_program)
{
	int64_t rises[4];

	inject(CHIP, "power off");
	lamp_bind(LAMP);
	put(LED(0), "trigger", "timer");
	put(LED(0), "delay_on", "100");
	put(LED(0), "delay_off", "100");
	sleep_ms(20);
	inject(CHIP, "power on");
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
	EXPECT_TRUE(variant->logged ? klog_has(variant->logged) : !klog_count("processor"));

	history_forget(LAMP);
	sleep_ms(850);
	EXPECT_STREQ(variant->blinks_on, get(LED(0), "engine"));
	ASSERT_LE(4, pin_rises(CHIP, 0, 255, rises, COUNT_OF(rises)));
	EXPECT_LT(llabs(rises[3] - rises[0] - 600 * MS), 25 * MS);
	put(LED(0), "trigger", "none");

	/* Steps of 96 ms need the prescaler. A new level must end the ramp. */
	put(LED(1), "fade_ms", "9600");
	put(LED(1), "brightness", "100");
	sleep_ms(1010);
	EXPECT_EQ(10, pin(CHIP, 1));
	put(LED(1), "fade_ms", "0");
	put(LED(1), "brightness", "50");
	sleep_ms(500);
	EXPECT_EQ(50, pin(CHIP, 1));

	/* SETPWMI 2 77, WAITI 1 10 */
	put(CHIP->dir, "program", "a24d 3c0a");
	put(CHIP->dir, "effect", "program channels=2");
	EXPECT_TRUE(pin_shows(CHIP, 2, 77, 30));
	EXPECT_TRUE(becomes(CHIP->dir, "program_state", "stopped", 160 + 2 * POLL_MS));
	EXPECT_TRUE(pin_shows(CHIP, 2, 0, 10));
	EXPECT_EQ(0, lamp_statistic(LAMP, "recoveries"));
}

TEST_F(lamp, a_chip_that_is_replaced_by_one_that_differs_is_tested_again)
{
	lamp_light(LAMP, &self->frame);
	put(CHIP->model, "readings", "command-unreadable repeated-start");
	inject(CHIP, "brownout 20");
	sleep_ms(30);
	EXPECT_TRUE(pins_show(LAMP, &self->frame, 1000));
	put(CHIP->model, "readings", "\n");
}

TEST_HARNESS_MAIN
