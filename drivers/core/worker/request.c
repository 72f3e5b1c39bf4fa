// SPDX-License-Identifier: GPL-2.0
/*
 * Calls that processes have the worker make for them.
 */
#include <linux/completion.h>

#include "core/internal.h"

struct ledbus_request {
	struct list_head node;
	struct ledbus_chip *chip;
	ledbus_call_fn fn;
	void *data;
	bool online;
	int result;
	struct completion done;
};

static int ledbus_submit(struct ledbus_request *request)
{
	struct ledbus_bus_priv *bp = to_bus_priv(request->chip->bus);

	init_completion(&request->done);

	spin_lock_irq(&bp->lock);
	if (bp->inbox.closed) {
		spin_unlock_irq(&bp->lock);
		return -ENODEV;
	}
	list_add_tail(&request->node, &bp->inbox.calls);
	ledbus_kick(bp);
	spin_unlock_irq(&bp->lock);

	wait_for_completion(&request->done);
	return request->result;
}

/**
 * ledbus_call() - run a function in the worker, and wait for it
 * @chip: the chip that it concerns
 * @fn: the function. Frames wait while it runs, so long work is better done in
 *	several calls; failing that, it calls ledbus_serve_watchdogs() often.
 * @data: passed on
 *
 * No signal ends the wait. On a busy wire many calls take seconds, so a loop that
 * can be abandoned checks signal_pending(), and then does not hold up a suspend.
 *
 * Return: what @fn returns, or -ENODEV once the bus is unbound.
 */
int ledbus_call(struct ledbus_chip *chip, ledbus_call_fn fn, void *data)
{
	struct ledbus_request request = { .chip = chip, .fn = fn, .data = data };

	return ledbus_submit(&request);
}
EXPORT_SYMBOL_GPL(ledbus_call);

/**
 * ledbus_call_online() - the same, for a function that needs the chip's answer
 * @chip: as for ledbus_call()
 * @fn: as for ledbus_call()
 * @data: as for ledbus_call()
 *
 * Return: as for ledbus_call(), or -EIO if the chip is offline or in standby.
 */
int ledbus_call_online(struct ledbus_chip *chip, ledbus_call_fn fn, void *data)
{
	struct ledbus_request request = { .chip = chip, .fn = fn, .data = data, .online = true };

	return ledbus_submit(&request);
}
EXPORT_SYMBOL_GPL(ledbus_call_online);

static struct ledbus_request *ledbus_next_request(struct ledbus_bus_priv *bp)
{
	struct ledbus_request *request;

	spin_lock_irq(&bp->lock);
	request = list_first_entry_or_null(&bp->inbox.calls, struct ledbus_request, node);
	if (request)
		list_del(&request->node);
	spin_unlock_irq(&bp->lock);
	return request;
}

bool ledbus_serve_request(struct ledbus_bus_priv *bp)
{
	struct ledbus_request *request = ledbus_next_request(bp);

	if (!request)
		return false;

	if (request->online && (to_chip_priv(request->chip)->status.state == LEDBUS_OFFLINE || bp->mode.asleep))
		request->result = -EIO;
	else
		request->result = request->fn(request->chip, request->data);

	complete(&request->done);
	return true;
}

/* Fails all that waits for the worker, and all that will ask for it. */
void ledbus_close(struct ledbus_bus_priv *bp)
{
	struct ledbus_request *request;

	spin_lock_irq(&bp->lock);
	bp->inbox.closed = true;
	spin_unlock_irq(&bp->lock);
	wake_up_all(&bp->inbox.progress);

	while ((request = ledbus_next_request(bp))) {
		request->result = -ENODEV;
		complete(&request->done);
	}
}
