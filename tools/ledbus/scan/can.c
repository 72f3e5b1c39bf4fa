// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/clock.h"
#include "scan/can-controller.h"
#include "scan/can.h"

/* Another commander has to speak within the longest watchdog timeout. */
#define LISTEN_NS	(200 * NS_PER_MS)
#define ECHO_NS		(50 * NS_PER_MS)
/* A short frame that nobody takes makes a controller error-passive within this time. */
#define PASSIVE_NS	(6 * NS_PER_MS)

/* The same rules as the driver's, in drivers/link/can-netdev.c */
#define BITRATE		1000000
#define RATE_TOLERANCE	(BITRATE / 200)
#define LEAST_JUMP	10
#define BAD_MODES	(CAN_CTRLMODE_LISTENONLY | CAN_CTRLMODE_LOOPBACK | CAN_CTRLMODE_ONE_SHOT | \
			 CAN_CTRLMODE_FD_NON_ISO)
#define ADVICE		"ip link set %s down; ip link set %s up type can bitrate %d dbitrate %d fd on"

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
	can->passive = false;
	can->rx_errors = 0;
}

static bool rate_fits(unsigned int bitrate)
{
	return abs((int)bitrate - BITRATE) <= RATE_TOLERANCE;
}

static int advise(const char *name, const char *what, const char *options)
{
	return fail(STATUS_FAILED, "%s %s; run: " ADVICE "%s", name, what, name, name, BITRATE,
		    BITRATE, options);
}

static void check_jump(struct can *can, const struct can_controller *controller)
{
	const struct can_bittiming *timing = &controller->timing;
	__u32 quanta = 1 + timing->prop_seg + timing->phase_seg1 + timing->phase_seg2;
	__u32 widest = min(timing->phase_seg1, timing->phase_seg2);
	const char *name = can->scan->port;

	widest = min(widest, controller->limits.sjw_max);
	if (timing->sjw < widest && timing->sjw * LEAST_JUMP < quanta)
		scan_add(&can->scan->notes,
			 "%s has too narrow a jump width, and may lose replies; run: "
			 ADVICE " sjw %u",
			 name, name, name, BITRATE, BITRATE, widest);
}

static int check_interface(struct can *can, int mtu)
{
	const char *name = can->scan->port;
	struct can_controller controller = can_controller_read(name);
	unsigned int hz = controller.clock.freq, cycles = (hz + BITRATE / 2) / BITRATE;

	if (controller.limits.brp_max && cycles && !rate_fits(hz / cycles))
		return fail(STATUS_FAILED,
			    "%s cannot make %d bit/s from its clock of %u Hz, only %u; give it a clock such as 40 MHz, or use another controller",
			    name, BITRATE, hz, hz / cycles);
	if (mtu < CANFD_MTU || !(can->request.ifr_flags & IFF_UP))
		return advise(name, "is not up in CAN FD mode", "");
	if (controller.timing.bitrate && !rate_fits(controller.timing.bitrate))
		return advise(name, "has the wrong bit rate", "");
	if (controller.mode.flags & BAD_MODES)
		return advise(name, "is listen-only, loopback, one-shot or non-ISO",
			      " listen-only off loopback off one-shot off fd-non-iso off");

	check_jump(can, &controller);
	if (controller.state >= CAN_STATE_ERROR_PASSIVE)
		withdraw(can);
	return can->status;
}

static int can_open(struct can *can)
{
	struct sockaddr_can address = { AF_CAN, if_nametoindex(can->scan->port) };
	const char *name = can->scan->port;
	can_err_mask_t errors = CAN_ERR_CRTL;
	int on = 1, mtu;

	if (geteuid())
		return fail(STATUS_PERMISSION, "scanning %s needs root; try again with sudo", name);

	snprintf(can->request.ifr_name, IFNAMSIZ, "%s", name);
	can->fd = socket(PF_CAN, SOCK_RAW | SOCK_CLOEXEC, CAN_RAW);
	if (can->fd < 0 || setsockopt(can->fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, &on, sizeof(on)) ||
	    setsockopt(can->fd, SOL_CAN_RAW, CAN_RAW_RECV_OWN_MSGS, &on, sizeof(on)) ||
	    setsockopt(can->fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof(errors)) ||
	    bind(can->fd, (struct sockaddr *)&address, sizeof(address)) ||
	    ioctl(can->fd, SIOCGIFMTU, &can->request))
		return fail_errno(errno, "cannot open %s", name);

	mtu = can->request.ifr_mtu;
	if (ioctl(can->fd, SIOCGIFFLAGS, &can->request))
		return fail_errno(errno, "cannot open %s", name);
	return check_interface(can, mtu);
}

/* A reply names its chip, so it counts however late it comes. */
enum arrival can_receive(struct can *can, s64 deadline)
{
	struct canfd_frame frame = {};
	struct msghdr message = { .msg_iov = &(struct iovec){ &frame, sizeof(frame) },
				  .msg_iovlen = 1 };

	do {
		if (can->status || can->passive ||
		    !poll_until(&(struct pollfd){ can->fd, POLLIN }, 1, deadline))
			return NOTHING;
		if (recvmsg(can->fd, &message, 0) < 0) {
			can->status = fail_errno(errno, "cannot read from %s", can->scan->port);
			return NOTHING;
		}
		can->passive = frame.can_id & CAN_ERR_FLAG &&
			       frame.data[1] & CAN_ERR_CRTL_TX_PASSIVE;
	} while (frame.can_id & CAN_ERR_FLAG);

	if (message.msg_flags & MSG_CONFIRM)
		return OURS;

	if (can->rx_errors)
		can->rx_errors--;
	if (!can->take_reply || !can->take_reply(can, &frame))
		scan_heard_garbage(can->scan, frame.data, frame.len);
	return THEIRS;
}

/*
 * Returns whether the frame was echoed; if not, it has been withdrawn. Some controllers
 * echo a frame before it is sent. There, a failure shows only a few frames later.
 */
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

	if (arrival != OURS)
		withdraw(can);
	return arrival == OURS;
}

/* Waits to see whether the frames so far were acknowledged; if not, they are withdrawn. */
bool can_confirm(struct can *can)
{
	s64 deadline = clock_now() + PASSIVE_NS;

	while (can_receive(can, deadline))
		;
	if (can->passive) {
		withdraw(can);
		return false;
	}

	can->acknowledged = true;
	return true;
}

/* Returns whether a damaged frame has come since the last call, if the controller tells. */
bool can_saw_damage(struct can *can)
{
	unsigned int before = can->rx_errors;

	can->rx_errors = can_controller_read(can->scan->port).errors.rxerr;
	return can->rx_errors > before;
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
