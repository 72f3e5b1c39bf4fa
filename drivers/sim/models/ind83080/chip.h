/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Model of the indie iND83080: what its files share. Section numbers are those
 * of the datasheet, revision 1.0. The wire's lock protects everything here.
 */
#ifndef LEDBUS_SIM_IND83080_CHIP_H
#define LEDBUS_SIM_IND83080_CHIP_H

#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "sim/model.h"
#include "sim/models/crc16.h"
#include "map.h"

#define IND_CHANNELS		12
#define IND_BLOCKS		4
#define IND_BLOCK_CHANNELS	3
#define IND_FULL_ON		4095
#define IND_VDD5P0_MV		5000
#define IND_MTP_SIZE		256
#define IND_MAX_DATA		32
/* CMD, DEVID and REGADDR come before the data, and the CRC after it. */
#define IND_HEADER_LEN		3
#define IND_CRC_LEN		2

/* Documentation/models/ind83080.rst says what each does. */
enum ind_reading {
	IND_ALT_BYTE_ORDER = SIM_CRC_READINGS,
	IND_ALT_BYTE_ORDER_WHOLE,
	IND_ALT_UNLISTED,
	IND_ALT_OTHER_RATES,
	IND_ALT_UPDATE_AT_ONCE,
	IND_ALT_UPDATE_LATE,
	IND_ALT_FORCE_INACTIVE,
	IND_ALT_LIMP_HOME_LOCKED,
	IND_ALT_LIMP_HOME_TWO_FRAMES,
	IND_ALT_WORK_MODE_AT_ONCE,
	IND_ALT_UPDATE_SHADOW,
	IND_ALT_MTP_COUNT,
	IND_ALT_MTP_COUNTS_UP,
	IND_ALT_MTP_BUSY,
	IND_ALT_LOAD_CODES_SWAPPED,
	IND_ALT_LOAD_CODES_SPREAD,
	IND_ALT_BLANK,
	IND_ALT_ADC_PAIRS,
	IND_ALT_ADC_GAIN,
	IND_ALT_CONTINUOUS_ADC,
	IND_ALT_QUEUE_LIVE,
	IND_ALT_QUEUE_TWICE,
	IND_ALT_STEPS_WRAP,
	IND_ALT_STEPS_PERIOD,
	IND_READINGS
};

enum ind_pin {
	IND_PIN_S_MODE1,
	IND_PIN_S_MODE2,
	IND_PIN_LP_MD,
	IND_PINS
};

/* What the receiver waits for. IND_RX_LOST is IND_RX_IDLE with nothing to report. */
enum ind_rx {
	IND_RX_IDLE,
	IND_RX_LOST,
	IND_RX_SHORT_BREAK,
	IND_RX_SYNC,
	IND_RX_FRAME,
};

/**
 * struct ind_elins - the serial interface
 * @rx: the receiver's state
 * @format: the format, with the rate that the last sync field gave
 * @break_end: when the line rose after the last break
 * @reply_end: when the last reply ends
 * @frame: the frame so far, from its CMD field
 * @len: bytes in @frame
 * @want: bytes that the whole frame has
 * @detuned: a sync field at another rate has misled the clock calibration
 * @crc: its CRC
 */
struct ind_elins {
	enum ind_rx rx;
	struct sim_uart_format format;
	u64 break_end;
	u64 reply_end;
	u8 frame[IND_HEADER_LEN + IND_MAX_DATA + IND_CRC_LEN];
	unsigned int len;
	unsigned int want;
	bool detuned;
	struct sim_crc16 crc;
};

/**
 * struct ind_pwm - the waveform generator, as of its counter's last rollover
 * @rollover: runs only while the next rollover has something to do
 * @origin: the time of some rollover
 * @period_ns: the period
 * @direct: the Direct Mode widths that have been consumed
 * @width: the widths in use, whatever the mode
 * @phase: the FPHASE_SEL that has been consumed
 * @update_waited: UPDATE has been pending at a rollover
 * @bypassed: switches that the open-channel protection holds closed
 */
struct ind_pwm {
	struct sim_timer rollover;
	u64 origin;
	u32 period_ns;
	u16 direct[IND_CHANNELS];
	u16 width[IND_CHANNELS];
	u8 phase;
	bool update_waited;
	u16 bypassed;
};

enum ind_smart_stage {
	IND_SMART_DELAY,
	IND_SMART_CURVE,
	IND_SMART_HOLD,
};

