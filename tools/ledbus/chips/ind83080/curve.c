// SPDX-License-Identifier: GPL-2.0
/*
 * ledbus nvm curve and curves: fit, list and plot an iND83080's dimming curves.
 */
#include <math.h>

#include "chips/ind83080/cubic.h"
#include "lib/sysfs.h"

#define PLOT_ROWS	16
#define PLOT_COLUMNS	64
/* A fit that is off by more than this share of full brightness gets a warning. */
#define POOR_FIT	0.02

static unsigned int number = CUBIC_COUNT;
static const char *file_path;
static bool plot, raw;

static const struct ledbus_nvm_field *field_of(unsigned int curve, int term)
{
	char *name __autofree = xasprintf("curve.%u.k%d", curve, term);

	return ledbus_nvm_find(nvm_map(CUBIC_CHIP), name);
}

/* Returns false if the image does not tell the curve. */
static bool get_curve(const struct nvm *nvm, unsigned int curve, struct cubic *cubic)
{
	for (int i = 0; i < CUBIC_TERMS; i++) {
		const struct ledbus_nvm_field *field = field_of(curve, i);
		int max = (int)ledbus_nvm_max_code(field);

		if (!ledbus_nvm_is_known(&nvm->image, field))
			return false;
		cubic->k[i] = (int)ledbus_nvm_get(nvm->image.data, field);
		if (field->is_signed && cubic->k[i] > max / 2)
			cubic->k[i] -= max + 1;
	}
	return true;
}

static void print_plot(const struct cubic *cubic, const char *margin)
{
	for (int row = PLOT_ROWS - 1; row >= 0; row--) {
		char line[PLOT_COLUMNS + 1] = "";
		int length = 0;

		for (int column = 0; column < PLOT_COLUMNS; column++) {
			int step = column * (CUBIC_STEPS - 1) / (PLOT_COLUMNS - 1);
			double level = fmin(fmax(cubic_level(cubic, step), 0), CUBIC_TOP);

			line[column] = ' ';
			if (lround(level * (PLOT_ROWS - 1) / CUBIC_TOP) != row)
				continue;
			line[column] = cubic_leaves_range(cubic, step, step) < 0 ? '*' : '!';
			length = column + 1;
		}
		printf("%s%5d |%.*s\n", margin, row * CUBIC_TOP / (PLOT_ROWS - 1), length, line);
	}
	printf("%s%6s+%.*s\n", margin, "", PLOT_COLUMNS,
	       "----------------------------------------------------------------");
	printf("%s%7s%-*s%s%*d\n", margin, "", PLOT_COLUMNS / 2 - 2, "0", "step",
	       PLOT_COLUMNS / 2 - 2, CUBIC_STEPS - 1);
}

static void put_curve(struct json_object *entry, const struct cubic *cubic)
{
	struct json_object *k = json_put_array(entry, "k");
	struct json_object *codes = json_put_array(entry, "codes");
	struct json_object *levels = json_put_array(entry, "levels");

	for (int i = 0; i < CUBIC_TERMS; i++) {
		json_put_number(k, NULL, cubic_coefficient(cubic, i));
		json_put_int(codes, NULL, cubic->k[i]);
	}
	for (int step = 0; step < CUBIC_STEPS; step++)
		json_put_int(levels, NULL, (s64)floor(cubic_level(cubic, step)));
}

/**
 * struct fit - a curve, and how far it is from its points
 * @cubic: the curve
 * @rms: the root of the mean squared error, in levels
 * @worst: the greatest error
 * @worst_step: where that is
 */
struct fit {
	struct cubic cubic;
	double rms;
	double worst;
	int worst_step;
};

static struct fit fit_points(const struct cubic_points *list)
{
	struct fit fit = { .cubic = cubic_fit(list), .worst = -1 };

	for (const struct cubic_point *p = list->points; p < list->points + list->count; p++) {
		double error = fabs(cubic_level(&fit.cubic, p->step) - p->level);

		fit.rms += error * error;
		if (error > fit.worst) {
			fit.worst = error;
			fit.worst_step = (int)p->step;
		}
	}
	fit.rms = sqrt(fit.rms / (double)list->count);
	return fit;
}

