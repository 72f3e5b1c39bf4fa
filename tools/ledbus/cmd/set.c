// SPDX-License-Identifier: GPL-2.0
/*
 * set and fade: take LEDs to a level, at once or smoothly.
 */
#include <fcntl.h>

#include "lib/clock.h"
#include "lib/color.h"
#include "lib/control.h"
#include "lib/frames.h"
#include "lib/json.h"
#include "lib/leds.h"
#include "lib/sync.h"
#include "lib/sysfs.h"

/* What a fade may take beyond its time before we give up on it */
#define FADE_GRACE_MS	2000

static double fade_ms = 1000;
static bool no_confirm, wait_for_end;

/* Nothing has changed if this fails. */
static int prepare(struct lamp *lamp, struct led_set *set, struct level *level, int argc,
		   char **argv)
{
	int status;

	status = level_parse(argv[argc - 1], level);
	if (status)
		return status;
	status = lamp_load_named(lamp, argc - 1, argv, set);
	if (status)
		return status;
	return level_check(level, set);
}

static void put_level(struct frames *frames, const struct led *led, const struct level *level)
{
	unsigned int brightness = level_brightness(level, led), top = max(led->max_brightness, 1U);
	u16 codes[LED_MAX_COLORS];

	level_hue(level, led, codes);
	for (unsigned int i = 0; i < led->count; i++)
		codes[i] = DIV_ROUND_CLOSEST(codes[i] * brightness, top);
	frames_put(frames, led, codes);
}

static void warn_of_deadman(const struct bus *bus)
{
	unsigned int ms;

	if (!attr_read_uint(bus->path, "deadman_ms", &ms) && ms)
		warning("%s has a deadman, and limps home %u ms after the last frame", bus->label,
			ms);
}

static int set_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct led_set set __led_set = {};
	struct frames frames __frames = {};
	struct level level;
	bool had_triggers;
	int status;

	status = prepare(&lamp, &set, &level, argc, argv);
	if (status)
		return status;
	status = frames_open(&frames, &lamp, &set, O_WRONLY);
	if (status)
		return status;

	for (size_t i = 0; i < set.count; i++)
		put_level(&frames, set.leds[i], &level);
	leds_warn_of_modes(&lamp, &set);
	for_each_open_frame(frame, &frames)
		warn_of_deadman(frame->bus);

	status = leds_stop_triggers(&set, &had_triggers);
	if (status)
		return status;
	status = frames_write(&frames);
	if (status)
		return status;
	/* After the frame, or the LEDs would show their old levels in between. */
	status = leds_stop_hw_effects(&lamp, &set);
	if (!status && had_triggers)
		status = leds_check_triggers(&set, "none", true);
	if (status || no_confirm)
		return status;
	return sync_leds(&lamp, &set);
}

/* The driver reads fade_ms when the brightness is written, so it can be restored at once. */
static int start_fade(const struct led *led, const struct level *level)
{
	char *before __autofree = NULL;
	int status, restored;

	status = attr_get(led->path, "fade_ms", &before);
	if (status)
		return status;
	status = attr_set(led->path, "fade_ms", "%.0f", fade_ms);
	if (status)
		return status;
	status = level_write_hue(level, led);
	if (!status)
		status = attr_set(led->path, "brightness", "%u", level_brightness(level, led));
	restored = attr_set(led->path, "fade_ms", "%s", before);
	return status ?: restored;
}

static int fade_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct led_set set __led_set = {};
	struct level level;
	bool had_triggers;
	int status;

	status = prepare(&lamp, &set, &level, argc, argv);
	if (status)
		return status;

	leds_warn_of_modes(&lamp, &set);
	status = leds_stop_triggers(&set, &had_triggers);
	if (!status)
		status = leds_stop_hw_effects(&lamp, &set);
	for (size_t i = 0; i < set.count && !status; i++)
		status = start_fade(set.leds[i], &level);
	if (!status && had_triggers)
		status = leds_check_triggers(&set, "none", true);
	if (status)
		return status;
	status = sync_leds(&lamp, &set);
	if (status)
		return status;

	leds_report_engines(&set);
	if (!wait_for_end)
		return STATUS_OK;
	fflush(stdout);
	status = leds_wait_idle(&set, clock_after_ms(1.1 * fade_ms + FADE_GRACE_MS));
	if (status)
		return status;
	return sync_leds(&lamp, &set);
}

static void suggest_levels(struct strlist *words, int argc, char **argv)
{
	if (argc)
		strlist_split(words, "on off", " ");
}

static struct command set_command = {
	.name = "set",
	.args = "LED... LEVEL",
	.summary = "set LEDs to a level or colour",
	.description =
		"Sets the LEDs at once, in one frame for each bus, and waits until their chips have confirmed it. Triggers and chips' effects that drive them are stopped.\n\n"
		LEVEL_HELP,
	.options = (const struct command_option[]){
		OPT_FLAG(0, "no-wait", &no_confirm, "do not wait for the chips"),
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus set 'headlamp.*:beam-*' 40%", "Light the beam." },
		{ "ledbus set '*:rgb:*' '#ff8000'", "Turn every RGB LED orange." },
		{ "ledbus set '*' off", "Turn everything off." },
		{}
	},
	.min_args = 2,
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_LEDS,
	.suggest = suggest_levels,
	.run = set_run,
};

static struct command fade_command = {
	.name = "fade",
	.args = "LED... LEVEL",
	.summary = "fade LEDs to a level or colour",
	.description =
		"Starts a smooth fade from where each LED is, and says whether the chips or the host run it. The fade goes on after the command has ended. Triggers and chips' effects are stopped; the LEDs' own fade_ms stays as it was.\n\n"
		LEVEL_HELP,
	.options = (const struct command_option[]){
		OPT_TIME('t', "time", &fade_ms, "how long it takes; 1s by default"),
		OPT_FLAG('w', "wait", &wait_for_end, "return when the fade is over"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus fade fog 100% --time 2s", "Bring up the fog lamp." },
		{ "ledbus fade cabin off -t 5s --wait",
		  "Dim the cabin, and wait until it is dark." },
		{}
	},
	.min_args = 2,
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_LEDS,
	.suggest = suggest_levels,
	.run = fade_run,
};

REGISTER_COMMAND(set_command)
REGISTER_COMMAND(fade_command)
