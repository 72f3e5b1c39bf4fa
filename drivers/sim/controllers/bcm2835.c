// SPDX-License-Identifier: GPL-2.0
/*
 * The I2C controller of the Raspberry Pi 3 and 4, which Broadcom calls the BSC.
 *
 * It sends one message at a time through a 16-byte FIFO, and holds SCL low while
 * that is empty in a write or full in a read. A start that is requested during a
 * message follows it as a repeated start. i2c-bcm2835 chains messages that way,
 * from the interrupt that asks for each message's first byte. So every write of a
 * chain waits for the interrupt's latency.
 *
 * Broadcom does not say how a NAK is signalled while INTD is clear, as it is in all
 * but the last message of a chain. The driver expects an interrupt, and gets one here.
 */
#include <linux/i2c.h>
#include <linux/kfifo.h>
#include <linux/platform_device.h>

#include "sim/controllers/soc.h"
#include "sim/i2c.h"

#define BSC_C			0x00
#define   BSC_C_READ		BIT(0)
#define   BSC_C_CLEAR		GENMASK(5, 4)
#define   BSC_C_ST		BIT(7)
#define   BSC_C_INTD		BIT(8)
#define   BSC_C_INTT		BIT(9)
#define   BSC_C_INTR		BIT(10)
#define   BSC_C_I2CEN		BIT(15)
#define BSC_S			0x04
#define   BSC_S_TA		BIT(0)
#define   BSC_S_DONE		BIT(1)
#define   BSC_S_TXW		BIT(2)
#define   BSC_S_RXR		BIT(3)
#define   BSC_S_TXD		BIT(4)
#define   BSC_S_RXD		BIT(5)
#define   BSC_S_TXE		BIT(6)
#define   BSC_S_RXF		BIT(7)
#define   BSC_S_ERR		BIT(8)
#define   BSC_S_CLKT		BIT(9)
#define BSC_DLEN		0x08
#define BSC_A			0x0c
#define   BSC_A_ADDR		GENMASK(6, 0)
#define BSC_FIFO		0x10
#define BSC_DIV			0x14
#define   BSC_DIV_CDIV		GENMASK(15, 1)
#define   BSC_DIV_DEFAULT	0x5dc
#define   BSC_DIV_ZERO		32768

#define BSC_FIFO_SIZE		16
#define BSC_TXW_LEVEL		(BSC_FIFO_SIZE / 4)
#define BSC_RXR_LEVEL		(BSC_FIFO_SIZE * 3 / 4)

/* The Pi 4's core clock */
#define BSC_CLOCK_HZ		500000000

/**
 * struct sim_bsc - an I2C wire with this controller
 * @i2c: the wire, whose lock protects all from @control on
 * @soc: its registers, interrupt and clock
 * @control: C, without the bits that clear themselves
 * @latched: DONE, ERR and CLKT of S
 * @length: DLEN, which applies to the next message
 * @address: A, likewise
 * @divider: DIV
 * @fifo: the bytes to be sent, or those received
 * @active: a transfer is under way
 * @reading: its present message is a read
 * @left: the bytes of that message that have not begun
 * @start_pending: another message has been requested
 * @aborted: the driver has disabled the controller during the transfer
 */
struct sim_bsc {
	struct sim_i2c i2c;
	struct sim_soc soc;
	u32 control;
	u32 latched;
	u16 length;
	u8 address;
	u16 divider;
	DECLARE_KFIFO(fifo, u8, BSC_FIFO_SIZE);
	bool active;
	bool reading;
	unsigned int left;
	bool start_pending;
	bool aborted;
};

#define to_sim_bsc(w)	container_of(w, struct sim_bsc, i2c.wire)

static u32 sim_bsc_status(struct sim_bsc *bsc)
{
	unsigned int level = kfifo_len(&bsc->fifo);
	u32 status = bsc->latched;

	status |= level ? BSC_S_RXD : BSC_S_TXE;
	status |= level == BSC_FIFO_SIZE ? BSC_S_RXF : BSC_S_TXD;
	if (!bsc->active)
		return status;

	if (bsc->reading && level >= BSC_RXR_LEVEL)
		status |= BSC_S_RXR;
	if (!bsc->reading && level < BSC_TXW_LEVEL && level < bsc->left)
		status |= BSC_S_TXW;

	return status | BSC_S_TA;
}

