// SPDX-License-Identifier: GPL-2.0
/*
 * Hardware effects: what chips and buses offer in their effects attribute.
 */
#include <errno.h>
#include <string.h>

#include "chips/type.h"
#include "effect/effect.h"
#include "lib/clock.h"
#include "lib/control.h"
#include "lib/json.h"
#include "lib/klog.h"
#include "lib/leds.h"
#include "lib/sync.h"
#include "lib/sysfs.h"

void owners_free(struct owners *owners)
{
	for (size_t i = 0; i < owners->count; i++)
		free(owners->items[i].effects);
	free(owners->items);
}

static void add_owner(struct owners *owners, struct owner owner)
{
	owner.effects = attr_read(owner.path, "effects");
	if (!owner.effects)
		return;
	owners->items = array_grow(owners->items, owners->count, sizeof(owner));
	owners->items[owners->count++] = owner;
}

/* Finds the owners that the targets name, or all. Each bus is listed before its chips. */
void owners_find(struct owners *owners, const struct lamp *lamp, int argc, char **argv)
{
	for (size_t c = 0; c < lamp->chip_count; c++) {
		const struct chip *chip = &lamp->chips[c];
		const struct bus *bus = chip->bus;
		bool whole_bus = !argc, chosen = !argc;

		for (int i = 0; i < argc; i++) {
			whole_bus |= bus_matches(bus, argv[i]);
			chosen |= chip_matches(chip, argv[i]);
		}
		if (whole_bus && chip == bus->chips)
			add_owner(owners, (struct owner){ bus->label, bus->path, bus });
		if (chosen)
			add_owner(owners, (struct owner){ chip->label, chip->path, bus, chip });
	}
}

/* Whether a line of @effects starts with the word @name */
bool effects_have(const char *effects, const char *name)
{
	size_t length = strlen(name);

	for (const char *line = effects; *line; line += strspn(line, "\n")) {
		if (!strncmp(line, name, length) && strchr("\n ", line[length]))
			return true;
		line = strchrnul(line, '\n');
	}
	return false;
}

/* Picks the owners that offer the effect. If a bus offers it, its chips are left out. */
static void pick_owners(struct owners *picked, const struct owners *owners, const char *name)
{
	const struct bus *taken = NULL;

	for (const struct owner *o = owners->items; o < owners->items + owners->count; o++) {
		if (o->bus == taken || !effects_have(o->effects, name))
			continue;
		add_owner(picked, *o);
		if (!o->chip)
			taken = o->bus;
	}
}

/* Returns the word of the request that makes the effect run until it is stopped, or NULL. */
static const char *endless_part(const struct owner *owner, const struct effect_request *request)
{
	const struct chip_type *type = chip_type_find(owner->bus->chip_type);

	if (type && type->endless_effect && !strcmp(request->name, type->endless_effect))
		return request->name;

	for (int i = 0; i < request->param_count; i++)
		if (!strcmp(request->params[i], "repeat=forever") ||
		    !strcmp(request->params[i], "stay=1"))
			return request->params[i];
	return NULL;
}

static int check_request(const struct owners *owners, const struct effect_request *request)
{
	if (!owners->count)
		return fail(STATUS_NOT_FOUND, "no bus or chip in '%s' has an effect '%s'; %s",
			    request->targets[0], request->name, "'ledbus effect' lists them");
	if (request->engine == ENGINE_HOST)
		return fail(STATUS_USAGE, "only the chip can play %s; leave out --engine host",
			    request->name);

	for (size_t i = 0; i < owners->count && request->wait; i++) {
		const char *part = endless_part(&owners->items[i], request);

		if (part)
			return fail(STATUS_USAGE,
				    "--wait would wait for ever: %s holds %s until it is stopped%s",
				    part, owners->items[i].label,
				    part == request->name ? "; 'ledbus fade --wait' ends" : "");
	}
	return 0;
}

static int start_on(const struct owner *owner, const struct effect_request *request)
{
	char *line __autofree = xstrdup(request->name);
	int error;

	for (int i = 0; i < request->param_count; i++)
		xappend(&line, " %s", request->params[i]);

	klog_mark();
	error = attr_write(owner->path, "effect", line);
	if (error == -EINVAL || error == -ERANGE)
		return fail(STATUS_USAGE, "%s refuses '%s': %s. It takes:\n%s", owner->label,
			    line, klog_reason(owner->path), owner->effects);
	return error ? fail_errno(error, "cannot start '%s' on %s", line, owner->label) : 0;
}

/* The owners of one bus are neighbours in the list. */
static int sync_owners(const struct owners *owners)
{
	const struct owner *end = owners->items + owners->count;
	struct ledbus_sync_chips sync = {};
	int status = 0;

	for (const struct owner *owner = owners->items; owner < end && !status; owner++) {
		const struct bus *bus = owner->bus;

		for (size_t i = 0; i < bus->chip_count; i++)
			if (!owner->chip || owner->chip == &bus->chips[i])
				sync_add(&sync, &bus->chips[i]);
		if (owner + 1 < end && owner[1].bus == bus)
			continue;

		bus_warn_of_mode(bus);
		status = sync_chips(bus, &sync);
		sync = (struct ledbus_sync_chips){};
	}
	return status;
}

int hw_effect_start(const struct owners *all, const struct effect_request *request)
{
	struct owners owners __cleanup(owners_free) = {};
	s64 deadline = clock_after_ms(request->timeout_ms);
	int status;

	pick_owners(&owners, all, request->name);
	status = check_request(&owners, request);

	for (size_t i = 0; i < owners.count && !status; i++)
		status = start_on(&owners.items[i], request);
	if (!status)
		status = sync_owners(&owners);
	if (!status && json_wanted)
		owners_print(&owners);

	fflush(stdout);
	for (size_t i = 0; i < owners.count && !status && request->wait; i++)
		status = attr_wait_none(owners.items[i].path, "effect", deadline);
	return status;
}
