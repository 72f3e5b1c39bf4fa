/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Awinic AW9120: 20 current sinks and a small processor, on I2C.
 *
 * The chip's messages have no checksum and its levels cannot be read. So the
 * driver reads back everything else that it writes, including the last command,
 * and repairs a level by sending it again.
 *
 * The files are listed below from the lowest up. Each calls only earlier ones.
 */
#ifndef AW9120_H
#define AW9120_H

#include <linux/i2c.h>

#include <ledbus/ledbus.h>

#include "chips/aw9120/pattern.h"

/* Attempts at one access before the chip is started again */
#define AW9120_TRIES		4

/* A frame, WPR before and after it, and the two halves of a read */
#define AW9120_MAX_MESSAGES	(AW9120_CHANNELS + 4)
#define AW9120_WRITE_LEN	3

/* The processor's registers, from PCR to R8 */
#define AW9120_CPU_WORDS	(AW9120_R8 - AW9120_PCR + 1)

/**
 * struct aw9120_link - the I2C connection to a chip
 * @client: its I2C device
 * @bus: its bus, for the counters
 * @pdn: its PDN pin, if the board has a GPIO for it
 * @shut_down: PDN is low, or the chip has not yet had its time to start
 * @may_rise_at: PDN must stay low until then
 * @protect: WPR is closed between transfers
 * @chain: messages may share a transfer, joined by repeated starts
 * @stuck: the last transfer found the bus stuck, and that has been logged
 * @noisy_until: the wire counts as noisy until then, because of a recent error
 * @wrote_setting: since the last check, a register near the IMAXs was written
 * @msgs: the transfer that is being built
 * @msg_count: its length
 * @out: what its messages write
 * @in: what its last one reads
 */
struct aw9120_link {
	struct i2c_client *client;
	struct ledbus *bus;
	struct gpio_desc *pdn;
	bool shut_down;
	ktime_t may_rise_at;
	bool protect;
	bool chain;
	bool stuck;
	ktime_t noisy_until;
	bool wrote_setting;
	struct i2c_msg msgs[AW9120_MAX_MESSAGES];
	unsigned int msg_count;
	u8 out[AW9120_MAX_MESSAGES][AW9120_WRITE_LEN];
	__be16 in[AW9120_CPU_WORDS];
};

/* In the order of LOGLIN */
enum aw9120_curve {
	AW9120_LOG_E,
	AW9120_LOG_10,
	AW9120_LINEAR,
};

enum aw9120_program_state {
	AW9120_STOPPED,
	AW9120_RUNNING,
	AW9120_HELD,
	AW9120_ENDED,
};

/**
 * struct aw9120_program - a user's own program
 * @words: the program, and an END after it if there is room
 * @length: its length, without that END
 * @state: what it is to do; sysfs reads this without a lock
 * @channels: those that it drives, unless it is stopped
 * @start: its first address
 * @stay: it keeps its channels when it ends
 * @step_ends: the instruction that is being stepped over is an END
 * @cpu: the processor's registers when they were last seen
 */
struct aw9120_program {
	u16 words[AW9120_SRAM_WORDS];
	unsigned int length;
	enum aw9120_program_state state;
	u32 channels;
	u8 start;
	bool stay;
	bool step_ends;
	u16 cpu[AW9120_CPU_WORDS];
};

/**
 * struct aw9120 - one chip. Only the worker uses it.
 * @pwm_hz: the pwm_frequency setting
 * @curve: the dimming_curve setting
 * @write_protect: the write_protect setting
 * @settings: what GCR and the registers from LER1 to IMAX5 should hold
 * @set_up: it has been given its settings since the driver last reset it
 * @awake: it is not in standby
 * @last_id: what IDRST last read, so that a wrong ID is logged once
 * @present: BIT() of each feature that the chip was seen to have
 * @missing: BIT() of each that failed its last test
 * @jump_if_negative: the instruction that does so: JPS or JPNS
 * @last_command: the last command if it has yet to be read back, or 0
 * @unverified: the channels that a damaged command may have reached
 * @settings_unverified: a damaged command may have reached a setting
 * @streamed: the channels that were sent without a check since the last poll
 * @next_repair: the channel at which the next poll goes on with @unverified
 * @fading: the channels that play their @ramps
 * @fades_unsent: those of them whose ramps have yet to be sent
 * @stale_ramps: the channels that may still run the ramp of an ended animation
 * @ramps: each channel's fade
 * @engine_on: the processor has been given a program, and not been stopped
 * @engine_channels: the channels for which that program is still wanted
 * @loaded: the patterns that it plays, unless it is a user's
 * @loaded_at: when they began
 * @draft: patterns that are being tried or loaded
 * @program: the user's program
 */
struct aw9120 {
	u32 pwm_hz;
	u32 curve;
	u32 write_protect;

	u16 settings[AW9120_IMAX5 + 1];
	bool set_up;
	bool awake;
	u16 last_id;

	u32 present;
	u32 missing;
	u16 jump_if_negative;

	u16 last_command;
	u32 unverified;
	bool settings_unverified;
	u32 streamed;
	unsigned int next_repair;

	u32 fading;
	u32 fades_unsent;
	u32 stale_ramps;
	struct aw9120_ramp ramps[AW9120_CHANNELS];

