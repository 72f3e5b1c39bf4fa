// SPDX-License-Identifier: GPL-2.0
/*
 * A chip gives light under every other reading of its datasheet that its model can play:
 * under each alone, and under seeded mixes. It comes online, shows its levels, and returns
 * from a reset and from a watchdog trip. Where that needs a property, the test takes it
 * from 'ledbus scan' or 'ledbus selftest', as a user would.
 *
 * Each argument is one case to run instead, as in ARGS='multi-en crc-xor=0xffff,parallel'.
 * LEDBUS_MIXES=N runs that many mixes, and no reading alone.
 *
 * boards: all
 * vm: --timeout 1800
 */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/bench.h"

#define WIRE		"/sys/kernel/config/ledbus-sim/desk"
#define MODELS		"/sys/kernel/debug/ledbus-sim/desk"
#define DESCRIPTION	"/run/desk.conf"

#define MAX_CASES	256
#define MAX_TEXT	1024
#define USUAL_MIXES	2
/* A mix has each reading with a chance of one in so many. */
#define MIX_ODDS	3

/* Longer than any of the watchdogs */
#define SILENCE_MS	1500
/* A chip may fade to a level that it was meant to jump to. */
#define SHOW_MS		1000
#define RETURN_MS	5000

/* The board's own lamp only tells which chips to put on the desk. */
static struct lamp board, lamp;
static char addresses[MAX_TEXT];
static struct frame frame;

static bool is_type(const char *type)
{
	return !strcmp(board.type, type);
}

/* Chips that have had power for as long as Linux takes to boot, and have heard nothing */
static void make_wire(const char *readings)
{
	char *words = strdupa(readings);

	for (char *comma = words; (comma = strchr(comma, ','));)
		*comma = ' ';

	if (mkdir(WIRE, 0755))
		fail("cannot make " WIRE ": %m");
	put(WIRE, "chips", "%s %s %s", model_state(board.chips, "model"), addresses, words);
	put(WIRE, "live", "1");

	if (is_type("l99ldlh32")) {
		/* Blank chips cannot share a wire until each has been given its ID. */
		put(MODELS "/4", "inject", "swap 0 4");
		/* DIN keeps this chip in fail-safe while the other falls asleep. */
		put(MODELS "/4", "inject", "pin din 1");
	}
	sleep_ms(SILENCE_MS);
}

/* Returns whether the chips come online. @settings are further options for the command. */
static bool start_bus(const char *what, const char *settings)
{
	const char *own = "";

	if (!strncmp(board.type, "max25608", strlen("max25608")))
		own = "--set watchdog-timeout-ms=1000";
	if (is_type("aw9120"))
		own = "--set enable-gpios=desk.44.pdn";

	put(MODELS, "violations", "\n");
	if (shell("ledbus attach %s --label desk --timeout %ums %s %s >/run/attach 2>&1",
		  what, RETURN_MS, own, settings))
		return note("%s", get("/run", "attach"));

	lamp_open(&lamp, "desk");
	return true;
}

static void end_bus(void)
{
	lamp_close(&lamp);
	shell("ledbus detach --all >/dev/null 2>&1");
}

static bool shows_frame(const char *which)
{
	int err = try_frame_write(&lamp, &frame);

	if (!err)
		err = try_lamp_sync(&lamp);
	if (err)
		return note("%s gave: %s", which, strerror(-err));

	return pins_show(&lamp, &frame, SHOW_MS) || note("%s does not show", which);
}

static bool shows_levels(void)
{
	frame_random(&lamp, &frame);
	if (!shows_frame("the first frame"))
		return false;

	for (unsigned int i = 0; i < lamp.length; i++)
		frame.level[i] = i % 2 * lamp.max;
	if (!shows_frame("a frame of LEDs that are on or off"))
		return false;

	frame_random(&lamp, &frame);
	if (!shows_frame("a frame after that"))
		return false;

	frame.level[0] = lamp.max;
	return shows_frame("a change of one LED");
}

/* The levels come back, and then nothing disturbs them. */
static bool returns_from(const char *what)
{
	if (!pins_show(&lamp, &frame, RETURN_MS) || !lamp_becomes(&lamp, "online", RETURN_MS))
		return note("the chips do not return from %s", what);

	/* A start may darken a chip for a moment. */
	sleep_ms(SHOW_MS);
	history_forget(&lamp);
	sleep_ms(SILENCE_MS);
	if (!pins_kept_to(&lamp, (const struct frame *[]){ &frame, NULL }))
		return note("the levels are not steady after %s", what);

	return true;
}

static bool survives_resets(void)
{
	inject(last_chip(&lamp), "brownout 20");
	sleep_ms(30);
	if (!returns_from("a reset of the last one"))
		return false;

	inject_all(&lamp, "power off");
	sleep_ms(SILENCE_MS);
	inject_all(&lamp, "power on");
	return returns_from("a loss of power");
}

