// SPDX-License-Identifier: GPL-2.0
/*
 * Silergy SA33756: a matrix controller with 16 bypass switches, on a UART.
 *
 * This file finds, starts and parks the chips.
 */
#include <linux/module.h>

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

static const u32 sa33756_rates[] = { SA33756_TOP_RATE, 500000, 250000, 125000 };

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

/* Wakes the chips. A reset chip listens at the rate in its MTP, so send BAUD at that rate. */
static int sa33756_prepare(struct ledbus *bus)
{
	u32 ours = ledbus_uart_described_rate(bus);
	unsigned int i;
	int error = 0;

	if (to_sa33756_bus(bus)->storing)
		return 0;

	/* Ignore an error: a port that cannot send breaks still reaches chips that are awake. */
	ledbus_uart_break(bus, SA33756_WAKE_NS);

	for (i = 0; !error && i < ARRAY_SIZE(sa33756_rates); i++) {
		if (sa33756_rates[i] == ours || !sa33756_worth_trying(bus, sa33756_rates[i]))
			continue;

		if (!sa33756_switch_rate(bus, sa33756_rates[i]))
			error = sa33756_send_byte(bus, SA33756_BROADCAST, SA33756_BAUD,
						  sa33756_baud(ours));
		error = sa33756_restore_rate(bus, error);
	}
	return error;
}

static int sa33756_apply(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	u8 image[SA33756_IMAGE_LEN];
	int error;

	if (!chip->limp_home_given)
		sa33756_inherit_limp_home(chip);

	sa33756_compose(chip, image);
	error = sa33756_load(chip, image);
	if (!error && sa->set.clock_calibration)
		error = sa33756_calibrate(chip);
	if (error)
		return error;

	chip->coverage = (struct ledbus_coverage){
		.channels = sa33756_tested_channels(chip),
		.min_level = !sa->set.pwm_invert,
		.max_level = SA33756_MAX_LEVEL - sa->set.pwm_invert,
		.settle_us = sa33756_pwm_period_ns(image[SA33756_PWMDIV]) / NSEC_PER_USEC *
			     SA33756_FAULT_PERIODS,
	};
	ledbus_set_watchdog(chip, sa33756_watchdog_ms(chip) * USEC_PER_MSEC /
			    SA33756_FEEDS_PER_TIMEOUT);
	to_sa33756_bus(chip->bus)->sync_due = true;
	return 0;
}

/* Check for a reset first: writing SYSCFG2 would hide it. */
static int sa33756_configure(struct ledbus_chip *chip)
{
	int error = sa33756_verify(chip);

	return error ? error : sa33756_apply(chip);
}

/* Reads all settings. If the chip is silent, removes two possible causes and tries again. */
static int sa33756_read_config(struct ledbus_chip *chip, u8 *found)
{
	const struct sa33756_settings *set = &to_sa33756(chip)->set;
	u8 parled = set->parallel_strings == LEDBUS_UNSET ? 0 : set->parallel_strings;
	int error;

	error = sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_SYSCFG0, found, SA33756_IMAGE_LEN);
	if (error != -ETIMEDOUT)
		return error;

	/* Its clock may be too far off to understand anything but a calibration. */
	if (set->clock_calibration == 1)
		sa33756_calibrate(chip);

	/* In limp-home, LH_SA_SAME makes TX a fault pin; the chip still listens. */
	sa33756_send_byte(chip->bus, chip->address, SA33756_SYSCFG1, parled);
	return sa33756_read(chip, SA33756_IN_REGISTERS, SA33756_SYSCFG0, found, SA33756_IMAGE_LEN);
}

static int sa33756_start(struct ledbus_chip *chip)
{
	struct sa33756 *sa = to_sa33756(chip);
	u8 found[SA33756_IMAGE_LEN];
	int error;

	error = sa33756_read_config(chip, found);
	sa->failed_starts = error ? sa->failed_starts + 1 : 0;
	if (error)
		return error;

	if (sa->mtp_known)
		ledbus_report_event(chip, sa33756_lost_state_cause(chip, found));
	memcpy(sa->cached, found, sizeof(found));

	/* Somebody may have programmed the chip, or swapped it, while it was away. */
	error = sa33756_read(chip, SA33756_IN_MTP, 0, found, SA33756_IMAGE_LEN);
	if (error)
		return error;

	memcpy(sa->mtp, found, sizeof(found));
	sa->mtp_known = true;
	sa33756_inherit(chip);

	if (chip->keep)
		sa33756_adopt_levels(chip);

	/* Do not report CRC errors from before this start. */
	sa->heard_wrong_rate = true;

	error = sa33756_change(chip, SA33756_SYSCFG0, SA33756_ACKEN, 0);
	if (!error)
		error = sa33756_apply(chip);
	if (error)
		return error;

	sa33756_begin_audit(chip);
	ledbus_levels_sent(chip, ledbus_all_channels(chip));
	ledbus_levels_confirmed(chip, ledbus_all_channels(chip));
	return 0;
}

