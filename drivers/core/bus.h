/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core's side of a bus and of a chip. Each member belongs to the part of
 * the core that declares its type. It is the worker's, unless that part's
 * header says that the bus's lock protects it.
 */
#ifndef LEDBUS_CORE_BUS_H
#define LEDBUS_CORE_BUS_H

#include <linux/atomic.h>
#include <linux/lockdep.h>
#include <linux/sched.h>
#include <linux/spinlock.h>
#include <ledbus/ledbus.h>

#include "core/export.h"
#include "core/mix/base.h"
#include "core/worker/animate.h"
#include "core/worker/cover.h"
#include "core/worker/derating.h"
#include "core/worker/diagnose.h"
#include "core/worker/hw-effect.h"
#include "core/worker/levels.h"
#include "core/worker/mode.h"
#include "core/worker/poll.h"
#include "core/worker/reconnect.h"
#include "core/worker/recover.h"
#include "core/worker/request.h"
#include "core/worker/send.h"
#include "core/worker/status.h"
#include "core/worker/supply.h"
#include "core/worker/sync.h"
#include "core/worker/thermistor.h"
#include "core/worker/watchdog.h"
#include "core/worker/worker.h"

#define LEDBUS_MAX_BUSES	256

struct ledbus_fault_line;

struct ledbus_chip_priv {
	struct ledbus_chip chip;

	/* Fixed at probe: each channel's LED or NULL, and the channels that stay lit */
	struct ledbus_led *leds[LEDBUS_MAX_CHANNELS];
	u32 lit_in_suspend;
	u32 lit_in_shutdown;

	struct ledbus_base_chip base;
	struct ledbus_taken taken;
	struct ledbus_animate_chip animate;
	struct ledbus_effect_slot hw_effect;
	struct ledbus_levels_chip levels;
	struct ledbus_sync_chip sync;
	struct ledbus_poll_chip poll;
	struct ledbus_watchdog_chip watchdog;
	struct ledbus_history history;
	struct ledbus_diagnosis diagnosis;
	struct ledbus_status status;
	struct ledbus_thermistors thermistors;
	struct ledbus_fault_line *fault_line;
};

struct ledbus_bus_priv {
	struct ledbus bus;
	int id;	/* the N of ledbusN */
	atomic64_t counters[LEDBUS_COUNTERS];

	/* Protects what users and the worker share. Triggers take it from interrupts. */
	spinlock_t lock;

	struct ledbus_inbox inbox;
	struct ledbus_base base;
	struct ledbus_mixer mixer;
	struct ledbus_worker worker;
	struct ledbus_mode_state mode;
	struct ledbus_animate animate;
	struct ledbus_effect_slot hw_effect;
	struct ledbus_levels levels;
	struct ledbus_derating derating;
	struct ledbus_sync sync;
	struct ledbus_poll poll;
	struct ledbus_watchdog watchdog;
	struct ledbus_reconnect reconnect;
	struct ledbus_supplies supplies;
	struct ledbus_fault_line *fault_line;
};

#define to_bus_priv(b)	container_of(b, struct ledbus_bus_priv, bus)
#define to_chip_priv(c)	container_of(c, struct ledbus_chip_priv, chip)

static inline struct ledbus_bus_priv *bus_of(const struct ledbus_chip_priv *cp)
{
	return to_bus_priv(cp->chip.bus);
}

static inline const struct ledbus_ops *ops_of(const struct ledbus_chip_priv *cp)
{
	return cp->chip.bus->type->ops;
}

static inline struct ledbus_chip_priv *ledbus_chip_at(const struct ledbus_bus_priv *bp,
						      unsigned int index)
{
	return index < bp->bus.chip_count ? to_chip_priv(bp->bus.chips[index]) : NULL;
}

#define for_each_chip_priv(cp, bp) \
	for (cp = ledbus_chip_at(bp, 0); cp; cp = ledbus_chip_at(bp, cp->chip.index + 1))

/* Until the worker is started, probe does its job. */
static inline void ledbus_assert_worker(const struct ledbus *bus)
{
	lockdep_assert(!READ_ONCE(to_bus_priv(bus)->worker.thread) ||
		       READ_ONCE(to_bus_priv(bus)->worker.thread) == current);
}

/* Has the worker look at its inbox. */
static inline void ledbus_kick(struct ledbus_bus_priv *bp)
{
	lockdep_assert_held(&bp->lock);

	if (!bp->inbox.kicked) {
		WRITE_ONCE(bp->inbox.kicked, true);
		wake_up(&bp->inbox.work);
	}
}

#endif
