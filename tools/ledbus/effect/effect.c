// SPDX-License-Identifier: GPL-2.0
/*
 * The effect command, and the routines that chips and buses offer. It knows
 * them only from their effects attribute.
 */
#include <errno.h>
#include <string.h>

#include "effect/effect.h"
#include "lib/clock.h"
#include "lib/color.h"
#include "lib/frames.h"
#include "lib/json.h"
#include "lib/leds.h"
#include "lib/sysfs.h"

static const char *const engines[] = {
	[ENGINE_AUTO] = "auto", [ENGINE_CHIP] = "chip", [ENGINE_HOST] = "host", NULL
};

static struct effect_request request;

/* A bus or chip that has routines */
struct owner {
	const char *label;
	const char *path;
	const struct bus *bus;
	bool is_bus;
	char *effects;
};

struct owners {
	struct owner *items;
	size_t count;
};

static void owners_free(struct owners *owners)
{
	for (size_t i = 0; i < owners->count; i++)
		free(owners->items[i].effects);
	free(owners->items);
}

static void add_owner(struct owners *owners, struct owner owner)
{
	owner.effects = attr_read(owner.path, "effects");
	if (!owner.effects)
		return;
	owners->items = array_grow(owners->items, owners->count, sizeof(owner));
	owners->items[owners->count++] = owner;
}

/* Each bus comes before its chips. No target means all. */
static void find_owners(struct owners *owners, const struct lamp *lamp, int argc, char **argv)
{
	for (size_t c = 0; c < lamp->chip_count; c++) {
		const struct chip *chip = &lamp->chips[c];
		const struct bus *bus = chip->bus;
		bool whole_bus = !argc, chosen = !argc;

		for (int i = 0; i < argc; i++) {
			whole_bus |= bus_matches(bus, argv[i]);
			chosen |= chip_matches(chip, argv[i]);
		}
		if (whole_bus && chip == bus->chips)
			add_owner(owners, (struct owner){ bus->label, bus->path, bus, true });
		if (chosen)
			add_owner(owners, (struct owner){ chip->label, chip->path, bus });
	}
}

/* Whether a line of @effects starts with the word @name */
static bool effects_have(const char *effects, const char *name)
{
	size_t length = strlen(name);

	for (const char *line = effects; *line; line += strspn(line, "\n")) {
		if (!strncmp(line, name, length) && strchr("\n ", line[length]))
			return true;
		line = strchrnul(line, '\n');
	}
	return false;
}

static void put_effects(struct json_object *parent, const char *effects)
{
	struct json_object *all = json_put_object(parent, "effects");
	struct strlist lines = {};

	strlist_split(&lines, effects, "\n");
	for (size_t i = 0; i < lines.count; i++) {
		char *word, *rest = lines.items[i];
		struct json_object *keys = json_put_object(all, strsep(&rest, " "));

		while ((word = strsep(&rest, " "))) {
			const char *key = strsep(&word, "=");

			json_put_string(keys, key, word);
		}
	}
	strlist_free(&lines);
}

static void print_json(const struct owners *owners)
{
	struct json_object *root = json_put_object(NULL, NULL), *array;

	put_effects(json_put_object(root, "leds"), pattern_effects);
	array = json_put_array(root, "engines");
	for (const struct owner *o = owners->items; o < owners->items + owners->count; o++) {
		char *running __autofree = attr_read(o->path, "effect");
		struct json_object *object = json_put_object(array, NULL);

		json_put_string(object, "name", o->label);
		json_put_string(object, "kind", o->is_bus ? "bus" : "chip");
		json_put_string(object, "running", running);
		put_effects(object, o->effects);
	}
	json_print(root);
}

static void print_indented(const char *text)
{
	for (const char *line = text; *line; line += strspn(line, "\n")) {
		int length = strcspn(line, "\n");

		printf("  %.*s\n", length, line);
		line += length;
	}
}

static void print_text(const struct owners *owners)
{
	const struct owner *end = owners->items + owners->count;

	puts("Any LED:");
	print_indented(pattern_effects);
	for (const struct owner *o = owners->items, *first = o; o < end; o++) {
		/* The chips of a bus all offer the same. */
		if (o + 1 < end && !o->is_bus && o[1].bus == o->bus)
			continue;
		printf("%s%s%s (%s%s):\n", first->label, first < o ? " to " : "",
		       first < o ? o->label : "", o->is_bus ? "the whole bus of " : "",
		       o->bus->chip_type);
		print_indented(o->effects);
		first = o + 1;
	}
	for (const struct owner *o = owners->items; o < end; o++) {
		char *running __autofree = attr_read(o->path, "effect");

		if (running && strcmp(running, "none") != 0)
			printf("%s runs: %s\n", o->label, running);
	}
}

