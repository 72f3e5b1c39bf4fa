// SPDX-License-Identifier: GPL-2.0
/*
 * A 16550A, for the kernel's 8250 driver. No modem line is wired.
 *
 * It asks for more data only when its transmit FIFO is empty, so an interrupt
 * that is later than one character leaves a pause on the line.
 */
#include <linux/bitfield.h>
#include <linux/serial_8250.h>
#include <linux/serial_reg.h>

#include "sim/controllers/uart-block.h"

/* As on SoCs. The 1.8432 MHz of a PC would end at 115,200 baud. */
#define U16550_CLOCK_HZ		48000000
#define U16550_FIFO		16
#define U16550_TIMEOUT_CHARS	4

#define U16550_IER_MASK		GENMASK(3, 0)
#define U16550_IIR_FIFOS_ON	GENMASK(7, 6)
#define U16550_LCR_WLEN		GENMASK(1, 0)

/**
 * struct sim_16550a - the device, under the wire's lock
 * @block: the wire and the FIFOs
 * @divisor: the divisor latch
 * @ier: the enabled interrupts
 * @fcr: the FIFO control register
 * @lcr: the line control register
 * @mcr: the modem control register
 * @scr: the scratch register
 * @errors: the bits of the line status that reading it clears
 * @timed_out: the receiver has timed out
 * @emptied: the transmit FIFO has emptied, and the driver has not seen that yet
 * @had_two: it has held two characters at once since it was last empty
 * @emptied_at: when @emptied is to be set, or SIM_NEVER
 */
struct sim_16550a {
	struct sim_uart_block block;
	u16 divisor;
	u8 ier;
	u8 fcr;
	u8 lcr;
	u8 mcr;
	u8 scr;
	u8 errors;
	bool timed_out;
	bool emptied;
	bool had_two;
	u64 emptied_at;
};

#define to_sim_16550a(w)	container_of(w, struct sim_16550a, block.uart.wire)

static unsigned int u16550_rx_trigger(const struct sim_16550a *u)
{
	static const u8 levels[] = { 1, 4, 8, 14 };

	return u->fcr & UART_FCR_ENABLE_FIFO ? levels[FIELD_GET(UART_FCR_TRIGGER_MASK, u->fcr)] : 1;
}

/* Returns the most urgent of the pending interrupts. */
static u8 u16550_pending(const struct sim_16550a *u)
{
	if (u->ier & UART_IER_RLSI && u->errors)
		return UART_IIR_RLSI;
	if (u->ier & UART_IER_RDI && kfifo_len(&u->block.rx) >= u16550_rx_trigger(u))
		return UART_IIR_RDI;
	if (u->ier & UART_IER_RDI && u->timed_out)
		return UART_IIR_RX_TIMEOUT;
	if (u->ier & UART_IER_THRI && u->emptied)
		return UART_IIR_THRI;

	return UART_IIR_NO_INT;
}

static void u16550_update_irq(struct sim_16550a *u)
{
	sim_irq_set(&u->block.soc.irq, u16550_pending(u) != UART_IIR_NO_INT);
}

static bool u16550_fetch(struct sim_uart *uart, u8 *data)
{
	struct sim_16550a *u = to_sim_16550a(&uart->wire);

	if (!kfifo_get(&u->block.tx, data))
		return false;

	if (kfifo_is_empty(&u->block.tx)) {
		/* After a lone character, the signal waits until its last stop bit. */
		u->emptied_at = uart->tx.shifting.start;
		if (!u->had_two && u->fcr & UART_FCR_ENABLE_FIFO)
			u->emptied_at += uart->char_ns - sim_uart_bits_ns(&uart->format, 1);
		u->had_two = false;
	}

	return true;
}

/* A character's errors show when it reaches the top of the FIFO. */
static void u16550_reveal_errors(struct sim_16550a *u)
{
	struct sim_block_char c;

	if (kfifo_peek(&u->block.rx, &c))
		u->errors |= (c.flags & SIM_UART_PARITY ? UART_LSR_PE : 0) |
			     (c.flags & SIM_UART_FRAMING ? UART_LSR_FE : 0) |
			     (c.flags & SIM_UART_BREAK ? UART_LSR_BI : 0);
}

