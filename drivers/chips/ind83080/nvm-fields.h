/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The iND83080's MTP (datasheet 5.17). Byte N of an image is the data byte at
 * MTP address N, without its ECC bits.
 */
#ifndef IND83080_NVM_FIELDS_H
#define IND83080_NVM_FIELDS_H

#include <ledbus/nvm-field.h>

#define IND83080_NVM_SIZE	256
#define IND83080_NVM_CURVES	8

static const __s32 ind83080_nvm_pwm[] = { 2440, 1220, 814, 610, 488, 407, 349, 304, 271, 244, 222 };
static const __s32 ind83080_nvm_baud[] = {
	1000000, 500000, 250000, 125000, 62500, 31250, 31250, 31250
};

static const __s32 ind83080_nvm_ssc[] = { 4297, 2865, 2148, 1719, 1432, 1228, 1074, 955 };
static const __s32 ind83080_nvm_overheat[] = { 160, 150, 140, 130, 120, 110, 100, 90 };
static const __s32 ind83080_nvm_open[] = { 6, 12, 18, 21 };
static const __s32 ind83080_nvm_slew[] = { 14, 4, 2, 1 };
static const __s32 ind83080_nvm_width[] = { 4095, 511, 1023, 1535, 2047, 2559, 3071, 3583 };
static const __s32 ind83080_nvm_drive[] = { 4, 8, 12, 16 };
static const char * const ind83080_nvm_address[] = { "5-bit", "3-bit" };
static const char * const ind83080_nvm_tx[] = { "open-drain", "push-pull" };
static const char * const ind83080_nvm_polarity[] = { "active-high", "active-low" };
static const char * const ind83080_nvm_trigger[] = { "level", "edge" };
static const char * const ind83080_nvm_direction[] = { "off-to-on", "on-to-off" };
static const char * const ind83080_nvm_gpio_slew[] = { "fast", "slow" };
/* The map has gpx_pd above gpx_pu; the table of meanings has them the other way round. */
static const char * const ind83080_nvm_pull[] = { "none", "up", "down", "none" };

/* A number of more than eight bits has its high byte first. */
#define IND83080_NVM_WIDE(name, symbol, byte, bits)					\
	NVM_FIELD(name, symbol, (byte) + 1, 7, 0), .high = NVM_BITS(byte, (bits) - 9, 0)

#define IND83080_NVM_LOAD(n, code, first, last) {					\
	IND83080_NVM_WIDE("load_code." #n, "MTP_LOAD" #n, (n) * 2, 16), NVM_HEX,	\
	.reset = (code), .loads = { first, last },					\
	.heading = (n) ? NULL : "Load codes: the chip takes a part of its memory only under " \
				"0x8855, 0x26aa, 0x4c5a and 0x34a5 in turn" }

/* 13Q16: the code over 65536, to seven decimals */
#define IND83080_NVM_K(n, k) {								\
	IND83080_NVM_WIDE("curve." #n ".k" #k, "k" #k "_cur" #n, 0x10 + (n) * 8 + (k) * 2, 13), \
	NVM_SCALE(78125, 0, 512), .decimals = 7, .is_signed = true }
#define IND83080_NVM_CURVE(n) {								\
	IND83080_NVM_WIDE("curve." #n ".k0", "k0_cur" #n, 0x10 + (n) * 8, 12), NVM_NUMBER, \
	.heading = (n) ? NULL : "Curves: level = k3 x^3 + k2 x^2 + k1 x + k0 at step x" }, \
	IND83080_NVM_K(n, 1), IND83080_NVM_K(n, 2), IND83080_NVM_K(n, 3)

#define IND83080_NVM_CHANNELS(each)							\
	each(0), each(1), each(2), each(3), each(4), each(5),				\
	each(6), each(7), each(8), each(9), each(10), each(11)
#define IND83080_NVM_CALIBRATION(ch) {							\
	NVM_FIELD("calibration." #ch, "cali_bri" #ch, 0x50 + (ch), 4, 0),		\
	NVM_SCALE(10000, 0, 128), NVM_UNIT("%", 2),					\
	.heading = (ch) ? NULL : "Calibration: by how much each channel is dimmed" }
