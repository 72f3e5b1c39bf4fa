// SPDX-License-Identifier: GPL-2.0
/* What one changed LED costs, in time and in packets. */
#include <stdlib.h>

#include "measure.h"

#define IDLE_WRITES	300
#define LOADED_WRITES	100
#define SPARSE_FRAMES	50

/* Longer than the background check of the write before, and unrelated to any polling period */
#define PAUSE_NS	(30 * MS)
#define PAUSE_SPREAD_US	20000

static int by_value(const void *a, const void *b)
{
	return (*(const int64_t *)a > *(const int64_t *)b) -
	       (*(const int64_t *)a < *(const int64_t *)b);
}

static void rest(void)
{
	sleep_until(now() + PAUSE_NS + random_below(PAUSE_SPREAD_US) * US);
}

static unsigned int another_level(const struct lamp *lamp, unsigned int level)
{
	return level % (lamp->max - 1) + 1;
}

static void measure_idle(struct lamp *lamp)
{
	struct timeline timeline;
	int64_t times[IDLE_WRITES];
	size_t p99 = IDLE_WRITES * 99 / 100 - 1, at = 0;

	timeline_start(lamp);
	for (unsigned int i = 0; i < IDLE_WRITES; i++) {
		struct led *led = lamp_led(lamp, random_below(lamp->length));
		unsigned int level = another_level(lamp, pin(led->chip, led->channel));

		rest();
		times[i] = now();
		put(led->dir, "brightness", "%u", level);
		rest();
	}
	timeline = timeline_stop(lamp);

	for (unsigned int i = 0; i < IDLE_WRITES; i++) {
		while (at < timeline.count && (timeline.spans[at].start < times[i] ||
					       timeline.spans[at].use != USE_LEVELS))
			at++;
		if (at == timeline.count)
			fail("write %u did not reach the wire", i);
		times[i] = timeline.spans[at].start - times[i];
	}
	free(timeline.spans);

	qsort(times, IDLE_WRITES, sizeof(*times), by_value);
	figure("idle_us", (double)times[p99] / US);
}

static int64_t time_to_pin(const struct led *led, unsigned int level, int64_t written)
{
	struct history history = pin_history(led->chip, led->channel);

	for (unsigned int i = 0; i < history.count; i++)
		if (history.samples[i].ns >= written &&
		    history.samples[i].level[led->channel] == level)
			return history.samples[i].ns - written;
	fail("a brightness did not reach its pin");
}

/* The frames leave the LED alone, and never hold the top level that it is given. */
static void measure_loaded(struct lamp *lamp)
{
	int64_t frame_ns = (int64_t)(SECOND / frame_rate(lamp, 500)), worst = 0;
	unsigned int index = 0;
	struct frame frame;

	for (unsigned int i = 0; i < LOADED_WRITES; i++) {
		int64_t written = 0, took;
		struct led *led;

		/* The last one is still at the top level, so its pin might not move. */
		index = (index + 1 + random_below(lamp->length - 1)) % lamp->length;
		led = lamp_led(lamp, index);

		put(led->chip->model, "history", "\n");
		for (unsigned int count = 0; count < 5; count++) {
			frame_random(lamp, &frame);
			if (count)
				frame.level[led->index[0]] = KEEP;
			frame_write(lamp, &frame);
			if (count != 1)
				continue;

			sleep_until(now() + random_below(frame_ns));
			written = now();
			put(led->dir, "brightness", "%u", lamp->max);
		}
		took = time_to_pin(led, lamp->max, written);
		worst = took > worst ? took : worst;
	}
	figure("loaded_frames", (double)worst / (double)frame_ns);
	lamp_sync(lamp);
}

void measure_latency(struct lamp *lamp)
{
	measure_idle(lamp);
	measure_loaded(lamp);
}

static double level_packets(struct lamp *lamp, bool change)
{
	struct timeline timeline;
	struct frame frame;

	frame_random(lamp, &frame);
	lamp_show(lamp, &frame);
	rest();

	timeline_start(lamp);
	for (unsigned int i = 0; i < SPARSE_FRAMES; i++) {
		uint16_t *level = &frame.level[random_below(lamp->length)];

		if (change)
			*level = another_level(lamp, *level);
		frame_write(lamp, &frame);
		rest();
	}
	timeline = timeline_stop(lamp);
	free(timeline.spans);
	return (double)timeline.packets[USE_LEVELS] / SPARSE_FRAMES;
}

void measure_sparse(struct lamp *lamp)
{
	figure("one_led", level_packets(lamp, true));
	figure("no_led", level_packets(lamp, false));
}
