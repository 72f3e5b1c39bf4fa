// SPDX-License-Identifier: GPL-2.0
/* MAX25608 model: the registers' defaults, and what reads and writes do */
#include <linux/bitfield.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim/models/max25608/chip.h"

#define PWM_MIN_HZ		100
#define PWM_MAX_HZ		2000

enum access { ABSENT, READ_ONLY, READ_WRITE, WRITE_1_TO_CLEAR };

/* @bits are those that a write can set or clear. */
static const struct {
	enum access access;
	u16 bits;
	u16 reset;
} map[MAP_SIZE] = {
	[NO_OP]			= { READ_ONLY, 0, 0x0111 },
	[SW_GO]			= { READ_WRITE, SW_GO_EN },
	[CNFG_GEN_1]		= { READ_WRITE, 0x01ff, 0x0070 },
	[CNFG_GEN_2 ... CNFG_GEN_4] = { READ_WRITE, 0x0fff },
	[CNFG_UART]		= { READ_WRITE, CNFG_UART_WATCHDOG | CID, 0x0001 },
	[CNFG_WATCHDOG]		= { READ_WRITE, ALL_SWITCHES },
	[CNFG_OPEN_OVRD]	= { READ_WRITE, ALL_SWITCHES },
	[CNFG_GROUPA]		= { READ_WRITE, ALL_SWITCHES },
	[CNFG_GROUPB]		= { READ_WRITE, ALL_SWITCHES },
	[CNFG_MSK_GEN]		= { READ_WRITE, 0x105f },
	[CNFG_MSK_LED]		= { READ_WRITE, ALL_SWITCHES },
	[STAT_RADC]		= { READ_ONLY },
	[STAT_RES_CODE]		= { READ_ONLY },
	[STAT_GEN]		= { WRITE_1_TO_CLEAR, TH_SHDN | TH_WARN },
	[STAT_UART]		= { WRITE_1_TO_CLEAR, 0x01fe },
	[STAT_SHORT_LED]	= { WRITE_1_TO_CLEAR, ALL_SWITCHES },
	[STAT_OPEN_LED]		= { WRITE_1_TO_CLEAR, ALL_SWITCHES },
	[RTEMP]			= { READ_ONLY },
	[LOW_DUTY_TH]		= { READ_WRITE, 0x0fff, 0x0010 },
	[PSFT_GRP]		= { READ_WRITE, PSFT_GROUP | PSFT, 0x0100 },
	[PSFT_1 ... PSFT_12]	= { READ_WRITE, PSFT },
	[TDIM_GRP]		= { READ_WRITE, TDIM_GROUP | TDIM, 0x0010 },
	[TDIM_3_2_1 ... TDIM_12_11_10] = { READ_WRITE, 0x0777 },
	[PWM_GRPA_DUTY ... PWM12] = { READ_WRITE, FADE | DUTY },
};

/* Records a breach, unless a lost or damaged packet may have misled the host. */
#define breach(chip, ...) sim_max25608_report(chip, excused_until, sim_violation, __VA_ARGS__)

static enum access access_of(unsigned int address)
{
	return address < MAP_SIZE ? map[address].access : ABSENT;
}

static void reset_gate_drivers(struct max25608_model *m)
{
	m->dimmer.gate_gen_1 = map[CNFG_GEN_1].reset;
	memset(m->dimmer.gate_vsth, 0, sizeof(m->dimmer.gate_vsth));
}

void sim_max25608_reset_registers(struct max25608_model *m)
{
	unsigned int i;

	for (i = 0; i < MAP_SIZE; i++)
		m->regs[i] = map[i].reset;

	/* The phases start evenly spread: 0x00, 0x15, 0x2a, 0x40 ... 0xea. */
	for (i = 0; i < SWITCHES; i++)
		m->regs[PSFT_1 + i] = i * 256 / SWITCHES;

	reset_gate_drivers(m);
}

/* The gate drivers forget their settings, and no register shows it. */
void sim_max25608_cold_crank(struct max25608_model *m)
{
	unsigned int i;

	reset_gate_drivers(m);
	m->crank = CRANK_PENDING;

	if (sim_max25608_plays(m, ALT_CRANK))
		for (i = 0; i < ARRAY_SIZE(m->dimmer.gate_vsth); i++)
			m->dimmer.gate_vsth[i] = map[CNFG_GEN_2].bits;
}

static void write_go(struct sim_chip *chip, u16 value)
{
	struct max25608_model *m = chip->priv;
	bool starts = value && !sim_max25608_switching(m);
	u32 hz = sim_max25608_pwm_hz(m);

	m->regs[SW_GO] = value;
	if (!starts)
		return;

	if ((sim_max25608_peek(chip, STAT_GEN) & CP_RDY_N) && !m->world.host_saw_pump)
		breach(chip, "SW_GO_EN set before CP_RDY_N fell");
	if (hz < PWM_MIN_HZ || hz > PWM_MAX_HZ)
		breach(chip, "SW_GO_EN set with a PWM of %u Hz, outside 100 to 2000", hz);

	m->dimmer.epoch = sim_now(chip);
}

