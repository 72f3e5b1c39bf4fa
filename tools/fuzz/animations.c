// SPDX-License-Identifier: GPL-2.0
/* Animation tables. In one that is accepted, time runs forwards and can be sampled anywhere. */
#include <math.h>

#include "anim/keyframes.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct keyframes table __keyframes = {};
	struct text text __text = {};
	struct color color;
	double before = 0;

	if (text_open_memory(&text, "input", data, size) ||
	    keyframes_parse(&table, &text, DECIMAL_AUTO))
		return 0;

	for (size_t row = 0; row < table.row_count; row++) {
		double ms = table.rows[row].ms, between = before / 2 + ms / 2;

		assert(isfinite(ms) && ms >= before);
		for (size_t i = 0; i < table.column_count; i++) {
			keyframes_at_row(&table.columns[i], row, &color);
			keyframes_sample(&table, &table.columns[i],
					 keyframes_row_at(&table, between), between, &color);
		}
		before = ms;
	}
	return 0;
}
