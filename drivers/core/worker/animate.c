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
 * ledbus_animation_on() - the effect that a chip plays on a channel
 * @chip: the chip
 * @channel: the channel
 *
 * Return: the effect, which all channels of a multicolor LED share, or NULL.
 */
struct ledbus_animation *ledbus_animation_on(struct ledbus_chip *chip, unsigned int channel)
{
	return chip->playing & BIT(channel) ? &to_chip_priv(chip)->leds[channel]->animate.anim : NULL;
}
EXPORT_SYMBOL_GPL(ledbus_animation_on);

/**
 * ledbus_animations_changed() - have send_levels() tell a chip its effects again
 * @chip: the chip
 */
void ledbus_animations_changed(struct ledbus_chip *chip)
{
	chip->animations_changed = true;
	ledbus_queue_levels(to_chip_priv(chip));
}
EXPORT_SYMBOL_GPL(ledbus_animations_changed);

static bool ledbus_on_chip(const struct ledbus_led *led)
{
	return led->cp->chip.playing & led->mask;
}

static void ledbus_show_led(struct ledbus_led *led, const u16 *levels)
{
	unsigned int i;

	for (i = 0; i < led->animate.anim.count; i++)
		ledbus_show(led->cp, led->animate.anim.channels[i], levels[i]);
	ledbus_queue_levels(led->cp);
}

static void ledbus_gather(const struct ledbus_led *led, const u16 *by_channel, u16 *levels)
{
	unsigned int i;

	for (i = 0; i < led->animate.anim.count; i++)
		levels[i] = by_channel[led->animate.anim.channels[i]];
}

static void ledbus_step_by(struct ledbus_led *led, ktime_t when)
{
	struct ledbus_bus_priv *bp = bus_of(led->cp);

	bp->animate.next_step_at = min3(bp->animate.next_step_at, when, ledbus_animation_end(&led->animate.anim));
}

/* Offers an effect to the chip. Returns the reason if it stays with the worker. */
static const char *ledbus_offer(struct ledbus_led *led)
{
	struct ledbus_chip *chip = &led->cp->chip;
	const struct ledbus_ops *ops = ops_of(led->cp);
	const char *refusal;

	if (!ops->plan_animation)
		return "the chip plays no effects";

	refusal = ops->plan_animation(chip, &led->animate.anim);
	if (refusal)
		return refusal;

	WRITE_ONCE(chip->playing, chip->playing | led->mask);
	ledbus_animations_changed(chip);
	ledbus_step_by(led, KTIME_MAX);
	return NULL;
}

/* Takes an effect back from the chip, if it is there, and tells how far it has come. */
static void ledbus_recall(struct ledbus_led *led, u16 *levels)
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

static void ledbus_enlist(struct ledbus_led *led, enum ledbus_animation_kind kind)
{
	led->animate.anim.kind = kind;
	led->animate.anim.started = ktime_get();
	WRITE_ONCE(led->cp->animate.channels, led->cp->animate.channels | led->mask);
	list_add_tail(&led->animate.node, &bus_of(led->cp)->animate.leds);
}

/* Ends an LED's effect, and tells the levels that it has now. */
static void ledbus_halt(struct ledbus_led *led, u16 *levels)
{
	if (!led->animate.anim.kind) {
		ledbus_gather(led, led->cp->levels.shown, levels);
		return;
	}

	ledbus_recall(led, levels);
	led->animate.anim.kind = LEDBUS_ANIMATION_NONE;
	WRITE_ONCE(led->cp->animate.channels, led->cp->animate.channels & ~led->mask);
	list_del_init(&led->animate.node);
}

static void ledbus_begin_fade(struct ledbus_led *led)
{
	struct ledbus_animation *anim = &led->animate.anim;

	ledbus_show_led(led, anim->from);
	anim->duration_ms = led->animate.request.ms;
	ledbus_enlist(led, LEDBUS_ANIMATION_FADE);

	if (!ledbus_chip_driven(led->cp) || ledbus_offer(led))
		ledbus_step_by(led, ktime_add_ms(anim->started, LEDBUS_STEP_MS));
}

static const char *ledbus_begin_steps(struct ledbus_led *led, const struct led_pattern *steps,
				      unsigned int count, unsigned int repeat)
{
	struct ledbus_animation *anim = &led->animate.anim;
	const char *refusal;
	unsigned int i;

	anim->steps = steps;
	anim->step_count = count;
	anim->repeat = repeat;
	anim->duration_ms = 0;
	for (i = 0; i < count; i++)
		anim->duration_ms += steps[i].delta_t;

	ledbus_enlist(led, LEDBUS_ANIMATION_PATTERN);
	refusal = ledbus_offer(led);
	if (refusal) {
		ledbus_step_by(led, anim->started);
	} else if (!ledbus_is_live(led->cp->chip.bus)) {
		/* The chip would take it, and gets it when the bus runs again. */
		ledbus_recall(led, anim->from);
		ledbus_queue_levels(led->cp);
	}
	return refusal;
}

