// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/error.h"
#include "lib/util.h"

static void *checked(void *memory)
{
	if (!memory)
		exit(fail(STATUS_FAILED, "out of memory"));
	return memory;
}

void free_indirect(void *pointer)
{
	free(*(void **)pointer);
}

void close_indirect(int *fd)
{
	if (*fd >= 0)
		close(*fd);
}

void *xcalloc(size_t count, size_t size)
{
	return checked(calloc(count ?: 1, size));
}

void *xreallocarray(void *array, size_t count, size_t size)
{
	return checked(reallocarray(array, count ?: 1, size));
}

char *xstrdup(const char *string)
{
	return checked(strdup(string));
}

static __printf(1, 0) char *xvasprintf(const char *format, va_list args)
{
	char *string;

	return checked(vasprintf(&string, format, args) < 0 ? NULL : string);
}

char *xasprintf(const char *format, ...)
{
	va_list args;
	char *string;

	va_start(args, format);
	string = xvasprintf(format, args);
	va_end(args);
	return string;
}

/* Lengthens a string from the heap, which may start as NULL. */
void xappend(char **string, const char *format, ...)
{
	char *before __autofree = *string, *more __autofree = NULL;
	va_list args;

	va_start(args, format);
	more = xvasprintf(format, args);
	va_end(args);
	*string = xasprintf("%s%s", before ?: "", more);
}

/**
 * array_grow() - make room for one more element, and zero it
 * @array: NULL, or an array that only ever grew through this function
 * @count: how many elements it holds
 * @size: of one
 *
 * Return: the array, which may have moved.
 */
void *array_grow(void *array, size_t count, size_t size)
{
	/* The capacity is the next power of two, so nobody has to store it. */
	if (!(count & (count - 1)))
		array = xreallocarray(array, 2 * count, size);
	memset((char *)array + count * size, 0, size);
	return array;
}

/* Adds a copy. */
void strlist_add(struct strlist *list, const char *string)
{
	list->items = array_grow(list->items, list->count, sizeof(*list->items));
	list->items[list->count++] = xstrdup(string);
}

/* Adds each word of @string. */
void strlist_split(struct strlist *list, const char *string, const char *separators)
{
	char *copy = xstrdup(string), *word, *rest = copy;

	while ((word = strsep(&rest, separators)))
		if (*word)
			strlist_add(list, word);
	free(copy);
}

bool strlist_has(const struct strlist *list, const char *string)
{
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(list->items[i], string))
			return true;
	return false;
}

void strlist_free(struct strlist *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->items[i]);
	free(list->items);
	*list = (struct strlist){};
}

/* Decimal, or hexadecimal after 0x. A leading zero does not mean octal. */
bool parse_uint(const char *string, unsigned int *value)
{
	unsigned long number;
	char *end;

	if (!isdigit((unsigned char)*string))
		return false;
	errno = 0;
	number = strtoul(string, &end, strncasecmp(string, "0x", 2) ? 10 : 16);
	if (errno || *end || number > UINT_MAX)
		return false;
	*value = number;
	return true;
}

bool parse_number(const char *string, double *value)
{
	char *end;

	*value = strtod(string, &end);
	return end != string && !*end && isfinite(*value);
}

/* A time that is not negative, in milliseconds unless it names its unit. */
bool parse_time_ms(const char *string, double *ms)
{
	static const struct {
		const char *name;
		double ms;
	} units[] = {
		{ "", 1 }, { "us", 0.001 }, { "ms", 1 }, { "s", 1e3 }, { "min", 6e4 },
		{ "h", 36e5 },
	};
	char *end;
	double number = strtod(string, &end);

	for (size_t i = 0; end != string && i < ARRAY_SIZE(units); i++) {
		if (strcasecmp(end, units[i].name) != 0)
			continue;
		*ms = number * units[i].ms;
		/* The upper bound keeps it within 64 bits of nanoseconds. */
		return *ms >= 0 && *ms < 1e12;
	}
	return false;
}
