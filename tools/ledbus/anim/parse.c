// SPDX-License-Identifier: GPL-2.0
/*
 * Reads an animation table as a spreadsheet saves it, one line at a time.
 */
#include <csv.h>
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "anim/keyframes.h"
#include "lib/number.h"

#define DELIMITERS	",;\t|"
#define VERSION_LINE	"# ledbus animation "
#define NOTE_ADVICE	"head a column of notes with '# note'"
#define MAX_TIME_MS	1e10
/* A note may have line breaks, but a quote that stays open must not swallow the file. */
#define MAX_ROW_LINES	100
#define MAX_ROW_BYTES	(4 << 20)

/* What a place in a row holds, if not a column of the table */
enum {
	PLACE_BLANK = -1,
	PLACE_NOTE = -2,
	PLACE_TIME = -3,
};

/**
 * struct parser - the state of reading one file
 * @table: the result
 * @csv: splits lines into cells
 * @cells: those of the present row, end to end, each with its terminator
 * @cells_size: the bytes used in @cells
 * @cells_room: the bytes allocated
 * @row_ended: the last line fed was not left inside quotes
 * @line: where the present row began
 * @places: for each place in a row, the column's index or a PLACE_*
 * @place_count: the length of @places
 * @time_place: which of them is %PLACE_TIME
 * @saw_point: a number surely had a decimal point
 * @saw_comma: a number surely had a decimal comma
 */
struct parser {
	struct keyframes *table;
	struct csv_parser csv;
	char *cells;
	size_t cells_size;
	size_t cells_room;
	bool row_ended;
	unsigned long line;
	int *places;
	size_t place_count;
	size_t time_place;
	bool saw_point;
	bool saw_comma;
};

static void on_cell(void *cell, size_t length, void *data)
{
	struct parser *parser = data;

	if (parser->cells_size + length >= parser->cells_room) {
		parser->cells_room = 2 * (parser->cells_size + length + 1);
		parser->cells = xreallocarray(parser->cells, parser->cells_room, 1);
	}
	if (length)
		memcpy(parser->cells + parser->cells_size, cell, length);
	parser->cells_size += length;
	parser->cells[parser->cells_size++] = '\0';
}

static void on_row(int terminator, void *data)
{
	struct parser *parser = data;

	parser->row_ended = true;
}

static void feed(struct parser *parser, const char *line)
{
	size_t length = strlen(line);

	parser->row_ended = false;
	/* The CSV parser is not in strict mode, so it fails only for lack of memory. */
	if (csv_parse(&parser->csv, line, length, on_cell, on_row, parser) != length ||
	    csv_parse(&parser->csv, "\n", 1, on_cell, on_row, parser) != 1)
		exit(fail(STATUS_FAILED, "out of memory"));
}

/* Returns the trimmed cell at *@offset and moves on, or NULL after the last. */
static char *next_cell(struct parser *parser, size_t *offset)
{
	char *cell;

	if (*offset >= parser->cells_size)
		return NULL;
	cell = parser->cells + *offset;
	*offset += strlen(cell) + 1;
	return text_trim(cell);
}

/* time_ms, Time (ms), TIME MS and their like */
static bool is_time_heading(const char *cell)
{
	const char *wanted = "timems";

	for (; *cell; cell++) {
		if (*wanted && tolower((unsigned char)*cell) == *wanted)
			wanted++;
		else if (!strchr(" _-()[]/\n", *cell))
			return false;
	}
	return !*wanted;
}

/* A note starts with "# " or "##", unlike a colour or a spreadsheet's #REF!. */
static bool is_note(const char *cell)
{
	return *cell == '#' && strchr(" #", cell[1]);
}

/* Sheets often give the units in a row of their own, below the header. */
static bool is_time_unit(const char *cell)
{
	return !strcasecmp(cell, "ms") || !strcasecmp(cell, "[ms]") || !strcasecmp(cell, "(ms)");
}

/* Returns whether the line is the header. If so, the parser keeps its cells and @delimiter. */
static bool try_header(struct parser *parser, const char *line, char delimiter)
{
	size_t offset = 0, headings = 0;
	bool has_time = false;
	char *cell;

	parser->cells_size = 0;
	csv_set_delim(&parser->csv, delimiter);
	feed(parser, line);
	csv_fini(&parser->csv, on_cell, on_row, parser);
	while (offset < parser->cells_size) {
		char *copy __autofree = xstrdup(parser->cells + offset);

		offset += strlen(copy) + 1;
		cell = text_trim(copy);
		has_time |= is_time_heading(cell);
		headings += *cell != '\0';
	}
	return has_time && headings > 1;
}

