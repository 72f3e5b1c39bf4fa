// SPDX-License-Identifier: GPL-2.0
/*
 * The SA33756's settings, and the registers that follow from them.
 *
 * Most settings default to the chip's MTP, where the lamp's maker has put them.
 * A setting has a fixed default if a stored value could keep an LED from following
 * its brightness, hide a fault, or cause unexpected replies.
 */
#include <linux/bitfield.h>

#include "chips/sa33756/sa33756.h"
#include "compat/unaligned.h"

#define SA33756_STRING_LEN		4
#define SA33756_FACTORY_WATCHDOG_MS	1048

enum { SA33756_START_OFF, SA33756_START_ON, SA33756_START_CHARGE_PUMP };
enum { SA33756_SYNC_OFF, SA33756_SYNC_IN, SA33756_SYNC_OUT };

static const char * const sa33756_starts[] = { "off", "on", "charge-pump" };
static const char * const sa33756_syncs[] = { "off", "input", "output" };
/* These are in the order of their register codes. */
static const char * const sa33756_edges[] = { "turn-off", "turn-on" };
static const char * const sa33756_parallels[] = { "none", "one-pair", "two-pairs", "all" };
static const char * const sa33756_effects[] = { "none", "flow", "dual-flash" };
static const u32 sa33756_slews[] = { 75, 250, 500, 1000 };
static const u32 sa33756_overheats[] = { 160, 165, 170, 175 };
/* Off, and then by CMWTAP */
static const u32 sa33756_timeouts[] = { 0, 65, 131, 262, 524, 1048, 2097, 4194, 8388 };

static u32 sa33756_achieved_hz(const struct ledbus_chip *chip, u32 hz)
{
	return sa33756_pwm_hz(sa33756_pwmdiv(hz));
}

static u32 sa33756_twset_celsius(u8 twset)
{
	return max(DIV_ROUND_CLOSEST(sa33756_millicelsius(twset * 4), 1000), 0);
}

static u32 sa33756_achieved_celsius(const struct ledbus_chip *chip, u32 celsius)
{
	return sa33756_twset_celsius(sa33756_twset(celsius));
}

/* Never round a short timeout to 0, which would stop the watchdog. */
static u32 sa33756_achieved_timeout(const struct ledbus_chip *chip, u32 ms)
{
	const u32 *timeouts = sa33756_timeouts + 1;

	return ms ? timeouts[ledbus_nearest(timeouts, ARRAY_SIZE(sa33756_timeouts) - 1, ms)] : 0;
}

#define SA33756_SETTING(member, dt_name, value)				\
	.name = #member, .property = (dt_name), .fallback = (value),		\
	.offset = offsetof(struct sa33756, set.member)
#define SA33756_STORED(member, dt_name)	SA33756_SETTING(member, dt_name, LEDBUS_UNSET)

