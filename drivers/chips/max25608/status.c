// SPDX-License-Identifier: GPL-2.0
/*
 * Polling a MAX25608: its faults, and an audit of its registers.
 *
 * A damaged packet can pass the 3-bit CRC and write any register of any chip,
 * and nothing flags a reset. So beside STAT_GEN each poll reads a few of the
 * registers that the driver has written, in rotation.
 */
#include <linux/log2.h>

#include "chips/max25608/max25608.h"
#include "link/counters.h"

#define MAX25608_THERMAL	(MAX25608_TH_WARN | MAX25608_TH_SHDN)

static u32 max25608_faults(const struct max25608 *state, u16 status)
{
	u32 faults = 0;

	if (status & MAX25608_TH_WARN)
		faults |= LEDBUS_FAULT_THERMAL_WARNING;
	if (status & MAX25608_TH_SHDN)
		faults |= LEDBUS_FAULT_THERMAL_SHUTDOWN;
	if (status & MAX25608_CP_RDY_N)
		faults |= LEDBUS_FAULT_CHARGE_PUMP;
	if (status & MAX25608_EXT_CLK_ERR)
		faults |= LEDBUS_FAULT_CLOCK;
	if (status & MAX25608_OTP_CRC_ERR)
		faults |= LEDBUS_FAULT_MEMORY;
	/* A board that has no binning resistor grounds the pin, and has this flag for ever. */
	if (status & MAX25608_RADC_ERR && !state->settings.mask_reference)
		faults |= LEDBUS_FAULT_REFERENCE;
	return faults;
}

/* Reads and clears LED flags. A lasting fault raises its flag again within a PWM period. */
static int max25608_take_led_flags(struct ledbus_chip *chip, u8 reg, u32 *channels)
{
	u16 flags;
	int error;

	error = max25608_read_stable(chip, reg, 0, &flags);
	if (error)
		return error;

	*channels = flags & MAX25608_ALL_CHANNELS;
	return *channels ? max25608_write(chip, reg, *channels) : 0;
}

static int max25608_report_leds(struct ledbus_chip *chip, u16 status)
{
	struct max25608 *state = chip->priv;
	u32 bypassed = state->regs[MAX25608_CNFG_OPEN_OVRD];
	u32 flagged[LEDBUS_LED_FAULTS] = {};
	int error = 0;

	if (status & MAX25608_OPEN_LED)
		error = max25608_take_led_flags(chip, MAX25608_STAT_OPEN_LED,
						&flagged[LEDBUS_OPEN]);
	if (!error && status & MAX25608_SHORT_LED)
		error = max25608_take_led_flags(chip, MAX25608_STAT_SHORT_LED,
						&flagged[LEDBUS_SHORT]);

	/* An LED is tested only while its switch opens and closes. */
	if (state->regs[MAX25608_SW_GO] && !(status & MAX25608_TH_SHDN))
		chip->coverage.channels = MAX25608_ALL_CHANNELS & ~bypassed;
	else
		chip->coverage.channels = 0;

	if (!error || flagged[LEDBUS_OPEN] || flagged[LEDBUS_SHORT])
		ledbus_report_leds(chip, flagged);
	return error;
}

/* Reports and clears all that STAT_GEN tells of, but for the UART's errors. */
int max25608_report(struct ledbus_chip *chip, u16 status)
{
	struct max25608 *state = chip->priv;
	u16 now = status;
	int error;

	state->pump_was_low |= !!(status & MAX25608_CP_RDY_N);

	/* The thermal flags latch. Clear them, and see which are raised again. */
	if (status & MAX25608_THERMAL) {
		error = max25608_write(chip, MAX25608_STAT_GEN, status & MAX25608_THERMAL);
		if (!error)
			error = max25608_read_stable(chip, MAX25608_STAT_GEN, status, &now);
		if (error || now != status)
			ledbus_report_event(chip, max25608_faults(state, status));
		if (error)
			return error;
	}

	state->status = now;
	state->pump_was_low |= !!(now & MAX25608_CP_RDY_N);
	ledbus_report_faults(chip, max25608_faults(state, now));
	return max25608_report_leds(chip, now);
}

/* Reports and clears the UART's errors. Returns -ESTALE if the watchdog has tripped. */
int max25608_report_uart(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	u16 flags;
	int error;

	error = max25608_read_stable(chip, MAX25608_STAT_UART, 0, &flags);
	if (error || !flags)
		return error;

	if (flags & ~MAX25608_UART_WATCHDOG) {
		ledbus_count_flags(state->error_counts, flags & MAX25608_LINE_ERRORS);
		ledbus_report_event(chip, LEDBUS_FAULT_COMMUNICATION);
		max25608_note_line_error(chip->bus);
	}
	/* All chips saw the same timeout, so clear it on all of them now. */
	if (flags & MAX25608_RX_TIMEOUT_ERR)
		max25608_end_rx_timeout(chip->bus);
	if (!(flags & MAX25608_UART_WATCHDOG))
		return max25608_write(chip, MAX25608_STAT_UART, flags);

	ledbus_report_event(chip, LEDBUS_FAULT_WATCHDOG);
	return -ESTALE;
}

