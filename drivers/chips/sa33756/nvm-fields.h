/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The SA33756's MTP. Byte N of an image is MTP address N, and holds the
 * power-on value of register N.
 *
 * Positions and defaults are those of the register map. The datasheet's MTP map
 * is the same where it is complete; its prose differs in places.
 */
#ifndef SA33756_NVM_FIELDS_H
#define SA33756_NVM_FIELDS_H

#include <ledbus/nvm-field.h>

#define SA33756_NVM_SIZE	0x59

/* PWM_DIV1 and PWM_DIV2 together, in mHz: 20 MHz / 1024 / div1 / div2 */
static inline __s32 sa33756_nvm_pwm_frequency(__u32 code)
{
	static const __s32 div1[] = { 1, 50, 125, 200 };
	__s32 div = div1[code >> 6] * (__s32)((code & 0x3f) + 4);

	return (19531250 + div / 2) / div;
}

/* BAUD_PW and BAUD_DIV together: the divider counts only under the password 5. */
static inline __s32 sa33756_nvm_baud_rate(__u32 code)
{
	return code >> 2 == 5 ? 1000000 >> (code & 3) : 1000000;
}

static const __s32 sa33756_nvm_watchdog[] = { 65, 131, 262, 524, 1048, 2097, 4194, 8388 };
static const __s32 sa33756_nvm_slew[] = { 75, 250, 500, 1000 };
static const __s32 sa33756_nvm_stop_bits[] = { 10, 15, 20, 10 };
static const __s32 sa33756_nvm_shutdown[] = { 160, 165, 170, 175 };
static const char * const sa33756_nvm_parallel[] = { "none", "one-pair", "two-pairs", "all" };
static const char * const sa33756_nvm_fs[] = { "none", "pwm", "flow-while-high", "flow-on-edge" };
static const char * const sa33756_nvm_start[] = { "charge-pump", "register" };
static const char * const sa33756_nvm_edge[] = { "turn-off", "turn-on" };
static const char * const sa33756_nvm_sync[] = { "input", "output" };
static const char * const sa33756_nvm_flow[] = { "none", "flow", "dual-flash", "none" };
static const char * const sa33756_nvm_flow_div[] = { "20", "100", "500", "pwm-period" };
static const char * const sa33756_nvm_phases[] = { "even", "as-normal" };

/* Each channel's number, and its LED's in the datasheet */
#define SA33756_NVM_CHANNELS(each)							\
	each(0, 1), each(1, 2), each(2, 3), each(3, 4), each(4, 5), each(5, 6),		\
	each(6, 7), each(7, 8), each(8, 9), each(9, 10), each(10, 11), each(11, 12),	\
	each(12, 13), each(13, 14), each(14, 15), each(15, 16)

/* Four channels take five bytes: the high bits of each, and then their low bits. */
#define SA33756_NVM_10_BITS(name, symbol, base, ch)					\
	NVM_FIELD(name "." #ch, symbol, (base) + (ch) / 4 * 5 + 4,			\
		  (ch) % 4 * 2 + 1, (ch) % 4 * 2),					\
	.high = NVM_BITS((base) + (ch) / 4 * 5 + (ch) % 4, 7, 0), NVM_NUMBER

#define SA33756_NVM_TON(ch, led) {							\
	SA33756_NVM_10_BITS("brightness", "TON" #led, 0x1c, ch),			\
	.risk = LEDBUS_NVM_LIGHTS, .heading = (ch) ? NULL : "Levels at power-on, of 1023" }
#define SA33756_NVM_PS(ch, led) {							\
	SA33756_NVM_10_BITS("phase", "LED" #led "PS", 0x30, ch), .reset = (ch) * 64,	\
	.heading = (ch) ? NULL : "Phases, in 1024ths of a period" }
#define SA33756_NVM_LHTON(ch, led) {							\
	SA33756_NVM_10_BITS("limp_home_brightness", "LHTON" #led, 0x45, ch),		\
	.heading = (ch) ? NULL : "Levels in limp-home, of 1023" }
