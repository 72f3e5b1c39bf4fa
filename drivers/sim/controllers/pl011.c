// SPDX-License-Identifier: GPL-2.0
/*
 * Arm's PL011, as a Raspberry Pi has it, for the kernel's amba-pl011 driver.
 * It has no DMA, and no modem line is wired.
 */
#include <linux/amba/bus.h>
#include <linux/amba/serial.h>
#include <linux/bitfield.h>

#include "sim/controllers/uart-block.h"

#define PL011_CLOCK_HZ		48000000

/* The driver takes the depth of the FIFOs from the revision in the ID. */
#define PL011_ID_32_BYTES	0x00341011
#define PL011_ID_16_BYTES	0x00241011

#define PL011_TIMEOUT_BITS	32
#define PL011_BREAK_CHARS	2

#define PL011_LCRH_WLEN		GENMASK(6, 5)
#define PL011_IFLS_TX		GENMASK(2, 0)
#define PL011_IFLS_RX		GENMASK(5, 3)
#define PL011_IFLS_RESET	0x12
#define PL011_IBRD_MASK		GENMASK(15, 0)
#define PL011_FBRD_BITS		6

/**
 * struct sim_pl011 - the device, under the wire's lock from @fifo_size on
 * @block: the wire and the FIFOs
 * @device: its device on the AMBA bus
 * @fifo_size: the depth of the FIFOs while they are enabled
 * @ibrd: UARTIBRD, the whole part of the divisor
 * @fbrd: UARTFBRD, its fraction
 * @lcrh: UARTLCR_H, the line control
 * @cr: UARTCR, the control register
 * @ifls: UARTIFLS, the FIFOs' trigger levels
 * @imsc: UARTIMSC, the enabled interrupts
 * @ris: UARTRIS, the raised interrupts
 * @break_set: when the BRK bit was set
 */
struct sim_pl011 {
	struct sim_uart_block block;
	struct amba_device *device;
	unsigned int fifo_size;
	u32 ibrd;
	u32 fbrd;
	u32 lcrh;
	u32 cr;
	u32 ifls;
	u32 imsc;
	u32 ris;
	u64 break_set;
};

#define to_sim_pl011(w)	container_of(w, struct sim_pl011, block.uart.wire)

static void pl011_update_irq(struct sim_pl011 *pl011)
{
	sim_irq_set(&pl011->block.soc.irq, pl011->ris & pl011->imsc);
}

static unsigned int pl011_trigger(const struct sim_pl011 *pl011, unsigned int select)
{
	static const u8 eighths[] = { 1, 2, 4, 6, 7, 7, 7, 7 };

	return pl011->block.depth * eighths[select] / 8;
}

static unsigned int pl011_tx_trigger(const struct sim_pl011 *pl011)
{
	return pl011_trigger(pl011, FIELD_GET(PL011_IFLS_TX, pl011->ifls));
}

static unsigned int pl011_rx_trigger(const struct sim_pl011 *pl011)
{
	return max(pl011_trigger(pl011, FIELD_GET(PL011_IFLS_RX, pl011->ifls)), 1U);
}

static bool pl011_enabled(const struct sim_pl011 *pl011, u32 side)
{
	return pl011->cr & UART01x_CR_UARTEN && pl011->cr & side;
}

static bool pl011_fetch(struct sim_uart *uart, u8 *data)
{
	struct sim_pl011 *pl011 = to_sim_pl011(&uart->wire);

	/* No lamp wires CTS, so flow control stops the transmitter. */
	if (!pl011_enabled(pl011, UART011_CR_TXE) || pl011->cr & UART011_CR_CTSEN ||
	    pl011->lcrh & UART01x_LCRH_BRK || !kfifo_get(&pl011->block.tx, data))
		return false;

	/* The interrupt comes from falling to the level, not from being below it. */
	if (kfifo_len(&pl011->block.tx) == pl011_tx_trigger(pl011)) {
		pl011->ris |= UART011_TXIS;
		pl011_update_irq(pl011);
	}

	return true;
}