	bool engine_on;
	u32 engine_channels;
	struct aw9120_pattern_set loaded;
	ktime_t loaded_at;
	struct aw9120_pattern_set draft;

	struct aw9120_program program;
};

static inline bool aw9120_lacks(const struct aw9120 *aw, enum aw9120_feature feature)
{
	return aw->missing & BIT(feature);
}

/* The channels that play a blink or a pattern */
static inline u32 aw9120_pattern_channels(const struct ledbus_chip *chip)
{
	const struct aw9120 *aw = chip->priv;

	return chip->playing & ~aw->fading;
}

/* The channels that the user's program is to drive now */
static inline u32 aw9120_program_channels(const struct ledbus_chip *chip)
{
	const struct aw9120 *aw = chip->priv;

	return ledbus_is_live(chip->bus) ? aw->program.channels : 0;
}

/* Assumption "loading": PROGMD turns from "reload" to "run" by itself, at once or later. */
static inline bool aw9120_reads_as_written(u8 reg, u16 written, u16 found)
{
	return found == written ||
	       (reg == AW9120_PMD && written == AW9120_PMD_RELOAD && found == AW9120_PMD_RUN);
}

/* link.c */
int aw9120_link_init(struct aw9120_link *link, struct i2c_client *client);
int aw9120_damaged(struct aw9120_link *link);
bool aw9120_retry(struct aw9120_link *link, int error, unsigned int *tries);
int aw9120_transfer(struct aw9120_link *link, u8 reg, const u16 *words, unsigned int count,
		    u8 read_reg, u16 *values, unsigned int value_count);
int aw9120_read(struct aw9120_link *link, u8 reg, u16 *values, unsigned int count);
int aw9120_read_twice(struct aw9120_link *link, u8 reg, u16 *values, unsigned int count);
int aw9120_write(struct aw9120_link *link, u8 reg, u16 value);
int aw9120_write_once(struct aw9120_link *link, u8 reg, u16 value);
int aw9120_write_checked(struct aw9120_link *link, u8 reg, u16 value);

/* power.c */
int aw9120_power_init(struct aw9120_link *link);
void aw9120_power_up(struct aw9120_link *link);
void aw9120_power_down(struct ledbus *bus);
int aw9120_reset(struct aw9120_link *link);

/* settings.c */
int aw9120_set_channels(struct ledbus_chip *chip, u8 reg, u32 channels);
int aw9120_set_awake(struct ledbus_chip *chip, bool awake);
int aw9120_set_protection(struct aw9120_link *link, bool protect);
int aw9120_set_currents(struct ledbus_chip *chip, bool lower_only);
int aw9120_apply_settings(struct ledbus_chip *chip, bool lower_only);
void aw9120_guard_currents(struct ledbus_chip *chip);
int aw9120_check_reset(struct ledbus_chip *chip);
int aw9120_check_settings(struct ledbus_chip *chip);
int aw9120_verify(struct ledbus_chip *chip);

/* command.c */
void aw9120_check_last_command(struct ledbus_chip *chip);
int aw9120_command_checked(struct ledbus_chip *chip, const u16 *commands, unsigned int count);
int aw9120_command_check_later(struct ledbus_chip *chip, u16 command);
int aw9120_command_unchecked(struct ledbus_chip *chip, const u16 *commands, unsigned int count);

/* engine.c */
int aw9120_engine_stop(struct ledbus_chip *chip);
int aw9120_engine_load(struct ledbus_chip *chip, const u16 *words, unsigned int length, u8 start,
		       bool run);
int aw9120_engine_assign(struct ledbus_chip *chip, u32 channels);

/* detect.c */
int aw9120_detect(struct ledbus_chip *chip);
void aw9120_detect_again(struct ledbus_chip *chip);

/* animation.c */
const char *aw9120_plan_animation(struct ledbus_chip *chip, struct ledbus_animation *anim);
void aw9120_drop_animation(struct ledbus_chip *chip, const struct ledbus_animation *anim,
			   u16 *levels);
bool aw9120_round_blink(const struct ledbus_chip *chip, unsigned long *on_ms,
			unsigned long *off_ms);
u32 aw9120_fade_age(const struct ledbus_animation *anim);
void aw9120_patterns_poll(struct ledbus_chip *chip);
int aw9120_patterns_load(struct ledbus_chip *chip);

/* program.c */
extern const struct ledbus_hw_effect aw9120_hw_effects[];
void aw9120_program_end(struct ledbus_chip *chip);
int aw9120_program_load(struct ledbus_chip *chip);
int aw9120_program_poll(struct ledbus_chip *chip);
int aw9120_program_control(struct ledbus_chip *chip, unsigned int runmd);

/* levels.c */
bool aw9120_is_dark(struct ledbus_chip *chip);
int aw9120_update(struct ledbus_chip *chip, bool may_stream);
int aw9120_send_levels(struct ledbus_chip *chip);
int aw9120_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels);
int aw9120_repair_some(struct ledbus_chip *chip);

/* state.c */
int aw9120_start(struct ledbus_chip *chip);
int aw9120_configure(struct ledbus_chip *chip);
int aw9120_poll(struct ledbus_chip *chip);
int aw9120_park(struct ledbus_chip *chip, enum ledbus_park how);

/* program-sysfs.c */
extern const struct attribute_group aw9120_program_group;
void aw9120_debugfs_init(struct ledbus_chip *chip);

#endif
