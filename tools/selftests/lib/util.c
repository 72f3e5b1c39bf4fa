// SPDX-License-Identifier: GPL-2.0
/* Messages, time, random numbers and the kernel's log. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "lib/util.h"

#define TEXTS		32
#define KLOG_RECORD	2048

static void comment(const char *fmt, va_list args)
{
	char line[4096];

	vsnprintf(line, sizeof(line), fmt, args);
	for (char *rest = line; rest;)
		fprintf(stderr, "# %s\n", strsep(&rest, "\n"));
}

void fail(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	comment(fmt, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

bool note(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	comment(fmt, args);
	va_end(args);
	return false;
}

const char *text(const char *fmt, ...)
{
	static char *texts[TEXTS];
	static unsigned int next;
	va_list args;
	char *result;

	va_start(args, fmt);
	if (vasprintf(&result, fmt, args) < 0)
		fail("out of memory");
	va_end(args);

	next = (next + 1) % TEXTS;
	free(texts[next]);
	texts[next] = result;
	return result;
}

bool within(const char *what, long long value, long long low, long long high)
{
	return (value >= low && value <= high) ||
	       note("%s is %lld, not from %lld to %lld", what, value, low, high);
}

bool has_word(const char *list, const char *word)
{
	while (*list) {
		size_t length = strcspn(list, " \t\n");

		if (length == strlen(word) && !strncmp(list, word, length))
			return true;
		list += length + !!list[length];
	}
	return false;
}

int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * SECOND + time.tv_nsec;
}

void sleep_until(int64_t ns)
{
	struct timespec time = { .tv_sec = ns / SECOND, .tv_nsec = ns % SECOND };

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL) == EINTR)
		;
}

void sleep_ms(unsigned int ms)
{
	sleep_until(now() + ms * MS);
}

static unsigned short random_state[3];

void random_seed(uint64_t seed)
{
	const char *other = getenv("LEDBUS_SEED");

	if (other)
		seed ^= strtoull(other, NULL, 0) << 16;
	for (unsigned int i = 0; i < COUNT_OF(random_state); i++)
		random_state[i] = seed >> (16 * i);
}

unsigned int random_below(unsigned int limit)
{
	return (uint64_t)nrand48(random_state) * limit >> 31;
}

int shell(const char *fmt, ...)
{
	char command[4096];
	va_list args;
	int status;

	va_start(args, fmt);
	vsnprintf(command, sizeof(command), fmt, args);
	va_end(args);

	status = system(command);
	if (status < 0 || !WIFEXITED(status))
		fail("'%s' did not run to its end", command);
	return WEXITSTATUS(status);
}

static int klog_fd = -1;
static char *klog;
static size_t klog_length;

static void klog_read(void)
{
	char record[KLOG_RECORD];
	ssize_t length;

	if (klog_fd < 0)
		klog_fd = open_in("/dev", "kmsg", O_RDONLY | O_NONBLOCK);

	/* EPIPE tells that the oldest records are gone. */
	while ((length = read(klog_fd, record, sizeof(record) - 1)) > 0 || errno == EPIPE) {
		const char *message;

		if (length <= 0)
			continue;
		record[length] = '\0';
		message = strchr(record, ';') + 1;
		length = strcspn(message, "\n");

		klog = reallocarray(klog, klog_length + length + 2, 1);
		if (!klog)
			fail("out of memory");
		klog_length += sprintf(klog + klog_length, "%.*s\n", (int)length, message);
	}
}

void klog_forget(void)
{
	if (klog_fd >= 0)
		close(klog_fd);
	klog_fd = open_in("/dev", "kmsg", O_RDONLY | O_NONBLOCK);
	lseek(klog_fd, 0, SEEK_END);
	klog_length = 0;
}

/* Counts the lines that hold @part. */
unsigned int klog_count(const char *part)
{
	unsigned int count = 0;

	klog_read();
	if (!klog_length)
		return 0;
	for (const char *at = klog; *at && (at = strstr(at, part)); at = strchr(at, '\n') + 1)
		count++;
	return count;
}

bool klog_has(const char *part)
{
	return klog_count(part) ||
	       note("the kernel's log lacks \"%s\"; it has:\n%s", part, klog_length ? klog : "");
}

pid_t spawn(void)
{
	unsigned int seed = random_below(1U << 30);
	pid_t child = fork();

	if (child < 0)
		fail("cannot fork: %m");
	if (!child) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		random_seed(seed);
	}
	return child;
}
