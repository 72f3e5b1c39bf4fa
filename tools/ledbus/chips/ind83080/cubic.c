// SPDX-License-Identifier: GPL-2.0
/*
 * Fits a curve by least squares, among those that the chip can store.
 *
 * To fit freely and then round would be far off: one count of k3 is 253 levels
 * at the last step, and k1 is too narrow for most curves that people draw. So
 * the search is over the stored numbers, and for each value of a term the lower
 * ones make up for it as well as they can. Between its first and last point the
 * curve has to stay within the PWM's range, or the lamp might flash.
 */
#include <math.h>

#include "chips/ind83080/cubic.h"

#define K_ONE	65536.0
#define K_MIN	(-4096)
#define K_MAX	4095

/* More than the squared error of any curve that stays in range */
#define OUT_OF_RANGE	1e10

/**
 * struct problem - the points, as the search needs them
 * @a: the normal equations: the squared error of k is k'Ak - 2 b'k and a constant
 * @b: their right-hand side
 * @first: the lowest step among the points
 * @last: the highest
 */
struct problem {
	double a[CUBIC_TERMS][CUBIC_TERMS];
	double b[CUBIC_TERMS];
	int first;
	int last;
};

/* What one count of a term adds to the level at a step */
static double weight(int term, double step)
{
	return term ? pow(step, term) / K_ONE : 1;
}

double cubic_coefficient(const struct cubic *cubic, int term)
{
	return cubic->k[term] * weight(term, 1);
}

double cubic_level(const struct cubic *cubic, double step)
{
	double level = 0;

	for (int i = 0; i < CUBIC_TERMS; i++)
		level += cubic->k[i] * weight(i, step);
	return level;
}

/* Returns the first step whose level is no PWM width, or -1. */
int cubic_leaves_range(const struct cubic *cubic, int first, int last)
{
	for (int step = first; step <= last; step++) {
		double level = cubic_level(cubic, step);

		if (level < 0 || level >= CUBIC_TOP + 1)
			return step;
	}
	return -1;
}

static double cost(const struct problem *problem, const double *k)
{
	double total = 0;

	for (int i = 0; i < CUBIC_TERMS; i++) {
		total -= 2 * problem->b[i] * k[i];
		for (int j = 0; j < CUBIC_TERMS; j++)
			total += k[i] * problem->a[i][j] * k[j];
	}
	return total;
}

/* Sets the best k[0], not yet rounded, for the other terms. Returns the cost. */
static double fit_offset(const struct problem *problem, double *k)
{
	double least = 0, greatest = 0, rest = problem->b[0];

	for (int x = problem->first; x <= problem->last; x++) {
		double rise = ((k[3] * x + k[2]) * x + k[1]) * x / K_ONE;

		least = rise < least ? rise : least;
		greatest = rise > greatest ? rise : greatest;
	}
	/* Out of range: let the cost grow with the excess, to steer the search back. */
	if (greatest - least > CUBIC_TOP)
		return OUT_OF_RANGE * (greatest - least);

	for (int j = 1; j < CUBIC_TERMS; j++)
		rest -= problem->a[0][j] * k[j];
	k[0] = fmin(fmax(rest / problem->a[0][0], -least), CUBIC_TOP - greatest);
	return cost(problem, k);
}

/* Sets the best k[term] and all below it, for those above. Returns the cost. */
/* NOLINTNEXTLINE(misc-no-recursion): it is as deep as there are terms */
static double fit_terms(const struct problem *problem, double *k, int term)
{
	int low = K_MIN, high = K_MAX;

	if (!term)
		return fit_offset(problem, k);

	/* The cost has a single minimum in each term, so bisect on its slope. */
	while (low < high) {
		int middle = low + (high - low) / 2;
		double here;

		k[term] = middle;
		here = fit_terms(problem, k, term - 1);
		k[term] = middle + 1;
		if (fit_terms(problem, k, term - 1) < here)
			low = middle + 1;
		else
			high = middle;
	}
	k[term] = low;
	return fit_terms(problem, k, term - 1);
}

/* @list has points at %CUBIC_TERMS different steps or more. */
struct cubic cubic_fit(const struct cubic_points *list)
{
	struct problem problem = { .first = CUBIC_STEPS };
	double k[CUBIC_TERMS] = {};
	struct cubic cubic;

	for (const struct cubic_point *p = list->points; p < list->points + list->count; p++) {
		problem.first = min_t(int, problem.first, p->step);
		problem.last = max_t(int, problem.last, p->step);
		for (int i = 0; i < CUBIC_TERMS; i++) {
			problem.b[i] += weight(i, p->step) * p->level;
			for (int j = 0; j < CUBIC_TERMS; j++)
				problem.a[i][j] += weight(i, p->step) * weight(j, p->step);
		}
	}

	fit_terms(&problem, k, CUBIC_TERMS - 1);
	for (int i = 0; i < CUBIC_TERMS; i++)
		cubic.k[i] = (int)round(k[i]);
	/* Rounding down may have taken the lowest point below 0. */
	if (cubic_leaves_range(&cubic, problem.first, problem.last) >= 0)
		cubic.k[0]++;
	return cubic;
}