static void print_fit(const struct fit *fit, unsigned int curve)
{
	const struct ledbus_nvm_map *map = nvm_map(CUBIC_CHIP);
	struct ledbus_nvm_image image = {};
	char line[LEDBUS_NVM_LINE_LEN];

	printf("# Error after quantisation, in levels of %d: rms %.1f, at most %.1f (step %d)\n",
	       CUBIC_TOP, fit->rms, fit->worst, fit->worst_step);
	nvm_print_header(stdout, map);
	for (int i = 0; i < CUBIC_TERMS; i++) {
		ledbus_nvm_set(&image, field_of(curve, i), fit->cubic.k[i]);
		ledbus_nvm_print_line(line, map, field_of(curve, i), &image);
		puts(line);
	}
	if (plot)
		print_plot(&fit->cubic, "# ");
}

static void print_fit_json(const struct fit *fit, unsigned int curve)
{
	struct json_object *root = json_put_object(NULL, NULL);

	json_put_int(root, "curve", curve);
	json_put_number(root, "rms_error", fit->rms);
	json_put_number(root, "max_error", fit->worst);
	json_put_int(root, "max_error_step", fit->worst_step);
	put_curve(root, &fit->cubic);
	json_print(root);
}

static int run_curve(int argc, char **argv)
{
	unsigned int curve = number < CUBIC_COUNT ? number : 0;
	struct cubic_points list = {};
	struct text text __text = {};
	struct fit fit = {};
	int status, step;

	status = text_open(&text, argv[0]);
	if (!status)
		status = cubic_parse_points(&list, &text);
	if (!status)
		fit = fit_points(&list);
	free(list.points);
	if (status)
		return status;

	if (json_wanted)
		print_fit_json(&fit, curve);
	else
		print_fit(&fit, curve);

	if (fit.worst > POOR_FIT * CUBIC_TOP)
		warning("the fit is off by %.0f levels at step %d; try points that start flatter",
			fit.worst, fit.worst_step);
	step = cubic_leaves_range(&fit.cubic, 0, CUBIC_STEPS - 1);
	if (step >= 0)
		warning("step %d is outside 0 to %d; play only from the first point to the last",
			step, CUBIC_TOP);
	return 0;
}

static struct command curve_command = {
	.name = "nvm curve",
	.args = "FILE",
	.summary = "fit an iND83080 dimming curve to points",
	.description =
		"The file has a step (0 to 255) and a level (0 to 4095, or a percentage) on each line, parted by a comma, a semicolon or white space. The result is the cubic that fits best among those that the chip can store, as a file for 'ledbus nvm build', with its error in a comment.",
	.options = (const struct command_option[]) {
		OPT_UINT('n', "number", &number, "N", 0, CUBIC_COUNT - 1,
			 "which curve it is to be; 0 by default"),
		OPT_FLAG('p', "plot", &plot, "draw it too"),
		OPT_ENCODING,
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]) {
		{ "ledbus nvm curve -n 2 --plot rise.csv > curve.nvm", "Make curve 2." },
		{}
	},
	.min_args = 1,
	.max_args = 1,
	.complete = COMPLETE_FILES,
	.run = run_curve,
};

REGISTER_COMMAND(curve_command);

static void list_curve(const struct nvm *nvm, unsigned int curve)
{
	struct cubic cubic;
	int step;

	if (!get_curve(nvm, curve, &cubic)) {
		printf("%5u  unknown\n", curve);
		return;
	}

	printf("%5u %5d", curve, cubic.k[0]);
	for (int i = 1; i < CUBIC_TERMS; i++)
		printf(" %10.7f", cubic_coefficient(&cubic, i));
	printf(" %8.0f %8.0f", floor(cubic_level(&cubic, CUBIC_STEPS / 2.0)),
	       floor(cubic_level(&cubic, CUBIC_STEPS - 1)));
	step = cubic_leaves_range(&cubic, 0, CUBIC_STEPS - 1);
	if (step >= 0)
		printf("  out of range at step %d", step);
	putchar('\n');
	if (plot)
		print_plot(&cubic, "");
}

static void list_curve_json(struct json_object *curves, const struct nvm *nvm, unsigned int curve)
{
	struct json_object *entry = json_put_object(curves, NULL);
	struct cubic cubic;
	bool known = get_curve(nvm, curve, &cubic);

	json_put_int(entry, "curve", curve);
	json_put_bool(entry, "known", known);
	if (known)
		put_curve(entry, &cubic);
}