const struct ledbus_setting sa33756_chip_settings[] = {
	{ SA33756_STORED(pwm_frequency, "pwm-frequency"), LEDBUS_RANGE(1, 4883),
	  .achieved = sa33756_achieved_hz },
	{ SA33756_SETTING(pwm_start, "silergy,pwm-start", SA33756_START_ON),
	  LEDBUS_WORDS(sa33756_starts) },
	{ SA33756_SETTING(pwm_invert, "silergy,pwm-invert", 0), .type = LEDBUS_FLAG },
	{ SA33756_STORED(phase, "silergy,phase"), LEDBUS_RANGE(0, 1023), .per_channel = true },
	{ SA33756_STORED(phase_edge, "silergy,phase-edge"), LEDBUS_WORDS(sa33756_edges) },
	{ SA33756_STORED(slew_mv_per_us, "silergy,slew-mv-per-microsecond"),
	  LEDBUS_ONE_OF(sa33756_slews), .per_channel = true },
	{ SA33756_STORED(parallel_strings, "silergy,parallel-strings"),
	  LEDBUS_WORDS(sa33756_parallels) },
	{ SA33756_SETTING(channels_on, "silergy,channels-on", GENMASK(SA33756_CHANNELS - 1, 0)),
	  LEDBUS_SET_OF(SA33756_CHANNELS) },
	{ SA33756_STORED(sync_pin, "silergy,sync-pin"), LEDBUS_WORDS(sa33756_syncs) },
	{ SA33756_STORED(sync_clock, "silergy,sync-clock"), .type = LEDBUS_FLAG },
	{ SA33756_STORED(sync_pwm, "silergy,sync-pwm"), .type = LEDBUS_FLAG },
	{ SA33756_STORED(sync_tolerance, "silergy,sync-tolerance"), LEDBUS_RANGE(1, 8) },
	{ SA33756_STORED(clock_calibration, "silergy,clock-calibration"), .type = LEDBUS_FLAG },
	{ SA33756_SETTING(error_replies, "silergy,error-replies", 0), .type = LEDBUS_FLAG },
	{ SA33756_STORED(watchdog_ms, "watchdog-timeout-ms"), LEDBUS_RANGE(0, 8388),
	  .achieved = sa33756_achieved_timeout },
	{ SA33756_STORED(limp_home_effect, "silergy,limp-home-effect"),
	  LEDBUS_WORDS(sa33756_effects) },
	{ SA33756_SETTING(open_detection, "silergy,open-detection", 1), .type = LEDBUS_FLAG },
	{ SA33756_SETTING(short_detection, "silergy,short-detection", 1), .type = LEDBUS_FLAG },
	{ SA33756_SETTING(short_min_brightness, "silergy,short-min-brightness", 1),
	  LEDBUS_RANGE(1, SA33756_MAX_LEVEL) },
	{ SA33756_STORED(thermal_warning_celsius, "silergy,thermal-warning-celsius"),
	  LEDBUS_RANGE(0, 175), .achieved = sa33756_achieved_celsius },
	{ SA33756_STORED(overheat_celsius, "silergy,overheat-celsius"),
	  LEDBUS_ONE_OF(sa33756_overheats) },
	{ SA33756_STORED(overheat_full_on, "silergy,overheat-full-on"), .type = LEDBUS_FLAG },
	{ SA33756_STORED(flow_order, "silergy,flow-order"), LEDBUS_RANGE(0, SA33756_CHANNELS - 1),
	  .per_channel = true },
	{ }
};

#define SA33756_BUS_SETTING(member, dt_name) \
	.name = #member, .property = (dt_name), .offset = offsetof(struct sa33756_bus, member)

const struct ledbus_setting sa33756_bus_settings[] = {
	LEDBUS_CRC16_SETTINGS("silergy", offsetof(struct sa33756_bus, crc)),
	{ SA33756_BUS_SETTING(rate_search, "silergy,rate-search"), .type = LEDBUS_FLAG,
	  .fallback = 1 },
	{ SA33756_BUS_SETTING(mtp_store_ms, "silergy,mtp-store-ms"), LEDBUS_RANGE(10, 4000),
	  .fallback = 500 },
	{ SA33756_BUS_SETTING(soft_sync, "silergy,soft-sync"), .type = LEDBUS_FLAG },
	{ SA33756_BUS_SETTING(sleep_in_standby, "silergy,sleep-in-standby"), .type = LEDBUS_FLAG,
	  .fallback = LEDBUS_UNSET },
	{ }
};

const char *sa33756_check_settings(struct ledbus_chip *chip)
{
	const struct sa33756_settings *set = &to_sa33756(chip)->set;
	struct ledbus_chip *other;
	unsigned int channel;

	for (channel = 0; channel < SA33756_CHANNELS; channel++)
		if (set->slew_mv_per_us[channel] !=
		    set->slew_mv_per_us[round_down(channel, SA33756_STRING_LEN)])
			return "the four channels of a string share one slew rate";

	ledbus_for_each_chip(other, chip->bus)
		if (other != chip && set->sync_pin == SA33756_SYNC_OUT &&
		    to_sa33756(other)->set.sync_pin == SA33756_SYNC_OUT)
			return "another chip drives the SYNC line already";

	if (!sa33756_flow_keeps_time(chip))
		return "an effect counts PWM periods; stop it first";
	return NULL;
}

