// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's faults and sensors, and noticing that it has lost its state.
 */
#include <linux/bitfield.h>

#include "chips/sa33756/sa33756.h"
#include "compat/unaligned.h"
#include "core/nvm.h"

/* From STATUS1 to the last LEDSHORT */
#define SA33756_STATUS_LEN	10
#define SA33756_STATUS(reg)	((reg) - SA33756_STATUS1)

/* At the default polling rate, every second poll looks for a reset. */
#define SA33756_VERIFY_MS	150

/* Reading clears the flags, so all of them are read here and nowhere else. */
int sa33756_read_status(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	u32 flagged[LEDBUS_LED_FAULTS] = {};
	u8 status[SA33756_STATUS_LEN];
	u8 status1, status2;
	int error;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_STATUS1, status, sizeof(status));
	if (error)
		return error;

	flagged[LEDBUS_OPEN] = get_unaligned_le16(&status[SA33756_STATUS(SA33756_LEDOPEN)]);
	flagged[LEDBUS_SHORT] = get_unaligned_le16(&status[SA33756_STATUS(SA33756_LEDSHORT)]);
	ledbus_report_leds(chip, flagged);

	status1 = status[SA33756_STATUS(SA33756_STATUS1)];
	status2 = status[SA33756_STATUS(SA33756_STATUS2)];
	sa->hot = status1 & (SA33756_TW | SA33756_OTP);
	sa->memory_errors |= (status1 & SA33756_CSERR ? LEDBUS_NVM_CHECKSUM_FAILED : 0) |
			     (status2 & SA33756_ECC_ERR ? LEDBUS_NVM_ECC_FAILED : 0) |
			     (status2 & SA33756_ECC_WARNING ? LEDBUS_NVM_ECC_CORRECTED : 0);

	ledbus_report_faults(chip, (status1 & SA33756_TW ? LEDBUS_FAULT_THERMAL_WARNING : 0) |
			     (status1 & SA33756_OTP ? LEDBUS_FAULT_THERMAL_SHUTDOWN : 0) |
			     (sa->memory_errors ? LEDBUS_FAULT_MEMORY : 0));

	if (status1 & SA33756_CECOUNT && !sa->disturbed)
		ledbus_report_event(chip, LEDBUS_FAULT_COMMUNICATION);
	sa->disturbed = false;
	return 0;
}

/* What has befallen a chip whose SYSCFG registers are @found, as LEDBUS_FAULT_* */
u32 sa33756_mishap(const struct ledbus_chip *chip, const u8 *found)
{
	const u8 *held = to_sa33756(chip)->held;

	if ((found[SA33756_SYSCFG2] ^ held[SA33756_SYSCFG2]) & SA33756_CAL_STOP_BIT)
		return LEDBUS_FAULT_RESET;
	if (found[SA33756_SYSCFG0] & ~held[SA33756_SYSCFG0] & SA33756_LHSW)
		return LEDBUS_FAULT_WATCHDOG;
	return 0;
}

/* Looks for a reset or a watchdog trip. As the shortest useful request, it is the feed too. */
int sa33756_verify(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	u8 found[SA33756_SYSCFG2 + 1];
	int error;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_SYSCFG0, found, sizeof(found));
	if (error)
		return error;

	sa->verify_at = ktime_add_ms(ktime_get(), SA33756_VERIFY_MS);
	if (!memcmp(found, sa->held, sizeof(found)))
		return 0;

	ledbus_report_event(chip, sa33756_mishap(chip, found));
	return -ESTALE;
}

int sa33756_poll(struct ledbus_chip *chip)
{
	struct sa33756_bus *wire = to_sa33756_bus(chip->bus);
	struct sa33756 *sa = to_sa33756(chip);
	int error;

	/* First, so that the next pass of a flow comes on time. */
	sa33756_time_flows(chip);

	if (wire->sync_due && wire->soft_sync && !wire->storing)
		wire->sync_due = sa33756_send_byte(chip->bus, SA33756_BROADCAST, SA33756_SSYNC, 1);

	error = sa33756_read_status(chip);
	if (!error && ktime_get() >= sa->verify_at)
		error = sa33756_verify(chip);
	if (!error && sa->set.clock_calibration && ktime_get() >= sa->calibrate_at)
		error = sa33756_calibrate(chip);
	return error;
}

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
	{ .label = "adc1", .type = hwmon_in, .attrs = HWMON_I_INPUT, .id = SA33756_ADC1 },
	{ .label = "adc2", .type = hwmon_in, .attrs = HWMON_I_INPUT, .id = SA33756_ADC2 },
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
		*value = !!(sa->hot & SA33756_TW);
		return 0;
	case hwmon_temp_crit_alarm:
		*value = !!(sa->hot & SA33756_OTP);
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
		WRITE_ONCE(set->thermal_warning_celsius, DIV_ROUND_CLOSEST(value, 1000));
	else
		WRITE_ONCE(set->overheat_celsius, DIV_ROUND_CLOSEST(value, 5000) * 5);

	ledbus_chip_reconfigure(chip);
	return 0;
}
