// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "lib/error.h"
#include "lib/klog.h"
#include "lib/sysfs.h"

#define ATTR_CHUNK	4096

static int attr_open(const char *dir, const char *name, int flags)
{
	char *path __autofree = xasprintf("%s/%s", dir, name);

	return open(path, flags | O_CLOEXEC);
}

/* Returns all the text without the white space at its end, to be freed. */
char *attr_read(const char *dir, const char *name)
{
	int fd = attr_open(dir, name, O_RDONLY);
	size_t length = 0;
	char *text = NULL;
	ssize_t got;
	int error;

	if (fd < 0)
		return NULL;
	do {
		text = xreallocarray(text, length + ATTR_CHUNK + 1, 1);
		got = read(fd, text + length, ATTR_CHUNK);
		length += max_t(ssize_t, got, 0);
	} while (got > 0);
	error = errno;
	close(fd);
	if (got < 0) {
		free(text);
		errno = error;
		return NULL;
	}

	while (length && isspace((unsigned char)text[length - 1]))
		length--;
	text[length] = '\0';
	return xreallocarray(text, length + 1, 1);
}

int attr_read_uint(const char *dir, const char *name, unsigned int *value)
{
	char *text __autofree = attr_read(dir, name);

	if (!text)
		return -errno;
	return parse_uint(text, value) ? 0 : -EBADMSG;
}

int attr_write(const char *dir, const char *name, const char *value)
{
	int fd = attr_open(dir, name, O_WRONLY | O_TRUNC);
	int error;

	if (fd < 0)
		return -errno;
	error = write(fd, value, strlen(value)) < 0 ? -errno : 0;
	close(fd);
	return error;
}

/* Adds the entries that match @glob, with the numbers in their names rising. */
int dir_list(const char *dir, const char *glob, struct strlist *names)
{
	struct dirent **entries;
	int count = scandir(dir, &entries, NULL, versionsort);

	if (count < 0)
		return -errno;
	for (int i = 0; i < count; i++) {
		if (!fnmatch(glob, entries[i]->d_name, FNM_PERIOD))
			strlist_add(names, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	return 0;
}

int attr_get(const char *dir, const char *name, char **value)
{
	*value = attr_read(dir, name);
	return *value ? 0 : fail_errno(errno, "cannot read %s/%s", dir, name);
}

int attr_set(const char *dir, const char *name, const char *format, ...)
{
	char value[ATTR_CHUNK];
	va_list args;
	int length, error;

	va_start(args, format);
	length = vsnprintf(value, sizeof(value), format, args);
	va_end(args);
	if (length >= sizeof(value))
		return fail(STATUS_USAGE, "the value for %s/%s is too long", dir, name);

	klog_mark();
	error = attr_write(dir, name, value);
	if (error == -EINVAL || error == -ERANGE)
		return fail(STATUS_USAGE, "%s/%s does not take '%s': %s", dir, name, value,
			    klog_reason(dir));
	return error ? fail_errno(error, "cannot write '%s' to %s/%s", value, dir, name) : 0;
}
