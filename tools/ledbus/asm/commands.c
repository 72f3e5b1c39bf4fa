// SPDX-License-Identifier: GPL-2.0
/*
 * ledbus asm and ledbus disasm.
 */
#include <errno.h>
#include <string.h>

#include "asm/asm.h"
#include "lib/save.h"

/* Hex words may have comments between them. */
#define MAX_BYTES	(1 << 20)

enum format { FORMAT_AUTO, FORMAT_HEX, FORMAT_BINARY };

static const char *const formats[] = { "auto", "hex", "binary", NULL };
static unsigned int format;
static const char *output;

static int run_asm(int argc, char **argv)
{
	u8 bytes[ASM_MAX_WORDS * sizeof(u16)];
	struct text text __text = {};
	struct asm_program program;
	size_t size = 0;
	int status;

	status = file_check_distinct(argv[0], output) ?: text_open(&text, argv[0]) ?:
		 asm_assemble(&program, &text);
	if (status)
		return status;
	if (!program.length)
		return fail(STATUS_USAGE, "%s has no instructions", text.name);

	for (unsigned int i = 0; i < program.length; i++) {
		if (!output)
			printf("%04x\n", program.words[i]);
		bytes[size++] = program.words[i] >> 8;
		bytes[size++] = program.words[i] & U8_MAX;
	}
	return output ? file_save(output, bytes, size) : 0;
}

static struct command asm_command = {
	.name = "asm",
	.args = "FILE",
	.summary = "assemble a program for the AW9120",
	.description =
		"Turns a program in the datasheet's syntax into words, and prints each as four hex digits on a line, which is what a chip's program attribute takes. A line has labels, which end in a colon, an instruction, and a comment after ; or # or //. Commas are optional and letter case is free. Numbers are written as 31, 0x1F, 1FH or 0b11111.\n\n"
		" JP, JPZ, JPNZ, JPS, JPNS  Addr\n"
		" LD, CMPI, ANDR, ORR       Rz Im\n"
		" ADDI, SUBI                Rz Im\n"
		" RDR, WDR                  Rz Addr\n"
		" ADDR, SUBR                Rz Rx Ry, or Rx Ry\n"
		" CMPR, SETPWMR             Rx Ry\n"
		" RAMPR                     Dir Rx Ry\n"
		" SETSTEPTMRR               Pre Rx Ry\n"
		" SETPWMI                   Ch Im\n"
		" RAMPI                     Dir Ch Im\n"
		" SETSTEPTMRI               Pre Ch Im\n"
		" WAITI                     Pre Time\n"
		" END                       Int Rst, or nothing for 0 0\n"
		" NOP, INTN_MASKON, INTN_MASKOFF\n"
		" .WORD                     any word, as it is\n\n"
		"Rx, Ry and Rz are RA to RD. RDR and WDR reach R1 to R8 and GMSK1 to GMSK3. Ch is a channel from 0 to 19, 0x1E for the group or 0x1F for all. Dir is 1 for up. Pre selects the unit of time: 0.5 ms with 0, 16 ms with 1.",
	.options = (const struct command_option[]) {
		OPT_STRING('o', "output", &output, "FILE",
			   "save a binary for the firmware loader, high bytes first"),
		OPT_ENCODING,
		{}
	},
	.examples = (const struct command_example[]) {
		{ "ledbus asm breathe.asm", "Print the words." },
		{ "ledbus asm breathe.asm -o breathe.bin", "Make a file for /lib/firmware." },
		{}
	},
	.min_args = 1,
	.max_args = 1,
	.complete = COMPLETE_FILES,
	.run = run_asm,
};

REGISTER_COMMAND(asm_command);

static int read_input(const char *path, const char *name, u8 *data, size_t *size)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	int error;

	if (!file)
		return fail_errno(errno, "cannot open %s", name);

	*size = fread(data, 1, MAX_BYTES, file);
	error = ferror(file) ? errno : 0;
	if (file != stdin)
		fclose(file);
	if (error)
		return fail_errno(error, "cannot read %s", name);
	return *size < MAX_BYTES ? 0 : fail(STATUS_USAGE, "%s is too large to be a program", name);
}

static int run_disasm(int argc, char **argv)
{
	const char *name = strcmp(argv[0], "-") ? argv[0] : "standard input";
	static u8 data[MAX_BYTES];
	struct text text __text = {};
	struct asm_program program;
	size_t size = 0;
	int status;

	status = read_input(argv[0], name, data, &size);
	if (status)
		return status;

	if (format == FORMAT_HEX || (format == FORMAT_AUTO && asm_is_text(data, size)))
		status = text_open_memory(&text, name, data, size) ?: asm_read_hex(&program, &text);
	else
		status = asm_read_binary(&program, name, data, size);
	if (status)
		return status;
	if (!program.length)
		return fail(STATUS_USAGE, "%s has no words", name);

	asm_disassemble(stdout, &program);
	return 0;
}

static struct command disasm_command = {
	.name = "disasm",
	.args = "FILE",
	.summary = "show an AW9120's program as text",
	.description =
		"Reads hex words or a binary, as 'ledbus asm' makes them, or a C array of words, and prints text that assembles to the same words. Each line's comment has its address and its word. A word that no instruction gives appears as .WORD.",
	.options = (const struct command_option[]) {
		OPT_CHOICE('f', "format", &format, "FORMAT", formats, "what the file holds"),
		OPT_ENCODING,
		{}
	},
	.examples = (const struct command_example[]) {
		{ "ledbus disasm breathe.bin", "Show a firmware file." },
		{}
	},
	.min_args = 1,
	.max_args = 1,
	.complete = COMPLETE_FILES,
	.run = run_disasm,
};

REGISTER_COMMAND(disasm_command);
