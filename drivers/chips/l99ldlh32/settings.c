// SPDX-License-Identifier: GPL-2.0
/*
 * The settings and currents, and the registers that hold them.
 *
 * Settings that describe the board, such as the frequency, thresholds and currents,
 * default to what FTP holds. The others have defaults of their own, because a new
 * chip's FTP would keep the LEDs dark and their faults hidden.
 */
#include <linux/bitfield.h>

#include "chips/l99ldlh32/l99ldlh32.h"

#define L99LDLH32_AT(member)	offsetof(struct l99ldlh32, settings.member)

/* Each list is in the order of its codes. */
static const u32 l99ldlh32_frequencies[] = { 200, 300, 400, 500, 700, 1000, 1200, 1400 };
static const u32 l99ldlh32_ditherings[] = { 0, 15, 32, 50, 65, 78, 97, 115 };
static const u32 l99ldlh32_phases[] = { 0, 15, 30, 45, 60, 75, 90, 105 };
static const u32 l99ldlh32_blankings[] = { 50, 100, 150, 200 };
static const u32 l99ldlh32_deratings[] = { 55, 60, 65, 70, 80, 90, 95, 100 };
static const u32 l99ldlh32_short_thresholds[] = {
	314, 628, 942, 1256, 1570, 1884, 2198, 2512, 2826, 3140, 3454, 3768, 4082, 4396, 4710, 5024
};

static const char * const l99ldlh32_directions[] = { "output", "input" };
static const char * const l99ldlh32_references[] = { "on", "off" };
static const char * const l99ldlh32_reactions[] = {
	[L99LDLH32_GROUP_OFF] = "group-off",
	[L99LDLH32_OTHERS_STAY_ON] = "others-stay-on",
};

static u32 l99ldlh32_power_good_achieved(const struct ledbus_chip *chip, u32 millivolt)
{
	return l99ldlh32_power_good_millivolt(l99ldlh32_power_good_code(millivolt));
}

#define L99LDLH32_SETTING(_name, _property, member, _fallback, ...)			\
	{ .name = (_name), .property = (_property), .offset = L99LDLH32_AT(member),	\
	  .fallback = (_fallback), __VA_ARGS__ }