static void pl011_receive(struct sim_uart *uart, u8 data, unsigned int flags)
{
	struct sim_pl011 *pl011 = to_sim_pl011(&uart->wire);

	if (!pl011_enabled(pl011, UART011_CR_RXE))
		return;

	if (!sim_block_store(&pl011->block, data, flags))
		pl011->ris |= UART011_OEIS;
	if (kfifo_len(&pl011->block.rx) >= pl011_rx_trigger(pl011))
		pl011->ris |= UART011_RXIS;
	pl011_update_irq(pl011);
}

/* A break waits for the end of the present character, and needs the transmitter enabled. */
static bool pl011_break_can_start(const struct sim_pl011 *pl011)
{
	const struct sim_uart_tx *tx = &pl011->block.uart.tx;

	return pl011->lcrh & UART01x_LCRH_BRK && pl011_enabled(pl011, UART011_CR_TXE) &&
	       !tx->busy && !tx->breaking;
}

/*
 * The manual asks that BRK be held for two whole characters, and does not say what
 * happens otherwise. Here the line then dips for one bit, which is no break.
 */
static void pl011_end_break(struct sim_pl011 *pl011)
{
	struct sim_uart *uart = &pl011->block.uart;
	u64 held = uart->wire.now - pl011->break_set;
	u64 needed = (u64)PL011_BREAK_CHARS * uart->char_ns;

	if (held < needed) {
		sim_wire_violation(&uart->wire, "a break was held for %llu ns; a PL011 needs %llu",
				   held, needed);
		uart->tx.break_start = max(uart->tx.break_start,
					   uart->wire.now - sim_uart_bits_ns(&uart->format, 1));
	}
	sim_uart_set_break(uart, false);
}

static u64 pl011_next_event(struct sim_uart *uart)
{
	struct sim_pl011 *pl011 = to_sim_pl011(&uart->wire);

	return pl011_break_can_start(pl011) ? uart->wire.now : pl011->block.timeout;
}

static void pl011_play(struct sim_uart *uart)
{
	struct sim_pl011 *pl011 = to_sim_pl011(&uart->wire);

	if (pl011_break_can_start(pl011)) {
		sim_uart_set_break(uart, true);
		return;
	}

	pl011->block.timeout = SIM_NEVER;
	pl011->ris |= UART011_RTIS;
	pl011_update_irq(pl011);
}

static const struct sim_uart_ops pl011_ops = {
	.fetch = pl011_fetch,
	.receive = pl011_receive,
	.next_event = pl011_next_event,
	.play = pl011_play,
};

static u64 pl011_deadline(struct sim_wire *wire)
{
	struct sim_pl011 *pl011 = to_sim_pl011(wire);
	struct sim_uart_block *block = &pl011->block;
	u64 forecast = SIM_NEVER;

	if (pl011->imsc & (UART011_RXIM | UART011_RTIM))
		forecast = sim_block_rx_forecast(block, pl011_rx_trigger(pl011));
	if (pl011->imsc & UART011_TXIM)
		forecast = min(forecast, sim_block_tx_forecast(block, pl011_tx_trigger(pl011)));

	return sim_irq_deadline(&block->soc.irq, forecast);
}

static u32 pl011_read_data(struct sim_pl011 *pl011)
{
	struct sim_block_char c;

	if (!sim_block_take(&pl011->block, &c))
		return 0;

	if (kfifo_len(&pl011->block.rx) < pl011_rx_trigger(pl011))
		pl011->ris &= ~UART011_RXIS;
	if (kfifo_is_empty(&pl011->block.rx))
		pl011->ris &= ~UART011_RTIS;
	pl011_update_irq(pl011);

	return c.data | (c.flags & SIM_UART_FRAMING ? UART011_DR_FE : 0) |
	       (c.flags & SIM_UART_PARITY ? UART011_DR_PE : 0) |
	       (c.flags & SIM_UART_BREAK ? UART011_DR_BE : 0) |
	       (c.flags & SIM_UART_OVERRUN ? UART011_DR_OE : 0);
}

