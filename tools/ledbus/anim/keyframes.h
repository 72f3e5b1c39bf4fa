/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An animation table in memory. Reading one needs no lamp:
 *
 *	text_open_memory(&text, "input", data, size);
 *	if (!keyframes_parse(&table, &text, DECIMAL_AUTO))
 *		keyframes_sample(...);
 *	keyframes_free(&table);
 *	text_close(&text);
 */
#ifndef TOOL_KEYFRAMES_H
#define TOOL_KEYFRAMES_H

#include "lib/color.h"
#include "lib/text.h"

#define KEYFRAMES_VERSION	1
#define KEYFRAMES_MAX_BYTES	(2ULL << 30)
#define KEYFRAMES_MAX		250000000
#define KEYFRAMES_MAX_ROWS	10000000
#define KEYFRAMES_MAX_COLUMNS	16384

enum decimal_mark {
	DECIMAL_AUTO,
	DECIMAL_POINT,
	DECIMAL_COMMA,
};

/**
 * struct keyframe_row - a row that has a time
 * @ms: never less than the row before
 * @line: in the file
 * @doubt: while parsing, the mark in a time such as 1,250, read as 1.25 so far
 */
struct keyframe_row {
	double ms;
	u32 line;
	char doubt;
};

/* Keyframes in neighbouring rows, from this row and this key on */
struct keyframe_run {
	u32 row;
	u32 key;
};

/**
 * struct keyframe_column - the keyframes under one heading
 * @name: an LED's name or a glob
 * @place: its column in the file, from 0
 * @color_line: where its first colour is, or 0 if it has only percentages
 * @values: one for each key, or three once there is a colour
 * @key_count: how many keys there are
 * @runs: which rows they are in. A full column is one run, and empty cells
 *	cost nothing.
 * @run_count: the length of @runs
 */
struct keyframe_column {
	char *name;
	size_t place;
	u32 color_line;
	u16 *values;
	size_t key_count;
	struct keyframe_run *runs;
	size_t run_count;
};

struct keyframes {
	char *file;
	unsigned long header_line;
	struct keyframe_row *rows;
	size_t row_count;
	struct keyframe_column *columns;
	size_t column_count;
	size_t key_count;
};

int keyframes_parse(struct keyframes *table, struct text *text, enum decimal_mark decimal);
int keyframes_load(struct keyframes *table, const char *path, enum decimal_mark decimal);
void keyframes_free(struct keyframes *table);
__printf(4, 5) int keyframes_fail(const struct keyframes *table, unsigned long line, size_t place,
				  const char *format, ...);

void keyframes_add(struct keyframe_column *column, u32 row, struct color color, u32 color_line);
bool keyframes_at_row(const struct keyframe_column *column, size_t row, struct color *color);
ssize_t keyframes_row_at(const struct keyframes *table, double ms);
bool keyframes_sample(const struct keyframes *table, const struct keyframe_column *column,
		      ssize_t row, double ms, struct color *color);

#define __keyframes	__cleanup(keyframes_free)

#endif
