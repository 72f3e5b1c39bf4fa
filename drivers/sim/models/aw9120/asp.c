// SPDX-License-Identifier: GPL-2.0
/*
 * AW9120 model: the program controller. An instruction acts when it begins,
 * and the program counter moves when it has finished.
 */
#include <linux/bitops.h>
#include <linux/string.h>

#include "sim/models/aw9120/aw9120.h"

/* One cycle of the 32 kHz clock */
#define AW_CYCLE_NS		31250

#define AW_RZ			GENMASK(9, 8)
#define AW_WAIT_PRE		BIT(10)
#define AW_WAIT_TIME		GENMASK(9, 0)
#define AW_END_RST		BIT(0)
#define AW_END_INT		BIT(1)

/* Addresses of RDR and WDR, beyond R1 to R8 */
#define AW_GMSK1		0x0d
#define AW_GMSK2		0x0e
#define AW_GMSK3		0x0f

/* The high byte of each instruction, with its operands 0 */
enum aw_opcode {
	AW_JP = 0x00,
	AW_NOP = 0x01,
	AW_JPZ = 0x04,
	AW_JPNZ = 0x05,
	AW_JPS = 0x06,
	AW_JPNS = 0x07,
	AW_LD = 0x08,
	AW_CMPI = 0x0c,
	AW_ANDR = 0x10,
	AW_ORR = 0x14,
	AW_RDR = 0x18,
	AW_WDR = 0x1c,
	AW_ADDI = 0x20,
	AW_SUBI = 0x24,
	AW_ADDR = 0x28,
	AW_SUBR = 0x2c,
	AW_CMPR = 0x30,
	AW_END = 0x34,
	AW_INTN_MASKOFF = 0x36,
	AW_INTN_MASKON = 0x37,
	AW_WAITI = 0x38,
	AW_LED_COMMANDS = 0x40,
};

void sim_aw9120_drive_intn(struct sim_chip *chip)
{
	const struct aw_state *aw = chip->priv;

	sim_pin_set(chip, AW_PIN_INTN, !aw->reg[AW_LISR] || aw->asp.masked);
}

static u8 aw_result(struct aw_asp *asp, u8 result)
{
	asp->zero = !result;
	asp->negative = result & BIT(7);

	return result;
}

static bool aw_transfer(struct aw_state *aw, u16 *rz, u8 address, bool store)
{
	if (address <= AW_R8 - AW_R1) {
		if (store)
			aw->reg[AW_R1 + address] = *rz;
		else
			*rz = aw->reg[AW_R1 + address];
	} else if (address >= AW_GMSK1 && address <= AW_GMSK3) {
		if (store)
			aw->asp.gmsk[address - AW_GMSK1] = *rz & (address == AW_GMSK2 ? 0xf : 0xff);
		else
			*rz = aw->asp.gmsk[address - AW_GMSK1];
	} else {
		return false;
	}

	return true;
}

/* The instructions from LD to CMPR. Returns whether @word is one. */
static bool aw_compute(struct aw_state *aw, u16 word)
{
	u16 *rz = &aw->reg[AW_RA + FIELD_GET(AW_RZ, word)];
	u8 rx = aw->reg[AW_RA + FIELD_GET(AW_RX, word)];
	u8 ry = aw->reg[AW_RA + FIELD_GET(AW_RY, word)];
	struct aw_asp *asp = &aw->asp;
	u8 operand = aw_plays(aw, AW_ALT_SUBR) ? *rz : rx;
	u8 im = word & 0xff;

	switch ((word & ~AW_RZ) >> 8) {
	case AW_LD:
		*rz = im;
		return true;
	case AW_CMPI:
		aw_result(asp, aw_plays(aw, AW_ALT_JUMPS_REGISTER) ? *rz : *rz - im);
		return true;
	case AW_ANDR:
		*rz = aw_result(asp, *rz & im);
		return true;
	case AW_ORR:
		*rz = aw_result(asp, *rz | im);
		return true;
	case AW_RDR:
		return aw_transfer(aw, rz, im, false);
	case AW_WDR:
		return aw_transfer(aw, rz, im, true);
	case AW_ADDI:
		*rz = aw_result(asp, *rz + im);
		return true;
	case AW_SUBI:
		*rz = aw_result(asp, *rz - im);
		return true;
	case AW_ADDR:
		*rz = aw_result(asp, operand + ry);
		return true;
	case AW_SUBR:
		*rz = aw_result(asp, operand - ry);
		return true;
	case AW_CMPR:
		if (word & AW_RZ)
			return false;
		aw_result(asp, rx - ry);
		return true;
	default:
		return false;
	}
}

static void aw_end(struct sim_chip *chip, u16 word)
{
	struct aw_state *aw = chip->priv;

	aw->asp.ended = aw->reg[AW_RMD] == AW_RUNMD_RUN;
	aw->reg[AW_RMD] = AW_RUNMD_HOLD;
	if (word & AW_END_RST)
		aw->asp.next_pc = aw->reg[AW_SADDR];
	if ((word & AW_END_INT) && (aw->reg[AW_LCR] & AW_LIE))
		aw->reg[AW_LISR] = AW_LIS;
	sim_aw9120_drive_intn(chip);
}

