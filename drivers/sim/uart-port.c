// SPDX-License-Identifier: GPL-2.0
/* The bench's own UART as a serial-core port, /dev/ttyLB<N>. */
#include <linux/delay.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/serial.h>
#include <linux/tty.h>
#include <linux/tty_flip.h>

#include "compat/sim.h"
#include "sim/uart-port.h"

#define SIM_UART_PORTS		32
#define SIM_UART_MIN_BAUD	50
#define SIM_UART_MAX_BAUD	4000000

/* What the options imitate: a CP2102's top rate, a CH340's break, and a starved kworker */
#define SIM_WRONG_RATE_BAUD	921600
#define SIM_SLOW_BREAK_MS	240
#define SIM_BUSY_HOST_MS	20

static DEFINE_IDA(sim_uart_lines);

static struct uart_driver sim_uart_driver = {
	.owner = THIS_MODULE,
	.driver_name = SIM_DRIVER_NAME,
	.dev_name = "ttyLB",
	.nr = SIM_UART_PORTS,
};

static struct sim_port *sim_uart_of_port(struct uart_port *port)
{
	return container_of(port, struct sim_port, port);
}

/* Tells the serial core what has gone into the FIFO. Returns whether there was any. */
static bool sim_uart_retire(struct sim_port *host)
{
	unsigned int count = host->tx.backlog_pos - host->tx.retired;

	host->tx.retired = host->tx.backlog_pos;
	if (count)
		sim_uart_xmit_advance(&host->port, count);

	return count;
}

static void sim_uart_drop_backlog(struct sim_port *host)
{
	host->tx.backlog_len = 0;
	host->tx.backlog_pos = 0;
	host->tx.retired = 0;
	host->tx.refill = host->tx.start;
}

static void sim_uart_wake_writer(struct uart_port *port)
{
	if (sim_uart_xmit_pending(port) < WAKEUP_CHARS)
		uart_write_wakeup(port);
}

static void sim_uart_start_tx(struct uart_port *port)
{
	struct sim_port *host = sim_uart_of_port(port);
	bool sent = false;

	sim_wire_lock(&host->uart.wire);
	if (host->open) {
		sent = sim_uart_retire(host);
		sim_uart_drop_backlog(host);
		host->tx.backlog_len = sim_uart_xmit_peek(port, host->tx.backlog);
		sim_port_fill(host);
		sent |= sim_uart_retire(host);
	}
	sim_wire_unlock(&host->uart.wire);

	if (sent)
		sim_uart_wake_writer(port);
}

static void sim_uart_stop_tx(struct uart_port *port)
{
	struct sim_port *host = sim_uart_of_port(port);

	sim_wire_lock(&host->uart.wire);
	sim_uart_retire(host);
	sim_uart_drop_backlog(host);
	sim_wire_unlock(&host->uart.wire);
}

/* The serial core has emptied its buffer. What is in the FIFO still goes out. */
static void sim_uart_flush_buffer(struct uart_port *port)
{
	struct sim_port *host = sim_uart_of_port(port);

	sim_wire_lock(&host->uart.wire);
	sim_uart_drop_backlog(host);
	sim_wire_unlock(&host->uart.wire);
}

static unsigned int sim_uart_tx_empty(struct uart_port *port)
{
	struct sim_port *host = sim_uart_of_port(port);
	bool busy;

	sim_wire_lock(&host->uart.wire);
	busy = host->uart.tx.busy && !sim_wire_has(&host->uart.wire, SIM_OPT_ALWAYS_EMPTY);
	sim_wire_unlock(&host->uart.wire);

	return busy ? 0 : TIOCSER_TEMT;
}

static void sim_uart_break_ctl(struct uart_port *port, int state)
{
	struct sim_port *host = sim_uart_of_port(port);
	struct sim_wire *wire = &host->uart.wire;
	bool slow;

	sim_wire_lock(wire);
	slow = !state && host->uart.tx.breaking && sim_wire_has(wire, SIM_OPT_SLOW_BREAK);
	sim_wire_unlock(wire);

	if (slow)
		msleep(SIM_SLOW_BREAK_MS);

	sim_wire_lock(wire);
	/* The host cannot know that a break was lost, so its next packet is excused. */
	if (state && sim_wire_has(wire, SIM_OPT_LOST_BREAK))
		sim_wire_disturb(wire);
	else
		sim_uart_set_break(&host->uart, state);
	sim_wire_unlock(wire);
}

