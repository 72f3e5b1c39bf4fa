// SPDX-License-Identifier: GPL-2.0
/*
 * From the datasheet's syntax to words, in one pass. Jumps get their labels'
 * addresses at the end.
 */
#include <ctype.h>
#include <string.h>

#include "asm/asm.h"

/* Far more than 256 words can use; it bounds the search. */
#define MAX_LABELS	4096

/* A label where it is defined, or where a jump names it */
struct label {
	char *name;
	unsigned int address;
	unsigned long line;
};

struct labels {
	struct label *items;
	size_t count;
};

struct assembler {
	struct asm_program *program;
	struct text *text;
	struct labels defined;
	struct labels used;
};

#define fail_here(as, ...)	fail_at((as)->text->name, (as)->text->line, __VA_ARGS__)

static void labels_add(struct assembler *as, struct labels *labels, const char *name)
{
	labels->items = array_grow(labels->items, labels->count, sizeof(*labels->items));
	labels->items[labels->count++] =
		(struct label){ xstrdup(name), as->program->length, as->text->line };
}

static const struct label *labels_find(const struct labels *labels, const char *name)
{
	for (size_t i = 0; i < labels->count; i++)
		if (!strcasecmp(labels->items[i].name, name))
			return &labels->items[i];
	return NULL;
}

static void labels_free(struct labels *labels)
{
	for (size_t i = 0; i < labels->count; i++)
		free(labels->items[i].name);
	free(labels->items);
}

/* Letters beyond ASCII count as letters. */
static bool is_name(const char *word)
{
	for (const unsigned char *c = (const void *)word; *c; c++)
		if (!isalnum(*c) && !strchr("_.", *c) && *c < 0x80)
			return false;
	return *word && !isdigit((unsigned char)*word);
}

static int define_label(struct assembler *as, const char *name)
{
	const struct label *earlier = labels_find(&as->defined, name);

	if (!is_name(name))
		return fail_here(as, "'%.40s' cannot be a label; use letters, then digits or _ too",
				 name);
	if (earlier)
		return fail_here(as, "the label '%.40s' is already defined on line %lu", name,
				 earlier->line);
	if (as->defined.count == MAX_LABELS)
		return fail_here(as, "there are more than %d labels", MAX_LABELS);

	labels_add(as, &as->defined, name);
	return 0;
}

/* Decimal, 0x1F, 1FH or 0b11111. What is none of them is out of every range. */
static unsigned int number(const char *word)
{
	size_t length = strlen(word);
	unsigned int value;

	if (isdigit((unsigned char)*word) && tolower((unsigned char)word[length - 1]) == 'h') {
		char *hex __autofree = xasprintf("0x%.*s", (int)length - 1, word);

		return parse_uint(hex, &value) ? value : UINT_MAX;
	}
	if (!strncasecmp(word, "0b", 2) && length > 2 && strspn(word + 2, "01") == length - 2)
		return min_t(unsigned long, strtoul(word + 2, NULL, 2), UINT_MAX);
	return parse_uint(word, &value) ? value : UINT_MAX;
}

static int add_operand(struct assembler *as, const struct asm_instruction *instruction,
		       const struct asm_operand *operand, const char *word, u16 *result)
{
	unsigned int value;
	const char *wanted;

	if (operand->kind == ASM_TARGET && is_name(word)) {
		labels_add(as, &as->used, word);
		return 0;
	}

	/* A number in a register's place is more likely meant for the immediate form. */
	if (!asm_symbol_value(operand->kind, word, &value))
		value = operand->kind == ASM_REGISTER ? UINT_MAX : number(word);

	wanted = asm_operand_wants(operand, value);
	if (wanted)
		return fail_here(as, "%s of %s must be %s, not '%.40s'", operand->name,
				 instruction->name, wanted, word);

	*result |= value << __builtin_ctz(operand->mask);
	return 0;
}

static int fail_count(struct assembler *as, const struct asm_instruction *instruction, size_t given)
{
	unsigned int count = asm_operand_count(instruction);
	char form[32] = "";
	int length = 0;

	for (unsigned int i = 0; i < count; i++)
		length += snprintf(form + length, sizeof(form) - length, " %s",
				   instruction->operands[i].name);
	return fail_here(as, "%s takes %u operand%s, not %zu: %s%s", instruction->name, count,
			 count == 1 ? "" : "s", given, instruction->name, form);
}

static int add_instruction(struct assembler *as, char **words, size_t count)
{
	const struct asm_instruction *instruction = asm_find(words[0]);
	const char *operands[ASM_MAX_OPERANDS] = { "0", "0", "0" };
	size_t given = count - 1, wanted;
	int status = 0;
	u16 word;

	if (!instruction)
		return fail_here(as, "'%.40s' is no instruction%s", words[0],
				 given ? "; see 'ledbus help asm'" : "; a label ends in a colon");

	wanted = asm_operand_count(instruction);
	if (given == wanted) {
		memcpy(operands, words + 1, given * sizeof(*operands));
	} else if (given == 2 && wanted == 3 && instruction->operands[0].kind == ASM_REGISTER) {
		/* Table 4 has ADDR and SUBR without Rz. */
		operands[0] = words[1];
		memcpy(operands + 1, words + 1, given * sizeof(*operands));
	} else if (given || strcmp(instruction->name, "END") != 0) {
		return fail_count(as, instruction, given);
	}

	word = instruction->opcode;
	for (size_t i = 0; i < wanted && i < ARRAY_SIZE(operands) && !status; i++)
		status = add_operand(as, instruction, &instruction->operands[i], operands[i],
				     &word);
	return status ?: asm_append(as->program, as->text, word);
}

static int add_line(struct assembler *as, char *line)
{
	struct strlist words __cleanup(strlist_free) = {};
	int status = 0;

	asm_split(line, &words);
	for (size_t i = 0; i < words.count && !status; i++) {
		char *colon = strchr(words.items[i], ':');

		if (!colon)
			return add_instruction(as, words.items + i, words.count - i);

		*colon = '\0';
		status = define_label(as, words.items[i]);
	}
	return status;
}

static int resolve_jumps(struct assembler *as)
{
	for (size_t i = 0; i < as->used.count; i++) {
		const struct label *jump = &as->used.items[i];
		const struct label *label = labels_find(&as->defined, jump->name);

		if (!label)
			return fail_at(as->text->name, jump->line, "there is no label '%.40s'",
				       jump->name);
		if (label->address == ASM_MAX_WORDS)
			return fail_at(as->text->name, jump->line,
				       "the label '%.40s' is beyond the last word", jump->name);
		as->program->words[jump->address] |= label->address;
	}
	return 0;
}

int asm_assemble(struct asm_program *program, struct text *text)
{
	struct assembler as = { .program = program, .text = text };
	int status = 0;
	char *line;

	program->length = 0;
	while (!status && (line = text_line(text)))
		status = add_line(&as, line);

	status = status ?: text->status ?: resolve_jumps(&as);
	labels_free(&as.defined);
	labels_free(&as.used);
	return status;
}