static int sa33756_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	if (how == LEDBUS_PARK_LIMP_HOME)
		return sa33756_change(chip, SA33756_SYSCFG0, 0, SA33756_LHSW);

	/* Stop the watchdog, since no more packets will come. */
	return sa33756_change(chip, SA33756_SYSCFG0, SA33756_CMWEN, 0);
}

static void sa33756_sleep(struct ledbus *bus)
{
	struct ledbus_chip *chip;

	if (!to_sa33756_bus(bus)->sleep_in_standby)
		return;

	if (!ledbus_uart_can_break(bus)) {
		dev_warn_ratelimited(&bus->dev,
				     "the chips stay awake, because this port could not wake them; clear sleep_in_standby\n");
		return;
	}

	ledbus_for_each_chip(chip, bus)
		if (ledbus_chip_parked(chip))
			sa33756_send_byte(bus, chip->address, SA33756_SLEEP, 1);
	ledbus_uart_drain(bus);
}

/* LHTON has the same ten bits as TON, so nothing is rounded. */
static u16 sa33756_round_limp_home(const struct ledbus_chip *chip, u16 level)
{
	return level;
}

static int sa33756_init(struct ledbus *bus)
{
	struct sa33756_bus *wire = to_sa33756_bus(bus);

	/* A sleeping chip lights all its LEDs for as long as they have current. */
	if (wire->sleep_in_standby == LEDBUS_UNSET)
		wire->sleep_in_standby = bus->leds_switched;
	return 0;
}

static const struct ledbus_ops sa33756_ops = {
	.init = sa33756_init,
	.check_settings = sa33756_check_settings,
	.prepare = sa33756_prepare,
	.start = sa33756_start,
	.configure = sa33756_configure,
	.begin_frame = sa33756_begin_frame,
	.send_levels = sa33756_send_levels,
	.read_levels = sa33756_read_levels,
	.poll = sa33756_poll,
	.verify = sa33756_verify,
	.feed = sa33756_verify,
	.park = sa33756_park,
	.sleep = sa33756_sleep,
	.round_limp_home = sa33756_round_limp_home,
	.read_sensor = sa33756_read_sensor,
	.write_sensor = sa33756_write_sensor,
	.read_register = sa33756_read_register,
	.write_register = sa33756_write_register,
	.raw = ledbus_uart_raw,
};

static const struct ledbus_type sa33756_type = {
	.name = "sa33756",
	.ops = &sa33756_ops,
	.channels = SA33756_CHANNELS,
	.max_level = SA33756_MAX_LEVEL,
	.max_address = SA33756_MAX_ADDRESS,
	.bypass = true,
	.bus_priv_size = sizeof(struct sa33756_bus),
	.chip_priv_size = sizeof(struct sa33756),
	.bus_settings = sa33756_bus_settings,
	.chip_settings = sa33756_chip_settings,
	.bus_hw_effects = sa33756_bus_hw_effects,
	.chip_hw_effects = sa33756_chip_hw_effects,
	.sensors = sa33756_sensors,
	.registers = sa33756_registers,
	.nvm = &sa33756_nvm_ops,
};

static const struct ledbus_uart_variant sa33756_variant = {
	.type = &sa33756_type,
	.rates = sa33756_rates,
	.rate_count = ARRAY_SIZE(sa33756_rates),
	.default_rate = SA33756_TOP_RATE,
};

static const struct of_device_id sa33756_ids[] = {
	{ .compatible = "silergy,sa33756", .data = &sa33756_variant },
	{ }
};
MODULE_DEVICE_TABLE(of, sa33756_ids);

static struct ledbus_uart_driver sa33756_driver = {
	.name = "leds-sa33756",
	.ids = sa33756_ids,
};
module_ledbus_uart_driver(sa33756_driver);

MODULE_ALIAS("platform:leds-sa33756");
MODULE_DESCRIPTION("Silergy SA33756 LED matrix controller");
MODULE_LICENSE("GPL");
