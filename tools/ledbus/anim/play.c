// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "anim/animation.h"
#include "lib/clock.h"
#include "lib/json.h"
#include "lib/save.h"
#include "lib/sysfs.h"

static const char *const endings[] = {
	[ENDING_HOLD] = "hold", [ENDING_OFF] = "off", [ENDING_RESTORE] = "restore", NULL
};

#define NOT_GIVEN	UINT_MAX

static struct player player = {
	.fps = 60, .speed = 1, .at_end = NOT_GIVEN, .at_interrupt = NOT_GIVEN
};

static struct builtin_params params = { .period_ms = -1 };
static const char *color_name, *peak, *record_path;
static unsigned int repeat, decimal;
static double limit_ms = -1;
static bool loop;

/* --level takes no bare code, which would be a different brightness on each type of chip. */
static int take_peak(void)
{
	struct level level;
	int status = level_parse(peak ?: "on", &level);

	if (!status && level.kind != LEVEL_SHARE)
		return fail(STATUS_USAGE, "--level takes a percentage such as 50%%, not '%s'",
			    peak);

	params.level = level.color.rgb[0];
	return status;
}

static int prepare_builtin(struct animation *animation, struct lamp *lamp, int argc, char **argv)
{
	int status;

	if (!color_parse(color_name ?: "white", &params.color))
		return fail(STATUS_USAGE,
			    "--color takes '#rrggbb' or a name such as amber, not '%s'",
			    color_name);
	if (params.period_ms >= 0 && params.period_ms < 1)
		return fail(STATUS_USAGE, "--period is 1 ms at the least");

	status = take_peak();
	if (status)
		return status;
	status = lamp_load_named(lamp, argc - 1, argv + 1, &animation->leds);
	if (status)
		return status;
	animation_of_builtin(animation, &params);
	player.gamma = player.gamma ?: PERCEPTUAL_GAMMA;
	return 0;
}

static int prepare_table(struct animation *animation, struct lamp *lamp, struct keyframes *table,
			 int argc, char **argv)
{
	int status;

	if (strcmp(argv[0], "-") != 0 && !strpbrk(argv[0], "./") && access(argv[0], F_OK))
		return fail(STATUS_NOT_FOUND,
			    "'%s' is neither a file nor an effect; see 'ledbus play --help'",
			    argv[0]);
	if (argc > 1)
		return fail(STATUS_USAGE, "a table names its own LEDs; leave out '%s'", argv[1]);
	if (color_name || params.period_ms >= 0 || peak || params.width ||
	    params.reverse || params.chain)
		return fail(STATUS_USAGE, "%s are for built-in effects, not for tables",
			    "--period, --color, --level, --width, --reverse and --chain");

	player.gamma = player.gamma ?: 1;
	status = file_check_distinct(argv[0], record_path);
	if (status)
		return status;
	status = keyframes_load(table, argv[0], decimal);
	if (status)
		return status;
	status = lamp_load(lamp, LAMP_LEDS | LAMP_NEEDED);
	if (status)
		return status;
	return animation_of_table(animation, table, lamp);
}

static double length_ms(const struct animation *animation)
{
	double length = animation->duration_ms * (repeat ?: 1) / player.speed;

	/* Treat more than thirty years as endless, so that the clock cannot overflow. */
	if (loop || (!repeat && limit_ms >= 0) || length > 1e12)
		length = INFINITY;
	return limit_ms >= 0 ? min(length, limit_ms) : length;
}

static void report_json(const struct frames *frames)
{
	struct json_object *root = json_put_object(NULL, NULL), *buses;

	json_put_int(root, "frames", player.frames);
	json_put_int(root, "late", player.late);
	json_put_bool(root, "interrupted", interrupted());
	json_put_string(root, "left", player.layer.priority ? "uncovered" : endings[player.ending]);
	buses = json_put_array(root, "buses");
	for_each_open_frame(frame, frames) {
		struct json_object *bus = json_put_object(buses, NULL);
		u64 skipped = player.late + player.busy[frame - frames->of_bus];

		json_put_string(bus, "label", frame->bus->label);
		json_put_int(bus, "sent", player.frames - skipped);
		json_put_int(bus, "skipped", skipped);
	}
	json_print(root);
}

