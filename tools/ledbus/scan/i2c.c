// SPDX-License-Identifier: GPL-2.0
/*
 * The AW9120. Only its two addresses are touched: to some other devices even a
 * read is a command.
 */
#include <byteswap.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>

#include "chips/aw9120/registers.h"
#include "scan/scan.h"

static void ask(struct scan *scan, int fd, unsigned int address)
{
	union i2c_smbus_data data;
	struct i2c_smbus_ioctl_data read = { I2C_SMBUS_READ, AW9120_IDRST, I2C_SMBUS_WORD_DATA,
					     &data };

	if (ioctl(fd, I2C_SLAVE, address)) {
		scan_add(&scan->notes, "A driver has the address 0x%02x already.", address);
		return;
	}
	if (ioctl(fd, I2C_SMBUS, &read))
		return;

	/* SMBus has the low byte first, and the chip the high one. */
	if (bswap_16(data.word) == AW9120_ID)
		scan_found(scan, "aw9120", address, 0);
	else
		scan_heard_garbage(scan, (u8 []){ data.word & 0xff, data.word >> 8 }, 2);
}

int scan_i2c(struct scan *scan)
{
	char *path __autofree = xasprintf("/dev/%s", scan->port);
	int fd __autoclose = open(path, O_RDWR | O_CLOEXEC);

	if (fd < 0 && errno == ENOENT)
		return fail(STATUS_NOT_FOUND, "there is no %s; run 'sudo modprobe i2c-dev'", path);
	if (fd < 0)
		return fail_errno(errno, "cannot open %s", path);

	ask(scan, fd, AW9120_ADDRESS_AD_LOW);
	ask(scan, fd, AW9120_ADDRESS_AD_HIGH);
	return 0;
}
