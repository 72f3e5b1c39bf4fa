/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Attributes in sysfs, debugfs and configfs, each named by folder and file.
 */
#ifndef TOOL_SYSFS_H
#define TOOL_SYSFS_H

#include "lib/util.h"

/* These are silent: they return NULL with errno set, or a negative error. */
char *attr_read(const char *dir, const char *name);
int attr_read_uint(const char *dir, const char *name, unsigned int *value);
int attr_write(const char *dir, const char *name, const char *value);
int dir_list(const char *dir, const char *glob, struct strlist *names);

/* These report a failure, and return a status. */
int attr_get(const char *dir, const char *name, char **value);
__printf(3, 4) int attr_set(const char *dir, const char *name, const char *format, ...);

#endif
