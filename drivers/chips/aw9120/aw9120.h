/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Awinic AW9120: 20 current sinks and a small processor, on I2C.
 *
 * The chip's messages have no checksum and its levels cannot be read. So the
 * driver reads back all else that it writes, the last command included, and
 * mends a level by sending it again.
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
 * struct aw9120_link - the way to a chip
 * @client: its I2C device
 * @bus: its bus, for the counters
 * @regmap: the registers that only the driver changes, and what they should hold
 * @pdn: its PDN pin, if the board has a GPIO for it
 * @shut_down: PDN is low
 * @protect: WPR is closed between transfers
 * @imax_in_doubt: since IMAX was last checked, a write may have strayed to it
 * @msgs: the transfer in the making
 * @msg_count: its length
 * @out: what its messages write
 * @in: what its last one reads
 */
struct aw9120_link {
	struct i2c_client *client;
	struct ledbus *bus;
	struct regmap *regmap;
	struct gpio_desc *pdn;
	bool shut_down;
	bool protect;
	bool imax_in_doubt;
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
 * @state: what it is to do; read by anyone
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
 * struct aw9120 - one chip; all of it is the worker's
 * @pwm_hz: the pwm_frequency setting
 * @curve: the dimming_curve setting
 * @write_protect: the write_protect setting
 * @set_up: it has been given its settings since the driver last reset it
 * @awake: it is not in standby
 * @last_id: what IDRST last read, so that a wrong ID is logged once
 * @unchecked: the last command if it has yet to be read back, or 0
 * @suspect: the channels that a damaged command may have reached
 * @streamed: those that have had a level without a check since the last poll
 * @next_suspect: where polls go on mending @suspect
 * @fading: the channels that play their @ramps
 * @fades_due: those of them that have not been told so
 * @ramps: each channel's fade
 * @engine_on: the processor has been given a program, and not been stopped
 * @lent: the channels for which that program is still wanted
 * @score: the patterns that it plays, unless it is a user's
 * @score_began: when it began to
 * @draft: patterns that are being tried or loaded
 * @program: the user's program
 */
struct aw9120 {
	u32 pwm_hz;
	u32 curve;
	u32 write_protect;

	bool set_up;
	bool awake;
	u16 last_id;

	u16 unchecked;
	u32 suspect;
	u32 streamed;
	unsigned int next_suspect;

	u32 fading;
	u32 fades_due;
	struct aw9120_ramp ramps[AW9120_CHANNELS];

	bool engine_on;
	u32 lent;
	struct aw9120_score score;
	ktime_t score_began;
	struct aw9120_score draft;

	struct aw9120_program program;
};

/* link.c */
int aw9120_link_init(struct aw9120_link *link, struct i2c_client *client);
int aw9120_transfer(struct aw9120_link *link, u8 reg, const u16 *words, unsigned int count,
		    u8 read_reg, u16 *values, unsigned int value_count);
int aw9120_read(struct aw9120_link *link, u8 reg, u16 *values, unsigned int count);
int aw9120_read_twice(struct aw9120_link *link, u8 reg, u16 *values, unsigned int count);
int aw9120_write(struct aw9120_link *link, u8 reg, u16 value);
int aw9120_write_once(struct aw9120_link *link, u8 reg, u16 value, u16 expected);
int aw9120_write_checked(struct aw9120_link *link, u8 reg, u16 value, u16 expected);

/* power.c */
int aw9120_power_init(struct aw9120_link *link);
void aw9120_power_up(struct aw9120_link *link);
void aw9120_power_down(struct ledbus *bus);
int aw9120_reset(struct aw9120_link *link);

/* setup.c */
int aw9120_set_channels(struct ledbus_chip *chip, u8 reg, u32 channels);
int aw9120_set_awake(struct ledbus_chip *chip, bool awake);
int aw9120_start(struct ledbus_chip *chip);
int aw9120_configure(struct ledbus_chip *chip);
int aw9120_park(struct ledbus_chip *chip, enum ledbus_park how);

/* poll.c */
int aw9120_check_setup(struct ledbus_chip *chip, bool all);
int aw9120_check_strays(struct ledbus_chip *chip);
int aw9120_poll(struct ledbus_chip *chip);

/* levels.c */
bool aw9120_is_dark(struct ledbus_chip *chip);
int aw9120_command(struct ledbus_chip *chip, const u16 *commands, unsigned int count);
int aw9120_update(struct ledbus_chip *chip, bool may_stream);
int aw9120_send_levels(struct ledbus_chip *chip);
int aw9120_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels);
int aw9120_mend_some(struct ledbus_chip *chip);

/* engine.c */
int aw9120_engine_stop(struct ledbus_chip *chip);
int aw9120_engine_load(struct ledbus_chip *chip, const u16 *words, unsigned int length, u8 start,
		       bool run);
int aw9120_engine_lend(struct ledbus_chip *chip, u32 channels);

/* effects.c */
const char *aw9120_plan_animation(struct ledbus_chip *chip, struct ledbus_animation *anim);
void aw9120_drop_animation(struct ledbus_chip *chip, const struct ledbus_animation *anim,
			   u16 *levels);
bool aw9120_round_blink(const struct ledbus_chip *chip, unsigned long *on_ms,
			unsigned long *off_ms);
u32 aw9120_fade_age(const struct ledbus_animation *anim);
u32 aw9120_pattern_channels(struct ledbus_chip *chip);
void aw9120_patterns_poll(struct ledbus_chip *chip);
int aw9120_patterns_load(struct ledbus_chip *chip);

/* program.c */
extern const struct ledbus_hw_effect aw9120_hw_effects[];
u32 aw9120_program_channels(struct ledbus_chip *chip);
int aw9120_program_load(struct ledbus_chip *chip);
int aw9120_program_poll(struct ledbus_chip *chip);
int aw9120_program_control(struct ledbus_chip *chip, unsigned int runmd);

/* program-sysfs.c */
extern const struct attribute_group aw9120_program_group;
void aw9120_program_debugfs(struct ledbus_chip *chip);

#endif
