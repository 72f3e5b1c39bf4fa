/* SPDX-License-Identifier: GPL-2.0 */
/* What a devicetree or configfs says about one wire. */
#ifndef LEDBUS_SIM_BOARD_H
#define LEDBUS_SIM_BOARD_H

#include <linux/device.h>
#include <linux/property.h>

#include "sim/model.h"

#define SIM_DRIVER_NAME		"ledbus-sim"
#define SIM_MAX_CHIPS		128
#define SIM_MAX_ADDRESS		1023

/* The controllers' options, in the order of sim_wire_options[] */
enum sim_wire_option {
	SIM_OPT_HIGH_SPEED,
	SIM_OPT_RESET_ON_RESUME,
	SIM_OPT_ECHO,
	SIM_OPT_NO_PARITY,
	SIM_OPT_ONE_STOP_BIT,
	SIM_OPT_NO_BREAK,
	SIM_OPT_LOST_BREAK,
	SIM_OPT_SLOW_BREAK,
	SIM_OPT_DOUBLE_BREAK_ECHO,
	SIM_OPT_WRONG_RATE,
	SIM_OPT_IGNORED_FORMAT,
	SIM_OPT_ALWAYS_EMPTY,
	SIM_OPT_BUSY_HOST,
	SIM_OPT_DOWN,
	SIM_OPT_EARLY_ECHO,
	SIM_OPT_NO_RESTART,
	SIM_OPT_TWO_CHANNELS,
	SIM_OPT_ROUNDED_RATE,
	SIM_OPT_WRONG_CLOCK,
	SIM_OPT_SINGLE_MESSAGE,
	SIM_OPT_SMBUS_WORD_ONLY,
	SIM_OPT_UNDECLARED_LIMITS,
	SIM_OPT_STUCK_BUS,
	SIM_OPT_COUNT
};

/**
 * struct sim_board_chip - the description of one chip
 * @model: its kind
 * @address: its address
 * @node: its devicetree node, or NULL
 * @words: without a node, its options as "NAME" and "NAME=NUMBER" words
 */
struct sim_board_chip {
	const struct sim_model *model;
	unsigned int address;
	struct fwnode_handle *node;
	const char *words;
};

/**
 * struct sim_board - the description of one wire; only used while it is probed
 * @label: its name
 * @bus: its kind
 * @controller: the name of its controller, or NULL for the bench's own
 * @options: BIT() of each enum sim_wire_option
 * @clock_hz: the I2C clock, or 0 for the default
 * @error: returns the result of the probe
 * @num_chips: how many chips it has
 * @chips: the chips
 */
struct sim_board {
	const char *label;
	enum sim_bus bus;
	const char *controller;
	unsigned long options;
	u32 clock_hz;
	int error;
	unsigned int num_chips;
	struct sim_board_chip chips[SIM_MAX_CHIPS];
};

const struct sim_model *sim_find_model(const char *name);
bool sim_any_model_has_reading(const char *name);
int sim_find_wire_option(const char *name, enum sim_bus bus);
int sim_board_add_chip(struct sim_board *board, const struct sim_board_chip *chip,
		       const char **why);
int sim_board_read(struct sim_board *board, struct device *dev);
void sim_board_free(struct sim_board *board);

int sim_board_apply(struct sim_chip *chip, const struct sim_board_chip *description);

#endif /* LEDBUS_SIM_BOARD_H */
