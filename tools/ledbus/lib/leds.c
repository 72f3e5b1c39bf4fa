// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "lib/clock.h"
#include "lib/json.h"
#include "lib/leds.h"
#include "lib/sysfs.h"

#define LOOK_EVERY_MS	20

/* Returns the name of the trigger in use, or "none", to be freed. */
char *led_trigger(const struct led *led)
{
	char *all __autofree = attr_read(led->path, "trigger");
	const char *chosen = all ? strchr(all, '[') : NULL;

	if (!chosen)
		return xstrdup("none");
	return xasprintf("%.*s", (int)strcspn(chosen + 1, "]"), chosen + 1);
}

/* Waits until an attribute such as engine or effect reads "none". */
int attr_wait_none(const char *dir, const char *name, s64 deadline)
{
	for (;;) {
		char *value __autofree = NULL;
		int status = attr_get(dir, name, &value);

		if (status || !strcmp(value, "none"))
			return status;
		if (clock_now() >= deadline)
			return fail(STATUS_TIMEOUT, "%s still runs (%s: %s)", basename(dir), name,
				    value);
		sleep_until(min(deadline, clock_after_ms(LOOK_EVERY_MS)));
	}
}

int leds_wait_idle(const struct led_set *set, s64 deadline)
{
	int status = 0;

	for (size_t i = 0; i < set->count && !status; i++)
		status = attr_wait_none(set->leds[i]->path, "engine", deadline);
	return status;
}

/* Prints how many of the LEDs are animated by their chip, and how many by the host. */
void leds_report_engines(const struct led_set *set)
{
	struct json_object *root = json_put_object(NULL, NULL);
	struct json_object *array = json_put_array(root, "leds");
	size_t by_chip = 0, by_host = 0;

	for (size_t i = 0; i < set->count; i++) {
		char *engine __autofree = attr_read(set->leds[i]->path, "engine");
		char *trigger __autofree = led_trigger(set->leds[i]);
		struct json_object *object = json_put_object(array, NULL);
		const char *who = engine ?: "none";

		/* A group has no engine, and the driver reports none for a software trigger. */
		if (!set->leds[i]->chip || (!strcmp(who, "none") && strcmp(trigger, "none") != 0))
			who = "host";
		json_put_string(object, "name", set->leds[i]->name);
		json_put_string(object, "engine", who);
		by_chip += !strcmp(who, "chip");
		by_host += !strcmp(who, "host");
	}
	if (json_wanted) {
		json_print(root);
		return;
	}
	json_object_put(root);
	printf("%zu LED%s: %zu run by the chip, %zu by the host\n", set->count,
	       set->count == 1 ? "" : "s", by_chip, by_host);
}