const struct ledbus_setting l99ldlh32_settings[] = {
	L99LDLH32_SETTING("pwm_frequency", "pwm-frequency", pwm_frequency, LEDBUS_UNSET,
			  LEDBUS_NEAREST_OF(l99ldlh32_frequencies)),
	L99LDLH32_SETTING("global_dimming", "st,global-dimming", global_dimming, 255,
			  LEDBUS_RANGE(0, 255)),
	L99LDLH32_SETTING("output_delay", "st,output-delay", output_delay, LEDBUS_UNSET,
			  .type = LEDBUS_FLAG),
	L99LDLH32_SETTING("dithering_permille", "st,dithering-permille", dithering_permille,
			  LEDBUS_UNSET, LEDBUS_ONE_OF(l99ldlh32_ditherings)),
	L99LDLH32_SETTING("sync_direction", "st,sync-direction", sync_direction, LEDBUS_UNSET,
			  LEDBUS_WORDS(l99ldlh32_directions)),
	L99LDLH32_SETTING("sync_phase_us", NULL, sync_phase_us, LEDBUS_UNSET,
			  LEDBUS_ONE_OF(l99ldlh32_phases), .read_only = true),
	L99LDLH32_SETTING("watchdog_ms", NULL, watchdog_ms, LEDBUS_UNSET,
			  LEDBUS_RANGE(25, 200), .read_only = true),

	/* Only mapped channels obey the global dimming and reach the FAULT pin. */
	L99LDLH32_SETTING("din_channels", "st,din-channels", din_channels, U32_MAX,
			  LEDBUS_SET_OF(L99LDLH32_CHANNELS)),
	L99LDLH32_SETTING("din_override", "st,din-override", din_override, 0, .type = LEDBUS_FLAG),

	L99LDLH32_SETTING("short_detection", "st,short-detection", short_detection, 1,
			  .type = LEDBUS_FLAG),
	L99LDLH32_SETTING("open_to_fault_pin", "st,open-to-fault-pin", open_to_fault_pin, 1,
			  .type = LEDBUS_FLAG),
	L99LDLH32_SETTING("short_to_fault_pin", "st,short-to-fault-pin", short_to_fault_pin, 1,
			  .type = LEDBUS_FLAG),
	L99LDLH32_SETTING("power_good_mv", "st,power-good-millivolt", power_good_mv, LEDBUS_UNSET,
			  LEDBUS_RANGE(L99LDLH32_MIN_POWER_GOOD_MV, L99LDLH32_MAX_POWER_GOOD_MV),
			  .achieved = l99ldlh32_power_good_achieved),
	L99LDLH32_SETTING("derating_start_celsius", "st,derating-start-celsius",
			  derating_start_celsius, LEDBUS_UNSET, LEDBUS_ONE_OF(l99ldlh32_deratings)),
	L99LDLH32_SETTING("pre_regulator_reference", "st,pre-regulator-reference",
			  pre_regulator_reference, LEDBUS_UNSET,
			  LEDBUS_WORDS(l99ldlh32_references)),

	L99LDLH32_SETTING("short_threshold_mv", "st,short-threshold-millivolt",
			  groups[1].short_threshold_mv, LEDBUS_UNSET,
			  LEDBUS_NEAREST_OF(l99ldlh32_short_thresholds)),
	L99LDLH32_SETTING("blanking_us", "st,blanking-us", groups[1].blanking_us, LEDBUS_UNSET,
			  LEDBUS_ONE_OF(l99ldlh32_blankings)),
	L99LDLH32_SETTING("short_turns_off", "st,short-turns-off", groups[1].short_turns_off, 0,
			  .type = LEDBUS_FLAG),
	L99LDLH32_SETTING("fault_reaction", "st,fault-reaction", groups[1].fault_reaction,
			  L99LDLH32_OTHERS_STAY_ON, LEDBUS_WORDS(l99ldlh32_reactions)),

	L99LDLH32_SETTING("unmapped_short_threshold_mv", "st,unmapped-short-threshold-millivolt",
			  groups[0].short_threshold_mv, LEDBUS_UNSET,
			  LEDBUS_NEAREST_OF(l99ldlh32_short_thresholds)),
	L99LDLH32_SETTING("unmapped_blanking_us", "st,unmapped-blanking-us", groups[0].blanking_us,
			  LEDBUS_UNSET, LEDBUS_ONE_OF(l99ldlh32_blankings)),
	L99LDLH32_SETTING("unmapped_short_turns_off", "st,unmapped-short-turns-off",
			  groups[0].short_turns_off, 0, .type = LEDBUS_FLAG),
	L99LDLH32_SETTING("unmapped_fault_reaction", "st,unmapped-fault-reaction",
			  groups[0].fault_reaction, L99LDLH32_OTHERS_STAY_ON,
			  LEDBUS_WORDS(l99ldlh32_reactions)),
	{ }
};

/**
 * struct l99ldlh32_place - where a setting lies in the registers
 * @offset: the setting's, in &struct l99ldlh32
 * @reg: the register
 * @mask: its field
 * @values: the value of each code, or NULL if the code is the value
 */
struct l99ldlh32_place {
	size_t offset;
	u8 reg;
	u32 mask;
	const u32 *values;
};

