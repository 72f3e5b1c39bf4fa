// SPDX-License-Identifier: GPL-2.0
/* The name of the tty that one of the kernel's drivers has made for a device. */
#include <linux/string.h>

#include "sim/controllers/tty.h"

struct sim_tty_search {
	char *buf;
	size_t size;
};

/* Returns the length of the name once it is found, which ends the search. */
static int sim_search_for_tty(struct device *dev, void *data)
{
	struct sim_tty_search *search = data;

	if ((dev->class && !strcmp(dev->class->name, "tty")) ||
	    (dev->bus && !strcmp(dev->bus->name, "serial")))
		return scnprintf(search->buf, search->size, "%s\n", dev_name(dev));

	return device_for_each_child(dev, search, sim_search_for_tty);
}

/**
 * sim_print_tty_name() - do the work of a UART controller's print_name()
 * @dev: the controller's device, or any of its ancestors
 * @buf: takes a line such as "ttyAMA0". A port whose client is in the devicetree
 *	 has no tty device, and gives its serdev controller, such as "serial0".
 * @size: the size of @buf
 *
 * Return: the length of the line, or -ENODEV if no driver has bound.
 */
int sim_print_tty_name(struct device *dev, char *buf, size_t size)
{
	struct sim_tty_search search = { buf, size };

	return sim_search_for_tty(dev, &search) ?: -ENODEV;
}
