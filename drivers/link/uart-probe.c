// SPDX-License-Identifier: GPL-2.0
/*
 * Setting up the link of one bus, and checking that its port suits the chips.
 */
#include <linux/property.h>

#include "link/uart-internal.h"

/* Long enough for the search at other rates, and for chips that get power with the host */
#define LEDBUS_UART_EXPLAIN_MS	500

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
 * Return: its current-speed, or the variant's default. For chips that follow the
 * host's rate, this is rounded down to a rate that the port has.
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

static int ledbus_uart_check_port(struct ledbus_uart *uart)
{
	int error = ledbus_uart_tx_set_rate(uart, uart->described_rate);
	const char *lacking = ledbus_uart_hw_lacks(uart);

	if (lacking)
		return dev_err_probe(uart->dev, -EOPNOTSUPP,
				     "the UART has no %s, which the %s needs; use a PL011 port (on a Raspberry Pi: uart0, or uart2 to uart5), not the mini-UART\n",
				     lacking, uart->variant->type->name);
	if (error)
		return dev_err_probe(uart->dev, error,
				     "the UART cannot run at %u bit/s, and would give %u; choose another current-speed, or raise the UART's clock\n",
				     uart->described_rate, uart->tx.true_rate);

	/* Chips that follow the host's rate are timed by the true one. */
	if (!uart->variant->rates && uart->tx.true_rate != uart->described_rate) {
		dev_info(uart->dev, "running at %u bit/s, the port's nearest safe rate below %u\n",
			 uart->tx.true_rate, uart->described_rate);
		uart->described_rate = uart->tx.true_rate;
	}

	if (uart->tx.window < LEDBUS_UART_SMALL_FIFO)
		dev_warn(uart->dev,
			 "the UART's FIFO holds only %u bytes, so a late interrupt can spoil a packet; prefer a port with %u or more\n",
			 uart->tx.window, LEDBUS_UART_SMALL_FIFO);
	return 0;
}

/* Closing a port may drop the bytes that it holds, and the last packets park the chips. */
static void ledbus_uart_finish(void *uart)
{
	ledbus_uart_tx_drain(uart);
}

int ledbus_uart_probe(struct device *dev, struct ledbus_uart_port *port,
		      const struct ledbus_uart_variant *variant)
{
	struct ledbus_uart *uart;
	int error;

	uart = devm_kzalloc(dev, sizeof(*uart), GFP_KERNEL);
	if (!uart)
		return -ENOMEM;

	uart->dev = dev;
	uart->port = port;
	uart->variant = variant;
	uart->explain_at = ktime_add_ms(ktime_get(), LEDBUS_UART_EXPLAIN_MS);
	ledbus_uart_hw_init(&uart->hw, port->tty);
	ledbus_uart_tx_init(uart);

	error = ledbus_uart_timeout_init(uart);
	if (error)
		return error;

	error = ledbus_uart_describe_rate(dev, uart);
	if (error)
		return error;

	error = ledbus_uart_check_port(uart);
	if (error)
		return error;

	ledbus_uart_break_init(uart);

	error = devm_add_action_or_reset(dev, ledbus_uart_finish, uart);
	if (error)
		return error;

	return PTR_ERR_OR_ZERO(devm_ledbus_register(dev, variant->type, uart));
}