static int stop(const struct lamp *lamp, const struct owners *owners, const struct led_set *set)
{
	int status = 0;

	for (size_t i = 0; i < owners->count && !status; i++)
		status = attr_set(owners->items[i].path, "effect", "none");
	return status ?: leds_stop_triggers(set) ?: leds_sync(lamp, set);
}

/* Picks those that offer the routine; where a bus does, it acts for its chips. */
static void pick_offering(struct owners *picked, const struct owners *owners)
{
	const struct bus *taken = NULL;

	for (const struct owner *o = owners->items; o < owners->items + owners->count; o++) {
		if (o->bus == taken || !effects_have(o->effects, request.name))
			continue;
		add_owner(picked, *o);
		if (o->is_bus)
			taken = o->bus;
	}
}

static int start_routine(const struct owner *owner)
{
	char *line __autofree = xstrdup(request.name);
	int error;

	for (int i = 0; i < request.param_count; i++)
		xappend(&line, " %s", request.params[i]);
	error = attr_write(owner->path, "effect", line);
	if (error == -EINVAL || error == -ERANGE)
		return fail(STATUS_USAGE, "%s refuses '%s'; dmesg says why. It takes:\n%s",
			    owner->label, line, owner->effects);
	return error ? fail_errno(error, "cannot start '%s' on %s", line, owner->label) : 0;
}

static int start_routines(const struct owners *all)
{
	struct owners owners __cleanup(owners_free) = {};
	int status = 0;

	pick_offering(&owners, all);
	if (!owners.count)
		return fail(STATUS_NOT_FOUND, "no bus or chip in '%s' has an effect '%s'; %s",
			    request.targets[0], request.name, "'ledbus effect' lists them");

	for (size_t i = 0; i < owners.count && !status; i++)
		status = start_routine(&owners.items[i]);
	for (size_t i = 0; i < owners.count && !status; i++)
		if (!i || owners.items[i].bus != owners.items[i - 1].bus)
			status = bus_sync(owners.items[i].bus);
	if (!status && json_wanted)
		print_json(&owners);
	for (size_t i = 0; i < owners.count && !status && request.wait; i++)
		status = attr_wait_none(owners.items[i].path, "effect", NEVER);
	return status;
}

/* The keys come last, and the effect's name before them. */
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
	return 0;
}

static int effect_run(int argc, char **argv)
{
	struct lamp lamp __lamp = {};
	struct led_set set __led_set = {};
	struct owners owners __cleanup(owners_free) = {};
	int status;

	status = split_arguments(argc, argv) ?:
		 lamp_load_named(&lamp, request.target_count, request.targets, &set);
	if (status)
		return status;
	if (request.name && effects_have(pattern_effects, request.name))
		return pattern_start(&lamp, &set, &request);

	find_owners(&owners, &lamp, request.target_count, request.targets);
	if (request.name)
		return strcmp(request.name, "none") ? start_routines(&owners) :
						      stop(&lamp, &owners, &set);
	if (json_wanted)
		print_json(&owners);
	else
		print_text(&owners);
	return STATUS_OK;
}

/* After a target come the effects' names, and after a name its keys. */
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
	find_owners(&owners, &lamp, 1, argv);
	for (size_t i = 0; i < owners.count; i++)
		suggest_from(words, owners.items[i].effects, argc, argv);
}

static struct command effect_command = {
	.name = "effect",
	.args = "[TARGET... [EFFECT [KEY=VALUE]...]]",
	.summary = "start, stop or list effects that run by themselves",
	.description =
		"Starts an effect that goes on after the command has ended. The EFFECT none stops all on the targets. With no EFFECT, it lists what a target, or the whole lamp, offers and runs.\n\n"
		"Any LED takes these, which run on its chip where that can play them. Without repeat= they run for ever. Each step of a pattern goes from its level to the next one's.\n\n"
		"  blink on=TIME off=TIME level=LEVEL repeat=N\n"
		"  breathe period=TIME level=LEVEL repeat=N\n"
		"  pattern steps=LEVEL:TIME,... level=LEVEL repeat=N\n\n"
		"Any other EFFECT is a chip's own, and its TARGET is a chip or a bus. One that repeats, or that stays at its last level, is not over for --wait until it is stopped.\n\n"
		LEVEL_HELP,
	.options = (const struct command_option[]){
		OPT_CHOICE('e', "engine", &request.engine, "WHO", engines,
			   "who is to play a blink, breath or pattern"),
		OPT_FLAG('w', "wait", &request.wait, "return when the effect is over"),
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
	.complete = COMPLETE_LEDS,
	.suggest = effect_suggest,
	.run = effect_run,
};

REGISTER_COMMAND(effect_command)
