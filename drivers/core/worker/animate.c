// SPDX-License-Identifier: GPL-2.0
/*
 * Running fades, blinks and patterns: on the chip if it will, and otherwise in
 * the worker, all in one frame a step.
 */
#include <linux/slab.h>

#include "core/internal.h"

/* 125 steps a second */
#define LEDBUS_STEP_MS	8

/**
 * ledbus_effect_on() - the effect that a chip plays on a channel
 * @chip: the chip
 * @channel: the channel
 *
 * Return: the effect, which all channels of a multicolor LED share, or NULL.
 */
struct ledbus_effect *ledbus_effect_on(struct ledbus_chip *chip, unsigned int channel)
{
	return chip->playing & BIT(channel) ? &to_slot(chip)->leds[channel]->effect : NULL;
}
EXPORT_SYMBOL_GPL(ledbus_effect_on);

/**
 * ledbus_effects_changed() - have send_levels() tell a chip its effects again
 * @chip: the chip
 */
void ledbus_effects_changed(struct ledbus_chip *chip)
{
	chip->effects_changed = true;
	ledbus_queue_levels(to_slot(chip));
}
EXPORT_SYMBOL_GPL(ledbus_effects_changed);

static bool ledbus_on_chip(const struct ledbus_led *led)
{
	return led->slot->chip.playing & led->mask;
}

static void ledbus_show_led(struct ledbus_led *led, const u16 *levels)
{
	unsigned int i;

	for (i = 0; i < led->effect.count; i++)
		ledbus_show(led->slot, led->effect.channels[i], levels[i]);
	ledbus_queue_levels(led->slot);
}

static void ledbus_gather(const struct ledbus_led *led, const u16 *by_channel, u16 *levels)
{
	unsigned int i;

	for (i = 0; i < led->effect.count; i++)
		levels[i] = by_channel[led->effect.channels[i]];
}

static void ledbus_step_by(struct ledbus_led *led, ktime_t when)
{
	struct ledbus_core *core = slot_core(led->slot);

	core->effects_at = min3(core->effects_at, when, ledbus_effect_end(&led->effect));
}

/* Offers an effect to the chip. Returns the reason if it stays with the worker. */
static const char *ledbus_offer(struct ledbus_led *led)
{
	struct ledbus_chip *chip = &led->slot->chip;
	const struct ledbus_ops *ops = slot_ops(led->slot);
	const char *refusal;

	if (!ops->plan_effect)
		return "the chip plays no effects";

	refusal = ops->plan_effect(chip, &led->effect);
	if (refusal)
		return refusal;

	WRITE_ONCE(chip->playing, chip->playing | led->mask);
	ledbus_effects_changed(chip);
	ledbus_step_by(led, KTIME_MAX);
	return NULL;
}

/* Takes an effect back from the chip, if it is there, and tells how far it has come. */
static void ledbus_recall(struct ledbus_led *led, u16 *levels)
{
	struct ledbus_chip *chip = &led->slot->chip;

	ledbus_effect_sample(&led->effect, ktime_get(), levels);
	if (!ledbus_on_chip(led))
		return;

	WRITE_ONCE(chip->playing, chip->playing & ~led->mask);
	slot_ops(led->slot)->drop_effect(chip, &led->effect, levels);
	chip->dirty |= led->mask;
	chip->effects_changed = true;
}

static void ledbus_enlist(struct ledbus_led *led, enum ledbus_effect_kind kind)
{
	led->effect.kind = kind;
	led->effect.started = ktime_get();
	WRITE_ONCE(led->slot->animated, led->slot->animated | led->mask);
	list_add_tail(&led->animated, &slot_core(led->slot)->animated);
}

/* Ends an LED's effect, and tells the levels that it has now. */
static void ledbus_halt(struct ledbus_led *led, u16 *levels)
{
	if (!led->effect.kind) {
		ledbus_gather(led, led->slot->shown, levels);
		return;
	}

	ledbus_recall(led, levels);
	led->effect.kind = LEDBUS_EFFECT_NONE;
	WRITE_ONCE(led->slot->animated, led->slot->animated & ~led->mask);
	list_del_init(&led->animated);
}

static void ledbus_begin_fade(struct ledbus_led *led)
{
	struct ledbus_effect *effect = &led->effect;

	ledbus_show_led(led, effect->from);
	effect->duration_ms = led->taken.ms;
	ledbus_enlist(led, LEDBUS_EFFECT_FADE);

	if (!ledbus_slot_driven(led->slot) || ledbus_offer(led))
		ledbus_step_by(led, ktime_add_ms(effect->started, LEDBUS_STEP_MS));
}

