// SPDX-License-Identifier: GPL-2.0
/* Checks the pins' history and the log of a storm against Documentation/guarantees.rst. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "lib/storm.h"

/* A level is at the pin this soon, whatever befalls other chips. */
#define SHOW		(250 * MS)
/* The same for a chip whose replies are lost, unless it limps home */
#define SHOW_MUTE	(1000 * MS)
/* From the end of an upset until the chip shows the wanted levels and answers */
#define RECOVER		(1000 * MS)
/* The same after noise, which can change levels unnoticed */
#define REPAIR		(2000 * MS)
#define SYNC_LIMIT	(900 * MS + 20 * MS)
#define WRITE_LIMIT	(250 * MS)
#define NEIGHBOUR_LIMIT	(20 * MS)

/**
 * struct judged - the chip that is being judged
 * @storm: its storm
 * @chip: the chip
 * @history: its pins
 * @limp_home: the lamp's limp-home levels
 * @blanks: each start darkens it for a moment
 * @glow: the highest level that it may show after a reset, in place of darkness
 * @weak_check: noise can pass its checksum, or it has none
 */
struct judged {
	const struct storm *storm;
	const struct chip *chip;
	struct history history;
	const struct frame *limp_home;
	bool blanks;
	unsigned int glow;
	bool weak_check;
};

#define for_each_upset(u, storm) \
	for (const struct upset *(u) = (storm)->upsets; \
	     (u) < (storm)->upsets + (storm)->upset_count; (u)++)

#define for_each_cover(c, storm) \
	for (const struct cover *(c) = (storm)->covers; \
	     (c) < (storm)->covers + (storm)->cover_count; (c)++)

static long long ms_into(const struct storm *storm, int64_t time)
{
	return (time - storm->start) / MS;
}

/* When all that the upset has done must be over */
static int64_t recovered_at(const struct upset *upset)
{
	return upset->end + (upset->kind == UPSET_NOISE ? REPAIR : RECOVER);
}

static bool lasts_into(const struct upset *upset, int64_t from, int64_t to)
{
	return upset->start <= to && recovered_at(upset) >= from;
}

/* Whether anything but a chip's own fault had an effect between those times */
bool storm_wire_upset(const struct storm *storm, int64_t from, int64_t to)
{
	for_each_upset(upset, storm)
		if (!upset->chip && lasts_into(upset, from, to))
			return true;
	return false;
}

static bool any_upset(const struct storm *storm, const struct chip *chip, int64_t from, int64_t to)
{
	for_each_upset(upset, storm)
		if ((!chip || !upset->chip || upset->chip == chip) && lasts_into(upset, from, to))
			return true;
	return false;
}

/* Until when a pin may keep a level that was replaced at @replaced */
static int64_t stale_until(const struct storm *storm, int64_t replaced)
{
	int64_t until = replaced + SHOW;

	/* The upsets are in the order of their starts, so each can extend the time for the next. */
	for_each_upset(upset, storm) {
		int64_t limit = recovered_at(upset);

		if (upset->chip || !lasts_into(upset, replaced, until))
			continue;
		if (upset->kind == UPSET_MUTE)
			limit = MIN(limit, MAX(replaced, upset->start) + SHOW_MUTE);
		until = MAX(until, limit);
	}
	return until;
}

/* Until when a pin may show what an upset left there. A bad wire delays the chip's start. */
static int64_t upset_until(const struct storm *storm, const struct upset *cause)
{
	int64_t until = recovered_at(cause);

	for_each_upset(upset, storm)
		if (!upset->chip && lasts_into(upset, cause->end, until))
			until = MAX(until, recovered_at(upset));
	return until;
}

/* Whether an upset explains a level that nobody has asked for */
static bool explains(const struct judged *judged, const struct upset *upset, unsigned int index,
		     unsigned int level)
{
	bool limp_home = level == judged->limp_home->level[index];

	switch (upset->kind) {
	case UPSET_POWER:
		return upset->chip == judged->chip && (level <= judged->glow || limp_home);
	case UPSET_SUSPEND:
		return !level;
	case UPSET_NOISE:
		if (judged->weak_check)
			return true;
		/* fall through */
	default:
		return limp_home || (!level && judged->blanks);
	}
}

static bool hides(const struct cover *cover, unsigned int index, unsigned int priority)
{
	return cover->priority > priority && cover->written.frame.level[index] != KEEP;
}