/* Fills in from MTP the settings that the user has not made. */
void sa33756_inherit(struct ledbus_chip *chip)
{
	struct sa33756_settings *set = &to_sa33756(chip)->set;
	const u8 *mtp = to_sa33756(chip)->mtp;
	u8 cfg0 = mtp[SA33756_SYSCFG0], cfg2 = mtp[SA33756_SYSCFG2], cfg3 = mtp[SA33756_SYSCFG3];
	u8 sync = mtp[SA33756_SYNC_CTRL], limp = mtp[SA33756_LH_CONFIG];
	u8 effect = FIELD_GET(SA33756_LH_FLOW_SEL, limp) % ARRAY_SIZE(sa33756_effects);
	unsigned int i;

	for (i = 0; i < SA33756_CHANNELS; i++) {
		u8 slew = mtp[SA33756_SLEW] >> (i / SA33756_STRING_LEN * 2) & 3;
		u8 start = mtp[SA33756_LEDSTART + i / 2] >> (i % 2 * 4) & 0xf;

		ledbus_setting_inherit(chip, &set->phase[i], sa33756_unpack(mtp + SA33756_PS, i));
		ledbus_setting_inherit(chip, &set->slew_mv_per_us[i], sa33756_slews[slew]);
		ledbus_setting_inherit(chip, &set->flow_order[i], start);
	}

	ledbus_setting_inherit(chip, &set->pwm_frequency, sa33756_pwm_hz(mtp[SA33756_PWMDIV]));
	ledbus_setting_inherit(chip, &set->phase_edge, FIELD_GET(SA33756_PS_ON, cfg2));
	ledbus_setting_inherit(chip, &set->clock_calibration, FIELD_GET(SA33756_COMCAL_EN, cfg2));
	ledbus_setting_inherit(chip, &set->parallel_strings,
			       FIELD_GET(SA33756_PARLED, mtp[SA33756_SYSCFG1]));
	ledbus_setting_inherit(chip, &set->sync_pin, !(sync & SA33756_SYNC_EN) ? SA33756_SYNC_OFF :
			       SA33756_SYNC_IN + FIELD_GET(SA33756_SYNC_OUTPUT, sync));
	ledbus_setting_inherit(chip, &set->sync_clock, FIELD_GET(SA33756_SYNC_CAL_EN, sync));
	ledbus_setting_inherit(chip, &set->sync_pwm, FIELD_GET(SA33756_SYNC_SY_EN, sync));
	ledbus_setting_inherit(chip, &set->sync_tolerance,
			       FIELD_GET(SA33756_SYNC_BIT, sync) + 1);
	ledbus_setting_inherit(chip, &set->watchdog_ms, cfg0 & SA33756_CMWEN ?
			       sa33756_timeouts[FIELD_GET(SA33756_CMWTAP, cfg0) + 1] : 0);
	ledbus_setting_inherit(chip, &set->limp_home_effect, limp & SA33756_LHFLOW_EN ? effect : 0);
	ledbus_setting_inherit(chip, &set->thermal_warning_celsius,
			       sa33756_twset_celsius(mtp[SA33756_TWSET]));
	ledbus_setting_inherit(chip, &set->overheat_celsius,
			       sa33756_overheats[FIELD_GET(SA33756_OTP_SET, cfg3)]);
	ledbus_setting_inherit(chip, &set->overheat_full_on, FIELD_GET(SA33756_OTPEN, cfg3));
}

