// SPDX-License-Identifier: GPL-2.0
/*
 * Running animations: fades, blinks and patterns. Each runs on the chip if the
 * driver accepts it. The worker runs the others, with one frame for each step.
 */
#include <linux/slab.h>

#include "core/led.h"

/**
 * ledbus_animation_on() - the animation that a chip plays on a channel
 * @chip: the chip
 * @channel: the channel
 *
 * Return: the animation, which all channels of a multicolor LED share, or NULL.
 */
struct ledbus_animation *ledbus_animation_on(struct ledbus_chip *chip, unsigned int channel)
{
	if (!(chip->playing & BIT(channel)))
		return NULL;
	return &to_chip_priv(chip)->leds[channel]->animate.anim;
}
EXPORT_SYMBOL_GPL(ledbus_animation_on);

/**
 * ledbus_animations_changed() - have send_levels() send a chip its animations again
 * @chip: the chip
 */
void ledbus_animations_changed(struct ledbus_chip *chip)
{
	ledbus_assert_worker(chip->bus);

	chip->animations_changed = true;
	ledbus_levels_queue(to_chip_priv(chip));
}
EXPORT_SYMBOL_GPL(ledbus_animations_changed);

static bool ledbus_on_chip(const struct ledbus_led *led)
{
	return led->cp->chip.playing & led->mask;
}

static void ledbus_show_led(struct ledbus_led *led, const u16 *levels)
{
	unsigned int i;

	for (i = 0; i < led->count; i++)
		ledbus_levels_show(led->cp, led->colors[i].channel, levels[i]);
	ledbus_levels_queue(led->cp);
}

static void ledbus_gather(const struct ledbus_led *led, const u16 *by_channel, u16 *levels)
{
	unsigned int i;

	for (i = 0; i < led->count; i++)
		levels[i] = by_channel[led->colors[i].channel];
}

static void ledbus_step_at(struct ledbus_led *led, ktime_t when)
{
	struct ledbus_bus_priv *bp = bus_of(led->cp);

	when = min(when, ledbus_animation_end(&led->animate.anim));
	bp->animate.next_step_at = min(bp->animate.next_step_at, when);
}

/* Returns NULL if the chip will play the animation, or the reason why not. */
static const char *ledbus_offer_to_chip(struct ledbus_led *led)
{
	struct ledbus_chip *chip = &led->cp->chip;
	const struct ledbus_ops *ops = ops_of(led->cp);
	const char *refusal;

	if (!ops->plan_animation)
		return "the chip plays no patterns";
	if (led->animate.request.host_only)
		return "start_time_ns is set, which only the host can keep";
	if (ledbus_overridden_channels(led->cp) & led->mask)
		return "a layer covers the LED, or gain, dimmer or derating is below 1000";

	refusal = ops->plan_animation(chip, &led->animate.anim);
	if (refusal)
		return refusal;

	WRITE_ONCE(chip->playing, chip->playing | led->mask);
	ledbus_animations_changed(chip);
	ledbus_step_at(led, KTIME_MAX);
	return NULL;
}

/* Stops the chip playing the animation, if it does. @levels gets the present levels. */
static void ledbus_take_from_chip(struct ledbus_led *led, u16 *levels)
{
	struct ledbus_chip *chip = &led->cp->chip;

	ledbus_animation_sample(&led->animate.anim, ktime_get(), levels);
	if (!ledbus_on_chip(led))
		return;

	WRITE_ONCE(chip->playing, chip->playing & ~led->mask);
	ops_of(led->cp)->drop_animation(chip, &led->animate.anim, levels);
	chip->dirty |= led->mask;
	chip->animations_changed = true;
}

static void ledbus_begin(struct ledbus_led *led, enum ledbus_animation_kind kind)
{
	led->animate.anim.kind = kind;
	led->animate.anim.started = ktime_get();
	WRITE_ONCE(led->cp->animate.channels, led->cp->animate.channels | led->mask);
	list_add_tail(&led->animate.node, &bus_of(led->cp)->animate.leds);
}

