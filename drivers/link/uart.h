/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The UART link, as a chip driver sees it.
 *
 * A packet of up to ledbus_uart_max_packet() bytes reaches the wire without a
 * pause inside it, however late the port's interrupt or the worker runs.
 *
 * Apart from the registration, only the bus's worker may call these functions.
 */
#ifndef LEDBUS_UART_H
#define LEDBUS_UART_H

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/serdev.h>

#include <ledbus/ledbus.h>

/* The longest packet, and the longest reply */
#define LEDBUS_UART_MAX_PACKET	128

/**
 * struct ledbus_uart_variant - what a chip needs of its UART
 * @type: the chip
 * @even_parity: characters carry an even parity bit
 * @two_stop_bits: and two stop bits
 * @break_bits: the length of the break before each packet, or 0
 * @rates: the rates that current-speed may name, or NULL if the chips follow the
 *	host's rate within a range. The port then never runs faster than it is asked to.
 * @rate_count: the length of @rates
 * @min_rate: the lowest rate of the range
 * @max_rate: the highest
 * @default_rate: the rate when current-speed is absent
 * @data: for the driver
 */
struct ledbus_uart_variant {
	const struct ledbus_type *type;
	bool even_parity;
	bool two_stop_bits;
	unsigned int break_bits;
	const u32 *rates;
	unsigned int rate_count;
	u32 min_rate;
	u32 max_rate;
	u32 default_rate;
	const void *data;
};

/**
 * struct ledbus_uart_request - a packet that has a reply
 * @packet: what to send
 * @len: its length
 * @reply: where the reply goes
 * @reply_len: its length
 * @delay_us: how long the chip may take before it begins to reply
 * @check: tells whether the reply is whole and is the one asked for
 * @once: do not try again, because the driver has its own way to recover
 * @no_long_wait: time out without waiting to see if the reply is merely late.
 *	The driver must then let a late reply arrive before the next request.
 */
struct ledbus_uart_request {
	const u8 *packet;
	size_t len;
	u8 *reply;
	size_t reply_len;
	unsigned int delay_us;
	bool (*check)(const struct ledbus_chip *chip, const struct ledbus_uart_request *request);
	bool once;
	bool no_long_wait;
};

const struct ledbus_uart_variant *ledbus_uart_variant(const struct ledbus *bus);
u32 ledbus_uart_described_rate(const struct ledbus *bus);
int ledbus_uart_set_rate(struct ledbus *bus, u32 rate);

size_t ledbus_uart_max_packet(const struct ledbus *bus);
size_t ledbus_uart_max_reply(const struct ledbus *bus, size_t request_len);

int ledbus_uart_send(struct ledbus *bus, const u8 *packet, size_t len);
int ledbus_uart_break(struct ledbus *bus, unsigned int duration_ns);
bool ledbus_uart_can_break(const struct ledbus *bus);
void ledbus_uart_pause(struct ledbus *bus, unsigned int duration_ns);
void ledbus_uart_drain(struct ledbus *bus);
ktime_t ledbus_uart_idle_at(const struct ledbus *bus);

int ledbus_uart_transfer(struct ledbus_chip *chip, const struct ledbus_uart_request *request);
int ledbus_uart_raw(struct ledbus_chip *chip, const u8 *packet, size_t len, u8 *reply,
		    size_t reply_len);

/* For a driver that streams packets and matches their replies itself */
bool ledbus_uart_may_echo(const struct ledbus *bus);
size_t ledbus_uart_read(struct ledbus *bus, u8 *data, size_t len);
bool ledbus_uart_await(struct ledbus_chip *chip, size_t len, unsigned int after_ns);
void ledbus_uart_discard(struct ledbus *bus);

/**
 * struct ledbus_uart_driver - a driver for chips on a UART
 * @name: leds-<chip>
 * @ids: its compatibles, each with a &struct ledbus_uart_variant as data
 * @serdev: binds to a port that firmware describes
 * @platform: binds to a tty that was attached at run time
 */
struct ledbus_uart_driver {
	const char *name;
	const struct of_device_id *ids;
	struct serdev_device_driver serdev;
	struct platform_driver platform;
};

int ledbus_uart_driver_register(struct ledbus_uart_driver *driver, struct module *owner);
void ledbus_uart_driver_unregister(struct ledbus_uart_driver *driver);

#define ledbus_uart_driver_add(driver)	ledbus_uart_driver_register(driver, THIS_MODULE)

/* A module that uses this also needs MODULE_ALIAS("platform:leds-<chip>"). */
#define module_ledbus_uart_driver(driver) \
	module_driver(driver, ledbus_uart_driver_add, ledbus_uart_driver_unregister)

#endif
