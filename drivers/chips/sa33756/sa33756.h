/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SA33756_H
#define SA33756_H

#include <ledbus/ledbus.h>

#include "chips/sa33756/protocol.h"

/* MTP mirrors all registers that hold a setting. */
#define SA33756_IMAGE_LEN	SA33756_STATUS1
/* The registers of four channels, which share one byte of low bits */
#define SA33756_GROUP_LEN	5

/**
 * struct sa33756_flow - one chip's part in a flow or dual flash
 * @select: its FLOW_SEL, or 0 when it has no part
 * @clocks: how many flow clocks lie between the two delays
 * @flowdiv: its FLOWDIV
 * @pwmdiv: the PWMDIV for which that was worked out
 * @before: its first DELAY register
 * @after: its second
 * @starts: the clock at which each LED lights
 * @level: how bright they are
 * @continuous: the chip repeats by itself
 */
struct sa33756_flow {
	u8 select;
	u8 clocks;
	u8 flowdiv;
	u8 pwmdiv;
	u8 before;
	u8 after;
	u8 starts[SA33756_CHANNELS];
	u16 level;
	bool continuous;
};

/**
 * struct sa33756_pass - the timing of flows that the host starts
 * @ends: when the present pass is over, or 0 if there is none
 * @length_us: how long one takes at most
 * @again: start another pass when this one ends
 */
struct sa33756_pass {
	ktime_t ends;
	u64 length_us;
	bool again;
};

/* Each is named for its attribute. */
struct sa33756_settings {
	u32 pwm_frequency;
	u32 pwm_start;
	u32 pwm_invert;
	u32 phase[SA33756_CHANNELS];
	u32 phase_edge;
	u32 slew_mv_per_us[SA33756_CHANNELS];
	u32 parallel_strings;
	u32 channels_on;
	u32 sync_pin;
	u32 sync_clock;
	u32 sync_pwm;
	u32 sync_tolerance;
	u32 clock_calibration;
	u32 error_replies;
	u32 watchdog_ms;
	u32 limp_home_effect;
	u32 open_detection;
	u32 short_detection;
	u32 short_min_brightness;
	u32 thermal_warning_celsius;
	u32 overheat_celsius;
	u32 overheat_full_on;
	u32 flow_order[SA33756_CHANNELS];
};

/**
 * struct sa33756 - a chip
 * @set: what the user asks of it
 * @mtp: what it loads at power-on
 * @mtp_known: @mtp has been read
 * @cached: the last known values of its registers
 * @stop_bit_unreadable: CAL_STOP_BIT does not read back, so SA_FLOW marks a reset
 * @maybe_tripped: the bus was silent for as long as its watchdog allows
 * @crc_errors: the sum of its CECOUNT
 * @flow: its part in a flow
 * @pass: the timing of a flow of its own
 * @thermal_flags: its last TW and OTP
 * @memory_errors: LEDBUS_NVM_*, kept here because reading clears them on the chip
 * @verify_at: when a poll next looks for a reset
 * @audit_at: when a poll next compares a range of registers with @cached
 * @audit_step: the index of that range
 * @calibrate_at: when its clock is next calibrated
 * @failed_starts: how many starts in a row it has not answered
 * @heard_wrong_rate: packets went out at another rate, so ignore its error count
 */
struct sa33756 {
	struct sa33756_settings set;
	u8 mtp[SA33756_IMAGE_LEN];
	bool mtp_known;
	u8 cached[SA33756_IMAGE_LEN];
	bool stop_bit_unreadable;
	bool maybe_tripped;
	u32 crc_errors;
	struct sa33756_flow flow;
	struct sa33756_pass pass;
	u8 thermal_flags;
	u32 memory_errors;
	ktime_t verify_at;
	ktime_t audit_at;
	unsigned int audit_step;
	ktime_t calibrate_at;
	unsigned int failed_starts;
	bool heard_wrong_rate;
};

/**
 * struct sa33756_bus - a wire
 * @crc: the settings of the packets' CRC
 * @rate_search: a setting
 * @mtp_store_ms: a setting
 * @soft_sync: a setting
 * @sleep_in_standby: a setting
 * @sync_due: a chip's PWM may have fallen out of step
 * @storing: how many chips are storing their registers, and must hear no broadcast
 * @cascade: the timing of a flow across chips
 * @answered_at: when the last good reply came, or 0
 * @searched_at: when BAUD was last sent at another rate
 * @search_upsets: how many polls have failed soon after that
 */