static int add_column(struct parser *parser, const char *name, size_t place)
{
	struct keyframes *table = parser->table;
	size_t count = table->column_count;

	for (const char *c = name; *c; c++)
		if (iscntrl((unsigned char)*c))
			return keyframes_fail(table, parser->line, place,
					      "the heading '%s' has a control character", name);
	for (size_t i = 0; i < count; i++)
		if (!strcmp(table->columns[i].name, name))
			return keyframes_fail(table, parser->line, place,
					      "'%s' already heads column %zu", name,
					      table->columns[i].place + 1);

	table->columns = array_grow(table->columns, count, sizeof(*table->columns));
	table->columns[count] = (struct keyframe_column){ .name = xstrdup(name), .place = place };
	parser->places[place] = table->column_count++;
	return 0;
}

static int take_header(struct parser *parser)
{
	struct keyframes *table = parser->table;
	bool has_time = false;
	size_t offset = 0;
	int status = 0;
	char *cell;

	table->header_line = parser->line;
	while (!status && (cell = next_cell(parser, &offset))) {
		size_t place = parser->place_count++;

		if (place == KEYFRAMES_MAX_COLUMNS)
			return keyframes_fail(table, parser->line, place,
					      "the limit is %d columns", KEYFRAMES_MAX_COLUMNS);
		parser->places = array_grow(parser->places, place, sizeof(*parser->places));
		if (!*cell || is_note(cell)) {
			parser->places[place] = *cell ? PLACE_NOTE : PLACE_BLANK;
		} else if (!is_time_heading(cell)) {
			status = add_column(parser, cell, place);
		} else if (has_time) {
			status = keyframes_fail(table, parser->line, place, "a second time_ms");
		} else {
			parser->places[place] = PLACE_TIME;
			parser->time_place = place;
			has_time = true;
		}
	}
	return status;
}

/* Skips the lines above the header, but checks one that gives the format's version. */
static int read_header(struct parser *parser, struct text *text)
{
	char *line;

	while ((line = text_line(text))) {
		const char *version = strcasestr(line, VERSION_LINE);

		parser->line = text->line;
		if (version && strtol(version + strlen(VERSION_LINE), NULL, 10) > KEYFRAMES_VERSION)
			return fail_at(text->name, text->line,
				       "this ledbus reads animations up to version %d; update it",
				       KEYFRAMES_VERSION);
		for (const char *delimiter = DELIMITERS; *delimiter; delimiter++)
			if (try_header(parser, line, *delimiter))
				return take_header(parser);
	}
	if (text->status)
		return text->status;
	return fail(STATUS_USAGE, "%s has no header: %s", text->name,
		    "a row with time_ms and then an LED's name or glob a column");
}

static void note_mark(struct parser *parser, char mark)
{
	parser->saw_point |= mark == '.';
	parser->saw_comma |= mark == ',';
}

static int take_time(struct parser *parser, char *cell)
{
	struct keyframes *table = parser->table;
	struct cell_number time;

	if (!cell_number_parse(cell, "ms", &time) || time.value < 0 || time.value > MAX_TIME_MS)
		return keyframes_fail(table, parser->line, parser->time_place,
				      "'%s' is not a time in milliseconds, from 0 to %.0f", cell,
				      MAX_TIME_MS);
	if (table->row_count == KEYFRAMES_MAX_ROWS)
		return keyframes_fail(table, parser->line, parser->time_place,
				      "the limit is %d rows", KEYFRAMES_MAX_ROWS);
	if (!time.ambiguous)
		note_mark(parser, time.mark);

	table->rows = array_grow(table->rows, table->row_count, sizeof(*table->rows));
	table->rows[table->row_count++] = (struct keyframe_row){
		.ms = fabs(time.value),
		.line = parser->line,
		.doubt = time.ambiguous ? time.mark : 0,
	};
	return 0;
}

static int take_level(struct parser *parser, struct keyframe_column *column, u32 row, char *cell)
{
	struct keyframes *table = parser->table;
	struct cell_number percent;
	struct color color;

	if (++table->key_count > KEYFRAMES_MAX)
		return keyframes_fail(table, parser->line, column->place,
				      "the limit is %d keyframes", KEYFRAMES_MAX);
	if (!isdigit((unsigned char)*cell) && color_parse(cell, &color)) {
		keyframes_add(column, row, color, parser->line);
		return 0;
	}
	if (!cell_number_parse(cell, "%", &percent) || percent.value < 0 || percent.value > 100)
		return keyframes_fail(table, parser->line, column->place,
				      "'%s' is neither a percentage from 0 to 100 nor #rrggbb%s",
				      cell, column->key_count ? "" : "; " NOTE_ADVICE);

	/* No percentage has thousands, so its mark is never in doubt. */
	note_mark(parser, percent.mark);
	keyframes_add(column, row, color_grey(percent.value / 100), 0);
	return 0;
}

