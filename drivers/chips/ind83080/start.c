// SPDX-License-Identifier: GPL-2.0
/*
 * Starting an iND83080 from any state, resetting it, and parking it.
 */
#include <linux/sysfs.h>

#include "chips/ind83080/ind83080.h"

/* The start-up time is typically 2 ms (datasheet 4.4). */
#define IND83080_STARTUP_NS	(3 * NSEC_PER_MSEC)
/* The log suspects the CRC after so many starts without a reply. */
#define IND83080_HINT_STARTS	8

/* Reading MTP is slow, so it comes after the LEDs are lit. */
enum ind83080_stage {
	IND83080_STAGE_LOAD,
	IND83080_STAGE_LIGHT,
	IND83080_STAGE_LEARN,
};

static const struct ind83080_field ind83080_leave_code = {
	IND83080_LHM_DEACTIVE, IND83080_DEACTIVE_LHM_CODE, IND83080_LEAVE_LHM
};

/* Repeats a write, as by ind83080_put(), until @flags are clear in SYS_STATUS. */
static int ind83080_clear_status(struct ledbus_chip *chip, u32 flags, u16 address, u32 mask,
				 u32 value)
{
	unsigned int tries;
	u32 status;
	int error;

	for (tries = 0; tries < IND83080_TRIES; tries++) {
		error = ind83080_put(chip, address, mask, value);
		if (!error)
			error = ind83080_status(chip, &status);
		if (error || !(status & flags))
			return error;
	}
	return -EIO;
}

static int ind83080_clear_reset_flags(struct ledbus_chip *chip)
{
	const u32 clear = IND83080_POR_FLAG_CLR | IND83080_BOR_1V5_FLAG_CLR;

	return ind83080_clear_status(chip, IND83080_RESET_FLAGS, IND83080_CRGARSTN, clear, clear);
}

/* Leaves out the write-only bits in between, which may read as anything. */
static int ind83080_read_outputs(struct ledbus_chip *chip, u32 *outputs)
{
	return ind83080_get(chip, IND83080_ENA_REQ_STS,
			    IND83080_SAFE_MODE | IND83080_FORCE_INACTIVE | IND83080_ENA_REQ,
			    outputs);
}

/* The code and DEACTIVE_LHM are two steps (datasheet 5.15), so send two packets. */
static int ind83080_deactivate_limp_home(struct ledbus_chip *chip)
{
	int error = ind83080_ensure(chip, ind83080_leave_code);

	if (error)
		return error;
	return ind83080_clear_status(chip, IND83080_LHM_MODE, IND83080_LHM_DEACTIVE,
				     IND83080_DEACTIVE_LHM | IND83080_DEACTIVE_LHM_CODE,
				     IND83080_DEACTIVE_LHM | IND83080_LEAVE_LHM);
}

static int ind83080_leave_limp_home(struct ledbus_chip *chip)
{
	u32 outputs;
	int error;

	error = ind83080_read_outputs(chip, &outputs);
	if (error)
		return error;

	/*
	 * Enable the outputs a PWM period before leaving, or lit LEDs would blink. A
	 * chip that is forced dark stays so until it has left, or it would flash.
	 */
	if (!(outputs & IND83080_FORCE_INACTIVE)) {
		error = ind83080_apply(chip, IND83080_FIELD_OUTPUTS);
		if (error)
			return error;
		ind83080_quiet_until(chip->bus, ktime_get() + ind83080_period(chip));
	}

	return ind83080_deactivate_limp_home(chip);
}

/* For LEDs whose default-state is "keep" */
static int ind83080_adopt(struct ledbus_chip *chip, u32 status, u32 outputs)
{
	u16 levels[IND83080_CHANNELS];
	unsigned int channel;
	int error;

	if (status & IND83080_LHM_MODE) {
		error = ind83080_refresh_memory(chip);
		memcpy(levels, chip->limp_home, sizeof(levels));
		outputs |= IND83080_ENA_REQ;
	} else {
		error = ind83080_read_widths(chip, levels, NULL);
	}
	if (error)
		return error;

	for (channel = 0; channel < IND83080_CHANNELS; channel++)
		if (outputs & IND83080_FORCE_INACTIVE || !(outputs & BIT(channel)))
			levels[channel] = 0;

	ledbus_levels_adopt(chip, levels);
	return 0;
}

