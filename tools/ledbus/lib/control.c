// SPDX-License-Identifier: GPL-2.0
#include <libudev.h>
#include <string.h>

#include "chips/type.h"
#include "lib/clock.h"
#include "lib/control.h"
#include "lib/error.h"
#include "lib/leds.h"
#include "lib/sysfs.h"

#define UDEV_LOOK_EVERY_MS	50
#define UDEV_LIMIT_MS		2000

void bus_warn_of_mode(const struct bus *bus)
{
	char *mode __autofree = attr_read(bus->path, "mode");

	if (mode && strcmp(mode, "run") != 0)
		warning("%s is in %s, so this shows only after 'echo run > %s/mode'", bus->label,
			mode, bus->path);
}

void leds_warn_of_modes(const struct lamp *lamp, const struct led_set *set)
{
	for (const struct bus *bus = lamp->buses; bus < lamp->buses + lamp->bus_count; bus++)
		if (led_set_has_bus(set, bus))
			bus_warn_of_mode(bus);
}

/* Frames do not reach an LED that has a trigger. Sets @changed if any LED had one. */
int leds_stop_triggers(const struct led_set *set, bool *changed)
{
	*changed = false;
	for (size_t i = 0; i < set->count; i++) {
		char *trigger __autofree = led_trigger(set->leds[i]);
		int status;

		if (!strcmp(trigger, "none"))
			continue;
		status = attr_set(set->leds[i]->path, "trigger", "none");
		if (status)
			return status;
		*changed = true;
	}
	return 0;
}

/* Sleeps before the first look, since udev may not have received the event yet. */
static void wait_for_udev(void)
{
	struct udev *udev = udev_new();
	struct udev_queue *queue = udev_queue_new(udev);
	s64 deadline = clock_after_ms(UDEV_LIMIT_MS);
	bool busy = queue && udev_queue_get_udev_is_active(queue);

	while (busy && clock_now() < deadline && sleep_until(clock_after_ms(UDEV_LOOK_EVERY_MS)))
		busy = !udev_queue_get_queue_is_empty(queue);
	udev_queue_unref(queue);
	udev_unref(udev);
}

/**
 * leds_check_triggers() - fail if somebody else has given an LED a trigger
 * @set: the LEDs
 * @ours: the trigger that we have set, or "none"
 * @changed: we have just changed a trigger. That sends a uevent, and a udev rule may
 *	answer it by setting a trigger again, so wait until the rules have run.
 *
 * Return: a status.
 */
int leds_check_triggers(const struct led_set *set, const char *ours, bool changed)
{
	if (changed)
		wait_for_udev();

	for (size_t i = 0; i < set->count; i++) {
		char *trigger __autofree = led_trigger(set->leds[i]);

		if (strcmp(trigger, "none") != 0 && strcmp(trigger, ours) != 0)
			return fail(STATUS_FAILED,
				    "%s ignores us: a udev rule or another program has given it the trigger '%s'; see 'udevadm test %s'",
				    set->leds[i]->name, trigger, set->leds[i]->path);
	}
	return 0;
}

/* Returns the channels of an effect such as "fade channels=0-3,7", or all if it lists none. */
static u32 effect_channels(const char *effect)
{
	const char *list = strstr(effect, " channels=");
	u32 channels = 0;
	char *next;

	if (!list)
		return U32_MAX;

	list += strlen(" channels=");
	do {
		unsigned long first = strtoul(list, &next, 10), last = first;

		if (*next == '-')
			last = strtoul(next + 1, &next, 10);
		for (; first <= last && first < 32; first++)
			channels |= 1U << first;
		list = next + 1;
	} while (*next == ',');
	return channels;
}

static u32 chosen_channels(const struct led_set *set, const struct chip *chip)
{
	unsigned int per_chip = chip->bus->channel_count / chip->bus->chip_count;
	u32 channels = 0;

	for (size_t i = 0; i < set->count; i++)
		for (unsigned int c = 0; set->leds[i]->chip == chip && c < set->leds[i]->count; c++)
			channels |= 1U << set->leds[i]->frame_index[c] % per_chip;
	return channels;
}

/* Stops the effect of the bus or chip at @path, if it drives any of @channels. */
static int stop_effect(const char *path, u32 channels)
{
	char *effect __autofree = channels ? attr_read(path, "effect") : NULL;

	if (!effect || !strcmp(effect, "none") || !(effect_channels(effect) & channels))
		return 0;
	return attr_set(path, "effect", "none");
}

static int stop_effects_on_bus(const struct bus *bus, const struct led_set *set)
{
	const struct chip_type *type = chip_type_find(bus->chip_type);
	int status = stop_effect(bus->path, U32_MAX);

	for (size_t i = 0; i < bus->chip_count && !status; i++) {
		u32 channels = chosen_channels(set, &bus->chips[i]);

		if (channels && type && type->effects_take_whole_chip)
			channels = U32_MAX;
		status = stop_effect(bus->chips[i].path, channels);
	}
	return status;
}

/* Stops each hardware effect that drives one of the LEDs. Its other LEDs stop with it. */
int leds_stop_hw_effects(const struct lamp *lamp, const struct led_set *set)
{
	int status = 0;

	for (size_t i = 0; i < lamp->bus_count && !status; i++)
		if (led_set_has_bus(set, &lamp->buses[i]))
			status = stop_effects_on_bus(&lamp->buses[i], set);
	return status;
}
