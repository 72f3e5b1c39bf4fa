// SPDX-License-Identifier: GPL-2.0
/*
 * The pin commands: drive and watch what a rig wires to GPIOs.
 */
#include <string.h>

#include "lib/clock.h"
#include "lib/columns.h"
#include "lib/json.h"
#include "lib/output.h"
#include "pin/gpio.h"

enum condition { LOW, HIGH, FALLING, RISING, EDGE };

static const char *const conditions[] = { "low", "high", "falling", "rising", "edge" };

static double hold_ms, width_ms = 10, gap_ms = -1, timeout_ms = -1;
static unsigned int count;
static bool keep, pulse_low;

/* Accepts only the first @choices entries of conditions[]. */
static int parse_condition(const char *word, size_t choices, enum condition *condition)
{
	static const char *const aliases[][2] = { { "0", "off" }, { "1", "on" } };

	for (size_t i = 0; i < choices; i++) {
		*condition = i;
		if (!strcasecmp(word, conditions[i]) ||
		    (i <= HIGH && (!strcmp(word, aliases[i][0]) ||
				   !strcasecmp(word, aliases[i][1]))))
			return 0;
	}
	return fail(STATUS_USAGE, "the last argument is %s, not '%s'",
		    choices > HIGH + 1 ? "high, low, rising, falling or edge" : "high or low",
		    word);
}

static int list_run(int argc, char **argv)
{
	struct gpio_lines lines __gpio_lines = {};
	struct json_object *root, *array;
	struct strlist rows = {};
	int status = gpio_lines_find(&lines, argc, argv);

	if (status)
		return status;
	if (!json_wanted) {
		columns_add(&rows, "LINE\tPLACE\tDIRECTION\tHELD BY");
		for_each_line(line, &lines)
			columns_add(&rows, "%s\t%s:%u\t%s\t%s", line->name, basename(line->device),
				    line->offset, line->output ? "output" : "input",
				    line->user ?: "-");
		columns_print(&rows);
		return STATUS_OK;
	}

	root = json_put_object(NULL, NULL);
	array = json_put_array(root, "lines");
	for_each_line(line, &lines) {
		struct json_object *object = json_put_object(array, NULL);

		json_put_string(object, "name", line->name);
		json_put_string(object, "device", line->device);
		json_put_int(object, "offset", line->offset);
		json_put_string(object, "direction", line->output ? "output" : "input");
		json_put_string(object, "held_by", line->user);
	}
	json_print(root);
	return STATUS_OK;
}

static int read_line(const struct gpio_line *line, int *value)
{
	*value = gpio_get(line);
	return *value < 0 ? fail_errno(*value, "cannot read %s", line->name) : 0;
}

static int get_run(int argc, char **argv)
{
	struct gpio_lines lines __gpio_lines = {};
	int *values __autofree = NULL;
	struct json_object *root, *array;
	int status;

	status = gpio_lines_find(&lines, argc, argv);
	if (status)
		return status;
	status = gpio_lines_take(&lines, GPIO_READ);
	if (status)
		return status;

	values = xcalloc(lines.count, sizeof(*values));
	for (size_t i = 0; i < lines.count && !status; i++)
		status = read_line(&lines.items[i], &values[i]);
	for (size_t i = 0; i < lines.count && !status && !json_wanted; i++)
		printf("%s %s\n", lines.items[i].name, conditions[values[i]]);
	if (status || !json_wanted)
		return status;

	root = json_put_object(NULL, NULL);
	array = json_put_array(root, "lines");
	for (size_t i = 0; i < lines.count; i++) {
		struct json_object *object = json_put_object(array, NULL);

		json_put_string(object, "name", lines.items[i].name);
		json_put_int(object, "value", values[i]);
	}
	json_print(root);
	return STATUS_OK;
}

static int set_run(int argc, char **argv)
{
	struct gpio_lines lines __gpio_lines = {};
	enum condition level;
	int status;

	interrupts_catch();
	status = parse_condition(argv[argc - 1], HIGH + 1, &level);
	if (!status)
		status = gpio_lines_find(&lines, argc - 1, argv);
	if (!status)
		status = gpio_lines_take(&lines, level == HIGH ? GPIO_DRIVE_HIGH : GPIO_DRIVE_LOW);
	if (!status)
		sleep_until(keep ? NEVER : clock_after_ms(hold_ms));
	if (!keep)
		interrupts_pass_on();
	return status;
}

static int set_all(const struct gpio_lines *lines, bool high)
{
	for_each_line(line, lines) {
		int error = gpio_set(line, high);

		if (error)
			return fail_errno(error, "cannot drive %s", line->name);
	}
	return 0;
}