/* Fails for a chip in Safe Mode or Standalone Mode, which ignores its widths. */
static int ind83080_check_mode(struct ledbus_chip *chip, u32 outputs)
{
	const struct ind83080 *ind = chip->priv;
	bool safe_mode = outputs & IND83080_SAFE_MODE;
	int error;

	if (!safe_mode && !ind->memory.standalone)
		return 0;

	error = ind83080_refresh_memory(chip);
	if (error)
		return error;

	ledbus_report_faults(chip, safe_mode ? LEDBUS_FAULT_MEMORY : 0);
	return safe_mode || ind->memory.standalone ? ledbus_held_in_limp_home(chip) : 0;
}

int ind83080_configure(struct ledbus_chip *chip)
{
	int error = ind83080_apply_settings(chip);

	/* A new phase needs an UPDATE, which loading the levels sends. */
	if (!error)
		error = ind83080_load_levels(chip);

	/* The present period may still be at the old frequency, so allow for the longest. */
	ind83080_expect_update(chip, ind83080_period_at_most(FIELD_MAX(IND83080_PWM_FREQ_SEL)));
	return error;
}

/* Reads SYS_STATUS, and reports what has happened to the chip. */
static int ind83080_inspect(struct ledbus_chip *chip, u32 *status)
{
	const struct ind83080_bus *ind_bus = chip->bus->priv;
	struct ind83080 *ind = chip->priv;
	int error;

	error = ind83080_find_byte_order(chip);
	if (!error)
		error = ind83080_status(chip, status);
	ind->failed_starts = error ? ind->failed_starts + 1 : 0;
	ind->limping = !error && *status & IND83080_LHM_MODE;

	if (!chip->index && ind->failed_starts == IND83080_HINT_STARTS && !ind_bus->order_known)
		dev_warn(&chip->bus->dev,
			 "no good reply from any chip; if power and wiring are right, the CRC may differ: ledbus scan finds the indie,crc-* properties\n");
	if (error) {
		/* The chip that answers next may be another, or newly programmed. */
		ind->memory.known = false;
		return error;
	}

	ind->ignore_line_errors |= ind83080_report_lost_state(chip, *status);

	/* After a reset, PWM_FREQ_SEL holds the frequency in MTP. */
	if (*status & IND83080_RESET_FLAGS || ind->pwm_hz == LEDBUS_UNSET)
		return ind83080_inherit_frequency(chip);
	return 0;
}

static int ind83080_load(struct ledbus_chip *chip)
{
	u32 status, outputs;
	int error;

	error = ind83080_inspect(chip, &status);

	/* Turn acknowledgements off first, or the next packet would collide with one. */
	if (!error)
		error = ind83080_apply(chip, IND83080_FIELD_ELINS);
	/* Clear the reset flags early, so that another reset during the start is noticed. */
	if (!error && status & IND83080_RESET_FLAGS)
		error = ind83080_clear_reset_flags(chip);
	if (!error)
		error = ind83080_read_outputs(chip, &outputs);
	if (!error)
		error = ind83080_check_mode(chip, outputs);
	if (!error && chip->keep)
		error = ind83080_adopt(chip, status, outputs);
	if (!error)
		error = ind83080_configure(chip);
	if (!error)
		error = ind83080_adc_start(chip);
	return error ? error : ind83080_audit_errors(chip);
}

/*
 * Runs a step of the start. If a chip in limp-home takes no writes, leaves that mode
 * first and tries again: assumption "limp-home". Its old widths show until then.
 */
static int ind83080_unlocked(struct ledbus_chip *chip, int (*step)(struct ledbus_chip *chip))
{
	const struct ind83080 *ind = chip->priv;
	int error = step(chip);

	if (error != -EIO || !ind->limping)
		return error;

	error = ind83080_deactivate_limp_home(chip);
	return error ? error : step(chip);
}

static int ind83080_light(struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	u32 status;
	int error;

	error = ind83080_status(chip, &status);
	if (error)
		return error;
	if (status & IND83080_RESET_FLAGS)
		return -ESTALE;

	error = ind83080_apply(chip, IND83080_FIELD_MODE);
	if (!error && status & IND83080_LHM_MODE)
		error = ind83080_leave_limp_home(chip);
	if (!error)
		error = ind83080_apply(chip, IND83080_FIELD_OUTPUTS);
	if (error)
		return error;

	ind->in_standby = false;
	ind83080_expect_update(chip, ind83080_period(chip));
	return ind83080_smart_resume(chip);
}

