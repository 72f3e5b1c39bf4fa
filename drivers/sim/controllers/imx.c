// SPDX-License-Identifier: GPL-2.0
/*
 * The UART of an i.MX 6, for the kernel's imx driver. It has no DMA, and no
 * modem line is wired.
 */
#include <linux/bitfield.h>
#include <linux/math64.h>

#include "sim/controllers/uart-block.h"

#define IMX_CLOCK_HZ		80000000
#define IMX_FIFO		32
#define IMX_AGEING_CHARS	8
#define IMX_BITS_AFTER_BREAK	2

#define IMX_URXD		0x00
#define   URXD_CHARRDY		BIT(15)
#define   URXD_ERR		BIT(14)
#define   URXD_OVRRUN		BIT(13)
#define   URXD_FRMERR		BIT(12)
#define   URXD_BRK		BIT(11)
#define   URXD_PRERR		BIT(10)
#define IMX_UTXD		0x40
#define IMX_UCR1		0x80
#define   UCR1_TRDYEN		BIT(13)
#define   UCR1_RRDYEN		BIT(9)
#define   UCR1_SNDBRK		BIT(4)
#define   UCR1_UARTEN		BIT(0)
#define IMX_UCR2		0x84
#define   UCR2_IRTS		BIT(14)
#define   UCR2_PREN		BIT(8)
#define   UCR2_PROE		BIT(7)
#define   UCR2_STPB		BIT(6)
#define   UCR2_WS		BIT(5)
#define   UCR2_ATEN		BIT(3)
#define   UCR2_TXEN		BIT(2)
#define   UCR2_RXEN		BIT(1)
#define   UCR2_SRST		BIT(0)
#define IMX_UCR3		0x88
#define IMX_UCR4		0x8c
#define   UCR4_OREN		BIT(1)
#define IMX_UFCR		0x90
#define   UFCR_TXTL		GENMASK(15, 10)
#define   UFCR_RFDIV		GENMASK(9, 7)
#define   UFCR_RXTL		GENMASK(5, 0)
#define   UFCR_RESET		0x0801
#define IMX_USR1		0x94
#define   USR1_TRDY		BIT(13)
#define   USR1_RRDY		BIT(9)
#define   USR1_AGTIM		BIT(8)
#define IMX_USR2		0x98
#define   USR2_TXFE		BIT(14)
#define   USR2_WAKE		BIT(7)
#define   USR2_TXDC		BIT(3)
#define   USR2_ORE		BIT(1)
#define   USR2_RDR		BIT(0)
#define IMX_UBIR		0xa4
#define IMX_UBMR		0xa8
#define IMX_UTS			0xb4
#define   UTS_TXEMPTY		BIT(6)
#define   UTS_RXEMPTY		BIT(5)
#define   UTS_TXFULL		BIT(4)
#define   UTS_RXFULL		BIT(3)

/**
 * struct sim_imx - the device, under the wire's lock
 * @block: the wire and the FIFOs
 * @ucr1: control register 1
 * @ucr2: control register 2
 * @ucr3: control register 3
 * @ucr4: control register 4
 * @ufcr: the FIFOs' trigger levels, and the first divider
 * @ubir: the numerator of the second divider, less one
 * @ubmr: its denominator, less one
 * @usr1: the bits of status register 1 that stay until they are written
 * @usr2: the same for status register 2
 * @resume: when the transmitter may go on after a break, or SIM_NEVER
 */
struct sim_imx {
	struct sim_uart_block block;
	u16 ucr1;
	u16 ucr2;
	u16 ucr3;
	u16 ucr4;
	u16 ufcr;
	u16 ubir;
	u16 ubmr;
	u16 usr1;
	u16 usr2;
	u64 resume;
};

#define to_sim_imx(w)	container_of(w, struct sim_imx, block.uart.wire)

/* The transmitter is ready when its FIFO holds no more than this. */
static unsigned int imx_tx_trigger(const struct sim_imx *imx)
{
	return max_t(unsigned int, FIELD_GET(UFCR_TXTL, imx->ufcr), 1) - 1;
}

static unsigned int imx_rx_trigger(const struct sim_imx *imx)
{
	return max_t(unsigned int, FIELD_GET(UFCR_RXTL, imx->ufcr), 1);
}

static u16 imx_status1(const struct sim_imx *imx)
{
	return imx->usr1 | (kfifo_len(&imx->block.tx) <= imx_tx_trigger(imx) ? USR1_TRDY : 0) |
	       (kfifo_len(&imx->block.rx) >= imx_rx_trigger(imx) ? USR1_RRDY : 0);
}

static u16 imx_status2(const struct sim_imx *imx)
{
	return imx->usr2 | (kfifo_is_empty(&imx->block.tx) ? USR2_TXFE : 0) |
	       (sim_block_tx_done(&imx->block) ? USR2_TXDC : 0) |
	       (kfifo_is_empty(&imx->block.rx) ? 0 : USR2_RDR);
}