static void u16550_receive(struct sim_uart *uart, u8 data, unsigned int flags)
{
	struct sim_16550a *u = to_sim_16550a(&uart->wire);

	if (!sim_block_store(&u->block, data, flags))
		u->errors |= UART_LSR_OE;
	else if (kfifo_len(&u->block.rx) == 1)
		u16550_reveal_errors(u);
	u16550_update_irq(u);
}

static u64 u16550_next_event(struct sim_uart *uart)
{
	struct sim_16550a *u = to_sim_16550a(&uart->wire);

	return min(u->emptied_at, u->block.timeout);
}

static void u16550_play(struct sim_uart *uart)
{
	struct sim_16550a *u = to_sim_16550a(&uart->wire);

	if (u->emptied_at <= uart->wire.now) {
		u->emptied_at = SIM_NEVER;
		u->emptied = true;
	} else {
		u->block.timeout = SIM_NEVER;
		u->timed_out = true;
	}
	u16550_update_irq(u);
}

static const struct sim_uart_ops u16550_ops = {
	.fetch = u16550_fetch,
	.receive = u16550_receive,
	.next_event = u16550_next_event,
	.play = u16550_play,
};

static u64 u16550_deadline(struct sim_wire *wire)
{
	struct sim_16550a *u = to_sim_16550a(wire);
	u64 forecast = SIM_NEVER;

	if (u->ier & UART_IER_RDI)
		forecast = sim_block_rx_forecast(&u->block, u16550_rx_trigger(u));
	if (u->ier & UART_IER_THRI)
		forecast = min3(forecast, u->emptied_at, sim_block_tx_forecast(&u->block, 0));

	return sim_irq_deadline(&u->block.soc.irq, forecast);
}

static u8 u16550_read_data(struct sim_16550a *u)
{
	struct sim_uart_block *block = &u->block;
	struct sim_block_char c;

	if (!sim_block_take(block, &c))
		return 0;

	u->timed_out = false;
	if (!kfifo_is_empty(&block->rx))
		block->timeout = block->uart.wire.now + block->idle_ns;
	u16550_reveal_errors(u);

	return c.data;
}

static u8 u16550_read_cause(struct sim_16550a *u)
{
	u8 cause = u16550_pending(u);

	if (cause == UART_IIR_THRI)
		u->emptied = false;

	return cause | (u->fcr & UART_FCR_ENABLE_FIFO ? U16550_IIR_FIFOS_ON : 0);
}

static u8 u16550_read_status(struct sim_16550a *u)
{
	u8 errors = u->errors;

	u->errors = 0;

	return errors | (kfifo_is_empty(&u->block.rx) ? 0 : UART_LSR_DR) |
	       (kfifo_is_empty(&u->block.tx) ? UART_LSR_THRE : 0) |
	       (sim_block_tx_done(&u->block) ? UART_LSR_TEMT : 0);
}

static u8 u16550_read_register(struct sim_16550a *u, unsigned int offset)
{
	bool latch = u->lcr & UART_LCR_DLAB;

	switch (offset) {
	case UART_RX:
		return latch ? u->divisor & 0xff : u16550_read_data(u);
	case UART_IER:
		return latch ? u->divisor >> 8 : u->ier;
	case UART_IIR:
		return u16550_read_cause(u);
	case UART_LCR:
		return u->lcr;
	case UART_MCR:
		return u->mcr;
	case UART_LSR:
		return u16550_read_status(u);
	case UART_SCR:
		return u->scr;
	default:
		return 0;
	}
}

static u32 u16550_read(struct sim_wire *wire, unsigned int offset)
{
	struct sim_16550a *u = to_sim_16550a(wire);
	u8 value = u16550_read_register(u, offset);

	u16550_update_irq(u);

	return value;
}

/* The clock is divided by 16 and by a whole number, so most rates are only approached. */
static void u16550_set_format(struct sim_16550a *u)
{
	struct sim_uart *uart = &u->block.uart;
	struct sim_uart_format format = {
		.data_bits = 5 + FIELD_GET(U16550_LCR_WLEN, u->lcr),
		.stop_bits = u->lcr & UART_LCR_STOP ? 2 : 1,
	};

	if (!u->divisor)
		return;

	format.baud = DIV_ROUND_CLOSEST(U16550_CLOCK_HZ / 16, u->divisor);
	if (u->lcr & UART_LCR_PARITY)
		format.parity = u->lcr & UART_LCR_EPAR ? SIM_PARITY_EVEN : SIM_PARITY_ODD;

	sim_uart_set_format(uart, &format);
	u->block.idle_ns = (u64)U16550_TIMEOUT_CHARS * uart->char_ns;
}

