// SPDX-License-Identifier: GPL-2.0
/* The AW9120's assembler and the readers of programs. Assembling undoes disassembling. */
#include "asm/asm.h"
#include "fuzz.h"

static int read_text(struct asm_program *program, const void *data, size_t size,
		     int (*reader)(struct asm_program *program, struct text *text))
{
	struct text text __text = {};

	*program = (struct asm_program){};
	return text_open_memory(&text, "input", data, size) ?: reader(program, &text);
}

static void check_round_trip(const struct asm_program *program)
{
	struct asm_program again;
	char *listing;
	size_t size;
	FILE *out = open_memstream(&listing, &size);
	int status;

	asm_disassemble(out, program);
	fclose(out);
	status = read_text(&again, listing, size, asm_assemble);
	free(listing);

	assert(!status && again.length == program->length);
	assert(!memcmp(again.words, program->words, program->length * sizeof(*program->words)));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct asm_program program = {};

	if (!asm_read_binary(&program, "input", data, size))
		check_round_trip(&program);
	if (!read_text(&program, data, size, asm_read_hex))
		check_round_trip(&program);
	if (!read_text(&program, data, size, asm_assemble))
		check_round_trip(&program);
	return 0;
}