#define L99LDLH32_PLACE(member, reg, field, values) \
	{ L99LDLH32_AT(member), L99LDLH32_##reg, L99LDLH32_##field, values }

static const struct l99ldlh32_place l99ldlh32_places[] = {
	L99LDLH32_PLACE(groups[0].fault_reaction, CONFIG_1, FAULT_REACT_MODE_00, NULL),
	L99LDLH32_PLACE(groups[1].fault_reaction, CONFIG_1, FAULT_REACT_MODE_01, NULL),
	L99LDLH32_PLACE(sync_phase_us, CONFIG_1, PHASE_DEV, l99ldlh32_phases),
	L99LDLH32_PLACE(output_delay, CONFIG_1, OUT_DELAY, NULL),
	L99LDLH32_PLACE(sync_direction, CONFIG_1, SYNC_IO, NULL),
	L99LDLH32_PLACE(pwm_frequency, CONFIG_1, PWM_FREQ_DIN, l99ldlh32_frequencies),
	L99LDLH32_PLACE(groups[0].short_threshold_mv, CONFIG_1, SHT_THR,
			l99ldlh32_short_thresholds),
	L99LDLH32_PLACE(groups[1].short_threshold_mv, CONFIG_2, SHT_THR_DIN,
			l99ldlh32_short_thresholds),
	L99LDLH32_PLACE(dithering_permille, CONFIG_3, DITHERING, l99ldlh32_ditherings),
	L99LDLH32_PLACE(derating_start_celsius, CONFIG_3, VNTC_TH, l99ldlh32_deratings),
	L99LDLH32_PLACE(pre_regulator_reference, CONFIG_3, VREF_PRE_REG, NULL),
	L99LDLH32_PLACE(din_override, CONFIG_3, DIN_EN, NULL),
	L99LDLH32_PLACE(open_to_fault_pin, CONFIG_3, OL_EN, NULL),
	L99LDLH32_PLACE(groups[1].blanking_us, CONFIG_3, DIAG_BLANK_01, l99ldlh32_blankings),
	L99LDLH32_PLACE(groups[0].blanking_us, CONFIG_3, DIAG_BLANK_00, l99ldlh32_blankings),
	L99LDLH32_PLACE(short_detection, CONFIG_3, SHT_DET_EN, NULL),
	L99LDLH32_PLACE(short_to_fault_pin, CONFIG_3, SHT_EN, NULL),
	L99LDLH32_PLACE(groups[0].short_turns_off, CONFIG_3, SHT_OFF_00, NULL),
	L99LDLH32_PLACE(groups[1].short_turns_off, CONFIG_3, SHT_OFF_01, NULL),
	{ }
};

u32 l99ldlh32_round_current(const struct ledbus_chip *chip, u32 microamp)
{
	return l99ldlh32_microamp(l99ldlh32_current_code(microamp));
}

static u32 l99ldlh32_default_microamp(const struct l99ldlh32 *l99, unsigned int channel)
{
	return l99ldlh32_microamp(l99ldlh32_channel_byte(l99->defaults + L99LDLH32_CURR_SET,
							 channel));
}

/* Whether fail-safe can light a channel above its limit. An unknown FTP is taken at its worst. */
bool l99ldlh32_fail_safe_overdrives(const struct ledbus_chip *chip)
{
	const struct l99ldlh32 *l99 = chip->priv;
	unsigned int channel;

	for (channel = 0; channel < L99LDLH32_CHANNELS; channel++) {
		u32 microamp = L99LDLH32_MAX_UA;
		bool lights = true;

		if (l99->mirrors_ftp) {
			microamp = l99ldlh32_default_microamp(l99, channel);
			lights = l99->always_on & BIT(channel) ||
				 l99ldlh32_din_code(l99->defaults, channel) & 1;
		}
		if (lights && chip->limit_ua[channel] && microamp > chip->limit_ua[channel])
			return true;
	}
	return false;
}

static void l99ldlh32_adopt_currents(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	unsigned int channel;

	for (channel = 0; channel < L99LDLH32_CHANNELS; channel++) {
		u32 microamp = l99ldlh32_default_microamp(l99, channel);

		/* Both are 0 at first, unless the channel has a limit. */
		if (chip->current_ua[channel] == l99->inherited_ua[channel]) {
			l99->inherited_ua[channel] = microamp;
			WRITE_ONCE(chip->current_ua[channel], microamp);
		}

		if (!l99->mirrors_ftp || l99->current_logged || !chip->limit_ua[channel] ||
		    microamp <= chip->limit_ua[channel])
			continue;

		l99->current_logged = true;
		dev_warn(&chip->dev,
			 "channel %u has a fail-safe current of %u uA, above its led-max-microamp of %u; program lower currents into the FTP\n",
			 channel, microamp, chip->limit_ua[channel]);
	}
}

/*
 * A channel's group picks its short threshold (table 9), and din_channels may move
 * channels to the other group. A threshold that is too high for one of them would
 * report a false short, so a group gets the lowest that FTP gives to its channels.
 */
static void l99ldlh32_adopt_threshold(struct ledbus_chip *chip, unsigned int group)
{
	struct l99ldlh32 *l99 = chip->priv;
	const u8 codes[] = { FIELD_GET(L99LDLH32_SHT_THR, l99->defaults[L99LDLH32_CONFIG_1]),
			     FIELD_GET(L99LDLH32_SHT_THR_DIN, l99->defaults[L99LDLH32_CONFIG_2]) };
	u32 channels = group ? l99->settings.din_channels : ~l99->settings.din_channels;
	u32 *setting = &l99->settings.groups[group].short_threshold_mv;
	u8 code = channels & chip->used ? U8_MAX : codes[group];
	u32 before = *setting;
	unsigned int channel;

	channels &= chip->used;
	ledbus_take_each(channel, channels)
		code = min(code, codes[l99ldlh32_din_code(l99->defaults, channel) & 1]);
	ledbus_setting_inherit(chip, setting, l99ldlh32_short_thresholds[code]);

	if (code != codes[group] && *setting != before)
		dev_info(&chip->dev,
			 "%sshort_threshold_mv is %u, which FTP gives to some of that group's channels; set st,din-channels as in FTP to keep both of its thresholds\n",
			 group ? "" : "unmapped_", *setting);
}

static bool l99ldlh32_defaults_to_ftp(const struct l99ldlh32_place *place)
{
	const struct ledbus_setting *setting = l99ldlh32_settings;

	while (setting->offset != place->offset)
		setting++;
	return setting->fallback == LEDBUS_UNSET;
}

/* Gives each setting that users have not set the value that this unit's FTP has. */
void l99ldlh32_adopt_defaults(struct ledbus_chip *chip)
{
	const struct l99ldlh32_place *place;
	struct l99ldlh32 *l99 = chip->priv;
	u8 power_good = FIELD_GET(L99LDLH32_PG_TH_VPRE_REG, l99->defaults[L99LDLH32_CONFIG_2]);

	if (!l99->always_on && !memchr_inv(l99->defaults, 0, sizeof(l99->defaults)) &&
	    !l99->blank_logged) {
		l99->blank_logged = true;
		dev_info(&chip->dev,
			 "its FTP is blank: it is dark in limp-home, gives 1 mA without led-max-microamp, and finds no short without st,short-threshold-millivolt\n");
	}

	for (place = l99ldlh32_places; place->mask; place++) {
		u32 code = l99ldlh32_field(l99->defaults[place->reg], place->mask);

		if (place->values == l99ldlh32_short_thresholds)
			l99ldlh32_adopt_threshold(chip, place->mask == L99LDLH32_SHT_THR_DIN);
		else if (l99ldlh32_defaults_to_ftp(place))
			ledbus_setting_inherit(chip, chip->priv + place->offset,
					       place->values ? place->values[code] : code);
	}

	ledbus_setting_inherit(chip, &l99->settings.power_good_mv,
			       l99ldlh32_power_good_millivolt(power_good));
	l99ldlh32_adopt_currents(chip);
}

/* The bits of a register that read back as they were written */
u32 l99ldlh32_setting_bits(u8 reg)
{
	const struct l99ldlh32_place *place;
	u32 bits = reg == L99LDLH32_CONFIG_2 ? L99LDLH32_PG_TH_VPRE_REG : 0;

	if (reg < L99LDLH32_CONFIG_1)
		return reg == L99LDLH32_PWM_DUTY_ALL ? U8_MAX : U32_MAX;

	for (place = l99ldlh32_places; place->mask; place++)
		if (place->reg == reg)
			bits |= place->mask;
	return bits;
}

static void l99ldlh32_calc_registers(const struct ledbus_chip *chip, u32 *regs)
{
	const struct l99ldlh32 *l99 = chip->priv;
	const struct l99ldlh32_settings *settings = &l99->settings;
	const struct l99ldlh32_place *place;
	unsigned int channel;

	regs[L99LDLH32_PWM_DUTY_ALL] = settings->global_dimming;
	regs[L99LDLH32_DIN_MAP_CH0_15] = l99ldlh32_din_map(lower_16_bits(settings->din_channels));
	regs[L99LDLH32_DIN_MAP_CH16_31] = l99ldlh32_din_map(upper_16_bits(settings->din_channels));
	regs[L99LDLH32_CONFIG_2] = l99ldlh32_power_good_code(settings->power_good_mv);

	for (channel = 0; channel < L99LDLH32_CHANNELS; channel++)
		regs[L99LDLH32_CURR_SET + channel / L99LDLH32_REG_CHANNELS] |=
			(u32)l99ldlh32_current_code(chip->current_ua[channel]) <<
			channel % L99LDLH32_REG_CHANNELS * BITS_PER_BYTE;

	for (place = l99ldlh32_places; place->mask; place++) {
		u32 code = *(const u32 *)(chip->priv + place->offset);

		if (place->values)
			code = ledbus_nearest(place->values, l99ldlh32_field(~0, place->mask) + 1,
					      code);
		regs[place->reg] |= code << __ffs(place->mask);
	}
}

static void l99ldlh32_calc_coverage(struct ledbus_chip *chip)
{
	const struct l99ldlh32 *l99 = chip->priv;
	const struct l99ldlh32_settings *settings = &l99->settings;
	unsigned int hz = settings->pwm_frequency, unmapped = 0, mapped = 0;

	if (chip->used & ~settings->din_channels)
		unmapped = l99ldlh32_least_tested_level(hz, settings->groups[0].blanking_us,
							U8_MAX);
	if (chip->used & settings->din_channels)
		mapped = l99ldlh32_least_tested_level(hz, settings->groups[1].blanking_us,
						      settings->global_dimming);

	chip->coverage.min_level = max(unmapped, mapped);
	chip->coverage.max_level = L99LDLH32_MAX_LEVEL;
	/* A short takes 14 periods, which may be 5% long, and the next feed reports it. */
	chip->coverage.settle_us = 15 * USEC_PER_SEC / hz + l99ldlh32_feed_period_us(chip);
}

/* Writes @all the registers of the settings and currents, or those that have changed. */
int l99ldlh32_write_settings(struct ledbus_chip *chip, bool all)
{
	struct l99ldlh32_write writes[L99LDLH32_CONTROL_REGS];
	u32 regs[L99LDLH32_CONTROL_REGS] = {};
	struct l99ldlh32 *l99 = chip->priv;
	unsigned int count = 0;
	u8 reg;

	l99ldlh32_calc_registers(chip, regs);
	l99ldlh32_calc_coverage(chip);

	for (reg = 0; reg < L99LDLH32_CONTROL_REGS; reg++)
		if (l99ldlh32_is_setting(reg) && (all || regs[reg] != l99->written[reg]))
			writes[count++] = (struct l99ldlh32_write){ reg, regs[reg] };

	/* A failure ends in a start, which writes them all. */
	memcpy(l99->written, regs, sizeof(regs));
	return l99ldlh32_write_many(chip, writes, count);
}

int l99ldlh32_configure(struct ledbus_chip *chip)
{
	int error = l99ldlh32_write_settings(chip, false);

	if (!error)
		error = l99ldlh32_check_status(chip);
	return l99ldlh32_finish(chip, error);
}
