// SPDX-License-Identifier: GPL-2.0
/* L99LDLH32 model: what reading, writing and clearing each register does (section 7.1). */

#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "sim/models/l99ldlh32/chip.h"

/* Whether table 15 has a register at @address */
bool sim_l99ldlh32_listed(unsigned int address)
{
	switch (address) {
	case PWM_DUTY_ALL ... DIN_MAP_CH16_31:
	case CONFIG_1 ... CHAIN_IDPOS:
	case VLED_ON_CH0_3 ... FTP_STATUS_2:
	case FTP_PARITY_ERROR:
		return true;
	default:
		return false;
	}
}

/* Whether Responder ID1 reaches @address too (the notes of table 15) */
bool sim_l99ldlh32_shared(unsigned int address)
{
	switch (address) {
	case PWM_DUTY_CH0_3 ... DIN_MAP_CH16_31:
	case VLED_ON_CH0_3 ... VLEDON_RFR_CH0_31:
	case FTP_STATUS_2:
	case FTP_PARITY_ERROR:
		return true;
	default:
		return false;
	}
}

static u32 l99m_writable_bits(unsigned int address)
{
	switch (address) {
	case PWM_DUTY_ALL:
		return GENMASK(7, 0);
	case PWM_DUTY_CH0_3 ... DIN_MAP_CH16_31:
		return U32_MAX;
	case CONFIG_1:
		return FAULT_REACT_MODE_00 | FAULT_REACT_MODE_01 | OUT_DELAY | SYNC_IO |
		       PWM_FREQ_DIN | SHT_THR_VPRE_REG;
	case CONFIG_2:
		return SHT_THR_VPRE_REG_DIN | PG_TH_VPRE_REG;
	case CONFIG_3:
		return DITHERING | VNTC_TH | VREF_PRE_REG | DIN_EN | OL_EN | DIAG_BLANK_01 |
		       DIAG_BLANK_00 | SHT_DET_EN | SHT_EN | SHT_OFF_00 | SHT_OFF_01;
	case CONFIG_4:
		return CS_EN | GOSTBY | BUSMODE;
	case WD_TRIG:
		return BIT(0);
	default:
		return 0;
	}
}

/* The Global Status Byte (table 14) */
u8 sim_l99ldlh32_gsb(const struct l99m *chip)
{
	u8 gsb = 0;

	if (chip->rstb)
		gsb |= RSTB;
	if (sim_l99ldlh32_faulty(chip))
		gsb |= FE2;
	if (chip->alarms & TSD)
		gsb |= FE1;
	if (chip->alarms & (NTC_FAULT | PG_NOT_VPRE_REG | VS_UV | DAC_RES_FAULT))
		gsb |= DE;
	if (chip->alarms & (TW | NTC_DER_ACT))
		gsb |= GW;
	if (chip->mode == L99M_FAIL_SAFE)
		gsb |= GSB_FS;

	return gsb ?: GSBN;
}

static u32 l99m_status_3(const struct l99m *chip)
{
	const u32 *flags = chip->diagnosis.flags;
	u32 status = chip->alarms;

	if (chip->mode == L99M_BUS) {
		u32 quarters = div_u64(4 * (chip->now - chip->triggered),
				       sim_l99ldlh32_watchdog_ms(chip) * NSEC_PER_MSEC);

		status |= FIELD_PREP(WD_STATUS, min(quarters, 3U));
	}
	/* A pulse too short to measure sends the feedback to its maximum (5.3.1). */
	if (chip->lit & ~chip->checked && !(l99m_settings(chip)[CONFIG_3] & VREF_PRE_REG))
		status |= VREF_PRE_REG_MAX;
	if (l99m_plays(chip, L99M_ALT_POWER_GOOD))
		status ^= PG_NOT_VPRE_REG;
	if (chip->wd_fail)
		status |= WD_FAIL;
	if (flags[L99M_OPEN])
		status |= OR_OL;
	if (flags[L99M_SHORT])
		status |= OR_SHT;
	if (flags[L99M_GROUND])
		status |= OR_OUT_SHT_GND;
	if (chip->lit)
		status |= OR_OUT_STATUS;

	return status;
}

