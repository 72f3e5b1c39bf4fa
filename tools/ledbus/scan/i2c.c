// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>

#include "scan/i2c.h"

/* Reads two bytes, in their order on the wire. Returns whether a device answered. */
bool i2c_read_word(struct i2c *i2c, unsigned int address, u8 reg, u8 bytes[2])
{
	union i2c_smbus_data data;
	struct i2c_smbus_ioctl_data read = { I2C_SMBUS_READ, reg, I2C_SMBUS_WORD_DATA, &data };

	if (ioctl(i2c->fd, I2C_SLAVE, address)) {
		scan_add(&i2c->scan->notes, "A driver has the address 0x%02x already.", address);
		return false;
	}
	if (ioctl(i2c->fd, I2C_SMBUS, &read))
		return false;

	bytes[0] = data.word & 0xff;
	bytes[1] = data.word >> 8;
	return true;
}

int scan_i2c(struct scan *scan)
{
	char *path __autofree = xasprintf("/dev/%s", scan->port);
	int fd __autoclose = open(path, O_RDWR | O_CLOEXEC);
	struct i2c i2c = { scan, fd };

	if (fd < 0 && errno == ENOENT)
		return fail(STATUS_NOT_FOUND, "there is no %s; run 'sudo modprobe i2c-dev'", path);
	if (fd < 0)
		return fail_errno(errno, "cannot open %s", path);

	for_each_type_to_scan(type, scan, LINK_I2C)
		type->scan_i2c(&i2c);
	return 0;
}
