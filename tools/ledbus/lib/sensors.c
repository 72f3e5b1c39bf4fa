// SPDX-License-Identifier: GPL-2.0
/*
 * The channels of a chip's hwmon device.
 */
#include <math.h>
#include <string.h>

#include "lib/sensors.h"
#include "lib/sysfs.h"

/* hwmon counts each in thousandths of its unit. */
static const struct {
	const char *inputs;
	const char *unit;
} kinds[] = {
	{ "temp*_input", "C" },
	{ "in*_input", "V" },
	{ "curr*_input", "A" },
};

static const char *const limits[] = { "min", "max", "crit" };

/* Returns the chip's hwmon folder, to be freed, or NULL. */
static char *find_hwmon(const struct chip *chip)
{
	struct strlist devices __cleanup(strlist_free) = {};

	dir_list(chip->path, "hwmon[0-9]*", &devices);
	return devices.count ? xasprintf("%s/%s", chip->path, devices.items[0]) : NULL;
}

/* Returns NAN if the sensor cannot be read. */
static double read_file(const char *dir, const char *name)
{
	char *text __autofree = attr_read(dir, name);
	double value;

	return text && parse_number(text, &value) ? value / 1000 : NAN;
}

/* One of hwmon's files, in whole units */
bool sensor_read(const struct chip *chip, const char *name, double *value)
{
	char *dir __autofree = find_hwmon(chip);

	*value = dir ? read_file(dir, name) : NAN;
	return !isnan(*value);
}

static double read_value(const char *dir, const char *channel, const char *part)
{
	char *name __autofree = xasprintf("%s_%s", channel, part);

	return read_file(dir, name);
}

static bool in_alarm(const char *dir, const char *channel, const struct strlist *files)
{
	char *alarms __autofree = xasprintf("%s_*alarm", channel);

	for (size_t i = 0; i < files->count; i++) {
		unsigned int raised;

		if (name_matches(alarms, files->items[i]) &&
		    !attr_read_uint(dir, files->items[i], &raised) && raised)
			return true;
	}
	return false;
}

static void put_sensor(struct json_object *array, const char *dir, const char *input,
		       const char *unit, const struct strlist *files)
{
	char *channel __autofree = xasprintf("%.*s", (int)strcspn(input, "_"), input);
	char *label_name __autofree = xasprintf("%s_label", channel);
	char *label __autofree = attr_read(dir, label_name);
	struct json_object *object = json_put_object(array, NULL);

	json_put_string(object, "name", channel);
	json_put_string(object, "label", label ?: channel);
	json_put_number(object, "value", read_value(dir, channel, "input"));
	json_put_string(object, "unit", unit);
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		double limit = read_value(dir, channel, limits[i]);

		if (!isnan(limit))
			json_put_number(object, limits[i], limit);
	}
	json_put_bool(object, "alarm", in_alarm(dir, channel, files));
}

/* Adds an object for each sensor of the chip. */
void sensors_put(struct json_object *array, const struct chip *chip)
{
	char *dir __autofree = find_hwmon(chip);
	struct strlist files = {};

	if (!dir)
		return;

	dir_list(dir, "*", &files);
	for (size_t k = 0; k < ARRAY_SIZE(kinds); k++)
		for (size_t i = 0; i < files.count; i++)
			if (name_matches(kinds[k].inputs, files.items[i]))
				put_sensor(array, dir, files.items[i], kinds[k].unit, &files);
	strlist_free(&files);
}
