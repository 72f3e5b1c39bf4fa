// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/utf8.h"
#include "lib/util.h"

/* Returns the length of the character at @text, or 0 if UTF-8 or XML forbids it. */
static size_t character_length(const u8 *text)
{
	static const u32 lowest[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	size_t length = 0;
	u32 code;

	if (*text < 0x80)
		return 1;

	while (*text << length & 0x80)
		length++;
	if (length < 2 || length > 4)
		return 0;

	code = *text & 0x7f >> length;
	for (size_t i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}

	if (code < lowest[length] || code > 0x10ffff)
		return 0;
	if ((code >= 0xd800 && code <= 0xdfff) || code == 0xfffe || code == 0xffff)
		return 0;
	return length;
}

/* Returns a copy in which each byte that is not valid UTF-8 is read as Latin-1. Free it. */
char *utf8_repair(const char *text)
{
	char *result = xcalloc(strlen(text) + 1, 2), *out = result;
	const u8 *in = (const u8 *)text;

	while (*in) {
		size_t length = character_length(in);

		if (length) {
			out = mempcpy(out, in, length);
			in += length;
		} else {
			*out++ = 0xc0 | *in >> 6;
			*out++ = 0x80 | (*in++ & 0x3f);
		}
	}
	return result;
}
