// SPDX-License-Identifier: GPL-2.0
/*
 * status gathers its report as JSON, and prints the tables from that, so that
 * the two cannot disagree.
 */
#include <string.h>

#include "lib/columns.h"
#include "lib/group.h"
#include "lib/output.h"
#include "lib/sensors.h"
#include "lib/sysfs.h"

#define LINE_WIDTH	76

static bool count_latched, clear, no_sensors, quiet;

/**
 * struct survey - one look at the lamp
 * @lamp: all buses, chips and LEDs
 * @next_led: the index of the first LED that has not been looked at
 * @problems: a line for each finding that makes the exit status 1
 * @unchecked: how many LEDs their chips have not tested
 * @led_count: how many LEDs have been looked at
 * @to_clear: for --clear, pairs of a device's folder and its latched faults
 */
struct survey {
	const struct lamp *lamp;
	size_t next_led;
	struct strlist problems;
	size_t unchecked;
	size_t led_count;
	struct strlist to_clear;
};

static struct json_object *get(struct json_object *object, const char *key)
{
	return json_object_object_get(object, key);
}

static const char *get_text(struct json_object *object, const char *key)
{
	return json_object_get_string(get(object, key)) ?: "-";
}

static size_t count(struct json_object *object, const char *key)
{
	return get(object, key) ? json_object_array_length(get(object, key)) : 0;
}

static struct json_object *nth(struct json_object *object, const char *key, size_t index)
{
	return json_object_array_get_idx(get(object, key), index);
}

/* Adds a device's faults to @object, and sets @any if it has or had one. */
static int survey_faults(struct survey *survey, struct json_object *object, const char *name,
			 const char *path, bool *any)
{
	char *faults __autofree = NULL;
	char *latched __autofree = NULL;
	bool now, before;
	int status;

	status = attr_get(path, "faults", &faults);
	if (status)
		return status;
	status = attr_get(path, "faults_latched", &latched);
	if (status)
		return status;

	now = strcmp(faults, "none") != 0 && strcmp(faults, "unchecked") != 0;
	before = strcmp(latched, "none") != 0;
	*any = now || before;
	json_put_words(object, "faults", faults);
	json_put_words(object, "faults_latched", latched);

	if (now)
		columns_add(&survey->problems, "%s: %s", name, faults);
	else if (before && count_latched)
		columns_add(&survey->problems, "%s: had %s", name, latched);

	if (clear && before) {
		strlist_add(&survey->to_clear, path);
		strlist_add(&survey->to_clear, latched);
	}
	return 0;
}

static bool is_unchecked(struct json_object *led)
{
	return count(led, "faults") &&
	       !strcmp(json_object_get_string(nth(led, "faults", 0)), "unchecked");
}

static int survey_leds(struct survey *survey, struct json_object *object, const struct chip *chip)
{
	struct json_object *array = json_put_array(object, "faulty_leds");
	const struct lamp *lamp = survey->lamp;
	size_t total = 0, unchecked = 0;
	int status = 0;

	for (; !status && survey->next_led < lamp->led_count; survey->next_led++) {
		const struct led *led = &lamp->leds[survey->next_led];
		struct json_object *entry;
		bool any = false;

		if (led->chip > chip)
			break;
		if (led->chip < chip)
			continue;
		entry = json_put_object(NULL, NULL);
		json_put_string(entry, "name", led->name);
		status = survey_faults(survey, entry, led->name, led->path, &any);
		total++;
		unchecked += is_unchecked(entry);
		if (any)
			json_object_array_add(array, entry);
		else
			json_object_put(entry);
	}
	json_put_int(object, "led_count", total);
	json_put_int(object, "unchecked_led_count", unchecked);
	survey->led_count += total;
	survey->unchecked += unchecked;
	return status;
}

static int survey_chip(struct survey *survey, struct json_object *bus, const struct chip *chip)
{
	char *state __autofree = NULL;
	struct json_object *object = json_put_object(get(bus, "chips"), NULL);
	const char *mode = get_text(bus, "mode");
	int status = attr_get(chip->path, "state", &state);
	bool any;

	if (status)
		return status;
	json_put_string(object, "name", chip->name);
	json_put_string(object, "label", chip->label);
	json_put_int(object, "address", chip->address);
	json_put_string(object, "state", state);
	if (strcmp(state, "online") != 0 && strcmp(state, mode) != 0)
		columns_add(&survey->problems, "%s: %s", chip->label, state);

	if (!no_sensors)
		sensors_put(json_put_array(object, "sensors"), chip);
	for (size_t i = 0; i < count(object, "sensors"); i++)
		if (json_object_get_boolean(get(nth(object, "sensors", i), "alarm")))
			columns_add(&survey->problems, "%s: alarm on %s", chip->label,
				    get_text(nth(object, "sensors", i), "label"));
	status = survey_faults(survey, object, chip->label, chip->path, &any);
	if (status)
		return status;
	return survey_leds(survey, object, chip);
}

