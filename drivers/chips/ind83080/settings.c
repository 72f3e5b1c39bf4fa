// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's settings, and what they make the registers hold.
 */
#include "chips/ind83080/ind83080.h"

/* Three feeds in a row may be lost. */
#define IND83080_FEEDS_PER_TIMEOUT	4

/*
 * Each list is in the order of its field's codes. The frequencies are worked out
 * from the clock; the datasheet prints 304 for 305.
 */
static const u32 ind83080_pwm_hz[] = {
	2441, 1221, 814, 610, 488, 407, 349, 305, 271, 244, 222, 203, 188, 174, 163, 153
};

static const u32 ind83080_phase_shifts[] = { 64, 128, 256, 341 };
static const u32 ind83080_deglitch_us[] = { 32, 64, 128, 256 };
static const u32 ind83080_watchdog_ms[] = { 8, 16, 32, 65, 131, 262, 524, 1048 };

static unsigned int ind83080_pwm_freq_sel(const struct ind83080 *ind)
{
	return ledbus_nearest(ind83080_pwm_hz, ARRAY_SIZE(ind83080_pwm_hz), ind->pwm_hz);
}

static unsigned int ind83080_fphase_sel(const struct ind83080 *ind)
{
	return ledbus_nearest(ind83080_phase_shifts, ARRAY_SIZE(ind83080_phase_shifts),
			      ind->phase_shift);
}

static unsigned int ind83080_sel_sc_dgh(const struct ind83080 *ind)
{
	return ledbus_nearest(ind83080_deglitch_us, ARRAY_SIZE(ind83080_deglitch_us),
			      ind->deglitch_us);
}

static unsigned int ind83080_timeout_sel(const struct ind83080 *ind)
{
	return ledbus_nearest(ind83080_watchdog_ms, ARRAY_SIZE(ind83080_watchdog_ms),
			      ind->watchdog_ms);
}

const struct ledbus_setting ind83080_bus_settings[] = {
	LEDBUS_CRC16_SETTINGS("indie", offsetof(struct ind83080_bus, crc)),
	{
		.name = "reply_delay_bits", .property = "indie,reply-delay-bits",
		LEDBUS_RANGE(0, 7), .fallback = 2,
		.offset = offsetof(struct ind83080_bus, reply_delay),
	}, {
		.name = "rate_search", .property = "indie,rate-search",
		.type = LEDBUS_FLAG, .fallback = 1,
		.offset = offsetof(struct ind83080_bus, rate_search),
	}, {
		.name = "silent_standby", .property = "indie,silent-standby",
		.type = LEDBUS_FLAG, .fallback = 1,
		.offset = offsetof(struct ind83080_bus, silent_standby),
	},
	{ }
};

const struct ledbus_setting ind83080_chip_settings[] = {
	{
		.name = "pwm_frequency", .property = "pwm-frequency",
		LEDBUS_NEAREST_OF(ind83080_pwm_hz), .fallback = LEDBUS_UNSET,
		.offset = offsetof(struct ind83080, pwm_hz),
	}, {
		.name = "phase_shift_counts", .property = "indie,phase-shift-counts",
		LEDBUS_ONE_OF(ind83080_phase_shifts), .fallback = 256,
		.offset = offsetof(struct ind83080, phase_shift),
	}, {
		.name = "short_deglitch_us", .property = "indie,short-deglitch-us",
		LEDBUS_ONE_OF(ind83080_deglitch_us), .fallback = 128,
		.offset = offsetof(struct ind83080, deglitch_us),
	}, {
		.name = "watchdog_ms", .property = "watchdog-timeout-ms",
		LEDBUS_NEAREST_OF(ind83080_watchdog_ms), .fallback = 1048,
		.offset = offsetof(struct ind83080, watchdog_ms),
	},
	{ }
};

const char *ind83080_check_settings(struct ledbus_chip *chip)
{
	u32 packet_ns = ind83080_bits_ns(chip->bus, ind83080_packet_bits(IND83080_MAX_DATA));
	const struct ind83080 *ind = chip->priv;

	if (ind->watchdog_ms * NSEC_PER_MSEC < 2 * packet_ns)
		return "the watchdog could trip within a packet; raise it or current-speed";
	return NULL;
}

/* The frequency may be low by 1.6% (datasheet 4.4). */
ktime_t ind83080_period_at_most(unsigned int pwm_freq_sel)
{
	u32 ns = ind83080_period_ns(pwm_freq_sel);

	return ns + ns / 50;
}