/* Shortens @until to when a level of this priority, shown at @time, must be hidden. */
static int64_t visible_until(const struct storm *storm, unsigned int index, unsigned int priority,
			     int64_t time, int64_t until)
{
	for_each_cover(cover, storm) {
		int64_t hidden = stale_until(storm, cover->written.end);

		if (hides(cover, index, priority) && hidden < cover->ending && time < cover->ending)
			until = MIN(until, hidden);
	}
	return until;
}

/* Returns the latest time until which something allows the level, given that it shows at @time. */
static int64_t allowed_until(const struct judged *judged, unsigned int index, unsigned int level,
			     int64_t time)
{
	const struct storm *storm = judged->storm;
	unsigned int writer = writer_of(storm->lamp, index), count = storm->writers[writer].count;
	const struct written *writes = storm->writers[writer].writes;
	int64_t until = -1;

	if (!storm->used.level[index] && !level)
		return FOR_EVER;

	for (unsigned int i = 0; i < count && writes[i].start <= time; i++) {
		if (writes[i].frame.level[index] != level)
			continue;
		if (i + 1 == count)
			until = FOR_EVER;
		else
			until = MAX(until, stale_until(storm, writes[i + 1].end));
	}
	until = visible_until(storm, index, 0, time, until);

	for_each_cover(cover, storm)
		if (cover->written.frame.level[index] == level && cover->written.start <= time)
			until = MAX(until, visible_until(storm, index, cover->priority, time,
							 stale_until(storm, cover->ended)));

	for_each_upset(upset, storm)
		if (upset->start <= time && explains(judged, upset, index, level))
			until = MAX(until, upset_until(storm, upset));
	return until;
}

/* Guarantees 1 and 2, for one level that a pin showed from @from to @to */
static bool level_is_allowed(const struct judged *judged, unsigned int channel, unsigned int level,
			     int64_t from, int64_t to)
{
	const struct storm *storm = judged->storm;
	int64_t time = from;

	for (;;) {
		int64_t until = allowed_until(judged, judged->chip->first + channel, level, time);

		if (until >= to)
			return true;
		if (until <= time)
			return note("pin %u of chip %u had %u at %lld-%lld ms, wrong from %lld",
				    channel, judged->chip->address, level, ms_into(storm, from),
				    ms_into(storm, to), ms_into(storm, time));
		time = until;
	}
}

static bool pin_is_right(const struct judged *judged, unsigned int channel)
{
	const struct sample *since = judged->history.samples;
	const struct sample *end = since + judged->history.count;

	for (const struct sample *next = since + 1; next <= end; next++) {
		if (next < end && next->level[channel] == since->level[channel])
			continue;
		if (!level_is_allowed(judged, channel, since->level[channel], since->ns,
				      next < end ? next->ns : now()))
			return false;
		since = next;
	}
	return true;
}

/* Guarantee 2: only a chip's own fault, or one of the wire, may trip its watchdog. */
static bool watchdog_was_fed(const struct judged *judged)
{
	const struct storm *storm = judged->storm;
	const struct chip *chip = judged->chip;

	if (!lamp_can(storm->lamp, "watchdog") || any_upset(storm, chip, storm->start, now()) ||
	    model_number(chip, "watchdog_trips") == storm->trips[chip - storm->lamp->chips])
		return true;
	return note("the watchdog of chip %u has tripped", chip->address);
}

/* fsync() cannot know what strikes after it has heard from the chip. */
static bool struck_during_sync(const struct judged *judged, const struct written *written)
{
	int64_t looked = written->synced + SETTLE_MS * MS;

	for_each_upset(upset, judged->storm) {
		if (upset->chip && upset->chip != judged->chip)
			continue;
		if (upset->start >= written->end && upset->start <= looked)
			return true;
		if (upset->kind == UPSET_NOISE && lasts_into(upset, written->end, looked))
			return true;
	}
	return false;
}

/* Whether a higher cover lay on the channel at any time from the write() to our look */
static bool hidden_during_sync(const struct storm *storm, const struct written *written,
			       unsigned int index, unsigned int priority)
{
	for_each_cover(cover, storm)
		if (hides(cover, index, priority) && cover->ended >= written->start &&
		    cover->written.start <= written->synced + SETTLE_MS * MS)
			return true;
	return false;
}

