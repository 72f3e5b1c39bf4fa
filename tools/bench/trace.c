// SPDX-License-Identifier: GPL-2.0
/* Records tracepoints, and reads them back. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "measure.h"

#define BUFFER_KIB	65536

/* @events are as for set_event, with spaces between them. */
void record_start(const char *events)
{
	char *list = strdupa(events), *name;

	put(TRACING, "tracing_on", "0");
	put(TRACING, "buffer_size_kb", "%d", BUFFER_KIB);
	/* This empties the buffer too. */
	put(TRACING, "trace_clock", "mono");
	put(TRACING, "events/enable", "0");
	while ((name = strsep(&list, " ")))
		put(TRACING, text("events/%s/enable", name), "1");
	put(TRACING, "tracing_on", "1");
}

FILE *record_stop(void)
{
	put(TRACING, "tracing_on", "0");
	if (!strstr(get(TRACING, "per_cpu/cpu0/stats"), "\noverrun: 0\n"))
		fail("the trace buffer has overflowed");
	return fdopen(open_in(TRACING, "trace", O_RDONLY), "r");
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