static void ledbus_begin_blink(struct ledbus_led *led)
{
	led->animate.anim.full = 1;
	led->animate.blink[0] = (struct led_pattern){ .brightness = 1, .delta_t = led->animate.request.ms };
	led->animate.blink[1] = (struct led_pattern){ .brightness = 1 };
	led->animate.blink[2] = (struct led_pattern){ .delta_t = led->animate.request.off_ms };
	led->animate.blink[3] = (struct led_pattern){};
	ledbus_begin_steps(led, led->animate.blink, ARRAY_SIZE(led->animate.blink), 0);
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
 * Acts on the wish that was taken for an LED. If it @jumped, the levels that it
 * shows were set just before the wish, and count rather than an older effect.
 */
void ledbus_animate(struct ledbus_led *led, bool jumped)
{
	struct ledbus_animation *anim = &led->animate.anim;
	struct ledbus_chip_priv *cp = led->cp;
	u16 present[LEDBUS_MAX_COLORS];
	size_t size = anim->count * sizeof(*present);

	ledbus_halt(led, present);
	if (jumped)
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

/* Makes where a pattern has stopped the LED's brightness, unless a newer one waits. */
static void ledbus_rest(struct ledbus_led *led, const u16 *levels)
{
	struct led_classdev *cdev = &led->mc.led_cdev;
	struct ledbus_bus_priv *bp = bus_of(led->cp);
	struct ledbus_chip_priv *cp = led->cp;
	unsigned int i, brightness = 0;

	spin_lock_irq(&bp->lock);
	if (led->base.request.kind == LEDBUS_LED_PATTERN) {
		led->base.request.kind = LEDBUS_LED_SET;
		for (i = 0; i < led->animate.anim.count; i++) {
			cp->base.wanted[led->animate.anim.channels[i]] = levels[i];
			if (led->animate.anim.to[i])
				brightness = max(brightness,
						 levels[i] * led->animate.anim.full / led->animate.anim.to[i]);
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
	const char *refusal;

	/* A brightness from before the pattern must not end it. */
	ledbus_take_latecomers(led->cp);

	ledbus_halt(led, present);
	ledbus_show_led(led, present);

	refusal = ledbus_begin_pattern(led, pattern);
	if (refusal) {
		ledbus_halt(led, unused);
		return refusal;
	}

	WRITE_ONCE(led->animate.pattern, pattern);
	spin_lock_irq(&bp->lock);
	led->base.request.kind = LEDBUS_LED_PATTERN;
	led->base.triggered = true;
	cdev->brightness = cdev->max_brightness;
	spin_unlock_irq(&bp->lock);
	return NULL;
}

/* The LED stays where it is, as another pattern may follow. */
void ledbus_pattern_end(struct ledbus_led *led)
{
	struct ledbus_pattern *pattern = led->animate.pattern;
	u16 levels[LEDBUS_MAX_COLORS];

	if (!pattern)
		return;

	if (led->animate.anim.kind == LEDBUS_ANIMATION_PATTERN && led->animate.anim.steps == pattern->steps) {
		ledbus_halt(led, levels);
		ledbus_rest(led, levels);
	}
	WRITE_ONCE(led->animate.pattern, NULL);
	kfree(pattern);
}

static void ledbus_finish(struct ledbus_led *led)
{
	bool fade = led->animate.anim.kind == LEDBUS_ANIMATION_FADE;
	u16 last[LEDBUS_MAX_COLORS], unused[LEDBUS_MAX_COLORS];

	ledbus_animation_sample(&led->animate.anim, ledbus_animation_end(&led->animate.anim), last);
	ledbus_halt(led, unused);
	if (fade)
		ledbus_show_led(led, last);
	else
		ledbus_rest(led, last);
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
			ledbus_step_by(led, KTIME_MAX);
		} else {
			steady_until = ledbus_animation_sample(&led->animate.anim, now, levels);
			ledbus_show_led(led, levels);
			ledbus_step_by(led, steady_until > now ? steady_until :
						    ktime_add_ms(now, LEDBUS_STEP_MS));
		}
	}
}

/* A chip that is started again plays its patterns anew. The worker ends its fades. */
void ledbus_animate_restarted(struct ledbus_chip_priv *cp)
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

		ledbus_recall(led, present);
		memcpy(anim->from, present, anim->count * sizeof(*present));
		anim->duration_ms = max_t(s64, left_ms, 0);
		anim->started = now;
		ledbus_show_led(led, present);
		ledbus_step_by(led, now);
	}
	cp->chip.animations_changed = cp->chip.playing;
}

/* While a bus is not live its fades are over, and its patterns stand still. */
void ledbus_animate_pause(struct ledbus_bus_priv *bp)
{
	struct ledbus_led *led, *next;
	u16 levels[LEDBUS_MAX_COLORS];

	list_for_each_entry_safe(led, next, &bp->animate.leds, animate.node) {
		if (led->animate.anim.kind == LEDBUS_ANIMATION_FADE) {
			ledbus_finish(led);
		} else {
			ledbus_recall(led, levels);
			ledbus_show_led(led, levels);
		}
	}
}

void ledbus_animate_resume(struct ledbus_bus_priv *bp)
{
	struct ledbus_led *led;

	bp->animate.next_step_at = 0;
	list_for_each_entry(led, &bp->animate.leds, animate.node)
		ledbus_offer(led);
}
