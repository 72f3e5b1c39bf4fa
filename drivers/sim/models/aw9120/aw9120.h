/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Model of the Awinic AW9120, after version 1.4 of its datasheet.
 * Documentation/models/aw9120.rst lists what the datasheet leaves open.
 */
#ifndef LEDBUS_SIM_AW9120_H
#define LEDBUS_SIM_AW9120_H

#include <linux/bitfield.h>
#include <linux/math64.h>

#include "sim/model.h"

#define AW_CHANNELS		20
#define AW_SRAM_WORDS		256
#define AW_NOMINAL_KHZ		16000

#define AW_IDRST		0x00
#define AW_GCR			0x01
#define   AW_LEDE		BIT(0)
#define AW_LER1			0x50
#define AW_LER2			0x51
#define AW_LCR			0x52
#define   AW_LOGLIN		GENMASK(1, 0)
#define   AW_FREQ		BIT(2)
#define   AW_LIE		BIT(3)
#define   AW_LIRMD		GENMASK(7, 6)
#define   AW_SRMINI		BIT(8)
#define AW_PMD			0x53
#define AW_RMD			0x54
#define AW_CTRS1		0x55
#define AW_CTRS2		0x56
#define AW_IMAX1		0x57
#define AW_IMAX5		0x5b
#define AW_LISR			0x5e
#define   AW_LIS		BIT(0)
#define AW_SADDR		0x5f
#define AW_PCR			0x60
#define AW_CMDR			0x61
#define AW_RA			0x62
#define AW_R1			0x66
#define AW_R8			0x6d
#define AW_GRP			0x6e
#define   AW_GS			GENMASK(10, 2)
#define AW_WPR			0x7d
#define AW_WADDR		0x7e
#define AW_WDATA		0x7f
#define AW_REGISTERS		0x80

/* The operands of the instructions that take two registers */
#define AW_RX			GENMASK(3, 2)
#define AW_RY			GENMASK(1, 0)

/* Documentation/models/aw9120.rst says what each does. */
enum aw_reading {
	AW_ALT_COMMAND_UNREADABLE,
	AW_ALT_REPEATED_START,
	AW_ALT_RESET_PULSE,
	AW_ALT_LOADING_UNREADABLE,
	AW_ALT_LOADING_PROGMD,
	AW_ALT_JUMPS_SIGN,
	AW_ALT_JUMPS_REGISTER,
	AW_ALT_CYCLES_WAIT,
	AW_ALT_CYCLES_JUMP,
	AW_ALT_PRESCALER,
	AW_ALT_HANDOVER_RAMP,
	AW_ALT_HANDOVER_LEVEL,
	AW_ALT_END,
	AW_ALT_SUBR,
	AW_ALT_GROUP_MASK,
	AW_READINGS
};

enum aw_pin {
	AW_PIN_PDN,
	AW_PIN_INTN,
};

enum aw_progmd {
	AW_PROGMD_LOAD,
	AW_PROGMD_RELOAD,
	AW_PROGMD_RUN,
};

enum aw_runmd {
	AW_RUNMD_HOLD,
	AW_RUNMD_STEP,
	AW_RUNMD_RUN,
	AW_RUNMD_REPEAT,
};

/**
 * struct aw_pwm - the PWM controller of one channel
 * @timer: the next step of its ramp
 * @level: the 8-bit code
 * @steps: steps that the ramp has left
 * @rising: the ramp's direction
 * @step_ns: the time between steps
 */
struct aw_pwm {
	struct sim_timer timer;
	u8 level;
	u8 steps;
	bool rising;
	u64 step_ns;
};

/**
 * struct aw_asp - what the host cannot read of the program controller
 * @timer: the end of the instruction that is being executed
 * @began_in: RUNMD when that instruction began
 * @next_pc: where it leads
 * @zero: the Z flag
 * @negative: the S flag
 * @masked: INTN_MASKON is in force
 * @reloaded: the last write to PROGMD was a 1
 * @ended: END, and not the host, has put RUNMD at hold
 * @gmsk: GMSK1 to GMSK3
 * @sram: the program
 * @loaded: the words of @sram that hold a known value
 */
