// SPDX-License-Identifier: GPL-2.0
/*
 * The MAX25608's settings, and the register values that they stand for.
 */
#include "chips/max25608/max25608.h"

#define MAX25608_PHASES			256
#define MAX25608_RESET_LOW_DUTY_TH	0x10
#define MAX25608_FEEDS_PER_TIMEOUT	3
/* Levels are seldom read back while frames stream: the polls' audit is cheaper. */
#define MAX25608_CHECK_MS		10000

/* These three are in the order of their codes. No table gives a time for LED_SLEW's default. */
static const u32 max25608_slews_us[] = { 160, 81, 48, 26, 17, 10, 5, 0 };
static const u32 max25608_voth_mv[] = { 14000, 9330 };
static const u32 max25608_vsth_mv[] = { 1400, 3600, 4000, 5500, 6000, 6600, 7200, 7700 };

/* From code 8. The shorter ones would trip during the silence that a deaf chip needs. */
#define MAX25608_FIRST_WATCHDOG		8
static const u32 max25608_watchdogs_ms[] = { 50, 100, 200, 500, 1000, 2000, 5000 };

static const char * const max25608_off_on[] = { "off", "on" };

#define max25608_code(table, value)	ledbus_nearest(table, ARRAY_SIZE(table), value)

static u32 max25608_clock_hz(const struct ledbus_chip *chip)
{
	const struct max25608 *state = chip->priv;

	return READ_ONCE(state->settings.clock_input_hz) ?: MAX25608_OSCILLATOR_HZ;
}

static u32 max25608_achieved_pwm(const struct ledbus_chip *chip, u32 hz)
{
	u32 clock_hz = max25608_clock_hz(chip);
	int div = max25608_divider(clock_hz, hz);

	/* sysfs may read a new clock just before check_settings() refuses it. */
	return div < 0 ? hz : max25608_pwm_hz(clock_hz, div);
}

static u32 max25608_achieved_watchdog(const struct ledbus_chip *chip, u32 ms)
{
	return ms ? max25608_watchdogs_ms[max25608_code(max25608_watchdogs_ms, ms)] : 0;
}

const struct ledbus_setting max25608_bus_settings[] = {
	{
		.name = "ignore_reply_crc",
		.property = "maxim,ignore-reply-crc",
		.type = LEDBUS_FLAG,
		.offset = offsetof(struct max25608_bus, ignore_reply_crc),
	}, {
		.name = "fade_bit_inverted",
		.property = "maxim,fade-bit-inverted",
		.type = LEDBUS_FLAG,
		.offset = offsetof(struct max25608_bus, fade_bit_inverted),
	},
	{}
};

#define MAX25608_SETTING(member, its_property, ...) {		\
	.name = #member,					\
	.property = its_property,				\
	.offset = offsetof(struct max25608, settings.member),	\
	__VA_ARGS__						\
}

