/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Files, time, random numbers and the kernel's log, for tests and benchmarks.
 *
 * Throughout the library, a function that cannot do its job says why and ends
 * the process, which fails the case. One that returns bool is a check: it says
 * what it found instead, and is meant for ASSERT_TRUE(). One named try_*
 * returns a negative errno.
 */
#ifndef SELFTEST_UTIL_H
#define SELFTEST_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#define US	1000LL
#define MS	(1000 * US)
#define SECOND	(1000 * MS)

#define TRACING		"/sys/kernel/tracing"

#define COUNT_OF(array)	(sizeof(array) / sizeof((array)[0]))
#define PRINTF(n)	__attribute__((format(printf, n, n + 1)))

/* Both print a KTAP comment. note() returns false, for a check to return. */
_Noreturn PRINTF(1) void fail(const char *fmt, ...);
PRINTF(1) bool note(const char *fmt, ...);

/* The strings that text() and get() return last for the next 31 such calls. */
PRINTF(1) const char *text(const char *fmt, ...);
bool within(const char *what, long long value, long long low, long long high);
bool has_word(const char *list, const char *word);

/* Nanoseconds, on the clock of the bench's records. Only waiting takes simulated time. */
int64_t now(void);
void sleep_until(int64_t ns);
void sleep_ms(unsigned int ms);

/* The same numbers in every run, unless LEDBUS_SEED gives another start */
void random_seed(uint64_t seed);
unsigned int random_below(unsigned int limit);

/* Files, by folder and name. get() drops the last newline. */
bool exists(const char *dir, const char *file);
int open_in(const char *dir, const char *file, int flags);
const char *get(const char *dir, const char *file);
long long get_number(const char *dir, const char *file);
unsigned int get_numbers(const char *dir, const char *file, uint16_t *numbers, unsigned int most);
int try_get(const char *dir, const char *file);
PRINTF(3) void put(const char *dir, const char *file, const char *fmt, ...);
PRINTF(3) int try_put(const char *dir, const char *file, const char *fmt, ...);

/* Whether a file reads as @wanted, or holds it as a word, within @ms. 0 is now. */
bool becomes(const char *dir, const char *file, const char *wanted, unsigned int ms);
bool gains(const char *dir, const char *file, const char *word, unsigned int ms);
/* Whether it reads as @wanted all through the next @ms */
bool stays(const char *dir, const char *file, const char *wanted, unsigned int ms);

/* Like fork(), for a child that has random numbers of its own and ends with its parent */
pid_t spawn(void);

/* Runs a shell command, and returns its exit status. */
PRINTF(1) int shell(const char *fmt, ...);

/* The kernel's log since klog_forget(), or since boot. The fixture forgets before each case. */
void klog_forget(void);
unsigned int klog_count(const char *part);
bool klog_has(const char *part);

#endif
