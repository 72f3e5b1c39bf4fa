// SPDX-License-Identifier: GPL-2.0
/* The emulated I2C adapter: nine clocks a byte, and one each to start and end a message. */
#include <linux/completion.h>
#include <linux/i2c.h>
#include <linux/module.h>

#include "sim/bench.h"

#define SIM_I2C_BYTE_CLOCKS	9
#define SIM_I2C_MIN_HZ		1000
#define SIM_I2C_MAX_LOGGED	64

/* A record of the log */
struct sim_i2c_record {
	u64 start;
	u64 end;
	u8 address;
	bool read;
	bool refused;
	u8 len;
	u8 data[SIM_I2C_MAX_LOGGED];
};

enum sim_i2c_phase {
	SIM_I2C_IDLE,
	SIM_I2C_ADDRESS,
	SIM_I2C_DATA,
	SIM_I2C_STOP,
	SIM_I2C_DONE,
};

/**
 * struct sim_i2c - an I2C wire
 * @wire: the wire, whose lock protects all from @phase on
 * @adapter: the adapter
 * @clock_ns: the period of SCL
 * @done: completed when the host learns that the transfer is over
 * @phase: what ends at @next
 * @next: the next event
 * @msg: the present message
 * @msgs_left: how many follow it
 * @pos: its next byte
 * @target: the chip that acknowledged its address
 * @error: the transfer's result
 * @unsure: the last transfer failed, so this one may well end early
 * @record: the message so far
 */
struct sim_i2c {
	struct sim_wire wire;
	struct i2c_adapter adapter;
	u32 clock_ns;
	struct completion done;
	enum sim_i2c_phase phase;
	u64 next;
	struct i2c_msg *msg;
	unsigned int msgs_left;
	unsigned int pos;
	struct sim_chip *target;
	int error;
	bool unsure;
	struct sim_i2c_record record;
};

#define to_sim_i2c(w)	container_of(w, struct sim_i2c, wire)

static void sim_i2c_show_log(struct seq_file *s, const void *data, size_t size)
{
	const struct sim_i2c_record *record = data;

	seq_printf(s, "%llu %llu host %02x %c", record->start, record->end, record->address,
		   record->read ? 'r' : 'w');
	if (record->len)
		seq_printf(s, " %*ph", record->len, record->data);
	seq_puts(s, record->refused ? " NAK\n" : "\n");
}

static void sim_i2c_log(struct sim_i2c *i2c)
{
	size_t size = offsetof(struct sim_i2c_record, data) + i2c->record.len;
	void *record = sim_ring_add(&i2c->wire.log, size);

	i2c->record.end = i2c->wire.now;
	if (record)
		memcpy(record, &i2c->record, size);

	i2c->record.start = i2c->wire.now;
	i2c->record.len = 0;
}

static void sim_i2c_enter(struct sim_i2c *i2c, enum sim_i2c_phase phase, unsigned int clocks)
{
	i2c->phase = phase;
	i2c->next = i2c->wire.now + (u64)clocks * i2c->clock_ns;
}

static void sim_i2c_begin_message(struct sim_i2c *i2c)
{
	i2c->pos = 0;
	i2c->target = NULL;
	i2c->record.start = i2c->wire.now;
	i2c->record.address = i2c->msg->addr;
	i2c->record.read = i2c->msg->flags & I2C_M_RD;
	sim_i2c_enter(i2c, SIM_I2C_ADDRESS, 1 + SIM_I2C_BYTE_CLOCKS);
}

static struct sim_chip *sim_i2c_find(struct sim_i2c *i2c, unsigned int address)
{
	struct sim_socket *socket;

	sim_for_each_socket(socket, &i2c->wire)
		if (socket->chip.address == address && socket->chip.powered)
			return i2c->wire.faults.cut ? NULL : &socket->chip;

	return NULL;
}

static int sim_i2c_address(struct sim_i2c *i2c, const struct sim_mishap *mishap)
{
	struct sim_chip *chip = sim_i2c_find(i2c, i2c->msg->addr);

	if (!chip || mishap->kinds & (BIT(SIM_LOSE) | BIT(SIM_FLIP)) ||
	    !chip->model->ops->i2c_start(chip, i2c->record.read))
		return -ENXIO;

	i2c->target = chip;

	return 0;
}

/* Given bytes begin anew in each message. */
static u8 sim_i2c_garbage(struct sim_i2c *i2c)
{
	const struct sim_faults *faults = &i2c->wire.faults;

	return faults->pattern_len ? faults->pattern[(i2c->pos - 1) % faults->pattern_len] :
				     prandom_u32_state(&i2c->wire.random);
}