static void sim_uart_insert(struct uart_port *port, const struct sim_uart_received *entry)
{
	unsigned int status = entry->flags;
	u8 flag = TTY_NORMAL;

	port->icount.rx++;
	if (status & SIM_UART_OVERRUN)
		port->icount.overrun++;

	if (status & SIM_UART_BREAK) {
		status &= ~(SIM_UART_FRAMING | SIM_UART_PARITY);
		port->icount.brk++;
	} else if (status & SIM_UART_PARITY) {
		port->icount.parity++;
	} else if (status & SIM_UART_FRAMING) {
		port->icount.frame++;
	}

	status &= port->read_status_mask;
	if (status & SIM_UART_BREAK)
		flag = TTY_BREAK;
	else if (status & SIM_UART_PARITY)
		flag = TTY_PARITY;
	else if (status & SIM_UART_FRAMING)
		flag = TTY_FRAME;

	uart_insert_char(port, status, SIM_UART_OVERRUN, entry->data, flag);
}

static bool sim_uart_deliver(struct sim_port *host)
{
	struct sim_port_rx *rx = &host->rx;
	unsigned int first = rx->tail;

	while (rx->tail != rx->head &&
	       rx->inbox[rx->tail % SIM_UART_INBOX].due <= host->uart.wire.now)
		sim_uart_insert(&host->port, &rx->inbox[rx->tail++ % SIM_UART_INBOX]);

	return rx->tail != first;
}

static void sim_uart_late_push(struct work_struct *work)
{
	struct sim_port *host = container_of(work, struct sim_port, late_push.work);
	struct uart_port *port = &host->port;

	spin_lock_irq(&port->lock);
	tty_flip_buffer_push(&port->state->port);
	spin_unlock_irq(&port->lock);
}

/* On a busy host the bytes reach the tty's buffer in time, but its kworker runs late. */
static void sim_uart_push(struct sim_port *host, bool busy_host)
{
	struct tty_port *tty_port = &host->port.state->port;

	tty_flip_buffer_push(tty_port);
	if (busy_host && cancel_work(&tty_port->buf.work))
		schedule_delayed_work(&host->late_push, msecs_to_jiffies(SIM_BUSY_HOST_MS));
}

static void sim_uart_interrupt(struct sim_wire *wire)
{
	struct sim_port *host = to_sim_port(wire);
	struct uart_port *port = &host->port;
	bool received, sent, busy_host;
	unsigned long flags;

	/* A closed port may be unplugged, and its lock with it. */
	if (!READ_ONCE(host->open)) {
		sim_wire_lock(wire);
		sim_wire_unlock(wire);
		return;
	}

	spin_lock_irqsave(&port->lock, flags);
	sim_wire_lock(wire);
	received = sim_uart_deliver(host);
	sent = sim_uart_retire(host);
	busy_host = sim_wire_has(wire, SIM_OPT_BUSY_HOST);
	sim_wire_unlock(wire);

	if (received)
		sim_uart_push(host, busy_host);
	if (sent)
		sim_uart_wake_writer(port);
	spin_unlock_irqrestore(&port->lock, flags);
}

static void sim_uart_reset_rx(struct sim_port_rx *rx, bool enabled)
{
	rx->enabled = enabled;
	rx->count = 0;
	rx->raised = false;
	rx->drain = SIM_NEVER;
	rx->tail = rx->head;
}

static void sim_uart_stop_rx(struct uart_port *port)
{
	struct sim_port *host = sim_uart_of_port(port);

	sim_wire_lock(&host->uart.wire);
	sim_uart_reset_rx(&host->rx, false);
	sim_wire_unlock(&host->uart.wire);
}

static void sim_uart_choose_ops(struct uart_port *port, const struct sim_wire *wire);

static int sim_uart_startup(struct uart_port *port)
{
	struct sim_port *host = sim_uart_of_port(port);

	sim_wire_lock(&host->uart.wire);
	WRITE_ONCE(host->open, true);
	sim_uart_reset_rx(&host->rx, true);
	sim_uart_choose_ops(port, &host->uart.wire);
	sim_wire_unlock(&host->uart.wire);

	return 0;
}