#define IND83080_NVM_DEFWIDTH(ch) {							\
	NVM_FIELD("limp_home_brightness." #ch, "defwidth" #ch, 0x5c, (ch) * 4 + 3, (ch) * 4), \
	NVM_SCALE(273, 0, 1), .heading = (ch) ? NULL : "Levels in limp-home, of 4095" }

#define IND83080_NVM_BLOCK(n, from_1)							\
	{ NVM_FIELD("open_threshold." #n, "ov_b" #from_1 "cfg", 0x63, (n) * 2 + 1, (n) * 2), \
	  NVM_CHOICE(ind83080_nvm_open), NVM_UNIT("V", 0), .reset = 1,			\
	  .heading = (n) ? NULL : "Blocks of three switches" },				\
	{ NVM_FIELD("slew_time." #n, "sr_b" #from_1 "cfg", 0x64, (n) * 2 + 1, (n) * 2),	\
	  NVM_CHOICE(ind83080_nvm_slew), NVM_UNIT("us", 0), .reset = 2 },		\
	{ NVM_FIELD("pwm_block." #n, "sel_pwm_sw" #n, 0x65, (n) * 2 + 1, (n) * 2),	\
	  NVM_NUMBER, .reset = (n) }

#define IND83080_NVM_GPIO(n)								\
	{ NVM_FIELD("gpio." #n ".slew", "gp" #n "_sl", 0x80 + (n), 0, 0),		\
	  NVM_WORDS(ind83080_nvm_gpio_slew), .heading = (n) ? NULL : "Pins" },		\
	{ NVM_FIELD("gpio." #n ".drive", "gp" #n "_pdrv", 0x80 + (n), 2, 1),		\
	  NVM_CHOICE(ind83080_nvm_drive), NVM_UNIT("mA", 0) },				\
	{ NVM_FIELD("gpio." #n ".pull", "gp" #n "_pd/pu", 0x80 + (n), 4, 3),		\
	  NVM_WORDS(ind83080_nvm_pull) }

#define IND83080_NVM_MS(step)	NVM_SCALE(step, step, 1), NVM_UNIT("ms", 0)

static const struct ledbus_nvm_field ind83080_nvm_fields[] = {
	IND83080_NVM_LOAD(0, 0x8855, 0x0f, 0x0f),
	IND83080_NVM_LOAD(1, 0x26aa, 0x10, 0x65),
	IND83080_NVM_LOAD(2, 0x4c5a, 0x70, 0x79),
	IND83080_NVM_LOAD(3, 0x34a5, 0x80, 0x86),

	{ NVM_FIELD("baud_rate", "elins_speed", 0x0f, 6, 4), NVM_CHOICE(ind83080_nvm_baud),
	  NVM_UNIT("bit/s", 0), .risk = LEDBUS_NVM_SILENCES, .heading = "Communication" },
	{ NVM_FIELD("address_mode", "addr_mode", 0x80, 5, 5), NVM_WORDS(ind83080_nvm_address),
	  .risk = LEDBUS_NVM_SILENCES },
	{ NVM_FIELD("tx_output", "io_type", 0x85, 5, 5), NVM_WORDS(ind83080_nvm_tx) },

	{ NVM_FIELD("pwm_frequency", "pwm_freq_sel", 0x0f, 3, 0), NVM_CHOICE(ind83080_nvm_pwm),
	  NVM_UNIT("Hz", 0), .reset = 4, .heading = "Outputs" },
	{ NVM_FIELD("overheat_threshold", "ts_cfg", 0x62, 2, 0),
	  NVM_CHOICE(ind83080_nvm_overheat), NVM_UNIT("°C", 0) },
	{ NVM_FIELD("spread_spectrum", "ssc_en", 0x62, 3, 3), NVM_FLAG, .reset = 1 },
	{ NVM_FIELD("spread_spectrum_frequency", "sel_ssc_step", 0x62, 6, 4),
	  NVM_CHOICE(ind83080_nvm_ssc), NVM_UNIT("kHz", 2), .reset = 6 },

	IND83080_NVM_BLOCK(0, 1), IND83080_NVM_BLOCK(1, 2),
	IND83080_NVM_BLOCK(2, 3), IND83080_NVM_BLOCK(3, 4),

	IND83080_NVM_CHANNELS(IND83080_NVM_DEFWIDTH),
	IND83080_NVM_CHANNELS(IND83080_NVM_CALIBRATION),

	IND83080_NVM_CURVE(0), IND83080_NVM_CURVE(1), IND83080_NVM_CURVE(2), IND83080_NVM_CURVE(3),
	IND83080_NVM_CURVE(4), IND83080_NVM_CURVE(5), IND83080_NVM_CURVE(6), IND83080_NVM_CURVE(7),

	{ NVM_FIELD("stand_alone", "sel_sam_norm", 0x70, 7, 7), NVM_FLAG,
	  .risk = LEDBUS_NVM_SILENCES, .heading = "Stand-alone mode" },
	{ NVM_FIELD("stand_alone_brightness", "sam_cfg_width", 0x70, 6, 4),
	  NVM_CHOICE(ind83080_nvm_width) },
	{ NVM_FIELD("limp_home_pin", "polar_lhm_ctrl", 0x70, 3, 3),
	  NVM_WORDS(ind83080_nvm_polarity) },
	{ NVM_FIELD("waterfall_pin", "polar_sig_wfl", 0x71, 6, 6),
	  NVM_WORDS(ind83080_nvm_polarity) },
	{ NVM_FIELD("waterfall_trigger", "trg_mode_wfl", 0x70, 0, 0),
	  NVM_WORDS(ind83080_nvm_trigger) },
	{ NVM_FIELD("waterfall_direction", "on2off", 0x70, 2, 2),
	  NVM_WORDS(ind83080_nvm_direction) },
	{ NVM_FIELD("waterfall_delay", "sam_delay", 0x71, 5, 0),
	  IND83080_NVM_MS(1), .reset = 0x1f },
	{ NVM_FIELD("waterfall_hold", "sam_hold", 0x72, 7, 0), IND83080_NVM_MS(4), .reset = 0x3f },
	{ NVM_FIELD("waterfall_debounce_rise", "wfl_dbnc_thres_p", 0x76, 5, 0),
	  IND83080_NVM_MS(1), .reset = 5 },
	{ NVM_FIELD("waterfall_debounce_fall", "wfl_dbnc_thres_n", 0x77, 5, 0),
	  IND83080_NVM_MS(1), .reset = 5 },
	{ NVM_FIELD("flash_pin", "polar_sig_fal", 0x71, 7, 7), NVM_WORDS(ind83080_nvm_polarity) },
	{ NVM_FIELD("flash_trigger", "trg_mode_fal", 0x70, 1, 1), NVM_WORDS(ind83080_nvm_trigger) },
	{ NVM_FIELD("flash_on", "sam_on", 0x73, 7, 0), IND83080_NVM_MS(4), .reset = 0x3f },
	{ NVM_FIELD("flash_off", "sam_off", 0x74, 7, 0), IND83080_NVM_MS(4), .reset = 0x3f },
	{ NVM_FIELD("flash_count", "num_flash", 0x75, 5, 0), NVM_NUMBER, .reset = 7 },
	{ NVM_FIELD("flash_debounce_rise", "fal_dbnc_thres_p", 0x78, 5, 0),
	  IND83080_NVM_MS(1), .reset = 5 },
	{ NVM_FIELD("flash_debounce_fall", "fal_dbnc_thres_n", 0x79, 5, 0),
	  IND83080_NVM_MS(1), .reset = 5 },

	IND83080_NVM_GPIO(0), IND83080_NVM_GPIO(1), IND83080_NVM_GPIO(2), IND83080_NVM_GPIO(3),
	IND83080_NVM_GPIO(4), IND83080_NVM_GPIO(5), IND83080_NVM_GPIO(6),
	{ }
};

static const struct ledbus_nvm_map ind83080_nvm_map __maybe_unused = {
	.chip = "ind83080",
	.size = IND83080_NVM_SIZE,
	.fields = ind83080_nvm_fields,
	.read_only = "indie does not publish how to program it, and a guess could ruin the chip",
};

#endif
