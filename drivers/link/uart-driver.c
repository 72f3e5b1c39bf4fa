// SPDX-License-Identifier: GPL-2.0
/*
 * Binding a chip driver to a port, and checking that the port will do.
 */
#include <linux/property.h>
#include <linux/serial.h>

#include "compat/platform.h"
#include "link/ldisc.h"
#include "link/uart-internal.h"

/* For a port that does not tell the size of its FIFO */
#define LEDBUS_UART_DEFAULT_FIFO	32
#define LEDBUS_UART_MAX_WINDOW		256
#define LEDBUS_UART_MAX_TIMEOUT_US	USEC_PER_SEC

/**
 * ledbus_uart_variant() - the variant that a bus was bound as
 * @bus: the bus
 *
 * Return: the variant.
 */
const struct ledbus_uart_variant *ledbus_uart_variant(const struct ledbus *bus)
{
	const struct ledbus_uart *uart = bus->link;

	return uart->variant;
}
EXPORT_SYMBOL_GPL(ledbus_uart_variant);

/**
 * ledbus_uart_described_rate() - the rate that a bus is to run at
 * @bus: the bus
 *
 * Return: its current-speed, or the variant's default.
 */
u32 ledbus_uart_described_rate(const struct ledbus *bus)
{
	const struct ledbus_uart *uart = bus->link;

	return uart->described_rate;
}
EXPORT_SYMBOL_GPL(ledbus_uart_described_rate);

static int ledbus_uart_describe_rate(struct device *dev, struct ledbus_uart *uart)
{
	const struct ledbus_uart_variant *variant = uart->variant;
	u32 *rate = &uart->described_rate;
	u32 nearest;
	int error;

	*rate = variant->default_rate;
	error = ledbus_read_u32(dev, dev_fwnode(dev), "current-speed", variant->min_rate,
				variant->rates ? U32_MAX : variant->max_rate, rate);
	if (error || !variant->rates)
		return error;

	nearest = variant->rates[ledbus_nearest(variant->rates, variant->rate_count, *rate)];
	if (nearest != *rate)
		return ledbus_refuse(dev, dev_fwnode(dev),
				     "current-speed %u is not a rate of the %s; the nearest is %u",
				     *rate, variant->type->name, nearest);
	return 0;
}

static unsigned int ledbus_uart_window(const struct ledbus_uart_port *port)
{
	struct serial_struct info = {};
	struct tty_struct *tty = port->tty;

	if (port->window)
		return min_t(unsigned int, port->window, LEDBUS_UART_MAX_WINDOW);
	if (!tty->ops->get_serial || tty->ops->get_serial(tty, &info) || info.xmit_fifo_size <= 1)
		return LEDBUS_UART_DEFAULT_FIFO;
	return min(info.xmit_fifo_size, LEDBUS_UART_MAX_WINDOW);
}

static int ledbus_uart_check_port(struct device *dev, struct ledbus_uart *uart)
{
	const struct ledbus_uart_variant *variant = uart->variant;
	struct tty_struct *tty = uart->port->tty;
	int error = ledbus_uart_set_format(uart, uart->described_rate);

	if (error == -EOPNOTSUPP)
		return dev_err_probe(dev, error,
				     "the UART has no %s, which the %s needs; use a PL011 port (on a Raspberry Pi: uart0, or uart2 to uart5), not the mini-UART\n",
				     variant->even_parity && !C_PARENB(tty) ? "parity" :
				     "second stop bit", variant->type->name);
	if (error)
		return dev_err_probe(dev, error,
				     "the UART cannot run at %u bit/s; lower current-speed, or raise the UART's clock\n",
				     uart->described_rate);
	if (variant->break_bits && !tty->ops->break_ctl && !uart->port->bytes_only)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the port cannot send breaks, which the %s needs; use a PL011 port or another adapter\n",
				     variant->type->name);
	return 0;
}

int ledbus_uart_probe(struct device *dev, struct ledbus_uart_port *port,
		      const struct ledbus_uart_variant *variant)
{
	u32 latency_us = port->latency_us;
	struct ledbus_uart *uart;
	int error;

	uart = devm_kzalloc(dev, sizeof(*uart), GFP_KERNEL);
	if (!uart)
		return -ENOMEM;

	uart->port = port;
	uart->variant = variant;
	uart->window = ledbus_uart_window(port);

	error = ledbus_read_u32(dev, dev_fwnode(dev), "reply-timeout-us", 1,
				LEDBUS_UART_MAX_TIMEOUT_US, &latency_us) ?:
		ledbus_uart_describe_rate(dev, uart) ?: ledbus_uart_check_port(dev, uart);
	if (error)
		return error;

	uart->least_latency_ns = latency_us * NSEC_PER_USEC;
	uart->latency_ns = uart->least_latency_ns;
	uart->idle_at = ktime_get();
	uart->patient_at = KTIME_MIN;
	uart->answered_at = KTIME_MIN;

	/* Closing a port may drop what it holds, and the last packets park the chips. */
	return devm_add_action_or_reset(dev, ledbus_uart_finish, uart) ?:
	       PTR_ERR_OR_ZERO(devm_ledbus_register(dev, variant->type, uart));
}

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
