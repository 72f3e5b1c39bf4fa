// SPDX-License-Identifier: GPL-2.0
/*
 * Polling an iND83080.
 *
 * SYS_STATUS summarises all faults. A poll of a healthy chip reads that, and
 * audits one of the things that the driver has written, each in its turn.
 */
#include <linux/sysfs.h>

#include "chips/ind83080/ind83080.h"
#include "link/counters.h"

/* Enough to notice a chip's reset and to start it, at the top rate */
#define IND83080_RESTART_MS	10

enum ind83080_audit {
	/* The fields of &enum ind83080_field_id come first. */
	IND83080_AUDIT_LEVELS = IND83080_FIELD_COUNT,
	IND83080_AUDIT_ERRORS,
	IND83080_AUDITS
};

/* Reports a reset or a watchdog trip, and tells whether there was one. */
bool ind83080_report_lost_state(struct ledbus_chip *chip, u32 status)
{
	struct ind83080_bus *ind_bus = chip->bus->priv;
	struct ind83080 *ind = chip->priv;

	if (status & IND83080_RESET_FLAGS) {
		ind_bus->restarted_at = ktime_add_ms(ktime_get(),
						     IND83080_RESTART_MS * chip->bus->chip_count);
		WRITE_ONCE(ind->reset_flags, status & IND83080_RESET_FLAGS);
		ind->memory.stale = true;
		ind->memory.unreadable = false;
		ledbus_report_event(chip, LEDBUS_FAULT_RESET);
	}
	if (status & IND83080_LHM_MODE && !ind->in_standby)
		ledbus_report_event(chip, LEDBUS_FAULT_WATCHDOG);

	return status & (IND83080_RESET_FLAGS | IND83080_LHM_MODE);
}

static int ind83080_poll_leds(struct ledbus_chip *chip, u32 status)
{
	u32 flagged[LEDBUS_LED_FAULTS] = {};
	u32 flags, clear;
	int error;

	if (!(status & (IND83080_OV | IND83080_SC))) {
		ledbus_report_leds(chip, flagged);
		return 0;
	}

	error = ind83080_get(chip, IND83080_FLAG_OV_SC, IND83080_FLAG_OV | IND83080_FLAG_SC,
			     &flags);
	if (error)
		return error;

	flagged[LEDBUS_OPEN] = FIELD_GET(IND83080_FLAG_OV, flags);
	flagged[LEDBUS_SHORT] = FIELD_GET(IND83080_FLAG_SC, flags);
	ledbus_report_leds(chip, flagged);

	/* CLR_OV also lets an LED at full width light again. Keep the deglitch time. */
	clear = (flagged[LEDBUS_OPEN] ? IND83080_CLR_OV : 0) |
		(flagged[LEDBUS_SHORT] ? IND83080_CLR_SC : 0);
	if (!clear)
		return 0;
	return ind83080_put(chip, IND83080_FLAG_OV_SC, clear | IND83080_SEL_SC_DGH,
			    clear | ind83080_wanted(chip, IND83080_FIELD_DEGLITCH).value);
}

/* Notes which charge pumps have failed, and clears their flags. */
static int ind83080_poll_pumps(struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	u32 pumps;
	int error;

	error = ind83080_get(chip, IND83080_CP_CFG_STS, IND83080_FLAG_VCPP_ERROR, &pumps);
	if (error)
		return error;

	if (pumps)
		WRITE_ONCE(ind->failed_pumps, pumps);
	return ind83080_put(chip, IND83080_CP_CFG_STS, IND83080_CLR_VCPP_ERROR,
			    IND83080_CLR_VCPP_ERROR);
}

static int ind83080_poll_faults(struct ledbus_chip *chip, u32 status)
{
	u32 faults = 0;
	int result;

	if (status & IND83080_OT) {
		ledbus_report_event(chip, LEDBUS_FAULT_THERMAL_WARNING);
		result = ind83080_adc_overheated(chip);
		if (result < 0)
			return result;
		if (result)
			faults |= LEDBUS_FAULT_THERMAL_WARNING;
	}
	if (status & IND83080_VCPP_ERROR) {
		result = ind83080_poll_pumps(chip);
		if (result)
			return result;
		faults |= LEDBUS_FAULT_CHARGE_PUMP;
	}
	if (status & IND83080_MTP_ERROR)
		faults |= LEDBUS_FAULT_MEMORY;

	ledbus_report_faults(chip, faults);
	return 0;
}