static unsigned int timeouts_of(const struct bus *bus)
{
	unsigned int count = 0;

	attr_read_uint(bus->path, "statistics/timeouts", &count);
	return count;
}

static void report_skipped(const struct bus *bus, u64 count, unsigned int timeouts_before)
{
	printf("%s skipped %llu more, as ", bus->label, count);
	if (timeouts_of(bus) != timeouts_before)
		printf("chips did not answer; see 'ledbus status %s'\n", bus->label);
	else
		puts("its wire was busy; try a lower --fps");
}

/* @timeouts has each bus's count from before the animation. */
static void report_text(const struct frames *frames, const unsigned int *timeouts)
{
	static const char *const conditions[] = {
		[ENDING_HOLD] = "hold the last frame",
		[ENDING_OFF] = "are off",
		[ENDING_RESTORE] = "are back at their levels from before",
		[ENDING_UNCOVER] = "show what lay below",
	};

	printf("%s %llu frame%s, %llu skipped as late; the LEDs %s\n",
	       interrupted() ? "stopped after" : "played", player.frames,
	       player.frames == 1 ? "" : "s", player.late, conditions[player.ending]);
	for (size_t i = 0; i < frames->lamp->bus_count; i++)
		if (player.busy[i])
			report_skipped(&frames->lamp->buses[i], player.busy[i], timeouts[i]);
}

static int play_from(struct animation *animation, const struct lamp *lamp, const char *source)
{
	char *name __autofree = xasprintf("play %s", basename(source));
	unsigned int *timeouts __autofree = xcalloc(lamp->bus_count, sizeof(*timeouts));
	struct frames frames __frames = {};
	struct view view __view = {};
	int status, saved = 0;

	status = frames_open(&frames, lamp, &animation->leds, O_WRONLY);
	if (!status && player.layer.priority)
		status = frames_make_layers(&frames, &player.layer, name);
	if (!status && record_path) {
		view_arrange(&view, lamp, &animation->leds, VIEW_WIDTH);
		status = recording_start(&player.recording, &view, record_path);
	}
	if (status)
		return status;

	for (size_t i = 0; i < lamp->bus_count; i++)
		timeouts[i] = timeouts_of(&lamp->buses[i]);
	player.length_ms = length_ms(animation);
	status = player_run(&player, animation, &frames);
	if (player.recording)
		saved = recording_finish(player.recording);
	if (player.frames && json_wanted)
		report_json(&frames);
	else if (player.frames)
		report_text(&frames, timeouts);
	free(player.busy);

	/* Ctrl-C is the normal end of an endless animation. For others, die of the signal. */
	if (isfinite(player.length_ms))
		interrupts_pass_on();
	return status ?: saved;
}

static int choose_endings(void)
{
	bool in_layer = player.layer.priority;

	if (in_layer && (player.at_end != NOT_GIVEN || player.at_interrupt != NOT_GIVEN))
		return fail(STATUS_USAGE,
			    "a layer ends with the command; leave out --at-end and --at-interrupt");
	if (player.at_end == NOT_GIVEN)
		player.at_end = in_layer ? ENDING_UNCOVER : ENDING_HOLD;
	if (player.at_interrupt == NOT_GIVEN)
		player.at_interrupt = in_layer ? ENDING_UNCOVER : ENDING_OFF;
	return layer_check_options(&player.layer);
}