/* Ends an LED's animation, if it has one. @levels gets the present levels. */
static void ledbus_stop(struct ledbus_led *led, u16 *levels)
{
	if (!led->animate.anim.kind) {
		ledbus_gather(led, led->cp->levels.shown, levels);
		return;
	}

	ledbus_take_from_chip(led, levels);
	led->animate.anim.kind = LEDBUS_ANIMATION_NONE;
	WRITE_ONCE(led->cp->animate.channels, led->cp->animate.channels & ~led->mask);
	list_del_init(&led->animate.node);
}

static void ledbus_begin_fade(struct ledbus_led *led)
{
	struct ledbus_animation *anim = &led->animate.anim;

	ledbus_show_led(led, anim->from);
	anim->duration_ms = led->animate.request.ms;
	ledbus_begin(led, LEDBUS_ANIMATION_FADE);

	if (!ledbus_chip_driven(&led->cp->chip) || ledbus_offer_to_chip(led))
		ledbus_step_at(led, ktime_add_ms(anim->started, LEDBUS_STEP_MS));
}

static const char *ledbus_begin_steps(struct ledbus_led *led, const struct led_pattern *steps,
				      unsigned int count, unsigned int repeat)
{
	struct ledbus_animation *anim = &led->animate.anim;
	const char *refusal;

	ledbus_animation_set_steps(anim, steps, count, repeat);
	ledbus_begin(led, LEDBUS_ANIMATION_PATTERN);
	refusal = ledbus_offer_to_chip(led);
	if (refusal) {
		anim->started = led->animate.request.start_at ?: anim->started;
		ledbus_step_at(led, anim->started);
	} else if (!ledbus_is_live(led->cp->chip.bus)) {
		/* Accepted, but the chip is to play it only when the bus runs again. */
		ledbus_take_from_chip(led, anim->from);
		ledbus_levels_queue(led->cp);
	}
	return refusal;
}

static void ledbus_begin_blink(struct ledbus_led *led)
{
	const struct ledbus_led_request *request = &led->animate.request;
	struct led_pattern *steps = led->animate.blink;

	led->animate.anim.full = 1;
	ledbus_blink_steps(steps, 1, request->ms, request->off_ms);
	ledbus_begin_steps(led, steps, ARRAY_SIZE(led->animate.blink), 0);
}

static const char *ledbus_begin_pattern(struct ledbus_led *led,
					const struct ledbus_pattern *pattern)
{
	struct ledbus_animation *anim = &led->animate.anim;
	unsigned int i;

	anim->full = led->mc.led_cdev.max_brightness;
	for (i = 0; i < anim->count; i++)
		anim->to[i] = ledbus_led_level(led, i, anim->full);
	return ledbus_begin_steps(led, pattern->steps, pattern->count, pattern->repeat);
}

/*
 * Carries out the request that was taken for an LED. A fade begins where the last
 * animation has got to or, with @from_shown, at levels that were set after it.
 */
void ledbus_animate_request(struct ledbus_led *led, bool from_shown)
{
	struct ledbus_animation *anim = &led->animate.anim;
	struct ledbus_chip_priv *cp = led->cp;
	u16 present[LEDBUS_MAX_COLORS];
	size_t size = anim->count * sizeof(*present);

	ledbus_stop(led, present);
	if (from_shown)
		ledbus_gather(led, cp->levels.shown, present);
	memcpy(anim->from, present, size);
	ledbus_gather(led, cp->levels.target, anim->to);

	if (led->animate.request.kind == LEDBUS_LED_BLINK)
		ledbus_begin_blink(led);
	else if (led->animate.request.kind == LEDBUS_LED_PATTERN && led->animate.pattern)
		ledbus_begin_pattern(led, led->animate.pattern);
	else if (led->animate.request.kind == LEDBUS_LED_FADE && ledbus_is_live(cp->chip.bus) &&
		 memcmp(anim->from, anim->to, size))
		ledbus_begin_fade(led);
	else
		ledbus_show_led(led, anim->to);
}

