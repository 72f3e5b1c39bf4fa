// SPDX-License-Identifier: GPL-2.0
/*
 * Reads a list of points, a step and a level to a line, as typed or as a
 * spreadsheet saves it.
 */
#include <csv.h>
#include <ctype.h>
#include <math.h>

#include "chips/ind83080/cubic.h"
#include "lib/number.h"

/**
 * struct reader - what the lines so far have told
 * @text: the file
 * @named: headings name the columns, so an empty cell has its place too
 * @columns: how many cells a line has at most
 * @step: which of them is the step
 * @level: and which the level
 * @percent: the column's heading says that levels are percentages
 * @decimal: the mark that a level has shown to be the decimal one, or 0
 * @lines: where each step was given, or 0
 */
struct reader {
	struct text *text;
	bool named;
	size_t columns;
	size_t step;
	size_t level;
	bool percent;
	char decimal;
	unsigned long lines[CUBIC_STEPS];
};

static void add_cell(void *cell, size_t length, void *cells)
{
	strlist_add(cells, text_trim(cell));
}

/* Drops the empty cells at the end, or all of them. */
static void drop_empty(struct strlist *cells, bool all)
{
	size_t kept = 0;

	for (size_t i = 0; i < cells->count; i++) {
		if (all && !*cells->items[i])
			free(cells->items[i]);
		else
			cells->items[kept++] = cells->items[i];
	}
	while (kept && !*cells->items[kept - 1])
		free(cells->items[--kept]);
	cells->count = kept;
}

static void split(const char *line, struct strlist *cells)
{
	char *copy __autofree = xstrdup(line);
	const char *bare = text_trim(copy);
	const char *separator = strpbrk(bare, ";\t|") ?: strchr(bare, ',');
	struct csv_parser parser;

	if (!separator && isdigit((unsigned char)*bare)) {
		strlist_split(cells, bare, " ");
		return;
	}

	if (csv_init(&parser, CSV_APPEND_NULL))
		return;
	if (separator)
		csv_set_delim(&parser, *separator);
	csv_parse(&parser, line, strlen(line), add_cell, NULL, cells);
	csv_fini(&parser, add_cell, NULL, cells);
	csv_free(&parser);
	drop_empty(cells, false);
}

/* A title, headings or units: no cell starts with a number. */
static bool is_heading(const struct strlist *cells)
{
	for (size_t i = 0; i < cells->count; i++)
		if (isdigit((unsigned char)cells->items[i][strspn(cells->items[i], "+-.")]))
			return false;
	return true;
}

/* Headings that name both columns tell where they are. Otherwise the step comes first. */
static void take_heading(struct reader *reader, struct strlist *cells)
{
	size_t step = cells->count, level = cells->count;

	for (size_t i = cells->count; i--;) {
		if (!strncasecmp(cells->items[i], "step", 4))
			step = i;
		if (!strncasecmp(cells->items[i], "level", 5))
			level = i;
	}
	if (step < cells->count && level < cells->count) {
		reader->named = true;
		reader->columns = cells->count;
		reader->step = step;
		reader->level = level;
		reader->percent = false;
	}

	drop_empty(cells, !reader->named);
	if (reader->named && reader->level < cells->count)
		reader->percent |= !!strchr(cells->items[reader->level], '%');
	else if (cells->count == reader->columns)
		reader->percent = strchr(cells->items[reader->level], '%');
}

static int take_level(struct reader *reader, char *cell, double *level)
{
	bool percent = reader->percent || strchr(cell, '%');
	const struct text *text = reader->text;
	struct cell_number number;

	if (!cell_number_parse(cell, "%", &number))
		return fail_at(text->name, text->line, "the level '%.40s' is not a plain number",
			       cell);

	*level = percent ? number.value * CUBIC_TOP / 100 : number.value;
	if (!percent && number.ambiguous && number.mark != reader->decimal &&
	    round(*level * 1000) <= CUBIC_TOP)
		return fail_at(text->name, text->line,
			       "is the level %s thousands? Leave out the mark, or else add a 0",
			       cell);
	reader->decimal = number.mark ?: reader->decimal;

	if (*level < 0 || *level > CUBIC_TOP)
		return fail_at(text->name, text->line,
			       "the level '%.40s' is out of range: 0 to %d, or 0%% to 100%%", cell,
			       CUBIC_TOP);
	return 0;
}

static int take_point(struct reader *reader, struct strlist *cells, struct cubic_points *list)
{
	const struct text *text = reader->text;
	struct cubic_point point;
	struct cell_number step;
	int status;

	drop_empty(cells, !reader->named);
	if (cells->count <= max(reader->step, reader->level) || cells->count > reader->columns)
		return fail_at(text->name, text->line,
			       "a point needs a step and a level: %zu cells, not %zu",
			       reader->columns, cells->count);

	point.step = cell_number_parse(cells->items[reader->step], "", &step) ? step.value : -1;
	if (point.step < 0 || point.step >= CUBIC_STEPS || point.step != floor(point.step))
		return fail_at(text->name, text->line,
			       "the step '%.40s' is not a whole number from 0 to %d",
			       cells->items[reader->step], CUBIC_STEPS - 1);
	if (reader->lines[(int)point.step])
		return fail_at(text->name, text->line, "step %g is given twice, first on line %lu",
			       point.step, reader->lines[(int)point.step]);
	reader->lines[(int)point.step] = text->line;

	status = take_level(reader, cells->items[reader->level], &point.level);
	if (status)
		return status;
	list->points = array_grow(list->points, list->count, sizeof(point));
	list->points[list->count++] = point;
	return 0;
}

/* To fuzz it, open @text with text_open_memory(). */
int cubic_parse_points(struct cubic_points *list, struct text *text)
{
	struct reader reader = { .text = text, .columns = 2, .level = 1 };
	int status = 0;
	char *line;

	while (!status && (line = text_line(text))) {
		struct strlist cells = {};

		*strchrnul(line, '#') = '\0';
		split(line, &cells);
		if (cells.count && !list->count && is_heading(&cells))
			take_heading(&reader, &cells);
		else if (cells.count)
			status = take_point(&reader, &cells, list);
		strlist_free(&cells);
	}
	if (status)
		return status;
	if (text->status)
		return text->status;
	if (list->count < CUBIC_TERMS)
		return fail(STATUS_USAGE, "a cubic needs at least %d points, and %s has %zu",
			    CUBIC_TERMS, text->name, list->count);
	return 0;
}
