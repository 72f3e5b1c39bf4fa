// SPDX-License-Identifier: GPL-2.0
/*
 * Starting and stopping the effects of a chip's own engine. An effect pauses while
 * a layer covers one of its channels, and ends when its light would be scaled.
 *
 * Throughout, a chip of NULL means the effect of the bus, which spans all chips.
 */
#include "core/bus.h"

#define for_each_chip_of_effect(cp, bus, chip)					\
	for (cp = to_chip_priv((chip) ?: (bus)->chips[0]); cp;			\
	     cp = (chip) ? NULL : ledbus_chip_at(to_bus_priv(bus), cp->chip.index + 1))

static struct ledbus_effect_slot *ledbus_slot(struct ledbus *bus, struct ledbus_chip *chip)
{
	return chip ? &to_chip_priv(chip)->hw_effect : &to_bus_priv(bus)->hw_effect;
}

static void ledbus_publish_effect(struct ledbus *bus, struct ledbus_chip *chip,
				  const struct ledbus_effect_call *call)
{
	spin_lock_irq(&to_bus_priv(bus)->lock);
	ledbus_slot(bus, chip)->call = *call;
	spin_unlock_irq(&to_bus_priv(bus)->lock);
	sysfs_notify(chip ? &chip->dev.kobj : &bus->dev.kobj, NULL, "effect");
}

/**
 * ledbus_hw_effect_done() - tell that a hw_effect has ended by itself
 * @bus: its bus
 * @chip: its chip, or NULL for a hw_effect of the bus
 *
 * The effect attribute reads "none" from now, and wakes poll().
 */
void ledbus_hw_effect_done(struct ledbus *bus, struct ledbus_chip *chip)
{
	ledbus_assert_worker(bus);

	if (!ledbus_slot(bus, chip)->paused)
		ledbus_publish_effect(bus, chip, &(struct ledbus_effect_call){});
}
EXPORT_SYMBOL_GPL(ledbus_hw_effect_done);

static bool ledbus_effect_is_scaled(struct ledbus *bus, struct ledbus_chip *chip)
{
	struct ledbus_chip_priv *cp;

	for_each_chip_of_effect(cp, bus, chip)
		if (ledbus_scaled_channels(cp))
			return true;
	return false;
}

static bool ledbus_effect_is_covered(struct ledbus *bus, struct ledbus_chip *chip)
{
	bool paused = ledbus_slot(bus, chip)->paused;
	struct ledbus_chip_priv *cp;

	for_each_chip_of_effect(cp, bus, chip)
		if (ledbus_covered_channels(cp) &
		    (paused ? cp->hw_effect.channels : cp->levels.claimed))
			return true;
	return false;
}

static void ledbus_stop_effect(struct ledbus *bus, struct ledbus_chip *chip)
{
	struct ledbus_effect_slot *slot = ledbus_slot(bus, chip);

	if (slot->call.effect && !slot->paused)
		slot->call.effect->stop(bus, chip);
	slot->paused = false;
}

/* Replaces an effect, or ends it if @call has none. Returns the reason for a refusal. */
const char *ledbus_set_hw_effect(struct ledbus *bus, struct ledbus_chip *chip,
				 struct ledbus_effect_call *call)
{
	struct ledbus_effect_slot *slot = ledbus_slot(bus, chip);
	struct ledbus_chip_priv *cp;
	const char *refusal;
	bool covered = false;

	if (call->effect && ledbus_effect_is_scaled(bus, chip))
		return "a chip's effect cannot be scaled; gain, dimmer and derating must be 1000";

	for_each_chip_of_effect(cp, bus, chip)
		covered |= ledbus_covered_channels(cp);

	if (call->effect && !covered) {
		refusal = call->effect->run(bus, chip, call->args);
		if (refusal)
			return refusal;
		slot->paused = false;
	} else {
		/* Only running it would tell its channels, so it waits for all of them. */
		ledbus_stop_effect(bus, chip);
		slot->paused = call->effect;
		for_each_chip_of_effect(cp, bus, chip)
			cp->hw_effect.channels = cp->chip.used;
	}

	ledbus_publish_effect(bus, chip, call);
	return NULL;
}

static void ledbus_review_effect(struct ledbus *bus, struct ledbus_chip *chip)
{
	struct ledbus_effect_slot *slot = ledbus_slot(bus, chip);
	struct ledbus_effect_call call = slot->call;
	const char *ended_by = NULL;
	struct ledbus_chip_priv *cp;

	if (!call.effect)
		return;

	if (ledbus_effect_is_scaled(bus, chip)) {
		ledbus_stop_effect(bus, chip);
		ended_by = "gain, dimmer or derating has dropped below 1000";
	} else if (ledbus_effect_is_covered(bus, chip) == slot->paused) {
		return;
	} else if (slot->paused) {
		slot->paused = false;
		ended_by = call.effect->run(bus, chip, call.args);
	} else {
		for_each_chip_of_effect(cp, bus, chip)
			cp->hw_effect.channels = cp->levels.claimed;
		slot->paused = true;
		call.effect->stop(bus, chip);
	}

	if (ended_by) {
		dev_info_ratelimited(chip ? &chip->dev : &bus->dev, "effect ended: %s\n", ended_by);
		ledbus_hw_effect_done(bus, chip);
	}
	ledbus_serve_watchdogs(bus);
}

/* Pauses, resumes or ends the effects, if a cover or a factor has changed. */
void ledbus_review_hw_effects(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip *chip;

	if (!bp->hw_effect.stale)
		return;
	bp->hw_effect.stale = false;

	ledbus_review_effect(&bp->bus, NULL);
	ledbus_for_each_chip(chip, &bp->bus)
		ledbus_review_effect(&bp->bus, chip);
}
