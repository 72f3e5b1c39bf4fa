// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120's 27 instructions, from tables 4 to 6 of its datasheet.
 */
#include <strings.h>

#include "asm/asm.h"

#define CHANNELS	20
#define CHANNEL_GROUP	0x1e
#define CHANNEL_ALL	0x1f

#define TARGET		{ "Addr", ASM_TARGET, 0x00ff }
#define DATA		{ "Addr", ASM_DATA, 0x00ff }
#define CH		{ "Ch", ASM_CHANNEL, 0x1f00 }
#define RZ		{ "Rz", ASM_REGISTER, 0x0300 }
#define RX		{ "Rx", ASM_REGISTER, 0x000c }
#define RY		{ "Ry", ASM_REGISTER, 0x0003 }
#define FIELD(name, mask) { name, ASM_NUMBER, mask }
#define IM		FIELD("Im", 0x00ff)

static const struct asm_instruction instructions[] = {
	{ "JP", 0x0000, { TARGET } },
	{ "NOP", 0x0100 },
	{ "JPZ", 0x0400, { TARGET } },
	{ "JPNZ", 0x0500, { TARGET } },
	{ "JPS", 0x0600, { TARGET } },
	{ "JPNS", 0x0700, { TARGET } },
	{ "LD", 0x0800, { RZ, IM } },
	{ "CMPI", 0x0c00, { RZ, IM } },
	{ "ANDR", 0x1000, { RZ, IM } },
	{ "ORR", 0x1400, { RZ, IM } },
	{ "RDR", 0x1800, { RZ, DATA } },
	{ "WDR", 0x1c00, { RZ, DATA } },
	{ "ADDI", 0x2000, { RZ, IM } },
	{ "SUBI", 0x2400, { RZ, IM } },
	{ "ADDR", 0x2800, { RZ, RX, RY } },
	{ "SUBR", 0x2c00, { RZ, RX, RY } },
	{ "CMPR", 0x3000, { RX, RY } },
	{ "END", 0x3400, { FIELD("Int", 0x0002), FIELD("Rst", 0x0001) } },
	{ "INTN_MASKOFF", 0x3600 },
	{ "INTN_MASKON", 0x3700 },
	{ "WAITI", 0x3800, { FIELD("Pre", 0x0400), FIELD("Time", 0x03ff) } },
	{ "SETPWMR", 0x4000, { RX, RY } },
	{ "RAMPR", 0x4200, { FIELD("Dir", 0x0100), RX, RY } },
	{ "SETSTEPTMRR", 0x4400, { FIELD("Pre", 0x0080), RX, RY } },
	{ "SETSTEPTMRI", 0x8000, { FIELD("Pre", 0x0080), CH, FIELD("Im", 0x003f) } },
	{ "SETPWMI", 0xa000, { CH, IM } },
	{ "RAMPI", 0xc000, { FIELD("Dir", 0x2000), CH, IM } },
};

/* Not an instruction: any word, as it is */
static const struct asm_instruction raw_word = { ".WORD", 0, { FIELD("Value", 0xffff) } };

static const struct {
	const char *name;
	enum asm_kind kind;
	unsigned int value;
} symbols[] = {
	{ "RA", ASM_REGISTER, 0 }, { "RB", ASM_REGISTER, 1 },
	{ "RC", ASM_REGISTER, 2 }, { "RD", ASM_REGISTER, 3 },
	{ "R1", ASM_DATA, 0 }, { "R2", ASM_DATA, 1 }, { "R3", ASM_DATA, 2 }, { "R4", ASM_DATA, 3 },
	{ "R5", ASM_DATA, 4 }, { "R6", ASM_DATA, 5 }, { "R7", ASM_DATA, 6 }, { "R8", ASM_DATA, 7 },
	{ "GMSK1", ASM_DATA, 0x0d }, { "GMSK2", ASM_DATA, 0x0e }, { "GMSK3", ASM_DATA, 0x0f },
};

const char *asm_symbol_name(enum asm_kind kind, unsigned int value)
{
	for (size_t i = 0; i < ARRAY_SIZE(symbols); i++)
		if (symbols[i].kind == kind && symbols[i].value == value)
			return symbols[i].name;
	return NULL;
}

bool asm_symbol_value(enum asm_kind kind, const char *name, unsigned int *value)
{
	for (size_t i = 0; i < ARRAY_SIZE(symbols); i++) {
		if (symbols[i].kind == kind && !strcasecmp(symbols[i].name, name)) {
			*value = symbols[i].value;
			return true;
		}
	}
	return false;
}

const struct asm_instruction *asm_find(const char *name)
{
	/* Table 4 spells it so. */
	if (!strcasecmp(name, "AUBI"))
		name = "SUBI";

	for (size_t i = 0; i < ARRAY_SIZE(instructions); i++)
		if (!strcasecmp(instructions[i].name, name))
			return &instructions[i];
	return strcasecmp(name, raw_word.name) ? NULL : &raw_word;
}

unsigned int asm_operand_count(const struct asm_instruction *instruction)
{
	unsigned int count = 0;

	while (instruction->operands[count].name)
		count++;
	return count;
}

unsigned int asm_operand_get(const struct asm_operand *operand, u16 word)
{
	return (word & operand->mask) >> __builtin_ctz(operand->mask);
}

/* Returns what an operand has to be, if @value is not that. It lasts until the next call. */
const char *asm_operand_wants(const struct asm_operand *operand, unsigned int value)
{
	unsigned int most = asm_operand_get(operand, U16_MAX);
	static char range[32];

	switch (operand->kind) {
	case ASM_REGISTER:
		return value <= most ? NULL : "RA, RB, RC or RD";
	case ASM_DATA:
		return asm_symbol_name(ASM_DATA, value) ? NULL :
		       "R1 to R8 (0 to 7) or GMSK1 to GMSK3 (0x0D to 0x0F)";
	case ASM_CHANNEL:
		return value < CHANNELS || value == CHANNEL_GROUP || value == CHANNEL_ALL ? NULL :
		       "a channel from 0 to 19, 0x1E for the group or 0x1F for all";
	case ASM_TARGET:
		return value <= most ? NULL : "a label, or an address from 0 to 255";
	default:
		snprintf(range, sizeof(range), most == 1 ? "0 or %u" : "a number from 0 to %u",
			 most);
		return value <= most ? NULL : range;
	}
}

/* The instruction that assembles to exactly @word, or else .WORD */
const struct asm_instruction *asm_decode(u16 word)
{
	for (size_t i = 0; i < ARRAY_SIZE(instructions); i++) {
		const struct asm_operand *operand = instructions[i].operands;
		u16 rest = word;

		for (; operand->name; operand++) {
			if (asm_operand_wants(operand, asm_operand_get(operand, word)))
				break;
			rest &= ~operand->mask;
		}
		if (!operand->name && rest == instructions[i].opcode)
			return &instructions[i];
	}
	return &raw_word;
}
