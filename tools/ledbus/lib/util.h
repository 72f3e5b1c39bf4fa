/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Memory, lists of strings, and numbers as users write them. The x functions
 * end the program when memory runs out.
 */
#ifndef TOOL_UTIL_H
#define TOOL_UTIL_H

#include <linux/minmax.h>
#include <linux/types.h>
#include <stdlib.h>

void free_indirect(void *pointer);
void close_indirect(int *fd);

/* On a pointer variable: free() it when it goes out of scope */
#define __autofree	__cleanup(free_indirect)
/* On a descriptor that starts as -1: close it likewise */
#define __autoclose	__cleanup(close_indirect)

void *xcalloc(size_t count, size_t size);
void *xreallocarray(void *array, size_t count, size_t size);
char *xstrdup(const char *string);
__printf(1, 2) char *xasprintf(const char *format, ...);
__printf(2, 3) void xappend(char **string, const char *format, ...);
void *array_grow(void *array, size_t count, size_t size);

struct strlist {
	char **items;
	size_t count;
};

void strlist_add(struct strlist *list, const char *string);
void strlist_split(struct strlist *list, const char *string, const char *separators);
bool strlist_has(const struct strlist *list, const char *string);
void strlist_free(struct strlist *list);

bool parse_uint(const char *string, unsigned int *value);
bool parse_number(const char *string, double *value);
bool parse_time_ms(const char *string, double *ms);

#endif
