// SPDX-License-Identifier: GPL-2.0
/*
 * The ADC's results as hwmon channels.
 */
#include <linux/bitfield.h>

#include "chips/l99ldlh32/l99ldlh32.h"

/* Typical values, from tables 74 to 76 */
#define L99LDLH32_TW_MILLICELSIUS	140000
#define L99LDLH32_TSD_MILLICELSIUS	175000
#define L99LDLH32_VS_UV_MV		4000
#define L99LDLH32_VNTC_SHT_MV		245

/* Below these, an id is an output's channel. */
enum {
	L99LDLH32_JUNCTION = L99LDLH32_CHANNELS,
	L99LDLH32_SUPPLY,
	L99LDLH32_PRE_REGULATOR,
	L99LDLH32_NTC,
	L99LDLH32_HIGHEST,
};

#define L99LDLH32_OUTPUT(n)	{ "channel-" #n, hwmon_in, HWMON_I_INPUT, .id = (n) }
#define L99LDLH32_OUTPUTS(a, b, c, d) \
	L99LDLH32_OUTPUT(a), L99LDLH32_OUTPUT(b), L99LDLH32_OUTPUT(c), L99LDLH32_OUTPUT(d)

const struct ledbus_sensor l99ldlh32_sensors[] = {
	{ "junction", hwmon_temp, HWMON_T_INPUT | HWMON_T_MAX | HWMON_T_MAX_ALARM | HWMON_T_CRIT |
	  HWMON_T_CRIT_ALARM, .id = L99LDLH32_JUNCTION },
	{ "supply", hwmon_in, HWMON_I_INPUT | HWMON_I_LCRIT | HWMON_I_LCRIT_ALARM,
	  .id = L99LDLH32_SUPPLY },
	{ "pre-regulator", hwmon_in, HWMON_I_INPUT | HWMON_I_MIN | HWMON_I_MIN_ALARM,
	  .writable = HWMON_I_MIN, .id = L99LDLH32_PRE_REGULATOR },
	{ "ntc", hwmon_in, HWMON_I_INPUT | HWMON_I_MIN | HWMON_I_MIN_ALARM | HWMON_I_LCRIT |
	  HWMON_I_LCRIT_ALARM, .id = L99LDLH32_NTC, .pin = "ntc",
	  .full_scale_mv = L99LDLH32_NTC_FULL_SCALE_MV },
	{ "highest-channel", hwmon_in, HWMON_I_INPUT, .id = L99LDLH32_HIGHEST },
	L99LDLH32_OUTPUTS(0, 1, 2, 3), L99LDLH32_OUTPUTS(4, 5, 6, 7),
	L99LDLH32_OUTPUTS(8, 9, 10, 11), L99LDLH32_OUTPUTS(12, 13, 14, 15),
	L99LDLH32_OUTPUTS(16, 17, 18, 19), L99LDLH32_OUTPUTS(20, 21, 22, 23),
	L99LDLH32_OUTPUTS(24, 25, 26, 27), L99LDLH32_OUTPUTS(28, 29, 30, 31),
	{ }
};

static long l99ldlh32_temperature(u32 attr, u32 status_1, u32 status_3)
{
	switch (attr) {
	case hwmon_temp_max:
		return L99LDLH32_TW_MILLICELSIUS;
	case hwmon_temp_max_alarm:
		return !!(status_3 & L99LDLH32_TW);
	case hwmon_temp_crit:
		return L99LDLH32_TSD_MILLICELSIUS;
	case hwmon_temp_crit_alarm:
		return !!(status_3 & L99LDLH32_TSD);
	default:
		return l99ldlh32_millicelsius(FIELD_GET(L99LDLH32_TJ, status_1));
	}
}

static long l99ldlh32_ntc(const struct l99ldlh32 *l99, u32 attr, u32 status_2, u32 status_3)
{
	/* Table 78 */
	static const u16 thresholds_mv[] = { 2034, 1908, 1783, 1660, 1423, 1207, 1106, 1013 };
	u32 threshold = FIELD_GET(L99LDLH32_VNTC_TH, l99->written[L99LDLH32_CONFIG_3]);

	switch (attr) {
	case hwmon_in_min:
		return thresholds_mv[threshold];
	case hwmon_in_min_alarm:
		return !!(status_3 & L99LDLH32_NTC_DER_ACT);
	case hwmon_in_lcrit:
		return L99LDLH32_VNTC_SHT_MV;
	case hwmon_in_lcrit_alarm:
		return !!(status_3 & L99LDLH32_NTC_FAULT);
	default:
		return l99ldlh32_ntc_millivolt(FIELD_GET(L99LDLH32_NTC_ADC, status_2));
	}
}

/* @words are STATUS_1 to STATUS_3. */
static long l99ldlh32_device_sensor(const struct l99ldlh32 *l99, unsigned int id, u32 attr,
				    const u32 *words)
{
	u8 power_good = FIELD_GET(L99LDLH32_PG_TH_VPRE_REG, l99->written[L99LDLH32_CONFIG_2]);

	switch (id) {
	case L99LDLH32_JUNCTION:
		return l99ldlh32_temperature(attr, words[0], words[2]);
	case L99LDLH32_SUPPLY:
		if (attr == hwmon_in_lcrit)
			return L99LDLH32_VS_UV_MV;
		if (attr == hwmon_in_lcrit_alarm)
			return !!(words[2] & L99LDLH32_VS_UV);
		return l99ldlh32_millivolt(FIELD_GET(L99LDLH32_VS, words[0]));
	case L99LDLH32_PRE_REGULATOR:
		if (attr == hwmon_in_min)
			return l99ldlh32_power_good_millivolt(power_good);
		if (attr == hwmon_in_min_alarm)
			return !!(words[2] & L99LDLH32_PG_NOT_VPRE_REG);
		return l99ldlh32_millivolt(FIELD_GET(L99LDLH32_VPRE_REG, words[0]));
	case L99LDLH32_NTC:
		return l99ldlh32_ntc(l99, attr, words[1], words[2]);
	default:
		return l99ldlh32_millivolt(FIELD_GET(L99LDLH32_VLEDON_LOW, words[1]));
	}
}

int l99ldlh32_read_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			  long *value)
{
	u32 words[L99LDLH32_STATUS_3 - L99LDLH32_STATUS_1 + 1] = {};
	unsigned int id = sensor->id;
	int error;

	if (id < L99LDLH32_CHANNELS) {
		error = l99ldlh32_read(chip, L99LDLH32_VLED_ON_CH0_3 + id / L99LDLH32_REG_CHANNELS,
				       words);
		*value = l99ldlh32_millivolt(l99ldlh32_channel_byte(words,
								    id % L99LDLH32_REG_CHANNELS));
	} else {
		error = l99ldlh32_read(chip, L99LDLH32_STATUS_1, &words[0]);
		if (!error)
			error = l99ldlh32_read(chip, L99LDLH32_STATUS_2, &words[1]);
		if (!error)
			error = l99ldlh32_read_alarms(chip, &words[2]);
		*value = l99ldlh32_device_sensor(chip->priv, id, attr, words);
	}
	return l99ldlh32_finish(chip, error);
}

/* The one limit that can be written is the power-good threshold. */
int l99ldlh32_write_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			   long value)
{
	struct l99ldlh32 *l99 = chip->priv;

	if (value < L99LDLH32_MIN_POWER_GOOD_MV || value > L99LDLH32_MAX_POWER_GOOD_MV)
		return -EINVAL;

	ledbus_setting_give(chip, &l99->settings.power_good_mv, value);
	ledbus_chip_reconfigure(chip);
	return 0;
}
