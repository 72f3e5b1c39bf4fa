// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/error.h"
#include "lib/group.h"
#include "lib/sync.h"
#include "lib/sysfs.h"

/* A message names this many chips, and counts the rest. */
#define MAX_NAMED	8

void sync_add(struct ledbus_sync_chips *sync, const struct chip *chip)
{
	size_t place = chip - chip->bus->chips;

	sync->chips[place / 64] |= 1ULL << place % 64;
}

static bool has_place(const __u64 *set, size_t place)
{
	return set[place / 64] >> place % 64 & 1;
}

int sync_try(const struct bus *bus, struct ledbus_sync_chips *sync)
{
	int fd __autoclose = open(bus->device, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return -errno;
	if (!ioctl(fd, LEDBUS_IOC_SYNC_CHIPS, sync))
		return 0;

	/* A module that is older than the tool can only wait for the whole bus. */
	return errno != ENOTTY || fsync(fd) ? -errno : 0;
}

/* Returns "a does" or "a, b do" for the chips in @set, to be freed, or NULL if it is empty. */
static char *name_chips(const struct bus *bus, const __u64 *set)
{
	char *text = NULL;
	size_t count = 0;

	for (size_t i = 0; i < bus->chip_count; i++)
		if (has_place(set, i) && ++count <= MAX_NAMED)
			xappend(&text, "%s%s", text ? ", " : "", bus->chips[i].label);
	if (count > MAX_NAMED)
		xappend(&text, " and %zu more", count - MAX_NAMED);
	if (count)
		xappend(&text, count == 1 ? " does" : " do");
	return text;
}

static void warn_of_other_chips(const struct bus *bus, const struct ledbus_sync_chips *sync)
{
	char *names __autofree = NULL;
	struct ledbus_sync_chips offline = {};

	for (size_t i = 0; i < bus->chip_count; i++) {
		char *state __autofree = NULL;

		if (!has_place(sync->chips, i))
			state = attr_read(bus->chips[i].path, "state");
		if (state && !strcmp(state, "offline"))
			sync_add(&offline, &bus->chips[i]);
	}

	names = name_chips(bus, offline.chips);
	if (names)
		warning("on the same bus, %s not answer; see 'ledbus status %s'", names,
			bus->label);
}

int sync_chips(const struct bus *bus, struct ledbus_sync_chips *sync)
{
	char *names __autofree = NULL;
	int error = sync_try(bus, sync);

	if (error && error != -EIO)
		return fail_errno(error, "cannot wait for %s (%s)", bus->device, bus->label);

	warn_of_other_chips(bus, sync);
	if (!error)
		return 0;

	names = name_chips(bus, sync->unconfirmed);
	return fail(STATUS_UNWELL,
		    "%s not answer; a chip gets its levels when it returns. See 'ledbus status %s'",
		    names ?: "a chip does", bus->label);
}

/* A bus that fails does not keep the others from being checked. */
int sync_leds(const struct lamp *lamp, const struct led_set *set)
{
	int first_failure = 0;

	for (const struct bus *bus = lamp->buses; bus < lamp->buses + lamp->bus_count; bus++) {
		struct ledbus_sync_chips sync = {};
		int status;

		if (!led_set_has_bus(set, bus))
			continue;

		for (size_t i = 0; i < set->count; i++)
			if (set->leds[i]->chip->bus == bus)
				sync_add(&sync, set->leds[i]->chip);
		status = sync_chips(bus, &sync);
		if (!first_failure)
			first_failure = status;
	}
	return first_failure;
}

int sync_targets(const struct lamp *lamp, const struct targets *targets)
{
	int status = sync_leds(lamp, &targets->leds);
	int of_groups = groups_sync(lamp, &targets->groups);

	return status ?: of_groups;
}
