/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Model of the Silergy SA33756, after revision 1.0 of its datasheet.
 * Documentation/models/sa33756.rst lists what the datasheet leaves open.
 */
#ifndef LEDBUS_SIM_SA33756_H
#define LEDBUS_SIM_SA33756_H

#include <linux/bitfield.h>

#include "sim/model.h"
#include "sim/models/crc16.h"

#define SA_CHANNELS		16
#define SA_FULL			1023
#define SA_MAX_DATA		32
#define SA_HEADER		3
#define SA_CRC			2

#define SA_SYSCFG0		0x00
#define   SA_CMWEN		BIT(0)
#define   SA_CMWTAP		GENMASK(3, 1)
#define   SA_LHSW		BIT(4)
#define   SA_MULTI_EN		BIT(5)
#define   SA_ACKEN		BIT(6)
#define SA_SYSCFG1		0x01
#define   SA_PARLED		GENMASK(1, 0)
#define   SA_SA_EN		BIT(2)
#define   SA_LH_SA_SAME		BIT(3)
#define   SA_ERR_RSP_EN		BIT(4)
#define   SA_SA_FLOW		GENMASK(7, 6)
#define SA_SYSCFG2		0x02
#define   SA_START_SEL		BIT(0)
#define   SA_PWM_START		BIT(1)
#define   SA_TONINVERT		BIT(3)
#define   SA_COMCAL_EN		BIT(4)
#define   SA_COMCAL_RSP_EN	BIT(5)
#define   SA_CAL_STOP_BIT	GENMASK(7, 6)
#define SA_SYSCFG3		0x03
#define   SA_SHORTEN		BIT(0)
#define   SA_OPEN_EN		BIT(1)
#define   SA_OTPEN		BIT(2)
#define   SA_OTP_SET		GENMASK(4, 3)
#define SA_PWMDIV		0x04
#define   SA_DIV2		GENMASK(5, 0)	/* in FLOWDIV too */
#define   SA_DIV1		GENMASK(7, 6)
#define SA_SLEW			0x05
#define SA_SYNC_CTRL		0x06
#define   SA_SYNC_EN		BIT(0)
#define   SA_SYNC_OUTPUT	BIT(1)
#define SA_RESERVE_07		0x07
#define SA_TWSET		0x08
#define SA_BAUD			0x09
#define   SA_BAUD_DIV		GENMASK(1, 0)
#define   SA_BAUD_PW		GENMASK(7, 4)
#define SA_SSYNC		0x0a
#define SA_SLEEP		0x0b
#define SA_FLOW_CTRL		0x0c
#define   SA_CON_FLOW		BIT(0)
#define   SA_FLOW_ONCE		BIT(1)
#define SA_FLOW_SET		0x0d
#define   SA_FLOW_EN		BIT(0)
#define   SA_ONOFF_EN		BIT(1)
#define   SA_FLOW_SEL		GENMASK(3, 2)
#define   SA_LED_NUM_SET	GENMASK(7, 4)
#define SA_LEDONOFF		0x0e
#define SA_FLOWDIV		0x10
#define SA_DELAY_BF		0x11
#define SA_DELAY_AF		0x12
#define   SA_DELAY_CLOCKS	GENMASK(6, 0)
#define   SA_DELAY_ONOFF	BIT(7)
#define SA_RESERVE_13		0x13
#define SA_LEDSTART		0x14
#define SA_TON			0x1c
#define SA_PS			0x30
#define SA_LH_CONFIG		0x44
#define   SA_LH_FLOW_SEL	GENMASK(1, 0)
#define   SA_LHFLOW_EN		BIT(3)
#define SA_LHTON		0x45
#define SA_STATUS1		0x59
#define   SA_LED_FAULT		BIT(0)
#define   SA_OTP		BIT(1)
#define   SA_CECOUNT		GENMASK(5, 3)
#define   SA_TW			BIT(6)
#define   SA_CSERR		BIT(7)
#define SA_STATUS2		0x5a
#define   SA_ECC_ERR		BIT(0)
#define   SA_ECC_WARNING	BIT(1)
#define SA_ADC1			0x5b
#define SA_ADC2			0x5c
#define SA_TEMP			0x5d
#define SA_ADC			0x5e
#define SA_LEDOPEN		0x5f
#define SA_LEDSHORT		0x61
#define SA_LAST_STATUS		0x62
#define SA_ICID			0xfe
#define SA_MTP			0xff

