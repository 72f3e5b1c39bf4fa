// SPDX-License-Identifier: GPL-2.0
/* An I2C wire: its timing, what the chips hear, what noise does to it, and its log. */
#include "sim/i2c.h"

void sim_i2c_show_log(struct seq_file *s, const void *data, size_t size)
{
	const struct sim_i2c_record *record = data;

	seq_printf(s, "%llu %llu host %02x %c", record->start, record->end, record->address,
		   record->read ? 'r' : 'w');
	if (record->len)
		seq_printf(s, " %*ph", record->len, record->data);
	seq_puts(s, record->refused ? " NAK\n" : "\n");
}

static void sim_i2c_log(struct sim_i2c *i2c, bool refused)
{
	size_t size = offsetof(struct sim_i2c_record, data) + i2c->record.len;
	void *record = sim_ring_add(&i2c->wire.log, size);

	i2c->record.end = i2c->wire.now;
	i2c->record.refused = refused;
	if (record)
		memcpy(record, &i2c->record, size);

	i2c->record.start = i2c->wire.now;
	i2c->record.len = 0;
}

static void sim_i2c_begin_step(struct sim_i2c *i2c, enum sim_i2c_step step, unsigned int clocks)
{
	i2c->step = step;
	i2c->step_end = max(i2c->wire.now, i2c->stalled_until) + (u64)clocks * i2c->clock_ns;
}

void sim_i2c_start(struct sim_i2c *i2c, u8 address, bool read)
{
	i2c->position = 0;
	i2c->refused = false;
	i2c->record.start = i2c->wire.now;
	i2c->record.address = address;
	i2c->record.read = read;
	sim_i2c_begin_step(i2c, SIM_I2C_ADDRESS, 1 + SIM_I2C_BYTE_CLOCKS);
}

void sim_i2c_write(struct sim_i2c *i2c, u8 byte)
{
	i2c->byte = byte;
	sim_i2c_begin_step(i2c, SIM_I2C_DATA, SIM_I2C_BYTE_CLOCKS);
}

void sim_i2c_read(struct sim_i2c *i2c, bool last)
{
	i2c->last = last;
	sim_i2c_begin_step(i2c, SIM_I2C_DATA, SIM_I2C_BYTE_CLOCKS);
}

void sim_i2c_stop(struct sim_i2c *i2c, bool repeated)
{
	i2c->repeated = repeated;
	sim_i2c_begin_step(i2c, SIM_I2C_STOP, 1);
}

static struct sim_chip *sim_i2c_addressed_chip(struct sim_i2c *i2c)
{
	struct sim_socket *socket;

	if (i2c->wire.faults.cut)
		return NULL;

	sim_for_each_socket(socket, &i2c->wire)
		if (socket->chip.address == i2c->record.address && socket->chip.powered)
			return &socket->chip;

	return NULL;
}

/* Whether a NAK is likely. If not, a controller need not wake the host after each byte. */
bool sim_i2c_may_refuse(struct sim_i2c *i2c)
{
	return i2c->refused || i2c->wire.noise_ppm ||
	       i2c->wire.faults.planned[SIM_FROM_HOST].kinds || !sim_i2c_addressed_chip(i2c);
}

static void sim_i2c_end_address(struct sim_i2c *i2c, const struct sim_mishap *mishap)
{
	struct sim_chip *chip = sim_i2c_addressed_chip(i2c);

	i2c->refused = !chip || mishap->kinds & (BIT(SIM_LOSE) | BIT(SIM_FLIP)) ||
		       !chip->model->ops->i2c_start(chip, i2c->record.read);
	i2c->target = i2c->refused ? NULL : chip;
}

/* Given bytes begin anew in each message. */
static u8 sim_i2c_garbage(struct sim_i2c *i2c)
{
	const struct sim_faults *faults = &i2c->wire.faults;

	return faults->pattern_len ? faults->pattern[i2c->position % faults->pattern_len] :
				     prandom_u32_state(&i2c->wire.random);
}

static void sim_i2c_end_data(struct sim_i2c *i2c, const struct sim_mishap *mishap)
{
	struct sim_chip *chip = i2c->wire.faults.cut ? NULL : i2c->target;
	bool lost = !chip || mishap->kinds & BIT(SIM_LOSE);
	u8 flipped = mishap->value[SIM_FLIP];

	if (i2c->record.read) {
		if (chip)
			i2c->byte = chip->model->ops->i2c_read(chip, i2c->last);

		/* Where nobody pulls SDA low, the host reads ones. */
		i2c->byte = lost ? U8_MAX : i2c->byte ^ flipped;
		if (sim_wire_take_garbage(&i2c->wire))
			i2c->byte = sim_i2c_garbage(i2c);
	} else {
		i2c->refused = lost || !chip->model->ops->i2c_write(chip, i2c->byte ^ flipped);
	}

	if (i2c->record.len == SIM_I2C_MAX_LOGGED)
		sim_i2c_log(i2c, false);
	i2c->record.data[i2c->record.len++] = i2c->byte;
	i2c->position++;
}

static void sim_i2c_end_message(struct sim_i2c *i2c)
{
	struct sim_chip *chip = i2c->target;

	i2c->target = NULL;
	if (chip && chip->model->ops->i2c_stop)
		chip->model->ops->i2c_stop(chip, i2c->repeated);
	sim_i2c_log(i2c, i2c->refused);
}

/**
 * sim_i2c_end_step() - end the step under way, from a controller's play()
 * @i2c: the wire
 *
 * Return: the step that has ended. Its results are in @i2c->refused and @i2c->byte.
 */
enum sim_i2c_step sim_i2c_end_step(struct sim_i2c *i2c)
{
	enum sim_i2c_step step = i2c->step;
	bool from_chip = step == SIM_I2C_DATA && i2c->record.read;
	struct sim_mishap mishap;

	i2c->step = SIM_I2C_NONE;
	if (step == SIM_I2C_STOP) {
		sim_i2c_end_message(i2c);
		return step;
	}

	mishap = sim_wire_mishap(&i2c->wire, from_chip ? SIM_FROM_CHIP : SIM_FROM_HOST);
	i2c->stalled_until = i2c->wire.now + (u64)mishap.value[SIM_STALL] * NSEC_PER_USEC;
	if (step == SIM_I2C_ADDRESS)
		sim_i2c_end_address(i2c, &mishap);
	else
		sim_i2c_end_data(i2c, &mishap);

	return step;
}

u64 sim_i2c_next_event(struct sim_wire *wire)
{
	struct sim_i2c *i2c = to_sim_i2c(wire);

	return i2c->step == SIM_I2C_NONE ? SIM_NEVER : i2c->step_end;
}

/* A chip that loses its power lets go of the message that it was in. */
void sim_i2c_cancel_replies(struct sim_wire *wire, struct sim_chip *chip)
{
	struct sim_i2c *i2c = to_sim_i2c(wire);

	if (i2c->target == chip && !chip->powered)
		i2c->target = NULL;
}
