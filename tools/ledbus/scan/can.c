// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/can/raw.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/clock.h"
#include "scan/can.h"

/* Another commander has to speak within the longest watchdog timeout. */
#define LISTEN_NS	(200 * NS_PER_MS)
#define ECHO_NS		(50 * NS_PER_MS)
#define BITRATE		1000000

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
		    name, name, name, BITRATE, BITRATE);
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

/* A reply names its chip, so it counts however late it comes. */
enum arrival can_receive(struct can *can, s64 deadline)
{
	struct canfd_frame frame = {};
	struct msghdr message = { .msg_iov = &(struct iovec){ &frame, sizeof(frame) },
				  .msg_iovlen = 1 };

	if (can->status || !poll_until(&(struct pollfd){ can->fd, POLLIN }, 1, deadline))
		return NOTHING;
	if (recvmsg(can->fd, &message, 0) < 0) {
		can->status = fail_errno(errno, "cannot read from %s", can->scan->port);
		return NOTHING;
	}
	if (message.msg_flags & MSG_CONFIRM)
		return OURS;

	if (!can->acknowledged || !can->take_reply(can, &frame))
		scan_heard_garbage(can->scan, frame.data, frame.len);
	return THEIRS;
}

/* Returns whether the frame was acknowledged; if not, it has been withdrawn. */
bool can_transmit(struct can *can, canid_t id, const u8 *data, size_t len)
{
	struct canfd_frame frame = { .can_id = id, .len = len };
	s64 deadline = clock_now() + ECHO_NS;
	enum arrival arrival;

	memcpy(frame.data, data, len);
	if (can->status || interrupted())
		return false;

	/* A queue that is full holds what nobody took earlier. */
	if (write(can->fd, &frame, sizeof(frame)) < 0 && errno != ENOBUFS)
		can->status = fail_errno(errno, "cannot write to %s", can->scan->port);

	do
		arrival = can_receive(can, deadline);
	while (arrival == THEIRS);

	if (arrival == OURS)
		can->acknowledged = true;
	else
		withdraw(can);
	return arrival == OURS;
}

int scan_can(struct scan *scan)
{
	struct can can = { .scan = scan, .fd = -1 };

	can.status = can_open(&can);
	if (can_receive(&can, clock_now() + LISTEN_NS))
		can.status = fail(STATUS_FAILED,
				  "%s carries traffic already; the chips need a wire of their own, and no bus on it while scanning",
				  scan->port);
	for_each_type_to_scan(type, scan, LINK_CAN)
		if (!can.status)
			type->scan_can(&can);

	close_indirect(&can.fd);
	return can.status;
}
