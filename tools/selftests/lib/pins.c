// SPDX-License-Identifier: GPL-2.0
/* The models' pins, now and over time. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "lib/bench.h"

#define LOOK_EVERY	(5 * MS)
#define MAX_ALLOWANCES	8

static void read_outputs(const struct chip *chip, uint16_t *levels)
{
	unsigned int count = chip->lamp->channels;

	if (get_numbers(chip->model, "outputs", levels, count) != count)
		fail("%s has too few outputs", chip->model);
}

unsigned int pin(const struct chip *chip, unsigned int channel)
{
	uint16_t levels[MAX_CHANNELS];

	read_outputs(chip, levels);
	return levels[channel];
}

void pins_read(const struct lamp *lamp, struct frame *frame)
{
	for (unsigned int i = 0; i < lamp->count; i++)
		read_outputs(&lamp->chips[i], frame->level + lamp->chips[i].first);
}

/* Stops at the first chip that differs. */
static bool pins_match(const struct lamp *lamp, const struct frame *wanted)
{
	uint16_t levels[MAX_CHANNELS] = {};
	unsigned int read = lamp->count;

	for (unsigned int i = 0; i < lamp->length; i++) {
		if (wanted->level[i] == KEEP)
			continue;
		if (read != i / lamp->channels) {
			read = i / lamp->channels;
			read_outputs(&lamp->chips[read], levels);
		}
		if (levels[i % lamp->channels] != wanted->level[i])
			return false;
	}
	return true;
}

bool pins_show(const struct lamp *lamp, const struct frame *wanted, unsigned int ms)
{
	int64_t end = now() + ms * MS;
	struct frame found;

	for (int64_t time = now(); time < end; time = now()) {
		if (pins_match(lamp, wanted))
			return true;
		sleep_until(time + LOOK_EVERY < end ? time + LOOK_EVERY : end);
	}
	pins_read(lamp, &found);
	return frames_equal(lamp, &found, wanted) || note("at the pins, after %u ms", ms);
}

bool pin_shows(const struct chip *chip, unsigned int channel, unsigned int level, unsigned int ms)
{
	struct frame wanted;

	frame_fill(chip->lamp, &wanted, KEEP);
	wanted.level[chip->first + channel] = level;
	return pins_show(chip->lamp, &wanted, ms);
}

void history_forget(struct lamp *lamp)
{
	for_each_chip(chip, lamp) {
		put(chip->model, "history", "\n");
		read_outputs(chip, chip->bench.pins_then);
		chip->bench.then = now();
	}
}

static struct sample *add_sample(struct history *history)
{
	static struct sample *samples;
	static unsigned int room;

	if (history->count == room) {
		room = room * 2 + 64;
		samples = reallocarray(samples, room, sizeof(*samples));
		if (!samples)
			fail("out of memory");
	}
	history->samples = samples;
	return &samples[history->count++];
}

struct history chip_history(const struct chip *chip)
{
	FILE *file = fdopen(open_in(chip->model, "history", O_RDONLY), "r");
	struct history history = {};
	struct sample *sample = add_sample(&history);
	char line[512], *at;

	sample->ns = chip->bench.then;
	memcpy(sample->level, chip->bench.pins_then, sizeof(sample->level));

	while (fgets(line, sizeof(line), file)) {
		sample = add_sample(&history);
		sample->ns = strtoll(line, &at, 10);
		for (unsigned int i = 0; i < MAX_CHANNELS; i++)
			sample->level[i] = strtoul(at, &at, 10);
	}
	fclose(file);
	return history;
}

struct history pin_history(const struct chip *chip, unsigned int channel)
{
	struct history history = chip_history(chip);
	unsigned int kept = 1;

	for (unsigned int i = 1; i < history.count; i++)
		if (history.samples[i].level[channel] != history.samples[kept - 1].level[channel])
			history.samples[kept++] = history.samples[i];
	history.count = kept;
	return history;
}

unsigned int level_at(struct history history, unsigned int channel, int64_t ns)
{
	unsigned int i = 0;

	while (i + 1 < history.count && history.samples[i + 1].ns <= ns)
		i++;
	return history.samples[i].level[channel];
}

