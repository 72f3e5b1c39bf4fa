/* SPDX-License-Identifier: GPL-2.0 */
/* MAX25608 model: one chip's state, all of it under the wire's lock */
#ifndef LEDBUS_SIM_MAX25608_CHIP_H
#define LEDBUS_SIM_MAX25608_CHIP_H

#include "sim/model.h"
#include "sim/models/max25608/map.h"

#define FULL_DUTY		4095
#define OSCILLATOR_HZ		16384000
#define CLKIN_MIN_HZ		300000
#define CLKIN_MAX_HZ		20000000

/* How long the host may take to learn of what the bench did to the chip */
#define EXCUSE_NS		(100 * NSEC_PER_MSEC)

#define WRITE_FRAMES		5
#define READ_FRAMES		4

/* Documentation/models/max25608.rst says what each does. */
enum max25608_reading {
	ALT_REPLY_CRC,
	ALT_SHARED_WATCHDOG,
	ALT_RX_TIMEOUT,
	ALT_CONFIG_TIME_US,
	ALT_CRANK,
	ALT_FADE_BIT,
	ALT_FADE_STEPS,
	ALT_GROUP_FADE,
	ALT_DEFAULT_SLEW,
	ALT_OPEN_CLEARS,
	ALT_SHUTDOWN,
	ALT_RTEMP_MV,
	MAX25608_READINGS
};

enum max25608_pin {
	PIN_FLT,
};

/* How far the host has come with the datasheet's cure for a cold crank */
enum max25608_crank {
	CRANK_NONE,
	CRANK_PENDING,
	CRANK_CHANGED,
};

/**
 * struct max25608_world - what outlasts the chip's power, beside struct sim_env
 * @forward_mv: the voltage across each sound LED while it is lit
 * @partner: for each switch, the one that bypasses the same LED, or itself
 * @clkin_hz: the clock at CLKIN
 * @rgrade_ohms: the binning resistor
 * @raddr_flags: what STAT_RADC says about the address resistor
 * @pump_fault: the charge pump cannot reach its threshold
 * @otp_fault: the trim memory fails its CRC
 * @open_latch: only a reset reopens a switch that an open LED has closed
 * @bad_reply_crc: replies carry another CRC than the assumed one
 * @was_reset: the chip has been powered before
 * @host_saw_pump: the host's last read of STAT_GEN showed the pump ready
 * @watchdog_trips: how often UART_WATCHDOG was raised
 * @rx_timeouts: how many packets broke off
 * @bad_syncs: how often the chip fell deaf for 35 ms
 * @level_writes: how many writes reached a duty register
 * @apart_ns: for how long two paralleled switches differed, up to @apart_since
 * @apart_since: when two began to differ, or 0 while none do
 */
struct max25608_world {
	u32 forward_mv[SWITCHES];
	u8 partner[SWITCHES];
	u32 clkin_hz;
	u32 rgrade_ohms;
	u16 raddr_flags;
	bool pump_fault;
	bool otp_fault;
	bool open_latch;
	bool bad_reply_crc;
	bool was_reset;
	bool host_saw_pump;
	unsigned int watchdog_trips;
	unsigned int rx_timeouts;
	unsigned int bad_syncs;
	unsigned int level_writes;
	u64 apart_ns;
	u64 apart_since;
};

/**
 * struct max25608_receiver - the UART's state
 * @format: 8E2 at the rate of the last good SYNC frame
 * @bit_ns: one bit at that rate
 * @frames: the packet so far
 * @count: how many @frames have come; 0 between packets
 * @errors: the STAT_UART bits that this packet has earned
 * @silence_ns: while deaf, the pause that the next character must follow
 * @timeout_ns: while deaf, what @silence_ns becomes if it comes too soon
 * @deaf_since: when deafness began; 0 once that has been held against the host
 * @last_end: the end of the last character
 * @busy_until: half duplex: when the host may follow this chip's response
 * @excused_until: the host may not know the registers' state until then
 * @quiet_until: the receiver may be out of step until then, after a supply dip
 */
struct max25608_receiver {
	struct sim_uart_format format;
	u32 bit_ns;
	u8 frames[WRITE_FRAMES];
	unsigned int count;
	u16 errors;
	u32 silence_ns;
	u32 timeout_ns;
	u64 deaf_since;
	u64 last_end;
	u64 busy_until;
	u64 excused_until;
	u64 quiet_until;
};

