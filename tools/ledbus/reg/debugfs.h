/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A chip's registers and raw packets, through debugfs.
 */
#ifndef TOOL_DEBUGFS_H
#define TOOL_DEBUGFS_H

#include "lib/lamp.h"

/**
 * struct reg - one register
 * @name: as in the datasheet
 * @address: likewise
 * @text: its value in as many digits as it has, or "-" if it must not be read
 * @value: that as a number
 */
struct reg {
	char name[48];
	unsigned int address;
	char text[16];
	unsigned int value;
};

/* The folder of a chip, to be freed */
char *debugfs_dir(const struct chip *chip);

/* Reports why a chip's registers cannot be reached, and returns a status. */
int debugfs_check(const struct chip *chip);

/* These are silent, and return a negative error. */
int reg_read(const struct chip *chip, const char *name, struct reg *reg);
int reg_write(const struct chip *chip, const char *name, unsigned int value);
int reg_read_all(const struct chip *chip, struct reg **regs, size_t *count);
int raw_transfer(const struct chip *chip, const u8 *request, size_t len, u8 *reply,
		 size_t reply_len);

#endif
