// SPDX-License-Identifier: GPL-2.0
/*
 * A wire full of iND83080s changes as one lamp.
 *
 * boards: ind83080-32
 */
#include "fixture.h"

#define FRAMES	24

/* Whether the chip has shown these frames and nothing else. Widens their times to hold its own. */
static bool showed_each(const struct chip *chip, const struct frame *frames, int64_t *first,
			int64_t *last)
{
	struct history history = chip_history(chip);

	if (!within("changes at the pins", history.count - 1, FRAMES, FRAMES))
		return false;

	for (unsigned int i = 0; i < FRAMES; i++) {
		const struct sample *sample = &history.samples[i + 1];
		const uint16_t *wanted = frames[i].level + chip->first;

		if (memcmp(sample->level, wanted, CHANNELS * sizeof(*wanted)) != 0)
			return note("chip %u did not show frame %u", chip->address, i);
		if (!first[i] || sample->ns < first[i])
			first[i] = sample->ns;
		if (sample->ns > last[i])
			last[i] = sample->ns;
	}
	return true;
}

/* Whole frames, frames for a broadcast, and frames so short that the next is at their heels */
static void make_frames(const struct lamp *lamp, struct frame *frames)
{
	for (unsigned int i = 0; i < FRAMES; i++) {
		if (i % 6 < 2) {
			frame_random(lamp, &frames[i]);
		} else if (i % 6 < 4) {
			frame_fill(lamp, &frames[i], 100 + i);
		} else {
			frames[i] = frames[i - 1];
			for (unsigned int at = i % CHANNELS; at < lamp->length; at += CHANNELS)
				frames[i].level[at] = 1000 + at + i;
		}
	}
}

/* One case, since binding 384 LEDs is what takes the time */
TEST_F(lamp, after_a_takeover_each_frame_shows_on_all_chips_within_one_period)
{
	int64_t first[FRAMES] = {}, last[FRAMES] = {};
	static struct frame frames[FRAMES], dark, limp;

	/* No two chips begin their periods together. */
	lamp_unbind(LAMP);
	for_each_chip(chip, LAMP) {
		inject(chip, "brownout 2");
		sleep_until(now() + PERIOD / LAMP->count);
	}
	sleep_ms(WATCHDOG_MS + 10);
	frame_defwidths(LAMP, &limp);
	ASSERT_TRUE(pins_show(LAMP, &limp, 0));

	history_forget(LAMP);
	lamp_bind(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
	ASSERT_TRUE(pins_show(LAMP, &dark, SETTLE_MS));
	ASSERT_TRUE(pins_kept_to(LAMP, (const struct frame *[]){ &limp, &dark, NULL }));

	make_frames(LAMP, frames);
	history_forget(LAMP);
	for (unsigned int i = 0; i < FRAMES; i++)
		frame_write(LAMP, &frames[i]);
	lamp_sync(LAMP);
	sleep_ms(SETTLE_MS);

	for_each_chip(chip, LAMP) {
		ASSERT_TRUE(showed_each(chip, frames, first, last));
		ASSERT_EQ(0, model_number(chip, "torn_updates"));
	}
	for (unsigned int i = 0; i < FRAMES; i++)
		EXPECT_TRUE(within("ns from the first chip to the last", last[i] - first[i],
				   PERIOD / 2, PERIOD));
}

TEST_HARNESS_MAIN