static struct json_object *survey_bus(struct json_object *array, const struct bus *bus)
{
	char *dir __autofree = xasprintf("%s/statistics", bus->path);
	char *mode __autofree = attr_read(bus->path, "mode");
	struct json_object *object = json_put_object(array, NULL), *counters;
	struct strlist names = {};

	json_put_string(object, "name", bus->name);
	json_put_string(object, "label", bus->label);
	json_put_string(object, "device", bus->device);
	json_put_string(object, "chip_type", bus->chip_type);
	json_put_int(object, "channel_count", bus->channel_count);
	json_put_int(object, "max_brightness", bus->max_brightness);
	json_put_string(object, "scale", bus->linear ? "linear" : "non-linear");
	json_put_string(object, "mode", mode);

	counters = json_put_object(object, "statistics");
	dir_list(dir, "*", &names);
	for (size_t i = 0; i < names.count; i++) {
		char *value __autofree = attr_read(dir, names.items[i]);

		if (value)
			json_put_int(counters, names.items[i], strtoll(value, NULL, 10));
	}
	strlist_free(&names);
	json_put_array(object, "chips");
	return object;
}

static char *join_words(struct json_object *object, const char *key)
{
	char *text = xstrdup(count(object, key) ? "" : "none");

	for (size_t i = 0; i < count(object, key); i++)
		xappend(&text, "%s%s", i ? "," : "", json_object_get_string(nth(object, key, i)));
	return text;
}

static char *describe_sensor(struct json_object *sensor)
{
	return xasprintf("%s %s %s%s", get_text(sensor, "label"), get_text(sensor, "value"),
			 get_text(sensor, "unit"),
			 json_object_get_boolean(get(sensor, "alarm")) ? " ALARM" : "");
}

static void add_sensor_rows(struct strlist *rows, struct json_object *chip)
{
	char *line __autofree = NULL;
	const char *name = get_text(chip, "label");

	for (size_t i = 0; i < count(chip, "sensors"); i++) {
		char *text __autofree = describe_sensor(nth(chip, "sensors", i));
		char *before __autofree = line;

		if (before && strlen(name) + strlen(before) + strlen(text) + 4 <= LINE_WIDTH) {
			line = xasprintf("%s, %s", before, text);
			continue;
		}
		if (before)
			columns_add(rows, "%s\t%s", name, before);
		line = xstrdup(text);
	}
	if (line)
		columns_add(rows, "%s\t%s", name, line);
}

static void add_fault_row(struct strlist *rows, const char *start, struct json_object *object)
{
	char *faults __autofree = join_words(object, "faults");
	char *latched __autofree = join_words(object, "faults_latched");

	columns_add(rows, "%s\t%s\t%s", start, faults, latched);
}

enum { BUSES, CHIPS, SENSORS, LEDS, GROUPS, TABLES };

static void add_chip_rows(struct strlist *tables, struct json_object *chip)
{
	char *start __autofree = xasprintf("%s\t%s\t%s\t%s", get_text(chip, "label"),
					   get_text(chip, "state"), get_text(chip, "led_count"),
					   get_text(chip, "unchecked_led_count"));

	add_fault_row(&tables[CHIPS], start, chip);
	add_sensor_rows(&tables[SENSORS], chip);
	for (size_t i = 0; i < count(chip, "faulty_leds"); i++) {
		struct json_object *led = nth(chip, "faulty_leds", i);

		add_fault_row(&tables[LEDS], get_text(led, "name"), led);
	}
}

static void print_tables(struct json_object *root)
{
	struct strlist tables[TABLES] = {};

	columns_add(&tables[BUSES],
		    "BUS\tDEVICE\tTYPE\tMODE\tFRAMES\tRETRIES\tTIMEOUTS\tCRC\tRECOVERIES");
	columns_add(&tables[CHIPS], "CHIP\tSTATE\tLEDS\tUNCHECKED\tFAULTS\tLATCHED");
	columns_add(&tables[SENSORS], "CHIP\tSENSORS");
	columns_add(&tables[LEDS], "LED\tFAULTS\tLATCHED");
	columns_add(&tables[GROUPS], "GROUP\tFAULTS\tLATCHED");
	for (size_t g = 0; g < count(root, "groups"); g++)
		add_fault_row(&tables[GROUPS], get_text(nth(root, "groups", g), "name"),
			      nth(root, "groups", g));
	for (size_t b = 0; b < count(root, "buses"); b++) {
		struct json_object *bus = nth(root, "buses", b), *counters = get(bus, "statistics");

		columns_add(&tables[BUSES], "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s",
			    get_text(bus, "label"), get_text(bus, "name"),
			    get_text(bus, "chip_type"), get_text(bus, "mode"),
			    get_text(counters, "frames"), get_text(counters, "retries"),
			    get_text(counters, "timeouts"), get_text(counters, "checksum_errors"),
			    get_text(counters, "recoveries"));
		for (size_t c = 0; c < count(bus, "chips"); c++)
			add_chip_rows(tables, nth(bus, "chips", c));
	}

	for (int i = 0; i < TABLES; i++) {
		bool has_rows = tables[i].count > 1;

		columns_print(&tables[i]);
		if (has_rows)
			putchar('\n');
	}
}