static bool survives_watchdog(const char *readings)
{
	long long trips;

	if (!lamp_can(&lamp, "watchdog"))
		return true;

	trips = model_number(lamp.chips, "watchdog_trips");
	inject_wire(&lamp, "cut");
	sleep_ms(SILENCE_MS);
	if (model_number(lamp.chips, "watchdog_trips") == trips)
		return note("the watchdog did not trip");
	inject_wire(&lamp, "heal");
	if (!returns_from("a watchdog trip while the wire was cut"))
		return false;

	/* If no register shows a trip, only the silence before it can tell the driver. */
	if (strstr(readings, "limp-home-flag"))
		return true;

	inject_all(&lamp, "%s", lamp_trait(&lamp, "trip"));
	sleep_ms(1);
	return returns_from("a watchdog trip on a sound wire");
}

static bool gives_light(const char *readings)
{
	return shows_levels() && survives_resets() && survives_watchdog(readings) &&
	       no_violations(&lamp);
}

static bool start_bus_by_scan(void)
{
	if (shell("ledbus scan %s --type %s >" DESCRIPTION " 2>/run/scan", get(WIRE, "device"),
		  board.type))
		return note("'ledbus scan' finds no way: %s", get("/run", "scan"));

	note("'ledbus scan' says:\n%s", get("/run", "desk.conf"));
	return start_bus(DESCRIPTION, "");
}

/* Collects each line "NAME = VALUE" of the self-test's report as an option for start_bus(). */
static bool ask_selftest(char *settings)
{
	char name[64], value[64];
	size_t length = 0;
	char *report;

	shell("ledbus selftest desk >/run/selftest 2>&1");
	report = strdupa(get("/run", "selftest"));
	for (char *line; (line = strsep(&report, "\n"));)
		if (strstr(line, " = ") && length < MAX_TEXT &&
		    sscanf(line, " %63[a-z0-9,-] = %63s", name, value) == 2)
			length += snprintf(settings + length, MAX_TEXT - length, " --set %s=%s",
					   name, value);

	if (!length)
		return note("'ledbus selftest' gives no line to add");

	note("'ledbus selftest' says:%s", settings);
	return true;
}

static bool works_under(const char *readings)
{
	char what[MAX_TEXT], settings[MAX_TEXT];

	make_wire(readings);
	snprintf(what, sizeof(what), "%s %s %.64s", get(WIRE, "device"),
		 model_state(board.chips, "model"), addresses);

	if (!start_bus(what, "")) {
		end_bus();
		if (!start_bus_by_scan())
			return false;
		strcpy(what, DESCRIPTION);
	}
	if (gives_light(readings))
		return true;

	if (!ask_selftest(settings))
		return false;
	end_bus();
	return start_bus(what, settings) && gives_light(readings);
}

/* The library ends the process on an error, so each case has its own. */
static bool run_case(const char *readings)
{
	int status;
	pid_t pid;

	fflush(stdout);
	pid = fork();
	if (!pid) {
		bool passed;

		klog_forget();
		passed = works_under(readings);
		if (!passed)
			shell("dmesg | tail -n 6 | sed 's/^/# /'");
		exit(!passed);
	}
	if (pid < 0 || waitpid(pid, &status, 0) != pid)
		fail("cannot run a case: %m");

	end_bus();
	rmdir(WIRE);
	return !status;
}

/* Where a mix has a number twice, the model takes the later. */
static char *mix(char *const *readings, unsigned int count)
{
	char words[MAX_TEXT] = "";
	size_t length = 0;

	while (!length)
		for (unsigned int i = 0; i < count; i++)
			if (!random_below(MIX_ODDS) && length < sizeof(words))
				length += snprintf(words + length, sizeof(words) - length, ",%s",
						   readings[i]);

	return strdup(words + 1);
}

static unsigned int list_cases(char **cases)
{
	char *list = strdup(get(board.chips->model, "available_readings"));
	const char *wanted = getenv("LEDBUS_MIXES");
	unsigned int mixes = wanted ? strtoul(wanted, NULL, 10) : USUAL_MIXES;
	unsigned int singles = 0, count;

	while (list && singles < MAX_CASES)
		cases[singles++] = strsep(&list, "\n");

	random_seed(1);
	for (count = singles; count < singles + mixes && count < MAX_CASES; count++)
		cases[count] = mix(cases, singles);

	if (!wanted)
		return count;

	memmove(cases, cases + singles, (count - singles) * sizeof(*cases));
	return count - singles;
}

int main(int argc, char **argv)
{
	unsigned int count = argc - 1, failed = 0;
	static char *listed[MAX_CASES];
	char **cases = argv + 1;
	size_t length = 0;

	lamp.fd = -1;
	lamp_open(&board, NULL);
	for_each_chip(chip, &board)
		length += snprintf(addresses + length, sizeof(addresses) - length, "%s%u",
				   length ? "," : "", chip->address);
	lamp_close(&board);
	lamp_unbind(&board);

	if (!count) {
		count = list_cases(listed);
		cases = listed;
	}

	printf("KTAP version 1\n1..%u\n", count);
	for (unsigned int i = 0; i < count; i++) {
		bool passed = run_case(cases[i]);

		printf("%sok %u %s\n", passed ? "" : "not ", i + 1, cases[i]);
		failed += !passed;
	}

	return !!failed;
}
