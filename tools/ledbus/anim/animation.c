// SPDX-License-Identifier: GPL-2.0
/*
 * Ties a table's columns to LEDs.
 */
#include "anim/animation.h"

const char *const decimal_marks[] = {
	[DECIMAL_AUTO] = "auto", [DECIMAL_POINT] = "point", [DECIMAL_COMMA] = "comma", NULL
};

/* Allocates the arrays that have an entry for each of the animation's LEDs. */
void animation_allocate(struct animation *animation)
{
	size_t count = animation->leds.count;

	animation->parts = xcalloc(count, sizeof(*animation->parts));
	animation->colors = xcalloc(count, sizeof(*animation->colors));
	animation->levels = xcalloc(count, sizeof(*animation->levels));
	animation->painted = xcalloc(count, sizeof(*animation->painted));
}

void animation_free(struct animation *animation)
{
	led_set_free(&animation->leds);
	free(animation->parts);
	free(animation->colors);
	free(animation->levels);
	free(animation->painted);
}

static void paint_table(struct animation *animation, double ms)
{
	const struct keyframes *table = animation->source;
	ssize_t row = keyframes_row_at(table, ms);

	for (size_t i = 0; i < animation->leds.count; i++) {
		const struct keyframe_column *column = &table->columns[animation->parts[i].index];
		struct color *color = &animation->colors[i];

		animation->painted[i] = keyframes_sample(table, column, row, ms, color);
		animation->levels[i] = 1;
		if (!column->color_line) {
			animation->levels[i] = color->rgb[0];
			*color = color_grey(1);
		}
	}
}

static int match_column(struct led_set *set, const struct keyframes *table,
			const struct keyframe_column *column, const struct lamp *lamp)
{
	size_t first = set->count;

	if (!lamp_match_leds(lamp, column->name, set))
		return keyframes_fail(table, table->header_line, column->place,
				      "no LED matches '%s'; see 'ledbus list'", column->name);
	for (size_t i = first; column->color_line && i < set->count; i++)
		if (!set->leds[i]->colors.count)
			return keyframes_fail(table, column->color_line, column->place,
					      "%s has one colour; give it a percentage",
					      set->leds[i]->name);
	return 0;
}

/* @table and @lamp must outlive the animation. Returns a status. */
int animation_of_table(struct animation *animation, const struct keyframes *table,
		       const struct lamp *lamp)
{
	size_t *ends __autofree = xcalloc(table->column_count, sizeof(*ends));

	for (size_t c = 0; c < table->column_count; c++) {
		int status = match_column(&animation->leds, table, &table->columns[c], lamp);

		if (status)
			return status;
		ends[c] = animation->leds.count;
	}

	animation_allocate(animation);
	for (size_t c = 0, i = 0; c < table->column_count; c++)
		while (i < ends[c])
			animation->parts[i++] = (struct animation_part){ c, table->column_count };
	animation->duration_ms = table->rows[table->row_count - 1].ms;
	animation->paint = paint_table;
	animation->source = table;
	return 0;
}
