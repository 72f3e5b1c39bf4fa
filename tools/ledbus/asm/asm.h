/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The assembler and disassembler for the AW9120's processor. Functions that
 * return int report their error and return a status. With text_open_memory(),
 * none of them needs a file.
 */
#ifndef TOOL_ASM_H
#define TOOL_ASM_H

#include "lib/text.h"

#define ASM_MAX_WORDS		256
#define ASM_MAX_OPERANDS	3

struct asm_program {
	u16 words[ASM_MAX_WORDS];
	unsigned int length;
};

enum asm_kind {
	ASM_NUMBER,
	ASM_REGISTER,
	ASM_CHANNEL,
	ASM_DATA,
	ASM_TARGET,
};

/**
 * struct asm_operand - a field of an instruction
 * @name: as in the datasheet
 * @kind: what may stand there
 * @mask: its bits
 */
struct asm_operand {
	const char *name;
	enum asm_kind kind;
	u16 mask;
};

/**
 * struct asm_instruction - one line of the datasheet's table 4
 * @name: its mnemonic
 * @opcode: its word, with every operand 0
 * @operands: in the order in which they are written; ends with an empty one
 */
struct asm_instruction {
	const char *name;
	u16 opcode;
	struct asm_operand operands[ASM_MAX_OPERANDS + 1];
};

/* isa.c */
const struct asm_instruction *asm_find(const char *name);
const struct asm_instruction *asm_decode(u16 word);
unsigned int asm_operand_count(const struct asm_instruction *instruction);
unsigned int asm_operand_get(const struct asm_operand *operand, u16 word);
const char *asm_operand_wants(const struct asm_operand *operand, unsigned int value);
const char *asm_symbol_name(enum asm_kind kind, unsigned int value);
bool asm_symbol_value(enum asm_kind kind, const char *name, unsigned int *value);

/* words.c */
void asm_split(char *line, struct strlist *words);
int asm_append(struct asm_program *program, const struct text *text, u16 word);
bool asm_is_text(const u8 *data, size_t size);
int asm_read_hex(struct asm_program *program, struct text *text);
int asm_read_binary(struct asm_program *program, const char *name, const u8 *data, size_t size);

/* assemble.c */
int asm_assemble(struct asm_program *program, struct text *text);

/* disassemble.c */
void asm_disassemble(FILE *out, const struct asm_program *program);

#endif
