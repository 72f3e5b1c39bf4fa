/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of the L99LDLH32 driver share. The core's worker makes every
 * call that touches these structures, so they have no lock.
 */
#ifndef L99LDLH32_H
#define L99LDLH32_H

#include <ledbus/ledbus.h>

#include "chips/l99ldlh32/protocol.h"

/* An array indexed by register has room for all that hold levels and settings. */
#define L99LDLH32_CONTROL_REGS	(L99LDLH32_CONFIG_3 + 1)

/* How often a step is tried that noise can spoil */
#define L99LDLH32_TRIES		3

/**
 * struct l99ldlh32_bus - the wire
 * @sync_due: a chip may have replied, and no sync frame has followed
 * @speaker: that chip, if it is known
 * @awake_at: when the chips that the last wake frame woke are ready
 * @asleep_at: when those that were left alone are in standby again
 * @levels_at: when the last levels went out
 * @usual_feeds_per_second: of all chips together, unless @stretched
 * @stretched: feeds are costly, so they come as seldom as is safe
 * @refusal_logged: the reason for refusing the bus has been logged
 * @burst_order_known: a burst has been compared with single reads
 * @burst_swapped: its registers have their low byte first
 * @short_failures: how many broadcasts in a row were short and did not arrive
 */
struct l99ldlh32_bus {
	bool sync_due;
	const struct ledbus_chip *speaker;
	ktime_t awake_at;
	ktime_t asleep_at;
	ktime_t levels_at;
	unsigned int usual_feeds_per_second;
	bool stretched;
	bool refusal_logged;
	bool burst_order_known;
	bool burst_swapped;
	unsigned int short_failures;
};

/* The settings of one function group: 0 is not mapped to DIN, and 1 is. */
struct l99ldlh32_group {
	u32 short_threshold_mv;
	u32 blanking_us;
	u32 short_turns_off;
	u32 fault_reaction;
};

enum { L99LDLH32_GROUP_OFF, L99LDLH32_OTHERS_STAY_ON };

/* Each is described in Documentation/ABI/sysfs-class-ledbus-l99ldlh32. */
struct l99ldlh32_settings {
	u32 pwm_frequency;
	u32 global_dimming;
	u32 output_delay;
	u32 dithering_permille;
	u32 sync_direction;
	u32 sync_phase_us;
	u32 din_channels;
	u32 din_override;
	u32 short_detection;
	u32 open_to_fault_pin;
	u32 short_to_fault_pin;
	u32 power_good_mv;
	u32 derating_start_celsius;
	u32 pre_regulator_reference;
	u32 watchdog_ms;
	struct l99ldlh32_group groups[2];
};

/**
 * struct l99ldlh32 - one chip
 * @settings: what users have asked for, or else what FTP holds
 * @defaults: the control registers as they were before the driver wrote them
 * @defaults_known: @defaults has been read
 * @mirrors_ftp: that was straight after a reset, so it is a copy of FTP
 * @written: what the registers of the settings and currents hold
 * @inherited_ua: the current that each channel last took from FTP, for want of a setting
 * @always_on: FS_OUT_EN, the channels that are lit in fail-safe
 * @status: the last Global Status Byte
 * @status_at: when it came
 * @reported: the alarms in it that the core has been told of
 * @was_reset: RSTB has been seen, and not reported yet
 * @driving: the driver has put the chip into bus mode, and means it to stay
 * @keep_dark: it has been reset and has not got its currents, so broadcasts give it zeros
 * @may_sleep: it is parked where it may fall into standby, so it is asked nothing
 * @missing: its last start failed
 * @call_once: the present start asks it only once if it is silent
 * @admitted: the wire has time to feed its watchdog
 * @current_logged: the warning about its fail-safe currents has been logged
 * @blank_logged: so has the note that its FTP is blank
 * @trigger: what WD_TRIG holds
 * @trigger_known: false from the beginning of a start until the chip is in bus mode
 * @sent_short: the channels whose last broadcast had fewer than 64 bytes
 * @parity_rows: the FTP rows that have a parity error
 * @audited_at: when the last turn of the audit began
 * @audit_left: how many reads the present turn has left
 * @audit_reg: the register that was audited last
 */
struct l99ldlh32 {
	struct l99ldlh32_settings settings;
	u32 defaults[L99LDLH32_CONTROL_REGS];
	bool defaults_known;
	bool mirrors_ftp;
	u32 written[L99LDLH32_CONTROL_REGS];
	u32 inherited_ua[L99LDLH32_CHANNELS];
	u32 always_on;

	u8 status;
	ktime_t status_at;
	u8 reported;
	bool was_reset;
	bool driving;
	bool keep_dark;
	bool may_sleep;
	bool missing;
	bool call_once;
	bool admitted;
	bool current_logged;
	bool blank_logged;

	bool trigger;
	bool trigger_known;

	u32 sent_short;
	u32 parity_rows;
	ktime_t audited_at;
	unsigned int audit_left;
	u8 audit_reg;
};

/* Returns whether its replies show that the chip has dropped out of bus mode. */
static inline bool l99ldlh32_is_lost(const struct l99ldlh32 *l99)
{
	return l99->driving && (l99->was_reset || l99->status & L99LDLH32_FS);
}

static inline bool l99ldlh32_is_duty(u8 reg)
{
	return reg >= L99LDLH32_PWM_DUTY && reg < L99LDLH32_CURR_SET;
}

