/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_USER_TURN_H
#define LEDBUS_USER_TURN_H

#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/workqueue.h>

struct ledbus_bus_device;

/**
 * struct ledbus_turns - the writers that wait for room for a frame, under the bus's lock
 * @queue: in the order of their turns
 * @ends_at: when the first one loses its turn, or 0 while there is no room
 */
struct ledbus_turns {
	struct list_head queue;
	ktime_t ends_at;
};

/**
 * struct ledbus_writer - one open file's place among them
 * @device: its bus
 * @entry: in &ledbus_turns.queue while it waits
 * @idle_until: it has wasted a turn, so poll() gets it no other until then
 * @retry: wakes it when the turn of the writer before it runs out
 */
struct ledbus_writer {
	struct ledbus_bus_device *device;
	struct list_head entry;
	ktime_t idle_until;
	struct delayed_work retry;
};

void ledbus_writer_init(struct ledbus_writer *writer, struct ledbus_bus_device *device);
void ledbus_writer_destroy(struct ledbus_writer *writer);
bool ledbus_writer_has_turn(struct ledbus_writer *writer, bool polling);
void ledbus_writer_end_turn(struct ledbus_writer *writer);

#endif
