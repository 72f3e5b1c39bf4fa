// SPDX-License-Identifier: GPL-2.0
/*
 * Finding SA33756 chips on their wire, and starting one from any state.
 */
#include "chips/sa33756/sa33756.h"
#include "link/uart.h"

/* The wake pulse. The datasheet's text asks for 1 ms, and its register table for 600 us. */
#define SA33756_WAKE_NS		(1100 * NSEC_PER_USEC)
/* Leaves room for a feed that waits behind a request's timeout. */
#define SA33756_FEEDS_PER_TIMEOUT	3
/* The chip flags a short after ten whole PWM periods. */
#define SA33756_FAULT_PERIODS	12
/* If a silent chip's stored rate is known, the other rates are tried only every 8th time. */
#define SA33756_SEARCH_ROUNDS	8

const u32 sa33756_rates[] = { SA33756_TOP_RATE, 500000, 250000, 125000 };

/* Each rate that is tried takes wire time from the running chips. */
static bool sa33756_may_be_at(const struct sa33756 *sa, u32 rate)
{
	if (!sa->mtp_known)
		return rate == SA33756_TOP_RATE || sa->failed_starts;

	/* The chip may have been replaced by one with another rate in its MTP. */
	return rate == sa33756_rate(sa->mtp[SA33756_BAUD]) ||
	       sa->failed_starts % SA33756_SEARCH_ROUNDS == SA33756_SEARCH_ROUNDS - 1;
}

static bool sa33756_worth_trying(struct ledbus *bus, u32 rate)
{
	struct ledbus_chip *chip;

	ledbus_for_each_chip(chip, bus)
		if (!ledbus_chip_running(chip) && sa33756_may_be_at(to_sa33756(chip), rate))
			return true;
	return false;
}

/* A reset chip listens at the rate in its MTP, so send BAUD at that rate. */
static int sa33756_search_rates(struct ledbus *bus)
{
	u32 ours = ledbus_uart_described_rate(bus);
	unsigned int i;
	int error = 0;

	for (i = 0; !error && i < ARRAY_SIZE(sa33756_rates); i++) {
		if (sa33756_rates[i] == ours || !sa33756_worth_trying(bus, sa33756_rates[i]))
			continue;

		if (!sa33756_switch_rate(bus, sa33756_rates[i]))
			error = sa33756_send_byte(bus, SA33756_BROADCAST, SA33756_BAUD,
						  sa33756_baud(ours));
		error = sa33756_restore_rate(bus, error);
		to_sa33756_bus(bus)->searched_at = ktime_get();
	}
	return error;
}

/*
 * Until MULTI_EN is set, a chip may drive the shared TX line and block the others'
 * replies: assumption "multi-en". Setting it also ends limp-home, which would hide
 * a trip and change the light. So broadcast it only if no chip can be heard.
 */
static void sa33756_release_tx(struct ledbus *bus)
{
	struct ledbus_chip *chip;
	u8 value;

	ledbus_for_each_chip(chip, bus)
		if (chip->keep || !to_sa33756(chip)->failed_starts)
			if (!sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_SYSCFG0, &value, 1))
				return;

	/* Send the levels first, or a chip that leaves limp-home would show old ones. */
	ledbus_for_each_chip(chip, bus)
		if (!chip->keep && !to_sa33756(chip)->failed_starts)
			sa33756_send_blind(chip, false);
	sa33756_send_byte(bus, SA33756_BROADCAST, SA33756_SYSCFG0, sa33756_syscfg0(bus->chips[0]));
}

int sa33756_prepare(struct ledbus *bus)
{
	const struct sa33756_bus *sa_bus = to_sa33756_bus(bus);
	int error = 0;

	if (sa_bus->storing)
		return 0;

	/* Ignore an error: a port that cannot send breaks still reaches chips that are awake. */
	ledbus_uart_break(bus, SA33756_WAKE_NS);

	if (sa_bus->rate_search)
		error = sa33756_search_rates(bus);
	if (!error && !sa_bus->answered_at && bus->chip_count > 1 && ledbus_is_live(bus))
		sa33756_release_tx(bus);
	return error;
}

static int sa33756_apply(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	u16 dimmest = sa->set.short_min_brightness;
	u8 image[SA33756_IMAGE_LEN], differing;
	int error;

	if (!chip->limp_home_given)
		sa33756_inherit_limp_home(chip);

	sa33756_compose(chip, image);
	error = sa33756_load(chip, image);

	/* If only CAL_STOP_BIT is wrong, use the other marker: assumption "reset-marker". */
	differing = sa->cached[SA33756_SYSCFG2] ^ image[SA33756_SYSCFG2];
	if (error == -EIO && differing && !(differing & ~SA33756_CAL_STOP_BIT)) {
		sa->stop_bit_unreadable = true;
		sa33756_compose(chip, image);
		error = sa33756_load(chip, image);
	}

	if (!error && sa->set.clock_calibration)
		error = sa33756_calibrate(chip);
	if (error)
		return error;

	chip->coverage = (struct ledbus_coverage){
		.channels = sa33756_tested_channels(chip),
		.min_level = sa->set.pwm_invert ? 0 : dimmest,
		.max_level = SA33756_MAX_LEVEL - (sa->set.pwm_invert ? dimmest : 0),
		.settle_us = sa33756_pwm_period_ns(image[SA33756_PWMDIV]) / NSEC_PER_USEC *
			     SA33756_FAULT_PERIODS,
	};
	ledbus_set_watchdog(chip, sa33756_watchdog_ms(chip) * USEC_PER_MSEC /
			    SA33756_FEEDS_PER_TIMEOUT);
	to_sa33756_bus(chip->bus)->sync_due = true;
	return 0;
}

