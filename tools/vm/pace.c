// SPDX-License-Identifier: GPL-2.0
/*
 * pace SOCKET COMMAND...: runs a UML kernel that was given time-travel=ext:SOCKET,
 * and holds its simulated time to the wall clock.
 *
 * The guest asks before it lets time pass, and is kept waiting if it is early.
 * On a host that is too slow it runs in slow motion, which it cannot notice: no
 * reply is late, and no watchdog trips.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/um_timetravel.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#define NS_PER_S	1000000000LL
/* How far the guest may go without asking again */
#define SLICE_NS	5000000
/* A guest that is further behind does not hurry to make up for it. */
#define MAX_LAG_NS	100000000

/**
 * struct guest - the one client
 * @fd: its connection
 * @now: its time, as last granted
 * @wanted: the time that it has asked to run at
 * @origin: the host's monotonic time at which its own was 0
 */
struct guest {
	int fd;
	int64_t now;
	int64_t wanted;
	int64_t origin;
};

static int64_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

/* When the guest has gone, here and below, the work is done. */
static struct um_timetravel_msg receive(const struct guest *guest)
{
	struct um_timetravel_msg message;

	if (recv(guest->fd, &message, sizeof(message), MSG_WAITALL) != sizeof(message))
		exit(0);
	return message;
}

static void transmit(const struct guest *guest, uint32_t op, uint32_t seq, int64_t time)
{
	struct um_timetravel_msg message = { .op = op, .seq = seq, .time = time };

	if (send(guest->fd, &message, sizeof(message), MSG_NOSIGNAL) != sizeof(message))
		exit(0);
}

/*
 * Newer kernels close two descriptors that they expect with this reply, even if
 * none came. These cannot be mapped, so they also decline shared memory.
 */
static void welcome(const struct guest *guest, uint32_t seq)
{
	struct um_timetravel_msg message = { .op = UM_TIMETRAVEL_ACK, .seq = seq };
	int null = open("/dev/null", O_RDONLY), fds[] = { null, null };
	struct iovec data = { &message, sizeof(message) };
	union {
		struct cmsghdr header;
		char room[CMSG_SPACE(sizeof(fds))];
	} control = { .header = { CMSG_LEN(sizeof(fds)), SOL_SOCKET, SCM_RIGHTS } };
	struct msghdr whole = {
		.msg_iov = &data,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};

	memcpy(CMSG_DATA(&control.header), fds, sizeof(fds));
	if (sendmsg(guest->fd, &whole, MSG_NOSIGNAL) < 0)
		err(1, "cannot answer the guest");
	close(null);
}

static void let_run(struct guest *guest)
{
	int64_t now = read_clock(CLOCK_MONOTONIC), due;
	struct timespec until;

	if (now - guest->origin - guest->wanted > MAX_LAG_NS)
		guest->origin = now - guest->wanted - MAX_LAG_NS;
	if (__builtin_add_overflow(guest->origin, guest->wanted, &due))
		errx(1, "the guest would sleep for ever");
	until = (struct timespec){ due / NS_PER_S, due % NS_PER_S };
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
		;

	guest->now = guest->wanted;
	transmit(guest, UM_TIMETRAVEL_FREE_UNTIL, 0, guest->now + SLICE_NS);
	transmit(guest, UM_TIMETRAVEL_RUN, 0, guest->now);
}

static void serve(struct guest *guest)
{
	for (;;) {
		struct um_timetravel_msg message = receive(guest);
		int64_t answer = 0;

		switch (message.op) {
		case UM_TIMETRAVEL_ACK:
			continue;
		case UM_TIMETRAVEL_START:
			welcome(guest, message.seq);
			continue;
		case UM_TIMETRAVEL_REQUEST:
			guest->wanted = message.time;
			break;
		case UM_TIMETRAVEL_UPDATE:
			guest->now = message.time;
			break;
		case UM_TIMETRAVEL_GET:
			answer = guest->now;
			break;
		case UM_TIMETRAVEL_GET_TOD:
			answer = read_clock(CLOCK_REALTIME);
			break;
		}
		transmit(guest, UM_TIMETRAVEL_ACK, message.seq, answer);
		if (message.op == UM_TIMETRAVEL_WAIT)
			let_run(guest);
	}
}

int main(int argc, char **argv)
{
	int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct guest guest = {};
	pid_t child;

	if (argc < 3 || strlen(argv[1]) >= sizeof(address.sun_path))
		errx(2, "usage: pace SOCKET COMMAND...");
	memcpy(address.sun_path, argv[1], strlen(argv[1]));
	if (bind(listener, (struct sockaddr *)&address, sizeof(address)) || listen(listener, 1))
		err(1, "cannot listen on %s", argv[1]);

	/* The kernel keeps this process's ID, so that signals and the status are its own. */
	child = fork();
	if (child) {
		if (child > 0)
			execvp(argv[2], argv + 2);
		err(1, "cannot run %s", argv[2]);
	}

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	guest.fd = accept(listener, NULL, NULL);
	guest.origin = read_clock(CLOCK_MONOTONIC);
	serve(&guest);
}