static void imx_update_irq(struct sim_imx *imx)
{
	u16 usr1 = imx_status1(imx), usr2 = imx_status2(imx);

	sim_irq_set(&imx->block.soc.irq,
		    (usr1 & USR1_TRDY && imx->ucr1 & UCR1_TRDYEN) ||
		    (usr1 & USR1_RRDY && imx->ucr1 & UCR1_RRDYEN) ||
		    (usr1 & USR1_AGTIM && imx->ucr2 & UCR2_ATEN) ||
		    (usr2 & USR2_ORE && imx->ucr4 & UCR4_OREN));
}

static bool imx_enabled(const struct sim_imx *imx, u16 side)
{
	return imx->ucr1 & UCR1_UARTEN && imx->ucr2 & side;
}

static bool imx_fetch(struct sim_uart *uart, u8 *data)
{
	struct sim_imx *imx = to_sim_imx(&uart->wire);

	/* No lamp wires the input for flow control, so it has to be ignored. */
	if (!imx_enabled(imx, UCR2_TXEN) || !(imx->ucr2 & UCR2_IRTS) || imx->ucr1 & UCR1_SNDBRK ||
	    imx->resume != SIM_NEVER || !kfifo_get(&imx->block.tx, data))
		return false;

	imx_update_irq(imx);

	return true;
}

static void imx_receive(struct sim_uart *uart, u8 data, unsigned int flags)
{
	struct sim_imx *imx = to_sim_imx(&uart->wire);

	if (!imx_enabled(imx, UCR2_RXEN))
		return;

	/* WAKE records a start bit. Without it, the driver suspects a flood. */
	imx->usr2 |= USR2_WAKE;
	if (!sim_block_store(&imx->block, data, flags))
		imx->usr2 |= USR2_ORE;
	imx_update_irq(imx);
}

/* A break waits for the end of the present character. */
static bool imx_break_can_start(const struct sim_imx *imx)
{
	const struct sim_uart_tx *tx = &imx->block.uart.tx;

	return imx->ucr1 & UCR1_SNDBRK && imx_enabled(imx, UCR2_TXEN) && !tx->busy && !tx->breaking;
}

static u64 imx_next_event(struct sim_uart *uart)
{
	struct sim_imx *imx = to_sim_imx(&uart->wire);

	return imx_break_can_start(imx) ? uart->wire.now : min(imx->resume, imx->block.timeout);
}

static void imx_play(struct sim_uart *uart)
{
	struct sim_imx *imx = to_sim_imx(&uart->wire);

	if (imx_break_can_start(imx)) {
		sim_uart_set_break(uart, true);
	} else if (imx->resume <= uart->wire.now) {
		imx->resume = SIM_NEVER;
		sim_uart_start(uart);
	} else {
		imx->block.timeout = SIM_NEVER;
		imx->usr1 |= USR1_AGTIM;
		imx_update_irq(imx);
	}
}

static const struct sim_uart_ops imx_ops = {
	.fetch = imx_fetch,
	.receive = imx_receive,
	.next_event = imx_next_event,
	.play = imx_play,
};

static u64 imx_deadline(struct sim_wire *wire)
{
	struct sim_imx *imx = to_sim_imx(wire);
	struct sim_uart_block *block = &imx->block;
	u64 forecast = kfifo_is_empty(&block->tx) ? SIM_NEVER : imx->resume;

	if (imx->ucr1 & UCR1_RRDYEN)
		forecast = min(forecast, sim_block_rx_forecast(block, imx_rx_trigger(imx)));
	if (imx->ucr1 & UCR1_TRDYEN)
		forecast = min(forecast, sim_block_tx_forecast(block, imx_tx_trigger(imx)));

	return sim_irq_deadline(&block->soc.irq, forecast);
}

static u32 imx_read_data(struct sim_imx *imx)
{
	struct sim_block_char c;

	if (!sim_block_take(&imx->block, &c))
		return 0;

	imx_update_irq(imx);

	return URXD_CHARRDY | c.data | (c.flags ? URXD_ERR : 0) |
	       (c.flags & SIM_UART_OVERRUN ? URXD_OVRRUN : 0) |
	       (c.flags & SIM_UART_FRAMING ? URXD_FRMERR : 0) |
	       (c.flags & SIM_UART_BREAK ? URXD_BRK : 0) |
	       (c.flags & SIM_UART_PARITY ? URXD_PRERR : 0);
}

static u32 imx_read_fifo_flags(const struct sim_uart_block *block)
{
	return (kfifo_is_empty(&block->tx) ? UTS_TXEMPTY : 0) |
	       (kfifo_is_empty(&block->rx) ? UTS_RXEMPTY : 0) |
	       (sim_block_tx_full(block) ? UTS_TXFULL : 0) |
	       (sim_block_rx_full(block) ? UTS_RXFULL : 0);
}

static u32 imx_read(struct sim_wire *wire, unsigned int offset)
{
	struct sim_imx *imx = to_sim_imx(wire);

	switch (offset) {
	case IMX_URXD:
		return imx_read_data(imx);
	case IMX_UCR1:
		return imx->ucr1;
	case IMX_UCR2:
		return imx->ucr2;
	case IMX_UCR3:
		return imx->ucr3;
	case IMX_UCR4:
		return imx->ucr4;
	case IMX_UFCR:
		return imx->ufcr;
	case IMX_USR1:
		return imx_status1(imx);
	case IMX_USR2:
		return imx_status2(imx);
	case IMX_UBIR:
		return imx->ubir;
	case IMX_UBMR:
		return imx->ubmr;
	case IMX_UTS:
		return imx_read_fifo_flags(&imx->block);
	default:
		return 0;
	}
}