/* MTP has a byte for each register below the status block. */
#define SA_MTP_SIZE		SA_STATUS1

/* Documentation/models/sa33756.rst says what each does. */
enum sa_reading {
	SA_ALT_MULTI_EN = SIM_CRC_READINGS,
	SA_ALT_OTHER_RATES,
	SA_ALT_SHARED_WATCHDOG,
	SA_ALT_LIMP_HOME_HIDDEN,
	SA_ALT_LIMP_HOME_EDGE,
	SA_ALT_LIMP_HOME_ENDS,
	SA_ALT_RESET_MARKER,
	SA_ALT_WAKE_RESETS,
	SA_ALT_PARALLEL,
	SA_ALT_ONOFF,
	SA_ALT_FLOW_REGISTERS,
	SA_ALT_FLOW_PRESCALER,
	SA_ALT_FLOW_FILLS,
	SA_ALT_DIM_LED,
	SA_ALT_DIM_SHORT,
	SA_ALT_MTP_STORE_MS,
	SA_ALT_MTP_STORE_AT_END,
	SA_ALT_MTP_STORE_DEAF,
	SA_ALT_COMMAND_REGISTERS,
	SA_READINGS
};

enum sa_pin {
	SA_PIN_FS,
	SA_PIN_FAULT,
};

enum sa_mode {
	SA_MODE_OFF,
	SA_MODE_AWAKE,
	SA_MODE_ASLEEP,
};

/* The values of SA_FLOW: what the FS pin does in stand-alone mode */
enum sa_fs_role {
	SA_FS_UNUSED,
	SA_FS_DIRECT,
	SA_FS_CONSTANT_FLOW,
	SA_FS_FLOW_ONCE,
};

enum sa_mishap {
	SA_MISHAP_NONE,
	SA_MISHAP_BAD_BIT,
	SA_MISHAP_POWER_DIP,
};

/**
 * struct sa_receiver - the packet that is coming in
 * @bytes: its bytes so far
 * @len: how many
 * @lost: it was malformed, so nothing counts until a pause or a break
 * @foreign: part of it was sent at another rate, presumably to other chips
 * @upset: traffic at another rate will cost it the next packet
 * @reply_end: when the last reply ends
 * @calibrated: the undivided rate that calibration measured, or 0
 */
struct sa_receiver {
	u8 bytes[SA_HEADER + SA_MAX_DATA + SA_CRC];
	unsigned int len;
	bool lost;
	bool foreign;
	bool upset;
	u64 reply_end;
	u32 calibrated;
};

/**
 * struct sa_flow - the flow engine
 * @timer: the next flow clock at which something changes
 * @clock: flow clocks since this pass began
 * @next: what @clock will be when @timer is due
 * @running: a pass is under way
 * @once: it was started by FLOW_ONCE, and does not need CON_FLOW to go on
 * @passes: passes begun
 */
struct sa_flow {
	struct sim_timer timer;
	unsigned int clock;
	unsigned int next;
	bool running;
	bool once;
	unsigned int passes;
};

/**
 * struct sa_detector - one of the two kinds of LED fault, a bit for each channel
 * @suspect: faulty, lit and being watched
 * @counting: suspects whose flag will be set at @due
 * @present: suspects that have been found out
 * @flags: the register
 * @due: when each channel has been watched for long enough
 */
struct sa_detector {
	unsigned long suspect;
	unsigned long counting;
	unsigned long present;
	unsigned long flags;
	u64 due[SA_CHANNELS];
};

/**
 * struct sa_memory - the condition of the MTP, which outlasts power
 * @timer: the end of the byte that is being stored
 * @stored: how many bytes this store has done
 * @busy: a store is under way
 * @mishap: what will go wrong with the next store
 * @ecc: the STATUS2 bits that each load raises
 * @bad_checksum: each load raises CSERR
 * @writes: stores begun
 */
struct sa_memory {
	struct sim_timer timer;
	unsigned int stored;
	bool busy;
	enum sa_mishap mishap;
	u8 ecc;
	bool bad_checksum;
	unsigned int writes;
};

