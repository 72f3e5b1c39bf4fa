// SPDX-License-Identifier: GPL-2.0
/*
 * Starting, configuring and parking a MAX25608.
 */
#include <linux/delay.h>

#include "chips/max25608/max25608.h"

/* The datasheet gives no time for either: see assumption "config-time". */
#define MAX25608_PUMP_MS	5
#define MAX25608_CONFIG_MS	250
/* CONFIG_NOT_DONE is read this often without a pause, and then once a millisecond. */
#define MAX25608_QUICK_POLLS	4

/* These change only while SW_GO_EN is 0, which darkens the chip. */
static const u8 max25608_blanking_regs[] = {
	MAX25608_CNFG_GEN_1, MAX25608_CNFG_GEN_2, MAX25608_CNFG_GEN_3, MAX25608_CNFG_GEN_4,
};

/* Leaves STAT_GEN in @status. */
static int max25608_await_config(struct ledbus_chip *chip, u16 *status)
{
	ktime_t limit = ktime_add_ms(ktime_get(), MAX25608_CONFIG_MS);
	unsigned int polls;
	int error;

	for (polls = 1; ktime_get() < limit; polls++) {
		error = max25608_read_stable(chip, MAX25608_STAT_GEN, 0, status);
		if (error || !(*status & MAX25608_CONFIG_NOT_DONE))
			return error;

		ledbus_serve_watchdogs(chip->bus);
		if (polls >= MAX25608_QUICK_POLLS)
			fsleep(USEC_PER_MSEC);
	}
	return -ETIME;
}

static int max25608_program(struct ledbus_chip *chip, u8 reg, u16 value)
{
	u16 status;
	int error = max25608_await_config(chip, &status);

	return error ? error : max25608_write(chip, reg, value);
}

/*
 * A cold crank can wipe the gate drivers' copy of the slew and thresholds, and
 * no register shows it. The cure is to change a bit of CNFG_GEN_1, here of the
 * divider, and then to send the right values again.
 */
static int max25608_load_gates(struct ledbus_chip *chip, u16 present)
{
	struct max25608 *state = chip->priv;
	u16 wanted = state->regs[MAX25608_CNFG_GEN_1];
	u16 changed = wanted ^ FIELD_PREP(MAX25608_DIV, 1);
	unsigned int i;
	int error;

	if (changed == present)
		changed = wanted ^ FIELD_PREP(MAX25608_DIV, 2);

	error = max25608_program(chip, MAX25608_CNFG_GEN_1, changed);
	for (i = 1; !error && i < ARRAY_SIZE(max25608_blanking_regs); i++) {
		u8 reg = max25608_blanking_regs[i];

		/* Even one that reads right may be wrong in the gates: assumption "crank". */
		error = max25608_program(chip, reg, state->regs[reg]);
	}
	return error ? error : max25608_program(chip, MAX25608_CNFG_GEN_1, wanted);
}

/* The chip is dark from the first write here to the last. */
static int max25608_cycle_outputs(struct ledbus_chip *chip, u16 *status)
{
	const unsigned int count = ARRAY_SIZE(max25608_blanking_regs);
	u16 values[ARRAY_SIZE(max25608_blanking_regs)];
	struct max25608 *state = chip->priv;
	unsigned int i;
	int error;

	error = max25608_read(chip, MAX25608_CNFG_GEN_1, &values[0]);
	if (!error)
		error = max25608_set(chip, MAX25608_SW_GO, 0);
	if (!error)
		error = max25608_load_gates(chip, values[0]);
	if (!error)
		error = max25608_await_config(chip, status);

	/* Stay dark while the charge pump is low. A poll restarts the chip when it is ready. */
	if (!error && !(*status & MAX25608_CP_RDY_N))
		error = max25608_set(chip, MAX25608_SW_GO, MAX25608_SW_GO_EN);
	if (!error)
		error = max25608_read_many(chip, max25608_blanking_regs, count, values);
	for (i = 0; !error && i < count; i++) {
		u8 reg = max25608_blanking_regs[i];

		error = max25608_reread(chip, reg, state->regs[reg], &values[i]);
		if (!error && values[i] != state->regs[reg])
			error = -EBADMSG;
	}
	return error;
}

/*
 * Chips that share a clock start their PWM counters together, once the last one
 * is ready or has proved absent.
 */
