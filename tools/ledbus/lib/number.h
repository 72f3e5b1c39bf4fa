/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TOOL_NUMBER_H
#define TOOL_NUMBER_H

#include <stdbool.h>

/**
 * struct cell_number - a number as a spreadsheet writes it
 * @value: taking a ambiguous mark for the decimal one
 * @mark: its decimal mark, or 0
 * @ambiguous: @mark could just as well group thousands
 */
struct cell_number {
	double value;
	char mark;
	bool ambiguous;
};

bool cell_number_parse(char *cell, const char *unit, struct cell_number *number);

#endif
