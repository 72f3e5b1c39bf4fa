// SPDX-License-Identifier: GPL-2.0
/*
 * Taking a chip from any state into bus mode, and leaving it to itself again.
 *
 * A chip that is dark in fail-safe falls back into standby 15 ms after it woke,
 * and a further wake frame does not extend that. So chips start in batches, one
 * for each wake frame. A whole start may not fit into that time on a busy wire,
 * so such a chip enters bus mode first, still dark, and is set up there. One
 * that is lit in fail-safe stays awake, and enters bus mode last.
 */
#include <linux/delay.h>

#include "chips/l99ldlh32/l99ldlh32.h"
#include "link/can.h"

/* t_WUP is 1 ms, and the frame may have to wait for the end of another. */
#define L99LDLH32_WAKE_US	1700
/* t_STARTUP is 650 us. */
#define L99LDLH32_INIT_US	1000
/* t_STDBY */
#define L99LDLH32_STANDBY_US	15000
/* How long after waking a chip's start may begin: at first, and after a failure */
#define L99LDLH32_BATCH_US	11000
#define L99LDLH32_RETRY_US	4000
#define L99LDLH32_ATTEMPTS	3
/* The longest that a feed waits while chips wake */
#define L99LDLH32_NAP_US	250

/**
 * struct l99ldlh32_greeting - how a chip was found
 * @first_status: the status byte of its first reply, which is false after some
 *	ways into standby (section 5.1)
 * @status_3: STATUS_3
 */
struct l99ldlh32_greeting {
	u8 first_status;
	u32 status_3;
};

/* Sends a wake frame, unless the chips that the last one woke may still be up. */
int l99ldlh32_prepare(struct ledbus *bus)
{
	const struct l99ldlh32_frame *wake = &l99ldlh32_wake_frame;
	struct l99ldlh32_bus *wire = bus->priv;
	ktime_t began = ktime_get();
	int error;

	if (began < wire->asleep_at)
		return ledbus_can_check(bus);

	/* A sync frame can be owed after a stall. Unheard, it would hold up the wake frame. */
	if (ledbus_can_is_heard(bus))
		l99ldlh32_sync(bus);

	error = ledbus_can_wake(bus, wake->id, wake->data, wake->len, L99LDLH32_ID_SYNC);
	if (error)
		return error;

	/* On a slow adapter that time is over when the echo comes, and none can be spared. */
	wire->awake_at = max(ktime_add_us(began, L99LDLH32_WAKE_US), ktime_get());
	wire->asleep_at = ktime_add_us(wire->awake_at, L99LDLH32_STANDBY_US + L99LDLH32_INIT_US);
	return 0;
}

/* Returns 0 when the chip is sure to be awake for a while, if it has power. */
static int l99ldlh32_await_batch(struct ledbus_chip *chip)
{
	struct l99ldlh32_bus *wire = chip->bus->priv;
	unsigned int open_us = chip->stage ? L99LDLH32_RETRY_US : L99LDLH32_BATCH_US;
	int error = l99ldlh32_prepare(chip->bus);

	if (error)
		return error;

	/* If the core had the wire meanwhile, one frame of levels could outlast the batch. */
	while (ktime_get() < wire->awake_at) {
		usleep_range(L99LDLH32_NAP_US, L99LDLH32_NAP_US + 10);
		ledbus_serve_watchdogs(chip->bus);
	}

	if (ktime_get() > ktime_add_us(wire->awake_at, open_us))
		return ledbus_continue_start(chip, wire->asleep_at);
	return 0;
}

/* Reports why a chip that was ours is in fail-safe. */
static void l99ldlh32_report_loss(struct ledbus_chip *chip, const struct l99ldlh32_greeting *found)
{
	struct l99ldlh32 *l99 = chip->priv;
	/* Standby wipes WD_FAIL, but a chip gets there from bus mode only through a trip. */
	bool slept = !(found->first_status & L99LDLH32_FS) && !l99->was_reset;

	if (l99->driving)
		ledbus_report_event(chip, found->status_3 & L99LDLH32_WD_FAIL || slept ?
					  LEDBUS_FAULT_WATCHDOG : LEDBUS_FAULT_RESET);
	l99->driving = false;
}

