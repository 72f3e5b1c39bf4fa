/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_COMPAT_SERDEV_H
#define LEDBUS_COMPAT_SERDEV_H

#include <linux/serdev.h>
#include <linux/tty.h>
#include <linux/uaccess.h>

/* What receive_buf() returns has been int, ssize_t and size_t. */
#define ledbus_serdev_count_t \
	typeof(((struct serdev_device_ops *)NULL)->receive_buf(NULL, NULL, 0))

/**
 * ledbus_serdev_tty() - the tty behind an open serdev device
 * @serdev: the device
 *
 * serdev cannot set stop bits, and in 6.1 cannot send a break; the tty can do
 * both. A tty port's controller keeps a pointer to the port first in its private
 * data, and the port points back. Any other controller fails that test, and
 * cannot be harmed by it.
 *
 * Return: the tty, which lasts until the device is closed, or NULL.
 */
static inline struct tty_struct *ledbus_serdev_tty(struct serdev_device *serdev)
{
	struct tty_port **private = serdev_controller_get_drvdata(serdev->ctrl);
	struct tty_struct *tty;
	struct tty_port *port;
	void *client;

	if (!private || get_kernel_nofault(port, private) || !port ||
	    get_kernel_nofault(client, &port->client_data) || client != serdev->ctrl)
		return NULL;

	tty = tty_port_tty_get(port);
	tty_kref_put(tty);
	return tty;
}

#endif