const struct ledbus_setting max25608_chip_settings[] = {
	MAX25608_SETTING(pwm_frequency, "pwm-frequency",
			 LEDBUS_RANGE(MAX25608_MIN_PWM_HZ, MAX25608_MAX_PWM_HZ),
			 .fallback = MAX25608_MAX_PWM_HZ, .achieved = max25608_achieved_pwm),
	MAX25608_SETTING(clock_input_hz, "maxim,clock-input-hz",
			 LEDBUS_RANGE(0, MAX25608_MAX_CLKIN_HZ)),
	MAX25608_SETTING(clock_output, "maxim,clock-output", .type = LEDBUS_FLAG),
	MAX25608_SETTING(phase_shift, "maxim,phase-shift", LEDBUS_RANGE(0, MAX25608_PHASES - 1),
			 .fallback = LEDBUS_UNSET, .per_channel = true),
	MAX25608_SETTING(parallel_with, "maxim,parallel-with",
			 LEDBUS_RANGE(0, MAX25608_CHANNELS - 1), .fallback = LEDBUS_UNSET,
			 .per_channel = true),
	MAX25608_SETTING(slew_us, "maxim,slew-us", LEDBUS_ONE_OF(max25608_slews_us)),
	MAX25608_SETTING(open_threshold_mv, "maxim,open-threshold-millivolt",
			 LEDBUS_ONE_OF(max25608_voth_mv), .fallback = 14000),
	MAX25608_SETTING(short_threshold_mv, "maxim,short-threshold-millivolt",
			 LEDBUS_ONE_OF(max25608_vsth_mv), .fallback = 1400, .per_channel = true),
	MAX25608_SETTING(short_min_brightness, "maxim,short-min-brightness",
			 LEDBUS_RANGE(0, MAX25608_MAX_LEVEL),
			 .fallback = MAX25608_RESET_LOW_DUTY_TH),
	MAX25608_SETTING(bypassed_channels, "maxim,bypassed-channels",
			 LEDBUS_SET_OF(MAX25608_CHANNELS)),
	MAX25608_SETTING(thermal_shutdown_leds, "maxim,thermal-shutdown-leds",
			 LEDBUS_WORDS(max25608_off_on)),
	MAX25608_SETTING(watchdog_ms, "watchdog-timeout-ms", LEDBUS_RANGE(0, 5000),
			 .achieved = max25608_achieved_watchdog),
	MAX25608_SETTING(mask_channels, "maxim,mask-channels", LEDBUS_SET_OF(MAX25608_CHANNELS)),
	MAX25608_SETTING(mask_open, "maxim,mask-open", .type = LEDBUS_FLAG),
	MAX25608_SETTING(mask_short, "maxim,mask-short", .type = LEDBUS_FLAG),
	MAX25608_SETTING(mask_thermal_warning, "maxim,mask-thermal-warning", .type = LEDBUS_FLAG),
	MAX25608_SETTING(mask_charge_pump, "maxim,mask-charge-pump", .type = LEDBUS_FLAG),
	MAX25608_SETTING(mask_communication, "maxim,mask-communication", .type = LEDBUS_FLAG),
	MAX25608_SETTING(mask_reference, "maxim,mask-reference", .type = LEDBUS_FLAG),
	{}
};

/* By default the phases are spread evenly, as at power-on, and no channel follows another. */
int max25608_init(struct ledbus *bus)
{
	struct ledbus_chip *chip;
	unsigned int channel;

	bus->check_ms = MAX25608_CHECK_MS;

	ledbus_for_each_chip(chip, bus) {
		struct max25608 *state = chip->priv;
		struct max25608_settings *set = &state->settings;

		for (channel = 0; channel < MAX25608_CHANNELS; channel++) {
			if (set->phase_shift[channel] == LEDBUS_UNSET)
				set->phase_shift[channel] =
					channel * MAX25608_PHASES / MAX25608_CHANNELS;
			if (set->parallel_with[channel] == LEDBUS_UNSET)
				set->parallel_with[channel] = channel;
		}
	}
	return 0;
}

const char *max25608_check_settings(struct ledbus_chip *chip)
{
	const struct max25608 *state = chip->priv;
	unsigned int channel;

	if (max25608_divider(max25608_clock_hz(chip), MAX25608_MAX_PWM_HZ) < 0)
		return "a clock input below 819200 Hz cannot give the lowest PWM frequency, 100 Hz";

	for (channel = 0; channel < MAX25608_CHANNELS; channel++) {
		unsigned int leader = max25608_leader(chip, channel);

		if (max25608_leader(chip, leader) != leader)
			return "a channel that others are parallel with has to name itself";
		if (leader != channel &&
		    (chip->playing | state->fades.group) & (BIT(leader) | BIT(channel)))
			return "the chip is fading one of those channels; stop that first";
	}
	return NULL;
}

u16 max25608_round_limp_home(const struct ledbus_chip *chip, u16 level)
{
	return level > MAX25608_MAX_LEVEL / 2 ? MAX25608_MAX_LEVEL : 0;
}

static void max25608_compose_outputs(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	const struct max25608_settings *set = &state->settings;
	u32 clock_hz = max25608_clock_hz(chip);
	unsigned int channel, div = max25608_divider(clock_hz, set->pwm_frequency);
	u16 *regs = state->regs;

	state->period_us = max25608_period_us(clock_hz, div);
	regs[MAX25608_CNFG_GEN_1] =
		FIELD_PREP(MAX25608_VOTH, max25608_code(max25608_voth_mv, set->open_threshold_mv)) |
		FIELD_PREP(MAX25608_LED_SLEW, max25608_code(max25608_slews_us, set->slew_us)) |
		FIELD_PREP(MAX25608_DIV, div) |
		FIELD_PREP(MAX25608_CLKIN, set->clock_input_hz != 0) |
		FIELD_PREP(MAX25608_CLKOUT, set->clock_output);

	state->driven = 0;
	state->paralleled = 0;
	regs[MAX25608_CNFG_OPEN_OVRD] = 0;
	for (channel = 0; channel < MAX25608_CHANNELS; channel++) {
		unsigned int leader = max25608_leader(chip, channel);

		regs[MAX25608_PSFT(channel)] = set->phase_shift[leader];
		if (set->bypassed_channels & BIT(leader))
			regs[MAX25608_CNFG_OPEN_OVRD] |= BIT(channel);
		if (chip->used & BIT(leader))
			state->driven |= BIT(channel);
		if (leader != channel)
			state->paralleled |= BIT(leader) | BIT(channel);
	}
	regs[MAX25608_CNFG_GROUPA] = state->driven;
}