int ind83080_audit_errors(struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	u32 flags;
	int error;

	error = ind83080_get(chip, IND83080_ERROR, IND83080_ERROR_FLAGS, &flags);
	if (error)
		return error;

	if (flags && !ind->ignore_line_errors) {
		ledbus_count_flags(ind->line_errors, flags);
		ledbus_report_event(chip, LEDBUS_FAULT_COMMUNICATION);
	}
	ind->ignore_line_errors = false;
	return 0;
}

static int ind83080_audit(struct ledbus_chip *chip, unsigned int which)
{
	switch (which) {
	case IND83080_AUDIT_LEVELS:
		return ind83080_audit_levels(chip);
	case IND83080_AUDIT_ERRORS:
		return ind83080_audit_errors(chip);
	default:
		return ind83080_verify(chip, ind83080_wanted(chip, which));
	}
}

static int ind83080_audit_next(struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	int error;

	/* Offset the chips' turns, so that the long audits do not all fall in one round. */
	error = ind83080_audit(chip, (ind->audit + chip->index) % IND83080_AUDITS);
	if (!error)
		ind->audit = (ind->audit + 1) % IND83080_AUDITS;
	return error;
}

/* Reads SYS_STATUS. Returns -ESTALE after a reset or a watchdog trip. */
static int ind83080_read_state(struct ledbus_chip *chip, u32 *status)
{
	int error = ind83080_status(chip, status);

	if (error)
		return error;
	if (ind83080_report_lost_state(chip, *status))
		return -ESTALE;

	/* A soft reset raises no flag, but it disables the outputs. */
	return *status & IND83080_PWM_RUNNING ? 0 : ind83080_audit(chip, IND83080_FIELD_OUTPUTS);
}

int ind83080_poll(struct ledbus_chip *chip)
{
	const struct ind83080_bus *ind_bus = chip->bus->priv;
	const struct ind83080 *ind = chip->priv;
	u32 status;
	int error;

	error = ind83080_read_state(chip, &status);
	if (!error)
		error = ind83080_poll_leds(chip, status);
	if (!error)
		error = ind83080_poll_faults(chip, status);
	if (!error)
		error = ind83080_audit_next(chip);
	if (!error)
		error = ind83080_smart_poll(chip);
	if (error || !ind->memory.stale || ktime_before(ktime_get(), ind_bus->restarted_at))
		return error;

	/* This is slow, so after a brown-out it has waited until all chips are lit again. */
	error = ind83080_refresh_memory(chip);
	return !error && ind->memory.standalone ? -ESTALE : error;
}

/* Checks that the outputs follow the widths. Any reply also proves the watchdog fed. */
int ind83080_check_state(struct ledbus_chip *chip)
{
	u32 status;

	return ind83080_read_state(chip, &status);
}

static ssize_t reset_cause_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct ind83080 *ind = to_ledbus_chip(dev)->priv;
	u32 flags = READ_ONCE(ind->reset_flags);

	/* Power-on raises both flags. */
	if (flags & IND83080_POR_FLAG)
		return sysfs_emit(buf, "power-on\n");
	return sysfs_emit(buf, "%s\n", flags ? "brown-out" : "none");
}

struct device_attribute ind83080_attr_reset_cause = __ATTR_RO(reset_cause);

static ssize_t failed_charge_pumps_show(struct device *dev, struct device_attribute *attr,
					char *buf)
{
	const struct ind83080 *ind = to_ledbus_chip(dev)->priv;
	unsigned long blocks = READ_ONCE(ind->failed_pumps);

	if (!blocks)
		return sysfs_emit(buf, "none\n");
	return sysfs_emit(buf, "%*pbl\n", IND83080_BLOCKS, &blocks);
}

struct device_attribute ind83080_attr_failed_charge_pumps = __ATTR_RO(failed_charge_pumps);

#define IND83080_COUNTER(name, flag) \
	LEDBUS_COUNTER(name, offsetof(struct ind83080, line_errors[IND83080_##flag##_BIT]))

static struct attribute *ind83080_statistics[] = {
	IND83080_COUNTER(crc_errors, CHK),
	IND83080_COUNTER(frame_errors, FRAMEERR),
	IND83080_COUNTER(parity_errors, PARITY),
	IND83080_COUNTER(start_bit_errors, SBITERR),
	IND83080_COUNTER(stop_bit_errors, BITERR),
	IND83080_COUNTER(timeout_errors, TIMEOUT),
	NULL
};

const struct attribute_group ind83080_statistics_group = {
	.name = "statistics",
	.attrs = ind83080_statistics,
};
