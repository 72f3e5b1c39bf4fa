// SPDX-License-Identifier: GPL-2.0
/*
 * Completion, from the commands' descriptions and the lamp that is present.
 */
#include <string.h>

#include "help/help.h"
#include "lib/lamp.h"

static void suggest_devices(struct strlist *words, unsigned int kinds)
{
	struct lamp lamp __lamp = {};

	if (!(kinds & ~COMPLETE_FILES) || lamp_load(&lamp, kinds & COMPLETE_LEDS ? LAMP_LEDS : 0))
		return;
	for (size_t i = 0; kinds & (COMPLETE_BUSES | COMPLETE_LEDS) && i < lamp.bus_count; i++)
		strlist_add(words, lamp.buses[i].label);
	for (size_t i = 0; kinds & (COMPLETE_CHIPS | COMPLETE_LEDS) && i < lamp.chip_count; i++)
		strlist_add(words, lamp.chips[i].label);
	for (size_t i = 0; i < lamp.led_count; i++)
		strlist_add(words, lamp.leds[i].name);
	for (size_t i = 0; kinds & COMPLETE_GROUPS && i < lamp.group_count; i++)
		strlist_add(words, lamp.groups[i].name);
}

/* Returns the option that @word names, if it wants a value in the next word. */
static const struct command_option *awaits_value(const struct command *command, const char *word)
{
	for_each_option(option, command) {
		char letter[] = { '-', option->letter, '\0' };

		if (option->type != OPTION_FLAG &&
		    ((!strncmp(word, "--", 2) && !strcmp(word + 2, option->name)) ||
		     (option->letter && !strcmp(word, letter))))
			return option;
	}
	return NULL;
}

static unsigned int suggest_value(struct strlist *words, const struct command_option *option)
{
	static const char *const kinds[] = { "FILE", "LED", "CHIP", "BUS" };

	for (size_t i = 0; option->choices && option->choices[i]; i++)
		strlist_add(words, option->choices[i]);
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcmp(option->value_name, kinds[i]))
			return BIT(i);
	return strcmp(option->value_name, "DIR") ? 0 : COMPLETE_FILES;
}

/* Returns COMPLETE_* for what else may follow @argv. */
static unsigned int suggest(struct strlist *words, int argc, char **argv, const char *partial)
{
	const struct command *command;
	int name_words, args = 0;

	if (argc < 2)
		help_suggest(words, argc, argv);
	command = argc ? command_find(argc, argv, &name_words) : NULL;
	if (!command || !command->run)
		return 0;

	for (int i = name_words; i < argc; i++) {
		const struct command_option *option = awaits_value(command, argv[i]);

		if (option && ++i == argc)
			return suggest_value(words, option);
		if (!option && argv[i][0] != '-')
			argv[args++] = argv[i];
	}

	if (*partial == '-') {
		strlist_add(words, "--help");
		for_each_option(option, command) {
			char *word __autofree = xasprintf("--%s", option->name);

			strlist_add(words, word);
		}
		return 0;
	}
	if (args >= command->max_args)
		return 0;
	if (command->suggest)
		command->suggest(words, args, argv);
	return command->complete;
}

static int complete_run(int argc, char **argv)
{
	const char *partial = argv[argc - 1];
	struct strlist words = {};
	unsigned int kinds = suggest(&words, argc - 1, argv, partial);

	suggest_devices(&words, kinds);
	puts(kinds & COMPLETE_FILES ? "files" : "words");
	for (size_t i = 0; i < words.count; i++)
		if (!strncmp(words.items[i], partial, strlen(partial)))
			puts(words.items[i]);
	strlist_free(&words);
	return STATUS_OK;
}

static struct command complete = {
	.name = "complete",
	.args = "-- [WORD]... PARTIAL",
	.summary = "print whether files may follow, then the words that complete PARTIAL",
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.hidden = true,
	.run = complete_run,
};

REGISTER_COMMAND(complete)