static void max25608_compose_tests(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	const struct max25608_settings *set = &state->settings;
	/* A short is looked for only once the switch has finished slewing. */
	u32 slewed = set->slew_us * (MAX25608_MAX_LEVEL + 1) / state->period_us + 1;
	unsigned int channel;
	u16 *regs = state->regs;

	memset16(&regs[MAX25608_CNFG_GEN_2], 0, 3);
	for (channel = 0; channel < MAX25608_CHANNELS; channel++) {
		u32 mv = set->short_threshold_mv[max25608_leader(chip, channel)];

		regs[MAX25608_VSTH_REG(channel)] |= max25608_code(max25608_vsth_mv, mv) <<
						    channel % 4 * 3;
	}

	regs[MAX25608_LOW_DUTY_TH] = set->short_min_brightness;
	regs[MAX25608_CNFG_MSK_LED] = set->mask_channels | (MAX25608_ALL_CHANNELS & ~chip->used);
	regs[MAX25608_CNFG_MSK_GEN] =
		FIELD_PREP(MAX25608_TH_SHDN_ACT, set->thermal_shutdown_leds) |
		FIELD_PREP(MAX25608_MSK_UART_ERR, set->mask_communication) |
		FIELD_PREP(MAX25608_MSK_OPEN_LED, set->mask_open) |
		FIELD_PREP(MAX25608_MSK_SHORT_LED, set->mask_short) |
		FIELD_PREP(MAX25608_MSK_CP_RDY_N, set->mask_charge_pump) |
		FIELD_PREP(MAX25608_MSK_RADC_ERR, set->mask_reference) |
		FIELD_PREP(MAX25608_MSK_TH_WARN, set->mask_thermal_warning);

	chip->coverage.min_level = max(set->short_min_brightness, slewed);
	chip->coverage.max_level = MAX25608_MAX_LEVEL - 1;
	chip->coverage.settle_us = 2 * state->period_us;
}

static void max25608_compose_fail_safe(struct ledbus_chip *chip)
{
	struct max25608 *state = chip->priv;
	u32 ms = max25608_achieved_watchdog(chip, state->settings.watchdog_ms);
	u32 code = ms ? MAX25608_FIRST_WATCHDOG + max25608_code(max25608_watchdogs_ms, ms) : 0;
	u16 levels[MAX25608_CHANNELS], closed = 0;
	unsigned int channel;

	/* The chip's default is all on, which is too much for an LED that has a limit. */
	for (channel = 0; channel < MAX25608_CHANNELS; channel++) {
		bool on = chip->limp_home_given ? chip->limp_home[channel] :
			  chip->top[channel] == MAX25608_MAX_LEVEL;

		levels[channel] = on ? MAX25608_MAX_LEVEL : 0;
	}
	for (channel = 0; channel < MAX25608_CHANNELS; channel++)
		if (!levels[max25608_leader(chip, channel)])
			closed |= BIT(channel);
	ledbus_report_limp_home(chip, levels);

	state->regs[MAX25608_CNFG_WATCHDOG] = closed;
	state->regs[MAX25608_CNFG_UART] = FIELD_PREP(MAX25608_WATCHDOG, code) |
					  FIELD_PREP(MAX25608_CID, max25608_cid(chip));
	ledbus_set_watchdog(chip, ms * (u32)USEC_PER_MSEC / MAX25608_FEEDS_PER_TIMEOUT);
}

/* Works out the registers from the settings, and tells the core what follows from them. */
void max25608_compose(struct ledbus_chip *chip)
{
	max25608_compose_outputs(chip);
	max25608_compose_tests(chip);
	max25608_compose_fail_safe(chip);
}
