// SPDX-License-Identifier: GPL-2.0
/*
 * A CAN HAT for the kernel's mcp251xfd driver: an SPI controller with an MCP2518FD.
 *
 * A command takes the time of its clocks. It reads the chip as it was when the
 * command began, and changes it when the command ends. The wire's latency is the
 * host's turn-round, from the INT pin to the driver's thread, and comes on top.
 */
#include <linux/bitfield.h>
#include <linux/clk-provider.h>
#include <linux/clkdev.h>
#include <linux/sched.h>
#include <linux/spi/spi.h>

#include "compat/unaligned.h"
#include "sim/controllers/mcp2518fd.h"

#define SIM_HAT_SPI_HZ		20000000
#define SIM_HAT_LATENCY_US	250

/* A command begins with two bytes. */
#define COMMAND_CODE		GENMASK(15, 12)
#define COMMAND_ADDRESS		GENMASK(11, 0)
#define COMMAND_BYTES		2
#define CRC_BYTES		2
#define CRC_POLYNOMIAL		0x8005
#define LONGEST_COMMAND		(COMMAND_BYTES + 1 + SIM_MCP_RAM_SIZE + CRC_BYTES)

enum {
	CODE_RESET = 0x0,
	CODE_WRITE = 0x2,
	CODE_READ = 0x3,
	CODE_WRITE_CRC = 0xa,
	CODE_READ_CRC = 0xb,
	CODE_WRITE_SAFE = 0xc,
};

/**
 * struct sim_hat - the board
 * @mcp: its chip
 * @host: the SPI controller, while the board is plugged in
 * @clock: the chip's crystal
 * @lookup: how the driver finds that
 * @spi: the chip's device
 * @bytes: the command that the SPI controller is working on, and then the answer
 */
struct sim_hat {
	struct sim_mcp mcp;
	struct spi_controller *host;
	struct clk_hw *clock;
	struct clk_lookup *lookup;
	struct spi_device *spi;
	u8 bytes[LONGEST_COMMAND];
};

#define to_sim_hat(w)	container_of(w, struct sim_hat, mcp.can.wire)

static u16 sim_hat_crc(const u8 *data, size_t len)
{
	u16 crc = U16_MAX;
	unsigned int bit;

	while (len--) {
		crc ^= *data++ << BITS_PER_BYTE;
		for (bit = 0; bit < BITS_PER_BYTE; bit++)
			crc = crc << 1 ^ (crc & BIT(15) ? CRC_POLYNOMIAL : 0);
	}

	return crc;
}

/* Runs the @len bytes of a command, and puts any answer in the place of its data. */
static void sim_hat_execute(struct sim_hat *hat, size_t len)
{
	u16 command = get_unaligned_be16(hat->bytes);
	unsigned int code = FIELD_GET(COMMAND_CODE, command);
	unsigned int address = FIELD_GET(COMMAND_ADDRESS, command);
	bool counted = code == CODE_READ_CRC || code == CODE_WRITE_CRC;
	size_t head = COMMAND_BYTES + counted;
	size_t tail = counted || code == CODE_WRITE_SAFE ? CRC_BYTES : 0;
	size_t unit = sim_mcp_is_ram(address) ? sizeof(u32) : 1;
	struct sim_wire *wire = &hat->mcp.can.wire;
	u8 *data = hat->bytes + head;
	size_t count = len - head - tail;

	sim_mcp_select(&hat->mcp);

	if (len < head + tail || (counted && hat->bytes[COMMAND_BYTES] * unit != count)) {
		sim_wire_violation(wire, "SPI command %04x has the wrong length", command);
	} else if (code == CODE_READ || code == CODE_READ_CRC) {
		sim_mcp_read(&hat->mcp, address, data, count);
		if (tail)
			put_unaligned_be16(sim_hat_crc(hat->bytes, head + count), data + count);
	} else if (tail && sim_hat_crc(hat->bytes, len)) {
		sim_wire_violation(wire, "SPI command %04x has the wrong CRC", command);
	} else if (code == CODE_WRITE || tail) {
		sim_mcp_write(&hat->mcp, address, data, count);
	} else if (code == CODE_RESET) {
		sim_mcp_reset(&hat->mcp);
	} else {
		sim_wire_violation(wire, "SPI command %04x is unknown", command);
	}
}

static void sim_hat_sleep(u64 ns)
{
	ktime_t until = ktime_add_ns(ktime_get(), ns);

	do
		set_current_state(TASK_UNINTERRUPTIBLE);
	while (schedule_hrtimeout(&until, HRTIMER_MODE_ABS));
}

static void sim_hat_run_command(struct sim_hat *hat, size_t len, u64 ns)
{
	unsigned int code = FIELD_GET(COMMAND_CODE, get_unaligned_be16(hat->bytes));
	bool reads = code == CODE_READ || code == CODE_READ_CRC;

	if (!reads)
		sim_hat_sleep(ns);

	sim_wire_lock(&hat->mcp.can.wire);
	sim_hat_execute(hat, len);
	sim_wire_unlock(&hat->mcp.can.wire);

	if (reads)
		sim_hat_sleep(ns);
}

/* Runs the transfers from @first until the chip is deselected. Returns the last, or NULL. */
static struct spi_transfer *sim_hat_select(struct sim_hat *hat, struct spi_message *message,
					   struct spi_transfer *first)
{
	struct spi_transfer *transfer = first, *last = first;
	size_t len = 0;
	u64 ns = 0;