static int max25608_audit(struct ledbus_chip *chip, u8 reg, u16 value)
{
	struct max25608 *state = chip->priv;
	int error;

	error = max25608_reread(chip, reg, state->regs[reg], &value);
	if (error || value == state->regs[reg])
		return error;

	/* Restart: while SW_GO_EN was clear, the clock and the thresholds were unlocked. */
	if (reg == MAX25608_SW_GO)
		return -ESTALE;

	/* Group writes have gone to the wrong channels. */
	if (reg == MAX25608_CNFG_GROUPA)
		ledbus_levels_lost(chip, MAX25608_ALL_CHANNELS);

	ledbus_count(chip->bus, LEDBUS_RETRIES);
	return max25608_restore(chip, reg);
}

/* Picks a poll's registers. Half-duplex reads are slow, so there the last two alternate. */
static unsigned int max25608_plan_poll(struct ledbus_chip *chip, u8 *regs)
{
	struct max25608 *state = chip->priv;
	unsigned int turn = state->polls;

	regs[0] = MAX25608_STAT_GEN;
	regs[1] = max25608_level_regs[turn % ARRAY_SIZE(max25608_level_regs)];
	regs[2] = MAX25608_CNFG_UART;
	if (!max25608_variant(chip->bus)->half_duplex) {
		regs[3] = max25608_setting_regs[turn % ARRAY_SIZE(max25608_setting_regs)];
		return 4;
	}

	if (turn % 2)
		regs[2] = max25608_setting_regs[turn / 2 % ARRAY_SIZE(max25608_setting_regs)];
	return 3;
}

/* After a line error, send all unconfirmed levels again. */
static void max25608_resend(struct ledbus_chip *chip)
{
	const struct max25608_bus *max_bus = chip->bus->priv;
	struct max25608 *state = chip->priv;

	if (state->line_errors != max_bus->line_errors)
		ledbus_levels_lost(chip, MAX25608_ALL_CHANNELS & ~state->confirmed);
	state->line_errors = max_bus->line_errors;
}

int max25608_poll(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	u16 values[4], status, before = state->status;
	unsigned int i, count;
	bool changed;
	u8 regs[4];
	int error;

	count = max25608_plan_poll(chip, regs);
	error = max25608_read_many(chip, regs, count, values);
	if (error)
		return error;

	status = values[0];
	changed = state->was_deaf || status != before;
	for (i = 1; i < count; i++)
		changed |= values[i] != state->regs[regs[i]];

	/* Check for a reset first: repairing the registers would hide it. */
	if (changed)
		error = max25608_reread(chip, MAX25608_STAT_GEN, before, &status);
	if (changed && !error)
		error = max25608_check_state(chip);

	for (i = 1; !error && i < count; i++)
		error = max25608_audit(chip, regs[i], values[i]);
	if (!error && status & MAX25608_UART_ERR)
		error = max25608_report_uart(chip);
	if (!error)
		error = max25608_report(chip, status);
	if (error)
		return error;

	if (state->was_deaf)
		ledbus_report_event(chip, LEDBUS_FAULT_COMMUNICATION);
	state->was_deaf = false;
	state->polls++;
	max25608_resend(chip);

	/* Restart once the pump is ready: the outputs are off, or there was a cold crank. */
	return state->pump_was_low && !(state->status & MAX25608_CP_RDY_N) ? -ESTALE : 0;
}

/*
 * Checks that the outputs follow the PWM registers. A chip that has been reset, or
 * is in limp-home, acknowledges levels and reads them back without showing them.
 */
int max25608_verify(struct ledbus_chip *chip)
{
	static const u8 regs[] = { MAX25608_STAT_GEN, MAX25608_SW_GO, MAX25608_CNFG_UART };
	const struct max25608 *state = chip->priv;
	u16 values[ARRAY_SIZE(regs)];
	int error;

	/* A reset clears SW_GO_EN. Only if that is clear anyway does it take the cluster ID. */
	error = max25608_read_many(chip, regs, state->regs[MAX25608_SW_GO] ? 2 : 3, values);
	if (error)
		return error;

	if (values[0] == state->status && !(values[0] & MAX25608_UART_ERR) &&
	    values[1] == state->regs[MAX25608_SW_GO] &&
	    (values[1] || values[2] == state->regs[MAX25608_CNFG_UART]))
		return 0;

	error = max25608_check_state(chip);
	if (!error)
		error = max25608_audit(chip, MAX25608_SW_GO, values[1]);
	return error ? error : max25608_poll(chip);
}

#define MAX25608_COUNTER(name, flag) \
	LEDBUS_COUNTER(name, offsetof(struct max25608, error_counts[const_ilog2(MAX25608_##flag)]))

static struct attribute *max25608_statistics[] = {
	MAX25608_COUNTER(crc_errors, RX_CRC_ERR),
	MAX25608_COUNTER(parity_errors, RX_PL_PERR),
	MAX25608_COUNTER(start_bit_errors, RX_PL_START_ERR),
	MAX25608_COUNTER(stop_bit_errors, RX_PL_STOP_ERR),
	MAX25608_COUNTER(sync_parity_errors, RX_SYNC_PERR),
	MAX25608_COUNTER(sync_stop_bit_errors, RX_SYNC_STOP_ERR),
	MAX25608_COUNTER(timeout_errors, RX_TIMEOUT_ERR),
	NULL
};

const struct attribute_group max25608_statistics_group = {
	.name = "statistics",
	.attrs = max25608_statistics,
};
