/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reading a description. Each function returns 0, or an error that it has logged.
 */
#ifndef LEDBUS_FWNODE_DESCRIBE_H
#define LEDBUS_FWNODE_DESCRIBE_H

#include "core/bus.h"

int ledbus_validate_description(struct ledbus *bus, bool single);
int ledbus_describe_bus(struct ledbus_bus_priv *bp, const unsigned int *only_address);
int ledbus_describe_leds(struct ledbus_chip_priv *cp);
int ledbus_describe_settings(struct ledbus *bus);

#endif
