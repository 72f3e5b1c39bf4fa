// SPDX-License-Identifier: GPL-2.0
/*
 * What a MAX25608 measures: the RTEMP input and the binning resistor. Of its own
 * temperature it tells only whether it is above two limits.
 */
#include <linux/sysfs.h>

#include "chips/max25608/max25608.h"

/* From the electrical characteristics, in millidegrees */
#define MAX25608_WARNING_TEMP		140000
#define MAX25608_SHUTDOWN_TEMP		165000
#define MAX25608_TEMP_HYSTERESIS	15000

enum { MAX25608_SENSOR_RTEMP, MAX25608_SENSOR_RGRADE, MAX25608_SENSOR_DIE };

const struct ledbus_sensor max25608_sensors[] = {
	{
		.label = "rtemp",
		.type = hwmon_in,
		.attrs = HWMON_I_INPUT,
		.id = MAX25608_SENSOR_RTEMP,
		.pin = "rtemp",
		.full_scale_mv = MAX25608_VDD_MV,
		.ratiometric = true,
	}, {
		.label = "rgrade",
		.type = hwmon_in,
		.attrs = HWMON_I_INPUT | HWMON_I_MIN_ALARM | HWMON_I_MAX_ALARM,
		.id = MAX25608_SENSOR_RGRADE,
	}, {
		.label = "die",
		.type = hwmon_temp,
		.attrs = HWMON_T_MAX | HWMON_T_MAX_HYST | HWMON_T_MAX_ALARM |
			 HWMON_T_CRIT | HWMON_T_CRIT_HYST | HWMON_T_CRIT_ALARM,
		.id = MAX25608_SENSOR_DIE,
	},
	{}
};

static int max25608_read_alarm(struct ledbus_chip *chip, u8 reg, u16 flag, long *value)
{
	u16 flags;
	int error = max25608_read_stable(chip, reg, 0, &flags);

	if (!error)
		*value = !!(flags & flag);
	return error;
}

static int max25608_read_die(struct ledbus_chip *chip, u32 attr, long *value)
{
	switch (attr) {
	case hwmon_temp_max:
		*value = MAX25608_WARNING_TEMP;
		return 0;
	case hwmon_temp_max_hyst:
		*value = MAX25608_WARNING_TEMP - MAX25608_TEMP_HYSTERESIS;
		return 0;
	case hwmon_temp_crit:
		*value = MAX25608_SHUTDOWN_TEMP;
		return 0;
	case hwmon_temp_crit_hyst:
		*value = MAX25608_SHUTDOWN_TEMP - MAX25608_TEMP_HYSTERESIS;
		return 0;
	case hwmon_temp_max_alarm:
		return max25608_read_alarm(chip, MAX25608_STAT_GEN, MAX25608_TH_WARN, value);
	default:
		return max25608_read_alarm(chip, MAX25608_STAT_GEN, MAX25608_TH_SHDN, value);
	}
}

static int max25608_read_grade(struct ledbus_chip *chip, unsigned int *grade)
{
	u16 code;
	int error = max25608_read_stable(chip, MAX25608_STAT_RES_CODE, U16_MAX, &code);

	if (!error)
		*grade = FIELD_GET(MAX25608_RGRADE, code);
	return error;
}

static int max25608_read_rgrade(struct ledbus_chip *chip, u32 attr, long *value)
{
	unsigned int grade;
	int error;

	if (attr != hwmon_in_input)
		return max25608_read_alarm(chip, MAX25608_STAT_RADC, attr == hwmon_in_min_alarm ?
					   MAX25608_RGRADE_UNDER_RANGE : MAX25608_RGRADE_OVER_RANGE,
					   value);

	error = max25608_read_grade(chip, &grade);
	if (!error)
		*value = max25608_rgrade_mv(grade);
	return error;
}

int max25608_read_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			 long *value)
{
	u16 code;
	int error;

	if (sensor->id == MAX25608_SENSOR_DIE)
		return max25608_read_die(chip, attr, value);
	if (sensor->id == MAX25608_SENSOR_RGRADE)
		return max25608_read_rgrade(chip, attr, value);

	error = max25608_read(chip, MAX25608_RTEMP, &code);
	if (!error)
		*value = max25608_rtemp_mv(FIELD_GET(MAX25608_RTEMP_CODE, code));
	return error;
}

static int max25608_read_valid_grade(struct ledbus_chip *chip, void *grade)
{
	const u16 out_of_range = MAX25608_RGRADE_OVER_RANGE | MAX25608_RGRADE_UNDER_RANGE;
	u16 flags;
	int error;

	error = max25608_read_stable(chip, MAX25608_STAT_RADC, MAX25608_RADC_DONE, &flags);
	if (error)
		return error;
	if (!(flags & MAX25608_RADC_DONE) || flags & out_of_range)
		return -ENODATA;
	return max25608_read_grade(chip, grade);
}

static ssize_t bin_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	unsigned int grade;
	int error = ledbus_call_online(to_ledbus_chip(dev), max25608_read_valid_grade, &grade);

	return error ? error : sysfs_emit(buf, "%u\n", grade);
}
static DEVICE_ATTR_RO(bin);

static ssize_t bin_ohms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	unsigned int grade;
	int error = ledbus_call_online(to_ledbus_chip(dev), max25608_read_valid_grade, &grade);

	return error ? error : sysfs_emit(buf, "%u\n", max25608_rgrade_ohms(grade));
}
static DEVICE_ATTR_RO(bin_ohms);

static struct attribute *max25608_attrs[] = {
	&dev_attr_bin.attr,
	&dev_attr_bin_ohms.attr,
	NULL
};

const struct attribute_group max25608_bin_group = {
	.attrs = max25608_attrs,
};
