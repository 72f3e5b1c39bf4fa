// SPDX-License-Identifier: GPL-2.0
/*
 * Taking a chip from any state into bus mode.
 *
 * A chip that is dark in fail-safe falls asleep before a whole start is over. So
 * it enters bus mode as early as it can, still dark, and is set up there. A chip
 * that is lit in fail-safe stays awake, and enters bus mode last.
 */
#include "chips/l99ldlh32/l99ldlh32.h"
#include "link/can.h"

#define L99LDLH32_ATTEMPTS	3
/* With a longer turn-round, a dark chip may be asleep before it is in bus mode. */
#define L99LDLH32_SLOW_US	2000

/* Asks for the status once. With @explain, it logs what a damaged reply suggests. */
static int l99ldlh32_call(struct ledbus_chip *chip, bool explain)
{
	int before = 0, error;

	ledbus_serve_watchdogs(chip->bus);
	if (explain)
		before = ledbus_can_rx_errors(chip->bus);

	chip->answering = false;
	error = l99ldlh32_read_status(chip);
	if (error != -ETIMEDOUT || !explain)
		return error;

	/* Without the controller's counter, damage looks like silence. */
	if (before < 0 ? !chip->address : ledbus_can_rx_errors(chip->bus) > before)
		dev_warn(&chip->dev,
			 "%s when several chips answer as one ID; new chips all have ID 0, so give each its own in FTP (see ST's AN6328)\n",
			 before < 0 ? "no reply can be read, as" : "its replies are damaged, as");
	return error;
}

/*
 * The first reply after standby is false (section 5.1), and may fail its check or
 * never come (assumption "first-reply"). A chip that has long been silent gets its
 * second chance only every other time, which keeps the search short.
 */
static int l99ldlh32_first_contact(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	bool last_attempt = !l99->missing && chip->stage == L99LDLH32_ATTEMPTS - 1;
	int error = l99ldlh32_call(chip, false);

	l99->call_once = l99->missing && !l99->call_once;
	if (error == -EBADMSG || (error == -ETIMEDOUT && !l99->call_once))
		error = l99ldlh32_call(chip, last_attempt);
	return error;
}

/* Learns the channels that are lit in fail-safe. */
static int l99ldlh32_read_limp_home(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	u16 limp_home[L99LDLH32_CHANNELS];
	unsigned int channel;
	int error;

	error = l99ldlh32_read(chip, L99LDLH32_FTP_STATUS_2, &l99->always_on);
	if (error)
		return error;

	for (channel = 0; channel < L99LDLH32_CHANNELS; channel++)
		limp_home[channel] = l99->always_on & BIT(channel) ? L99LDLH32_MAX_LEVEL : 0;
	ledbus_report_limp_home(chip, limp_home);
	return 0;
}

static int l99ldlh32_read_defaults(struct ledbus_chip *chip, bool after_reset)
{
	struct l99ldlh32 *l99 = chip->priv;
	u32 defaults[L99LDLH32_CONTROL_REGS] = {};
	int error = 0;
	u8 reg;

	for (reg = 0; reg < L99LDLH32_CONTROL_REGS && !error; reg++)
		if (l99ldlh32_is_setting(reg))
			error = l99ldlh32_read(chip, reg, &defaults[reg]);
	if (error)
		return error;

	memcpy(l99->defaults, defaults, sizeof(defaults));
	memcpy(l99->written, defaults, sizeof(defaults));
	l99->defaults_known = true;
	l99->mirrors_ftp = after_reset;
	l99ldlh32_adopt_defaults(chip);
	return 0;
}

/* Currents go before levels, so that no level ever shows above its limit. */
static int l99ldlh32_load(struct ledbus_chip *chip, bool all)
{
	int error;

	error = l99ldlh32_join_chains(chip);
	if (error)
		return error;

	l99ldlh32_learn_burst_order(chip);
	error = l99ldlh32_write_settings(chip, all);
	if (error)
		return error;
	return l99ldlh32_write_levels(chip);
}

static int l99ldlh32_enter_bus_mode(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	int error;

	/* A reset since the first contact has undone what was written. */
	if (l99->was_reset)
		return -ESTALE;

	error = l99ldlh32_write(chip, L99LDLH32_CONFIG_4, L99LDLH32_BUSMODE);
	if (error)
		return error;

	/* The chip may be another one, with another timeout. */
	error = l99ldlh32_admit(chip);
	if (error)
		return error;

	l99->trigger = false;
	l99->trigger_known = true;
	l99->driving = true;
	l99ldlh32_plan_feed(chip);
	return 0;
}

/* Reports why the chip is in fail-safe, and clears WD_FAIL. Returns STATUS_3 as it was. */
static int l99ldlh32_clear_failure(struct ledbus_chip *chip, u8 first_status, u32 *status_3)
{
	struct l99ldlh32 *l99 = chip->priv;
	/* Standby wipes WD_FAIL, but a chip gets there from bus mode only through a trip. */
	bool slept = !(first_status & L99LDLH32_FS) && !l99->was_reset;
	int error;

	error = l99ldlh32_read(chip, L99LDLH32_STATUS_3, status_3);
	if (error)
		return error;

	if (l99->driving)
		ledbus_report_event(chip, *status_3 & L99LDLH32_WD_FAIL || slept ?
					  LEDBUS_FAULT_WATCHDOG : LEDBUS_FAULT_RESET);
	l99->driving = false;
	l99->was_reset = false;

	/* This comes before any write; see assumption "early-writes". */
	return l99ldlh32_clear(chip, L99LDLH32_STATUS_3, L99LDLH32_WD_FAIL);
}