static const char *ledbus_begin_steps(struct ledbus_led *led, const struct led_pattern *steps,
				      unsigned int count, unsigned int repeat)
{
	struct ledbus_effect *effect = &led->effect;
	const char *refusal;
	unsigned int i;

	effect->steps = steps;
	effect->step_count = count;
	effect->repeat = repeat;
	effect->duration_ms = 0;
	for (i = 0; i < count; i++)
		effect->duration_ms += steps[i].delta_t;

	ledbus_enlist(led, LEDBUS_EFFECT_PATTERN);
	refusal = ledbus_offer(led);
	if (refusal) {
		ledbus_step_by(led, effect->started);
	} else if (!ledbus_is_live(led->slot->chip.bus)) {
		/* The chip would take it, and gets it when the bus runs again. */
		ledbus_recall(led, effect->from);
		ledbus_queue_levels(led->slot);
	}
	return refusal;
}

static void ledbus_begin_blink(struct ledbus_led *led)
{
	led->effect.full = 1;
	led->blink[0] = (struct led_pattern){ .brightness = 1, .delta_t = led->taken.ms };
	led->blink[1] = (struct led_pattern){ .brightness = 1 };
	led->blink[2] = (struct led_pattern){ .delta_t = led->taken.off_ms };
	led->blink[3] = (struct led_pattern){};
	ledbus_begin_steps(led, led->blink, ARRAY_SIZE(led->blink), 0);
}

static const char *ledbus_begin_pattern(struct ledbus_led *led,
					const struct ledbus_pattern *pattern)
{
	struct ledbus_effect *effect = &led->effect;
	unsigned int i;

	effect->full = led->mc.led_cdev.max_brightness;
	for (i = 0; i < effect->count; i++)
		effect->to[i] = ledbus_led_level(led, i, effect->full);
	return ledbus_begin_steps(led, pattern->steps, pattern->count, pattern->repeat);
}

/*
 * Acts on the wish that was taken for an LED. If it @jumped, the levels that it
 * shows were set just before the wish, and count rather than an older effect.
 */
void ledbus_animate(struct ledbus_led *led, bool jumped)
{
	struct ledbus_effect *effect = &led->effect;
	struct ledbus_slot *slot = led->slot;
	u16 present[LEDBUS_MAX_COLORS];
	size_t size = effect->count * sizeof(*present);

	ledbus_halt(led, present);
	if (jumped)
		ledbus_gather(led, slot->shown, present);
	memcpy(effect->from, present, size);
	ledbus_gather(led, slot->target, effect->to);

	if (led->taken.kind == LEDBUS_WISH_BLINK)
		ledbus_begin_blink(led);
	else if (led->taken.kind == LEDBUS_WISH_PATTERN && led->pattern)
		ledbus_begin_pattern(led, led->pattern);
	else if (led->taken.kind == LEDBUS_WISH_FADE && ledbus_is_live(slot->chip.bus) &&
		 memcmp(effect->from, effect->to, size))
		ledbus_begin_fade(led);
	else
		ledbus_show_led(led, effect->to);
}

/* Makes where a pattern has stopped the LED's brightness, unless a newer one waits. */
static void ledbus_rest(struct ledbus_led *led, const u16 *levels)
{
	struct led_classdev *cdev = &led->mc.led_cdev;
	struct ledbus_core *core = slot_core(led->slot);
	struct ledbus_slot *slot = led->slot;
	unsigned int i, brightness = 0;

	spin_lock_irq(&core->lock);
	if (led->wish.kind == LEDBUS_WISH_PATTERN) {
		led->wish.kind = LEDBUS_WISH_SET;
		for (i = 0; i < led->effect.count; i++) {
			slot->wanted[led->effect.channels[i]] = levels[i];
			if (led->effect.to[i])
				brightness = max(brightness,
						 levels[i] * led->effect.full / led->effect.to[i]);
		}
		cdev->brightness = min(brightness, cdev->max_brightness);
	}
	spin_unlock_irq(&core->lock);

	ledbus_show_led(led, levels);
}

