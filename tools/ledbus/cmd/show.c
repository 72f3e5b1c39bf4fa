// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <unistd.h>

#include "lib/clock.h"
#include "lib/group.h"
#include "lib/json.h"
#include "lib/output.h"
#include "view/view.h"

static const char *record_path;
static double limit_ms = -1, fps = 30;
static bool follow;

static struct json_object *levels_json(const struct led_set *set, const struct frames *frames)
{
	struct json_object *root = json_put_object(NULL, NULL);
	struct json_object *array = json_put_array(root, "leds");

	for (size_t i = 0; i < set->count; i++) {
		struct json_object *object = json_put_object(array, NULL), *levels;
		u16 codes[LED_MAX_COLORS];

		frames_get(frames, set->leds[i], codes);
		json_put_string(object, "name", set->leds[i]->name);
		json_put_int(object, "max_brightness", set->leds[i]->max_brightness);
		levels = json_put_array(object, "levels");
		for (unsigned int c = 0; c < set->leds[i]->count; c++) {
			if (codes[c] == FRAME_UNKNOWN)
				json_object_array_add(levels, NULL);
			else
				json_put_int(levels, NULL, codes[c]);
		}
	}
	return root;
}

static int keep_showing(const struct led_set *set, const struct view *view, struct frames *frames,
			struct recording *recording)
{
	bool on_screen = !json_wanted && isatty(STDOUT_FILENO);
	s64 start = clock_now(), end = clock_after_ms(limit_ms), period = NS_PER_S / fps;
	int status;

	interrupts_catch();
	if (on_screen)
		terminal_enter();
	while (!(status = frames_read_lit(frames))) {
		s64 now = clock_now();

		if (recording)
			recording_add(recording, frames, (double)(now - start) / NS_PER_MS);
		if (on_screen) {
			terminal_redraw(view, frames);
		} else if (json_wanted) {
			json_print_line(levels_json(set, frames));
		} else if (!recording) {
			terminal_print(view, frames);
			putchar('\n');
		}
		status = output_flush();
		if (status)
			break;
		if (now >= end || !sleep_until(min(now + period - (now - start) % period, end)))
			break;
	}
	if (on_screen)
		terminal_leave();
	return status;
}

/* Copies the arguments, with each group replaced by its members. */
static int expand_groups(int argc, char **argv, struct strlist *patterns)
{
	struct led_set groups __led_set = {};
	struct lamp lamp __lamp = {};
	int status = lamp_load(&lamp, LAMP_NEEDED);

	groups_take(&lamp, argc, argv, &groups, patterns);
	for (size_t i = 0; i < groups.count; i++)
		if (!group_members(groups.leds[i], patterns))
			warning("%s has too many members to list; only the first are shown",
				groups.leds[i]->name);
	if (!status && argc && !patterns->count)
		return fail(STATUS_NOT_FOUND, "no member of %s exists now", argv[0]);
	return status;
}

static int show_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct led_set set __led_set = {};
	struct frames frames __frames = {};
	struct view view __view = {};
	struct strlist patterns __cleanup(strlist_free) = {};
	struct recording *recording = NULL;
	int status, saved;

	status = expand_groups(argc, argv, &patterns);
	if (status)
		return status;
	status = lamp_load_named(&lamp, patterns.count, patterns.items, &set);
	if (status)
		return status;
	status = frames_open(&frames, &lamp, &set, O_RDONLY);
	if (status)
		return status;
	status = frames_read_lit(&frames);
	if (status)
		return status;
	view_arrange(&view, &lamp, &set, record_path ? VIEW_WIDTH : terminal_width());

	if (!follow && limit_ms < 0 && !record_path) {
		if (json_wanted)
			json_print(levels_json(&set, &frames));
		else
			terminal_print(&view, &frames);
		return STATUS_OK;
	}

	status = record_path ? recording_start(&recording, &view, record_path) : 0;
	if (status)
		return status;
	status = keep_showing(&set, &view, &frames, recording);
	saved = recording ? recording_finish(recording) : 0;
	return status ?: saved;
}

static struct command show_command = {
	.name = "show",
	.args = "[LED]...",
	.summary = "draw the lamp, or record it",
	.description =
		"Draws the given LEDs, or all, as they are lit: with fades, blinks, layers and the dimmer. A group stands for its members. The levels of a chip's own effect are not known: they are drawn as half lit, and are null in JSON. On a terminal it draws in colour, unless NO_COLOR is set; elsewhere the characters . : - = + * # @ go from dark to full.",
	.options = (const struct command_option[]){
		OPT_FLAG('F', "follow", &follow, "keep drawing until Ctrl-C"),
		OPT_TIME('t', "time", &limit_ms, "keep drawing for this long"),
		OPT_NUMBER('f', "fps", &fps, "N", 0.1, 200, "pictures a second; 30 by default"),
		OPT_STRING('r', "record", &record_path, "FILE",
			   "follow, and save an SVG picture that a browser plays"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus show --follow", "Watch what another program plays." },
		{ "ledbus show tail --record tail.svg --time 5s", "Record five seconds of it." },
		{}
	},
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_LEDS | COMPLETE_GROUPS,
	.run = show_run,
};

REGISTER_COMMAND(show_command)