/* Takes one line of smart_curves. What it cannot read stays unknown. */
static void set_curve(struct nvm *nvm, unsigned int curve, const char *line)
{
	for (int i = 0; line && i < CUBIC_TERMS; i++) {
		char *end;
		long code = strtol(line, &end, 10);

		if (end == line)
			return;
		ledbus_nvm_set(&nvm->image, field_of(curve, i), (u32)code);
		line = end;
	}
}

/* Reads smart_curves, which any user may, instead of the memory, which needs root. */
static int read_curves(struct nvm *nvm, const struct chip *chip)
{
	char *text __autofree = NULL;
	const struct ledbus_nvm_field *key;
	bool loaded;
	char *rest;
	int status;

	if (strcmp(chip->bus->chip_type, CUBIC_CHIP) != 0)
		return fail(STATUS_USAGE, "%s has no curves; only the iND83080 has", chip->label);
	status = attr_get(chip->path, "smart_curves", &text);
	if (status)
		return status;

	*nvm = (struct nvm){ .map = nvm_map(CUBIC_CHIP), .name = chip->label };
	loaded = strcmp(text, "none") != 0;
	key = ledbus_nvm_find(nvm->map, "load_code.1");
	ledbus_nvm_set(&nvm->image, key, loaded ? key->reset : 0);

	rest = text;
	for (unsigned int curve = 0; curve < CUBIC_COUNT; curve++)
		set_curve(nvm, curve, loaded ? strsep(&rest, "\n") : "0 0 0 0");
	return 0;
}

static int load_curves(struct nvm *nvm, struct lamp *lamp, const char *name)
{
	const struct ledbus_nvm_map *map = nvm_map(CUBIC_CHIP);
	struct chip *chip = NULL;
	int status;

	if (!name == !file_path)
		return fail(STATUS_USAGE, "give either a chip or --file");
	if (file_path)
		return raw ? nvm_load_raw(nvm, file_path, map) : nvm_load_text(nvm, file_path, map);

	status = lamp_load(lamp, LAMP_NEEDED);
	if (status)
		return status;
	status = lamp_find_chip(lamp, name, &chip);
	if (status)
		return status;
	return read_curves(nvm, chip);
}

static int run_curves(int argc, char **argv)
{
	struct json_object *root = NULL, *curves = NULL;
	const struct ledbus_nvm_field *key;
	struct lamp lamp __lamp = {};
	struct nvm nvm;
	int status;

	status = load_curves(&nvm, &lamp, argc ? argv[0] : NULL);
	if (status)
		return status;

	key = ledbus_nvm_blocked_by(nvm.map, field_of(0, 0), &nvm.image);
	if (key)
		warning("%s is not 0x%x, so the chip ignores these curves and has dark ones",
			key->name, key->reset);

	if (json_wanted) {
		root = json_put_object(NULL, NULL);
		json_put_bool(root, "loaded", !key);
		curves = json_put_array(root, "curves");
	} else {
		puts("curve    k0         k1         k2         k3 step 128 step 255");
	}
	for (unsigned int curve = 0; curve < CUBIC_COUNT; curve++) {
		if (number < CUBIC_COUNT && number != curve)
			continue;
		if (root)
			list_curve_json(curves, &nvm, curve);
		else
			list_curve(&nvm, curve);
	}
	if (root)
		json_print(root);
	return 0;
}

static struct command curves_command = {
	.name = "nvm curves",
	.args = "[CHIP]",
	.summary = "list and plot an iND83080's eight dimming curves",
	.description =
		"Lists the curves that Smart Mode plays, with their coefficients and their levels half-way and at the end. In a plot, ! marks where a curve is below 0 or above 4095. JSON has the level at every step.",
	.options = (const struct command_option[]) {
		OPT_FLAG('p', "plot", &plot, "draw each"),
		OPT_UINT('n', "number", &number, "N", 0, CUBIC_COUNT - 1, "only this curve"),
		OPT_STRING('f', "file", &file_path, "FILE", "take this file in place of a chip"),
		OPT_FLAG('r', "raw", &raw, "the file is raw bytes"),
		OPT_ENCODING,
		OPT_JSON,
		{}
	},
	.examples = (const struct command_example[]) {
		{ "ledbus nvm curves --plot matrix.0", "Draw a chip's curves." },
		{}
	},
	.max_args = 1,
	.complete = COMPLETE_CHIPS,
	.run = run_curves,
};

REGISTER_COMMAND(curves_command);
