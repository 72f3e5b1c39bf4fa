// SPDX-License-Identifier: GPL-2.0
/* Reading, writing and watching the files of sysfs and debugfs. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/util.h"

#define FILE_MOST	16384
#define LOOK_EVERY	(5 * MS)

static int try_open(const char *dir, const char *file, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", dir, file);
	return open(path, flags | O_CLOEXEC);
}

bool exists(const char *dir, const char *file)
{
	int fd = try_open(dir, file, O_PATH);

	return fd >= 0 && !close(fd);
}

int open_in(const char *dir, const char *file, int flags)
{
	int fd = try_open(dir, file, flags);

	if (fd < 0)
		fail("cannot open %s/%s: %m", dir, file);
	return fd;
}

/* The result lasts until the next call. */
static const char *reread(int fd)
{
	static char buffer[FILE_MOST];
	ssize_t length = pread(fd, buffer, sizeof(buffer) - 1, 0);

	if (length < 0)
		return NULL;
	buffer[length - (length && buffer[length - 1] == '\n')] = '\0';
	return buffer;
}

int try_get(const char *dir, const char *file)
{
	int fd = try_open(dir, file, O_RDONLY), error;

	if (fd < 0)
		return -errno;
	error = reread(fd) ? 0 : -errno;
	close(fd);
	return error;
}

const char *get(const char *dir, const char *file)
{
	int fd = open_in(dir, file, O_RDONLY);
	const char *value = reread(fd);

	if (!value)
		fail("cannot read %s/%s: %m", dir, file);
	close(fd);
	return text("%s", value);
}

long long get_number(const char *dir, const char *file)
{
	const char *value = get(dir, file);
	long long number;
	char *end;

	number = strtoll(value, &end, 10);
	if (end == value || *end)
		fail("%s/%s reads \"%s\", which is no number", dir, file, value);
	return number;
}

/* Returns how many there were. */
unsigned int get_numbers(const char *dir, const char *file, uint16_t *numbers, unsigned int most)
{
	const char *value = get(dir, file);
	unsigned int count = 0;
	char *end;

	for (const char *at = value; *at; at = end) {
		unsigned long number = strtoul(at, &end, 10);

		if (end == at || count == most || number > UINT16_MAX)
			fail("%s/%s reads \"%s\", not up to %u numbers", dir, file, value, most);
		numbers[count++] = number;
	}
	return count;
}

static int put_value(const char *dir, const char *file, const char *value)
{
	int fd = try_open(dir, file, O_WRONLY), error;

	if (fd < 0)
		return -errno;
	error = write(fd, value, strlen(value)) < 0 ? -errno : 0;
	close(fd);
	return error;
}

int try_put(const char *dir, const char *file, const char *fmt, ...)
{
	char value[FILE_MOST];
	va_list args;

	va_start(args, fmt);
	vsnprintf(value, sizeof(value), fmt, args);
	va_end(args);
	return put_value(dir, file, value);
}

void put(const char *dir, const char *file, const char *fmt, ...)
{
	char value[FILE_MOST];
	va_list args;
	int error;

	va_start(args, fmt);
	vsnprintf(value, sizeof(value), fmt, args);
	va_end(args);

	error = put_value(dir, file, value);
	if (error)
		fail("cannot write \"%s\" to %s/%s: %s", value, dir, file, strerror(-error));
}

static bool equals(const char *value, const char *wanted)
{
	return !strcmp(value, wanted);
}

static bool differs(const char *value, const char *wanted)
{
	return !equals(value, wanted);
}

/* Returns whether @test came true within @ms, and the last thing read. */
static bool watch(const char *dir, const char *file, bool (*test)(const char *, const char *),
		  const char *wanted, unsigned int ms, const char **value)
{
	int fd = open_in(dir, file, O_RDONLY);
	int64_t end = now() + ms * MS;
	bool met;

	for (;;) {
		int64_t time = now();

		*value = reread(fd);
		if (!*value)
			fail("cannot read %s/%s: %m", dir, file);
		met = test(*value, wanted);
		if (met || time >= end)
			break;
		sleep_until(time + LOOK_EVERY < end ? time + LOOK_EVERY : end);
	}
	close(fd);
	return met;
}

bool becomes(const char *dir, const char *file, const char *wanted, unsigned int ms)
{
	const char *value;

	return watch(dir, file, equals, wanted, ms, &value) ||
	       note("after %u ms %s/%s reads \"%s\", not \"%s\"", ms, dir, file, value, wanted);
}

bool gains(const char *dir, const char *file, const char *word, unsigned int ms)
{
	const char *value;

	return watch(dir, file, has_word, word, ms, &value) ||
	       note("after %u ms %s/%s reads \"%s\", without \"%s\"", ms, dir, file, value, word);
}

bool stays(const char *dir, const char *file, const char *wanted, unsigned int ms)
{
	const char *value;

	return !watch(dir, file, differs, wanted, ms, &value) ||
	       note("%s/%s went from \"%s\" to \"%s\"", dir, file, wanted, value);
}
