// SPDX-License-Identifier: GPL-2.0
/* The bench's own I2C adapter, which sends a whole transfer with no help from the host. */
#include <linux/completion.h>
#include <linux/i2c.h>
#include <linux/module.h>

#include "sim/i2c.h"

#define SIM_I2C_MIN_HZ		1000
/* How long the adapter waits for a stuck bus to become free */
#define SIM_I2C_BUSY_WAIT_NS	NSEC_PER_MSEC

/**
 * struct sim_i2c_adapter - an I2C wire with this adapter
 * @i2c: the wire, whose lock protects all from @done_at on
 * @adapter: the adapter
 * @done: completed when the host learns that the transfer is over
 * @done_at: when it will, or SIM_NEVER
 * @msg: the present message
 * @msgs_left: how many follow it
 * @error: the transfer's result
 * @failed_before: the last transfer failed, so this one may well end early
 */
struct sim_i2c_adapter {
	struct sim_i2c i2c;
	struct i2c_adapter adapter;
	struct completion done;
	u64 done_at;
	struct i2c_msg *msg;
	unsigned int msgs_left;
	int error;
	bool failed_before;
};

#define to_sim_i2c_adapter(w)	container_of(w, struct sim_i2c_adapter, i2c.wire)

static void sim_i2c_begin_message(struct sim_i2c_adapter *host)
{
	sim_i2c_start(&host->i2c, host->msg->addr, host->msg->flags & I2C_M_RD);
}

static void sim_i2c_finish(struct sim_i2c_adapter *host, u64 delay_ns)
{
	host->done_at = host->i2c.wire.now + delay_ns + sim_wire_latency(&host->i2c.wire);
	host->failed_before = host->error;
}

static void sim_i2c_continue_message(struct sim_i2c_adapter *host, enum sim_i2c_step ended)
{
	struct sim_i2c *i2c = &host->i2c;
	struct i2c_msg *msg = host->msg;
	bool read = msg->flags & I2C_M_RD;

	if (ended == SIM_I2C_DATA && read)
		msg->buf[i2c->position - 1] = i2c->byte;
	if (i2c->refused)
		host->error = ended == SIM_I2C_ADDRESS ? -ENXIO : -EREMOTEIO;

	if (host->error || i2c->position == msg->len)
		sim_i2c_stop(i2c, host->msgs_left && !host->error);
	else if (read)
		sim_i2c_read(i2c, i2c->position + 1 == msg->len);
	else
		sim_i2c_write(i2c, msg->buf[i2c->position]);
}

static u64 sim_i2c_adapter_next_event(struct sim_wire *wire)
{
	return min(sim_i2c_next_event(wire), to_sim_i2c_adapter(wire)->done_at);
}

static void sim_i2c_play(struct sim_wire *wire)
{
	struct sim_i2c_adapter *host = to_sim_i2c_adapter(wire);
	enum sim_i2c_step ended;

	if (host->done_at != SIM_NEVER) {
		host->done_at = SIM_NEVER;
		complete(&host->done);
		return;
	}

	ended = sim_i2c_end_step(&host->i2c);
	if (ended != SIM_I2C_STOP) {
		sim_i2c_continue_message(host, ended);
	} else if (host->i2c.repeated) {
		host->msg++;
		host->msgs_left--;
		sim_i2c_begin_message(host);
	} else {
		sim_i2c_finish(host, 0);
	}
}

/* One wake-up for a transfer that should succeed, and one for each byte of any other. */
static u64 sim_i2c_deadline(struct sim_wire *wire)
{
	struct sim_i2c_adapter *host = to_sim_i2c_adapter(wire);
	struct sim_i2c *i2c = &host->i2c;
	unsigned int i, bytes_left;
	u64 clocks = 0;

	if (i2c->step == SIM_I2C_NONE)
		return host->done_at;

	if (!host->failed_before && !sim_i2c_may_refuse(i2c)) {
		bytes_left = host->msg->len - i2c->position - (i2c->step == SIM_I2C_DATA);
		if (i2c->step != SIM_I2C_STOP)
			clocks = 1 + SIM_I2C_BYTE_CLOCKS * bytes_left;
		for (i = 1; i <= host->msgs_left; i++)
			clocks += 2 + SIM_I2C_BYTE_CLOCKS * (1 + host->msg[i].len);
	}

	return i2c->step_end + clocks * i2c->clock_ns + sim_wire_latency(wire);
}

static void sim_i2c_interrupt(struct sim_wire *wire)
{
	sim_wire_lock(wire);
	sim_wire_unlock(wire);
}

static bool sim_i2c_supports(struct sim_wire *wire, const struct i2c_msg *msgs, int count)
{
	int i;

	for (i = 0; i < count; i++)
		if (msgs[i].flags & ~(I2C_M_RD | I2C_M_DMA_SAFE))
			return false;

	/* Like a CP2112 or an MCP2221: one message, or a write and a read of one address */
	if (count == 1 || !sim_wire_has(wire, SIM_OPT_UNDECLARED_LIMITS))
		return true;

	return count == 2 && msgs[0].addr == msgs[1].addr && !(msgs[0].flags & I2C_M_RD) &&
	       msgs[1].flags & I2C_M_RD;
}

