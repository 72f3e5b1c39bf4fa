/* SPDX-License-Identifier: GPL-2.0 */
/*
 * L99LDLH32 model: the state that its files share.
 *
 * Every event (a frame, a pin, an injected fault, the timer) runs between
 * the two functions of events.c, under the wire's lock, which protects all of
 * struct l99m. Time is kept as deadlines, so the timer of a healthy chip whose
 * watchdog is served never fires.
 */
#ifndef LEDBUS_SIM_L99LDLH32_CHIP_H
#define LEDBUS_SIM_L99LDLH32_CHIP_H

#include <linux/bitfield.h>
#include <linux/ktime.h>
#include <linux/types.h>

#include "sim/model.h"
#include "sim/models/l99ldlh32/map.h"

#define L99M_CHANNELS		32
#define L99M_RESPONDERS		2
#define L99M_GROUPS		2
#define L99M_TOP_CODE		255
#define L99M_NEVER		KTIME_MAX

/* Documentation/models/l99ldlh32.rst says what each does. */
enum l99m_reading {
	L99M_ALT_REPLY_TIME_US,
	L99M_ALT_WAKE_UNACKNOWLEDGED,
	L99M_ALT_WAKE_ACKNOWLEDGED,
	L99M_ALT_AWAKE_TIME_MS,
	L99M_ALT_FIRST_REPLY_MISSING,
	L99M_ALT_FIRST_REPLY_ALWAYS,
	L99M_ALT_FIRST_REPLY_DROPPED,
	L99M_ALT_SHORT_BROADCAST,
	L99M_ALT_BURST_SHORT,
	L99M_ALT_BURST_ORDER,
	L99M_ALT_FAIL_SAFE_RESET_SILENT,
	L99M_ALT_FAIL_SAFE_RESET_RSTB,
	L99M_ALT_FAIL_SAFE_RESET_IGNORED,
	L99M_ALT_EARLY_WRITES,
	L99M_ALT_ERROR_PASSIVE,
	L99M_ALT_POWER_GOOD,
	L99M_ALT_SYNC_DIRECTION,
	L99M_ALT_DIMMED_BLANKING,
	L99M_ALT_BLANK,
	L99M_READINGS
};

/* Section 5.1. Reset mode lasts 400 ns, so it is a step here and not a mode. */
enum l99m_mode {
	L99M_OFF,
	L99M_INITIALIZATION,
	L99M_STANDBY,
	L99M_WAKING,
	L99M_FAIL_SAFE,
	L99M_BUS,
};

enum l99m_pin {
	L99M_PIN_DIN,
	L99M_PIN_PWM_DC,
	L99M_PIN_FAULT,
};

enum l99m_speaker {
	L99M_HOST,
	L99M_THIS_CHIP,
	L99M_OTHER_CHIP,
};

/* In the order of their status registers */
enum l99m_fault {
	L99M_SHORT,
	L99M_OPEN,
	L99M_GROUND,
	L99M_FAULTS,
};

enum l99m_deadline {
	L99M_INITIALIZED,	/* t_STARTUP */
	L99M_AWAKE,		/* t_WUP, t_WAKE_UP */
	L99M_POR_DELAY_OVER,	/* t_POR_DELAY */
	L99M_IDLE,		/* t_STDBY */
	L99M_WATCHDOG,		/* t_WD */
	L99M_DIN_FILTERED,	/* t_FILTER */
	L99M_DIN_SETTLED,	/* t_BUS_CONTROL, t_DIN_FALL */
	L99M_AUTORESTART,	/* t_AUTORESTART */
	L99M_DEADLINES,
};

/**
 * struct l99m_shadow - the copy of FTP that initialization makes
 * @control: what a reset puts in the control registers
 * @status_1: FTP_STATUS_1
 * @always_on: FTP_STATUS_2, the FS_OUT_EN bits
 * @id: Responder ID0
 */
struct l99m_shadow {
	u32 control[L99M_CONTROL_REGISTERS];
	u32 status_1;
	u32 always_on;
	u16 id;
};

/**
 * struct l99m_world - what surrounds the chip, and so outlasts a power cut
 * @din: the DIN pin
 * @alternative_duty: the PWM_DC_1/2 pin
 * @fault_bus_low: something else pulls the FAULT pin low
 * @bad_reference: the resistor on R_REF_DAC is open or shorted
 * @ftp_watchdog_ms: the timeout that units for this board are programmed with
 * @bad_rows: the FTP rows with a parity error
 * @celsius: junction temperature
 * @vs_mv: the VS pin
 * @vpre_mv: the VPRE_REG pin
 * @ntc_mv: the NTC pin
 * @led: an enum sim_led for each channel
 * @forward_mv: the voltage across each healthy load
 */
