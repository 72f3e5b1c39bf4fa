// SPDX-License-Identifier: GPL-2.0
/*
 * What the wire carried, and what for. The times are the bench's. The purposes
 * come from the driver's packet tracepoint, whose packets are in the same order.
 */
#include <stdlib.h>
#include <string.h>

#include "measure.h"

#define MAX_SPANS	(1 << 20)

const char *const use_names[USES] = { "levels", "watchdog", "poll", "check", "other" };

/* The traced packet that is being matched, and how much of it is still to come */
struct sent {
	FILE *trace;
	int64_t ns;
	enum use use;
	unsigned int id;
	unsigned int left;
};

/* The text is "BUS host USE id=ID BYTE...". */
static bool next_sent(struct sent *sent, struct timeline *timeline)
{
	struct event event;
	char use[16], id[16];
	int bytes;

	do {
		if (!sent->trace || !record_next(sent->trace, &event)) {
			sent->trace = NULL;
			return false;
		}
	} while (sscanf(event.text, "%*s host %15s id=%15s%n", use, id, &bytes) != 2);

	sent->ns = event.ns;
	sent->id = strtoul(id, NULL, 16);
	sent->left = strlen(event.text + bytes) / 3;
	for (sent->use = 0; sent->use < USE_OTHER; sent->use++)
		if (!strcmp(use, use_names[sent->use]))
			break;
	timeline->packets[sent->use]++;
	return true;
}

static void add_span(struct timeline *timeline, struct span span)
{
	if (timeline->count == MAX_SPANS)
		fail("the wire's log is too long");
	timeline->spans[timeline->count++] = span;
}

/* A line of a UART's log can hold several packets, or part of one. */
static void add_characters(struct timeline *timeline, const struct packet *run, struct sent *sent)
{
	int64_t start = run->start, end;
	unsigned int done = 0, part;

	while (sent->trace && done < run->length) {
		part = sent->left < run->length - done ? sent->left : run->length - done;
		done += part;
		end = run->start + (run->end - run->start) * done / run->length;
		add_span(timeline, (struct span){ start, end, sent->use, true });
		start = end;

		sent->left -= part;
		if (!sent->left)
			next_sent(sent, timeline);
	}
}

static int by_start(const void *a, const void *b)
{
	const struct span *first = a, *second = b;

	return (first->start > second->start) - (first->start < second->start);
}

void timeline_start(const struct lamp *lamp)
{
	record_start("ledbus/ledbus_packet");
	wire_forget(lamp);
}

struct timeline timeline_stop(const struct lamp *lamp)
{
	struct timeline timeline = { .spans = allocate(MAX_SPANS, sizeof(struct span)) };
	struct sent sent = { .trace = record_stop() };
	enum use asked = USE_OTHER;
	struct packet line;
	int64_t first;
	FILE *log;

	if (!next_sent(&sent, &timeline))
		return timeline;
	first = sent.ns;

	for (log = wire_open(lamp); wire_next(log, &line);) {
		/* A packet is traced after its break, and an I2C message after its end. */
		if (line.end <= first && !lamp_can(lamp, "i2c"))
			continue;

		/* A CAN frame may have been queued before the trace began. */
		if (line.from_host && line.id != sent.id && lamp_can(lamp, "can"))
			continue;

		if (!line.from_host || line.is_read) {
			add_span(&timeline,
				 (struct span){ line.start, line.end, USE_OTHER, false });
		} else if (*line.format) {
			add_characters(&timeline, &line, &sent);
		} else if (sent.trace) {
			add_span(&timeline, (struct span){ line.start, line.end, sent.use, true });
			next_sent(&sent, &timeline);
		}
	}
	while (next_sent(&sent, &timeline))
		;

	/* A reply has the purpose of its request. */
	qsort(timeline.spans, timeline.count, sizeof(struct span), by_start);
	for (struct span *span = timeline.spans; span < timeline.spans + timeline.count; span++) {
		if (span->from_host)
			asked = span->use;
		span->use = asked;
	}
	return timeline;
}
