/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A command describes itself once. Option parsing, --help, the manual page and
 * completion all come from that description.
 */
#ifndef TOOL_COMMAND_H
#define TOOL_COMMAND_H

#include <limits.h>
#include <linux/bits.h>

#include "lib/error.h"
#include "lib/util.h"

enum option_type {
	OPTION_FLAG,
	OPTION_STRING,
	OPTION_LIST,
	OPTION_UINT,
	OPTION_NUMBER,
	OPTION_TIME,
	OPTION_CHOICE,
};

/**
 * struct command_option - one option; a table of them ends with {}
 * @name: after the two dashes
 * @letter: its short form, or 0
 * @type: which of the pointers takes its value. Its initial value is the default.
 * @flag: set when given
 * @string: the value as it is
 * @list: one more for each time that it is given
 * @uint: a whole number, or the index in @choices
 * @number: a real number; a time is in milliseconds
 * @value_name: FILE, LED, BUS and CHIP are completed as such
 * @min: of a number or time
 * @max: of a number or time
 * @choices: ends with NULL
 * @help: a phrase in lower case, without a full stop
 */
struct command_option {
	const char *name;
	char letter;
	enum option_type type;
	union {
		bool *flag;
		const char **string;
		struct strlist *list;
		unsigned int *uint;
		double *number;
	};
	const char *value_name;
	double min;
	double max;
	const char *const *choices;
	const char *help;
};

#define OPT_FLAG(l, n, p, h) \
	{ n, l, OPTION_FLAG, .flag = (p), .help = (h) }
#define OPT_STRING(l, n, p, v, h) \
	{ n, l, OPTION_STRING, .string = (p), .value_name = (v), .help = (h) }
#define OPT_LIST(l, n, p, v, h) \
	{ n, l, OPTION_LIST, .list = (p), .value_name = (v), .help = (h) }
#define OPT_UINT(l, n, p, v, lo, hi, h) \
	{ n, l, OPTION_UINT, .uint = (p), .value_name = (v), .min = (lo), .max = (hi), .help = (h) }
#define OPT_NUMBER(l, n, p, v, lo, hi, h) \
	{ n, l, OPTION_NUMBER, .number = (p), .value_name = (v), lo, hi, .help = (h) }
#define OPT_TIME(l, n, p, h) \
	{ n, l, OPTION_TIME, .number = (p), .value_name = "TIME", .help = (h) }
#define OPT_CHOICE(l, n, p, v, c, h) \
	{ n, l, OPTION_CHOICE, .uint = (p), .value_name = (v), .choices = (c), .help = (h) }

struct command_example {
	const char *line;
	const char *meaning;
};

#define COMPLETE_FILES	BIT(0)
#define COMPLETE_LEDS	BIT(1)
#define COMPLETE_CHIPS	BIT(2)
#define COMPLETE_BUSES	BIT(3)
#define COMPLETE_GROUPS	BIT(4)

#define ANY_NUMBER	INT_MAX

/* In a description, this is replaced by the names of all types of chips. */
#define CHIP_TYPES_HERE	"@CHIP_TYPES@"

/**
 * struct command - one command of the tool
 * @name: one word, or two for a member of a family, as in "nvm dump". The
 *	family may have an entry of its own without @run, for its description.
 * @args: what follows the options, as in "CHIP [FILE]"
 * @summary: a phrase in lower case, without a full stop
 * @description: plain text. Paragraphs end with an empty line and are filled;
 *	lines that start with a space stay as they are.
 * @options: may be NULL. Every command has --help.
 * @examples: whole command lines and a sentence on each; ends with {}
 * @min_args: checked before @run
 * @max_args: checked before @run; may be %ANY_NUMBER
 * @complete: COMPLETE_* for what the arguments may be
 * @suggest: adds more completions, given the arguments typed so far
 * @hidden: left out of help and completion
 * @run: gets the arguments alone, without name or options; returns a status
 * @next: in the order of the names
 */
struct command {
	const char *name;
	const char *args;
	const char *summary;
	const char *description;
	const struct command_option *options;
	const struct command_example *examples;
	int min_args;
	int max_args;
	unsigned int complete;
	void (*suggest)(struct strlist *words, int argc, char **argv);
	bool hidden;
	int (*run)(int argc, char **argv);
	struct command *next;
};

extern struct command *commands;

#define for_each_command(c) for (const struct command *(c) = commands; c; c = (c)->next)
#define for_each_option(o, c) \
	for (const struct command_option *(o) = (c)->options; (o) && (o)->name; (o)++)

/* Makes a struct command part of the tool. */
#define REGISTER_COMMAND(command)					\
	static __attribute__((constructor)) void register_##command(void)	\
	{								\
		command_register(&(command));				\
	}

void command_register(struct command *command);
const char *command_member(const struct command *command, const char *family);
bool command_is_family(const char *word);
const struct command *command_find(int argc, char **argv, int *words);
int command_parse(const struct command *command, int *argc, char ***argv, bool *help);

#endif
