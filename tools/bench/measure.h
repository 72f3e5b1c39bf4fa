/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include "lib/bench.h"

#define MAX_BUSES	8

/* main.c */
void figure(const char *name, double value);
void *allocate(size_t count, size_t size);
long long count_trips(struct lamp *lamp);

/* trace.c: the kernel's tracepoints, on the clock of the bench's records */
struct event {
	int64_t ns;
	pid_t pid;
	char name[32];
	const char *text;
};

void record_start(const char *events);
FILE *record_stop(void);
bool record_next(FILE *trace, struct event *event);

/* timeline.c: what the wire carried, and what for */
enum use { USE_LEVELS, USE_WATCHDOG, USE_POLL, USE_CHECK, USE_OTHER, USES };

struct timeline {
	unsigned int packets[USES];
	size_t count;
	struct span {
		int64_t start;
		int64_t end;
		enum use use;
		bool from_host;
	} *spans;
};

extern const char *const use_names[USES];

void timeline_start(const struct lamp *lamp);
/* The spans are in the order of their starts, and the caller frees them. */
struct timeline timeline_stop(const struct lamp *lamp);

/* rate.c */
double frame_rate(struct lamp *lamp, unsigned int ms);
void measure_frames(struct lamp *lamp);
void measure_baseline(struct lamp *lamp);
void measure_loop(struct lamp *lamp);
void measure_together(struct lamp *first);

/* latency.c */
void measure_latency(struct lamp *lamp);
void measure_sparse(struct lamp *lamp);

/* layers.c */
void measure_layers(struct lamp *lamp);
void measure_lock(struct lamp *lamp);

/* cost.c */
void measure_wakeups(struct lamp *lamp);
void measure_cpu(struct lamp *lamp);
void measure_probe(struct lamp *lamp);
void measure_loading(struct lamp *lamp);
void measure_hogs(struct lamp *first);

#endif
