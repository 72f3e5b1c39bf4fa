// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/utsname.h>

#include "lib/clock.h"
#include "lib/json.h"
#include "lib/output.h"
#include "lib/sysfs.h"
#include "selftest/selftest.h"

#define WIDTH	78

static bool dark, list;

static const char *const verdict_names[VERDICT_COUNT] = { "pass", "FAIL", "skip", "look" };
static const char *const verdict_keys[VERDICT_COUNT] = { "pass", "fail", "skip", "look" };

/**
 * struct report - the results so far. The text is printed as they come.
 * @root: all of them, for --json
 * @checks: where those of the present chip go
 * @totals: how many there are of each verdict
 */
struct report {
	struct json_object *root;
	struct json_object *checks;
	unsigned int totals[VERDICT_COUNT];
};

#define say(...)	((void)(json_wanted || (printf(__VA_ARGS__), output_flush())))

/* Checks change the light, which is of no use once their report is lost. */
static bool must_stop(void)
{
	return interrupted() || output_flush();
}

static void record(struct report *report, const struct check *check, enum verdict verdict,
		   const char *detail)
{
	struct json_object *object = json_put_object(report->checks, NULL);

	report->totals[verdict]++;
	json_put_string(object, "name", check->name);
	json_put_string(object, "assumed", check->assumed);
	json_put_string(object, "result", verdict_keys[verdict]);
	json_put_string(object, "detail", detail);
	say("  %s  %s: %s\n        %s\n", verdict_names[verdict], check->name, check->assumed,
	    detail);
}

static void run_check(struct report *report, const struct lamp *lamp, const struct chip *chip,
		      const struct check *check)
{
	struct trial trial = { lamp, chip };
	enum verdict verdict;

	if (!check->run)
		verdict = conclude(&trial, VERDICT_LOOK, "%s", check->how);
	else if (check->lights && dark)
		verdict = conclude(&trial, VERDICT_SKIP, "it may change the light");
	else
		verdict = check->run(&trial);

	if (!interrupted())
		record(report, check, verdict, trial.detail);
}

/* Adds "NAME=VALUE" to a paragraph that has got as far as @column. */
static void say_pair(int *column, const char *name, const char *value)
{
	int length = strlen(name) + strlen(value) + strlen(" =");

	if (*column + length > WIDTH) {
		say("\n   ");
		*column = strlen("   ");
	}
	say(" %s=%s", name, value);
	*column += length;
}

static void put_registers(struct json_object *parent, const struct chip *chip)
{
	struct json_object *object = json_put_object(parent, "registers");
	struct reg *regs __autofree = NULL;
	int column = WIDTH;
	size_t count = 0;

	if (reg_read_all(chip, &regs, &count))
		return;

	say("  registers:");
	for (size_t i = 0; i < count; i++) {
		if (!strcmp(regs[i].text, "-"))
			continue;
		json_put_int(object, regs[i].name, regs[i].value);
		say_pair(&column, regs[i].name, regs[i].text);
	}
	say("\n");
}

static void put_statistics(struct json_object *parent, const struct bus *bus)
{
	char *dir __autofree = xasprintf("%s/statistics", bus->path);
	struct json_object *object = json_put_object(parent, "statistics");
	struct strlist names = {};
	int column = WIDTH;

	say("  statistics of the bus:");
	dir_list(dir, "*", &names);
	for (size_t i = 0; i < names.count; i++) {
		char *value __autofree = attr_read(dir, names.items[i]);

		json_put_int(object, names.items[i], strtoll(value ?: "0", NULL, 10));
		say_pair(&column, names.items[i], value ?: "-");
	}
	say("\n");
	strlist_free(&names);
}

static void run_checks(struct report *report, const struct lamp *lamp, const struct chip *chip)
{
	static const struct check wire = { "wire", "The wire is clean.", check_wire };
	const struct chip_type *type = chip_type_find(chip->bus->chip_type);

	run_check(report, lamp, chip, &wire);
	if (!type)
		return;
	for (const struct check *check = type->checks; check->name && !must_stop(); check++)
		run_check(report, lamp, chip, check);
}

/* Returns whether its assumptions were tried. */
static bool test_chip(struct report *report, struct json_object *chips, const struct lamp *lamp,
		      const struct chip *chip, bool thorough)
{
	char *faults __autofree = attr_read(chip->path, "faults_latched");
	char *state __autofree = attr_read(chip->path, "state");
	static const struct check answers = { "online", "The chip answers, and obeys." };
	struct json_object *object = json_put_object(chips, NULL);
	bool online = state && !strcmp(state, "online");
	bool running = attr_is(chip->bus->path, "mode", "run");
	const char *advice = running ? "; see dmesg, and try 'ledbus scan' on its port" :
				       "; set the bus's mode to run";
	char *detail __autofree = NULL;

	detail = xasprintf("it is %s, and its latched faults are: %s%s", state ?: "gone",
			   faults ?: "-", online ? "" : advice);
	json_put_string(object, "chip", chip->label);
	json_put_string(object, "chip_type", chip->bus->chip_type);
	report->checks = json_put_array(object, "checks");
	say("\n%s (%s)\n", chip->label, chip->bus->chip_type);
	record(report, &answers, online ? VERDICT_PASS : VERDICT_FAIL, detail);
	if (!online || !thorough)
		return false;

	run_checks(report, lamp, chip);
	put_registers(object, chip);
	put_statistics(object, chip->bus);
	return true;
}

