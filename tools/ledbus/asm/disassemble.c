// SPDX-License-Identifier: GPL-2.0
/*
 * From words to text that assembles to the same words.
 */
#include "asm/asm.h"

#define INDENT		8
#define COMMENT_COLUMN	36

static int print_operand(FILE *out, const struct asm_operand *operand, u16 word,
			 unsigned int length)
{
	unsigned int value = asm_operand_get(operand, word);
	const char *name = asm_symbol_name(operand->kind, value);

	if (name)
		return fprintf(out, " %s", name);
	if (operand->kind == ASM_TARGET && value < length)
		return fprintf(out, " L%02X", value);
	return fprintf(out, " 0x%0*X", operand->mask == U16_MAX ? 4 : 2, value);
}

void asm_disassemble(FILE *out, const struct asm_program *program)
{
	bool is_target[ASM_MAX_WORDS] = {};

	for (unsigned int address = 0; address < program->length; address++) {
		const struct asm_operand *first = asm_decode(program->words[address])->operands;

		if (first->kind == ASM_TARGET)
			is_target[asm_operand_get(first, program->words[address])] = true;
	}

	for (unsigned int address = 0; address < program->length; address++) {
		u16 word = program->words[address];
		const struct asm_instruction *instruction = asm_decode(word);
		int column;

		if (is_target[address])
			fprintf(out, "L%02X:\n", address);

		column = fprintf(out, "%*s%s", INDENT, "", instruction->name);
		for (const struct asm_operand *each = instruction->operands; each->name; each++)
			column += print_operand(out, each, word, program->length);
		fprintf(out, "%*s; %02x: %04x\n", COMMENT_COLUMN - column, "", address, word);
	}
}
