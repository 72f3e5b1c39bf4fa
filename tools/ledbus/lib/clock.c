// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/minmax.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

#include "lib/clock.h"

static atomic_int caught;
static sigset_t ending;

s64 clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

/* Returns NEVER for a negative time, which stands for an option that was not given. */
s64 clock_after_ms(double ms)
{
	return ms < 0 ? NEVER : clock_now() + (s64)(ms * NS_PER_MS);
}

static void note_signal(int number)
{
	caught = number;
}

/* Makes these signals end our waits, not the process, so that it can clean up. */
void interrupts_catch(void)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE };
	struct sigaction action = { .sa_handler = note_signal, .sa_flags = SA_RESTART };

	sigemptyset(&ending);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		struct sigaction before;

		/* Keep ignoring a hang-up, as under nohup, and likewise a closed pipe. */
		sigaction(signals[i], NULL, &before);
		if ((signals[i] == SIGHUP || signals[i] == SIGPIPE) && before.sa_handler == SIG_IGN)
			continue;
		sigaddset(&ending, signals[i]);
		sigaction(signals[i], &action, NULL);
	}
}

/* Delays the caught signals during a step that must not be disturbed, or ends the delay. */
void interrupts_hold(bool hold)
{
	sigprocmask(hold ? SIG_BLOCK : SIG_UNBLOCK, &ending, NULL);
}

/* Like interrupts_hold(), for a command that does not catch signals. */
void interrupts_defer(bool defer)
{
	static sigset_t before;
	sigset_t all;

	sigfillset(&all);
	if (defer)
		sigprocmask(SIG_BLOCK, &all, &before);
	else
		sigprocmask(SIG_SETMASK, &before, NULL);
}

bool interrupted(void)
{
	return caught;
}

/* Dies of the signal that was caught, if any, so that a calling script stops too. */
void interrupts_pass_on(void)
{
	if (!caught)
		return;
	fflush(stdout);
	signal(caught, SIG_DFL);
	raise(caught);
}

/* Returns whether a descriptor is ready; if not, the time is up or we were interrupted. */
bool poll_until(struct pollfd *fds, size_t count, s64 deadline)
{
	sigset_t before;
	int ready = 0;
	s64 left;

	/* Block the signals, so that none arrives between testing caught and ppoll(). */
	sigprocmask(SIG_BLOCK, &ending, &before);
	while (!caught && ready <= 0 && (left = deadline - clock_now()) > 0) {
		struct timespec timeout = { min(left / NS_PER_S, 86400), left % NS_PER_S };

		ready = ppoll(fds, count, deadline == NEVER ? NULL : &timeout, &before);
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
	return ready > 0;
}

/* Returns false if interrupted. */
bool sleep_until(s64 deadline)
{
	poll_until(NULL, 0, deadline);
	return !caught;
}

/* Sleeps until @deadline even after Ctrl-C. Use it only for short waits. */
void sleep_through(s64 deadline)
{
	struct timespec end = { deadline / NS_PER_S, deadline % NS_PER_S };

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL) == EINTR)
		;
}
