// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <string.h>

#include "lib/command.h"

/* getopt_long() returns this plus the index for the long form of an option */
#define LONG_OPTION	0x100

struct command *commands;

void command_register(struct command *command)
{
	struct command **link = &commands;

	while (*link && strcmp((*link)->name, command->name) < 0)
		link = &(*link)->next;
	command->next = *link;
	*link = command;
}

/* Returns the second word of the command's name if its first is @family, or NULL. */
const char *command_member(const struct command *command, const char *family)
{
	size_t length = strlen(family);

	if (strncmp(command->name, family, length) != 0 || command->name[length] != ' ')
		return NULL;
	return command->name + length + 1;
}

bool command_is_family(const char *word)
{
	for_each_command(command)
		if (command_member(command, word))
			return true;
	return false;
}

/* Returns the command that @argv starts with, and how many @words its name has. */
const struct command *command_find(int argc, char **argv, int *words)
{
	const struct command *found = NULL;

	*words = 1;
	for_each_command(command) {
		const char *member = command_member(command, argv[0]);

		if (member && argc > 1 && !strcmp(member, argv[1])) {
			*words = 2;
			return command;
		}
		if (!strcmp(command->name, argv[0]))
			found = command;
	}
	return found;
}

static int take_choice(const struct command_option *option, const char *value)
{
	char *all __autofree = NULL;

	for (unsigned int i = 0; option->choices[i]; i++) {
		xappend(&all, "%s%s", i ? ", " : "", option->choices[i]);
		if (!strcasecmp(value, option->choices[i])) {
			*option->uint = i;
			return 0;
		}
	}
	return fail(STATUS_USAGE, "--%s takes one of %s, not '%s'", option->name, all, value);
}

static int take_option(const struct command_option *option, const char *value)
{
	switch (option->type) {
	case OPTION_FLAG:
		*option->flag = true;
		return 0;
	case OPTION_STRING:
		*option->string = value;
		return 0;
	case OPTION_LIST:
		strlist_add(option->list, value);
		return 0;
	case OPTION_CHOICE:
		return take_choice(option, value);
	case OPTION_TIME:
		if (parse_time_ms(value, option->number))
			return 0;
		return fail(STATUS_USAGE, "--%s takes a time such as 250ms or 2s, not '%s'",
			    option->name, value);
	case OPTION_UINT:
		if (parse_uint(value, option->uint) &&
		    *option->uint >= option->min && *option->uint <= option->max)
			return 0;
		break;
	case OPTION_NUMBER:
		if (parse_number(value, option->number) &&
		    *option->number >= option->min && *option->number <= option->max)
			return 0;
		break;
	}
	return fail(STATUS_USAGE, "--%s takes a %snumber from %.10g to %.10g, not '%s'",
		    option->name, option->type == OPTION_UINT ? "whole " : "",
		    option->min, option->max, value);
}

static int dispatch_option(const struct command *command, int code, const char *word)
{
	char letter[] = { '-', optopt, '\0' };

	for_each_option(option, command)
		if (code == option->letter || code == LONG_OPTION + (option - command->options))
			return take_option(option, optarg);
	if (code == ':')
		return fail(STATUS_USAGE, "%s needs a value; see 'ledbus %s --help'",
			    word, command->name);
	return fail(STATUS_USAGE, "%s has no option %s; see 'ledbus %s --help'", command->name,
		    optopt && optopt < LONG_OPTION ? letter : word, command->name);
}

/**
 * command_parse() - take a command's options, and count its arguments
 * @command: the command
 * @argc: in, the length of @argv; out, the number of arguments
 * @argv: in, the last word of the name and all after it; out, the arguments
 * @help: set when help was asked for
 *
 * Return: a status.
 */
int command_parse(const struct command *command, int *argc, char ***argv, bool *help)
{
	struct option *longs __autofree = NULL;
	char *letters __autofree = NULL;
	size_t count = 0;
	int code, status;
	char *end;

	for_each_option(option, command)
		count++;
	longs = xcalloc(count + 2, sizeof(*longs));
	letters = xcalloc(count + 2, 2);
	end = stpcpy(letters, ":h");
	for (size_t i = 0; i < count; i++) {
		const struct command_option *option = &command->options[i];
		bool has_value = option->type != OPTION_FLAG;

		longs[i] = (struct option){ option->name, has_value, NULL, LONG_OPTION + i };
		if (option->letter)
			*end++ = option->letter;
		if (option->letter && has_value)
			*end++ = ':';
	}
	longs[count] = (struct option){ "help", no_argument, NULL, 'h' };

	while ((code = getopt_long(*argc, *argv, letters, longs, NULL)) != -1) {
		*help = code == 'h';
		if (*help)
			return 0;
		status = dispatch_option(command, code, (*argv)[optind - 1]);
		if (status)
			return status;
	}

	*argc -= optind;
	*argv += optind;
	if (*argc >= command->min_args && *argc <= command->max_args)
		return 0;
	return fail(STATUS_USAGE, "too %s arguments; usage: ledbus %s [OPTION]... %s",
		    *argc < command->min_args ? "few" : "many", command->name, command->args ?: "");
}
