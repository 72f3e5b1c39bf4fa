// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's die temperature and two ADC inputs, for hwmon.
 */
#include "chips/sa33756/sa33756.h"

/* The ADC has an internal reference of 1.2 V. */
#define SA33756_INPUT(n, reg) {						\
	.label = "adc" #n, .type = hwmon_in, .attrs = HWMON_I_INPUT, .id = (reg),	\
	.pin = "adc" #n, .full_scale_mv = 1200 }

/* A sensor's id is the register of its high bits. */
const struct ledbus_sensor sa33756_sensors[] = {
	{
		.label = "die",
		.type = hwmon_temp,
		.attrs = HWMON_T_INPUT | HWMON_T_MAX | HWMON_T_MAX_ALARM | HWMON_T_CRIT |
			 HWMON_T_CRIT_ALARM,
		.writable = HWMON_T_MAX | HWMON_T_CRIT,
		.id = SA33756_TEMP,
	},
	SA33756_INPUT(1, SA33756_ADC1),
	SA33756_INPUT(2, SA33756_ADC2),
	{ }
};

static int sa33756_convert(struct ledbus_chip *chip, const struct ledbus_sensor *sensor,
			   long *value)
{
	unsigned int index = sensor->id - SA33756_ADC1;
	u8 adc[SA33756_ADC - SA33756_ADC1 + 1];
	int error;
	u16 code;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_ADC1, adc, sizeof(adc));
	if (error)
		return error;

	code = adc[index] << 2 | (adc[SA33756_ADC - SA33756_ADC1] >> (index * 2) & 3);
	*value = sensor->type == hwmon_temp ? sa33756_millicelsius(code) : sa33756_millivolts(code);
	return 0;
}

int sa33756_read_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			long *value)
{
	const struct sa33756 *sa = to_sa33756(chip);

	if (sensor->type == hwmon_in)
		return sa33756_convert(chip, sensor, value);

	switch (attr) {
	case hwmon_temp_max:
		*value = sa33756_millicelsius(sa33756_twset(sa->set.thermal_warning_celsius) * 4);
		return 0;
	case hwmon_temp_crit:
		*value = sa->set.overheat_celsius * 1000;
		return 0;
	case hwmon_temp_max_alarm:
		*value = !!(sa->thermal_flags & SA33756_TW);
		return 0;
	case hwmon_temp_crit_alarm:
		*value = !!(sa->thermal_flags & SA33756_OTP);
		return 0;
	default:
		return sa33756_convert(chip, sensor, value);
	}
}

int sa33756_write_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			 long value)
{
	struct sa33756_settings *set = &to_sa33756(chip)->set;

	if (value < (attr == hwmon_temp_max ? 0 : 160000) || value > 175000)
		return -EINVAL;

	if (attr == hwmon_temp_max)
		ledbus_setting_give(chip, &set->thermal_warning_celsius,
				    DIV_ROUND_CLOSEST(value, 1000));
	else
		ledbus_setting_give(chip, &set->overheat_celsius,
				    DIV_ROUND_CLOSEST(value, 5000) * 5);

	ledbus_chip_reconfigure(chip);
	return 0;
}
