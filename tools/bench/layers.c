// SPDX-License-Identifier: GPL-2.0
/* How soon a layer or a group wins over an animation, and what layers cost. */
#include <unistd.h>

#include "lib/layer.h"
#include "measure.h"

#define ROUNDS		12
#define RATE_MS		1000
#define LAYERS		8
#define BRAKE_PRIORITY	200

/* The brake light is the first ten channels of every chip. The animation keeps the rest busy. */
#define BRAKE_CHANNELS	10
#define BRAKE_MEMBERS	"bench.*:channel-?"

/* Long enough for any change to have shown */
#define WAIT_FRAMES	4

/* The name that lockdep has for the lock that a bus takes with interrupts off */
#define BUS_LOCK	"&bp->lock"
#define LOCK_EVENT	TRACING "/events/lock/lock_acquire"

/* The longest that each step took, in nanoseconds */
struct worst {
	int64_t layer;
	int64_t blocked;
	int64_t end;
	int64_t group;
};

static void keep_worst(int64_t *worst, int64_t ns)
{
	if (ns > *worst)
		*worst = ns;
}

/* Only the brake light has the top level, which the animation's frames never hold. */
static bool shows_brake(const struct chip *chip, const struct sample *sample, bool on)
{
	for (unsigned int i = 0; i < BRAKE_CHANNELS; i++) {
		bool full = sample->level[i] == chip->lamp->max;

		if (full != on)
			return false;
	}
	return true;
}

/* Returns the time from @start until the brake light was on, or off, on the last of the chips. */
static int64_t time_to_brake(struct lamp *lamp, int64_t start, int64_t frame_ns, bool on)
{
	int64_t took = 0;

	sleep_until(start + WAIT_FRAMES * frame_ns + SETTLE_MS * MS);
	for_each_chip(chip, lamp) {
		struct history history = chip_history(chip);
		const struct sample *at = history.samples, *end = at + history.count;

		while (at < end && (at->ns < start || !shows_brake(chip, at, on)))
			at++;
		if (at == end)
			fail("the brake light did not go %s on chip %u", on ? "on" : "off",
			     chip->address);
		keep_worst(&took, at->ns - start);
	}
	return took;
}

/* Waits for a random moment within a frame, and returns it. */
static int64_t some_moment(struct lamp *lamp, int64_t frame_ns)
{
	history_forget(lamp);
	sleep_until(now() + random_below(frame_ns));
	return now();
}

static void brake_with_layer(struct lamp *lamp, int64_t frame_ns, struct worst *worst)
{
	int layer = layer_open(lamp, BRAKE_PRIORITY, 0, 0);
	struct frame brake;
	int64_t start;

	for (unsigned int i = 0; i < lamp->length; i++)
		brake.level[i] = i % lamp->channels < BRAKE_CHANNELS ? lamp->max : KEEP;

	start = some_moment(lamp, frame_ns);
	layer_write(lamp, layer, &brake);
	keep_worst(&worst->blocked, now() - start);
	keep_worst(&worst->layer, time_to_brake(lamp, start, frame_ns, true));

	start = some_moment(lamp, frame_ns);
	close(layer);
	keep_worst(&worst->end, time_to_brake(lamp, start, frame_ns, false));
}

static void brake_with_group(struct lamp *lamp, const char *group, int64_t frame_ns,
			     struct worst *worst)
{
	int64_t start = some_moment(lamp, frame_ns);

	put(group, "brightness", "255");
	keep_worst(&worst->blocked, now() - start);
	keep_worst(&worst->group, time_to_brake(lamp, start, frame_ns, true));

	start = some_moment(lamp, frame_ns);
	put(group, "brightness", "0");
	keep_worst(&worst->end, time_to_brake(lamp, start, frame_ns, false));
}

static void measure_brake(struct lamp *lamp, int64_t frame_ns)
{
	const char *group = group_add("brake", "members \"%s\"", BRAKE_MEMBERS);
	pid_t animation = load_start(lamp, 1);
	struct worst worst = {};

	for (unsigned int round = 0; round < ROUNDS; round++) {
		brake_with_layer(lamp, frame_ns, &worst);
		brake_with_group(lamp, group, frame_ns, &worst);
	}
	load_stop(animation);
	group_remove("brake");
	lamp_sync(lamp);

	figure("layer_frames", (double)worst.layer / (double)frame_ns);
	figure("group_frames", (double)worst.group / (double)frame_ns);
	figure("end_frames", (double)worst.end / (double)frame_ns);
	figure("blocked_us", (double)worst.blocked / US);
}

/* Each layer covers the whole lamp, and the frames go through the highest. */
static double rate_with_layers(struct lamp *lamp)
{
	int layers[LAYERS], base = lamp->fd;
	struct frame frame;
	double rate;

	for (unsigned int i = 0; i < LAYERS; i++) {
		layers[i] = layer_open(lamp, 1 + i, 0, 0);
		frame_random(lamp, &frame);
		layer_write(lamp, layers[i], &frame);
	}

	lamp->fd = layers[LAYERS - 1];
	lamp_sync(lamp);
	sleep_ms(SETTLE_MS);
	rate = frame_rate(lamp, RATE_MS);
	lamp->fd = base;

	for (unsigned int i = 0; i < LAYERS; i++)
		close(layers[i]);
	lamp_sync(lamp);
	sleep_ms(SETTLE_MS);
	return rate;
}

void measure_layers(struct lamp *lamp)
{
	double rate = frame_rate(lamp, RATE_MS);

	figure("layers_kept", 100 * rate_with_layers(lamp) / rate);
	measure_brake(lamp, (int64_t)(SECOND / rate));
}

/*
 * Code takes no simulated time, so this counts how often the write of one frame takes the
 * bus's spinlock. It needs a kernel with lockdep, and gives no figure without.
 */
void measure_lock(struct lamp *lamp)
{
	unsigned int holds = 0;
	struct frame frame;
	struct event event;

	if (!exists(LOCK_EVENT, "filter"))
		return;

	lamp_sync(lamp);
	frame_random(lamp, &frame);
	put(LOCK_EVENT, "filter", "name == \"%s\"", BUS_LOCK);
	record_start("lock/lock_acquire");
	frame_write(lamp, &frame);
	for (FILE *trace = record_stop(); record_next(trace, &event);)
		holds += event.pid == getpid();
	lamp_sync(lamp);

	if (!holds)
		fail("a frame was written without taking " BUS_LOCK);
	figure("leds", lamp->length);
	figure("lock_holds", holds);
	figure("leds_per_hold", (double)lamp->length / holds);
}
