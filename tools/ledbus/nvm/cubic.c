// SPDX-License-Identifier: GPL-2.0
/*
 * Fits a curve by least squares, among those that the chip can store.
 *
 * To fit freely and then round would be far off: one count of k3 is 253 levels
 * at the last step, and k1 is too narrow for most curves that people draw. So
 * every k3 is tried, and the lower terms make up for it within their limits.
 */
#include <math.h>

#include "nvm/cubic.h"

#define K_ONE	65536.0
#define K_MIN	(-4096)
#define K_MAX	4095

/* The normal equations: the squared error of k is k'Ak - 2 b'k and a constant. */
struct sums {
	double a[CUBIC_TERMS][CUBIC_TERMS];
	double b[CUBIC_TERMS];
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

static double cost(const struct sums *sums, const double *k)
{
	double total = 0;

	for (int i = 0; i < CUBIC_TERMS; i++) {
		total -= 2 * sums->b[i] * k[i];
		for (int j = 0; j < CUBIC_TERMS; j++)
			total += k[i] * sums->a[i][j] * k[j];
	}
	return total;
}

static double limit(int term, double value)
{
	return term ? fmin(fmax(value, K_MIN), K_MAX) : fmin(fmax(value, 0), CUBIC_TOP);
}

/* The best value of one term while the others stay */
static double best_term(const struct sums *sums, const double *k, int term)
{
	double rest = sums->b[term];

	for (int j = 0; j < CUBIC_TERMS; j++)
		if (j != term)
			rest -= sums->a[term][j] * k[j];
	return limit(term, rest / sums->a[term][term]);
}

/* Sets the best k[0] and k[1], not yet rounded, for k[2] and k[3]. Returns the cost. */
static double fit_line(const struct sums *sums, double *k)
{
	const double *a0 = sums->a[0], *a1 = sums->a[1];
	double b0 = sums->b[0] - a0[2] * k[2] - a0[3] * k[3];
	double b1 = sums->b[1] - a1[2] * k[2] - a1[3] * k[3];

	/* With two terms, limiting each in turn finds the best within both limits. */
	k[1] = limit(1, (a0[0] * b1 - a0[1] * b0) / (a0[0] * a1[1] - a0[1] * a0[1]));
	k[0] = best_term(sums, k, 0);
	k[1] = best_term(sums, k, 1);
	return cost(sums, k);
}

/* Sets the best whole k[0], k[1] and k[2] for k[3]. Returns the cost. */
static double fit_parabola(const struct sums *sums, double *k)
{
	int low = K_MIN, high = K_MAX;

	/* The cost is convex in k[2], so its slope shows the way. */
	while (low < high) {
		int middle = low + (high - low) / 2;
		double here;

		k[2] = middle;
		here = fit_line(sums, k);
		k[2] = middle + 1;
		if (fit_line(sums, k) < here)
			low = middle + 1;
		else
			high = middle;
	}

	k[2] = low;
	fit_line(sums, k);
	k[0] = round(k[0]);
	k[1] = round(best_term(sums, k, 1));
	return cost(sums, k);
}

/* @list has points at %CUBIC_TERMS different steps or more. */
struct cubic cubic_fit(const struct cubic_points *list)
{
	double least = INFINITY;
	struct cubic best = {};
	struct sums sums = {};

	for (const struct cubic_point *p = list->points; p < list->points + list->count; p++) {
		for (int i = 0; i < CUBIC_TERMS; i++) {
			sums.b[i] += weight(i, p->step) * p->level;
			for (int j = 0; j < CUBIC_TERMS; j++)
				sums.a[i][j] += weight(i, p->step) * weight(j, p->step);
		}
	}

	for (int k3 = K_MIN; k3 <= K_MAX; k3++) {
		double k[CUBIC_TERMS] = { [3] = k3 };
		double now = fit_parabola(&sums, k);

		if (now < least) {
			least = now;
			for (int i = 0; i < CUBIC_TERMS; i++)
				best.k[i] = (int)k[i];
		}
	}
	return best;
}