/**
 * struct max25608_dimmer - the PWM counters and the gate drivers
 * @duty: each switch's duty now, which trails its register during a fade
 * @sixteenths: the fraction that a fade carries from step to step
 * @step_at: when each fade takes its next step; 0 without a fade
 * @epoch: the start of some PWM period
 * @period_ns: the PWM period
 * @gate_gen_1: CNFG_GEN_1 as the gate drivers hold it
 * @gate_vsth: CNFG_GEN_2 to CNFG_GEN_4 likewise
 */
struct max25608_dimmer {
	u16 duty[SWITCHES];
	u8 sixteenths[SWITCHES];
	u64 step_at[SWITCHES];
	u64 epoch;
	u32 period_ns;
	u16 gate_gen_1;
	u16 gate_vsth[3];
};

/**
 * struct max25608_model - one chip
 * @chip: the bench's side of it
 * @world: its surroundings and the counters
 * @rx: its UART
 * @dimmer: its switches
 * @regs: the stored bits of each register; status.c adds the live ones
 * @running: it has power and is out of reset
 * @warm: the thermal-warning comparator
 * @hot: the thermal-shutdown comparator
 * @crank: the state of the gate drivers' configuration
 * @config_done_at: when CONFIG_NOT_DONE falls
 * @startup: runs until the pump is up and the resistors are measured
 * @pause: runs out when a packet has broken off
 * @watchdog: runs out when RX has been quiet for too long
 * @period: runs to the next PWM period in which something will happen
 */
struct max25608_model {
	struct sim_chip *chip;
	struct max25608_world world;
	struct max25608_receiver rx;
	struct max25608_dimmer dimmer;
	u16 regs[MAP_SIZE];
	bool running;
	bool warm;
	bool hot;
	enum max25608_crank crank;
	u64 config_done_at;
	struct sim_timer startup;
	struct sim_timer pause;
	struct sim_timer watchdog;
	struct sim_timer period;
};

static inline bool sim_max25608_plays(const struct max25608_model *m,
				      enum max25608_reading reading)
{
	return m->chip->reading[reading];
}

static inline bool sim_max25608_switching(const struct max25608_model *m)
{
	return m->regs[SW_GO] & SW_GO_EN;
}

static inline bool sim_max25608_limping(const struct max25608_model *m)
{
	if (sim_max25608_plays(m, ALT_RX_TIMEOUT) && !(m->regs[CNFG_UART] & CNFG_UART_WATCHDOG))
		return m->regs[STAT_UART] & UART_WATCHDOG;

	return m->regs[STAT_UART] & (UART_WATCHDOG | RX_TIMEOUT_ERR);
}

/* Calls @record, unless the time is before the receiver's field @until. */
#define sim_max25608_report(chip, until, record, ...)				\
	do {									\
		struct sim_chip *chip_ = (chip);				\
		const struct max25608_model *model_ = chip_->priv;		\
										\
		if (sim_now(chip_) >= model_->rx.until)				\
			record(chip_, __VA_ARGS__);				\
	} while (0)

/* uart.c */
void sim_max25608_uart_rx(struct sim_chip *chip, const struct sim_uart_char *c);
void sim_max25608_pause_expired(struct sim_chip *chip, struct sim_timer *timer);
void sim_max25608_watchdog_expired(struct sim_chip *chip, struct sim_timer *timer);
u32 sim_max25608_watchdog_us(const struct max25608_model *m);
bool sim_max25608_deaf(const struct sim_chip *chip);
void sim_max25608_excuse_host(struct sim_chip *chip);

/* registers.c */
void sim_max25608_reset_registers(struct max25608_model *m);
u16 sim_max25608_read(struct sim_chip *chip, u8 address);
void sim_max25608_write(struct sim_chip *chip, u8 address, u16 value);
void sim_max25608_cold_crank(struct max25608_model *m);
void sim_max25608_show_registers(struct sim_chip *chip, struct seq_file *s);

/* dimmer.c */
void sim_max25608_set_clock(struct sim_chip *chip);
void sim_max25608_refresh(struct sim_chip *chip);
void sim_max25608_period_expired(struct sim_chip *chip, struct sim_timer *timer);
u64 sim_max25608_apart_ns(const struct max25608_model *m);
u32 sim_max25608_pwm_hz(const struct max25608_model *m);
u32 sim_max25608_open_mv(const struct max25608_model *m);
u32 sim_max25608_short_mv(const struct max25608_model *m, unsigned int sw);

/* status.c */
u16 sim_max25608_peek(const struct sim_chip *chip, u8 address);
bool sim_max25608_clock_lost(const struct max25608_model *m);
void sim_max25608_sense_temperature(struct sim_chip *chip);
void sim_max25608_drive_flt(struct sim_chip *chip);

/* inject.c */
int sim_max25608_inject(struct sim_chip *chip, int argc, char **argv);

#endif
