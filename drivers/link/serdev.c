// SPDX-License-Identifier: GPL-2.0
/*
 * A port that firmware describes, reached through serdev.
 */
#include <linux/property.h>

#include "compat/serdev.h"
#include "link/uart-internal.h"

struct ledbus_serdev {
	struct ledbus_uart_port port;
	struct serdev_device *serdev;
};

static ledbus_serdev_count_t ledbus_serdev_receive(struct serdev_device *serdev, const u8 *data,
						   size_t len)
{
	struct ledbus_serdev *link = serdev_device_get_drvdata(serdev);

	ledbus_uart_port_receive(&link->port, data, len);
	return len;
}

static const struct serdev_device_ops ledbus_serdev_ops = {
	.receive_buf = ledbus_serdev_receive,
};

static int ledbus_serdev_write(struct ledbus_uart_port *port, const u8 *data, size_t len)
{
	return serdev_device_write_buf(container_of(port, struct ledbus_serdev, port)->serdev, data,
				       len);
}

static int ledbus_serdev_probe(struct serdev_device *serdev)
{
	struct device *dev = &serdev->dev;
	struct ledbus_serdev *link;
	int error;

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;

	link->serdev = serdev;
	link->port.write = ledbus_serdev_write;
	ledbus_uart_port_init(&link->port);

	serdev_device_set_drvdata(serdev, link);
	serdev_device_set_client_ops(serdev, &ledbus_serdev_ops);
	error = devm_serdev_device_open(dev, serdev);
	if (error)
		return dev_err_probe(dev, error, "cannot open the UART\n");

	link->port.tty = ledbus_serdev_tty(serdev);
	if (!link->port.tty)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the serial controller is not a tty port; use an ordinary UART\n");

	return ledbus_uart_probe(dev, &link->port, device_get_match_data(dev));
}

int ledbus_serdev_register(struct ledbus_uart_driver *driver, struct module *owner)
{
	driver->serdev.driver.name = driver->name;
	driver->serdev.driver.of_match_table = driver->ids;
	driver->serdev.probe = ledbus_serdev_probe;
	return __serdev_device_driver_register(&driver->serdev, owner);
}

void ledbus_serdev_unregister(struct ledbus_uart_driver *driver)
{
	serdev_device_driver_unregister(&driver->serdev);
}