struct l99m_world {
	bool din;
	bool alternative_duty;
	bool fault_bus_low;
	bool bad_reference;
	unsigned int ftp_watchdog_ms;
	u16 bad_rows;
	int celsius;
	int vs_mv;
	int vpre_mv;
	int ntc_mv;
	u8 led[L99M_CHANNELS];
	u16 forward_mv[L99M_CHANNELS];
};

/**
 * struct l99m_group - the settings in force for group 00 or, on DIN, group 01
 * @channels: its members
 * @short_mv: a lower output voltage is a short; 0 when detection is off
 * @checked_from: the lowest level whose pulse outlasts the blanking time
 * @short_off: a short turns its channel off
 * @independent: a fault leaves the other channels on
 */
struct l99m_group {
	u32 channels;
	u16 short_mv;
	u8 checked_from;
	bool short_off;
	bool independent;
};

/**
 * struct l99m_diagnosis - the channel ADC and the fault validation behind it
 * @next: when the next PWM period is sampled
 * @flags: the latched status registers
 * @counting: the channels that have failures on record
 * @failures: samples that failed, towards N_Fails
 * @passes: samples in a row that passed, towards N_Fails_reset
 * @vled: VLED_ON
 * @refreshed: VLEDON_RFR
 */
struct l99m_diagnosis {
	ktime_t next;
	u32 flags[L99M_FAULTS];
	u32 counting;
	u8 failures[L99M_CHANNELS];
	u8 passes[L99M_CHANNELS];
	u8 vled[L99M_CHANNELS];
	u32 refreshed;
};

/**
 * struct l99m_record - what the bench notes about the chip, for tests
 * @watchdog_trips: watchdog failures
 * @longest_gap: the longest that the watchdog ran without a trigger
 * @highest_ua: each channel's highest current while lit in bus mode
 * @wakeups: times that the chip left standby
 * @pwm_syncs: writes of PWM_SYNC
 * @vref_restarts: times that VREF_PRE_REG was disabled and enabled again
 */
struct l99m_record {
	unsigned int watchdog_trips;
	ktime_t longest_gap;
	u16 highest_ua[L99M_CHANNELS];
	unsigned int wakeups;
	unsigned int pwm_syncs;
	unsigned int vref_restarts;
};

/**
 * struct l99m - one chip
 * @sim: the bench's side of it
 * @timer: runs to the earliest deadline
 * @now: the time of the event in hand
 * @deadline: when each enum l99m_deadline falls due, or L99M_NEVER
 * @mode: operating mode
 * @shadow: the volatile copy of FTP
 * @world: pins, loads and temperature
 * @control: the control registers, by address
 * @chain: each responder's byte of CHAIN_IDPOS
 * @alarms: the bits of STATUS_3 that follow @world
 * @rstb: the reset bit
 * @was_reset: the request in hand has taken the chip through reset mode
 * @wd_fail: the WD_FAIL bit
 * @triggered: when the watchdog last started to count
 * @din_in_control: DIN has overtaken the bus
 * @garble_reply: the next reply is the one that must be ignored
 * @garbled_status: its status byte
 * @last_speaker: who sent the last frame
 * @group: settings decoded by sim_l99ldlh32_configure()
 * @pwm_hz: likewise, the PWM frequency
 * @dimming: likewise, the steps that PWM_DUTY_ALL takes off a level
 * @level: the duty cycle at each pin, as an exponential code
 * @lit: the channels whose @level is not 0
 * @checked: the channels whose pulse outlasts the blanking time
 * @diagnosis: fault detection
 * @record: figures for tests
 */
struct l99m {
	struct sim_chip *sim;
	struct sim_timer timer;
	ktime_t now;
	ktime_t deadline[L99M_DEADLINES];
	enum l99m_mode mode;

	struct l99m_shadow shadow;
	struct l99m_world world;

	u32 control[L99M_CONTROL_REGISTERS];
	u8 chain[L99M_RESPONDERS];
	u32 alarms;
	bool rstb;
	bool was_reset;
	bool wd_fail;
	ktime_t triggered;
	bool din_in_control;
	bool garble_reply;
	u8 garbled_status;
	enum l99m_speaker last_speaker;

	struct l99m_group group[L99M_GROUPS];
	unsigned int pwm_hz;
	u8 dimming;
	u8 level[L99M_CHANNELS];
	u32 lit;
	u32 checked;

	struct l99m_diagnosis diagnosis;
	struct l99m_record record;
};

static inline bool l99m_plays(const struct l99m *chip, enum l99m_reading reading)
{
	return chip->sim->reading[reading];
}

