/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A chip's non-volatile memory. The driver brings a table of its fields and the
 * procedures on the wire. The core makes an nvmem device of them, and decides
 * whether an image may be written and whether it has been.
 */
#ifndef LEDBUS_NVM_H
#define LEDBUS_NVM_H

#include <linux/bits.h>
#include <linux/types.h>

#include <ledbus/nvm-field.h>

struct ledbus_chip;

#define LEDBUS_NVM_ECC_CORRECTED	BIT(0)
#define LEDBUS_NVM_ECC_FAILED		BIT(1)
#define LEDBUS_NVM_CHECKSUM_FAILED	BIT(2)

/**
 * struct ledbus_nvm_reading - what a chip tells of its memory
 * @image: the content. It comes zeroed, so with no bit known. Bytes that the
 *	chip could not correct are to stay unknown.
 * @errors: LEDBUS_NVM_ECC_* and %LEDBUS_NVM_CHECKSUM_FAILED
 * @parity_rows: a bit for each row with a parity error
 */
struct ledbus_nvm_reading {
	struct ledbus_nvm_image image;
	u32 errors;
	u32 parity_rows;
};

/**
 * struct ledbus_nvm_ops - how to reach a memory
 * @map: its fields, from the chip's nvm-fields.h
 * @read: fills in a reading, with ledbus_nvm_set() or byte by byte
 * @check: returns the reason if an image cannot be stored at all, or NULL. Optional.
 * @write: stores an image of @map->size bytes. The core has checked the image,
 *	and that it differs from what is stored. The chip is %LEDBUS_CHIP_RESERVED
 *	meanwhile. The core then restarts it, and verifies the image with @read.
 *	@write must fail if the chip lost power. NULL for a read-only memory.
 *
 * These run in the caller's process, one at a time for each chip, and reach the
 * wire through ledbus_call(). @read and @write return 0 or an error for the user.
 */
struct ledbus_nvm_ops {
	const struct ledbus_nvm_map *map;
	int (*read)(struct ledbus_chip *chip, struct ledbus_nvm_reading *reading);
	const char *(*check)(const u8 *image);
	int (*write)(struct ledbus_chip *chip, const u8 *image);
};

#endif
