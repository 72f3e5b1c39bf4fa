/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the kernel tells of a CAN interface's controller, through netlink.
 */
#ifndef TOOL_SCAN_CAN_CONTROLLER_H
#define TOOL_SCAN_CAN_CONTROLLER_H

#include <linux/can/netlink.h>

/**
 * struct can_controller - a controller; what its driver does not tell is 0
 * @state: an enum can_state
 * @clock: its clock
 * @mode: its modes
 * @timing: its nominal bit timing
 * @limits: what that timing can be
 * @errors: its error counters
 */
struct can_controller {
	__u32 state;
	struct can_clock clock;
	struct can_ctrlmode mode;
	struct can_bittiming timing;
	struct can_bittiming_const limits;
	struct can_berr_counter errors;
};

struct can_controller can_controller_read(const char *interface);

#endif
