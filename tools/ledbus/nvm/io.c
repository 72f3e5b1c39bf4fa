// SPDX-License-Identifier: GPL-2.0
/*
 * Moves images to and from files and chips.
 */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "lib/klog.h"
#include "lib/save.h"
#include "lib/sysfs.h"
#include "nvm/nvm.h"

#define NVMEM_PATH	"/sys/bus/nvmem/devices/%s/nvmem"

int nvm_load_text(struct nvm *nvm, const char *path, const struct ledbus_nvm_map *expected)
{
	struct text text __text = {};
	int status;

	status = text_open(&text, path);
	if (status)
		return status;
	return nvm_parse(nvm, &text, expected);
}

int nvm_load_raw(struct nvm *nvm, const char *path, const struct ledbus_nvm_map *map)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "re") : stdin;
	u8 bytes[LEDBUS_NVM_MAX_SIZE + 1];
	size_t got;
	int error;

	if (!file)
		return fail_errno(errno, "cannot open %s", path);
	got = fread(bytes, 1, sizeof(bytes), file);
	error = ferror(file) ? errno : 0;
	if (file != stdin)
		fclose(file);
	if (error)
		return fail_errno(error, "cannot read %s", path);
	if (got != map->size)
		return fail(STATUS_USAGE, "%s is too %s: an image for the %s has %u bytes", path,
			    got < map->size ? "short" : "long", map->chip, map->size);

	*nvm = (struct nvm){ .map = map, .name = path };
	memcpy(nvm->image.data, bytes, got);
	memset(nvm->image.known, 0xff, got);
	return 0;
}

/* Saves a chip's memory under a new name in @dir. The caller frees @path. */
int nvm_backup(const struct nvm *nvm, const char *dir, char **path)
{
	char *name __autofree = xstrdup(nvm->name);
	time_t now = time(NULL);
	unsigned int serial = 0;
	char date[32];
	struct tm utc;
	FILE *file;
	int error;

	for (char *slash = strchr(name, '/'); slash; slash = strchr(slash, '/'))
		*slash = '_';
	strftime(date, sizeof(date), "%Y%m%dT%H%M%SZ", gmtime_r(&now, &utc));
	if (mkdir(dir, 0777) && errno != EEXIST)
		return fail_errno(errno, "nothing is written: cannot make %s for the backup", dir);

	do {
		free(*path);
		*path = xasprintf("%s/%s-%s-%u.nvm", dir, name, date, ++serial);
		file = fopen(*path, "wxe");
	} while (!file && errno == EEXIST);
	if (!file)
		return fail_errno(errno, "nothing is written: cannot create the backup %s", *path);

	nvm_print(file, nvm);
	error = file_finish(file);
	if (!error)
		return 0;
	unlink(*path);
	return fail_errno(error, "nothing is written: cannot save the backup %s", *path);
}

static int map_of(const struct chip *chip, const struct ledbus_nvm_map **map)
{
	*map = nvm_map(chip->bus->chip_type);
	if (!*map)
		return fail(STATUS_USAGE, "%s has no non-volatile memory: no %s has", chip->label,
			    chip->bus->chip_type);
	return 0;
}

/* Loads @lamp, and finds one or more chips that have the same kind of memory. */
int nvm_find_chips(struct lamp *lamp, char *pattern, struct chip_set *set,
		   const struct ledbus_nvm_map **map)
{
	int status;

	status = lamp_load(lamp, LAMP_NEEDED);
	if (status)
		return status;
	status = lamp_find_chips(lamp, 1, &pattern, set);
	if (status)
		return status;

	for (size_t i = 1; i < set->count; i++)
		if (strcmp(set->chips[i]->bus->chip_type, set->chips[0]->bus->chip_type) != 0)
			return fail(STATUS_USAGE, "'%s' has chips of several types; name one bus",
				    pattern);
	return map_of(set->chips[0], map);
}

static int read_bytes(struct nvm *nvm, const struct chip *chip)
{
	char *path __autofree = xasprintf(NVMEM_PATH, chip->name);
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t got;
	int error;

	if (fd < 0 && errno == ENOENT)
		return fail(STATUS_NOT_FOUND,
			    "%s is missing; the kernel needs CONFIG_NVMEM and CONFIG_NVMEM_SYSFS",
			    path);
	if (fd < 0)
		return fail_errno(errno, "cannot open %s", path);
	got = read(fd, nvm->image.data, sizeof(nvm->image.data));
	error = errno;
	close(fd);
	if (got < 0)
		return fail_errno(error, "cannot read the memory of %s", chip->label);
	if (got != nvm->map->size)
		return fail(STATUS_FAILED,
			    "%s has %zd bytes, not %u; install the tool that came with the driver",
			    path, got, nvm->map->size);
	return 0;
}

int nvm_read_chip(struct nvm *nvm, const struct chip *chip)
{
	char *known __autofree = NULL, *health __autofree = NULL;
	int status;

	*nvm = (struct nvm){ .name = chip->label };
	status = map_of(chip, &nvm->map);
	if (status)
		return status;
	status = read_bytes(nvm, chip);
	if (status)
		return status;
	status = attr_get(chip->path, "nvm_known", &known);
	if (status)
		return status;
	status = attr_get(chip->path, "nvm_status", &health);
	if (status)
		return status;
	if (strlen(known) != 2 * (size_t)nvm->map->size)
		return fail(STATUS_FAILED, "%s/nvm_known does not fit the memory", chip->path);

	for (size_t i = 0; i < nvm->map->size; i++) {
		char pair[] = { known[2 * i], known[2 * i + 1], '\0' };

		nvm->image.known[i] = strtoul(pair, NULL, 16);
		nvm->image.data[i] &= nvm->image.known[i];
	}
	snprintf(nvm->status, sizeof(nvm->status), "%s", health);
	return 0;
}

/* Loads @lamp, and reads the one chip that @pattern names. */
int nvm_read_named(struct nvm *nvm, struct lamp *lamp, const char *pattern)
{
	struct chip *chip = NULL;
	int status;

	status = lamp_load(lamp, LAMP_NEEDED);
	if (!status)
		status = lamp_find_chip(lamp, pattern, &chip);
	if (!status)
		status = nvm_read_chip(nvm, chip);
	if (!status && nvm_is_damaged(nvm))
		warning("%s reports errors in its memory: %s", nvm->name, nvm->status);
	return status;
}

int nvm_write_chip(const struct nvm *nvm, const struct chip *chip, bool force)
{
	char *path __autofree = xasprintf(NVMEM_PATH, chip->name);
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	int status;

	if (fd < 0)
		return fail_errno(errno, "cannot open %s", path);

	status = attr_set(chip->path, "nvm_unlock", "%s", force ? "force" : "safe");
	if (!status && write(fd, nvm->image.data, nvm->map->size) != nvm->map->size) {
		int error = errno;

		report(error, "cannot write the memory of %s (%s)", chip->label,
		       klog_reason(chip->name));
		status = STATUS_FAILED;
	}
	close(fd);
	return status;
}