#define SA33756_NVM_ON(ch, led) {							\
	NVM_FIELD("on." #ch, "LED" #led "ON", 0x0e, ch, ch), NVM_FLAG, .reset = 1 }
#define SA33756_NVM_START(ch, led) {							\
	NVM_FIELD("flow_start." #ch, "LED" #led "START", 0x14, (ch) * 4 + 3, (ch) * 4),	\
	NVM_FROM_1, .reset = (ch) }
#define SA33756_NVM_SLEW(string, symbol) {						\
	NVM_FIELD("slew_rate." #string, symbol, 0x05, (string) * 2 + 1, (string) * 2),	\
	NVM_CHOICE(sa33756_nvm_slew), NVM_UNIT("V/us", 3), .reset = 3 }

static const struct ledbus_nvm_field sa33756_nvm_fields[] = {
	{ NVM_FIELD("baud_rate", "BAUD", 0x09, 1, 0), .high = NVM_BITS(0x09, 7, 4),
	  NVM_CHOICE_BY(sa33756_nvm_baud_rate), NVM_UNIT("bit/s", 0),
	  .risk = LEDBUS_NVM_SILENCES, .heading = "Communication" },
	{ NVM_FIELD("watchdog", "CMWEN", 0x00, 0, 0), NVM_FLAG, .reset = 1 },
	{ NVM_FIELD("watchdog_timeout", "CMWTAP", 0x00, 3, 1),
	  NVM_CHOICE(sa33756_nvm_watchdog), NVM_UNIT("ms", 0), .reset = 4 },
	{ NVM_FIELD("multi_chip", "MULTI_EN", 0x00, 5, 5), NVM_FLAG },
	{ NVM_FIELD("acknowledge", "ACKEN", 0x00, 6, 6), NVM_FLAG },
	{ NVM_FIELD("error_reply", "ERR_RSP_EN", 0x01, 4, 4), NVM_FLAG },
	{ NVM_FIELD("clock_in_sleep", "SLEEP_SEL", 0x00, 7, 7), NVM_FLAG },
	{ NVM_FIELD("calibration", "COMCAL_EN", 0x02, 4, 4), NVM_FLAG },
	{ NVM_FIELD("calibration_reply", "COMCAL_RSP_EN", 0x02, 5, 5), NVM_FLAG },
	{ NVM_FIELD("calibration_stop_bits", "CAL_STOP_BIT", 0x02, 7, 6),
	  NVM_CHOICE(sa33756_nvm_stop_bits), .decimals = 1 },

	{ NVM_FIELD("stand_alone", "SA_EN", 0x01, 2, 2), NVM_FLAG,
	  .risk = LEDBUS_NVM_SILENCES, .heading = "Stand-alone mode" },
	{ NVM_FIELD("stand_alone_fs_pin", "SA_FLOW", 0x01, 7, 6), NVM_WORDS(sa33756_nvm_fs) },

	{ NVM_FIELD("pwm_frequency", "PWMDIV", 0x04, 7, 0),
	  NVM_SCALE_BY(sa33756_nvm_pwm_frequency), NVM_UNIT("Hz", 3), .reset = 0x10,
	  .heading = "Outputs" },
	{ NVM_FIELD("pwm_start_by", "START_SEL", 0x02, 0, 0), NVM_WORDS(sa33756_nvm_start),
	  .reset = 1 },
	{ NVM_FIELD("pwm_start", "PWM_START", 0x02, 1, 1), NVM_FLAG, .reset = 1 },
	{ NVM_FIELD("phase_edge", "PS_ON", 0x02, 2, 2), NVM_WORDS(sa33756_nvm_edge), .reset = 1 },
	{ NVM_FIELD("pwm_invert", "TONINVERT", 0x02, 3, 3), NVM_FLAG, .risk = LEDBUS_NVM_LIGHTS },
	{ NVM_FIELD("parallel_strings", "PARLED", 0x01, 1, 0), NVM_WORDS(sa33756_nvm_parallel) },
	SA33756_NVM_SLEW(0, "SLEW4_1"),
	SA33756_NVM_SLEW(1, "SLEW8_5"),
	SA33756_NVM_SLEW(2, "SLEW12_9"),
	SA33756_NVM_SLEW(3, "SLEW16_13"),

	{ NVM_FIELD("sync", "SYNC_EN", 0x06, 0, 0), NVM_FLAG, .heading = "The SYNC pin" },
	{ NVM_FIELD("sync_direction", "SYNC_OUTPUT", 0x06, 1, 1), NVM_WORDS(sa33756_nvm_sync) },
	{ NVM_FIELD("sync_clock", "SYNC_CAL_EN", 0x06, 2, 2), NVM_FLAG },
	{ NVM_FIELD("sync_pwm", "SYNC_SY_EN", 0x06, 3, 3), NVM_FLAG },
	{ NVM_FIELD("sync_tolerance", "SYNC_BIT", 0x06, 6, 4), NVM_FROM_1 },

	{ NVM_FIELD("short_detection", "SHORTEN", 0x03, 0, 0), NVM_FLAG, .reset = 1,
	  .heading = "Protection" },
	{ NVM_FIELD("open_protection", "OPEN_EN", 0x03, 1, 1), NVM_FLAG, .reset = 1 },
	{ NVM_FIELD("overheat_full_on", "OTPEN", 0x03, 2, 2), NVM_FLAG },
	{ NVM_FIELD("overheat_threshold", "OTP_SET", 0x03, 4, 3),
	  NVM_CHOICE(sa33756_nvm_shutdown), NVM_UNIT("°C", 0) },
	/* (code - 77.4) / 0.506 */
	{ NVM_FIELD("thermal_warning", "TW_LIMIT", 0x08, 7, 0),
	  NVM_SCALE(10000, -774000, 506), NVM_UNIT("°C", 1), .reset = 0x90 },

	SA33756_NVM_CHANNELS(SA33756_NVM_TON),
	SA33756_NVM_CHANNELS(SA33756_NVM_PS),

	{ NVM_FIELD("on_off_mode", "ONOFF_EN", 0x0d, 1, 1), NVM_FLAG, .heading = "On/off mode" },
	SA33756_NVM_CHANNELS(SA33756_NVM_ON),

	{ NVM_FIELD("flow", "FLOW_EN", 0x0d, 0, 0), NVM_FLAG,
	  .heading = "Flow and dual flash; delays and starts are in flow clocks" },
	{ NVM_FIELD("flow_type", "FLOW_SEL", 0x0d, 3, 2), NVM_WORDS(sa33756_nvm_flow) },
	{ NVM_FIELD("flow_continuous", "CON_FLOW", 0x0c, 0, 0), NVM_FLAG,
	  .risk = LEDBUS_NVM_LIGHTS },
	{ NVM_FIELD("flow_leds", "LED_NUM_SET", 0x0d, 7, 4), NVM_FROM_1, .reset = 15 },
	{ NVM_FIELD("flow_prescaler", "FLOW_DIV1", 0x10, 7, 6), NVM_WORDS(sa33756_nvm_flow_div) },
	{ NVM_FIELD("flow_divider", "FLOW_DIV2", 0x10, 5, 0), NVM_SCALE(1, 5, 1) },
	{ NVM_FIELD("flow_delay_before", "FLOW_CLK_DELAY_BF", 0x11, 6, 0), NVM_NUMBER, .reset = 1 },
	{ NVM_FIELD("flow_lit_before", "DELAY_BF_ONOFF", 0x11, 7, 7), NVM_FLAG },
	{ NVM_FIELD("flow_delay_after", "FLOW_CLK_DELAY_AF", 0x12, 6, 0), NVM_NUMBER },
	{ NVM_FIELD("flow_lit_after", "DELAY_AF_ONOFF", 0x12, 7, 7), NVM_FLAG },
	SA33756_NVM_CHANNELS(SA33756_NVM_START),

	{ NVM_FIELD("limp_home", "LHSW", 0x00, 4, 4), NVM_FLAG, .risk = LEDBUS_NVM_LIGHTS,
	  .heading = "Limp-home" },
	{ NVM_FIELD("limp_home_tx_is_fault_pin", "LH_SA_SAME", 0x01, 3, 3), NVM_FLAG,
	  .risk = LEDBUS_NVM_SILENCES },
	{ NVM_FIELD("limp_home_flow_type", "LH_FLOW_SEL", 0x44, 1, 0),
	  NVM_WORDS(sa33756_nvm_flow) },
	{ NVM_FIELD("limp_home_phases", "LH_PS_SEL", 0x44, 2, 2), NVM_WORDS(sa33756_nvm_phases) },
	{ NVM_FIELD("limp_home_flow", "LHFLOW_EN", 0x44, 3, 3), NVM_FLAG },
	/* LH_TONSEL counts as reserved: the datasheet gives neither its bit nor its meaning. */
	SA33756_NVM_CHANNELS(SA33756_NVM_LHTON),
	{ }
};

/* SSYNC, SLEEP and FLOW_ONCE cannot be stored: writing them to the chip executes them. */
static const struct ledbus_nvm_bits sa33756_nvm_holes[] = {
	NVM_BITS(0x0a, 7, 0),
	NVM_BITS(0x0b, 7, 0),
	NVM_BITS(0x0c, 1, 1),
	{ }
};

static const struct ledbus_nvm_map sa33756_nvm_map __maybe_unused = {
	.chip = "sa33756",
	.size = SA33756_NVM_SIZE,
	.fields = sa33756_nvm_fields,
	.holes = sa33756_nvm_holes,
};

#endif
