// SPDX-License-Identifier: GPL-2.0
/* poll() on sysfs, uevents, tracepoints, signals and suspend. */
#include <fcntl.h>
#include <linux/netlink.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/events.h"

#define KERNEL_UEVENTS	1
#define UEVENT_QUEUE	(4 << 20)

static bool wakes(int fd, short events, int64_t until)
{
	struct pollfd waiter = { .fd = fd, .events = events };
	int64_t left = until - now();

	return poll(&waiter, 1, left > 0 ? (left + MS - 1) / MS : 0) == 1;
}

/* Reading is also what arms the file for the next poll(). */
static const char *notice_read(int fd)
{
	char value[256];
	ssize_t length = pread(fd, value, sizeof(value), 0);

	if (length < 1)
		fail("cannot read a watched file: %m");
	return text("%.*s", (int)length - 1, value);
}

int notice_open(const char *dir, const char *file)
{
	int fd = open_in(dir, file, O_RDONLY);

	notice_read(fd);
	return fd;
}

bool notice_comes(int fd, const char *wanted, unsigned int ms)
{
	int64_t until = now() + ms * MS;

	while (wakes(fd, POLLPRI, until))
		if (has_word(notice_read(fd), wanted))
			return true;
	return note("poll() told nothing of \"%s\"; it reads \"%s\"", wanted, notice_read(fd));
}

int uevent_open(void)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_UEVENTS };
	int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_KOBJECT_UEVENT);
	int size = UEVENT_QUEUE;

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)))
		fail("cannot listen to uevents: %m");
	return fd;
}

const char *uevent_next(int fd, int64_t until)
{
	char event[2048];
	ssize_t length;

	if (!wakes(fd, POLLIN, until))
		return NULL;

	length = read(fd, event, sizeof(event));
	if (length < 0)
		fail("cannot read a uevent: %m");
	for (ssize_t i = 0; i < length; i++)
		if (!event[i])
			event[i] = '\n';
	return text("%.*s", (int)length, event);
}

bool uevent_comes(int fd, const char *dir, const char *variable, unsigned int ms)
{
	int64_t until = now() + ms * MS;
	const char *event;

	while ((event = uevent_next(fd, until)))
		if (strstr(event, "\nACTION=change\n") &&
		    strstr(event, text("/%s\n", basename(dir))) &&
		    strstr(event, text("\n%s\n", variable)))
			return true;
	return note("%s sent no uevent with %s", dir, variable);
}

void trace_choose(const char *events)
{
	char *list = strdupa(events), *name;

	put(TRACING, "tracing_on", "0");
	close(open_in(TRACING, "trace", O_WRONLY | O_TRUNC));
	put(TRACING, "events/enable", "0");
	while ((name = strsep(&list, " ")))
		put(TRACING, text("events/%s/enable", name), "1");
}

void trace_start(const char *events)
{
	trace_choose(events);
	put(TRACING, "tracing_on", "1");
}

FILE *trace_stop(void)
{
	put(TRACING, "tracing_on", "0");
	return fdopen(open_in(TRACING, "trace", O_RDONLY), "r");
}

bool trace_has(const char *part)
{
	const char *trace;

	put(TRACING, "tracing_on", "0");
	trace = get(TRACING, "trace");
	return strstr(trace, part) || note("the trace lacks \"%s\":\n%s", part, trace);
}

static void do_nothing(int signal)
{
	(void)signal;
}

void interrupt_in(unsigned int us)
{
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = do_nothing }, NULL);
	ualarm(us, 0);
}

void suspend_for(unsigned int seconds)
{
	/* So that the log names a process that holds it up */
	put("/sys/power", "pm_debug_messages", "1");
	put("/sys/class/rtc/rtc0", "wakealarm", "0");
	put("/sys/class/rtc/rtc0", "wakealarm", "+%u", seconds);
	put("/sys/power", "state", "mem");
}