	list_for_each_entry_from(transfer, &message->transfers, transfer_list) {
		if (transfer->len > sizeof(hat->bytes) - len)
			return NULL;

		if (transfer->tx_buf)
			memcpy(hat->bytes + len, transfer->tx_buf, transfer->len);
		len += transfer->len;
		ns += div_u64((u64)transfer->len * BITS_PER_BYTE * NSEC_PER_SEC,
			      transfer->speed_hz);
		transfer->effective_speed_hz = transfer->speed_hz;
		last = transfer;
		if (transfer->cs_change)
			break;
	}

	sim_hat_run_command(hat, len, ns);
	message->actual_length += len;

	for (transfer = first, len = 0;; transfer = list_next_entry(transfer, transfer_list)) {
		if (transfer->rx_buf)
			memcpy(transfer->rx_buf, hat->bytes + len, transfer->len);
		len += transfer->len;
		if (transfer == last)
			return last;
	}
}

static int sim_hat_transfer(struct spi_controller *host, struct spi_message *message)
{
	struct sim_hat *hat = spi_controller_get_devdata(host);
	struct spi_transfer *transfer;

	message->status = 0;
	list_for_each_entry(transfer, &message->transfers, transfer_list) {
		transfer = sim_hat_select(hat, message, transfer);
		if (!transfer) {
			message->status = -EMSGSIZE;
			break;
		}
	}
	spi_finalize_current_message(host);

	return 0;
}

static int sim_hat_add_host(struct sim_hat *hat, struct device *parent)
{
	/* The macro for this has different names in the supported kernels. */
	struct spi_controller *host = __spi_alloc_controller(parent, 0, false);
	int err;

	if (!host)
		return -ENOMEM;

	/* The children of the wire's node are no SPI devices. */
	device_set_node(&host->dev, NULL);
	spi_controller_set_devdata(host, hat);
	host->bus_num = -1;
	host->num_chipselect = 1;
	host->transfer_one_message = sim_hat_transfer;

	err = spi_register_controller(host);
	if (err) {
		spi_controller_put(host);
		return err;
	}
	hat->host = host;

	return 0;
}

static int sim_hat_add_chip(struct sim_hat *hat)
{
	const char *host_name = dev_name(&hat->host->dev);
	struct spi_board_info info = {
		.modalias = "mcp2518fd",
		.irq = hat->mcp.irq.number,
		.max_speed_hz = SIM_HAT_SPI_HZ,
	};
	struct clk_hw *clock;

	/* With no device, a driver that holds the clock does not pin this module. */
	clock = clk_hw_register_fixed_rate(NULL, host_name, NULL, 0, SIM_MCP_CLOCK_HZ);
	if (IS_ERR(clock))
		return PTR_ERR(clock);
	hat->clock = clock;

	hat->lookup = clkdev_hw_create(clock, NULL, "%s.0", host_name);
	if (!hat->lookup)
		return -ENOMEM;

	hat->spi = spi_new_device(hat->host, &info);

	return hat->spi ? 0 : -ENODEV;
}

static void sim_hat_unplug(struct sim_wire *wire)
{
	struct sim_hat *hat = to_sim_hat(wire);

	if (hat->host)
		spi_unregister_controller(hat->host);
	if (hat->lookup)
		clkdev_drop(hat->lookup);
	if (hat->clock)
		clk_hw_unregister_fixed_rate(hat->clock);
	sim_irq_remove(&hat->mcp.irq);

	hat->host = NULL;
	hat->lookup = NULL;
	hat->clock = NULL;
}

static int sim_hat_plug(struct sim_wire *wire)
{
	struct sim_hat *hat = to_sim_hat(wire);
	int err;

	err = sim_irq_add(&hat->mcp.irq, wire);
	if (err)
		return err;

	sim_wire_lock(wire);
	sim_mcp_reset(&hat->mcp);
	sim_wire_unlock(wire);

	err = sim_hat_add_host(hat, wire->dev);
	if (!err)
		err = sim_hat_add_chip(hat);
	if (!err)
		err = sim_can_bring_up(wire, &hat->spi->dev);
	if (err)
		sim_hat_unplug(wire);

	return err;
}

static int sim_hat_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	return sim_can_print_name(&to_sim_hat(wire)->spi->dev, buf, size);
}

/* The chip takes in each event of its protocol engine at once, whatever the host does. */
static u64 sim_hat_next_event(struct sim_wire *wire)
{
	return min(sim_can_next_event(wire), sim_can_first_event(to_sim_can(wire)));
}

static void sim_hat_play(struct sim_wire *wire)
{
	if (sim_can_first_event(to_sim_can(wire)) <= wire->now)
		sim_mcp_take_events(&to_sim_hat(wire)->mcp);
	else
		sim_can_play(wire);
}

static u64 sim_hat_deadline(struct sim_wire *wire)
{
	return sim_irq_deadline(&to_sim_hat(wire)->mcp.irq, sim_can_deadline(to_sim_can(wire), 0));
}

static void sim_hat_interrupt(struct sim_wire *wire)
{
	sim_irq_deliver(&to_sim_hat(wire)->mcp.irq, wire);
}

static void sim_hat_init(struct sim_wire *wire, const struct sim_board *board)
{
	sim_can_init(to_sim_can(wire));
}

const struct sim_controller sim_mcp251xfd_controller = {
	.name = "mcp251xfd",
	.bus = SIM_BUS_CAN,
	.size = sizeof(struct sim_hat),
	.least_latency_us = SIM_HAT_LATENCY_US,
	.init = sim_hat_init,
	.plug = sim_hat_plug,
	.unplug = sim_hat_unplug,
	.print_name = sim_hat_print_name,
	.next_event = sim_hat_next_event,
	.play = sim_hat_play,
	.deadline = sim_hat_deadline,
	.interrupt = sim_hat_interrupt,
	.changed = sim_can_changed,
	.cancel_replies = sim_can_cancel_replies,
	.show_log = sim_can_show_log,
};