static u32 l99m_vled_on(const struct l99m *chip, unsigned int address)
{
	const u8 *vled = &chip->diagnosis.vled[(address - VLED_ON_CH0_3) * 4];

	return (u32)vled[3] << 24 | vled[2] << 16 | vled[1] << 8 | vled[0];
}

/* A register's value, without the side effects of reading it */
u32 sim_l99ldlh32_peek(const struct l99m *chip, unsigned int address)
{
	switch (address) {
	case PWM_DUTY_ALL ... WD_TRIG:
		return chip->control[address];
	case CHAIN_IDPOS:
		return chip->chain[1] << 8 | chip->chain[0];
	case VLED_ON_CH0_3 ... VLED_ON_CH28_31:
		return l99m_vled_on(chip, address);
	case OUT_STATUS_CH0_31:
		return chip->lit;
	case SHT_CH0_31 ... OUT_SHT_GND_CH0_31:
		return chip->diagnosis.flags[address - SHT_CH0_31];
	case VLEDON_RFR_CH0_31:
		return chip->diagnosis.refreshed;
	case STATUS_1:
		return sim_l99ldlh32_status_1(chip);
	case STATUS_2:
		return sim_l99ldlh32_status_2(chip);
	case STATUS_3:
		return l99m_status_3(chip);
	case FTP_STATUS_1:
		return chip->shadow.status_1;
	case FTP_STATUS_2:
		return chip->shadow.always_on;
	case FTP_PARITY_ERROR:
		return (u32)chip->world.bad_rows << PARITY_ROW_0_BIT;
	default:
		return 0;
	}
}

/* Read a register for the host. */
u32 sim_l99ldlh32_read(struct l99m *chip, unsigned int address)
{
	if (address >= VLED_ON_CH0_3 && address <= VLED_ON_CH28_31)
		chip->diagnosis.refreshed &= ~(0xfU << (address - VLED_ON_CH0_3) * 4);

	return sim_l99ldlh32_peek(chip, address);
}

/* Write a register for the host. */
void sim_l99ldlh32_write(struct l99m *chip, unsigned int address, u32 value)
{
	u32 writable = l99m_writable_bits(address);
	u32 changed;

	if (!writable) {
		sim_violation(chip->sim, "write to register 0x%02x, which is read-only", address);
		return;
	}
	if (address == CONFIG_4 && value & CS_EN)
		sim_violation(chip->sim, "CS_EN set, but the model has no FTP frames");
	if (l99m_ignores_writes(chip))
		return;

	changed = (chip->control[address] ^ value) & writable;
	chip->control[address] ^= changed;

	switch (address) {
	case CONFIG_1:
		if (value & PWM_SYNC)
			chip->record.pwm_syncs++;
		break;
	case CONFIG_3:
		if (changed & ~value & VREF_PRE_REG)
			chip->record.vref_restarts++;
		break;
	case CONFIG_4:
		sim_l99ldlh32_mode_bits_written(chip);
		return;
	case WD_TRIG:
		if (changed)
			sim_l99ldlh32_trigger_watchdog(chip);
		return;
	}
	if (changed)
		sim_l99ldlh32_configure(chip);
}

/* Clear the latched @bits of a status register for the host. */
void sim_l99ldlh32_clear(struct l99m *chip, unsigned int address, u32 bits)
{
	switch (address) {
	case SHT_CH0_31 ... OUT_SHT_GND_CH0_31:
		chip->diagnosis.flags[address - SHT_CH0_31] &= ~bits;
		break;
	case STATUS_3:
		if (bits & WD_FAIL)
			chip->wd_fail = false;
		break;
	default:
		sim_violation(chip->sim, "register 0x%02x has no read and clear", address);
	}
}

/* The advanced operation "clear all status registers" (6.6.1) */
void sim_l99ldlh32_clear_all(struct l99m *chip)
{
	memset(chip->diagnosis.flags, 0, sizeof(chip->diagnosis.flags));
	chip->wd_fail = false;
}
