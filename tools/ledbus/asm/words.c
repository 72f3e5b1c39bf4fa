// SPDX-License-Identifier: GPL-2.0
/*
 * The words of a line, and a program's words as hex or as bytes.
 */
#include <ctype.h>
#include <string.h>

#include "asm/asm.h"

#define HEX_DIGITS	"0123456789abcdefABCDEF"
#define WORD_DIGITS	4

/* Splits a line, less its comment, at spaces and commas. A colon stays with the word before it. */
void asm_split(char *line, struct strlist *words)
{
	/* What comes along when a program is copied from a PDF or a web page */
	static const char *const spaces[] = {
		"\u00a0", "\u2002", "\u2003", "\u2009", "\u200b", "\u202f", "\u3000", "\uff0c",
	};
	static const char separators[] = " \t\f\v,";
	char *found;

	line[strcspn(line, ";#")] = '\0';
	*(strstr(line, "//") ?: strchr(line, '\0')) = '\0';

	for (size_t i = 0; i < ARRAY_SIZE(spaces); i++)
		for (found = strstr(line, spaces[i]); found; found = strstr(found, spaces[i]))
			memset(found, ' ', strlen(spaces[i]));

	for (line += strspn(line, separators); *line; line += strspn(line, separators)) {
		size_t length = strcspn(line, " \t\f\v,:");
		char *after = line + length + strspn(line + length, " \t");
		char *word = xasprintf("%.*s%s", (int)length, line, *after == ':' ? ":" : "");

		strlist_add(words, word);
		free(word);
		line = after + (*after == ':');
	}
}

int asm_append(struct asm_program *program, const struct text *text, u16 word)
{
	if (program->length == ASM_MAX_WORDS)
		return fail_at(text->name, text->line,
			       "the program is longer than the chip's %d words", ASM_MAX_WORDS);

	program->words[program->length++] = word;
	return 0;
}

/*
 * Text has no control characters, and is either nearly all ASCII or has a word
 * in hex. Zero bytes are passed over where there are as many as in UTF-16.
 */
bool asm_is_text(const u8 *data, size_t size)
{
	size_t zeros = 0, ascii = 0, digits = 0;
	bool has_word = false;

	for (size_t i = 0; i < size; i++) {
		if (!data[i]) {
			zeros++;
			continue;
		}
		if (data[i] < ' ' && !isspace(data[i]) && data[i] != '\x1a')
			return false;

		ascii += data[i] < 0x80;
		digits = isxdigit(data[i]) ? digits + 1 : 0;
		has_word |= digits == WORD_DIGITS ||
			    (digits && i >= 2 && !memcmp(data + i - 2, "0x", 2));
	}

	if (zeros && (zeros < size / 3 || zeros > size * 3 / 4))
		return false;
	return has_word || (size > 4 * sizeof(u16) && ascii >= (size - zeros) * 9 / 10);
}

/* Leading zeros may be left out after "0x", as in C. Sets @wide if there are over two digits. */
static int read_hex_word(struct asm_program *program, const struct text *text, const char *word,
			 bool *wide)
{
	bool prefixed = !strncasecmp(word, "0x", 2);
	const char *digits = word + (prefixed ? 2 : 0);
	size_t length = strlen(digits);

	if (length < (prefixed ? 1 : WORD_DIGITS) || length > WORD_DIGITS ||
	    strspn(digits, HEX_DIGITS) != length)
		return fail_at(text->name, text->line,
			       "'%.40s' is not four hex digits, or 0x and up to four; for a binary file, give --format binary",
			       word);

	*wide |= length > 2;
	return asm_append(program, text, strtoul(digits, NULL, 16));
}

/* Blanks out C's comments. @open tells whether one goes on from a line to the next. */
static void blank_comments(char *line, bool *open)
{
	for (; *line; line++) {
		if (!*open && (*line == ';' || *line == '#' || !strncmp(line, "//", 2))) {
			*line = '\0';
			return;
		}
		if (!strncmp(line, *open ? "*/" : "/*", 2)) {
			*open = !*open;
			*line++ = ' ';
			*line = ' ';
		} else if (*open) {
			*line = ' ';
		}
	}
}

/* The part of a line that has words, if the text is the definition of a C array */
static char *array_elements(char *line)
{
	char *brace = strchr(line, '{');

	if (brace)
		line = brace + 1;
	else if (strchr(line, '[') && strchr(line, '='))
		*line = '\0';

	line[strcspn(line, "}")] = '\0';
	return line;
}

int asm_read_hex(struct asm_program *program, struct text *text)
{
	bool in_comment = false, wide = false;
	int status = 0;
	char *line;

	program->length = 0;
	while (!status && (line = text_line(text))) {
		struct strlist words __cleanup(strlist_free) = {};

		blank_comments(line, &in_comment);
		asm_split(array_elements(line), &words);
		for (size_t i = 0; i < words.count && !status; i++)
			status = read_hex_word(program, text, words.items[i], &wide);
	}
	if (status || text->status)
		return status ? status : text->status;

	/* As words, these would all be jumps. */
	if (program->length > 1 && !wide)
		return fail(STATUS_USAGE, "%s lists bytes; join pairs into words, as in 0x9f03",
			    text->name);
	return 0;
}

int asm_read_binary(struct asm_program *program, const char *name, const u8 *data, size_t size)
{
	if (size > sizeof(program->words))
		return fail(STATUS_USAGE, "%s is longer than the chip's %d words", name,
			    ASM_MAX_WORDS);
	if (size % sizeof(u16))
		return fail(STATUS_USAGE, "%s ends in half a word; for text, give --format hex",
			    name);

	for (program->length = 0; size; size -= sizeof(u16), data += sizeof(u16))
		program->words[program->length++] = data[0] << 8 | data[1];
	return 0;
}
