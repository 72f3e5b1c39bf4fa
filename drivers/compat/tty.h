/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the UART link needs of a tty, and the tty layer has no interface for.
 */
#ifndef LEDBUS_COMPAT_TTY_H
#define LEDBUS_COMPAT_TTY_H

#include <linux/serial_core.h>
#include <linux/tty.h>
#include <linux/uaccess.h>

/**
 * ledbus_tty_uart_state() - the serial core's state of an open tty
 * @tty: the tty
 *
 * The serial core keeps its &struct uart_driver in the tty driver's private
 * pointer, and that struct points back. Any other driver fails this test, and
 * cannot be harmed by it.
 *
 * Return: the state, or NULL if the serial core does not drive this tty. Its
 * uart_port is protected by its port.mutex, and is NULL once the port is removed.
 */
static inline struct uart_state *ledbus_tty_uart_state(struct tty_struct *tty)
{
	struct uart_driver *driver = tty->driver->driver_state;
	struct tty_driver *back;

	if (!driver || get_kernel_nofault(back, &driver->tty_driver) || back != tty->driver)
		return NULL;
	return tty->driver_data;
}

/**
 * ledbus_tty_deliver() - pass a tty's received bytes on, in the caller's thread
 * @tty: the tty
 *
 * The tty layer leaves this to a kworker of normal priority. flush_work() would
 * make a real-time caller wait for that kworker. The work function takes the
 * buffer's mutex, so any thread may run it, and the kworker then finds nothing.
 */
static inline void ledbus_tty_deliver(struct tty_struct *tty)
{
	struct work_struct *work = &tty->port->buf.work;

	work->func(work);
}

#endif
