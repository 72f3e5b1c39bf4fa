/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_RECOVER_H
#define LEDBUS_WORKER_RECOVER_H

#include <linux/ratelimit_types.h>
#include <linux/types.h>

struct ledbus_chip_priv;

/**
 * struct ledbus_history - how a chip has fared
 * @error_score: grows with each failed operation, and is 0 after a good one
 * @failed_starts: how many starts in a row have failed
 * @ever_started: a start has succeeded since probe
 * @lost: it failed while it ran, so its next start counts as a recovery
 * @offline_logged: it has been given up, and no start has succeeded since
 * @log: limits the messages about it
 */
struct ledbus_history {
	unsigned int error_score;
	unsigned int failed_starts;
	bool ever_started;
	bool lost;
	bool offline_logged;
	struct ratelimit_state log;
};

void ledbus_give_up(struct ledbus_chip_priv *cp, int error);
void ledbus_handle_result(struct ledbus_chip_priv *cp, int error);

#endif