/**
 * struct sa_state - one chip
 * @chip: the bench's side of it
 * @mode: whether it is running
 * @limping: it is in limp-home although LHSW does not say so
 * @stand_alone: SA_EN was set in MTP when that was last loaded
 * @reg: the registers that MTP can hold
 * @status1: the latched bits of STATUS1
 * @status2: STATUS2
 * @checksum: ICID
 * @reset_unseen: the bench reset the chip, and the host may not know yet
 * @booted: it has had power before
 * @crc: its CRC
 * @clock_percent: the error of its oscillator
 * @rx: the receiver
 * @flow: the flow engine
 * @open: open LEDs
 * @shorted: shorted LEDs
 * @detect: the earliest due time of @open and @shorted
 * @mtp: the memory
 * @watchdog: the communication watchdog
 * @tripped: the watchdog, and not the host, began this limp-home
 * @watchdog_trips: times that it forced limp-home
 * @soft_syncs: software synchronisations
 * @calibrations: successful clock calibrations
 */
struct sa_state {
	struct sim_chip *chip;
	enum sa_mode mode;
	bool limping;
	bool stand_alone;
	u8 reg[SA_MTP_SIZE];
	u8 status1;
	u8 status2;
	u8 checksum;
	bool reset_unseen;
	bool booted;
	struct sim_crc16 crc;
	int clock_percent;
	struct sa_receiver rx;
	struct sa_flow flow;
	struct sa_detector open;
	struct sa_detector shorted;
	struct sim_timer detect;
	struct sa_memory mtp;
	struct sim_timer watchdog;
	bool tripped;
	unsigned int watchdog_trips;
	unsigned int soft_syncs;
	unsigned int calibrations;
};

static inline bool sa_plays(const struct sa_state *sa, enum sa_reading reading)
{
	return sa->chip->reading[reading];
}

static inline bool sa_limp_home(const struct sa_state *sa)
{
	return (sa->reg[SA_SYSCFG0] & SA_LHSW) || sa->limping;
}

static inline bool sa_tx_is_fault_pin(const struct sa_state *sa)
{
	return sa->stand_alone || (sa_limp_home(sa) && (sa->reg[SA_SYSCFG1] & SA_LH_SA_SAME));
}

static inline enum sa_fs_role sa_fs_role(const struct sa_state *sa)
{
	return sa->stand_alone ? FIELD_GET(SA_SA_FLOW, sa->reg[SA_SYSCFG1]) : SA_FS_UNUSED;
}

/* chip.c */
void sim_sa33756_reset(struct sim_chip *chip);
void sim_sa33756_feed_watchdog(struct sim_chip *chip);
void sim_sa33756_heard_command(struct sim_chip *chip, bool mine);
void sim_sa33756_write_limp_home(struct sa_state *sa, bool on);
void sim_sa33756_sleep(struct sim_chip *chip);
void sim_sa33756_wake(struct sim_chip *chip);

/* uart.c */
u32 sim_sa33756_baud(const struct sa_state *sa);
void sim_sa33756_uart_rx(struct sim_chip *chip, const struct sim_uart_char *c);

/* registers.c */
u8 sim_sa33756_peek(struct sim_chip *chip, unsigned int address);
void sim_sa33756_read(struct sim_chip *chip, unsigned int first, u8 *data, unsigned int len);
void sim_sa33756_write(struct sim_chip *chip, unsigned int first, const u8 *data,
		       unsigned int len);

/* mtp.c */
void sim_sa33756_mtp_init(struct sim_chip *chip);
void sim_sa33756_new_unit(struct sim_chip *chip);
void sim_sa33756_mtp_load(struct sim_chip *chip);
void sim_sa33756_mtp_command(struct sim_chip *chip, u8 password);
void sim_sa33756_mtp_abort(struct sim_chip *chip);
void sim_sa33756_mtp_read(struct sim_chip *chip, unsigned int first, u8 *data, unsigned int len);

/* outputs.c */
u32 sim_sa33756_pwm_period(const struct sa_state *sa);
void sim_sa33756_refresh(struct sim_chip *chip);

/* flow.c */
void sim_sa33756_flow_init(struct sim_chip *chip);
u64 sim_sa33756_flow_period(const struct sa_state *sa);
void sim_sa33756_flow_once(struct sim_chip *chip);
unsigned long sim_sa33756_flow_gate(struct sim_chip *chip);

/* faults.c */
void sim_sa33756_faults_init(struct sim_chip *chip);
unsigned int sim_sa33756_convert(const struct sim_chip *chip, unsigned int address);
u8 sim_sa33756_thermal(const struct sim_chip *chip);
void sim_sa33756_watch(struct sim_chip *chip, const u16 *levels);
void sim_sa33756_clear_flags(struct sim_chip *chip, struct sa_detector *d, unsigned long mask);

#endif /* LEDBUS_SIM_SA33756_H */