static u32 pl011_read_flags(const struct sim_uart_block *block)
{
	return (kfifo_is_empty(&block->tx) ? UART011_FR_TXFE : 0) |
	       (sim_block_tx_full(block) ? UART01x_FR_TXFF : 0) |
	       (kfifo_is_empty(&block->rx) ? UART01x_FR_RXFE : 0) |
	       (sim_block_rx_full(block) ? UART011_FR_RXFF : 0) |
	       (sim_block_tx_done(block) ? 0 : UART01x_FR_BUSY);
}

static u32 pl011_read(struct sim_wire *wire, unsigned int offset)
{
	struct sim_pl011 *pl011 = to_sim_pl011(wire);

	switch (offset) {
	case UART01x_DR:
		return pl011_read_data(pl011);
	case UART01x_FR:
		return pl011_read_flags(&pl011->block);
	case UART011_IBRD:
		return pl011->ibrd;
	case UART011_FBRD:
		return pl011->fbrd;
	case UART011_LCRH:
		return pl011->lcrh;
	case UART011_CR:
		return pl011->cr;
	case UART011_IFLS:
		return pl011->ifls;
	case UART011_IMSC:
		return pl011->imsc;
	case UART011_RIS:
		return pl011->ris;
	case UART011_MIS:
		return pl011->ris & pl011->imsc;
	default:
		return 0;
	}
}

/* The clock is divided by 16, and by a divisor that has six bits of fraction. */
static void pl011_set_format(struct sim_pl011 *pl011)
{
	u32 divisor = pl011->ibrd << PL011_FBRD_BITS | pl011->fbrd;
	struct sim_uart_format format = {
		.data_bits = 5 + FIELD_GET(PL011_LCRH_WLEN, pl011->lcrh),
		.stop_bits = pl011->lcrh & UART01x_LCRH_STP2 ? 2 : 1,
	};

	if (!pl011->ibrd)
		return;

	format.baud = DIV_ROUND_CLOSEST(PL011_CLOCK_HZ / 16 << PL011_FBRD_BITS, divisor);
	if (pl011->lcrh & UART01x_LCRH_PEN)
		format.parity = pl011->lcrh & UART01x_LCRH_EPS ? SIM_PARITY_EVEN : SIM_PARITY_ODD;

	sim_uart_set_format(&pl011->block.uart, &format);
	pl011->block.idle_ns = sim_uart_bits_ns(&format, PL011_TIMEOUT_BITS);
}

/* A new divisor also takes effect with this write. */
static void pl011_write_line_control(struct sim_pl011 *pl011, u32 value)
{
	u32 changed = pl011->lcrh ^ value;

	pl011->lcrh = value;
	if (changed & UART01x_LCRH_FEN)
		sim_block_reset(&pl011->block, value & UART01x_LCRH_FEN ? pl011->fifo_size : 1);

	if (changed & value & UART01x_LCRH_BRK)
		pl011->break_set = pl011->block.uart.wire.now;
	else if (changed & UART01x_LCRH_BRK)
		pl011_end_break(pl011);

	pl011_set_format(pl011);
	sim_uart_start(&pl011->block.uart);
}

static void pl011_write(struct sim_wire *wire, unsigned int offset, u32 value)
{
	struct sim_pl011 *pl011 = to_sim_pl011(wire);

	switch (offset) {
	case UART01x_DR:
		sim_block_send(&pl011->block, value);
		if (kfifo_len(&pl011->block.tx) > pl011_tx_trigger(pl011))
			pl011->ris &= ~UART011_TXIS;
		break;
	case UART011_IBRD:
		pl011->ibrd = value & PL011_IBRD_MASK;
		break;
	case UART011_FBRD:
		pl011->fbrd = value & GENMASK(PL011_FBRD_BITS - 1, 0);
		break;
	case UART011_LCRH:
		pl011_write_line_control(pl011, value);
		break;
	case UART011_CR:
		pl011->cr = value;
		sim_uart_start(&pl011->block.uart);
		break;
	case UART011_IFLS:
		pl011->ifls = value;
		break;
	case UART011_IMSC:
		pl011->imsc = value;
		break;
	case UART011_ICR:
		pl011->ris &= ~value;
		break;
	}
	pl011_update_irq(pl011);
}

