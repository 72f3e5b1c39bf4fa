// SPDX-License-Identifier: GPL-2.0
/* Before 6.3, an I2C driver's probe() without the ID argument is called probe_new(). */
#include <linux/i2c.h>

void probe(struct i2c_driver *driver, int (*function)(struct i2c_client *client))
{
	driver->probe_new = function;
}
