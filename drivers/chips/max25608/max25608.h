/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of the MAX25608 driver share. All of it is the worker's.
 */
#ifndef MAX25608_H
#define MAX25608_H

#include <linux/bitfield.h>
#include <linux/bitops.h>

#include "chips/max25608/convert.h"
#include "chips/max25608/protocol.h"
#include "link/uart.h"

#define MAX25608_ALL_CHANNELS	GENMASK(MAX25608_CHANNELS - 1, 0)
/* The most registers in one max25608_read_many() */
#define MAX25608_MAX_READS	20

#define max25608_for_each_channel(channel, set) \
	for_each_set_bit(channel, &(const unsigned long){ (set) }, MAX25608_CHANNELS)

/**
 * struct max25608_variant - how the variants differ on the wire
 * @half_duplex: no packet may be sent while a chip answers
 * @max_read_rate: the highest rate at which a register can be read
 */
struct max25608_variant {
	bool half_duplex;
	u32 max_read_rate;
};

/**
 * struct max25608_bus - a wire
 * @ignore_reply_crc: a setting
 * @fade_bit_inverted: a setting
 * @acks_pending: how many acknowledgements of streamed writes are still to come
 * @acks_damaged: other bytes have come in their place
 * @last: the chip that the last of those writes was for
 * @line_errors: counts signs that the wire has lost or damaged a packet
 * @noisy_until: the wire counts as noisy until then, after such a sign
 * @out_of_step: a chip has been started since the PWM counters were aligned
 * @echo_reported: the log has said that the wire is wrong for the variant
 */
struct max25608_bus {
	u32 ignore_reply_crc;
	u32 fade_bit_inverted;
	unsigned int acks_pending;
	bool acks_damaged;
	struct ledbus_chip *last;
	unsigned int line_errors;
	ktime_t noisy_until;
	bool out_of_step;
	bool echo_reported;
};

/* One member for each attribute of that name */
struct max25608_settings {
	u32 pwm_frequency;
	u32 clock_input_hz;
	u32 clock_output;
	u32 phase_shift[MAX25608_CHANNELS];
	u32 parallel_with[MAX25608_CHANNELS];
	u32 slew_us;
	u32 open_threshold_mv;
	u32 short_threshold_mv[MAX25608_CHANNELS];
	u32 short_min_brightness;
	u32 bypassed_channels;
	u32 thermal_shutdown_leds;
	u32 watchdog_ms;
	u32 mask_channels;
	u32 mask_open;
	u32 mask_short;
	u32 mask_thermal_warning;
	u32 mask_charge_pump;
	u32 mask_communication;
	u32 mask_reference;
};

/**
 * struct max25608_fades - a chip's fade engine
 * @begun: the channels whose fade the chip has been sent
 * @from: each channel's level on the chip. Above the top code, it is unknown.
 * @tdim: each channel's step time
 * @period_us: the PWM period for which the playing fades were planned
 * @group: the channels of the fade effect
 * @group_level: where it takes them
 * @group_begun: the chip has been sent it
 */
struct max25608_fades {
	u32 begun;
	u16 from[MAX25608_CHANNELS];
	u8 tdim[MAX25608_CHANNELS];
	u32 period_us;
	u32 group;
	u16 group_level;
	bool group_begun;
};

/**
 * struct max25608 - a chip
 * @settings: what the user asks
 * @regs: what the registers that the driver writes are to hold, by address
 * @period_us: of the PWM
 * @fades: its fade engine
 * @driven: the channels that have an LED, or follow one that has
 * @paralleled: the channels that share their LED with another
 * @fade_bits: the channels whose FADE bit may be set on the chip
 * @confirmed: the channels whose PWM register is known to hold what @regs has
 * @sample: the bit of one channel that the last global call had to change
 * @sampled: all channels that this call set. Reading @sample confirms them.
 * @streamed: the channels whose acknowledgements &max25608_bus.acks_pending includes
 * @at_risk: the channels that a lost packet of this frame could have changed
 * @status: STAT_GEN at the last look
 * @pump_was_low: %MAX25608_CP_RDY_N has been seen since the outputs were last cycled
 * @line_errors: &max25608_bus.line_errors at the last poll
 * @polls: counts polls, to rotate the registers that they audit
 * @error_counts: how often each of %MAX25608_LINE_ERRORS was found set, by bit
 * @in_standby: it has been parked since its last start, so SW_GO_EN may be clear
 * @marked: its start is under way, and has written the cluster ID that a reset changes
 * @present: it has answered, and max25608_resync() has not found it missing since
 * @absent: the last attempt to start it had no answer
 * @was_deaf: it has missed a request since its last poll
 * @crc_reported: the log has said that its replies fail the CRC
 */
struct max25608 {
	struct max25608_settings settings;
	u16 regs[MAX25608_REGISTERS];
	u32 period_us;
	struct max25608_fades fades;
	u32 driven;
	u32 paralleled;
	u32 fade_bits;
	u32 confirmed;
	u32 sample;
	u32 sampled;
	u32 streamed;
	u32 at_risk;
	u16 status;
	bool pump_was_low;
	unsigned int line_errors;
	unsigned int polls;
	u32 error_counts[8];
	bool in_standby;
	bool marked;
	bool present;
	bool absent;
	bool was_deaf;
	bool crc_reported;
};