/* The control registers that a reset loads from FTP */
static inline bool l99ldlh32_is_setting(u8 reg)
{
	return reg == L99LDLH32_PWM_DUTY_ALL ||
	       (reg >= L99LDLH32_CURR_SET && reg <= L99LDLH32_DIN_MAP_CH16_31) ||
	       (reg >= L99LDLH32_CONFIG_1 && reg <= L99LDLH32_CONFIG_3);
}

/* A channel's byte, in registers that have one for each */
static inline u8 l99ldlh32_channel_byte(const u32 *words, unsigned int channel)
{
	return words[channel / L99LDLH32_REG_CHANNELS] >>
	       channel % L99LDLH32_REG_CHANNELS * BITS_PER_BYTE;
}

/* A channel's two bits of DIN_MAP, in an array indexed by register. The lower one maps it. */
static inline u8 l99ldlh32_din_code(const u32 *regs, unsigned int channel)
{
	return regs[L99LDLH32_DIN_MAP_CH0_15 + channel / L99LDLH32_RESPONDER_CHANNELS] >>
	       channel % L99LDLH32_RESPONDER_CHANNELS * 2 & 3;
}

/* FIELD_GET() for a mask that is not a constant */
static inline u32 l99ldlh32_field(u32 word, u32 mask)
{
	return (word & mask) >> __ffs(mask);
}

/* wire.c */
int l99ldlh32_sync(struct ledbus *bus);
int l99ldlh32_finish(struct ledbus_chip *chip, int error);
int l99ldlh32_broadcast(struct ledbus *bus, const struct l99ldlh32_frame *frame);
int l99ldlh32_transfer(struct ledbus_chip *chip, const struct l99ldlh32_frame *request, u8 *data,
		       size_t len);
int l99ldlh32_read_status(struct ledbus_chip *chip);
int l99ldlh32_read(struct ledbus_chip *chip, u8 reg, u32 *value);
void l99ldlh32_learn_burst_order(struct ledbus_chip *chip);
int l99ldlh32_clear(struct ledbus_chip *chip, u8 reg, u32 bits);
int l99ldlh32_write(struct ledbus_chip *chip, u8 reg, u32 value);
int l99ldlh32_write_once(struct ledbus_chip *chip, u8 reg, u32 value);
int l99ldlh32_write_many(struct ledbus_chip *chip, const struct l99ldlh32_write *writes,
			 unsigned int count);

/* start.c */
int l99ldlh32_start(struct ledbus_chip *chip);

/* modes.c */
int l99ldlh32_prepare(struct ledbus *bus);
int l99ldlh32_wait_for_batch(struct ledbus_chip *chip);
int l99ldlh32_reset(struct ledbus_chip *chip);
int l99ldlh32_park(struct ledbus_chip *chip, enum ledbus_park how);
void l99ldlh32_sleep(struct ledbus *bus);

/* levels.c */
int l99ldlh32_assign_chains(struct ledbus_chip *chip);
int l99ldlh32_join_chains(struct ledbus_chip *chip);
u32 l99ldlh32_duty_word(const struct ledbus_chip *chip, u8 reg);
int l99ldlh32_write_darkness(struct ledbus_chip *chip);
int l99ldlh32_write_levels(struct ledbus_chip *chip);
int l99ldlh32_send_levels(struct ledbus_chip *chip);
int l99ldlh32_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels);

/* watchdog.c */
unsigned int l99ldlh32_feed_period_us(const struct ledbus_chip *chip);
int l99ldlh32_admit(struct ledbus_chip *chip);
void l99ldlh32_plan_feed(struct ledbus_chip *chip);
int l99ldlh32_feed(struct ledbus_chip *chip);
int l99ldlh32_toggle_trigger(struct ledbus_chip *chip);

/* settings.c */
extern const struct ledbus_setting l99ldlh32_settings[];
void l99ldlh32_adopt_defaults(struct ledbus_chip *chip);
u32 l99ldlh32_setting_bits(u8 reg);
int l99ldlh32_write_settings(struct ledbus_chip *chip, bool all);
int l99ldlh32_configure(struct ledbus_chip *chip);
u32 l99ldlh32_round_current(const struct ledbus_chip *chip, u32 microamp);
bool l99ldlh32_fail_safe_overdrives(const struct ledbus_chip *chip);

/* status.c */
int l99ldlh32_read_parity(struct ledbus_chip *chip);
int l99ldlh32_read_alarms(struct ledbus_chip *chip, u32 *status_3);
int l99ldlh32_report(struct ledbus_chip *chip);
int l99ldlh32_check_status(struct ledbus_chip *chip);
int l99ldlh32_verify(struct ledbus_chip *chip);
int l99ldlh32_poll(struct ledbus_chip *chip);

/* sensors.c */
extern const struct ledbus_sensor l99ldlh32_sensors[];
int l99ldlh32_read_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			  long *value);
int l99ldlh32_write_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			   long value);

/* nvm.c */
extern const struct ledbus_nvm_ops l99ldlh32_nvm_ops;

/* registers.c */
extern const struct ledbus_register l99ldlh32_registers[];
int l99ldlh32_read_register(struct ledbus_chip *chip, const struct ledbus_register *reg,
			    u32 *value);
int l99ldlh32_write_register(struct ledbus_chip *chip, const struct ledbus_register *reg,
			     u32 value);
int l99ldlh32_raw(struct ledbus_chip *chip, const u8 *request, size_t request_len, u8 *reply,
		  size_t reply_len);

#endif
