// SPDX-License-Identifier: GPL-2.0
/* Takes the measurements that it is given, and prints a line "NAME VALUE" for each figure. */
#include <stdlib.h>
#include <string.h>

#include "measure.h"

static const struct {
	const char *name;
	void (*take)(struct lamp *lamp);
} measurements[] = {
	{ "frames", measure_frames },
	{ "baseline", measure_baseline },
	{ "loop", measure_loop },
	{ "together", measure_together },
	{ "latency", measure_latency },
	{ "sparse", measure_sparse },
	{ "layers", measure_layers },
	{ "lock", measure_lock },
	{ "wakeups", measure_wakeups },
	{ "cpu", measure_cpu },
	{ "probe", measure_probe },
	{ "loading", measure_loading },
	{ "hogs", measure_hogs },
};

void figure(const char *name, double value)
{
	printf("%s %.3f\n", name, value);
	fflush(stdout);
}

void *allocate(size_t count, size_t size)
{
	void *memory = calloc(count, size);

	if (!memory)
		fail("out of memory");
	return memory;
}

long long count_trips(struct lamp *lamp)
{
	long long trips = 0;

	if (lamp_can(lamp, "watchdog"))
		for_each_chip(chip, lamp)
			trips += model_number(chip, "watchdog_trips");
	return trips;
}

static void take(struct lamp *lamp, const char *name)
{
	for (size_t i = 0; i < COUNT_OF(measurements); i++) {
		if (!strcmp(measurements[i].name, name)) {
			random_seed(1);
			measurements[i].take(lamp);
			return;
		}
	}
	fail("there is no measurement called %s", name);
}

int main(int argc, char **argv)
{
	static struct lamp lamp;
	long long trips;

	lamp_open(&lamp, NULL);
	trips = count_trips(&lamp);
	for (int i = 1; i < argc; i++)
		take(&lamp, argv[i]);

	figure("trips", (double)(count_trips(&lamp) - trips));
	return !no_violations(&lamp);
}
