/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the tool knows of a type of chip. Each chips/<chip>.c fills in one struct
 * chip_type and registers it.
 */
#ifndef TOOL_CHIP_TYPE_H
#define TOOL_CHIP_TYPE_H

#include "lib/util.h"

enum link {
	LINK_TTY,
	LINK_CAN,
	LINK_I2C,
};

/* As configfs spells them */
extern const char *const link_names[];

struct can;
struct check;
struct i2c;
struct ledbus_nvm_map;
struct roll_call;
struct uart;

/**
 * struct chip_type - one type of chip
 * @name: the compatible without its vendor, which is also what users write
 * @vendor: the vendor prefix of the compatible
 * @variants: other names that have the same driver, ending with NULL; or NULL
 * @link: the kind of port that it is connected to
 * @first_address: the address of a chip whose address pins are all low
 * @own_gpio: its property for a GPIO other than the fault line, or NULL
 * @endless_effect: a hardware effect that keeps its LEDs until it is stopped, or NULL
 * @effects_take_whole_chip: a hardware effect also takes the channels that it does not list
 * @nvm_map: the fields of its non-volatile memory, or NULL
 * @checks: its assumptions, for 'ledbus selftest'
 * @scan_uart: looks for such chips on an open serial port, for 'ledbus scan'
 * @scan_can: the same on a CAN interface
 * @scan_i2c: the same on an I2C adapter
 * @crc_search: how to ask for such chips under other CRCs, if no type was found; or NULL
 * @scan_order: types with a lower number are looked for first, because requests
 *	for one type can disturb chips of another
 * @base: set by registration: the type that this is a variant of, or itself
 * @next: set by registration: the next type in the order of the names
 */
struct chip_type {
	const char *name;
	const char *vendor;
	const char *const *variants;
	enum link link;
	unsigned int first_address;
	const char *own_gpio;
	const char *endless_effect;
	bool effects_take_whole_chip;
	const struct ledbus_nvm_map *nvm_map;
	const struct check *checks;
	void (*scan_uart)(struct uart *uart);
	void (*scan_can)(struct can *can);
	void (*scan_i2c)(struct i2c *i2c);
	const struct roll_call *crc_search;
	int scan_order;

	const struct chip_type *base;
	struct chip_type *next;
};

extern struct chip_type *chip_types;

/* Includes the variants. */
#define for_each_chip_type(t) \
	for (const struct chip_type *(t) = chip_types; t; t = (t)->next)

#define REGISTER_CHIP_TYPE(type)					\
	static __attribute__((constructor)) void register_##type(void)	\
	{								\
		chip_type_register(&(type));				\
	}

void chip_type_register(struct chip_type *type);
const struct chip_type *chip_type_find(const char *name);
char *chip_type_names(void);

#endif