static void sim_bsc_update_irq(struct sim_bsc *bsc)
{
	u32 enabled = 0;

	if (bsc->control & BSC_C_INTD)
		enabled |= BSC_S_DONE;
	if (bsc->control & BSC_C_INTT)
		enabled |= BSC_S_TXW;
	if (bsc->control & BSC_C_INTR)
		enabled |= BSC_S_RXR;
	if (enabled)
		enabled |= BSC_S_ERR | BSC_S_CLKT;

	sim_irq_set(&bsc->soc.irq, sim_bsc_status(bsc) & enabled);
}

static void sim_bsc_begin_message(struct sim_bsc *bsc)
{
	u32 divider = bsc->divider & BSC_DIV_CDIV ?: BSC_DIV_ZERO;

	bsc->start_pending = false;
	if (!bsc->active && sim_wire_transfer_fails(&bsc->i2c.wire)) {
		bsc->latched |= BSC_S_CLKT | BSC_S_DONE;
		return;
	}

	if (BSC_CLOCK_HZ / divider > I2C_MAX_FAST_MODE_FREQ)
		sim_wire_violation(&bsc->i2c.wire, "SCL at %u Hz", BSC_CLOCK_HZ / divider);

	bsc->i2c.clock_ns = divider * (NSEC_PER_SEC / BSC_CLOCK_HZ);
	bsc->active = true;
	bsc->reading = bsc->control & BSC_C_READ;
	bsc->left = bsc->length;
	sim_i2c_start(&bsc->i2c, bsc->address, bsc->reading);
}

/* Begins the next step on the wire, unless one is under way or the FIFO holds it up. */
static void sim_bsc_advance(struct sim_bsc *bsc)
{
	struct sim_i2c *i2c = &bsc->i2c;
	u8 byte;

	if (i2c->step != SIM_I2C_NONE)
		return;

	if (!bsc->active) {
		if (bsc->start_pending)
			sim_bsc_begin_message(bsc);
	} else if (i2c->refused || bsc->aborted) {
		sim_i2c_stop(i2c, false);
	} else if (!bsc->left) {
		sim_i2c_stop(i2c, bsc->start_pending);
	} else if (bsc->reading && !kfifo_is_full(&bsc->fifo)) {
		sim_i2c_read(i2c, --bsc->left == 0);
	} else if (!bsc->reading && kfifo_get(&bsc->fifo, &byte)) {
		bsc->left--;
		sim_i2c_write(i2c, byte);
	}
}

static void sim_bsc_end_message(struct sim_bsc *bsc)
{
	if (bsc->i2c.repeated && !bsc->aborted) {
		sim_bsc_begin_message(bsc);
		return;
	}

	if (!bsc->aborted) {
		bsc->latched |= BSC_S_DONE;
		if (bsc->i2c.refused) {
			bsc->latched |= BSC_S_ERR;
			bsc->start_pending = false;
		}
	}
	bsc->active = false;
	bsc->aborted = false;
}

static void sim_bsc_play(struct sim_wire *wire)
{
	struct sim_bsc *bsc = to_sim_bsc(wire);
	enum sim_i2c_step ended = sim_i2c_end_step(&bsc->i2c);

	if (ended == SIM_I2C_DATA && bsc->reading && !bsc->aborted)
		kfifo_put(&bsc->fifo, bsc->i2c.byte);
	if (ended == SIM_I2C_STOP)
		sim_bsc_end_message(bsc);

	sim_bsc_advance(bsc);
	sim_bsc_update_irq(bsc);
}

/* A message that needs nothing more from the driver interrupts only at its end. */
static u64 sim_bsc_deadline(struct sim_wire *wire)
{
	struct sim_bsc *bsc = to_sim_bsc(wire);
	unsigned int level = kfifo_len(&bsc->fifo);
	u64 forecast = sim_i2c_next_event(wire);
	struct sim_i2c *i2c = &bsc->i2c;
	bool fits = bsc->reading ? level + bsc->left + 1 < BSC_RXR_LEVEL : level >= bsc->left;

	if (i2c->step == SIM_I2C_DATA && fits && !bsc->aborted && !sim_i2c_may_refuse(i2c))
		forecast += (u64)(bsc->left * SIM_I2C_BYTE_CLOCKS + 1) * i2c->clock_ns;

	return sim_irq_deadline(&bsc->soc.irq, forecast);
}

