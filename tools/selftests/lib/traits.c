// SPDX-License-Identifier: GPL-2.0
/* Reads what a chip can do from its file "boards". See traits.txt. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/bench.h"

#ifndef BOARDS_FILES
#define BOARDS_FILES "tools/selftests/*/boards"
#endif

/* Returns all those files as one text that starts with a newline. They are read only once. */
static const char *all_boards(void)
{
	static char all[16384] = "\n";
	size_t length = 1;
	glob_t files;

	if (all[length])
		return all;
	if (glob(BOARDS_FILES, 0, NULL, &files))
		fail("cannot find " BOARDS_FILES);

	for (size_t i = 0; i < files.gl_pathc; i++) {
		FILE *file = fopen(files.gl_pathv[i], "re");

		if (!file)
			fail("cannot open %s: %m", files.gl_pathv[i]);
		length += fread(all + length, 1, sizeof(all) - 1 - length, file);
		if (!feof(file))
			fail("cannot read all of %s", files.gl_pathv[i]);
		fclose(file);
	}
	globfree(&files);
	return all;
}

/* The line of the lamp's model, or else that of the chip of which it is a variant */
static const char *traits_of(const struct lamp *lamp)
{
	const char *model = model_state(lamp->chips, "model");
	const char *line = strstr(all_boards(), text("\n%s-", model));

	if (!line)
		line = strstr(all_boards(), text("\n%s-", lamp->type));
	if (!line)
		fail(BOARDS_FILES " have no line for the %s", model);
	return text("%.*s\n", (int)strcspn(line + 1, "\n"), line + 1);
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

	if (!found && has_word("ftdi cdc-acm gs-usb", controller))
		found = strstr(traits, text(" %s@usb=", key));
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

unsigned int lamp_ms(const struct lamp *lamp, unsigned int ms)
{
	return ms * lamp_trait_number(lamp, "slow", 1);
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