static void sim_uart_shutdown(struct uart_port *port)
{
	struct sim_port *host = sim_uart_of_port(port);

	sim_wire_lock(&host->uart.wire);
	WRITE_ONCE(host->open, false);
	sim_uart_set_break(&host->uart, false);
	sim_uart_reset_rx(&host->rx, false);
	host->tx.start = SIM_NEVER;
	sim_uart_drop_backlog(host);
	kfifo_reset(&host->tx.fifo);
	sim_wire_unlock(&host->uart.wire);

	sim_wire_synchronize(&host->uart.wire);
	cancel_delayed_work_sync(&host->late_push);
}

static void sim_uart_set_masks(struct uart_port *port, tcflag_t iflag)
{
	port->read_status_mask = SIM_UART_OVERRUN;
	if (iflag & INPCK)
		port->read_status_mask |= SIM_UART_FRAMING | SIM_UART_PARITY;
	if (iflag & (IGNBRK | BRKINT | PARMRK))
		port->read_status_mask |= SIM_UART_BREAK;

	port->ignore_status_mask = 0;
	if (iflag & IGNPAR)
		port->ignore_status_mask |= SIM_UART_FRAMING | SIM_UART_PARITY;
	if (iflag & IGNBRK)
		port->ignore_status_mask |= SIM_UART_BREAK;
}

/* Changes the format behind the back of the caller, who reads back what it asked for. */
static void sim_uart_apply_flaws(const struct sim_wire *wire, struct sim_uart_format *format)
{
	if (sim_wire_has(wire, SIM_OPT_WRONG_RATE))
		format->baud = min_t(u32, format->baud, SIM_WRONG_RATE_BAUD);

	if (sim_wire_has(wire, SIM_OPT_IGNORED_FORMAT)) {
		format->data_bits = 8;
		format->parity = SIM_PARITY_NONE;
		format->stop_bits = 1;
	}
}

static void sim_uart_set_termios(struct uart_port *port, struct ktermios *termios,
				 const struct ktermios *old)
{
	struct sim_port *host = sim_uart_of_port(port);
	struct sim_uart_format format = {};
	unsigned long flags;

	format.baud = uart_get_baud_rate(port, termios, old, SIM_UART_MIN_BAUD, SIM_UART_MAX_BAUD);
	format.baud = max_t(u32, format.baud, SIM_UART_MIN_BAUD);

	spin_lock_irqsave(&port->lock, flags);
	sim_wire_lock(&host->uart.wire);

	/* As real drivers do, clear what the hardware lacks, for the caller to read back. */
	termios->c_cflag &= ~CMSPAR;
	if (sim_wire_has(&host->uart.wire, SIM_OPT_NO_PARITY))
		termios->c_cflag &= ~(PARENB | PARODD);
	if (sim_wire_has(&host->uart.wire, SIM_OPT_ONE_STOP_BIT))
		termios->c_cflag &= ~CSTOPB;

	format.data_bits = tty_get_char_size(termios->c_cflag);
	format.stop_bits = termios->c_cflag & CSTOPB ? 2 : 1;
	if (termios->c_cflag & PARENB)
		format.parity = termios->c_cflag & PARODD ? SIM_PARITY_ODD : SIM_PARITY_EVEN;
	sim_uart_apply_flaws(&host->uart.wire, &format);
	sim_port_set_format(host, &format);

	sim_wire_unlock(&host->uart.wire);
	sim_uart_set_masks(port, termios->c_iflag);
	uart_update_timeout(port, termios->c_cflag, format.baud);
	spin_unlock_irqrestore(&port->lock, flags);
}

/* No lamp wires CTS, so a client that leaves flow control on sends nothing. */
static unsigned int sim_uart_get_mctrl(struct uart_port *port)
{
	return TIOCM_CAR | TIOCM_DSR;
}

static void sim_uart_set_mctrl(struct uart_port *port, unsigned int mctrl)
{
}

static const char *sim_uart_type(struct uart_port *port)
{
	return SIM_DRIVER_NAME;
}

static int sim_uart_verify_port(struct uart_port *port, struct serial_struct *serial)
{
	return serial->type == port->type ? 0 : -EINVAL;
}