static int pulse_run(int argc, char **argv)
{
	struct gpio_lines lines __gpio_lines = {};
	s64 width = width_ms * NS_PER_MS, gap = gap_ms < 0 ? width : gap_ms * NS_PER_MS, start;
	int status;

	/* Ctrl-C must not leave a line in mid-pulse. */
	interrupts_catch();
	status = gpio_lines_find(&lines, argc, argv);
	if (!status)
		status = gpio_lines_take(&lines, pulse_low ? GPIO_DRIVE_HIGH : GPIO_DRIVE_LOW);
	start = clock_now();
	for (unsigned int i = 0; i < (count ?: 1) && !status && sleep_until(start); i++) {
		status = set_all(&lines, !pulse_low);
		/* Time each pulse from its own first edge, so that a late one is not shortened. */
		sleep_until(clock_now() + (status ? 0 : width));
		status = set_all(&lines, pulse_low) ?: status;
		start += width + gap;
	}
	interrupts_pass_on();
	return status;
}

static void print_edge(const struct gpio_line *line, const char *what, s64 ns)
{
	struct json_object *object;

	if (!json_wanted) {
		printf("%lld.%06lld %s %s\n", ns / NS_PER_S, ns % NS_PER_S / 1000, line->name,
		       what);
		return;
	}
	object = json_put_object(NULL, NULL);
	json_put_int(object, "time_ns", ns);
	json_put_string(object, "name", line->name);
	json_put_string(object, "event", what);
	json_print_line(object);
}

static bool satisfies(enum condition condition, const struct gpio_edge *edge)
{
	return condition == EDGE || edge->rising == (condition == HIGH || condition == RISING);
}

/* Prints the edges that satisfy @condition until there were @wanted, or for ever if that is 0. */
static int follow(const struct gpio_lines *lines, enum condition condition, unsigned int wanted)
{
	struct pollfd *fds __autofree = xcalloc(lines->count, sizeof(*fds));
	s64 deadline = clock_after_ms(timeout_ms);
	unsigned int seen = 0;

	for (size_t i = 0; i < lines->count; i++)
		fds[i] = (struct pollfd){ .fd = gpio_edge_fd(&lines->items[i]), .events = POLLIN };

	interrupts_catch();
	while (poll_until(fds, lines->count, deadline)) {
		for (size_t i = 0; i < lines->count; i++) {
			struct gpio_edge edge;
			int error;

			if (!fds[i].revents)
				continue;
			error = gpio_read_edge(&lines->items[i], &edge);
			if (error)
				return fail_errno(error, "cannot watch %s", lines->items[i].name);
			if (!satisfies(condition, &edge))
				continue;
			print_edge(&lines->items[i], conditions[FALLING + edge.rising], edge.ns);
			if (output_flush())
				return STATUS_FAILED;
			if (++seen == wanted)
				return STATUS_OK;
		}
	}
	if (!wanted)
		return STATUS_OK;
	interrupts_pass_on();
	return fail(STATUS_TIMEOUT, "%s: timed out after %g ms (%s, %u of %u)",
		    lines->items[0].name, timeout_ms, conditions[condition], seen, wanted);
}

static int wait_run(int argc, char **argv)
{
	struct gpio_lines lines __gpio_lines = {};
	enum condition condition;
	int status, value;

	status = parse_condition(argv[argc - 1], ARRAY_SIZE(conditions), &condition);
	if (!status)
		status = gpio_lines_find(&lines, argc - 1, argv);
	if (!status)
		status = gpio_lines_take(&lines, GPIO_EDGES);

	/* Edge detection is already on, so a change just after this read is not missed. */
	for (size_t i = 0; i < lines.count && !status && condition <= HIGH; i++) {
		status = read_line(&lines.items[i], &value);
		if (!status && value == condition) {
			print_edge(&lines.items[i], conditions[value], clock_now());
			return STATUS_OK;
		}
	}
	if (status)
		return status;
	return follow(&lines, condition, 1);
}

static int watch_run(int argc, char **argv)
{
	struct gpio_lines lines __gpio_lines = {};
	int status;

	status = gpio_lines_find(&lines, argc, argv);
	if (status)
		return status;
	status = gpio_lines_take(&lines, GPIO_EDGES);
	if (status)
		return status;
	return follow(&lines, EDGE, count);
}

static void suggest_level(struct strlist *words, int argc, char **argv)
{
	gpio_suggest(words, argc, argv);
	strlist_split(words, argc ? "high low" : "", " ");
}