/* The longest that a chip's PWM period lasts, once it is configured */
ktime_t ind83080_period(const struct ledbus_chip *chip)
{
	return ind83080_period_at_most(ind83080_pwm_freq_sel(chip->priv));
}

static struct ind83080_field ind83080_pwm_field(const struct ind83080 *ind)
{
	return (struct ind83080_field){
		.address = IND83080_PWM_CTRL,
		.mask = IND83080_CODE_MANU_UPDATE | IND83080_PWM_FREQ_SEL | IND83080_FPHASE_SEL,
		.value = FIELD_PREP(IND83080_CODE_MANU_UPDATE, IND83080_MANUAL) |
			 FIELD_PREP(IND83080_PWM_FREQ_SEL, ind83080_pwm_freq_sel(ind)) |
			 FIELD_PREP(IND83080_FPHASE_SEL, ind83080_fphase_sel(ind)),
	};
}

struct ind83080_field ind83080_wanted(struct ledbus_chip *chip, enum ind83080_field_id which)
{
	const struct ind83080 *ind = chip->priv;

	switch (which) {
	case IND83080_FIELD_ELINS:
		return ind83080_elins_field(chip->bus);
	case IND83080_FIELD_WATCHDOG:
		return (struct ind83080_field){
			.address = IND83080_WDT_CTRL,
			.mask = IND83080_TIMEOUT_SEL,
			.value = ind83080_timeout_sel(ind),
			.extra = IND83080_WDT_UPDATE,
		};
	case IND83080_FIELD_PWM:
		return ind83080_pwm_field(ind);
	case IND83080_FIELD_DEGLITCH:
		return (struct ind83080_field){
			.address = IND83080_FLAG_OV_SC,
			.mask = IND83080_SEL_SC_DGH,
			.value = FIELD_PREP(IND83080_SEL_SC_DGH, ind83080_sel_sc_dgh(ind)),
		};
	case IND83080_FIELD_ADC_TIMING:
		return ind83080_adc_timing;
	case IND83080_FIELD_ADC_SEQUENCE:
		return ind83080_adc_sequence;
	case IND83080_FIELD_ADC:
		return ind83080_adc_control;
	case IND83080_FIELD_MODE:
		return (struct ind83080_field){
			.address = IND83080_SYS_CFG,
			.mask = IND83080_EN_TS_CFG | IND83080_WORK_MODE,
			.value = IND83080_EN_TS_CFG |
				 FIELD_PREP(IND83080_WORK_MODE, ind83080_is_smart(chip)),
			/* See assumption "update-shadow". */
			.extra = IND83080_UPDATE_SHADOW,
		};
	default:
		return (struct ind83080_field){
			.address = IND83080_ENA_REQ_STS,
			.mask = IND83080_FORCE_INACTIVE | IND83080_ENA_REQ,
			.value = IND83080_ENA_REQ,
		};
	}
}

int ind83080_apply(struct ledbus_chip *chip, enum ind83080_field_id which)
{
	return ind83080_ensure(chip, ind83080_wanted(chip, which));
}

/* Unless the user has chosen a frequency, use the one that the chip has now. */
int ind83080_inherit_frequency(struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	u32 ctrl;
	int error;

	error = ind83080_get(chip, IND83080_PWM_CTRL, IND83080_PWM_FREQ_SEL, &ctrl);
	if (!error)
		ledbus_setting_inherit(chip, &ind->pwm_hz,
				       ind83080_pwm_hz[FIELD_GET(IND83080_PWM_FREQ_SEL, ctrl)]);
	return error;
}

/* Writes every field except for the mode and the outputs. */
int ind83080_apply_settings(struct ledbus_chip *chip)
{
	struct ind83080 *ind = chip->priv;
	enum ind83080_field_id which;
	int error = 0;

	for (which = 0; !error && which < IND83080_FIELD_MODE; which++)
		error = ind83080_apply(chip, which);
	if (error)
		return error;

	ledbus_set_watchdog(chip, ind->watchdog_ms * USEC_PER_MSEC / IND83080_FEEDS_PER_TIMEOUT);
	chip->coverage.min_level = ind83080_least_testable(ind83080_pwm_freq_sel(ind),
							   ind->deglitch_us);
	chip->coverage.max_level = IND83080_MAX_WIDTH;
	/* A period for a width to take effect, one to test it, and one to spare */
	chip->coverage.settle_us = ktime_to_us(3 * ind83080_period(chip));
	return 0;
}
