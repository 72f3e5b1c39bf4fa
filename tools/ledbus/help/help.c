// SPDX-License-Identifier: GPL-2.0
/*
 * --help, from the commands' descriptions.
 */
#include <string.h>

#include "chips/type.h"
#include "help/help.h"

#define WIDTH		79
#define OPTION_COLUMN	26

const char help_introduction[] =
	"Drives and inspects the lamps that the ledbus drivers run.\n\n"
	"An LED is named as in /sys/class/leds. A bus is ledbus0 or its label, such as headlamp. A chip is its bus and address: ledbus0.3 or headlamp.3. Where LEDs are wanted, a bus or a chip stands for all of its own. Names may be globs, which need quotes in a shell, and letter case does not matter.\n\n"
	"A TIME is in milliseconds unless it ends in us, s, min or h.";

/* Fills the words up to @end into lines. The cursor is at @indent. */
static void fill(FILE *out, const char *text, const char *end, int indent)
{
	int column = indent;

	while ((text += strspn(text, "\n ")) < end) {
		int length = strcspn(text, "\n ");

		if (column > indent && column + 1 + length > WIDTH)
			column = fprintf(out, "\n%*s", indent, "") - 1;
		column += fprintf(out, "%s%.*s", column > indent ? " " : "", length, text);
		text += length;
	}
	fputc('\n', out);
}

static void print_text(FILE *out, const char *text)
{
	while (*text) {
		const char *end = strchrnul(text, '\n');

		if (*text == ' ' || *text == '\n') {
			fprintf(out, "%.*s\n", (int)(end - text), text);
		} else {
			while (*end && !strchr("\n ", end[1]))
				end = strchrnul(end + 1, '\n');
			fill(out, text, end, 0);
		}
		text = *end ? end + 1 : end;
	}
}

static void print_entry(FILE *out, const char *term, const char *text, int indent)
{
	int column = fprintf(out, "  %s", term);

	if (column + 2 > indent) {
		fputc('\n', out);
		column = 0;
	}
	fprintf(out, "%*s", indent - column, "");
	fill(out, text, strchr(text, '\0'), indent);
}

/* Returns the command's description, or else its summary, to be freed. */
char *help_description(const struct command *command)
{
	const char *text = command->description ?: command->summary;
	const char *mark = strstr(text, CHIP_TYPES_HERE);

	char *names __autofree = chip_type_names();

	if (!mark)
		return xstrdup(text);
	return xasprintf("%.*s%s%s", (int)(mark - text), text, names,
			 mark + strlen(CHIP_TYPES_HERE));
}

static void print_description(FILE *out, const struct command *command)
{
	char *text __autofree = help_description(command);

	print_text(out, text);
}

/* Returns the option's help with its choices, to be freed. */
char *help_option_text(const struct command_option *option)
{
	char *text = xstrdup(option->help);

	for (size_t i = 0; option->choices && option->choices[i]; i++)
		xappend(&text, "%s%s%s", i ? ", " : " (", option->choices[i],
			option->choices[i + 1] ? "" : ")");
	return text;
}

static void print_option(FILE *out, const struct command_option *option)
{
	char *text __autofree = help_option_text(option);
	char *term __autofree = NULL;
	char letter[] = { '-', option->letter, ',', '\0' };

	term = xasprintf("%3s --%s%s%s", option->letter ? letter : "", option->name,
			 option->value_name ? " " : "", option->value_name ?: "");
	print_entry(out, term, text, OPTION_COLUMN);
}

static void print_examples(FILE *out, const struct command_example *examples)
{
	if (examples)
		fputs("\nExamples:\n", out);
	for (; examples && examples->line; examples++)
		print_entry(out, examples->line, examples->meaning, 6);
}

static void print_commands(FILE *out, const char *family)
{
	fputs("\nCommands:\n", out);
	for_each_command(command)
		if (command->run && !command->hidden &&
		    (!family || command_member(command, family)))
			print_entry(out, command->name, command->summary, 16);
}

void help_overview(FILE *out)
{
	static const struct command_example examples[] = {
		{ "ledbus list", "See which LEDs there are." },
		{ "ledbus set 'headlamp.0:*' 50%", "Light one chip's LEDs." },
		{ "ledbus play sweep headlamp --loop", "Run a turn signal until Ctrl-C." },
		{ "ledbus help play", "Read about one command." },
		{}
	};

	fputs("Usage: ledbus COMMAND [OPTION]... [ARGUMENT]...\n       ledbus --version\n\n", out);
	print_text(out, help_introduction);
	print_commands(out, NULL);
	print_examples(out, examples);
	fputs("\nExit status:\n", out);
	for (int i = 0; i < STATUS_COUNT; i++)
		fprintf(out, "  %d  %s\n", i, status_meanings[i]);
}

void help_family(FILE *out, const char *family)
{
	const struct command *head = NULL;

	for_each_command(command)
		if (!strcmp(command->name, family))
			head = command;

	fprintf(out, "Usage: ledbus %s COMMAND [OPTION]... [ARGUMENT]...\n", family);
	if (head) {
		fputc('\n', out);
		print_description(out, head);
	}
	print_commands(out, family);
	print_examples(out, head ? head->examples : NULL);
}

void help_command(FILE *out, const struct command *command)
{
	fprintf(out, "Usage: ledbus %s [OPTION]... %s\n\n", command->name, command->args ?: "");
	print_description(out, command);
	fputs("\nOptions:\n", out);
	for_each_option(option, command)
		print_option(out, option);
	print_entry(out, "-h, --help", "print this help", OPTION_COLUMN);
	if (command_is_family(command->name))
		print_commands(out, command->name);
	print_examples(out, command->examples);
}

static int help_run(int argc, char **argv)
{
	const struct command *command;
	int words;

	if (!argc) {
		help_overview(stdout);
		return STATUS_OK;
	}

	command = command_find(argc, argv, &words);
	if (command && command->run)
		help_command(stdout, command);
	else if (command_is_family(argv[0]))
		help_family(stdout, argv[0]);
	else
		return fail(STATUS_USAGE, "'%s' is not a command; see 'ledbus --help'", argv[0]);
	return STATUS_OK;
}

/* Adds the first words of all names, or the second words of the family in @argv. */
void help_suggest(struct strlist *words, int argc, char **argv)
{
	for_each_command(command) {
		char *first __autofree = xstrdup(command->name);
		const char *word = argc ? command_member(command, argv[0]) : first;

		*strchrnul(first, ' ') = '\0';
		if (argc < 2 && word && !command->hidden && !strlist_has(words, word))
			strlist_add(words, word);
	}
}

static struct command help = {
	.name = "help",
	.args = "[COMMAND]",
	.summary = "explain a command",
	.description =
		"Explains a command, with examples, or lists all commands.",
	.examples = (const struct command_example[]){
		{ "ledbus help play", "The same as ledbus play --help." },
		{}
	},
	.max_args = 2,
	.suggest = help_suggest,
	.run = help_run,
};

REGISTER_COMMAND(help)
