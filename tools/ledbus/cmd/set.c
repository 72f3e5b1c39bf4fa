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
#include "lib/layer.h"
#include "lib/leds.h"
#include "lib/sync.h"
#include "lib/sysfs.h"

/* What a fade may take beyond its time before we give up on it */
#define FADE_GRACE_MS	2000

static double fade_ms = 1000, stay_ms = -1;
static struct layer_options layer;
static bool no_confirm, wait_for_end;

/* Nothing has changed if this fails. */
static int prepare(struct lamp *lamp, struct targets *targets, struct level *level, int argc,
		   char **argv)
{
	int status;

	status = level_parse(argv[argc - 1], level);
	if (status)
		return status;
	status = lamp_load_targets(lamp, argc - 1, argv, targets);
	if (status)
		return status;
	return level_check(level, &targets->all);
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

static int set_in_base(const struct lamp *lamp, const struct targets *targets,
		       const struct frames *frames, const struct level *level)
{
	bool had_triggers;
	int status;

	for_each_open_frame(frame, frames)
		warn_of_deadman(frame->bus);

	status = leds_stop_triggers(&targets->all, &had_triggers);
	for (size_t i = 0; i < targets->groups.count && !status; i++)
		status = attr_set(targets->groups.leds[i]->path, "brightness", "%u",
				  level_brightness(level, targets->groups.leds[i]));
	if (status)
		return status;
	status = frames_write(frames);
	if (status)
		return status;
	/* After the frame, or the LEDs would show their old levels in between. */
	status = leds_stop_hw_effects(lamp, &targets->leds);
	if (!status && had_triggers)
		status = leds_check_triggers(&targets->all, "none", true);
	if (status || no_confirm)
		return status;
	return sync_targets(lamp, targets);
}

/* Waits for @deadline or a signal. Fails if a bus goes, but stays for the others. */
static int keep_layers(const struct frames *frames, s64 deadline)
{
	size_t count = frames->lamp->bus_count, left = 0;
	struct pollfd *devices __autofree = xcalloc(count, sizeof(*devices));
	int status = 0;

	for (size_t i = 0; i < count; i++) {
		devices[i].fd = frames->of_bus[i].fd;
		left += devices[i].fd >= 0;
	}
	while (left && poll_until(devices, count, deadline)) {
		for (size_t i = 0; i < count; i++) {
			if (!devices[i].revents)
				continue;
			status = fail(STATUS_FAILED, "%s is gone", frames->of_bus[i].bus->label);
			devices[i].fd = -1;
			left--;
		}
	}
	return status;
}

static int set_in_layer(const struct lamp *lamp, const struct led_set *set, struct frames *frames,
			const struct level *level)
{
	char *name __autofree = xasprintf("set %s", level->text);
	int status, confirmed = 0;
	s64 deadline;

	interrupts_catch();
	status = frames_make_layers(frames, &layer, name);
	if (!status)
		status = frames_write(frames);
	if (status)
		return status;

	/* A chip that does not answer is no reason to take the light from the others. */
	deadline = clock_after_ms(stay_ms);
	if (!no_confirm)
		confirmed = sync_leds(lamp, set);
	status = keep_layers(frames, deadline);

	frames_free(frames);
	if (!status && !confirmed && !no_confirm)
		confirmed = sync_leds(lamp, set);
	/* Without --time, a signal is the normal end. */
	if (stay_ms >= 0)
		interrupts_pass_on();
	return status ?: confirmed;
}

static int set_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct targets targets __targets = {};
	struct frames frames __frames = {};
	struct level level;
	int status;

	if (stay_ms >= 0 && !layer.priority)
		return fail(STATUS_USAGE, "--time is for a layer; give --priority too");
	status = layer_check_options(&layer);
	if (!status)
		status = prepare(&lamp, &targets, &level, argc, argv);
	if (status)
		return status;
	if (layer.priority && targets.groups.count)
		return fail(STATUS_USAGE,
			    "%s is a group, which has its own priority; leave out --priority",
			    targets.groups.leds[0]->name);
	status = frames_open(&frames, &lamp, &targets.leds, O_WRONLY);
	if (status)
		return status;

	for (size_t i = 0; i < targets.leds.count; i++)
		put_level(&frames, targets.leds.leds[i], &level);
	leds_warn_of_modes(&lamp, &targets.leds);
	if (layer.priority)
		return set_in_layer(&lamp, &targets.leds, &frames, &level);
	return set_in_base(&lamp, &targets, &frames, &level);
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
	struct targets targets __targets = {};
	struct level level;
	bool had_triggers;
	s64 end;
	int status;

	status = prepare(&lamp, &targets, &level, argc, argv);
	if (status)
		return status;

	leds_warn_of_modes(&lamp, &targets.leds);
	status = leds_stop_triggers(&targets.all, &had_triggers);
	if (!status)
		status = leds_stop_hw_effects(&lamp, &targets.leds);
	for (size_t i = 0; i < targets.all.count && !status; i++)
		status = start_fade(targets.all.leds[i], &level);
	end = clock_after_ms(fade_ms);
	if (!status && had_triggers)
		status = leds_check_triggers(&targets.all, "none", true);
	if (status)
		return status;
	status = sync_targets(&lamp, &targets);
	if (status)
		return status;

	leds_report_engines(&targets.all);
	if (!wait_for_end)
		return STATUS_OK;
	fflush(stdout);
	status = leds_wait_idle(&targets.leds, clock_after_ms(1.1 * fade_ms + FADE_GRACE_MS));
	if (status)
		return status;
	/* A group does not tell when its fade is over. */
	if (targets.groups.count)
		sleep_until(end);
	return sync_targets(&lamp, &targets);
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
		"Sets the LEDs at once, in one frame for each bus, and waits until their chips have confirmed it. Triggers and chips' effects that drive them are stopped. An LED may also be a group's whole name.\n\n"
		"With --priority it covers the LEDs with a layer and stops nothing. It stays until it is stopped, or for --time, and then what lay below shows again.\n\n"
		LEVEL_HELP,
	.options = (const struct command_option[]){
		OPT_FLAG(0, "no-wait", &no_confirm, "do not wait for the chips"),
		OPT_LAYER(layer),
		OPT_TIME('t', "time", &stay_ms, "end the layer after this long"),
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus set 'headlamp.*:beam-*' 40%", "Light the beam." },
		{ "ledbus set '*:rgb:*' '#ff8000'", "Turn every RGB LED orange." },
		{ "ledbus set '*' off", "Turn everything off." },
		{ "ledbus set '*:beam-*' on --priority 200 --time 300ms",
		  "Flash the beam over whatever else drives it." },
		{}
	},
	.min_args = 2,
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_LEDS | COMPLETE_GROUPS,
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
	.complete = COMPLETE_LEDS | COMPLETE_GROUPS,
	.suggest = suggest_levels,
	.run = fade_run,
};

REGISTER_COMMAND(set_command)
REGISTER_COMMAND(fade_command)