static int take_row(struct parser *parser)
{
	struct keyframes *table = parser->table;
	size_t row = table->row_count, keys = table->key_count, offset = 0;
	bool first = true;
	int status = 0;
	char *cell;

	for (size_t place = 0; !status && (cell = next_cell(parser, &offset)); place++) {
		int what = place < parser->place_count ? parser->places[place] : PLACE_BLANK;

		if (!*cell || what == PLACE_NOTE)
			continue;
		if (first && what < 0 && is_note(cell))
			return 0;
		if (first && what == PLACE_TIME && !row && is_time_unit(cell))
			return 0;
		first = false;
		if (what == PLACE_TIME)
			status = take_time(parser, cell);
		else if (what != PLACE_BLANK)
			status = take_level(parser, &table->columns[what], row, cell);
		else
			status = keyframes_fail(table, parser->line, place,
						"'%s' is under no heading; " NOTE_ADVICE, cell);
	}
	if (!status && table->row_count == row && table->key_count > keys)
		return keyframes_fail(table, parser->line, parser->time_place,
				      "the row has levels but no time");
	return status;
}

static int read_rows(struct parser *parser, struct text *text)
{
	size_t row_bytes = 0;
	int status = 0;
	char *line;

	parser->row_ended = true;
	while (!status && (line = text_line(text))) {
		if (parser->row_ended) {
			parser->cells_size = 0;
			parser->line = text->line;
			row_bytes = 0;
		}
		row_bytes += strlen(line);
		if (text->line - parser->line > MAX_ROW_LINES || row_bytes > MAX_ROW_BYTES)
			break;
		feed(parser, line);
		if (parser->row_ended)
			status = take_row(parser);
	}
	if (status)
		return status;
	if (text->status)
		return text->status;
	if (!parser->row_ended || row_bytes > MAX_ROW_BYTES)
		return fail(STATUS_USAGE, "%s: row %lu: a quote is never closed", text->name,
			    parser->line);
	return 0;
}

/* Infers the decimal mark from the file's other numbers or its delimiter. Returns 0 if unknown. */
static char decimal_mark(struct parser *parser, enum decimal_mark given, char doubt)
{
	char delimiter = csv_get_delim(&parser->csv);

	if (given != DECIMAL_AUTO)
		return given == DECIMAL_POINT ? '.' : ',';
	if (parser->saw_point != parser->saw_comma)
		return parser->saw_point ? '.' : ',';
	if ((delimiter == ',' && doubt == '.') || (delimiter == ';' && doubt == ','))
		return doubt;
	return 0;
}

static int resolve_times(struct parser *parser, enum decimal_mark given)
{
	struct keyframes *table = parser->table;

	for (size_t i = 0; i < table->row_count; i++) {
		struct keyframe_row *row = &table->rows[i];
		char mark = row->doubt ? decimal_mark(parser, given, row->doubt) : 0;
		long thousands = row->doubt ? lround(row->ms * 1000) : 0;

		if (row->doubt && !mark)
			return keyframes_fail(table, row->line, parser->time_place,
					      "'%ld%c%03ld' may be %g ms or %ld ms; give %s",
					      thousands / 1000, row->doubt, thousands % 1000,
					      row->ms, thousands,
					      "--decimal point or --decimal comma");
		if (row->doubt != mark)
			row->ms = thousands;
		if (i && row->ms < row[-1].ms)
			return keyframes_fail(table, row->line, parser->time_place,
					      "time runs backwards, from %.10g ms to %.10g ms",
					      row[-1].ms, row->ms);
	}
	if (!table->key_count)
		return fail(STATUS_USAGE, "%s has no keyframes below its header in row %lu",
			    table->file, table->header_line);
	return 0;
}

/**
 * keyframes_parse() - read a whole table
 * @table: starts as {}, and needs keyframes_free() whatever happens
 * @text: freshly opened
 * @decimal: decides a time such as 1,250
 *
 * Return: a status.
 */
int keyframes_parse(struct keyframes *table, struct text *text, enum decimal_mark decimal)
{
	struct parser parser = { .table = table };
	int status;

	table->file = xstrdup(text->name);
	text->max_bytes = KEYFRAMES_MAX_BYTES;
	csv_init(&parser.csv, CSV_REPALL_NL);
	csv_set_blk_size(&parser.csv, 65536);
	status = read_header(&parser, text);
	if (!status)
		status = read_rows(&parser, text);
	if (!status)
		status = resolve_times(&parser, decimal);
	csv_free(&parser.csv);
	free(parser.cells);
	free(parser.places);
	return status;
}

int keyframes_load(struct keyframes *table, const char *path, enum decimal_mark decimal)
{
	struct text text __text = {};
	int status;

	status = text_open(&text, path);
	if (status)
		return status;
	return keyframes_parse(table, &text, decimal);
}
