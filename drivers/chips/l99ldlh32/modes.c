// SPDX-License-Identifier: GPL-2.0
/*
 * Waking the chips, parking them, and sending them to sleep.
 *
 * A chip that is dark in fail-safe falls back into standby 15 ms after it woke,
 * and a further wake frame does not extend that. So chips start in batches, one
 * for each wake frame.
 */
#include <linux/delay.h>

#include "chips/l99ldlh32/l99ldlh32.h"
#include "link/can.h"

/* t_WUP is 1 ms, and the frame may have to wait for the end of another. */
#define L99LDLH32_WAKE_US	1700
/* t_STARTUP is 650 us. */
#define L99LDLH32_INIT_US	1000
/* t_STDBY; assumption "awake-time" */
#define L99LDLH32_STANDBY_US	15000
/* A start may begin this long after waking, even on a slow host or after a failure. */
#define L99LDLH32_SHORT_BATCH_US	4000
/* The requests that take a dark chip into bus mode, and as many feeds between them */
#define L99LDLH32_ENTRY_REQUESTS	14
#define L99LDLH32_REQUEST_US		240
/* The longest that a feed waits while chips wake */
#define L99LDLH32_NAP_US	250

/* Sends a wake frame, unless the chips that the last one woke may still be up. */
int l99ldlh32_prepare(struct ledbus *bus)
{
	const struct l99ldlh32_frame *wake = &l99ldlh32_wake_frame;
	struct l99ldlh32_bus *wire = bus->priv;
	ktime_t began = ktime_get();
	int error;

	if (began < wire->asleep_at)
		return ledbus_can_check(bus);

	/* A sync frame that is still due would block the wake frame if nobody is awake. */
	if (ledbus_can_is_heard(bus))
		l99ldlh32_sync(bus);

	/* The link copes if assumption "wake" or assumption "error-passive" is wrong. */
	error = ledbus_can_wake(bus, wake->id, wake->data, wake->len, L99LDLH32_ID_SYNC);
	if (error)
		return error;

	/* On a slow adapter the chips are already up when the echo comes. */
	wire->awake_at = max(ktime_add_us(began, L99LDLH32_WAKE_US), ktime_get());
	wire->asleep_at = ktime_add_us(wire->awake_at, L99LDLH32_STANDBY_US + L99LDLH32_INIT_US);
	return 0;
}

/* Returns 0 when the chip is sure to be awake for a while, if it has power. */
int l99ldlh32_wait_for_batch(struct ledbus_chip *chip)
{
	struct ledbus *bus = chip->bus;
	struct l99ldlh32_bus *wire = bus->priv;
	int request_us = L99LDLH32_REQUEST_US + ledbus_can_turnaround_us(bus);
	int batch_us = L99LDLH32_STANDBY_US - L99LDLH32_ENTRY_REQUESTS * request_us;
	int error;

	if (chip->stage || batch_us < L99LDLH32_SHORT_BATCH_US)
		batch_us = L99LDLH32_SHORT_BATCH_US;

	error = l99ldlh32_prepare(bus);
	if (error)
		return error;

	/* Wait here: the core might send a frame of levels that outlasts the batch. */
	while (ktime_get() < wire->awake_at) {
		usleep_range(L99LDLH32_NAP_US, L99LDLH32_NAP_US + 10);
		ledbus_serve_watchdogs(bus);
	}

	if (ktime_get() > ktime_add_us(wire->awake_at, batch_us))
		return ledbus_continue_start(chip, wire->asleep_at);
	return 0;
}

/*
 * Takes a chip through a reset into fail-safe. The write may go unanswered, and may
 * set RSTB (assumption "fail-safe-reset"), so the status after it is what counts.
 */
int l99ldlh32_reset(struct ledbus_chip *chip)
{
	struct l99ldlh32 *l99 = chip->priv;
	unsigned int try;
	int error;

	for (try = 0; try < L99LDLH32_TRIES; try++) {
		l99ldlh32_write_once(chip, L99LDLH32_CONFIG_4, 0);
		chip->answering = true;
		error = l99ldlh32_read_status(chip);
		if (error)
			return error;

		if (l99->status & L99LDLH32_FS) {
			l99->was_reset = false;
			return 0;
		}
	}
	return -EBADMSG;
}

/* Chips share their standby, and each wakes from it into fail-safe. */
static bool l99ldlh32_waking_overdrives(struct ledbus *bus)
{
	struct ledbus_chip *chip;

	ledbus_for_each_chip(chip, bus)
		if (l99ldlh32_fail_safe_overdrives(chip))
			return true;
	return false;
}

/* Holds back the next start, which would otherwise meet chips that are falling asleep. */
static void l99ldlh32_expect_standby(struct ledbus *bus, unsigned int within_us)
{
	struct l99ldlh32_bus *wire = bus->priv;

	wire->awake_at = 0;
	wire->asleep_at = ktime_add_us(ktime_get(), within_us + L99LDLH32_INIT_US);
}

int l99ldlh32_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	struct l99ldlh32 *l99 = chip->priv;
	int error;

	/* The watchdog cannot be stopped. */
	if (how == LEDBUS_PARK_RETAIN)
		return -EOPNOTSUPP;

	/* Staying dark in bus mode spares the LEDs, as long as the host feeds the watchdogs. */
	if (how == LEDBUS_PARK_STANDBY && !chip->bus->host_leaving &&
	    l99ldlh32_waking_overdrives(chip->bus))
		return -EOPNOTSUPP;

	/* Standby needs nothing here: l99ldlh32_sleep() follows for the whole wire. */
	if (how == LEDBUS_PARK_LIMP_HOME) {
		/* Bus mode shows the same levels, with currents that keep to their limits. */
		if (l99ldlh32_fail_safe_overdrives(chip))
			return -EOPNOTSUPP;

		error = l99ldlh32_finish(chip, l99ldlh32_reset(chip));
		if (error)
			return error;
		if (!l99->always_on)
			l99ldlh32_expect_standby(chip->bus, L99LDLH32_STANDBY_US);
	}

	l99->driving = false;
	l99->may_sleep = how == LEDBUS_PARK_STANDBY || !l99->always_on;
	return 0;
}

void l99ldlh32_sleep(struct ledbus *bus)
{
	if (!l99ldlh32_broadcast(bus, &l99ldlh32_sleep_frame))
		ledbus_can_drain(bus);
	l99ldlh32_expect_standby(bus, 0);
}