/* On success the LED owns @pattern. Returns the reason for a refusal. */
const char *ledbus_pattern_begin(struct ledbus_led *led, struct ledbus_pattern *pattern)
{
	struct ledbus_core *core = slot_core(led->slot);
	struct led_classdev *cdev = &led->mc.led_cdev;
	u16 present[LEDBUS_MAX_COLORS], unused[LEDBUS_MAX_COLORS];
	const char *refusal;

	/* A brightness from before the pattern must not end it. */
	ledbus_take_latecomers(led->slot);

	ledbus_halt(led, present);
	ledbus_show_led(led, present);

	refusal = ledbus_begin_pattern(led, pattern);
	if (refusal) {
		ledbus_halt(led, unused);
		return refusal;
	}

	WRITE_ONCE(led->pattern, pattern);
	spin_lock_irq(&core->lock);
	led->wish.kind = LEDBUS_WISH_PATTERN;
	led->triggered = true;
	cdev->brightness = cdev->max_brightness;
	spin_unlock_irq(&core->lock);
	return NULL;
}

/* The LED stays where it is, as another pattern may follow. */
void ledbus_pattern_end(struct ledbus_led *led)
{
	struct ledbus_pattern *pattern = led->pattern;
	u16 levels[LEDBUS_MAX_COLORS];

	if (!pattern)
		return;

	if (led->effect.kind == LEDBUS_EFFECT_PATTERN && led->effect.steps == pattern->steps) {
		ledbus_halt(led, levels);
		ledbus_rest(led, levels);
	}
	WRITE_ONCE(led->pattern, NULL);
	kfree(pattern);
}

static void ledbus_finish(struct ledbus_led *led)
{
	bool fade = led->effect.kind == LEDBUS_EFFECT_FADE;
	u16 last[LEDBUS_MAX_COLORS], unused[LEDBUS_MAX_COLORS];

	ledbus_effect_sample(&led->effect, ledbus_effect_end(&led->effect), last);
	ledbus_halt(led, unused);
	if (fade)
		ledbus_show_led(led, last);
	else
		ledbus_rest(led, last);
}

void ledbus_animate_step(struct ledbus_core *core)
{
	struct ledbus_led *led, *next;
	u16 levels[LEDBUS_MAX_COLORS];
	ktime_t now = ktime_get();

	if (now < core->effects_at || !ledbus_is_live(&core->bus))
		return;

	core->effects_at = KTIME_MAX;
	list_for_each_entry_safe(led, next, &core->animated, animated) {
		ktime_t steady_until;

		if (ledbus_effect_end(&led->effect) <= now) {
			ledbus_finish(led);
		} else if (ledbus_on_chip(led)) {
			ledbus_step_by(led, KTIME_MAX);
		} else {
			steady_until = ledbus_effect_sample(&led->effect, now, levels);
			ledbus_show_led(led, levels);
			ledbus_step_by(led, steady_until > now ? steady_until :
						    ktime_add_ms(now, LEDBUS_STEP_MS));
		}
	}
}

/* A chip that is started again plays its patterns anew. The worker ends its fades. */
void ledbus_animate_restarted(struct ledbus_slot *slot)
{
	u32 channels = slot->chip.playing;
	struct ledbus_led *led;

	take_each_led(led, slot, channels) {
		struct ledbus_effect *effect = &led->effect;
		u16 present[LEDBUS_MAX_COLORS];
		ktime_t now = ktime_get();
		s64 left_ms = ktime_ms_delta(ledbus_effect_end(effect), now);

		if (effect->kind != LEDBUS_EFFECT_FADE)
			continue;

		ledbus_recall(led, present);
		memcpy(effect->from, present, effect->count * sizeof(*present));
		effect->duration_ms = max_t(s64, left_ms, 0);
		effect->started = now;
		ledbus_show_led(led, present);
		ledbus_step_by(led, now);
	}
	slot->chip.effects_changed = slot->chip.playing;
}

/* While a bus is not live its fades are over, and its patterns stand still. */
void ledbus_animate_pause(struct ledbus_core *core)
{
	struct ledbus_led *led, *next;
	u16 levels[LEDBUS_MAX_COLORS];

	list_for_each_entry_safe(led, next, &core->animated, animated) {
		if (led->effect.kind == LEDBUS_EFFECT_FADE) {
			ledbus_finish(led);
		} else {
			ledbus_recall(led, levels);
			ledbus_show_led(led, levels);
		}
	}
}

void ledbus_animate_resume(struct ledbus_core *core)
{
	struct ledbus_led *led;

	core->effects_at = 0;
	list_for_each_entry(led, &core->animated, animated)
		ledbus_offer(led);
}
