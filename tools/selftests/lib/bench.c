// SPDX-License-Identifier: GPL-2.0
/* The bench's controls: what chips and wires suffer, and the models' state. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "lib/bench.h"

#define MAX_COMMAND	256
#define ROOM_CELSIUS	25
#define POWER_OFF_MS	20
#define ONLINE_MS	3000

#define FORMAT(buffer, fmt) ({					\
	va_list args;						\
								\
	va_start(args, fmt);					\
	vsnprintf(buffer, MAX_COMMAND, fmt, args);		\
	va_end(args);						\
})

void inject(struct chip *chip, const char *fmt, ...)
{
	char command[MAX_COMMAND];

	FORMAT(command, fmt);
	chip->bench.injected = true;
	put(chip->model, "inject", "%s", command);
}

void inject_all(struct lamp *lamp, const char *fmt, ...)
{
	char command[MAX_COMMAND];

	FORMAT(command, fmt);
	for_each_chip(chip, lamp)
		inject(chip, "%s", command);
}

void inject_wire(const struct lamp *lamp, const char *fmt, ...)
{
	char command[MAX_COMMAND];

	FORMAT(command, fmt);
	put(lamp->wire, "inject", "%s", command);
}

static const char *look_up(const struct chip *chip, const char *file, const char *key)
{
	const char *line = strstr(text("\n%s", get(chip->model, file)), text("\n%s ", key));

	if (!line)
		fail("%s/%s has no line for %s", chip->model, file, key);
	line += strlen(key) + 2;
	return text("%.*s", (int)strcspn(line, "\n"), line);
}

const char *model_state(const struct chip *chip, const char *key)
{
	return look_up(chip, "state", key);
}

long long model_number(const struct chip *chip, const char *key)
{
	return strtoll(model_state(chip, key), NULL, 10);
}

unsigned long model_register(const struct chip *chip, unsigned int address)
{
	return strtoul(look_up(chip, "registers", text("%02x", address)), NULL, 16);
}

void violations_forget(const struct lamp *lamp)
{
	put(lamp->wire, "violations", "\n");
}

bool no_violations(const struct lamp *lamp)
{
	const char *violations = get(lamp->wire, "violations");

	if (!*violations)
		return true;
	violations_forget(lamp);
	return note("violations on %s:\n%.1000s", lamp->label, violations);
}

static void mend(struct chip *chip)
{
	for (unsigned int channel = 0; channel < chip->lamp->channels; channel++)
		inject(chip, "heal %u", channel);

	/* Not every chip has a temperature. */
	try_put(chip->model, "inject", "temp %d", ROOM_CELSIUS);
	chip->bench.injected = false;
}

void lamp_renew(struct lamp *lamp)
{
	put(lamp->wire, "noise_ppm", "0");
	inject_wire(lamp, "heal");
	if (exists(lamp->device, "driver"))
		lamp_unbind(lamp);

	for_each_chip(chip, lamp) {
		put(chip->model, "inject", "power off");
		if (chip->bench.injected)
			mend(chip);
	}
	sleep_ms(POWER_OFF_MS);
	for_each_chip(chip, lamp)
		put(chip->model, "inject", "power on");

	lamp_bind(lamp);
	if (!lamp_becomes(lamp, "online", ONLINE_MS))
		fail("the chips did not come back");
}
