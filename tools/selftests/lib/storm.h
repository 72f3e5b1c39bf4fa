/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A storm on one lamp, in which everything is logged: what programs wrote, what
 * fsync() answered, and what struck the lamp. storm_judge() then goes through the
 * whole history of the pins, and checks the guarantees in Documentation/guarantees.rst.
 */
#ifndef SELFTEST_STORM_H
#define SELFTEST_STORM_H

#include <stdatomic.h>

#include "lib/bench.h"

#define STORM_WRITERS	2
#define MAX_WRITES	1024
#define MAX_UPSETS	1024
#define MAX_COVERS	64
#define MAX_ACTORS	8

#define FOR_EVER	(INT64_MAX / 2)

/* What strikes. Every storm also has several writers. */
#define STORM_CHIPS	1	/* half of the chips lose power, flap or are swapped */
#define STORM_ONE_WAY	2	/* the wire breaks in one direction, then in the other */
#define STORM_WIRE	4	/* those breaks, noise and foreign senders, at random */
#define STORM_NEIGHBOUR	8	/* another program uses the I2C adapter or CAN interface */
#define STORM_LAYERS	16	/* a group blinks, and programs with layers come and are killed */

enum upset_kind {
	UPSET_POWER,		/* one chip is without power */
	UPSET_MUTE,		/* the chips hear the host, but the host hears nothing */
	UPSET_DEAF,		/* the chips hear nothing */
	UPSET_NOISE,		/* packets are damaged */
	UPSET_SUSPEND,
};

struct upset {
	enum upset_kind kind;
	const struct chip *chip;	/* or NULL for all */
	int64_t start;
	int64_t end;
	char text[40];
};

/* One write() of a frame, and the fsync() after it, if there was one */
struct written {
	int64_t start;
	int64_t end;
	int64_t synced;			/* when fsync() returned, or 0 */
	int sync_error;
	struct frame frame;
};

/**
 * struct cover - a time in which a layer or a group covered some channels
 * @priority: its priority
 * @written: its levels, with KEEP elsewhere, and the call that began it
 * @ending: it cannot have ended before this time
 * @ended: it has certainly ended by this time
 */
struct cover {
	unsigned int priority;
	struct written written;
	int64_t ending;
	int64_t ended;
};

/* This is in shared memory. */
struct storm {
	struct lamp *lamp;
	struct frame used;		/* not 0 for each channel that has an LED */
	long long trips[MAX_CHIPS];	/* each watchdog's count at the start */
	unsigned int victims;		/* the parity of the index of the chips that are struck */
	int64_t start;
	pid_t actors[MAX_ACTORS];
	unsigned int actor_count;
	atomic_bool over;

	int64_t neighbour_wait;		/* its longest, while the wire was sound */
	atomic_uint upset_count;
	struct upset upsets[MAX_UPSETS];
	atomic_uint cover_count;
	struct cover covers[MAX_COVERS];
	struct {
		unsigned int count;
		struct written writes[MAX_WRITES];
	} writers[STORM_WRITERS];
};

/* Lights the lamp, which must be online. */
struct storm *storm_prepare(struct lamp *lamp);
void storm_begin(struct storm *storm, unsigned int strikes);
/* For an upset that the caller causes. The caller sets its end. */
struct upset *storm_log(struct storm *storm, enum upset_kind kind, const struct chip *chip,
			const char *what);
/* The first only tells the actors to stop. The second waits for them. */
void storm_calm(struct storm *storm);
void storm_end(struct storm *storm);
void storm_free(struct storm *storm);

/* Each writer has its own part of every chip's channels. */
static inline unsigned int writer_of(const struct lamp *lamp, unsigned int index)
{
	return index % lamp->channels * STORM_WRITERS / lamp->channels;
}

/* storm-layers.c: the actors for STORM_LAYERS, and what they need of storm.c */
void storm_run_layers(struct storm *storm, unsigned int unused);
void storm_blink_group(struct storm *storm, unsigned int unused);
/* Returns false if the storm is over. */
bool storm_pause(const struct storm *storm, unsigned int ms);

/* storm-judge.c */
bool storm_wire_upset(const struct storm *storm, int64_t from, int64_t to);
bool storm_judge(const struct storm *storm);

#endif
