/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of "name = value" lines share: bus descriptions and memories.
 */
#ifndef TOOL_INI_H
#define TOOL_INI_H

#include "lib/text.h"

char *ini_clean(char *line);
const char *ini_unquote(char **text);
char *ini_check_format(const char *value, unsigned int newest);

#endif
