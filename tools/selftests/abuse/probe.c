// SPDX-License-Identifier: GPL-2.0
/*
 * Each allocation and each transfer of a probe fails in turn. The quick version
 * takes the first ones, and then a seeded sample.
 *
 * boards: all
 */
#include "abuse.h"

#define FAIL_PAGES	"/sys/kernel/debug/fail_page_alloc"

LAMP_FIXTURE(lamp, NULL);

static unsigned int next_victim(unsigned int nth, unsigned int first_ones, unsigned int stride)
{
	return nth + 1 + (nth < first_ones ? 0 : random_below(scaled(stride, 1)));
}

/*
 * The tty core warns when serdev's own opening of a port runs out of memory. This
 * finds those allocations, from the tty's up to the core's first.
 */
static void find_port_opening(struct lamp *lamp, unsigned int *first, unsigned int *last)
{
	int bind = open_in(lamp->driver, "bind", O_WRONLY);
	int tracing = open_in(TRACING, "tracing_on", O_WRONLY);
	const char *name = basename(lamp->device);
	char line[512];
	FILE *trace;

	/* Opening a file allocates too. */
	trace_choose("kmem/kmalloc kmem/kmem_cache_alloc");
	if (write(tracing, "1", 1) < 0 || write(bind, name, strlen(name)) < 0)
		fail("cannot trace a probe: %m");
	trace = trace_stop();
	close(tracing);
	close(bind);
	lamp_unbind(lamp);

	while (fgets(line, sizeof(line), trace) && !strstr(line, "[ledbus]")) {
		*last += *line != '#';
		if (strstr(line, "alloc_tty_struct"))
			*first = *last;
	}
	fclose(trace);
}

/* Returns whether the probe came as far as the @nth allocation. */
static bool bind_failing(struct lamp *lamp, unsigned int nth)
{
	int bind = open_in(lamp->driver, "bind", O_WRONLY), error;
	bool reached = write_failing(bind, basename(lamp->device), nth, &error);

	close(bind);
	return reached;
}

TEST_F_TIMEOUT(lamp, a_probe_that_runs_out_of_memory_leaves_nothing_behind, FOR_DAYS)
{
	unsigned int nth, refused = 0, first = 0, last = 0;

	put(FAILSLAB, "ignore-gfp-wait", "0");
	put(FAILSLAB, "verbose", "0");
	put(FAIL_PAGES, "verbose", "0");
	lamp_unbind(LAMP);
	if (lamp_can(LAMP, "uart")) {
		find_port_opening(LAMP, &first, &last);
		ASSERT_TRUE(first && within("the tty's allocations", last - first, 1, 60));
	}

	for (nth = 1;; nth = next_victim(nth, last + 12, 120)) {
		if (nth >= first && nth <= last)
			continue;
		if (!bind_failing(LAMP, nth))
			break;

		/* The kernel gets by without some things, such as a uevent. */
		if (exists(LAMP->device, "driver"))
			lamp_unbind(LAMP);
		else
			refused++;

		ASSERT_EQ(-ENOENT, try_get(LAMP->dir, "label")) TH_LOG("allocation %u", nth);
		ASSERT_FALSE(exists(LAMP->device, "ledbus")) TH_LOG("allocation %u", nth);
	}
	note("%u probes failed, among fewer than %u allocations", refused, nth);
	EXPECT_GT(refused, 12);

	lamp_reopen(LAMP);
	ASSERT_TRUE(lamp_becomes(LAMP, "online", 1000));
	lamp_light(LAMP, &self->frame);
}

static long long start_failing(struct lamp *lamp, struct frame *frame, unsigned int nth)
{
	lamp_unbind(lamp);
	inject_all(lamp, "brownout 2");
	sleep_ms(3);
	history_forget(lamp);

	/* The first start, in which nothing fails, tells how many transfers there are. */
	inject_wire(lamp, "fail %u %u", nth ?: 1, !!nth);
	lamp_bind(lamp);
	frame_random(lamp, frame);
	frame_write(lamp, frame);
	if (!lamp_becomes(lamp, "online", 1000) || !pins_show(lamp, frame, 500) ||
	    !no_flash(lamp, ALWAYS(frame), DARK_FOR(1000)))
		fail("after transfer %u failed", nth);
	return lamp_statistic(lamp, "packets");
}

TEST_F_TIMEOUT(lamp, the_chips_start_whichever_transfer_fails, FOR_DAYS)
{
	long long transfers = start_failing(LAMP, &self->frame, 0);

	note("a start takes %lld transfers", transfers);
	ASSERT_GT(transfers, 2);
	for (unsigned int nth = 1; nth <= transfers; nth = next_victim(nth, 3, transfers / 3 + 1))
		start_failing(LAMP, &self->frame, nth);
}

TEST_HARNESS_MAIN
