// SPDX-License-Identifier: GPL-2.0
/*
 * Layers. On each channel the highest layer that covers it shows; among layers of
 * one priority, the one that was made last.
 *
 * A change only marks its chips as stale, and those alone are mixed again. The
 * caller provides the locking and the time.
 */
#include <linux/atomic.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "core/export.h"
#include "core/mix/layer.h"

/* Gives a zeroed layer its frames. It covers nothing. */
int ledbus_layer_init(struct ledbus_layer *layer, unsigned int frame_length)
{
	layer->levels = kvmalloc_array(2 * frame_length, sizeof(u16), GFP_KERNEL_ACCOUNT);
	if (!layer->levels)
		return -ENOMEM;

	memset16(layer->levels, LEDBUS_LEVEL_UNCOVERED, 2 * frame_length);
	layer->frame = layer->levels + frame_length;
	layer->frame_at = KTIME_MAX;
	layer->fill_at = KTIME_MAX;
	return 0;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_layer_init);

void ledbus_layer_destroy(struct ledbus_layer *layer)
{
	kvfree(layer->levels);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_layer_destroy);

u64 ledbus_layer_serial(void)
{
	static atomic64_t last;

	return atomic64_inc_return(&last);
}

static void ledbus_mark_stale(struct ledbus_layers *layers, unsigned int place)
{
	unsigned int chip = place / layers->channels;

	if (!__test_and_set_bit(chip, layers->stale))
		layers->order[layers->stale_count++] = chip;
}

static void ledbus_mark_covered_stale(struct ledbus_layers *layers,
				      const struct ledbus_layer *layer)
{
	unsigned int place;

	for (place = 0; place < layers->chips * layers->channels; place++)
		if (layer->levels[place] != LEDBUS_LEVEL_UNCOVERED)
			ledbus_mark_stale(layers, place);
}

static unsigned int ledbus_rank(const struct ledbus_layer *layer)
{
	if (layer->config.flags & LEDBUS_LAYER_TEST)
		return LEDBUS_MAX_PRIORITY + layer->config.priority;
	return layer->config.priority;
}

void ledbus_layers_add(struct ledbus_layers *layers, struct ledbus_layer *layer)
{
	struct ledbus_layer *below;

	list_for_each_entry(below, &layers->list, node)
		if (ledbus_rank(below) < ledbus_rank(layer) ||
		    (ledbus_rank(below) == ledbus_rank(layer) && below->serial < layer->serial))
			break;

	list_add_tail(&layer->node, &below->node);
	ledbus_mark_covered_stale(layers, layer);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_layers_add);

void ledbus_layers_remove(struct ledbus_layers *layers, struct ledbus_layer *layer)
{
	list_del(&layer->node);
	ledbus_mark_covered_stale(layers, layer);
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_layers_remove);

static void ledbus_set_expired(struct ledbus_layers *layers, struct ledbus_layer *layer,
			       bool expired)
{
	if (expired == !!(layer->config.flags & LEDBUS_LAYER_EXPIRED))
		return;

	layer->config.flags ^= LEDBUS_LAYER_EXPIRED;
	ledbus_mark_covered_stale(layers, layer);
}

static void ledbus_apply_frame(struct ledbus_layers *layers, struct ledbus_layer *layer)
{
	unsigned int place;

	for (place = 0; place < layers->chips * layers->channels; place++) {
		u16 level = layer->frame[place];

		if (level != LEDBUS_LEVEL_UNCHANGED && level != layer->levels[place]) {
			layer->levels[place] = level;
			ledbus_mark_stale(layers, place);
		}
	}
}

/* Fills @frame with a layer's levels, as they will be after a program's waiting frame. */
void ledbus_layer_read(const struct ledbus_layers *layers, const struct ledbus_layer *layer,
		       u16 *frame)
{
	bool has_frame = !layer->fill && layer->waiting;
	unsigned int place;

	for (place = 0; place < layers->chips * layers->channels; place++) {
		frame[place] = layer->levels[place];
		if (has_frame && layer->frame[place] != LEDBUS_LEVEL_UNCHANGED)
			frame[place] = layer->frame[place];
	}
}

/* Returns when the layer will next change by itself. */
static ktime_t ledbus_update_layer(struct ledbus_layers *layers, struct ledbus_layer *layer,
				   ktime_t now, ktime_t thawed_at)
{
	ktime_t expires_at;

	if (READ_ONCE(layer->waiting) || layer->fill_at <= now) {
		/* Cleared first: a group sets it from any context, before fill() or after. */
		WRITE_ONCE(layer->waiting, false);
		if (layer->fill)
			layer->fill_at = layer->fill(layer, now);

		ledbus_apply_frame(layers, layer);
		ledbus_set_expired(layers, layer, false);
		layer->frame_at = now;
	}

	if (!layer->config.timeout_ms || layer->frame_at == KTIME_MAX || thawed_at == KTIME_MAX ||
	    layer->config.flags & LEDBUS_LAYER_EXPIRED)
		return layer->fill_at;

	expires_at = ktime_add_ms(max(layer->frame_at, thawed_at), layer->config.timeout_ms);
	if (expires_at > now)
		return expires_at;

	ledbus_set_expired(layers, layer, true);
	return KTIME_MAX;
}

/*
 * Applies the waiting frames and the timeouts, from the highest layer down. Time
 * before @thawed_at counts for no timeout. Returns when to call this again.
 */
ktime_t ledbus_layers_update(struct ledbus_layers *layers, ktime_t now, ktime_t thawed_at)
{
	struct ledbus_layer *layer;
	ktime_t next = KTIME_MAX;

	list_for_each_entry(layer, &layers->list, node)
		next = min(next, ledbus_update_layer(layers, layer, now, thawed_at));
	return next;
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_layers_update);

/* Works out the cover of one chip, which is then no longer stale. */
void ledbus_layers_mix(struct ledbus_layers *layers, unsigned int chip, struct ledbus_cover *cover)
{
	const struct ledbus_layer *layer;
	unsigned int channel;

	memset(cover, 0, sizeof(*cover));
	__clear_bit(chip, layers->stale);

	list_for_each_entry(layer, &layers->list, node) {
		const u16 *levels = layer->levels + chip * layers->channels;
		u32 flags = layer->config.flags, shown = 0;

		if (flags & LEDBUS_LAYER_EXPIRED)
			continue;

		for (channel = 0; channel < layers->channels; channel++) {
			if (levels[channel] == LEDBUS_LEVEL_UNCOVERED ||
			    cover->channels & BIT(channel))
				continue;

			cover->levels[channel] = levels[channel];
			shown |= BIT(channel);
		}

		cover->channels |= shown;
		if (flags & (LEDBUS_LAYER_NO_DIMMER | LEDBUS_LAYER_TEST))
			cover->no_dimmer |= shown;
		if (flags & LEDBUS_LAYER_TEST)
			cover->no_gain |= shown;
	}
}
EXPORT_SYMBOL_FOR_TESTS(ledbus_layers_mix);
