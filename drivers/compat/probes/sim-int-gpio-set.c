// SPDX-License-Identifier: GPL-2.0
/* A GPIO chip's set() returns an error since 6.17. */
#include <linux/gpio/driver.h>

int probe(struct gpio_chip *chip)
{
	return chip->set(chip, 0, 0) + 1;
}