static int sim_i2c_data(struct sim_i2c *i2c, const struct sim_mishap *mishap)
{
	struct sim_chip *chip = i2c->wire.faults.cut ? NULL : i2c->target;
	bool lost = !chip || mishap->kinds & BIT(SIM_LOSE);
	u8 *byte = &i2c->msg->buf[i2c->pos++];
	u8 flipped = mishap->value[SIM_FLIP];
	int err = 0;

	if (i2c->record.read) {
		if (chip)
			*byte = chip->model->ops->i2c_read(chip, i2c->pos == i2c->msg->len);

		/* Where nobody pulls SDA low, the host reads ones. */
		*byte = lost ? U8_MAX : *byte ^ flipped;
		if (sim_wire_take_garbage(&i2c->wire))
			*byte = sim_i2c_garbage(i2c);
	} else if (lost || !chip->model->ops->i2c_write(chip, *byte ^ flipped)) {
		err = -EREMOTEIO;
	}

	if (i2c->record.len == SIM_I2C_MAX_LOGGED)
		sim_i2c_log(i2c);
	i2c->record.data[i2c->record.len++] = *byte;

	return err;
}

static void sim_i2c_end_byte(struct sim_i2c *i2c)
{
	bool from_chip = i2c->phase == SIM_I2C_DATA && i2c->record.read;
	struct sim_mishap mishap;

	mishap = sim_wire_mishap(&i2c->wire, from_chip ? SIM_FROM_CHIP : SIM_FROM_HOST);
	if (i2c->phase == SIM_I2C_ADDRESS)
		i2c->error = sim_i2c_address(i2c, &mishap);
	else
		i2c->error = sim_i2c_data(i2c, &mishap);

	if (i2c->error || i2c->pos == i2c->msg->len)
		sim_i2c_enter(i2c, SIM_I2C_STOP, 1);
	else
		sim_i2c_enter(i2c, SIM_I2C_DATA, SIM_I2C_BYTE_CLOCKS);
	i2c->next += (u64)mishap.value[SIM_STALL] * NSEC_PER_USEC;
}

static void sim_i2c_finish(struct sim_i2c *i2c)
{
	i2c->phase = SIM_I2C_DONE;
	i2c->next = i2c->wire.now + sim_wire_latency(&i2c->wire);
	i2c->unsure = i2c->error;
}

static void sim_i2c_end_message(struct sim_i2c *i2c)
{
	bool repeated = i2c->msgs_left && !i2c->error;
	struct sim_chip *chip = i2c->target;

	i2c->target = NULL;
	if (chip && chip->model->ops->i2c_stop)
		chip->model->ops->i2c_stop(chip, repeated);

	i2c->record.refused = i2c->error;
	sim_i2c_log(i2c);
	i2c->record.refused = false;

	if (!repeated) {
		sim_i2c_finish(i2c);
		return;
	}

	i2c->msg++;
	i2c->msgs_left--;
	sim_i2c_begin_message(i2c);
}

static u64 sim_i2c_next_event(struct sim_wire *wire)
{
	struct sim_i2c *i2c = to_sim_i2c(wire);

	return i2c->phase == SIM_I2C_IDLE ? SIM_NEVER : i2c->next;
}

static void sim_i2c_play(struct sim_wire *wire)
{
	struct sim_i2c *i2c = to_sim_i2c(wire);

	if (i2c->phase == SIM_I2C_DONE) {
		i2c->phase = SIM_I2C_IDLE;
		complete(&i2c->done);
	} else if (i2c->phase == SIM_I2C_STOP) {
		sim_i2c_end_message(i2c);
	} else {
		sim_i2c_end_byte(i2c);
	}
}

/* One wake-up for a transfer that should succeed, and one for each byte of any other. */
static u64 sim_i2c_deadline(struct sim_wire *wire)
{
	struct sim_i2c *i2c = to_sim_i2c(wire);
	u64 clocks = 0;
	unsigned int i;

	if (i2c->phase == SIM_I2C_IDLE || i2c->phase == SIM_I2C_DONE)
		return sim_i2c_next_event(wire);

	if (!i2c->error && !i2c->unsure && !wire->noise_ppm &&
	    !wire->faults.planned[SIM_FROM_HOST].kinds && sim_i2c_find(i2c, i2c->msg->addr)) {
		if (i2c->phase != SIM_I2C_STOP)
			clocks = 1 + SIM_I2C_BYTE_CLOCKS *
				     (i2c->msg->len - i2c->pos - (i2c->phase == SIM_I2C_DATA));
		for (i = 1; i <= i2c->msgs_left; i++)
			clocks += 2 + SIM_I2C_BYTE_CLOCKS * (1 + i2c->msg[i].len);
	}

	return i2c->next + clocks * i2c->clock_ns + sim_wire_latency(wire);
}