static void write_config(struct sim_chip *chip, u8 address, u16 value)
{
	struct max25608_model *m = chip->priv;
	bool changes = value != m->regs[address];

	if (sim_max25608_switching(m)) {
		if (changes)
			breach(chip, "register 0x%02x changed while SW_GO_EN is set", address);
		return;
	}
	if (sim_now(chip) < m->config_done_at) {
		breach(chip, "register 0x%02x written while CONFIG_NOT_DONE is set", address);
		return;
	}

	m->regs[address] = value;
	m->config_done_at = sim_now(chip) + chip->reading[ALT_CONFIG_TIME_US] * NSEC_PER_USEC;

	if (address == CNFG_GEN_1) {
		if (FIELD_GET(VOTH, value) > 1)
			breach(chip, "VOTH set to a reserved code");

		if (m->crank == CRANK_CHANGED)
			m->crank = CRANK_NONE;
		else if (m->crank == CRANK_PENDING && changes)
			m->crank = CRANK_CHANGED;

		sim_max25608_set_clock(chip);
	}

	if (m->crank == CRANK_PENDING)
		return;

	/* The cure is to "resend the required data", so only what is sent again comes back. */
	if (address == CNFG_GEN_1)
		m->dimmer.gate_gen_1 = value;
	else
		m->dimmer.gate_vsth[address - CNFG_GEN_2] = value;
}

static void write_duty(struct max25608_model *m, unsigned int sw, u16 value)
{
	m->regs[PWM1 + sw] = value;
	if (!!(value & FADE) != sim_max25608_plays(m, ALT_FADE_BIT))
		return;

	m->dimmer.duty[sw] = value & DUTY;
	m->dimmer.sixteenths[sw] = 0;
}

static void write_group_duty(struct max25608_model *m, unsigned int sw, u16 value)
{
	if (sim_max25608_plays(m, ALT_GROUP_FADE))
		value = (value & DUTY) | (m->regs[PWM1 + sw] & FADE);
	write_duty(m, sw, value);
}

static void write_phase(struct max25608_model *m, unsigned int sw, u16 value)
{
	m->regs[PSFT_1 + sw] = FIELD_GET(PSFT, value);
}

static void write_step_time(struct max25608_model *m, unsigned int sw, u16 value)
{
	u16 *reg = &m->regs[TDIM_3_2_1 + sw / 3];
	unsigned int shift = 4 * (sw % 3);

	*reg = (*reg & ~(TDIM << shift)) | FIELD_GET(TDIM, value) << shift;
}

static void write_groups(struct sim_chip *chip, u8 address, u16 value, unsigned int groups,
			 void (*write)(struct max25608_model *m, unsigned int sw, u16 value))
{
	struct max25608_model *m = chip->priv;
	u16 members = (groups & GROUP_A ? m->regs[CNFG_GROUPA] : 0) |
		      (groups & GROUP_B ? m->regs[CNFG_GROUPB] : 0);
	unsigned int sw;

	if (!groups) {
		breach(chip, "register 0x%02x written with no group selected", address);
		return;
	}

	m->regs[address] = value;
	for (sw = 0; sw < SWITCHES; sw++)
		if (members & BIT(sw))
			write(m, sw, value);
}

static void store(struct sim_chip *chip, u8 address, u16 value)
{
	struct max25608_model *m = chip->priv;

	if (address >= PWM_GRPA_DUTY)
		m->world.level_writes++;

	switch (address) {
	case SW_GO:
		write_go(chip, value);
		break;
	case CNFG_GEN_1:
	case CNFG_GEN_2 ... CNFG_GEN_4:
		write_config(chip, address, value);
		break;
	case PSFT_GRP:
		write_groups(chip, address, value, FIELD_GET(PSFT_GROUP, value), write_phase);
		break;
	case TDIM_GRP:
		write_groups(chip, address, value, FIELD_GET(TDIM_GROUP, value), write_step_time);
		break;
	case PWM_GRPA_DUTY:
		write_groups(chip, address, value, GROUP_A, write_group_duty);
		break;
	case PWM_GRPB_DUTY:
		write_groups(chip, address, value, GROUP_B, write_group_duty);
		break;
	case PWM1 ... PWM12:
		write_duty(m, address - PWM1, value);
		break;
	default:
		m->regs[address] = value;
	}
}

static void clear_flags(struct sim_chip *chip, u8 address, u16 flags)
{
	struct max25608_model *m = chip->priv;

	if (address == STAT_OPEN_LED &&
	    (m->world.open_latch || sim_max25608_plays(m, ALT_OPEN_CLEARS)))
		return;

	m->regs[address] &= ~flags;

	/* A thermal flag stays for as long as its cause. */
	sim_max25608_sense_temperature(chip);
}

void sim_max25608_write(struct sim_chip *chip, u8 address, u16 value)
{
	switch (access_of(address)) {
	case ABSENT:
		breach(chip, "write to 0x%02x, which is no register", address);
		return;
	case READ_ONLY:
		breach(chip, "write to read-only register 0x%02x", address);
		return;
	case WRITE_1_TO_CLEAR:
		clear_flags(chip, address, value & map[address].bits);
		break;
	case READ_WRITE:
		if (value & ~map[address].bits)
			breach(chip, "0x%04x sets unused bits of register 0x%02x", value, address);
		store(chip, address, value & map[address].bits);
		break;
	}

	sim_max25608_refresh(chip);
}

u16 sim_max25608_read(struct sim_chip *chip, u8 address)
{
	struct max25608_model *m = chip->priv;
	u16 value;

	if (access_of(address) == ABSENT) {
		breach(chip, "read of 0x%02x, which is no register", address);
		return 0;
	}

	value = sim_max25608_peek(chip, address);
	if (address == STAT_GEN)
		m->world.host_saw_pump = !(value & CP_RDY_N);

	return value;
}

void sim_max25608_show_registers(struct sim_chip *chip, struct seq_file *s)
{
	unsigned int address;

	for (address = 0; address < MAP_SIZE; address++)
		if (access_of(address) != ABSENT)
			sim_show_register(s, address, sim_max25608_peek(chip, address));
}
