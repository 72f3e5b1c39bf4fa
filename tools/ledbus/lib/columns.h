/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reports in aligned columns. A row is a string with tabs between its cells.
 */
#ifndef TOOL_COLUMNS_H
#define TOOL_COLUMNS_H

#include "lib/util.h"

__printf(2, 3) void columns_add(struct strlist *rows, const char *format, ...);
void columns_print(struct strlist *rows);

#endif
