// SPDX-License-Identifier: GPL-2.0
/*
 * The L99LDLH32. A chip that is dark falls asleep 15 ms after it woke, so the
 * addresses are asked in batches, one for each wake frame.
 */
#include <errno.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "chips/l99ldlh32/protocol.h"
#include "lib/clock.h"
#include "scan/scan.h"

/* Another commander has to speak within the longest watchdog timeout. */
#define LISTEN_NS	(200 * NS_PER_MS)
#define ECHO_NS		(50 * NS_PER_MS)
#define REPLY_NS	NS_PER_MS
#define WAKE_NS		NS_PER_MS
#define BATCH_NS	(9 * NS_PER_MS)
#define ASLEEP_NS	(18 * NS_PER_MS)
#define STUMBLES	4

/**
 * struct can - an open interface
 * @scan: the search
 * @fd: a raw socket
 * @request: the interface's name, for ioctl()
 * @acknowledged: some frame of ours was
 * @status: not 0 once an error has been reported
 */
struct can {
	struct scan *scan;
	int fd;
	struct ifreq request;
	bool acknowledged;
	int status;
};

static int can_open(struct can *can)
{
	struct sockaddr_can address = { AF_CAN, if_nametoindex(can->scan->port) };
	const char *name = can->scan->port;
	int on = 1;

	if (geteuid())
		return fail(STATUS_PERMISSION, "scanning %s needs root; try again with sudo", name);

	snprintf(can->request.ifr_name, IFNAMSIZ, "%s", name);
	can->fd = socket(PF_CAN, SOCK_RAW | SOCK_CLOEXEC, CAN_RAW);
	if (can->fd < 0 || setsockopt(can->fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, &on, sizeof(on)) ||
	    setsockopt(can->fd, SOL_CAN_RAW, CAN_RAW_RECV_OWN_MSGS, &on, sizeof(on)) ||
	    bind(can->fd, (struct sockaddr *)&address, sizeof(address)) ||
	    ioctl(can->fd, SIOCGIFMTU, &can->request))
		return fail_errno(errno, "cannot open %s", name);

	if (can->request.ifr_mtu >= CANFD_MTU && !ioctl(can->fd, SIOCGIFFLAGS, &can->request) &&
	    can->request.ifr_flags & IFF_UP)
		return 0;
	return fail(STATUS_FAILED,
		    "%s is not up in CAN FD mode; run: ip link set %s down; ip link set %s up type can bitrate %d dbitrate %d fd on restart-ms 100",
		    name, name, name, L99LDLH32_BITRATE, L99LDLH32_BITRATE);
}

/* A controller repeats what nobody acknowledges, until its interface is closed. */
static void withdraw(struct can *can)
{
	int error;

	for (int i = 0; i < 2; i++) {
		can->request.ifr_flags ^= IFF_UP;
		if (ioctl(can->fd, SIOCSIFFLAGS, &can->request) && !can->status)
			can->status = fail_errno(errno, "cannot restart %s", can->scan->port);
	}

	/* The socket has noted that the interface was down. */
	getsockopt(can->fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){ sizeof(error) });
}

enum arrival { NOTHING, OURS, THEIRS };

/* A reply names its chip, so it counts however late it comes. */
static enum arrival receive(struct can *can, s64 deadline)
{
	struct canfd_frame frame = {};
	struct msghdr message = { .msg_iov = &(struct iovec){ &frame, sizeof(frame) },
				  .msg_iovlen = 1 };
	unsigned int address;

	if (can->status || !poll_until(&(struct pollfd){ can->fd, POLLIN }, 1, deadline))
		return NOTHING;
	if (recvmsg(can->fd, &message, 0) < 0) {
		can->status = fail_errno(errno, "cannot read from %s", can->scan->port);
		return NOTHING;
	}
	if (message.msg_flags & MSG_CONFIRM)
		return OURS;

