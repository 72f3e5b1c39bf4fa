/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Looking for chips on a CAN interface.
 */
#ifndef TOOL_SCAN_CAN_H
#define TOOL_SCAN_CAN_H

#include <linux/can.h>
#include <net/if.h>

#include "scan/scan.h"

/**
 * struct can - an open interface
 * @scan: the search
 * @fd: a raw socket
 * @request: the interface's name, for ioctl()
 * @take_reply: set by the chip's code. If the frame is a chip's reply, it records
 *	that chip and returns true.
 * @acknowledged: at least one of our frames was acknowledged
 * @passive: the controller has reported that nobody acknowledges its frame
 * @rx_errors: what its receive error counter is expected to be
 * @status: not 0 once an error has been reported
 */
struct can {
	struct scan *scan;
	int fd;
	struct ifreq request;
	bool (*take_reply)(struct can *can, const struct canfd_frame *frame);
	bool acknowledged;
	bool passive;
	unsigned int rx_errors;
	int status;
};

enum arrival { NOTHING, OURS, THEIRS };

enum arrival can_receive(struct can *can, s64 deadline);
bool can_transmit(struct can *can, canid_t id, const u8 *data, size_t len);
bool can_confirm(struct can *can);
bool can_saw_damage(struct can *can);

#endif
