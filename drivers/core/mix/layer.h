/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_MIX_LAYER_H
#define LEDBUS_MIX_LAYER_H

#include <linux/bitmap.h>
#include <linux/list.h>
#include <ledbus/ledbus.h>
#include <uapi/linux/ledbus.h>

/**
 * struct ledbus_layer - levels that lie above the base
 * @node: in &ledbus_layers.list
 * @config: its name, priority, timeout and flags
 * @serial: tells which of two layers was made last
 * @pid: the process that made it, or NULL
 * @levels: one frame, with %LEDBUS_LEVEL_UNCOVERED where it has no level
 * @frame: the frame that waits to be applied to @levels
 * @waiting: there is one
 * @frame_at: when the last one was applied
 * @fill: for a group: fills in @frame for a time, and returns when it will differ
 * @fill_at: that time
 */
struct ledbus_layer {
	struct list_head node;
	struct ledbus_layer_config config;
	u64 serial;
	struct pid *pid;
	u16 *levels;
	u16 *frame;
	bool waiting;
	ktime_t frame_at;
	ktime_t (*fill)(struct ledbus_layer *layer, ktime_t now);
	ktime_t fill_at;
};

/**
 * struct ledbus_layers - the layers of a bus
 * @list: highest first
 * @chips: how many chips the bus has
 * @channels: how many channels each has
 * @stale: the chips on which a layer has changed since they were last mixed
 * @order: the same chips, in the order in which they became stale
 * @stale_count: how many they are
 */
struct ledbus_layers {
	struct list_head list;
	unsigned int chips;
	unsigned int channels;
	DECLARE_BITMAP(stale, LEDBUS_MAX_CHIPS);
	u8 order[LEDBUS_MAX_CHIPS];
	unsigned int stale_count;
};

/**
 * struct ledbus_cover - what all layers together make of one chip
 * @channels: those that are covered
 * @no_dimmer: those of them that the dimmer does not act on
 * @no_gain: those of them that gain does not act on
 * @levels: their levels
 */
struct ledbus_cover {
	u32 channels;
	u32 no_dimmer;
	u32 no_gain;
	u16 levels[LEDBUS_MAX_CHANNELS];
};

int ledbus_layer_init(struct ledbus_layer *layer, unsigned int frame_length);
void ledbus_layer_destroy(struct ledbus_layer *layer);
u64 ledbus_layer_serial(void);

void ledbus_layers_add(struct ledbus_layers *layers, struct ledbus_layer *layer);
void ledbus_layers_remove(struct ledbus_layers *layers, struct ledbus_layer *layer);
void ledbus_layer_read(const struct ledbus_layers *layers, const struct ledbus_layer *layer,
		       u16 *frame);
ktime_t ledbus_layers_update(struct ledbus_layers *layers, ktime_t now, ktime_t thawed_at);
void ledbus_layers_mix(struct ledbus_layers *layers, unsigned int chip, struct ledbus_cover *cover);

#endif