/* Learns the chip's mode, its watchdog's timeout and its fail-safe levels. */
static int l99ldlh32_greet(struct ledbus_chip *chip, struct l99ldlh32_greeting *found)
{
	struct l99ldlh32 *l99 = chip->priv;
	u16 limp_home[L99LDLH32_CHANNELS];
	u32 words[L99LDLH32_BURST_WORDS];
	unsigned int channel;
	int error;

	/* This clears RSTB. Silence gets one try, but a false first reply may fail its check. */
	chip->answering = false;
	error = l99ldlh32_read_status(chip);
	if (error == -EBADMSG)
		error = l99ldlh32_read_status(chip);
	if (error)
		return error;

	found->first_status = l99->status;
	error = l99ldlh32_read(chip, L99LDLH32_FTP_STATUS_2, &l99->always_on) ?:
		l99ldlh32_read_burst(chip, L99LDLH32_STATUS_1, words);
	if (error)
		return error;

	found->status_3 = words[L99LDLH32_STATUS_3 - L99LDLH32_STATUS_1];
	WRITE_ONCE(l99->settings.watchdog_ms,
		   l99ldlh32_watchdog_ms(words[L99LDLH32_FTP_STATUS_1 - L99LDLH32_STATUS_1]));
	if (l99->status & L99LDLH32_FS)
		l99ldlh32_report_loss(chip, found);
	l99->was_reset = false;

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

/* Currents go first, so that no level ever shows above its limit. */
static int l99ldlh32_load(struct ledbus_chip *chip, bool all)
{
	return l99ldlh32_write_settings(chip, all) ?: l99ldlh32_write_levels(chip);
}

static int l99ldlh32_enter_bus_mode(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	int error;

	error = l99ldlh32_clear(chip, L99LDLH32_STATUS_3, L99LDLH32_WD_FAIL);
	if (error)
		return error;

	/* A reset since the greeting has undone what was written. */
	if (l99->was_reset)
		return -ESTALE;

	error = l99ldlh32_write(chip, L99LDLH32_CONFIG_4, L99LDLH32_BUSMODE);
	if (error)
		return error;

	l99->trigger = false;
	l99->trigger_known = true;
	l99->driving = true;
	l99ldlh32_plan_feed(chip);
	return 0;
}

static int l99ldlh32_leave_fail_safe(struct ledbus_chip *chip,
				     const struct l99ldlh32_greeting *found)
{
	struct l99ldlh32 *l99 = chip->priv;
	bool dark = !l99->always_on && !(found->status_3 & L99LDLH32_DIN_STATUS);
	int error = 0;

	if (chip->keep)
		ledbus_levels_adopt(chip, chip->limp_home);

	/*
	 * Fail-safe keeps what is written in it, such as the levels of chain 0.
	 * A reset shows nowhere, and leaves darkness and a copy of FTP. A chip
	 * that has just had one, or has just woken, needs no other.
	 */
	l99->blank = true;
	if ((found->first_status & (L99LDLH32_FS | L99LDLH32_RSTB)) == L99LDLH32_FS)
		error = l99ldlh32_write(chip, L99LDLH32_CONFIG_4, 0);
	error = error ?: l99ldlh32_join_chains(chip);
	if (!error && dark)
		error = l99ldlh32_enter_bus_mode(chip);
	if (!error)
		error = l99ldlh32_read_defaults(chip, true) ?: l99ldlh32_load(chip, false);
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

	error = l99ldlh32_read(chip, L99LDLH32_WD_TRIG, &trigger);
	if (error)
		return error;

	l99->trigger = trigger & 1;
	l99->trigger_known = true;
	l99->driving = true;
	error = l99ldlh32_toggle_trigger(chip);

	/* After a start that broke off, the registers are still as the reset left them. */
	if (!error && !l99->defaults_known)
		error = l99ldlh32_read_defaults(chip, l99->blank);
	if (!error && chip->keep) {
		error = l99ldlh32_read_levels(chip, ledbus_all_channels(chip), levels);
		if (!error)
			ledbus_levels_adopt(chip, levels);
	}
	return error ?: l99ldlh32_join_chains(chip) ?: l99ldlh32_load(chip, true);
}

static int l99ldlh32_bring_up(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	struct l99ldlh32_greeting found;
	int error;

	error = l99ldlh32_greet(chip, &found) ?: l99ldlh32_admit(chip);
	if (error)
		return error;

	error = l99->status & L99LDLH32_FS ? l99ldlh32_leave_fail_safe(chip, &found) :
					     l99ldlh32_take_over(chip);
	if (error)
		return error;

	return l99ldlh32_read_parity(chip) ?: l99ldlh32_heed_status(chip) ?: l99ldlh32_report(chip);
}

int l99ldlh32_start(struct ledbus_chip *chip)
{
	struct l99ldlh32_bus *wire = chip->bus->priv;
	struct l99ldlh32 *l99 = chip->priv;
	int error;

	error = l99ldlh32_await_batch(chip);
	if (error)
		return error;

	l99->dozing = false;
	l99->trigger_known = false;
	error = l99ldlh32_finish(chip, l99ldlh32_bring_up(chip));
	if (!error) {
		l99->missing = false;
		l99->blank = false;
		return 0;
	}

	/* It may have been awake before the wake frame, and have dropped off since. */
	if (chip->verdict != LEDBUS_REFUSED && (chip->answering || !l99->missing) &&
	    ++chip->stage < L99LDLH32_ATTEMPTS)
		return ledbus_continue_start(chip, wire->asleep_at);

	l99->missing = true;
	return error;
}

/* Chips share their standby, and each wakes from it into fail-safe. */
static bool l99ldlh32_waking_overdrives(struct ledbus *bus)
{
	struct ledbus_chip *chip;

	ledbus_for_each_chip(chip, bus)
		if (l99ldlh32_fail_safe_overdrives(chip))
			return true;
	return false;
}

int l99ldlh32_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	struct l99ldlh32 *l99 = chip->priv;
	int error;

	/* Nothing stops the watchdog. */
	if (how == LEDBUS_PARK_RETAIN)
		return -EOPNOTSUPP;

	/* Darkness in bus mode spares the LEDs, for as long as somebody serves the watchdogs. */
	if (how == LEDBUS_PARK_STANDBY && !chip->bus->host_leaving &&
	    l99ldlh32_waking_overdrives(chip->bus))
		return -EOPNOTSUPP;

	/* Standby is for the whole wire: l99ldlh32_sleep() follows. */
	if (how == LEDBUS_PARK_LIMP_HOME) {
		/* Bus mode shows the same levels, with currents that keep to their limits. */
		if (l99ldlh32_fail_safe_overdrives(chip))
			return -EOPNOTSUPP;

		error = l99ldlh32_finish(chip, l99ldlh32_write(chip, L99LDLH32_CONFIG_4, 0));
		if (error)
			return error;
	}

	l99->driving = false;
	l99->dozing = how == LEDBUS_PARK_STANDBY || !l99->always_on;
	return 0;
}

void l99ldlh32_sleep(struct ledbus *bus)
{
	struct l99ldlh32_bus *wire = bus->priv;

	if (!l99ldlh32_broadcast(bus, &l99ldlh32_sleep_frame))
		ledbus_can_drain(bus);

	wire->awake_at = 0;
	wire->asleep_at = ktime_add_us(ktime_get(), L99LDLH32_INIT_US);
}