static int sim_i2c_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct sim_i2c_adapter *host = container_of(adapter, struct sim_i2c_adapter, adapter);
	struct sim_wire *wire = &host->i2c.wire;

	reinit_completion(&host->done);

	sim_wire_lock(wire);
	host->msg = msgs;
	host->msgs_left = count - 1;
	if (!sim_i2c_supports(wire, msgs, count)) {
		host->error = -EOPNOTSUPP;
		complete(&host->done);
	} else if (sim_wire_has(wire, SIM_OPT_STUCK_BUS)) {
		host->error = -EBUSY;
		sim_i2c_finish(host, SIM_I2C_BUSY_WAIT_NS);
	} else if (sim_wire_transfer_fails(wire)) {
		host->error = -EIO;
		sim_i2c_finish(host, 0);
	} else {
		host->error = 0;
		sim_i2c_begin_message(host);
	}
	sim_wire_unlock(wire);

	wait_for_completion(&host->done);

	return host->error ?: count;
}

static u32 sim_i2c_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm sim_i2c_algorithm = {
	.master_xfer = sim_i2c_xfer,
	.functionality = sim_i2c_functionality,
};

static int sim_smbus_xfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			  char read_write, u8 command, int size, union i2c_smbus_data *data)
{
	bool read = read_write == I2C_SMBUS_READ;
	u8 bytes[3] = { command };
	struct i2c_msg msgs[] = {
		{ .addr = address, .len = read ? 1 : 3, .buf = bytes },
		{ .addr = address, .flags = I2C_M_RD, .len = 2, .buf = bytes + 1 },
	};
	int ret;

	if (size != I2C_SMBUS_WORD_DATA)
		return -EOPNOTSUPP;

	/* SMBus sends the low byte first. */
	if (!read) {
		bytes[1] = data->word;
		bytes[2] = data->word >> 8;
	}

	ret = sim_i2c_xfer(adapter, msgs, read ? 2 : 1);
	if (ret < 0)
		return ret;

	if (read)
		data->word = bytes[2] << 8 | bytes[1];

	return 0;
}

static u32 sim_smbus_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_SMBUS_WORD_DATA;
}

static const struct i2c_algorithm sim_smbus_algorithm = {
	.smbus_xfer = sim_smbus_xfer,
	.functionality = sim_smbus_functionality,
};

static const struct i2c_adapter_quirks sim_i2c_single_message = {
	.max_num_msgs = 1,
};

static void sim_i2c_set_limits(struct sim_i2c_adapter *host)
{
	struct sim_wire *wire = &host->i2c.wire;

	host->adapter.algo = sim_wire_has(wire, SIM_OPT_SMBUS_WORD_ONLY) ?
			     &sim_smbus_algorithm : &sim_i2c_algorithm;
	host->adapter.quirks = sim_wire_has(wire, SIM_OPT_SINGLE_MESSAGE) ?
			       &sim_i2c_single_message : NULL;
}

static void sim_i2c_reconfigure(struct sim_wire *wire)
{
	struct sim_i2c_adapter *host = to_sim_i2c_adapter(wire);

	mutex_lock(&wire->plug_lock);
	if (wire->plugged) {
		i2c_lock_bus(&host->adapter, I2C_LOCK_ROOT_ADAPTER);
		sim_i2c_set_limits(host);
		i2c_unlock_bus(&host->adapter, I2C_LOCK_ROOT_ADAPTER);
	}
	mutex_unlock(&wire->plug_lock);
}

static int sim_i2c_plug(struct sim_wire *wire)
{
	struct sim_i2c_adapter *host = to_sim_i2c_adapter(wire);
	struct i2c_adapter *adapter = &host->adapter;

	memset(adapter, 0, sizeof(*adapter));
	adapter->owner = THIS_MODULE;
	adapter->dev.parent = wire->dev;
	device_set_node(&adapter->dev, dev_fwnode(wire->dev));
	snprintf(adapter->name, sizeof(adapter->name), SIM_DRIVER_NAME " %s", wire->label);
	sim_i2c_set_limits(host);

	return i2c_add_adapter(adapter);
}

static void sim_i2c_unplug(struct sim_wire *wire)
{
	i2c_del_adapter(&to_sim_i2c_adapter(wire)->adapter);
}

static int sim_i2c_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	return scnprintf(buf, size, "%s\n", dev_name(&to_sim_i2c_adapter(wire)->adapter.dev));
}

static void sim_i2c_init(struct sim_wire *wire, const struct sim_board *board)
{
	u32 hz = board->clock_hz ?: I2C_MAX_FAST_MODE_FREQ;
	struct sim_i2c_adapter *host = to_sim_i2c_adapter(wire);

	hz = clamp_t(u32, hz, SIM_I2C_MIN_HZ, I2C_MAX_FAST_MODE_FREQ);
	host->i2c.clock_ns = NSEC_PER_SEC / hz;
	host->done_at = SIM_NEVER;
	init_completion(&host->done);
}

const struct sim_controller sim_i2c_controller = {
	.bus = SIM_BUS_I2C,
	.size = sizeof(struct sim_i2c_adapter),
	.init = sim_i2c_init,
	.plug = sim_i2c_plug,
	.unplug = sim_i2c_unplug,
	.print_name = sim_i2c_print_name,
	.next_event = sim_i2c_adapter_next_event,
	.play = sim_i2c_play,
	.deadline = sim_i2c_deadline,
	.interrupt = sim_i2c_interrupt,
	.reconfigure = sim_i2c_reconfigure,
	.cancel_replies = sim_i2c_cancel_replies,
	.show_log = sim_i2c_show_log,
};
