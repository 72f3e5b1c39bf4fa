/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of the iND83080 driver share. Unless it says otherwise, a field
 * or a function here is for the bus's worker alone.
 */
#ifndef IND83080_H
#define IND83080_H

#include <linux/bitfield.h>

#include <ledbus/nvm.h>

#include "chips/ind83080/protocol.h"
#include "link/uart.h"

#define IND83080_RATE_COUNT	6
/* How often a write is sent before a chip that does not take it is given up */
#define IND83080_TRIES		5
#define IND83080_RESET_FLAGS	(IND83080_POR_FLAG | IND83080_BOR_1V5_FLAG)

/**
 * struct ind83080_bus - the driver's data for a wire
 * @crc: the settings of the packets' CRC
 * @reply_delay: a setting
 * @rate_search: a setting
 * @silent_standby: a setting
 * @order_known: a chip has answered, and so has shown its byte order
 * @big_endian: the lowest address of a register has its highest byte
 * @searches: how often the other rates have been tried
 * @smart_in_step: the bus's Smart Mode effect is playing
 * @written: the chips, by index, that have had widths in this frame
 * @unlatched: the chips whose latest widths may still lack an UPDATE
 * @updated_at: when the last broadcast UPDATE ended
 * @shown_at: when every UPDATE sent so far will have been consumed
 * @restarted_at: when all chips should be lit again, had the latest reset hit them all
 */
struct ind83080_bus {
	struct ledbus_crc16 crc;
	u32 reply_delay;
	u32 rate_search;
	u32 silent_standby;
	bool order_known;
	bool big_endian;
	unsigned int searches;
	bool smart_in_step;
	u32 written;
	u32 unlatched;
	ktime_t updated_at;
	ktime_t shown_at;
	ktime_t restarted_at;
};

/**
 * struct ind83080_memory - what the driver needs to know of a chip's MTP
 * @known: the rest has been read, and the chip has answered ever since
 * @stale: the chip has been reset since, and may have loaded something else
 * @unreadable: reading it has failed, and is not tried again until a reset
 * @num_rd: the MTP_NUM_RD that reads one line
 * @loaded: the chip has taken the part that MTP_LOAD1 guards
 * @standalone: it is in Standalone Mode
 * @overheat_celsius: its over-temperature threshold
 */
struct ind83080_memory {
	bool known;
	bool stale;
	bool unreadable;
	u8 num_rd;
	bool loaded;
	bool standalone;
	u8 overheat_celsius;
};

/**
 * struct ind83080_track - one channel in Smart Mode
 * @playing: its sequence
 * @queued: the one to follow
 * @ends_at: when @playing should be over
 */
struct ind83080_track {
	struct ind83080_sequence playing;
	struct ind83080_sequence queued;
	ktime_t ends_at;
};

/**
 * struct ind83080_smart - what a chip is to play in Smart Mode
 * @playing: the channels that have a sequence; none in Direct Mode
 * @queued: those that have a second one
 * @tracks: by channel
 */
struct ind83080_smart {
	u32 playing;
	u32 queued;
	struct ind83080_track tracks[IND83080_CHANNELS];
};

/**
 * struct ind83080 - the driver's data for a chip
 * @pwm_hz: a setting
 * @phase_shift: a setting
 * @deglitch_us: a setting
 * @watchdog_ms: a setting
 * @reset_flags: %IND83080_RESET_FLAGS as last found set; sysfs reads it too
 * @failed_pumps: FLAG_VCPP_ERROR as last found set; sysfs reads it too
 * @line_errors: how often each bit of ERROR was found set
 * @failed_starts: how many starts in a row it has not answered
 * @limping: it was in limp-home when this start began
 * @in_standby: it was left in standby, where its watchdog is expected to trip
 * @ignore_line_errors: ERROR may hold flags from before its start, or from another rate
 * @audit: which register the next poll audits
 * @pending_until: when its last UPDATE has surely been consumed
 * @memory: its MTP
 * @smart: its Smart Mode
 */
struct ind83080 {
	u32 pwm_hz;
	u32 phase_shift;
	u32 deglitch_us;
	u32 watchdog_ms;
	u32 reset_flags;
	u32 failed_pumps;
	u32 line_errors[IND83080_FRAMEERR_BIT + 1];
	unsigned int failed_starts;
	bool limping;
	bool in_standby;
	bool ignore_line_errors;
	unsigned int audit;
	ktime_t pending_until;
	struct ind83080_memory memory;
	struct ind83080_smart smart;
};

/**
 * struct ind83080_field - bits that a register is to hold
 * @address: of the register
 * @mask: which bits. The bytes that they lie in are written whole.
 * @value: their value
 * @extra: bits that are written along, and not compared. The write includes their bytes.
 */
struct ind83080_field {
	u16 address;
	u32 mask;
	u32 value;
	u32 extra;
};

/* The fields that the driver sets and audits, in the order in which a start writes them */
enum ind83080_field_id {
	IND83080_FIELD_ELINS,
	IND83080_FIELD_WATCHDOG,
	IND83080_FIELD_PWM,
	IND83080_FIELD_DEGLITCH,
	IND83080_FIELD_ADC_TIMING,
	IND83080_FIELD_ADC_SEQUENCE,
	IND83080_FIELD_ADC,
	/* These change what the pins show, so the widths come before them. */
	IND83080_FIELD_MODE,
	IND83080_FIELD_OUTPUTS,
	IND83080_FIELD_COUNT
};