/**
 * struct ind_smart - one channel's Smart Mode sequence
 * @timer: ends the present stage or step
 * @stage: how far the sequence has come
 * @config0: SRTCHx0 as it was at the start
 * @config1: SRTCHx1 likewise
 * @step: the curve's x
 * @width: the curve's y
 */
struct ind_smart {
	struct sim_timer timer;
	enum ind_smart_stage stage;
	u32 config0;
	u32 config1;
	int step;
	u16 width;
};

/**
 * struct ind_adc - the SAR ADC
 * @done: ends the next sequence whose result may differ from the last
 * @origin: when the first sequence started, or will
 * @repeat_ns: the time from one start to the next, or 0 for a single sequence
 * @length_ns: how long a sequence takes
 */
struct ind_adc {
	struct sim_timer done;
	u64 origin;
	u32 repeat_ns;
	u32 length_ns;
};

/**
 * struct ind_mtp - the non-volatile memory
 * @done: ends a read
 * @config: the settings in force, at their MTP addresses
 * @bad_bits: how many bits of each line have failed
 * @loaded: a bit for each range whose load code matched
 * @first: the first line of the read in progress
 * @last: its last line
 * @ecc_fail: flag_ecc_fail, which only MTP_ERROR shows
 */
struct ind_mtp {
	struct sim_timer done;
	u8 config[IND_MTP_SIZE];
	u8 bad_bits[IND_MTP_SIZE];
	u8 loaded;
	u8 first;
	u8 last;
	bool ecc_fail;
};

enum ind_effect {
	IND_EFFECT_NONE,
	IND_EFFECT_WATERFALL,
	IND_EFFECT_FLASH,
};

/**
 * struct ind_standalone - Standalone Mode
 * @debounce: for each pin, runs while its level is new
 * @active: for each pin, whether it is asserted, after debouncing
 * @timer: ends the effect's present step
 * @effect: what is playing
 * @step: how many steps have begun
 * @lit: the channels that the effect has on
 */
struct ind_standalone {
	struct sim_timer debounce[IND_PINS];
	bool active[IND_PINS];
	struct sim_timer timer;
	enum ind_effect effect;
	unsigned int step;
	u16 lit;
};

/**
 * struct ind_board - surroundings that struct sim_env does not hold
 * @addr2: the level of ADDR2
 * @addr1: the level of ADDR1
 * @addr0_mv: the voltage at ADDR0 while VDD5P0 is 5 V
 * @three_bits: units for this board have ADDR_MODE stored
 * @vdd_mv: what the 5 V regulator gives
 * @divider_ppm: the share of VDD5P0 that a divider gives each ADC pin, or 0 for none
 * @die_temp: the temperature that all blocks were last given
 * @temp: each block's temperature in degrees Celsius
 * @bad_pumps: a bit for each charge pump that has failed
 */
struct ind_board {
	bool addr2;
	bool addr1;
	unsigned int addr0_mv;
	bool three_bits;
	unsigned int vdd_mv;
	u32 divider_ppm[2];
	int die_temp;
	int temp[IND_BLOCKS];
	u8 bad_pumps;
};

/**
 * struct ind83080 - one chip
 * @chip: the bench's side of it
 * @reg: the registers; write-only bits are 0
 * @running: the core is out of reset
 * @undervoltage: UVLO holds the core in reset
 * @limp_home: it is in Limp-home Mode
 * @work_mode: the WORK_MODE in force
 * @id: its device ID
 * @startup: ends a reset
 * @watchdog: the watchdog's deadline
 * @watchdog_ns: the timeout in force
 * @watchdog_trips: a count for the state file
 * @resets: likewise
 * @torn_updates: likewise
 * @elins: the serial interface
 * @pwm: the waveform generator
 * @smart: Smart Mode
 * @adc: the ADC
 * @mtp: the memory
 * @standalone: Standalone Mode
 * @board: its surroundings
 */
struct ind83080 {
	struct sim_chip *chip;
	u32 reg[IND_REGISTERS];
	bool running;
	bool undervoltage;
	bool limp_home;
	u8 work_mode;
	u8 id;
	struct sim_timer startup;
	struct sim_timer watchdog;
	u32 watchdog_ns;
	unsigned int watchdog_trips;
	unsigned int resets;
	unsigned int torn_updates;
	struct ind_elins elins;
	struct ind_pwm pwm;
	struct ind_smart smart[IND_CHANNELS];
	struct ind_adc adc;
	struct ind_mtp mtp;
	struct ind_standalone standalone;
	struct ind_board board;
};

static inline bool ind_plays(const struct ind83080 *ind, enum ind_reading reading)
{
	return ind->chip->reading[reading];
}

