/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_SUPPLY_H
#define LEDBUS_WORKER_SUPPLY_H

#include <linux/ktime.h>
#include <linux/list.h>

struct ledbus_bus_priv;

/* In the order in which they are switched on */
enum ledbus_supply_kind {
	LEDBUS_SUPPLY_TRANSCEIVER,
	LEDBUS_SUPPLY_CHIP,
	LEDBUS_SUPPLY_ENABLE,
	LEDBUS_SUPPLY_LEDS,
	LEDBUS_SUPPLY_KINDS
};

/**
 * struct ledbus_supplies - the supplies and enable lines of a bus and its chips
 * @lists: those of each kind
 * @on: a bit for each kind that the worker has switched on
 * @leds_on_at: since when the LEDs have had current; KTIME_MAX while they have none
 */
struct ledbus_supplies {
	struct list_head lists[LEDBUS_SUPPLY_KINDS];
	unsigned int on;
	ktime_t leds_on_at;
};

int ledbus_describe_supplies(struct ledbus_bus_priv *bp);
void ledbus_put_supplies(struct ledbus_bus_priv *bp);

int ledbus_power_up(struct ledbus_bus_priv *bp);
void ledbus_power_down(struct ledbus_bus_priv *bp);
void ledbus_power_leds(struct ledbus_bus_priv *bp, bool on);

#endif
