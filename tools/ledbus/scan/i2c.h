/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Looking for chips on an I2C adapter.
 */
#ifndef TOOL_SCAN_I2C_H
#define TOOL_SCAN_I2C_H

#include "scan/scan.h"

/**
 * struct i2c - an open adapter
 * @scan: the search
 * @fd: its device of i2c-dev
 * @functions: its I2C_FUNC_* bits
 * @stuck: a transfer found the bus stuck
 */
struct i2c {
	struct scan *scan;
	int fd;
	unsigned long functions;
	bool stuck;
};

bool i2c_read_word(struct i2c *i2c, unsigned int address, u8 reg, u8 bytes[2]);

#endif
