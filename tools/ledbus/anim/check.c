// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "anim/animation.h"
#include "lib/json.h"

static unsigned int decimal;
static bool no_lamp, summary;

static double percent(struct color color)
{
	return round(color.rgb[0] * 1e4) / 100;
}

/* Returns false for a key that is best shown as a percentage. */
static bool format_color(const struct keyframe_column *column, struct color color, char hex[8])
{
	unsigned int rgb = 0;

	for (int i = 0; i < 3; i++) {
		float code = color.rgb[i] * 255;

		if (!column->color_line || fabsf(code - roundf(code)) > 0.002F)
			return false;
		rgb = rgb << 8 | lroundf(code);
	}
	snprintf(hex, 8, "#%06x", rgb & 0xffffff);
	return true;
}

static void print_rows(const struct keyframes *table)
{
	for (size_t row = 0; row < table->row_count; row++) {
		printf("%.10g ms:", table->rows[row].ms);
		for (size_t c = 0; c < table->column_count; c++) {
			const struct keyframe_column *column = &table->columns[c];
			struct color color;
			char hex[8];

			if (!keyframes_at_row(column, row, &color))
				continue;
			if (format_color(column, color, hex))
				printf(" %s=%s", column->name, hex);
			else
				printf(" %s=%g%%", column->name, percent(color));
		}
		putchar('\n');
	}
}

static void print_text(const struct keyframes *table, const struct animation *animation)
{
	size_t led = 0;

	printf("rows: %zu, columns: %zu, keyframes: %zu, length: %.10g ms\n", table->row_count,
	       table->column_count, table->key_count, table->rows[table->row_count - 1].ms);
	for (size_t c = 0; animation->paint && c < table->column_count; c++) {
		size_t first = led;

		while (led < animation->leds.count && animation->parts[led].index == c)
			led++;
		printf("%s is %zu LED%s\n", table->columns[c].name, led - first,
		       led - first == 1 ? "" : "s");
	}
	if (!summary)
		print_rows(table);
}

static void print_json_string(const char *string)
{
	struct json_object *object = json_new_string(string);

	fputs(json_object_to_json_string(object), stdout);
	json_object_put(object);
}

static void print_json_keyframes(const struct keyframes *table,
				 const struct keyframe_column *column)
{
	const char *comma = "";

	fputs(", \"keyframes\": [", stdout);
	for (size_t row = 0; row < table->row_count; row++) {
		struct color color;
		char hex[8];

		if (!keyframes_at_row(column, row, &color))
			continue;
		printf("%s\n    { \"time_ms\": %.10g, ", comma, table->rows[row].ms);
		if (format_color(column, color, hex))
			printf("\"color\": \"%s\" }", hex);
		else
			printf("\"percent\": %g }", percent(color));
		comma = ",";
	}
	fputs(" ]", stdout);
}

/* Streamed, because a tree of objects would take a hundred times the table's memory. */
static void print_json(const struct keyframes *table, const struct animation *animation)
{
	size_t led = 0;

	printf("{ \"row_count\": %zu, \"keyframe_count\": %zu, \"duration_ms\": %.10g, ",
	       table->row_count, table->key_count, table->rows[table->row_count - 1].ms);
	fputs("\"columns\": [", stdout);
	for (size_t c = 0; c < table->column_count; c++) {
		size_t first = led;

		printf("%s\n  { \"name\": ", c ? "," : "");
		print_json_string(table->columns[c].name);
		printf(", \"leds\": %s", animation->paint ? "[" : "null");
		for (; led < animation->leds.count && animation->parts[led].index == c; led++) {
			fputs(led == first ? " " : ", ", stdout);
			print_json_string(animation->leds.leds[led]->name);
		}
		fputs(animation->paint ? " ]" : "", stdout);
		if (!summary)
			print_json_keyframes(table, &table->columns[c]);
		fputs(" }", stdout);
	}
	puts(" ] }");
}

static int check_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct keyframes table __keyframes = {};
	struct animation animation __animation = {};
	int status = keyframes_load(&table, argv[0], decimal);

	if (!status && !no_lamp)
		status = lamp_load(&lamp, LAMP_LEDS);
	if (!status && lamp.bus_count)
		status = animation_of_table(&animation, &table, &lamp);
	if (status)
		return status;

	if (!no_lamp && !lamp.bus_count)
		warning("there is no lamp here, so the LEDs' names were not checked");
	if (json_wanted)
		print_json(&table, &animation);
	else
		print_text(&table, &animation);
	return STATUS_OK;
}

static struct command check_command = {
	.name = "check",
	.args = "FILE",
	.summary = "print a table's keyframes as understood, and play nothing",
	.description =
		"Reads an animation table and prints its keyframes as they were understood. If a lamp is present, the names are checked against it. No LED changes.\n\n"
		"The table has a time_ms column, and one column for each LED name or glob. Cells are percentages, or #rrggbb for multicolor LEDs. Levels move in a straight line from one keyframe to the next, and an empty cell is no keyframe. Two rows with one time make a jump. Where columns share an LED, the one on the right wins.\n\n"
		"  time_ms,*:indicator-*,cabin.44:rgb:*\n"
		"  0,0,#000000\n"
		"  250,100,\n"
		"  1000,0,#ff8000\n\n"
		"Save it as CSV or text in any way that a spreadsheet offers. Rows above the header, empty rows, and rows and columns that start with '# ' are passed over. The limits are 2 GiB and 250 million keyframes.",
	.options = (const struct command_option[]){
		OPT_FLAG('s', "summary", &summary, "leave out the keyframes"),
		OPT_FLAG(0, "no-lamp", &no_lamp, "do not check the names"),
		OPT_DECIMAL(&decimal),
		OPT_ENCODING,
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus check welcome.csv", "See that it reads as it was meant." },
		{ "ledbus check --no-lamp --summary other-car.csv",
		  "Check a table for another lamp." },
		{}
	},
	.min_args = 1,
	.max_args = 1,
	.complete = COMPLETE_FILES,
	.run = check_run,
};

REGISTER_COMMAND(check_command)
