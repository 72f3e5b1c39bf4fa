/* SPDX-License-Identifier: GPL-2.0 */
/* The differences between kernel versions that only the bench meets. */
#ifndef LEDBUS_COMPAT_SIM_H
#define LEDBUS_COMPAT_SIM_H

#include <linux/hrtimer.h>
#include <linux/serial_core.h>

#include "compat/probes.h"

static inline void sim_hrtimer_setup(struct hrtimer *timer,
				     enum hrtimer_restart (*fn)(struct hrtimer *timer))
{
#ifdef LEDBUS_HAVE_SIM_HRTIMER_SETUP
	hrtimer_setup(timer, fn, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	timer->function = fn;
#endif
}

/* The serial core's transmit buffer: how full it is, a copy of it, and taking from it */
#ifdef LEDBUS_HAVE_SIM_XMIT_FIFO
static inline unsigned int sim_uart_xmit_pending(struct uart_port *port)
{
	return kfifo_len(&port->state->port.xmit_fifo);
}

static inline unsigned int sim_uart_xmit_peek(struct uart_port *port, u8 *copy)
{
	return kfifo_out_peek(&port->state->port.xmit_fifo, copy, UART_XMIT_SIZE);
}

static inline void sim_uart_xmit_advance(struct uart_port *port, unsigned int count)
{
	uart_xmit_advance(port, count);
}
#else
static inline unsigned int sim_uart_xmit_pending(struct uart_port *port)
{
	return uart_circ_chars_pending(&port->state->xmit);
}

static inline unsigned int sim_uart_xmit_peek(struct uart_port *port, u8 *copy)
{
	const struct circ_buf *xmit = &port->state->xmit;
	unsigned int i, count = sim_uart_xmit_pending(port);

	for (i = 0; i < count; i++)
		copy[i] = xmit->buf[(xmit->tail + i) % UART_XMIT_SIZE];

	return count;
}

static inline void sim_uart_xmit_advance(struct uart_port *port, unsigned int count)
{
	port->state->xmit.tail = (port->state->xmit.tail + count) % UART_XMIT_SIZE;
	port->icount.tx += count;
}
#endif

/* What a platform driver's remove() returns. An int can be cast to either. */
#ifdef LEDBUS_HAVE_SIM_VOID_REMOVE
#define sim_remove_t	void
#else
#define sim_remove_t	int
#endif

/* The same for a GPIO chip's set() */
#ifdef LEDBUS_HAVE_SIM_INT_GPIO_SET
#define sim_gpio_set_t	int
#else
#define sim_gpio_set_t	void
#endif

/* Where a struct can_priv keeps the timing of the data phase */
#ifdef LEDBUS_HAVE_SIM_CAN_FD_PARAMS
#define sim_can_fd(priv)	(&(priv)->fd)
#else
#define sim_can_fd(priv)	(priv)
#endif

#ifdef LEDBUS_HAVE_SIM_CAN_CHANGE_MTU
#define SIM_CAN_MTU_OPS		.ndo_change_mtu = can_change_mtu,
#else
#define SIM_CAN_MTU_OPS
#endif

#endif /* LEDBUS_COMPAT_SIM_H */