/* Makes a pattern's last levels the LED's brightness, unless a newer one was written. */
static void ledbus_keep_levels(struct ledbus_led *led, const u16 *levels)
{
	const struct ledbus_animation *anim = &led->animate.anim;
	struct led_classdev *cdev = &led->mc.led_cdev;
	struct ledbus_bus_priv *bp = bus_of(led->cp);
	struct ledbus_chip_priv *cp = led->cp;
	unsigned int i, brightness = 0;

	spin_lock_irq(&bp->lock);
	if (led->base.request.kind == LEDBUS_LED_PATTERN) {
		led->base.request.kind = LEDBUS_LED_SET;
		for (i = 0; i < led->count; i++) {
			cp->base.wanted[led->colors[i].channel] = levels[i];
			if (anim->to[i])
				brightness = max(brightness, levels[i] * anim->full / anim->to[i]);
		}
		cdev->brightness = min(brightness, cdev->max_brightness);
	}
	spin_unlock_irq(&bp->lock);

	ledbus_show_led(led, levels);
}

/* On success the LED owns @pattern. Returns the reason for a refusal. */
const char *ledbus_pattern_begin(struct ledbus_led *led, struct ledbus_pattern *pattern)
{
	struct ledbus_bus_priv *bp = bus_of(led->cp);
	struct led_classdev *cdev = &led->mc.led_cdev;
	u16 present[LEDBUS_MAX_COLORS], unused[LEDBUS_MAX_COLORS];
	struct ledbus_led_request request = { LEDBUS_LED_PATTERN };
	enum ledbus_engine engine;
	const char *refusal;

	ledbus_stop(led, present);
	ledbus_show_led(led, present);

	spin_lock_irq(&bp->lock);
	engine = led->base.engine;
	request.start_at = led->base.start_at;
	request.host_only = engine == LEDBUS_ENGINE_HOST || request.start_at;
	spin_unlock_irq(&bp->lock);

	led->animate.request = request;
	refusal = ledbus_begin_pattern(led, pattern);
	if (refusal && engine == LEDBUS_ENGINE_CHIP) {
		ledbus_stop(led, unused);
		return refusal;
	}

	WRITE_ONCE(led->animate.pattern, pattern);
	spin_lock_irq(&bp->lock);
	led->base.request = request;
	led->base.triggered = true;
	cdev->brightness = cdev->max_brightness;
	spin_unlock_irq(&bp->lock);
	return NULL;
}

/* The LED keeps its present levels, because another pattern may follow. */
void ledbus_pattern_end(struct ledbus_led *led)
{
	struct ledbus_pattern *pattern = led->animate.pattern;
	u16 levels[LEDBUS_MAX_COLORS];

	if (!pattern)
		return;

	if (led->animate.anim.kind == LEDBUS_ANIMATION_PATTERN &&
	    led->animate.anim.steps == pattern->steps) {
		ledbus_stop(led, levels);
		ledbus_keep_levels(led, levels);
	}
	WRITE_ONCE(led->animate.pattern, NULL);
	kfree(pattern);
}

static void ledbus_finish(struct ledbus_led *led)
{
	bool fade = led->animate.anim.kind == LEDBUS_ANIMATION_FADE;
	u16 last[LEDBUS_MAX_COLORS], unused[LEDBUS_MAX_COLORS];

	ledbus_animation_sample(&led->animate.anim, ledbus_animation_end(&led->animate.anim), last);
	ledbus_stop(led, unused);
	if (fade)
		ledbus_show_led(led, last);
	else
		ledbus_keep_levels(led, last);
}

/*
 * A pattern scales each channel's code by the same factor, which on an exponential
 * chip would change the hue. So give all channels the brightest one's share of light.
 */
static void ledbus_keep_hue(const struct ledbus_led *led, u16 *levels)
{
	struct ledbus_curve curve = ledbus_curve_of(led->cp->chip.bus);
	const struct ledbus_animation *anim = &led->animate.anim;
	unsigned int i, brightest = 0;
	u32 light, full_light;

	if (!curve.ratio_ppm || anim->kind != LEDBUS_ANIMATION_PATTERN || led->count == 1)
		return;

	for (i = 1; i < led->count; i++)
		if (anim->to[i] > anim->to[brightest])
			brightest = i;

	light = ledbus_light_of(curve, levels[brightest]);
	full_light = ledbus_light_of(curve, anim->to[brightest]);
	for (i = 0; i < led->count; i++)
		levels[i] = ledbus_scale(curve, anim->to[i], light, full_light);
}