/* Guarantee 3: after a successful fsync(), the pins are right. */
static bool sync_was_true(const struct judged *judged, const struct written *written,
			  unsigned int priority)
{
	const struct chip *chip = judged->chip;

	if (!written->synced || written->sync_error || struck_during_sync(judged, written))
		return true;

	for (unsigned int channel = 0; channel < chip->lamp->channels; channel++) {
		unsigned int wanted = written->frame.level[chip->first + channel], found;

		if (wanted == KEEP || !judged->storm->used.level[chip->first + channel])
			continue;
		if (hidden_during_sync(judged->storm, written, chip->first + channel, priority))
			continue;
		found = level_at(judged->history, channel, written->synced + SETTLE_MS * MS);
		if (found != wanted)
			return note("synced at %lld ms, but pin %u of chip %u had %u, not %u",
				    ms_into(judged->storm, written->synced), channel,
				    chip->address, found, wanted);
	}
	return true;
}

static bool chip_is_right(const struct judged *judged)
{
	const struct storm *storm = judged->storm;

	for (unsigned int channel = 0; channel < storm->lamp->channels; channel++)
		if (!pin_is_right(judged, channel))
			return false;

	for (unsigned int writer = 0; writer < STORM_WRITERS; writer++)
		for (unsigned int i = 0; i < storm->writers[writer].count; i++)
			if (!sync_was_true(judged, &storm->writers[writer].writes[i], 0))
				return false;

	for_each_cover(cover, storm)
		if (cover->written.synced + SETTLE_MS * MS < cover->ending &&
		    !sync_was_true(judged, &cover->written, cover->priority))
			return false;
	return watchdog_was_fed(judged);
}

static bool suspended(const struct storm *storm, int64_t from, int64_t to)
{
	for_each_upset(upset, storm)
		if (upset->kind == UPSET_SUSPEND && upset->start <= to && upset->end >= from)
			return true;
	return false;
}

/* Guarantees 3 and 4: no call fails or waits without a cause. */
static bool calls_were_served(const struct storm *storm, const struct written *written)
{
	long long at = ms_into(storm, written->end);

	if (written->end - written->start > WRITE_LIMIT &&
	    !storm_wire_upset(storm, written->start, written->end))
		return note("the write() that ended at %lld ms took %lld ms", at,
			    (written->end - written->start) / MS);
	if (!written->synced)
		return true;

	if (written->synced - written->end > SYNC_LIMIT &&
	    !suspended(storm, written->end, written->synced))
		return note("the fsync() at %lld ms took %lld ms", at,
			    (written->synced - written->end) / MS);
	if (written->sync_error && (written->sync_error != -EIO ||
				    !any_upset(storm, NULL, written->end, written->synced)))
		return note("the fsync() at %lld ms failed with all chips answering: %s", at,
			    strerror(-written->sync_error));
	return true;
}

static void print_upsets(const struct storm *storm)
{
	for_each_upset(upset, storm)
		note("  %5lld to %5lld ms: %s%s", ms_into(storm, upset->start),
		     ms_into(storm, upset->end), upset->text,
		     upset->chip ? text(" on chip %u", upset->chip->address) : "");
	for_each_cover(cover, storm)
		note("  %5lld to %5lld ms: covered with priority %u",
		     ms_into(storm, cover->written.start), ms_into(storm, cover->ended),
		     cover->priority);
}

/* Reports the first breach on each chip and of each writer, and then what had struck. */
bool storm_judge(const struct storm *storm)
{
	struct lamp *lamp = storm->lamp;
	struct frame limp_home;
	struct judged judged = {
		.storm = storm,
		.limp_home = &limp_home,
		.blanks = lamp_can(lamp, "blanks"),
		.glow = lamp_trait_number(lamp, "glow", 0),
		.weak_check = lamp_can(lamp, "weak-check"),
	};
	bool kept = true;

	frame_limp_home(lamp, &limp_home);
	for_each_chip(chip, lamp) {
		judged.chip = chip;
		judged.history = chip_history(chip);
		kept &= chip_is_right(&judged);
	}

	for (unsigned int writer = 0; writer < STORM_WRITERS; writer++) {
		unsigned int i = 0, count = storm->writers[writer].count;

		while (i < count && calls_were_served(storm, &storm->writers[writer].writes[i]))
			i++;
		kept &= i == count;
	}

	for_each_cover(cover, storm)
		kept &= calls_were_served(storm, &cover->written);

	if (storm->neighbour_wait > NEIGHBOUR_LIMIT)
		kept = note("a neighbour waited %lld ms for the wire", storm->neighbour_wait / MS);

	if (!kept) {
		note("That was on %s, where this struck:", lamp->label);
		print_upsets(storm);
	}
	return kept;
}