static inline bool ind_is_standalone(const struct ind83080 *ind)
{
	return ind->mtp.config[MTP_SAM_MODE] & SEL_SAM_NORM;
}

static inline bool ind_is_smart(const struct ind83080 *ind)
{
	return ind->work_mode == WORK_MODE_SMART;
}

/*
 * A function named *_written() acts on a write that is already stored. @ones are
 * the bits that the host wrote as 1, and @changed the stored bits that changed.
 */

/* adc.c */
void sim_ind83080_adc_init(struct ind83080 *ind);
void sim_ind83080_adc_reset(struct ind83080 *ind);
void sim_ind83080_adc_refresh(struct ind83080 *ind);
bool sim_ind83080_adc_busy(const struct ind83080 *ind);
void sim_ind83080_adc_ctrl_written(struct ind83080 *ind, u32 ones, u32 changed);
void sim_ind83080_adc_int_written(struct ind83080 *ind, u32 ones);

/* elins.c */
void sim_ind83080_elins_reset(struct ind83080 *ind);
u32 sim_ind83080_elins_baud(const struct ind83080 *ind);
void sim_ind83080_elins_rx(struct sim_chip *chip, const struct sim_uart_char *c);

/* mtp.c */
void sim_ind83080_mtp_init(struct ind83080 *ind);
void sim_ind83080_new_unit(struct sim_chip *chip);
void sim_ind83080_mtp_reset(struct ind83080 *ind);
void sim_ind83080_mtp_load(struct ind83080 *ind);
void sim_ind83080_mtp_ctrl0_written(struct ind83080 *ind, u32 ones);
void sim_ind83080_mtp_ctrl2_written(struct ind83080 *ind, u32 ones);

/* pwm.c */
void sim_ind83080_pwm_init(struct ind83080 *ind);
void sim_ind83080_pwm_reset(struct ind83080 *ind);
void sim_ind83080_pwm_drive(struct ind83080 *ind);
void sim_ind83080_pwm_refresh(struct ind83080 *ind);
void sim_ind83080_pwm_take_mode(struct ind83080 *ind);
void sim_ind83080_pwm_update_written(struct ind83080 *ind, u32 ones);
void sim_ind83080_pwm_enable_written(struct ind83080 *ind, u32 ones, u32 changed);
void sim_ind83080_pwm_flags_written(struct ind83080 *ind, u32 ones);

/* registers.c */
void sim_ind83080_defaults(struct ind83080 *ind, enum ind_register first, enum ind_register last);
bool sim_ind83080_all_listed(unsigned int address, unsigned int len);
void sim_ind83080_read(struct ind83080 *ind, unsigned int address, u8 *data, unsigned int len);
void sim_ind83080_write(struct ind83080 *ind, unsigned int address, const u8 *data,
			unsigned int len, bool broadcast);
void sim_ind83080_show_registers(struct sim_chip *chip, struct seq_file *s);

/* smart.c */
void sim_ind83080_smart_init(struct ind83080 *ind);
void sim_ind83080_smart_stop(struct ind83080 *ind);
void sim_ind83080_smart_written(struct ind83080 *ind, unsigned int channel, u32 ones);
void sim_ind83080_smart_configured(struct ind83080 *ind, unsigned int channel);

/* standalone.c */
void sim_ind83080_standalone_init(struct ind83080 *ind);
void sim_ind83080_standalone_reset(struct ind83080 *ind);
u16 sim_ind83080_standalone_width(const struct ind83080 *ind, unsigned int channel);
void sim_ind83080_pin_changed(struct sim_chip *chip, unsigned int pin, bool level);

/* system.c */
void sim_ind83080_system_init(struct ind83080 *ind);
void sim_ind83080_halt(struct ind83080 *ind, u32 cause);
void sim_ind83080_boot(struct ind83080 *ind);
void sim_ind83080_supply_changed(struct ind83080 *ind);
void sim_ind83080_feed_watchdog(struct ind83080 *ind);
void sim_ind83080_starve_watchdog(struct ind83080 *ind);
u32 sim_ind83080_watchdog_count(const struct ind83080 *ind);
u32 sim_ind83080_status(const struct ind83080 *ind);
void sim_ind83080_reset_written(struct ind83080 *ind, u32 ones);
void sim_ind83080_watchdog_written(struct ind83080 *ind, u32 ones);
void sim_ind83080_config_written(struct ind83080 *ind, u32 ones, u32 changed);
void sim_ind83080_deactive_written(struct ind83080 *ind, u32 ones, u32 changed);

#endif /* LEDBUS_SIM_IND83080_CHIP_H */
