// SPDX-License-Identifier: GPL-2.0
/* Records tracepoints, and reads them back. */
#include <stdlib.h>
#include <string.h>

#include "lib/events.h"
#include "measure.h"

#define BUFFER_KIB	65536

/* @events are as for trace_start(). */
void record_start(const char *events)
{
	put(TRACING, "buffer_size_kb", "%d", BUFFER_KIB);
	put(TRACING, "trace_clock", "mono");
	trace_start(events);
}

FILE *record_stop(void)
{
	FILE *trace = trace_stop();

	if (!strstr(get(TRACING, "per_cpu/cpu0/stats"), "\noverrun: 0\n"))
		fail("the trace buffer has overflowed");
	return trace;
}

/* A line is "COMMAND-PID [CPU] FLAGS SECONDS.MICROSECONDS: NAME: TEXT". */
static void parse(char *line, struct event *event)
{
	char *cpu = strstr(line, " [0"), *time, *name;

	name = cpu ? strstr(cpu, ": ") : NULL;
	if (!name)
		fail("cannot read this line of the trace: %s", line);

	*cpu = '\0';
	*name = '\0';
	event->pid = (pid_t)strtol(strrchr(line, '-') + 1, NULL, 10);
	event->ns = strtoll(strrchr(cpu + 1, ' '), &time, 10) * SECOND;
	event->ns += strtoll(time + 1, NULL, 10) * US;

	name += 2;
	snprintf(event->name, sizeof(event->name), "%.*s", (int)strcspn(name, ":"), name);
	event->text = name + strlen(event->name) + 2;
}

/* At the end, closes @trace and returns false. */
bool record_next(FILE *trace, struct event *event)
{
	static size_t size;
	static char *line;

	while (getline(&line, &size, trace) >= 0) {
		if (*line != '#') {
			parse(line, event);
			return true;
		}
	}
	fclose(trace);
	return false;
}
