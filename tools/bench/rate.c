// SPDX-License-Identifier: GPL-2.0
/* How many frames a second reach the pins, by each way of setting them. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "measure.h"

/* Long enough for background checking to be in its stride */
#define WARM_UP_MS	600
#define CAN_WARM_UP_MS	4000
#define PLAY_MS		2000
#define TOGETHER_MS	1000
#define LOOP_MS		400
#define MAX_FRAMES	2048

/* Code takes no simulated time, so each write to sysfs is given about what it takes on a Pi. */
#define WRITE_NS	(10 * US)
#define WRITES_A_SLEEP	4

/* The baseline's LEDs are spread over the lamp, and its pin is looked at this often. */
#define BASELINE_LEDS	192
#define BASELINE_LOOK	(5 * US)

struct show {
	struct frame *frames;
	unsigned int count;
	int64_t start;
	int64_t end;
};

/* A write returns when the frame before it is taken, so that is where time is counted. */
static unsigned int play_for(struct lamp *lamp, struct show *show, unsigned int ms)
{
	unsigned int first = show->count;

	show->start = now();
	do {
		if (show->count == MAX_FRAMES)
			fail("more than %d frames", MAX_FRAMES);
		frame_random(lamp, &show->frames[show->count]);
		frame_write(lamp, &show->frames[show->count++]);
		show->end = now();
	} while (show->end < show->start + ms * MS);
	return show->count - first;
}

/* Each pin must have shown each of its levels, in order, and nothing else. */
static void check_chip(const struct chip *chip, const struct show *show)
{
	struct history history = chip_history(chip);

	for (unsigned int channel = 0; channel < chip->lamp->channels; channel++) {
		const struct sample *at = history.samples, *end = at + history.count;

		for (unsigned int i = 0; i < show->count; i++) {
			uint16_t wanted = show->frames[i].level[chip->first + channel];
			uint16_t before = at->level[channel];

			while (at < end && at->level[channel] == before && before != wanted)
				at++;
			if (at == end || at->level[channel] != wanted)
				fail("frame %u did not reach channel %u of chip %u", i, channel,
				     chip->address);
		}
	}
}

static double play(struct lamp *lamp, struct show *show, unsigned int warm_up_ms, unsigned int ms)
{
	unsigned int count;

	show->frames = allocate(MAX_FRAMES, sizeof(struct frame));
	history_forget(lamp);
	play_for(lamp, show, warm_up_ms);
	count = play_for(lamp, show, ms);

	lamp_sync(lamp);
	sleep_ms(10);
	for_each_chip(chip, lamp)
		check_chip(chip, show);
	free(show->frames);
	return (double)count * SECOND / (double)(show->end - show->start);
}

double frame_rate(struct lamp *lamp, unsigned int ms)
{
	struct show show = {};

	return play(lamp, &show, WARM_UP_MS, ms);
}

/* Where both sides talk at once, the time goes to whoever began first. */
static void share_out(const struct timeline *timeline, int64_t start, int64_t end)
{
	int64_t spent[USES] = {}, idle = end - start, covered = start;

	for (size_t i = 0; i < timeline->count; i++) {
		const struct span *span = &timeline->spans[i];
		int64_t from = span->start > covered ? span->start : covered;
		int64_t to = span->end < end ? span->end : end;

		if (to > from) {
			spent[span->use] += to - from;
			idle -= to - from;
			covered = to;
		}
	}

	for (int use = 0; use < USES; use++)
		figure(use_names[use], 100.0 * (double)spent[use] / (double)(end - start));
	figure("idle", 100.0 * (double)idle / (double)(end - start));
}

void measure_frames(struct lamp *lamp)
{
	unsigned int warm_up_ms = lamp_can(lamp, "can") ? CAN_WARM_UP_MS : WARM_UP_MS;
	struct timeline timeline;
	struct show show = {};

	timeline_start(lamp);
	figure("leds", lamp->length);
	figure("rate", play(lamp, &show, warm_up_ms, PLAY_MS));
	timeline = timeline_stop(lamp);
	share_out(&timeline, show.start, show.end);
	free(timeline.spans);
}

