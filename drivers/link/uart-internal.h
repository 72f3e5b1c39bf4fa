/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LEDBUS_UART_INTERNAL_H
#define LEDBUS_UART_INTERNAL_H

#include "link/uart-port.h"

enum ledbus_uart_echo {
	LEDBUS_ECHO_UNKNOWN,
	LEDBUS_ECHO_NO,
	LEDBUS_ECHO_YES,
};

/**
 * struct ledbus_uart - the link of one bus; the worker's alone
 * @port: its port
 * @variant: what its chips need
 * @described_rate: current-speed
 * @rate: the port's rate now
 * @char_ns: the time of one character at that rate
 * @window: how many bytes may wait in the port
 * @idle_at: when the transmitter will be empty
 * @quiet_until: nothing is sent before this
 * @drift: by how many thousandths the port has proved slower than its rate
 * @drained: the transmitter is known to be empty
 * @echo: whether the host hears its own bytes
 * @in_step: the last reply was good, so no stray bytes are on their way
 * @least_latency_ns: the shortest wait for bytes that are due
 * @latency_ns: the present one, which grows when replies prove late
 * @answered_at: when the last good reply came
 * @patient_at: when the link last waited longer than that
 * @prompt: a reply has proved to be in time since a chip last fell silent
 * @owed_since: the end of the first request whose reply may still be on its way
 * @owed_until: when the last of those replies can no longer come
 */
struct ledbus_uart {
	struct ledbus_uart_port *port;
	const struct ledbus_uart_variant *variant;
	u32 described_rate;
	u32 rate;
	u32 char_ns;
	unsigned int window;

	ktime_t idle_at;
	ktime_t quiet_until;
	unsigned int drift;
	bool drained;

	enum ledbus_uart_echo echo;
	bool in_step;
	u32 least_latency_ns;
	u32 latency_ns;
	ktime_t answered_at;
	ktime_t patient_at;
	bool prompt;
	ktime_t owed_since;
	ktime_t owed_until;
};

/* uart-driver.c */
int ledbus_uart_probe(struct device *dev, struct ledbus_uart_port *port,
		      const struct ledbus_uart_variant *variant);

/* uart-tx.c */
int ledbus_uart_set_format(struct ledbus_uart *uart, u32 rate);
void ledbus_uart_finish(void *data);
void ledbus_uart_sleep_until(ktime_t when);

/* uart-rx.c */
void ledbus_uart_watch_echo(struct ledbus_uart_port *port, const u8 *packet, size_t len);
void ledbus_uart_require_echo(struct ledbus_uart_port *port, bool required);
bool ledbus_uart_echo_seen(struct ledbus_uart_port *port);
bool ledbus_uart_wait(struct ledbus_uart_port *port, size_t len, ktime_t deadline);
size_t ledbus_uart_peek(struct ledbus_uart_port *port, u8 *data, size_t len);

/* uart-transfer.c */
ktime_t ledbus_uart_deadline(const struct ledbus_uart *uart, u64 after_ns);

/* serdev.c */
#if IS_ENABLED(CONFIG_SERIAL_DEV_BUS)
int ledbus_serdev_register(struct ledbus_uart_driver *driver, struct module *owner);
void ledbus_serdev_unregister(struct ledbus_uart_driver *driver);
#else
static inline int ledbus_serdev_register(struct ledbus_uart_driver *driver, struct module *owner)
{
	return 0;
}

static inline void ledbus_serdev_unregister(struct ledbus_uart_driver *driver)
{
}
#endif

#endif