void ledbus_animate_step(struct ledbus_bus_priv *bp)
{
	struct ledbus_led *led, *next;
	u16 levels[LEDBUS_MAX_COLORS];
	ktime_t now = ktime_get();

	if (now < bp->animate.next_step_at || !ledbus_is_live(&bp->bus))
		return;

	bp->animate.next_step_at = KTIME_MAX;
	list_for_each_entry_safe(led, next, &bp->animate.leds, animate.node) {
		ktime_t steady_until;

		if (ledbus_animation_end(&led->animate.anim) <= now) {
			ledbus_finish(led);
		} else if (ledbus_on_chip(led)) {
			ledbus_step_at(led, KTIME_MAX);
		} else if (now < led->animate.anim.started) {
			ledbus_step_at(led, led->animate.anim.started);
		} else {
			steady_until = ledbus_animation_sample(&led->animate.anim, now, levels);
			ledbus_keep_hue(led, levels);
			ledbus_show_led(led, levels);
			ledbus_step_at(led, ledbus_next_step_at(steady_until, now));
		}
	}
}

/* Has the worker go on with the animations that the chip plays on any of @channels. */
void ledbus_animate_on_host(struct ledbus_chip_priv *cp, u32 channels)
{
	u16 levels[LEDBUS_MAX_COLORS];
	struct ledbus_led *led;

	channels &= cp->chip.playing;
	take_each_led(led, cp, channels) {
		ledbus_take_from_chip(led, levels);
		ledbus_show_led(led, levels);
		ledbus_step_at(led, ktime_get());
	}
}

/**
 * ledbus_animations_reject() - have the worker play all that a chip had accepted
 * @chip: the chip, whose engine has turned out not to work
 *
 * drop_animation() is called for each animation.
 */
void ledbus_animations_reject(struct ledbus_chip *chip)
{
	ledbus_assert_worker(chip->bus);

	ledbus_animate_on_host(to_chip_priv(chip), chip->playing);
}
EXPORT_SYMBOL_GPL(ledbus_animations_reject);

/* Puts how far the chip's own animations have come into @levels, which is by channel. */
void ledbus_animate_estimate(struct ledbus_chip_priv *cp, u16 *levels)
{
	u32 channels = cp->chip.playing;
	u16 sample[LEDBUS_MAX_COLORS];
	struct ledbus_led *led;
	unsigned int i;

	take_each_led(led, cp, channels) {
		ledbus_animation_sample(&led->animate.anim, ktime_get(), sample);
		for (i = 0; i < led->count; i++)
			levels[led->colors[i].channel] = sample[i];
	}
}

/* After a restart, the chip plays its patterns again and the worker finishes its fades. */
void ledbus_animate_restart(struct ledbus_chip_priv *cp)
{
	u32 channels = cp->chip.playing;
	struct ledbus_led *led;

	take_each_led(led, cp, channels) {
		struct ledbus_animation *anim = &led->animate.anim;
		u16 present[LEDBUS_MAX_COLORS];
		ktime_t now = ktime_get();
		s64 left_ms = ktime_ms_delta(ledbus_animation_end(anim), now);

		if (anim->kind != LEDBUS_ANIMATION_FADE)
			continue;

		ledbus_take_from_chip(led, present);
		memcpy(anim->from, present, anim->count * sizeof(*present));
		anim->duration_ms = max_t(s64, left_ms, 0);
		anim->started = now;
		ledbus_show_led(led, present);
		ledbus_step_at(led, now);
	}
	cp->chip.animations_changed = cp->chip.playing;
}

/* For a bus that stops running: fades jump to their end, and patterns stand still. */
void ledbus_animate_pause(struct ledbus_bus_priv *bp)
{
	struct ledbus_led *led, *next;
	u16 levels[LEDBUS_MAX_COLORS];

	list_for_each_entry_safe(led, next, &bp->animate.leds, animate.node) {
		if (led->animate.anim.kind == LEDBUS_ANIMATION_FADE) {
			ledbus_finish(led);
		} else {
			ledbus_take_from_chip(led, levels);
			ledbus_show_led(led, levels);
		}
	}
}

void ledbus_animate_resume(struct ledbus_bus_priv *bp)
{
	struct ledbus_led *led;

	bp->animate.next_step_at = 0;
	list_for_each_entry(led, &bp->animate.leds, animate.node)
		ledbus_offer_to_chip(led);
}
