// SPDX-License-Identifier: GPL-2.0
/*
 * Stores keyframes, and interpolates between them.
 */
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "anim/keyframes.h"

/* Full scale, chosen so that both 0.1% and 1/255 are stored exactly. */
#define FULL	51000

static size_t values_per_key(const struct keyframe_column *column)
{
	return column->color_line ? 3 : 1;
}

static void widen(struct keyframe_column *column)
{
	u16 *wide = NULL;

	for (size_t key = 0; key < column->key_count; key++) {
		wide = array_grow(wide, key, 3 * sizeof(*wide));
		for (int i = 0; i < 3; i++)
			wide[3 * key + i] = column->values[key];
	}
	free(column->values);
	column->values = wide;
}

/* Rows must rise. @color_line is 0 for a percentage. */
void keyframes_add(struct keyframe_column *column, u32 row, struct color color, u32 color_line)
{
	struct keyframe_run *last = column->runs ? &column->runs[column->run_count - 1] : NULL;
	size_t key = column->key_count, width;

	if (color_line && !column->color_line) {
		widen(column);
		column->color_line = color_line;
	}
	if (!last || row - last->row != key - last->key) {
		column->runs = array_grow(column->runs, column->run_count, sizeof(*last));
		column->runs[column->run_count++] = (struct keyframe_run){ row, key };
	}

	width = values_per_key(column);
	column->values = array_grow(column->values, key, width * sizeof(*column->values));
	for (size_t i = 0; i < width; i++)
		column->values[width * key + i] = lroundf(color.rgb[i] * FULL);
	column->key_count++;
}

static struct color key_color(const struct keyframe_column *column, size_t key)
{
	size_t width = values_per_key(column);
	struct color color;

	for (size_t i = 0; i < 3; i++)
		color.rgb[i] = (float)column->values[width * key + i % width] / FULL;
	return color;
}

/**
 * struct neighbours - the keys around a row
 * @key: the last one in or above the row
 * @row: its row
 * @next_row: the row of the one after it, or @row if there is none
 */
struct neighbours {
	size_t key;
	size_t row;
	size_t next_row;
};

static bool find_keys(const struct keyframe_column *column, ssize_t row, struct neighbours *found)
{
	size_t low = 0, high = column->run_count, last_key;
	const struct keyframe_run *run;
	bool more_runs;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if ((ssize_t)column->runs[middle].row <= row)
			low = middle + 1;
		else
			high = middle;
	}
	if (!low)
		return false;

	run = &column->runs[low - 1];
	more_runs = low < column->run_count;
	last_key = (more_runs ? run[1].key : column->key_count) - 1;
	found->key = min_t(size_t, run->key + (row - run->row), last_key);
	found->row = run->row + (found->key - run->key);
	if (found->key < last_key)
		found->next_row = found->row + 1;
	else
		found->next_row = more_runs ? run[1].row : found->row;
	return true;
}

/* Returns false if the cell is empty. */
bool keyframes_at_row(const struct keyframe_column *column, size_t row, struct color *color)
{
	struct neighbours found;

	if (!find_keys(column, row, &found) || found.row != row)
		return false;
	*color = key_color(column, found.key);
	return true;
}

/* Returns the last row that is due at @ms, or -1. */
ssize_t keyframes_row_at(const struct keyframes *table, double ms)
{
	size_t low = 0, high = table->row_count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (table->rows[middle].ms <= ms)
			low = middle + 1;
		else
			high = middle;
	}
	return (ssize_t)low - 1;
}

/* @row is keyframes_row_at() for @ms. Returns false before the column's first keyframe. */
bool keyframes_sample(const struct keyframes *table, const struct keyframe_column *column,
		      ssize_t row, double ms, struct color *color)
{
	struct neighbours found;
	struct color next;
	double from, share;

	if (!find_keys(column, row, &found))
		return false;
	*color = key_color(column, found.key);
	if (found.next_row == found.row)
		return true;

	/* The next row is not due yet, so its time is later than this one's. */
	from = table->rows[found.row].ms;
	share = (ms - from) / (table->rows[found.next_row].ms - from);
	next = key_color(column, found.key + 1);
	for (int i = 0; i < 3; i++)
		color->rgb[i] += (next.rgb[i] - color->rgb[i]) * share;
	return true;
}

/* Reports what is wrong with a cell, named by number and as in a spreadsheet. */
int keyframes_fail(const struct keyframes *table, unsigned long line, size_t place,
		   const char *format, ...)
{
	char message[512], letters[16] = "", *first = letters + sizeof(letters) - 1;
	va_list args;

	for (size_t n = place + 1; n; n = (n - 1) / 26)
		*--first = 'A' + (n - 1) % 26;
	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	for (char *c = message; (c = strchr(c, '\n'));)
		*c = ' ';
	return fail(STATUS_USAGE, "%s: row %lu, column %zu (%s): %s", table->file, line, place + 1,
		    first, message);
}

void keyframes_free(struct keyframes *table)
{
	for (size_t i = 0; i < table->column_count; i++) {
		free(table->columns[i].name);
		free(table->columns[i].values);
		free(table->columns[i].runs);
	}
	free(table->columns);
	free(table->rows);
	free(table->file);
	*table = (struct keyframes){};
}