static inline bool l99m_awake(const struct l99m *chip)
{
	return chip->mode == L99M_FAIL_SAFE || chip->mode == L99M_BUS;
}

static inline bool l99m_ignores_writes(const struct l99m *chip)
{
	return chip->rstb || (chip->wd_fail && l99m_plays(chip, L99M_ALT_EARLY_WRITES));
}

/* In fail-safe the control registers can be written, but FTP rules (5.1.4). */
static inline const u32 *l99m_settings(const struct l99m *chip)
{
	return chip->mode == L99M_BUS ? chip->control : chip->shadow.control;
}

/* A channel's byte in a run of registers that hold four channels each */
static inline u8 l99m_channel_byte(const u32 *run, unsigned int channel)
{
	return run[channel / 4] >> (channel % 4 * 8);
}

static inline const struct l99m_group *l99m_group_of(const struct l99m *chip,
						     unsigned int channel)
{
	return chip->group[1].channels & BIT(channel) ? &chip->group[1] : &chip->group[0];
}

static inline void l99m_start(struct l99m *chip, enum l99m_deadline deadline, unsigned int us)
{
	chip->deadline[deadline] = ktime_add_us(chip->now, us);
}

static inline bool l99m_running(const struct l99m *chip, enum l99m_deadline deadline)
{
	return chip->deadline[deadline] != L99M_NEVER;
}

/* analog.c */
u8 sim_l99ldlh32_voltage_code(int mv);
void sim_l99ldlh32_sense(struct l99m *chip);
u32 sim_l99ldlh32_status_1(const struct l99m *chip);
u32 sim_l99ldlh32_status_2(const struct l99m *chip);
void sim_l99ldlh32_currents(const struct l99m *chip, u32 *microamps);

/* diagnosis.c */
void sim_l99ldlh32_sample(struct l99m *chip);
bool sim_l99ldlh32_validating(const struct l99m *chip);
u32 sim_l99ldlh32_faulty(const struct l99m *chip);
u32 sim_l99ldlh32_disabled(const struct l99m *chip);
bool sim_l99ldlh32_pulls_fault(const struct l99m *chip);
void sim_l99ldlh32_plan_autorestart(struct l99m *chip);
void sim_l99ldlh32_autorestart(struct l99m *chip);
void sim_l99ldlh32_din_restart(struct l99m *chip);

/* events.c */
void sim_l99ldlh32_begin(struct l99m *chip);
void sim_l99ldlh32_end(struct l99m *chip);
void sim_l99ldlh32_timeout(struct sim_chip *sim, struct sim_timer *timer);

/* frames.c */
bool sim_l99ldlh32_receive(struct l99m *chip, const struct sim_can_frame *frame);

/* ftp.c */
void sim_l99ldlh32_new_unit(struct sim_chip *sim);
void sim_l99ldlh32_ftp_load(struct l99m *chip);
int sim_l99ldlh32_ftp_set_watchdog(struct l99m *chip, unsigned int ms);
unsigned int sim_l99ldlh32_watchdog_ms(const struct l99m *chip);

/* modes.c */
void sim_l99ldlh32_power_down(struct l99m *chip, enum l99m_mode mode);
void sim_l99ldlh32_supply_changed(struct l99m *chip);
void sim_l99ldlh32_din_changed(struct l99m *chip);
void sim_l99ldlh32_wake_pattern(struct l99m *chip, ktime_t start);
void sim_l99ldlh32_sleep(struct l99m *chip, bool by_broadcast);
void sim_l99ldlh32_reset(struct l99m *chip);
void sim_l99ldlh32_mode_bits_written(struct l99m *chip);
void sim_l99ldlh32_trigger_watchdog(struct l99m *chip);
void sim_l99ldlh32_expire(struct l99m *chip, enum l99m_deadline deadline);

/* outputs.c */
void sim_l99ldlh32_configure(struct l99m *chip);
void sim_l99ldlh32_drive(struct l99m *chip);

/* registers.c */
bool sim_l99ldlh32_listed(unsigned int address);
bool sim_l99ldlh32_shared(unsigned int address);
u8 sim_l99ldlh32_gsb(const struct l99m *chip);
u32 sim_l99ldlh32_peek(const struct l99m *chip, unsigned int address);
u32 sim_l99ldlh32_read(struct l99m *chip, unsigned int address);
void sim_l99ldlh32_write(struct l99m *chip, unsigned int address, u32 value);
void sim_l99ldlh32_clear(struct l99m *chip, unsigned int address, u32 bits);
void sim_l99ldlh32_clear_all(struct l99m *chip);

#endif