/* The timeout that the chip really has. Until its MTP is known, assume the factory's. */
u32 sa33756_watchdog_ms(const struct ledbus_chip *chip)
{
	u32 ms = to_sa33756(chip)->set.watchdog_ms;

	if (ms == LEDBUS_UNSET)
		return SA33756_FACTORY_WATCHDOG_MS;
	return sa33756_achieved_timeout(chip, ms);
}

/* Several slow dividers round to the same frequency. Prefer the one in MTP. */
u8 sa33756_wanted_pwmdiv(const struct ledbus_chip *chip)
{
	const struct sa33756 *sa = to_sa33756(chip);
	u8 stored = sa->mtp[SA33756_PWMDIV];
	u32 hz = sa->set.pwm_frequency;

	return hz == sa33756_pwm_hz(stored) ? stored : sa33756_pwmdiv(hz);
}

/* Returns the channel that @channel is in parallel with and follows, or @channel itself. */
unsigned int sa33756_leader(const struct ledbus_chip *chip, unsigned int channel)
{
	/* By PARLED and string */
	static const u8 leaders[][4] = { { 0, 1, 2, 3 }, { 0, 0, 2, 3 }, { 0, 0, 2, 2 }, { 0 } };
	u32 parled = to_sa33756(chip)->set.parallel_strings;

	if (parled == LEDBUS_UNSET)
		return channel;
	return leaders[parled][channel / SA33756_STRING_LEN] * SA33756_STRING_LEN +
	       channel % SA33756_STRING_LEN;
}

/* Only lit LEDs are tested, so leave out channels that may be dark whatever their level. */
u32 sa33756_tested_channels(const struct ledbus_chip *chip)
{
	const struct sa33756_settings *set = &to_sa33756(chip)->set;
	u32 channels = set->channels_on;
	unsigned int channel;

	if (!set->open_detection || !set->short_detection || set->pwm_start == SA33756_START_OFF)
		return 0;

	for (channel = 0; channel < SA33756_CHANNELS; channel++)
		if (sa33756_leader(chip, channel) != channel)
			channels &= ~BIT(channel);
	return channels;
}

/* This and sa33756_syscfg2() also work before the chip's MTP is known. */
u8 sa33756_syscfg0(const struct ledbus_chip *chip)
{
	u8 value = to_sa33756(chip)->mtp[SA33756_SYSCFG0] & (SA33756_SLEEP_SEL | SA33756_MULTI_EN);
	unsigned int tap = ledbus_nearest(sa33756_timeouts, ARRAY_SIZE(sa33756_timeouts),
					  sa33756_watchdog_ms(chip));

	if (tap)
		value |= FIELD_PREP(SA33756_CMWTAP, tap - 1) | SA33756_CMWEN;
	if (chip->bus->chip_count > 1)
		value |= SA33756_MULTI_EN;
	return value;
}

u8 sa33756_syscfg2(const struct ledbus_chip *chip)
{
	const struct sa33756 *sa = to_sa33756(chip);
	const struct sa33756_settings *set = &sa->set;
	u8 value = FIELD_PREP(SA33756_TONINVERT, set->pwm_invert) |
		   FIELD_PREP(SA33756_PS_ON, set->phase_edge != 0) |
		   FIELD_PREP(SA33756_PWM_START, set->pwm_start != SA33756_START_OFF) |
		   FIELD_PREP(SA33756_START_SEL, set->pwm_start != SA33756_START_CHARGE_PUMP);

	if (set->clock_calibration == 1)
		value |= SA33756_COMCAL_EN | SA33756_COMCAL_RSP_EN;

	/*
	 * The chip has no reset flag. Codes 0 and 3 of CAL_STOP_BIT mean the same, so
	 * use the one that MTP does not hold: a reset then changes the register.
	 */
	if (sa->stop_bit_unreadable)
		value |= sa->cached[SA33756_SYSCFG2] & SA33756_CAL_STOP_BIT;
	else if (!(sa->mtp[SA33756_SYSCFG2] & SA33756_CAL_STOP_BIT))
		value |= SA33756_CAL_STOP_BIT;
	return value;
}

