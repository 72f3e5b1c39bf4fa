// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "scan/i2c.h"

static int read_by_smbus(struct i2c *i2c, u8 reg, u8 bytes[2])
{
	union i2c_smbus_data data;
	struct i2c_smbus_ioctl_data request = { I2C_SMBUS_READ, reg, I2C_SMBUS_WORD_DATA, &data };

	if (ioctl(i2c->fd, I2C_SMBUS, &request))
		return -errno;

	bytes[0] = data.word & 0xff;
	bytes[1] = data.word >> 8;
	return 0;
}

static int read_by_messages(struct i2c *i2c, u8 reg, u8 bytes[2])
{
	return write(i2c->fd, &reg, 1) < 0 || read(i2c->fd, bytes, 2) < 0 ? -errno : 0;
}

/* Reads two bytes, in their order on the wire. Returns whether a device answered. */
bool i2c_read_word(struct i2c *i2c, unsigned int address, u8 reg, u8 bytes[2])
{
	int error;

	if (ioctl(i2c->fd, I2C_SLAVE, address)) {
		scan_add(&i2c->scan->notes, "A driver has the address 0x%02x already.", address);
		return false;
	}

	if (i2c->functions & I2C_FUNC_SMBUS_READ_WORD_DATA)
		error = read_by_smbus(i2c, reg, bytes);
	else
		error = read_by_messages(i2c, reg, bytes);

	if (error == -EBUSY || error == -ETIMEDOUT)
		i2c->stuck = true;
	return !error;
}

int scan_i2c(struct scan *scan)
{
	char *path __autofree = xasprintf("/dev/%s", scan->port);
	int fd __autoclose = open(path, O_RDWR | O_CLOEXEC);
	struct i2c i2c = { .scan = scan, .fd = fd };

	if (fd < 0 && errno == ENOENT)
		return fail(STATUS_NOT_FOUND, "there is no %s; run 'sudo modprobe i2c-dev'", path);
	if (fd < 0)
		return fail_errno(errno, "cannot open %s", path);
	if (ioctl(fd, I2C_FUNCS, &i2c.functions))
		return fail_errno(errno, "cannot ask %s what it can do", path);
	if (!(i2c.functions & I2C_FUNC_I2C) &&
	    (i2c.functions & I2C_FUNC_SMBUS_WORD_DATA) != I2C_FUNC_SMBUS_WORD_DATA)
		return fail(STATUS_FAILED,
			    "%s has neither I2C messages nor SMBus words; use another adapter",
			    scan->port);

	for_each_type_to_scan(type, scan, LINK_I2C)
		type->scan_i2c(&i2c);

	if (i2c.stuck && !scan->chip_count)
		return fail(STATUS_FAILED,
			    "the bus of %s is stuck; check the pull-ups, and whether a device holds SDA or SCL low",
			    scan->port);
	return 0;
}
