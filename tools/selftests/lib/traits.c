// SPDX-License-Identifier: GPL-2.0
/* Reads what a chip can do from the table of boards. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/bench.h"

#ifndef BOARDS_FILE
#define BOARDS_FILE "tools/selftests/boards"
#endif

/* The line of the lamp's model, or else that of the chip of which it is a variant */
static const char *traits_of(const struct lamp *lamp)
{
	const char *const names[] = { model_state(lamp->chips, "model"), lamp->type };
	FILE *table = fopen(BOARDS_FILE, "re");
	char line[512];

	if (!table)
		fail("cannot open " BOARDS_FILE ": %m");

	for (unsigned int i = 0; i < COUNT_OF(names); i++) {
		size_t length = strlen(names[i]);

		rewind(table);
		while (fgets(line, sizeof(line), table)) {
			if (!strncmp(line, names[i], length) && line[length] == '-') {
				fclose(table);
				return text("%s", line);
			}
		}
	}
	fail(BOARDS_FILE " has no line for the %s", names[0]);
}

bool lamp_can(const struct lamp *lamp, const char *trait)
{
	return has_word(traits_of(lamp), trait) || lamp_trait(lamp, trait);
}

const char *lamp_trait(const struct lamp *lamp, const char *key)
{
	const char *traits = traits_of(lamp), *controller = getenv("LEDBUS_CONTROLLER") ?: "";
	const char *found = strstr(traits, text(" %s@%s=", key, controller));
	char value[256];

	if (!found)
		found = strstr(traits, text(" %s=", key));
	if (!found || sscanf(strchr(found, '=') + 1, "%255s", value) != 1)
		return NULL;
	for (char *plus = value; (plus = strchr(plus, '+'));)
		*plus = ' ';
	return text("%s", value);
}

long lamp_trait_number(const struct lamp *lamp, const char *key, long otherwise)
{
	const char *value = lamp_trait(lamp, key);

	return value ? strtol(value, NULL, 10) : otherwise;
}

const char *lamp_pattern(const struct lamp *lamp)
{
	return lamp_trait(lamp, "pattern") ?:
	       text("0 128 0 0 %u 128 %u 0 0 128 0 0", lamp->max, lamp->max);
}

unsigned int pattern_ms(const char *pattern)
{
	unsigned int ms = 0;
	char *end;

	for (unsigned int i = 0; *pattern; i++, pattern = end)
		ms += strtoul(pattern, &end, 10) * (i % 2);
	return ms;
}
