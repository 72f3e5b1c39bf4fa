// SPDX-License-Identifier: GPL-2.0
/*
 * Programs that write frames to one bus take turns.
 *
 * A writer that finds no room joins a queue, whether it blocks, gets EAGAIN or
 * polls. When there is room, it is kept for the first in the queue, but only for
 * a short time, so a writer that does not come back cannot hold the others up.
 */
#include "core/user/device.h"

#define LEDBUS_TURN_MS	10
#define LEDBUS_IDLE_MS	1000

static void ledbus_writer_retry(struct work_struct *work)
{
	struct ledbus_writer *writer = container_of(work, struct ledbus_writer, retry.work);

	wake_up_all(&writer->device->bp.inbox.progress);
}

void ledbus_writer_init(struct ledbus_writer *writer, struct ledbus_bus_device *device)
{
	writer->device = device;
	INIT_LIST_HEAD(&writer->entry);
	INIT_DELAYED_WORK(&writer->retry, ledbus_writer_retry);
}

void ledbus_writer_destroy(struct ledbus_writer *writer)
{
	ledbus_writer_end_turn(writer);
	cancel_delayed_work_sync(&writer->retry);
	wake_up_all(&writer->device->bp.inbox.progress);
}

/* Returns the writer for which the room is kept, or NULL. */
static struct ledbus_writer *ledbus_first_writer(struct ledbus_turns *turns, ktime_t now)
{
	struct ledbus_writer *first;

	first = list_first_entry_or_null(&turns->queue, struct ledbus_writer, entry);
	if (first && turns->ends_at && now >= turns->ends_at) {
		first->idle_until = ktime_add_ms(now, LEDBUS_IDLE_MS);
		list_del_init(&first->entry);
		turns->ends_at = 0;
		first = list_first_entry_or_null(&turns->queue, struct ledbus_writer, entry);
	}

	if (first && !turns->ends_at)
		turns->ends_at = ktime_add_ms(now, LEDBUS_TURN_MS);
	return first;
}

/* Returns whether a writer may give a frame now. If not, it is woken when that may change. */
bool ledbus_writer_has_turn(struct ledbus_writer *writer, bool polling)
{
	struct ledbus_turns *turns = &writer->device->turns;
	struct ledbus_bus_priv *bp = &writer->device->bp;
	bool has_turn = false;
	ktime_t now = ktime_get();

	spin_lock_irq(&bp->lock);
	if (bp->inbox.closed) {
		has_turn = true;
	} else if (bp->base.frame_waiting) {
		turns->ends_at = 0;
	} else {
		struct ledbus_writer *first = ledbus_first_writer(turns, now);

		has_turn = !first || first == writer;
		if (!has_turn)
			schedule_delayed_work(&writer->retry, msecs_to_jiffies(LEDBUS_TURN_MS) + 1);
	}

	if (!has_turn && list_empty(&writer->entry) && !(polling && now < writer->idle_until))
		list_add_tail(&writer->entry, &turns->queue);
	spin_unlock_irq(&bp->lock);
	return has_turn;
}

void ledbus_writer_end_turn(struct ledbus_writer *writer)
{
	struct ledbus_turns *turns = &writer->device->turns;

	spin_lock_irq(&writer->device->bp.lock);
	if (list_is_first(&writer->entry, &turns->queue))
		turns->ends_at = 0;
	list_del_init(&writer->entry);
	spin_unlock_irq(&writer->device->bp.lock);
}