static void begin_report(struct report *report)
{
	struct utsname system = {};

	uname(&system);
	report->root = json_put_object(NULL, NULL);
	json_put_string(report->root, "version", LEDBUS_VERSION);
	json_put_string(report->root, "kernel", system.release);
	json_put_string(report->root, "machine", system.machine);
	say("ledbus " LEDBUS_VERSION " selftest, on Linux %s (%s)\n", system.release,
	    system.machine);
}

static void end_json(struct json_object *root)
{
	if (json_wanted)
		json_print(root);
	else
		json_object_put(root);
}

static int end_report(struct report *report)
{
	struct json_object *totals = json_put_object(report->root, "totals");

	for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
		json_put_int(totals, verdict_keys[verdict], report->totals[verdict]);
	say("\n%u passed, %u failed and %u were skipped; %u need a look.\n"
	    "Please send us this report, with what you saw at each look.\n",
	    report->totals[VERDICT_PASS], report->totals[VERDICT_FAIL],
	    report->totals[VERDICT_SKIP], report->totals[VERDICT_LOOK]);

	end_json(report->root);
	return report->totals[VERDICT_FAIL] ? STATUS_UNWELL : STATUS_OK;
}

static int list_checks(int argc)
{
	struct json_object *root, *array;

	if (argc)
		return fail(STATUS_USAGE, "--list takes no bus or chip");

	root = json_put_object(NULL, NULL);
	array = json_put_array(root, "checks");
	for_each_chip_type(type) {
		if (type != type->base)
			continue;
		for (const struct check *check = type->checks; check->name; check++) {
			struct json_object *object = json_put_object(array, NULL);

			json_put_string(object, "chip_type", type->name);
			json_put_string(object, "name", check->name);
			json_put_string(object, "assumed", check->assumed);
			json_put_bool(object, "lights", check->lights);
			say("%s %s: %s%s\n", type->name, check->name, check->assumed,
			    check->lights ? " (may change the light)" : "");
		}
	}
	end_json(root);
	return STATUS_OK;
}

static int selftest_run(int argc, char **argv)
{
	struct chip_set set __chip_set = {};
	struct lamp lamp __lamp = {};
	struct report report = {};
	struct json_object *chips;
	const char *tried = "";
	int status;

	if (list)
		return list_checks(argc);

	status = lamp_load(&lamp, LAMP_LEDS | LAMP_NEEDED);
	if (!status)
		status = lamp_find_chips(&lamp, argc, argv, &set);
	for (size_t i = 0; !status && i < set.count; i++)
		status = debugfs_check(set.chips[i]);
	if (status)
		return status;

	interrupts_catch();
	begin_report(&report);
	chips = json_put_array(report.root, "chips");
	for (size_t i = 0; i < set.count && !must_stop(); i++) {
		const struct chip *chip = set.chips[i];

		if (test_chip(&report, chips, &lamp, chip, strcmp(chip->bus->name, tried)))
			tried = chip->bus->name;
	}

	interrupts_pass_on();
	return end_report(&report);
}

static struct command selftest_command = {
	.name = "selftest",
	.args = "[BUS | CHIP]...",
	.summary = "try the drivers' assumptions on real chips",
	.description =
		"The first thing to run on real hardware. Where a datasheet is silent or contradicts itself, the drivers rest on an assumption, which the chip's page of the manual lists. This sees that the given chips answer, or all, and tries the assumptions on the first of each bus that does. Its report is meant to be sent to the project.\n\n"
		"A result is pass, FAIL, skip, or look: the bus cannot tell, and the report says how you can. The exit status is 1 if anything failed.\n\n"
		"Unless --dark is given, an LED on each bus lights for a moment, and others may go dark. No memory is written, and levels and settings end as they were. Stop animations first. This needs root and debugfs.",
	.options = (const struct command_option[]){
		OPT_FLAG('d', "dark", &dark, "skip the checks that may change the light"),
		OPT_FLAG('l', "list", &list, "list the checks of every chip, and try none"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "sudo ledbus selftest | tee report.txt", "Every bus." },
		{ "sudo ledbus selftest --dark headlamp.3", "One chip, with the lamp as it is." },
		{}
	},
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_BUSES | COMPLETE_CHIPS,
	.run = selftest_run,
};

REGISTER_COMMAND(selftest_command)
