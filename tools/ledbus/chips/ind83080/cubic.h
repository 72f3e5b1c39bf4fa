/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The iND83080's dimming curves (datasheet 5.13).
 */
#ifndef TOOL_IND83080_CUBIC_H
#define TOOL_IND83080_CUBIC_H

#include "nvm/nvm.h"

#define CUBIC_CHIP	"ind83080"
#define CUBIC_COUNT	8
#define CUBIC_TERMS	4
#define CUBIC_STEPS	256
#define CUBIC_TOP	4095

/* As the chip stores it: k[0] in levels, the others in 65536ths */
struct cubic {
	int k[CUBIC_TERMS];
};

struct cubic_point {
	double step;
	double level;
};

/* Start empty, and free the array. */
struct cubic_points {
	struct cubic_point *points;
	size_t count;
};

double cubic_coefficient(const struct cubic *cubic, int term);
double cubic_level(const struct cubic *cubic, double step);
int cubic_leaves_range(const struct cubic *cubic, int first, int last);
struct cubic cubic_fit(const struct cubic_points *list);
int cubic_parse_points(struct cubic_points *list, struct text *text);

#endif
