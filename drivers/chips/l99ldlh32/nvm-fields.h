/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The L99LDLH32's FTP (datasheet 7.2). An image is its 16 rows of 16 bytes, each
 * row from its data byte 0 up: bit B of row R is bit B % 8 of byte 16 R + B / 8.
 */
#ifndef L99LDLH32_NVM_FIELDS_H
#define L99LDLH32_NVM_FIELDS_H

#include <ledbus/nvm-field.h>

#define L99LDLH32_NVM_ROW_SIZE	16
#define L99LDLH32_NVM_SIZE	256

/* A chip's first responder ID is a multiple of four. */
static inline __s32 l99ldlh32_nvm_id(__u32 code)
{
	return code % 4 ? LEDBUS_NVM_UNDEFINED : (__s32)code;
}

/* Table 37, in 10 mV: steps of 40 V / 255, but 4 V for every code up to 1Ah */
static inline __s32 l99ldlh32_nvm_power_good(__u32 code)
{
	return code <= 0x1a ? 400 : (__s32)(code * 4000 + 127) / 255;
}

/* Table 70, in 0.1 %: 32nds of a bit, counting down from 17 and wrapping */
static inline __s32 l99ldlh32_nvm_sample_point(__u32 code)
{
	if (code >= 0x0f && code <= 0x12)
		return LEDBUS_NVM_UNDEFINED;
	return (__s32)((49 - code) % 32 * 1000 + 16) / 32;
}

static const __s32 l99ldlh32_nvm_pwm[] = { 200, 300, 400, 500, 700, 1000, 1200, 1400 };
static const __s32 l99ldlh32_nvm_watchdog[] = { 50, 100, 200, 25 };
static const __s32 l99ldlh32_nvm_por_delay[] = { 0, 25, 50, 100 };
static const __s32 l99ldlh32_nvm_blanking[] = { 50, 100, 150, 200 };
static const __s32 l99ldlh32_nvm_derating[] = { 55, 60, 65, 70, 80, 90, 95, 100 };
static const __s32 l99ldlh32_nvm_dithering[] = { 0, 15, 32, 50, 65, 78, 97, 115 };
static const char * const l99ldlh32_nvm_din[] = { "off", "on", "off", "on" };
static const char * const l99ldlh32_nvm_on_off[] = { "on", "off" };
static const char * const l99ldlh32_nvm_sync[] = { "output", "input" };
static const char * const l99ldlh32_nvm_reaction[] = { "group-off", "others-stay-on" };

#define L99LDLH32_NVM(name, symbol, row, high, low)					\
	NVM_FIELD(name, symbol, (row) * L99LDLH32_NVM_ROW_SIZE, high, low)

#define L99LDLH32_NVM_CHANNELS(each)							\
	each(0), each(1), each(2), each(3), each(4), each(5), each(6), each(7),		\
	each(8), each(9), each(10), each(11), each(12), each(13), each(14), each(15),	\
	each(16), each(17), each(18), each(19), each(20), each(21), each(22), each(23),	\
	each(24), each(25), each(26), each(27), each(28), each(29), each(30), each(31)

/* Rows 1 to 4 have eight channels each, with fields of @bits side by side from bit @base. */
#define L99LDLH32_NVM_CHANNEL(name, symbol, ch, base, bits)				\
	L99LDLH32_NVM(name "." #ch, symbol #ch, 1 + (ch) / 8,				\
		      (base) + (ch) % 8 * (bits) + (bits) - 1, (base) + (ch) % 8 * (bits))

#define L99LDLH32_NVM_CURRENT(ch) {							\
	L99LDLH32_NVM_CHANNEL("current", "CURR_SET_CH", ch, 0, 8),			\
	NVM_SCALE(1400, 25500, 255), NVM_UNIT("mA", 2),					\
	.heading = (ch) ? NULL : "Currents at power-on and in fail-safe" }
