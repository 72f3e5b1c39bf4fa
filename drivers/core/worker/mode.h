/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_MODE_H
#define LEDBUS_WORKER_MODE_H

#include <ledbus/ledbus.h>

struct ledbus_bus_priv;

/* What a bus is to do. Users can ask for the first three. */
enum ledbus_mode {
	LEDBUS_MODE_RUN,
	LEDBUS_MODE_LIMP_HOME,
	LEDBUS_MODE_STANDBY,
	LEDBUS_MODE_SUSPEND,
	LEDBUS_MODE_SHUTDOWN,
};

/**
 * enum ledbus_mode_phase - how far a bus has come in its mode
 * @LEDBUS_SETTLING: chips are being started, sent the mode's levels, or parked.
 *	Entered from any phase when the mode changes or the system resumes, and
 *	from @LEDBUS_SETTLED when a chip starts and has to be parked.
 * @LEDBUS_SETTLED: every chip that answers has followed the mode
 * @LEDBUS_SILENT: as @LEDBUS_SETTLED, and chips are parked that traffic would
 *	wake. No chip is started.
 */
enum ledbus_mode_phase {
	LEDBUS_SETTLING,
	LEDBUS_SETTLED,
	LEDBUS_SILENT,
};

/**
 * struct ledbus_mode_state - the mode of a bus
 * @target: the mode that the bus is in, or on its way to
 * @phase: how far it has come
 * @ticket: the value of &ledbus_inbox.mode_asked that @target answers
 * @base_limps: the deadman has tripped, and the bus runs on only to show its layers
 * @layers_until: it does so until then, even though nothing is covered
 * @keep_awake: how many callers need the chips to stay unparked
 */
struct ledbus_mode_state {
	enum ledbus_mode target;
	enum ledbus_mode_phase phase;
	u64 ticket;
	bool base_limps;
	ktime_t layers_until;
	unsigned int keep_awake;
};

void ledbus_set_mode_phase(struct ledbus_bus_priv *bp, enum ledbus_mode_phase phase);
enum ledbus_chip_state ledbus_live_state(const struct ledbus_bus_priv *bp);
ktime_t ledbus_follow_mode(struct ledbus_bus_priv *bp);
void ledbus_restart_all(struct ledbus_bus_priv *bp);
bool ledbus_serve_mode(struct ledbus_bus_priv *bp);

#endif
