// SPDX-License-Identifier: GPL-2.0
/* What the drivers cost the host: wake-ups, allocations, memory and CPU time. */
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "measure.h"

#define PLAY_MS		1000
#define IDLE_MS		2000
#define CPU_MS		3000
#define HOG_MS		60000
#define HOGS		4

static pid_t find_worker(const struct lamp *lamp)
{
	pid_t worker = 0;
	glob_t found;

	if (glob("/proc/[0-9]*", 0, NULL, &found))
		fail("there are no processes");
	for (size_t i = 0; i < found.gl_pathc && !worker; i++)
		if (!try_get(found.gl_pathv[i], "comm") &&
		    !strcmp(get(found.gl_pathv[i], "comm"), lamp->name))
			worker = (pid_t)strtol(basename(found.gl_pathv[i]), NULL, 10);
	globfree(&found);

	if (!worker)
		fail("%s has no worker", lamp->name);
	return worker;
}

static long long number_after(const char *line, const char *key)
{
	const char *at = strstr(line, key);

	if (!at)
		fail("there is no %s in: %s", key, line);
	return strtoll(at + strlen(key), NULL, 10);
}

static bool is_the_bench(const struct event *allocation)
{
	return strstr(allocation->text, "[ledbus_sim]");
}

static void measure_idle(struct lamp *lamp)
{
	long long wakeups;
	struct timeline timeline;

	lamp_sync(lamp);
	sleep_ms(IDLE_MS / 2);
	timeline_start(lamp);
	wakeups = lamp_statistic(lamp, "wakeups");
	sleep_ms(IDLE_MS);
	wakeups = lamp_statistic(lamp, "wakeups") - wakeups;
	timeline = timeline_stop(lamp);
	free(timeline.spans);

	figure("idle_wakeups", (double)wakeups * 1000 / IDLE_MS);
	figure("idle_others", timeline.packets[USE_LEVELS] + timeline.packets[USE_CHECK] +
	       timeline.packets[USE_OTHER]);
}

/* Allocations count whoever makes them for the worker or the writer, but the bench. */
void measure_wakeups(struct lamp *lamp)
{
	long long wakeups, packets, allocations = 0;
	pid_t worker = find_worker(lamp);
	int64_t start, end;
	unsigned int frames;
	struct event event;
	struct frame frame;

	lamp_play(lamp, &frame, PLAY_MS / 2);
	wakeups = lamp_statistic(lamp, "wakeups");
	packets = lamp_statistic(lamp, "packets");

	record_start("kmem/kmalloc kmem/kmem_cache_alloc");
	start = now();
	frames = lamp_play(lamp, &frame, PLAY_MS);
	end = now();
	wakeups = lamp_statistic(lamp, "wakeups") - wakeups;
	packets = lamp_statistic(lamp, "packets") - packets;

	/* Opening those files allocates too, within the microsecond that a trace resolves. */
	for (FILE *trace = record_stop(); record_next(trace, &event);)
		allocations += event.ns > start + US && event.ns < end - US &&
			       (event.pid == worker || event.pid == getpid()) &&
			       !is_the_bench(&event);

	figure("wakeups", (double)wakeups / (double)packets);
	figure("frame_wakeups", (double)wakeups / frames);
	figure("allocations", (double)allocations / frames);
	measure_idle(lamp);
}

/* The scheduler's own account has only the resolution of a tick here. */
void measure_cpu(struct lamp *lamp)
{
	pid_t worker = find_worker(lamp), writer = getpid();
	int64_t spent = 0, since = 0;
	long long trips;
	unsigned int frames;
	struct event event;
	struct frame frame;

	/* Making the trace's buffer holds up the guest for longer than a watchdog waits. */
	record_start("sched/sched_switch");
	sleep_ms(IDLE_MS);
	lamp_light(lamp, &frame);
	trips = count_trips(lamp);

	record_start("sched/sched_switch");
	frames = lamp_play(lamp, &frame, CPU_MS);
	figure("cpu_trips", (double)(count_trips(lamp) - trips));

	for (FILE *trace = record_stop(); record_next(trace, &event);) {
		if (since && (event.pid == worker || event.pid == writer))
			spent += event.ns - since;
		since = event.ns;
	}
	figure("leds", lamp->length);
	figure("cpu_us", (double)spent / US / frames);
}

static bool is_ours(const struct event *allocation)
{
	return (strstr(allocation->text, "[ledbus") || strstr(allocation->text, "[leds_")) &&
	       !is_the_bench(allocation);
}

/*
 * Our share of a probe is reading the description and making the LEDs. After the
 * last is made, the time goes to the kernel's device core and LED class.
 */
void measure_probe(struct lamp *lamp)
{
	int64_t start, end, described = 0;
	long long bytes = 0;
	struct event event;

	lamp_unbind(lamp);
	record_start("kmem/kmalloc");
	start = now();
	lamp_bind(lamp);
	end = now();

	for (FILE *trace = record_stop(); record_next(trace, &event);) {
		if (is_ours(&event))
			bytes += number_after(event.text, "bytes_alloc=");
		if (strstr(event.text, "ledbus_led_create"))
			described = event.ns;
	}
	if (!lamp_becomes(lamp, "online", 10000))
		fail("the chips did not come back");

	figure("bytes", (double)bytes / lamp->length);
	figure("probe_ms", (double)(end - start) / MS);
	figure("our_probe_ms", (double)(described - start) / MS);
}

void measure_loading(struct lamp *lamp)
{
	const char *module = strdupa(text("leds-%s", get(lamp->dir, "chip_type")));
	struct frame frame;
	int64_t start;

	lamp_close(lamp);
	if (shell("rmmod %s", module))
		fail("cannot unload %s", module);
	inject_all(lamp, "power off");
	inject_all(lamp, "power on");

	start = now();
	if (shell("modprobe %s", module))
		fail("cannot load %s", module);
	lamp_reopen(lamp);
	frame_random(lamp, &frame);
	frame_write(lamp, &frame);
	if (!pins_show(lamp, &frame, 10000))
		fail("the lamp did not light");
	figure("lit_ms", (double)(now() - start) / MS);
}

/* Every bus plays frames meanwhile. The hogs and the players end with this process. */
void measure_hogs(struct lamp *first)
{
	struct lamp *lamps = allocate(MAX_BUSES, sizeof(*first));
	unsigned int count = 0;
	long long trips = 0;

	while (count < MAX_BUSES && lamp_open_number(&lamps[count], count))
		load_start(&lamps[count++], 1);
	for (unsigned int i = 0; i < count; i++)
		trips -= count_trips(&lamps[i]);

	for (unsigned int i = 0; i < HOGS; i++) {
		if (!fork()) {
			prctl(PR_SET_PDEATHSIG, SIGKILL);
			for (;;)
				;
		}
	}
	sleep_ms(HOG_MS);
	for (unsigned int i = 0; i < count; i++)
		trips += count_trips(&lamps[i]);
	figure("hog_trips", (double)trips);
	free(lamps);
}