/* Each chip gets its own cluster ID. None is the power-on value, so a reset changes it. */
static inline u8 max25608_cid(const struct ledbus_chip *chip)
{
	return MAX25608_RESET_CID + 1 + chip->address;
}

static inline const struct max25608_variant *max25608_variant(const struct ledbus *bus)
{
	return ledbus_uart_variant(bus)->data;
}

/* The channel whose level and settings @channel has: itself, unless it is in parallel */
static inline unsigned int max25608_leader(const struct ledbus_chip *chip, unsigned int channel)
{
	const struct max25608 *state = chip->priv;

	return state->settings.parallel_with[channel];
}

static inline u16 max25608_level(const struct ledbus_chip *chip, unsigned int channel)
{
	return chip->levels[max25608_leader(chip, channel)];
}

/* wire.c */
void max25608_note_line_error(struct ledbus *bus);
bool max25608_is_noisy(const struct ledbus *bus);
u32 max25608_bits_ns(const struct ledbus *bus, unsigned int bits);
int max25608_send(struct ledbus *bus, const u8 *packet, size_t len);
int max25608_send_write(struct ledbus *bus, u8 target, u8 reg, u16 value);
void max25608_write_blind(struct ledbus_chip *chip, u8 reg, u16 value);
int max25608_feed(struct ledbus_chip *chip);
int max25608_end_rx_timeout(struct ledbus *bus);
void max25608_keep_silence(struct ledbus *bus);
bool max25608_decode(const struct ledbus *bus, u8 reg, const u8 *reply, u16 *value);
bool max25608_resync(struct ledbus_chip *chip);
int max25608_identify(struct ledbus_chip *chip);
int max25608_write(struct ledbus_chip *chip, u8 reg, u16 value);
int max25608_read(struct ledbus_chip *chip, u8 reg, u16 *value);
int max25608_reread(struct ledbus_chip *chip, u8 reg, u16 expected, u16 *value);
int max25608_read_stable(struct ledbus_chip *chip, u8 reg, u16 expected, u16 *value);
int max25608_raw(struct ledbus_chip *chip, const u8 *request, size_t request_len, u8 *reply,
		 size_t reply_len);

/* stream.c */
bool max25608_responds_in_stream(const struct ledbus_chip *chip);
int max25608_read_many(struct ledbus_chip *chip, const u8 *regs, unsigned int count, u16 *values);
int max25608_stream(struct ledbus_chip *chip, u8 reg, u16 value);
bool max25608_collect_acks(struct ledbus *bus);

/* registers.c */
extern const u8 max25608_level_regs[2 + MAX25608_CHANNELS];
extern const u8 max25608_setting_regs[5 + MAX25608_CHANNELS];
int max25608_restore(struct ledbus_chip *chip, u8 reg);
int max25608_set(struct ledbus_chip *chip, u8 reg, u16 value);
int max25608_restore_many(struct ledbus_chip *chip, const u8 *regs, unsigned int count);
int max25608_restore_watchdog(struct ledbus_chip *chip);
int max25608_restore_settings(struct ledbus_chip *chip);
int max25608_check_state(struct ledbus_chip *chip);

/* settings.c */
extern const struct ledbus_setting max25608_bus_settings[];
extern const struct ledbus_setting max25608_chip_settings[];
int max25608_init(struct ledbus *bus);
const char *max25608_check_settings(struct ledbus_chip *chip);
u16 max25608_round_limp_home(const struct ledbus_chip *chip, u16 level);
void max25608_compose(struct ledbus_chip *chip);

/* start.c */
int max25608_prepare(struct ledbus *bus);
int max25608_start(struct ledbus_chip *chip);
int max25608_configure(struct ledbus_chip *chip);
void max25608_send_blind(struct ledbus_chip *chip, bool last);
int max25608_park(struct ledbus_chip *chip, enum ledbus_park how);

/* levels.c */
void max25608_set_duty(struct ledbus_chip *chip, unsigned int channel, u16 value);
int max25608_send_duties(struct ledbus_chip *chip, u32 channels);
void max25608_begin_frame(struct ledbus *bus);
int max25608_send_levels(struct ledbus_chip *chip);
ktime_t max25608_end_frame(struct ledbus *bus);
int max25608_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels);

/* fade.c */
extern const struct ledbus_hw_effect max25608_hw_effects[];
u32 max25608_group(const struct ledbus_chip *chip);
u16 max25608_group_level(const struct ledbus_chip *chip, unsigned int channel);
const char *max25608_plan_animation(struct ledbus_chip *chip, struct ledbus_animation *anim);
void max25608_drop_animation(struct ledbus_chip *chip, const struct ledbus_animation *anim,
			     u16 *levels);
int max25608_send_fades(struct ledbus_chip *chip);

/* status.c */
int max25608_report(struct ledbus_chip *chip, u16 status);
int max25608_report_uart(struct ledbus_chip *chip);
int max25608_poll(struct ledbus_chip *chip);
int max25608_verify(struct ledbus_chip *chip);
extern const struct attribute_group max25608_statistics_group;

/* sensors.c */
extern const struct ledbus_sensor max25608_sensors[];
extern const struct attribute_group max25608_bin_group;
int max25608_read_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			 long *value);

#endif