/* The rate is the clock / RFDIV / 16 * (UBIR + 1) / (UBMR + 1). */
static void imx_set_format(struct sim_imx *imx)
{
	static const u8 dividers[] = { 6, 5, 4, 3, 2, 1, 7, 7 };
	u32 divisor = 16 * dividers[FIELD_GET(UFCR_RFDIV, imx->ufcr)] * (imx->ubmr + 1);
	struct sim_uart *uart = &imx->block.uart;
	struct sim_uart_format format = {
		.baud = DIV_ROUND_CLOSEST_ULL((u64)IMX_CLOCK_HZ * (imx->ubir + 1), divisor),
		.data_bits = imx->ucr2 & UCR2_WS ? 8 : 7,
		.stop_bits = imx->ucr2 & UCR2_STPB ? 2 : 1,
	};

	if (imx->ucr2 & UCR2_PREN)
		format.parity = imx->ucr2 & UCR2_PROE ? SIM_PARITY_ODD : SIM_PARITY_EVEN;

	sim_uart_set_format(uart, &format);
	imx->block.idle_ns = (u64)IMX_AGEING_CHARS * uart->char_ns;
}

static void imx_soft_reset(struct sim_imx *imx)
{
	sim_block_reset(&imx->block, IMX_FIFO);
	imx->usr1 = 0;
	imx->usr2 = 0;
	imx->ubir = 0;
	imx->ubmr = 0;
}

static void imx_write_control1(struct sim_imx *imx, u16 value)
{
	struct sim_uart *uart = &imx->block.uart;

	imx->ucr1 = value;
	if (uart->tx.breaking && !(value & UCR1_SNDBRK)) {
		sim_uart_set_break(uart, false);
		imx->resume = uart->wire.now +
			      sim_uart_bits_ns(&uart->format, IMX_BITS_AFTER_BREAK);
	}
	sim_uart_start(uart);
}

/* Clearing SRST resets the block, and the bit then sets itself again. */
static void imx_write_control2(struct sim_imx *imx, u16 value)
{
	imx->ucr2 = value | UCR2_SRST;
	if (!(value & UCR2_SRST))
		imx_soft_reset(imx);
	imx_set_format(imx);
	sim_uart_start(&imx->block.uart);
}

static void imx_write(struct sim_wire *wire, unsigned int offset, u32 value)
{
	struct sim_imx *imx = to_sim_imx(wire);

	switch (offset) {
	case IMX_UTXD:
		sim_block_send(&imx->block, value);
		break;
	case IMX_UCR1:
		imx_write_control1(imx, value);
		break;
	case IMX_UCR2:
		imx_write_control2(imx, value);
		break;
	case IMX_UCR3:
		imx->ucr3 = value;
		break;
	case IMX_UCR4:
		imx->ucr4 = value;
		break;
	case IMX_UFCR:
		imx->ufcr = value;
		imx_set_format(imx);
		break;
	case IMX_USR1:
		imx->usr1 &= ~value;
		break;
	case IMX_USR2:
		imx->usr2 &= ~value;
		break;
	case IMX_UBIR:
		imx->ubir = value;
		break;
	case IMX_UBMR:
		imx->ubmr = value;
		imx_set_format(imx);
		break;
	}
	imx_update_irq(imx);
}

static const struct sim_soc_block imx_block = {
	.driver = "imx-uart",
	.clock_hz = IMX_CLOCK_HZ,
	.read = imx_read,
	.write = imx_write,
};

static int imx_plug(struct sim_wire *wire)
{
	struct sim_imx *imx = to_sim_imx(wire);
	int err;

	if (!dev_fwnode(wire->dev))
		return dev_err_probe(wire->dev, -EINVAL,
				     "the imx driver needs a devicetree; use tools/vm/run --controller imx\n");

	sim_wire_lock(wire);
	imx_soft_reset(imx);
	imx->ucr1 = 0;
	imx->ucr2 = UCR2_SRST;
	imx->ucr4 = 0;
	imx->ufcr = UFCR_RESET;
	sim_wire_unlock(wire);

	err = sim_soc_add(&imx->block.soc, wire, &imx_block);
	if (err)
		return err;

	return sim_soc_add_device(&imx->block.soc, NULL, 0);
}

static void imx_init(struct sim_wire *wire, const struct sim_board *board)
{
	sim_block_init(wire, board, &imx_ops);
	to_sim_imx(wire)->resume = SIM_NEVER;
}

const struct sim_controller sim_imx_controller = {
	SIM_UART_BLOCK_OPS,
	.name = "imx",
	.size = sizeof(struct sim_imx),
	.init = imx_init,
	.plug = imx_plug,
	.unplug = sim_block_unplug,
	.deadline = imx_deadline,
};