static int max25608_synchronise(struct ledbus_chip *last)
{
	struct max25608_bus *max_bus = last->bus->priv;
	struct ledbus *bus = last->bus;
	struct ledbus_chip *chip;
	bool shared = false;
	int error;

	ledbus_for_each_chip(chip, bus) {
		struct max25608 *state = chip->priv;

		if (state->absent)
			continue;
		if ((chip != last && !ledbus_chip_running(chip)) || !state->regs[MAX25608_SW_GO])
			return 0;
		shared |= state->settings.clock_input_hz != 0;
	}
	if (!shared || !max_bus->out_of_step)
		return 0;

	max_bus->out_of_step = false;
	max25608_send_write(bus, MAX25608_GLOBAL, MAX25608_SW_GO, 0);
	error = max25608_send_write(bus, MAX25608_GLOBAL, MAX25608_SW_GO, MAX25608_SW_GO_EN);
	ledbus_uart_drain(bus);

	/* A chip that missed the second call is dark, so audit SW_GO on all chips now. */
	ledbus_for_each_chip(chip, bus) {
		struct max25608 *state = chip->priv;

		state->polls = 0;
		if (ledbus_chip_running(chip))
			ledbus_poll_at(chip, ktime_get());
	}
	return error;
}

static int max25608_adopt(struct ledbus_chip *chip, u16 uart_flags)
{
	bool limping = uart_flags & (MAX25608_UART_WATCHDOG | MAX25608_RX_TIMEOUT_ERR);
	u16 levels[MAX25608_CHANNELS] = {}, go, closed;
	unsigned int channel;
	int error;

	error = max25608_read_stable(chip, MAX25608_SW_GO, 0, &go);
	if (!error)
		error = max25608_read_stable(chip, MAX25608_CNFG_WATCHDOG, 0, &closed);

	for (channel = 0; !error && go && channel < MAX25608_CHANNELS; channel++) {
		u16 value = closed & BIT(channel) ? 0 : MAX25608_MAX_LEVEL;

		if (!limping)
			error = max25608_read_stable(chip, MAX25608_PWM(channel), 0, &value);
		levels[channel] = value & MAX25608_DUTY;
	}

	if (!error)
		ledbus_levels_adopt(chip, levels);
	return error;
}

/* Reports a reset or a watchdog trip, before the start clears the signs of it. */
static int max25608_inspect(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	u16 status, config, flags;
	int error;

	error = max25608_identify(chip);
	state->absent = error;
	if (!error)
		error = max25608_read(chip, MAX25608_STAT_GEN, &status);
	if (error)
		return error;

	/* It may have got power just now. */
	if (status & MAX25608_CP_RDY_N && !chip->stage++)
		return ledbus_continue_start(chip, ktime_add_ms(ktime_get(), MAX25608_PUMP_MS));

	error = max25608_read_stable(chip, MAX25608_CNFG_UART, state->regs[MAX25608_CNFG_UART],
				     &config);
	if (!error)
		error = max25608_read_stable(chip, MAX25608_STAT_UART, 0, &flags);
	if (error)
		return error;

	if (config == MAX25608_RESET_CID)
		ledbus_report_event(chip, LEDBUS_FAULT_RESET);
	if (flags & MAX25608_UART_WATCHDOG)
		ledbus_report_event(chip, LEDBUS_FAULT_WATCHDOG);
	return chip->keep ? max25608_adopt(chip, flags) : 0;
}

static int max25608_restore_levels(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	u32 group = max25608_group(chip);
	unsigned int channel;

	for (channel = 0; channel < MAX25608_CHANNELS; channel++)
		max25608_set_duty(chip, channel, group & BIT(channel) ?
				  max25608_group_level(chip, channel) :
				  max25608_level(chip, channel));
	state->fade_bits = 0;
	state->fades.group_begun = true;
	chip->animations_changed = false;

	/* All but SW_GO, which is the first */
	return max25608_restore_many(chip, max25608_level_regs + 1,
				     ARRAY_SIZE(max25608_level_regs) - 1);
}

/* A chip that got power in the middle of a packet is deaf. */
int max25608_prepare(struct ledbus *bus)
{
	max25608_keep_silence(bus);
	return 0;
}