/* It waits for the pin and not for an answer, which is to the baseline's advantage. */
void measure_baseline(struct lamp *lamp)
{
	int64_t start = now();

	for (unsigned int i = 0; i < BASELINE_LEDS; i++) {
		struct led *led = lamp_led(lamp, i * 7 % lamp->length);
		unsigned int level = pin(led->chip, led->channel) % (lamp->max - 1) + 1;

		put(led->dir, "brightness", "%u", level);
		while (pin(led->chip, led->channel) != level)
			sleep_until(now() + BASELINE_LOOK);
	}
	figure("baseline", (double)BASELINE_LEDS * SECOND / (double)(now() - start) / lamp->length);
}

static unsigned long count_changes(const struct chip *chip, int64_t start, int64_t end)
{
	struct history history = chip_history(chip);
	unsigned long changes = 0;

	for (struct sample *s = history.samples + 1; s < history.samples + history.count; s++)
		for (unsigned int i = 0; i < chip->lamp->channels; i++)
			changes += s->ns >= start && s->ns < end && s->level[i] != s[-1].level[i];
	return changes;
}

/* The figure is how often a pin changes, on average. */
void measure_loop(struct lamp *lamp)
{
	struct rlimit files = { 2UL * lamp->length + 64, 2UL * lamp->length + 64 };
	int *fds = allocate(lamp->length, sizeof(*fds));
	unsigned long changes = 0;
	int64_t start, end, due;

	if (setrlimit(RLIMIT_NOFILE, &files))
		fail("cannot open a file for each LED: %m");
	for (unsigned int i = 0; i < lamp->length; i++)
		fds[i] = open_in(lamp_led(lamp, i)->dir, "brightness", O_WRONLY);

	history_forget(lamp);
	due = now();
	start = due + LOOP_MS / 8 * MS;
	end = start + LOOP_MS * MS;
	for (unsigned int i = 0; due < end; i++, due += WRITE_NS) {
		if (dprintf(fds[i % lamp->length], "%u", 1 + random_below(lamp->max - 1)) < 0)
			fail("cannot write a brightness: %m");
		if (i % WRITES_A_SLEEP == 0)
			sleep_until(due);
	}

	for_each_chip(chip, lamp)
		changes += count_changes(chip, start, end);
	figure("loop", (double)changes / lamp->length * 1000 / LOOP_MS);

	for (unsigned int i = 0; i < lamp->length; i++)
		close(fds[i]);
	free(fds);
	lamp_sync(lamp);
}

/* The figure is the least share of its lone rate that any bus keeps. */
void measure_together(struct lamp *first)
{
	double *kept = mmap(NULL, MAX_BUSES * sizeof(*kept), PROT_READ | PROT_WRITE,
			    MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	struct lamp *lamps = allocate(MAX_BUSES, sizeof(*first));
	double alone[MAX_BUSES], least = 1e9;
	unsigned int count = 0;
	int status;

	if (kept == MAP_FAILED)
		fail("out of memory");
	for (; count < MAX_BUSES && lamp_open_number(&lamps[count], count); count++)
		alone[count] = frame_rate(&lamps[count], TOGETHER_MS);

	for (unsigned int i = 0; i < count; i++) {
		if (!fork()) {
			kept[i] = frame_rate(&lamps[i], TOGETHER_MS) / alone[i];
			exit(!no_violations(&lamps[i]));
		}
	}
	while (wait(&status) > 0)
		if (status)
			fail("a bus has failed");

	for (unsigned int i = 0; i < count; i++)
		least = kept[i] < least ? kept[i] : least;
	figure("buses", count);
	figure("kept", 100 * least);
	free(lamps);
}
