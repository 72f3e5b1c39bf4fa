// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "lib/error.h"
#include "lib/sysfs.h"
#include "reg/debugfs.h"

#define DEBUGFS		"/sys/kernel/debug"
#define DIALOGUE_SIZE	256

char *debugfs_dir(const struct chip *chip)
{
	return xasprintf(DEBUGFS "/ledbus/%s", chip->name);
}

int debugfs_check(const struct chip *chip)
{
	char *dir __autofree = debugfs_dir(chip);
	char *path __autofree = xasprintf("%s/register", dir);
	int fd = open(path, O_RDWR | O_CLOEXEC);

	if (fd >= 0)
		return close(fd);
	if (geteuid())
		return fail(STATUS_PERMISSION, "registers need root; try again with sudo");
	if (errno == EPERM)
		return fail(STATUS_PERMISSION,
			    "the kernel is locked down, which closes debugfs; turn Secure Boot off");
	return fail(errno_status(errno), "cannot open %s; run 'mount -t debugfs none " DEBUGFS "'",
		    path);
}

/* Writes a command, and replaces it with the answer on the same descriptor. */
static int exchange(const struct chip *chip, const char *name, char text[DIALOGUE_SIZE])
{
	char *dir __autofree = debugfs_dir(chip);
	char *path __autofree = xasprintf("%s/%s", dir, name);
	int error = 0, fd = open(path, O_RDWR | O_CLOEXEC);
	ssize_t len;

	if (fd < 0)
		return -ENODEV;

	len = write(fd, text, strlen(text)) < 0 ? -1 : read(fd, text, DIALOGUE_SIZE - 1);
	if (len < 0)
		error = -errno;
	else
		text[len] = '\0';
	close(fd);
	return error;
}

static int parse_register(const char *line, struct reg *reg)
{
	char address[16];

	*reg = (struct reg){};
	if (sscanf(line, "%47s %15s %15s", reg->name, address, reg->text) != 3 ||
	    !parse_uint(address, &reg->address))
		return -EBADMSG;
	parse_uint(reg->text, &reg->value);
	return 0;
}

/* @name is the register's name or its address. */
int reg_read(const struct chip *chip, const char *name, struct reg *reg)
{
	char text[DIALOGUE_SIZE];
	int error;

	/* A second word would make it a write. */
	if (!*name || strpbrk(name, " \t\n") || strlen(name) >= sizeof(reg->name))
		return -ENOENT;

	snprintf(text, sizeof(text), "%s", name);
	error = exchange(chip, "register", text);
	if (error)
		return error;
	return parse_register(text, reg);
}

int reg_write(const struct chip *chip, const char *name, unsigned int value)
{
	char text[DIALOGUE_SIZE];

	snprintf(text, sizeof(text), "%.64s %u", name, value);
	return exchange(chip, "register", text);
}

/* Adds to an array, which is to be freed even after an error. */
int reg_read_all(const struct chip *chip, struct reg **regs, size_t *count)
{
	char *dir __autofree = debugfs_dir(chip);
	char *text __autofree = attr_read(dir, "registers");
	int error = text ? 0 : -errno;
	char *rest = text;

	while (!error && rest) {
		*regs = array_grow(*regs, *count, sizeof(**regs));
		error = parse_register(strsep(&rest, "\n"), &(*regs)[(*count)++]);
	}
	return error;
}

/* Sends a packet as it is. Returns the length of the reply, without checking it. */
int raw_transfer(const struct chip *chip, const u8 *request, size_t len, u8 *reply,
		 size_t reply_len)
{
	char text[DIALOGUE_SIZE], *next = text, *end;
	size_t count = 0;
	int error;

	if (3 * len + sizeof("+000") > sizeof(text))
		return -E2BIG;

	for (size_t i = 0; i < len; i++)
		next += sprintf(next, "%02x ", request[i]);
	sprintf(next, "+%zu", reply_len % 1000);

	error = exchange(chip, "raw", text);
	for (next = text; !error && count < reply_len; next = end) {
		reply[count] = strtoul(next, &end, 16);
		if (end == next)
			break;
		count++;
	}
	return error ?: (int)count;
}
