/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bus with fake operations and no wire, no devices and no thread. A test runs
 * the worker itself, and reads what the core has called from a log.
 */
#ifndef LEDBUS_KUNIT_CORE_FAKE_H
#define LEDBUS_KUNIT_CORE_FAKE_H

#include <kunit/test.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <uapi/linux/ledbus.h>

#include "core/led.h"

#define CHIPS		3
#define CHANNELS	2
#define TOP		255

/**
 * struct fake_chip - what one chip is, and how its operations end
 * @cp: the core's side
 * @pins: the levels that it has
 * @error: the result of every operation
 * @reset: it has lost its state, until it is started
 * @start: replaces the usual start()
 * @lose_levels: the next levels do not arrive
 */
struct fake_chip {
	struct ledbus_chip_priv cp;
	u16 pins[CHANNELS];
	int error;
	bool reset;
	int (*start)(struct ledbus_chip *chip);
	bool lose_levels;
};

/**
 * struct fake - a bus
 * @bp: the core's side
 * @type: its type
 * @list: for &ledbus.chips
 * @chips: its chips
 * @park_error: the result of park()
 * @log: a letter and the chip's number for each operation: S for start, L for
 *	levels, R for a read-back, V for verify, P for a poll, F for a feed, K for
 *	park and B for blind levels
 */
struct fake {
	struct ledbus_bus_priv bp;
	struct ledbus_type type;
	struct ledbus_chip *list[CHIPS];
	struct fake_chip chips[CHIPS];
	int park_error;
	char log[1024];
};

#define to_fake(b)	container_of(b, struct fake, bp.bus)
#define to_fake_chip(c)	container_of(c, struct fake_chip, cp.chip)

/* Every operation keeps the wire for a while. */
static int fake_operate(struct ledbus_chip *chip, char letter)
{
	struct fake *fake = to_fake(chip->bus);
	size_t len = strlen(fake->log);

	if (len + 3 <= sizeof(fake->log))
		sprintf(fake->log + len, "%c%c", letter, '0' + chip->index);
	usleep_range(200, 201);
	return to_fake_chip(chip)->error;
}

static int fake_send_levels(struct ledbus_chip *chip)
{
	struct fake_chip *fake = to_fake_chip(chip);

	if (!fake_operate(chip, 'L') && !fake->lose_levels)
		memcpy(fake->pins, chip->levels, sizeof(fake->pins));
	fake->lose_levels = false;
	ledbus_levels_sent(chip, chip->dirty);
	return 0;
}

static int fake_start(struct ledbus_chip *chip)
{
	struct fake_chip *fake = to_fake_chip(chip);
	int error = fake_operate(chip, 'S');

	if (!error && fake->start)
		error = fake->start(chip);
	if (error)
		return error;

	fake->reset = false;
	memcpy(fake->pins, chip->levels, sizeof(fake->pins));
	ledbus_levels_sent(chip, ~0);
	ledbus_levels_confirmed(chip, ~0);
	return 0;
}

static int fake_read_levels(struct ledbus_chip *chip, u32 channels, u16 *levels)
{
	memcpy(levels, to_fake_chip(chip)->pins, sizeof(to_fake_chip(chip)->pins));
	return fake_operate(chip, 'R');
}

static int fake_look(struct ledbus_chip *chip, char letter)
{
	int error = fake_operate(chip, letter);

	return !error && to_fake_chip(chip)->reset ? -ESTALE : error;
}

static int fake_poll(struct ledbus_chip *chip)
{
	return fake_look(chip, 'P');
}

static int fake_verify(struct ledbus_chip *chip)
{
	return fake_look(chip, 'V');
}

static int fake_feed(struct ledbus_chip *chip)
{
	return fake_operate(chip, 'F');
}

static int fake_park(struct ledbus_chip *chip, enum ledbus_park how)
{
	fake_operate(chip, 'K');
	return to_fake(chip->bus)->park_error;
}

static void fake_send_blind(struct ledbus_chip *chip, bool last)
{
	fake_operate(chip, 'B');
}

static const struct ledbus_ops fake_ops = {
	.start = fake_start,
	.send_levels = fake_send_levels,
	.read_levels = fake_read_levels,
	.poll = fake_poll,
	.verify = fake_verify,
	.send_blind = fake_send_blind,
	.feed = fake_feed,
	.park = fake_park,
};

static void fake_notify(struct work_struct *work)
{
}

static void fake_add_led(struct kunit *test, struct ledbus_chip_priv *cp, unsigned int channel)
{
	struct ledbus_led *led = kunit_kzalloc(test, struct_size(led, colors, 1), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, led);
	led->cp = cp;
	led->mask = BIT(channel);
	led->count = 1;
	led->colors[0].channel = channel;
	led->colors[0].intensity = TOP;
	led->mc.led_cdev.max_brightness = TOP;
	led->animate.anim.count = 1;
	led->animate.anim.channels[0] = channel;
	INIT_LIST_HEAD(&led->animate.node);

	cp->leds[channel] = led;
	cp->chip.used |= led->mask;
	cp->chip.top[channel] = TOP;
}

/* Runs the worker until it has nothing to do for @ms. */
static void fake_run(struct fake *fake, unsigned int ms)
{
	ktime_t next, end = ktime_add_ms(ktime_get(), ms);

	while ((next = ledbus_work(&fake->bp)) <= max(end, ktime_get())) {
		s64 us = ktime_us_delta(next, ktime_get());

		if (us > 0)
			usleep_range(us, us + 1);
	}
}

static void fake_forget(struct fake *fake)
{
	fake->log[0] = '\0';
}

/* The chips are online, and are not polled unless a test asks for it. */
static int fake_init(struct kunit *test)
{
	struct fake *fake = kunit_kzalloc(test, sizeof(*fake), GFP_KERNEL);
	unsigned int i, channel;

	if (!fake)
		return -ENOMEM;

	test->priv = fake;
	fake->type = (struct ledbus_type){
		.ops = &fake_ops, .channels = CHANNELS, .max_level = TOP,
	};
	fake->bp.bus.type = &fake->type;
	fake->bp.bus.chips = fake->list;
	fake->bp.bus.chip_count = CHIPS;
	fake->bp.bus.poll_ms = 3600000;
	ledbus_worker_init(&fake->bp);

	for (i = 0; i < CHIPS; i++) {
		struct ledbus_chip_priv *cp = &fake->chips[i].cp;

		fake->list[i] = &cp->chip;
		cp->chip.bus = &fake->bp.bus;
		cp->chip.index = i;
		cp->chip.dev.init_name = "fake";
		cp->poll.regular_at = ktime_add_ms(ktime_get(), fake->bp.bus.poll_ms);
		INIT_WORK(&cp->status.notify, fake_notify);
		ledbus_worker_init_chip(cp);
		for (channel = 0; channel < CHANNELS; channel++)
			fake_add_led(test, cp, channel);
	}

	fake_run(fake, 0);
	fake_forget(fake);
	return 0;
}

static void fake_exit(struct kunit *test)
{
	struct fake *fake = test->priv;
	unsigned int i;

	for (i = 0; fake && i < CHIPS; i++)
		cancel_work_sync(&fake->chips[i].cp.status.notify);
}

#endif
