// SPDX-License-Identifier: GPL-2.0
/* AW9120 model: what reading and writing each register does. */
#include <linux/bitmap.h>
#include <linux/string.h>

#include "sim/models/aw9120/aw9120.h"

#define AW_CHIP_ID		0xb223
#define AW_SOFT_RESET		0x55aa
#define AW_WPR_OPEN		0x5500
#define AW_LCR_DEFAULT		0x0080

/* The bits that the host may set; the others must be 0. */
static const u16 aw_writable[AW_REGISTERS] = {
	[AW_IDRST] = 0xffff,
	[AW_GCR] = 0x0001,
	[AW_LER1] = 0x0fff,
	[AW_LER2] = 0x00ff,
	[AW_LCR] = 0x01cf,
	[AW_PMD] = 0x0003,
	[AW_RMD] = 0x0003,
	[AW_CTRS1] = 0x0fff,
	[AW_CTRS2] = 0x00ff,
	[AW_IMAX1 ... AW_IMAX5] = 0x7777,
	[AW_SADDR] = 0x00ff,
	[AW_PCR] = 0x00ff,
	[AW_CMDR] = 0xffff,
	[AW_GRP] = 0x07fc,
	[AW_WPR] = 0xff00,
	[AW_WADDR] = 0x00ff,
	[AW_WDATA] = 0xffff,
};

static void aw_reset_engine(struct sim_chip *chip)
{
	sim_aw9120_asp_reset(chip);
	sim_aw9120_pwm_reset(chip);
}

/* Power-on, PDN and software resets are alike. */
void sim_aw9120_reset(struct sim_chip *chip)
{
	struct aw_state *aw = chip->priv;

	memset(aw->reg, 0, sizeof(aw->reg));
	aw->reg[AW_IDRST] = AW_CHIP_ID;
	aw->reg[AW_LCR] = AW_LCR_DEFAULT;
	aw->reg[AW_WPR] = AW_WPR_OPEN;
	memset(aw->asp.sram, 0, sizeof(aw->asp.sram));
	bitmap_zero(aw->asp.loaded, AW_SRAM_WORDS);
	aw_reset_engine(chip);
}

/* Whether a register has a name in the datasheet; @address is below AW_REGISTERS. */
bool sim_aw9120_listed(unsigned int address)
{
	return aw_writable[address] || address == AW_LISR || (address >= AW_RA && address <= AW_R8);
}

/* A register's value, with no side effect */
u16 sim_aw9120_peek(const struct aw_state *aw, unsigned int address)
{
	if (address == AW_WDATA && !aw_plays(aw, AW_ALT_LOADING_UNREADABLE))
		return aw->asp.sram[aw->reg[AW_WADDR]];
	if (address == AW_CMDR && aw_plays(aw, AW_ALT_COMMAND_UNREADABLE))
		return 0;
	if (address == AW_PMD && aw->asp.reloaded && aw_plays(aw, AW_ALT_LOADING_PROGMD))
		return AW_PROGMD_RELOAD;
	if (address == AW_RMD && aw->asp.ended && aw_plays(aw, AW_ALT_END))
		return AW_RUNMD_RUN;

	return aw->reg[address];
}

static bool aw_sram_open(struct sim_chip *chip)
{
	const struct aw_state *aw = chip->priv;

	if (!aw_active(aw))
		sim_aw9120_untimely(chip, "SRAM access in standby, which stops its clock");
	else if (aw->reg[AW_PMD] != AW_PROGMD_LOAD)
		sim_aw9120_untimely(chip, "SRAM access while PROGMD is not 0");
	else
		return true;

	return false;
}

/* Reading LISR is the host's response to the interrupt, after which LIRMD applies. */
static void aw_acknowledge(struct sim_chip *chip)
{
	struct aw_state *aw = chip->priv;

	aw->reg[AW_LISR] = 0;
	aw->asp.ended = false;
	aw->reg[AW_RMD] = FIELD_GET(AW_LIRMD, aw->reg[AW_LCR]);
	sim_aw9120_drive_intn(chip);
	sim_aw9120_asp_go(chip);
}

u16 sim_aw9120_read(struct sim_chip *chip, unsigned int address)
{
	u16 value;

	/* The map shows the gaps below GRP as zeros, and nothing of those above. */
	if (address > AW_GRP && (address < AW_WPR || address >= AW_REGISTERS)) {
		sim_line_violation(chip, "read of 0x%02x, which is no register", address);
		return 0;
	}
	if (address == AW_WDATA && !aw_sram_open(chip))
		return 0;

	value = sim_aw9120_peek(chip->priv, address);
	if (address == AW_LISR && value)
		aw_acknowledge(chip);

	return value;
}

static void aw_write_idrst(struct sim_chip *chip, u16 value)
{
	struct aw_state *aw = chip->priv;

	if (value != AW_SOFT_RESET) {
		sim_line_violation(chip, "IDRST takes only 0x55aa, not 0x%04x", value);
		return;
	}

	aw->resets++;
	sim_aw9120_reset(chip);
}