struct sa33756_bus {
	struct ledbus_crc16 crc;
	u32 rate_search;
	u32 mtp_store_ms;
	u32 soft_sync;
	u32 sleep_in_standby;
	bool sync_due;
	unsigned int storing;
	struct sa33756_pass cascade;
	ktime_t answered_at;
	ktime_t searched_at;
	unsigned int search_upsets;
};

static inline struct sa33756 *to_sa33756(const struct ledbus_chip *chip)
{
	return chip->priv;
}

static inline struct sa33756_bus *to_sa33756_bus(const struct ledbus *bus)
{
	return bus->priv;
}

/* wire.c */
size_t sa33756_max_write(const struct ledbus *bus);
int sa33756_send(struct ledbus *bus, unsigned int address, u8 reg, const u8 *data, size_t len);
int sa33756_send_byte(struct ledbus *bus, unsigned int address, u8 reg, u8 value);
int sa33756_read(struct ledbus_chip *chip, enum sa33756_space space, u8 reg, u8 *data, size_t len);
int sa33756_change(struct ledbus_chip *chip, u8 reg, u8 clear, u8 set);
int sa33756_load(struct ledbus_chip *chip, const u8 *image);
int sa33756_calibrate(struct ledbus_chip *chip);
int sa33756_switch_rate(struct ledbus *bus, u32 rate);
int sa33756_restore_rate(struct ledbus *bus, int error);

/* start.c */
extern const u32 sa33756_rates[4];
int sa33756_prepare(struct ledbus *bus);
int sa33756_start(struct ledbus_chip *chip);
int sa33756_configure(struct ledbus_chip *chip);

/* levels.c */
void sa33756_begin_frame(struct ledbus *bus);
int sa33756_send_levels(struct ledbus_chip *chip);
int sa33756_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels);
void sa33756_send_blind(struct ledbus_chip *chip, bool last);
void sa33756_adopt_levels(struct ledbus_chip *chip);
void sa33756_inherit_limp_home(struct ledbus_chip *chip);

/* settings.c */
extern const struct ledbus_setting sa33756_chip_settings[];
extern const struct ledbus_setting sa33756_bus_settings[];
const char *sa33756_check_settings(struct ledbus_chip *chip);
void sa33756_inherit(struct ledbus_chip *chip);
u32 sa33756_watchdog_ms(const struct ledbus_chip *chip);
u8 sa33756_wanted_pwmdiv(const struct ledbus_chip *chip);
unsigned int sa33756_leader(const struct ledbus_chip *chip, unsigned int channel);
u32 sa33756_tested_channels(const struct ledbus_chip *chip);
u8 sa33756_syscfg0(const struct ledbus_chip *chip);
u8 sa33756_syscfg2(const struct ledbus_chip *chip);
void sa33756_compose(const struct ledbus_chip *chip, u8 *image);

/* status.c */
extern const struct attribute_group sa33756_statistics_group;
int sa33756_read_status(struct ledbus_chip *chip);
u32 sa33756_lost_state_cause(const struct ledbus_chip *chip, const u8 *found);
int sa33756_poll(struct ledbus_chip *chip);
int sa33756_verify(struct ledbus_chip *chip);
int sa33756_feed(struct ledbus_chip *chip);
void sa33756_begin_audit(struct ledbus_chip *chip);

/* sensors.c */
extern const struct ledbus_sensor sa33756_sensors[];
int sa33756_read_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			long *value);
int sa33756_write_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			 long value);

/* flow.c */
extern const struct ledbus_hw_effect sa33756_chip_hw_effects[];
extern const struct ledbus_hw_effect sa33756_bus_hw_effects[];
void sa33756_compose_flow(const struct ledbus_chip *chip, u8 *image);
bool sa33756_flow_keeps_time(const struct ledbus_chip *chip);
void sa33756_poll_flows(struct ledbus_chip *chip);

/* nvm.c */
extern const struct ledbus_nvm_ops sa33756_nvm_ops;

/* debug.c */
extern const struct ledbus_register sa33756_registers[];
int sa33756_read_register(struct ledbus_chip *chip, const struct ledbus_register *reg, u32 *value);
int sa33756_write_register(struct ledbus_chip *chip, const struct ledbus_register *reg, u32 value);

#endif