static void sim_i2c_interrupt(struct sim_wire *wire)
{
	sim_wire_lock(wire);
	sim_wire_unlock(wire);
}

/* A chip that loses its power lets go of the message that it was in. */
static void sim_i2c_cancel_replies(struct sim_wire *wire, struct sim_chip *chip)
{
	struct sim_i2c *i2c = to_sim_i2c(wire);

	if (i2c->target == chip && !chip->powered)
		i2c->target = NULL;
}

static int sim_i2c_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct sim_i2c *i2c = container_of(adapter, struct sim_i2c, adapter);
	int i;

	for (i = 0; i < count; i++)
		if (msgs[i].flags & ~(I2C_M_RD | I2C_M_DMA_SAFE))
			return -EOPNOTSUPP;

	reinit_completion(&i2c->done);

	sim_wire_lock(&i2c->wire);
	i2c->msg = msgs;
	i2c->msgs_left = count - 1;
	i2c->error = sim_wire_transfer_fails(&i2c->wire) ? -EIO : 0;
	if (i2c->error)
		sim_i2c_finish(i2c);
	else
		sim_i2c_begin_message(i2c);
	sim_wire_unlock(&i2c->wire);

	wait_for_completion(&i2c->done);

	return i2c->error ?: count;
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

static void sim_i2c_set_limits(struct sim_i2c *i2c)
{
	struct sim_wire *wire = &i2c->wire;

	i2c->adapter.algo = sim_wire_has(wire, SIM_OPT_SMBUS_WORD_ONLY) ? &sim_smbus_algorithm :
									  &sim_i2c_algorithm;
	i2c->adapter.quirks = sim_wire_has(wire, SIM_OPT_SINGLE_MESSAGE) ?
			      &sim_i2c_single_message : NULL;
}

static void sim_i2c_reconfigure(struct sim_wire *wire)
{
	struct sim_i2c *i2c = to_sim_i2c(wire);

	mutex_lock(&wire->plug_lock);
	if (wire->plugged) {
		i2c_lock_bus(&i2c->adapter, I2C_LOCK_ROOT_ADAPTER);
		sim_i2c_set_limits(i2c);
		i2c_unlock_bus(&i2c->adapter, I2C_LOCK_ROOT_ADAPTER);
	}
	mutex_unlock(&wire->plug_lock);
}

static int sim_i2c_plug(struct sim_wire *wire)
{
	struct sim_i2c *i2c = to_sim_i2c(wire);
	struct i2c_adapter *adapter = &i2c->adapter;

	memset(adapter, 0, sizeof(*adapter));
	adapter->owner = THIS_MODULE;
	adapter->dev.parent = wire->dev;
	device_set_node(&adapter->dev, dev_fwnode(wire->dev));
	snprintf(adapter->name, sizeof(adapter->name), SIM_DRIVER_NAME " %s", wire->label);
	sim_i2c_set_limits(i2c);

	return i2c_add_adapter(adapter);
}

static void sim_i2c_unplug(struct sim_wire *wire)
{
	i2c_del_adapter(&to_sim_i2c(wire)->adapter);
}

static int sim_i2c_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	return scnprintf(buf, size, "%s\n", dev_name(&to_sim_i2c(wire)->adapter.dev));
}

static void sim_i2c_init(struct sim_wire *wire, const struct sim_board *board)
{
	u32 hz = board->clock_hz ?: I2C_MAX_FAST_MODE_FREQ;
	struct sim_i2c *i2c = to_sim_i2c(wire);

	i2c->clock_ns = NSEC_PER_SEC / clamp_t(u32, hz, SIM_I2C_MIN_HZ, I2C_MAX_FAST_MODE_FREQ);
	init_completion(&i2c->done);
}

const struct sim_controller sim_i2c_controller = {
	.bus = SIM_BUS_I2C,
	.size = sizeof(struct sim_i2c),
	.init = sim_i2c_init,
	.plug = sim_i2c_plug,
	.unplug = sim_i2c_unplug,
	.print_name = sim_i2c_print_name,
	.next_event = sim_i2c_next_event,
	.play = sim_i2c_play,
	.deadline = sim_i2c_deadline,
	.interrupt = sim_i2c_interrupt,
	.reconfigure = sim_i2c_reconfigure,
	.cancel_replies = sim_i2c_cancel_replies,
	.show_log = sim_i2c_show_log,
};
