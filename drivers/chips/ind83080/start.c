// SPDX-License-Identifier: GPL-2.0
/*
 * Taking an iND83080 over from any state, resetting it, and leaving it.
 */
#include <linux/sysfs.h>

#include "chips/ind83080/ind83080.h"

/* The start-up time is typically 2 ms (datasheet 4.4). */
#define IND83080_STARTUP_NS	(3 * NSEC_PER_MSEC)

/* Light comes before the memory, which is slow to read. */
enum ind83080_stage {
	IND83080_STAGE_LOAD,
	IND83080_STAGE_LIGHT,
	IND83080_STAGE_LEARN,
};

/* Sends the bytes of @value that @mask reaches into until @flags are gone from the status. */
static int ind83080_clear_status(struct ledbus_chip *chip, u32 flags, u16 address, u32 mask,
				 u32 value)
{
	unsigned int tries;
	u32 status;
	int error;

	for (tries = 0; tries < IND83080_TRIES; tries++) {
		error = ind83080_put(chip, address, mask, value) ?: ind83080_status(chip, &status);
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

static int ind83080_leave_limp_home(struct ledbus_chip *chip)
{
	const struct ind83080_field code = {
		IND83080_LHM_DEACTIVE, IND83080_DEACTIVE_LHM_CODE, IND83080_LEAVE_LHM
	};
	u32 outputs;
	int error;

	error = ind83080_read_outputs(chip, &outputs);
	if (error)
		return error;

	/*
	 * Its lit LEDs are not to blink, so the mode and the enables get a period to
	 * take effect beforehand. But if it is forced dark, that ends last.
	 */
	if (!(outputs & IND83080_FORCE_INACTIVE)) {
		error = ind83080_keep(chip, IND83080_KEPT_OUTPUTS);
		if (error)
			return error;
		ind83080_quiet_until(chip->bus, ktime_get() + ind83080_period(chip));
	}

	/* The code stays in its register, and the bit that it unlocks has a packet of its own. */
	return ind83080_ensure(chip, code) ?:
	       ind83080_clear_status(chip, IND83080_LHM_MODE, IND83080_LHM_DEACTIVE,
				     IND83080_DEACTIVE_LHM, IND83080_DEACTIVE_LHM);
}

/* For LEDs whose default-state is "keep" */
static int ind83080_adopt(struct ledbus_chip *chip, u32 status, u32 outputs)
{
	u16 levels[IND83080_CHANNELS];
	unsigned int channel;
	int error;

	if (status & IND83080_LHM_MODE) {
		error = ind83080_learn_memory(chip);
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

/* Fails for a chip that its memory holds in limp-home. */
static int ind83080_check_obedient(struct ledbus_chip *chip, u32 outputs)
{
	const struct ind83080 *ind = chip->priv;
	bool safe_mode = outputs & IND83080_SAFE_MODE;
	int error;

	if (!safe_mode && !ind->memory.standalone)
		return 0;

	if (!ind->memory.known || ind->memory.stale) {
		error = ind83080_learn_memory(chip);
		if (error)
			return error;
	}

	ledbus_report_faults(chip, safe_mode ? LEDBUS_FAULT_MEMORY : 0);
	return safe_mode || ind->memory.standalone ? ledbus_held_in_limp_home(chip) : 0;
}

static int ind83080_load(struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	u32 status, outputs;
	int error;

	error = ind83080_status(chip, &status);
	ind->silent = error;
	if (error) {
		/* The chip that answers next may be another, or newly programmed. */
		ind->memory.known = false;
		return error;
	}
	ind->garbled |= ind83080_note_upsets(chip, status);

	/* Acknowledgements go off first, or the next packet would run into one. */
	error = ind83080_keep(chip, IND83080_KEPT_ELINS);

	/* With the flags cleared early, a reset in the midst of the start shows. */
	if (!error && status & IND83080_RESET_FLAGS)
		error = ind83080_clear_reset_flags(chip);

	error = error ?: ind83080_read_outputs(chip, &outputs) ?:
		ind83080_check_obedient(chip, outputs);
	if (!error && chip->keep)
		error = ind83080_adopt(chip, status, outputs);

	return error ?: ind83080_configure(chip) ?: ind83080_adc_keep_running(chip) ?:
	       ind83080_audit_errors(chip);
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

	error = ind83080_keep(chip, IND83080_KEPT_MODE);
	if (!error && status & IND83080_LHM_MODE)
		error = ind83080_leave_limp_home(chip);

	error = error ?: ind83080_keep(chip, IND83080_KEPT_OUTPUTS);
	if (error)
		return error;

	ind->resting = false;
	ind83080_expect_update(chip, ind83080_period(chip));
	return ind83080_smart_resume(chip);
}

static int ind83080_learn(struct ledbus_chip *chip)
{
	const struct ind83080 *ind = chip->priv;
	int error;

	error = ind83080_learn_memory(chip);
	if (error)
		return error;
	return ind->memory.standalone ? ledbus_held_in_limp_home(chip) : 0;
}

int ind83080_start(struct ledbus_chip *chip)
{
	const struct ind83080 *ind = chip->priv;
	int error;

	switch (chip->stage++) {
	case IND83080_STAGE_LOAD:
		error = ind83080_load(chip);
		if (error)
			return error;
		/* Until the UPDATE is consumed, the outputs would show the widths before. */
		return ledbus_continue_start(chip, ind->pending_until);
	case IND83080_STAGE_LIGHT:
		error = ind83080_light(chip);
		if (error || ind->memory.known)
			return error;
		return ledbus_continue_start(chip, ktime_get());
	default:
		return ind83080_learn(chip);
	}
}

/*
 * The chip has no command for limp-home, and a watchdog that cannot be stopped,
 * so it cannot hold its levels on a silent wire. It can be kept dark.
 */
int ind83080_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	struct ind83080_field dark = ind83080_kept(chip, IND83080_KEPT_OUTPUTS);
	struct ind83080 *ind = chip->priv;

	if (how == LEDBUS_PARK_LIMP_HOME || memchr_inv(chip->levels, 0, sizeof(chip->levels)))
		return -EOPNOTSUPP;

	ind->resting = true;
	dark.value |= IND83080_FORCE_INACTIVE;
	return ind83080_ensure(chip, dark);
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

	if (bit < 0) {
		dev_warn_ratelimited(dev, "soft_reset must be chip, pwm, adc, elins or mtp\n");
		return bit;
	}

	request = BIT(bit);
	return ledbus_call_online(to_ledbus_chip(dev), ind83080_soft_reset, &request) ?: count;
}

struct device_attribute ind83080_attr_soft_reset = __ATTR_WO(soft_reset);
