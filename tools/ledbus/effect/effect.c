// SPDX-License-Identifier: GPL-2.0
/*
 * The effect command: its arguments, and their completion.
 */
#include <string.h>

#include "effect/effect.h"
#include "lib/color.h"
#include "lib/control.h"
#include "lib/json.h"
#include "lib/leds.h"
#include "lib/sync.h"
#include "lib/sysfs.h"

const char *const engine_names[] = {
	[ENGINE_AUTO] = "auto", [ENGINE_CHIP] = "chip", [ENGINE_HOST] = "host", NULL
};

static struct effect_request request = { .timeout_ms = -1 };

static int stop(const struct lamp *lamp, const struct owners *owners, const struct targets *targets)
{
	bool had_triggers;
	int status = 0;

	for (size_t i = 0; i < owners->count && !status; i++)
		status = attr_set(owners->items[i].path, "effect", "none");
	if (status)
		return status;
	status = leds_stop_hw_effects(lamp, &targets->leds);
	if (status)
		return status;
	status = leds_stop_triggers(&targets->all, &had_triggers);
	if (!status && had_triggers)
		status = leds_check_triggers(&targets->all, "none", true);
	if (status)
		return status;
	return sync_targets(lamp, targets);
}

/* Splits TARGET... NAME KEY=VALUE..., working back from the last argument. */
static int split_arguments(int argc, char **argv)
{
	int words = argc;

	while (words && strchr(argv[words - 1], '='))
		words--;
	if (words < 2 && words < argc)
		return fail(STATUS_USAGE, "'%s' needs a target and an effect before it",
			    argv[words]);
	request.targets = argv;
	request.target_count = words > 1 ? words - 1 : words;
	request.name = words > 1 ? argv[words - 1] : NULL;
	request.params = argv + words;
	request.param_count = argc - words;
	if (request.name && request.param_count && !strcmp(request.name, "none"))
		return fail(STATUS_USAGE, "none takes no keys");
	if (request.wait && !request.name)
		return fail(STATUS_USAGE, "--wait needs an effect to start");
	if (request.timeout_ms >= 0 && !request.wait)
		return fail(STATUS_USAGE, "--timeout is for --wait");
	return 0;
}

static int effect_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct targets targets __targets = {};
	struct owners owners __cleanup(owners_free) = {};
	int status;

	status = split_arguments(argc, argv);
	if (status)
		return status;
	status = lamp_load_targets(&lamp, request.target_count, request.targets, &targets);
	if (status)
		return status;
	if (request.name && effects_have(pattern_effects, request.name))
		return pattern_start(&lamp, &targets, &request);

	owners_find(&owners, &lamp, request.target_count, request.targets);
	if (request.name && strcmp(request.name, "none") != 0)
		return hw_effect_start(&owners, &request);

	status = request.name ? stop(&lamp, &owners, &targets) : 0;
	if (!status && (json_wanted || !request.name))
		owners_print(&owners);
	return status;
}

/* Suggests the effects' names, or the keys of the effect that has been typed. */
static void suggest_from(struct strlist *words, const char *effects, int argc, char **argv)
{
	struct strlist lines = {};

	strlist_split(&lines, effects, "\n");
	for (size_t i = 0; i < lines.count; i++) {
		char *word, *rest = lines.items[i], *name = strsep(&rest, " ");
		bool named = false;

		for (int a = 1; a < argc; a++)
			named |= !strcmp(argv[a], name);
		if (!named && !strlist_has(words, name))
			strlist_add(words, name);
		while (named && (word = strsep(&rest, " "))) {
			char *key __autofree = xasprintf("%s=", strsep(&word, "="));

			if (!strlist_has(words, key))
				strlist_add(words, key);
		}
	}
	strlist_free(&lines);
}

static void effect_suggest(struct strlist *words, int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct owners owners __cleanup(owners_free) = {};

	if (!argc || lamp_load(&lamp, 0))
		return;
	strlist_add(words, "none");
	suggest_from(words, pattern_effects, argc, argv);
	owners_find(&owners, &lamp, 1, argv);
	for (size_t i = 0; i < owners.count; i++)
		suggest_from(words, owners.items[i].effects, argc, argv);
}

static struct command effect_command = {
	.name = "effect",
	.args = "[TARGET... [EFFECT [KEY=VALUE]...]]",
	.summary = "start, stop or list effects that run by themselves",
	.description =
		"Starts an effect that goes on after the command has ended. The EFFECT none stops all on the targets. With no EFFECT, it lists what a target, or the whole lamp, offers and runs.\n\n"
		"Any LED or group takes these. One LED alone runs on its chip if that can play it. Several run on the host, from one start time, so that they stay in step on any buses. Without repeat= they run for ever. Each step of a pattern goes from its level to the next one's.\n\n"
		"  blink on=TIME off=TIME level=LEVEL repeat=N\n"
		"  breathe period=TIME level=LEVEL repeat=N\n"
		"  pattern steps=LEVEL:TIME,... level=LEVEL repeat=N\n\n"
		"Any other EFFECT is a chip's own, and its TARGET is a chip or a bus. --wait is refused for one that keeps its LEDs until it is stopped, as the MAX25608's fade does.\n\n"
		LEVEL_HELP,
	.options = (const struct command_option[]){
		OPT_CHOICE('e', "engine", &request.engine, "WHO", engine_names,
			   "who is to play a blink, breath or pattern"),
		OPT_FLAG('w', "wait", &request.wait, "return when the effect is over"),
		OPT_TIME('t', "timeout", &request.timeout_ms,
			 "stop waiting after this long, with exit status 6"),
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]){
		{ "ledbus effect headlamp", "See what these chips can do by themselves." },
		{ "ledbus effect '*:indicator-*' blink on=400 off=400", "Hazard lights." },
		{ "ledbus effect '*:rgb:*' breathe period=4s level=blue", "Breathe in blue." },
		{ "ledbus effect cabin none", "Stop it." },
		{}
	},
	.max_args = ANY_NUMBER,
	.complete = COMPLETE_LEDS | COMPLETE_GROUPS,
	.suggest = effect_suggest,
	.run = effect_run,
};

REGISTER_COMMAND(effect_command)
