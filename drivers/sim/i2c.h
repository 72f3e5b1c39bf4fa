/* SPDX-License-Identifier: GPL-2.0 */
/* An I2C wire, which a controller drives one step at a time. */
#ifndef LEDBUS_SIM_I2C_H
#define LEDBUS_SIM_I2C_H

#include "sim/bench.h"

/* Eight bits and the acknowledgment. A start and a stop take one clock each. */
#define SIM_I2C_BYTE_CLOCKS	9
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

enum sim_i2c_step {
	SIM_I2C_NONE,
	SIM_I2C_ADDRESS,
	SIM_I2C_DATA,
	SIM_I2C_STOP,
};

/**
 * struct sim_i2c - an I2C wire. Its lock protects all members.
 * @wire: the wire
 * @clock_ns: the period of SCL
 * @step: the step under way. Between steps the bus is free, or the host holds SCL low.
 * @step_end: when that step ends
 * @stalled_until: an injected stall delays the next step until then
 * @byte: the byte that is being written, or the last one read
 * @last: the byte that is being read is the message's last
 * @repeated: the stop step ends in a repeated start
 * @refused: the present message has had a NAK
 * @target: the chip that acknowledged its address
 * @position: how many data bytes it has had
 * @record: the message so far
 */
struct sim_i2c {
	struct sim_wire wire;
	u32 clock_ns;
	enum sim_i2c_step step;
	u64 step_end;
	u64 stalled_until;
	u8 byte;
	bool last;
	bool repeated;
	bool refused;
	struct sim_chip *target;
	unsigned int position;
	struct sim_i2c_record record;
};

#define to_sim_i2c(w)	container_of(w, struct sim_i2c, wire)

/* Each begins a step. The wire is locked, and no step is under way. */
void sim_i2c_start(struct sim_i2c *i2c, u8 address, bool read);
void sim_i2c_write(struct sim_i2c *i2c, u8 byte);
void sim_i2c_read(struct sim_i2c *i2c, bool last);
void sim_i2c_stop(struct sim_i2c *i2c, bool repeated);

enum sim_i2c_step sim_i2c_end_step(struct sim_i2c *i2c);
bool sim_i2c_may_refuse(struct sim_i2c *i2c);

/* For a struct sim_controller */
u64 sim_i2c_next_event(struct sim_wire *wire);
void sim_i2c_cancel_replies(struct sim_wire *wire, struct sim_chip *chip);
void sim_i2c_show_log(struct seq_file *s, const void *data, size_t size);

#endif /* LEDBUS_SIM_I2C_H */