static void print_summary(const struct survey *survey)
{
	if (survey->problems.count)
		puts("Problems:");
	else
		puts(survey->unchecked ? "No fault was found." : "All is well.");
	for (size_t i = 0; i < survey->problems.count; i++)
		printf("  %s\n", survey->problems.items[i]);

	if (survey->unchecked)
		printf("%zu of %zu LEDs were not tested; see UNCHECKED in 'ledbus help status'.\n",
		       survey->unchecked, survey->led_count);
}

/* A group counts as one LED. */
static int survey_groups(struct survey *survey, struct json_object *root, const struct led_set *set)
{
	struct json_object *array = json_put_array(root, "groups");
	int status = 0;

	for (size_t i = 0; i < set->count && !status; i++) {
		struct json_object *entry = json_put_object(array, NULL);
		bool any;

		json_put_string(entry, "name", set->leds[i]->name);
		status = survey_faults(survey, entry, set->leds[i]->name, set->leds[i]->path, &any);
		survey->led_count++;
		survey->unchecked += is_unchecked(entry);
	}
	return status;
}

static int survey_chips(struct survey *survey, struct json_object *root, const struct chip_set *set)
{
	struct json_object *buses = json_put_array(root, "buses"), *bus = NULL, *problems;
	int status = 0;

	for (size_t i = 0; i < set->count && !status; i++) {
		if (!i || set->chips[i]->bus != set->chips[i - 1]->bus)
			bus = survey_bus(buses, set->chips[i]->bus);
		status = survey_chip(survey, bus, set->chips[i]);
	}

	json_put_bool(root, "ok", !survey->problems.count);
	json_put_int(root, "led_count", survey->led_count);
	json_put_int(root, "unchecked_led_count", survey->unchecked);
	problems = json_put_array(root, "problems");
	for (size_t i = 0; i < survey->problems.count; i++)
		json_put_string(problems, NULL, survey->problems.items[i]);
	return status;
}

static void survey_free(struct survey *survey)
{
	strlist_free(&survey->problems);
	strlist_free(&survey->to_clear);
}

/* Clears only the faults that have been reported, so that no other is lost. */
static int clear_reported(const struct strlist *pairs)
{
	int status = output_flush();

	for (size_t i = 0; i < pairs->count && !status; i += 2)
		status = attr_set(pairs->items[i], "faults_latched", "%s", pairs->items[i + 1]);
	return status;
}

static int status_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct chip_set set __chip_set = {};
	struct led_set groups __led_set = {};
	struct strlist patterns __cleanup(strlist_free) = {};
	struct survey survey __cleanup(survey_free) = { .lamp = &lamp };
	struct json_object *root;
	int status;

	status = lamp_load(&lamp, LAMP_LEDS | LAMP_NEEDED);
	if (status)
		return status;
	groups_take(&lamp, argc, argv, &groups, &patterns);
	if (patterns.count || !argc)
		status = lamp_find_chips(&lamp, patterns.count, patterns.items, &set);
	if (status)
		return status;

	root = json_put_object(NULL, NULL);
	status = survey_groups(&survey, root, &groups);
	if (!status)
		status = survey_chips(&survey, root, &set);
	if (!status && !quiet && json_wanted) {
		json_print(json_object_get(root));
	} else if (!status && !quiet) {
		print_tables(root);
		print_summary(&survey);
	}
	json_object_put(root);
	if (status)
		return status;

	status = clear_reported(&survey.to_clear);
	if (!status && survey.problems.count)
		return STATUS_UNWELL;
	return status;
}

static struct command status_command = {
	.name = "status",
	.args = "[BUS | CHIP | GROUP]...",
	.summary = "report on buses, chips, faults and sensors",
	.description =
		"Reports on the given buses, chips and groups, or on all buses. The exit status is 0 if all is well. It is 1 if a chip or an LED has a fault, a sensor is in alarm, or a chip is neither online nor in the mode that its bus was put in. With no lamp at all it is 3.\n\n"
		"UNCHECKED counts the LEDs that their chip cannot test at their present level. Such an LED may be open or shorted although no fault is found. On most chips that includes every dark LED; the chip's page of the manual says which levels are tested.",
	.options = (const struct command_option[]){
		OPT_FLAG('l', "latched", &count_latched, "faults that came and went count too"),
		OPT_FLAG('c', "clear", &clear, "clear the latched faults that are reported"),
		OPT_FLAG(0, "no-sensors", &no_sensors, "leave out the sensors"),
		OPT_FLAG('q', "quiet", &quiet, "give the exit status alone"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus status headlamp", "Look at one bus." },
		{ "ledbus status -cq; shake-table; ledbus status --latched",
		  "Fail if anything went wrong during a test, however briefly." },
		{}
	},
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_BUSES | COMPLETE_CHIPS | COMPLETE_GROUPS,
	.run = status_run,
};

REGISTER_COMMAND(status_command)
