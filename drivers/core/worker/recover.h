/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_RECOVER_H
#define LEDBUS_WORKER_RECOVER_H

#include <linux/ktime.h>
#include <linux/ratelimit_types.h>
#include <linux/types.h>

struct ledbus_chip_priv;

/**
 * struct ledbus_history - how a chip has fared
 * @error_score: grows with each failed operation, and is 0 after a good one
 * @failed_starts: how many starts in a row have failed
 * @started_at: when a start last succeeded
 * @short_runs: how many times in a row it was reset or lost soon after a start
 * @ever_started: a start has succeeded since probe
 * @reset_expected: the host has had its supply off since the last start
 * @unreachable: it has been given up, or its link is down. Any context may read this.
 * @lost: it failed while it ran, so its next start counts as a recovery
 * @offline_logged: it has been given up, and no start has succeeded since
 * @log: limits the messages about it
 */
struct ledbus_history {
	unsigned int error_score;
	unsigned int failed_starts;
	ktime_t started_at;
	unsigned int short_runs;
	bool ever_started;
	bool reset_expected;
	bool unreachable;
	bool lost;
	bool offline_logged;
	struct ratelimit_state log;
};

bool ledbus_is_flapping(const struct ledbus_chip_priv *cp);
bool ledbus_may_hear(const struct ledbus_chip_priv *cp);
void ledbus_give_up(struct ledbus_chip_priv *cp, int error);
void ledbus_handle_result(struct ledbus_chip_priv *cp, int error);

#endif
