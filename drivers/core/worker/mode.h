/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_MODE_H
#define LEDBUS_WORKER_MODE_H

#include <linux/types.h>

/* What a bus is to do. Users can ask for the first three. */
enum ledbus_mode {
	LEDBUS_MODE_RUN,
	LEDBUS_MODE_LIMP_HOME,
	LEDBUS_MODE_STANDBY,
	LEDBUS_MODE_SUSPEND,
	LEDBUS_MODE_SHUTDOWN,
};

/**
 * struct ledbus_mode_state - the mode of a bus
 * @target: the mode that the bus is in, or on its way to
 * @ticket: the value of &ledbus_inbox.mode_asked that @target answers
 * @host_stays: the system was to run when @target was taken
 * @settling: some chips have yet to follow @target
 * @asleep: the wire is to stay silent
 */
struct ledbus_mode_state {
	enum ledbus_mode target;
	u64 ticket;
	bool host_stays;
	bool settling;
	bool asleep;
};

#endif