static bool aw_jump_if(struct aw_asp *asp, bool condition, u16 word)
{
	if (condition)
		asp->next_pc = word & 0xff;

	return true;
}

/* Returns whether @word is an instruction. */
static bool aw_execute(struct sim_chip *chip, u16 word)
{
	struct aw_state *aw = chip->priv;
	struct aw_asp *asp = &aw->asp;
	bool sign = asp->negative != aw_plays(aw, AW_ALT_JUMPS_SIGN);

	switch (word >> 8) {
	case AW_JP:
		return aw_jump_if(asp, true, word);
	case AW_JPZ:
		return aw_jump_if(asp, asp->zero, word);
	case AW_JPNZ:
		return aw_jump_if(asp, !asp->zero, word);
	case AW_JPS:
		return aw_jump_if(asp, sign, word);
	case AW_JPNS:
		return aw_jump_if(asp, !sign, word);
	case AW_END:
		aw_end(chip, word);
		return true;
	case AW_INTN_MASKOFF:
	case AW_INTN_MASKON:
		asp->masked = word >> 8 == AW_INTN_MASKON;
		sim_aw9120_drive_intn(chip);
		return true;
	case AW_NOP:
	case AW_WAITI ... AW_LED_COMMANDS - 1:
		return true;
	case AW_LED_COMMANDS ... 0xff:
		return sim_aw9120_led_command(chip, word, false);
	default:
		return aw_compute(aw, word);
	}
}

static u64 aw_duration(const struct aw_state *aw, u16 word)
{
	unsigned int time = FIELD_GET(AW_WAIT_TIME, word);
	bool jumps = aw->asp.next_pc != (u8)(aw->reg[AW_PCR] + 1);

	if (jumps && aw_plays(aw, AW_ALT_CYCLES_JUMP))
		return 2 * AW_CYCLE_NS;
	if ((word & ~(AW_WAIT_PRE | AW_WAIT_TIME)) != AW_WAITI << 8 || !time)
		return AW_CYCLE_NS;

	return time * aw_time_unit(word & AW_WAIT_PRE) +
	       (aw_plays(aw, AW_ALT_CYCLES_WAIT) ? AW_CYCLE_NS : 0);
}

/* Begin the next instruction, if the modes allow it and none is under way. */
void sim_aw9120_asp_go(struct sim_chip *chip)
{
	struct aw_state *aw = chip->priv;
	struct aw_asp *asp = &aw->asp;
	u8 pc = aw->reg[AW_PCR];
	u16 word = asp->sram[pc];

	if (!aw_active(aw) || aw->reg[AW_PMD] != AW_PROGMD_RUN ||
	    aw->reg[AW_RMD] == AW_RUNMD_HOLD || sim_timer_pending(&asp->timer))
		return;

	/* What a real chip would do next is unknown, so stop where the program went wrong. */
	if (!test_bit(pc, asp->loaded)) {
		sim_aw9120_untimely(chip, "the program ran into unloaded word %u", pc);
		aw->reg[AW_RMD] = AW_RUNMD_HOLD;
		return;
	}

	asp->began_in = aw->reg[AW_RMD];
	asp->next_pc = pc + 1;
	if (!aw_execute(chip, word)) {
		sim_line_violation(chip, "word %u, 0x%04x, is not a valid instruction", pc, word);
		aw->reg[AW_RMD] = AW_RUNMD_HOLD;
		return;
	}

	/* A jump to itself changes nothing for as long as it runs, and needs no clock. */
	if (asp->next_pc != pc || aw->reg[AW_RMD] != AW_RUNMD_RUN)
		sim_timer_start(&asp->timer, aw_real_ns(aw, aw_duration(aw, word)));
}

static void aw_finished(struct sim_chip *chip, struct sim_timer *timer)
{
	struct aw_state *aw = chip->priv;
	struct aw_asp *asp = &aw->asp;

	if (asp->began_in != AW_RUNMD_REPEAT)
		aw->reg[AW_PCR] = asp->next_pc;
	if (asp->began_in != AW_RUNMD_RUN && aw->reg[AW_RMD] == asp->began_in)
		aw->reg[AW_RMD] = AW_RUNMD_HOLD;

	sim_aw9120_asp_go(chip);
}

/* Everything but the SRAM */
void sim_aw9120_asp_reset(struct sim_chip *chip)
{
	struct aw_state *aw = chip->priv;
	struct aw_asp *asp = &aw->asp;

	sim_timer_stop(&asp->timer);
	asp->zero = false;
	asp->negative = false;
	asp->masked = false;
	asp->reloaded = false;
	asp->ended = false;
	memset(asp->gmsk, 0, sizeof(asp->gmsk));
	memset(&aw->reg[AW_RA], 0, (AW_R8 - AW_RA + 1) * sizeof(aw->reg[0]));
	aw->reg[AW_PMD] = AW_PROGMD_LOAD;
	aw->reg[AW_RMD] = AW_RUNMD_HOLD;
	aw->reg[AW_PCR] = 0;
	aw->reg[AW_LISR] = 0;
	sim_aw9120_drive_intn(chip);
}

void sim_aw9120_asp_init(struct sim_chip *chip)
{
	struct aw_state *aw = chip->priv;

	sim_timer_init(chip, &aw->asp.timer, aw_finished);
}