static void suggest_condition(struct strlist *words, int argc, char **argv)
{
	gpio_suggest(words, argc, argv);
	for (size_t i = 0; argc && i < ARRAY_SIZE(conditions); i++)
		strlist_add(words, conditions[i]);
}

static struct command pin_family = {
	.name = "pin",
	.summary = "drive and watch GPIO lines",
	.description =
		"Drives and watches what a rig wires to GPIOs: power switches, the chips' trigger and fail-safe inputs, and their fault outputs. A LINE is a name or glob, or a place such as gpiochip0:17. Levels are those on the wire.",
};

static struct command pin_list = {
	.name = "pin list",
	.args = "[LINE]...",
	.summary = "list GPIO lines",
	.description =
		"Lists the given lines, or all, and who holds them.",
	.options = (const struct command_option[]){ OPT_JSON, {} },
	.examples = (const struct command_example[]){
		{ "ledbus pin list 'headlamp.0.*'", "See what is wired to one chip." },
		{}
	},
	.max_args = ANY_NUMBER,
	.suggest = gpio_suggest,
	.run = list_run,
};

static struct command pin_get = {
	.name = "pin get",
	.args = "LINE...",
	.summary = "read the level of lines",
	.description =
		"Prints each line's level. An output stays an output.",
	.options = (const struct command_option[]){ OPT_JSON, {} },
	.examples = (const struct command_example[]){
		{ "ledbus pin get '*.fault'", "Read all fault lines." },
		{}
	},
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.suggest = gpio_suggest,
	.run = get_run,
};

static struct command pin_set = {
	.name = "pin set",
	.args = "LINE... high|low",
	.summary = "drive lines high or low",
	.description =
		"Drives the lines; 1, on, 0 and off are understood too. Some GPIO controllers let go of a line when the program ends. On those, use --hold or --keep.",
	.options = (const struct command_option[]){
		OPT_TIME('t', "hold", &hold_ms, "hold the lines for this long"),
		OPT_FLAG('k', "keep", &keep, "hold them until Ctrl-C"),
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus pin set headlamp.3.power off", "Cut one chip's supply." },
		{}
	},
	.min_args = 2,
	.max_args = ANY_NUMBER,
	.suggest = suggest_level,
	.run = set_run,
};

static struct command pin_pulse = {
	.name = "pin pulse",
	.args = "LINE...",
	.summary = "give pulses on lines",
	.description =
		"Drives the lines low, then high for a moment, and leaves them low. On a busy machine a pulse may come out longer, but never shorter.",
	.options = (const struct command_option[]){
		OPT_TIME('w', "width", &width_ms, "the length of a pulse; 10ms by default"),
		OPT_UINT('n', "count", &count, "N", 1, 1e9, "give N pulses"),
		OPT_TIME('g', "gap", &gap_ms, "the time between them; as the width by default"),
		OPT_FLAG('l', "low", &pulse_low, "rest high and pulse low"),
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus pin pulse headlamp.3.power --low --width 2ms", "Cause a brown-out." },
		{}
	},
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.suggest = gpio_suggest,
	.run = pulse_run,
};

static struct command pin_wait = {
	.name = "pin wait",
	.args = "LINE... high|low|rising|falling|edge",
	.summary = "wait for a level or an edge",
	.description =
		"Makes the lines inputs, and waits until one of them has the level or shows the edge. A level that is there already counts.",
	.options = (const struct command_option[]){
		OPT_TIME('t', "timeout", &timeout_ms,
			 "give up after this long, with exit status 6"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus pin wait fog.0.fault low -t 1s", "Expect a fault within a second." },
		{}
	},
	.min_args = 2,
	.max_args = ANY_NUMBER,
	.suggest = suggest_condition,
	.run = wait_run,
};

static struct command pin_watch = {
	.name = "pin watch",
	.args = "LINE...",
	.summary = "print edges as they come",
	.description =
		"Makes the lines inputs, and prints each edge with the kernel's time for it, in seconds since boot, until Ctrl-C.",
	.options = (const struct command_option[]){
		OPT_UINT('n', "count", &count, "N", 1, 1e9, "end after N edges"),
		OPT_TIME('t', "timeout", &timeout_ms,
			 "end after this long; with exit status 6 if --count was not reached"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus pin watch '*.fault'", "Follow all fault lines." },
		{}
	},
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.suggest = gpio_suggest,
	.run = watch_run,
};

REGISTER_COMMAND(pin_family)
REGISTER_COMMAND(pin_list)
REGISTER_COMMAND(pin_get)
REGISTER_COMMAND(pin_set)
REGISTER_COMMAND(pin_pulse)
REGISTER_COMMAND(pin_wait)
REGISTER_COMMAND(pin_watch)