static bool is_allowed(const struct frame *const *allowed, unsigned int index, unsigned int level)
{
	for (; *allowed; allowed++)
		if ((*allowed)->level[index] == level || (*allowed)->level[index] == KEEP)
			return true;
	return false;
}

static bool chip_kept_to(const struct chip *chip, const struct frame *const *allowed)
{
	struct history history = chip_history(chip);

	for (struct sample *s = history.samples; s < history.samples + history.count; s++)
		for (unsigned int i = 0; i < chip->lamp->channels; i++)
			if (!is_allowed(allowed, chip->first + i, s->level[i]))
				return note("channel %u of chip %u showed %u after %lld us", i,
					    chip->address, s->level[i],
					    (s->ns - chip->bench.then) / US);
	return true;
}

bool pins_kept_to(const struct lamp *lamp, const struct frame *const *allowed)
{
	for (unsigned int i = 0; i < lamp->count; i++)
		if (!chip_kept_to(&lamp->chips[i], allowed))
			return false;
	return true;
}

static bool allows(const struct allowance *allowance, const struct frame *limp_home,
		   unsigned int index, unsigned int level)
{
	if (allowance->kind == ALLOW_DARK)
		return !level;
	if (allowance->kind == ALLOW_LIMP_HOME)
		return level == limp_home->level[index];
	return level == allowance->frame->level[index] || allowance->frame->level[index] == KEEP;
}

/* Charges the time of each level to the allowances that match it, in their order. */
static bool pin_kept_within(const struct chip *chip, unsigned int channel, struct history history,
			    const struct allowance *allowed, const struct frame *limp_home)
{
	int64_t spent[MAX_ALLOWANCES] = {};

	for (unsigned int i = 0; i < history.count; i++) {
		const struct sample *sample = &history.samples[i];
		int64_t left = (i + 1 < history.count ? sample[1].ns : now()) - sample->ns;
		unsigned int level = sample->level[channel];
		bool matched = false;

		for (unsigned int a = 0; allowed[a].kind; a++) {
			int64_t part;

			if (a == MAX_ALLOWANCES)
				fail("too many allowances");
			if (!allowed[a].ns ||
			    !allows(&allowed[a], limp_home, chip->first + channel, level))
				continue;

			part = MIN(left, allowed[a].ns - spent[a]);
			spent[a] += part;
			left -= part;
			matched = true;
		}
		if (!matched || left > 0)
			return note("pin %u of chip %u had %u after %lld us, %lld us too long",
				    channel, chip->address, level,
				    (sample->ns - chip->bench.then) / US, left / US);
	}
	return true;
}

bool pins_kept_within(const struct lamp *lamp, const struct allowance *allowed)
{
	struct frame limp_home;

	frame_limp_home(lamp, &limp_home);
	for (const struct chip *chip = lamp->chips; chip < lamp->chips + lamp->count; chip++) {
		struct history history = chip_history(chip);

		for (unsigned int channel = 0; channel < lamp->channels; channel++)
			if (!pin_kept_within(chip, channel, history, allowed, &limp_home))
				return false;
	}
	return true;
}

unsigned int pin_rises(const struct chip *chip, unsigned int channel, unsigned int level,
		       int64_t *times, unsigned int most)
{
	struct history history = pin_history(chip, channel);
	unsigned int count = 0;

	for (struct sample *s = history.samples + 1; s < history.samples + history.count; s++) {
		if (s[-1].level[channel] >= level || s->level[channel] < level)
			continue;
		if (count < most)
			times[count] = s->ns;
		count++;
	}
	return count;
}

bool pin_went(const struct chip *chip, unsigned int channel, const char *levels)
{
	struct history history = pin_history(chip, channel);
	char found[256] = " ";
	int length = 0;

	for (unsigned int i = 0; i < history.count && length + 8 < sizeof(found); i++)
		length += sprintf(found + length, " %u", history.samples[i].level[channel]);
	return !strcmp(found + 1, levels) ||
	       note("channel %u of chip %u went%s, not %s", channel, chip->address, found, levels);
}