int ind83080_start(struct ledbus_chip *chip)
{
	const struct ind83080 *ind = chip->priv;
	int error;

	switch (chip->stage++) {
	case IND83080_STAGE_LOAD:
		error = ind83080_unlocked(chip, ind83080_load);
		if (error)
			return error;
		/* Until the UPDATE is consumed, the outputs would show the widths before. */
		return ledbus_continue_start(chip, ind->pending_until);
	case IND83080_STAGE_LIGHT:
		error = ind83080_unlocked(chip, ind83080_light);
		if (error || ind->memory.known || ind->memory.unreadable)
			return error;
		return ledbus_continue_start(chip, ktime_get());
	default:
		error = ind83080_refresh_memory(chip);
		return !error && ind->memory.standalone ? ledbus_held_in_limp_home(chip) : error;
	}
}

/*
 * The chip has no command for limp-home. Its watchdog cannot be stopped, so it
 * cannot hold levels on a silent wire either. FORCE_INACTIVE can keep it dark.
 */
int ind83080_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	struct ind83080_field dark = ind83080_wanted(chip, IND83080_FIELD_OUTPUTS);
	const struct ind83080_bus *ind_bus = chip->bus->priv;
	struct ind83080 *ind = chip->priv;

	/* Stay dark by running on at level 0: assumption "force-inactive". */
	if (!ind_bus->silent_standby && !chip->bus->host_leaving)
		return -EOPNOTSUPP;
	if (how == LEDBUS_PARK_LIMP_HOME || memchr_inv(chip->levels, 0, sizeof(chip->levels)))
		return -EOPNOTSUPP;

	ind->in_standby = true;
	dark.value |= IND83080_FORCE_INACTIVE;
	return ind83080_ensure(chip, dark);
}

/* Makes a chip show its levels if it can hear us, without a reply. */
void ind83080_send_blind(struct ledbus_chip *chip, bool last)
{
	struct ind83080_field outputs = ind83080_wanted(chip, IND83080_FIELD_OUTPUTS);
	struct ind83080_field mode = ind83080_wanted(chip, IND83080_FIELD_MODE);
	struct ind83080 *ind = chip->priv;

	ind83080_write_widths(chip);
	ind83080_put(chip, IND83080_UPDATE, IND83080_UPDATE_PENDING, IND83080_UPDATE_PENDING);
	mode.value &= ~IND83080_WORK_MODE;
	ind83080_put_field(chip, mode);

	/*
	 * The watchdog trips in every standby, where the widths are 0. After any other
	 * trip, stay in limp-home: leaving it would show old widths for a PWM period.
	 */
	if (ind->in_standby) {
		ind83080_put_field(chip, ind83080_leave_code);
		ind83080_put(chip, IND83080_LHM_DEACTIVE,
			     IND83080_DEACTIVE_LHM | IND83080_DEACTIVE_LHM_CODE,
			     IND83080_DEACTIVE_LHM | IND83080_LEAVE_LHM);
	}

	if (!ledbus_is_live(chip->bus) && !memchr_inv(chip->levels, 0, sizeof(chip->levels))) {
		outputs.value |= IND83080_FORCE_INACTIVE;
		ind->in_standby = true;
	}
	ind83080_put_field(chip, outputs);
}

/* By their bit in CRGARSTN */
static const char * const ind83080_reset_words[] = { "adc", "elins", "pwm", "mtp", "chip" };

static int ind83080_soft_reset(struct ledbus_chip *chip, void *data)
{
	const u32 *request = data;
	int error;

	error = ind83080_put(chip, IND83080_CRGARSTN, *request, *request);
	if (error)
		return error;

	if (*request == IND83080_REQ_SOFT_RSTN)
		ledbus_uart_pause(chip->bus, IND83080_STARTUP_NS);
	ledbus_chip_restart(chip);
	return 0;
}

static ssize_t soft_reset_store(struct device *dev, struct device_attribute *attr, const char *buf,
				size_t count)
{
	int bit = sysfs_match_string(ind83080_reset_words, buf);
	u32 request;
	int error;

	if (bit < 0) {
		dev_warn_ratelimited(dev, "soft_reset must be chip, pwm, adc, elins or mtp\n");
		return bit;
	}

	request = BIT(bit);
	error = ledbus_call_online(to_ledbus_chip(dev), ind83080_soft_reset, &request);
	return error ? error : count;
}

struct device_attribute ind83080_attr_soft_reset = __ATTR_WO(soft_reset);