struct aw_asp {
	struct sim_timer timer;
	enum aw_runmd began_in;
	u8 next_pc;
	bool zero;
	bool negative;
	bool masked;
	bool reloaded;
	bool ended;
	u8 gmsk[3];
	u16 sram[AW_SRAM_WORDS];
	DECLARE_BITMAP(loaded, AW_SRAM_WORDS);
};

/**
 * struct aw_state - one chip
 * @chip: the bench's side of it
 * @alive: it has a supply, and PDN is high
 * @discharge: runs while PDN is low, but has not been for long enough to reset it
 * @powered_at: when the power came
 * @ready_at: when its I2C interface may be used
 * @excused_until: until then the host may not know that the bench reset the chip
 * @booted: it has had power before
 * @clock_khz: what its oscillator really gives
 * @reg: the registers, the processor's among them
 * @pointer: the register address of the I2C interface
 * @reading: the present message is a read
 * @bytes: its bytes so far
 * @word: the word that it carries
 * @pwm: the PWM controllers
 * @asp: the program controller
 * @resets: hardware and software resets
 * @commands: writes to CMDR
 * @sram_writes: words loaded
 */
struct aw_state {
	struct sim_chip *chip;
	bool alive;
	struct sim_timer discharge;
	u64 powered_at;
	u64 ready_at;
	u64 excused_until;
	bool booted;
	u32 clock_khz;
	u16 reg[AW_REGISTERS];
	u8 pointer;
	bool reading;
	unsigned int bytes;
	u16 word;
	struct aw_pwm pwm[AW_CHANNELS];
	struct aw_asp asp;
	unsigned int resets;
	unsigned int commands;
	unsigned int sram_writes;
};

static inline bool aw_plays(const struct aw_state *aw, enum aw_reading reading)
{
	return aw->chip->reading[reading];
}

static inline bool aw_active(const struct aw_state *aw)
{
	return aw->reg[AW_GCR] & AW_LEDE;
}

/* What the Pre bit of a wait or a step time selects, in nanoseconds */
static inline u64 aw_time_unit(bool pre)
{
	return pre ? 16000000 : 500000;
}

/* How long a nominal time takes on this chip */
static inline u64 aw_real_ns(const struct aw_state *aw, u64 ns)
{
	return div_u64(ns * AW_NOMINAL_KHZ, aw->clock_khz);
}

/* LER and CTRS keep twelve channels in their first register and eight in the second. */
static inline u32 aw_channel_bits(const struct aw_state *aw, unsigned int first)
{
	return aw->reg[first] | aw->reg[first + 1] << 12;
}

/* chip.c */
__printf(2, 3) void sim_aw9120_untimely(struct sim_chip *chip, const char *fmt, ...);

/* registers.c */
void sim_aw9120_reset(struct sim_chip *chip);
bool sim_aw9120_listed(unsigned int address);
u16 sim_aw9120_peek(const struct aw_state *aw, unsigned int address);
u16 sim_aw9120_read(struct sim_chip *chip, unsigned int address);
void sim_aw9120_write(struct sim_chip *chip, unsigned int address, u16 value);

/* pwm.c */
void sim_aw9120_pwm_init(struct sim_chip *chip);
void sim_aw9120_pwm_reset(struct sim_chip *chip);
void sim_aw9120_pwm_clear(struct sim_chip *chip, unsigned long channels);
void sim_aw9120_refresh(struct sim_chip *chip);
bool sim_aw9120_led_command(struct sim_chip *chip, u16 word, bool from_host);

/* asp.c */
void sim_aw9120_asp_init(struct sim_chip *chip);
void sim_aw9120_asp_reset(struct sim_chip *chip);
void sim_aw9120_asp_go(struct sim_chip *chip);
void sim_aw9120_drive_intn(struct sim_chip *chip);

#endif /* LEDBUS_SIM_AW9120_H */
