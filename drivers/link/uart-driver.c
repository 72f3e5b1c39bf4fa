// SPDX-License-Identifier: GPL-2.0
/*
 * Registering a chip's driver, both for serdev and for ttys attached at run time.
 */
#include <linux/property.h>

#include "compat/platform.h"
#include "link/ldisc.h"
#include "link/uart-internal.h"

static int ledbus_uart_platform_probe(struct platform_device *pdev)
{
	struct ledbus_uart_platform_data *data = dev_get_platdata(&pdev->dev);
	const struct ledbus_uart_driver *driver;
	const struct of_device_id *id;

	if (!data)
		return -ENODEV;

	driver = container_of(pdev->dev.driver, const struct ledbus_uart_driver, platform.driver);
	for (id = driver->ids; id->compatible[0]; id++)
		if (device_property_match_string(&pdev->dev, "compatible", id->compatible) >= 0)
			return ledbus_uart_probe(&pdev->dev, data->port, id->data);

	return ledbus_refuse(&pdev->dev, dev_fwnode(&pdev->dev), "compatible names no chip of %s",
			     driver->name);
}

struct ledbus_uart_search {
	const char *compatible;
	char *name;
};

static int ledbus_uart_try_driver(struct device_driver *candidate, void *data)
{
	struct ledbus_uart_search *search = data;
	const struct ledbus_uart_driver *driver;
	const struct of_device_id *id;

	if (to_platform_driver(candidate)->probe != ledbus_uart_platform_probe)
		return 0;

	driver = container_of(candidate, const struct ledbus_uart_driver, platform.driver);
	for (id = driver->ids; id->compatible[0] && !search->name; id++)
		if (!strcmp(id->compatible, search->compatible))
			search->name = kstrdup(driver->name, GFP_KERNEL);
	return !!search->name;
}

/**
 * ledbus_uart_driver_for() - find what to call the platform device of a bus
 * @compatible: the type of its chips
 *
 * Return: the name of their driver, to be freed, or NULL.
 */
char *ledbus_uart_driver_for(const char *compatible)
{
	struct ledbus_uart_search search = { .compatible = compatible };

	bus_for_each_drv(&platform_bus_type, NULL, &search, ledbus_uart_try_driver);
	return search.name;
}
EXPORT_SYMBOL_GPL(ledbus_uart_driver_for);

/**
 * ledbus_uart_driver_register() - register a driver for chips on a UART
 * @driver: the driver, with its name and ids filled in
 * @owner: its module
 *
 * Return: 0, or an error.
 */
int ledbus_uart_driver_register(struct ledbus_uart_driver *driver, struct module *owner)
{
	int error;

	driver->platform.driver.name = driver->name;
	driver->platform.probe = ledbus_uart_platform_probe;
	error = ledbus_platform_driver_register(&driver->platform, owner);
	if (error)
		return error;

	error = ledbus_serdev_register(driver, owner);
	if (error)
		platform_driver_unregister(&driver->platform);
	return error;
}
EXPORT_SYMBOL_GPL(ledbus_uart_driver_register);

/**
 * ledbus_uart_driver_unregister() - undo ledbus_uart_driver_register()
 * @driver: the driver
 */
void ledbus_uart_driver_unregister(struct ledbus_uart_driver *driver)
{
	ledbus_serdev_unregister(driver);
	platform_driver_unregister(&driver->platform);
}
EXPORT_SYMBOL_GPL(ledbus_uart_driver_unregister);

MODULE_DESCRIPTION("UART link for ledbus drivers");
MODULE_LICENSE("GPL");