#define SIM_PORT_UART_OPS(its_break_ctl) {	\
	.tx_empty = sim_uart_tx_empty,		\
	.set_mctrl = sim_uart_set_mctrl,	\
	.get_mctrl = sim_uart_get_mctrl,	\
	.stop_tx = sim_uart_stop_tx,		\
	.start_tx = sim_uart_start_tx,		\
	.stop_rx = sim_uart_stop_rx,		\
	.startup = sim_uart_startup,		\
	.shutdown = sim_uart_shutdown,		\
	.flush_buffer = sim_uart_flush_buffer,	\
	.set_termios = sim_uart_set_termios,	\
	.type = sim_uart_type,			\
	.verify_port = sim_uart_verify_port,	\
	.break_ctl = (its_break_ctl),		\
}

static const struct uart_ops sim_ops_with_break = SIM_PORT_UART_OPS(sim_uart_break_ctl);
static const struct uart_ops sim_ops_without_break = SIM_PORT_UART_OPS(NULL);

static void sim_uart_choose_ops(struct uart_port *port, const struct sim_wire *wire)
{
	if (sim_wire_has(wire, SIM_OPT_NO_BREAK))
		port->ops = &sim_ops_without_break;
	else
		port->ops = &sim_ops_with_break;
}

static int sim_uart_plug(struct sim_wire *wire)
{
	struct uart_port *port = &to_sim_port(wire)->port;
	int line, err;

	line = ida_alloc_max(&sim_uart_lines, SIM_UART_PORTS - 1, GFP_KERNEL);
	if (line < 0)
		return dev_err_probe(wire->dev, line, "cannot add a UART; the most is %d\n",
				     SIM_UART_PORTS);

	memset(port, 0, sizeof(*port));
	port->dev = wire->dev;
	port->line = line;
	sim_uart_choose_ops(port, wire);
	/* Any type will do but a PL011 or a 16550A, whose breaks and divisors it does not have. */
	port->type = PORT_UARTLITE;
	port->flags = UPF_FIXED_PORT | UPF_FIXED_TYPE;
	port->fifosize = SIM_UART_FIFO;
	port->uartclk = 16 * SIM_UART_MAX_BAUD;

	err = uart_add_one_port(&sim_uart_driver, port);
	if (err)
		ida_free(&sim_uart_lines, line);

	return err;
}

static void sim_uart_unplug(struct sim_wire *wire)
{
	struct uart_port *port = &to_sim_port(wire)->port;

	uart_remove_one_port(&sim_uart_driver, port);
	ida_free(&sim_uart_lines, port->line);
}

static int sim_uart_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	return scnprintf(buf, size, "%s%u\n", sim_uart_driver.dev_name,
			 to_sim_port(wire)->port.line);
}

static int sim_uart_suspend(struct sim_wire *wire)
{
	return uart_suspend_port(&sim_uart_driver, &to_sim_port(wire)->port);
}

static int sim_uart_resume(struct sim_wire *wire)
{
	return uart_resume_port(&sim_uart_driver, &to_sim_port(wire)->port);
}

static void sim_port_init(struct sim_wire *wire, const struct sim_board *board)
{
	struct sim_port *host = to_sim_port(wire);

	sim_uart_init(&host->uart, board, &sim_port_ops);
	INIT_DELAYED_WORK(&host->late_push, sim_uart_late_push);
	INIT_KFIFO(host->tx.fifo);
	host->tx.start = SIM_NEVER;
	sim_uart_drop_backlog(host);
	sim_uart_reset_rx(&host->rx, false);
	sim_port_set_format(host, &host->uart.format);
}

const struct sim_controller sim_uart_controller = {
	SIM_UART_WIRE_OPS,
	.size = sizeof(struct sim_port),
	.init = sim_port_init,
	.plug = sim_uart_plug,
	.unplug = sim_uart_unplug,
	.print_name = sim_uart_print_name,
	.deadline = sim_port_deadline,
	.interrupt = sim_uart_interrupt,
	.suspend = sim_uart_suspend,
	.resume = sim_uart_resume,
};

int sim_uart_register(void)
{
	int err = uart_register_driver(&sim_uart_driver);

	/* The serial core names itself as the owner, but an open tty uses this module's state. */
	if (!err)
		sim_uart_driver.tty_driver->owner = THIS_MODULE;

	return err;
}

void sim_uart_unregister(void)
{
	uart_unregister_driver(&sim_uart_driver);
}