static void aw_write_gcr(struct sim_chip *chip, u16 value)
{
	struct aw_state *aw = chip->priv;

	if (value == aw->reg[AW_GCR])
		return;

	aw->reg[AW_GCR] = value;
	if (aw_active(aw))
		sim_aw9120_asp_go(chip);
	else
		aw_reset_engine(chip);
}

static void aw_write_lcr(struct sim_chip *chip, u16 value)
{
	struct aw_state *aw = chip->priv;

	if (FIELD_GET(AW_LIRMD, value) == AW_RUNMD_REPEAT)
		sim_line_violation(chip, "LIRMD = 3 has no meaning");

	aw->reg[AW_LCR] = value & ~AW_SRMINI;
	if ((value & AW_SRMINI) && aw_sram_open(chip)) {
		memset(aw->asp.sram, 0, sizeof(aw->asp.sram));
		bitmap_fill(aw->asp.loaded, AW_SRAM_WORDS);
	}
}

static void aw_write_pmd(struct sim_chip *chip, u16 value)
{
	struct aw_state *aw = chip->priv;

	if (value > AW_PROGMD_RUN) {
		sim_line_violation(chip, "PROGMD = 3 has no meaning");
		return;
	}

	if (value != AW_PROGMD_RUN)
		sim_timer_stop(&aw->asp.timer);
	aw->asp.reloaded = value == AW_PROGMD_RELOAD;
	if (aw->asp.reloaded) {
		aw->reg[AW_PCR] = aw->reg[AW_SADDR];
		value = AW_PROGMD_RUN;
	}
	aw->reg[AW_PMD] = value;
	sim_aw9120_asp_go(chip);
}

static void aw_write_pcr(struct sim_chip *chip, u16 value)
{
	struct aw_state *aw = chip->priv;

	if (aw->reg[AW_PMD] != AW_PROGMD_LOAD && aw->reg[AW_RMD] != AW_RUNMD_HOLD) {
		sim_aw9120_untimely(chip, "PCR written while the program runs");
		return;
	}

	sim_timer_stop(&aw->asp.timer);
	aw->reg[AW_PCR] = value;
}

static void aw_write_ctrs(struct sim_chip *chip, unsigned int address, u16 value)
{
	struct aw_state *aw = chip->priv;
	u32 before = aw_channel_bits(aw, AW_CTRS1);

	aw->reg[address] = value;
	if (aw_plays(aw, AW_ALT_HANDOVER_LEVEL))
		sim_aw9120_pwm_clear(chip, before ^ aw_channel_bits(aw, AW_CTRS1));
}

static void aw_write_cmdr(struct sim_chip *chip, u16 value)
{
	struct aw_state *aw = chip->priv;

	aw->reg[AW_CMDR] = value;
	aw->commands++;

	if (!aw_active(aw))
		sim_aw9120_untimely(chip, "command 0x%04x in standby", value);
	else if (!sim_aw9120_led_command(chip, value, true))
		sim_line_violation(chip, "0x%04x in CMDR is not an LED command", value);
}

static void aw_write_wdata(struct sim_chip *chip, u16 value)
{
	struct aw_state *aw = chip->priv;
	unsigned int address = aw->reg[AW_WADDR];

	if (!aw_sram_open(chip))
		return;

	aw->asp.sram[address] = value;
	__set_bit(address, aw->asp.loaded);
	aw->reg[AW_WADDR] = (address + 1) % AW_SRAM_WORDS;
	aw->sram_writes++;
}

void sim_aw9120_write(struct sim_chip *chip, unsigned int address, u16 value)
{
	u16 writable = address < AW_REGISTERS ? aw_writable[address] : 0;
	struct aw_state *aw = chip->priv;

	if (!writable) {
		sim_line_violation(chip, "write to 0x%02x, which is not writable", address);
		return;
	}
	if (address != AW_WPR && aw->reg[AW_WPR] != AW_WPR_OPEN) {
		sim_aw9120_untimely(chip, "write to 0x%02x while WPR protects it", address);
		return;
	}
	if (value & ~writable)
		sim_line_violation(chip, "0x%04x sets reserved bits of 0x%02x", value, address);
	value &= writable;

	switch (address) {
	case AW_IDRST:
		aw_write_idrst(chip, value);
		break;
	case AW_GCR:
		aw_write_gcr(chip, value);
		break;
	case AW_LCR:
		aw_write_lcr(chip, value);
		break;
	case AW_PMD:
		aw_write_pmd(chip, value);
		break;
	case AW_RMD:
		aw->reg[AW_RMD] = value;
		aw->asp.ended = false;
		sim_aw9120_asp_go(chip);
		break;
	case AW_CTRS1:
	case AW_CTRS2:
		aw_write_ctrs(chip, address, value);
		break;
	case AW_PCR:
		aw_write_pcr(chip, value);
		break;
	case AW_CMDR:
		aw_write_cmdr(chip, value);
		break;
	case AW_WDATA:
		aw_write_wdata(chip, value);
		break;
	default:
		aw->reg[address] = value;
		sim_aw9120_refresh(chip);
	}
}