static const struct sim_soc_block pl011_block = {
	.driver = "uart-pl011",
	.clock_hz = PL011_CLOCK_HZ,
	.read = pl011_read,
	.write = pl011_write,
};

static void pl011_reset(struct sim_pl011 *pl011)
{
	sim_wire_lock(&pl011->block.uart.wire);
	sim_block_reset(&pl011->block, 1);
	pl011->ibrd = 0;
	pl011->fbrd = 0;
	pl011->lcrh = 0;
	pl011->cr = UART011_CR_RXE | UART011_CR_TXE;
	pl011->ifls = PL011_IFLS_RESET;
	pl011->imsc = 0;
	pl011->ris = 0;
	sim_wire_unlock(&pl011->block.uart.wire);
}

static int pl011_add_device(struct sim_pl011 *pl011)
{
	struct sim_soc *soc = &pl011->block.soc;
	struct amba_device *device;
	int err;

	device = amba_device_alloc(soc->name, soc->base, SIM_SOC_SIZE);
	if (!device)
		return -ENOMEM;

	/* The reference is kept: older kernels drop one at the release without taking one. */
	device_set_node(&device->dev, sim_soc_get_node(soc));
	device->dev.parent = soc->wire->dev;
	device->irq[0] = soc->irq.number;
	device->periphid = pl011->fifo_size == 16 ? PL011_ID_16_BYTES : PL011_ID_32_BYTES;

	err = amba_device_add(device, &iomem_resource);
	if (err)
		amba_device_put(device);
	else
		pl011->device = device;

	return err;
}

static void pl011_unplug(struct sim_wire *wire)
{
	struct sim_pl011 *pl011 = to_sim_pl011(wire);

	if (pl011->device) {
		/* The bus would keep the addresses until the last user of the tty has gone. */
		get_device(&pl011->device->dev);
		amba_device_unregister(pl011->device);
		release_resource(&pl011->device->res);
		amba_device_put(pl011->device);
		pl011->device = NULL;
	}

	sim_block_unplug(wire);
}

static int pl011_plug(struct sim_wire *wire)
{
	struct sim_pl011 *pl011 = to_sim_pl011(wire);
	int err;

	pl011_reset(pl011);
	err = sim_soc_add(&pl011->block.soc, wire, &pl011_block);
	if (err)
		return err;

	/* If a device has a node, the AMBA bus takes its interrupt from there alone. */
	err = sim_irq_add_domain(&pl011->block.soc.irq);
	if (!err)
		err = pl011_add_device(pl011);
	if (err)
		pl011_unplug(wire);

	return err;
}

static void pl011_init(struct sim_wire *wire, const struct sim_board *board)
{
	sim_block_init(wire, board, &pl011_ops);
	to_sim_pl011(wire)->fifo_size = wire->controller == &sim_pl011_16_controller ? 16 : 32;
}

#define PL011_CONTROLLER(_name) {		\
	SIM_UART_BLOCK_OPS,			\
	.name = _name,				\
	.size = sizeof(struct sim_pl011),	\
	.init = pl011_init,			\
	.plug = pl011_plug,			\
	.unplug = pl011_unplug,			\
	.deadline = pl011_deadline,		\
}

const struct sim_controller sim_pl011_controller = PL011_CONTROLLER("pl011");
const struct sim_controller sim_pl011_16_controller = PL011_CONTROLLER("pl011-16");
