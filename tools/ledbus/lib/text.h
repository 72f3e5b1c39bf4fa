/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Users' text files, line by line in UTF-8, however they were saved.
 *
 *	struct text text __text = {};
 *	char *line;
 *
 *	text_open(&text, path);
 *	while ((line = text_line(&text)))
 *		if (wrong(line))
 *			return fail_at(text.name, text.line, "...");
 *	return text.status;
 */
#ifndef TOOL_TEXT_H
#define TOOL_TEXT_H

#include <iconv.h>

#include "lib/command.h"

extern const char *text_encoding;

#define OPT_ENCODING OPT_STRING(0, "encoding", &text_encoding, "NAME", \
	"the file's code page, if it is neither Unicode nor Windows-1252")

/**
 * struct text - an open file
 * @name: for messages
 * @line: the number of the last line returned, from 1
 * @status: not 0 once an error has been reported
 * @max_bytes: a longer file is an error; may be changed after opening
 * @bytes: read so far
 * @guessed: a line was not UTF-8, and was taken for Windows-1252
 */
struct text {
	const char *name;
	unsigned long line;
	int status;
	u64 max_bytes;
	u64 bytes;
	bool guessed;
	/* private: */
	FILE *file;
	iconv_t decoder;
	char *raw;
	size_t raw_length;
	char *chunk;
	size_t chunk_length;
	size_t chunk_used;
	char *buffer;
	size_t capacity;
	bool after_cr;
};

int text_open(struct text *text, const char *path);
int text_open_memory(struct text *text, const char *name, const void *data, size_t size);
char *text_line(struct text *text);
void text_close(struct text *text);
char *text_trim(char *string);

#define __text	__cleanup(text_close)

#endif