static void sim_bsc_interrupt(struct sim_wire *wire)
{
	sim_irq_deliver(&to_sim_bsc(wire)->soc.irq, wire);
}

static u32 sim_bsc_read(struct sim_wire *wire, unsigned int offset)
{
	struct sim_bsc *bsc = to_sim_bsc(wire);
	u8 byte;

	switch (offset) {
	case BSC_C:
		return bsc->control;
	case BSC_S:
		return sim_bsc_status(bsc);
	case BSC_DLEN:
		return bsc->active ? bsc->left : bsc->length;
	case BSC_A:
		return bsc->address;
	case BSC_DIV:
		return bsc->divider;
	case BSC_FIFO:
		if (!kfifo_get(&bsc->fifo, &byte))
			return 0;

		sim_bsc_advance(bsc);
		sim_bsc_update_irq(bsc);
		return byte;
	default:
		return 0;
	}
}

static void sim_bsc_write_control(struct sim_bsc *bsc, u32 value)
{
	bsc->control = value & ~(BSC_C_CLEAR | BSC_C_ST);
	if (value & BSC_C_CLEAR)
		kfifo_reset(&bsc->fifo);

	if (!(value & BSC_C_I2CEN)) {
		bsc->start_pending = false;
		bsc->aborted = bsc->active;
	} else if (value & BSC_C_ST) {
		bsc->start_pending = true;
	}
}

/* DEL moves edges within a bit, and CLKT limits clock stretching. Neither is emulated. */
static void sim_bsc_write(struct sim_wire *wire, unsigned int offset, u32 value)
{
	struct sim_bsc *bsc = to_sim_bsc(wire);

	switch (offset) {
	case BSC_C:
		sim_bsc_write_control(bsc, value);
		break;
	case BSC_S:
		bsc->latched &= ~value;
		break;
	case BSC_DLEN:
		bsc->length = value;
		break;
	case BSC_A:
		bsc->address = value & BSC_A_ADDR;
		break;
	case BSC_DIV:
		bsc->divider = value;
		break;
	case BSC_FIFO:
		kfifo_put(&bsc->fifo, (u8)value);
		break;
	}

	sim_bsc_advance(bsc);
	sim_bsc_update_irq(bsc);
}

static const struct sim_soc_block sim_bsc_block = {
	.driver = "i2c-bcm2835",
	.clock_hz = BSC_CLOCK_HZ,
	.read = sim_bsc_read,
	.write = sim_bsc_write,
};

static int sim_bsc_plug(struct sim_wire *wire)
{
	struct sim_soc *soc = &to_sim_bsc(wire)->soc;
	int err;

	err = sim_soc_add(soc, wire, &sim_bsc_block);
	if (err)
		return err;

	return sim_soc_add_device(soc, NULL, 0);
}

static void sim_bsc_unplug(struct sim_wire *wire)
{
	sim_soc_remove(&to_sim_bsc(wire)->soc);
}

static int sim_bsc_is_adapter(struct device *dev, void *name)
{
	if (!i2c_verify_adapter(dev))
		return 0;

	*(const char **)name = dev_name(dev);

	return 1;
}

static int sim_bsc_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	struct device *dev = &to_sim_bsc(wire)->soc.pdev->dev;
	const char *name;
	int len = -ENODEV;

	/* The lock keeps the driver, and so its adapter, from going. */
	device_lock(dev);
	if (device_for_each_child(dev, &name, sim_bsc_is_adapter))
		len = scnprintf(buf, size, "%s\n", name);
	device_unlock(dev);

	return len;
}

static void sim_bsc_init(struct sim_wire *wire, const struct sim_board *board)
{
	struct sim_bsc *bsc = to_sim_bsc(wire);

	INIT_KFIFO(bsc->fifo);
	bsc->divider = BSC_DIV_DEFAULT;
}

const struct sim_controller sim_bcm2835_controller = {
	.name = "bcm2835",
	.bus = SIM_BUS_I2C,
	.size = sizeof(struct sim_bsc),
	.init = sim_bsc_init,
	.plug = sim_bsc_plug,
	.unplug = sim_bsc_unplug,
	.print_name = sim_bsc_print_name,
	.next_event = sim_i2c_next_event,
	.play = sim_bsc_play,
	.deadline = sim_bsc_deadline,
	.interrupt = sim_bsc_interrupt,
	.cancel_replies = sim_i2c_cancel_replies,
	.show_log = sim_i2c_show_log,
};
