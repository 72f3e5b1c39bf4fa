// SPDX-License-Identifier: GPL-2.0
/*
 * Putting what overrides the base into effect: layers, light and the deadman.
 * None of them can act on what a chip plays by itself, so that has to give way.
 */
#include "core/bus.h"

static bool ledbus_curve_changed(const struct ledbus_bus_priv *bp)
{
	return bp->mixer.ratio_ppm != ledbus_curve_of(&bp->bus).ratio_ppm;
}

ktime_t ledbus_layers_due(struct ledbus_bus_priv *bp)
{
	if (READ_ONCE(bp->mixer.changed) || ledbus_curve_changed(bp))
		return 0;

	/* In the deadman's limp-home, a group that turns on has to be noticed. */
	if (ledbus_is_live(&bp->bus) ||
	    (bp->mode.target == LEDBUS_MODE_LIMP_HOME && READ_ONCE(bp->inbox.deadman_tripped)))
		return bp->mixer.due_at;
	return KTIME_MAX;
}

static void ledbus_override_chip(struct ledbus_chip_priv *cp)
{
	ledbus_animate_on_host(cp, ledbus_overridden_channels(cp));
	ledbus_levels_refresh(cp);
}

/*
 * Takes the layers' changes. The chips of the highest layer are queued first.
 * Returns whether a program's frame was among them.
 */
bool ledbus_take_layers(struct ledbus_bus_priv *bp, ktime_t thawed_at)
{
	struct ledbus_mixer *mixer = &bp->mixer;
	struct ledbus_layers *layers = &mixer->layers;
	bool was_frame = mixer->frame_waiting;
	struct ledbus_layer *layer;
	unsigned int i;

	if (ledbus_curve_changed(bp)) {
		mixer->ratio_ppm = ledbus_curve_of(&bp->bus).ratio_ppm;
		list_for_each_entry(layer, &layers->list, node)
			if (layer->fill)
				layer->fill_at = 0;
		for (i = 0; i < bp->bus.chip_count; i++)
			ledbus_levels_refresh(ledbus_chip_at(bp, i));
	}

	mixer->frame_waiting = false;
	mixer->due_at = ledbus_layers_update(layers, ktime_get(), thawed_at);

	for (i = 0; i < layers->stale_count; i++) {
		struct ledbus_chip_priv *cp = ledbus_chip_at(bp, layers->order[i]);
		struct ledbus_cover *cover = &cp->levels.cover;

		mixer->covered_chips -= !!cover->channels;
		ledbus_layers_mix(layers, cp->chip.index, cover);
		cover->channels &= cp->chip.used;
		mixer->covered_chips += !!cover->channels;

		ledbus_override_chip(cp);
		bp->hw_effect.stale = true;
	}
	layers->stale_count = 0;
	return was_frame;
}

/* For a change of gain, dimmer, derating or the deadman's override */
void ledbus_apply_overrides(struct ledbus_bus_priv *bp)
{
	struct ledbus_chip_priv *cp;

	ledbus_assert_worker(&bp->bus);

	for_each_chip_priv(cp, bp)
		ledbus_override_chip(cp);
	bp->hw_effect.stale = true;
}

/* Fills @frame with the levels that @which, a LEDBUS_LEVELS_*, names. */
void ledbus_read_levels(struct ledbus_bus_priv *bp, unsigned int which, u16 *frame)
{
	unsigned int channel, channels = bp->bus.type->channels;
	struct ledbus_chip_priv *cp;

	for_each_chip_priv(cp, bp) {
		u32 claimed = ledbus_is_live(&bp->bus) ? cp->levels.claimed : 0;
		u16 *levels = frame + cp->chip.index * channels;

		for (channel = 0; channel < channels; channel++)
			levels[channel] = ledbus_mixed_level(cp, channel);
		if (which == LEDBUS_LEVELS_OUTPUT)
			memcpy(levels, cp->chip.levels, channels * sizeof(*levels));

		ledbus_animate_estimate(cp, levels);
		ledbus_take_each(channel, claimed)
			levels[channel] = LEDBUS_LEVEL_UNCHANGED;
	}
}