#define L99LDLH32_NVM_ALWAYS_ON(ch) {							\
	L99LDLH32_NVM_CHANNEL("fail_safe_on", "FS_OUT_EN_CH", ch, 72, 1), NVM_FLAG,	\
	.heading = (ch) ? NULL : "Channels that are always on in fail-safe" }
#define L99LDLH32_NVM_DIN(ch) {								\
	L99LDLH32_NVM_CHANNEL("din", "DIN_MAP_CH", ch, 80, 2), NVM_WORDS(l99ldlh32_nvm_din), \
	.heading = (ch) ? NULL : "Channels that follow the DIN pin, and so are group 1" }

#define L99LDLH32_NVM_LOCK(name, symbol, bit)						\
	L99LDLH32_NVM(name, symbol, 0, bit, bit), NVM_FLAG, .risk = LEDBUS_NVM_LOCKS
#define L99LDLH32_NVM_ROW_LOCK(row) {							\
	L99LDLH32_NVM_LOCK("lock_row." #row, "Lock_Row_" #row, 16 + (row)) }
#define L99LDLH32_NVM_SHORT	NVM_SCALE(314, 314, 1), NVM_UNIT("V", 3)
#define L99LDLH32_NVM_TRACE(n) {							\
	L99LDLH32_NVM("traceability." #n, "TRACEABILITY_" #n, 11, (n) * 24 + 23, (n) * 24), \
	NVM_HEX, .heading = (n) ? NULL : "ST's traceability code, low bits first; never written" }

static const struct ledbus_nvm_field l99ldlh32_nvm_fields[] = {
	{ L99LDLH32_NVM("responder_id", "Responder_ID0", 0, 8, 0),
	  NVM_CHOICE_BY(l99ldlh32_nvm_id), .heading = "Communication" },
	{ L99LDLH32_NVM("can_sample_point", "CAN_SAMPLING_POINT", 12, 116, 112),
	  NVM_CHOICE_BY(l99ldlh32_nvm_sample_point), NVM_UNIT("%", 1),
	  .risk = LEDBUS_NVM_SILENCES },
	{ L99LDLH32_NVM("watchdog_timeout", "WD_CONF", 12, 87, 86),
	  NVM_CHOICE(l99ldlh32_nvm_watchdog), NVM_UNIT("ms", 0) },

	{ L99LDLH32_NVM_LOCK("lock_responder_id", "Lock_Responder_ID", 9),
	  .heading = "Locks: once programmed, they are for ever" },
	L99LDLH32_NVM_ROW_LOCK(0), L99LDLH32_NVM_ROW_LOCK(1), L99LDLH32_NVM_ROW_LOCK(2),
	L99LDLH32_NVM_ROW_LOCK(3), L99LDLH32_NVM_ROW_LOCK(4), L99LDLH32_NVM_ROW_LOCK(12),

	{ L99LDLH32_NVM("pwm_frequency", "PWM_FREQ_DIN", 12, 71, 69),
	  NVM_CHOICE(l99ldlh32_nvm_pwm), NVM_UNIT("Hz", 0), .heading = "Outputs" },
	{ L99LDLH32_NVM("output_delay", "OUT_DELAY", 12, 36, 36), NVM_FLAG },
	{ L99LDLH32_NVM("dithering", "DITHERING", 12, 119, 117),
	  NVM_CHOICE(l99ldlh32_nvm_dithering), NVM_UNIT("%", 1) },
	{ L99LDLH32_NVM("sync_direction", "SYNC_I/O_M/S", 12, 92, 92),
	  NVM_WORDS(l99ldlh32_nvm_sync) },
	{ L99LDLH32_NVM("sync_phase", "PHASE_DEV", 12, 39, 37),
	  NVM_SCALE(15, 0, 1), NVM_UNIT("us", 0) },
	{ L99LDLH32_NVM("pre_regulator_reference", "VREF_PRE_REG", 12, 85, 85),
	  NVM_WORDS(l99ldlh32_nvm_on_off) },

	{ L99LDLH32_NVM("power_on_delay", "POR_DELAY", 12, 91, 90),
	  NVM_CHOICE(l99ldlh32_nvm_por_delay), NVM_UNIT("ms", 0),
	  .heading = "Fail-safe; levels are of 255, on the chip's exponential scale" },
	{ L99LDLH32_NVM("din_dimming", "PWM_FS_ALL_EN", 12, 32, 32), NVM_FLAG },
	{ L99LDLH32_NVM("din_brightness", "PWM_DUTY_ALL", 12, 7, 0), NVM_NUMBER },
	{ L99LDLH32_NVM("din_brightness_alternative", "PWM_DUTY_ALL_ALT", 12, 15, 8), NVM_NUMBER },

	{ L99LDLH32_NVM("short_detection", "SHT_DET_EN", 12, 88, 88), NVM_FLAG,
	  .heading = "Faults; a number is a group" },
	{ L99LDLH32_NVM("short_threshold.0", "SHT_THR_VPRE_REG", 1, 99, 96), L99LDLH32_NVM_SHORT },
	{ L99LDLH32_NVM("short_threshold.1", "SHT_THR_VPRE_REG_DIN", 1, 107, 104),
	  L99LDLH32_NVM_SHORT },
	{ L99LDLH32_NVM("short_turns_off.0", "SHT_OFF_00", 12, 53, 53), NVM_FLAG },
	{ L99LDLH32_NVM("short_turns_off.1", "SHT_OFF_01", 12, 54, 54), NVM_FLAG },
	{ L99LDLH32_NVM("blanking_time.0", "DIAG_BLANK_00", 12, 41, 40),
	  NVM_CHOICE(l99ldlh32_nvm_blanking), NVM_UNIT("us", 0) },
	{ L99LDLH32_NVM("blanking_time.1", "DIAG_BLANK_01", 12, 43, 42),
	  NVM_CHOICE(l99ldlh32_nvm_blanking), NVM_UNIT("us", 0) },
	{ L99LDLH32_NVM("fault_reaction.0", "FAULT_REACT_MODE_00", 12, 64, 64),
	  NVM_WORDS(l99ldlh32_nvm_reaction) },
	{ L99LDLH32_NVM("fault_reaction.1", "FAULT_REACT_MODE_01", 12, 65, 65),
	  NVM_WORDS(l99ldlh32_nvm_reaction) },
	{ L99LDLH32_NVM("short_to_fault_pin", "SHT_EN", 12, 55, 55), NVM_FLAG },
	{ L99LDLH32_NVM("open_to_fault_pin", "OL_EN", 12, 68, 68), NVM_FLAG },
	{ L99LDLH32_NVM("power_good_threshold", "PG_TH_VPRE_REG", 12, 103, 96),
	  NVM_SCALE_BY(l99ldlh32_nvm_power_good), NVM_UNIT("V", 2) },
	{ L99LDLH32_NVM("derating_start", "VNTC_TH", 12, 82, 80),
	  NVM_CHOICE(l99ldlh32_nvm_derating), NVM_UNIT("°C", 0) },

	L99LDLH32_NVM_CHANNELS(L99LDLH32_NVM_CURRENT),
	L99LDLH32_NVM_CHANNELS(L99LDLH32_NVM_ALWAYS_ON),
	L99LDLH32_NVM_CHANNELS(L99LDLH32_NVM_DIN),

	L99LDLH32_NVM_TRACE(0), L99LDLH32_NVM_TRACE(1), L99LDLH32_NVM_TRACE(2),
	L99LDLH32_NVM_TRACE(3), L99LDLH32_NVM_TRACE(4),
	{ }
};

static const struct ledbus_nvm_map l99ldlh32_nvm_map __maybe_unused = {
	.chip = "l99ldlh32",
	.size = L99LDLH32_NVM_SIZE,
	.fields = l99ldlh32_nvm_fields,
	.read_only = "ledbus lacks the frames of ST's AN6328, and a guess can corrupt its ID",
};

#endif