static int play_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct keyframes table __keyframes = {};
	struct animation animation __animation = {};
	int status;

	if (loop && repeat)
		return fail(STATUS_USAGE, "give either --loop or --repeat");
	status = choose_endings();
	if (status)
		return status;

	params.builtin = builtin_find(argv[0]);
	if (params.builtin)
		status = prepare_builtin(&animation, &lamp, argc, argv);
	else
		status = prepare_table(&animation, &lamp, &table, argc, argv);
	if (status)
		return status;
	return play_from(&animation, &lamp, argv[0]);
}

static void play_suggest(struct strlist *words, int argc, char **argv)
{
	if (!argc)
		builtin_names(words);
}

static struct command play_command = {
	.name = "play",
	.args = "FILE | EFFECT [LED]...",
	.summary = "play a table or a built-in effect",
	.description =
		"Plays an animation, on all its buses against one clock. A frame that cannot be sent in time is skipped and counted. Triggers and chips' effects on its LEDs are stopped, and other LEDs are left alone. At its end the LEDs hold the last frame; Ctrl-C turns them off.\n\n"
		"With --priority it plays in a layer and stops nothing. However it ends, what lay below shows again.\n\n"
		"FILE is a table from a spreadsheet, or - for standard input; 'ledbus check --help' has the format. An EFFECT runs over the given LEDs, or all, in their order:\n\n"
		"  sweep     a turn signal: fills the row, holds, goes dark (800 ms)\n"
		"  breathe   all rise and fall together (3 s)\n"
		"  chase     a light with a tail runs round the row (1.5 s)\n"
		"  rainbow   hues move along the row; plain LEDs show a wave (4 s)\n"
		"  welcome   a spark runs outwards, then all rises to full (3 s)",
	.options = (const struct command_option[]){
		OPT_FLAG('l', "loop", &loop, "play until Ctrl-C"),
		OPT_UINT('n', "repeat", &repeat, "N", 1, 1e9, "play N times"),
		OPT_TIME('t', "time", &limit_ms, "play over and over for this long"),
		OPT_NUMBER('s', "speed", &player.speed, "FACTOR", 0.001, 1000,
			   "2 is twice as fast"),
		OPT_NUMBER('f', "fps", &player.fps, "N", 1, 1000, "frames a second; 60 by default"),
		OPT_NUMBER('g', "gamma", &player.gamma, "G", 0.1, 10,
			   "correction on linear chips; 1 for tables, 2.2 for effects"),
		OPT_CHOICE(0, "at-end", &player.at_end, "HOW", endings,
			   "how to leave the LEDs at the end"),
		OPT_CHOICE(0, "at-interrupt", &player.at_interrupt, "HOW", endings,
			   "how to leave them after Ctrl-C or an error"),
		OPT_LAYER(player.layer),
		OPT_STRING('r', "record", &record_path, "FILE",
			   "also save it as an SVG picture that a browser plays"),
		OPT_TIME('p', "period", &params.period_ms, "effects: the length of one round"),
		OPT_STRING('c', "color", &color_name, "COLOR",
			   "effects: '#rrggbb' or a name, for multicolor LEDs"),
		OPT_STRING(0, "level", &peak, "PERCENT", "effects: the peak, as in 50%"),
		OPT_UINT('w', "width", &params.width, "N", 1, 65535,
			 "chase and welcome: how many LEDs the light covers"),
		OPT_FLAG(0, "reverse", &params.reverse, "effects: run the other way"),
		OPT_FLAG(0, "chain", &params.chain,
			 "effects: all buses make one row, not one row each"),
		OPT_DECIMAL(&decimal),
		OPT_ENCODING,
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus play sweep '*:indicator-*' --loop", "Run all turn signals in step." },
		{ "ledbus play breathe cabin --color amber --period 5s -n 3",
		  "Three slow breaths." },
		{ "ledbus play welcome.csv --speed 0.25 --record slow.svg",
		  "Play a table in slow motion, and keep a picture of it." },
		{}
	},
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_FILES | COMPLETE_LEDS,
	.suggest = play_suggest,
	.run = play_run,
};

REGISTER_COMMAND(play_command)
