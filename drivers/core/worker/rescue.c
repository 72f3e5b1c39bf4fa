// SPDX-License-Identifier: GPL-2.0
/*
 * When to try the chips that are not running.
 *
 * They are tried in rounds, which back off and never take more than a twelfth
 * of the wire for long.
 */
#include "core/internal.h"

#define LEDBUS_ROUND_FIRST_MS	10
#define LEDBUS_ROUND_USUAL_MS	400
/* A chip has to be back within a second of getting power. */
#define LEDBUS_ROUND_LONGEST_MS	800
#define LEDBUS_ROUND_SHARE	12

void ledbus_rescue_now(struct ledbus_core *core)
{
	core->rescue.at = 0;
	core->rescue.backoff_ms = LEDBUS_ROUND_FIRST_MS;
}

/* As soon as the rounds' share of the wire allows */
void ledbus_rescue_soon(struct ledbus_core *core)
{
	core->rescue.at = min(core->rescue.at,
			      core->rescue.began + core->rescue.cost * LEDBUS_ROUND_SHARE);
}

/* Charges a failed attempt to the present round, and sets the time of the next. */
void ledbus_rescue_later(struct ledbus_core *core, ktime_t failed_since)
{
	ktime_t now = ktime_get();
	ktime_t pause;

	core->rescue.cost += now - failed_since;
	pause = clamp(core->rescue.cost * LEDBUS_ROUND_SHARE, ms_to_ktime(core->rescue.backoff_ms),
		      ms_to_ktime(LEDBUS_ROUND_LONGEST_MS));

	/* A round that was asked for meanwhile stands. */
	if (core->rescue.at)
		core->rescue.at = max(core->rescue.began + pause,
				      ktime_add_ms(now, LEDBUS_ROUND_FIRST_MS));
}

ktime_t ledbus_rescue_due(const struct ledbus_core *core)
{
	return core->rescue.starting || core->asleep ? KTIME_MAX : core->rescue.at;
}

static bool ledbus_needs_rescue(const struct ledbus_slot *slot)
{
	return !slot->chip.running && !slot->held;
}

bool ledbus_serve_rescue(struct ledbus_core *core)
{
	const struct ledbus_ops *ops = core->bus.type->ops;
	ktime_t now = ktime_get();
	struct ledbus_slot *slot;
	bool needed = false;
	int error;

	if (ledbus_rescue_due(core) > now)
		return false;

	core->rescue.at = KTIME_MAX;
	for_each_slot(slot, core)
		needed |= ledbus_needs_rescue(slot);
	if (!needed)
		return false;

	core->rescue.began = now;
	core->rescue.backoff_ms = min(core->rescue.backoff_ms * 2, LEDBUS_ROUND_USUAL_MS);

	error = ops->prepare ? ops->prepare(&core->bus) : 0;
	core->rescue.cost = ktime_get() - now;

	for_each_slot(slot, core) {
		if (!ledbus_needs_rescue(slot))
			continue;

		if (!error) {
			ledbus_begin_start(slot);
		} else {
			/* The link has said what is wrong, once for all its chips. */
			ledbus_set_state(slot, LEDBUS_OFFLINE);
			ledbus_rescue_later(core, ktime_get());
		}
	}
	return true;
}