static inline bool ind83080_is_smart(const struct ledbus_chip *chip)
{
	const struct ind83080 *ind = chip->priv;

	return ind->smart.playing && ledbus_is_live(chip->bus);
}

/* elins.c */
extern const u32 ind83080_rates[IND83080_RATE_COUNT];
u32 ind83080_bits_ns(const struct ledbus *bus, unsigned int bits);
void ind83080_quiet_until(struct ledbus *bus, ktime_t when);
int ind83080_broadcast(struct ledbus *bus, u16 address, const u8 *data, unsigned int len);
int ind83080_write(struct ledbus_chip *chip, u16 address, const u8 *data, unsigned int len);
int ind83080_read(struct ledbus_chip *chip, u16 address, u8 *data, unsigned int len);
int ind83080_put_all(struct ledbus *bus, u16 address, u32 mask, u32 value);
int ind83080_put_field(struct ledbus_chip *chip, struct ind83080_field field);
int ind83080_find_byte_order(struct ledbus_chip *chip);
int ind83080_put(struct ledbus_chip *chip, u16 address, u32 mask, u32 value);
int ind83080_get(struct ledbus_chip *chip, u16 address, u32 mask, u32 *value);
int ind83080_status(struct ledbus_chip *chip, u32 *status);
int ind83080_verify(struct ledbus_chip *chip, struct ind83080_field field);
int ind83080_ensure(struct ledbus_chip *chip, struct ind83080_field field);
struct ind83080_field ind83080_elins_field(const struct ledbus *bus);
int ind83080_prepare(struct ledbus *bus);

/* settings.c */
extern const struct ledbus_setting ind83080_bus_settings[];
extern const struct ledbus_setting ind83080_chip_settings[];
const char *ind83080_check_settings(struct ledbus_chip *chip);
ktime_t ind83080_period(const struct ledbus_chip *chip);
struct ind83080_field ind83080_wanted(struct ledbus_chip *chip, enum ind83080_field_id which);
int ind83080_apply(struct ledbus_chip *chip, enum ind83080_field_id which);
int ind83080_inherit_frequency(struct ledbus_chip *chip);
int ind83080_apply_settings(struct ledbus_chip *chip);
ktime_t ind83080_period_at_most(unsigned int pwm_freq_sel);

/* levels.c */
void ind83080_expect_update(struct ledbus_chip *chip, ktime_t period);
void ind83080_forget_update(struct ledbus_chip *chip);
int ind83080_await_period(struct ledbus_chip *chip);
void ind83080_begin_frame(struct ledbus *bus);
int ind83080_send_levels(struct ledbus_chip *chip);
ktime_t ind83080_end_frame(struct ledbus *bus);
int ind83080_read_widths(struct ledbus_chip *chip, u16 *levels, bool *pending);
int ind83080_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels);
int ind83080_write_widths(struct ledbus_chip *chip);
int ind83080_load_levels(struct ledbus_chip *chip);
int ind83080_audit_levels(struct ledbus_chip *chip);

/* start.c */
extern struct device_attribute ind83080_attr_soft_reset;
int ind83080_configure(struct ledbus_chip *chip);
int ind83080_start(struct ledbus_chip *chip);
void ind83080_send_blind(struct ledbus_chip *chip, bool last);
int ind83080_park(struct ledbus_chip *chip, enum ledbus_park how);

/* status.c */
extern struct device_attribute ind83080_attr_reset_cause, ind83080_attr_failed_charge_pumps;
extern const struct attribute_group ind83080_statistics_group;
bool ind83080_report_lost_state(struct ledbus_chip *chip, u32 status);
int ind83080_audit_errors(struct ledbus_chip *chip);
int ind83080_poll(struct ledbus_chip *chip);
int ind83080_check_state(struct ledbus_chip *chip);

/* adc.c */
extern const struct ledbus_sensor ind83080_sensors[];
extern const struct ind83080_field ind83080_adc_timing, ind83080_adc_sequence, ind83080_adc_control;
int ind83080_adc_start(struct ledbus_chip *chip);
int ind83080_adc_overheated(struct ledbus_chip *chip);
int ind83080_read_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			 long *value);

/* mtp.c */
extern const struct ledbus_nvm_ops ind83080_nvm_ops;
extern struct device_attribute ind83080_attr_smart_curves;
int ind83080_read_memory(struct ledbus_chip *chip);
int ind83080_refresh_memory(struct ledbus_chip *chip);
int ind83080_read_curve(struct ledbus_chip *chip, unsigned int index, struct ind83080_curve *curve);

/* smart.c */
extern const struct ledbus_hw_effect ind83080_hw_effects[], ind83080_bus_hw_effects[];
extern struct device_attribute ind83080_attr_smart_busy;
void ind83080_poll_at_end(struct ledbus_chip *chip);
int ind83080_smart_resume(struct ledbus_chip *chip);
int ind83080_smart_poll(struct ledbus_chip *chip);
const char *ind83080_plan_animation(struct ledbus_chip *chip, struct ledbus_animation *anim);

/* registers.c */
extern const struct ledbus_register ind83080_registers[];
int ind83080_read_register(struct ledbus_chip *chip, const struct ledbus_register *reg, u32 *value);
int ind83080_write_register(struct ledbus_chip *chip, const struct ledbus_register *reg, u32 value);

#endif
