// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "lib/text.h"

#define CHUNK		65536
/* No character grows by more than this on its way to UTF-8 */
#define GROWTH		4
#define MAX_LINE	(4 << 20)
#define MAX_BYTES	(64 << 20)
/* NOLINTNEXTLINE(performance-no-int-to-ptr): this is how iconv_open() fails */
#define NO_ICONV	((iconv_t)-1)

const char *text_encoding;

static bool starts_with(const struct text *text, const char *magic, size_t length)
{
	return text->raw_length >= length && !memcmp(text->raw, magic, length);
}

/* Returns the encoding that the file's first bytes show, or NULL. */
static const char *sniff(const struct text *text)
{
	size_t zeros[2] = {};

	if (starts_with(text, "\xef\xbb\xbf", 3))
		return "UTF-8";
	if (starts_with(text, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (starts_with(text, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (starts_with(text, "\xff\xfe", 2))
		return "UTF-16LE";
	if (starts_with(text, "\xfe\xff", 2))
		return "UTF-16BE";

	/* Without a mark, UTF-16 shows in the zero half of each ASCII character. */
	for (size_t i = 0; i < text->raw_length; i++)
		zeros[i % 2] += !text->raw[i];
	if (zeros[1] > text->raw_length / 4 && zeros[0] < zeros[1] / 4 + 1)
		return "UTF-16LE";
	if (zeros[0] > text->raw_length / 4 && zeros[1] < zeros[0] / 4 + 1)
		return "UTF-16BE";
	return NULL;
}

static int read_raw(struct text *text)
{
	size_t got = fread(text->raw + text->raw_length, 1, CHUNK - text->raw_length, text->file);

	if (ferror(text->file))
		return fail_errno(errno, "cannot read %s", text->name);
	text->raw_length += got;
	text->bytes += got;
	if (text->bytes > text->max_bytes)
		return fail(STATUS_USAGE, "%s is larger than the limit of %llu MiB", text->name,
			    text->max_bytes >> 20);
	return 0;
}

static int start(struct text *text, const char *name, FILE *file)
{
	const char *encoding;
	int status;

	*text = (struct text){ .name = name, .max_bytes = MAX_BYTES, .decoder = NO_ICONV };
	if (!file)
		return fail_errno(errno, "cannot open %s", name);
	text->file = file;
	text->raw = xcalloc(CHUNK, 1);
	text->chunk = xcalloc(CHUNK, GROWTH);
	status = read_raw(text);
	if (status)
		return status;
	if (starts_with(text, "PK\3\4", 4) || starts_with(text, "\xd0\xcf\x11\xe0", 4))
		return fail(STATUS_USAGE, "%s is an office document; save it as CSV or plain text",
			    name);

	encoding = sniff(text) ?: text_encoding;
	if (!encoding)
		return 0;
	text->decoder = iconv_open("UTF-8", encoding);
	if (text->decoder == NO_ICONV)
		return fail(STATUS_USAGE, "the encoding '%s' is unknown; see 'iconv -l'", encoding);
	return 0;
}

/* "-" is standard input. Returns a status, which text->status keeps too. */
int text_open(struct text *text, const char *path)
{
	if (strcmp(path, "-") != 0)
		text->status = start(text, path, fopen(path, "re"));
	else
		text->status = start(text, "standard input", stdin);
	return text->status;
}

/* The same for bytes in memory, which must stay until text_close(). */
int text_open_memory(struct text *text, const char *name, const void *data, size_t size)
{
	text->status = start(text, name, fmemopen(size ? (void *)data : "", size, "r"));
	return text->status;
}

void text_close(struct text *text)
{
	if (text->file && text->decoder != NO_ICONV)
		iconv_close(text->decoder);
	if (text->file && text->file != stdin)
		fclose(text->file);
	free(text->raw);
	free(text->chunk);
	free(text->buffer);
	*text = (struct text){};
}

/* Decodes the next chunk. Returns false at the end or after an error. */
static bool refill(struct text *text)
{
	size_t room = (size_t)CHUNK * GROWTH;
	char *in = text->raw, *out = text->chunk;

	text->status = read_raw(text);
	if (text->status || !text->raw_length)
		return false;

	if (text->decoder == NO_ICONV) {
		out = mempcpy(out, in, text->raw_length);
		text->raw_length = 0;
	} else {
		/* iconv() stops at a bad character. The next call reports it, with its line. */
		iconv(text->decoder, &in, &text->raw_length, &out, &room);
		if (in == text->raw) {
			text->status = fail_at(text->name, text->line + 1,
					       "a character is damaged; save the file as UTF-8");
			return false;
		}
		memmove(text->raw, in, text->raw_length);
	}
	text->chunk_length = out - text->chunk;
	text->chunk_used = 0;
	return true;
}

/* Returns @line in UTF-8, to be freed, or NULL if it is not in @encoding. */
static char *recode(char *line, const char *encoding)
{
	size_t length = strlen(line), room = length * GROWTH;
	iconv_t decoder = iconv_open("UTF-8", encoding);
	char *result, *out;

	if (decoder == NO_ICONV)
		return NULL;
	result = xcalloc(room + 1, 1);
	out = result;
	iconv(decoder, &line, &length, &out, &room);
	iconv_close(decoder);
	if (!length)
		return result;
	free(result);
	return NULL;
}

/* If the file's encoding is unknown, try each line as UTF-8 and then as Windows-1252. */
static int guess_encoding(struct text *text)
{
	char *line = recode(text->buffer, "UTF-8");

	if (!line) {
		line = recode(text->buffer, "WINDOWS-1252");
		text->guessed = true;
	}
	if (!line)
		return fail_at(text->name, text->line,
			       "this is neither UTF-8 nor Windows-1252; give --encoding");
	free(text->buffer);
	text->buffer = line;
	text->capacity = strlen(line) + 1;
	return 0;
}

static int append(struct text *text, size_t length, char c)
{
	if (!c)
		return fail_at(text->name, text->line + 1, "a zero byte; this is not a text file");
	if (length >= MAX_LINE)
		return fail_at(text->name, text->line + 1, "the line is longer than %d MiB",
			       MAX_LINE >> 20);
	if (length + 2 > text->capacity) {
		text->capacity = 2 * length + 128;
		text->buffer = xreallocarray(text->buffer, text->capacity, 1);
	}
	text->buffer[length] = c;
	return 0;
}

/**
 * text_line() - read a line that ends in LF, CR LF, CR or the end of the file
 * @text: the file
 *
 * Return: the line without its end or a byte-order mark, which the caller may
 * change until the next call; NULL at the end, or when text->status is set.
 */
char *text_line(struct text *text)
{
	unsigned char bits = 0;
	size_t length = 0;
	bool ended = false;
	char *line;

	while (!text->status && !ended) {
		bool after_cr = text->after_cr;
		char c;

		if (text->chunk_used == text->chunk_length) {
			if (!refill(text))
				break;
			continue;
		}
		c = text->chunk[text->chunk_used++];
		text->after_cr = c == '\r';
		/* DOS ends a file with Ctrl-Z. */
		if ((c == '\n' && after_cr) || c == '\x1a')
			continue;
		ended = c == '\n' || c == '\r';
		bits |= c;
		text->status = append(text, length, c);
		length += !ended;
	}
	if (text->status || (!ended && !length))
		return NULL;

	text->buffer[length] = '\0';
	text->line++;
	if (bits & 0x80 && text->decoder == NO_ICONV)
		text->status = guess_encoding(text);
	for (line = text->buffer; !strncmp(line, "\ufeff", 3); line += 3)
		;
	return text->status ? NULL : line;
}

/* Cuts white space from both ends in place, the no-break and zero-width kinds too. */
char *text_trim(char *string)
{
	static const char *const spaces[] = {
		" ", "\t", "\n", "\f", "\u00a0", "\u2009", "\u200b", "\u202f", "\u3000", "\ufeff",
	};
	char *end = strchr(string, '\0');
	size_t i = 0;

	/* Fast path: a table can have millions of cells, and few need trimming. */
	if (string < end && (signed char)*string > ' ' && (signed char)end[-1] > ' ')
		return string;

	while (string < end && i < ARRAY_SIZE(spaces)) {
		const char *space = spaces[i++];
		size_t length = strlen(space);

		if (length > end - string)
			continue;
		if (!memcmp(string, space, length))
			string += length;
		else if (!memcmp(end - length, space, length))
			end -= length;
		else
			continue;
		i = 0;
	}
	*end = '\0';
	return string;
}