static void u16550_write_data(struct sim_16550a *u, u8 data)
{
	u->emptied = false;
	u->emptied_at = SIM_NEVER;
	u->had_two |= !kfifo_is_empty(&u->block.tx);
	sim_block_send(&u->block, data);
}

static void u16550_enable_interrupts(struct sim_16550a *u, u8 value)
{
	if (value & ~u->ier & UART_IER_THRI)
		u->emptied = kfifo_is_empty(&u->block.tx);
	u->ier = value & U16550_IER_MASK;
}

static void u16550_control_fifos(struct sim_16550a *u, u8 value)
{
	struct sim_uart_block *block = &u->block;

	if ((value ^ u->fcr) & UART_FCR_ENABLE_FIFO)
		value |= UART_FCR_CLEAR_RCVR | UART_FCR_CLEAR_XMIT;
	u->fcr = value;
	block->depth = value & UART_FCR_ENABLE_FIFO ? U16550_FIFO : 1;

	if (value & UART_FCR_CLEAR_RCVR) {
		sim_block_flush_rx(block);
		u->timed_out = false;
	}
	if (value & UART_FCR_CLEAR_XMIT) {
		kfifo_reset(&block->tx);
		u->emptied = true;
	}
}

static void u16550_write(struct sim_wire *wire, unsigned int offset, u32 value)
{
	struct sim_16550a *u = to_sim_16550a(wire);
	bool latch = u->lcr & UART_LCR_DLAB;

	switch (offset) {
	case UART_TX:
		if (latch)
			u->divisor = (u->divisor & 0xff00) | value;
		else
			u16550_write_data(u, value);
		break;
	case UART_IER:
		if (latch)
			u->divisor = value << 8 | (u->divisor & 0xff);
		else
			u16550_enable_interrupts(u, value);
		break;
	case UART_FCR:
		u16550_control_fifos(u, value);
		break;
	case UART_LCR:
		/* A break pulls the line low at once, while the transmitter carries on. */
		u->lcr = value;
		sim_uart_set_break(&u->block.uart, value & UART_LCR_SBC);
		u16550_set_format(u);
		break;
	case UART_MCR:
		u->mcr = value;
		break;
	case UART_SCR:
		u->scr = value;
		break;
	}
	u16550_update_irq(u);
}

static const struct sim_soc_block u16550_block = {
	.driver = "serial8250",
	.clock_hz = U16550_CLOCK_HZ,
	.read = u16550_read,
	.write = u16550_write,
};

static void u16550_reset(struct sim_16550a *u)
{
	sim_wire_lock(&u->block.uart.wire);
	sim_block_reset(&u->block, 1);
	u->ier = 0;
	u->fcr = 0;
	u->lcr = 0;
	u->mcr = 0;
	u->errors = 0;
	u->timed_out = false;
	u->emptied_at = SIM_NEVER;
	sim_wire_unlock(&u->block.uart.wire);
}

static int u16550_plug(struct sim_wire *wire)
{
	struct sim_16550a *u = to_sim_16550a(wire);
	struct sim_soc *soc = &u->block.soc;
	/* As a devicetree's "ns16550a" is described. The second entry ends the list. */
	struct plat_serial8250_port ports[2] = { {
		.uartclk = U16550_CLOCK_HZ,
		.iotype = UPIO_MEM,
		.type = PORT_16550A,
		.flags = UPF_BOOT_AUTOCONF | UPF_FIXED_PORT | UPF_FIXED_TYPE | UPF_IOREMAP,
	} };
	int err;

	u16550_reset(u);
	err = sim_soc_add(soc, wire, &u16550_block);
	if (err)
		return err;

	ports[0].mapbase = soc->base;
	ports[0].irq = soc->irq.number;

	return sim_soc_add_device(soc, ports, sizeof(ports));
}

static void u16550_init(struct sim_wire *wire, const struct sim_board *board)
{
	sim_block_init(wire, board, &u16550_ops);
	to_sim_16550a(wire)->emptied_at = SIM_NEVER;
}

const struct sim_controller sim_16550a_controller = {
	SIM_UART_BLOCK_OPS,
	.name = "16550a",
	.size = sizeof(struct sim_16550a),
	.init = u16550_init,
	.plug = u16550_plug,
	.unplug = sim_block_unplug,
	.deadline = u16550_deadline,
};
