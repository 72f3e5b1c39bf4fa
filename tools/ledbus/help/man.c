// SPDX-License-Identifier: GPL-2.0
/*
 * The manual page, from the commands' descriptions.
 */
#include <string.h>

#include "help/help.h"

static void escape(const char *text, size_t length)
{
	/* A zero-width character keeps a leading dot from being a request. */
	fputs("\\&", stdout);
	for (size_t i = 0; i < length; i++) {
		unsigned char c = text[i];

		if (c == '\\')
			fputs("\\e", stdout);
		else if (c == '-')
			fputs("\\-", stdout);
		else if (c == '\'')
			fputs("\\(aq", stdout);
		else
			putchar(c == '\n' ? ' ' : c);
	}
}

static void put(const char *before, const char *text, const char *after)
{
	fputs(before, stdout);
	escape(text, strlen(text));
	fputs(after, stdout);
}

static void put_text(const char *text)
{
	bool literal = false;

	puts(".PP");
	while (*text) {
		const char *end = strchrnul(text, '\n');

		if (literal != (*text == ' ')) {
			literal = !literal;
			puts(literal ? ".EX" : ".EE");
		}
		if (end == text)
			fputs(".PP", stdout);
		else
			escape(text, end - text);
		putchar('\n');
		text = *end ? end + 1 : end;
	}
	if (literal)
		puts(".EE");
}

static void put_option(const struct command_option *option)
{
	char *text __autofree = help_option_text(option);

	puts(".TP");
	if (option->letter)
		printf("\\fB\\-%c\\fR, ", option->letter);
	put("\\fB\\-\\-", option->name, "\\fR");
	if (option->value_name)
		put(" \\fI", option->value_name, "\\fR");
	put("\n", text, "\n");
}

static void put_command(const struct command *command)
{
	char *description __autofree = help_description(command);

	put(".SS \"ledbus ", command->name, command->options ? " [OPTION]..." : "");
	put(command->args ? " " : "", command->args ?: "", "\"\n");
	put_text(description);
	for_each_option(option, command)
		put_option(option);
	if (command->examples)
		puts(".PP\nExamples:");
	for (const struct command_example *e = command->examples; e && e->line; e++) {
		put(".TP\n\\fB", e->line, "\\fR\n");
		put("", e->meaning, "\n");
	}
}

static int man_run(int argc, char **argv)
{
	puts(".\\\" -*- coding: UTF-8 -*-\n"
	     ".TH LEDBUS 1 \"\" \"ledbus " LEDBUS_VERSION "\" \"User Commands\"\n"
	     ".ad l\n.nh\n"
	     ".SH NAME\nledbus \\- drive and inspect LED lamps\n"
	     ".SH SYNOPSIS\n.B ledbus\n\\fICOMMAND\\fR [\\fIOPTION\\fR]... [\\fIARGUMENT\\fR]...\n"
	     ".SH DESCRIPTION");
	put_text(help_introduction);
	puts(".SH COMMANDS");
	for_each_command(command)
		if (!command->hidden)
			put_command(command);
	puts(".SH \"EXIT STATUS\"");
	for (int i = 0; i < STATUS_COUNT; i++) {
		printf(".TP\n.B %d\n", i);
		put("", status_meanings[i], "\n");
	}
	puts(".SH \"SEE ALSO\"\n.BR sensors (1),\n.BR gpioinfo (1)");
	return STATUS_OK;
}

static struct command man = {
	.name = "man",
	.summary = "print the manual page's source",
	.hidden = true,
	.run = man_run,
};

REGISTER_COMMAND(man)
