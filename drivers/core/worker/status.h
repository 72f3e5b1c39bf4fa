/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_WORKER_STATUS_H
#define LEDBUS_WORKER_STATUS_H

#include <linux/workqueue.h>
#include <ledbus/ledbus.h>

struct ledbus_chip_priv;
struct ledbus_led;

/* The bit after the last LED fault. It is not a fault, and is never latched. */
#define LEDBUS_UNCHECKED	BIT(LEDBUS_LED_FAULTS)

/* The values of a chip's state attribute */
enum ledbus_visible_state {
	LEDBUS_OFFLINE,
	LEDBUS_ONLINE,
	LEDBUS_LIMP_HOME,
	LEDBUS_STANDBY,
};

/**
 * struct ledbus_events - changes that user space has not been told of
 * @state: the chip's state changed
 * @faults: the chip's faults changed, present or latched
 * @derating: the bus's derating changed. Its first chip carries this.
 * @leds: the channels whose LEDs' faults changed
 * @coverage: the channels whose LEDs went between "none" and "unchecked"
 */
struct ledbus_events {
	bool state;
	bool faults;
	bool derating;
	u32 leds;
	u32 coverage;
};

/**
 * struct ledbus_status_led - what users read about an LED, under the bus's lock
 * @faults: what is wrong now
 * @latched: what has been wrong since users cleared it
 * @verdict: the last value of @faults other than %LEDBUS_UNCHECKED, if there was one
 */
struct ledbus_status_led {
	u8 faults;
	u8 latched;
	u8 verdict;
};

/**
 * struct ledbus_status - what users read about a chip, under the bus's lock
 * @state: its state attribute
 * @faults: what is wrong now
 * @latched: what has been wrong since users cleared it
 * @pending_events: for @notify to deliver
 * @notify: tells user space. That can block, so the worker does not do it.
 */
struct ledbus_status {
	enum ledbus_visible_state state;
	u32 faults;
	u32 latched;
	struct ledbus_events pending_events;
	struct work_struct notify;
};

/* These need the bus's lock. */
void ledbus_status_notify(struct ledbus_chip_priv *cp);
void ledbus_status_set_led(struct ledbus_led *led, u8 faults, u8 latched);
void ledbus_status_set_chip(struct ledbus_chip_priv *cp, u32 faults, u32 latched);

#endif
