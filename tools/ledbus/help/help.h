/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TOOL_HELP_H
#define TOOL_HELP_H

#include "lib/command.h"

extern const char help_introduction[];

char *help_description(const struct command *command);
char *help_option_text(const struct command_option *option);
void help_suggest(struct strlist *words, int argc, char **argv);
void help_overview(FILE *out);
void help_family(FILE *out, const char *family);
void help_command(FILE *out, const struct command *command);

#endif