/* Check for a reset first: writing SYSCFG2 would hide it. */
int sa33756_configure(struct ledbus_chip *chip)
{
	int error = sa33756_verify(chip);

	return error ? error : sa33756_apply(chip);
}

/* Reads all settings. If the chip is silent, removes the possible causes and tries again. */
static int sa33756_read_config(struct ledbus_chip *chip, u8 *found)
{
	const struct sa33756 *sa = to_sa33756(chip);
	int error;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_SYSCFG0, found, SA33756_IMAGE_LEN);
	if (error != -ETIMEDOUT)
		return error;

	/* Its clock may be too far off to understand anything but a calibration. */
	if (sa->set.clock_calibration == 1)
		sa33756_calibrate(chip);

	/*
	 * In limp-home, LH_SA_SAME makes TX a fault pin, but the chip still listens. That
	 * bit shares SYSCFG1 with PARLED, and a wrong PARLED would put the current of
	 * several strings through one switch. So if PARLED is unknown, end limp-home.
	 */
	if (sa->set.parallel_strings != LEDBUS_UNSET)
		sa33756_send_byte(chip->bus, chip->address, SA33756_SYSCFG1,
				  (sa->mtp[SA33756_SYSCFG1] & SA33756_SA_FLOW) |
				  sa->set.parallel_strings);
	else if (chip->keep)
		sa33756_send_byte(chip->bus, chip->address, SA33756_SYSCFG0, sa33756_syscfg0(chip));
	else if (!sa->failed_starts)
		sa33756_send_blind(chip, false);

	return sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_SYSCFG0, found, SA33756_IMAGE_LEN);
}

/*
 * A watchdog trip may leave LHSW at 0, and end only when LHSW goes from 1 to 0:
 * assumption "limp-home-flag". So enter limp-home and leave it again. Meanwhile
 * the limp-home levels are the present ones, and the light does not change.
 */
static int sa33756_leave_hidden_limp_home(struct ledbus_chip *chip)
{
	u8 image[SA33756_IMAGE_LEN], passing[SA33756_IMAGE_LEN];
	u8 *cached = to_sa33756(chip)->cached;
	u16 dark = cached[SA33756_SYSCFG2] & SA33756_TONINVERT ? SA33756_MAX_LEVEL : 0;
	u16 lit = sa33756_flow_is_enabled(cached) ? 0 : sa33756_channels_on(cached);
	unsigned int channel;
	int error;

	memcpy(image, cached, sizeof(image));
	memcpy(passing, cached, sizeof(passing));
	passing[SA33756_LH_CONFIG] &= ~(SA33756_LHFLOW_EN | SA33756_LH_FLOW_SEL);
	passing[SA33756_LH_CONFIG] |= SA33756_LH_PS_SEL;
	for (channel = 0; channel < SA33756_CHANNELS; channel++)
		sa33756_pack(passing + SA33756_LHTON, channel, lit & BIT(channel) ?
			     sa33756_unpack(image + SA33756_TON, channel) : dark);

	error = sa33756_load(chip, passing);
	if (!error)
		error = sa33756_change(chip, SA33756_SYSCFG0, 0, SA33756_LHSW);
	if (!error)
		error = sa33756_change(chip, SA33756_SYSCFG0, SA33756_LHSW, 0);
	if (!error)
		return sa33756_load(chip, image);

	/* LHSW may be set, which the next start must not report as a trip. */
	cached[SA33756_SYSCFG0] |= SA33756_LHSW;
	return error;
}

/* Reads what the chip holds and what its MTP holds, and reports what has happened to it. */
static int sa33756_inspect(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	u8 found[SA33756_IMAGE_LEN];
	int error;

	error = sa33756_read_config(chip, found);
	sa->failed_starts = error ? sa->failed_starts + 1 : 0;
	if (!chip->index && sa->failed_starts == SA33756_SEARCH_ROUNDS &&
	    !to_sa33756_bus(chip->bus)->answered_at)
		dev_warn(&chip->bus->dev,
			 "no good reply from any chip; if power and wiring are right, the CRC may differ: ledbus scan finds the silergy,crc-* properties\n");
	if (error)
		return error;

	if (sa->mtp_known) {
		u32 cause = sa33756_lost_state_cause(chip, found);

		/* It may be another unit. If not, loading MTP has raised these flags again. */
		if (cause == LEDBUS_FAULT_RESET)
			sa->memory_errors = 0;
		ledbus_report_event(chip, cause);
	}
	memcpy(sa->cached, found, sizeof(found));

	/* Somebody may have programmed the chip, or swapped it, while it was away. */
	error = sa33756_read(chip, SA33756_IN_MTP, 0, found, SA33756_IMAGE_LEN);
	if (error)
		return error;

	memcpy(sa->mtp, found, sizeof(found));
	sa->mtp_known = true;
	sa33756_inherit(chip);
	return 0;
}

int sa33756_start(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	bool limping;
	int error;

	error = sa33756_inspect(chip);
	if (error)
		return error;

	limping = sa->cached[SA33756_SYSCFG0] & SA33756_LHSW;
	sa->maybe_tripped = false;

	if (chip->keep)
		sa33756_adopt_levels(chip);

	/* Do not report CRC errors from before this start. */
	sa->heard_wrong_rate = true;

	error = sa33756_change(chip, SA33756_SYSCFG0, SA33756_ACKEN, 0);
	if (!error)
		error = sa33756_apply(chip);
	/* If LHSW was set, sa33756_apply() has taken it from 1 to 0 already. */
	if (!error && !limping)
		error = sa33756_leave_hidden_limp_home(chip);
	if (error)
		return error;

	sa33756_begin_audit(chip);
	ledbus_levels_sent(chip, ledbus_all_channels(chip));
	ledbus_levels_confirmed(chip, ledbus_all_channels(chip));
	return 0;
}
