// SPDX-License-Identifier: GPL-2.0
/*
 * ledbus: drive and inspect lamps from the command line.
 */
#include <string.h>

#include "help/help.h"
#include "lib/clock.h"
#include "lib/command.h"
#include "lib/output.h"

static bool asks_for_help(const char *word)
{
	return !strcmp(word, "--help") || !strcmp(word, "-h");
}

static int run(int argc, char **argv)
{
	const struct command *command;
	bool help = false;
	int words, status;

	if (!argc || asks_for_help(argv[0])) {
		help_overview(argc ? stdout : stderr);
		return argc ? STATUS_OK : STATUS_USAGE;
	}
	if (!strcmp(argv[0], "--version")) {
		puts("ledbus " LEDBUS_VERSION);
		return STATUS_OK;
	}

	command = command_find(argc, argv, &words);
	if (!command || !command->run) {
		if (!command_is_family(argv[0]))
			return fail(STATUS_USAGE, "'%s' is not a command; see 'ledbus --help'",
				    argv[0]);
		if (argc > 1 && !asks_for_help(argv[1]))
			return fail(STATUS_USAGE, "'%s %s' is not a command; see 'ledbus help %s'",
				    argv[0], argv[1], argv[0]);
		help_family(argc > 1 ? stdout : stderr, argv[0]);
		return argc > 1 ? STATUS_OK : STATUS_USAGE;
	}

	argc -= words - 1;
	argv += words - 1;
	status = command_parse(command, &argc, &argv, &help);
	if (status)
		return status;
	if (!help)
		return command->run(argc, argv);
	help_command(stdout, command);
	return STATUS_OK;
}

int main(int argc, char **argv)
{
	int status;

	output_init();
	status = run(argc - 1, argv + 1);
	if (!output_flush())
		return status;

	/* If a closed pipe was the cause, die of SIGPIPE as other programs do. */
	interrupts_pass_on();
	return STATUS_FAILED;
}
