/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_MIX_BASE_H
#define LEDBUS_MIX_BASE_H

#include <linux/list.h>
#include <ledbus/ledbus.h>

struct ledbus_chip_priv;
struct ledbus_led;

enum ledbus_led_request_kind {
	LEDBUS_LED_SET,
	LEDBUS_LED_FADE,
	LEDBUS_LED_BLINK,
	LEDBUS_LED_PATTERN,
};

/**
 * struct ledbus_led_request - how an LED is to show its wanted levels
 * @kind: at once, or by which animation
 * @ms: a fade's duration, or a blink's time on
 * @off_ms: a blink's time off
 * @host_only: the chip is not to play it
 * @start_at: when a blink or a pattern that the host plays begins; 0 is when it is taken
 */
struct ledbus_led_request {
	enum ledbus_led_request_kind kind;
	u32 ms;
	u32 off_ms;
	bool host_only;
	ktime_t start_at;
};

/* The values of an LED's engine_choice */
enum ledbus_engine {
	LEDBUS_ENGINE_AUTO,
	LEDBUS_ENGINE_HOST,
	LEDBUS_ENGINE_CHIP,
};

/**
 * struct ledbus_base_led - what users ask of one LED
 * @request: the latest request
 * @triggered: the last brightness came from a trigger
 * @engine: its attribute engine_choice
 * @start_at: its attribute start_time_ns
 */
struct ledbus_base_led {
	struct ledbus_led_request request;
	bool triggered;
	enum ledbus_engine engine;
	ktime_t start_at;
};

/**
 * struct ledbus_base_chip - what users ask of one chip
 * @wanted: the levels that users have set
 * @changed: the channels of @wanted that the worker has not taken
 * @set_by_brightness: those of them that were not set by a frame
 * @needs_animation: those of them whose LEDs are to fade, blink or play a pattern
 * @fade_origin: the level that was set just before a fade, and was never taken
 * @fade_origin_valid: the channels that have one
 * @node: in &ledbus_base.changed while @changed is not empty
 */
struct ledbus_base_chip {
	u16 wanted[LEDBUS_MAX_CHANNELS];
	u32 changed;
	u32 set_by_brightness;
	u32 needs_animation;
	u16 fade_origin[LEDBUS_MAX_CHANNELS];
	u32 fade_origin_valid;
	struct list_head node;
};

/**
 * struct ledbus_base - the levels that users have set on a bus
 * @changed: the chips with levels that the worker has not taken
 * @frame_waiting: some of those levels came in a frame
 * @urgent: a brightness was written after that frame, or a layer has changed
 *
 * The bus's lock protects this struct and the two above.
 */
struct ledbus_base {
	struct list_head changed;
	bool frame_waiting;
	bool urgent;
};

u16 ledbus_led_level(const struct ledbus_led *led, unsigned int color, unsigned int brightness);

/* These need the bus's lock. */
void ledbus_base_set_led(struct ledbus_led *led, unsigned int brightness);
void ledbus_base_set_chip(struct ledbus_chip_priv *cp, const u16 *levels);
void ledbus_base_update_class(struct ledbus_led *led);
void ledbus_base_mark_taken(struct ledbus_chip_priv *cp, u32 channels);

#endif
