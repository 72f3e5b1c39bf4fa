/* SPDX-License-Identifier: GPL-2.0 */
/* Writing a file whole, or not at all. */
#ifndef TOOL_SAVE_H
#define TOOL_SAVE_H

#include <stdbool.h>
#include <stdio.h>

bool file_is_same(const char *one, const char *other);
int file_check_distinct(const char *input, const char *output);
int file_finish(FILE *file);
int file_check_writable(const char *path);
int file_save(const char *path, const void *data, size_t size);

#endif
