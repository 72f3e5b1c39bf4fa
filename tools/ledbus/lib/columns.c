// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lib/columns.h"

#define MAX_COLUMNS	16
#define GAP		2

void columns_add(struct strlist *rows, const char *format, ...)
{
	char row[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(row, sizeof(row), format, args);
	va_end(args);
	strlist_add(rows, row);
}

/* Prints the rows, unless there is only the heading, and frees them. */
void columns_print(struct strlist *rows)
{
	int widths[MAX_COLUMNS] = {};

	for (size_t r = 0; r < rows->count; r++) {
		const char *cell = rows->items[r], *tab;

		for (int c = 0; c < MAX_COLUMNS && (tab = strchr(cell, '\t')); c++, cell = tab + 1)
			widths[c] = max(widths[c], tab - cell);
	}
	for (size_t r = 0; r < rows->count && rows->count > 1; r++) {
		const char *cell = rows->items[r], *tab;

		for (int c = 0; c < MAX_COLUMNS && (tab = strchr(cell, '\t')); c++, cell = tab + 1)
			printf("%-*.*s", widths[c] + GAP, (int)(tab - cell), cell);
		puts(cell);
	}
	strlist_free(rows);
}