	address = frame.can_id - L99LDLH32_ID_REPLY;
	if (can->acknowledged && address <= L99LDLH32_MAX_ADDRESS &&
	    !(address % L99LDLH32_ADDRESS_STEP) && frame.len == L99LDLH32_BURST_LEN)
		scan_found(can->scan, "l99ldlh32", address, L99LDLH32_BITRATE);
	else
		scan_heard_garbage(can->scan, frame.data, frame.len);
	return THEIRS;
}

/* Returns whether the frame was acknowledged; if not, it has been withdrawn. */
static bool transmit(struct can *can, const struct l99ldlh32_frame *ours)
{
	struct canfd_frame frame = { .can_id = ours->id, .len = ours->len };
	s64 deadline = clock_now() + ECHO_NS;
	enum arrival arrival;

	memcpy(frame.data, ours->data, ours->len);
	if (can->status || interrupted())
		return false;

	/* A queue that is full holds what nobody took earlier. */
	if (write(can->fd, &frame, sizeof(frame)) < 0 && errno != ENOBUFS)
		can->status = fail_errno(errno, "cannot write to %s", can->scan->port);

	do
		arrival = receive(can, deadline);
	while (arrival == THEIRS);

	if (arrival == OURS)
		can->acknowledged = true;
	else
		withdraw(can);
	return arrival == OURS;
}

/* A burst has no status byte, so it does not even clear the reset bit. */
static bool ask(struct can *can, unsigned int address)
{
	struct l99ldlh32_frame request;

	l99ldlh32_encode_access(&request, address, L99LDLH32_READ, L99LDLH32_STATUS_1, 0);
	if (!transmit(can, &request))
		return false;

	/* Even without a reply: a slow adapter may not have shown it to us yet. */
	receive(can, clock_now() + REPLY_NS);
	return transmit(can, &l99ldlh32_sync_frame);
}

/* Returns the first address that is still to be asked. */
static unsigned int ask_batch(struct can *can, unsigned int address)
{
	s64 woken;

	if (!transmit(can, &l99ldlh32_wake_frame))
		return address;

	woken = clock_now();
	sleep_until(woken + WAKE_NS);
	while (ask(can, address)) {
		address += L99LDLH32_ADDRESS_STEP;
		if (address > L99LDLH32_MAX_ADDRESS || clock_now() > woken + BATCH_NS)
			break;
	}

	while (receive(can, woken + ASLEEP_NS))
		;
	return address;
}

static void call_roll(struct can *can)
{
	bool asleep = !transmit(can, &l99ldlh32_sync_frame);
	unsigned int address = 0, stumbles = 0;

	/* Chips that were awake before a wake frame may drop off at any moment. */
	while (address <= L99LDLH32_MAX_ADDRESS && stumbles < STUMBLES) {
		unsigned int next = ask_batch(can, address);

		stumbles = next == address ? stumbles + 1 : 0;
		address = next;
	}

	/* A chip with channels that are always on would stay awake, and lit. */
	if (asleep && can->acknowledged && transmit(can, &l99ldlh32_wake_frame)) {
		sleep_until(clock_now() + WAKE_NS);
		transmit(can, &l99ldlh32_sleep_frame);
	}

	if (can->acknowledged)
		can->scan->heard = max(can->scan->heard, HEARD_ECHO);
	if (address && address <= L99LDLH32_MAX_ADDRESS)
		scan_add(&can->scan->notes, "The wire fell silent before address %u.", address);
}

int scan_can(struct scan *scan)
{
	struct can can = { .scan = scan, .fd = -1 };

	can.status = can_open(&can);
	if (receive(&can, clock_now() + LISTEN_NS))
		can.status = fail(STATUS_FAILED,
				  "%s carries traffic already; the chips need a wire of their own, and no bus on it while scanning",
				  scan->port);
	if (!can.status)
		call_roll(&can);

	close_indirect(&can.fd);
	return can.status;
}
