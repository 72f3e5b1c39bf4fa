// SPDX-License-Identifier: GPL-2.0
/*
 * Polling an iND83080.
 *
 * SYS_STATUS summarises all faults. A poll of a healthy chip reads that, and
 * audits one of the things that the driver has written, each in its turn.
 */
#include <linux/sysfs.h>

#include "chips/ind83080/ind83080.h"

/* Enough to notice a chip's reset and to start it, at the top rate */
#define IND83080_RESTART_MS	10

enum ind83080_audit {
	/* The fields of &enum ind83080_field_id come first. */
	IND83080_AUDIT_LEVELS = IND83080_FIELD_COUNT,
	IND83080_AUDIT_ADC,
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

	/* CLR_OV also lets an LED at full width light again. CLR_SC shares the deglitch's byte. */
	clear = (flagged[LEDBUS_OPEN] ? IND83080_CLR_OV : 0) |
		(flagged[LEDBUS_SHORT] ? IND83080_CLR_SC : 0);
	if (!clear)
		return 0;
	return ind83080_put(chip, IND83080_FLAG_OV_SC, clear,
			    clear | ind83080_wanted(chip, IND83080_FIELD_DEGLITCH).value);
}

static int ind83080_poll_faults(struct ledbus_chip *chip, u32 status)
{
	int hot = ind83080_adc_overheated(chip, status);
	u32 faults = 0;

	if (hot < 0)
		return hot;

	if (hot)
		faults |= LEDBUS_FAULT_THERMAL_WARNING;
	if (status & IND83080_MTP_ERROR)
		faults |= LEDBUS_FAULT_MEMORY;
	if (status & IND83080_VCPP_ERROR)
		faults |= LEDBUS_FAULT_CHARGE_PUMP;
	ledbus_report_faults(chip, faults);

	if (!(status & IND83080_VCPP_ERROR))
		return 0;
	return ind83080_put(chip, IND83080_CP_CFG_STS, IND83080_CLR_VCPP_ERROR,
			    IND83080_CLR_VCPP_ERROR);
}

int ind83080_audit_errors(struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	u32 flags;
	int error;

	error = ind83080_get(chip, IND83080_ERROR, IND83080_ERROR_FLAGS, &flags);
	if (error)
		return error;

	if (flags && !ind->ignore_line_errors)
		ledbus_report_event(chip, LEDBUS_FAULT_COMMUNICATION);
	ind->ignore_line_errors = false;
	return 0;
}

static int ind83080_audit(struct ledbus_chip *chip, unsigned int which)
{
	switch (which) {
	case IND83080_AUDIT_LEVELS:
		return ind83080_audit_levels(chip);
	case IND83080_AUDIT_ADC:
		return ind83080_adc_keep_running(chip);
	case IND83080_AUDIT_ERRORS:
		return ind83080_audit_errors(chip);
	default:
		return ind83080_verify(chip, ind83080_wanted(chip, which));
	}
}

static int ind83080_audit_next(struct ledbus_chip *chip, u32 status)
{
	struct ind83080 *ind = chip->priv;
	int error;

	/* A soft reset raises no flag, but it disables the outputs. */
	if (!(status & IND83080_PWM_RUNNING)) {
		error = ind83080_audit(chip, IND83080_FIELD_OUTPUTS);
		if (error)
			return error;
	}

	/* Offset the chips' turns, so that the long audits do not all fall in one round. */
	error = ind83080_audit(chip, (ind->audit + chip->index) % IND83080_AUDITS);
	if (!error)
		ind->audit = (ind->audit + 1) % IND83080_AUDITS;
	return error;
}

int ind83080_poll(struct ledbus_chip *chip)
{
	const struct ind83080_bus *ind_bus = chip->bus->priv;
	const struct ind83080 *ind = chip->priv;
	u32 status;
	int error;

	error = ind83080_status(chip, &status);
	if (error)
		return error;
	if (ind83080_report_lost_state(chip, status))
		return -ESTALE;

	error = ind83080_poll_leds(chip, status);
	if (!error)
		error = ind83080_poll_faults(chip, status);
	if (!error)
		error = ind83080_audit_next(chip, status);
	if (!error)
		error = ind83080_smart_poll(chip);
	if (error || !ind->memory.stale || ktime_before(ktime_get(), ind_bus->restarted_at))
		return error;

	/* This is slow, so after a brown-out it has waited until all chips are lit again. */
	error = ind83080_read_memory(chip);
	return !error && ind->memory.standalone ? -ESTALE : error;
}

/* Any packet feeds the watchdog, but only a reply proves that it arrived. */
int ind83080_feed(struct ledbus_chip *chip)
{
	u32 status;
	int error = ind83080_status(chip, &status);

	return !error && ind83080_report_lost_state(chip, status) ? -ESTALE : error;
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