/*
 * Fail-safe keeps what is written in it, such as the levels of chain 0. So a chip
 * that has been there for a while is reset, which does not show. In case it ignores
 * that (assumption "fail-safe-reset"), nothing depends on the reset.
 */
static int l99ldlh32_leave_fail_safe(struct ledbus_chip *chip, u8 first_status)
{
	bool fresh = (first_status & (L99LDLH32_FS | L99LDLH32_RSTB)) != L99LDLH32_FS;
	struct l99ldlh32 *l99 = chip->priv;
	bool half_loaded = !fresh && l99->keep_dark && l99->defaults_known;
	u32 status_3;
	bool dark;
	int error;

	error = l99ldlh32_clear_failure(chip, first_status, &status_3);
	if (error)
		return error;

	dark = !l99->always_on && !(status_3 & L99LDLH32_DIN_STATUS);
	if (chip->keep)
		ledbus_levels_adopt(chip, chip->limp_home);
	l99->keep_dark = true;

	if (!fresh)
		error = l99ldlh32_reset(chip);
	if (!error && dark && !fresh)
		error = l99ldlh32_write_darkness(chip);
	if (!error && dark)
		error = l99ldlh32_assign_chains(chip);
	if (!error && dark)
		error = l99ldlh32_enter_bus_mode(chip);
	if (!error && !half_loaded)
		error = l99ldlh32_read_defaults(chip, true);
	if (!error)
		error = l99ldlh32_load(chip, half_loaded);
	if (!error && !dark)
		error = l99ldlh32_enter_bus_mode(chip);
	return error;
}

/* A reset would show, so a chip that is found in bus mode stays there. */
static int l99ldlh32_take_over(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	u16 levels[L99LDLH32_CHANNELS] = {};
	u32 trigger;
	int error;

	l99->was_reset = false;
	error = l99ldlh32_read(chip, L99LDLH32_WD_TRIG, &trigger);
	if (error)
		return error;

	l99->trigger = trigger & 1;
	l99->trigger_known = true;
	l99->driving = true;
	error = l99ldlh32_toggle_trigger(chip);

	/* After a start that broke off, the registers are still as the reset left them. */
	if (!error && !l99->defaults_known)
		error = l99ldlh32_read_defaults(chip, l99->keep_dark);
	if (!error && chip->keep) {
		error = l99ldlh32_read_levels(chip, ledbus_all_channels(chip), levels);
		if (!error)
			ledbus_levels_adopt(chip, levels);
	}
	if (error)
		return error;
	return l99ldlh32_load(chip, true);
}

static int l99ldlh32_bring_up(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	u8 first_status;
	int error;

	error = l99ldlh32_first_contact(chip);
	if (error)
		return error;
	first_status = l99->status;

	error = l99->admitted ? 0 : l99ldlh32_admit(chip);
	if (error)
		return error;

	error = l99ldlh32_read_limp_home(chip);
	if (error)
		return error;

	if (l99->status & L99LDLH32_FS)
		error = l99ldlh32_leave_fail_safe(chip, first_status);
	else
		error = l99ldlh32_take_over(chip);
	if (error)
		return error;

	error = l99ldlh32_read_parity(chip);
	if (!error)
		error = l99ldlh32_check_status(chip);
	if (error)
		return error;
	return l99ldlh32_report(chip);
}

static int l99ldlh32_refuse_slow_host(struct ledbus_chip *chip)
{
	struct l99ldlh32_bus *wire = chip->bus->priv;

	if (!wire->refusal_logged)
		dev_err(&chip->bus->dev,
			"refused: each reply comes %u us late, so a dark chip is asleep again before it can be started; use a faster controller, or hold DIN high\n",
			ledbus_can_turnaround_us(chip->bus));
	wire->refusal_logged = true;
	return ledbus_refuse_chip(chip);
}

int l99ldlh32_start(struct ledbus_chip *chip)
{
	struct l99ldlh32_bus *wire = chip->bus->priv;
	struct l99ldlh32 *l99 = chip->priv;
	ktime_t began = ktime_get();
	bool answered;
	int error;

	error = l99ldlh32_wait_for_batch(chip);
	if (error)
		return error;

	l99->may_sleep = false;
	l99->trigger_known = false;
	error = l99ldlh32_finish(chip, l99ldlh32_bring_up(chip));
	if (!error) {
		l99->missing = false;
		l99->keep_dark = false;
		return 0;
	}

	/* It may have been awake before the wake frame, and have fallen asleep since. */
	answered = l99->status_at >= began;
	if (chip->verdict != LEDBUS_REFUSED && (answered || !l99->missing) &&
	    ++chip->stage < L99LDLH32_ATTEMPTS)
		return ledbus_continue_start(chip, wire->asleep_at);

	l99->missing = true;
	if (chip->verdict != LEDBUS_REFUSED && answered &&
	    ledbus_can_turnaround_us(chip->bus) > L99LDLH32_SLOW_US)
		return l99ldlh32_refuse_slow_host(chip);
	return error;
}