int max25608_start(struct ledbus_chip *chip)
{
	struct max25608_bus *max_bus = chip->bus->priv;
	struct max25608 *state = chip->priv;
	u16 status;
	int error;

	max25608_compose(chip);

	error = max25608_inspect(chip);
	/* CNFG_UART marks a reset. Write it first, so that one during this start shows. */
	if (!error)
		error = max25608_restore_watchdog(chip);
	state->marked = true;
	if (!error)
		error = max25608_restore_levels(chip);
	if (!error)
		error = max25608_restore_settings(chip);
	/* This ends limp-home, so it has to follow the levels. */
	if (!error)
		error = max25608_write(chip, MAX25608_STAT_UART, MAX25608_UART_FLAGS);
	if (!error)
		error = max25608_cycle_outputs(chip, &status);
	if (!error)
		error = max25608_check_state(chip);
	state->marked = false;
	if (state->absent)
		max25608_synchronise(chip);
	if (error)
		return error;

	max_bus->out_of_step = true;
	state->in_standby = false;
	state->was_deaf = false;
	state->pump_was_low = false;
	state->confirmed = MAX25608_ALL_CHANNELS;
	ledbus_levels_sent(chip, MAX25608_ALL_CHANNELS);
	ledbus_levels_confirmed(chip, MAX25608_ALL_CHANNELS);
	error = max25608_report(chip, status);
	return error ? error : max25608_synchronise(chip);
}

/* Returns -ESTALE if a blanking register has to change, and the core then restarts the chip. */
int max25608_configure(struct ledbus_chip *chip)
{
	u16 before[ARRAY_SIZE(max25608_blanking_regs)];
	struct max25608 *state = chip->priv;
	unsigned int i;
	int error;

	/* Writing CNFG_UART would hide a reset that no poll has seen yet. */
	error = max25608_check_state(chip);
	if (error)
		return error;

	for (i = 0; i < ARRAY_SIZE(before); i++)
		before[i] = state->regs[max25608_blanking_regs[i]];
	max25608_compose(chip);
	for (i = 0; i < ARRAY_SIZE(before); i++)
		if (before[i] != state->regs[max25608_blanking_regs[i]])
			return -ESTALE;

	error = max25608_restore(chip, MAX25608_CNFG_OPEN_OVRD);
	if (!error)
		error = max25608_restore_watchdog(chip);
	if (!error)
		error = max25608_restore_settings(chip);

	/* parallel_with and fade_bit_inverted change what the PWM registers have to hold. */
	state->fade_bits = MAX25608_ALL_CHANNELS & ~state->paralleled;
	ledbus_levels_lost(chip, MAX25608_ALL_CHANNELS);
	return error;
}

/*
 * Makes a chip show its levels if it can hear us, without a reply. One that has been
 * reset stays dark: only a reply can tell that its charge pump is ready.
 */
void max25608_send_blind(struct ledbus_chip *chip, bool last)
{
	struct max25608 *state = chip->priv;
	unsigned int channel;

	for (channel = 0; channel < MAX25608_CHANNELS; channel++)
		max25608_write_blind(chip, MAX25608_PWM(channel), max25608_level(chip, channel));

	/* End limp-home, and either stop the watchdog for a silent wire or undo a standby. */
	max25608_write_blind(chip, MAX25608_STAT_UART, MAX25608_UART_FLAGS);
	if (last) {
		max25608_write_blind(chip, MAX25608_CNFG_UART, max25608_cid(chip));
		state->in_standby = true;
	} else if (state->in_standby) {
		max25608_write_blind(chip, MAX25608_CNFG_UART, state->regs[MAX25608_CNFG_UART]);
		max25608_write_blind(chip, MAX25608_SW_GO, MAX25608_SW_GO_EN);
	}
	ledbus_uart_pause(chip->bus, max25608_bits_ns(chip->bus, 2 * MAX25608_CHAR_BITS));
	ledbus_uart_discard(chip->bus);
}

int max25608_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	struct max25608 *state = chip->priv;
	int error;

	/* The chip has no command for it, and the duties give the same light. */
	if (how == LEDBUS_PARK_LIMP_HOME)
		return -EOPNOTSUPP;

	error = max25608_check_state(chip);
	if (error)
		return error;

	state->in_standby = true;
	if (how == LEDBUS_PARK_STANDBY)
		error = max25608_set(chip, MAX25608_SW_GO, 0);
	/* Stop the watchdog. */
	if (!error)
		error = max25608_set(chip, MAX25608_CNFG_UART, max25608_cid(chip));
	/* No poll follows, so clear any timeout now, or the chip would stay in limp-home. */
	if (!error)
		error = max25608_report_uart(chip);

	/* Restart a half-parked chip: its outputs or its watchdog may be off. */
	return error ? -ESTALE : 0;
}
