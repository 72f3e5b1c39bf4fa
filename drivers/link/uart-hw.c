// SPDX-License-Identifier: GPL-2.0
/*
 * What the port's driver can be asked, and told: its FIFO, its break control,
 * whether it is still sending, and its rate and format.
 */
#include "compat/tty.h"
#include "link/uart-internal.h"

#define LEDBUS_UART_FORMAT_FLAGS	(CSIZE | PARENB | PARODD | CMSPAR | CSTOPB)

/*
 * The PL011's manual asks that BRK be held for two whole characters. A shorter
 * break need not fail every time, so this cannot be found out by trying.
 */
#define LEDBUS_PL011_BREAK_CHARS	2

static void ledbus_uart_hw_inspect(struct ledbus_uart_hw *hw, const struct uart_port *port)
{
	hw->fifo_size = port->fifosize;
	if (port->type == PORT_AMBA)
		hw->min_break_chars = LEDBUS_PL011_BREAK_CHARS;

	/* The serial core reports success for a break in both cases. */
	if (!port->ops->break_ctl)
		hw->no_line_break = "its driver cannot send breaks";
	else if (port->rs485.flags & SER_RS485_ENABLED)
		hw->no_line_break = "in RS-485 mode only data enables the line driver";
}

void ledbus_uart_hw_init(struct ledbus_uart_hw *hw, struct tty_struct *tty)
{
	if (!tty->ops->break_ctl)
		hw->no_line_break = "its driver cannot send breaks";

	hw->state = ledbus_tty_uart_state(tty);
	if (!hw->state)
		return;

	mutex_lock(&hw->state->port.mutex);
	if (hw->state->uart_port)
		ledbus_uart_hw_inspect(hw, hw->state->uart_port);
	mutex_unlock(&hw->state->port.mutex);
}

/*
 * Returns true if the transmitter is known to hold characters. Unlike
 * tty_wait_until_sent(), this does not sleep for a jiffy when it does.
 */
bool ledbus_uart_hw_busy(const struct ledbus_uart_hw *hw)
{
	struct uart_port *port;
	bool busy;

	if (!hw->state)
		return false;

	mutex_lock(&hw->state->port.mutex);
	port = hw->state->uart_port;
	busy = port && !port->ops->tx_empty(port);
	mutex_unlock(&hw->state->port.mutex);
	return busy;
}

/*
 * The drivers of the PL011 and the 16550A report the rate that was asked for, not
 * the one that their divisor gives. Returns the latter.
 */
static u32 ledbus_uart_divided_rate(const struct uart_port *port, u32 rate)
{
	u32 clock;

	/* A hook or this flag marks a UART that divides in its own way. */
	if (port->set_termios || port->get_divisor || port->flags & UPF_MAGIC_MULTIPLIER ||
	    !rate || rate > port->uartclk / 16)
		return rate;

	if (port->type == PORT_AMBA)
		clock = port->uartclk * 4;
	else if (port->type == PORT_16550A)
		clock = port->uartclk / 16;
	else
		return rate;

	return clock / DIV_ROUND_CLOSEST(clock, rate);
}

static u32 ledbus_uart_hw_rate(const struct ledbus_uart_hw *hw, struct tty_struct *tty)
{
	u32 rate = tty_termios_baud_rate(&tty->termios);

	if (!hw->state)
		return rate;

	mutex_lock(&hw->state->port.mutex);
	if (hw->state->uart_port)
		rate = ledbus_uart_divided_rate(hw->state->uart_port, rate);
	mutex_unlock(&hw->state->port.mutex);
	return rate;
}

/* Sets the chips' format and a rate. Returns the rate achieved, as far as that can be known. */
u32 ledbus_uart_hw_configure(struct ledbus_uart *uart, u32 rate)
{
	struct tty_struct *tty = uart->port->tty;
	struct ktermios termios = tty->termios;

	termios.c_iflag = 0;
	termios.c_oflag = 0;
	termios.c_lflag = 0;
	termios.c_cflag &= ~(LEDBUS_UART_FORMAT_FLAGS | CRTSCTS | CBAUD | CIBAUD);
	termios.c_cflag |= CS8 | CLOCAL | CREAD;
	if (uart->variant->even_parity)
		termios.c_cflag |= PARENB;
	if (uart->variant->two_stop_bits)
		termios.c_cflag |= CSTOPB;
	tty_termios_encode_baud_rate(&termios, rate, rate);
	tty_set_termios(tty, &termios);

	return ledbus_uart_hw_rate(&uart->hw, tty);
}

/*
 * Returns the part of the chips' format that the port has refused, or NULL. A
 * driver refuses a setting by leaving it out of the termios.
 */
const char *ledbus_uart_hw_lacks(const struct ledbus_uart *uart)
{
	const struct ledbus_uart_variant *variant = uart->variant;
	struct tty_struct *tty = uart->port->tty;

	if (uart->port->is_pty)
		return NULL;
	if (!!C_PARENB(tty) != variant->even_parity || C_PARODD(tty) || C_CMSPAR(tty))
		return variant->even_parity ? "parity" : "mode without parity";
	if (!!C_CSTOPB(tty) != variant->two_stop_bits)
		return variant->two_stop_bits ? "second stop bit" : "mode with one stop bit";
	if (C_CSIZE(tty) != CS8)
		return "mode with 8 data bits";
	return NULL;
}