static void sa33756_compose_system(const struct ledbus_chip *chip, u8 *image)
{
	const struct sa33756_settings *set = &to_sa33756(chip)->set;
	unsigned int overheat = ledbus_nearest(sa33756_overheats, ARRAY_SIZE(sa33756_overheats),
					       set->overheat_celsius);

	image[SA33756_SYSCFG0] = sa33756_syscfg0(chip);

	image[SA33756_SYSCFG1] &= ~SA33756_LH_SA_SAME;
	u8p_replace_bits(&image[SA33756_SYSCFG1], set->error_replies, SA33756_ERR_RSP_EN);
	u8p_replace_bits(&image[SA33756_SYSCFG1], set->parallel_strings, SA33756_PARLED);
	/* SA_FLOW acts in stand-alone mode only, so it can mark a reset too. */
	if (to_sa33756(chip)->stop_bit_unreadable)
		image[SA33756_SYSCFG1] ^= SA33756_SA_FLOW;

	image[SA33756_SYSCFG2] = sa33756_syscfg2(chip);

	u8p_replace_bits(&image[SA33756_SYSCFG3], overheat, SA33756_OTP_SET);
	u8p_replace_bits(&image[SA33756_SYSCFG3], set->overheat_full_on, SA33756_OTPEN);
	u8p_replace_bits(&image[SA33756_SYSCFG3], set->open_detection, SA33756_OPEN_EN);
	u8p_replace_bits(&image[SA33756_SYSCFG3], set->short_detection, SA33756_SHORTEN);

	image[SA33756_PWMDIV] = sa33756_wanted_pwmdiv(chip);

	image[SA33756_SYNC_CTRL] = FIELD_PREP(SA33756_SYNC_BIT, set->sync_tolerance - 1) |
		FIELD_PREP(SA33756_SYNC_SY_EN, set->sync_pwm) |
		FIELD_PREP(SA33756_SYNC_CAL_EN, set->sync_clock) |
		FIELD_PREP(SA33756_SYNC_OUTPUT, set->sync_pin == SA33756_SYNC_OUT) |
		FIELD_PREP(SA33756_SYNC_EN, set->sync_pin != SA33756_SYNC_OFF);

	image[SA33756_TWSET] = sa33756_twset(set->thermal_warning_celsius);
}

/*
 * The registers of a running chip. Bits that the datasheet does not explain stay as
 * stored. A string in parallel gets its leader's values: assumption "parallel".
 */
void sa33756_compose(const struct ledbus_chip *chip, u8 *image)
{
	const struct sa33756_settings *set = &to_sa33756(chip)->set;
	unsigned int i;
	u16 on = 0;

	memcpy(image, to_sa33756(chip)->mtp, SA33756_IMAGE_LEN);
	sa33756_compose_system(chip, image);

	image[SA33756_SLEW] = 0;
	for (i = 0; i < SA33756_CHANNELS; i++) {
		unsigned int leader = sa33756_leader(chip, i);
		unsigned int slew = ledbus_nearest(sa33756_slews, ARRAY_SIZE(sa33756_slews),
						   set->slew_mv_per_us[i]);

		image[SA33756_SLEW] |= slew << (i / SA33756_STRING_LEN * 2);
		sa33756_pack(image + SA33756_TON, i, chip->levels[leader]);
		sa33756_pack(image + SA33756_PS, i, set->phase[leader]);
		sa33756_pack(image + SA33756_LHTON, i, chip->limp_home[leader]);
		if (set->channels_on & BIT(leader))
			on |= BIT(i);
	}

	put_unaligned_le16(on, image + SA33756_LEDONOFF);
	u8p_replace_bits(&image[SA33756_LH_CONFIG], !!set->limp_home_effect, SA33756_LHFLOW_EN);
	u8p_replace_bits(&image[SA33756_LH_CONFIG], set->limp_home_effect, SA33756_LH_FLOW_SEL);
	sa33756_compose_flow(chip, image);
}
